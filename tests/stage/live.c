#include "kiosk/stage/live.h"
#include "harness.h"

static struct scene *scene;
static struct live live;

static const struct transform *start(void)
{
    scene = scene_create();
    ck_assert_int_eq(scene_add_node(scene, NONE), 0);
    ck_assert_int_eq(scene_prepare(scene, NULL, NULL), 0);
    return &scene->nodes.items[0].transform;
}

static void move_to(double x, double seconds)
{
    const struct setting setting = { PROPERTY_NODE_TRANSLATE, 0, { x } };
    ck_assert_int_eq(live_set(&live, &setting, seconds, NULL, NULL), 0);
}

static void finish(void)
{
    live_finish(&live);
    scene_destroy(scene);
}

TEST(a_value_eases_from_where_it_was_last_put)
{
    const struct transform *transform = start();
    move_to(10, 0);
    move_to(20, 4);
    static const double expected[] = { 10, 11.5625, 15, 18.4375, 20 };
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        ck_assert(live_is_busy(&live));
        live_apply(&live, scene, 100 + (double)i);
        ck_assert_double_eq_tol(transform->translate.x, expected[i], 1e-9);
    }
    ck_assert(!live_is_busy(&live));
    finish();
}

TEST(a_turn_eases_about_one_axis)
{
    const struct transform *transform = start();
    const struct setting setting = { PROPERTY_NODE_ROTATE,
                                     0,
                                     { 0, 0, sin(radians(60)), cos(radians(60)) } };
    ck_assert_int_eq(live_set(&live, &setting, 2, NULL, NULL), 0);
    live_apply(&live, scene, 100);
    live_apply(&live, scene, 101);
    ck_assert_double_eq_tol(transform->rotate.z, sin(radians(30)), 1e-9);
    finish();
}

TEST(a_value_that_is_set_for_every_frame_still_gets_there)
{
    const struct transform *transform = start();
    for (int frame = 0; frame < 120; frame++) {
        move_to(1, 0.5);
        live_apply(&live, scene, 100 + frame / 60.0);
    }
    ck_assert_double_eq_tol(transform->translate.x, 1, 0.001);
    ck_assert_uint_eq(live.values.count, 1);
    finish();
}
