#include "kiosk/content/showing.h"

#include <errno.h>
#include <malloc.h>

#include "base/text.h"
#include "load/load.h"
#include "load/playlist.h"

struct showing *showing_create(const char *path)
{
    struct showing *showing = calloc(1, sizeof *showing);
    if (!showing)
        return NULL;
    pthread_mutex_init(&showing->lock, NULL);
    showing->progress.share = showing->playlist.fade_seconds = -1;
    showing->path = strdup(path);
    if (!showing->path) {
        showing_destroy(showing);
        return NULL;
    }
    return showing;
}

static void return_memory(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void showing_destroy(void *data)
{
    if (!data)
        return;
    for (struct showing *showing = data, *next; showing; showing = next) {
        next = showing->next;
        overlay_destroy(showing->overlay);
        scene_destroy(showing->scene);
        playlist_finish(&showing->playlist);
        sources_finish(&showing->sources);
        words_finish(&showing->listed);
        words_finish(&showing->overrides);
        words_finish(&showing->changes);
        pthread_mutex_destroy(&showing->lock);
        free(showing->path);
        free(showing);
    }
    return_memory();
}

static void note_progress(void *data, const char *step, double share)
{
    struct showing *showing = data;
    pthread_mutex_lock(&showing->lock);
    text_copy_printable(showing->progress.step, sizeof showing->progress.step, step);
    showing->progress.share = share;
    pthread_mutex_unlock(&showing->lock);
}

struct progress showing_progress(struct showing *showing)
{
    pthread_mutex_lock(&showing->lock);
    const struct progress progress = showing->progress;
    pthread_mutex_unlock(&showing->lock);
    return progress;
}

/* Without memory for this, the file is merely not watched. */
static void note_file(void *data, const char *path)
{
    struct showing *showing = data;
    pthread_mutex_lock(&showing->lock);
    text_copy_printable(showing->last_file, sizeof showing->last_file, path);
    pthread_mutex_unlock(&showing->lock);
    sources_add(&showing->sources, path);
}

void showing_fail_like(struct showing *showing, struct showing *stalled)
{
    showing->failed = showing->is_stalled = true;
    pthread_mutex_lock(&stalled->lock);
    const char *path = *stalled->last_file          ? stalled->last_file
                       : stalled->listed.list.count ? stalled->listed.list.items[0]
                                                    : stalled->path;
    error_set(&showing->error, -ETIMEDOUT,
              "%s: no answer from the disk or the network mount; waiting for it to come back",
              path);
    pthread_mutex_unlock(&stalled->lock);
}

/* Every job ends with this. The loop is about to look at the same files in order to watch them, so
 * if their mount has died it is this thread that waits. */
void showing_check(void *data)
{
    struct showing *showing = data;
    showing->is_outdated = sources_have_changed(&showing->sources);
}

static struct load_monitor monitor_of(struct showing *showing)
{
    return (struct load_monitor){ note_progress, note_file, showing, &showing->cancelled };
}

void showing_list(void *data)
{
    struct showing *showing = data;
    const struct load_monitor monitor = monitor_of(showing);
    for (size_t i = 0; i < showing->listed.list.count; i++)
        showing->failed |= playlist_expand(&showing->playlist, showing->listed.list.items[i], -1,
                                           &monitor, showing->failed ? NULL : &showing->error) < 0;
    showing_check(showing);
}

/* Fonts are read and text is drawn now, so that the first frame need not wait for them. */
static int prepare_overlay(struct showing *showing)
{
    showing->overlay = overlay_create(showing->scene->exhibit, showing->fonts);
    const struct overlay_frame frame = { showing->scene, NULL, showing->width, showing->height, 0 };
    struct overlay_sprites sprites;
    const int result = !showing->overlay    ? -ENOMEM
                       : showing->width > 0 ? overlay_build(showing->overlay, &frame, &sprites)
                                            : 0;
    return result < 0 ? error_set(&showing->error, result, "%s: %s", showing->path,
                                  overlay_describe_failure(result))
                      : 0;
}

void showing_load(void *data)
{
    struct showing *showing = data;
    const struct load_options options = {
        .overrides = (const char *const *)showing->overrides.list.items,
        .override_count = showing->overrides.list.count,
        .threads = showing->threads,
        .monitor = monitor_of(showing),
    };
    if (*showing->path)
        note_file(showing, showing->path);
    showing->scene = load_scene(*showing->path ? showing->path : NULL, &options, &showing->error);
    const struct scene *scene = showing->scene;
    for (size_t i = 0; scene && i < scene->files.count; i++)
        note_file(showing, scene->files.items[i]);
    showing_check(showing);
    showing->uses_fonts = true;
    showing->failed = !scene || showing->cancelled || prepare_overlay(showing) < 0;
    return_memory();
}
