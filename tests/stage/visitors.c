/* Buttons, sliders, cards, languages and the keypad, as a visitor works them. A length of the
 * overlay is a tenth of a pixel here, and its margin 6 pixels. */
#include "stage/fixture.h"

#include <math.h>

enum { LAMP_X = 96, LAMP_Y = 54 };

static void start(const char *more)
{
    fixture_init();
    write_file("b.yaml", "lights: []\nlanguages: [fr, de]\noverlay: [title: {fr: '', de: Zwei}]\n");
    write_file(
        "a.yaml",
        "lights: [{type: ambient}]\nbackground: '#000'\nrender: {antialias: 1}\n"
        "theme: {accent: '#ff0'}\n"
        "camera: {projection: orthographic, height: 10.8, eye: [0, 0, 9], target: [0, 0, 0]}\n"
        "nodes: [{name: lamp, shape: box, size: 2, material: {color: '#00f'}}]\n%s",
        more);
    fixture_start("a.yaml", NULL);
    ck_assert_str_eq(status_text("last_error"), "");
}

static void feed(enum input_kind kind, double x, double y, double dy)
{
    kiosk_feed_input(fixture.kiosk, &(struct input_event){ kind, x, y, .dy = dy, .dx = dy });
}

#define BUTTON "width: 400, height: 200, radius: 0, background_opacity: 1, button: ."

TEST(buttons_show_a_press_and_form_a_group)
{
    start("overlay: [{" BUTTON ", name: a, group: g, selected: true},"
          " {" BUTTON ", name: b, group: g, at: bottom-left}]");
    const uint32_t plain = pixel_at(10, 90);
    ck_assert_uint_eq(pixel_at(10, 10), 0xffff00);
    feed(INPUT_GRAB, 10, 90, 0);
    ck_assert_uint_gt(pixel_at(10, 90), plain);
    feed(INPUT_RELEASE, 10, 90, 0);
    ck_assert_uint_eq(pixel_at(10, 90), plain);
    tap(10, 90);
    ck_assert_str_eq(text_of(next_event("select"), "item"), "b");
    ck_assert_uint_eq(pixel_at(10, 90), 0xffff00);
    ck_assert_uint_eq(pixel_at(10, 10), plain);
    ASSERT_OK(ask("{'command': 'set', 'values': {'a.selected': true}}"));
    ck_assert_uint_eq(pixel_at(10, 90), plain);
    fixture_finish();
}

TEST(a_toggle_has_an_action_for_each_way)
{
    start("overlay: [{" BUTTON
          ", set: {lamp.visible: false}, toggle: {set: {lamp.visible: true}}}]");
    tap(10, 10);
    ck_assert_uint_eq(pixel_at(LAMP_X, LAMP_Y), 0);
    tap(10, 10);
    ck_assert_uint_eq(pixel_at(LAMP_X, LAMP_Y), 0x0000ff);
    fixture_finish();
}

#define SLIDER                                                                                 \
    "{name: s, slider: 0, width: 840, steps: 4, from: {lamp.color: '#00f'}, to: {lamp.color: " \
    "'#f00'}}"

TEST(a_slider_drives_values_and_leaves_the_camera_alone)
{
    start("overlay: [" SLIDER "]");
    feed(INPUT_GRAB, 50, 9, 0);
    ck_assert_double_eq(json_real_value(json_object_get(next_event("slide"), "value")), 0.5);
    ck_assert_uint_eq(pixel_at(LAMP_X, LAMP_Y), 0xbc00bc);
    feed(INPUT_DRAG, 150, 30, 20);
    feed(INPUT_RELEASE, 150, 30, 500);
    ck_assert_uint_eq(pixel_at(LAMP_X, LAMP_Y), 0xff0000);
    ck_assert(!kiosk_status(fixture.kiosk).camera_moved);
    ASSERT_OK(ask("{'command': 'set', 'values': {'s.slider': 0}}"));
    ck_assert_uint_eq(pixel_at(LAMP_X, LAMP_Y), 0x0000ff);
    fixture_finish();
}

#define LONG_CARD                                                                    \
    "hotspots: [{name: h, node: lamp, marker: false, card: [{text: ., height: 900}," \
    " {text: ., width: 400, height: 900, background: '#0f0', background_opacity: 1}]}]\n"

TEST(a_drag_scrolls_a_card)
{
    start(LONG_CARD);
    tap(LAMP_X, LAMP_Y);
    ck_assert_uint_ne(pixel_at(170, 54), 0x00ff00);
    feed(INPUT_GRAB, 170, 90, 0);
    feed(INPUT_DRAG, 170, 10, -80);
    feed(INPUT_RELEASE, 170, 10, 0);
    ck_assert_uint_eq(pixel_at(170, 54), 0x00ff00);
    ck_assert_str_eq(status_text("hotspot"), "h");
    fixture_finish();
}

static void press_and_draw(uint32_t key)
{
    press(key);
    pixel_at(0, 0);
}

TEST(the_keypad_reaches_controls_cards_and_the_model)
{
    start("keypad: true\noverlay: [" SLIDER "]\n" LONG_CARD);
    const size_t ink = count_ink();
    press_and_draw(KEY_DOWN);
    ck_assert_uint_gt(count_ink(), ink + 100);
    for (int i = 0; i < 4; i++)
        press(KEY_RIGHT);
    ck_assert_uint_eq(pixel_at(LAMP_X, LAMP_Y), 0xff0000);

    press_and_draw(KEY_DOWN);
    press_and_draw(KEY_ENTER);
    ck_assert_str_eq(status_text("hotspot"), "h");
    press_and_draw(KEY_DOWN);
    press_and_draw(KEY_DOWN);
    ck_assert_uint_eq(pixel_at(170, 54), 0x00ff00);
    press_and_draw(KEY_ENTER);
    ck_assert_str_eq(status_text("hotspot"), "");

    press_and_draw(KEY_DOWN);
    ck_assert(!kiosk_status(fixture.kiosk).camera_moved);
    press_and_draw(KEY_ENTER);
    press_and_draw(KEY_LEFT);
    ck_assert(kiosk_status(fixture.kiosk).camera_moved);
    fixture_finish();
}

TEST(a_language_lasts_across_scenes_until_the_visitor_has_gone)
{
    start("languages: [en, de]\noverlay: [{" BUTTON ", language: next}]");
    tap(10, 10);
    next_event("tap");
    ASSERT_OK(ask("{'command': 'load', 'file': 'b.yaml'}"));
    ASSERT_OK(ask("{'command': 'set', 'values': {'background': '#000'}}"));
    ck_assert_uint_gt(count_ink(), 0);
    ASSERT_OK(ask("{'command': 'set', 'values': {'idle': 0.01}}"));
    next_event("idle");
    ck_assert_uint_eq(count_ink(), 0);
    fixture_finish();
}

TEST(a_warning_comes_before_the_reset_and_goes_with_it)
{
    start("idle: 1\nidle_warning: 10\n");
    ck_assert_uint_eq(pixel_at(LAMP_X, LAMP_Y), 0x0000ff);
    /* A busy machine may miss the half second for which it shows, and then tries again. */
    double pressed_at = -INFINITY;
    while (pixel_at(LAMP_X, LAMP_Y) == 0x0000ff) {
        if (clock_seconds() > pressed_at + 1) {
            pressed_at = clock_seconds();
            press(KEY_X);
        }
        fixture_run_for(0.02);
    }
    ck_assert_double_ge(clock_seconds(), pressed_at + 0.4);
    WAIT_UNTIL(pixel_at(LAMP_X, LAMP_Y) == 0x0000ff);
    fixture_finish();
}
