/* Short ways to build a scene, draw it and look at the result. Each fails the test on error. */
#pragma once

#include "config.h"
#include "geometry/shapes.h"
#include "harness.h"
#include "render/renderer.h"

void register_for_each_simd(const char *file, const TTest *test, int runs);

/* Runs so many times for each build of the kernels, which is then _i / runs. Builds that the CPU
 * cannot run are reported as skipped. */
#define SIMD_TEST(name, runs)                                      \
    static const TTest *name;                                      \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        register_for_each_simd(__FILE__, name, runs);              \
    }                                                              \
    START_TEST(name)

/* The widest build that the CPU runs. */
int best_simd(void);
struct renderer *make_renderer(int simd, uint32_t threads);

double random_between(uint64_t *seed, double low, double high);
struct vec3 random_point(uint64_t *seed, double reach);

/* Black, unlit and with one sample. Its camera looks at the origin. */
struct scene *make_scene(struct vec3 eye);
/* The same, seen head-on in parallel: x and y are pixels from the bottom-left corner. */
struct scene *make_flat_scene(int32_t width, int32_t height);

struct material plain_material(struct color color);
struct material unlit_material(struct color color);
/* Takes the mesh over, and returns its node. */
struct node *add_mesh(struct scene *scene, struct mesh *mesh, struct material material);
struct node *add_ball(struct scene *scene, struct vec3 center, double radius,
                      struct material material);
/* Facing +z, with the texture upright. */
struct node *add_card(struct scene *scene, struct vec3 low, double width, double height,
                      struct material material);
struct light *add_light(struct scene *scene, enum light_type type, float intensity);
/* `pixels` are 0xaarrggbb. */
int32_t add_image(struct scene *scene, uint32_t width, uint32_t height, const uint32_t *pixels);
int32_t add_random_image(struct scene *scene, uint32_t width, uint32_t height, uint64_t seed);
void prepare(struct scene *scene);

/* Balls, rings and boxes in a heap on a wide floor, in several materials, lit three ways. */
struct scene *make_heap(uint64_t seed, int count);

/* Packed XRGB8888. */
struct picture {
    int32_t width, height;
    uint32_t *pixels;
};

struct picture make_picture(int32_t width, int32_t height);
struct frame_report draw_next(struct picture *picture, struct renderer *renderer,
                              struct render_target *target, const struct frame_request *request);
/* A picture that stands alone. */
struct frame_report draw_into(struct picture *picture, struct renderer *renderer,
                              const struct frame_request *request);
/* Prepares the scene, and draws it with a renderer of its own. */
struct picture draw_scene(struct scene *scene, int simd, int32_t width, int32_t height);

/* 0xrrggbb */
uint32_t pixel_at(const struct picture *picture, int32_t x, int32_t y);
uint32_t encode(struct color color);
int largest_difference(uint32_t a, uint32_t b);
double measure_psnr(const struct picture *a, const struct picture *b);
void assert_same(const struct picture *a, const struct picture *b);

#define assert_pixel(picture, x, y, color, tolerance)                                        \
    ck_assert_msg(largest_difference(pixel_at(picture, x, y), encode(color)) <= (tolerance), \
                  "pixel (%d, %d) is %06x, not %06x", x, y, pixel_at(picture, x, y),         \
                  encode(color))
