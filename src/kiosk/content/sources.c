#include "kiosk/content/sources.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>
#include <time.h>

#include "base/hash.h"

/* File times advance with the kernel's tick, which is at most this long. */
#define TICK_SECONDS 0.011

void sources_finish(struct sources *sources)
{
    for (size_t i = 0; i < sources->files.count; i++)
        free(sources->files.items[i].path);
    ARRAY_FINISH(&sources->files);
}

static uint64_t stamp_of(const char *path, struct timespec *changed)
{
    struct stat status;
    *changed = (struct timespec){ 0 };
    if (stat(path, &status) < 0)
        return 0;
    *changed = status.st_ctim;
    const int64_t facts[] = {
        (int64_t)status.st_dev, (int64_t)status.st_ino, status.st_size,
        status.st_ctim.tv_sec,  status.st_ctim.tv_nsec, status.st_mtim.tv_sec
    };
    return hash_bytes(0, facts, sizeof facts) | 1;
}

static struct source *find(const struct sources *sources, const char *path)
{
    for (size_t i = 0; i < sources->files.count; i++)
        if (strcmp(sources->files.items[i].path, path) == 0)
            return &sources->files.items[i];
    return NULL;
}

static int append(struct sources *sources, const char *path, uint64_t stamp)
{
    char *copy = strdup(path);
    struct source *source = copy ? ARRAY_APPEND(&sources->files) : NULL;
    if (!source) {
        free(copy);
        return -ENOMEM;
    }
    *source = (struct source){ copy, stamp };
    return 0;
}

int sources_add(struct sources *sources, const char *path)
{
    if (find(sources, path))
        return 0;
    struct timespec changed, now;
    const uint64_t stamp = stamp_of(path, &changed);
    clock_gettime(CLOCK_REALTIME, &now);
    const double age =
        (double)(now.tv_sec - changed.tv_sec) + (double)(now.tv_nsec - changed.tv_nsec) * 1e-9;
    /* A second write within the same tick would leave the stamp as it is. Once the tick is over,
     * any such write is in what the caller is about to read. */
    if (fabs(age) < TICK_SECONDS)
        nanosleep(&(struct timespec){ .tv_nsec = lround((TICK_SECONDS - age) * 1e9) }, NULL);
    return append(sources, path, stamp);
}

int sources_merge(struct sources *sources, const struct sources *more)
{
    const bool was_empty = sources->files.count == 0;
    int result = 0;
    for (size_t i = 0; i < more->files.count && result == 0; i++) {
        const struct source *source = &more->files.items[i];
        struct source *known = was_empty ? NULL : find(sources, source->path);
        if (known)
            known->stamp = source->stamp;
        else
            result = append(sources, source->path, source->stamp);
    }
    return result;
}

bool sources_have_changed(const struct sources *sources)
{
    struct timespec changed;
    for (size_t i = 0; i < sources->files.count; i++)
        if (stamp_of(sources->files.items[i].path, &changed) != sources->files.items[i].stamp)
            return true;
    return false;
}
