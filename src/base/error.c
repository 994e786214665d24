#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

int error_set(struct error *error, int code, const char *format, ...)
{
    if (!error)
        return code;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return code;
}

int error_prefix(struct error *error, int code, const char *format, ...)
{
    if (!error)
        return code;
    char context[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(context, sizeof context, format, arguments);
    va_end(arguments);
    return error_set(error, code, "%s: %s", context, error->message);
}

int error_no_memory(struct error *error)
{
    return error_set(error, -ENOMEM, "out of memory");
}
