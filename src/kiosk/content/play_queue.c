#include "kiosk/content/play_queue.h"

#include <sys/stat.h>

#include "base/path.h"

void play_queue_finish(struct play_queue *queue)
{
    string_list_finish(&queue->roots);
    playlist_finish(&queue->files);
}

size_t play_queue_wrap(const struct play_queue *queue, size_t index, int steps)
{
    const int count = (int)play_queue_count(queue);
    return count ? (size_t)((((int)index + steps) % count + count) % count) : 0;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return strcmp(a, b) == 0 || (strcmp(path_base_name(a), path_base_name(b)) == 0 &&
                                 stat(a, &first) == 0 && stat(b, &second) == 0 &&
                                 first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

static bool seek(struct play_queue *queue, const char *path)
{
    for (size_t i = 0; i < play_queue_count(queue); i++) {
        const size_t index = play_queue_wrap(queue, queue->position, (int)i);
        if (is_same_file(play_queue_path(queue, index), path)) {
            queue->position = index;
            return true;
        }
    }
    return false;
}

void play_queue_show(struct play_queue *queue, const char *path)
{
    queue->on_show = seek(queue, path);
}

void play_queue_replace(struct play_queue *queue, struct playlist *files)
{
    struct playlist old = queue->files;
    queue->files = *files;
    *files = (struct playlist){ 0 };
    const bool stays =
        queue->position < old.entries.count && seek(queue, old.entries.items[queue->position].path);
    playlist_finish(&old);
    queue->on_show = queue->on_show && stays;
    if (queue->position >= play_queue_count(queue))
        queue->position = 0;
}
