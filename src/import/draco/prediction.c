#include "import/draco/prediction.h"

enum scheme {
    SCHEME_PREVIOUS,
    SCHEME_PARALLELOGRAM,
    SCHEME_ALL_PARALLELOGRAMS,
    SCHEME_FLOAT_CHART,
    SCHEME_CHOSEN_PARALLELOGRAMS,
    SCHEME_CHART,
    SCHEME_SURFACE_NORMAL,
    SCHEME_NONE = 0xfe,
};

struct range range_read(struct stream *stream)
{
    const int32_t low = (int32_t)stream_fixed(stream, 4), high = (int32_t)stream_fixed(stream, 4);
    if (low > high)
        stream_fail(stream, "an attribute's range is empty");
    return (struct range){ low, high };
}

void series_correct(const struct series *series, uint32_t rank, const int32_t *guess,
                    struct range range)
{
    static const int32_t zeros[DRACO_MAX_WIDTH];
    if (!guess)
        guess = rank > 0 ? series_value(series, rank - 1) : zeros;
    const int64_t period = (int64_t)range.high - range.low + 1;
    int32_t *value = series_value(series, rank);
    for (uint32_t i = 0; i < series->width; i++) {
        const int64_t sum = (int64_t)CLAMP(guess[i], range.low, range.high) + value[i];
        value[i] = (int32_t)(sum > range.high  ? sum - period
                             : sum < range.low ? sum + period
                                               : sum);
    }
}

static void restore_by_previous(const struct series *series, struct stream *stream)
{
    const struct range range = range_read(stream);
    for (uint32_t rank = 0; rank < series->order->count; rank++)
        series_correct(series, rank, NULL, range);
}

static int check_scheme(const struct series *series, struct stream *stream, int scheme,
                        const struct series *positions, bool is_normals)
{
    enum { WRAPPED = 1, OCTAHEDRAL = 3 };
    if (scheme == SCHEME_NONE)
        return stream->status;
    if (scheme == SCHEME_ALL_PARALLELOGRAMS || scheme == SCHEME_FLOAT_CHART)
        return stream_fail(stream, "the obsolete %s prediction is not supported",
                           scheme == SCHEME_FLOAT_CHART ? "texture" : "multi-parallelogram");
    if (scheme > SCHEME_SURFACE_NORMAL)
        return stream_fail(stream, "prediction scheme %d is unknown", scheme);
    const int transform = stream_byte(stream);
    if (transform != (is_normals ? OCTAHEDRAL : WRAPPED))
        return stream_fail(stream, "prediction transform %d is not supported for %s", transform,
                           is_normals ? "normals" : "integers");
    if (scheme == SCHEME_PREVIOUS)
        return stream->status;
    /* Draco writes this for normals that were integers already, and loses them in doing so. */
    if (scheme == SCHEME_SURFACE_NORMAL && !is_normals)
        return stream_fail(stream, "the encoder has spoilt its integer normals; compress normals "
                                   "that are floats, or use a level below 7");
    if (!series->order->shell || is_normals != (scheme == SCHEME_SURFACE_NORMAL) ||
        (scheme == SCHEME_CHART && series->width != 2))
        return stream_fail(stream, "prediction scheme %d does not suit its attribute", scheme);
    if (!positions && (scheme == SCHEME_CHART || scheme == SCHEME_SURFACE_NORMAL))
        return stream_fail(stream, "prediction scheme %d needs quantized positions", scheme);
    return stream->status;
}

static int read_corrections(const struct series *series, struct stream *stream, bool are_signed)
{
    uint32_t *numbers = (uint32_t *)series->numbers;
    const size_t count = (size_t)series->order->count * series->width;
    const bool is_entropy_coded = stream_byte(stream);
    if (is_entropy_coded) {
        symbols_read(stream, numbers, series->order->count, series->width);
    } else {
        const size_t size = stream_byte(stream);
        stream_check_limit(stream, size, sizeof *numbers, "bytes in an integer");
        for (size_t i = 0; i < count && stream->status == 0; i++)
            numbers[i] = stream_fixed(stream, size);
    }
    /* 0, 1, 2, 3 stand for 0, -1, 1, -2. */
    for (size_t i = 0; i < count && are_signed && stream->status == 0; i++)
        numbers[i] = numbers[i] % 2 ? ~(numbers[i] / 2) : numbers[i] / 2;
    return stream->status;
}

int series_read(struct series *series, struct stream *stream, const struct series *positions,
                bool is_normals)
{
    const int scheme = stream_byte(stream);
    series->numbers = NEW(int32_t, (size_t)series->order->count * series->width);
    if (check_scheme(series, stream, scheme, positions, is_normals) < 0 ||
        read_corrections(series, stream, !is_normals || scheme == SCHEME_NONE) < 0 ||
        scheme == SCHEME_NONE)
        return stream->status;
    if (is_normals)
        restore_normals(series, stream, scheme == SCHEME_SURFACE_NORMAL ? positions : NULL);
    else if (scheme == SCHEME_PARALLELOGRAM)
        restore_by_parallelogram(series, stream);
    else if (scheme == SCHEME_CHOSEN_PARALLELOGRAMS)
        restore_by_parallelograms(series, stream);
    else if (scheme == SCHEME_CHART)
        restore_by_chart(series, stream, positions);
    else
        restore_by_previous(series, stream);
    return stream->status;
}
