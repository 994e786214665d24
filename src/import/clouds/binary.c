#include "import/clouds/binary.h"

void binary_cloud_init(struct binary_cloud *binary, struct rows rows, uint64_t count)
{
    *binary = (struct binary_cloud){ .rows = rows, .count = count, .scale = { 1, 1, 1 } };
}

static inline __attribute__((always_inline)) void read_as(enum scalar type, const char *first,
                                                          size_t stride, uint32_t count,
                                                          double (*points)[CHANNEL_COUNT],
                                                          int channel)
{
    for (uint32_t i = 0; i < count; i++)
        points[i][channel] = scalar_read(first + i * stride, type);
}

/* The usual types get loops of their own. */
static void read_channel(const struct binary_cloud *binary, int channel, const char *rows,
                         uint32_t count, double (*points)[CHANNEL_COUNT])
{
    const struct row_field field = binary->fields[channel];
    const char *first = rows + field.offset;
    if (field.type == SCALAR_FLOAT)
        read_as(SCALAR_FLOAT, first, binary->rows.size, count, points, channel);
    else if (field.type == SCALAR_INT32)
        read_as(SCALAR_INT32, first, binary->rows.size, count, points, channel);
    else if (field.type == SCALAR_UINT16)
        read_as(SCALAR_UINT16, first, binary->rows.size, count, points, channel);
    else if (field.type == SCALAR_UINT8)
        read_as(SCALAR_UINT8, first, binary->rows.size, count, points, channel);
    else
        read_as(field.type, first, binary->rows.size, count, points, channel);
}

static int read_block(void *data, uint32_t block, uint32_t worker, struct cloud_sink *sink)
{
    (void)worker;
    const struct binary_cloud *binary = data;
    const uint32_t most = rows_at_once(&binary->rows), first = block * most;
    const uint32_t count = (uint32_t)MIN(binary->count - first, most);
    struct bytes rows;
    const int result = rows_read(&binary->rows, &rows, first, count, &sink->error);
    for (uint32_t done = 0; result == 0 && done < count; done += SINK_POINTS) {
        sink->count = MIN(count - done, SINK_POINTS);
        for (int channel = 0; channel < CHANNEL_COUNT; channel++)
            if (binary->fields[channel].exists)
                read_channel(binary, channel, rows.data + done * binary->rows.size, sink->count,
                             sink->points);
        for (uint32_t i = 0; i < sink->count; i++)
            for (int axis = 0; axis < 3; axis++)
                sink->points[i][axis] =
                    sink->points[i][axis] * binary->scale[axis] + binary->shift[axis];
        if (!cloud_flush(sink))
            break;
    }
    bytes_finish(&rows);
    return result;
}

int binary_cloud_add(struct import *import, struct binary_cloud *binary)
{
    const int result = rows_check_count(import, &binary->rows, binary->count, "points")
                           ?: cloud_check_count(import, binary->count);
    if (result < 0)
        return result;
    struct cloud cloud = { binary->traits, (uint32_t)binary->count,
                           .block_points = rows_at_once(&binary->rows), .read = read_block,
                           .data = binary };
    cloud.block_count = DIVIDE_UP(cloud.count, cloud.block_points);
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        cloud.traits.channels |= (uint32_t)binary->fields[channel].exists << channel;
    const struct row_field red = binary->fields[CHANNEL_RED];
    cloud.traits.has_whole_colors = red.exists && scalar_full(red.type) > 1;
    return cloud_add(import, &cloud);
}
