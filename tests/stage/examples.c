/* The shop window and the machine panel, as they are shipped. */
#include "kiosk/offscreen.h"
#include "load/load.h"
#include "overlay/fit_check.h"
#include "stage/fixture.h"

enum { SHRINKING = 4 };

static const int32_t screens[][2] = { { 1920, 1080 }, { 1080, 1920 }, { 800, 480 } };

/* A twin of the scene on show, which says where things are. */
static struct offscreen twin;
static int32_t width, height;

static void start_example(const char *path, const int32_t screen[2])
{
    static const char *const plain[] = { "lights=[{type: ambient}]", "render.antialias=1",
                                         "tour=[]" };
    struct error error;
    fixture_init();
    struct scene *scene =
        load_scene(path,
                   &(struct load_options){
                       .overrides = plain, .override_count = COUNT_OF(plain), .threads = 1 },
                   &error);
    ck_assert_msg(scene, "%s", error.message);
    ck_assert_int_eq(offscreen_init(&twin, scene), 0);
    ck_assert_int_eq(fit_check(scene, screen[0], screen[1]), 0);
    ck_assert_uint_eq(scene->warnings.count, 0);

    width = screen[0] / SHRINKING;
    height = screen[1] / SHRINKING;
    ck_assert_int_eq(offscreen_compose(&twin, 0, width, height, NULL, &(struct frame_request){ 0 }),
                     0);
    fixture.options.content.overrides = plain;
    fixture.options.content.override_count = COUNT_OF(plain);
    fixture_start(path, NULL);
    ASSERT_OK(ask("{'command': 'resize', 'width': %d, 'height': %d}", width, height));
    WAIT_UNTIL(kiosk_status(fixture.kiosk).height == height);
}

static void finish_example(void)
{
    offscreen_finish(&twin);
    fixture_finish();
}

static struct rect area_of(int32_t item)
{
    const struct rect area = overlay_item_area(twin.overlay, item);
    ck_assert(!rect_is_empty(area));
    return area;
}

static struct rect area_named(const char *name)
{
    return area_of(exhibit_find_item(twin.scene->exhibit, name));
}

static void tap_button(const char *name)
{
    const struct rect area = area_named(name);
    ASSERT_OK(ask("{'command': 'tap', 'x': %d, 'y': %d}", (area.x0 + area.x1) / 2,
                  (area.y0 + area.y1) / 2));
    ck_assert_str_eq(text_of(next_event("tap"), "item"), name);
}

/* Which channel is the strongest: 0 for red, 1 for green and 2 for blue. */
static int hue_of(uint32_t rgb)
{
    const uint32_t red = rgb >> 16, green = rgb >> 8 & 0xff, blue = rgb & 0xff;
    return red >= MAX(green, blue) ? 0 : green >= blue ? 1 : 2;
}

/* Just beside the first hotspot's marker. */
static uint32_t pixel_by_marker(void)
{
    const struct rect area = area_of(twin.scene->exhibit->hotspots.items[0].marker);
    return pixel_at(area.x0 - 1, (area.y0 + area.y1) / 2);
}

LOOP_TEST(the_shop_changes_its_lamp_at_a_tap, COUNT_OF(screens))
{
    start_example(SOURCE_DIR "/scenes/shop.yaml", screens[_i]);
    const uint32_t tomato = pixel_by_marker();
    ck_assert_int_eq(hue_of(tomato), 0);
    tap_button("sage");
    ck_assert_int_eq(hue_of(pixel_by_marker()), 1);
    tap_button("midnight");
    ck_assert_int_eq(hue_of(pixel_by_marker()), 2);
    ASSERT_OK(ask("{'command': 'hotspot', 'name': 'show-tomato'}"));
    ck_assert_uint_eq(pixel_by_marker(), tomato);
    tap_button("light");
    ck_assert(flag_of(next_event("select"), "selected"));
    ASSERT_OK(ask("{'command': 'set', 'values': {'stock': 2}}"));
    finish_example();
}

static uint32_t pixel_on_bar(const char *name, double share)
{
    const struct rect area = area_named(name);
    return pixel_at(area.x0 + (int32_t)(share * rect_width(area)), (area.y0 + area.y1) / 2);
}

static bool is_bright(uint32_t rgb)
{
    return MAX(rgb >> 16, rgb & 0xff) > 128;
}

/* They are sent again for each look, since a busy machine could let them go stale. */
static bool send_readings(double pressure)
{
    return flag_of(ask("{'command': 'set', 'ease': 0.01, 'values': "
                       "{'mode': 'running', 'level': 73.5, 'pressure': %g}}",
                       pressure),
                   "ok");
}

LOOP_TEST(the_panel_shows_its_readings_and_its_alarm, COUNT_OF(screens))
{
    start_example(SOURCE_DIR "/scenes/machine.yaml", screens[_i]);
    ck_assert(!is_bright(pixel_on_bar("level-bar", 0.5)));
    WAIT_UNTIL(send_readings(3.0) && is_bright(pixel_on_bar("level-bar", 0.68)));
    ck_assert(!is_bright(pixel_on_bar("level-bar", 0.79)));
    ck_assert_int_eq(hue_of(pixel_on_bar("pressure-bar", 0.2)), 2);
    WAIT_UNTIL(send_readings(6.0) && hue_of(pixel_on_bar("pressure-bar", 0.6)) == 0);
    WAIT_UNTIL(hue_of(pixel_by_marker()) == 0);
    WAIT_UNTIL(send_readings(3.0) && hue_of(pixel_by_marker()) == 2);
    tap_button("inside");
    ck_assert(flag_of(next_event("select"), "selected"));
    finish_example();
}
