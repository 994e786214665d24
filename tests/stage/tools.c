/* The visitors' tools, as a visitor and a script work them. A length of the scene is ten pixels. */
#include "stage/fixture.h"

#include <math.h>

enum { MIDDLE_X = 96, MIDDLE_Y = 54, BLUE = 0x0000ff, RED = 0xff0000, YELLOW = 0xffff00 };

#define BUTTON "width: 200, height: 100, radius: 0, background_opacity: 1, button: ."

/* A blue box, 40 pixels wide, with a red one inside it. Both come from a model twice the size. */
static void start(const char *lights, const char *more)
{
    fixture_init();
    write_file(
        "a.yaml",
        "lights: [%s]\nbackground: '#000'\nrender: {antialias: 1}\ntheme: {accent: '#ff0'}\n"
        "camera: {projection: orthographic, height: 10.8, eye: [0, 0, 9], target: [0, 0, 0]}\n"
        "nodes: [{fit: {size: 4, stand: false}, children: ["
        "{name: shell, shape: box, size: 8, material: {color: '#00f'}},"
        "{name: core, shape: box, size: 2, material: {color: '#f00'}}]}]\n%s",
        lights, more);
    fixture_start("a.yaml", NULL);
    ck_assert_str_eq(status_text("last_error"), "");
}

#define AMBIENT "{type: ambient}"

static void tap_at(int x, int y)
{
    ASSERT_OK(ask("{'command': 'tap', 'x': %d, 'y': %d}", x, y));
}

static void drag(int x, int y, int to_x, int to_y)
{
    ASSERT_OK(
        ask("{'command': 'drag', 'x': %d, 'y': %d, 'to_x': %d, 'to_y': %d}", x, y, to_x, to_y));
}

/* Each letter is the first of a key's name. */
static void type(const char *letters)
{
    static const char *const names[] = { "left", "right", "up", "down", "enter" };
    for (; *letters; letters++)
        for (size_t i = 0; i < COUNT_OF(names); i++)
            if (*names[i] == *letters)
                ASSERT_OK(ask("{'command': 'key', 'key': '%s'}", names[i]));
}

static double next_length(void)
{
    return json_real_value(json_object_get(next_event("measure"), "metres"));
}

static bool is_red(uint32_t pixel)
{
    return pixel > 0x800000 && (pixel & 0xffff) == 0;
}

TEST(a_button_and_a_slider_cut_and_the_visitor_leaves_nothing_behind)
{
    start(AMBIENT, "overlay: [{" BUTTON ", tool: section},"
                   " {slider: 0, tool: section, while: section, width: 440, at: bottom-left}]\n"
                   "hotspots: [{node: shell, position: [-3, 3, 4]}]");
    const size_t ink = count_ink();
    tap_at(81, 39);
    next_event("hotspot");
    tap_at(10, 10);
    ck_assert_uint_eq(pixel_at(8, 8), YELLOW);
    WAIT_UNTIL(is_red(pixel_at(MIDDLE_X, MIDDLE_Y)));
    tap_at(MIDDLE_X, MIDDLE_Y);
    while (strcmp(text_of(next_event("tap"), "node"), "core") != 0)
        continue;
    ck_assert_uint_eq(pixel_at(81, 39) & YELLOW, 0); /* its marker has gone */

    drag(28, 99, 100, 99);
    ck_assert_uint_eq(pixel_at(MIDDLE_X, MIDDLE_Y), 0);
    drag(28, 99, 0, 99);
    ck_assert_uint_eq(count_ink(), ink);
    ck_assert_uint_ne(pixel_at(8, 8), YELLOW);
    fixture_finish();
}

TEST(tools_go_back_to_where_a_script_left_them)
{
    start(AMBIENT, "idle: 0.05\ntools: {explode: {parts: {core: [12, 0, 0]}}}\n"
                   "overlay: [{slider: 0, tool: explode, width: 440}]");
    ASSERT_OK(ask("{'command': 'set', 'values': {'explode.amount': 0.5}}"));
    ck_assert_uint_eq(pixel_at(MIDDLE_X + 30, MIDDLE_Y), RED);
    drag(28, 9, 100, 9);
    ck_assert_double_eq(json_real_value(json_object_get(next_event("slide"), "value")), 1);
    next_event("idle");
    WAIT_UNTIL(pixel_at(MIDDLE_X + 26, MIDDLE_Y) == RED);
    fixture_run_for(0.3);
    ck_assert_uint_eq(pixel_at(MIDDLE_X + 33, MIDDLE_Y), RED);
    fixture_finish();
}

TEST(a_script_adds_a_tool_and_is_told_of_mistakes)
{
    start(AMBIENT, "");
    ASSERT_HOLDS(text_of(ask("{'command': 'set', 'values': {'section.amount': 1}}"), "error"),
                 "tool");
    ASSERT_OK(ask("{'command': 'set', 'values': {'tools.section.amount': 0.5}}"));
    ck_assert(is_red(pixel_at(MIDDLE_X, MIDDLE_Y)));
    ASSERT_OK(ask("{'command': 'set', 'values': {'section.normal': [1, 0, 0]}}"));
    ck_assert_uint_eq(pixel_at(MIDDLE_X - 2, MIDDLE_Y), BLUE);
    ck_assert_uint_eq(pixel_at(MIDDLE_X + 2, MIDDLE_Y), 0);
    ASSERT_HOLDS(text_of(ask("{'command': 'set', 'values': {'section.to': [0, 0, 0]}}"), "error"),
                 "this tool has no to");
    fixture_finish();
}

TEST(two_taps_measure_the_model_as_it_really_is)
{
    start(AMBIENT, "tools: {measure: {model_unit: in}, explode: {parts: {core: [12, 0, 0]}}}\n"
                   "overlay: [{" BUTTON ", tool: measure}]");
    tap_at(10, 10);
    tap_at(81, 40);
    tap_at(111, 40);
    ck_assert_double_eq_tol(next_length(), 6 * 0.0254, 1e-6);
    ck_assert_uint_gt(pixel_at(86, 40) >> 16, 100); /* the line */
    ASSERT_OK(ask("{'command': 'set', 'values': {'explode.amount': 1}}"));
    tap_at(MIDDLE_X, MIDDLE_Y);
    tap_at(MIDDLE_X + 60, MIDDLE_Y);
    ck_assert_double_eq_tol(next_length(), 3 * 0.0254, 1e-6);
    tap_at(10, 10);
    ck_assert_uint_eq(pixel_at(MIDDLE_X + 10, MIDDLE_Y), BLUE);
    fixture_finish();
}

TEST(only_the_named_node_can_be_measured)
{
    start(AMBIENT, "tools: {measure: {amount: 1, node: core}, explode: {amount: 1, parts: {core: "
                   "[12, 0, 0]}}}");
    tap_at(81, 40);
    tap_at(MIDDLE_X + 58, MIDDLE_Y);
    tap_at(MIDDLE_X + 62, MIDDLE_Y);
    ck_assert_double_eq_tol(next_length(), 0.8, 1e-6);
    fixture_finish();
}

TEST(a_finger_moves_the_torch_and_not_the_camera)
{
    start("{type: ambient, intensity: 0.5}", "tools: {torch: {amount: 1, dim: 1, intensity: 0.5}}");
    drag(10, 10, MIDDLE_X, MIDDLE_Y);
    ck_assert_uint_eq(pixel_at(MIDDLE_X, MIDDLE_Y), 188); /* a half, in sRGB */
    drag(MIDDLE_X, MIDDLE_Y, 190, MIDDLE_Y);
    ck_assert_uint_lt(pixel_at(MIDDLE_X, MIDDLE_Y), 120);
    ck_assert_uint_eq(count_ink(), 40 * 40);
    fixture_finish();
}

TEST(the_keypad_measures)
{
    start(AMBIENT, "keypad: true\noverlay: [{" BUTTON ", tool: measure}]");
    type("dellerre"); /* 5.4 pixels a step, and half of that after turning back */
    ck_assert_double_eq_tol(next_length(), 2 * 2.7 / 5, 1e-6);
    type("e");
    while (flag_of(next_event("tool"), "on"))
        continue;
    ck_assert_uint_eq(pixel_at(MIDDLE_X - 8, MIDDLE_Y), BLUE);
    fixture_finish();
}

/* By the keys, whose order is that of the file at any size of screen. */
LOOP_TEST(the_museum_display_can_be_worked, 3)
{
    static const int sizes[][2] = { { 192, 108 }, { 108, 192 }, { 160, 96 } };
    fixture_init();
    fixture_start(SOURCE_DIR "/scenes/bell.yaml", NULL);
    ASSERT_OK(ask("{'command': 'resize', 'width': %d, 'height': %d}", sizes[_i][0], sizes[_i][1]));
    type("dedddee"); /* German, and then the exploded view on and off */
    ck_assert_str_eq(text_of(next_event("tool"), "name"), "explode");
    type("ue");
    ck_assert(!flag_of(next_event("tool"), "on"));
    ck_assert_str_eq(text_of(next_event("tool"), "name"), "section");
    ASSERT_OK(ask("{'command': 'hotspot', 'name': 'inscription'}"));
    ck_assert_str_eq(status_text("hotspot"), "inscription");
    type("rre");
    ck_assert_str_eq(text_of(next_event("tool"), "name"), "torch");
    ck_assert_str_eq(status_text("last_error"), "");
    fixture_finish();
}
