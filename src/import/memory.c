#include "import/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"
#include "scene/transfer.h"

void out_of_memory(void)
{
    _exit(EXIT_NO_MEMORY);
}

char *string_format(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    must(vasprintf(&text, format, arguments));
    va_end(arguments);
    return text;
}

char *name_copy(const char *name)
{
    if (!name || !*name)
        return NULL;
    char printable[256];
    text_copy_printable(printable, sizeof printable, name);
    return must_have(strdup(printable));
}
