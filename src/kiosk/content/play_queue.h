/* The playlist as it stands: the paths that were given, the files they stand for, and a place. */
#pragma once

#include "kiosk/content/string_list.h"
#include "scene/exhibit.h"

/* A zeroed one is empty. */
struct play_queue {
    struct string_list roots;
    struct playlist files;
    size_t position; /* of the file on show, or of the last one that was */
    bool on_show;    /* that file */
};

void play_queue_finish(struct play_queue *queue);

static inline size_t play_queue_count(const struct play_queue *queue)
{
    return queue->files.entries.count;
}

static inline const char *play_queue_path(const struct play_queue *queue, size_t index)
{
    return queue->files.entries.items[index].path;
}

/* An index moved by some steps, round and round. */
size_t play_queue_wrap(const struct play_queue *queue, size_t index, int steps);
/* Says which file is on show, and moves to its next listing if it has one. */
void play_queue_show(struct play_queue *queue, const char *path);
/* Takes over the files, and keeps to the same one or else to the same place. */
void play_queue_replace(struct play_queue *queue, struct playlist *files);
