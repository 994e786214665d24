/* Direct light: one loop over the batch for each light that can reach it. */
#include <float.h>

#include "render/kernel/optics.h"

enum lobe {
    LOBE_LAMBERT,
    LOBE_QUICK_BLINN,
    LOBE_BLINN,
    LOBE_PHONG,
    LOBE_GGX,
    LOBE_OPTICS,
    LOBE_FROM_BEHIND,
    LOBE_COAT,
    LOBE_SHEEN
};

/* Of white: under a level, even against black. */
static const float FAINTEST_GLINT = 1.0f / 4096;

INLINE vf inverse_length(vf squared, enum lobe lobe)
{
    return lobe == LOBE_BLINN || lobe == LOBE_PHONG ? exact_rsqrt(squared) : vrsqrt(squared);
}

INLINE struct incident_light find_incident(const struct view_light *light, v3 position,
                                           enum lobe lobe)
{
    const v3 offset = v3_sub(v3_splat(light->position), position);
    const vf squared = v3_dot(offset, offset), inverse = inverse_length(squared, lobe);
    const float *terms = light->attenuation;
    struct incident_light incident = {
        offset,
        inverse,
        rough_reciprocal(at_least(terms[0] + squared * (terms[1] * inverse + terms[2]), 1)),
    };
    if (light->inverse_range_squared > 0) {
        const vf share = squared * light->inverse_range_squared;
        incident.strength *= at_least(1 - share * share, 0);
    }
    if (light->type == LIGHT_SPOT) {
        const vf ramp = saturate(
            (cosine_to(incident, v3_splat(light->toward)) - light->cone_cosine) * light->cone_ramp);
        incident.strength *= ramp;
        if (light->squares_ramp)
            incident.strength *= ramp;
    }
    return incident;
}

/* What all the points of a batch share for one light. */
struct light_lobe {
    const struct view_light *light;
    struct specular_lobe highlight;
};

INLINE void add_lobe_to_batch(struct shader *shader, const struct light_lobe *shared,
                              enum lobe lobe, bool local)
{
    /* Copies stay in registers across the stores. */
    const struct view_light copy = *shared->light, *light = &copy;
    const struct specular_lobe highlight = shared->highlight;
    const v3 power = v3_color(light->power);
    const bool shadowed = light->shadow.depths;
    for (uint32_t k = 0, count = shadowed ? shader->lit_count : shader->count; k < count; k++) {
        const uint32_t i = shadowed ? shader->lit[k] : k;
        struct shading_point *point = &shader->points[i];
        struct incident_light incident = { v3_splat(light->toward), splat(1), splat(1) };
        if (local)
            incident = find_incident(light, point->position, lobe);
        if (shadowed)
            incident.strength *= point->unshadowed;
        switch (lobe) {
        case LOBE_LAMBERT:
            add_lambert(point, incident, power);
            break;
        case LOBE_QUICK_BLINN:
            add_blinn_quickly(point, incident, power, &highlight);
            break;
        case LOBE_BLINN:
            add_blinn(point, incident, power, &highlight);
            break;
        case LOBE_PHONG:
            add_phong(point, incident, power, &highlight);
            break;
        case LOBE_GGX:
            add_metal_rough(shader, i, incident, power);
            break;
        case LOBE_OPTICS:
            add_optics(shader, i, incident, power);
            break;
        case LOBE_FROM_BEHIND:
            add_from_behind(shader, i, incident, power);
            break;
        case LOBE_COAT:
            add_coat(shader, i, incident, power);
            break;
        case LOBE_SHEEN:
            add_sheen(shader, i, incident, power);
            break;
        }
    }
}

INLINE void add_lobe(struct shader *shader, const struct light_lobe *shared, enum lobe lobe)
{
    if (shared->light->type == LIGHT_DIRECTIONAL)
        add_lobe_to_batch(shader, shared, lobe, false);
    else
        add_lobe_to_batch(shader, shared, lobe, true);
}

static void turn_normals_over(struct shader *shader)
{
    for (uint32_t i = 0; i < shader->count; i++) {
        shader->points[i].normal = v3_scale(shader->points[i].normal, splat(-1));
        if (shader->features & KEEPS_SMOOTH_NORMAL)
            shader->extras[i].smooth_normal = v3_scale(shader->extras[i].smooth_normal, splat(-1));
    }
}

/* Clear glass shows a light only where it mirrors it, or passes it straight on: both lobes lie
 * around the same half vector once the light is turned to the near side. Lists the vectors in which
 * there is any such point, and marks those points. */
static uint32_t list_glinting(uint32_t *listed, mask *glints, const struct shader *shader,
                              const struct view_light *light)
{
    const v3 toward = v3_splat(light->toward);
    const float strength =
        color_brightest(light->power) * shader->pass->scene->settings.exposure / FAINTEST_GLINT;
    uint32_t count = 0;
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct shading_point *point = &shader->points[i];
        const struct surface_factors *factors = factors_at(shader, i);
        const vf n_dot_l = v3_dot(point->normal, toward), n_dot_v = vabs(point->n_dot_v);
        const vf along = vabs(n_dot_l) + n_dot_v;
        const vf squared =
            2 + 2 * (v3_dot(point->view, toward) + (vabs(n_dot_l) - n_dot_l) * point->n_dot_v);
        const vf sine2 = 1 - along * along * rough_reciprocal(squared);
        const vf clear = factors->transmission * (1 - factors->metal);
        glints[i] = vless(at_least(sine2, 0) * sine2 * n_dot_v, point->alpha2 * (strength / 4)) |
                    vless(splat(1), (1 - clear) * strength);
        listed[count] = i;
        count += mask_bits(glints[i]) != 0;
    }
    return count;
}

static bool only_glints(const struct shader *shader, const struct view_light *light)
{
    return (shader->features & (IS_GLASS | HAS_COAT | HAS_SHEEN)) == IS_GLASS &&
           shader->material->optics.anisotropy == 0 && light->type == LIGHT_DIRECTIONAL &&
           light->shadow.depths;
}

/* It spares most of a vase both sides' shadows and lobes. */
static void add_glints(struct shader *shader, const struct light_lobe *shared)
{
    uint32_t listed[BATCH];
    mask glints[BATCH];
    const uint32_t count = list_glinting(listed, glints, shader, shared->light);
    for (int side = 0; count && side < 2; side++) {
        memcpy(shader->lit, listed, sizeof listed);
        shader->lit_count = count;
        shadow_listed(shader, shared->light);
        for (uint32_t k = 0; k < shader->lit_count; k++) {
            struct shading_point *point = &shader->points[shader->lit[k]];
            point->unshadowed = only_where(glints[shader->lit[k]], point->unshadowed);
        }
        if (side == 0)
            add_lobe_to_batch(shader, shared, LOBE_OPTICS, false);
        else
            add_lobe_to_batch(shader, shared, LOBE_FROM_BEHIND, false);
        turn_normals_over(shader);
    }
}

/* The far side has shadows of its own. */
static void light_far_side(struct shader *shader, const struct light_lobe *shared)
{
    turn_normals_over(shader);
    if (shared->light->shadow.depths)
        shadow_batch(shader, shared->light);
    add_lobe(shader, shared, LOBE_FROM_BEHIND);
    turn_normals_over(shader);
}

static void add_light(struct shader *shader, const struct view_light *light, enum lobe lobe)
{
    const struct material *material = shader->material;
    const struct color highlight = { light->power.r * material->specular.r,
                                     light->power.g * material->specular.g,
                                     light->power.b * material->specular.b };
    const struct light_lobe shared = {
        light, { highlight, material->shininess, shader->specular_cutoff }
    };
    if (only_glints(shader, light)) {
        add_glints(shader, &shared);
        return;
    }
    if (light->shadow.depths)
        shadow_batch(shader, light);
    if (lobe == LOBE_LAMBERT)
        add_lobe(shader, &shared, LOBE_LAMBERT);
    else if (lobe == LOBE_QUICK_BLINN)
        add_lobe(shader, &shared, LOBE_QUICK_BLINN);
    else if (lobe == LOBE_BLINN)
        add_lobe(shader, &shared, LOBE_BLINN);
    else if (lobe == LOBE_PHONG)
        add_lobe(shader, &shared, LOBE_PHONG);
    else if (shader->features & HAS_OPTICS)
        add_lobe(shader, &shared, LOBE_OPTICS);
    else
        add_lobe(shader, &shared, LOBE_GGX);
    if (shader->features & HAS_COAT)
        add_lobe(shader, &shared, LOBE_COAT);
    if (shader->features & HAS_SHEEN)
        add_lobe(shader, &shared, LOBE_SHEEN);
    if (shader->features & IS_GLASS ||
        (shader->features & HAS_OPTICS && material->optics.diffuse_transmission > 0))
        light_far_side(shader, &shared);
}

static enum lobe choose_lobe(const struct shader *shader)
{
    const struct material *material = shader->material;
    if (material->model == MATERIAL_PBR)
        return LOBE_GGX;
    if (color_is_black(material->specular))
        return LOBE_LAMBERT;
    const enum highlight highlight =
        material->highlight ? material->highlight : shader->pass->scene->settings.highlight;
    if (highlight == HIGHLIGHT_PHONG)
        return LOBE_PHONG;
    const bool quick =
        material->shininess >= LEAST_QUICK_SHININESS && material->shininess <= MOST_QUICK_SHININESS;
    return quick ? LOBE_QUICK_BLINN : LOBE_BLINN;
}

static void begin_points(struct shader *shader, enum lobe lobe)
{
    const struct lens *lens = &shader->pass->lens;
    const v3 parallel = { splat(-lens->oblique[0]), splat(-lens->oblique[1]), splat(-1) };
    for (uint32_t i = 0, count = shader->count; i < count; i++) {
        struct shading_point *point = &shader->points[i];
        const v3 sight = lens->perspective ? point->position : parallel;
        const v3 normal =
            v3_scale(point->normal, inverse_length(v3_dot(point->normal, point->normal), lobe));
        const v3 view = v3_scale(sight, -inverse_length(v3_dot(sight, sight), lobe));
        const vf n_dot_v = v3_dot(normal, view);
        point->normal = normal;
        point->view = view;
        point->n_dot_v = n_dot_v;
        UNROLLED
        for (int channel = 0; channel < LIGHT_CHANNELS; channel++)
            point->light[channel] = splat(0);
        if (lobe == LOBE_GGX) {
            point->alpha2 = lobe_alpha2(shader, i, factors_at(shader, i)->roughness);
            point->view_masking = masking(vabs(n_dot_v), point->alpha2);
        }
    }
    for (uint32_t i = 0; shader->features & HAS_COAT && i < shader->count; i++) {
        shader->extras[i].coat_normal = v3_normalize(shader->extras[i].coat_normal);
        shader->extras[i].coat_light = v3_all(splat(0));
    }
}

struct batch_sphere {
    float center[3], radius;
};

static struct batch_sphere enclose_points(const struct shader *shader)
{
    v3 low = v3_all(splat(FLT_MAX)), minus_high = low;
    for (uint32_t i = 0; i < shader->count; i++) {
        const v3 p = shader->points[i].position;
        low = (v3){ vmin(p.x, low.x), vmin(p.y, low.y), vmin(p.z, low.z) };
        minus_high =
            (v3){ vmin(-p.x, minus_high.x), vmin(-p.y, minus_high.y), vmin(-p.z, minus_high.z) };
    }
    const float lows[] = { least_lane(low.x), least_lane(low.y), least_lane(low.z) };
    const float highs[] = { -least_lane(minus_high.x), -least_lane(minus_high.y),
                            -least_lane(minus_high.z) };
    struct batch_sphere sphere = { 0 };
    for (int axis = 0; axis < 3; axis++) {
        sphere.center[axis] = (lows[axis] + highs[axis]) / 2;
        sphere.radius += (highs[axis] - lows[axis]) * (highs[axis] - lows[axis]) / 4;
    }
    sphere.radius = sqrtf(sphere.radius);
    return sphere;
}

/* Of a vector of lights, those whose range or cone misses the sphere. */
static uint32_t lights_missing(const struct light_bounds *bounds, uint32_t first,
                               struct batch_sphere sphere)
{
    const v3 position = { vload(bounds->position[0] + first), vload(bounds->position[1] + first),
                          vload(bounds->position[2] + first) };
    const v3 toward = { vload(bounds->toward[0] + first), vload(bounds->toward[1] + first),
                        vload(bounds->toward[2] + first) };
    const v3 offset = v3_sub(position, v3_splat(sphere.center)), across = v3_cross(offset, toward);
    const vf distance = vsqrt(v3_dot(offset, offset)), radius = sphere.radius + distance * 0x1p-8f;
    const vf past_cone = vsqrt(v3_dot(across, across)) * vload(bounds->cosine + first) -
                         v3_dot(offset, toward) * vload(bounds->sine + first);
    return mask_bits(vless(vload(bounds->range + first) + radius, distance) |
                     vless(radius, past_cone));
}

/* What the sheen reflects does not reach the colour under it. */
static void dim_under_sheen(struct shader *shader)
{
    for (uint32_t i = 0; i < shader->count; i++) {
        const v3 sheen = factors_at(shader, i)->sheen;
        const vf taken = vmax(vmax(sheen.x, sheen.y), sheen.z) * sheen_albedo(shader, i);
        shader->points[i].diffuse = v3_scale(shader->points[i].diffuse, saturate(1 - taken));
    }
}

void light_batch(struct shader *shader)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const enum lobe lobe = choose_lobe(shader);
    begin_points(shader, lobe);
    if (shader->features & HAS_OPTICS)
        optics_begin(shader);
    const struct batch_sphere sphere =
        lighting->cull_lights ? enclose_points(shader) : (struct batch_sphere){ 0 };
    for (uint32_t first = 0; first < lighting->light_count; first += LANES) {
        uint32_t lights = first_lanes(lighting->light_count - first);
        if (lighting->cull_lights)
            lights &= ~lights_missing(&lighting->bounds, first, sphere);
        for (; lights; lights &= lights - 1)
            add_light(shader, &lighting->lights[first + (uint32_t)__builtin_ctz(lights)], lobe);
    }
    if (shader->features & SEES_ENVIRONMENT)
        environment_light(shader);
    if (shader->features & HAS_SHEEN)
        dim_under_sheen(shader);
    if (shader->features & HAS_OPTICS)
        optics_end(shader);
}
