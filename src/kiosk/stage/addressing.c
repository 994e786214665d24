#include "kiosk/stage/addressing.h"

#include <errno.h>
#include <stdio.h>

#include "base/json.h"

void addressee_join(struct addressee *addressee, struct addressee *first)
{
    addressee->first = first;
    struct addressee *last = first;
    while (last->next)
        last = last->next;
    if (last != addressee)
        last->next = addressee;
}

void addressee_leave(struct addressee *addressee)
{
    for (struct addressee *other = addressee->first; other; other = other->next)
        if (other->next == addressee)
            other->next = addressee->next;
}

struct addressee *addressee_find(struct addressee *first, const char *line, size_t length)
{
    json_t *request = first->next ? json_loadb(line, length, 0, NULL) : NULL;
    const char *name = json_string_value(json_object_get(request, "screen"));
    struct addressee *found = name ? first : NULL;
    while (found && kiosk_find_screen(found->guide->kiosk, name) == NONE)
        found = found->next;
    json_decref(request);
    return found ?: first;
}

static int32_t count_screens(const struct addressee *addressee)
{
    return (int32_t)kiosk_status(addressee->guide->kiosk).screen_count;
}

static int refuse_name(const struct addressee *first, const char *name, struct error *error)
{
    char names[sizeof error->message / 2] = "";
    for (const struct addressee *each = first; each; each = each->next)
        for (int32_t i = 0; i < count_screens(each); i++) {
            const struct screen_status screen = kiosk_screen_status(each->guide->kiosk, i);
            const size_t used = strlen(names);
            snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                     screen.name ?: screen.connector);
        }
    return error_set(error, -ENOENT, "no screen is named \"%.64s\"%s%s", name,
                     *names ? "; there is " : "", names);
}

int addressee_locate(const struct addressee *addressee, struct control_request *request,
                     int32_t *screen, struct error *error)
{
    const struct kiosk *kiosk = addressee->guide->kiosk;
    *screen = request->screen ? kiosk_find_screen(kiosk, request->screen) : NONE;
    if (*screen == NONE)
        return request->screen ? refuse_name(addressee->first, request->screen, error) : 0;
    const enum request_kind kind = request->kind;
    if (kind != REQUEST_POINT && kind != REQUEST_TAP && kind != REQUEST_DRAG)
        return 0;
    const struct screen_status status = kiosk_screen_status(kiosk, *screen);
    double *numbers = request->numbers;
    if (numbers[0] >= status.width || numbers[1] >= status.height)
        return error_set(error, -ERANGE, "%g, %g is outside that screen, which is %dx%d",
                         numbers[0], numbers[1], status.width, status.height);
    kiosk_map_to_picture(kiosk, *screen, numbers);
    if (kind == REQUEST_DRAG)
        kiosk_map_to_picture(kiosk, *screen, numbers + 2);
    return 0;
}

/* A screen that has its kiosk to itself sleeps as ever, so that a visitor can wake it. */
void addressee_blank(const struct addressee *addressee, int32_t screen, bool blanked)
{
    if (screen != NONE) {
        const bool is_alone = count_screens(addressee) == 1;
        kiosk_switch_screen_off(addressee->guide->kiosk, screen, blanked && !is_alone);
        if (is_alone || !blanked)
            kiosk_set_blanked(addressee->guide->kiosk, blanked);
        return;
    }
    for (const struct addressee *each = addressee->first; each; each = each->next) {
        for (int32_t i = 0; !blanked && i < count_screens(each); i++)
            kiosk_switch_screen_off(each->guide->kiosk, i, false);
        kiosk_set_blanked(each->guide->kiosk, blanked);
    }
}

void addressee_show_pattern(const struct addressee *addressee, int32_t screen, bool shown)
{
    for (const struct addressee *each = addressee->first; each; each = each->next)
        if (screen == NONE || each == addressee)
            kiosk_set_test_pattern(each->guide->kiosk, shown);
}

static json_t *text_if_any(const char *text)
{
    return json_text_or_null(*text ? text : NULL);
}

json_t *describe_screen(const struct screen_status *screen)
{
    return json_pack("{ss so so so si si sf si}", "state", screen->state, "backend",
                     text_if_any(screen->backend), "device", text_if_any(screen->device),
                     "connector", text_if_any(screen->connector), "width", screen->width, "height",
                     screen->height, "hz", round(screen->hz * 100) / 100, "rotation",
                     (int)screen->rotation * 90);
}

static json_t *describe_in_full(const struct guide *guide, const struct screen_status *screen)
{
    const struct slide *slide = content_state(guide->content).current;
    json_t *fields = describe_screen(screen);
    json_object_update_new(fields,
                           json_pack("{si si sI so}", "x", screen->area.x0, "y", screen->area.y0,
                                     "frames", (json_int_t)screen->frames, "scene",
                                     json_text_or_null(slide ? slide->path : NULL)));
    return fields;
}

void addressee_describe(const struct addressee *addressee, int32_t screen, json_t *status)
{
    const struct kiosk *kiosk = addressee->guide->kiosk;
    const struct screen_status own = kiosk_screen_status(kiosk, MAX(screen, 0));
    if (screen != NONE)
        json_object_update_new(
            status, json_pack("{so sI sb}", "display", describe_screen(&own), "frames",
                              (json_int_t)own.frames, "blanked",
                              kiosk_status(kiosk).blanked || !strcmp(own.state, "blanked")));
    if (!own.name)
        return;
    json_t *screens = json_object();
    for (const struct addressee *each = addressee->first; each; each = each->next)
        for (int32_t i = 0; i < count_screens(each); i++) {
            const struct screen_status other = kiosk_screen_status(each->guide->kiosk, i);
            json_object_set_new(screens, other.name, describe_in_full(each->guide, &other));
        }
    json_object_set_new(status, "screens", screens);
}
