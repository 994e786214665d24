/* Thin-film interference, after Belcour and Barla, "A Practical Extension to Microfacet Theory for
 * the Modeling of Varying Iridescence", as KHR_materials_iridescence simplifies it. The film's
 * reflectance is a Fourier series in the path difference, of which two terms are kept. The eye's
 * sensitivities are sums of Gaussians, so each term's colour has a closed form. */
#include "render/kernel/optics.h"

/* One of those Gaussians, over the light's frequency in waves a metre. */
struct sensitivity {
    int axis; /* X, Y or Z */
    double peak, middle, variance;
};

static const struct sensitivity sensitivities[] = {
    { 0, 5.4856e-13, 1.6810e6, 4.3278e9 },
    { 0, 9.7470e-14, 2.2399e6, 4.5282e9 },
    { 1, 4.4201e-13, 1.7953e6, 9.3046e9 },
    { 2, 5.2481e-13, 2.2084e6, 6.6121e9 },
};
static const double SENSITIVITY_TOTAL = 1.0685e-7, NANOMETER = 1e-9;

static const float XYZ_TO_RGB[3][3] = { { 3.2404542f, -1.5371385f, -0.4985314f },
                                        { -0.9692660f, 1.8760108f, 0.0415560f },
                                        { 0.0556434f, -0.2040259f, 1.0572252f } };

/* The colour of a term, for a path difference in nanometres. A shift of phase by half a turn, which
 * is the only one there is, changes its sign. */
INLINE v3 color_of_term(vf difference, const vf signs[3])
{
    vf sums[3] = { 0 };
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(sensitivities); i++) {
        const struct sensitivity *curve = &sensitivities[i];
        const double turn = 2 * M_PI * NANOMETER;
        const float area =
            (float)(curve->peak * sqrt(2 * M_PI * curve->variance) / SENSITIVITY_TOTAL);
        const float fading = (float)(turn * turn * curve->variance * M_LOG2E);
        sums[curve->axis] += area * vexp2(-at_most(fading * difference * difference, 100)) *
                             sine_of_turns(difference * (float)(curve->middle * NANOMETER) + 0.25f);
    }
    return v3_rotate(XYZ_TO_RGB,
                     (v3){ sums[0] * signs[0], sums[1] * signs[1], sums[2] * signs[2] });
}

/* One channel's series: a constant, and the size of the first term, which shrinks by `ratio`. */
struct film_series {
    vf constant, first, ratio;
    vf sign; /* of the first term */
};

INLINE struct film_series find_series(vf base, float ior, vf outer, vf inner_grazing)
{
    /* The base's index is (1 + root) / (1 - root). */
    const vf root = vsqrt(at_most(at_least(base, 0) + 1e-4f, 0.9999f));
    const vf amplitude = (1 + root - ior * (1 - root)) / (1 + root + ior * (1 - root));
    const vf inner = mix(amplitude * amplitude, splat(1), inner_grazing), passed = 1 - outer;
    const vf round_trip = at_most(at_least(outer * inner, 1e-5f), 0.9999f);
    const vf returned = passed * passed * inner / (1 - round_trip), ratio = vsqrt(round_trip);
    return (struct film_series){ outer + returned, 2 * (returned - passed) * ratio, ratio,
                                 times_sign(splat(-1), amplitude) };
}

INLINE vf sum_series(struct film_series series, vf first, vf second)
{
    return at_least(series.constant + series.first * (first + series.ratio * second), 0);
}

v3 iridescence_reflect(const struct shader *shader, uint32_t i, const v3 *base)
{
    const float ior = shader->material->optics.iridescence_ior, root = (ior - 1) / (ior + 1);
    const vf outside = saturate(vabs(shader->points[i].n_dot_v));
    const vf inside = vsqrt(at_least(1 - (1 - outside * outside) * (1 / (ior * ior)), 0));
    const vf outer = mix(splat(root * root), splat(1), schlick_weight(outside));
    const vf grazing = schlick_weight(inside);
    const struct film_series red = find_series(base->x, ior, outer, grazing);
    const struct film_series green = find_series(base->y, ior, outer, grazing);
    const struct film_series blue = find_series(base->z, ior, outer, grazing);

    const vf difference = 2 * ior * shader->optics[i].film * inside;
    const v3 first = color_of_term(difference, (vf[]){ red.sign, green.sign, blue.sign });
    const v3 second = color_of_term(2 * difference, (vf[]){ splat(1), splat(1), splat(1) });
    return (v3){ sum_series(red, first.x, second.x), sum_series(green, first.y, second.y),
                 sum_series(blue, first.z, second.z) };
}
