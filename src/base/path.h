/* Finding the files that a scene or model names, as they were named on another machine. */
#pragma once

#include <stdbool.h>

/* What follows the last slash or backslash. */
const char *path_base_name(const char *path);
/* What follows the last dot of that, or "". */
const char *path_suffix(const char *path);

typedef void name_visitor(void *context, const char *name);

/* Where files are looked for: the disk, or an archive. A search asks nothing else. */
struct file_tree {
    bool (*exists)(const void *data, const char *path);
    /* Visits what is in a folder, whose path is empty or ends in a slash, in any order. */
    void (*list)(const void *data, const char *folder, name_visitor *visit, void *context);
    const void *data;
};

extern const struct file_tree disk_tree;

/* Resolves `name` against the folder of the file `referrer` (NULL: the working folder). It tries
 * the name as written; with backslashes as separators and any letter case; ever shorter tails of
 * it, down to the bare name; the bare name in a "textures" folder; and all that in other code
 * pages. Returns a path from malloc, or NULL when memory runs out. If nothing exists, that is the
 * place where the file was expected, and `found` (which may be NULL) is false. */
char *path_resolve_in(const struct file_tree *tree, const char *referrer, const char *name,
                      bool *found);
/* The same on the disk. */
char *path_resolve(const char *referrer, const char *name, bool *found);
