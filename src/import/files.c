/* The readers' only way to files. A path leads to the disk or into the one archive that is open,
 * and whatever is gzipped is unpacked on the way. */
#include "import/files.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>

#include "base/suffixes.h"
#include "import/archive/archive.h"
#include "import/archive/gzip.h"
#include "import/uri.h"

enum { MAX_ARCHIVES = 100 };

/* Whatever the helper reads from the disk is opened here, and file_open confines it. */
static int open_on_disk(const char *path, bool is_wanted_whole, size_t *size, struct error *error)
{
    return file_open(path, is_wanted_whole ? IMPORT_MAX_FILE_BYTES : IMPORT_MAX_SCAN_BYTES, size,
                     error);
}

int import_open_scan(struct import *import, size_t *size)
{
    return open_on_disk(import->path, false, size, &import->error);
}

/* NULL for a path on the disk. */
static const char *name_in_archive(const struct import *import, const char *path)
{
    const char *name =
        import->archive ? archive_index_name_of(&import->archive->index, path) : NULL;
    return name && *name ? name : NULL;
}

static int read_member(struct import *import, struct bytes *bytes, size_t *size, const char *path,
                       size_t wanted, struct error *error)
{
    const struct archive_member *member =
        archive_index_find(&import->archive->index, name_in_archive(import, path));
    if (!member)
        return error_set(error, -ENOENT, "%s: there is no such file in the archive", path);
    *size = (size_t)member->size;
    const int result =
        archive_read(import->archive, member, wanted, &import->unpacking, bytes, error);
    return result < 0 ? error_prefix(error, result, "%s", path) : 0;
}

/* The first `wanted` bytes, as they are stored. */
static int read_stored(struct import *import, struct bytes *bytes, size_t *size, const char *path,
                       size_t wanted, struct error *error)
{
    *bytes = (struct bytes){ 0 };
    if (name_in_archive(import, path))
        return read_member(import, bytes, size, path, wanted, error);
    const int fd = open_on_disk(path, wanted > HEAD_BYTES, size, error);
    const int result = fd < 0 ? fd : file_read_open(bytes, fd, MIN(*size, wanted), path, error);
    if (result == -ENOMEM)
        out_of_memory();
    return result;
}

int import_read_head(struct import *import, struct bytes *head, size_t *size, const char *path,
                     struct error *error)
{
    const int result = read_stored(import, head, size, path, HEAD_BYTES, error);
    if (result == 0 && gzip_has_signature(head)) {
        gzip_unpack_head(head, HEAD_BYTES);
        *size = 0;
    }
    return result;
}

int import_read_file(struct import *import, struct bytes *bytes, const char *path,
                     struct error *error)
{
    import_progress(import, STEP_READING, -1);
    size_t size;
    int result = read_stored(import, bytes, &size, path, IMPORT_MAX_FILE_BYTES, error);
    if (result < 0 || !gzip_has_signature(bytes))
        return result;
    result = gzip_unpack(bytes, &import->unpacking, error);
    return result < 0 ? error_prefix(error, result, "%s", path) : 0;
}

/* A ZIP file on the disk stays there, since only some of its members may be wanted. */
static int add_archive(struct import *import, const char *path, bool stays_on_disk,
                       struct error *error)
{
    struct bytes bytes = { 0 };
    size_t size = 0;
    const int fd = stays_on_disk ? open_on_disk(path, true, &size, error)
                                 : import_read_file(import, &bytes, path, error);
    if (fd < 0)
        return fd;
    if (!import->archive)
        import->archive = archive_create(path);
    const int result = stays_on_disk
                           ? archive_add_file(import->archive, fd, size, error)
                           : archive_add_bytes(import->archive, name_in_archive(import, path) ?: "",
                                               &bytes, error);
    return result < 0 ? error_prefix(error, result, "%s", path) : 1;
}

int import_open_archive(struct import *import, const char *path, struct error *error)
{
    const int32_t known = dictionary_find(&import->tried_archives, "%s", path);
    if (known != NONE)
        return known;
    struct bytes head;
    size_t size;
    int result = import_read_head(import, &head, &size, path, error);
    const bool is_archive = result == 0 && archive_has_signature(&head);
    const bool stays_on_disk = is_archive && !import->archive && size && zip_has_signature(&head);
    bytes_finish(&head);
    if (is_archive && import->archive && import->archive->containers.count >= MAX_ARCHIVES)
        result = error_set(error, -EFBIG, "%s: too many archives inside it: the limit is %d",
                           import->archive->index.path, MAX_ARCHIVES);
    else if (is_archive)
        result = add_archive(import, path, stays_on_disk, error);
    dictionary_add(&import->tried_archives, result > 0, "%s", path);
    return result;
}

int import_open_inner_archives(struct import *import, struct error *error)
{
    const struct archive_index *index = &import->archive->index;
    int first_failure = 0, result = 0;
    /* What is added goes behind its own archive in the order of names, so it has its turn too. */
    for (size_t i = 0; i < index->members.count && result != -EFBIG; i++) {
        if (!suffix_is_archive(index->members.items[i].name))
            continue;
        char *path = string_format("%s/%s", index->path, index->members.items[i].name);
        result = import_open_archive(import, path, first_failure ? NULL : error);
        first_failure = first_failure ?: MIN(result, 0);
        free(path);
    }
    return first_failure;
}

/* The daemon's cache makes each search again, to see whether it still has the same answer. */
static void announce_search(struct import *import, const char *place, const char *name)
{
    const char *const kind = name ? "search" : "listing";
    if (!import->notify ||
        dictionary_find(&import->announced_files, "\n%s\n%s\n%s", kind, place, name ?: "") != NONE)
        return;
    dictionary_add(&import->announced_files, 0, "\n%s\n%s\n%s", kind, place, name ?: "");
    struct reply_message message = { REPLY_SEARCH, .text = (char *)place, .name = (char *)name };
    import->notify(import->notify_data, &message);
}

static char *find_on_disk(struct import *import, const char *referrer, const char *name)
{
    bool found;
    announce_search(import, referrer ?: "", name);
    char *path = must_have(path_resolve(referrer, name, &found));
    import_announce_file(import, path);
    if (found)
        return path;
    free(path);
    return NULL;
}

static char *find_member(const struct import *import, const char *referrer, const char *name)
{
    bool found;
    char *path = must_have(archive_index_resolve(&import->archive->index, referrer, name, &found));
    if (found)
        return path;
    free(path);
    return NULL;
}

/* Model sites deliver "source/model.zip" beside "textures/", and people unpack only the outer
 * layer. That folder is the one place outside an archive that its members can name. */
static char *find_beside_source(struct import *import, const char *name)
{
    static const char source[] = "source/";
    const char *archive = import->archive->index.path;
    const size_t length = (size_t)(path_base_name(archive) - archive);
    if (length < strlen(source) ||
        strncasecmp(archive + length - strlen(source), source, strlen(source)) != 0)
        return NULL;
    char *textures = string_format("%.*s../textures/", (int)length, archive);
    char *path = find_on_disk(import, textures, path_base_name(name));
    free(textures);
    return path;
}

static char *find(struct import *import, const char *referrer, const char *name)
{
    if (!name_in_archive(import, referrer))
        return find_on_disk(import, referrer, name);
    char *path = find_member(import, referrer, name);
    if (!path && import->archive->containers.count == 1) {
        import_open_inner_archives(import, NULL);
        path = import->archive->containers.count > 1 ? find_member(import, referrer, name) : NULL;
    }
    return path ?: find_beside_source(import, name);
}

/* Converters from formats that use URIs carry their escapes over, and `gzip *` renames a model's
 * companions along with it. */
char *import_find_file(struct import *import, const char *referrer, const char *name)
{
    if (!*name || (import->alone && !name_in_archive(import, referrer)))
        return NULL;
    char *path = find(import, referrer, name);
    struct bytes unescaped = uri_unescape(name);
    if (!path && *unescaped.data && strcmp(unescaped.data, name) != 0)
        path = find(import, referrer, unescaped.data);
    bytes_finish(&unescaped);
    if (!path && !strcasecmp(path_suffix(import->path), "gz")) {
        char *gzipped = string_format("%s.gz", name);
        path = find(import, referrer, gzipped);
        free(gzipped);
    }
    return path;
}

void import_list_folder(struct import *import, const char *folder, name_visitor *visit,
                        void *context)
{
    const char *name =
        import->archive ? archive_index_name_of(&import->archive->index, folder) : NULL;
    if (name) {
        archive_index_list(&import->archive->index, name, visit, context);
    } else if (!import->alone) {
        announce_search(import, folder, NULL);
        disk_tree.list(disk_tree.data, folder, visit, context);
    }
}
