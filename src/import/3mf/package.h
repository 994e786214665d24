/* The ZIP archive of a 3MF file, and the XML in it. */
#pragma once

#include <zip.h>

#include "import/import.h"

struct package {
    struct import *import;
    zip_t *archive;
    struct dictionary entries;
};

/* The bytes must outlive it. */
int package_init(struct package *package, struct import *import, const struct bytes *file);
void package_finish(struct package *package);

/* An entry's number, or NONE. Letter case, a leading slash and escapes in the name do not matter.
 */
int32_t package_find(const struct package *package, const char *name);
const char *package_entry_name(const struct package *package, int32_t entry);
int package_read(struct package *package, int32_t entry, struct bytes *bytes);

/* Names come without their prefixes. */
struct xml_element {
    struct xml_reader *reader;
    const char *name;
    const char **attributes;
};

/* A negative errno from either stops the reading. `end` may be NULL. */
struct xml_handlers {
    int (*start)(void *data, const struct xml_element *element);
    int (*end)(void *data, const struct xml_element *element);
};

int package_read_xml(struct package *package, int32_t entry, const struct xml_handlers *handlers,
                     void *data);

bool xml_is(const struct xml_element *element, const char *name);
/* "" if it is absent. */
const char *xml_text(const struct xml_element *element, const char *attribute);
/* NONE unless it is a whole number from 0 up. */
int32_t xml_index(const struct xml_element *element, const char *attribute);
/* Whether the attribute holds `count` numbers. */
bool xml_numbers(const struct xml_element *element, const char *attribute, double *values,
                 size_t count);
/* Names the entry, the line and the column. */
int xml_fail(const struct xml_element *element, const char *format, ...) PRINTF_LIKE(2, 3);
