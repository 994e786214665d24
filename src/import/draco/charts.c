/* Guesses that a triangle has the same shape in the texture as in space. With two corners known
 * that leaves two places for the third, one on each side of their edge, and a flag picks one. */
#include <math.h>

#include "import/draco/prediction.h"

struct chart {
    const struct series *uvs, *positions;
    struct stream *stream;
    bool *sides; /* taken from the end */
    uint32_t side_count;
};

static int64_t dot(const int64_t a[3], const int64_t b[3])
{
    return add_product(add_product(add_product(0, a[0], b[0]), a[1], b[1]), a[2], b[2]);
}

/* Rounded down. A double's root is at most one too large. */
static int64_t square_root(uint64_t square)
{
    const uint64_t root = (uint64_t)fmin(sqrt((double)square), UINT32_MAX);
    return (int64_t)(root - (root * root > square));
}

/* Each flag says whether the side is the same as the one before. */
static void read_sides(struct chart *chart)
{
    const uint32_t count = stream_fixed(chart->stream, 4);
    if (stream_check_limit(chart->stream, count, chart->uvs->order->count, "texture flags") < 0)
        return;
    struct flags repeats;
    flags_open(&repeats, chart->stream);
    chart->sides = NEW(bool, count);
    for (bool side = true; chart->side_count < count;) {
        side ^= !flags_read(&repeats);
        chart->sides[chart->side_count++] = side;
    }
}

/* The corner lies `along` its far edge and `aside` from it, in units of 1 / `scale` of that edge.
 * False if the edge has no length. */
static bool guess_from_shape(struct chart *chart, uint32_t corner, int32_t guess[2])
{
    const uint32_t from = corner_next(corner), to = corner_previous(corner);
    int64_t edge[3], offset[3];
    series_span(chart->positions, from, to, edge);
    series_span(chart->positions, from, corner, offset);
    const int64_t scale = dot(edge, edge), along = dot(edge, offset);
    if (scale <= 0)
        return false;
    if (chart->side_count == 0) {
        stream_fail(chart->stream, "there are too few texture flags");
        return false;
    }
    for (int i = 0; i < 3; i++)
        offset[i] = add_product(offset[i], -1, add_product(0, along, edge[i]) / scale);
    const int64_t distance = square_root((uint64_t)dot(offset, offset) * (uint64_t)scale);
    const int64_t aside = chart->sides[--chart->side_count] ? distance : -distance;

    const int32_t *start = series_at(chart->uvs, from), *end = series_at(chart->uvs, to);
    const int64_t forward[2] = { (int64_t)end[0] - start[0], (int64_t)end[1] - start[1] };
    const int64_t sideways[2] = { forward[1], -forward[0] };
    for (int i = 0; i < 2; i++) {
        const int64_t foot = add_product(add_product(0, start[i], scale), along, forward[i]);
        guess[i] = (int32_t)(add_product(foot, aside, sideways[i]) / scale);
    }
    return true;
}

static void restore(struct chart *chart, uint32_t rank, struct range range)
{
    const struct series *uvs = chart->uvs;
    const uint32_t corner = uvs->order->corners[rank],
                   from = order_rank_at(uvs->order, corner_next(corner)),
                   to = order_rank_at(uvs->order, corner_previous(corner));
    const int32_t *guess = from < rank ? series_value(uvs, from) : NULL;
    int32_t shaped[2];
    if (guess && to < rank && memcmp(guess, series_value(uvs, to), sizeof shaped) != 0 &&
        guess_from_shape(chart, corner, shaped))
        guess = shaped;
    series_correct(uvs, rank, guess, range);
}

void restore_by_chart(const struct series *uvs, struct stream *stream,
                      const struct series *positions)
{
    struct chart chart = { uvs, positions, stream };
    read_sides(&chart);
    const struct range range = range_read(stream);
    for (uint32_t rank = 0; rank < uvs->order->count && stream->status == 0; rank++)
        restore(&chart, rank, range);
    free(chart.sides);
}
