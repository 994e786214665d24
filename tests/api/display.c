#include <errno.h>
#include <poll.h>
#include <string.h>

#include "api/fixture.h"
#include "harness.h"

struct show {
    struct fixture fixture;
    struct vitrine_display *display;
    int frames;
    double seconds;
};

static void open_headless(struct show *show)
{
    *show = (struct show){ fixture_create(VITRINE_SURFACE_UNLIT), vitrine_display_create() };
    ck_assert_ok(vitrine_display_set_backend(show->display, "headless"));
    ck_assert_ok(vitrine_display_set_mode(show->display, 16, 32, 0));
    ck_assert_ok(vitrine_display_set_rotation(show->display, 90));
    ck_assert_ok(vitrine_display_set_threads(show->display, 2));
    ck_assert_ok(vitrine_display_open(show->display));
    ck_assert_ok(vitrine_display_show(show->display, show->fixture.scene));
}

static void run_frames(struct show *show, int count)
{
    for (const int last = show->frames + count; show->frames < last;) {
        struct pollfd fd = { vitrine_display_fd(show->display), POLLIN, 0 };
        ck_assert_int_eq(poll(&fd, 1, -1), 1);
        ck_assert_int_eq(vitrine_display_dispatch(show->display), 0);
    }
}

static void count_frame(void *data, double seconds)
{
    struct show *show = data;
    show->frames++;
    show->seconds = seconds;
}

static void add_square(void *data, double seconds)
{
    const struct fixture *f = &((struct show *)data)->fixture;
    ck_assert_ok(vitrine_node_add(f->scene, f->node, f->mesh, f->material));
    count_frame(data, seconds);
}

TEST(a_shown_scene_can_change_from_the_handler_and_from_the_loop)
{
    struct show show;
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

TEST(a_scene_may_go_before_its_display)
{
    struct show show;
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
