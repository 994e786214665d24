#include "harness.h"
#include "stage/fixture.h"

static void start(void)
{
    fixture_init();
    write_file("a.yaml",
               "camera: {eye: [0, 0, 5], target: [0, 0, 0], fov: 40}\n"
               "cameras: {top: {from: [0, 1, 1]}}\n"
               "nodes: [{name: case, children: [{name: lid, shape: box, size: [2, 2, 2]}]}]\n");
    fixture_start("a.yaml", NULL);
}

static json_t *last_item(json_t *reply)
{
    json_t *items = json_object_get(reply, "items");
    return json_array_get(items, json_array_size(items) - 1);
}

TEST(lists_name_what_is_on_show)
{
    start();
    ck_assert_str_eq(json_string_value(last_item(ask("{'command': 'list', 'of': 'playlist'}"))),
                     "a.yaml");
    ck_assert_str_eq(json_string_value(last_item(ask("{'command': 'list', 'of': 'cameras'}"))),
                     "top");
    ck_assert_str_eq(text_of(last_item(ask("{'command': 'list', 'of': 'parts'}")), "name"), "lid");
    ck_assert_ptr_null(last_item(ask("{'command': 'list', 'of': 'parts', 'from': 99}")));
    ASSERT_HOLDS(text_of(ask("{'command': 'list', 'of': 'files'}"), "error"), "playlist, parts");
    fixture_finish();
}

TEST(points_and_cameras_come_as_lines_for_a_scene_file)
{
    start();
    ck_assert_str_eq(text_of(ask("{'command': 'camera'}"), "yaml"),
                     "{eye: [0.0000, 0.0000, 5.0000], target: [0.0000, 0.0000, 0.0000], fov: 40}");
    ASSERT_HOLDS(text_of(ask("{'command': 'point', 'x': 100, 'y': 50}"), "yaml"), ", 1.0000]}");
    ASSERT_HOLDS(text_of(ask("{'command': 'point', 'x': 1, 'y': 1}"), "error"), "nothing");
    ASSERT_HOLDS(text_of(ask("{'command': 'point', 'x': 1}"), "error"), "\"y\" must be a number");
    fixture_finish();
}

TEST(a_part_glows_until_none_is_named)
{
    start();
    const uint32_t plain = pixel_at(FIXTURE_WIDTH / 2, FIXTURE_HEIGHT / 2);
    ASSERT_OK(ask("{'command': 'highlight', 'part': 0}"));
    ck_assert_uint_ne(pixel_at(FIXTURE_WIDTH / 2, FIXTURE_HEIGHT / 2), plain);
    ASSERT_OK(ask("{'command': 'highlight'}"));
    ck_assert_uint_eq(pixel_at(FIXTURE_WIDTH / 2, FIXTURE_HEIGHT / 2), plain);
    ASSERT_HOLDS(text_of(ask("{'command': 'highlight', 'part': 99}"), "error"), "no part");
    fixture_finish();
}

TEST(a_headless_screen_takes_another_size)
{
    start();
    ASSERT_OK(ask("{'command': 'resize', 'width': 90, 'height': 160}"));
    WAIT_UNTIL(kiosk_status(fixture.kiosk).height == 160);
    ck_assert_int_eq(kiosk_status(fixture.kiosk).width, 90);
    ASSERT_HOLDS(text_of(ask("{'command': 'resize', 'width': 9999, 'height': 90}"), "error"),
                 "4096");
    fixture_finish();
}
