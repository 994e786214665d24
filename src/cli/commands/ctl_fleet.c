#include "cli/commands/ctl_fleet.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "cli/messages.h"
#include "cli/options/fleet_specs.h"
#include "cli/options/values.h"

static const double BRIEF_SECONDS = 5, LONG_SECONDS = 60;

const struct option_spec ctl_fleet_specs[] = {
    { "name", "NAME", "with --mqtt: a kiosk, a group, or " EVERY_KIOSK, parse_fleet_name,
      offsetof(struct ctl_fleet, name) },
    { "timeout", "SECONDS", "with --mqtt: for the answers (5; 60 to load)", parse_seconds,
      offsetof(struct ctl_fleet, timeout) },
    { 0 },
};

int ctl_fleet_open(struct ctl_fleet *fleet, bool may_take_long, struct error *error)
{
    fleet->name = fleet->name ?: EVERY_KIOSK;
    fleet->roster = roster_create(&fleet->broker, fleet->name,
                                  fleet->timeout > 0 ? fleet->timeout : BRIEF_SECONDS, error);
    if (fleet->timeout == 0)
        fleet->timeout = may_take_long ? LONG_SECONDS : BRIEF_SECONDS;
    return fleet->roster ? 0 : -EIO;
}

void ctl_fleet_close(struct ctl_fleet *fleet)
{
    roster_destroy(fleet->roster);
    fleet->roster = NULL;
}

bool ctl_fleet_is_single(const struct ctl_fleet *fleet)
{
    const json_t *kiosks = roster_kiosks(fleet->roster);
    return json_object_size(kiosks) == 1 && json_object_get(kiosks, fleet->name);
}

static int compare_names(const void *a, const void *b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

/* A copy in the order of the names, or NULL when memory runs out. */
static json_t *sort_by_name(json_t *kiosks)
{
    const char **names = calloc(json_object_size(kiosks) + 1, sizeof *names);
    if (!names)
        return NULL;
    size_t count = 0;
    for (void *one = json_object_iter(kiosks); one; one = json_object_iter_next(kiosks, one))
        names[count++] = json_object_iter_key(one);
    qsort((void *)names, count, sizeof *names, compare_names);
    json_t *sorted = json_object();
    for (size_t i = 0; i < count; i++)
        json_object_set(sorted, names[i], json_object_get(kiosks, names[i]));
    free((void *)names);
    return sorted;
}

static const char *text_of(const json_t *object, const char *field)
{
    return json_string_value(json_object_get(object, field));
}

static bool is_online(const json_t *status)
{
    return json_is_true(json_object_get(status, "online"));
}

static bool differs_from_wall(const char *name, const json_t *status)
{
    const json_t *names = json_object_get(json_object_get(status, "wall"), "different");
    for (size_t i = 0; i < json_array_size(names); i++)
        if (strcmp(json_string_value(json_array_get(names, i)) ?: "", name) == 0)
            return true;
    return false;
}

static void print_kiosk(const char *name, int width, const json_t *status)
{
    const char *state = text_of(json_object_get(status, "display"), "state") ?: "online";
    const char *scene = text_of(status, "scene") ?: "-", *failure = text_of(status, "last_error");
    struct error line;
    if (is_online(status))
        error_set(&line, 0, "%-*s  %-8s %5.1f  %s%s%s%s", width, name, state,
                  json_number_value(json_object_get(status, "fps")), *scene ? scene : "the demo",
                  differs_from_wall(name, status) ? "  differs from its wall" : "",
                  failure ? "  last error: " : "", failure ?: "");
    else
        error_set(&line, 0, "%-*s  offline", width, name);
    puts(line.message);
}

int ctl_fleet_list(struct ctl_fleet *fleet, bool as_json)
{
    struct error error;
    if (ctl_fleet_open(fleet, false, &error) < 0)
        return fail(&error);
    json_t *kiosks = sort_by_name(roster_kiosks(fleet->roster));
    ctl_fleet_close(fleet);
    if (as_json || !kiosks)
        return print_json(kiosks);
    int width = strlen("NAME");
    for (void *one = json_object_iter(kiosks); one; one = json_object_iter_next(kiosks, one))
        width = MAX(width, (int)strlen(json_object_iter_key(one)));
    printf("%-*s  %-8s %5s  %s\n", width, "NAME", "STATE", "FPS", "SCENE");
    for (void *one = json_object_iter(kiosks); one; one = json_object_iter_next(kiosks, one))
        print_kiosk(json_object_iter_key(one), width, json_object_iter_value(one));
    json_decref(kiosks);
    return EXIT_SUCCESS;
}

/* Gives 0 for a reply that is no refusal. */
static int judge(const char *name, const json_t *status, const json_t *reply, struct error *error)
{
    if (json_is_true(json_object_get(reply, "ok")))
        return 0;
    return error_set(error, -EIO, "%s: %s", name,
                     reply               ? text_of(reply, "error") ?: "it refuses"
                     : is_online(status) ? "did not answer"
                                         : "did not answer, and is offline");
}

/* Leaves in `kiosks` the fields of each good reply. */
static void sift(struct ctl_fleet *fleet, json_t *kiosks, const json_t *replies,
                 struct error *error)
{
    for (void *one = json_object_iter(kiosks), *next; one; one = next) {
        next = json_object_iter_next(kiosks, one);
        const char *name = json_object_iter_key(one);
        json_t *reply = json_object_get(replies, name);
        if (judge(name, json_object_iter_value(one), reply, error) == 0) {
            json_object_del(reply, "ok");
            json_object_iter_set(kiosks, one, reply);
            continue;
        }
        if (!ctl_fleet_is_single(fleet))
            fail(error);
        fleet->has_failed = true;
        json_object_del(kiosks, name);
    }
}

static json_t *gather(struct ctl_fleet *fleet, const json_t *replies, struct error *error)
{
    json_t *kiosks = sort_by_name(roster_kiosks(fleet->roster));
    if (!kiosks) {
        error_no_memory(error);
        return NULL;
    }
    sift(fleet, kiosks, replies, error);
    json_t *result = json_object_size(kiosks) > 0 ? kiosks : NULL;
    if (ctl_fleet_is_single(fleet))
        result = json_object_get(kiosks, fleet->name);
    else if (!result)
        error_set(error, -EIO, "no kiosk has carried out the request");
    json_incref(result);
    json_decref(kiosks);
    return result;
}

json_t *ctl_fleet_ask(struct ctl_fleet *fleet, json_t *request, struct error *error)
{
    const double start = clock_seconds();
    const size_t count = json_object_size(roster_kiosks(fleet->roster));
    error_set(error, -ENOENT, "the broker knows of no kiosk that answers to %s", fleet->name);
    json_t *replies = count ? roster_ask(fleet->roster, request, fleet->timeout, error) : NULL;
    json_decref(request);
    if (!replies)
        return NULL;
    log_debug("%zu of %zu answered in %.1f ms", json_object_size(replies), count,
              (clock_seconds() - start) * 1e3);
    json_t *result = gather(fleet, replies, error);
    json_decref(replies);
    return result;
}
