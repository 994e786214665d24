#include "kiosk/stage/stage.h"

#include "base/json.h"
#include "base/log.h"
#include "kiosk/stage/commands.h"
#include "kiosk/stage/crossfade.h"
#include "kiosk/stage/focus.h"
#include "kiosk/stage/hud.h"
#include "kiosk/stage/strokes.h"
#include "load/setting.h"

/* A fade that begins after a pause must not be over before it is seen. */
#define LONGEST_FADE_STEP 0.05

struct stage {
    struct kiosk *kiosk;
    struct fonts *fonts;
    struct content *content;
    struct control *control;
    struct hud *hud;
    struct guide guide;
    struct commands commands;
    struct error last_error;
    struct crossfade crossfade;
    struct stroke stroke;
    uint64_t cleared_scene; /* its identity */

    /* The painter's. */
    ARRAY(struct sprite) sprites;
    double painted_at;
    bool skips_fades, has_complained;
    struct loop_bell again;
};

static void report(void *data, const char *message)
{
    struct stage *stage = data;
    log_error("%s", message);
    error_set(&stage->last_error, 0, "%s", message);
    control_announce(stage->control, "error", json_pack("{so}", "message", json_text(message)));
}

static void content_changed(void *data)
{
    struct stage *stage = data;
    hud_notice_content(stage->hud);
    const struct content_state state = content_state(stage->content);
    kiosk_set_paging(stage->kiosk, state.count > 1);
    if (state.ready)
        kiosk_request_frame(stage->kiosk);
    if (state.current || state.is_stuck)
        control_release(stage->control);
}

static void content_finished(void *data, uint64_t ticket, const char *failure)
{
    control_complete(((struct stage *)data)->control, ticket, failure);
}

static void change_scene(struct stage *stage, const struct content_state *state)
{
    const struct slide *slide = state->ready;
    const bool is_reload = state->arrival == ARRIVAL_RELOAD;
    guide_set_scene(&stage->guide, slide, is_reload, state->ready_ticket);
    kiosk_set_scene(stage->kiosk, slide->scene, is_reload);
    stage->has_complained = false;
    stage->commands.scenes_shown++;
    if (is_reload)
        log_info("reloaded %s", *slide->path ? slide->path : "the demo");
    else
        log_debug("showing %s", *slide->path ? slide->path : "the demo");
    for (size_t i = 0; i < slide->scene->warnings.count; i++)
        log_warning("%s", slide->scene->warnings.items[i]);
    control_announce(stage->control, "scene",
                     json_pack("{so sb}", "scene", json_text(slide->path), "reload", is_reload));
    content_commit(stage->content);
    if (stage->commands.wall.changed)
        stage->commands.wall.changed(stage->commands.wall.data, is_reload);
}

static void update_transition(struct stage *stage, double now)
{
    const struct stage_wall *wall = &stage->commands.wall;
    const double start = wall->time_change && content_state(stage->content).ready
                             ? wall->time_change(wall->data)
                             : now;
    const struct content_state state = content_state(stage->content);
    const bool is_due = state.ready && now >= start;
    const bool fades = is_due && state.arrival == ARRIVAL_FADE && state.fade > 0;
    if (is_due && (!fades || crossfade_prepare(&stage->crossfade, stage->kiosk))) {
        change_scene(stage, &state);
        crossfade_start(&stage->crossfade, start, fades ? state.fade : 0);
    }
    if (crossfade_update(&stage->crossfade, fades, now))
        kiosk_request_frame(stage->kiosk);
}

/* The scene moves aside for a card, but is simply there in a new scene or a screenshot. */
static void update_clearing(struct stage *stage, double now)
{
    const struct scene *scene = stage->guide.scene;
    const struct kiosk_status status = kiosk_status(stage->kiosk);
    const bool eases = scene && scene->identity == stage->cleared_scene && !stage->skips_fades;
    const double elapsed = CLAMP(now - stage->painted_at, 1e-6, LONGEST_FADE_STEP);
    const struct overlay_frame frame = { scene, NULL, status.width, status.height,
                                         eases ? elapsed : 0 };
    stage->cleared_scene = scene ? scene->identity : 0;
    if (scene && overlay_make_clearing(stage->guide.overlay, &frame))
        kiosk_request_frame(stage->kiosk);
}

static void update(void *data, double now)
{
    struct stage *stage = data;
    commands_update(&stage->commands); /* first, while the scene is the one that was seen */
    update_transition(stage, now);
    guide_update(&stage->guide, now);
    hud_update(stage->hud, stage->last_error.message, now);
    /* A screenshot shows what a script has just made visible, and not the start of its fade. */
    stage->skips_fades = stage->commands.screenshots_asked > stage->commands.screenshots_taken;
    update_clearing(stage, now);
    kiosk_set_keypad(stage->kiosk, focus_wants_arrows(&stage->guide));
    if (stage->commands.wall.update)
        stage->commands.wall.update(stage->commands.wall.data, now);
}

static void add_sprites(struct stage *stage, const struct sprite *sprites, size_t count)
{
    if (count == 0 || !ARRAY_RESERVE(&stage->sprites, stage->sprites.count + count))
        return;
    memcpy(stage->sprites.items + stage->sprites.count, sprites, count * sizeof *sprites);
    stage->sprites.count += count;
}

static void add_overlay(struct stage *stage, struct overlay *overlay,
                        const struct overlay_frame *frame)
{
    struct overlay_sprites sprites;
    const int result = overlay_build(overlay, frame, &sprites);
    if (result < 0 && !stage->has_complained)
        log_error("%s", overlay_describe_failure(result));
    stage->has_complained |= result < 0;
    add_sprites(stage, sprites.items, sprites.count);
    if (sprites.fading)
        loop_bell_ring(&stage->again);
}

static size_t paint_overlay(void *data, const struct kiosk_frame *frame,
                            const struct sprite **sprites)
{
    struct stage *stage = data;
    const double elapsed = fmin(frame->now - stage->painted_at, LONGEST_FADE_STEP);
    struct overlay_frame picture = { frame->scene, frame->views, frame->width, frame->height,
                                     stage->skips_fades ? 0 : elapsed };
    stage->painted_at = frame->now;
    stage->sprites.count = 0;
    if (frame->scene)
        add_overlay(stage, stage->guide.overlay, &picture);
    add_sprites(stage, &stage->crossfade.sprite, stage->crossfade.sprite.opacity > 0);
    picture.scene = NULL;
    add_overlay(stage, hud_overlay(stage->hud), &picture);
    *sprites = stage->sprites.items;
    return stage->sprites.count;
}

static void paint_again(void *data)
{
    kiosk_request_frame(((struct stage *)data)->kiosk);
}

static void captured(void *data, const struct framebuffer *picture)
{
    struct stage *stage = data;
    const struct rect area = kiosk_status(stage->kiosk).picture;
    crossfade_offer(&stage->crossfade, picture, area.x0, area.y0);
    if (stage->skips_fades) /* the frame was made for a screenshot */
        commands_captured(&stage->commands, true, picture);
    else if (picture)
        free(picture->pixels);
}

static void screen_captured(void *data, const struct framebuffer *picture)
{
    commands_captured(&((struct stage *)data)->commands, false, picture);
}

static void print_point(struct stage *stage)
{
    char text[512];
    if (!guide_describe_point(&stage->guide, kiosk_status(stage->kiosk).pointer, text,
                              sizeof text)) {
        hud_say(stage->hud, "Nothing is under the pointer.");
        return;
    }
    hud_say(stage->hud, text);
    log_info("%s", text);
    control_announce(stage->control, "point", json_pack("{so}", "yaml", json_text(text)));
}

static bool turn_page(struct stage *stage, int direction)
{
    return content_state(stage->content).count > 1 && content_step(stage->content, direction);
}

/* Those for the author, which a locked kiosk does not have. */
static bool press_author_key(struct stage *stage, uint32_t key)
{
    if (key == KEY_R || key == KEY_F5)
        stage_reload(stage, NULL);
    else if (key == KEY_Z || key == KEY_N)
        hud_toggle(stage->hud, key == KEY_Z ? HUD_FRAME_TIMES : HUD_FILE_NAME);
    else if (key == KEY_P)
        print_point(stage);
    else
        return false;
    return true;
}

static bool press_key(struct stage *stage, const struct input_event *event)
{
    const bool shift = event->modifiers & MODIFIER_SHIFT;
    const struct kiosk_status status = kiosk_status(stage->kiosk);
    if (event->modifiers & (MODIFIER_CTRL | MODIFIER_ALT))
        return false;
    switch (event->key) {
    case KEY_LEFT:
    case KEY_RIGHT:
        return !shift && !status.walking && turn_page(stage, event->key == KEY_RIGHT ? 1 : -1);
    case KEY_PAGEUP:
    case KEY_PAGEDOWN:
        return turn_page(stage, event->key == KEY_PAGEDOWN ? 1 : -1);
    case KEY_TAB:
        return guide_cycle_hotspots(&stage->guide, shift ? -1 : 1);
    case KEY_ENTER:
    case KEY_HOME:
        guide_close(&stage->guide);
        return false;
    case KEY_H:
    case KEY_F1:
        hud_toggle(stage->hud, HUD_HELP);
        return true;
    default:
        return !status.locked && press_author_key(stage, event->key);
    }
}

static bool handle_event(void *data, const struct input_event *event)
{
    struct stage *stage = data;
    if (event->kind == INPUT_KEY)
        return focus_press_key(&stage->guide, event) || press_key(stage, event);
    if (event->kind == INPUT_DROP)
        return content_exempt(stage->content, event->path) == 0 &&
               content_open(stage->content, event->path, ARRIVAL_CUT);
    if (event->kind == INPUT_SWIPE)
        return stage->stroke.target == STROKE_ON_SCENE && turn_page(stage, event->dx < 0 ? 1 : -1);
    return guide_tap(&stage->guide, event);
}

static bool handle_stroke(void *data, const struct input_event *event)
{
    struct stage *stage = data;
    return stroke_follow(&stage->stroke, &stage->guide, event);
}

static bool open_socket(struct stage *stage, const char *path, struct error *error)
{
    stage->control = control_create(kiosk_loop(stage->kiosk), commands_handle, &stage->commands);
    if (!stage->control || (path && strcmp(path, "none") == 0))
        return stage->control;
    struct error problem;
    const bool listens = control_listen(stage->control, path, path ? error : &problem) == 0;
    if (!listens && !path)
        log_warning("going on without a control socket: %s", problem.message);
    return listens || !path;
}

static bool open_branch(struct stage *stage, const struct stage *first)
{
    stage->control =
        control_create_branch(first->control, kiosk_screen_status(stage->kiosk, 0).name);
    return stage->control;
}

struct stage *stage_create(struct kiosk *kiosk, const struct stage_options *options,
                           struct error *error)
{
    return stage_create_beside(NULL, kiosk, options, error);
}

struct stage *stage_create_beside(struct stage *first, struct kiosk *kiosk,
                                  const struct stage_options *options, struct error *error)
{
    error_no_memory(error);
    struct stage *stage = calloc(1, sizeof *stage);
    if (!stage)
        return NULL;
    stage->kiosk = kiosk;
    stage->commands = (struct commands){ &stage->guide,
                                         &stage->last_error,
                                         { &stage->guide, .data = &stage->commands } };
    addressee_join(&stage->commands.addressee, &(first ?: stage)->commands.addressee);
    guide_init(&stage->guide, kiosk);
    const struct content_hooks hooks = { content_changed, report, content_finished, stage };
    stage->fonts = fonts_create();
    stage->content =
        stage->fonts ? content_create(kiosk, stage->fonts, &options->content, &hooks) : NULL;
    stage->hud = stage->content ? hud_create(kiosk, stage->content, stage->fonts) : NULL;
    if (!stage->hud || loop_bell_init(&stage->again, kiosk_loop(kiosk), paint_again, stage) < 0 ||
        !(first ? open_branch(stage, first) : open_socket(stage, options->socket, error))) {
        stage_destroy(stage);
        return NULL;
    }
    stage->guide.content = stage->content;
    stage->guide.control = stage->control;
    stage->guide.idle_seconds = options->idle;
    kiosk_settle(kiosk);
    kiosk_set_hooks(kiosk, &(struct kiosk_hooks){ handle_event, update, paint_overlay, captured,
                                                  stage, handle_stroke, screen_captured });
    return stage;
}

void stage_destroy(struct stage *stage)
{
    if (!stage)
        return;
    kiosk_settle(stage->kiosk);
    kiosk_set_hooks(stage->kiosk, NULL);
    kiosk_set_scene(stage->kiosk, NULL, false);
    control_destroy(stage->control);
    commands_finish(&stage->commands);
    guide_finish(&stage->guide);
    crossfade_finish(&stage->crossfade);
    hud_destroy(stage->hud);
    content_destroy(stage->content);
    fonts_destroy(stage->fonts);
    loop_bell_finish(&stage->again);
    ARRAY_FINISH(&stage->sprites);
    free(stage);
}

void stage_adopt_client(struct stage *stage, int fd, enum client_rights rights)
{
    control_adopt(stage->control, fd, rights);
}

void stage_set_web(struct stage *stage, url_maker *url, const void *data)
{
    stage->commands.web_url = url;
    stage->commands.web = data;
}

void stage_set_fleet(struct stage *stage, status_adder *describe, const void *data)
{
    stage->commands.describe_fleet = describe;
    stage->commands.fleet = data;
}

void stage_set_wall(struct stage *stage, const struct stage_wall *wall)
{
    stage->commands.wall = *wall;
}

struct guide *stage_guide(struct stage *stage)
{
    return &stage->guide;
}

void stage_reload(struct stage *stage, const struct stage_options *options)
{
    if (options)
        stage->guide.idle_seconds = options->idle;
    if (!content_reload(stage->content, options ? &options->content : NULL))
        report(stage, "out of memory");
}
