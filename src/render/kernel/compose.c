/* Joins a batch's albedo and light into its colours, and weights them for the sums. */
#include "render/kernel/shade.h"

/* Khronos PBR Neutral, with the constants of its specification: colours keep their hue and
 * saturation up to a knee, then roll off. */
INLINE v3 tone_map(v3 color)
{
    const float f0 = DIELECTRIC_REFLECTANCE, knee = 0.8f - f0, room = 1 - knee;
    const float desaturation = 0.15f;
    /* Takes off the grey that a dielectric reflects, along a parabola where there is less. */
    const vf least = at_most(vmin(vmin(color.x, color.y), color.z), 2 * f0);
    color = v3_sub(color, v3_all(least - 1 / (4 * f0) * least * least));
    const vf peak = at_least(vmax(vmax(color.x, color.y), color.z), knee);
    if (!mask_bits(vless(splat(knee), peak)))
        return color;
    const vf new_peak = 1 - room * room * rough_reciprocal(peak + (room - knee));
    const vf whiteness = 1 - rough_reciprocal(desaturation * (peak - new_peak) + 1);
    return v3_mix(v3_scale(color, new_peak * rough_reciprocal(peak)), v3_all(new_peak), whiteness);
}

INLINE vf coverage(const struct material *material, vf alpha)
{
    /* Filtering leaves an opaque texel a hair short of 1. */
    alpha *= 1.0002f;
    if (material->alpha_mode == ALPHA_MASK)
        return vselect(vless(alpha, splat(material->alpha_cutoff)), splat(0), splat(1));
    return saturate(alpha);
}

/* Glass without refraction, which is also how it casts shadows: what is behind shows through in
 * proportion to the glass's brightness, and what its colour holds back is scattered in that colour.
 */
INLINE vf transmitted_share(const struct shader *shader, uint32_t i)
{
    const v3 color = albedo_at(shader, i)->color;
    const struct surface_factors *factors = factors_at(shader, i);
    const vf brightness = 0.3f * color.x + 0.5f * color.y + 0.2f * color.z;
    vf clear = factors->transmission * (1 - factors->metal) * (1 - 0.6f * factors->roughness) *
               (0.25f + 0.7f * brightness);
    if (shader->features & LIT_PER_PIXEL)
        clear *= 1 - schlick_weight(saturate(vabs(shader->points[i].n_dot_v)));
    return saturate(clear);
}

INLINE vf coat_share(const struct shader *shader, uint32_t i)
{
    const vf cosine = saturate(vabs(v3_dot(shader->extras[i].coat_normal, shader->points[i].view)));
    return factors_at(shader, i)->coat *
           (DIELECTRIC_REFLECTANCE + (1 - DIELECTRIC_REFLECTANCE) * schlick_weight(cosine));
}

INLINE v3 gather_light(const struct shader *shader, uint32_t i, vf clear, bool plain)
{
    const struct shading_point *point = &shader->points[i];
    const struct surface_factors *factors = factors_at(shader, i);
    vf lit = 1 - factors->metal, ambient = factors->occlusion;
    if (!plain && shader->features & HAS_OPTICS) {
        lit *= shader->optics[i].matt;
        ambient *= lit + factors->metal;
    }
    v3 diffuse = v3_add_scaled(v3_scale(point->diffuse, lit),
                               v3_color(shader->pass->lighting.ambient), ambient);
    if (!plain)
        diffuse = v3_scale(diffuse, 1 - clear);
    const v3 color = v3_add(v3_mul(albedo_at(shader, i)->color, diffuse),
                            v3_add(point->specular, factors->emissive));
    if (plain || !(shader->features & HAS_COAT))
        return color;
    return v3_mix(color, shader->extras[i].coat_light, coat_share(shader, i));
}

static v3 debug_color(const struct shader *shader, uint32_t i)
{
    const struct lighting *lighting = &shader->pass->lighting;
    v3 color;
    if (shader->pass->scene->settings.debug_view == DEBUG_VIEW_DEPTH) {
        const float near = lighting->depth_range[0], far = lighting->depth_range[1];
        color = v3_all(saturate((far + shader->points[i].position.z) / (far - near)));
    } else {
        const v3 normal = v3_rotate(lighting->to_world, v3_normalize(shader->points[i].normal));
        color = v3_add_scaled(v3_all(splat(0.5f)), normal, splat(0.5f));
    }
    return v3_mul(color, color); /* so that the values are about even on the screen */
}

INLINE void store_result(struct shader *shader, uint32_t vector, vi place, v3 color, vf alpha,
                         bool plain)
{
    const vi whole = (vi)((vu)place >> 16);
    const vf weight = to_float(whole);
    const vi red = round_to_int(saturate(color.x) * weight);
    const vi green = round_to_int(saturate(color.y) * weight);
    const vi blue = round_to_int(saturate(color.z) * weight);
    istore(shader->red_green + (size_t)vector * LANES, red | green << 16);
    istore(shader->blue_alpha + (size_t)vector * LANES,
           blue | (plain ? whole : round_to_int(alpha * weight)) << 16);
    if (!plain)
        istore(shader->opacity + (size_t)vector * LANES, (vi)alpha);
}

/* A plate holds the light itself, which the picture's glass tone-maps in its turn. */
static bool is_tone_mapped(const struct shader *shader)
{
    return shader->pass->scene->settings.tonemap == TONEMAP_NEUTRAL && shader->plate == NO_PLATE;
}

static float plate_gain(const struct shader *shader)
{
    return 1 / (float)(1 << plate_headroom_bits(shader->plate));
}

/* What refraction shows has been exposed already. */
INLINE v3 own_color(const struct shader *shader, uint32_t i, vf clear)
{
    const vf exposure = splat(shader->pass->scene->settings.exposure);
    if (shader->plate == PLATE_GLOW)
        return v3_scale(factors_at(shader, i)->emissive, exposure);
    if (!(shader->features & IS_LIT))
        return v3_add(albedo_at(shader, i)->color, factors_at(shader, i)->emissive);
    v3 color = v3_scale(gather_light(shader, i, clear, false), exposure);
    if (shader->features & IS_GLASS)
        color = v3_add_scaled(color, shader->optics[i].seen,
                              1 - (shader->features & HAS_COAT ? coat_share(shader, i) : splat(0)));
    return is_tone_mapped(shader) ? tone_map(color) : color;
}

/* What shows through a surface has its own fog. */
INLINE v3 add_fog(const struct shader *shader, uint32_t i, v3 color, vf clear)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const v3 position = shader->points[i].position;
    const vf distance = vsqrt(v3_dot(position, position));
    v3 fog = v3_scale(v3_color(shader->pass->scene->fog.color), 1 - clear);
    if (shader->plate == PLATE_GLOW)
        fog = v3_all(splat(0));
    if (shader->features & IS_GLASS)
        fog = v3_add_scaled(shader->optics[i].seen, fog, 1 - shader->optics[i].clear);
    return v3_mix(color, fog, saturate((distance - lighting->fog_start) * lighting->fog_ramp));
}

/* Anything but a lit, opaque, uncoated surface of the core model in clear air. */
static void compose_any(struct shader *shader, uint32_t i, uint32_t vector, vi place)
{
    const struct material *material = shader->material;
    const bool opaque = material->alpha_mode == ALPHA_OPAQUE;
    const vf cover = opaque ? splat(1) : coverage(material, albedo_at(shader, i)->alpha);
    const vf clear = shader->features & BLENDS_GLASS ? transmitted_share(shader, i) : splat(0);
    v3 color = own_color(shader, i, clear);
    if (shader->pass->scene->fog.enabled)
        color = add_fog(shader, i, color, clear);
    if (shader->features & SHOWS_DEBUG)
        color = v3_scale(debug_color(shader, i), 1 - clear);
    color = v3_saturate(v3_scale(color, splat(plate_gain(shader))));
    const vf open = shader->features & IS_GLASS ? shader->optics[i].open : clear;
    store_result(shader, vector, place, v3_scale(color, cover), cover * (1 - open), false);
}

void compose_batch(struct shader *shader, const vi *places, uint32_t first)
{
    const struct scene *scene = shader->pass->scene;
    const uint32_t count = shader->count;
    if (!(shader->features & IS_LIT) || shader->features & (HAS_COAT | HAS_OPTICS) ||
        shader->material->alpha_mode != ALPHA_OPAQUE || scene->fog.enabled) {
        for (uint32_t i = 0; i < count; i++)
            compose_any(shader, i, first + i, places[first + i]);
        return;
    }
    const vf exposure = splat(scene->settings.exposure * plate_gain(shader));
    const bool tone_mapped = is_tone_mapped(shader);
    for (uint32_t i = 0; i < count; i++) {
        v3 color = v3_scale(gather_light(shader, i, splat(0), true), exposure);
        if (tone_mapped)
            color = tone_map(color);
        store_result(shader, first + i, places[first + i], color, splat(1), true);
    }
}
