#include "fleet/wall/moment.h"

#include "harness.h"

static struct wall_moment held_at(double time, double yaw)
{
    return (struct wall_moment){ time, .rigs = { { NONE, true, .yaw = yaw, .distance = 1 } },
                                 .rig_count = 1, .clip = NONE };
}

static double yaw_at(const struct moment_track *track, double time)
{
    return moment_track_at(track, time).rigs[0].yaw;
}

TEST(a_drag_is_interpolated_the_short_way_but_not_across_a_pause)
{
    const struct wall_moment moments[] = { held_at(1, 0), held_at(2, 170), held_at(2.02, -170) };
    struct moment_track track = { 0 };
    for (size_t i = 0; i < COUNT_OF(moments); i++)
        moment_track_add(&track, &moments[i]);
    ck_assert_double_eq(yaw_at(&track, 0), 0);
    ck_assert_double_eq(yaw_at(&track, 1.99), 0);
    ck_assert_double_eq_tol(yaw_at(&track, 2.005), 175, 1e-6);
    ck_assert_double_eq(yaw_at(&track, 9), -170);
}

TEST(a_track_keeps_the_latest_and_an_earlier_moment_overrules_later_ones)
{
    struct moment_track track = { 0 };
    for (int i = 0; i < 3 * TRACK_MOMENTS; i++) {
        const struct wall_moment moment = held_at(i, i);
        moment_track_add(&track, &moment);
    }
    ck_assert_double_eq(yaw_at(&track, 90.5), 90);
    const struct wall_moment earlier = held_at(80, -1);
    moment_track_add(&track, &earlier);
    ck_assert_double_eq(yaw_at(&track, 90.5), -1);
}

TEST(a_flight_reaches_a_box_with_another_clock)
{
    struct scene_view near = { .clock.origin = 90, .viewport_count = 1 }, far = { 0 };
    near.rigs[0] = CAMERA_RIG_AT_REST;
    camera_rig_start_flight(near.rigs, &(struct view){ .eye = { 1, 2, 3 } }, 100, 2);
    const struct wall_moment sent = moment_of_view(&near, &(struct wall_clock){ .offset = 5 }, 105);
    json_t *value = moment_write(&sent);
    struct wall_moment taken;
    ck_assert(moment_read(&taken, value));
    json_decref(value);
    moment_apply(&taken, &(struct wall_clock){ .offset = 65 }, &far);
    ck_assert_double_eq(scene_clock_read(&far.clock, 40), 10);
    ck_assert_double_eq(far.rigs[0].flight_end, 42);
    ASSERT_VEC3(far.rigs[0].flight_from.eye, 1, 2, 3);
}
