#include <errno.h>

#include "render/pages.h"
#include "render/workers.h"

/* Of the viewport's half sides, as in the code of Kerbl et al. */
static const float STEEPEST_SHARE = 1.3f;

static bool find_instance(struct splat_instance *instance, const struct pass *pass,
                          const struct draw *draw, float grain)
{
    const struct material *material = &pass->scene->materials.items[draw->material];
    const struct affine to_view = affine_multiply(&pass->lens.world_to_view, &draw->world);
    *instance = (struct splat_instance){
        .opacity = material->alpha_mode == ALPHA_BLEND ? material->opacity : 1,
        .window = pass_window(pass, draw),
        .cloud = &draw->clusters->splats,
        .layout = splat_cloud_layout(&draw->clusters->splats),
    };
    lens_clip_rows(&pass->lens, &to_view, instance->to_clip);
    for (int i = 0; i < 4; i++) {
        instance->to_clip[0][i] /= SUBPIXELS;
        instance->to_clip[1][i] /= SUBPIXELS;
        for (int row = 0; row < 3; row++)
            instance->to_view[row][i] = (float)to_view.m[row][i];
    }
    const double stretch = affine_largest_scale(&to_view);
    instance->coarsest = pass->scene->settings.detail == DETAIL_FULL
                             ? 0
                             : (float)(grain * pass->lens.ray_step[0] / stretch);
    return !rect_is_empty(instance->window) && lens_find_eye(&pass->lens, &to_view, instance->eye);
}

static int add_instance(struct splat_pass *splats, struct splat_instance *instance)
{
    const uint32_t serials = instance->layout.bounds_count * BOUNDS_GROUPS;
    if (serials > INT32_MAX - splats->binned.count)
        return -E2BIG;
    instance->first_serial = (uint32_t)splats->binned.count;
    splats->binned.count += serials;
    for (uint32_t first = 0; first < instance->layout.levels[SPLAT_LEVELS - 1].group_count;
         first += BOUNDS_GROUPS) {
        struct splat_task *task = ARRAY_APPEND(&splats->tasks);
        if (!task)
            return -ENOMEM;
        *task = (struct splat_task){ (uint32_t)splats->instances.count, first };
    }
    struct splat_instance *added = ARRAY_APPEND(&splats->instances);
    if (!added)
        return -ENOMEM;
    *added = *instance;
    return 0;
}

static int list_tasks(struct pass *pass, float grain)
{
    struct splat_pass *splats = &pass->splats;
    splats->instances.count = splats->tasks.count = splats->binned.count = 0;
    int result = 0;
    for (size_t i = 0; !result && i < pass->scene->draws.count; i++) {
        const struct draw *draw = &pass->scene->draws.items[i];
        struct splat_instance instance;
        if (draw->visible && draw->clusters->splats.count &&
            find_instance(&instance, pass, draw, grain)) {
            instance.is_cut = pass_find_cut(pass, draw, instance.cut);
            result = add_instance(splats, &instance);
        }
    }
    return result ?: ARRAY_RESERVE(&splats->binned, splats->binned.count) ? 0 : -ENOMEM;
}

static void describe_view(struct splat_pass *splats, const struct pass *pass)
{
    const struct rect all = pass->lens.viewport;
    const struct color fog = pass->scene->fog.color;
    splats->center[0] = (float)(all.x0 + all.x1) / 2;
    splats->center[1] = (float)(all.y0 + all.y1) / 2;
    splats->steepest[0] = STEEPEST_SHARE * (float)(all.x1 - all.x0) / 2;
    splats->steepest[1] = STEEPEST_SHARE * (float)(all.y1 - all.y0) / 2;
    splats->fog_color[0] = srgb_from_linear(fog.r);
    splats->fog_color[1] = srgb_from_linear(fog.g);
    splats->fog_color[2] = srgb_from_linear(fog.b);
}

static int equip_workers(const struct render_workers *workers, const struct bins *bins)
{
    uint32_t most = 0;
    for (uint32_t tile = 0; tile < bins->tile_count; tile++)
        most = MAX(bins_count(bins, tile), most);
    for (uint32_t i = 0; i < pool_size(workers->pool); i++) {
        struct tile_worker *worker = &workers->each[i];
        if (!worker->splat_workspace)
            worker->splat_workspace = map_pages(workers->kernels->splat_workspace_size);
        if (!worker->splat_workspace || !ARRAY_RESERVE(&worker->splat_keys, 2 * (size_t)most))
            return -ENOMEM;
    }
    return 0;
}

int splat_pass_cull(struct pass *pass, float grain, const struct render_workers *workers)
{
    struct splat_pass *splats = &pass->splats;
    const int result = list_tasks(pass, grain);
    if (result || splats->tasks.count == 0)
        return result;
    describe_view(splats, pass);
    do {
        if (bins_begin(&splats->bins, (uint32_t)(pass->columns * pass->rows),
                       pool_size(workers->pool)))
            return -ENOMEM;
        pool_run(workers->pool, workers->kernels->cull_splats, pass, (uint32_t)splats->tasks.count);
    } while (bins_overflowed(&splats->bins));
    return equip_workers(workers, &splats->bins);
}

void splat_pass_finish(struct splat_pass *splats)
{
    ARRAY_FINISH(&splats->instances);
    ARRAY_FINISH(&splats->tasks);
    ARRAY_FINISH(&splats->binned);
    bins_finish(&splats->bins);
}
