/* How a surface sends one lamp's light to the eye. These loops are bound by the multipliers, so
 * factors are joined while they are still one number and not yet a colour. */
#pragma once

#include "render/kernel/shade.h"

static const float LEAST_ROUGHNESS = 0.045f;

/* Light as it arrives at a point. Its direction is left unscaled until after the dot products. */
struct arrival {
    v3 offset;
    vf inverse_distance, strength;
};

INLINE vf cosine_to(struct arrival arrival, v3 direction)
{
    return v3_dot(arrival.offset, direction) * arrival.inverse_distance;
}

INLINE vf alpha_squared(vf roughness)
{
    const vf alpha = at_least(roughness * roughness, LEAST_ROUGHNESS * LEAST_ROUGHNESS);
    return alpha * alpha;
}

/* One direction's part of the Smith visibility term's denominator. */
INLINE vf masking(vf cosine, vf alpha2)
{
    const vf squared = alpha2 + (1 - alpha2) * cosine * cosine;
    return cosine + squared * rough_rsqrt(squared);
}

/* The half vector, as the squared sine from the normal and the cosine from the view. The sine is
 * taken from its part across the normal: one less a cosine would lose all of a sharp highlight. */
struct halfway {
    vf sine2, v_dot_h;
};

/* `along` is n.l + n.v. */
INLINE struct halfway find_halfway(v3 normal, v3 view, struct arrival arrival, vf along)
{
    const v3 sum = v3_add_scaled(view, arrival.offset, arrival.inverse_distance);
    const v3 across = v3_add_scaled(sum, normal, -along);
    const vf squared = v3_dot_plus(sum, sum, splat(1e-12f)), inverse = rough_rsqrt(squared);
    const vf sine2 = v3_dot(across, across) * (inverse * inverse);
    return (struct halfway){ vselect(vless(along, splat(0)), splat(1), sine2),
                             0.5f * (squared * inverse) };
}

/* Pi times the distribution and the visibility. */
INLINE vf ggx(struct halfway halfway, vf alpha2, vf n_dot_l, vf view_masking)
{
    const vf d = alpha2 + halfway.sine2 * (1 - alpha2);
    return alpha2 * rough_reciprocal(d * d * (masking(n_dot_l, alpha2) * view_masking));
}

INLINE void shine_metal_rough(struct shader *shader, uint32_t i, struct arrival arrival, v3 power)
{
    struct point *point = &shader->points[i];
    const vf n_dot_l = at_least(cosine_to(arrival, point->normal), 0);
    const struct halfway halfway =
        find_halfway(point->normal, point->view, arrival, n_dot_l + point->n_dot_v);
    const vf lobe = ggx(halfway, point->alpha2, n_dot_l, point->view_masking);

    /* Of what lands, Fresnel reflects some in white and some in the metal's colour. */
    const vf landed = n_dot_l * arrival.strength, grazed = landed * grazing(halfway.v_dot_h);
    const vf tinted = (landed - grazed) * finish_at(shader, i)->metal;
    const vf white = grazed + DIELECTRIC_REFLECTANCE * (landed - grazed - tinted);
    const v3 reflected =
        v3_mul(power, v3_add_scaled(v3_all(white), paint_at(shader, i)->color, tinted));
    point->diffuse = v3_sub(v3_add_scaled(point->diffuse, power, landed), reflected);
    point->specular = v3_add_scaled(point->specular, reflected, lobe);
}

INLINE void shine_coat(struct shader *shader, uint32_t i, struct arrival arrival, v3 power)
{
    struct extras *extras = &shader->extras[i];
    const v3 normal = extras->coat_normal, view = shader->points[i].view;
    const vf n_dot_l = at_least(cosine_to(arrival, normal), 0), n_dot_v = v3_dot(normal, view);
    const vf alpha2 = alpha_squared(finish_at(shader, i)->coat_roughness);
    const vf lobe = ggx(find_halfway(normal, view, arrival, n_dot_l + n_dot_v), alpha2, n_dot_l,
                        masking(vabs(n_dot_v), alpha2));
    extras->coat_light =
        v3_add_scaled(extras->coat_light, power, lobe * n_dot_l * arrival.strength);
}

/* Estevez and Kulla's distribution, with Ashikhmin's visibility. */
INLINE void shine_sheen(struct shader *shader, uint32_t i, struct arrival arrival, v3 power)
{
    struct point *point = &shader->points[i];
    const struct finish *finish = finish_at(shader, i);
    const vf n_dot_l = at_least(cosine_to(arrival, point->normal), 0);
    const vf roughness = at_least(finish->sheen_roughness, 0.1f);
    const vf sharpness = 1 / (roughness * roughness);
    const struct halfway halfway =
        find_halfway(point->normal, point->view, arrival, n_dot_l + point->n_dot_v);
    const vf sine2 = at_most(at_least(halfway.sine2, 1e-6f), 1);
    const vf lobe = (2 + sharpness) * vexp2(at_least(vlog2(sine2) * sharpness / 2, -100));
    const vf n_dot_v = vabs(point->n_dot_v);
    const vf visibility = rough_reciprocal(8 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v) + 1e-4f);
    point->specular = v3_add_scaled(point->specular, v3_mul(power, finish->sheen),
                                    lobe * visibility * n_dot_l * arrival.strength);
}

/* Returns n.l. */
INLINE vf shine_matt(struct point *point, struct arrival arrival, v3 power)
{
    const vf n_dot_l = at_least(cosine_to(arrival, point->normal), 0);
    point->diffuse = v3_add_scaled(point->diffuse, power, n_dot_l * arrival.strength);
    return n_dot_l;
}

/* A classic highlight: a cosine to the power of the shininess. */
struct glint {
    struct color color;
    float shininess;
    float faintest; /* the cosine at which it ends */
};

INLINE void add_glint(struct point *point, const struct glint *glint, vf cosine, vf n_dot_l,
                      vf strength)
{
    const mask glints = vless(splat(glint->faintest), cosine) & vless(splat(0), n_dot_l);
    if (!mask_bits(glints))
        return;
    const vf power = vexp2(at_most(vlog2(cosine) * glint->shininess, 0));
    point->specular = v3_add_scaled(point->specular, v3_color(glint->color),
                                    only_where(glints, power * strength));
}

INLINE void shine_phong(struct point *point, struct arrival arrival, v3 power,
                        const struct glint *glint)
{
    const vf n_dot_l = shine_matt(point, arrival, power);
    add_glint(point, glint, 2 * n_dot_l * point->n_dot_v - cosine_to(arrival, point->view), n_dot_l,
              arrival.strength);
}

INLINE void shine_blinn(struct point *point, struct arrival arrival, v3 power,
                        const struct glint *glint)
{
    const vf n_dot_l = shine_matt(point, arrival, power);
    const vf inverse = exact_rsqrt(2 + 2 * cosine_to(arrival, point->view));
    add_glint(point, glint, (n_dot_l + point->n_dot_v) * inverse, n_dot_l, arrival.strength);
}

/* Outside these, the series below or a quick square root would show in the highlight. */
enum { LEAST_QUICK_SHININESS = 8, MOST_QUICK_SHININESS = 200 };

/* The highlight's eighth root is so gentle that three terms of the binomial series give it, to
 * 6e-4 of the peak. The half vector's factor of sqrt(2) is folded into the terms. */
INLINE void shine_blinn_quickly(struct point *point, struct arrival arrival, v3 power,
                                const struct glint *glint)
{
    const float root2 = (float)M_SQRT2, exponent = glint->shininess / 8;
    const float first = exponent / root2, second = first * (exponent - 1) / (2 * root2);
    const float third = second * (exponent - 2) / (3 * root2);

    const vf n_dot_l = shine_matt(point, arrival, power);
    const vf inverse = vrsqrt(1 + cosine_to(arrival, point->view));
    const vf shortfall = root2 - (n_dot_l + point->n_dot_v) * inverse;
    const mask glints =
        vless(shortfall, splat(root2 * (1 - glint->faintest))) & vless(splat(0), n_dot_l);
    const vf u = at_least(shortfall, 0), eighth = 1 - u * (first - u * (second - u * third));
    const vf fourth = eighth * eighth, half = fourth * fourth;
    point->specular = v3_add_scaled(point->specular, v3_color(glint->color),
                                    only_where(glints, half * half * arrival.strength));
}
