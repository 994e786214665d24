/* What the keys do. Where f3d has a key for something, it is the same here. */
#include "kiosk/kiosk_private.h"

#include "base/clock.h"

static const double FLIGHT_SECONDS = 0.5;

/* When a binding applies. */
enum condition {
    ALWAYS = 0,
    UNLOCKED = 1 << 0,
    WALKING = 1 << 1,
    ORBITING = 1 << 2,
    NOT_PAGING = 1 << 3,
    PAGING = 1 << 4,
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

static bool applies(const struct kiosk *kiosk, uint32_t conditions)
{
    const uint32_t present = (kiosk->options.locked ? 0 : UNLOCKED) |
                             (kiosk->walking ? WALKING : ORBITING) |
                             (kiosk->paging ? PAGING : NOT_PAGING);
    return !(conditions & ~present);
}

static int32_t vt_of(uint32_t key)
{
    if (key >= KEY_F1 && key <= KEY_F10)
        return (int32_t)(key - KEY_F1 + 1);
    return key == KEY_F11 ? 11 : key == KEY_F12 ? 12 : 0;
}

bool kiosk_key_now(struct kiosk *kiosk, const struct input_event *event)
{
    const uint32_t key = event->key, chord = event->modifiers & (MODIFIER_CTRL | MODIFIER_ALT);
    if (!event->pressed) {
        steering_release(&kiosk->steering, key, kiosk->last_input);
        return true;
    }
    if (chord == (MODIFIER_CTRL | MODIFIER_ALT) && vt_of(key)) {
        if (!kiosk->options.locked)
            seat_switch(kiosk->seat, vt_of(key));
        return true;
    }
    const bool turns_page = applies(kiosk, PAGING | ORBITING) && !event->modifiers &&
                            (key == KEY_LEFT || key == KEY_RIGHT);
    if (chord || turns_page)
        return false;
    for (size_t i = 0; i < COUNT_OF(held_keys); i++) {
        if (held_keys[i].key == key && applies(kiosk, held_keys[i].conditions)) {
            steering_press(&kiosk->steering, held_keys[i].push, key, kiosk->last_input);
            kiosk_redraw(kiosk);
            return true;
        }
    }
    return false;
}

void kiosk_reset_view(struct kiosk *kiosk)
{
    kiosk_fly_to(kiosk, NONE, FLIGHT_SECONDS);
}

static void look_from(struct kiosk *kiosk, enum standard_view side)
{
    const size_t viewport = kiosk->steered_viewport;
    const struct rig_context context = kiosk_rig_context(kiosk, viewport, clock_seconds());
    steering_halt(&kiosk->steering);
    rig_look_from(&kiosk->rigs[viewport], &context, side);
    rig_start_flight(&kiosk->rigs[viewport], &kiosk->views[viewport], context.now, FLIGHT_SECONDS);
}

static void switch_projection(struct kiosk *kiosk)
{
    struct camera_rig *rig = &kiosk->rigs[kiosk->steered_viewport];
    rig_hold(rig, kiosk_scene_time(kiosk));
    rig->other_projection = !rig->other_projection;
}

/* The clip after the one that is playing, among those of the first model that has several. */
static void play_next_clip(struct kiosk *kiosk)
{
    struct scene *scene = kiosk->scene;
    const struct clip *clips = scene->clips.items;
    const size_t count = scene->clips.count;
    for (size_t current = 0; current < count; current++) {
        if (!clips[current].playing || clips[current].model == NONE)
            continue;
        for (size_t next = (current + 1) % count; next != current; next = (next + 1) % count) {
            if (clips[next].model == clips[current].model) {
                scene_play_clip(scene, (int32_t)next, kiosk_scene_time(kiosk));
                return;
            }
        }
    }
}

static void change_look(struct kiosk *kiosk, uint32_t key)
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
    struct render_settings *settings = &kiosk->scene->settings;
    if (key == KEY_F)
        settings->shading = next_shading[settings->shading];
    if (key == KEY_V)
        settings->debug_view = (settings->debug_view + 1) % (DEBUG_VIEW_PAINTER + 1);
    if (key == KEY_E) {
        settings->style = next_style[settings->style];
        kiosk->restyled = true;
    }
    scene_touch(kiosk->scene);
}

static void press_view_key(struct kiosk *kiosk, uint32_t key)
{
    static const uint32_t side_keys[][2] = { [VIEW_FRONT] = { KEY_1, KEY_KP1 },
                                             [VIEW_RIGHT] = { KEY_3, KEY_KP3 },
                                             [VIEW_TOP] = { KEY_7, KEY_KP7 },
                                             [VIEW_ISOMETRIC] = { KEY_9, KEY_KP9 } };
    for (enum standard_view side = 0; side < COUNT_OF(side_keys); side++)
        if (key == side_keys[side][0] || key == side_keys[side][1])
            look_from(kiosk, side);
    if (key == KEY_5 || key == KEY_KP5)
        switch_projection(kiosk);
}

void kiosk_key_later(struct kiosk *kiosk, const struct input_event *event)
{
    const uint32_t key = event->key;
    const bool unlocked = applies(kiosk, UNLOCKED), control = event->modifiers & MODIFIER_CTRL;
    if (unlocked && (key == KEY_Q || key == KEY_ESC || (key == KEY_C && control)) &&
        !kiosk->outcome)
        kiosk->outcome = KIOSK_QUIT;
    if (!kiosk->scene || control)
        return;
    if (key == KEY_ENTER || key == KEY_KPENTER || key == KEY_HOME)
        kiosk_reset_view(kiosk);
    else if (key == KEY_W)
        play_next_clip(kiosk);
    else if (key == KEY_SPACE && unlocked)
        kiosk_set_paused(kiosk, !kiosk->paused);
    else if (key == KEY_G && unlocked)
        kiosk->walking = !kiosk->walking;
    else if ((key == KEY_F || key == KEY_E || key == KEY_V) && unlocked)
        change_look(kiosk, key);
    else if (!kiosk->walking)
        press_view_key(kiosk, key);
}

size_t kiosk_list_bindings(const struct kiosk *kiosk, struct kiosk_binding *bindings,
                           size_t capacity)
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
        { { "Enter", "Reset the view" }, ALWAYS },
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
        if (applies(kiosk, all[i].conditions))
            bindings[count++] = all[i].text;
    return count;
}
