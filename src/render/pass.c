#include "render/pass.h"

#include <errno.h>

#include "render/kernels.h"

enum { WIDEST_LINE = 256 };

int pass_begin(struct pass *pass, const struct view *view, struct rect viewport, struct rect screen,
               int32_t tile_side)
{
    const struct scene *scene = pass->scene;
    lens_init(&pass->lens, view, viewport);
    pass->tile_side = tile_side;
    pass->columns = DIVIDE_UP(screen.x1, tile_side);
    pass->rows = DIVIDE_UP(screen.y1, tile_side);
    pass->wanted_tiles = NULL;
    pass->wanted_area = viewport;
    pass->pixel_scale = (float)MIN(screen.x1, screen.y1) / 1080;

    const bool portals = scene->settings.portal_culling && scene->rooms.count && !pass->depth_only;
    pass->windows.count = portals ? scene->rooms.count + 1 : 0;
    if (!ARRAY_RESERVE(&pass->windows, pass->windows.count) ||
        !ARRAY_RESERVE(&pass->placements, scene->draws.count) ||
        !ARRAY_RESERVE(&pass->items, pass->catalog->cluster_count))
        return -ENOMEM;
    if (portals)
        portals_find_windows(scene, view, rect_aspect(viewport), pass->windows.items);
    return 0;
}

int pass_cull(struct pass *pass, const struct kernels *kernels, struct pool *pool)
{
    do {
        if (bins_begin(&pass->bins, (uint32_t)(pass->columns * pass->rows), pool_size(pool)))
            return -ENOMEM;
        if (!rect_is_empty(pass->wanted_area))
            pool_run(pool, kernels->cull, pass, (uint32_t)pass->catalog->starts.count - 1);
    } while (bins_overflowed(&pass->bins));
    return 0;
}

void pass_finish(struct pass *pass)
{
    bins_finish(&pass->bins);
    ARRAY_FINISH(&pass->windows);
    ARRAY_FINISH(&pass->placements);
    ARRAY_FINISH(&pass->items);
}

float pass_half_width(const struct pass *pass, const struct draw *draw)
{
    const enum primitive primitive = draw->clusters->primitive;
    if (primitive == PRIMITIVE_TRIANGLES)
        return 0;
    const struct material *material = &pass->scene->materials.items[draw->material];
    const float width = primitive == PRIMITIVE_LINES ? material->line_width : material->point_size;
    return fminf(fmaxf(width * pass->pixel_scale, 1), WIDEST_LINE) / 2;
}

/* Edges are drawn as if they lay a few of their widths nearer, so that the surface on either side
 * of them does not bite in. */
static void lift_edges(const struct lens *lens, struct placement *placement)
{
    const float lift = 5 * placement->half_width / SUBPIXELS * lens->ray_step[0];
    float *depth = placement->to_clip[2];
    depth[3] += lift * (lens->perspective ? depth[3] : (float)lens->view_to_clip[2][2]);
}

void pass_place(const struct pass *pass, const struct draw *draw, const struct affine *to_view,
                struct placement *placement)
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
            placement->to_view[row][column] = (float)to_view->m[row][column];
            placement->normal_to_view[row][column] = (float)(cofactors.m[row][column] * scale);
        }
    placement->normal_to_view[0][3] = mirrored ? -1 : 1;
    lens_clip_rows(&pass->lens, to_view, placement->to_clip);

    /* Light does not pass through the back of a face. */
    const bool both_sides = pass->scene->materials.items[draw->material].double_sided ||
                            pass->depth_only || draw->clusters->primitive != PRIMITIVE_TRIANGLES;
    placement->clusters = draw->clusters;
    placement->front = both_sides ? 0 : mirrored ? 1 : -1;
    placement->half_width = pass_half_width(pass, draw) * SUBPIXELS;
    if (draw->is_edges)
        lift_edges(&pass->lens, placement);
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
    const int32_t side = pass->tile_side;
    return rect_intersect(rect_scale(rect_in_cells(rect_shift(area, all.x0, all.y0), side), side),
                          pass->wanted_area);
}
