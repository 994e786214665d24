#include "fleet/reporter.h"

#include "base/clock.h"
#include "fleet/discovery.h"

static const double LOOK_SECONDS = 1, HURRIED_SECONDS = 0.1;
/* For the figures that change all the time, such as the count of frames. */
static const double FIGURES_SECONDS = 10;

enum { ASKED_STATUS, ASKED_PLAYLIST };

static bool has_news(const json_t *before, const json_t *now)
{
    static const char *const fields[] = { "scene",  "position",     "count",     "loading",
                                          "paused", "blanked",      "hotspot",   "display",
                                          "wall",   "scenes_shown", "last_error" };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        const json_t *value = json_object_get(now, fields[i]);
        if (value && !json_equal(value, json_object_get(before, fields[i])))
            return true;
    }
    return false;
}

static void replace(json_t **kept, json_t *value)
{
    json_incref(value);
    json_decref(*kept);
    *kept = value;
}

static void take_status(struct fleet_reporter *reporter, json_t *status)
{
    reporter->changed(reporter->data);
    json_object_del(status, "ok");
    const bool is_news = has_news(reporter->status, status);
    const double now = clock_seconds();
    if (!is_news &&
        (now < reporter->published_at + FIGURES_SECONDS || json_equal(status, reporter->status)))
        return;
    const struct fleet_member *member = reporter->member;
    if (!broker_publish_json(member->broker, topic_of(member->name, "status").text, status,
                             DELIVER_RETAINED))
        return;
    replace(&reporter->status, status);
    reporter->published_at = now;
    if (is_news && reporter->discovery)
        channel_send_json(&reporter->channel,
                          json_pack("{ss ss}", "command", "list", "of", "playlist"),
                          ASKED_PLAYLIST);
}

/* Home Assistant takes no state that is not among the choices, and the demo has no path. */
static void take_playlist(struct fleet_reporter *reporter, json_t *files)
{
    json_t *scene = json_object_get(reporter->status, "scene");
    bool is_listed = json_string_length(scene) == 0;
    for (size_t i = json_array_size(files); i-- > 0;) {
        is_listed |= json_equal(scene, json_array_get(files, i));
        if (json_string_length(json_array_get(files, i)) == 0)
            json_array_remove(files, i);
    }
    if (!is_listed)
        json_array_append(files, scene);
    if (!json_equal(files, reporter->files))
        discovery_announce(reporter->member, reporter->discovery, files);
    replace(&reporter->files, files);
}

static void take_reply(void *data, const struct channel_reply *reply)
{
    if (!json_is_true(json_object_get(reply->fields, "ok")))
        return;
    if (reply->tag == ASKED_STATUS)
        take_status(data, reply->fields);
    else
        take_playlist(data, json_object_get(reply->fields, "items"));
}

static void pass_event(void *data, json_t *event)
{
    struct fleet_reporter *reporter = data;
    const struct fleet_member *member = reporter->member;
    broker_publish_json(member->broker, topic_of(member->name, "event").text, event, DELIVER_PLAIN);
    fleet_reporter_hurry(reporter);
    reporter->changed(reporter->data);
}

static void look(void *data)
{
    struct fleet_reporter *reporter = data;
    if (!broker_is_connected(reporter->member->broker))
        return;
    channel_send_json(&reporter->channel, json_pack("{ss}", "command", "status"), ASKED_STATUS);
    loop_timer_set(&reporter->timer, clock_seconds() + LOOK_SECONDS);
}

int fleet_reporter_init(struct fleet_reporter *reporter, const struct fleet_member *member,
                        const char *discovery)
{
    struct loop *loop = kiosk_loop(member->kiosk);
    *reporter = (struct fleet_reporter){ member, discovery };
    loop_timer_init(&reporter->timer, loop, look, reporter);
    return channel_init(&reporter->channel, member->stage, loop, RIGHTS_WATCH,
                        &(struct channel_listener){ take_reply, pass_event, reporter });
}

void fleet_reporter_finish(struct fleet_reporter *reporter)
{
    loop_timer_cancel(&reporter->timer);
    channel_finish(&reporter->channel);
    json_decref(reporter->status);
    json_decref(reporter->files);
}

void fleet_reporter_restart(struct fleet_reporter *reporter)
{
    replace(&reporter->status, NULL);
    replace(&reporter->files, NULL);
    look(reporter);
}

void fleet_reporter_hurry(struct fleet_reporter *reporter)
{
    const double soon = clock_seconds() + HURRIED_SECONDS;
    if (reporter->timer.armed && reporter->timer.deadline > soon)
        loop_timer_set(&reporter->timer, soon);
}
