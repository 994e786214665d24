#include "import/fbx_file.h"

#include <stdio.h>
#include <zlib.h>

#include "import/fbx/records.h"

struct fbx_writer {
    struct fbx_tree tree;
    char data[1 << 15];
    size_t size, width;
};

static void write_bytes(struct fbx_writer *writer, const void *data, size_t size)
{
    ck_assert_uint_le(writer->size + size, sizeof writer->data);
    memcpy(writer->data + writer->size, data, size);
    writer->size += size;
}

static void write_number(struct fbx_writer *writer, uint64_t number, size_t width)
{
    write_bytes(writer, &number, width);
}

static void write_string(struct fbx_writer *writer, const char *text)
{
    const char *colons = strstr(text, "::");
    write_bytes(writer, "S", 1);
    write_number(writer, strlen(text), 4);
    if (colons) {
        write_bytes(writer, colons + 2, strlen(colons + 2));
        write_bytes(writer, "\0\1", 2);
    }
    write_bytes(writer, text, colons ? (size_t)(colons - text) : strlen(text));
}

/* Wide files get theirs deflated. */
static void write_array(struct fbx_writer *writer, struct fbx_array array)
{
    Bytef deflated[1000];
    uLongf size = sizeof deflated;
    const size_t plain_size = array.count * sizeof(double);
    ck_assert_int_eq(compress(deflated, &size, (const Bytef *)array.items, plain_size), Z_OK);
    const bool deflates = writer->width == 8;
    write_bytes(writer, "d", 1);
    write_number(writer, array.count, 4);
    write_number(writer, deflates, 4);
    write_number(writer, deflates ? size : plain_size, 4);
    write_bytes(writer, deflates ? (void *)deflated : array.items, deflates ? size : plain_size);
    free(array.items);
}

static void write_values(struct fbx_writer *writer, const struct fbx_record *parent,
                         const struct fbx_record *record)
{
    for (uint32_t i = 0; i < record->value_count; i++) {
        const struct fbx_value *value = &record->values[i];
        if (value->kind == FBX_STRING) {
            write_string(writer, value->data);
        } else if (value->kind == FBX_TEXT_ARRAY) {
            write_array(writer, fbx_array(&writer->tree, parent, record->name));
        } else {
            const bool is_whole = value->number == (double)value->integer;
            write_bytes(writer, is_whole ? "L" : "D", 1);
            write_bytes(writer, is_whole ? (const void *)&value->integer : &value->number, 8);
        }
    }
}

static void write_children(struct fbx_writer *writer, const struct fbx_record *parent)
{
    static const char zeros[25];
    const size_t width = writer->width;
    FBX_EACH_CHILD (record, parent) {
        char *head = writer->data + writer->size;
        write_bytes(writer, zeros, 3 * width);
        write_number(writer, strlen(record->name), 1);
        write_bytes(writer, record->name, strlen(record->name));
        const size_t start = writer->size;
        write_values(writer, parent, record);
        const size_t length = writer->size - start;
        if (record->descendant_count > 0)
            write_children(writer, record);
        const uint64_t fields[] = { writer->size, record->value_count, length };
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            memcpy(head + i * width, &fields[i], width);
    }
    write_bytes(writer, zeros, 3 * width + 1);
}

const char *put_fbx(int encoding, struct fbx_parts parts)
{
    static const char signature[] = "Kaydara FBX Binary  \0\x1a";
    const int version = encoding == FBX_AS_WIDE_BINARY ? 7500 : 7400;
    struct bytes text = { string_format(
        "; FBX\nFBXHeaderExtension: {\nFBXVersion: %d\nCreator: \"%s\"\n}\nGlobalSettings: {\n"
        "Properties70: {\n%s}\n}\nObjects: {\n%s}\nConnections: {\n%s}\n",
        version, parts.creator ?: "FBX SDK", parts.settings ?: "", parts.objects, parts.links) };
    text.size = strlen(text.data);
    put("a.fbx", text.data);
    if (encoding != FBX_AS_TEXT) {
        struct import import;
        import_init(&import, "a.fbx");
        struct fbx_writer writer = { .width = version == 7500 ? 8 : 4 };
        ck_assert_int_eq(fbx_tree_init(&writer.tree, &import, &text), 0);
        write_bytes(&writer, signature, sizeof signature);
        write_number(&writer, (uint64_t)version, 4);
        write_children(&writer, writer.tree.records.items);
        put_bytes("a.fbx", writer.data, writer.size);
        fbx_tree_finish(&writer.tree);
        import_finish(&import);
    }
    bytes_finish(&text);
    return "a.fbx";
}

struct scene *load_fbx(int encoding, const char *objects, const char *links)
{
    return load(put_fbx(encoding, (struct fbx_parts){ objects, links }));
}
