#include "fuzz/archive.h"

#include <zip.h>

#include "import/memory.h"

static void add_entry(zip_t *archive, const char *start, const char *end)
{
    const char *line_end = memchr(start, '\n', (size_t)(end - start));
    if (!line_end)
        return;
    char *name = must_have(strndup(start, (size_t)(line_end - start)));
    zip_source_t *content =
        must_have(zip_source_buffer(archive, line_end + 1, (zip_uint64_t)(end - line_end - 1), 0));
    const zip_int64_t index = zip_file_add(archive, name, content, 0);
    if (index < 0)
        zip_source_free(content);
    else
        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
    free(name);
}

struct bytes archive_from_text(const char *text, size_t size)
{
    static const char mark[] = "=== ";
    zip_source_t *memory = must_have(zip_source_buffer_create(NULL, 0, 0, NULL));
    zip_t *archive = must_have(zip_open_from_source(memory, ZIP_TRUNCATE, NULL));
    zip_source_keep(memory);
    for (const char *end = text + size, *at = memmem(text, size, mark, strlen(mark)); at;) {
        const char *start = at + strlen(mark);
        at = memmem(start, (size_t)(end - start), mark, strlen(mark));
        add_entry(archive, start, at ? at : end);
    }
    if (zip_close(archive) < 0)
        zip_discard(archive);
    zip_stat_t status = { 0 };
    const bool is_written = zip_source_stat(memory, &status) == 0 && zip_source_open(memory) == 0;
    struct bytes bytes;
    must(bytes_init(&bytes, is_written ? (size_t)status.size : 0));
    if (is_written) {
        zip_source_read(memory, bytes.data, bytes.size);
        zip_source_close(memory);
    }
    zip_source_free(memory);
    return bytes;
}
