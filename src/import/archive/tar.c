#include "import/archive/tar.h"

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/signature.h"

/* Numbers are octal. A text that fills its field has no NUL. */
struct tar_header {
    char name[100], mode[8], owner[8], group[8], size[12], time[12], checksum[8];
    char type, link[100], magic[6], version[2], owner_name[32], group_name[32], device[16];
    char prefix[155], padding[12];
};

enum { BLOCK_BYTES = sizeof(struct tar_header) };
enum { TYPE_FILE = '0', TYPE_PAX_RECORDS = 'x', TYPE_GNU_LONG_NAME = 'L' };

static uint64_t read_octal(const char *field, size_t size)
{
    char text[16] = "";
    memcpy(text, field, size);
    return strtoull(text, NULL, 8);
}

/* The checksum counts its own field as blanks. */
static bool is_intact(const struct tar_header *header)
{
    struct tar_header blanked = *header;
    memset(blanked.checksum, ' ', sizeof blanked.checksum);
    uint64_t sum = 0;
    for (size_t i = 0; i < sizeof blanked; i++)
        sum += ((const uint8_t *)&blanked)[i];
    return sum == read_octal(header->checksum, sizeof header->checksum);
}

bool tar_has_signature(const struct bytes *head)
{
    return head->size >= BLOCK_BYTES &&
           has_signature(head->data, head->size, offsetof(struct tar_header, magic), "ustar") &&
           is_intact((const struct tar_header *)head->data);
}

static void set_name(struct tar_reader *reader, const char *text, size_t length)
{
    snprintf(reader->name, sizeof reader->name, "%.*s", (int)MIN(length, PATH_MAX - 1), text);
}

/* Each record is a line of "LENGTH KEY=VALUE". */
static void read_pax_name(struct tar_reader *reader)
{
    static const char key[] = " path=";
    const char *name = memmem(reader->data, reader->size, key, strlen(key));
    const char *end =
        name ? memchr(name, '\n', (size_t)(reader->data + reader->size - name)) : NULL;
    if (end)
        set_name(reader, name + strlen(key), (size_t)(end - name) - strlen(key));
}

/* GNU's headers, whose magic ends in a blank, keep other things in place of the prefix. */
static void read_short_name(struct tar_reader *reader, const struct tar_header *header)
{
    const int prefix_length = header->magic[5] ? 0 : (int)sizeof header->prefix;
    snprintf(reader->name, sizeof reader->name, "%.*s/%.*s", prefix_length, header->prefix,
             (int)sizeof header->name, header->name);
}

int tar_next(struct tar_reader *reader, struct error *error)
{
    reader->name[0] = '\0';
    while (reader->position + BLOCK_BYTES <= reader->archive->size) {
        const struct tar_header *header = (const void *)(reader->archive->data + reader->position);
        if (!header->checksum[0])
            return 0;
        if (!is_intact(header))
            return error_set(error, -EINVAL, "the tar archive is damaged at byte %zu",
                             reader->position);
        const uint64_t size = read_octal(header->size, sizeof header->size);
        if (size > reader->archive->size - reader->position - BLOCK_BYTES)
            break;
        reader->data = (const char *)(header + 1);
        reader->size = (size_t)size;
        reader->position += BLOCK_BYTES + ROUND_UP(reader->size, BLOCK_BYTES);
        if (header->type == TYPE_FILE || header->type == '\0') {
            if (!reader->name[0])
                read_short_name(reader, header);
            return 1;
        }
        if (header->type == TYPE_GNU_LONG_NAME)
            set_name(reader, reader->data, reader->size);
        else if (header->type == TYPE_PAX_RECORDS)
            read_pax_name(reader);
        else
            reader->name[0] = '\0';
    }
    return reader->position == reader->archive->size
               ? 0
               : error_set(error, -EINVAL, "the tar archive is cut short");
}
