#include <stdio.h>
#include <string.h>

#include "base/macros.h"
#include "cli/program.h"
#include "harness.h"

TEST(instances_are_counted_and_bounded_in_the_world)
{
    enter_test_folder();
    scratch_write_text("one.obj", "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n");
    scratch_write_text("two.yaml",
                       "nodes: [{model: one.obj}, {model: one.obj, translate: [4, 0, -3]}]");
    json_t *report = run_for_json("check two.yaml --json");
    json_t *expected = json_pack("{ss si si si si s[[fff][fff]] s[] s[]}", "file", "two.yaml",
                                 "triangles", 2, "lines", 0, "points", 0, "splats", 0, "bounds", 0.,
                                 0., -3., 5., 2., 0., "clips", "warnings");
    static const char *const lists[] = { "parts", "places", "variants", "cameras" };
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        json_object_del(report, lists[i]);
    ck_assert_msg(json_equal(report, expected), "%s", json_dumps(report, 0));
    json_decref(report);
    json_decref(expected);
    ck_assert_ptr_nonnull(strstr(run_vitrine("check two.yaml").out, "5 x 2 x 3"));
}

TEST(an_empty_scene_has_bounds_that_json_can_hold)
{
    enter_test_folder();
    scratch_write_text("empty.yaml", "background: '#000000'");
    json_t *report = run_for_json("check empty.yaml --json");
    ck_assert_double_eq(number_at(report, "triangles"), 0);
    ck_assert_uint_eq(json_array_size(json_object_get(report, "bounds")), 2);
    json_decref(report);
}

TEST(a_warning_about_a_name_in_any_bytes_is_valid_json)
{
    enter_test_folder();
    scratch_write_text("caf\xe9\".obj",
                       "mtllib lost.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n");
    json_t *report = run_for_json("check caf*.obj --json");
    const char *warning = json_string_value(json_array_get(json_object_get(report, "warnings"), 0));
    ck_assert_ptr_nonnull(warning);
    ASSERT_HOLDS(warning, "caf\\xe9\".obj");
    json_decref(report);
    ck_assert_ptr_nonnull(strstr(run_vitrine("check caf*.obj").err, "warning: "));
    ck_assert_str_eq(run_vitrine("check --quiet caf*.obj").err, "");
}

/* An overlay, and its one warning or NULL. */
static const char *const exhibits[][2] = {
    { "[{button: Go, load: gone.yaml}]",
      "a.yaml:2:30: what this tap loads cannot be shown: gone.yaml: No such" },
    { "[{button: Go, load: broken.yaml}]", "cannot be shown: broken.yaml:1:17: " },
    { "[{button: Go, load: list.yaml}]", "cannot be shown: broken.yaml:1:17: " },
    { "[{button: Go, load: good.yaml}, {button: Again, load: a.yaml}]" },
    { "[{text: A, font: No Such Type}]",
      "a.yaml:2:11: the font \"No Such Type\" is not installed" },
    { "[]\ntheme: {font: No Such Type}", "a.yaml:3:15: the font" },
    { "[{text: A, font: dejavu sans}, {text: \"B\\u200d\\n\", font: monospace}]" },
    { "[{text: \"A\\U0010fffd\"}]", "(U+10FFFD)" },
    { "[{name: a, text: A, set: {a.text: \"\\U0010fffd\"}}]", "(U+10FFFD)" },
};

LOOP_TEST(what_would_fail_only_before_a_visitor_is_a_warning, COUNT_OF(exhibits))
{
    enter_test_folder();
    scratch_write_text("good.yaml", "lights: []");
    scratch_write_text("broken.yaml", "nodes: [{shape: blob}]");
    scratch_write_text("list.yaml", "playlist: [good.yaml, broken.yaml]");
    char text[256];
    snprintf(text, sizeof text, "lights: []\noverlay: %s", exhibits[_i][0]);
    scratch_write_text("a.yaml", text);
    json_t *report = run_for_json("check a.yaml --json");
    const json_t *warnings = json_object_get(report, "warnings");
    ck_assert_uint_eq(json_array_size(warnings), exhibits[_i][1] != NULL);
    if (exhibits[_i][1])
        ASSERT_HOLDS(json_string_value(json_array_get(warnings, 0)), exhibits[_i][1]);
    json_decref(report);
}

TEST(parts_are_told_apart_and_their_labels_can_be_used)
{
    enter_test_folder();
    scratch_write_text("one.stl",
                       "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n"
                       "vertex 0 1 0\nendloop\nendfacet\nendsolid\n");
    scratch_write_text(
        "a.yaml", "nodes:\n"
                  "- {name: bolt, shape: box, size: 2, translate: [3, 0, 0]}\n"
                  "- {name: 'bolt#2', children: [{children: [{name: bolt, model: one.stl}]}]}\n"
                  "cameras: {near: {subject: 'bolt#02'}}\n"
                  "hotspots: [{node: 'unnamed#1'}]");
    json_t *report = run_for_json("check a.yaml --json");
    json_t *parts = json_pack("[ssss]", "bolt", "bolt#2", "bolt#02", "unnamed#1");
    json_t *place = json_pack("{sn s[fff] s[[fff][fff]]}", "parent", "origin", 3., 0., 0., "bounds",
                              2., -1., -1., 4., 1., 1.);
    const json_t *places = json_object_get(report, "places");
    ck_assert_msg(json_equal(json_object_get(report, "parts"), parts), "%s", json_dumps(report, 0));
    ck_assert(json_equal(json_object_get(places, "bolt"), place));
    ck_assert_str_eq(
        json_string_value(json_object_get(json_object_get(places, "bolt#02"), "parent")), "bolt#2");
    ck_assert_str_eq(json_string_value(json_array_get(json_object_get(report, "cameras"), 0)),
                     "near");
    json_decref(report);
    json_decref(parts);
    json_decref(place);
    ASSERT_HOLDS(run_vitrine("check a.yaml").out, "part       bolt  at [3, 0, 0], 2 x 2 x 2\n");
}
