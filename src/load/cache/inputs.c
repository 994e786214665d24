#include "load/cache/inputs.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/path.h"
#include "scene/transfer.h"

void inputs_finish(struct inputs *inputs)
{
    for (size_t i = 0; i < inputs->list.count; i++) {
        free(inputs->list.items[i].path);
        free(inputs->list.items[i].name);
    }
    ARRAY_FINISH(&inputs->list);
}

/* 0 for a file that is missing. */
static uint64_t stamp_of(const char *path, struct timespec *changed)
{
    struct stat status;
    *changed = (struct timespec){ 0 };
    if (stat(*path ? path : ".", &status) < 0)
        return 0;
    *changed = status.st_ctim;
    const int64_t facts[] = { (int64_t)status.st_ino, status.st_size, changed->tv_sec,
                              changed->tv_nsec };
    return hash_bytes(hash_bytes(0, facts, sizeof facts), path, strlen(path)) | 1;
}

static void add_input(struct inputs *inputs, enum input_kind kind, const char *path,
                      const char *name)
{
    struct input *input = ARRAY_APPEND(&inputs->list);
    if (input)
        *input = (struct input){ kind, strdup(path), strdup(name),
                                 .stamp = stamp_of(path, &(struct timespec){ 0 }) };
    inputs->is_incomplete |= !input || !input->path || !input->name;
}

static void on_progress(void *data, const char *step, double share)
{
    const struct load_monitor *monitor = ((struct inputs *)data)->monitor;
    if (monitor->progress)
        monitor->progress(monitor->data, step, share);
}

static void on_file(void *data, const char *path)
{
    struct inputs *inputs = data;
    if (inputs->monitor->file)
        inputs->monitor->file(inputs->monitor->data, path);
    add_input(inputs, INPUT_FILE, path, "");
}

static void on_search(void *data, const char *place, const char *name)
{
    add_input(data, name ? INPUT_SEARCH : INPUT_FOLDER, place, name ?: "");
}

/* File times advance with the kernel's tick. What was written just before the load is told from
 * what is written during it only if the load starts in a later tick. */
static void let_tick_pass(const char *path)
{
    struct timespec changed, tick;
    stamp_of(path, &changed);
    if (llabs(time(NULL) - changed.tv_sec) > 1 || clock_getres(CLOCK_REALTIME_COARSE, &tick) < 0)
        return;
    /* The coarse clock itself lags by up to a tick. */
    tick.tv_nsec *= 2;
    nanosleep(&tick, NULL);
}

struct load_monitor inputs_watch(struct inputs *inputs, const char *path)
{
    let_tick_pass(path);
    clock_gettime(CLOCK_REALTIME_COARSE, &inputs->start);
    return (struct load_monitor){ on_progress, on_file, inputs, inputs->monitor->cancelled,
                                  on_search };
}

/* Why a file cannot be opened is part of its state, as it is of the warning. */
static int digest_contents(const char *path, const atomic_bool *cancelled, struct digest *state)
{
    size_t size = 0;
    const int fd = file_open(path, SIZE_MAX / 2, &size, NULL);
    if (fd < 0) {
        digest_add(state, &fd, sizeof fd);
        return 0;
    }
    const int result = digest_add_file(state, fd, size, NULL, cancelled);
    close(fd);
    digest_add(state, &size, sizeof size);
    return result;
}

static int observe_file(const struct inputs *inputs, const char *path, struct digest *state)
{
    const uint64_t stamp = stamp_of(path, &(struct timespec){ 0 });
    for (size_t i = 0; stamp && i < inputs->known->list.count; i++) {
        if (inputs->known->list.items[i].stamp == stamp) {
            *state = inputs->known->list.items[i].state;
            return 0;
        }
    }
    const int result = digest_contents(path, inputs->monitor->cancelled, state);
    struct known_file *known = result == 0 ? ARRAY_APPEND(&inputs->known->list) : NULL;
    if (known)
        *known = (struct known_file){ stamp, *state };
    return result;
}

static int observe_search(const struct input *input, struct digest *state)
{
    char *found = path_resolve(input->path, input->name, NULL);
    if (!found)
        return -ENOMEM;
    digest_add_text(state, found);
    free(found);
    return 0;
}

/* As a sum, since names come in any order. */
static void add_name(void *context, const char *name)
{
    struct digest *sum = context, term = { 0 };
    digest_add_text(&term, name);
    for (size_t i = 0; i < COUNT_OF(term.words); i++)
        sum->words[i] += term.words[i];
}

static int observe(const struct inputs *inputs, const struct input *input, struct digest *state)
{
    *state = (struct digest){ 0 };
    if (input->kind == INPUT_FILE)
        return observe_file(inputs, input->path, state);
    if (input->kind == INPUT_SEARCH)
        return observe_search(input, state);
    disk_tree.list(disk_tree.data, input->path, add_name, state);
    return 0;
}

static bool is_before(struct timespec a, struct timespec b)
{
    return a.tv_sec != b.tv_sec ? a.tv_sec < b.tv_sec : a.tv_nsec < b.tv_nsec;
}

/* The helper does not wait for us, so it may have read a file before that was stamped: hence the
 * test of the time as well. One in the future is no change; many boxes have no clock. */
static bool is_unchanged(const struct inputs *inputs, const struct input *input)
{
    struct timespec changed, now;
    const uint64_t stamp = stamp_of(input->path, &changed);
    clock_gettime(CLOCK_REALTIME, &now);
    return stamp == input->stamp &&
           (stamp == 0 || is_before(changed, inputs->start) || is_before(now, changed));
}

/* The index of the file that a search led to, or NONE. */
static int32_t find_answer(const struct inputs *inputs, const struct input *search)
{
    for (size_t i = 0; i < inputs->list.count; i++) {
        const struct input *file = &inputs->list.items[i];
        struct digest path = { 0 };
        if (file->kind != INPUT_FILE)
            continue;
        digest_add_text(&path, file->path);
        if (digests_equal(path, search->state))
            return (int32_t)i;
    }
    return NONE;
}

bool inputs_capture(struct inputs *inputs)
{
    bool is_settled = !inputs->is_incomplete;
    for (size_t i = 0; i < inputs->list.count && is_settled; i++) {
        struct input *input = &inputs->list.items[i];
        is_settled = observe(inputs, input, &input->state) == 0 &&
                     (input->kind == INPUT_SEARCH ? find_answer(inputs, input) != NONE
                                                  : is_unchanged(inputs, input));
    }
    return is_settled;
}

static void transfer_input(struct wire *wire, struct input *input)
{
    input->kind = wire_number(wire, input->kind, INPUT_FOLDER);
    wire_string(wire, &input->path);
    wire_string(wire, &input->name);
    wire_bytes(wire, &input->state, sizeof input->state);
    wire_require(wire, input->path && input->name);
}

void inputs_transfer(struct wire *wire, struct inputs *inputs)
{
    WIRE_LIST(wire, &inputs->list, MODEL_MAX_ITEMS, transfer_input, wire)
}

bool inputs_are_current(const struct inputs *inputs)
{
    const struct load_monitor *monitor = inputs->monitor;
    for (size_t i = 0; i < inputs->list.count; i++) {
        const struct input *input = &inputs->list.items[i];
        if (input->kind == INPUT_FILE && monitor->file)
            monitor->file(monitor->data, input->path);
        struct digest state;
        if (observe(inputs, input, &state) < 0 || !digests_equal(state, input->state))
            return false;
    }
    return true;
}

void inputs_add_contents(const struct inputs *inputs, struct digest *digest)
{
    for (size_t i = 0; i < inputs->list.count; i++) {
        const struct input *input = &inputs->list.items[i];
        if (input->kind == INPUT_FILE)
            digest_add(digest, &input->state, sizeof input->state);
        if (input->kind == INPUT_SEARCH)
            digest_add(digest, &(int32_t){ find_answer(inputs, input) }, sizeof(int32_t));
    }
}
