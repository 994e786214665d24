/* Usage: bench-cores FILE CORES...
 *
 * Simulates how many times as fast a 1080p frame would be on more cores than this machine has. The
 * renderer is told that it has so many workers, but its tasks run one after another and are timed.
 * Each is charged to the worker that would have been free first, as the pool hands them out.
 * Caches and memory that real cores would share are not simulated. */
#include <stdio.h>

#include "base/clock.h"
#include "load/load.h"
#include "render/renderer.h"

enum { WIDTH = 1920, HEIGHT = 1080, WARM_UP_FRAMES = 3, FRAMES = 9 };

/* An allowance for starting a loop and for seeing it end, between workers that spin. */
static const double BARRIER_SECONDS = 5e-6;

static uint32_t simulated_cores; /* 0 while the scene loads */
static double seconds_saved;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
uint32_t __real_pool_size(const struct pool *pool);
uint32_t __wrap_pool_size(const struct pool *pool);
void __real_pool_run(struct pool *pool, pool_task *task, void *data, uint32_t count);
void __wrap_pool_run(struct pool *pool, pool_task *task, void *data, uint32_t count);

uint32_t __wrap_pool_size(const struct pool *pool)
{
    return simulated_cores && pool ? simulated_cores : __real_pool_size(pool);
}

void __wrap_pool_run(struct pool *pool, pool_task *task, void *data, uint32_t count)
{
    if (simulated_cores <= 1 || !pool || count <= 1) {
        __real_pool_run(pool, task, data, count);
        return;
    }
    double busy[POOL_MAX_WORKERS] = { 0 }, longest = 0;
    const double start = clock_seconds();
    for (uint32_t i = 0; i < count; i++) {
        uint32_t worker = 0;
        for (uint32_t other = 1; other < simulated_cores; other++)
            worker = busy[other] < busy[worker] ? other : worker;
        const double task_start = clock_seconds();
        task(data, i, worker);
        busy[worker] += clock_seconds() - task_start;
        longest = MAX(longest, busy[worker]);
    }
    seconds_saved += clock_seconds() - start - (longest + BARRIER_SECONDS);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

/* That of the quickest frame, which this machine's other work disturbed least; NAN on failure. */
static double time_frames(struct scene *scene, const struct framebuffer *buffer, uint32_t cores)
{
    simulated_cores = cores;
    struct renderer *renderer = renderer_create(&(struct renderer_options){ .threads = 1 }, NULL);
    struct render_target *target = render_target_create();
    double least = NAN;
    for (int frame = 0; renderer && target && frame < WARM_UP_FRAMES + FRAMES; frame++) {
        seconds_saved = 0;
        const double start = clock_seconds();
        scene_pose(scene, frame / 60.0, renderer_pool(renderer));
        if (renderer_draw(renderer, target, &(struct frame_request){ .scene = scene }, buffer,
                          NULL))
            break;
        if (frame >= WARM_UP_FRAMES)
            least = fmin(least, clock_seconds() - start - seconds_saved);
    }
    render_target_destroy(target);
    renderer_destroy(renderer);
    return least;
}

int main(int count, char **words)
{
    struct error error = { "usage: bench-cores FILE CORES..." };
    struct scene *scene =
        count > 2 ? load_scene(words[1], &(struct load_options){ 0 }, &error) : NULL;
    const size_t pitch = WIDTH * sizeof(uint32_t);
    const struct framebuffer buffer = { allocate_aligned(HEIGHT, pitch), WIDTH, HEIGHT, pitch,
                                        PIXEL_FORMAT_XRGB8888 };
    if (!scene)
        fprintf(stderr, "%s\n", error.message);
    for (int i = 2; scene && i < count; i++) {
        const unsigned long cores = strtoul(words[i], NULL, 10);
        const double alone = time_frames(scene, &buffer, 1);
        printf("%.2f\n",
               alone / time_frames(scene, &buffer, (uint32_t)CLAMP(cores, 1, POOL_MAX_WORKERS)));
    }
    free(buffer.pixels);
    scene_destroy(scene);
    return scene ? EXIT_SUCCESS : EXIT_FAILURE;
}
