/* An output that brings its own size and input, as a window does. The test speaks for it. */
#include "console/fixture.h"
#include "display/output.h"

output_opener __real_headless_open, __wrap_headless_open;

static struct output *window;

int __wrap_headless_open(const struct output_request *request, struct output **output,
                         struct error *error)
{
    const int status = __real_headless_open(request, output, error);
    window = *output;
    return status;
}

static void start(void)
{
    mock_reset();
    fixture_start((struct kiosk_options){ .display = { DISPLAY_HEADLESS, .mode = { 94, 40 } } },
                  NULL);
}

static void send(struct input_event event)
{
    window->listener.input(window->listener.data, &event);
}

TEST(its_input_steers_the_camera)
{
    start();
    send((struct input_event){ INPUT_GRAB, 20, 20 });
    send((struct input_event){ INPUT_DRAG, .dx = -18 });
    fixture_run(0.1);
    ASSERT_AT(fixture_view().eye, 10, 0, 0);
    fixture_finish();
}

LOOP_TEST(a_new_size_is_drawn_in_full, 2)
{
    start();
    if (_i)
        window->listener.wants_size(window->listener.data, 150, 130);
    else
        ck_assert_int_eq(kiosk_resize(fixture.kiosk, 0, 150, 130), 0);
    fixture_run(0.1);
    ck_assert_int_eq(kiosk_status(fixture.kiosk).width, 150);
    ck_assert_int_eq(kiosk_status(fixture.kiosk).height, 130);
    const struct framebuffer *picture = &window->buffers[0].framebuffer;
    const uint32_t *last_row = (uint32_t *)picture->pixels + 129 * picture->pitch / 4;
    ck_assert_uint_eq(last_row[149] & 0xffffff, 0x203040);
    fixture_finish();
}
