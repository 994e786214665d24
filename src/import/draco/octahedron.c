/* Normals as points on the octahedron |x| + |y| + |z| = radius, flattened into a square. The half
 * with x >= 0 is the diamond in its middle, at (y, z); the other is folded out into its corners.
 * Points are stored from a corner of the square, but are worked on here from its middle. */
#include <math.h>

#include "import/draco/prediction.h"

struct point {
    int64_t s, t;
};

/* Swaps the halves. A point on an axis goes to the quadrant where both signs are alike. */
static struct point fold(struct point p, int64_t radius)
{
    const int s_sign = (p.s != 0 ? p.s : p.t) < 0 ? -1 : 1;
    const int t_sign = (p.t != 0 ? p.t : p.s) < 0 ? -1 : 1;
    return (struct point){ s_sign * (radius - llabs(p.t)), t_sign * (radius - llabs(p.s)) };
}

static int64_t wrap(int64_t value, int64_t radius)
{
    const int64_t period = 2 * radius + 1;
    return value > radius ? value - period : value < -radius ? value + period : value;
}

/* The encoder measured the correction with the guess folded into the diamond, and turned into the
 * quadrant where both coordinates are negative. */
static struct point correct(struct point guess, struct point correction, int64_t radius)
{
    const bool is_outside = llabs(guess.s) + llabs(guess.t) > radius;
    if (is_outside)
        guess = fold(guess, radius);
    if (guess.s >= 0 && guess.t < 0)
        correction = (struct point){ -correction.t, correction.s };
    else if (guess.s > 0)
        correction = (struct point){ -correction.s, -correction.t };
    else if (guess.t > 0)
        correction = (struct point){ correction.t, -correction.s };
    const struct point sum = { wrap(guess.s + correction.s, radius),
                               wrap(guess.t + correction.t, radius) };
    return is_outside ? fold(sum, radius) : sum;
}

/* Stops at INT64_MAX. */
static int64_t taxicab_length(const int64_t vector[3])
{
    uint64_t sum = 0;
    for (int i = 0; i < 3; i++) {
        sum += vector[i] < 0 ? -(uint64_t)vector[i] : (uint64_t)vector[i];
        sum = MIN(sum, INT64_MAX);
    }
    return (int64_t)sum;
}

/* Of the triangles around a vertex, weighted by area, and shortened to fit in 30 bits. */
static void sum_normals(const struct shell *shell, const struct series *positions, uint32_t start,
                        int64_t sum[3])
{
    enum { LONGEST = 1 << 29 };
    for (struct fan_walk walk = { start, start }; walk.corner != NOWHERE;
         fan_walk_advance(&walk, shell)) {
        int64_t a[3], b[3];
        series_span(positions, start, corner_next(walk.corner), a);
        series_span(positions, start, corner_previous(walk.corner), b);
        for (int i = 0; i < 3; i++) {
            const int j = (i + 1) % 3, k = (i + 2) % 3;
            sum[i] = add_product(add_product(sum[i], a[j], b[k]), -a[k], b[j]);
        }
    }
    const int64_t excess = taxicab_length(sum) / LONGEST;
    for (int i = 0; i < 3 && excess > 1; i++)
        sum[i] /= excess;
}

/* x and y are rounded towards zero, and z takes up the rest. */
static struct point project(const int64_t normal[3], int sign, int64_t radius)
{
    const int64_t length = taxicab_length(normal);
    const int64_t x = length > 0 ? normal[0] * radius / length : radius;
    const int64_t y = length > 0 ? normal[1] * radius / length : 0;
    const int64_t rest = radius - llabs(x) - llabs(y), z = normal[2] < 0 ? -rest : rest;
    const struct point point = { sign * y, sign * z };
    return sign * x < 0 ? fold(point, radius) : point;
}

void restore_normals(const struct series *normals, struct stream *stream,
                     const struct series *positions)
{
    const uint32_t side = stream_fixed(stream, 4);
    stream_fixed(stream, 4); /* the radius, which follows from the side */
    if (side < 3 || side >= 1 << 30 || (side & (side + 1)) != 0)
        stream_fail(stream, "the grid of the normals has a wrong size");
    struct flags flips = { 0 };
    if (positions)
        flags_open(&flips, stream);
    const int64_t radius = side / 2;
    struct point guess = { -radius, -radius };
    for (uint32_t rank = 0; rank < normals->order->count && stream->status == 0; rank++) {
        if (positions) {
            int64_t normal[3] = { 0 };
            sum_normals(normals->order->shell, positions, normals->order->corners[rank], normal);
            guess = project(normal, flags_read(&flips) ? -1 : 1, radius);
        }
        int32_t *value = series_value(normals, rank);
        guess = correct(guess, (struct point){ value[0], value[1] }, radius);
        if (llabs(guess.s) > radius || llabs(guess.t) > radius)
            stream_fail(stream, "a normal lies outside its grid");
        value[0] = (int32_t)(guess.s + radius);
        value[1] = (int32_t)(guess.t + radius);
    }
}

void normal_from_octahedron(const int32_t point[2], uint32_t bits, float normal[3])
{
    const float step = 2 / (float)((1u << bits) - 2);
    float y = (float)point[0] * step - 1, z = (float)point[1] * step - 1;
    const float x = 1 - fabsf(y) - fabsf(z);
    if (x < 0) {
        y += y < 0 ? -x : x;
        z += z < 0 ? -x : x;
    }
    const float scale = 1 / sqrtf(x * x + y * y + z * z);
    normal[0] = x * scale;
    normal[1] = y * scale;
    normal[2] = z * scale;
}
