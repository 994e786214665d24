#include "kiosk/screens/screens.h"

#include <assert.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/log.h"

static void note_size(struct screen *screen)
{
    const struct display_info *info = display_info(screen->display);
    if (!info)
        return;
    const bool sideways = info->rotation == ROTATE_90 || info->rotation == ROTATE_270;
    screen->seen_width = sideways ? info->mode.height : info->mode.width;
    screen->seen_height = sideways ? info->mode.width : info->mode.height;
}

static void choose_main(struct screen_set *set)
{
    const uint64_t frames = screen_set_frame_count(set);
    set->main = 0;
    for (size_t i = set->count; i-- > 0;)
        set->main = display_info(set->items[i].display) ? i : set->main;
    set->frames_offset = frames - display_frame_count(set->items[set->main].display);
}

static void move(struct screen *screen, struct screen_place place)
{
    const struct layout *layout = &screen->set->layout;
    const bool moves = !rect_equal(place.area, screen->place.area);
    screen->place = place;
    if (moves && screen->seen_width &&
        (place.area.x1 > layout->width || place.area.y1 > layout->height))
        log_warning("%s, with %dx%d at %d,%d, reaches past the canvas of %dx%d",
                    screen->options->name ?: "the screen", rect_width(place.area),
                    rect_height(place.area), place.area.x0, place.area.y0, layout->width,
                    layout->height);
}

static void arrange(struct screen_set *set)
{
    const struct screen_options *options[MAX_SCREENS];
    struct screen_place places[MAX_SCREENS];
    for (size_t i = 0; i < set->count; i++) {
        struct screen *screen = &set->items[i];
        note_size(screen);
        options[i] = screen->options;
        places[i] = (struct screen_place){ screen->seen_width, screen->seen_height };
    }
    set->layout = layout_arrange(&set->options, set->start, options, places, set->count);
    for (size_t i = 0; i < set->count; i++)
        move(&set->items[i], places[i]);
    choose_main(set);
}

static void follow_change(void *data)
{
    struct screen_set *set = ((struct screen *)data)->set;
    arrange(set);
    set->listener.changed(set->listener.data);
}

static void pass_on_ready(void *data)
{
    const struct screen_set *set = ((struct screen *)data)->set;
    set->listener.ready(set->listener.data);
}

static void pass_on_failure(void *data, int status, const struct error *error)
{
    const struct screen_set *set = ((struct screen *)data)->set;
    set->listener.failed(set->listener.data, status, error);
}

static void pass_on_input(void *data, const struct input_event *event)
{
    const struct screen *screen = data;
    const struct screen_set *set = screen->set;
    struct input_event in_picture = *event;
    layout_to_picture(&set->layout, &screen->place, &in_picture.x, &in_picture.y);
    set->listener.input(set->listener.data, &in_picture);
}

int screen_set_init(struct screen_set *set, struct display_context *context,
                    const struct screen_options *screens, size_t count, uint32_t content,
                    struct error *error)
{
    assert(count <= MAX_SCREENS);
    for (uint32_t i = 0; i < count; i++) {
        if (screens[i].content != content)
            continue;
        struct screen *screen = &set->items[set->count++];
        const struct display_listener listener = { follow_change, pass_on_ready, pass_on_failure,
                                                   pass_on_input, screen };
        struct display_options options = screens[i].display;
        options.has_company = count > 1;
        *screen = (struct screen){ set, &screens[i], i,
                                   display_create(context, &options, &listener, error) };
        if (!screen->display)
            return -ENODEV;
    }
    arrange(set);
    return 0;
}

void screen_set_finish(struct screen_set *set)
{
    while (set->count)
        display_destroy(set->items[--set->count].display);
}

int32_t screen_set_find(const struct screen_set *set, const char *name)
{
    for (size_t i = 0; i < set->count; i++) {
        const struct screen *screen = &set->items[i];
        const struct display_info *info = display_info(screen->display);
        if (*name && !strcasecmp(screen->options->name ?: info ? info->connector : "", name))
            return (int32_t)i;
    }
    return NONE;
}

uint64_t screen_set_frame_count(const struct screen_set *set)
{
    return set->frames_offset + display_frame_count(set->items[set->main].display);
}

void screen_set_set_active(struct screen_set *set, bool active)
{
    for (size_t i = 0; i < set->count; i++)
        display_set_active(set->items[i].display, active);
}

void screen_set_reclaim(struct screen_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        display_reclaim(set->items[i].display);
}

void screen_switch_off(struct screen *screen, bool off)
{
    screen->switched_off = off;
    display_set_blanked(screen->display, off || screen->set->blanked);
}

void screen_set_set_blanked(struct screen_set *set, bool blanked)
{
    set->blanked = blanked;
    for (size_t i = 0; i < set->count; i++)
        screen_switch_off(&set->items[i], set->items[i].switched_off);
}

struct screen_status screen_status(const struct screen *screen)
{
    static const char *const states[] = {
        [DISPLAY_ON] = "showing",         [DISPLAY_BLANKED] = "blanked",
        [DISPLAY_AWAY] = "away",          [DISPLAY_NO_DEVICE] = "waiting",
        [DISPLAY_NO_MONITOR] = "waiting", [DISPLAY_TAKEN] = "waiting",
    };
    static const struct display_info nothing;
    const struct display_info *info = display_info(screen->display) ?: &nothing;
    return (struct screen_status){
        .name = screen->options->name,
        .number = screen->number,
        .state = states[display_state(screen->display)],
        .backend = info == &nothing ? "" : display_backend_names[info->backend],
        .device = info->device,
        .connector = info->connector,
        .width = screen->place.width,
        .height = screen->place.height,
        .area = screen->place.area,
        .hz = info->mode.hz,
        .rotation = info->rotation,
        .frames = display_frame_count(screen->display),
    };
}
