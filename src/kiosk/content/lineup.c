#include "kiosk/content/lineup.h"

#include <sys/stat.h>

#include "base/path.h"

void lineup_finish(struct lineup *lineup)
{
    words_finish(&lineup->roots);
    playlist_finish(&lineup->files);
}

size_t lineup_wrap(const struct lineup *lineup, size_t index, int steps)
{
    const int count = (int)lineup_count(lineup);
    return count ? (size_t)((((int)index + steps) % count + count) % count) : 0;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return strcmp(a, b) == 0 || (strcmp(path_base_name(a), path_base_name(b)) == 0 &&
                                 stat(a, &first) == 0 && stat(b, &second) == 0 &&
                                 first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

static bool seek(struct lineup *lineup, const char *path)
{
    for (size_t i = 0; i < lineup_count(lineup); i++) {
        const size_t index = lineup_wrap(lineup, lineup->position, (int)i);
        if (is_same_file(lineup_path(lineup, index), path)) {
            lineup->position = index;
            return true;
        }
    }
    return false;
}

void lineup_show(struct lineup *lineup, const char *path)
{
    lineup->on_show = seek(lineup, path);
}

void lineup_replace(struct lineup *lineup, struct playlist *files)
{
    struct playlist old = lineup->files;
    lineup->files = *files;
    *files = (struct playlist){ 0 };
    const bool stays = lineup->position < old.entries.count &&
                       seek(lineup, old.entries.items[lineup->position].path);
    playlist_finish(&old);
    lineup->on_show = lineup->on_show && stays;
    if (lineup->position >= lineup_count(lineup))
        lineup->position = 0;
}
