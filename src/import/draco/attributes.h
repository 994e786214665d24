/* The second half of a stream: a directory of attributes, then their values. */
#pragma once

#include "import/draco/connectivity.h"
#include "import/draco/series.h"

enum coding { CODING_RAW, CODING_INTEGER, CODING_QUANTIZED, CODING_NORMAL, CODING_COUNT };

/* An attribute on its way. Its values are in the order of its series. */
struct channel {
    struct draco_attribute *attribute;
    enum coding coding;
    bool is_position;
    struct series series; /* without numbers if it is raw */
    const uint8_t *raw;
};

/* `connectivity` is NULL after a plain list of indices. Returns the stream's status. */
int attributes_read(struct stream *stream, const struct connectivity *connectivity,
                    struct draco_mesh *mesh);

/* values.c: reads how the integers stand for numbers, and fills in the attribute's data.
 * `ranks` picks the value for each of the mesh's vertices. */
void channel_expand(const struct channel *channel, struct stream *stream, const uint32_t *ranks,
                    uint32_t vertex_count);
