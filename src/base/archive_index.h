/* The names of the files in an archive, for the helper that unpacks it and the daemon that does
 * not.
 *
 * An archive counts as a folder: "shop/vase.zip/textures/clay.png" is the path of a member, whose
 * name is "textures/clay.png". Nothing that a member names, with ".." or from the root, leads out
 * of its archive. */
#pragma once

#include <stdint.h>

#include "base/array.h"
#include "base/file.h"
#include "base/path.h"
#include "base/wire.h"

enum { ARCHIVE_MAX_MEMBERS = 100000 };

struct archive_member {
    char *name;
    uint64_t size;     /* unpacked, as the archive declares it */
    uint32_t number;   /* in the order of adding */
    struct bytes text; /* of a scene file, for the daemon; otherwise empty */
};

struct archive_index {
    char *path;
    ARRAY(struct archive_member) members; /* by name */
};

int archive_index_init(struct archive_index *index, const char *path, size_t path_length);
void archive_index_finish(struct archive_index *index);

/* Gives 1, -ENOMEM, -E2BIG past the limit, or 0 for what archivers leave behind: folders' own
 * entries and macOS's resource forks. The index must be sorted before it is searched. */
int archive_index_add(struct archive_index *index, const char *name, uint64_t size);
void archive_index_sort(struct archive_index *index);
/* Writes, or reads into one that has no members. Sizes are left out. */
void archive_index_transfer(struct wire *wire, struct archive_index *index);

/* The part of a path that lies inside the archive: "" for the archive itself, NULL for one outside.
 */
const char *archive_index_name_of(const struct archive_index *index, const char *path);
/* The member of this name, or NULL. */
const struct archive_member *archive_index_find(const struct archive_index *index,
                                                const char *name);
/* The members at any depth below a folder of this name, which are `count` in a row. */
const struct archive_member *archive_index_below(const struct archive_index *index,
                                                 const char *folder, size_t *count);
/* Visits the files and folders in a folder of this name. */
void archive_index_list(const struct archive_index *index, const char *folder, name_visitor *visit,
                        void *context);
/* As path_resolve, for a referrer in the archive. At last it tries the bare name in every folder,
 * the nearest first. */
char *archive_index_resolve(const struct archive_index *index, const char *referrer,
                            const char *name, bool *found);

/* If a path goes on through a file on the disk, the length of that file's path; otherwise 0. */
size_t archive_path_length(const char *path);
