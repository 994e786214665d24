/* How a surface sends one light's light to the eye. These loops are bound by the multipliers, so
 * factors are joined while they are still one number and not yet a colour. */
#pragma once

#include "render/kernel/shade.h"

static const float LEAST_ROUGHNESS = 0.045f;

/* Light as it arrives at a point. Its direction is left unscaled until after the dot products. */
struct incident_light {
    v3 offset;
    vf inverse_distance, strength;
};

INLINE vf cosine_to(struct incident_light incident, v3 direction)
{
    return v3_dot(incident.offset, direction) * incident.inverse_distance;
}

INLINE vf alpha_squared(vf roughness)
{
    const vf alpha = at_least(roughness * roughness, LEAST_ROUGHNESS * LEAST_ROUGHNESS);
    return alpha * alpha;
}

INLINE vf lobe_alpha2(const struct shader *shader, uint32_t i, vf roughness)
{
    const vf alpha2 = alpha_squared(roughness);
    return shader->steadies_highlights ? at_most(alpha2 + bend_variance(shader, i), 1) : alpha2;
}

/* One direction's part of the Smith visibility term's denominator. */
INLINE vf masking(vf cosine, vf alpha2)
{
    const vf squared = alpha2 + (1 - alpha2) * cosine * cosine;
    return cosine + squared * rough_rsqrt(squared);
}

/* The half vector, as the squared sine from the normal and the cosine from the view. The sine is
 * taken from its part across the normal: one less a cosine would lose all of a sharp highlight. */
struct half_vector {
    vf sine2, v_dot_h;
};

/* `along` is n.l + n.v. */
INLINE struct half_vector find_half_vector(v3 normal, v3 view, struct incident_light incident,
                                           vf along)
{
    const v3 sum = v3_add_scaled(view, incident.offset, incident.inverse_distance);
    const v3 across = v3_add_scaled(sum, normal, -along);
    const vf squared = v3_dot_plus(sum, sum, splat(1e-12f)), inverse = rough_rsqrt(squared);
    const vf sine2 = v3_dot(across, across) * (inverse * inverse);
    return (struct half_vector){ vselect(vless(along, splat(0)), splat(1), sine2),
                                 0.5f * (squared * inverse) };
}

/* Pi times the distribution and the visibility. */
INLINE vf ggx(struct half_vector half, vf alpha2, vf n_dot_l, vf view_masking)
{
    const vf d = alpha2 + half.sine2 * (1 - alpha2);
    return alpha2 * rough_reciprocal(d * d * (masking(n_dot_l, alpha2) * view_masking));
}

/* The share of all-round light that the GGX lobe reflects: Lazarov's fit of the split sum, with the
 * constants that Karis gives in "Physically Based Shading on Mobile". The energy of further bounces
 * is put back as Turquin does. */
INLINE v3 environment_brdf(v3 reflectance, vf grazing, vf roughness, vf n_dot_v)
{
    const vf smooth = 1 - roughness;
    const vf edge =
        vmin(smooth * smooth, vexp2(-9.28f * n_dot_v)) * smooth + 0.0425f - 0.0275f * roughness;
    const vf scale = 1.04f - 0.572f * roughness - 1.04f * edge;
    const vf bias = 1.04f * edge + 0.022f * roughness - 0.04f;
    const v3 single = v3_add_scaled(v3_all(bias * grazing), reflectance, scale);
    return v3_add_scaled(single, v3_mul(single, reflectance), rough_reciprocal(scale + bias) - 1);
}

INLINE void add_metal_rough(struct shader *shader, uint32_t i, struct incident_light incident,
                            v3 power)
{
    struct shading_point *point = &shader->points[i];
    const vf n_dot_l = at_least(cosine_to(incident, point->normal), 0);
    const struct half_vector half =
        find_half_vector(point->normal, point->view, incident, n_dot_l + point->n_dot_v);
    const vf lobe = ggx(half, point->alpha2, n_dot_l, point->view_masking);

    /* Of what lands, Fresnel reflects some in white and some in the metal's colour. */
    const vf landed = n_dot_l * incident.strength, grazed = landed * schlick_weight(half.v_dot_h);
    const vf tinted = (landed - grazed) * factors_at(shader, i)->metal;
    const vf white = grazed + DIELECTRIC_REFLECTANCE * (landed - grazed - tinted);
    const v3 reflected =
        v3_mul(power, v3_add_scaled(v3_all(white), albedo_at(shader, i)->color, tinted));
    point->diffuse = v3_sub(v3_add_scaled(point->diffuse, power, landed), reflected);
    point->specular = v3_add_scaled(point->specular, reflected, lobe);
}

INLINE void add_coat(struct shader *shader, uint32_t i, struct incident_light incident, v3 power)
{
    struct shading_extras *extras = &shader->extras[i];
    const v3 normal = extras->coat_normal, view = shader->points[i].view;
    const vf n_dot_l = at_least(cosine_to(incident, normal), 0), n_dot_v = v3_dot(normal, view);
    const vf alpha2 = lobe_alpha2(shader, i, factors_at(shader, i)->coat_roughness);
    const vf lobe = ggx(find_half_vector(normal, view, incident, n_dot_l + n_dot_v), alpha2,
                        n_dot_l, masking(vabs(n_dot_v), alpha2));
    extras->coat_light =
        v3_add_scaled(extras->coat_light, power, lobe * n_dot_l * incident.strength);
}

/* Estevez and Kulla's distribution, with Ashikhmin's visibility. */
INLINE void add_sheen(struct shader *shader, uint32_t i, struct incident_light incident, v3 power)
{
    struct shading_point *point = &shader->points[i];
    const struct surface_factors *factors = factors_at(shader, i);
    const vf n_dot_l = at_least(cosine_to(incident, point->normal), 0);
    const vf roughness = at_least(factors->sheen_roughness, 0.1f);
    const vf sharpness = 1 / (roughness * roughness);
    const struct half_vector half =
        find_half_vector(point->normal, point->view, incident, n_dot_l + point->n_dot_v);
    const vf sine2 = at_most(at_least(half.sine2, 1e-6f), 1);
    const vf lobe = (2 + sharpness) * vexp2(at_least(vlog2(sine2) * sharpness / 2, -100));
    const vf n_dot_v = vabs(point->n_dot_v);
    const vf visibility = rough_reciprocal(8 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v) + 1e-4f);
    point->specular = v3_add_scaled(point->specular, v3_mul(power, factors->sheen),
                                    lobe * visibility * n_dot_l * incident.strength);
}

/* Returns n.l. */
INLINE vf add_lambert(struct shading_point *point, struct incident_light incident, v3 power)
{
    const vf n_dot_l = at_least(cosine_to(incident, point->normal), 0);
    point->diffuse = v3_add_scaled(point->diffuse, power, n_dot_l * incident.strength);
    return n_dot_l;
}

/* A classic highlight: a cosine to the power of the shininess. */
struct specular_lobe {
    struct color color;
    float shininess;
    float cutoff; /* the cosine at which it ends */
};

INLINE void add_highlight(struct shading_point *point, const struct specular_lobe *highlight,
                          vf cosine, vf n_dot_l, vf strength)
{
    const mask lit = vless(splat(highlight->cutoff), cosine) & vless(splat(0), n_dot_l);
    if (!mask_bits(lit))
        return;
    const vf power = vexp2(at_most(vlog2(cosine) * highlight->shininess, 0));
    point->specular = v3_add_scaled(point->specular, v3_color(highlight->color),
                                    only_where(lit, power * strength));
}

INLINE void add_phong(struct shading_point *point, struct incident_light incident, v3 power,
                      const struct specular_lobe *highlight)
{
    const vf n_dot_l = add_lambert(point, incident, power);
    add_highlight(point, highlight, 2 * n_dot_l * point->n_dot_v - cosine_to(incident, point->view),
                  n_dot_l, incident.strength);
}

INLINE void add_blinn(struct shading_point *point, struct incident_light incident, v3 power,
                      const struct specular_lobe *highlight)
{
    const vf n_dot_l = add_lambert(point, incident, power);
    const vf inverse = exact_rsqrt(2 + 2 * cosine_to(incident, point->view));
    add_highlight(point, highlight, (n_dot_l + point->n_dot_v) * inverse, n_dot_l,
                  incident.strength);
}

/* Outside these, the series below or a quick square root would show in the highlight. */
enum { LEAST_QUICK_SHININESS = 8, MOST_QUICK_SHININESS = 200 };

/* The highlight's eighth root is so gentle that three terms of the binomial series give it, to
 * 6e-4 of the peak. The half vector's factor of sqrt(2) is folded into the terms. */
INLINE void add_blinn_quickly(struct shading_point *point, struct incident_light incident, v3 power,
                              const struct specular_lobe *highlight)
{
    const float root2 = (float)M_SQRT2, exponent = highlight->shininess / 8;
    const float first = exponent / root2, second = first * (exponent - 1) / (2 * root2);
    const float third = second * (exponent - 2) / (3 * root2);

    const vf n_dot_l = add_lambert(point, incident, power);
    const vf inverse = vrsqrt(1 + cosine_to(incident, point->view));
    const vf shortfall = root2 - (n_dot_l + point->n_dot_v) * inverse;
    const mask lit =
        vless(shortfall, splat(root2 * (1 - highlight->cutoff))) & vless(splat(0), n_dot_l);
    const vf u = at_least(shortfall, 0), eighth = 1 - u * (first - u * (second - u * third));
    const vf fourth = eighth * eighth, half = fourth * fourth;
    point->specular = v3_add_scaled(point->specular, v3_color(highlight->color),
                                    only_where(lit, half * half * incident.strength));
}
