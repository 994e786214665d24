/* Several screens in one process. */
#include "console/fixture.h"

#include "kiosk/paint/test_pattern.h"
#include "load/load.h"

static struct mock_card *const card = &mock.cards[0];
static struct screen_options screens[2];

static const char *const TURNING[] = { "camera.orbit=40", NULL };

/* The first is 94x40 at 60 Hz. */
static void plug_second(uint16_t width, uint16_t height, uint32_t hz)
{
    mock_reset();
    card->ports[1] = (struct mock_port){ DRM_MODE_CONNECTED, { mock_mode(width, height, hz, 0) } };
    screens[0] = (struct screen_options){ "left", .display.connector = "HDMI-A-1" };
    screens[1] = (struct screen_options){ "right", .display.connector = "Composite-1" };
}

static void start(struct layout_options layout, const char *const *overrides)
{
    fixture_start((struct kiosk_options){ .screens = screens, .screen_count = 2, .layout = layout },
                  overrides);
}

static const struct layout_options MIRROR = { LAYOUT_MIRROR };
static const struct layout_options SPAN = { LAYOUT_SPAN, .bezel_x = 7 };

static uint32_t seen_at(const struct mock_screen *screen, int32_t x, int32_t y)
{
    uint32_t pixel;
    memcpy(&pixel, screen->pixels + 4 * (ptrdiff_t)(y * screen->mode.hdisplay + x), sizeof pixel);
    return pixel & 0xffffff;
}

/* Whether a screen that is not turned holds a part of the whole picture, which is drawn afresh. */
static bool shows_part(const struct mock_screen *screen, const struct kiosk *kiosk,
                       const struct scene *scene, struct canvas_place place)
{
    static uint32_t whole[256 * 128];
    const struct framebuffer picture = { whole, place.width, place.height, 4 * (size_t)place.width,
                                         PIXEL_FORMAT_XRGB8888 };
    struct renderer *renderer = renderer_create(&(struct renderer_options){ .threads = 1 }, NULL);
    const struct frame_request request = { scene, kiosk_views(kiosk) };
    ck_assert_int_eq(renderer_draw(renderer, NULL, &request, &picture, NULL), 0);
    renderer_destroy(renderer);
    bool same = screen->lit;
    for (int32_t y = 0; y < screen->mode.vdisplay; y++)
        for (int32_t x = 0; x < screen->mode.hdisplay; x++)
            same &= seen_at(screen, x, y) ==
                    (whole[(place.y + y) * place.width + place.x + x] & 0xffffff);
    return same;
}

static void expect_span(const struct mock_screen *left, const struct mock_screen *right)
{
    const struct kiosk *kiosk = fixture.kiosk;
    ck_assert(shows_part(left, kiosk, fixture.scene, (struct canvas_place){ 173, 48, 0, 0 }));
    ck_assert(shows_part(right, kiosk, fixture.scene, (struct canvas_place){ 173, 48, 101, 0 }));
}

static uint64_t frames_of(int32_t screen)
{
    return kiosk_screen_status(fixture.kiosk, screen).frames;
}

static void come_to_rest(void)
{
    kiosk_set_paused(fixture.kiosk, true);
    fixture_run(0.5);
}

TEST(one_screen_is_lit_unless_more_are_named)
{
    plug_second(72, 48, 50);
    fixture_start((struct kiosk_options){ 0 }, NULL);
    ck_assert(card->screens[0].lit);
    ck_assert(!card->screens[1].lit);
    fixture_finish();
}

/* Runs: the second screen is slower, as fast and faster; with atomic and with legacy flips. */
LOOP_TEST(a_span_keeps_each_screens_rate_and_comes_to_rest_as_one_picture, 6)
{
    static const uint32_t rates[] = { 50, 60, 75 };
    plug_second(72, 48, rates[_i % 3]);
    card->no_atomic = _i >= 3;
    start(SPAN, TURNING);
    fixture.frame_seconds[QUALITY_FULL] = 0.004;
    fixture_run(0.3);
    const uint64_t before[] = { frames_of(0), frames_of(1), fixture.updates };
    fixture_run(2);
    ck_assert_double_eq_tol((double)(frames_of(0) - before[0]), 120, 2.5);
    ck_assert_double_eq_tol((double)(frames_of(1) - before[1]), 2 * rates[_i % 3], 2.5);
    ck_assert_double_eq_tol((double)(fixture.updates - before[2]), 2 * MAX(rates[_i % 3], 60), 2.5);
    come_to_rest();
    expect_span(&card->screens[0], &card->screens[1]);
    const uint32_t wakeups = mock.wakeups;
    fixture_run(5);
    ck_assert_uint_eq(mock.wakeups, wakeups);
    fixture_finish();
}

TEST(a_span_may_run_over_two_cards)
{
    plug_second(72, 48, 50);
    mock.cards[1].present = true;
    mock.cards[1].ports[1] = card->ports[1];
    card->ports[1].connection = DRM_MODE_DISCONNECTED;
    start(SPAN, TURNING);
    come_to_rest();
    expect_span(&card->screens[0], &mock.cards[1].screens[1]);
    mock_remove(&mock.cards[1]);
    kiosk_set_paused(fixture.kiosk, false);
    const uint64_t before = frames_of(0);
    fixture_run(20);
    ck_assert_int_eq(fixture.outcome, 0);
    ck_assert_uint_ge(frames_of(0) - before, 1198);
    fixture_finish();
}

/* Runs: each of the two is pulled. */
LOOP_TEST(unplugging_a_screen_neither_stalls_nor_moves_nor_resets_the_other, 2)
{
    const int32_t kept = 1 - _i;
    plug_second(72, 48, 60);
    start(SPAN, TURNING);
    const uint64_t before[] = { frames_of(kept), kiosk_status(fixture.kiosk).frames };
    const uint32_t modesets = card->modesets;
    mock_plug(card, (uint32_t)_i, false);
    fixture_run(1);
    const uint32_t probes = card->ports[kept].probes;
    fixture_run(4);
    ck_assert_uint_eq(card->ports[kept].probes, probes);
    ck_assert_str_eq(kiosk_screen_status(fixture.kiosk, _i).state, "waiting");
    ck_assert_str_eq(kiosk_status(fixture.kiosk).state, "showing");
    ck_assert_int_eq(kiosk_status(fixture.kiosk).width, 173);
    ck_assert_uint_ge(frames_of(kept) - before[0], 298);
    ck_assert_double_eq_tol((double)(kiosk_status(fixture.kiosk).frames - before[1]), 300, 8);
    ck_assert_uint_le(card->modesets, modesets + 1); /* the console gets the other CRTC back */
    mock_plug(card, (uint32_t)_i, true);
    come_to_rest();
    expect_span(&card->screens[0], &card->screens[1]);
    ck_assert_uint_le(card->modesets, modesets + 2);
    fixture_finish();
}

TEST(a_screen_whose_flip_is_stuck_does_not_hold_the_other_up)
{
    plug_second(72, 48, 60);
    start(SPAN, TURNING);
    const uint64_t before[] = { frames_of(0), frames_of(1) };
    card->stuck[0] = true;
    fixture_run(1.5);
    ck_assert_uint_le(frames_of(0) - before[0], 2);
    ck_assert_uint_ge(frames_of(1) - before[1], 87);
    fixture_run(45);
    come_to_rest();
    expect_span(&card->screens[0], &card->screens[1]);
    fixture_finish();
}

/* Runs: the connector does not exist; its monitor is off; the driver refuses its only mode. */
LOOP_TEST(a_screen_that_cannot_be_lit_keeps_its_place_and_ends_nothing, 3)
{
    plug_second(72, 48, 60);
    screens[0].display.connector = _i == 0 ? "DP-7" : "Composite-1";
    screens[0].display.mode = (struct display_mode){ 72, 48 };
    screens[1].display.connector = "HDMI-A-1";
    card->ports[1].connection = _i == 1 ? DRM_MODE_DISCONNECTED : DRM_MODE_CONNECTED;
    card->refused_width = _i == 2 ? 72 : 0;
    start(SPAN, NULL);
    fixture_run(60);
    ck_assert_int_eq(fixture.outcome, 0);
    ck_assert(shows_part(&card->screens[0], fixture.kiosk, fixture.scene,
                         (struct canvas_place){ 173, 48, 79, 0 }));
    fixture_finish();
}

static size_t add_runner(void *unused, const struct kiosk_frame *frame,
                         const struct sprite **sprites)
{
    (void)unused;
    static struct sprite runner = { .fill = 0xffff0000, .opacity = 255 };
    const int32_t x = (int32_t)(frame->now * 97) % 90;
    runner.area = (struct rect){ x, 5, x + 4, 9 };
    *sprites = &runner;
    return 1;
}

static void ask_again(void *unused, double now)
{
    (void)unused;
    (void)now;
    kiosk_request_frame(fixture.kiosk);
}

/* Only the runner's tiles are drawn, so a buffer that missed a frame would keep a trace of it.
 * Runs: the first is the faster or the slower. */
LOOP_TEST(mirrors_that_are_drawn_as_one_stay_whole_as_either_skips_frames_or_is_unplugged, 2)
{
    plug_second(94, 40, _i ? 75 : 24);
    start(MIRROR, NULL);
    for (uint32_t step = 0; step < 8; step++) {
        kiosk_set_hooks(fixture.kiosk, &(struct kiosk_hooks){ NULL, ask_again, add_runner });
        fixture_run(0.13);
        if (step < 4)
            mock_plug(card, step / 2, step % 2);
        fixture_run(0.4 + 0.03 * step);
        kiosk_set_hooks(fixture.kiosk, NULL);
        fixture_run(0.2);
        for (uint32_t port = 0; port < 2; port++)
            if (card->ports[port].connection == DRM_MODE_CONNECTED)
                ck_assert(shows_part(&card->screens[port], fixture.kiosk, fixture.scene,
                                     (struct canvas_place){ 94, 40 }));
    }
    fixture_finish();
}

static size_t add_badge(void *unused, const struct kiosk_frame *frame,
                        const struct sprite **sprites)
{
    (void)unused;
    (void)frame;
    static const uint32_t green[8] = { [0 ... 7] = 0xff00c000 };
    static const struct sprite badge = { { 2, 2, 6, 4 }, green, .opacity = 255 };
    *sprites = &badge;
    return 1;
}

TEST(a_mirror_of_another_size_and_rotation_shows_all_of_the_picture_between_bars)
{
    plug_second(100, 188, 60);
    screens[1].display.rotation_given = true;
    screens[1].display.rotation = ROTATE_90;
    start(MIRROR, SETTING("background=\"#203040\""));
    kiosk_set_hooks(fixture.kiosk, &(struct kiosk_hooks){ .overlay = add_badge });
    fixture_run(0.2);
    /* Twice the size, 10 pixels down, and then turned. */
    for (int32_t y = 0; y < 40; y += 19)
        for (int32_t x = 3; x < 94; x += 44)
            ck_assert_uint_eq(seen_at(&card->screens[1], 99 - (10 + 2 * y), 2 * x) >> 4 & 0x0f0f0f,
                              seen_at(&card->screens[0], x, y) >> 4 & 0x0f0f0f);
    ck_assert_uint_eq(seen_at(&card->screens[1], 99 - 14, 11), 0x00c000);
    ck_assert_uint_eq(seen_at(&card->screens[1], 99 - 14, 12), 0x203040);
    ck_assert_uint_eq(seen_at(&card->screens[1], 99 - 9, 50), 0);
    double point[] = { 20, 50 };
    kiosk_map_to_picture(fixture.kiosk, 1, point);
    ck_assert_double_eq(point[0], 10);
    ck_assert_double_eq(point[1], 20);
    fixture_finish();
}

TEST(one_screen_can_stay_dark_while_a_visitor_wakes_the_other)
{
    plug_second(72, 48, 60);
    start(SPAN, NULL);
    kiosk_switch_screen_off(fixture.kiosk, 1, true);
    kiosk_set_blanked(fixture.kiosk, true);
    fixture_run(0.2);
    ck_assert(!card->screens[0].lit);
    fixture_drag(INPUT_DRAG, 5, 0);
    ck_assert(card->screens[0].lit);
    ck_assert(!card->screens[1].lit);
    kiosk_switch_screen_off(fixture.kiosk, 1, false);
    fixture_run(0.2);
    expect_span(&card->screens[0], &card->screens[1]);
    fixture_finish();
}

TEST(a_kiosk_beside_the_first_has_its_own_scene_camera_and_pace)
{
    plug_second(72, 48, 50);
    screens[1].content = 1;
    start(MIRROR, NULL);
    struct error error;
    struct scene *scene = load_scene(
        SOURCE_DIR "/tests/console/box.yaml",
        &(struct load_options){ .overrides = TURNING, .override_count = 1, .threads = 1 }, &error);
    struct kiosk *beside = fixture.beside = kiosk_create_beside(fixture.kiosk, 1, &error);
    ck_assert_msg(beside, "%s", error.message);
    kiosk_set_scene(beside, scene, false);
    const uint64_t before = frames_of(0);
    fixture_run(2);
    ck_assert_uint_eq(frames_of(0), before);
    ck_assert_double_eq_tol((double)kiosk_status(beside).frames, 100, 2.5);
    kiosk_set_paused(beside, true);
    fixture_run(0.5);
    ck_assert(shows_part(&card->screens[1], beside, scene, (struct canvas_place){ 72, 48 }));
    ck_assert(shows_part(&card->screens[0], fixture.kiosk, fixture.scene,
                         (struct canvas_place){ 94, 40 }));
    kiosk_feed_input(beside, &(struct input_event){ INPUT_KEY, .key = KEY_Q, .pressed = true });
    fixture_run(0.1);
    ck_assert_int_eq(fixture.outcome, KIOSK_QUIT);
    kiosk_destroy(beside);
    scene_destroy(scene);
    fixture_finish();
}

static bool keep_tap(void *tap, const struct input_event *event)
{
    *(struct input_event *)tap = *event;
    return true;
}

TEST(a_box_of_a_wall_shows_its_part_and_takes_taps_onto_the_canvas)
{
    const struct canvas_place place = { 200, 90, 101, 37 };
    struct input_event tap = { 0 };
    mock_reset();
    fixture_start((struct kiosk_options){ .place = place }, NULL);
    ck_assert(shows_part(card->screen, fixture.kiosk, fixture.scene, place));
    kiosk_set_hooks(fixture.kiosk, &(struct kiosk_hooks){ keep_tap, .data = &tap });
    fixture_feed((struct input_event){ INPUT_TAP, 10, 20 });
    fixture_run(0.1);
    ck_assert_double_eq(tap.x, 111);
    ck_assert_double_eq(tap.y, 57);
    fixture_finish();
}

TEST(a_grid_allows_for_bezels_and_for_screens_of_other_resolutions)
{
    const struct screen_options plain = { 0 },
                                dense = { .covered_width = 100, .covered_height = 50 };
    struct screen_place places[] = { { 100, 50 }, { 200, 100 }, { 0 }, { 100, 50 } };
    const struct layout layout = layout_arrange(
        &(struct layout_options){ LAYOUT_SPAN, 2, 6, 4 }, (struct canvas_place){ 0 },
        (const struct screen_options *[]){ &plain, &dense, &plain, &plain }, places, 4);
    ck_assert(rect_equal(layout.picture, (struct rect){ 0, 0, 206, 104 }));
    ck_assert(rect_equal(places[3].area, (struct rect){ 106, 54, 206, 104 }));
    const struct screen_fit fit = layout_fit(&layout, &places[1]);
    ck_assert_int_eq(fit.place.width, 412);
    ck_assert_int_eq(fit.place.x, 212);
    for (uint32_t i = 0; i < 4; i++)
        ck_assert_uint_eq(test_pattern_wall_number(&layout, places[i].area), i + 1);
}

/* The lines are symmetric about the middle of the canvas, which is in the bezel. */
TEST(the_test_pattern_runs_on_across_the_bezel_and_frames_each_screen)
{
    plug_second(94, 40, 60);
    start(SPAN, NULL);
    kiosk_set_test_pattern(fixture.kiosk, true);
    fixture_run(0.1);
    ck_assert_uint_eq(seen_at(&card->screens[1], 0, 20), 0xffffff);
    ck_assert_uint_eq(seen_at(&card->screens[1], 93, 39), 0xffffff);
    uint32_t changes = 0;
    for (int32_t x = 2; x < 20; x++) {
        ck_assert_uint_eq(seen_at(&card->screens[1], x, 3), seen_at(&card->screens[0], 93 - x, 36));
        changes += seen_at(&card->screens[1], x, 3) != seen_at(&card->screens[1], x + 1, 3);
    }
    ck_assert_uint_gt(changes, 4);
    kiosk_set_test_pattern(fixture.kiosk, false);
    fixture_run(0.1);
    ck_assert(shows_part(&card->screens[1], fixture.kiosk, fixture.scene,
                         (struct canvas_place){ 195, 40, 101, 0 }));
    fixture_finish();
}
