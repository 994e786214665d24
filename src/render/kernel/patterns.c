/* Procedural colours and waves. Detail fades as it nears the size of a pixel, so it never
 * shimmers. */
#include "render/kernel/shade.h"

enum { OCTAVES = 4, WAVES = 6 };

INLINE vf lattice_value(vi x, vi y, vi z)
{
    const vu mixed = (vu)(x ^ y ^ z);
    return to_float((vi)((mixed ^ mixed >> 15) * 0x2c1b3c6dU)) * 0x1p-31f;
}

INLINE vf ease(vf t)
{
    return t * t * (3 - 2 * t);
}

/* Smooth, from -1 to 1, with about one blot to a unit. */
static vf noise(v3 p)
{
    static const int32_t primes[3] = { 0x27d4eb2d, 0x165667b1, 0x61c88647 };
    const v3 cell = { vfloor(p.x), vfloor(p.y), vfloor(p.z) };
    const v3 t = { ease(p.x - cell.x), ease(p.y - cell.y), ease(p.z - cell.z) };
    const vi x = round_to_int(cell.x) * primes[0], y = round_to_int(cell.y) * primes[1];
    const vi z = round_to_int(cell.z) * primes[2];
    vf rows[4];
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const vi row = y + (i & 1) * primes[1], plane = z + (i >> 1) * primes[2];
        rows[i] = mix(lattice_value(x, row, plane), lattice_value(x + primes[0], row, plane), t.x);
    }
    return mix(mix(rows[0], rows[1], t.y), mix(rows[2], rows[3], t.y), t.z);
}

/* 1 for a feature much larger than a pixel, falling to 0 at the given size. */
INLINE vf resolvable(vf pixel, float size)
{
    return saturate(2 - pixel * (2 / size));
}

static vf layered_noise(v3 p, vf pixel, int octaves)
{
    vf sum = { 0 };
    float size = 1;
    for (int i = 0; i < octaves; i++) {
        sum += noise(p) * resolvable(pixel, size) * size;
        /* Each octave is turned, so that the lattice does not show. */
        p = (v3){ 1.6f * p.y + 1.2f * p.z + 0.3f, -1.6f * p.x + 0.72f * p.y - 0.96f * p.z + 0.7f,
                  -1.2f * p.x - 0.96f * p.y + 1.28f * p.z };
        size /= 2;
    }
    return sum;
}

/* 1 in even cells and -1 in odd ones, averaged over a pixel. */
INLINE vf square_wave(vf t, vf pixel)
{
    /* Faces often lie exactly between two cells, where rounding would pick either. */
    t += 0x1p-9f;
    const vf width = at_least(pixel, 0x1p-11f);
    const vf before = vabs(fraction((t - width / 2) / 2) - 0.5f);
    const vf after = vabs(fraction((t + width / 2) / 2) - 0.5f);
    return at_most(at_least(2 * (before - after) / width, -1), 1);
}

static vf marble(v3 p, vf pixel, float turbulence)
{
    const vf bend = layered_noise(v3_scale(p, splat(0.8f)), pixel, OCTAVES + 1) * turbulence;
    const vf vein = 1 - vabs(sine_of_turns(0.5f * p.x + 0.55f * bend)), sharp = vein * vein;
    return mix(splat(0.2f), sharp * (0.35f + 0.65f * sharp), resolvable(pixel, 0.5f));
}

static vf wood(v3 p, vf pixel, float turbulence)
{
    const vf bend = layered_noise((v3){ p.x * 0.25f, p.y * 0.25f, p.z * 0.04f }, pixel * 0.25f, 3);
    const vf ring = fraction(vsqrt(p.x * p.x + p.y * p.y) + 1.2f * turbulence * bend);
    const vf late_wood = ring * ring * ease(saturate((1 - ring) * 5));
    const vf fibres = noise((v3){ p.x * 9, p.y * 9, p.z * 0.4f }) * resolvable(pixel, 0.15f);
    return mix(splat(0.35f), 0.08f + 1.2f * late_wood, resolvable(pixel, 0.6f)) + 0.14f * fibres;
}

/* How much of the pattern's own colour there is. */
static vf pattern_amount(const struct pattern *pattern, v3 p, v3 footprint)
{
    const vf pixel = vmax(vmax(footprint.x, footprint.y), footprint.z);
    switch (pattern->kind) {
    case PATTERN_CHECKER:
        return 0.5f - 0.5f * square_wave(p.x, footprint.x) * square_wave(p.y, footprint.y) *
                          square_wave(p.z, footprint.z);
    case PATTERN_STRIPES:
        return 0.5f - 0.5f * square_wave(p.x, footprint.x);
    case PATTERN_MARBLE:
        return marble(p, pixel, pattern->turbulence);
    case PATTERN_WOOD:
        return wood(p, pixel, pattern->turbulence);
    default:
        return 0.5f + 0.5f * layered_noise(p, pixel, OCTAVES);
    }
}

void patterns_tint(struct shader *shader)
{
    const struct material *material = shader->material;
    const vf scale = splat(1 / material->pattern.size);
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct map_coordinates *at = &shader->coordinates[i];
        const vf amount = pattern_amount(&material->pattern, v3_scale(at->object, scale),
                                         v3_scale(at->footprint, scale));
        shader->albedos[i].color =
            v3_mix(shader->albedos[i].color, v3_color(material->pattern.color), saturate(amount));
    }
}

struct wave {
    float x, z; /* turns to a unit */
    float phase, slope, length;
};

/* As on deep water, the speed goes with the root of the length. */
static void launch_waves(const struct waves *waves, double seconds, struct wave out[WAVES])
{
    static const float headings[WAVES][2] = { { 0.94f, 0.34f },   { 0.45f, -0.89f },
                                              { -0.26f, 0.97f },  { 0.98f, -0.21f },
                                              { -0.81f, -0.59f }, { 0.59f, 0.81f } };
    float share = 1;
    for (int i = 0; i < WAVES; i++) {
        const float length = waves->length * share;
        const double turns = seconds * waves->speed * sqrtf(share) / length + 0.37 * i;
        out[i] =
            (struct wave){ headings[i][0] / length, headings[i][1] / length,
                           (float)(turns - floor(turns)),
                           (float)M_PI * waves->height * share * (0.6f + 0.4f * share), length };
        share *= 0.68f;
    }
}

void patterns_ripple(struct shader *shader)
{
    struct wave waves[WAVES];
    launch_waves(&shader->material->waves, shader->pass->scene->time, waves);
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct map_coordinates *at = &shader->coordinates[i];
        const vf pixel = vmax(at->footprint.x, at->footprint.z);
        vf rise_x = { 0 }, rise_z = { 0 }, previous = { 0 };
        for (int k = 0; k < WAVES; k++) {
            /* Each wave is pushed about by the one before, which hides their regularity. */
            previous = sine_of_turns(waves[k].x * at->object.x + waves[k].z * at->object.z -
                                     waves[k].phase + 0.17f * previous);
            const vf rise = previous * waves[k].slope * resolvable(pixel, waves[k].length / 2);
            rise_x += rise * waves[k].x;
            rise_z += rise * waves[k].z;
        }
        const v3 normal = v3_normalize(shader->points[i].normal);
        shader->points[i].normal =
            v3_add_scaled(v3_add_scaled(normal, at->tangent, -rise_x),
                          v3_cross(normal, at->tangent), rise_z * at->handedness);
    }
}
