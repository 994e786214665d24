#include "console/fixture.h"

#include "load/load.h"

struct kiosk_fixture fixture;

static bool count_event(void *unused, const struct input_event *event)
{
    (void)unused;
    (void)event;
    fixture.events++;
    return false;
}

static void count_update(void *unused, double now)
{
    (void)unused;
    (void)now;
    fixture.updates++;
}

/* The test's thread is in kiosk_settle, or on its way there, so the status holds still. */
static size_t take_time(void *unused, const struct kiosk_frame *frame,
                        const struct sprite **sprites)
{
    (void)unused;
    (void)frame;
    (void)sprites;
    mock.now = mock.now + fixture.frame_seconds[kiosk_status(fixture.kiosk).quality];
    return 0;
}

void fixture_start(struct kiosk_options options, const char *const *overrides)
{
    struct load_options load = { .overrides = overrides, .threads = 1 };
    while (overrides && overrides[load.override_count])
        load.override_count++;
    options.seat = (struct seat_options){ SEAT_DIRECT, NONE };
    options.no_input = display_backend_can(options.display.backend, DISPLAY_TAKES_CONSOLE);
    options.renderer.threads = 1; /* workers would spin for ever on a clock that stands still */
    struct error error;
    fixture = (struct kiosk_fixture){ .scene = load_scene(SOURCE_DIR "/tests/console/box.yaml",
                                                          &load, &error) };
    ck_assert_msg(fixture.scene, "%s", error.message);
    fixture.kiosk = kiosk_create(&options, &error);
    ck_assert_msg(fixture.kiosk, "%s", error.message);
    kiosk_set_hooks(fixture.kiosk, &(struct kiosk_hooks){ count_event, count_update, take_time });
    kiosk_set_scene(fixture.kiosk, fixture.scene, false);
    fixture_run(0.1);
}

void fixture_finish(void)
{
    kiosk_destroy(fixture.kiosk);
    scene_destroy(fixture.scene);
    mock_finish();
}

static void dispatch(void *unused)
{
    (void)unused;
    mock.now = mock.now + fixture.lateness;
    fixture.lateness = 0;
    fixture.outcome |= kiosk_dispatch(fixture.kiosk, NULL);
    kiosk_settle(fixture.kiosk);
    if (fixture.beside)
        kiosk_settle(fixture.beside);
}

void fixture_run(double seconds)
{
    mock_run(seconds, kiosk_fd(fixture.kiosk), dispatch, NULL);
}

void fixture_feed(struct input_event event)
{
    kiosk_feed_input(fixture.kiosk, &event);
}

void fixture_hold_key(uint32_t key, uint32_t modifiers, double seconds)
{
    fixture_feed(
        (struct input_event){ INPUT_KEY, .key = key, .pressed = true, .modifiers = modifiers });
    if (seconds > 0)
        fixture_run(seconds);
    fixture_feed((struct input_event){ INPUT_KEY, .key = key });
    fixture_run(0.7);
}

void fixture_drag(enum input_kind kind, double dx, double dy)
{
    fixture_feed((struct input_event){ INPUT_GRAB, 20, 20 });
    fixture_feed((struct input_event){ kind, .dx = dx, .dy = dy });
    fixture_feed((struct input_event){ INPUT_RELEASE });
    fixture_run(0.1);
}

struct view fixture_view(void)
{
    return kiosk_views(fixture.kiosk)[0];
}

bool fixture_screen_is(const struct view *views)
{
    static uint8_t expected[MOCK_SCREEN_BYTES];
    const struct mock_screen *screen = mock.cards[0].screen;
    const struct framebuffer target = {
        expected,
        screen->mode.hdisplay,
        screen->mode.vdisplay,
        (size_t)screen->mode.hdisplay * screen->pixel_bytes,
        screen->pixel_bytes == 2 ? PIXEL_FORMAT_RGB565 : PIXEL_FORMAT_XRGB8888,
    };
    const struct frame_request request = { fixture.scene, views,
                                           .rotation = kiosk_status(fixture.kiosk).rotation };
    struct renderer *renderer = renderer_create(&(struct renderer_options){ .threads = 1 }, NULL);
    ck_assert_int_eq(renderer_draw(renderer, NULL, &request, &target, NULL), 0);
    renderer_destroy(renderer);
    return screen->lit && !memcmp(expected, screen->pixels, target.pitch * (size_t)target.height);
}
