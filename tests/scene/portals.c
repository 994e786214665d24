#include "scene/portals.h"

#include "scene/props.h"

enum { ROOMS = 3 };

/* Rooms 10 deep in a row along -z, with a door 2 by 2 between each and the next. */
static struct scene *create_row(double second_door_x)
{
    struct scene *scene = scene_create();
    for (int i = 0; i < ROOMS; i++)
        ARRAY_APPEND(&scene->rooms)->box =
            (struct box){ { -9, -9, -10 * i - 10 }, { 9, 9, -10 * i } };
    for (int i = ROOMS - 1; i > 0; i--) {
        const double x = i == 2 ? second_door_x : 0, z = -10 * i;
        *ARRAY_APPEND(&scene->portals) = (struct portal){
            { i, i - 1 },
            { { x - 1, -1, z }, { x + 1, -1, z }, { x + 1, 1, z }, { x - 1, 1, z } },
        };
    }
    return scene;
}

static void look(double door_x, struct vec3 eye, struct vec3 ahead, struct window *windows)
{
    struct scene *scene = create_row(door_x);
    const struct view view = {
        .eye = eye, .target = vec3_add(eye, ahead), .up = { 0, 1, 0 }, .fov = 90, .near = 0.1
    };
    portals_find_windows(scene, &view, 1, windows);
    scene_destroy(scene);
}

static void assert_window(struct window window, double x0, double x1, double y0)
{
    ASSERT_VEC3_WITHIN(1e-9, ((struct vec3){ window.x0, window.x1, window.y0 }), x0, x1, y0);
}

static const struct vec3 forwards = { 0, 0, -1 };

TEST(each_door_narrows_the_view)
{
    struct window windows[ROOMS + 1];
    look(3, (struct vec3){ 0, 0, -5 }, forwards, windows);
    assert_window(windows[1], 0, 1, 0);
    assert_window(windows[2], 0.4, 0.6, 0.4);
    assert_window(windows[3], 0.5 + 1.0 / 15, 0.6, 0.5 - 0.5 / 15);
}

TEST(doors_out_of_line_or_behind_show_nothing)
{
    struct window windows[ROOMS + 1];
    look(5, (struct vec3){ 0, 0, -5 }, forwards, windows);
    ck_assert(windows[3].x0 >= windows[3].x1);
    look(0, (struct vec3){ 0, 0, -5 }, (struct vec3){ 0, 0, 1 }, windows);
    ck_assert(windows[2].x0 >= windows[2].x1);
}

TEST(a_door_beside_the_eye_is_clipped_not_lost)
{
    struct window windows[ROOMS + 1];
    look(0, (struct vec3){ 0, 0, -9.5 }, (struct vec3){ 1, 0, 0 }, windows);
    assert_window(windows[2], 0, 0.25, 0);
}

TEST(a_near_plane_that_cuts_a_wall_sees_both_rooms)
{
    struct window windows[ROOMS + 1];
    look(0, (struct vec3){ 6, 0, -9.95 }, forwards, windows);
    assert_window(windows[2], 0, 1, 0);
}

TEST(rooms_with_no_way_in_are_all_seen_from_outside)
{
    struct window windows[ROOMS + 1];
    look(0, (struct vec3){ 0, 30, 30 }, forwards, windows);
    for (int i = 0; i <= ROOMS; i++)
        assert_window(windows[i], 0, 1, 0);
}
