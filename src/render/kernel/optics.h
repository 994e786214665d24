/* Materials beyond glTF's core: the stages that only they go through, and their lobes. */
#pragma once

#include "render/kernel/brdf.h"

/* The factors, before the maps. */
#define optics_fill SIMD_NAME(optics_fill)
void optics_fill(struct shader *shader);
/* Before any light, once the points have their normals and views; and after all of it. */
#define optics_begin SIMD_NAME(optics_begin)
#define optics_end SIMD_NAME(optics_end)
void optics_begin(struct shader *shader);
void optics_end(struct shader *shader);
#define refraction_batch SIMD_NAME(refraction_batch)
void refraction_batch(struct shader *shader);

/* shadow_batch among only the vectors that are listed as lit, for glass, which needs few. */
#define shadow_listed SIMD_NAME(shadow_listed)
void shadow_listed(struct shader *shader, const struct view_light *light);

/* What a thin film reflects of the light that reaches the eye, over a base that reflects this much
 * head-on. */
#define iridescence_reflect SIMD_NAME(iridescence_reflect)
v3 iridescence_reflect(const struct shader *shader, uint32_t i, const v3 *base);

/* Through the volume, in view space. */
INLINE vf path_length(const struct shader *shader, uint32_t i)
{
    return shader->optics[i].thickness * shader->coordinates[i].scale;
}

INLINE vf stretched_length(const struct optic_point *optic, v3 direction, vf along_normal)
{
    const vf t = optic->alpha_along * v3_dot(optic->along, direction);
    const vf b = optic->alpha_across * v3_dot(optic->across, direction);
    return vsqrt(t * t + b * b + along_normal * along_normal);
}

/* Pi times the distribution and the visibility of KHR_materials_anisotropy. */
INLINE vf anisotropic_ggx(const struct shading_point *point, const struct optic_point *optic,
                          struct incident_light incident, vf n_dot_l)
{
    const v3 light = v3_scale(incident.offset, incident.inverse_distance);
    const v3 half = v3_add(light, point->view);
    const vf area = optic->alpha_along * optic->alpha_across, n_dot_v = vabs(point->n_dot_v);
    const v3 f = { optic->alpha_across * v3_dot(optic->along, half),
                   optic->alpha_along * v3_dot(optic->across, half),
                   area * v3_dot(point->normal, half) };
    const vf w = area * v3_dot(half, half) / v3_dot_plus(f, f, splat(1e-30f));
    const vf hidden = n_dot_l * stretched_length(optic, point->view, n_dot_v) +
                      n_dot_v * stretched_length(optic, light, n_dot_l);
    return area * w * w * 0.5f / at_least(hidden, 0.5f);
}

INLINE vf unreflected(const struct optic_point *optic, vf grazing)
{
    return saturate(1 - optic->taken - optic->taken_rise * grazing);
}

INLINE void add_optics(struct shader *shader, uint32_t i, struct incident_light incident, v3 power)
{
    struct shading_point *point = &shader->points[i];
    const struct optic_point *optic = &shader->optics[i];
    const vf n_dot_l = at_least(cosine_to(incident, point->normal), 0);
    const struct half_vector half =
        find_half_vector(point->normal, point->view, incident, n_dot_l + point->n_dot_v);
    const vf lobe = shader->material->optics.anisotropy > 0
                        ? anisotropic_ggx(point, optic, incident, n_dot_l)
                        : ggx(half, point->alpha2, n_dot_l, point->view_masking);
    const vf landed = n_dot_l * incident.strength, grazing = schlick_weight(half.v_dot_h);
    const v3 fresnel = v3_add_scaled(optic->reflectance, optic->rise, grazing);
    point->diffuse = v3_add_scaled(point->diffuse, power, landed * unreflected(optic, grazing));
    point->specular = v3_add_scaled(point->specular, v3_mul(power, fresnel), landed * lobe);
}

/* For points whose normals have been turned to the far side. The lobe of KHR_materials_transmission
 * is that of a reflection, with the light mirrored through the surface. */
INLINE void add_from_behind(struct shader *shader, uint32_t i, struct incident_light incident,
                            v3 power)
{
    const struct shading_point *point = &shader->points[i];
    struct optic_point *optic = &shader->optics[i];
    const vf n_dot_l = at_least(cosine_to(incident, point->normal), 0);
    incident.offset =
        v3_add_scaled(incident.offset, point->normal, -2 * v3_dot(incident.offset, point->normal));
    const struct half_vector half = find_half_vector(
        v3_scale(point->normal, splat(-1)), point->view, incident, n_dot_l + point->n_dot_v);
    const vf passed =
        n_dot_l * incident.strength * unreflected(optic, schlick_weight(half.v_dot_h));
    const float scattering = optics_scattering(&shader->material->optics);
    const vf alpha2 = vmax(point->alpha2 * (scattering * scattering), alpha_squared(splat(0)));
    const vf lobe = ggx(half, alpha2, n_dot_l, masking(vabs(point->n_dot_v), alpha2));
    optic->back_light = v3_add_scaled(optic->back_light, power, passed);
    optic->glint = v3_add_scaled(optic->glint, power, passed * lobe);
}
