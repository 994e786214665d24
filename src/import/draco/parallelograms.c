/* Guesses that a triangle and its neighbour across the far edge make a parallelogram. */
#include "import/draco/prediction.h"

enum { MAX_GUESSES = 4 };

/* False unless there is such a neighbour, and all of it comes before `rank`. */
static bool guess_across(const struct series *series, uint32_t corner, uint32_t rank,
                         int32_t *guess)
{
    const struct order *order = series->order;
    const uint32_t twin = order->shell->twins[corner];
    if (twin == NOWHERE)
        return false;
    const uint32_t tip = order_rank_at(order, twin), left = order_rank_at(order, corner_next(twin)),
                   right = order_rank_at(order, corner_previous(twin));
    if (tip >= rank || left >= rank || right >= rank)
        return false;
    for (uint32_t i = 0; i < series->width; i++)
        guess[i] = (int32_t)((int64_t)series_value(series, left)[i] +
                             series_value(series, right)[i] - series_value(series, tip)[i]);
    return true;
}

void restore_by_parallelogram(const struct series *series, struct stream *stream)
{
    const struct range range = range_read(stream);
    for (uint32_t rank = 0; rank < series->order->count; rank++) {
        int32_t guess[DRACO_MAX_WIDTH];
        const bool has_guess = guess_across(series, series->order->corners[rank], rank, guess);
        series_correct(series, rank, has_guess ? guess : NULL, range);
    }
}

/* The mean of the first few guesses around a vertex, but for those that the encoder has flagged as
 * lying across a crease. There is a run of flags for each number of guesses. */
static bool guess_around(const struct series *series, uint32_t rank, struct flags *creases,
                         int32_t *mean)
{
    int32_t guesses[MAX_GUESSES][DRACO_MAX_WIDTH];
    int count = 0, kept = 0;
    const uint32_t start = series->order->corners[rank];
    for (struct fan_walk walk = { start, start }; walk.corner != NOWHERE && count < MAX_GUESSES;
         fan_walk_advance(&walk, series->order->shell))
        count += guess_across(series, walk.corner, rank, guesses[count]);
    uint32_t sums[DRACO_MAX_WIDTH] = { 0 };
    for (int k = 0; k < count; k++) {
        if (flags_read(&creases[count - 1]))
            continue;
        kept++;
        for (uint32_t i = 0; i < series->width; i++)
            sums[i] += (uint32_t)guesses[k][i];
    }
    for (uint32_t i = 0; kept > 0 && i < series->width; i++)
        mean[i] = (int32_t)sums[i] / kept;
    return kept > 0;
}

void restore_by_parallelograms(const struct series *series, struct stream *stream)
{
    struct flags creases[MAX_GUESSES] = { 0 };
    for (int i = 0; i < MAX_GUESSES; i++)
        if (stream_varint(stream) > 0)
            flags_open(&creases[i], stream);
    const struct range range = range_read(stream);
    for (uint32_t rank = 0; rank < series->order->count; rank++) {
        int32_t guess[DRACO_MAX_WIDTH];
        const bool has_guess = guess_around(series, rank, creases, guess);
        series_correct(series, rank, has_guess ? guess : NULL, range);
    }
}
