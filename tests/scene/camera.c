#include "scene/props.h"

/* How much of the way from the middle of the picture to its edge the vertices reach. */
static double measure_fill(const struct scene *scene, const struct view *view, double aspect)
{
    const struct vec3 ahead = vec3_normalize(vec3_sub(view->target, view->eye));
    double fill = 0;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        for (uint32_t k = 0; k < draw->clusters->vertex_count; k++) {
            const struct vec3 point =
                affine_point(&draw->world, vec3_from_floats(draw->clusters->vertices[k].position));
            double at[2];
            if (!view_project(view, aspect, point, at) ||
                vec3_dot(vec3_sub(point, view->eye), ahead) > view->far)
                return INFINITY;
            fill = fmax(fill, fmax(fabs(2 * at[0] - 1), fabs(2 * at[1] - 1)));
        }
    }
    return fill;
}

LOOP_TEST(a_fitted_camera_holds_the_scene_tightly_through_a_whole_turn, 36)
{
    static const struct vec3 shapes[] = { { 1, 1, 1 }, { 9, 0.3, 1 }, { 1, 12, 2 } };
    const double aspect = _i % 2 ? 16.0 / 9 : 0.4, size = pow(1e6, _i / 2 % 3 - 1);
    struct scene *scene = scene_create();
    struct mesh mesh;
    ck_assert_int_eq(shape_cone(&mesh, 1, 0.2, 1, 24, true), 0);
    const int32_t node = props_add_mesh(scene, NONE, &mesh);
    scene->nodes.items[node].transform.scale = vec3_scale(shapes[_i / 6 % 3], size);
    scene->nodes.items[node].transform.translate = (struct vec3){ 5e6 * size, 0, -4e6 * size };
    props_prepare(scene);
    struct camera *camera = scene->cameras.items;
    camera->projection = _i / 18 ? PROJECTION_ORTHOGRAPHIC : PROJECTION_PERSPECTIVE;
    camera->orbit = 3;
    double most = 0;
    for (int second = 0; second < 120; second++) {
        const struct view view = camera_view(scene, camera, second, aspect);
        most = fmax(most, measure_fill(scene, &view, aspect));
    }
    ck_assert_double_lt(most, 0.93);
    ck_assert_double_gt(most, 0.88);
    scene_destroy(scene);
}

TEST(a_tight_fit_takes_a_plate_to_both_the_top_and_the_bottom)
{
    struct scene *scene = scene_create();
    struct mesh mesh;
    ck_assert_int_eq(shape_cone(&mesh, 1, 1, 0.1, 48, true), 0);
    props_add_mesh(scene, NONE, &mesh);
    props_prepare(scene);
    scene->frames_tightly = true;
    scene->cameras.items->orbit = 3;
    scene->cameras.items->fov = 20;
    const double aspect = 4;
    const struct view view = camera_view(scene, scene->cameras.items, 0, aspect);
    const struct clusters *plate = scene->draws.items->clusters;
    double top = 1, bottom = 0;
    for (uint32_t i = 0; i < plate->vertex_count; i++) {
        double at[2];
        ck_assert(view_project(&view, aspect, vec3_from_floats(plate->vertices[i].position), at));
        top = fmin(top, at[1]);
        bottom = fmax(bottom, at[1]);
    }
    ck_assert_double_eq_tol(top, 0.04, 0.015);
    ck_assert_double_eq_tol(bottom, 0.96, 0.015);
    scene_destroy(scene);
}

TEST(the_fit_makes_room_for_motion)
{
    struct scene *scene = scene_create();
    const int32_t hub = scene_add_node(scene, NONE);
    scene->nodes.items[hub].motion = (struct motion){ .spin_axis.z = 1, .spin_speed = 10 };
    props_add_cube(scene, hub, (struct vec3){ 9, 0, 0 });
    props_prepare(scene);
    ASSERT_VEC3_WITHIN(0.02, scene->bounds.low, -hypot(10, 1), -hypot(10, 1), -1);
    const struct view view = camera_view(scene, scene->cameras.items, 0, 1.5);
    for (int second = 0; second < 36; second++) {
        scene_pose(scene, second, NULL);
        ck_assert_double_lt(measure_fill(scene, &view, 1.5), 0.95);
    }
    scene_destroy(scene);
}

TEST(shifted_and_oblique_views_are_fitted_too)
{
    struct scene *scene = scene_create();
    props_add_cube(scene, NONE, (struct vec3){ 0 });
    props_prepare(scene);
    struct camera *camera = scene->cameras.items;
    camera->from = (struct vec3){ 0, 0, 1 };
    camera->shift[1] = 0.2;
    camera->oblique[0] = camera->oblique[1] = 0.5;
    for (int i = 0; i < 2; i++) {
        camera->projection = i ? PROJECTION_ORTHOGRAPHIC : PROJECTION_PERSPECTIVE;
        const struct view view = camera_view(scene, camera, 0, 1);
        ck_assert_double_eq_tol(measure_fill(scene, &view, 1), 0.92, 1e-6);
    }
    scene_destroy(scene);
}

TEST(an_empty_scene_has_a_view)
{
    struct scene *scene = scene_create();
    props_prepare(scene);
    const struct view view = camera_view(scene, scene->cameras.items, 0, 1);
    ck_assert(view.near > 0);
    ck_assert(view.near < vec3_length(view.eye));
    ck_assert(vec3_length(view.eye) < view.far);
    scene_destroy(scene);
}

TEST(cameras_orbit_counter_clockwise_and_ride_on_nodes)
{
    struct scene *scene = scene_create();
    const int32_t node = props_add_cube(scene, NONE, (struct vec3){ 1, 2, 3 });
    scene->nodes.items[node].transform.rotate = quat_from_euler((struct vec3){ 0, 90, 0 });
    props_prepare(scene);
    struct camera camera;
    camera_init(&camera);
    camera.node = node;
    ASSERT_VEC3_WITHIN(1e-12, camera_view(scene, &camera, 0, 1).target, 0, 2, 3);
    camera.node = NONE;
    camera.given = CAMERA_EYE | CAMERA_TARGET;
    camera.eye = (struct vec3){ 0, 1, 5 };
    camera.orbit = 30;
    ASSERT_VEC3_WITHIN(1e-12, camera_view(scene, &camera, 3, 1).eye, 5, 1, 0);
    scene_destroy(scene);
}

LOOP_TEST(rays_and_projection_agree_with_arithmetic, 2)
{
    const struct view view = {
        .projection = _i ? PROJECTION_ORTHOGRAPHIC : PROJECTION_PERSPECTIVE,
        .eye = { 0, 0, 3 },
        .up = { 0, 1, 0 },
        .fov = 90,
        .height = 10,
        .near = 1,
        .shift = { 0.1, -0.05 },
        .oblique = { _i * 0.5, 0 },
    };
    double at[2];
    ck_assert(view_project(&view, 2, (struct vec3){ 4, 1, -2 }, at));
    ck_assert_double_eq_tol(at[0], _i ? 0.65 : 0.6, 1e-12);
    ck_assert_double_eq_tol(at[1], 0.35, 1e-12);
    const struct ray ray = view_ray(&view, 2, at);
    ASSERT_VEC3_WITHIN(1e-12, vec3_add(ray.origin, vec3_scale(ray.direction, 5)), 4, 1, -2);
    ck_assert(!view_project(&view, 2, (struct vec3){ 0, 0, 2.5 }, at));
}
