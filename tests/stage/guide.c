#include "stage/fixture.h"

#include <math.h>

/* Ten pixels to the unit. The boxes' middles are at x = 56 and x = 136, and the button's at the
 * bottom. */
static void start_exhibit(const char *more)
{
    fixture_init();
    write_scene("other.yaml", 0x123456);
    write_file(
        "a.yaml",
        "lights: [{type: ambient}]\nbackground: '#000'\nrender: {antialias: 1}\n"
        "camera: &front {projection: orthographic, height: 10.8, eye: [0, 0, 9], target: [0, 0, "
        "0]}\n"
        "cameras: {close: {<<: *front, height: 1, eye: [4, 0, 9], target: [4, 0, 0]}}\n"
        "clips: {drop: {autoplay: false, repeat: once}}\n"
        "materials: {blue: {color: '#00f'}}\n"
        "nodes:\n"
        "  - {name: left, shape: box, size: 3, translate: [-4, 0, 0], material: blue, animate:\n"
        "      {clip: drop, keys: [{time: 0, scale: 1}, {time: 0.01, scale: 0.1}]}}\n"
        "  - {name: right, shape: box, size: 3, translate: [4, 0, 0], material: blue}\n"
        "hotspots:\n"
        "  - {name: part, node: left, marker: false, highlight: true, at: top, text: Hello}\n"
        "  - {name: point, node: right, position: [0, 0, 1.5], play: drop, set: {right.color: "
        "'#0f0'}}\n"
        "overlay: [{button: Go, name: go, at: bottom, width: 400, load: other.yaml}]\n%s",
        more);
    fixture_start("a.yaml", NULL);
    ck_assert_str_eq(status_text("last_error"), "");
    if (!strstr(more, "tour")) /* which may have lit it by now */
        ck_assert_uint_eq(pixel_at(60, 60), 0x0000ff);
}

TEST(a_tap_on_a_part_opens_its_card_and_lights_it_alone)
{
    start_exhibit("");
    const size_t ink = count_ink();
    tap(60, 50);
    const json_t *event = next_event("tap");
    ck_assert_str_eq(text_of(event, "node"), "left");
    double x, y, z;
    ck_assert_int_eq(json_unpack(json_object_get(event, "position"), "[FFF]", &x, &y, &z), 0);
    ck_assert_double_lt(fabs(x + 3.6) + fabs(y - 0.4) + fabs(z - 1.5), 1e-4);
    ck_assert_str_eq(text_of(next_event("hotspot"), "name"), "part");
    ck_assert_uint_gt(pixel_at(45, 65) >> 16, 100);
    ck_assert_uint_eq(pixel_at(145, 65), 0x0000ff);
    ck_assert_uint_gt(count_ink(), ink + 50);

    tap(96, 54);
    ck_assert(!flag_of(next_event("hotspot"), "open"));
    ck_assert_uint_eq(pixel_at(45, 65), 0x0000ff);
    ck_assert_uint_eq(count_ink(), ink);
    fixture_finish();
}

TEST(a_tap_on_a_marker_plays_and_sets)
{
    start_exhibit("");
    tap(145, 65);
    ck_assert_str_eq(text_of(next_event("tap"), "node"), "right");
    ck_assert_str_eq(status_text("hotspot"), "");
    tap(136, 54);
    WAIT_UNTIL(pixel_at(145, 65) == 0x00ff00);
    WAIT_UNTIL(pixel_at(45, 65) == 0);
    ck_assert_str_eq(status_text("hotspot"), "point");
    fixture_finish();
}

TEST(a_colour_that_is_set_under_a_highlight_outlasts_it)
{
    start_exhibit("highlight: true");
    tap(145, 65);
    WAIT_UNTIL(pixel_at(145, 65) != 0x0000ff);
    ASSERT_OK(ask("{'command': 'set', 'values': {'right.color': '#00ffff'}}"));
    ck_assert_uint_gt(pixel_at(145, 65) >> 16, 100);
    press(KEY_ENTER);
    WAIT_UNTIL(pixel_at(145, 65) == 0x00ffff);
    fixture_finish();
}

TEST(a_scene_that_a_button_loaded_goes_when_the_visitor_does)
{
    start_exhibit("");
    write_file("other.yaml", "{lights: [], idle: 0.05}");
    tap(96, 99);
    ck_assert_str_eq(text_of(next_event("tap"), "item"), "go");
    ck_assert_str_eq(text_of(next_event("scene"), "scene"), "other.yaml");
    ck_assert_str_eq(text_of(next_event("scene"), "scene"), "a.yaml");
    fixture_finish();
}

TEST(idleness_closes_the_card_and_resumes_the_tour)
{
    start_exhibit("idle: 0.05\ntour: [{hotspot: part, duration: 0.1}]");
    ck_assert_str_eq(text_of(next_event("hotspot"), "name"), "part");
    press(KEY_SPACE);
    kiosk_feed_input(fixture.kiosk, &(struct input_event){ INPUT_ZOOM, .factor = 2 });
    next_event("idle");
    ck_assert(!kiosk_status(fixture.kiosk).camera_moved);
    ck_assert(!kiosk_status(fixture.kiosk).paused);
    ck_assert(flag_of(next_event("hotspot"), "open"));
    fixture_finish();
}

TEST(views_and_clips_answer_the_socket)
{
    start_exhibit("");
    ASSERT_OK(ask("{'command': 'view', 'camera': 'close', 'ease': 0}"));
    ck_assert_uint_eq(pixel_at(0, 0), 0x0000ff);
    ASSERT_OK(ask("{'command': 'view', 'ease': 0}"));
    ck_assert_uint_eq(pixel_at(0, 0), 0);
    ASSERT_OK(ask("{'command': 'pause'}"));
    ck_assert(kiosk_status(fixture.kiosk).paused);
    ASSERT_OK(ask("{'command': 'play', 'clip': 'drop'}"));
    WAIT_UNTIL(pixel_at(45, 65) == 0);
    ASSERT_HOLDS(text_of(ask("{'command': 'view', 'camera': 'clos'}"), "error"),
                 "did you mean \"close\"");
    fixture_finish();
}

TEST(keys_print_the_point_and_show_help)
{
    start_exhibit("");
    const size_t ink = count_ink();
    static const uint32_t toggles[] = { KEY_H, KEY_Z, KEY_N };
    for (size_t i = 0; i < COUNT_OF(toggles); i++) {
        press(toggles[i]);
        ck_assert_uint_gt(count_ink(), ink);
        press(toggles[i]);
        ck_assert_uint_eq(count_ink(), ink);
    }
    press(KEY_TAB);
    ck_assert_str_eq(text_of(next_event("hotspot"), "name"), "part");
    kiosk_feed_input(fixture.kiosk, &(struct input_event){ INPUT_POINTER, 146, 49 });
    press(KEY_P);
    ck_assert_str_eq(text_of(next_event("point"), "yaml"),
                     "- {node: \"right\", position: [1.000, 0.500, 1.500]}");
    fixture_finish();
}

TEST(a_still_exhibit_draws_nothing)
{
    start_exhibit("");
    fixture_run_for(0.3);
    kiosk_settle(fixture.kiosk);
    const uint64_t frames = kiosk_status(fixture.kiosk).frames;
    write_file("unrelated.txt", "text");
    fixture_settle();
    fixture_run_for(0.3);
    ck_assert_uint_le(kiosk_status(fixture.kiosk).frames, frames + 1);
    fixture_finish();
}
