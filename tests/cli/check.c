#include <string.h>

#include "cli/program.h"
#include "harness.h"

TEST(instances_are_counted_and_bounded_in_the_world)
{
    enter_test_folder();
    scratch_write_text("one.obj", "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n");
    scratch_write_text("two.yaml",
                       "nodes: [{model: one.obj}, {model: one.obj, translate: [4, 0, -3]}]");
    json_t *report = run_for_json("check two.yaml --json");
    json_t *expected =
        json_pack("{ss si si si s[[fff][fff]] s[] s[]}", "file", "two.yaml", "triangles", 2,
                  "lines", 0, "points", 0, "bounds", 0., 0., -3., 5., 2., 0., "clips", "warnings");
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
