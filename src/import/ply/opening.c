/* The start of a PLY file: where its header ends, and what can be decided from that alone. */
#include "import/ply/opening.h"

#include "base/encoding.h"
#include "import/files.h"
#include "import/ply/cloud.h"
#include "import/readers.h"

/* The header's length with exactly one line end, for the body may well start with such a byte. */
static size_t measure_header(const struct bytes *file)
{
    static const char keyword[] = "end_header";
    for (const char *at = file->data; at < file->data + file->size; at++) {
        if ((*at | ' ') != keyword[0] || strncasecmp(at, keyword, strlen(keyword)) != 0)
            continue;
        const char *line = at, *end = at + strlen(keyword);
        while (line > file->data && (line[-1] == ' ' || line[-1] == '\t'))
            line--;
        if (line == file->data || (line[-1] != '\n' && line[-1] != '\r'))
            continue;
        end += strspn(end, " \t");
        const bool is_crlf = end[0] == '\r' && end[1] == '\n' && line[-1] == '\n';
        return (size_t)(end - file->data) + (is_crlf ? 2 : *end == '\r' || *end == '\n');
    }
    return file->size;
}

int ply_open(struct import *import, struct bytes *file, struct ply_header *header,
             struct scanner *body)
{
    if (encoding_detect(file->data, file->size) != ENCODING_UTF8)
        must(encoding_normalize(file, NULL));
    const size_t length = measure_header(file);
    struct bytes text;
    must(bytes_init_copy(&text, file->data, length));
    must(encoding_normalize(&text, NULL));
    struct scanner scanner = scanner_start(import, import->path, &text);
    const int result = ply_header_init(header, &scanner);
    bytes_finish(&text);
    const bool is_text = header->encoding == PLY_TEXT;
    if (is_text)
        must(encoding_normalize(file, NULL));
    *body = scanner_start(import, import->path, file);
    body->at += is_text ? measure_header(file) : length;
    return result;
}

/* Gives where the body starts. A header that cannot be read may only be longer than the head, so
 * that is left to ply_read, and the header is then empty. */
static size_t peek_header(struct import *import, const struct bytes *head,
                          struct ply_header *header)
{
    struct bytes copy;
    must(bytes_init_copy(&copy, head->data, head->size));
    struct scanner body;
    if (ply_open(import, &copy, header, &body) < 0)
        ply_header_finish(header);
    const size_t offset = (size_t)(body.at - body.start);
    bytes_finish(&copy);
    return offset;
}

int ply_check_size(struct import *import, const struct bytes *head)
{
    struct ply_header header;
    peek_header(import, head, &header);
    uint64_t counts[PLY_OTHER + 1] = { 0 };
    for (size_t i = 0; i < header.elements.count; i++)
        counts[header.elements.items[i].kind] = header.elements.items[i].count;
    const bool is_scan = ply_can_stream(&header, SIZE_MAX);
    ply_header_finish(&header);
    if (is_scan)
        return import_afford(import, RESOURCE_POINTS, counts[PLY_VERTICES]);
    const uint64_t joined = counts[PLY_FACES] + counts[PLY_STRIPS] + counts[PLY_EDGES];
    return import_afford(import, RESOURCE_PRIMITIVES, joined > 0 ? joined : counts[PLY_VERTICES])
               ?: import_afford(import, RESOURCE_VERTICES, counts[PLY_VERTICES]);
}

bool ply_is_scan(struct import *import, const struct bytes *head, size_t file_size)
{
    struct ply_header header;
    const size_t offset = peek_header(import, head, &header);
    const bool is_scan =
        offset < MIN(file_size, HEAD_BYTES) && ply_can_stream(&header, file_size - offset);
    ply_header_finish(&header);
    return is_scan;
}

int ply_read_scan(struct import *import, const struct input_file *input)
{
    struct bytes head;
    int result = input_read_head(import, input, &head, 0, HEAD_BYTES);
    if (result < 0)
        return result;
    struct ply_header header;
    const size_t offset = peek_header(import, &head, &header);
    result = offset < input->size && ply_can_stream(&header, input->size - offset)
                 ? ply_stream(import, &header, input, offset)
                 : import_fail(import, "the file changed while it was read");
    ply_header_finish(&header);
    bytes_finish(&head);
    return result;
}
