#include "harness.h"
#include "overlay/fixture.h"

#include <malloc.h>
#include <stdio.h>

#define BOX "shape: [[0, 0], [100, 0], [100, 40], [0, 40]]"

#define ASSERT_AREA(fixture, name, left, top, right, bottom)                                    \
    do {                                                                                        \
        const struct rect got = fixture_area(fixture, name),                                    \
                          wanted = { left, top, right, bottom };                                \
        ck_assert_msg(!memcmp(&got, &wanted, sizeof got), "%s is at %d %d %d %d", name, got.x0, \
                      got.y0, got.x1, got.y1);                                                  \
    } while (0)

static const struct {
    int32_t width, height;
} screens[] = { { 1920, 1080 }, { 1080, 1920 }, { 960, 540 }, { 3840, 2160 } };

LOOP_TEST(items_keep_their_places_on_any_screen, COUNT_OF(screens))
{
    const int32_t w = screens[_i].width, h = screens[_i].height, side = MIN(w, h);
#define U(length) ((length)*side / 1080)
    struct fixture fixture;
    fixture_init(&fixture,
                 "overlay: [{name: a, " BOX "}, {name: b, " BOX "}, {name: c, at: center, " BOX "},"
                 "  {name: d, at: bottom-right, offset: [-10, 6], width: 200, " BOX "}]",
                 w, h);
    ASSERT_AREA(&fixture, "a", U(56), U(56), U(156), U(96));
    ASSERT_AREA(&fixture, "b", U(56), U(116), U(156), U(156));
    ASSERT_AREA(&fixture, "c", w / 2 - U(50), h / 2 - U(20), w / 2 + U(50), h / 2 + U(20));
    ASSERT_AREA(&fixture, "d", w - U(266), h - U(130), w - U(66), h - U(50));
    fixture_set(&fixture, "a.visible", "false");
    ASSERT_AREA(&fixture, "b", U(56), U(56), U(156), U(96));
    fixture_finish(&fixture);
}

TEST(panels_stack_and_rows_spread)
{
    struct fixture fixture;
    fixture_init(&fixture,
                 "overlay: [{name: panel, width: 400, padding: [20, 10], gap: 6, panel: ["
                 "  {row: [{name: left, " BOX "}, {name: right, height: 20, " BOX "}]},"
                 "  {name: bar, bar: 0.25, radius: 0, color: '#ff0000'},"
                 "  {name: middle, align: center, " BOX "}]}]",
                 1920, 1080);
    ASSERT_AREA(&fixture, "panel", 56, 56, 456, 178);
    ASSERT_AREA(&fixture, "left", 76, 66, 176, 106);
    ASSERT_AREA(&fixture, "right", 386, 76, 436, 96);
    ASSERT_AREA(&fixture, "bar", 76, 112, 436, 122);
    ASSERT_AREA(&fixture, "middle", 206, 128, 306, 168);
    ck_assert_uint_eq(fixture_pixel(&fixture, 76 + 89, 115), 0xffff0000);
    ck_assert_uint_ne(fixture_pixel(&fixture, 76 + 90, 115), 0xffff0000);
    fixture_set(&fixture, "bar.bar", "0.5");
    ck_assert_uint_eq(fixture_pixel(&fixture, 76 + 179, 115), 0xffff0000);
    fixture_finish(&fixture);
}

LOOP_TEST(text_stands_out_from_what_is_behind_it, 4)
{
    const bool on_white = _i & 1, labelled = _i & 2;
    char yaml[256];
    snprintf(yaml, sizeof yaml,
             "{background: '%s', overlay: [{name: a, text: \"\u2588\", size: 100%s}]}",
             on_white != labelled ? "#fff" : "#000",
             !labelled  ? ""
             : on_white ? ", background: '#fff'"
                        : ", background: '#000'");
    struct fixture fixture;
    fixture_init(&fixture, yaml, 1920, 1080);
    const struct rect area = fixture_area(&fixture, "a");
    const uint32_t green =
        fixture_pixel(&fixture, (area.x0 + area.x1) / 2, (area.y0 + area.y1) / 2) >> 8 & 255;
    ck_assert_uint_gt(green, on_white ? 0 : 200);
    ck_assert_uint_lt(green, on_white ? 50 : 256);
    fixture_finish(&fixture);
}

TEST(bare_text_has_a_halo_of_the_background_and_text_on_a_panel_none)
{
    struct fixture fixture;
    fixture_init(&fixture,
                 "{background: '#f00', overlay: [{name: a, text: \"\u2588\", size: 100},"
                 " {background_opacity: 0.001, panel: [{name: b, text: \"\u2588\", size: 100}]}]}",
                 1920, 1080);
    const struct rect a = fixture_area(&fixture, "a"), b = fixture_area(&fixture, "b");
    ck_assert_uint_eq(fixture_pixel(&fixture, a.x0 - 2, (a.y0 + a.y1) / 2), 0x99990000);
    ck_assert_uint_eq(fixture_pixel(&fixture, a.x0 - 30, (a.y0 + a.y1) / 2), 0);
    ck_assert_uint_eq(fixture_pixel(&fixture, b.x0 - 2, (b.y0 + b.y1) / 2), 0);
    fixture_finish(&fixture);
}

/* The plan's middle bay runs from x = 243 to 488 and y = 7 to 174; it is shown at half size. */
TEST(a_region_tints_one_room_and_takes_its_taps)
{
    struct fixture fixture;
    fixture_init(&fixture,
                 "overlay: [{image: pictures/floor-plan.png, width: 368, regions: ["
                 "  {name: bay, point: [360, 140], color: '#00ff00', opacity: 1, go: next}]}]",
                 1920, 1080);
    const int32_t bay = exhibit_find_item(fixture.scene->exhibit, "bay");
    ck_assert_uint_eq(fixture_pixel(&fixture, 56 + 125, 56 + 8), 0xff00ff00);
    ck_assert_uint_eq(fixture_pixel(&fixture, 56 + 240, 56 + 80), 0xff00ff00);
    ck_assert_uint_eq(fixture_pixel(&fixture, 56 + 250, 56 + 80), 0);
    ck_assert_uint_eq(fixture_pixel(&fixture, 56 + 180, 56 + 100), 0);
    ck_assert_int_eq(overlay_item_at(fixture.overlay, 56 + 240, 56 + 80), bay);
    ck_assert_int_eq(overlay_item_at(fixture.overlay, 56 + 156, 56 + 36), NONE); /* in its tank */
    fixture_set(&fixture, "bay.color", "#0000ff");
    ck_assert_uint_eq(fixture_pixel(&fixture, 56 + 240, 56 + 80), 0xff0000ff);
    fixture_finish(&fixture);
}

/* 100 pixels to the unit, with the origin in the middle of a 1080 by 1080 screen. */
#define FRONT_VIEW \
    "camera: {projection: orthographic, height: 10.8, eye: [0, 0, 20], target: [0, 0, 0]}\n"

static const char turning[] = FRONT_VIEW
    "nodes: [{name: ball, shape: sphere, radius: 2, spin: 90},"
    "  {shape: box, size: [9, 9, 0.1], translate: [0, 0, 5], material: {opacity: 0.2}}]\n"
    "hotspots: [{node: ball, position: [0, 0, 2], label: Here}]\n"
    "overlay: [{name: sign, at: top-right, leader: {node: ball, position: [0, 1, 1.74]}, " BOX "}]";

TEST(a_marker_follows_its_node_behind_glass_and_hides_behind_the_rest)
{
    struct fixture fixture;
    fixture_init(&fixture, turning, 1080, 1080);
    const int32_t index = fixture.scene->exhibit->hotspots.items[0].marker;
    const struct widget *marker = &fixture.overlay->widgets[index];
    for (int degrees = 0; degrees < 360; degrees += 20) {
        fixture_build(&fixture, degrees / 90.0);
        const int32_t x = (int32_t)lround(540 + 200 * sin(radians(degrees)));
        ck_assert_msg(marker->shown == (degrees < 90 || degrees > 270), "at %d degrees", degrees);
        ck_assert_int_eq(overlay_item_at(fixture.overlay, x, 540), marker->shown ? index : NONE);
        if (marker->shown)
            ck_assert_int_eq(marker->x + marker->width / 2, x);
    }
    fixture_set(&fixture, "ball.visible", "false");
    ck_assert(!marker->shown);
    fixture_finish(&fixture);
}

TEST(markers_are_right_in_the_first_frame_and_fade_after_it)
{
    struct fixture fixture;
    fixture_init(&fixture, turning, 1080, 1080);
    const struct widget *marker =
        &fixture.overlay->widgets[fixture.scene->exhibit->hotspots.items[0].marker];
    fixture.frame.elapsed = 0.15;
    fixture_build(&fixture, 2);
    ck_assert(fixture.sprites.fading);
    ck_assert_float_eq_tol(marker->opacity, 0.25, 1e-5);
    fixture_build(&fixture, 2);
    ck_assert(!fixture.sprites.fading);
    ck_assert(!marker->shown);
    fixture_finish(&fixture);
}

/* From the sign's left side at (924, 76), straight to (904, 76), then down to (540, 440). */
TEST(a_leader_is_unbroken_from_its_item_to_its_pin)
{
    struct fixture fixture;
    fixture_init(&fixture, turning, 1080, 1080);
    ck_assert_uint_eq(fixture_pixel(&fixture, 915, 76) >> 24, 255);
    for (int32_t y = 85; y < 430; y++) {
        double ink = 0;
        for (int32_t x = 980 - y - 10; x < 980 - y + 10; x++)
            ink += (fixture_pixel(&fixture, x, y) >> 24) / 255.0;
        ck_assert_double_eq_tol(ink, 2 * M_SQRT2, 0.02);
    }
    fixture_finish(&fixture);
}

TEST(steady_frames_paint_nothing_again_and_keep_their_memory)
{
    struct fixture fixture;
    fixture_init(&fixture, turning, 1080, 1080);
    const struct sprite label = fixture.sprites.items[fixture.sprites.count - 2];
    const size_t before = mallinfo2().uordblks;
    for (int frame = 0; frame <= 200; frame++)
        fixture_build(&fixture, frame * 0.02);
    const size_t after = mallinfo2().uordblks;
    ck_assert_uint_eq(after, before);
    const struct sprite *again = &fixture.sprites.items[fixture.sprites.count - 2];
    ck_assert(again->revision == label.revision);
    ck_assert(again->pixels == label.pixels);
    fixture_finish(&fixture);
}

TEST(new_text_is_a_new_revision)
{
    struct fixture fixture;
    fixture_init(&fixture, "overlay: [{name: a, text: '10'}]", 640, 480);
    const uint64_t revision = fixture.sprites.items[0].revision;
    fixture_set(&fixture, "overlay.a.text", "11");
    ck_assert_uint_ne(fixture.sprites.items[0].revision, revision);
    fixture_set(&fixture, "a.text", "");
    ck_assert_uint_eq(fixture.sprites.count, 0);
    fixture_finish(&fixture);
}

LOOP_TEST(absurd_sizes_fit_tiny_screens, 3)
{
    struct fixture fixture;
    fixture_init(
        &fixture,
        FRONT_VIEW
        "overlay: [{padding: 4096, gap: 4096, radius: 4096, leader: {position: [0, 0, 0]}, panel: ["
        "  {row: [{text: Wide, size: 500}, {bar: 1, width: 4096, height: 4096}, {row: []}]},"
        "  {shape: [[0, 0], [0, 0], [0, 0]]}, {" BOX ", width: 1, padding: 50},"
        "  {image: pictures/floor-plan.png, height: 0.01, regions: [{point: [735, 299]}]}]}]",
        (int32_t[]){ 1, 7, 300 }[_i], (int32_t[]){ 1, 300, 7 }[_i]);
    ck_assert_uint_gt(fixture.sprites.count, 0);
    ck_assert_uint_lt(fixture.overlay->pixels_used, 100000);
    fixture_finish(&fixture);
}
