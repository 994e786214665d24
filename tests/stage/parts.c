/* What can be done to the parts of a model while it is on show. */
#include <stdio.h>

#include "load/setting.h"
#include "stage/fixture.h"
#include "stage/values.h"

/* The triangle (0, 0, 0), (1, 0, 0), (0, 1, 0). It is blue, or in its variants red or green. */
static void write_model(const char *path, const char *nodes, const char *roots)
{
    char text[2048];
    snprintf(
        text, sizeof text,
        "{'asset': {'version': '2.0'}, 'scenes': [{'nodes': %s}], 'nodes': %s,"
        " 'extensions': {'KHR_materials_variants': {'variants': [{'name': 'Red'}, {'name': "
        "'Green'}, {}]}},"
        " 'materials': [{'pbrMetallicRoughness': {'baseColorFactor': [0, 0, 1, 1]}},"
        "  {'pbrMetallicRoughness': {'baseColorFactor': [1, 0, 0, 1]}},"
        "  {'pbrMetallicRoughness': {'baseColorFactor': [0, 1, 0, 1]}}],"
        " 'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'material': 0, 'extensions':"
        "  {'KHR_materials_variants': {'mappings': [{'material': 1, 'variants': [0]},"
        "   {'material': 2, 'variants': [1]}]}}}]}],"
        " 'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC3'}],"
        " 'bufferViews': [{'buffer': 0, 'byteLength': 36}], 'buffers': [{'byteLength': 36, 'uri':"
        " 'data:application/"
        "octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA'}]}",
        roots, nodes);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    write_file(path, "%s", text);
}

/* Both stretch x by 2, turn it to y, and move it to x = 5. */
static const char *const placings[] = {
    "[{'name': 'part', 'mesh': 0, 'matrix': [0, 2, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1]}]",
    "[{'name': 'part', 'mesh': 0, 'translation': [5, 0, 0], 'scale': [2, 1, 1],"
    " 'rotation': [0, 0, 0.7071067811865476, 0.7071067811865476]}]",
};

static void start_part(int placing)
{
    values_init();
    write_model("part.gltf", placings[placing], "[0]");
    values_load("nodes: [{model: part.gltf}]");
}

static const struct vec3 origin = { 0 }, tip = { 1, 0, 0 };

LOOP_TEST(a_move_and_a_turn_start_from_the_files_place_and_are_rigid, COUNT_OF(placings))
{
    start_part(_i);
    values_set("part.move", "[1, 0, 3]");
    assert_place("part", tip, (struct vec3){ 6, 2, 3 });
    values_set("part.turn", "{axis: z, angle: 90, pivot: [1, 0, 0]}");
    assert_place("part", tip, (struct vec3){ 6, 2, 3 });
    assert_place("part", origin, (struct vec3){ 8, 2, 3 });
    values_set("part.move", NULL);
    values_set("part.turn", "180");
    assert_place("part", origin, (struct vec3){ 5, 4, 0 });
    values_load("nodes: [{model: part.gltf}]");
    assert_place("part", origin, (struct vec3){ 5, 4, 0 });
    values_set("part.turn", NULL);
    assert_place("part", origin, (struct vec3){ 5, 0, 0 });
    ck_assert_uint_eq(values.live.values.count, 0);
    values_finish();
}

LOOP_TEST(a_spin_changes_speed_without_a_jump, COUNT_OF(placings))
{
    start_part(_i);
    values_wait(7.3);
    values_set("part.spin", "{axis: z, speed: 90, pivot: center}");
    assert_place("part", origin, (struct vec3){ 5, 0, 0 });
    values_wait(1);
    assert_place("part", origin, (struct vec3){ 5.5, 1.5, 0 });
    values_set("part.spin", "45");
    values_wait(2);
    values_set("part.spin", "0");
    values_wait(5);
    assert_place("part", origin, (struct vec3){ 4, 2, 0 });
    ck_assert(!scene_is_moving(values.scene, values.now));
    values_set("part.spin", NULL);
    assert_place("part", origin, (struct vec3){ 5, 0, 0 });
    values_finish();
}

TEST(a_turn_eases_the_long_way_if_it_is_told_to)
{
    values_init();
    values_load("nodes: [{name: needle, shape: box}]");
    ck_assert_int_eq(values_note("needle.turn", "[0, 0, 360]", 2), 0);
    values_wait(0);
    values_wait(1);
    assert_place("needle", tip, (struct vec3){ -1, 0, 0 });
    values_finish();
}

static void assert_color(const char *node, float r, float g, float b)
{
    const struct color color = material_of(node)->color;
    ck_assert_msg(fabsf(color.r - r) + fabsf(color.g - g) + fabsf(color.b - b) < 1e-5F,
                  "%s is %g %g %g, not %g %g %g", node, color.r, color.g, color.b, r, g, b);
}

static void start_machine(void)
{
    values_init();
    values_load(
        "materials: {blue: {color: [0, 0, 1]}, glass: {color: [0, 1, 0], opacity: 0.5}}\n"
        "nodes: [{name: floor, shape: box, material: blue}, {name: machine, children: [\n"
        "  {name: pump, shape: box, material: blue}, {name: pane, shape: box, material: glass}]}]\n"
        "overlay: [{text: Hello, name: label}, {button: A, name: a, group: g, selected: true},\n"
        "  {button: B, name: b, group: g}]");
}

TEST(a_colour_that_is_given_back_uncovers_what_lay_below)
{
    start_machine();
    values_set("machine.color", "[1, 0, 0]");
    values_set("pump.color", "[1, 1, 1]");
    values_set("pump.color", NULL);
    assert_color("pump", 1, 0, 0);
    ck_assert_int_eq(values_note("machine.color", NULL, 2), 0);
    values_wait(0);
    values_wait(1);
    assert_color("pump", 0.5F, 0, 0.5F);
    assert_color("pane", 0.5F, 0.5F, 0);
    values_wait(1);
    assert_color("pump", 0, 0, 1);
    assert_color("pane", 0, 1, 0);
    values_finish();
}

TEST(opacity_is_a_share_of_the_files_and_the_newest_wins)
{
    start_machine();
    values_set("machine.opacity", "0.2");
    ck_assert_float_eq_tol(material_of("pane")->opacity, 0.1F, 1e-6F);
    ck_assert_int_eq(material_of("pump")->alpha_mode, ALPHA_BLEND);
    ck_assert_int_eq(material_of("floor")->alpha_mode, ALPHA_OPAQUE);
    values_set("pump.opacity", "1");
    ck_assert_int_eq(material_of("pump")->alpha_mode, ALPHA_OPAQUE);
    values_set("machine.opacity", NULL);
    ck_assert_float_eq(material_of("pane")->opacity, 0.5F);
    ck_assert_int_eq(material_of("pane")->alpha_mode, ALPHA_BLEND);
    values_finish();
}

TEST(blinks_keep_time_together_and_need_no_frames_in_between)
{
    start_machine();
    values_set("pump.blink", "{color: [1, 0, 0], period: 2}");
    values_wait(0.5);
    values_set("label.blink", "{period: 2}");
    values_set("pump.color", "[0, 1, 0]");
    ck_assert_float_gt(material_of("pump")->emissive.r, 0.5F);
    ck_assert_float_gt(material_of("pump")->color.r, 0.5F);
    ck_assert(!live_is_busy(&values.live));
    ck_assert_double_eq(live_next_change(&values.live), 1);
    values_wait(0.5);
    assert_color("pump", 0, 1, 0);
    ck_assert(item_named("label")->is_dimmed);
    values_wait(1);
    values_set("pump.blink", "false");
    values_wait(1);
    values_set("label.blink", NULL);
    ck_assert_float_eq(material_of("pump")->emissive.r, 0);
    ck_assert(!item_named("label")->is_dimmed);
    ck_assert(isinf(live_next_change(&values.live)));
    values_finish();
}

TEST(an_item_goes_back_to_just_what_it_was)
{
    static const char *const changes[][2] = {
        { "label.text", "Bye" },    { "label.color", "red" },   { "label.background", "blue" },
        { "label.opacity", "0.5" }, { "label.visible", "off" }, { "b.selected", "true" },
    };
    start_machine();
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        values_set(changes[i][0], changes[i][1]);
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        values_set(changes[i][0], NULL);
    const struct overlay_item *label = item_named("label");
    ck_assert_str_eq(label->text, "Hello");
    ck_assert(!label->color.given);
    ck_assert(!label->background.given);
    ck_assert_float_eq(label->background_opacity + label->padding[0], 0);
    ck_assert_float_eq(label->opacity, 1);
    ck_assert(label->visible);
    ck_assert(item_named("a")->selected);
    ck_assert(!item_named("b")->selected);
    values_finish();
}

static void start_shop(void)
{
    values_init();
    write_model("a.gltf", "[{'name': 'seat', 'mesh': 0}, {'name': 'back', 'mesh': 0}]", "[0, 1]");
    values_load("nodes: [{name: one, model: a.gltf}, {name: two, model: a.gltf, variant: Red},\n"
                "  {name: floor, shape: box}]");
}

TEST(placements_share_a_model_and_choose_their_variants_apart)
{
    start_shop();
    ck_assert_uint_eq(values.scene->geometries.count, 2);
    assert_color("two", 1, 0, 0);
    values_set("one.variant", "green");
    assert_color("back", 0, 1, 0);
    assert_color("two", 1, 0, 0);
    values_set("back#2.variant", "1");
    assert_color("back#2", 0, 1, 0);
    assert_color("seat#2", 1, 0, 0);
    values_set("all.variant", "2");
    assert_color("back#2", 0, 0, 1);
    live_restore_all(&values.live, 0);
    values_wait(0);
    assert_color("one", 0, 0, 1);
    assert_color("back#2", 1, 0, 0);
    values_finish();
}

TEST(paint_stays_with_its_part_through_variants_and_nothing_grows)
{
    start_shop();
    values_set("seat.opacity", "0.5");
    const size_t materials = values.scene->materials.count, parts = values.scene->parts.count;
    for (int i = 0; i < 4; i++) {
        values_set("one.variant", i % 2 ? "Red" : "Green");
        assert_color("seat", (float)(i % 2), (float)(1 - i % 2), 0);
        ck_assert_float_eq(material_of("seat")->opacity, 0.5F);
        ck_assert_float_eq(material_of("back")->opacity, 1);
        ck_assert_float_eq(material_of("two")->opacity, 1);
    }
    ck_assert_uint_eq(values.scene->materials.count, materials);
    ck_assert_uint_eq(values.scene->parts.count, parts);
    values_finish();
}

TEST(a_variant_that_is_not_there_is_refused)
{
    start_shop();
    ck_assert_int_lt(values_note("one.variant", "Pink", 0), 0);
    ck_assert_str_eq(values.error.message,
                     "one.variant: there is no variant 'Pink'; the file has 0 (Red), 1 (Green), 2");
    ck_assert_int_lt(values_note("floor.variant", "0", 0), 0);
    values_load("nodes: [{name: one, model: a.gltf, variant: Green, all_variants: false}]");
    assert_color("one", 0, 1, 0);
    ck_assert_int_eq(values_note("nodes.one.variant", "Red", 0), SETTING_NEEDS_RELOAD);
    values_finish();
}

TEST(a_request_and_a_button_change_the_very_next_picture)
{
    fixture_init();
    write_model("a.gltf", "[{'mesh': 0}]", "[0]");
    write_file(
        "a.yaml",
        "lights: [{type: ambient}]\n"
        "camera: {projection: orthographic, height: 0.2, eye: [0.3, 0.3, 9], target: [0.3, 0.3, "
        "0]}\n"
        "nodes: [{name: chair, model: a.gltf}]\n"
        "overlay: [{button: Go, at: bottom, width: 400, reset: all, set: {chair.variant: Green}}]");
    fixture_start("a.yaml", NULL);
    ASSERT_OK(ask("{'command': 'set', 'values': {'chair.variant': 0}}"));
    ck_assert_uint_eq(pixel_at(96, 20), 0xff0000);
    ASSERT_OK(ask("{'command': 'reset', 'keys': ['chair.variant']}"));
    ck_assert_uint_eq(pixel_at(96, 20), 0x0000ff);
    ASSERT_OK(ask("{'command': 'tap', 'x': 96, 'y': 100}"));
    ck_assert_uint_eq(pixel_at(96, 20), 0x00ff00);
    ASSERT_OK(ask("{'command': 'reset'}"));
    ck_assert_uint_eq(pixel_at(96, 20), 0x0000ff);
    ck_assert_int_eq(
        json_integer_value(json_object_get(ask("{'command': 'status'}"), "scenes_shown")), 1);
    fixture_finish();
}
