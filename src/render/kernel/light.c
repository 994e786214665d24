/* Direct light: one loop over the batch for each lamp that can reach it. */
#include <float.h>

#include "render/kernel/lobes.h"

enum lobe { LOBE_MATT, LOBE_QUICK_BLINN, LOBE_BLINN, LOBE_PHONG, LOBE_GGX, LOBE_COAT, LOBE_SHEEN };

INLINE vf inverse_length(vf squared, enum lobe lobe)
{
    return lobe == LOBE_BLINN || lobe == LOBE_PHONG ? exact_rsqrt(squared) : vrsqrt(squared);
}

INLINE struct arrival arrive(const struct lamp *lamp, v3 position, enum lobe lobe)
{
    const v3 offset = v3_sub(v3_splat(lamp->position), position);
    const vf squared = v3_dot(offset, offset), inverse = inverse_length(squared, lobe);
    const float *terms = lamp->attenuation;
    struct arrival arrival = {
        offset,
        inverse,
        rough_reciprocal(at_least(terms[0] + squared * (terms[1] * inverse + terms[2]), 1)),
    };
    if (lamp->inverse_range_squared > 0) {
        const vf share = squared * lamp->inverse_range_squared;
        arrival.strength *= at_least(1 - share * share, 0);
    }
    if (lamp->type == LIGHT_SPOT) {
        const vf ramp = saturate((cosine_to(arrival, v3_splat(lamp->toward)) - lamp->cone_cosine) *
                                 lamp->cone_ramp);
        arrival.strength *= ramp;
        if (lamp->squares_ramp)
            arrival.strength *= ramp;
    }
    return arrival;
}

/* What all the points of a batch share for one lamp. */
struct beam {
    const struct lamp *lamp;
    struct glint glint;
};

INLINE void shine_batch(struct shader *shader, const struct beam *beam, enum lobe lobe, bool local)
{
    /* Copies stay in registers across the stores. */
    const struct lamp copy = *beam->lamp, *lamp = &copy;
    const struct glint glint = beam->glint;
    const v3 power = v3_color(lamp->power);
    for (uint32_t i = 0, count = shader->count; i < count; i++) {
        struct point *point = &shader->points[i];
        struct arrival arrival = { v3_splat(lamp->toward), splat(1), splat(1) };
        if (local)
            arrival = arrive(lamp, point->position, lobe);
        if (lamp->shadow.depths)
            arrival.strength *= point->unshadowed;
        switch (lobe) {
        case LOBE_MATT:
            shine_matt(point, arrival, power);
            break;
        case LOBE_QUICK_BLINN:
            shine_blinn_quickly(point, arrival, power, &glint);
            break;
        case LOBE_BLINN:
            shine_blinn(point, arrival, power, &glint);
            break;
        case LOBE_PHONG:
            shine_phong(point, arrival, power, &glint);
            break;
        case LOBE_GGX:
            shine_metal_rough(shader, i, arrival, power);
            break;
        case LOBE_COAT:
            shine_coat(shader, i, arrival, power);
            break;
        case LOBE_SHEEN:
            shine_sheen(shader, i, arrival, power);
            break;
        }
    }
}

INLINE void shine(struct shader *shader, const struct beam *beam, enum lobe lobe)
{
    if (beam->lamp->type == LIGHT_DIRECTIONAL)
        shine_batch(shader, beam, lobe, false);
    else
        shine_batch(shader, beam, lobe, true);
}

static void shine_lamp(struct shader *shader, const struct lamp *lamp, enum lobe lobe)
{
    const struct material *material = shader->material;
    const struct color glint = { lamp->power.r * material->specular.r,
                                 lamp->power.g * material->specular.g,
                                 lamp->power.b * material->specular.b };
    const struct beam beam = { lamp, { glint, material->shininess, shader->faintest_glint } };
    if (lamp->shadow.depths)
        shadow_batch(shader, lamp);
    if (lobe == LOBE_MATT)
        shine(shader, &beam, LOBE_MATT);
    else if (lobe == LOBE_QUICK_BLINN)
        shine(shader, &beam, LOBE_QUICK_BLINN);
    else if (lobe == LOBE_BLINN)
        shine(shader, &beam, LOBE_BLINN);
    else if (lobe == LOBE_PHONG)
        shine(shader, &beam, LOBE_PHONG);
    else
        shine(shader, &beam, LOBE_GGX);
    if (shader->features & HAS_COAT)
        shine(shader, &beam, LOBE_COAT);
    if (shader->features & HAS_SHEEN)
        shine(shader, &beam, LOBE_SHEEN);
}

static enum lobe choose_lobe(const struct shader *shader)
{
    const struct material *material = shader->material;
    if (material->model == MATERIAL_PBR)
        return LOBE_GGX;
    if (color_is_black(material->specular))
        return LOBE_MATT;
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
        struct point *point = &shader->points[i];
        const v3 sight = lens->perspective ? point->position : parallel;
        const v3 normal =
            v3_scale(point->normal, inverse_length(v3_dot(point->normal, point->normal), lobe));
        const v3 view = v3_scale(sight, -inverse_length(v3_dot(sight, sight), lobe));
        const vf n_dot_v = v3_dot(normal, view);
        point->normal = normal;
        point->view = view;
        point->n_dot_v = n_dot_v;
        point->diffuse = point->specular = v3_all(splat(0));
        if (lobe == LOBE_GGX) {
            point->alpha2 = alpha_squared(finish_at(shader, i)->roughness);
            point->view_masking = masking(vabs(n_dot_v), point->alpha2);
        }
    }
    for (uint32_t i = 0; shader->features & HAS_COAT && i < shader->count; i++) {
        shader->extras[i].coat_normal = v3_normalize(shader->extras[i].coat_normal);
        shader->extras[i].coat_light = v3_all(splat(0));
    }
}

struct sphere {
    float center[3], radius;
};

static struct sphere enclose_points(const struct shader *shader)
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
    struct sphere sphere = { 0 };
    for (int axis = 0; axis < 3; axis++) {
        sphere.center[axis] = (lows[axis] + highs[axis]) / 2;
        sphere.radius += (highs[axis] - lows[axis]) * (highs[axis] - lows[axis]) / 4;
    }
    sphere.radius = sqrtf(sphere.radius);
    return sphere;
}

/* Of a vector of lamps, those whose range or cone misses the sphere. */
static uint32_t lamps_missing(const struct lamp_bounds *bounds, uint32_t first,
                              struct sphere sphere)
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
        const v3 sheen = finish_at(shader, i)->sheen;
        const vf taken = vmax(vmax(sheen.x, sheen.y), sheen.z) * sheen_share(shader, i);
        shader->points[i].diffuse = v3_scale(shader->points[i].diffuse, saturate(1 - taken));
    }
}

void light_batch(struct shader *shader)
{
    const struct lighting *lighting = &shader->pass->lighting;
    const enum lobe lobe = choose_lobe(shader);
    begin_points(shader, lobe);
    const struct sphere sphere =
        lighting->cull_lamps ? enclose_points(shader) : (struct sphere){ 0 };
    for (uint32_t first = 0; first < lighting->lamp_count; first += LANES) {
        uint32_t lamps = first_lanes(lighting->lamp_count - first);
        if (lighting->cull_lamps)
            lamps &= ~lamps_missing(&lighting->bounds, first, sphere);
        for (; lamps; lamps &= lamps - 1)
            shine_lamp(shader, &lighting->lamps[first + (uint32_t)__builtin_ctz(lamps)], lobe);
    }
    if (shader->features & SEES_SURROUNDINGS)
        surroundings_light(shader);
    if (shader->features & HAS_SHEEN)
        dim_under_sheen(shader);
}
