/* A document's text, from the disk or from an archive. */
#include <errno.h>

#include "base/encoding.h"
#include "load/document.h"

static int read_text(const struct document *document, struct bytes *text)
{
    const char *path = document->path;
    if (!document->archive)
        return file_read(text, path, DOCUMENT_MAX_BYTES, document->error);
    const struct archive_member *member =
        archive_index_find(document->archive, archive_index_name_of(document->archive, path));
    if (!member)
        return error_set(document->error, -ENOENT, "%s: there is no such file in the archive",
                         path);
    if (!member->text.data)
        return error_set(document->error, -EFBIG,
                         "%s: the scene files in an archive may have %d MiB in all", path,
                         DOCUMENT_MAX_BYTES >> 20);
    return bytes_init_copy(text, member->text.data, member->text.size) < 0
               ? error_no_memory(document->error)
               : 0;
}

int document_read_file(struct document *document)
{
    struct bytes text = { 0 };
    int status = read_text(document, &text);
    if (status == 0 && encoding_normalize(&text, &document->guessed_line) < 0)
        status = error_no_memory(document->error);
    if (status == 0)
        status = document_parse(document, text.data, text.size);
    bytes_finish(&text);
    return status;
}
