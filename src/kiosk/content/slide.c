#include "kiosk/content/slide.h"

#include <errno.h>
#include <malloc.h>
#include <unistd.h>

#include "base/confinement.h"
#include "base/file.h"
#include "base/text.h"
#include "load/cache/digest.h"
#include "load/load.h"

struct slide *slide_create(const char *path)
{
    struct slide *slide = calloc(1, sizeof *slide);
    if (!slide)
        return NULL;
    pthread_mutex_init(&slide->lock, NULL);
    slide->progress.share = slide->playlist.fade_seconds = -1;
    slide->path = strdup(path);
    if (!slide->path) {
        slide_destroy(slide);
        return NULL;
    }
    return slide;
}

static void return_memory(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void slide_destroy(void *data)
{
    if (!data)
        return;
    for (struct slide *slide = data, *next; slide; slide = next) {
        next = slide->next;
        overlay_destroy(slide->overlay);
        scene_destroy(slide->scene);
        playlist_finish(&slide->playlist);
        sources_finish(&slide->sources);
        string_list_finish(&slide->listed);
        string_list_finish(&slide->overrides);
        string_list_finish(&slide->changes);
        pthread_mutex_destroy(&slide->lock);
        free(slide->confinement);
        free(slide->path);
        free(slide);
    }
    return_memory();
}

static void note_progress(void *data, const char *step, double share)
{
    struct slide *slide = data;
    pthread_mutex_lock(&slide->lock);
    text_copy_printable(slide->progress.step, sizeof slide->progress.step, step);
    slide->progress.share = share;
    pthread_mutex_unlock(&slide->lock);
}

struct progress slide_progress(struct slide *slide)
{
    pthread_mutex_lock(&slide->lock);
    const struct progress progress = slide->progress;
    pthread_mutex_unlock(&slide->lock);
    return progress;
}

/* Without memory for this, the file is merely not watched. */
static void note_file(void *data, const char *path)
{
    struct slide *slide = data;
    pthread_mutex_lock(&slide->lock);
    text_copy_printable(slide->last_file, sizeof slide->last_file, path);
    pthread_mutex_unlock(&slide->lock);
    sources_add(&slide->sources, path);
}

void slide_fail_like(struct slide *slide, struct slide *stalled)
{
    slide->failed = slide->is_stalled = slide->is_broken_list = true;
    pthread_mutex_lock(&stalled->lock);
    const char *path = *stalled->last_file          ? stalled->last_file
                       : stalled->listed.list.count ? stalled->listed.list.items[0]
                                                    : stalled->path;
    error_set(&slide->error, -ETIMEDOUT,
              "%s: no answer from the disk or the network mount; waiting for it to come back",
              path);
    pthread_mutex_unlock(&stalled->lock);
}

/* Every job ends with this. The loop is about to look at the same files in order to watch them, so
 * if their mount has died it is this thread that waits. */
void slide_check(void *data)
{
    struct slide *slide = data;
    slide->is_outdated = sources_have_changed(&slide->sources);
}

static struct load_monitor monitor_of(struct slide *slide)
{
    return (struct load_monitor){ note_progress, note_file, slide, &slide->cancelled };
}

void slide_list(void *data)
{
    struct slide *slide = data;
    const struct load_monitor monitor = monitor_of(slide);
    confinement_enter(slide->confinement);
    for (size_t i = 0; i < slide->listed.list.count; i++) {
        const int result =
            playlist_expand_by(&slide->playlist, slide->listed.list.items[i], slide->folder_rule,
                               &monitor, slide->failed ? NULL : &slide->error);
        slide->failed |= result < 0;
        slide->is_broken_list |= result < 0 && result != -ENOENT;
    }
    confinement_enter(NULL);
    slide_check(slide);
}

/* Fonts are read and text is drawn now, so that the first frame need not wait for them. */
static int prepare_overlay(struct slide *slide)
{
    slide->overlay = overlay_create(slide->scene->exhibit, slide->fonts);
    const struct overlay_frame frame = { slide->scene, NULL, slide->width, slide->height, 0 };
    struct overlay_sprites sprites;
    const int result = !slide->overlay    ? -ENOMEM
                       : slide->width > 0 ? overlay_build(slide->overlay, &frame, &sprites)
                                          : 0;
    return result < 0 ? error_set(&slide->error, result, "%s: %s", slide->path,
                                  overlay_describe_failure(result))
                      : 0;
}

/* A sum, so that neither the files' places nor their order counts. */
static void take_digest(struct slide *slide)
{
    confinement_enter(slide->confinement);
    for (size_t i = 0; i < slide->sources.files.count; i++) {
        struct digest digest = { 0 };
        size_t size;
        const int fd = file_open(slide->sources.files.items[i].path, SIZE_MAX, &size, NULL);
        if (fd < 0)
            continue;
        digest_add_file(&digest, fd, size, NULL, &slide->cancelled);
        close(fd);
        slide->digest += digest.words[0];
    }
    confinement_enter(NULL);
    for (size_t i = 0; i < slide->overrides.list.count; i++) {
        struct digest digest = { 0 };
        digest_add_text(&digest, slide->overrides.list.items[i]);
        slide->digest += digest.words[0];
    }
}

void slide_load(void *data)
{
    struct slide *slide = data;
    const struct load_options options = {
        .overrides = (const char *const *)slide->overrides.list.items,
        .override_count = slide->overrides.list.count,
        .threads = slide->threads,
        .cache = slide->cache,
        .monitor = monitor_of(slide),
    };
    if (*slide->path)
        note_file(slide, slide->path);
    confinement_enter(slide->confinement);
    slide->scene = load_scene(*slide->path ? slide->path : NULL, &options, &slide->error);
    confinement_enter(NULL);
    const struct scene *scene = slide->scene;
    for (size_t i = 0; scene && i < scene->files.count; i++)
        note_file(slide, scene->files.items[i]);
    if (scene && slide->takes_digest)
        take_digest(slide);
    slide_check(slide);
    slide->uses_fonts = true;
    slide->failed = !scene || slide->cancelled || prepare_overlay(slide) < 0;
    return_memory();
}
