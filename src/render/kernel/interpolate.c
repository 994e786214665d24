/* Evaluates the planes at the fragments' pixels, with correct perspective. */
#include "render/kernel/shade.h"

struct interpolator {
    const struct shader *shader;
    const struct plane_choice *choice;
    bool uniform;
    vf x, y;             /* the ray */
    vf w;                /* 1 in parallel projection */
    vf over_dx, over_dy; /* the slopes of 1 / w */
    vf step_x, step_y;   /* from one pixel's ray to the next, times w */
};

INLINE v3 fetch_plane(const struct interpolator *at, int channel)
{
    const float(*rows)[STREAM_LENGTH + LANES] = at->shader->planes[channel];
    const uint32_t first = at->choice->first;
    if (at->uniform)
        return (v3){ splat(rows[0][first]), splat(rows[1][first]), splat(rows[2][first]) };
    const vi offsets = at->choice->offsets;
    return (v3){ (vf)permute(iload(rows[0] + first), offsets),
                 (vf)permute(iload(rows[1] + first), offsets),
                 (vf)permute(iload(rows[2] + first), offsets) };
}

INLINE vf evaluate(const struct interpolator *at, v3 plane)
{
    return plane.x * at->x + (plane.y * at->y + plane.z);
}

INLINE vf value_of(const struct interpolator *at, int channel)
{
    return evaluate(at, fetch_plane(at, channel)) * at->w;
}

INLINE v3 values_of(const struct interpolator *at, int channel)
{
    return (v3){ value_of(at, channel), value_of(at, channel + 1), value_of(at, channel + 2) };
}

INLINE struct varying varying_of(const struct interpolator *at, int channel)
{
    const v3 plane = fetch_plane(at, channel);
    const vf value = evaluate(at, plane) * at->w;
    return (struct varying){ value, (plane.x - value * at->over_dx) * at->step_x,
                             (plane.y - value * at->over_dy) * at->step_y };
}

INLINE v3 find_position(struct interpolator *at, vi place)
{
    const struct shader *shader = at->shader;
    const struct lens *lens = &shader->pass->lens;
    at->x = to_float(pixel_x(place) + (shader->x - PLACE_BIAS % 256)) * lens->ray_step[0] +
            lens->ray_origin[0];
    at->y = to_float(pixel_y(place) + (shader->y - PLACE_BIAS / 256)) * lens->ray_step[1] +
            lens->ray_origin[1];
    const v3 plane = fetch_plane(at, CHANNEL_DEPTH);
    const vf depth = evaluate(at, plane);
    v3 position;
    if (lens->perspective) {
        at->w = 1 / depth;
        at->over_dx = plane.x;
        at->over_dy = plane.y;
        position = (v3){ at->x * at->w, at->y * at->w, -at->w };
    } else {
        at->w = splat(1);
        at->over_dx = at->over_dy = splat(0);
        position =
            (v3){ at->x - lens->oblique[0] * depth, at->y - lens->oblique[1] * depth, -depth };
    }
    at->step_x = at->w * lens->ray_step[0];
    at->step_y = at->w * lens->ray_step[1];
    return position;
}

INLINE void find_object_position(const struct interpolator *at, struct map_coordinates *coordinates)
{
    const struct varying x = varying_of(at, CHANNEL_OBJECT), y = varying_of(at, CHANNEL_OBJECT + 1);
    const struct varying z = varying_of(at, CHANNEL_OBJECT + 2);
    coordinates->object = (v3){ x.value, y.value, z.value };
    coordinates->footprint = (v3){ vmax(vabs(x.dx), vabs(x.dy)), vmax(vabs(y.dx), vabs(y.dy)),
                                   vmax(vabs(z.dx), vabs(z.dy)) };
}

INLINE v3 find_bending_normal(const struct interpolator *at, vf *bend)
{
    const struct varying x = varying_of(at, CHANNEL_NORMAL), y = varying_of(at, CHANNEL_NORMAL + 1);
    const struct varying z = varying_of(at, CHANNEL_NORMAL + 2);
    const v3 across = { x.dx, y.dx, z.dx }, down = { x.dy, y.dy, z.dy };
    *bend = v3_dot(across, across) + v3_dot(down, down);
    return (v3){ x.value, y.value, z.value };
}

INLINE void interpolate_rest(struct shader *shader, uint32_t i, const struct interpolator *at)
{
    struct map_coordinates *coordinates = &shader->coordinates[i];
    if (shader->features & USES_UV1) {
        coordinates->uv[1][0] = varying_of(at, CHANNEL_UV + 2);
        coordinates->uv[1][1] = varying_of(at, CHANNEL_UV + 3);
    }
    if (shader->features & USES_TANGENT) {
        coordinates->tangent = values_of(at, CHANNEL_TANGENT);
        coordinates->handedness = value_of(at, CHANNEL_TANGENT + 3);
    }
    if (shader->features & USES_SCALE)
        coordinates->scale = value_of(at, CHANNEL_SCALE);
    if (shader->features & USES_OBJECT)
        find_object_position(at, coordinates);
    if (shader->features & USES_COLOR) {
        /* A pixel's centre may lie outside the triangle that covers some of its samples. */
        const v3 color = values_of(at, CHANNEL_COLOR);
        struct albedo *albedo = &shader->albedos[i];
        albedo->color = v3_mul(albedo->color, v3_saturate(color));
        albedo->alpha *= saturate(value_of(at, CHANNEL_COLOR + 3));
    }
    if (shader->features & LIT_PER_VERTEX) {
        shader->points[i].diffuse = values_of(at, CHANNEL_DIFFUSE);
        shader->points[i].specular = values_of(at, CHANNEL_SPECULAR);
    }
}

INLINE void interpolate(struct shader *shader, uint32_t i, const struct plane_choice *choice,
                        vi place, bool uniform)
{
    const uint32_t features = shader->features;
    struct interpolator at = { .shader = shader, .choice = choice, .uniform = uniform };
    shader->points[i].position = find_position(&at, place);
    if (features & USES_NORMAL && features & SEES_ENVIRONMENT)
        shader->points[i].normal = find_bending_normal(&at, &shader->extras[i].bend);
    else if (features & USES_NORMAL)
        shader->points[i].normal = values_of(&at, CHANNEL_NORMAL);
    if (features & USES_UV0) {
        shader->coordinates[i].uv[0][0] = varying_of(&at, CHANNEL_UV);
        shader->coordinates[i].uv[0][1] = varying_of(&at, CHANNEL_UV + 1);
    }
    if (features &
        (USES_UV1 | USES_TANGENT | USES_SCALE | USES_OBJECT | USES_COLOR | LIT_PER_VERTEX))
        interpolate_rest(shader, i, &at);
}

void interpolate_batch(struct shader *shader, const struct plane_choice *choices, const vi *places)
{
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct plane_choice *choice = &choices[i];
        if (choice->uniform)
            interpolate(shader, i, choice, places[i], true);
        else
            interpolate(shader, i, choice, places[i], false);
    }
}
