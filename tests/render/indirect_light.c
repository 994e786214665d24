/* Traced light against closed forms, and against a plain path tracer. */
#include "render/indirect_scene.h"

enum { MIDDLE = SIDE / 2, PATHS = 2000, PATH_LENGTH = 6 };

static const struct color black;

/* The share of a point's sky that a polygon hides, by Lambert's formula. The point faces +z. */
static double form_factor(struct vec3 point, const struct vec3 *corners, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        const struct vec3 a = vec3_normalize(vec3_sub(corners[i], point));
        const struct vec3 b = vec3_normalize(vec3_sub(corners[(i + 1) % count], point));
        sum += acos(vec3_dot(a, b)) * vec3_normalize(vec3_cross(a, b)).z;
    }
    return fabs(sum) / (2 * M_PI);
}

SIMD_TEST(a_ball_hides_its_solid_angle_of_the_sky, 1)
{
    const struct vec3 center = { 0, 0, 0.6 };
    struct scene *scene = make_wall(even_sky);
    add_ball(scene, center, 0.5, plain_material(black));
    prepare(scene);
    struct picture picture = draw_traced(scene, _i, MANY_PIXELS);
    for (int32_t x = MIDDLE + 11; x < SIDE; x++) {
        const double distance = vec3_length(vec3_sub(center, wall_point(x, MIDDLE)));
        const double hidden = 0.5 * 0.5 * center.z / (distance * distance * distance);
        assert_pixel(&picture, x, MIDDLE, color_grey((float)(1 - hidden)), 4);
    }
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST

/* The partition is far thinner than a cell, and enters the wall. */
TEST(a_corner_of_two_triangles_darkens_by_its_form_factor)
{
    static const struct vec3 partition[] = { { 0, -2, 0 }, { 0, 2, 0 }, { 0, 2, 1 }, { 0, -2, 1 } };
    struct scene *scene = make_wall(even_sky);
    add_block(scene, (struct vec3){ 0, 0, 0.4 }, (struct vec3){ 0.001, WALL, 1.2 }, black);
    prepare(scene);
    struct picture picture = draw_traced(scene, best_simd(), MANY_PIXELS);
    for (int32_t y = 10; y < SIDE; y += 30)
        for (int32_t x = 0; x < SIDE; x++)
            assert_pixel(
                &picture, x, y,
                color_grey((float)(1 - 0.96 * form_factor(wall_point(x, y), partition, 4))), 5);
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST

TEST(white_things_under_an_even_sky_give_back_what_they_hide)
{
    struct scene *scene = make_wall(even_sky);
    scene->settings.exposure = 0.5f;
    add_block(scene, (struct vec3){ -0.5, 0, 0.5 }, (struct vec3){ 0.2, 3, 1 }, color_grey(1));
    add_ball(scene, (struct vec3){ 0.3, 0, 0.5 }, 0.5, plain_material(color_grey(1)));
    prepare(scene);
    struct picture picture = draw_traced(scene, best_simd(), MANY_PIXELS);
    for (int32_t i = 0; i < SIDE * SIDE; i++)
        assert_pixel(&picture, i % SIDE, i / SIDE, color_grey(0.46f), 11);
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST

/* From inside a box that stands on the wall, and has the outside's light all around it. */
TEST(no_light_gets_through_walls_that_have_no_thickness)
{
    struct scene *scene = make_wall(even_sky);
    add_block(scene, (struct vec3){ 0 }, (struct vec3){ 3, 3, 2 }, color_grey(1));
    scene->materials.items[1].double_sided = true;
    scene->cameras.items->eye.z = 0.9;
    prepare(scene);
    struct picture picture = draw_traced(scene, best_simd(), MANY_PIXELS);
    for (int32_t y = 12; y < SIDE - 12; y++)
        for (int32_t x = 12; x < SIDE - 12; x++)
            assert_pixel(&picture, x, y, black, 12);
    ck_assert_uint_gt(pixel_at(&picture, 5, MIDDLE) & 255, 200);
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST

static struct color follow_path(const struct scene *scene, struct vec3 point, struct vec3 way,
                                uint64_t *seed)
{
    struct color weight = color_grey(1);
    for (int i = 0; i < PATH_LENGTH; i++) {
        struct scene_hit hit;
        if (!scene_pick(scene, (struct ray){ vec3_add(point, vec3_scale(way, 1e-4)), way }, &hit)) {
            const double angle = radians(scene->surroundings.rotation);
            const struct color sky =
                lamp_sky(NULL, (struct vec3){ cos(angle) * way.x - sin(angle) * way.z, way.y,
                                              sin(angle) * way.x + cos(angle) * way.z });
            return (struct color){ weight.r * sky.r, weight.g * sky.g, weight.b * sky.b };
        }
        const struct color albedo = scene->materials.items[hit.material].color;
        weight = (struct color){ weight.r * albedo.r, weight.g * albedo.g, weight.b * albedo.b };
        struct vec3 scatter;
        do
            scatter = random_point(seed, 1);
        while (vec3_length(scatter) > 1);
        point = hit.position;
        way = vec3_normalize(vec3_add(vec3_normalize(hit.normal), vec3_normalize(scatter)));
    }
    return black;
}

/* The first step of each path follows a spiral, by the cosine. */
static struct color trace_paths(const struct scene *scene, struct vec3 point)
{
    struct color sum = black;
    uint64_t seed = 1;
    for (int i = 0; i < PATHS; i++) {
        const double square = (i + 0.5) / PATHS, angle = i * M_PI * (3 - sqrt(5));
        const struct vec3 way = { sqrt(square) * cos(angle), sqrt(square) * sin(angle),
                                  sqrt(1 - square) };
        sum = color_add(sum, follow_path(scene, point, way, &seed));
    }
    return color_scale(sum, 1.0f / PATHS);
}

/* A fixed environment is traced where it stands. One that follows the camera is traced at twelve
 * turns, and these lie between them. */
LOOP_TEST(shadows_and_bounced_colour_agree_with_a_path_tracer_at_any_turn, 2)
{
    static const float rotations[] = { 15, -37, -80 };
    struct scene *scene = make_wall(lamp_sky);
    scene->surroundings.follows_camera = _i;
    add_block(scene, (struct vec3){ 0, 0, 0.5 }, (struct vec3){ 0.4, 3, 1 },
              (struct color){ 0.9f, 0.2f, 0.1f });
    prepare(scene);
    for (size_t i = 0; i < (_i ? COUNT_OF(rotations) : 1); i++) {
        scene->surroundings.rotation = rotations[i];
        struct picture picture = draw_traced(scene, best_simd(), MANY_PIXELS);
        for (int32_t x = 12; x < SIDE; x += 19)
            assert_pixel(&picture, x, MIDDLE, trace_paths(scene, wall_point(x, MIDDLE)),
                         _i ? 15 : 9);
        free(picture.pixels);
    }
    scene_destroy(scene);
}
END_TEST

/* Seen at a slant, the mirror shows the block on one side of it, and the sky on the other. */
SIMD_TEST(a_mirror_is_dimmed_on_the_side_where_something_is_in_its_way, 1)
{
    struct scene *scene = make_wall(even_sky);
    struct material *mirror = scene->materials.items;
    mirror->model = MATERIAL_PBR;
    mirror->metallic = 1;
    mirror->roughness = 0.1f;
    add_block(scene, (struct vec3){ -0.3, 0, 1 }, (struct vec3){ 0.1, WALL, 2 }, black);
    prepare(scene);
    uint32_t levels[2];
    for (int side = 0; side < 2; side++) {
        scene->cameras.items->eye = (struct vec3){ side ? 7 : 0, side ? 0 : 7, 7 };
        struct picture picture = draw_traced(scene, _i, FEW_PIXELS);
        levels[side] = pixel_at(&picture, MIDDLE, MIDDLE) & 255;
        free(picture.pixels);
    }
    ck_assert_uint_gt(levels[0], 170);
    ck_assert_uint_lt(levels[1], 110);
    scene_destroy(scene);
}
END_TEST

TEST(the_studio_tells_the_faces_of_a_white_box_apart)
{
    struct scene *scene = scene_create();
    struct mesh mesh;
    ck_assert_int_eq(shape_box(&mesh, (struct vec3){ 1, 1, 1 }), 0);
    struct material white = plain_material(color_grey(1));
    white.model = MATERIAL_PBR;
    add_mesh(scene, &mesh, white);
    ck_assert_int_eq(scene_light_as_studio(scene, NULL), 0);
    struct picture picture = draw_scene(scene, 0, SIDE, SIDE);
    const struct view view = camera_view(scene, scene->cameras.items, 0, 1);
    const struct vec3 top_front_side[] = { { 0, 0.5, 0 }, { 0, 0, 0.5 }, { 0.5, 0, 0 } };
    int brighter = 270;
    for (size_t i = 0; i < COUNT_OF(top_front_side); i++) {
        double at[2];
        ck_assert(view_project(&view, 1, top_front_side[i], at));
        const int grey = pixel_at(&picture, (int32_t)(at[0] * SIDE), (int32_t)(at[1] * SIDE)) & 255;
        ck_assert_int_lt(grey, brighter - 18);
        brighter = grey;
    }
    ck_assert_int_gt(brighter, 130);
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST

/* The lattice's step is about 0.08, so the bars are under one step high, over one, and over two. */
LOOP_TEST(low_relief_leaves_no_squares_on_its_ground, 3)
{
    enum { LARGE = 400 };
    const double height = (const double[]){ 0.05, 0.11, 0.17 }[_i];
    struct scene *scene = make_wall(even_sky);
    add_block(scene, (struct vec3){ 0 }, (struct vec3){ 3, 0.15, 2 * height }, color_grey(0))
        ->transform.rotate = quat_from_axis_angle((struct vec3){ 0, 0, 1 }, 25);
    prepare(scene);
    free(draw_traced(scene, 0, FEW_PIXELS).pixels);
    struct picture picture = make_picture(LARGE, LARGE);
    struct renderer *renderer = make_renderer(0, 1);
    draw_into(&picture, renderer, &(struct frame_request){ .scene = scene });
    int steepest = 0;
    for (int32_t y = 0; y < LARGE; y++) {
        for (int32_t x = 1; x < LARGE; x++) {
            const uint32_t left = pixel_at(&picture, x - 1, y), right = pixel_at(&picture, x, y);
            if (left && right)
                steepest = MAX(steepest, largest_difference(left, right));
        }
    }
    ck_assert_int_le(steepest, 12);
    renderer_destroy(renderer);
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST
