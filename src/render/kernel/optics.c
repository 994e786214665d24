/* The Fresnel terms, brushed frames and tints of materials beyond glTF's core, which all the lights
 * of a batch then share. Every such term is a line in Schlick's weight. */
#include "render/kernel/optics.h"

void optics_fill(struct shader *shader)
{
    const struct optics *optics = &shader->material->optics;
    for (struct optic_point *point = shader->optics; point < shader->optics + shader->count;
         point++) {
        point->specular = splat(optics->specular);
        point->specular_color = v3_color(optics->specular_color);
        point->thickness = splat(optics->thickness);
        point->iridescence = splat(optics->iridescence);
        point->film = splat(optics->thickest_film);
        point->brush = (v3){ splat(1), splat(0), splat(optics->anisotropy) };
        point->diffuse_transmission = splat(optics->diffuse_transmission);
        point->diffuse_tint = v3_color(optics->diffuse_transmission_color);
    }
}

INLINE vf brightest(v3 color)
{
    return vmax(vmax(color.x, color.y), color.z);
}

/* What a surface reflects head-on, how much more at grazing angles, and of all-round light. */
struct fresnel {
    v3 head_on, rise, mirrored;
};

/* A film's colour is that of the angle of view, for every facet. For all-round light it becomes the
 * plain reflectance that would look the same from there. */
static void coat_with_film(struct fresnel *fresnel, const struct shader *shader, uint32_t i)
{
    const vf n_dot_v = saturate(vabs(shader->points[i].n_dot_v));
    const vf strength = shader->optics[i].iridescence;
    const v3 film = iridescence_reflect(shader, i, &fresnel->head_on);
    const vf grazing = at_most(schlick_weight(n_dot_v), 0.99f);
    const v3 alike = v3_saturate(v3_scale(v3_sub(film, v3_all(grazing)), 1 / (1 - grazing)));
    const v3 mirrored =
        environment_brdf(alike, splat(1), saturate(factors_at(shader, i)->roughness), n_dot_v);
    fresnel->head_on = v3_mix(fresnel->head_on, film, strength);
    fresnel->rise = v3_scale(fresnel->rise, 1 - strength);
    fresnel->mirrored = v3_mix(fresnel->mirrored, mirrored, strength);
}

INLINE struct fresnel find_fresnel(const struct shader *shader, uint32_t i, v3 head_on, vf grazing)
{
    struct fresnel fresnel = {
        head_on,
        v3_sub(v3_all(grazing), head_on),
        environment_brdf(head_on, grazing, saturate(factors_at(shader, i)->roughness),
                         saturate(vabs(shader->points[i].n_dot_v))),
    };
    if (shader->material->optics.iridescence > 0)
        coat_with_film(&fresnel, shader, i);
    return fresnel;
}

/* What lies under a dielectric's surface loses the most that any channel reflects, so that it does
 * not take on the opposite colour. */
static void find_reflectance(struct shader *shader, uint32_t i, float plain)
{
    struct optic_point *point = &shader->optics[i];
    const v3 head_on = v3_saturate(v3_scale(point->specular_color, splat(plain)));
    struct fresnel fresnel =
        find_fresnel(shader, i, v3_scale(head_on, point->specular), point->specular);
    point->taken = brightest(fresnel.head_on);
    point->taken_rise = brightest(v3_add(fresnel.head_on, fresnel.rise)) - point->taken;
    point->unmirrored = saturate(1 - brightest(fresnel.mirrored));
    const vf metal = factors_at(shader, i)->metal;
    if (mask_bits(vless(splat(0), metal))) {
        const struct fresnel bare = find_fresnel(shader, i, albedo_at(shader, i)->color, splat(1));
        fresnel = (struct fresnel){ v3_mix(fresnel.head_on, bare.head_on, metal),
                                    v3_mix(fresnel.rise, bare.rise, metal),
                                    v3_mix(fresnel.mirrored, bare.mirrored, metal) };
    }
    point->reflectance = fresnel.head_on;
    point->rise = fresnel.rise;
    point->mirrored = fresnel.mirrored;
}

/* A brushed surface mirrors much as a bundle of threads does: by the normal, across the direction
 * of most roughness, that is nearest to the eye. The blend is that of the extension's notes. */
INLINE v3 thread_normal(const struct shading_point *point, v3 across, vf strength, vf roughness)
{
    const v3 facing =
        v3_normalize_roughly(v3_add_scaled(point->view, across, -v3_dot(point->view, across)));
    const vf root = 1 - strength * (1 - saturate(roughness)), square = root * root;
    return v3_normalize_roughly(v3_mix(facing, point->normal, square * square));
}

static void find_brush_frames(struct shader *shader)
{
    const float angle = (float)radians(shader->material->optics.anisotropy_rotation);
    const float cosine = cosf(angle), sine = sinf(angle);
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct shading_point *point = &shader->points[i];
        const struct map_coordinates *at = &shader->coordinates[i];
        struct optic_point *optic = &shader->optics[i];
        const v3 brush = optic->brush;
        const v3 along = v3_add_scaled(v3_scale(at->tangent, cosine * brush.x - sine * brush.y),
                                       v3_cross(point->normal, at->tangent),
                                       (sine * brush.x + cosine * brush.y) * at->handedness);
        optic->across = v3_normalize_roughly(v3_cross(point->normal, along));
        optic->along = v3_cross(optic->across, point->normal);
        optic->alpha_across = vsqrt(point->alpha2);
        optic->alpha_along = mix(optic->alpha_across, splat(1), brush.z * brush.z);
        optic->mirror_normal =
            thread_normal(point, optic->across, brush.z, factors_at(shader, i)->roughness);
    }
}

void optics_begin(struct shader *shader)
{
    const struct optics *optics = &shader->material->optics;
    const float inverse = optics_inverse_ior(optics), root = (1 - inverse) / (1 + inverse);
    for (uint32_t i = 0; i < shader->count; i++) {
        struct optic_point *point = &shader->optics[i];
        find_reflectance(shader, i, root * root);
        point->mirror_normal = shader->points[i].normal;
        point->back_light = point->glint = point->seen = v3_all(splat(0));
        point->clear = point->open = splat(0);
    }
    if (optics->anisotropy > 0)
        find_brush_frames(shader);
}

/* Halvings of light for each unit of view space. */
static struct color find_absorption(const struct shader *shader)
{
    const struct optics *optics = &shader->material->optics;
    const struct color left = optics->attenuation_color;
    const float scale = (float)(-1 / (optics->attenuation_distance * shader->pass->lens.unit));
    const float darkest = 1e-30f;
    return (struct color){ log2f(CLAMP(left.r, darkest, 1)) * scale,
                           log2f(CLAMP(left.g, darkest, 1)) * scale,
                           log2f(CLAMP(left.b, darkest, 1)) * scale };
}

/* Beer's law. */
INLINE v3 attenuate(struct color absorption, vf length)
{
    return (v3){ vexp2(-at_most(at_least(absorption.r * length, 0), 100)),
                 vexp2(-at_most(at_least(absorption.g * length, 0), 100)),
                 vexp2(-at_most(at_least(absorption.b * length, 0), 100)) };
}

void optics_end(struct shader *shader)
{
    const bool absorbs =
        shader->features & USES_SCALE && shader->material->optics.attenuation_distance > 0;
    const struct color absorption = absorbs ? find_absorption(shader) : color_grey(0);
    for (uint32_t i = 0; i < shader->count; i++) {
        struct optic_point *point = &shader->optics[i];
        const struct surface_factors *factors = factors_at(shader, i);
        const v3 left = absorbs ? attenuate(absorption, path_length(shader, i)) : v3_all(splat(1));
        const vf glass = shader->features & IS_GLASS ? factors->transmission : splat(0);
        const vf dielectric = 1 - factors->metal;
        const v3 behind = v3_add_scaled(point->back_light, v3_color(shader->pass->lighting.ambient),
                                        factors->occlusion);
        const v3 scattered = v3_scale(v3_mul(v3_mul(point->diffuse_tint, left), behind),
                                      dielectric * (1 - glass) * point->diffuse_transmission);
        if (absorbs && shader->features & BLENDS_GLASS)
            shader->albedos[i].color = v3_mul(shader->albedos[i].color, left);
        point->matt = (1 - glass) * (1 - point->diffuse_transmission);
        point->glass_tint = v3_scale(v3_mul(albedo_at(shader, i)->color, left), glass * dielectric);
        shader->points[i].specular = v3_add(v3_add(shader->points[i].specular, scattered),
                                            v3_mul(point->glint, point->glass_tint));
    }
}
