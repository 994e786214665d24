#include "render/lens.h"

#include <string.h>

#include "render/grid.h"

static void scale_view_space(struct lens *lens, const struct view *view)
{
    const double size = lens->perspective ? sqrt(view->near * view->far)
                                          : fmax(view->far - view->near, view->height);
    lens->unit = size > 0 ? 1 / size : 1;
    lens->world_to_view = affine_look_at(view->eye, view->target, view->up);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            lens->world_to_view.m[row][column] *= lens->unit;
}

static void set_depth_rows(struct lens *lens, double near, double far)
{
    double *depth = lens->view_to_clip[2], *w = lens->view_to_clip[3];
    if (lens->perspective) {
        depth[3] = near;
        w[2] = -1;
        lens->far_depth = (float)(near / far);
    } else {
        lens->far_depth = 0x1p-4f;
        depth[2] = (1 - lens->far_depth) / (far - near);
        depth[3] = 1 + near * depth[2];
        w[3] = 1;
    }
}

void lens_init(struct lens *lens, const struct view *view, struct rect viewport)
{
    memset(lens, 0, sizeof *lens); /* padding too: lenses are compared by their bytes */
    lens->viewport = viewport;
    lens->perspective = view->projection == PROJECTION_PERSPECTIVE;
    scale_view_space(lens, view);
    set_depth_rows(lens, view->near * lens->unit, view->far * lens->unit);

    const double size[2] = { viewport.x1 - viewport.x0, viewport.y1 - viewport.y0 };
    const double center[2] = { viewport.x0 + size[0] / 2, viewport.y0 + size[1] / 2 };
    const double height =
        lens->perspective ? 2 * tan(radians(view->fov) / 2) : view->height * lens->unit;
    const double focus = vec3_length(vec3_sub(view->eye, view->target)) * lens->unit;
    for (int axis = 0; axis < 2; axis++) {
        const double step = (axis ? -height : height) / size[1];
        const double oblique = lens->perspective ? 0 : view->oblique[axis];
        const double middle = view->shift[axis] * size[axis] * fabs(step) + oblique * focus;
        double *row = lens->view_to_clip[axis];
        row[axis] = SUBPIXELS / step;
        row[2] = (lens->perspective ? middle : -oblique) * row[axis];
        row[3] = lens->perspective ? 0 : -middle * row[axis];
        lens->oblique[axis] = (float)oblique;
        lens->ray_step[axis] = (float)step;
        lens->ray_origin[axis] = (float)(middle + (0.5 - center[axis]) * step);
    }
}

void lens_clip_rows(const struct lens *lens, const struct affine *to_view, float rows[4][4])
{
    for (int row = 0; row < 4; row++) {
        const double *from = lens->view_to_clip[row];
        for (int column = 0; column < 4; column++)
            rows[row][column] =
                (float)(from[0] * to_view->m[0][column] + from[1] * to_view->m[1][column] +
                        from[2] * to_view->m[2][column] + (column == 3 ? from[3] : 0));
    }
}

bool lens_find_eye(const struct lens *lens, const struct affine *to_view, float eye[4])
{
    struct affine from_view;
    if (!affine_invert(to_view, &from_view))
        return false;
    const struct vec3 backwards = { lens->oblique[0], lens->oblique[1], 1 };
    vec3_to_floats(lens->perspective ? affine_column(&from_view, 3)
                                     : vec3_normalize(affine_direction(&from_view, backwards)),
                   eye);
    eye[3] = lens->perspective;
    return true;
}

/* The plane in view space, times the inverse of view_to_clip, most of which is zero. */
void lens_project_half_space(const struct lens *lens, struct half_space half, double terms[4])
{
    struct affine to_world = AFFINE_IDENTITY;
    affine_invert(&lens->world_to_view, &to_world);
    const struct half_space seen = half_space_pull_back(half, &to_world);
    const double(*m)[4] = lens->view_to_clip;
    terms[0] = -seen.normal.x * lens->unit / m[0][0];
    terms[1] = -seen.normal.y * lens->unit / m[1][1];
    const double z = -seen.normal.z * lens->unit - terms[0] * m[0][2] - terms[1] * m[1][2];
    const double w = seen.offset * lens->unit - terms[0] * m[0][3] - terms[1] * m[1][3];
    const double determinant = m[2][2] * m[3][3] - m[3][2] * m[2][3];
    terms[2] = (z * m[3][3] - w * m[3][2]) / determinant;
    terms[3] = (w * m[2][2] - z * m[2][3]) / determinant;
}

static int32_t pixel_within(double position, int32_t low, int32_t high)
{
    return (int32_t)fmin(fmax(floor(position + (low + high) / 2.0), low), high);
}

struct rect lens_project_box(const struct lens *lens, const struct affine *to_view, struct box box,
                             double margin)
{
    if (box_is_empty(box))
        return (struct rect){ 0 };
    struct box seen = BOX_EMPTY;
    int behind = 0;
    for (int corner = 0; corner < 8; corner++) {
        const struct vec3 p = affine_point(to_view, box_corner(box, corner));
        double clip[4];
        for (int i = 0; i < 4; i++) {
            const double *row = lens->view_to_clip[i];
            clip[i] = row[0] * p.x + row[1] * p.y + row[2] * p.z + row[3];
        }
        behind += !(clip[3] > 0);
        const double scale = 1 / (clip[3] * SUBPIXELS);
        seen = box_include(seen, (struct vec3){ clip[0] * scale, clip[1] * scale, 0 });
    }
    const struct rect all = lens->viewport;
    if (behind)
        return behind == 8 ? (struct rect){ 0 } : all;
    return (struct rect){ pixel_within(seen.low.x - margin - 1, all.x0, all.x1),
                          pixel_within(seen.low.y - margin - 1, all.y0, all.y1),
                          pixel_within(seen.high.x + margin + 2, all.x0, all.x1),
                          pixel_within(seen.high.y + margin + 2, all.y0, all.y1) };
}
