#include "geometry/gaussian.h"

#include <string.h>

/* Parts that are more than opaque together show it by reaching further. The power is the one that
 * brought a real capture closest to its full picture. */
static const double GROWTH_POWER = 1.3, MOST_GROWTH = 4;

void gaussian_from_mesh(struct gaussian *gaussian, const struct mesh *mesh, uint32_t index)
{
    const struct splat *splat = &mesh->splats[index];
    const double x = splat->rotation[0], y = splat->rotation[1], z = splat->rotation[2],
                 w = splat->rotation[3];
    const double turn[3][3] = {
        { 1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y) },
        { 2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x) },
        { 2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y) },
    };
    *gaussian = (struct gaussian){ .center = vec3_from_floats(mesh->positions[index]),
                                   .opacity = splat->opacity };
    for (int axis = 0; axis < 3; axis++) {
        const double variance = (double)splat->scale[axis] * splat->scale[axis];
        for (int row = 0; row < 3; row++)
            for (int column = 0; column < 3; column++)
                gaussian->covariance[row][column] +=
                    turn[row][axis] * turn[column][axis] * variance;
    }
    memcpy(gaussian->color, splat->color, sizeof gaussian->color);
    const size_t count = 3 * (size_t)splat_harmonic_count(mesh->harmonic_degree);
    for (size_t i = 0; i < count; i++)
        gaussian->harmonics[i] = mesh->harmonics[index * count + i];
}

double gaussian_size(const struct gaussian *gaussian)
{
    const double(*c)[3] = gaussian->covariance;
    return sqrt(c[0][0] + c[1][1] + c[2][2]);
}

struct vec3 gaussian_extent(const struct gaussian *gaussian)
{
    const double(*c)[3] = gaussian->covariance;
    const double reach = sqrtf(2 * logf(MAX(255 * gaussian->opacity, 1)));
    return vec3_scale((struct vec3){ sqrt(c[0][0]), sqrt(c[1][1]), sqrt(c[2][2]) },
                      MIN(reach, SPLAT_REACH));
}

/* In proportion to its area, by the root mean square over all directions of view. */
static double area_of(const struct gaussian *gaussian, double blur)
{
    const double(*c)[3] = gaussian->covariance;
    double minors = 0;
    for (int i = 0, k = 2; i < 3; k = i++)
        minors += (c[i][i] + blur) * (c[k][k] + blur) - c[i][k] * c[i][k];
    return sqrt(MAX(minors, 0));
}

static void add_share(struct gaussian *sum, const struct gaussian *part, double share)
{
    const struct vec3 apart = vec3_sub(part->center, sum->center);
    const double d[3] = { apart.x, apart.y, apart.z };
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            sum->covariance[row][column] +=
                share * (part->covariance[row][column] + d[row] * d[column]);
        sum->color[row] += (float)share * part->color[row];
    }
    for (size_t i = 0; i < 3 * (size_t)splat_harmonic_count(MERGED_HARMONIC_DEGREE); i++)
        sum->harmonics[i] += (float)share * part->harmonics[i];
}

/* The mean and the covariance of the mixture, with each part weighted by what it hides. */
void gaussian_merge(struct gaussian *merged, const struct gaussian *parts, uint32_t count)
{
    /* The screen's own blur is about as large as the parts are, where they get merged. */
    double blur = 0, weights[SPLAT_BRANCHES], hidden = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct vec3 apart = vec3_sub(parts[i].center, parts->center);
        const double size = gaussian_size(&parts[i]);
        blur += (size * size + vec3_dot(apart, apart) / 2) / count;
    }
    for (uint32_t i = 0; i < count; i++)
        hidden += weights[i] = parts[i].opacity * area_of(&parts[i], blur);
    if (!(hidden > 0)) {
        *merged = *parts;
        return;
    }
    struct gaussian sum = { 0 };
    for (uint32_t i = 0; i < count; i++)
        sum.center = vec3_add(sum.center, vec3_scale(parts[i].center, weights[i] / hidden));
    for (uint32_t i = 0; i < count; i++)
        add_share(&sum, &parts[i], weights[i] / hidden);

    /* The parts hide one another too, as if they lay at random. */
    const double thickness = hidden / area_of(&sum, blur);
    sum.opacity = (float)-expm1(-thickness);
    const double growth = CLAMP(pow(thickness / sum.opacity, GROWTH_POWER), 1, MOST_GROWTH);
    for (int i = 0; i < 9; i++)
        sum.covariance[i / 3][i % 3] *= growth;
    *merged = sum;
}

static uint32_t upper_half(double value)
{
    const float single = (float)value;
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    return (bits + 0x8000) >> 16;
}

static void pack_shape(const struct gaussian *gaussian, struct splat_group *group, uint32_t lane)
{
    const double(*c)[3] = gaussian->covariance;
    /* Keeps the divisions sound for discs and needles. */
    const double least = 1e-10 * (c[0][0] + c[1][1] + c[2][2]) + 1e-60;
    const double xx = sqrt(c[0][0] + least), yx = c[1][0] / xx, zx = c[2][0] / xx;
    const double yy = sqrt(MAX(c[1][1] - yx * yx, 0) + least), zy = (c[2][1] - zx * yx) / yy;
    const double zz = sqrt(MAX(c[2][2] - zx * zx - zy * zy, 0) + least);
    group->shape[0][lane] = upper_half(xx) | upper_half(yx) << 16;
    group->shape[1][lane] = upper_half(yy) | upper_half(zx) << 16;
    group->shape[2][lane] = upper_half(zy) | upper_half(zz) << 16;
}

void gaussian_pack(const struct gaussian *gaussian, struct splat_group *group, uint32_t lane,
                   uint32_t harmonic_degree)
{
    const double center[3] = { gaussian->center.x, gaussian->center.y, gaussian->center.z };
    group->color[lane] = 0;
    for (uint32_t i = 0; i < 3; i++) {
        const float code = (gaussian->color[i] + 1) * SPLAT_COLOR_ONE + 0.5f;
        group->position[i][lane] = (float)center[i];
        group->color[lane] |= (uint32_t)CLAMP(code, 0, (1 << SPLAT_COLOR_BITS) - 1)
                              << i * SPLAT_COLOR_BITS;
    }
    pack_shape(gaussian, group, lane);
    group->opacity[lane] = (uint8_t)(255 * sqrtf(CLAMP(gaussian->opacity, 0, 1)) + 0.5f);
    for (uint32_t i = 0; i < 3 * splat_harmonic_count(harmonic_degree); i++)
        group->harmonics[i / 3][i % 3][lane] =
            (uint8_t)(gaussian->harmonics[i] + (HARMONIC_ZERO + 0.5f));
}
