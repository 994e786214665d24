/* The Point Cloud Library's PCD, up to version 0.7: as text, binary, or compressed with LZF. */
#include <inttypes.h>
#include <lzf.h>

#include "base/encoding.h"
#include "import/clouds/binary.h"
#include "import/clouds/columns.h"
#include "import/files.h"
#include "import/readers.h"

enum { MOST_FIELDS = 256, LARGEST_ROW = 1 << 20 };
enum pcd_storage { PCD_TEXT, PCD_BINARY, PCD_COMPRESSED };

struct pcd_field {
    int64_t size, count;
    char type; /* I, U or F */
};

struct pcd {
    struct import *import;
    const struct input_file *input;
    uint32_t field_count;
    struct pcd_field fields[MOST_FIELDS];
    uint8_t meanings[MOST_FIELDS];
    int64_t width, height, points;
    enum pcd_storage storage;
    size_t body, body_line;
};

static int read_names(struct pcd *pcd, struct scanner *scanner)
{
    for (pcd->field_count = 0; scanner_has_more(scanner); pcd->field_count++) {
        if (pcd->field_count == MOST_FIELDS)
            return scanner_fail(scanner, "too many fields: the limit is %d", MOST_FIELDS);
        const struct word name = scanner_word(scanner);
        /* Other names than these, such as h and n, are not positions here. */
        const uint8_t meaning = column_named(name);
        const bool is_alias = meaning <= CHANNEL_Z && (*name.text | ' ') != 'x' + meaning;
        pcd->meanings[pcd->field_count] = is_alias ? COLUMN_UNUSED : meaning;
        pcd->fields[pcd->field_count] = (struct pcd_field){ sizeof(float), 1, 'F' };
    }
    return 0;
}

static int read_integer(struct scanner *scanner, int64_t *value, int64_t most, const char *what)
{
    const struct scanner start = *scanner;
    if (scanner_integer(scanner, value) && *value >= 0 && *value <= most)
        return 0;
    *scanner = start;
    return scanner_expected(scanner, what);
}

static int read_list(struct pcd *pcd, struct scanner *scanner, struct word keyword)
{
    int result = 0;
    for (uint32_t i = 0; i < pcd->field_count && result == 0; i++) {
        struct pcd_field *field = &pcd->fields[i];
        if (word_is(keyword, "size"))
            result = read_integer(scanner, &field->size, sizeof(double), "a size for each field");
        else if (word_is(keyword, "count"))
            result = read_integer(scanner, &field->count, LARGEST_ROW, "a count for each field");
        else if (scanner_has_more(scanner) && strchr("IUFiuf", *scanner->at))
            field->type = (char)(*scanner_word(scanner).text & ~' ');
        else
            result = scanner_expected(scanner, "I, U or F for each field");
    }
    return result;
}

static int read_storage(struct pcd *pcd, struct scanner *scanner)
{
    static const char *const names[] = { "ascii", "binary", "binary_compressed" };
    struct scanner ahead = *scanner;
    const struct word word = scanner_word(&ahead);
    for (pcd->storage = PCD_TEXT; pcd->storage < COUNT_OF(names); pcd->storage++)
        if (word_is(word, names[pcd->storage]))
            return 0;
    return scanner_expected(scanner, "ascii, binary or binary_compressed");
}

static int parse_header(struct pcd *pcd, struct scanner *scanner)
{
    const int64_t most = INT64_MAX / 200;
    int result = 0;
    for (; result == 0 && scanner_find_content(scanner); scanner_next_line(scanner)) {
        const struct word keyword = scanner_word(scanner);
        if (word_is(keyword, "data"))
            return read_storage(pcd, scanner);
        if (word_is(keyword, "fields") || word_is(keyword, "columns"))
            result = read_names(pcd, scanner);
        else if (word_is(keyword, "size") || word_is(keyword, "type") || word_is(keyword, "count"))
            result = read_list(pcd, scanner, keyword);
        else if (word_is(keyword, "width"))
            result = read_integer(scanner, &pcd->width, UINT32_MAX, "a width");
        else if (word_is(keyword, "height"))
            result = read_integer(scanner, &pcd->height, INT32_MAX, "a height");
        else if (word_is(keyword, "points"))
            result = read_integer(scanner, &pcd->points, most, "the number of points");
    }
    return result ?: scanner_expected(scanner, "'DATA'");
}

/* To the end of the line that starts with DATA. The body may start with any byte. */
static void measure_header(struct pcd *pcd, const struct bytes *head)
{
    const char *at = head->data;
    pcd->body_line = 1;
    for (bool is_last = false; *at && !is_last; pcd->body_line++) {
        is_last = !strncasecmp(at + strspn(at, " \t"), "data", strlen("data"));
        at += strcspn(at, "\r\n");
        at += at[0] == '\r' && at[1] == '\n' ? 2 : *at != '\0';
    }
    pcd->body = (size_t)(at - head->data);
}

static int read_header(struct pcd *pcd)
{
    struct bytes head;
    int result = input_read_head(pcd->import, pcd->input, &head, 0, HEAD_BYTES);
    if (result < 0)
        return result;
    measure_header(pcd, &head);
    head.data[head.size = pcd->body] = '\0';
    must(encoding_normalize(&head, NULL));
    struct scanner scanner = scanner_start(pcd->import, pcd->import->path, &head);
    result = parse_header(pcd, &scanner);
    bytes_finish(&head);
    for (uint32_t i = 0; i < pcd->field_count; i++)
        if (pcd->fields[i].count == 0)
            pcd->meanings[i] = COLUMN_UNUSED;
    if (result == 0 && !columns_settle(pcd->meanings, pcd->field_count))
        return import_fail(pcd->import, "the header has no fields x, y and z");
    pcd->points = pcd->points ?: pcd->width * pcd->height;
    return result;
}

static int add_text(const struct pcd *pcd, struct cloud_traits traits)
{
    struct line_layout layout = { pcd->body, pcd->body_line, ' ',
                                  .announced = (uint64_t)pcd->points, .traits = traits };
    memset(layout.columns, COLUMN_UNUSED, sizeof layout.columns);
    int64_t column = 0;
    for (uint32_t i = 0; i < pcd->field_count; column += pcd->fields[i++].count) {
        const uint8_t meaning = pcd->meanings[i];
        if (meaning == COLUMN_UNUSED)
            continue;
        if (column >= MOST_COLUMNS)
            return import_fail(pcd->import,
                               "too many columns before a point's own: the limit is %d",
                               MOST_COLUMNS);
        const bool is_packed = meaning == COLUMN_PACKED_INTEGER,
                   is_float = pcd->fields[i].type == 'F';
        layout.columns[column] = is_packed && is_float ? COLUMN_PACKED_FLOAT : meaning;
        layout.column_count = (uint32_t)column + 1;
        layout.traits.has_whole_colors |= is_packed || (meaning == CHANNEL_RED && !is_float);
    }
    return lines_add_cloud(pcd->import, pcd->input, &layout);
}

/* NONE for a size that the type does not come in. */
static int scalar_of(const struct pcd_field *field)
{
    static const enum scalar integers[] = { SCALAR_INT8, SCALAR_INT16, SCALAR_INT32, SCALAR_INT64 };
    if (field->type == 'F')
        return field->size == 4 ? SCALAR_FLOAT : field->size == 8 ? SCALAR_DOUBLE : NONE;
    for (size_t i = 0; i < COUNT_OF(integers); i++)
        if (field->size == 1 << i)
            return (int)integers[i] + (field->type == 'U' && field->size < 8);
    return NONE;
}

static int describe_rows(const struct pcd *pcd, struct binary_cloud *binary)
{
    size_t offset = 0;
    for (uint32_t i = 0; i < pcd->field_count; i++) {
        const struct pcd_field *field = &pcd->fields[i];
        const uint8_t meaning = pcd->meanings[i];
        if (meaning < CHANNEL_COUNT && scalar_of(field) == NONE)
            return import_fail(pcd->import,
                               "field %" PRIu32 " cannot be %c with a size of %" PRId64, i + 1,
                               field->type, field->size);
        if (meaning < CHANNEL_COUNT)
            binary->fields[meaning] = (struct row_field){ true, scalar_of(field), offset };
        for (size_t k = 0; meaning == COLUMN_PACKED_INTEGER && field->size == 4 && k < 3; k++)
            binary->fields[CHANNEL_BLUE - k] = (struct row_field){ true, SCALAR_UINT8, offset + k };
        offset += (size_t)(field->size * field->count);
        if (offset > LARGEST_ROW)
            return import_fail(pcd->import, "too many bytes in a point: the limit is %d",
                               LARGEST_ROW);
    }
    binary->rows.size = offset;
    return 0;
}

/* Two sizes, and then LZF's stream. */
static int decompress(const struct pcd *pcd, const struct bytes *body, uint64_t size,
                      struct bytes *columns)
{
    struct import *import = pcd->import;
    const size_t prefix = 2 * sizeof(uint32_t);
    if (body->size < prefix || uint32_read(body->data) > body->size - prefix)
        return import_fail(import, "the file is cut short within its compressed points");
    const uint32_t packed = uint32_read(body->data), stated = uint32_read(body->data + 4);
    if (stated != size)
        return import_fail(import,
                           "%" PRId64 " points need %" PRIu64 " bytes, but it holds %" PRIu32,
                           pcd->points, size, stated);
    const int result = unpack_spend(&import->unpacking, packed, size, &import->error);
    if (result < 0)
        return error_prefix(&import->error, result, "%s", import->path);
    must(bytes_init(columns, stated));
    if (packed == 0 || lzf_decompress(body->data + prefix, packed, columns->data, stated) != stated)
        return import_fail(import, "its compressed points are damaged");
    return 0;
}

/* Compressed, all points' values of each field come together. */
static void interleave(const struct pcd *pcd, const char *column, size_t row_size, char *rows)
{
    for (uint32_t i = 0; i < pcd->field_count; i++) {
        const size_t size = (size_t)(pcd->fields[i].size * pcd->fields[i].count);
        for (size_t k = 0; pcd->meanings[i] != COLUMN_UNUSED && k < (size_t)pcd->points; k++)
            memcpy(rows + k * row_size, column + k * size, size);
        column += size * (size_t)pcd->points;
        rows += size;
    }
}

static int add_compressed(const struct pcd *pcd, struct binary_cloud *binary)
{
    struct bytes body = { 0 }, columns = { 0 };
    int result = cloud_check_count(pcd->import, binary->count)
                     ?: input_read_head(pcd->import, pcd->input, &body, pcd->body, UINT32_MAX)
                            ?: decompress(pcd, &body, binary->count * binary->rows.size, &columns);
    bytes_finish(&body);
    char *rows = result == 0 ? NEW(char, columns.size) : NULL;
    const struct input_file unpacked = input_of(rows, columns.size);
    if (result == 0)
        interleave(pcd, columns.data, binary->rows.size, rows);
    bytes_finish(&columns);
    struct binary_cloud in_memory = *binary;
    in_memory.rows = (struct rows){ &unpacked, 0, binary->rows.size };
    result = result ?: binary_cloud_add(pcd->import, &in_memory);
    free(rows);
    return result;
}

int pcd_read(struct import *import, const struct input_file *input)
{
    struct pcd pcd = { import, input, .height = 1 };
    int result = read_header(&pcd);
    if (result < 0)
        return result;
    import_set_up_axis(import, AXIS_Z);
    /* A depth camera's picture has a point for each pixel, seen or not. */
    const struct cloud_traits traits = { .has_gaps = pcd.height > 1 };
    if (pcd.storage == PCD_TEXT)
        return add_text(&pcd, traits);
    struct binary_cloud binary;
    binary_cloud_init(&binary, (struct rows){ input, pcd.body }, (uint64_t)pcd.points);
    binary.traits = traits;
    if ((result = describe_rows(&pcd, &binary)) < 0)
        return result;
    return pcd.storage == PCD_BINARY ? binary_cloud_add(import, &binary)
                                     : add_compressed(&pcd, &binary);
}
