/* From a channel's integers to the numbers of its attribute. */
#include "import/draco/attributes.h"
#include "import/draco/prediction.h"

/* The even grid onto which floats were rounded. */
struct grid {
    float origin[DRACO_MAX_WIDTH], step;
    uint32_t bits;
};

static uint32_t read_bit_count(struct stream *stream, uint32_t least)
{
    enum { MOST_BITS = 30 };
    const uint32_t bits = stream_byte(stream);
    if (bits >= least && bits <= MOST_BITS)
        return bits;
    stream_fail(stream, "quantization to %u bits is not possible", bits);
    return least;
}

static struct grid read_grid(const struct channel *channel, struct stream *stream)
{
    struct grid grid = { 0 };
    if (channel->coding == CODING_NORMAL)
        grid.bits = read_bit_count(stream, 2);
    if (channel->coding != CODING_QUANTIZED)
        return grid;
    for (uint32_t i = 0; i < channel->series.width; i++)
        grid.origin[i] = stream_float(stream);
    const float extent = stream_float(stream);
    grid.bits = read_bit_count(stream, 1);
    grid.step = extent / (float)((1u << grid.bits) - 1);
    return grid;
}

static void expand_value(const struct channel *channel, const struct grid *grid, uint32_t rank,
                         void *element)
{
    const size_t width = channel->attribute->width, size = scalar_size(channel->attribute->type);
    if (channel->coding == CODING_RAW) {
        memcpy(element, channel->raw + rank * width * size, width * size);
        return;
    }
    const int32_t *value = series_value(&channel->series, rank);
    if (channel->coding == CODING_NORMAL)
        normal_from_octahedron(value, grid->bits, element);
    else if (channel->coding == CODING_QUANTIZED)
        for (size_t i = 0; i < width; i++)
            ((float *)element)[i] = (float)value[i] * grid->step + grid->origin[i];
    else
        for (size_t i = 0; i < width; i++)
            memcpy((char *)element + i * size, &value[i], size); /* the low bytes */
}

void channel_expand(const struct channel *channel, struct stream *stream, const uint32_t *ranks,
                    uint32_t vertex_count)
{
    const struct grid grid = read_grid(channel, stream);
    const size_t size = draco_element_size(channel->attribute);
    char *data = channel->attribute->data = must_allocate(vertex_count, size);
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        expand_value(channel, &grid, ranks[vertex], data + vertex * size);
}
