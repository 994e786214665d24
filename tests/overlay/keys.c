/* The exhibit's keys, and those of `set`. */
#include "harness.h"
#include "load/setting.h"
#include "overlay/fixture.h"

#define NODE "nodes: [{name: pump, shape: box}]\n"

static const struct {
    const char *yaml, *message;
} mistakes[] = {
    { "overlay: [{titel: A}]", ":1:12: unknown key \"titel\"; did you mean \"title\"?" },
    { "overlay: [{title: A, text: B}]", ":1:28: an item cannot be both \"title\" and \"text\"" },
    { "overlay: [{at: top}]", ":1:11: expected a title, caption" },
    { "overlay: [{panel: [{text: A, at: top}]}]", ":1:34: only the outermost item" },
    { "overlay: [{text: A, name: a}, {text: B, name: a}]", ":1:47: another item is named \"a\"" },
    { "overlay: [{text: A, regions: [{point: [0, 0]}]}]", "only an \"image\" can have regions" },
    { "overlay: [{image: pictures/floor-plan.png, regions: [{point: [736, 0]}]}]",
      "outside the picture, which is 736 by 300 pixels" },
    { NODE "overlay: [{text: A, pin: pump, at: top}]", "\"pin\" cannot go with" },
    { NODE "hotspots: [{node: pmup}]", ":2:19: unknown node \"pmup\"; did you mean \"pump\"?" },
    { NODE "hotspots: [{text: A}]", "expected a \"node\", a \"position\" or both" },
    { NODE "hotspots: [{node: pump, view: top}]", ":2:31: unknown camera \"top\"" },
    { NODE "hotspots: [{node: pump, play: run}]", "unknown clip \"run\"" },
    { NODE "hotspots: [{position: [0, 0, 0], highlight: true}]", "\"highlight\" needs a \"node\"" },
    { NODE "hotspots: [{node: pump, set: {pump.colour: '#f00'}}]", "did you mean \"color\"?" },
    { NODE "hotspots: [{node: pump, set: {pump.color: rad}}]", ":2:43: expected a colour" },
    { "tour: [{duration: 3}]", "a stop needs either \"view\" or \"hotspot\"" },
    { "duration: 3", ":1:1: \"duration\" needs a \"playlist\"" },
    { "playlist: [a.glb]", ":1:11: expected a scene, found a playlist" },
    { "overlay: [{row: [{row: [{row: [{row: [{row: [{row: [{row: [{row: [{row: [{row: [{row: "
      "[{row: "
      "[{row: [{row: [{row: [{row: [{row: []}]}]}]}]}]}]}]}]}]}]}]}]}]}]}]}]}]",
      "nested more than 16 deep" },
    { "overlay: [&a {row: [&b {text: A}, *b, *b, *b, *b, *b, *b, *b]}, &c {row: [*a, *a, *a, *a, "
      "*a, "
      "*a, *a, *a]}, &d {row: [*c, *c, *c, *c, *c, *c, *c, *c]}, *d, *d, *d, *d, *d, *d, *d]",
      "more than 4096 items" },
};

LOOP_TEST(mistakes_are_named_with_their_place, COUNT_OF(mistakes))
{
    struct error error;
    ck_assert_ptr_null(scene_from_text(mistakes[_i].yaml, &error));
    ck_assert_msg(strstr(error.message, mistakes[_i].message), "%s", error.message);
}

TEST(a_scene_with_no_overlay_has_no_exhibit)
{
    struct fixture fixture;
    fixture_init(&fixture, NODE, 640, 480);
    ck_assert_ptr_null(fixture.scene->exhibit);
    ck_assert_uint_eq(fixture.sprites.count, 0);
    fixture_finish(&fixture);
}

TEST(a_missing_picture_leaves_the_rest_and_its_regions_can_still_be_set)
{
    struct fixture fixture;
    fixture_init(&fixture,
                 "overlay: [{row: [{image: lost.png, width: 90, padding: 4, regions: [{name: room, "
                 "point: [5, 5], go: next}]}, {name: label, text: A}]}]",
                 640, 480);
    ASSERT_HOLDS(fixture.scene->warnings.items[0], "lost.png");
    fixture_set(&fixture, "room.color", "red");
    ck_assert_uint_eq(fixture.sprites.count, 1);
    ck_assert(!rect_is_empty(fixture_area(&fixture, "label")));
    fixture_finish(&fixture);
}

TEST(values_may_be_spelt_as_people_and_machines_do)
{
    struct fixture fixture;
    fixture_init(&fixture,
                 "background: RebeccaPurple\noverlay: [{name: load, bar: 7, at: bottom-center},"
                 " {name: alarm, text: A, at: Centre, align: centre, visible: 0}]",
                 640, 480);
    const struct overlay_item *bar = fixture.scene->exhibit->items.items, *alarm = bar + 1;
    const struct color purple = color_from_hex(0x663399);
    ASSERT_COLOR(fixture.scene->background.color, purple.r, purple.g, purple.b);
    ck_assert_int_eq(bar->place, PLACE_BOTTOM);
    ck_assert_int_eq(alarm->place, PLACE_CENTER);
    ck_assert_int_eq(alarm->align, ALIGN_CENTER);
    ck_assert(!alarm->visible);
    ck_assert_float_eq(bar->value, 1);
    fixture_set(&fixture, "load.bar", "-0.2");
    ck_assert_float_eq(bar->value, 0);
    fixture_set(&fixture, "load.bar", "1.05");
    ck_assert_float_eq(bar->value, 1);
    fixture_set(&fixture, "alarm.visible", "1");
    ck_assert(alarm->visible);
    fixture_set(&fixture, "alarm.color", "red");
    ASSERT_COLOR(alarm->color.color, 1, 0, 0);
    fixture_finish(&fixture);
}

static const char machine[] = "materials: {paint: {color: [0, 0, 1]}}\n"
                              "nodes: [{name: Cube.001, shape: box, material: paint}, {name: b, "
                              "shape: box, material: paint}]\n"
                              "overlay: [{name: b, text: A}]\n"
                              "hotspots: [{name: spot, node: b, text: A}]";

static const struct {
    const char *key, *value, *message;
    int result;
} requests[] = {
    { "Cube.001.scale", "2" },
    { "nodes.Cube.001.rotate", "{axis: x, angle: 30}" },
    { "b.text", "[not: yaml" },
    { "spot.text", "B" },
    { "camera.orbit", "0", .result = SETTING_NEEDS_RELOAD },
    { "nodes.b.crease", "10", .result = SETTING_NEEDS_RELOAD },
    { "nodes.0.visible", "false", .result = SETTING_NEEDS_RELOAD },
    { "background", "#000", .result = SETTING_NEEDS_RELOAD },
    { "nodes.Cube.visible", "false", "unknown node \"Cube\"" },
    { "b.translate", "[1, 2]", "b.translate: expected [x, y, z]" },
    { "b.translate", "[1, 2, nan]", "expected a number" },
    { "b.translate", "[1, 2", "b.translate: " },
    { "overlay.b.bar", "0.5", "this overlay item has no bar" },
    { "spot.title", "B", "this hotspot has no title" },
    { "nonsense", "1", "unknown key \"nonsense\"" },
    { "", "", "unknown key" },
};

LOOP_TEST(keys_are_live_or_need_a_reload_or_are_refused, COUNT_OF(requests))
{
    struct error error = { "" };
    struct scene *scene = scene_from_text(machine, &error);
    struct setting setting;
    const int result = setting_parse(&setting, scene, requests[_i].key, requests[_i].value, &error);
    if (requests[_i].message)
        ck_assert_msg(strstr(result < 0 ? error.message : "", requests[_i].message), "%s",
                      error.message);
    else
        ck_assert_msg(result == requests[_i].result, "%d: %s", result, error.message);
    free(setting.text);
    scene_destroy(scene);
}

static struct color color_of_draw(const struct scene *scene, size_t draw)
{
    return scene->materials.items[scene->draws.items[draw].material].color;
}

TEST(a_colour_reaches_one_node_or_all_that_have_the_material)
{
    struct fixture fixture;
    fixture_init(&fixture, machine, 64, 64);
    fixture_set(&fixture, "Cube.001.color", "[1, 0, 0]");
    ck_assert(color_of_draw(fixture.scene, 0).r == 1);
    ck_assert(color_of_draw(fixture.scene, 1).r == 0);
    fixture_set(&fixture, "materials.paint.color", "[0, 1, 0]");
    ck_assert(color_of_draw(fixture.scene, 0).g == 1);
    ck_assert(color_of_draw(fixture.scene, 1).g == 1);
    fixture_finish(&fixture);
}
