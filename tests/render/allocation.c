/* The linker sends the allocations of the code under test through here. */
#include <errno.h>
#include <stdatomic.h>

#include "render/fixture.h"

static atomic_long allocations, failing = -1;

static bool allowed(void)
{
    return allocations++ != failing;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
#define WRAP(type, name, failure, parameters, arguments)      \
    type __real_##name parameters;                            \
    type __wrap_##name parameters;                            \
    type __wrap_##name parameters                             \
    {                                                         \
        return allowed() ? __real_##name arguments : failure; \
    }

WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, NULL, (void *old, size_t size), (old, size))
WRAP(void *, reallocarray, NULL, (void *old, size_t count, size_t size), (old, count, size))
WRAP(int, posix_memalign, ENOMEM, (void **out, size_t alignment, size_t size),
     (out, alignment, size))
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)

static struct scene *make_moving_heap(void)
{
    struct scene *scene = make_heap(1, 6);
    scene->settings.samples = 4;
    scene->settings.shadows = true;
    scene->settings.ground_shadow = 0.5f;
    scene->materials.items[2].alpha_mode = ALPHA_BLEND;
    scene->nodes.items[1].motion = (struct motion){ .spin_axis = { 1, 0, 0 }, .spin_speed = 90 };
    scene->cameras.items->orbit = 100;
    prepare(scene);
    return scene;
}

TEST(steady_frames_allocate_nothing)
{
    struct scene *scene = make_moving_heap();
    struct renderer *renderer = make_renderer(best_simd(), 3);
    struct picture picture = make_picture(200, 120);
    ck_assert_int_gt(allocations, 0);
    const struct framebuffer target = { picture.pixels, 200, 120, 800, PIXEL_FORMAT_XRGB8888 };
    long settled = 0;
    int failures = 0; /* Check's own assertions allocate */
    for (int frame = 0; frame < 20; frame++) {
        if (frame == 3)
            settled = allocations;
        scene_pose(scene, frame * 0.2, renderer_pool(renderer));
        failures +=
            renderer_draw(renderer, NULL, &(struct frame_request){ .scene = scene }, &target, NULL);
    }
    ck_assert_int_eq(allocations, settled);
    ck_assert_int_eq(failures, 0);
    free(picture.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

TEST(a_frame_that_runs_out_of_memory_does_not_spoil_the_next)
{
    struct scene *scene = make_moving_heap();
    scene->settings.shadow_softness = 6;
    struct picture wanted = draw_scene(scene, best_simd(), 64, 48), picture = make_picture(64, 48);
    const struct framebuffer target = { picture.pixels, 64, 48, 256, PIXEL_FORMAT_XRGB8888 };
    const struct frame_request request = { .scene = scene };
    int result = -ENOMEM, failures = 0;
    for (; result; failures++) {
        struct renderer *renderer = make_renderer(best_simd(), 1);
        failing = allocations + failures;
        result = renderer_draw(renderer, NULL, &request, &target, NULL);
        failing = -1;
        ck_assert(result == 0 || result == -ENOMEM);
        draw_into(&picture, renderer, &request);
        assert_same(&picture, &wanted);
        renderer_destroy(renderer);
    }
    ck_assert_int_gt(failures, 10);
    free(wanted.pixels);
    free(picture.pixels);
    scene_destroy(scene);
}
