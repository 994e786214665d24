/* The daemon's view of an archive. It unpacks nothing: the helper sends the members' names and the
 * text of the scene files, and later reads each model and picture by its path. */
#pragma once

#include "base/archive_index.h"
#include "load/load.h"

/* If the path is that of an archive or leads into one, the length of the archive's own; else 0. */
size_t archive_root_length(const char *path);
/* For the archive whose path is the first `length` bytes. The index needs finishing either way. */
int archive_load_index(struct archive_index *index, const char *path, size_t length,
                       const struct load_monitor *monitor, struct error *error);

bool archive_has_model(const struct archive_index *index);
/* The scene or playlist that the archive opens with, or NULL. `remark` (which may be NULL) names
 * the scenes that nothing leads to, or is empty. */
const struct archive_member *archive_main_scene(const struct archive_index *index,
                                                struct error *remark);
