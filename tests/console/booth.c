#include "console/booth.h"

#include "load/load.h"

struct booth booth;

static bool count_event(void *unused, const struct input_event *event)
{
    (void)unused;
    (void)event;
    booth.events++;
    return false;
}

static void count_update(void *unused, double now)
{
    (void)unused;
    (void)now;
    booth.updates++;
}

/* The test's thread is in kiosk_settle, or on its way there, so the status holds still. */
static size_t take_time(void *unused, const struct kiosk_frame *frame,
                        const struct sprite **sprites)
{
    (void)unused;
    (void)frame;
    (void)sprites;
    mock.now = mock.now + booth.frame_seconds[kiosk_status(booth.kiosk).quality];
    return 0;
}

void booth_start(struct kiosk_options options, const char *const *overrides)
{
    struct load_options load = { .overrides = overrides, .threads = 1 };
    while (overrides && overrides[load.override_count])
        load.override_count++;
    options.seat = (struct seat_options){ SEAT_DIRECT, NONE };
    options.no_input = true;
    options.renderer.threads = 1; /* workers would spin for ever on a clock that stands still */
    struct error error;
    booth =
        (struct booth){ .scene = load_scene(SOURCE_DIR "/tests/console/box.yaml", &load, &error) };
    ck_assert_msg(booth.scene, "%s", error.message);
    booth.kiosk = kiosk_create(&options, &error);
    ck_assert_msg(booth.kiosk, "%s", error.message);
    kiosk_set_hooks(booth.kiosk, &(struct kiosk_hooks){ count_event, count_update, take_time });
    kiosk_set_scene(booth.kiosk, booth.scene, false);
    booth_run(0.1);
}

void booth_finish(void)
{
    kiosk_destroy(booth.kiosk);
    scene_destroy(booth.scene);
    mock_finish();
}

static void dispatch(void *unused)
{
    (void)unused;
    booth.outcome |= kiosk_dispatch(booth.kiosk, NULL);
    kiosk_settle(booth.kiosk);
}

void booth_run(double seconds)
{
    mock_run(seconds, kiosk_fd(booth.kiosk), dispatch, NULL);
}

void booth_feed(struct input_event event)
{
    kiosk_feed_input(booth.kiosk, &event);
}

void booth_hold_key(uint32_t key, uint32_t modifiers, double seconds)
{
    booth_feed(
        (struct input_event){ INPUT_KEY, .key = key, .pressed = true, .modifiers = modifiers });
    if (seconds > 0)
        booth_run(seconds);
    booth_feed((struct input_event){ INPUT_KEY, .key = key });
    booth_run(0.7);
}

void booth_drag(enum input_kind kind, double dx, double dy)
{
    booth_feed((struct input_event){ INPUT_GRAB, 20, 20 });
    booth_feed((struct input_event){ kind, .dx = dx, .dy = dy });
    booth_feed((struct input_event){ INPUT_RELEASE });
    booth_run(0.1);
}

struct view booth_view(void)
{
    return kiosk_views(booth.kiosk)[0];
}

bool booth_glass_is(const struct view *views)
{
    static uint8_t expected[MOCK_GLASS_BYTES];
    const struct mock_glass *glass = &mock.cards[0].glass;
    const struct framebuffer target = {
        expected,
        glass->mode.hdisplay,
        glass->mode.vdisplay,
        (size_t)glass->mode.hdisplay * glass->pixel_bytes,
        glass->pixel_bytes == 2 ? PIXEL_FORMAT_RGB565 : PIXEL_FORMAT_XRGB8888,
    };
    const struct frame_request request = { booth.scene, views,
                                           .rotation = kiosk_status(booth.kiosk).rotation };
    struct renderer *renderer = renderer_create(&(struct renderer_options){ .threads = 1 }, NULL);
    ck_assert_int_eq(renderer_draw(renderer, &request, &target, NULL), 0);
    renderer_destroy(renderer);
    return glass->lit && !memcmp(expected, glass->pixels, target.pitch * (size_t)target.height);
}
