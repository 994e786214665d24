#include "import/ply/table.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

int ply_fail(const struct scanner *body, enum ply_encoding encoding, const char *problem)
{
    if (encoding == PLY_TEXT)
        return scanner_fail(body, "%s", problem);
    return import_fail(body->import, "at byte %td: %s", body->at - body->start, problem);
}

/* Some writers go on with comments after the header. */
int ply_read_text_value(struct scanner *body, double *value)
{
    while (scanner_find_content(body)) {
        if (scanner_number(body, value))
            return 0;
        struct scanner ahead = *body;
        const struct word word = scanner_word(&ahead);
        if (!word_is(word, "comment") && !word_is(word, "obj_info"))
            break;
        scanner_next_line(body);
    }
    return scanner_expected(body, "a number");
}

static int convert_rows(struct ply_table *table, enum ply_encoding encoding, struct scanner *body)
{
    const struct ply_element *element = table->element;
    const size_t width = element->properties.count;
    table->row_size = width * sizeof(double);
    int result = import_spend(body->import, RESOURCE_BYTES, element->count * table->row_size);
    if (result < 0)
        return result;
    double *value = table->converted = NEW(double, (size_t)element->count *width);
    table->rows = (const char *)table->converted;
    for (uint64_t row = 0; row < element->count && result == 0; row++) {
        for (size_t i = 0; i < width && result == 0; i++)
            result = ply_read_value(body, encoding, element->properties.items[i].type, value++);
        if (encoding == PLY_TEXT)
            scanner_next_line(body);
    }
    return result;
}

int ply_table_init(struct ply_table *table, const struct ply_element *element,
                   enum ply_encoding encoding, struct scanner *body)
{
    *table = (struct ply_table){ element, body->at, ply_row_size(element) };
    if (element->count == 0 || element->properties.count == 0)
        return 0;
    if (table->row_size == 0)
        return import_fail(body->import, "the element '%s' may not have a list", element->name);
    const size_t least = encoding == PLY_TEXT ? element->properties.count : table->row_size;
    const size_t room = (size_t)(body->end - body->at) / least;
    if (element->count > room)
        return import_fail(body->import,
                           "the file is cut short: it announces %" PRIu64
                           " rows of '%s' and has room for %zu",
                           element->count, element->name, room);
    if (encoding != PLY_LITTLE_ENDIAN)
        return convert_rows(table, encoding, body);
    body->at += element->count * table->row_size;
    return 0;
}

void ply_table_finish(struct ply_table *table)
{
    free(table->converted);
}

struct row_field ply_table_field(const struct ply_table *table, const char *format, ...)
{
    char name[PLY_NAME_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    size_t offset = 0;
    for (size_t i = 0; table->element && i < table->element->properties.count; i++) {
        const struct ply_property *property = &table->element->properties.items[i];
        const enum scalar type = table->converted ? SCALAR_DOUBLE : property->type;
        if (!strcasecmp(property->name, name))
            return (struct row_field){ true, type, offset };
        offset += scalar_size(type);
    }
    return (struct row_field){ 0 };
}
