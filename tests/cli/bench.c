#include <string.h>

#include "cli/program.h"
#include "harness.h"

TEST(the_report_says_what_was_drawn_and_how)
{
    enter_test_folder();
    json_t *report =
        run_for_json("bench square.yaml --json --size 70x50 --frames 5 --threads 3 --simd generic");
    ck_assert_double_eq(number_at(report, "triangles"), 2);
    ck_assert_double_eq(number_at(report, "threads"), 3);
    ck_assert_double_eq(number_at(report, "frames"), 5);
    ck_assert_str_eq(json_string_value(json_object_get(report, "simd")), "generic");
    ck_assert_double_gt(number_at(report, "ms_median"), 0);
    ck_assert_double_ge(number_at(report, "ms_p99"), number_at(report, "ms_median"));
    /* The slowest frame is part of the total. */
    ck_assert_double_ge(number_at(report, "ms_mean") * 5, number_at(report, "ms_p99"));
    ck_assert_double_gt(number_at(report, "resident_mb"), 1);
    json_decref(report);
}

TEST(stages_and_partial_redraws_are_reported_on_request)
{
    enter_test_folder();
    json_t *report = run_for_json("bench square.yaml --json --size 1024x256 --frames 3 --stages "
                                  "--partial");
    ck_assert_double_gt(number_at(json_object_get(report, "ms_stages"), "pose"), 0);
    ck_assert_double_gt(number_at(report, "serial_share"), 0);
    ck_assert_double_le(number_at(report, "serial_share"), 1);
    ck_assert_double_gt(number_at(report, "tile_share"), 0);
    ck_assert_double_lt(number_at(report, "tile_share"), 0.5);
    json_decref(report);
    ck_assert_ptr_nonnull(
        strstr(run_vitrine("bench square.yaml --size 8x8 --frames 1 --stages").out, "serial"));
}
