#include <errno.h>
#include <poll.h>
#include <string.h>

#include "api/fixture.h"
#include "api/handle.h"
#include "harness.h"

struct api_show {
    struct api_fixture fixture;
    struct vitrine_display *display;
    int frames;
    double seconds;
    int tapped;
    double tapped_x;
};

static void open_headless(struct api_show *show)
{
    *show = (struct api_show){ fixture_create(VITRINE_SURFACE_UNLIT), vitrine_display_create() };
    ck_assert_ok(vitrine_display_set_backend(show->display, "headless"));
    ck_assert_ok(vitrine_display_set_mode(show->display, 16, 32, 0));
    ck_assert_ok(vitrine_display_set_rotation(show->display, 90));
    ck_assert_ok(vitrine_display_set_threads(show->display, 2));
    ck_assert_ok(vitrine_display_open(show->display));
    ck_assert_ok(vitrine_display_show(show->display, show->fixture.scene));
}

static int wait_and_dispatch(const struct api_show *show)
{
    struct pollfd fd = { vitrine_display_fd(show->display), POLLIN, 0 };
    ck_assert_int_eq(poll(&fd, 1, -1), 1);
    return vitrine_display_dispatch(show->display);
}

static void run_frames(struct api_show *show, int count)
{
    for (const int last = show->frames + count; show->frames < last;)
        ck_assert_int_eq(wait_and_dispatch(show), 0);
}

static void count_frame(void *data, double seconds)
{
    struct api_show *show = data;
    show->frames++;
    show->seconds = seconds;
}

static void add_square(void *data, double seconds)
{
    const struct api_fixture *f = &((struct api_show *)data)->fixture;
    ck_assert_ok(vitrine_node_add(f->scene, f->node, f->mesh, f->material));
    count_frame(data, seconds);
}

TEST(a_shown_scene_can_change_from_the_handler_and_from_the_loop)
{
    struct api_show show;
    open_headless(&show);
    struct vitrine_scene *scene = show.fixture.scene;
    vitrine_display_on_frame(show.display, add_square, &show);
    run_frames(&show, 3);
    ck_assert_double_gt(show.seconds, 0);

    vitrine_display_on_frame(show.display, count_frame, &show);
    const int node = vitrine_node_add(scene, VITRINE_NONE, show.fixture.mesh, VITRINE_NONE);
    ck_assert_ok(vitrine_node_set_translation(scene, node, 3, 0, 0));
    run_frames(&show, 2);
    ck_assert_int_eq(vitrine_scene_pick(scene, WIDTH, HEIGHT, 29, 8, NULL), node);

    ck_assert_ok(vitrine_camera_look_at(scene, (double[]){ 3, 0, 9 }, (double[]){ 3, 0, 0 }, NULL));
    run_frames(&show, 2);
    ck_assert_int_eq(vitrine_scene_pick(scene, WIDTH, HEIGHT, 17, 8, NULL), node);
    vitrine_display_destroy(show.display);
    ck_assert_uint_eq(fixture_pixel(&show.fixture, 4, 8), 0xffffff);
    fixture_destroy(&show.fixture);
}

static void note_tap(void *data, int node, const double *position)
{
    struct api_show *show = data;
    show->tapped = node;
    show->tapped_x = position ? position[0] : NAN;
}

static bool take_q(void *data, uint32_t key)
{
    (void)data;
    return key == KEY_Q;
}

static void feed(struct api_show *show, struct input_event event)
{
    kiosk_feed_input(show->fixture.scene->kiosk, &event);
}

TEST(taps_and_keys_reach_their_handlers)
{
    struct api_show show;
    open_headless(&show);
    vitrine_display_on_frame(show.display, count_frame, &show);
    vitrine_display_on_tap(show.display, note_tap, &show);
    vitrine_display_on_key(show.display, take_q, NULL);
    run_frames(&show, 2);
    feed(&show, (struct input_event){ INPUT_TAP, 18, 8 });
    run_frames(&show, 2);
    ck_assert_int_eq(show.tapped, show.fixture.node);
    ck_assert_double_eq_tol(show.tapped_x, 0.5, 1e-5);
    feed(&show, (struct input_event){ INPUT_TAP, 2, 2 });
    feed(&show, (struct input_event){ INPUT_KEY, .key = KEY_Q, .pressed = true });
    run_frames(&show, 2);
    ck_assert_int_eq(show.tapped, VITRINE_NONE);
    ck_assert_double_nan(show.tapped_x);

    feed(&show, (struct input_event){ INPUT_KEY, .key = KEY_ESC, .pressed = true });
    int result = 0;
    while (result == 0)
        result = wait_and_dispatch(&show);
    ck_assert_int_eq(result, VITRINE_QUIT);
    vitrine_display_destroy(show.display);
    fixture_destroy(&show.fixture);
}

TEST(a_scene_may_go_before_its_display)
{
    struct api_show show;
    open_headless(&show);
    vitrine_display_on_frame(show.display, count_frame, &show);
    run_frames(&show, 1);
    fixture_destroy(&show.fixture);
    run_frames(&show, 2);
    ck_assert_int_eq(vitrine_display_set_locked(show.display, true), -EBUSY);
    vitrine_display_destroy(show.display);
}

TEST(a_display_that_cannot_open_says_why)
{
    struct vitrine_display *display = vitrine_display_create();
    ck_assert_int_eq(vitrine_display_set_backend(display, "x11"), -EINVAL);
    ck_assert_int_eq(vitrine_display_set_rotation(display, 45), -EINVAL);
    ck_assert_int_eq(vitrine_display_set_mode(display, 0, 32, 0), -EINVAL);
    ck_assert_ok(vitrine_display_set_backend(display, "kms"));
    ck_assert_ok(vitrine_display_set_device(display, BUILD_DIR "/no-such-card"));
    ck_assert_int_lt(vitrine_display_open(display), 0);
    ck_assert_msg(strstr(vitrine_last_error(), "no-such-card"), "%s", vitrine_last_error());
    ck_assert_int_eq(vitrine_display_dispatch(display), -EINVAL);
    vitrine_display_destroy(display);
}
