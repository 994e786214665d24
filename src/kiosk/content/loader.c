#include "kiosk/content/loader.h"

#include <errno.h>

static void sweep(void *data)
{
    struct loader *loader = data;
    if (loader->sweeper.running || !loader->rubbish)
        return;
    task_start(&loader->sweeper, showing_destroy, loader->rubbish, false);
    loader->rubbish = NULL;
}

int loader_init(struct loader *loader, struct kiosk *kiosk, struct fonts *fonts,
                loop_callback *done, void *owner)
{
    *loader = (struct loader){ .kiosk = kiosk, .fonts = fonts };
    return task_init(&loader->worker, kiosk_loop(kiosk), done, owner)
               ?: task_init(&loader->sweeper, kiosk_loop(kiosk), sweep, loader);
}

void loader_finish(struct loader *loader)
{
    loader_cancel(loader);
    task_finish(&loader->worker);
    task_finish(&loader->sweeper);
    showing_destroy(loader->job);
    showing_destroy(loader->rubbish);
    words_finish(&loader->overrides);
}

int loader_list(struct loader *loader, const struct words *paths)
{
    struct showing *job = showing_create("");
    if (!job || words_add_all(&job->listed, paths) < 0) {
        loader_discard(loader, &job);
        return -ENOMEM;
    }
    loader->job = job;
    task_start(&loader->worker, showing_list, job, false);
    return 0;
}

int loader_load(struct loader *loader, const char *path, const struct words *changes)
{
    struct showing *job = showing_create(path);
    if (!job || words_add_all(&job->overrides, &loader->overrides) < 0 ||
        (changes && (words_add_all(&job->overrides, changes) < 0 ||
                     words_add_all(&job->changes, changes) < 0))) {
        loader_discard(loader, &job);
        return -ENOMEM;
    }
    const struct kiosk_status status = kiosk_status(loader->kiosk);
    job->threads = loader->threads;
    job->fonts = loader->fonts;
    job->width = status.width;
    job->height = status.height;
    loader->job = job;
    task_start(&loader->worker, showing_load, job, loader->yields);
    return 0;
}

void loader_cancel(struct loader *loader)
{
    if (loader->job)
        loader->job->cancelled = true;
}

void loader_discard(struct loader *loader, struct showing **showing)
{
    if (!*showing)
        return;
    (*showing)->next = loader->rubbish;
    loader->rubbish = *showing;
    *showing = NULL;
    sweep(loader);
}
