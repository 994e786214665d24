#include "kiosk/visitor/keys.h"

#include "base/clock.h"

static const double FLIGHT_SECONDS = 0.5;

/* When a binding applies. */
enum key_condition {
    ALWAYS = 0,
    UNLOCKED = 1 << 0,
    WALKING = 1 << 1,
    ORBITING = 1 << 2,
    NOT_PAGING = 1 << 3,
    PAGING = 1 << 4,
    KEYPAD = 1 << 5,
    NO_KEYPAD = 1 << 6,
};

static const struct {
    uint32_t key, conditions;
    enum push push;
} held_keys[] = {
    { KEY_LEFT, ALWAYS, PUSH_TURN_LEFT },   { KEY_RIGHT, ALWAYS, PUSH_TURN_RIGHT },
    { KEY_UP, ORBITING, PUSH_TURN_UP },     { KEY_DOWN, ORBITING, PUSH_TURN_DOWN },
    { KEY_UP, WALKING, PUSH_WALK_FORWARD }, { KEY_DOWN, WALKING, PUSH_WALK_BACK },
    { KEY_W, WALKING, PUSH_WALK_FORWARD },  { KEY_S, WALKING, PUSH_WALK_BACK },
    { KEY_A, WALKING, PUSH_WALK_LEFT },     { KEY_D, WALKING, PUSH_WALK_RIGHT },
    { KEY_EQUAL, ALWAYS, PUSH_ZOOM_IN },    { KEY_MINUS, ALWAYS, PUSH_ZOOM_OUT },
    { KEY_KPPLUS, ALWAYS, PUSH_ZOOM_IN },   { KEY_KPMINUS, ALWAYS, PUSH_ZOOM_OUT },
};

static bool applies(const struct scene_view *view, struct key_mode mode, uint32_t conditions)
{
    const uint32_t present = (mode.locked ? 0 : UNLOCKED) | (view->walking ? WALKING : ORBITING) |
                             (mode.paging || mode.keypad ? PAGING : NOT_PAGING) |
                             (mode.keypad ? KEYPAD : NO_KEYPAD);
    return !(conditions & ~present);
}

int32_t keys_console(const struct input_event *event)
{
    const uint32_t key = event->key, chord = MODIFIER_CTRL | MODIFIER_ALT;
    if (!event->pressed || (event->modifiers & chord) != chord)
        return 0;
    if (key >= KEY_F1 && key <= KEY_F10)
        return (int32_t)(key - KEY_F1 + 1);
    return key == KEY_F11 ? 11 : key == KEY_F12 ? 12 : 0;
}

bool keys_steer(struct scene_view *view, struct key_mode mode, const struct input_event *event)
{
    const uint32_t key = event->key;
    if (!event->pressed) {
        steering_release(&view->steering, key, clock_seconds());
        return true;
    }
    const bool turns_page = applies(view, mode, PAGING | ORBITING) && !event->modifiers &&
                            (key == KEY_LEFT || key == KEY_RIGHT);
    const bool moves_focus = mode.keypad && !event->modifiers && key_is_arrow(key);
    if (event->modifiers & (MODIFIER_CTRL | MODIFIER_ALT) || turns_page || moves_focus)
        return false;
    for (size_t i = 0; i < COUNT_OF(held_keys); i++) {
        if (held_keys[i].key == key && applies(view, mode, held_keys[i].conditions)) {
            steering_press(&view->steering, held_keys[i].push, key, clock_seconds());
            return true;
        }
    }
    return false;
}

bool keys_quit(struct key_mode mode, const struct input_event *event)
{
    const uint32_t key = event->key;
    return !mode.locked &&
           (key == KEY_Q || key == KEY_ESC || (key == KEY_C && event->modifiers & MODIFIER_CTRL));
}

void keys_reset_view(struct scene_view *view, double now)
{
    scene_view_fly_to(view, NONE, FLIGHT_SECONDS, now);
}

static void look_from(struct scene_view *view, enum standard_view side, double now)
{
    struct camera_rig *rig = &view->rigs[view->steered];
    const struct camera_context context = scene_view_camera_context(view, view->steered, now);
    steering_halt(&view->steering);
    camera_rig_look_from(rig, &context, side);
    camera_rig_start_flight(rig, &view->views[view->steered], now, FLIGHT_SECONDS);
}

static void switch_projection(struct scene_view *view, double now)
{
    struct camera_rig *rig = &view->rigs[view->steered];
    camera_rig_hold(rig, scene_clock_read(&view->clock, now));
    rig->other_projection = !rig->other_projection;
}

/* The clip after the one that is playing, among those of the first model that has several. */
static void play_next_clip(struct scene *scene, double scene_time)
{

    const struct clip *clips = scene->clips.items;
    const size_t count = scene->clips.count;
    for (size_t current = 0; current < count; current++) {
        if (!clips[current].playing || clips[current].model == NONE)
            continue;
        for (size_t next = (current + 1) % count; next != current; next = (next + 1) % count) {
            if (clips[next].model == clips[current].model) {
                scene_play_clip(scene, (int32_t)next, scene_time);
                return;
            }
        }
    }
}

static void change_look(struct scene_view *view, uint32_t key)
{
    static const enum style next_style[] = {
        [STYLE_INHERIT] = STYLE_EDGES,     [STYLE_SOLID] = STYLE_EDGES,
        [STYLE_EDGES] = STYLE_HIDDEN_LINE, [STYLE_HIDDEN_LINE] = STYLE_WIREFRAME,
        [STYLE_WIREFRAME] = STYLE_SOLID,
    };
    static const enum shading next_shading[] = {
        [SHADING_INHERIT] = SHADING_FLAT,
        [SHADING_PHONG] = SHADING_FLAT,
        [SHADING_FLAT] = SHADING_GOURAUD,
        [SHADING_GOURAUD] = SHADING_PHONG,
    };
    struct render_settings *settings = &view->scene->settings;
    if (key == KEY_F)
        settings->shading = next_shading[settings->shading];
    if (key == KEY_V)
        settings->debug_view = (settings->debug_view + 1) % (DEBUG_VIEW_PAINTER + 1);
    if (key == KEY_E) {
        settings->style = next_style[settings->style];
        view->restyled = true;
    }
    scene_touch(view->scene);
}

static void press_view_key(struct scene_view *view, uint32_t key, double now)
{
    static const uint32_t side_keys[][2] = { [VIEW_FRONT] = { KEY_1, KEY_KP1 },
                                             [VIEW_RIGHT] = { KEY_3, KEY_KP3 },
                                             [VIEW_TOP] = { KEY_7, KEY_KP7 },
                                             [VIEW_ISOMETRIC] = { KEY_9, KEY_KP9 } };
    for (enum standard_view side = 0; side < COUNT_OF(side_keys); side++)
        if (key == side_keys[side][0] || key == side_keys[side][1])
            look_from(view, side, now);
    if (key == KEY_5 || key == KEY_KP5)
        switch_projection(view, now);
}

void keys_press(struct scene_view *view, struct key_mode mode, const struct input_event *event,
                double now)
{
    const uint32_t key = event->key;
    if (!view->scene || event->modifiers & MODIFIER_CTRL)
        return;
    if (key == KEY_ENTER || key == KEY_KPENTER || key == KEY_HOME)
        keys_reset_view(view, now);
    else if (key == KEY_W)
        play_next_clip(view->scene, scene_clock_read(&view->clock, now));
    else if (key == KEY_SPACE && !mode.locked)
        scene_clock_set_paused(&view->clock, !scene_clock_is_paused(&view->clock), now);
    else if (key == KEY_G && !mode.locked)
        view->walking = !view->walking;
    else if ((key == KEY_F || key == KEY_E || key == KEY_V) && !mode.locked)
        change_look(view, key);
    else if (!view->walking)
        press_view_key(view, key, now);
}

size_t keys_list(const struct scene_view *view, struct key_mode mode,
                 struct kiosk_binding *bindings, size_t capacity)
{
    static const struct {
        struct kiosk_binding text;
        uint32_t conditions;
    } all[] = {
        { { "Drag, arrows", "Orbit" }, ORBITING | NOT_PAGING },
        { { "Drag, Shift+arrows", "Orbit" }, ORBITING | PAGING },
        { { "Right drag", "Pan" }, ORBITING },
        { { "Wheel, + -", "Zoom" }, ORBITING },
        { { "Drag", "Look around" }, WALKING },
        { { "W A S D", "Walk" }, WALKING },
        { { "Enter", "Reset the view" }, NO_KEYPAD },
        { { "Arrows, Enter", "Choose, press" }, KEYPAD },
        { { "Home", "Reset the view" }, KEYPAD },
        { { "1 3 7 9", "Front, right, top, isometric" }, ORBITING },
        { { "5", "Parallel or perspective" }, ORBITING },
        { { "W", "Next clip" }, ORBITING },
        { { "Space", "Pause" }, UNLOCKED },
        { { "G", "Walk or orbit" }, UNLOCKED },
        { { "F", "Flat, Gouraud or Phong shading" }, UNLOCKED },
        { { "E", "Edges, hidden line, wireframe" }, UNLOCKED },
        { { "V", "Depth, normals and other views" }, UNLOCKED },
        { { "Q, Esc", "Quit" }, UNLOCKED },
    };
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(all) && count < capacity; i++)
        if (applies(view, mode, all[i].conditions))
            bindings[count++] = all[i].text;
    return count;
}
