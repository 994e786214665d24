#include "kiosk/content/loader.h"

#include <assert.h>
#include <errno.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/confinement.h"
#include "load/folder.h"

/* Counting looks, and not the time between two, is proof against the process being stopped. */
enum { LOOKS_UNTIL_STALLED = 10 };
/* At the end nobody wants the job, so it gets a second. */
enum { PARTING_LOOKS = 200, PARTING_LOOK_MICROSECONDS = 5000 };

static void collect(void *data, struct task *ended)
{
    struct loader *loader = data;
    task_destroy(ended);
    loader->collector = loader->garbage ? task_create(kiosk_loop(loader->kiosk), slide_destroy,
                                                      loader->garbage, false, collect, loader)
                                        : NULL;
    if (loader->collector)
        loader->garbage = NULL;
}

void loader_discard(struct loader *loader, struct slide **slide)
{
    if (!*slide)
        return;
    (*slide)->next = loader->garbage;
    loader->garbage = *slide;
    *slide = NULL;
    if (!loader->collector)
        collect(loader, NULL);
}

static void end_task(void *data, struct task *task)
{
    struct loader *loader = data;
    const bool is_in_hand = task == loader->worker;
    for (size_t i = 0; i < loader->stalled_count; i++) {
        if (loader->stalled[i].task == task) {
            loader_discard(loader, &loader->stalled[i].job);
            loader->stalled[i] = loader->stalled[--loader->stalled_count];
            break;
        }
    }
    task_destroy(task);
    if (is_in_hand) {
        loader->worker = NULL;
        loop_timer_cancel(&loader->inspection);
    }
    (is_in_hand ? loader->hooks.done : loader->hooks.recovered)(loader->hooks.data);
}

static void inspect_later(struct loader *loader)
{
    loop_timer_set(&loader->inspection,
                   clock_seconds() + loader->stall_seconds / LOOKS_UNTIL_STALLED);
}

static void inspect(void *data)
{
    struct loader *loader = data;
    struct slide *job = loader->job, *substitute = NULL;
    if (task_count_stalls(loader->worker) >= LOOKS_UNTIL_STALLED && !job->uses_fonts &&
        loader->stalled_count < LOADER_MAX_STALLED)
        substitute = slide_create(job->path);
    if (!substitute) {
        inspect_later(loader);
        return;
    }
    slide_fail_like(substitute, job);
    substitute->cancelled = atomic_exchange(&job->cancelled, true);
    loader->stalled[loader->stalled_count++] = (struct stalled_job){ job, loader->worker };
    loader->job = substitute;
    loader->worker = NULL;
    loader->hooks.done(loader->hooks.data);
}

void loader_init(struct loader *loader, struct kiosk *kiosk, struct fonts *fonts,
                 const struct loader_hooks *hooks)
{
    *loader = (struct loader){ .kiosk = kiosk, .fonts = fonts, .hooks = *hooks };
    loop_timer_init(&loader->inspection, kiosk_loop(kiosk), inspect, loader);
}

/* The job has been cancelled, so if it does not use the fonts by now it never will. */
static void part_with(struct task *task, struct slide *job, uint32_t looks)
{
    while (!task_has_ended(task) && (job->uses_fonts || task_count_stalls(task) < looks))
        usleep(PARTING_LOOK_MICROSECONDS);
    task_abandon(task, slide_destroy);
}

void loader_finish(struct loader *loader)
{
    loader_cancel(loader);
    loop_timer_cancel(&loader->inspection);
    if (loader->worker)
        part_with(loader->worker, loader->job, PARTING_LOOKS);
    for (size_t i = 0; i < loader->stalled_count; i++)
        part_with(loader->stalled[i].task, loader->stalled[i].job, 1);
    task_destroy(loader->collector);
    slide_destroy(loader->garbage);
    string_list_finish(&loader->overrides);
    free(loader->confinement);
    free(loader->exempt);
}

/* What lies inside stays confined whoever asks for it, since the network may have written it. */
int loader_exempt(struct loader *loader, const char *path)
{
    if (confinement_holds(loader->confinement, path))
        return 0;
    free(loader->exempt);
    loader->exempt = strdup(path);
    return loader->exempt ? 0 : -ENOMEM;
}

bool loader_is_exempt(const struct loader *loader, const char *path)
{
    const size_t length = loader->exempt ? strlen(loader->exempt) : 0;
    if (length == 0 || strncmp(path, loader->exempt, length) != 0)
        return false;
    const char *name = path + length + (path[length] == '/');
    const bool is_child = name[-1] == '/' && !strchr(name, '/') && folder_takes_name(name);
    return (!path[length] || is_child) && !confinement_holds(loader->confinement, path);
}

static int confine(const struct loader *loader, struct slide *job)
{
    const char *path = job->listed.list.count == 1 ? job->listed.list.items[0] : job->path;
    if (!loader->confinement || loader_is_exempt(loader, path))
        return 0;
    job->confinement = strdup(loader->confinement);
    return job->confinement ? 0 : -ENOMEM;
}

static void do_nothing(void *job)
{
    (void)job;
}

/* Takes over the job, which `result` says could be made. What has stalled is not tried again until
 * it recovers, since each try would cost a thread. */
static int start(struct loader *loader, struct slide *job, int result, task_work *work, bool yields)
{
    assert(!loader->job);
    result = result ?: confine(loader, job);
    for (size_t i = 0; result == 0 && i < loader->stalled_count; i++) {
        struct slide *stalled = loader->stalled[i].job;
        if (strcmp(stalled->path, job->path) == 0 &&
            string_list_equal(&stalled->listed, &job->listed)) {
            slide_fail_like(job, stalled);
            work = do_nothing;
        }
    }
    if (result == 0)
        loader->worker =
            task_create(kiosk_loop(loader->kiosk), work, job, yields, end_task, loader);
    if (!loader->worker) {
        loader_discard(loader, &job);
        return -ENOMEM;
    }
    loader->job = job;
    inspect_later(loader);
    return 0;
}

int loader_list(struct loader *loader, const struct string_list *paths)
{
    struct slide *job = slide_create("");
    if (job)
        job->folder_rule = loader->folder_rule;
    return start(loader, job, job ? string_list_add_all(&job->listed, paths) : -ENOMEM, slide_list,
                 false);
}

int loader_load(struct loader *loader, const char *path, const struct string_list *changes)
{
    struct slide *job = slide_create(path);
    if (!job)
        return -ENOMEM;
    const struct kiosk_status status = kiosk_status(loader->kiosk);
    job->threads = loader->threads;
    job->cache = loader->cache;
    job->takes_digest = loader->takes_digests;
    job->fonts = loader->fonts;
    job->width = status.width;
    job->height = status.height;
    int result = string_list_add_all(&job->overrides, &loader->overrides);
    if (result == 0 && changes)
        result = string_list_add_all(&job->overrides, changes)
                     ?: string_list_add_all(&job->changes, changes);
    return start(loader, job, result, slide_load, loader->yields);
}

int loader_check(struct loader *loader, const struct slide *loaded)
{
    struct slide *job = slide_create(loaded->path);
    return start(loader, job, job ? sources_merge(&job->sources, &loaded->sources) : -ENOMEM,
                 slide_check, false);
}

void loader_cancel(struct loader *loader)
{
    if (loader->job)
        loader->job->cancelled = true;
}
