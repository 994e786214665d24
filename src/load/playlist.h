/* The files that a list of paths stands for. */
#pragma once

#include <stdbool.h>

#include "load/document.h"
#include "load/load.h"
#include "scene/exhibit.h"

enum folder_rule {
    FOLDER_SHOWS_ALL,
    FOLDER_SKIPS_USED, /* leaves out the models that a scene in the same folder uses */
};

/* Checks a document that has a `playlist`, and gives a zeroed scene the exhibit that holds it. */
int playlist_read(struct scene *holder, struct document *document);

/* Appends a file; or the scenes and models in a folder, in the order of their names; or what a
 * playlist file lists. `seconds` is for those that have no duration of their own. The monitor
 * hears of each path that could change the outcome. Files are not checked, so a failure means that
 * a folder or a playlist is at fault or, with -ENOENT, empty; what could be found has still been
 * appended. */
int playlist_expand(struct playlist *playlist, const char *path, double seconds,
                    const struct load_monitor *monitor, struct error *error);
/* The same with a rule for folders, and no duration. */
int playlist_expand_by(struct playlist *playlist, const char *path, enum folder_rule rule,
                       const struct load_monitor *monitor, struct error *error);
