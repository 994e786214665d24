/* The view is taken into each draw's own space, where its tree is walked. */
#include "render/lod.h"

#include <errno.h>

#include "geometry/detail.h"
#include "render/grid.h"

enum { FRUSTUM_PLANES = 5, MARGIN_PIXELS = 2, LARGEST_PLAIN_POINT = 16 };

/* What a cloud's thinned points may need, in their own size, at full quality. */
static const double USUAL_GROWTH = 1.7;

/* What lies where dot(normal, point) + offset is negative cannot be seen. */
struct frustum_plane {
    struct vec3 normal;
    double offset;
};

struct lod_walk {
    struct selection *selection;
    const struct lens *lens;
    int32_t margin; /* pixels around the wanted area that `in_view` takes in */
    struct frustum_plane in_view[FRUSTUM_PLANES], in_mesh[FRUSTUM_PLANES];
    enum detail_measure measure;
    uint32_t draw;
    uint32_t first, count; /* a run that the next may continue */
    int result;
};

/* Where sign * (row - limit * w) >= 0 in clip space (Gribb and Hartmann, 2001). */
static struct frustum_plane clip_plane(const struct lens *lens, int row, double limit, double sign)
{
    double terms[4];
    for (int i = 0; i < 4; i++)
        terms[i] = sign * (lens->view_to_clip[row][i] - limit * lens->view_to_clip[3][i]);
    return (struct frustum_plane){ { terms[0], terms[1], terms[2] }, terms[3] };
}

static void find_frustum(struct lod_walk *walk, struct rect area)
{
    const struct lens *lens = walk->lens;
    area = rect_widen(area, MARGIN_PIXELS + walk->margin);
    const double x = (lens->viewport.x0 + lens->viewport.x1) / 2.0;
    const double y = (lens->viewport.y0 + lens->viewport.y1) / 2.0;
    walk->in_view[0] = clip_plane(lens, 0, (area.x0 - x) * SUBPIXELS, 1);
    walk->in_view[1] = clip_plane(lens, 0, (area.x1 - x) * SUBPIXELS, -1);
    walk->in_view[2] = clip_plane(lens, 1, (area.y0 - y) * SUBPIXELS, 1);
    walk->in_view[3] = clip_plane(lens, 1, (area.y1 - y) * SUBPIXELS, -1);
    /* A little before the near plane, whose depth is 1. */
    walk->in_view[4] = clip_plane(lens, 2, 1.01, -1);
}

static struct frustum_plane pull_back(struct frustum_plane plane, const struct affine *to_view)
{
    return (struct frustum_plane){ { vec3_dot(plane.normal, affine_column(to_view, 0)),
                                     vec3_dot(plane.normal, affine_column(to_view, 1)),
                                     vec3_dot(plane.normal, affine_column(to_view, 2)) },
                                   vec3_dot(plane.normal, affine_column(to_view, 3)) +
                                       plane.offset };
}

static bool is_in_frustum(void *data, struct box box)
{
    const struct lod_walk *walk = data;
    for (int i = 0; i < FRUSTUM_PLANES; i++) {
        const struct vec3 normal = walk->in_mesh[i].normal;
        const struct vec3 inmost = { normal.x > 0 ? box.high.x : box.low.x,
                                     normal.y > 0 ? box.high.y : box.low.y,
                                     normal.z > 0 ? box.high.z : box.low.z };
        if (vec3_dot(normal, inmost) + walk->in_mesh[i].offset < 0)
            return false;
    }
    return true;
}

static void end_run(struct lod_walk *walk)
{
    if (!walk->result)
        walk->result = selection_add(walk->selection, walk->draw, walk->first, walk->count);
    walk->count = 0;
}

static void take_run(void *data, uint32_t first, uint32_t count)
{
    struct lod_walk *walk = data;
    if (first != walk->first + walk->count) {
        end_run(walk);
        walk->first = first;
    }
    walk->count += count;
}

/* The most that a matrix stretches any length; more than that only if it shears. This is
 * Gershgorin's bound on the eigenvalues of its Gram matrix. */
static double largest_stretch(const struct affine *matrix)
{
    double largest = 0;
    for (int i = 0; i < 3; i++) {
        double sum = 0;
        for (int k = 0; k < 3; k++)
            sum += fabs(vec3_dot(affine_column(matrix, i), affine_column(matrix, k)));
        largest = MAX(sum, largest);
    }
    return sqrt(largest);
}

/* `pixels` is how far the picture may be off; with 0, the mesh is drawn in full. */
static void walk_tree(struct lod_walk *walk, const struct draw *draw, double pixels)
{
    const struct lens *lens = walk->lens;
    const struct affine to_view = affine_multiply(&lens->world_to_view, &draw->world);
    for (int i = 0; i < FRUSTUM_PLANES; i++)
        walk->in_mesh[i] = pull_back(walk->in_view[i], &to_view);
    struct affine from_view;
    struct detail_query query = { .full = pixels == 0 || !affine_invert(&to_view, &from_view),
                                  .measure = walk->measure,
                                  .reaches = is_in_frustum,
                                  .take = take_run,
                                  .data = walk };
    if (!query.full) {
        const double allowed = pixels * lens->ray_step[0] / largest_stretch(&to_view);
        query.eye = affine_column(&from_view, 3);
        query.slope = lens->perspective ? allowed / largest_stretch(&from_view) : 0;
        query.tolerance = lens->perspective ? 0 : allowed;
    }
    detail_select(draw->clusters, &query);
}

static double mesh_tolerance(const struct pass *pass, const struct draw *draw, double pixels)
{
    const bool full = pass->scene->settings.detail == DETAIL_FULL ||
                      (!pass->depth_only && draw_shows_triangles(pass->scene, draw));
    return full ? 0 : pixels;
}

static enum detail_measure cloud_measure(const struct render_settings *settings)
{
    return settings->point_growth > 0 ? MEASURE_USUAL : settings->detail_measure;
}

/* A cloud is thinned as far as its squares still close, or will after growing a little. Where the
 * picture must hold, eight points are left across each. Huge squares overlap so much that drawing
 * them all would take minutes, and longer if they blend, so they are thinned even in full detail.
 */
static double cloud_tolerance(const struct pass *pass, const struct draw *draw, double pixels)
{
    const struct render_settings *settings = &pass->scene->settings;
    const struct material *material = &pass->scene->materials.items[draw->material];
    const float point_size = material->point_size;
    const double side = pass_width(pass, point_size);
    const double excess = fmax(side - pass_width(pass, LARGEST_PLAIN_POINT), 0);
    const double least = excess * (material->alpha_mode == ALPHA_OPAQUE ? 0.5 : 1.5);
    if (settings->detail == DETAIL_FULL)
        return least;
    if (cloud_measure(settings) == MEASURE_STRICT)
        return fmax(side / 8, least);
    const double closing = fmin(side, 1 + side / 2);
    return fmax(settings->point_growth > point_size ? USUAL_GROWTH * closing * pixels : closing,
                least);
}

static void select_draw(struct lod_walk *walk, const struct pass *pass, const struct draw *draw,
                        double pixels)
{
    if (!draw->clusters->node_count) {
        take_run(walk, 0, draw->clusters->count);
        return;
    }
    const int32_t margin = (int32_t)ceilf(pass_half_width(pass, draw));
    if (margin != walk->margin) {
        walk->margin = margin;
        find_frustum(walk, pass->wanted_area);
    }
    const struct render_settings *settings = &pass->scene->settings;
    walk->measure = draw->clusters->is_packed ? cloud_measure(settings) : settings->detail_measure;
    walk_tree(walk, draw,
              draw->clusters->is_packed ? cloud_tolerance(pass, draw, pixels)
                                        : mesh_tolerance(pass, draw, pixels));
}

static int select_afresh(struct selection *selection, const struct pass *pass, double pixels)
{
    const struct scene *scene = pass->scene;
    struct lod_walk walk = { .selection = selection, .lens = &pass->lens };
    find_frustum(&walk, pass->wanted_area);
    selection_clear(selection);
    for (; walk.draw < scene->draws.count; walk.draw++) {
        const struct draw *draw = &scene->draws.items[walk.draw];
        if (draw->visible && !draw->clusters->splats.count)
            select_draw(&walk, pass, draw, pixels);
        end_run(&walk);
    }
    return walk.result;
}

int lod_select(struct pass *pass, const struct catalog *catalog, float coarseness)
{
    pass->selection = catalog->has_trees ? &pass->own_selection : &catalog->everything;
    const int result =
        catalog->has_trees ? select_afresh(&pass->own_selection, pass, 1 + coarseness) : 0;
    if (result)
        return result;
    return ARRAY_RESERVE(&pass->binned, pass->selection->cluster_count) ? 0 : -ENOMEM;
}
