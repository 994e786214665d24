/* Light from all around: image-based lighting, mirrors and sphere maps. */
#include "render/kernel/brdf.h"
#include "render/kernel/indirect.h"

INLINE v3 mirror(v3 normal, v3 view)
{
    return v3_sub(v3_scale(normal, 2 * v3_dot(normal, view)), view);
}

/* From nine spherical harmonics, after Ramamoorthi and Hanrahan. */
INLINE v3 irradiance(const struct lighting *lighting, v3 normal)
{
    const v3 n = v3_rotate(lighting->to_environment, normal);
    const vf terms[] = { n.x,      n.y, n.z, n.x * n.y, n.y * n.z, n.z * n.x, n.x * n.x - n.z * n.z,
                         n.y * n.y };
    const struct color *coefficients = lighting->environment->diffuse;
    v3 sum = v3_color(coefficients[0]);
    UNROLLED
    for (int i = 0; i < 8; i++)
        sum = v3_add_scaled(sum, v3_color(coefficients[i + 1]), terms[i]);
    return sum;
}

/* Without this, thin bright metal would sparkle. */
INLINE vf blurred_roughness(const struct shader *shader, uint32_t i, vf roughness)
{
    if (!(shader->features & LIT_PER_PIXEL))
        return roughness;
    const vf alpha = roughness * roughness;
    const vf widened = at_most(alpha * alpha + bend_variance(shader, i) + 1e-12f, 1);
    return rough_rsqrt(rough_rsqrt(widened));
}

INLINE struct quad texel_at(const struct texels *texels, uint32_t i)
{
    return color_of_sums(texels->sums[0][i], texels->sums[1][i]);
}

/* What the base of each point mirrors, or its coat. */
static void sample_glossy(struct texels *texels, const struct shader *shader, bool coat)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const struct texture *texture = lighting->environment->glossy;
    const bool classic = shader->material->model != MATERIAL_PBR;
    const float classic_roughness = sqrtf(sqrtf(2 / (shader->material->shininess + 2)));
    struct footprint footprints[BATCH];
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct surface_factors *factors = factors_at(shader, i);
        const v3 normal = coat                            ? shader->extras[i].coat_normal
                          : shader->features & HAS_OPTICS ? shader->optics[i].mirror_normal
                                                          : shader->points[i].normal;
        vf roughness = saturate(coat ? factors->coat_roughness : factors->roughness);
        if (classic)
            roughness = splat(classic_roughness);
        roughness = blurred_roughness(shader, i, roughness);
        /* A rough lobe leans towards the normal. */
        const v3 direction =
            v3_mix(mirror(normal, shader->points[i].view), normal, roughness * roughness * 0.75f);
        const vi detail =
            round_to_int(roughness * (float)((ENVIRONMENT_LEVELS - 1) << LEVEL_SHIFT));
        footprints[i] =
            footprint_towards(texture, v3_rotate(lighting->to_environment, direction), detail);
    }
    texels_filter(texels, texture, footprints, shader->count);
}

static void light_metal_rough(struct shader *shader, const struct indirect_point *indirect)
{
    const struct lighting *lighting = &shader->pass->lighting;
    struct texels texels;
    sample_glossy(&texels, shader, false);
    for (uint32_t i = 0; i < shader->count; i++) {
        struct shading_point *point = &shader->points[i];
        const struct surface_factors *factors = factors_at(shader, i);
        const vf roughness = saturate(factors->roughness), n_dot_v = saturate(vabs(point->n_dot_v));
        const v3 share = environment_brdf(reflectance_at(shader, i), splat(1), roughness, n_dot_v);
        const v3 matt = matt_arriving(shader, indirect, i, irradiance(lighting, point->normal));
        const v3 glossy = mirrored_arriving(shader, indirect, i, radiance_of(texel_at(&texels, i)));
        point->diffuse = v3_add(point->diffuse, v3_sub(matt, v3_mul(matt, share)));
        point->specular = v3_add(point->specular, v3_mul(glossy, share));
        if (shader->features & HAS_SHEEN)
            point->specular = v3_add_scaled(point->specular, v3_mul(matt, factors->sheen),
                                            sheen_albedo(shader, i));
    }
}

static void light_optics(struct shader *shader, const struct indirect_point *indirect)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const bool translucent = shader->material->optics.diffuse_transmission > 0;
    struct texels texels;
    sample_glossy(&texels, shader, false);
    for (uint32_t i = 0; i < shader->count; i++) {
        struct shading_point *point = &shader->points[i];
        struct optic_point *optic = &shader->optics[i];
        const struct surface_factors *factors = factors_at(shader, i);
        const v3 matt = matt_arriving(shader, indirect, i, irradiance(lighting, point->normal));
        const v3 glossy = mirrored_arriving(shader, indirect, i, radiance_of(texel_at(&texels, i)));
        point->diffuse = v3_add_scaled(point->diffuse, matt, optic->unmirrored);
        point->specular = v3_add(point->specular, v3_mul(glossy, optic->mirrored));
        if (shader->features & HAS_SHEEN)
            point->specular = v3_add_scaled(point->specular, v3_mul(matt, factors->sheen),
                                            sheen_albedo(shader, i));
        if (translucent)
            optic->back_light = v3_add_scaled(
                optic->back_light, irradiance(lighting, v3_scale(point->normal, splat(-1))),
                optic->unmirrored * factors->occlusion * lighting->environment_intensity);
    }
}

static void light_coat(struct shader *shader, const struct indirect_point *indirect)
{
    struct texels texels;
    sample_glossy(&texels, shader, true);
    for (uint32_t i = 0; i < shader->count; i++) {
        const v3 glossy = mirrored_arriving(shader, indirect, i, radiance_of(texel_at(&texels, i)));
        shader->extras[i].coat_light = v3_add(shader->extras[i].coat_light, glossy);
    }
}

/* A classic highlight is as bright as its light, where a physical one is many times brighter: so
 * its colour stands for a far smaller reflectance. */
static void light_classic(struct shader *shader, const struct indirect_point *indirect)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const struct material *material = shader->material;
    const bool shines = !color_is_black(material->specular);
    struct texels texels;
    if (shines)
        sample_glossy(&texels, shader, false);
    for (uint32_t i = 0; i < shader->count; i++) {
        struct shading_point *point = &shader->points[i];
        const v3 matt = matt_arriving(shader, indirect, i, irradiance(lighting, point->normal));
        point->diffuse = v3_add(point->diffuse, matt);
        if (!shines)
            continue;
        const v3 glossy = mirrored_arriving(shader, indirect, i, radiance_of(texel_at(&texels, i)));
        const vf share = 0.08f + 0.4f * schlick_weight(saturate(point->n_dot_v));
        point->specular =
            v3_add_scaled(point->specular, v3_mul(glossy, v3_color(material->specular)), share);
    }
}

/* The picture is of a mirror ball, seen along each point's own line of sight. */
static void sample_ball(struct texels *texels, const struct shader *shader,
                        const struct texture *texture)
{
    struct footprint footprints[BATCH];
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct shading_point *point = &shader->points[i];
        const v3 right = v3_normalize((v3){ point->view.z, splat(0), -point->view.x });
        const v3 up = v3_cross(point->view, right);
        footprints[i] = find_footprint(texture, 0.5f + 0.495f * v3_dot(right, point->normal),
                                       0.5f - 0.495f * v3_dot(up, point->normal), isplat(0));
    }
    texels_filter(texels, texture, footprints, shader->count);
}

static void sample_mirrored(struct texels *texels, const struct shader *shader,
                            const struct texture *texture, const float rotation[3][3])
{
    struct footprint footprints[BATCH];
    for (uint32_t i = 0; i < shader->count; i++) {
        const v3 direction = mirror(shader->points[i].normal, shader->points[i].view);
        footprints[i] = footprint_towards(texture, v3_rotate(rotation, direction), isplat(0));
    }
    texels_filter(texels, texture, footprints, shader->count);
}

static void add_reflection(struct shader *shader)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const struct material *material = shader->material;
    const struct texture *sphere = NULL;
    for (uint32_t i = 0; i < material->bundle_count; i++)
        if (material->bundles[i].slots >> MAP_SPHERE & 1)
            sphere = material->bundles[i].texture;
    const bool own = material->reflection != NONE;
    const struct environment *environment =
        own ? &shader->pass->scene->environments.items[material->reflection]
            : lighting->environment;
    if (!sphere && !environment)
        return;

    struct texels texels;
    if (sphere)
        sample_ball(&texels, shader, sphere);
    else
        sample_mirrored(&texels, shader, sharpest_texture(environment),
                        own ? lighting->to_world : lighting->to_environment);

    const v3 tint = v3_color(
        color_scale(material->reflectivity, sphere || own ? 1 : lighting->environment_intensity));
    for (uint32_t i = 0; i < shader->count; i++) {
        const v3 radiance = sphere ? xyz(texel_at(&texels, i)) : radiance_of(texel_at(&texels, i));
        shader->points[i].specular = v3_add(shader->points[i].specular, v3_mul(radiance, tint));
    }
}

void environment_light(struct shader *shader)
{
    const bool lit = shader->pass->lighting.environment;
    struct indirect_point points[BATCH];
    const struct indirect_point *indirect = lit && indirect_batch(points, shader) ? points : NULL;
    if (lit && shader->features & HAS_OPTICS)
        light_optics(shader, indirect);
    else if (lit && shader->material->model == MATERIAL_PBR)
        light_metal_rough(shader, indirect);
    else if (lit)
        light_classic(shader, indirect);
    if (lit && shader->features & HAS_COAT)
        light_coat(shader, indirect);
    if (!color_is_black(shader->material->reflectivity))
        add_reflection(shader);
}
