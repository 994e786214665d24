#include "load/cache/backing.h"

#include <assert.h>
#include <errno.h>
#include <unistd.h>

#include "base/log.h"
#include "base/thread.h"

/* Frames come first. */
enum { WRITER_NICENESS = 10 };

struct queued_record {
    struct store_key key;
    struct record record;
    const char *what;
};

struct backing {
    struct scene_attachment attachment; /* first, so that each leads to the other */
    struct cache_options options;
    ARRAY(struct store_entry) entries;
    ARRAY(struct queued_record) queue;
    pthread_t writer;
    bool has_writer;
    atomic_bool cancelled;
};

static void *write_queue(void *data)
{
    struct backing *backing = data;
    const struct store *store = &backing->options.store;
    /* On Linux this holds for the calling thread alone. */
    if (nice(WRITER_NICENESS) < 0)
        log_debug("cache: writing keeps its priority");
    for (size_t i = 0; i < backing->queue.count && !backing->cancelled; i++) {
        struct queued_record *queued = &backing->queue.items[i];
        const int result = store_write(store, queued->key, queued->record.pieces.items,
                                       queued->record.pieces.count, &backing->cancelled);
        if (result < 0)
            log_debug("cache: cannot keep %s in %s: %s", queued->what, store->folder,
                      strerror(-result));
        else
            log_debug("cache: kept %s in %s", queued->what, store->folder);
        record_finish(&queued->record);
    }
    return NULL;
}

/* 0 seconds: without a limit. */
static void join_writer(struct backing *backing, uint32_t seconds)
{
    if (!backing->has_writer)
        return;
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += seconds;
    if (seconds == 0 || pthread_timedjoin_np(backing->writer, NULL, &deadline) != 0) {
        backing->cancelled = seconds > 0;
        pthread_join(backing->writer, NULL);
    }
    backing->has_writer = false;
}

static void destroy(struct scene_attachment *attachment)
{
    struct backing *backing = (struct backing *)attachment;
    join_writer(backing, backing->options.patience_seconds);
    for (size_t i = 0; i < backing->queue.count; i++)
        record_finish(&backing->queue.items[i].record);
    for (size_t i = 0; i < backing->entries.count; i++)
        store_entry_finish(&backing->entries.items[i]);
    ARRAY_FINISH(&backing->queue);
    ARRAY_FINISH(&backing->entries);
    free(backing);
}

struct backing *backing_of(struct scene *scene, const struct cache_options *options)
{
    struct backing *backing = (struct backing *)scene->backing;
    if (backing || !(backing = calloc(1, sizeof *backing)))
        return backing;
    backing->attachment.destroy = destroy;
    backing->options = *options;
    scene->backing = &backing->attachment;
    return backing;
}

int backing_keep(struct backing *backing, struct store_entry *entry)
{
    struct store_entry *kept = ARRAY_APPEND(&backing->entries);
    if (kept)
        *kept = *entry;
    else
        store_entry_finish(entry);
    return kept ? 0 : -ENOMEM;
}

void backing_queue(struct backing *backing, struct store_key key, struct record *record,
                   const char *what)
{
    assert(!backing->has_writer);
    struct queued_record *queued = record_seal(record) == 0 ? ARRAY_APPEND(&backing->queue) : NULL;
    if (queued)
        *queued = (struct queued_record){ key, *record, what };
    else
        record_finish(record);
}

void backing_start_writing(struct backing *backing)
{
    backing->has_writer =
        backing->queue.count > 0 && thread_start(&backing->writer, write_queue, backing) == 0;
}

void backing_await_writing(struct scene *scene)
{
    if (scene->backing)
        join_writer((struct backing *)scene->backing, 0);
}
