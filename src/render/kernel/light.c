/* Direct light: one loop over the batch for each lamp that can reach it. */
#include <float.h>

#include "render/kernel/shade.h"

static const float LEAST_ROUGHNESS = 0.045f;
/* Past this, the error of a quick square root would show in a highlight. */
static const float SHININESS_NEEDING_PRECISION = 200;

enum lobe {
    LOBE_NONE,
    LOBE_BLINN,
    LOBE_BLINN_PRECISE,
    LOBE_PHONG,
    LOBE_GGX,
    LOBE_COAT,
    LOBE_SHEEN
};

/* Light as it arrives at a point. */
struct arrival {
    v3 from;
    vf strength;
};

INLINE vf inverse_length(vf squared, bool precise)
{
    return precise ? exact_rsqrt(squared) : vrsqrt(squared);
}

INLINE struct arrival arrive(const struct lamp *lamp, v3 position, bool precise)
{
    const v3 offset = v3_sub(v3_splat(lamp->position), position);
    const vf squared = v3_dot(offset, offset), inverse = inverse_length(squared, precise);
    const float *terms = lamp->attenuation;
    struct arrival arrival = {
        v3_scale(offset, inverse),
        rough_reciprocal(at_least(terms[0] + squared * (terms[1] * inverse + terms[2]), 1)),
    };
    if (lamp->inverse_range_squared > 0) {
        const vf share = squared * lamp->inverse_range_squared;
        arrival.strength *= at_least(1 - share * share, 0);
    }
    if (lamp->type == LIGHT_SPOT)
        arrival.strength *=
            saturate((row_times_direction(lamp->toward, arrival.from) - lamp->cone_cosine) *
                     lamp->cone_ramp);
    return arrival;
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
 * taken from a cross product: one less a cosine would lose all of a sharp highlight. */
struct halfway {
    vf sine2, v_dot_h;
};

INLINE struct halfway find_halfway(v3 normal, v3 view, v3 light)
{
    const v3 sum = v3_add(light, view), across = v3_cross(normal, sum);
    const vf squared = v3_dot(sum, sum) + 1e-12f, inverse = rough_rsqrt(squared);
    const vf sine2 = v3_dot(across, across) * inverse * inverse;
    return (struct halfway){ vselect(vless(v3_dot(normal, sum), splat(0)), splat(1), sine2),
                             0.5f * squared * inverse };
}

/* Pi times the distribution and the visibility. */
INLINE vf ggx(struct halfway halfway, vf alpha2, vf n_dot_l, vf view_masking)
{
    const vf d = alpha2 + halfway.sine2 * (1 - alpha2);
    return alpha2 * rough_reciprocal(d * d * masking(n_dot_l, alpha2) * view_masking);
}

INLINE void shine_metal_rough(struct shader *shader, uint32_t i, v3 from, v3 light, vf n_dot_l)
{
    struct point *point = &shader->points[i];
    const struct halfway halfway = find_halfway(point->normal, point->view, from);
    const v3 fresnel =
        v3_mix(reflectance_at(shader, i), v3_all(splat(1)), grazing(halfway.v_dot_h));
    const v3 lit = v3_scale(light, n_dot_l), reflected = v3_mul(lit, fresnel);
    const vf alpha2 = alpha_squared(finish_at(shader, i)->roughness);
    point->diffuse = v3_add(point->diffuse, v3_sub(lit, reflected));
    point->specular = v3_add_scaled(point->specular, reflected,
                                    ggx(halfway, alpha2, n_dot_l, point->view_masking));
}

INLINE void shine_coat(struct shader *shader, uint32_t i, v3 from, v3 light, vf n_dot_l)
{
    struct extras *extras = &shader->extras[i];
    const v3 view = shader->points[i].view;
    const vf alpha2 = alpha_squared(finish_at(shader, i)->coat_roughness);
    const vf lobe = ggx(find_halfway(extras->coat_normal, view, from), alpha2, n_dot_l,
                        masking(vabs(v3_dot(extras->coat_normal, view)), alpha2));
    extras->coat_light = v3_add_scaled(extras->coat_light, light, lobe * n_dot_l);
}

/* Estevez and Kulla's distribution, with Ashikhmin's visibility. */
INLINE void shine_sheen(struct shader *shader, uint32_t i, v3 from, v3 light, vf n_dot_l)
{
    struct point *point = &shader->points[i];
    const float roughness = MAX(shader->material->sheen_roughness, 0.1f);
    const float sharpness = 1 / (roughness * roughness);
    const vf sine2 =
        at_most(at_least(find_halfway(point->normal, point->view, from).sine2, 1e-6f), 1);
    const vf lobe = (2 + sharpness) * vexp2(at_least(vlog2(sine2) * sharpness / 2, -100));
    const vf n_dot_v = vabs(point->n_dot_v);
    const vf visibility = rough_reciprocal(8 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v) + 1e-4f);
    point->specular = v3_add_scaled(point->specular, v3_mul(light, finish_at(shader, i)->sheen),
                                    lobe * visibility * n_dot_l);
}

/* What all the points of a batch share for one lamp. */
struct beam {
    struct lamp lamp;
    struct color highlight;
    float shininess, faintest; /* the cosine at which the highlight ends */
};

INLINE void shine_classic(struct point *point, const struct beam *beam, struct arrival arrival,
                          vf n_dot_l, enum lobe lobe)
{
    point->diffuse =
        v3_add_scaled(point->diffuse, v3_color(beam->lamp.power), n_dot_l * arrival.strength);
    if (lobe == LOBE_NONE)
        return;
    vf cosine;
    if (lobe == LOBE_PHONG) {
        cosine = 2 * n_dot_l * point->n_dot_v - v3_dot(arrival.from, point->view);
    } else {
        const vf squared = 2 + 2 * v3_dot(arrival.from, point->view);
        cosine = (n_dot_l + point->n_dot_v) * inverse_length(squared, lobe != LOBE_BLINN);
    }
    const mask glints = vless(splat(beam->faintest), cosine) & vless(splat(0), n_dot_l);
    if (!mask_bits(glints))
        return;
    const vf power = vexp2(at_most(vlog2(cosine) * beam->shininess, 0));
    point->specular = v3_add_scaled(point->specular, v3_color(beam->highlight),
                                    only_where(glints, power * arrival.strength));
}

INLINE void shine_batch(struct shader *shader, const struct beam *shared, enum lobe lobe,
                        bool local)
{
    const struct beam beam = *shared; /* a copy stays in registers across the stores */
    const bool precise = lobe == LOBE_BLINN_PRECISE || lobe == LOBE_PHONG;
    for (uint32_t i = 0, count = shader->count; i < count; i++) {
        struct point *point = &shader->points[i];
        struct arrival arrival = { v3_splat(beam.lamp.toward), splat(1) };
        if (local)
            arrival = arrive(&beam.lamp, point->position, precise);
        if (beam.lamp.shadow.depths)
            arrival.strength *= point->unshadowed;
        const v3 normal = lobe == LOBE_COAT ? shader->extras[i].coat_normal : point->normal;
        const vf n_dot_l = at_least(v3_dot(normal, arrival.from), 0);
        const v3 light = v3_scale(v3_color(beam.lamp.power), arrival.strength);
        if (lobe == LOBE_GGX)
            shine_metal_rough(shader, i, arrival.from, light, n_dot_l);
        else if (lobe == LOBE_COAT)
            shine_coat(shader, i, arrival.from, light, n_dot_l);
        else if (lobe == LOBE_SHEEN)
            shine_sheen(shader, i, arrival.from, light, n_dot_l);
        else
            shine_classic(point, &beam, arrival, n_dot_l, lobe);
    }
}

INLINE void shine(struct shader *shader, const struct beam *beam, enum lobe lobe)
{
    if (beam->lamp.type == LIGHT_DIRECTIONAL)
        shine_batch(shader, beam, lobe, false);
    else
        shine_batch(shader, beam, lobe, true);
}

static void shine_lamp(struct shader *shader, const struct lamp *lamp, enum lobe lobe)
{
    const struct material *material = shader->material;
    const struct beam beam = {
        *lamp,
        { lamp->power.r * material->specular.r, lamp->power.g * material->specular.g,
          lamp->power.b * material->specular.b },
        material->shininess,
        shader->faintest_glint,
    };
    if (lamp->shadow.depths)
        shadow_batch(shader, lamp);
    if (lobe == LOBE_NONE)
        shine(shader, &beam, LOBE_NONE);
    else if (lobe == LOBE_BLINN)
        shine(shader, &beam, LOBE_BLINN);
    else if (lobe == LOBE_BLINN_PRECISE)
        shine(shader, &beam, LOBE_BLINN_PRECISE);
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
        return LOBE_NONE;
    const enum highlight highlight =
        material->highlight ? material->highlight : shader->pass->scene->settings.highlight;
    if (highlight == HIGHLIGHT_PHONG)
        return LOBE_PHONG;
    return material->shininess > SHININESS_NEEDING_PRECISION ? LOBE_BLINN_PRECISE : LOBE_BLINN;
}

static void begin_points(struct shader *shader, enum lobe lobe)
{
    const struct lens *lens = &shader->pass->lens;
    const bool precise = lobe == LOBE_BLINN_PRECISE || lobe == LOBE_PHONG;
    const v3 parallel = { splat(-lens->oblique[0]), splat(-lens->oblique[1]), splat(-1) };
    for (uint32_t i = 0, count = shader->count; i < count; i++) {
        struct point *point = &shader->points[i];
        const v3 sight = lens->perspective ? point->position : parallel;
        const v3 normal =
            v3_scale(point->normal, inverse_length(v3_dot(point->normal, point->normal), precise));
        const v3 view = v3_scale(sight, -inverse_length(v3_dot(sight, sight), precise));
        const vf n_dot_v = v3_dot(normal, view);
        point->normal = normal;
        point->view = view;
        point->n_dot_v = n_dot_v;
        point->diffuse = point->specular = v3_all(splat(0));
        if (lobe == LOBE_GGX)
            point->view_masking =
                masking(vabs(n_dot_v), alpha_squared(finish_at(shader, i)->roughness));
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
}
