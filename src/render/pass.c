#include "render/pass.h"

#include <assert.h>
#include <errno.h>

#include "render/kernels.h"

enum { WIDEST_LINE = 256 };

int pass_aim(struct pass *pass, const struct pass_options *options, const struct view *view)
{
    const struct scene *scene = options->scene;
    const struct rect canvas = options->canvas;
    assert(options->catalog->identity == scene->identity);
    pass->scene = scene;
    pass->depth_only = options->depth_only;
    sample_grid_init(&pass->grid, options->samples);
    lens_init(&pass->lens, view, options->viewport);
    lens_project_half_space(&pass->lens, scene->cut, pass->cut);
    pass->columns = DIVIDE_UP(options->picture.x1, TILE_SIDE);
    pass->rows = DIVIDE_UP(options->picture.y1, TILE_SIDE);
    pass->wanted_tiles = NULL;
    pass->history = NULL;
    pass->one_sample = NULL;
    pass->splats.tasks.count = 0;
    pass->wanted_area = rect_intersect(options->viewport, options->picture);
    pass->pixel_scale = (float)MIN(canvas.x1 - canvas.x0, canvas.y1 - canvas.y0) / 1080;

    const bool portals = scene->settings.portal_culling && scene->rooms.count && !pass->depth_only;
    pass->windows.count = portals ? scene->rooms.count + 1 : 0;
    if (!ARRAY_RESERVE(&pass->windows, pass->windows.count) ||
        !ARRAY_RESERVE(&pass->instances, scene->draws.count))
        return -ENOMEM;
    if (portals)
        portals_find_windows(scene, view, rect_aspect(options->viewport), pass->windows.items);
    return 0;
}

void pass_narrow(struct pass *pass, const uint8_t *wanted_tiles, struct rect around_them)
{
    pass->wanted_tiles = wanted_tiles;
    pass->wanted_area = rect_intersect(pass->wanted_area, around_them);
}

struct cull_job {
    struct pass *const *passes;
    pool_task *kernel;
};

static uint32_t count_cull_tasks(const struct pass *pass)
{
    return rect_is_empty(pass->wanted_area) ? 0 : (uint32_t)pass->selection->tasks.count;
}

static void cull_some_pass(void *data, uint32_t task, uint32_t worker)
{
    const struct cull_job *job = data;
    struct pass *const *pass = job->passes;
    for (; task >= count_cull_tasks(*pass); pass++)
        task -= count_cull_tasks(*pass);
    job->kernel(*pass, task, worker);
}

int passes_cull(struct pass *const *passes, uint32_t count, const struct kernels *kernels,
                struct pool *pool)
{
    for (bool overflowed = true; overflowed;) {
        uint32_t tasks = 0;
        for (uint32_t i = 0; i < count; i++) {
            struct pass *pass = passes[i];
            if (bins_begin(&pass->bins, (uint32_t)(pass->columns * pass->rows), pool_size(pool)))
                return -ENOMEM;
            tasks += count_cull_tasks(pass);
        }
        pool_run(pool, cull_some_pass, &(struct cull_job){ passes, kernels->cull }, tasks);
        overflowed = false;
        for (uint32_t i = 0; i < count; i++)
            overflowed |= bins_overflowed(&passes[i]->bins);
    }
    return 0;
}

void pass_finish(struct pass *pass)
{
    bins_finish(&pass->bins);
    selection_finish(&pass->own_selection);
    ARRAY_FINISH(&pass->windows);
    ARRAY_FINISH(&pass->instances);
    ARRAY_FINISH(&pass->binned);
}

float pass_width(const struct pass *pass, float width)
{
    return fminf(fmaxf(width * pass->pixel_scale, 1), WIDEST_LINE);
}

static float least_half_width(const struct pass *pass, const struct draw *draw)
{
    const enum primitive primitive = draw->clusters->primitive;
    if (primitive == PRIMITIVE_TRIANGLES)
        return 0;
    const struct material *material = &pass->scene->materials.items[draw->material];
    const float width = primitive == PRIMITIVE_LINES ? material->line_width : material->point_size;
    return pass_width(pass, width) / 2;
}

static float grown_half_width(const struct pass *pass, const struct draw *draw)
{
    const float least = least_half_width(pass, draw);
    if (!draw->clusters->is_packed)
        return least;
    return fmaxf(pass_width(pass, pass->scene->settings.point_growth) / 2, least);
}

float pass_half_width(const struct pass *pass, const struct draw *draw)
{
    return grown_half_width(pass, draw) + (float)pass_eye_dome_reach(pass, program_of(draw));
}

/* Without eye-dome lighting nothing fills pinholes, so the squares must be a little larger. */
static float find_growth(const struct pass *pass, const struct draw *draw,
                         const struct affine *to_view)
{
    const double spare = pass_has_eye_dome(pass, program_of(draw)) ? 1 : 1.2;
    const double stretch = affine_largest_scale(to_view);
    return (float)(spare * stretch * SUBPIXELS / 2 / pass->lens.ray_step[0]);
}

/* Edges are drawn as if they lay a few of their widths nearer, so that the surface on either side
 * of them does not bite in. */
static void lift_edges(const struct lens *lens, struct instance *instance)
{
    const float lift = 5 * instance->half_width / SUBPIXELS * lens->ray_step[0];
    float *depth = instance->to_clip[2];
    depth[3] += lift * (lens->perspective ? depth[3] : (float)lens->view_to_clip[2][2]);
}

void pass_find_instance(const struct pass *pass, const struct draw *draw,
                        const struct affine *to_view, struct instance *instance)
{
    const struct affine cofactors = affine_cofactors(to_view);
    const bool mirrored = vec3_dot(affine_column(to_view, 0), affine_column(&cofactors, 0)) < 0;
    double largest = 0;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            largest = MAX(largest, fabs(cofactors.m[row][column]));
    const double scale = (mirrored ? -1 : 1) / largest;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++) {
            instance->to_view[row][column] = (float)to_view->m[row][column];
            instance->normal_to_view[row][column] = (float)(cofactors.m[row][column] * scale);
        }
    instance->normal_to_view[0][3] = mirrored ? -1 : 1;
    lens_clip_rows(&pass->lens, to_view, instance->to_clip);

    /* Light does not pass through the back of a face. */
    const bool both_sides = pass->scene->materials.items[draw->material].double_sided ||
                            pass->depth_only || draw->clusters->primitive != PRIMITIVE_TRIANGLES;
    instance->clusters = draw->clusters;
    instance->front = both_sides ? 0 : mirrored ? 1 : -1;
    instance->half_width = least_half_width(pass, draw) * SUBPIXELS;
    instance->widest = grown_half_width(pass, draw) * SUBPIXELS;
    instance->growth =
        instance->widest > instance->half_width ? find_growth(pass, draw, to_view) : 0;
    if (draw->is_edges)
        lift_edges(&pass->lens, instance);
}

bool pass_find_cut(const struct pass *pass, const struct draw *draw, float row[4])
{
    const struct half_space cut = half_space_pull_back(pass->scene->cut, &draw->world);
    vec3_to_floats(cut.normal, row);
    row[3] = (float)-cut.offset;
    return draw->is_cut;
}

struct rect pass_window(const struct pass *pass, const struct draw *draw)
{
    if (pass->windows.count == 0)
        return pass->wanted_area;
    const struct window window = pass->windows.items[draw->room + 1];
    if (window.x0 >= window.x1)
        return (struct rect){ 0 };
    const struct rect all = pass->lens.viewport;
    const double width = all.x1 - all.x0, height = all.y1 - all.y0;
    const struct rect area = { (int32_t)(window.x0 * width) - 1, (int32_t)(window.y0 * height) - 1,
                               (int32_t)(window.x1 * width) + 2,
                               (int32_t)(window.y1 * height) + 2 };
    /* In whole tiles: within one, clusters are then drawn just as they are without portals. */
    const struct rect tiles = rect_in_cells(rect_shift(area, all.x0, all.y0), TILE_SIDE);
    return rect_intersect(rect_scale(tiles, TILE_SIDE), pass->wanted_area);
}
