/* The playlist as it stands: the paths that were given, the files they stand for, and a place. */
#pragma once

#include "kiosk/content/words.h"
#include "scene/exhibit.h"

/* A zeroed one is empty. */
struct lineup {
    struct words roots;
    struct playlist files;
    size_t position; /* of the file on show, or of the last one that was */
    bool on_show;    /* that file */
};

void lineup_finish(struct lineup *lineup);

static inline size_t lineup_count(const struct lineup *lineup)
{
    return lineup->files.entries.count;
}

static inline const char *lineup_path(const struct lineup *lineup, size_t index)
{
    return lineup->files.entries.items[index].path;
}

/* An index moved by some steps, round and round. */
size_t lineup_wrap(const struct lineup *lineup, size_t index, int steps);
/* Says which file is on show, and moves to its next listing if it has one. */
void lineup_show(struct lineup *lineup, const char *path);
/* Takes over the files, and keeps to the same one or else to the same place. */
void lineup_replace(struct lineup *lineup, struct playlist *files);
