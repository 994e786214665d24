#include "load/cache/store.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/file.h"
#include "load/cache/folder.h"
#include "load/cache/mapping.h"

struct store_trailer {
    struct store_key key;
    struct digest checksum; /* of the content */
};

/* Gathers pieces into the blocks that are checksummed and written. */
struct block_writer {
    int fd, status;
    const atomic_bool *cancelled;
    struct digest checksum;
    size_t filled;
    char block[DIGEST_BLOCK_BYTES];
};

static int read_trailer(int fd, struct store_key key, struct store_trailer *trailer, size_t *size)
{
    struct stat status;
    if (fstat(fd, &status) < 0)
        return -errno;
    if (!S_ISREG(status.st_mode) || status.st_size < (off_t)sizeof *trailer ||
        (uint64_t)status.st_size > SIZE_MAX / 2)
        return -EBADMSG;
    *size = (size_t)status.st_size - sizeof *trailer;
    if (file_read_at(fd, trailer, sizeof *trailer, *size) < 0 ||
        !digests_equal(trailer->key.name, key.name))
        return -EBADMSG;
    return digests_equal(trailer->key.version, key.version) ? 0 : -ESTALE;
}

/* A mapped file is checked with read(), which leaves its pages out of this process, and gives an
 * error for a bad sector where the mapping would give a signal. */
static int read_content(struct store_entry *entry, int fd, struct digest expected,
                        const atomic_bool *cancelled)
{
    void *copy = entry->mapping ? NULL : allocate_uncleared(entry->size, 1);
    entry->bytes = entry->mapping ? mapping_bytes(entry->mapping) : copy;
    if (!entry->bytes)
        return -ENOMEM;
    struct digest checksum = { 0 };
    const int result = digest_add_file(&checksum, fd, entry->size, copy, cancelled);
    if (result < 0)
        return result;
    const bool was_disturbed = entry->mapping && !mapping_is_leased(entry->mapping);
    return digests_equal(checksum, expected) && !was_disturbed ? 0 : -EBADMSG;
}

int store_entry_init(struct store_entry *entry, const struct store *store, struct store_key key,
                     size_t mapping_threshold, const atomic_bool *cancelled)
{
    *entry = (struct store_entry){ 0 };
    const int fd = folder_open_entry(store, key.name);
    if (fd < 0)
        return fd;
    struct store_trailer trailer = { 0 };
    int result = read_trailer(fd, key, &trailer, &entry->size);
    if (result == 0 && entry->size >= mapping_threshold)
        entry->mapping = mapping_create(fd, entry->size);
    if (result == 0)
        result = read_content(entry, fd, trailer.checksum, cancelled);
    /* Use is told by the time of modification, since most mounts do not keep that of access. */
    if (result == 0)
        futimens(fd, NULL);
    else
        store_entry_finish(entry);
    close(fd);
    return result;
}

void store_entry_finish(struct store_entry *entry)
{
    if (entry->mapping)
        mapping_destroy(entry->mapping);
    else
        free((void *)entry->bytes);
    *entry = (struct store_entry){ 0 };
}

static int write_all(int fd, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            TEMP_FAILURE_RETRY(write(fd, (const char *)bytes + done, size - done));
        if (count <= 0)
            return count < 0 ? -errno : -EIO;
        done += (size_t)count;
    }
    return 0;
}

static void write_block(struct block_writer *writer)
{
    digest_add(&writer->checksum, writer->block, writer->filled);
    writer->status = writer->cancelled && *writer->cancelled
                         ? -ECANCELED
                         : write_all(writer->fd, writer->block, writer->filled);
    writer->filled = 0;
}

static void append(struct block_writer *writer, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size && writer->status == 0;) {
        const size_t length = MIN(size - done, sizeof writer->block - writer->filled);
        memcpy(writer->block + writer->filled, (const char *)bytes + done, length);
        writer->filled += length;
        done += length;
        if (writer->filled == sizeof writer->block)
            write_block(writer);
    }
}

static int write_content(int fd, struct store_key key, const struct iovec *pieces, size_t count,
                         const atomic_bool *cancelled)
{
    static const char padding[STORE_ALIGNMENT];
    struct block_writer *writer = calloc(1, sizeof *writer);
    if (!writer)
        return -ENOMEM;
    writer->fd = fd;
    writer->cancelled = cancelled;
    for (size_t i = 0; i < count; i++) {
        append(writer, pieces[i].iov_base, pieces[i].iov_len);
        append(writer, padding, -pieces[i].iov_len % STORE_ALIGNMENT);
    }
    if (writer->filled > 0)
        write_block(writer);
    const struct store_trailer trailer = { key, writer->checksum };
    const int result = writer->status ?: write_all(fd, &trailer, sizeof trailer);
    free(writer);
    return result;
}

int store_write(const struct store *store, struct store_key key, const struct iovec *pieces,
                size_t piece_count, const atomic_bool *cancelled)
{
    uint64_t size = sizeof(struct store_trailer);
    for (size_t i = 0; i < piece_count; i++)
        size += ROUND_UP(pieces[i].iov_len, STORE_ALIGNMENT);
    struct store_draft draft;
    int result = draft_init(&draft, store, key.name, size);
    if (result == 0)
        result = write_content(draft.fd, key, pieces, piece_count, cancelled);
    if (result == 0)
        result = draft_commit(&draft);
    draft_finish(&draft);
    return result;
}
