/* What is seen through glass. A ray is bent once, runs the material's thickness, and takes what
 * the plate shows at the place where it ends: the model that KHR_materials_volume is made for. */
#include "render/kernel/blur.h"
#include "render/kernel/optics.h"

/* From KHR_materials_dispersion: red's and blue's indices lie this share of (ior - 1), times the
 * dispersion, to either side. */
static const float HALF_SPREAD = 0.025f;

INLINE struct film_place project(const struct lens *lens, v3 p)
{
    const vf scale = -1 / (lens->perspective ? p.z : splat(-1));
    const vf x = (p.x - lens->oblique[0] * p.z) * scale, y = (p.y - lens->oblique[1] * p.z) * scale;
    return (struct film_place){ (x - lens->ray_origin[0]) * (1 / lens->ray_step[0]),
                                (y - lens->ray_origin[1]) * (1 / lens->ray_step[1]) };
}

INLINE struct film_place keep_within(struct film_place place, struct rect area)
{
    return (struct film_place){ at_most(at_least(place.x, (float)area.x0), (float)area.x1 - 1),
                                at_most(at_least(place.y, (float)area.y0), (float)area.y1 - 1) };
}

/* Snell's law, for a ray that enters. */
INLINE v3 refract(const struct shading_point *point, float inverse_ior)
{
    const vf cosine = saturate(point->n_dot_v);
    const vf inside = vsqrt(1 - inverse_ior * inverse_ior * (1 - cosine * cosine));
    return v3_add_scaled(v3_scale(point->view, splat(-inverse_ior)), point->normal,
                         inverse_ior * cosine - inside);
}

INLINE vi pixels_at(const struct film *film, struct film_place place)
{
    return round_to_int(place.y) * (int32_t)film->pitch + round_to_int(place.x) +
           (int32_t)film_index(film, 0, 0);
}

/* Whether the plate shows something there that stands in front of the glass. */
INLINE mask is_covered(const struct shader *shader, struct film_place place, vf z)
{
    const struct lens *lens = &shader->pass->lens;
    const struct film *film = shader->behind_glass->levels;
    const float slope = (float)lens->view_to_clip[2][2], offset = (float)lens->view_to_clip[2][3];
    const vi words = pixels_at(film, place);
    const vf depth = gather_words(film->depths.items, &words).x;
    return vless(lens->perspective ? -offset / z : slope * z + offset, depth);
}

/* The plate is far larger than the cache. A vector's rays mostly end close together, so a few of
 * them stand for all. */
INLINE void prefetch_plate(const struct film *film, struct film_place place)
{
    const vi pixels = pixels_at(film, place);
    const uint32_t *at = offsets_in_memory(&pixels);
    UNROLLED
    for (int lane = LANES - 1; lane >= 0; lane -= 3) {
        __builtin_prefetch(film->colors.items + at[lane]);
        __builtin_prefetch(film->depths.items + at[lane]);
    }
    __builtin_prefetch(film->colors.items + at[LANES - 1] + film->pitch);
}

/* A ray that would end behind something nearer goes straight on instead. */
static void follow_rays(struct film_place *restrict ends, const struct shader *shader,
                        float inverse_ior)
{
    const struct lens *lens = &shader->pass->lens;
    const struct rect area = rect_intersect(lens->viewport, shader->behind_glass->levels->area);
    const struct shading_point *points = shader->points;
    if (shader->material->optics.thickness == 0) {
        for (uint32_t i = 0; i < shader->count; i++)
            ends[i] = project(lens, points[i].position);
        return;
    }
    for (uint32_t i = 0; i < shader->count; i++) {
        const v3 end = v3_add_scaled(points[i].position, refract(&points[i], inverse_ior),
                                     path_length(shader, i));
        ends[i] = keep_within(project(lens, end), area);
        prefetch_plate(shader->behind_glass->levels, ends[i]);
    }
    for (uint32_t i = 0; i < shader->count; i++) {
        const mask covered = is_covered(shader, ends[i], points[i].position.z);
        if (!mask_bits(covered))
            continue;
        const struct film_place straight = project(lens, points[i].position);
        ends[i] = (struct film_place){ vselect(covered, straight.x, ends[i].x),
                                       vselect(covered, straight.y, ends[i].y) };
    }
}

/* The exponential loses its linear term, since a lobe's width grows with the roughness squared. A
 * blur of less than half a level is left out, so polished glass reads level 0 alone. */
static void find_levels(vf *restrict levels, const struct shader *shader)
{
    const float octaves = FROST_OCTAVES * optics_scattering(&shader->material->optics);
    const float grain = frost_grain(&shader->pass->lens);
    const float last = (float)shader->behind_glass->level_count - 1;
    for (uint32_t i = 0; i < shader->count; i++) {
        const vf doublings = saturate(factors_at(shader, i)->roughness) * octaves;
        const vf level = vlog2(1 + grain * (vexp2(doublings) - 1 - (float)M_LN2 * doublings));
        levels[i] = at_most(at_least(vmin(level, 2 * level - 1), 0), last);
    }
}

static void add_background(struct quad *restrict seen, const struct shader *shader,
                           const struct film_place *ends)
{
    const struct background *background = &shader->pass->scene->background;
    const struct rect viewport = shader->pass->lens.viewport;
    const v3 top = v3_saturate(v3_color(background->color));
    const v3 bottom =
        background->kind == BACKGROUND_GRADIENT ? v3_saturate(v3_color(background->second)) : top;
    const float step = 1 / (float)(viewport.y1 - viewport.y0);
    const float gain = 1 / (float)(1 << plate_headroom_bits(PLATE_BEHIND_GLASS));
    for (uint32_t i = 0; i < shader->count; i++) {
        const vf down = saturate((ends[i].y + (0.5f - (float)viewport.y0)) * step);
        const v3 color = v3_add_scaled(xyz(seen[i]), v3_mix(top, bottom, down),
                                       at_least(FULL_WEIGHT - seen[i].w, 0) * gain);
        seen[i] = (struct quad){ color.x, color.y, color.z, splat(FULL_WEIGHT) };
    }
}

/* In the plate's units. */
static void look_through(struct quad *restrict seen, const struct shader *shader, const vf *levels,
                         float inverse_ior)
{
    struct film_place ends[BATCH];
    follow_rays(ends, shader, inverse_ior);
    for (uint32_t i = 0; i < shader->count; i++) {
        seen[i] = (struct quad){ 0 };
        for (uint32_t n = (uint32_t)least_lane(levels[i]);
             mask_bits(vless(splat((float)n - 1), levels[i])); n++) {
            const vf weight = at_least(1 - vabs(levels[i] - (float)n), 0);
            blur_add_level(&seen[i], shader->behind_glass, n, &ends[i], &weight);
        }
    }
    if (shader->behind_glass->omits_background)
        add_background(seen, shader, ends);
}

/* Gives red and blue rays of their own. */
static void disperse(struct quad *seen, const struct shader *shader, const vf *levels)
{
    const struct optics *optics = &shader->material->optics;
    const float spread = (optics->ior - 1) * HALF_SPREAD * optics->dispersion;
    if (!(spread > 0 && optics->thickness > 0))
        return;
    struct quad other[BATCH];
    look_through(other, shader, levels, 1 / fmaxf(optics->ior - spread, 1));
    for (uint32_t i = 0; i < shader->count; i++)
        seen[i].x = other[i].x;
    look_through(other, shader, levels, 1 / (optics->ior + spread));
    for (uint32_t i = 0; i < shader->count; i++)
        seen[i].z = other[i].z;
}

void refraction_batch(struct shader *shader)
{
    const float unit = (float)(1 << plate_headroom_bits(PLATE_BEHIND_GLASS)) / FULL_WEIGHT;
    vf levels[BATCH];
    struct quad behind[BATCH];
    find_levels(levels, shader);
    look_through(behind, shader, levels, optics_inverse_ior(&shader->material->optics));
    disperse(behind, shader, levels);
    for (uint32_t i = 0; i < shader->count; i++) {
        struct optic_point *point = &shader->optics[i];
        const v3 share = v3_scale(point->glass_tint, point->unmirrored);
        point->seen = v3_scale(v3_mul(xyz(behind[i]), share), splat(unit));
        point->clear = saturate((share.x + share.y + share.z) * (1.0f / 3));
        /* Filtering leaves full coverage a hair short of 1. */
        point->open = point->clear * saturate(1 - behind[i].w * (1.001f / FULL_WEIGHT));
    }
}
