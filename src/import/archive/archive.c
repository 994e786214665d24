#include "import/archive/archive.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zip.h>

#include "import/archive/tar.h"
#include "import/memory.h"
#include "import/signature.h"

struct container {
    zip_t *zip;         /* NULL for a tar archive */
    struct bytes bytes; /* empty for a ZIP file on the disk */
};

struct member_source {
    zip_t *zip;
    zip_uint64_t entry;
    uint64_t packed_size;
    const char *data; /* in a tar archive */
};

/* The second is an empty archive, and the third the first volume of a split one. */
bool zip_has_signature(const struct bytes *head)
{
    return has_signature(head->data, head->size, 0, "PK\3\4") ||
           has_signature(head->data, head->size, 0, "PK\5\6") ||
           has_signature(head->data, head->size, 0, "PK\7\10");
}

bool archive_has_signature(const struct bytes *head)
{
    return zip_has_signature(head) || tar_has_signature(head);
}

struct archive *archive_create(const char *path)
{
    struct archive *archive = NEW(struct archive, 1);
    must(archive_index_init(&archive->index, path, strlen(path)));
    return archive;
}

void archive_destroy(struct archive *archive)
{
    if (!archive)
        return;
    for (size_t i = 0; i < archive->containers.count; i++) {
        if (archive->containers.items[i].zip)
            zip_discard(archive->containers.items[i].zip);
        bytes_finish(&archive->containers.items[i].bytes);
    }
    ARRAY_FINISH(&archive->containers);
    ARRAY_FINISH(&archive->sources);
    archive_index_finish(&archive->index);
    free(archive);
}

static int add_member(struct archive *archive, const char *folder, const char *name, uint64_t size,
                      struct member_source source, struct error *error)
{
    char *whole_name = string_format("%s/%s", folder, name);
    const int added = archive_index_add(&archive->index, whole_name, size);
    free(whole_name);
    if (added == -E2BIG)
        return error_set(error, -EFBIG, "too many files in the archive: the limit is %d",
                         ARCHIVE_MAX_MEMBERS);
    if (must(added))
        PUSH(&archive->sources, source);
    return 0;
}

static bool is_link(zip_t *zip, zip_uint64_t entry)
{
    zip_uint8_t system;
    zip_uint32_t attributes;
    return zip_file_get_external_attributes(zip, entry, 0, &system, &attributes) == 0 &&
           system == ZIP_OPSYS_UNIX && S_ISLNK(attributes >> 16);
}

/* Names stay in their own code page, which nothing in the file states: the search tries each. */
static int add_zip(struct archive *archive, const char *folder, zip_source_t *source,
                   uint64_t packed_size, struct error *error)
{
    zip_error_t failure;
    zip_error_init(&failure);
    zip_t *zip = zip_open_from_source(must_have(source), ZIP_RDONLY, &failure);
    int result = 0;
    if (!zip) {
        zip_source_free(source);
        result = error_set(error, -EINVAL, "the ZIP archive is cut short or damaged: %s",
                           zip_error_strerror(&failure));
    }
    zip_error_fini(&failure);
    archive->containers.items[archive->containers.count - 1].zip = zip;
    const zip_int64_t count = zip ? zip_get_num_entries(zip, 0) : 0;
    for (zip_uint64_t entry = 0; (zip_int64_t)entry < count && result == 0; entry++) {
        zip_stat_t status;
        if (zip_stat_index(zip, entry, ZIP_FL_ENC_RAW, &status) == 0 && !is_link(zip, entry))
            result = add_member(
                archive, folder, status.name, status.size,
                (struct member_source){ zip, entry, MIN(status.comp_size, packed_size) }, error);
    }
    archive_index_sort(&archive->index);
    return result;
}

static int add_tar(struct archive *archive, const char *folder, const struct bytes *bytes,
                   struct error *error)
{
    struct tar_reader reader = { bytes };
    int result = 0;
    while (result == 0 && (result = tar_next(&reader, error)) > 0)
        result = add_member(archive, folder, reader.name, reader.size,
                            (struct member_source){ .data = reader.data }, error);
    archive_index_sort(&archive->index);
    return result;
}

int archive_add_file(struct archive *archive, int fd, size_t size, struct error *error)
{
    PUSH(&archive->containers, (struct container){ 0 });
    FILE *file = must_have(fdopen(fd, "r"));
    return add_zip(archive, "", zip_source_filep_create(file, 0, -1, NULL), size, error);
}

int archive_add_bytes(struct archive *archive, const char *name, struct bytes *bytes,
                      struct error *error)
{
    const struct bytes own = *bytes;
    *bytes = (struct bytes){ 0 };
    PUSH(&archive->containers, (struct container){ .bytes = own });
    if (!zip_has_signature(&own))
        return add_tar(archive, name, &own, error);
    return add_zip(archive, name, zip_source_buffer_create(own.data, own.size, 0, NULL), own.size,
                   error);
}

static int explain_refusal(zip_t *zip, struct error *error)
{
    switch (zip_error_code_zip(zip_get_error(zip))) {
    case ZIP_ER_NOPASSWD:
    case ZIP_ER_ENCRNOTSUPP:
        return error_set(error, -EINVAL, "it is protected by a password; unpack the archive first");
    case ZIP_ER_COMPNOTSUPP:
        return error_set(error, -EINVAL,
                         "it is packed by a rare method, such as Deflate64 or LZMA; unpack the "
                         "archive first, or pack it again with Deflate");
    default:
        return error_set(error, -EINVAL, "the ZIP archive is damaged: %s", zip_strerror(zip));
    }
}

/* Reading past the end checks the CRC, and finds a member that is longer than it declares. */
static int unpack(const struct member_source *source, struct bytes *bytes, bool is_whole,
                  struct error *error)
{
    enum { STEP_BYTES = 1 << 22 };
    zip_file_t *file = zip_fopen_index(source->zip, source->entry, 0);
    if (!file)
        return explain_refusal(source->zip, error);
    bool good = true;
    for (size_t done = 0; done < bytes->size && good; done += STEP_BYTES) {
        const size_t wanted = MIN(bytes->size - done, STEP_BYTES);
        good = zip_fread(file, bytes->data + done, wanted) == (zip_int64_t)wanted;
    }
    good = good && (!is_whole || zip_fread(file, (char[1]){ 0 }, 1) == 0);
    zip_fclose(file);
    return good ? 0
                : error_set(error, -EINVAL,
                            "the ZIP archive is damaged: this file does not have the size or the "
                            "checksum that it declares");
}

int archive_read(const struct archive *archive, const struct archive_member *member, size_t wanted,
                 struct unpack_budget *budget, struct bytes *bytes, struct error *error)
{
    const struct member_source *source = &archive->sources.items[member->number];
    *bytes = (struct bytes){ 0 };
    if (!source->zip)
        return must(bytes_init_copy(bytes, source->data, (size_t)MIN(member->size, wanted)));
    const bool is_whole = member->size <= wanted;
    int result = is_whole ? unpack_spend(budget, source->packed_size, member->size, error)
                          : unpack_afford(budget, source->packed_size, member->size, error);
    if (result < 0)
        return result;
    must(bytes_init(bytes, (size_t)MIN(member->size, wanted)));
    result = unpack(source, bytes, is_whole, error);
    if (result < 0)
        bytes_finish(bytes);
    return result;
}
