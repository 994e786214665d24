/* Layout that has to give way: rows, stacks, cards, and the scene behind them. */
#include "harness.h"
#include "overlay/fit_check.h"
#include "overlay/fixture.h"

#define BOX(width, height) "shape: [[0, 0], [" #width ", 0], [0, " #height "]]"
#define TALL_CARD "card: [{name: first, " BOX(400, 700) "}, {name: last, " BOX(400, 700) "}]"
#define FRONT_VIEW \
    "camera: {projection: orthographic, height: 10.8, eye: [0, 0, 20], target: [0, 0, 0]}\n"

static const struct {
    int32_t width, height;
} screens[] = { { 1920, 1080 }, { 1080, 1920 }, { 800, 480 }, { 405, 720 } };

static void assert_apart(struct rect a, struct rect b)
{
    ck_assert(!rect_is_empty(a));
    ck_assert(!rect_is_empty(b));
    ck_assert(rect_is_empty(rect_intersect(a, b)));
}

static void assert_on_screen(const struct fixture *fixture, struct rect area)
{
    const struct rect screen = { 0, 0, fixture->frame.width, fixture->frame.height };
    ck_assert(rect_equal(rect_intersect(area, screen), area));
}

static int32_t open_card(struct fixture *fixture)
{
    struct exhibit *exhibit = fixture->scene->exhibit;
    const int32_t card = exhibit->hotspots.items[0].card;
    exhibit->items.items[card].visible = true;
    fixture_build(fixture, 0);
    return card;
}

TEST(a_row_wraps_into_even_lines)
{
    struct fixture fixture;
    fixture_init(&fixture,
                 "overlay: [{at: top, row: [{name: a, " BOX(200, 50) "}, &b {" BOX(
                     200, 50) "}, *b,"
                              " {name: d, " BOX(200, 50) "}, *b, *b]}]",
                 1080, 1920);
    ck_assert(rect_equal(fixture_area(&fixture, "a"), (struct rect){ 224, 56, 424, 106 }));
    ck_assert(rect_equal(fixture_area(&fixture, "d"), (struct rect){ 224, 122, 424, 172 }));
    fixture_finish(&fixture);
}

TEST(a_row_of_panels_shrinks_evenly)
{
    struct fixture fixture;
    fixture_init(
        &fixture,
        "overlay: [row: [{name: a, width: 400, panel: [title: Lamp]},"
        " {width: 400, panel: [title: Jar]}, {name: c, width: 400, panel: [title: Vase]}]]",
        1080, 1920);
    const struct rect a = fixture_area(&fixture, "a"), c = fixture_area(&fixture, "c");
    ck_assert_int_eq(a.x1 - a.x0, (1080 - 2 * 56 - 2 * 16) / 3);
    ck_assert_int_eq(c.x1 - c.x0, a.x1 - a.x0);
    ck_assert_int_eq(c.y0, a.y0);
    fixture_finish(&fixture);
}

LOOP_TEST(stacks_keep_apart, COUNT_OF(screens))
{
    static const char *const names[] = { "a", "b", "c", "d", "e" };
    struct fixture fixture;
    fixture_init(&fixture,
                 "overlay: [{name: a, " BOX(700, 400) "}, {name: b, at: top-right, " BOX(
                     700, 200) "},"
                               " {name: c, at: top, " BOX(700, 400) "}, {name: d, at: center, " BOX(
                                   900, 200) "},"
                                             " {name: e, at: bottom, " BOX(900, 200) "}]",
                 screens[_i].width, screens[_i].height);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_on_screen(&fixture, fixture_area(&fixture, names[i]));
        for (size_t j = 0; j < i; j++)
            assert_apart(fixture_area(&fixture, names[i]), fixture_area(&fixture, names[j]));
    }
    ck_assert_int_eq(fit_check(fixture.scene, screens[_i].width, screens[_i].height), 0);
    ck_assert_uint_eq(fixture.scene->warnings.count, 0);
    fixture_finish(&fixture);
}

TEST(what_cannot_fit_is_a_warning)
{
    struct fixture fixture;
    fixture_init(&fixture, "overlay:\n- &a {" BOX(300, 850) "}\n- *a\n- {" BOX(300, 100) "}", 64,
                 64);
    ck_assert_int_eq(fit_check(fixture.scene, 1080, 1920), 0);
    ck_assert_uint_eq(fixture.scene->warnings.count, 0);
    ck_assert_int_eq(fit_check(fixture.scene, 800, 480), 0);
    ck_assert_uint_gt(fixture.scene->warnings.count, 0);
    ASSERT_HOLDS(fixture.scene->warnings.items[fixture.scene->warnings.count - 1],
                 "test.yaml:4:3: at 800x480, there is no room");
    fixture_finish(&fixture);
}

LOOP_TEST(a_long_card_keeps_clear_and_scrolls_to_its_end, COUNT_OF(screens))
{
    struct fixture fixture;
    fixture_init(
        &fixture,
        FRONT_VIEW
        "nodes: [{name: ball, shape: sphere}]\n"
        "overlay: [{name: up, at: top-right, button: Up}, {name: down, at: bottom, button: Down}]\n"
        "hotspots: [{node: ball, " TALL_CARD "}]",
        screens[_i].width, screens[_i].height);
    const int32_t card = open_card(&fixture);
    const struct rect area = overlay_item_area(fixture.overlay, card);
    const struct rect close = card_close_area(fixture.overlay, &fixture.overlay->widgets[card]);
    assert_on_screen(&fixture, rect_unite(area, close));
    assert_apart(rect_unite(area, close), fixture_area(&fixture, "up"));
    assert_apart(area, fixture_area(&fixture, "down"));
    ck_assert(!rect_contains(area, screens[_i].width / 2, screens[_i].height / 2));
    ck_assert_int_eq(overlay_item_at(fixture.overlay, close.x1 - 2, close.y0 + 2), card);
    ck_assert_int_gt(fixture_area(&fixture, "last").y1, area.y1);
    ck_assert_uint_eq(fixture_pixel(&fixture, fixture_area(&fixture, "last").x0 + 1, area.y1 + 1),
                      0);

    ck_assert(overlay_scroll(fixture.overlay, card, 10000));
    fixture_build(&fixture, 0);
    ck_assert_int_eq(fixture_area(&fixture, "last").y1, widget_inside(fixture.overlay, card).y1);
    ck_assert(!overlay_scroll(fixture.overlay, card, 1));
    fixture_finish(&fixture);
}

TEST(a_card_changes_sides_to_uncover_its_hotspot)
{
    struct fixture fixture;
    fixture_init(&fixture, FRONT_VIEW "hotspots: [{position: [7, 0, 0], " TALL_CARD "}]", 1920,
                 1080);
    ck_assert_int_eq(overlay_item_area(fixture.overlay, open_card(&fixture)).x0, 56);
    fixture_finish(&fixture);
}

LOOP_TEST(a_subject_stays_whole_and_clear_of_a_card, COUNT_OF(screens))
{
    const int32_t width = screens[_i].width, height = screens[_i].height;
    struct fixture fixture;
    fixture_init(
        &fixture,
        "camera: {eye: [1, 1, 3], target: [0, 0, 0], subject: wall}\n"
        "nodes: [{name: wall, shape: box, size: [6, 2, 1]}, {shape: box, translate: [50, 0, 0]}]\n"
        "hotspots: [{node: wall, " TALL_CARD "}]",
        width, height);
    const struct rect card = overlay_item_area(fixture.overlay, open_card(&fixture));
    ck_assert(!overlay_make_clearing(fixture.overlay, &fixture.frame));
    const double aspect = (double)width / height;
    const struct view view = camera_view(fixture.scene, fixture.scene->cameras.items, 0, aspect);
    struct rect seen = { 0 };
    for (int i = 0; i < 8; i++) {
        double at[2];
        ck_assert(view_project(&view, aspect,
                               box_corner((struct box){ { -3, -1, -0.5 }, { 3, 1, 0.5 } }, i), at));
        const int32_t x = (int32_t)floor(at[0] * width), y = (int32_t)floor(at[1] * height);
        seen = rect_unite(seen, (struct rect){ x, y, x + 1, y + 1 });
    }
    assert_on_screen(&fixture, seen);
    assert_apart(seen, card);
    ck_assert_int_gt(seen.x1 - seen.x0, width / 2);
    fixture_finish(&fixture);
}

TEST(content_of_any_size_is_fitted_and_stood_on_its_origin)
{
    struct error error;
    struct scene *scene = scene_from_text(
        "nodes: [{fit: {height: 2}, translate: [5, 1, 0], children:"
        " [{shape: box, size: [400, 100, 200], rotate: [0, 0, 90], translate: [7, 900, -30]}]}]",
        &error);
    ck_assert_msg(scene, "%s", error.message);
    ck_assert_double_lt(vec3_length(vec3_sub(scene->bounds.low, (struct vec3){ 4.75, 1, -0.5 })),
                        1e-5);
    ck_assert_double_lt(vec3_length(vec3_sub(scene->bounds.high, (struct vec3){ 5.25, 3, 0.5 })),
                        1e-5);
    scene_destroy(scene);
}

TEST(paragraphs_have_a_gap_unless_an_empty_line_parts_them)
{
    struct fixture fixture;
    fixture_init(&fixture, "overlay: [{name: a, text: \"a\\nb\"}, {name: b, text: \"a\\n\\nb\"}]",
                 1920, 1080);
    const struct rect a = fixture_area(&fixture, "a"), b = fixture_area(&fixture, "b");
    ck_assert_int_eq(a.y1 - a.y0, 2 * 40 + 14);
    ck_assert_int_eq(b.y1 - b.y0, 120);
    fixture_finish(&fixture);
}

TEST(aids_enlarge_text_and_lower_controls)
{
    struct fixture fixture;
    fixture_init(&fixture, "overlay: [{name: a, title: Jar}, {name: b, at: top-right, button: Go}]",
                 1080, 1920);
    const struct rect before = fixture_area(&fixture, "a");
    fixture.scene->exhibit->visit = (struct visit){ .large_text = true, .low_controls = true };
    fixture_build(&fixture, 0);
    const struct rect after = fixture_area(&fixture, "a");
    ck_assert_int_eq(after.y0, before.y0);
    ck_assert_double_eq_tol((double)(after.x1 - after.x0) / (before.x1 - before.x0), 1.4, 0.05);
    ck_assert_int_eq(fixture_area(&fixture, "b").y1, 1920 - 56);
    fixture_finish(&fixture);
}

/* Version 1 has 21 modules, and a finder pattern of 7 in the corner, inside a quiet zone of 4. */
TEST(a_qr_code_has_whole_pixels)
{
    struct fixture fixture;
    fixture_init(&fixture, "overlay: [{name: a, qr: jar}]", 800, 480);
    const struct rect area = fixture_area(&fixture, "a");
    ck_assert_int_eq(area.x1 - area.x0, 87);
    for (int32_t x = 0; x < 12 * 3; x++)
        ck_assert_uint_eq(fixture_pixel(&fixture, area.x0 + x, area.y0 + 4 * 3),
                          x >= 4 * 3 && x < 11 * 3 ? 0xff000000 : 0xffffffff);
    fixture_finish(&fixture);
}

TEST(a_small_drawing_is_sharp_at_a_large_size)
{
    struct fixture fixture;
    fixture_init(&fixture, "overlay: [{name: a, image: ../tests/overlay/flag.svg, width: 800}]",
                 1920, 1080);
    ck_assert(rect_equal(fixture_area(&fixture, "a"), (struct rect){ 56, 56, 856, 456 }));
    ck_assert_uint_eq(fixture_pixel(&fixture, 56 + 398, 200), 0xffff0000);
    ck_assert_uint_eq(fixture_pixel(&fixture, 56 + 401, 200), 0x80000080);
    fixture_finish(&fixture);
}
