/* For global illumination: a white wall at z = 0, seen head-on, with things before it. Materials
 * are matt and the sky's mean is 1, so a pixel of the wall is the light that reaches it. */
#pragma once

#include "render/fixture.h"
#include "scene/indirect/illumination.h"
#include "scene/prefilter.h"

enum { SIDE = 80, WALL = 4 }; /* the picture and the wall, in pixels and in the world */
enum { FEW_PIXELS = SIDE * SIDE, MANY_PIXELS = 200 * 200 };

static inline struct color even_sky(const void *data, struct vec3 direction)
{
    (void)data;
    (void)direction;
    return color_grey(1);
}

/* A warm lamp to the front right, in a dim blue room. */
static inline struct color lamp_sky(const void *data, struct vec3 direction)
{
    (void)data;
    const float glow = (float)exp(8 * (vec3_dot(direction, (struct vec3){ 0.6, 0, 0.8 }) - 1));
    return (struct color){ 0.1f + 3 * glow, 0.15f + 2.5f * glow, 0.2f + 2 * glow };
}

static inline struct scene *make_wall(radiance_function *sky)
{
    struct scene *scene = make_scene((struct vec3){ 0, 0, 10 });
    scene->cameras.items->projection = PROJECTION_ORTHOGRAPHIC;
    struct environment environment;
    ck_assert_int_eq(environment_init(&environment, sky, NULL, 0, NULL), 0);
    scene->surroundings.environment = scene_add_environment(scene, &environment);
    scene->settings.global_illumination = true;
    add_card(scene, (struct vec3){ -WALL / 2.0, -WALL / 2.0, 0 }, WALL, WALL,
             plain_material(color_grey(1)));
    return scene;
}

static inline struct node *add_block(struct scene *scene, struct vec3 center, struct vec3 size,
                                     struct color color)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_box(&mesh, size), 0);
    struct node *node = add_mesh(scene, &mesh, plain_material(color));
    node->transform.translate = center;
    return node;
}

/* Draws a prepared scene with its light as it stands. */
static inline struct picture draw_as_lit(const struct scene *scene, int simd)
{
    struct picture picture = make_picture(SIDE, SIDE);
    struct renderer *renderer = make_renderer(simd, 1);
    draw_into(&picture, renderer, &(struct frame_request){ .scene = scene });
    renderer_destroy(renderer);
    return picture;
}

static inline struct picture draw_traced(struct scene *scene, int simd, int64_t pixels)
{
    const struct illumination_request request = { .pixels = pixels, .waits = true };
    scene_pose(scene, scene->time, NULL);
    scene_illuminate(scene, &request);
    return draw_as_lit(scene, simd);
}

static inline struct vec3 wall_point(int32_t x, int32_t y)
{
    return (struct vec3){ ((x + 0.5) / SIDE - 0.5) * WALL, (0.5 - (y + 0.5) / SIDE) * WALL, 0 };
}
