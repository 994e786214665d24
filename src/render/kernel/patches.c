/* Light at a lower rate than texture. Within one triangle, light mostly changes so gently that a
 * plane through a few samples is as good as each pixel's own, to well under a level.
 *
 * A patch that lies wholly in one triangle is lit at four places in place of sixteen. Its texture
 * coordinates become planes too:
 *
 *     1 . . . . . . . . 2
 *     . p p p p
 *     . p p p p
 *     . p p 0 p
 *     . p p p p
 *     :
 *     3
 *
 * The outer three give the slopes. They surround the patch, so the edge of a shadow or of a
 * reflection cannot cross it unseen. Their mean place is 0. Where their mean light is not that of
 * 0, the light is curved, and the patch is lit pixel by pixel after all. */
#include "render/kernel/tile.h"

enum { SAMPLES = 4, MIDDLE = 2, NEAR = -1, FAR = 8, PATCHES_PER_VECTOR = LANES / SAMPLES };

/* How far the middle may be from the mean, as a share of its light. A saddle would pass that test,
 * but has steep sides: so the outer samples may differ only by so many times as much. */
static const float CURVATURE_SHARE = 0.008f, CURVATURE_FLOOR = 2e-4f, SLOPE_ALLOWANCE = 12;
static const float CURVATURE_PIXELS =
    0.125f; /* the same for coordinates, which perspective bends */

/* Highlights and reflections that are sharper could fit between the samples. */
static const float LEAST_SMOOTH_ROUGHNESS = 0.2f, MOST_SMOOTH_SHININESS = 1000;

bool patches_suit(const struct shader *shader)
{
    const struct material *material = shader->material;
    const uint32_t unlit_maps = 1 << MAP_COLOR | 1 << MAP_LAYER | 1 << MAP_EMISSIVE;
    const uint32_t planar = LIT_PER_PIXEL | USES_NORMAL | SEES_ENVIRONMENT | USES_UV0;
    if (!(shader->features & LIT_PER_PIXEL) || shader->features & ~planar ||
        shader->maps & ~unlit_maps || shader->primitive != PRIMITIVE_TRIANGLES ||
        !color_is_black(material->reflectivity) || shader->pass->scene->fog.enabled ||
        shader->pass->lighting.has_pools)
        return false;
    if (material->model != MATERIAL_PBR)
        return material->shininess <= MOST_SMOOTH_SHININESS;
    return material->roughness >= LEAST_SMOOTH_ROUGHNESS &&
           (material->metallic == 0 || !shader->maps);
}

/* Lights the samples of all the patches, each patch's side by side. */
static void light_samples(struct shader *shader, const struct whole_patch *patches, uint32_t count)
{
    static const int32_t offsets[SAMPLES] = { MIDDLE + MIDDLE * 256, NEAR + NEAR * 256,
                                              FAR + NEAR * 256, NEAR + FAR * 256 };
    struct plane_choice choices[STREAM_PATCHES / PATCHES_PER_VECTOR];
    vi places[STREAM_PATCHES / PATCHES_PER_VECTOR];
    shader->count = DIVIDE_UP(count, PATCHES_PER_VECTOR);
    for (uint32_t i = 0; i < shader->count; i++) {
        const uint32_t first = shader->choices[(size_t)i * PATCHES_PER_VECTOR * PARTS].first;
        choices[i] = (struct plane_choice){ .first = first, .uniform = PATCHES_PER_VECTOR == 1 };
        EACH_LANE (lane) {
            const size_t patch = MIN(i * PATCHES_PER_VECTOR + (uint32_t)lane / SAMPLES, count - 1);
            choices[i].offsets[lane] = (int32_t)(shader->choices[patch * PARTS].first - first);
            places[i][lane] =
                patch_corner(patches[patch].index) + PLACE_BIAS + offsets[lane % SAMPLES];
        }
    }
    interpolate_batch(shader, choices, places);
    light_batch(shader);
}

/* For a vector of patches, a value as one vector for each sample. `value` is in the first of an
 * array of structs, which are `stride` bytes apart. */
INLINE struct quad load_samples(const vf *value, size_t stride, uint32_t first)
{
    const char *start = (const char *)value + first / PATCHES_PER_VECTOR * stride;
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = (const float *)(start + (size_t)(i / PATCHES_PER_VECTOR) * stride) +
                  (ptrdiff_t)(i % PATCHES_PER_VECTOR) * SAMPLES;
    return gather(from);
}

/* A shadow map whose texels are smaller than pixels can hold lines too thin for the samples. */
static mask shadows_are_soft(const struct shader *shader, uint32_t first)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const struct lens *lens = &shader->pass->lens;
    const struct shading_point *point = shader->points;
    mask soft = iequal(isplat(0), isplat(0));
    for (uint32_t i = 0; i < lighting->light_count; i++) {
        const struct view_shadow *map = &lighting->lights[i].shadow;
        if (!map->depths)
            continue;
        const v3 p = { load_samples(&point->position.x, sizeof *point, first).x,
                       load_samples(&point->position.y, sizeof *point, first).x,
                       load_samples(&point->position.z, sizeof *point, first).x };
        const vf pixel = (lens->perspective ? -p.z : splat(1)) * lens->ray_step[0];
        soft &= vless(pixel, row_times_point(map->to_map[3], p) * map->texel);
    }
    return soft;
}

/* Returns how far the middle is from the plane of the others. */
INLINE vf fit_plane(float plane[3][STREAM_PATCHES], uint32_t first, struct quad samples)
{
    istore(plane[0] + first, (vi)((samples.z - samples.y) * (1.0f / (FAR - NEAR))));
    istore(plane[1] + first, (vi)((samples.w - samples.y) * (1.0f / (FAR - NEAR))));
    istore(plane[2] + first, (vi)samples.x);
    return vabs((samples.y + samples.z + samples.w) * (1.0f / 3) - samples.x);
}

INLINE mask fit_coordinate(struct shader *shader, uint32_t first, int axis)
{
    const struct varying *from = &shader->coordinates->uv[0][axis];
    const size_t stride = sizeof *shader->coordinates;
    float(*plane)[STREAM_PATCHES] = shader->patch_uv[axis];
    const vf error = fit_plane(plane, first, load_samples(&from->value, stride, first));
    /* The slopes in the middle are known exactly. */
    const vf dx = load_samples(&from->dx, stride, first).x;
    const vf dy = load_samples(&from->dy, stride, first).x;
    istore(plane[0] + first, (vi)dx);
    istore(plane[1] + first, (vi)dy);
    return vless(error, (vabs(dx) + vabs(dy)) * CURVATURE_PIXELS + 1e-6f);
}

/* Returns the lanes whose planes are good enough. */
static uint32_t fit_planes(struct shader *shader, uint32_t first)
{
    const struct color ambient = shader->pass->lighting.ambient;
    const float darkest = MIN(MIN(ambient.r, ambient.g), ambient.b);
    mask flat = shadows_are_soft(shader, first);
    UNROLLED
    for (size_t channel = 0; channel < LIGHT_CHANNELS; channel++) {
        const struct quad light =
            load_samples(&shader->points->light[channel], sizeof *shader->points, first);
        const vf curvature = fit_plane(shader->patch_light[channel], first, light);
        const vf slope = vabs(light.z - light.y) + vabs(light.w - light.y);
        flat &= vless(vmax(curvature, slope * (1 / SLOPE_ALLOWANCE)),
                      (light.x + (channel < 3 ? darkest : 0)) * CURVATURE_SHARE + CURVATURE_FLOOR);
    }
    if (shader->features & USES_UV0)
        flat &= fit_coordinate(shader, first, 0) & fit_coordinate(shader, first, 1);
    return mask_bits(flat);
}

uint32_t patches_light(struct shader *shader, struct whole_patch *patches, uint32_t count)
{
    light_samples(shader, patches, count);
    uint32_t flat = 0;
    for (uint32_t first = 0; first < count; first += LANES)
        flat |= (fit_planes(shader, first) & first_lanes(count - first)) << first;

    uint32_t taken = 0;
    EACH_BIT (i, flat) {
        const struct whole_patch patch = patches[i];
        patches[i] = patches[taken];
        patches[taken] = patch;
        const uint32_t plane = shader->choices[(size_t)i * PARTS].first;
        for (size_t part = 0; part < PARTS; part++) {
            shader->choices[i * PARTS + part].first = shader->choices[taken * PARTS + part].first;
            shader->choices[taken * PARTS + part].first = plane;
        }
        shader->patch_planes[taken++] = (uint8_t)i;
    }
    return taken;
}

/* A plane at the pixels of its patch, `stride` bytes from one vector to the next. */
INLINE void spread(vf *to, size_t stride, float plane[3][STREAM_PATCHES], uint32_t patch)
{
    const vf x = to_float(pixel_x(strip_pixels(0)) - MIDDLE);
    const vf y = to_float(pixel_y(strip_pixels(0)) - MIDDLE);
    const vf down = splat(plane[1][patch]), step = down * (float)STRIP_LINES;
    vf value = plane[0][patch] * x + (down * y + plane[2][patch]);
    UNROLLED
    for (size_t part = 0; part < PARTS; part++, value += step)
        *(vf *)((char *)to + part * stride) = value;
}

void patches_spread(struct shader *shader, uint32_t first_vector)
{
    for (uint32_t i = 0; i < shader->count; i += PARTS) {
        const uint32_t patch = shader->patch_planes[(first_vector + i) / PARTS];
        UNROLLED
        for (int channel = 0; channel < LIGHT_CHANNELS; channel++)
            spread(&shader->points[i].light[channel], sizeof *shader->points,
                   shader->patch_light[channel], patch);
        if (!(shader->features & USES_UV0))
            continue;
        UNROLLED
        for (int axis = 0; axis < 2; axis++) {
            struct map_coordinates *coordinates = &shader->coordinates[i];
            spread(&coordinates->uv[0][axis].value, sizeof *coordinates, shader->patch_uv[axis],
                   patch);
            const vf dx = splat(shader->patch_uv[axis][0][patch]);
            const vf dy = splat(shader->patch_uv[axis][1][patch]);
            UNROLLED
            for (int part = 0; part < PARTS; part++) {
                coordinates[part].uv[0][axis].dx = dx;
                coordinates[part].uv[0][axis].dy = dy;
            }
        }
    }
}
