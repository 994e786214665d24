#include "import/cad/cad.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>

#include "base/encoding.h"
#include "import/cad/builder.h"
#include "import/module.h"
#include "import/signature.h"

#define MODULE_NAME "vitrine-cad.so"
#define QUOTE(name) #name
#define NAME_OF(macro) QUOTE(macro)

/* Each line of an IGES file has its section's letter in column 73, and then its number. */
enum { IGES_LETTER_COLUMN = 72, IGES_NUMBER_DIGITS = 7 };

static size_t mark_size(const struct bytes *text)
{
    static const char mark[] = "\xef\xbb\xbf";
    return has_signature(text->data, text->size, 0, mark) ? strlen(mark) : 0;
}

static bool is_first_line_of(const char *ending, char section)
{
    for (int i = 1; i < IGES_NUMBER_DIGITS; i++)
        if (ending[i] != ' ' && ending[i] != '0')
            return false;
    return ending[0] == section && ending[IGES_NUMBER_DIGITS] == '1';
}

bool iges_has_signature(const struct bytes *head)
{
    const size_t column = mark_size(head) + IGES_LETTER_COLUMN;
    return head->size > column + IGES_NUMBER_DIGITS &&
           (is_first_line_of(head->data + column, 'S') ||
            is_first_line_of(head->data + column, 'G'));
}

/* IFC is written in the same syntax, and is assimp's to read. */
bool step_has_signature(const char *text)
{
    static const char signature[] = "ISO-10303-21";
    if (strncasecmp(text, signature, strlen(signature)) != 0)
        return false;
    const char *schema = strcasestr(text, "FILE_SCHEMA");
    const char *quote = schema ? strchr(schema, '\'') : NULL;
    return !quote || strncasecmp(quote + 1, "IFC", 3) != 0;
}

static int read_by_module(struct import *import, enum cad_format format, const char *text,
                          size_t size)
{
    const char *name = format == CAD_STEP ? "STEP" : "IGES";
    if (!module_exists(MODULE_NAME))
        return import_fail(import,
                           "%s files need vitrine's CAD module: install the package vitrine-cad, "
                           "or build vitrine with OpenCASCADE (libocct-data-exchange-dev)",
                           name);
    struct error error;
    cad_reader *reader = (cad_reader *)module_find(MODULE_NAME, NAME_OF(CAD_ENTRY), &error);
    if (!reader)
        return import_fail(import, "%s files need vitrine's CAD module, which cannot be loaded: %s",
                           name, error.message);
    /* This one must not be held back, since the daemon then waits longer. */
    import->next_progress_time = 0;
    import_progress(import, STEP_CAD, -1);
    import_set_up_axis(import, 2);
    struct cad_builder builder;
    const struct cad_host host = cad_builder_init(&builder, import);
    const int result = reader(&host, format, text, size);
    cad_builder_finish(&builder);
    if (result == -ENOMEM)
        out_of_memory();
    return result;
}

/* OpenCASCADE would show what there is of a partial copy, so both readers look for the end. */
int step_read(struct import *import, struct bytes *file)
{
    static const char ending[] = "END-ISO-10303-21";
    must(encoding_normalize(file, NULL));
    if (!memmem(file->data, file->size, ending, strlen(ending)))
        return import_fail(import, "the STEP file ends too soon: it has no %s", ending);
    return read_by_module(import, CAD_STEP, file->data, file->size);
}

static bool has_terminate_section(const struct bytes *file)
{
    size_t end = file->size;
    while (end > 0 && (unsigned char)file->data[end - 1] <= ' ')
        end--;
    return end > IGES_NUMBER_DIGITS && file->data[end - IGES_NUMBER_DIGITS - 1] == 'T';
}

int iges_read(struct import *import, struct bytes *file)
{
    if (!has_terminate_section(file))
        return import_fail(import, "the IGES file ends too soon: it has no Terminate section");
    const size_t start = mark_size(file);
    return read_by_module(import, CAD_IGES, file->data + start, file->size - start);
}
