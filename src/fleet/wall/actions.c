#include "fleet/wall/actions.h"

#include <stdio.h>

#include "kiosk/visitor/keys.h"

/* What a stalled broker delivers later than this, nobody is waiting for any more. */
static const double STALE_SECONDS = 3;
/* A finger that rests for longer gives way to one on another box. */
static const double HOLD_SECONDS = 2;
static const double FARTHEST_PIXEL = 1e6;

#define WALL_TICKET (UINT64_C(1) << 60) /* apart from the stage's own */

struct sent_request {
    uint64_t number;
    double time; /* local */
};

static void complete(const struct wall_actions *actions, uint64_t number, const char *failure)
{
    control_complete(actions->box->guide->control, WALL_TICKET | number, failure);
}

static void pass_reply(void *data, const struct channel_reply *reply)
{
    if (reply->tag)
        complete(data, reply->tag, json_string_value(json_object_get(reply->fields, "error")));
}

int wall_actions_init(struct wall_actions *actions, struct wall_box *box)
{
    const struct fleet_member *member = box->member;
    *actions = (struct wall_actions){ box };
    return channel_init(&actions->channel, member->stage, kiosk_loop(member->kiosk), RIGHTS_WALL,
                        &(struct channel_listener){ pass_reply, NULL, actions });
}

void wall_actions_finish(struct wall_actions *actions)
{
    channel_finish(&actions->channel);
    ARRAY_FINISH(&actions->sent);
}

static bool broadcast(struct wall_box *box, json_t *message)
{
    if (box_has_time(box))
        json_object_set_new(message, "time", json_real(box_now(box)));
    return box_send(box, NULL, "action", message);
}

/* Taps and keys become input, which is passed on as such. A screen's name is its own box's. */
static bool is_for_all(const struct control_request *request)
{
    return !request_only_looks(request->kind) && !request_feeds_input(request->kind) &&
           request->kind != REQUEST_RESIZE && !request->screen;
}

uint64_t wall_actions_send_request(struct wall_actions *actions,
                                   const struct control_request *request)
{
    struct wall_box *box = actions->box;
    if (box->election.role == BOX_CUT_OFF || !is_for_all(request) ||
        !ARRAY_RESERVE(&actions->sent, actions->sent.count + 1))
        return 0;
    const uint64_t number = ++actions->count;
    if (!broadcast(box,
                   json_pack("{sO sI}", "request", request->json, "number", (json_int_t)number)))
        return 0;
    actions->sent.items[actions->sent.count++] = (struct sent_request){ number, clock_seconds() };
    return WALL_TICKET | number;
}

static bool stays_here(const struct input_event *event)
{
    return event->kind == INPUT_DROP || event->kind == INPUT_CLOSE ||
           (event->kind == INPUT_KEY &&
            (keys_console(event) || keys_quit((struct key_mode){ 0 }, event)));
}

/* A box that is cut off from its wall ignores visitors, or the picture would tear. */
bool wall_actions_send_input(struct wall_actions *actions, const struct input_event *event)
{
    const struct election *election = &actions->box->election;
    if (actions->is_feeding || stays_here(event))
        return false;
    if (election->role == BOX_CUT_OFF) {
        const bool lets_go =
            event->kind == INPUT_RELEASE || (event->kind == INPUT_KEY && !event->pressed);
        return election->has_met_others && !lets_go;
    }
    broadcast(actions->box,
              json_pack("{s[ifffffibi]}", "input", event->kind, event->x, event->y, event->dx,
                        event->dy, event->factor, event->key, event->pressed, event->modifiers));
    return true;
}

bool wall_input_read(struct input_event *event, const json_t *value)
{
    int kind, key, pressed, modifiers;
    *event = (struct input_event){ 0 };
    if (json_unpack((json_t *)value, "[iFFFFFibi]", &kind, &event->x, &event->y, &event->dx,
                    &event->dy, &event->factor, &key, &pressed, &modifiers) < 0 ||
        kind < 0 || kind > INPUT_SWIPE || key < 0 || key > KEY_MAX)
        return false;
    double *const numbers[] = { &event->x, &event->y, &event->dx, &event->dy, &event->factor };
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        *numbers[i] = CLAMP(*numbers[i], -FARTHEST_PIXEL, FARTHEST_PIXEL);
    event->kind = (enum input_kind)kind;
    event->key = (uint32_t)key;
    event->pressed = pressed;
    event->modifiers = (uint32_t)modifiers;
    return !stays_here(event);
}

/* Two strokes at once would make one that jumps to and fro, so the first has the wall. */
static bool admit_stroke(struct wall_actions *actions, const struct input_event *event,
                         const char *from)
{
    if (event->kind == INPUT_KEY)
        return true;
    if (*actions->holder && strcmp(actions->holder, from) != 0 &&
        clock_seconds() < actions->touched_at + HOLD_SECONDS)
        return false;
    if (event->kind == INPUT_GRAB || event->kind == INPUT_RELEASE)
        snprintf(actions->holder, sizeof actions->holder, "%s",
                 event->kind == INPUT_GRAB ? from : "");
    return true;
}

static void take_input(struct wall_actions *actions, const json_t *message)
{
    struct input_event event;
    if (!wall_input_read(&event, json_object_get(message, "input")) ||
        !admit_stroke(actions, &event, field_text(message, "from")))
        return;
    struct kiosk *kiosk = actions->box->member->kiosk;
    const struct rect picture = kiosk_status(kiosk).picture;
    event.x -= picture.x0;
    event.y -= picture.y0;
    actions->touched_at = clock_seconds();
    actions->is_feeding = true;
    kiosk_feed_input(kiosk, &event);
    actions->is_feeding = false;
}

/* The number of a request that this box has sent and still waits for, or 0. */
static uint64_t claim(struct wall_actions *actions, const json_t *message)
{
    if (strcmp(field_text(message, "from"), actions->box->member->name) != 0)
        return 0;
    const uint64_t number = (uint64_t)field_integer(message, "number");
    for (size_t i = 0; i < actions->sent.count; i++) {
        if (actions->sent.items[i].number == number) {
            actions->sent.items[i] = actions->sent.items[--actions->sent.count];
            return number;
        }
    }
    return 0;
}

void wall_actions_take(struct wall_actions *actions, const json_t *message)
{
    struct wall_box *box = actions->box;
    const double age = box_now(box) - number_or(json_object_get(message, "time"), NAN);
    if (age > STALE_SECONDS && box->has_had_time)
        return;
    json_t *request = json_object_get(message, "request");
    if (!json_is_object(request)) {
        take_input(actions, message);
        return;
    }
    const uint64_t number = claim(actions, message);
    if (channel_send_json(&actions->channel, json_incref(request), number) < 0 && number)
        complete(actions, number, "too many requests are waiting");
}

void wall_actions_expire(struct wall_actions *actions)
{
    for (size_t i = actions->sent.count; i-- > 0;) {
        if (clock_seconds() < actions->sent.items[i].time + STALE_SECONDS)
            continue;
        complete(actions, actions->sent.items[i].number, "the wall's broker does not answer");
        actions->sent.items[i] = actions->sent.items[--actions->sent.count];
    }
}
