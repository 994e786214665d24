/* Requests that name one of several screens. */
#include "stage/fixture.h"

enum { BEZEL = 8, RED = 0xc02010, BLUE = 0x1020c0, GREEN = 0x10c020 };

#define HEADLESS                                                          \
    {                                                                     \
        DISPLAY_HEADLESS, .mode = { FIXTURE_WIDTH, FIXTURE_HEIGHT, 1000 } \
    }

static struct kiosk *desk_kiosk;
static struct stage *desk_stage;

/* "left" and "right" span a red scene, and "desk" has a blue one to itself. */
static void start(void)
{
    static const struct screen_options screens[] = { { "left", 0, HEADLESS },
                                                     { "desk", 1, HEADLESS },
                                                     { "right", 0, HEADLESS } };
    const struct kiosk_options options = { .screens = screens,
                                           .screen_count = COUNT_OF(screens),
                                           .layout = { LAYOUT_SPAN, .bezel_x = BEZEL },
                                           .renderer.threads = 2 };
    fixture_init();
    kiosk_destroy(fixture.kiosk);
    fixture.kiosk = kiosk_create(&options, NULL);
    write_scene("red.yaml", RED);
    write_scene("blue.yaml", BLUE);
    write_scene("green.yaml", GREEN);
    fixture_start("red.yaml", NULL);
    struct stage_options own = fixture.options;
    own.content.files = (const char *const[]){ "blue.yaml" };
    own.content.file_count = 1;
    desk_kiosk = kiosk_create_beside(fixture.kiosk, 1, NULL);
    desk_stage = stage_create_beside(fixture.stage, desk_kiosk, &own, NULL);
    WAIT_UNTIL(*text_of(ask("{'command': 'status', 'screen': 'desk'}"), "scene"));
}

static void finish(void)
{
    stage_destroy(desk_stage);
    kiosk_destroy(desk_kiosk);
    fixture_finish();
}

static json_int_t number_in(const json_t *object, const char *inner, const char *key)
{
    return json_integer_value(json_object_get(json_object_get(object, inner), key));
}

static const char *state_of(const char *screen)
{
    const json_t *screens = json_object_get(ask("{'command': 'status'}"), "screens");
    return text_of(json_object_get(screens, screen), "state");
}

TEST(status_tells_of_the_first_content_unless_a_screen_is_named)
{
    start();
    const json_t *status = ask("{'command': 'status'}");
    const json_t *screens = json_object_get(status, "screens");
    ck_assert_str_eq(text_of(status, "scene"), "red.yaml");
    ck_assert_int_eq(number_in(status, "display", "width"), 2 * FIXTURE_WIDTH + BEZEL);
    ck_assert_int_eq(number_in(screens, "right", "x"), FIXTURE_WIDTH + BEZEL);
    ck_assert_str_eq(text_of(json_object_get(screens, "desk"), "scene"), "blue.yaml");
    status = ask("{'command': 'status', 'screen': 'RIGHT'}");
    ck_assert_int_eq(number_in(status, "display", "width"), FIXTURE_WIDTH);
    ck_assert_str_eq(text_of(ask("{'command': 'pause', 'screen': 'top'}"), "error"),
                     "no screen is named \"top\"; there is left, right, desk");
    ASSERT_HOLDS(text_of(ask("{'command': 'pause', 'screen': 2}"), "error"), "must be a name");
    finish();
}

TEST(a_load_changes_only_its_screens_content_and_is_answered_by_that)
{
    start();
    static const char failing[] = "{\"command\": \"load\", \"file\": \"missing.yaml\"}\n";
    struct peer other; /* whose ticket has the same number */
    peer_init(&other);
    peer_write(&other, failing, strlen(failing));
    ASSERT_OK(ask("{'command': 'load', 'screen': 'desk', 'file': 'green.yaml'}"));
    ASSERT_HOLDS(text_of(peer_read(&other), "error"), "missing.yaml");
    peer_finish(&other);
    ck_assert_uint_eq(pixel_on("desk", 100, 10), GREEN);
    ck_assert_uint_eq(pixel_on("right", 100, 10), RED);
    stage_reload(fixture.stage, NULL);
    ck_assert_str_eq(text_of(next_event("scene"), "scene"), "red.yaml");
    finish();
}

TEST(taps_are_in_the_named_screens_pixels_and_events_go_to_its_listeners)
{
    start();
    ASSERT_OK(ask("{'command': 'tap', 'screen': 'desk', 'x': 1, 'y': 2}"));
    ASSERT_OK(ask("{'command': 'tap', 'screen': 'right', 'x': 5, 'y': 2}"));
    const json_t *tap = next_event("tap");
    ck_assert_double_eq(json_number_value(json_object_get(tap, "x")), FIXTURE_WIDTH + BEZEL + 5);
    ck_assert_ptr_null(json_object_get(tap, "screen"));
    static const char subscribe[] = "{\"command\": \"events\", \"screen\": \"desk\"}\n";
    peer_write(&fixture.listener, subscribe, strlen(subscribe));
    ASSERT_OK(peer_read(&fixture.listener));
    ASSERT_OK(ask("{'command': 'tap', 'screen': 'desk', 'x': 1, 'y': 2}"));
    ck_assert_str_eq(text_of(next_event("tap"), "screen"), "desk");
    ASSERT_HOLDS(text_of(ask("{'command': 'tap', 'screen': 'left', 'x': 195, 'y': 2}"), "error"),
                 "outside that screen");
    finish();
}

TEST(blanking_and_the_pattern_are_for_all_screens_unless_one_is_named)
{
    start();
    ASSERT_OK(ask("{'command': 'blank', 'screen': 'right'}"));
    ck_assert_str_eq(state_of("right"), "blanked");
    ck_assert_str_eq(state_of("left"), "showing");
    ASSERT_OK(ask("{'command': 'blank'}"));
    ck_assert_str_eq(state_of("desk"), "blanked");
    ASSERT_OK(ask("{'command': 'blank', 'on': false}"));
    ck_assert_str_eq(state_of("right"), "showing");
    ASSERT_OK(ask("{'command': 'pattern'}"));
    ck_assert_uint_eq(pixel_on("desk", 100, 0), 0xffffff);
    ASSERT_OK(ask("{'command': 'pattern', 'screen': 'desk', 'on': false}"));
    ck_assert_uint_eq(pixel_on("desk", 100, 0), BLUE);
    ck_assert_uint_eq(pixel_on("right", 100, 0), 0xffffff);
    finish();
}
