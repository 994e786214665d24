/* What the readers of point clouds share. Each cuts its file into blocks that can be read in any
 * order; the origin, the colours, the checks and the threads are here. Nothing but the mesh grows
 * with the file. */
#pragma once

#include "import/input.h"

enum cloud_channel {
    CHANNEL_X,
    CHANNEL_Y,
    CHANNEL_Z,
    CHANNEL_NX,
    CHANNEL_NY,
    CHANNEL_NZ,
    CHANNEL_RED,
    CHANNEL_GREEN,
    CHANNEL_BLUE,
    CHANNEL_ALPHA,
    CHANNEL_INTENSITY,
    CHANNEL_COUNT
};

enum { SINK_POINTS = 128, AXIS_Z = 2 };

/* Takes the points of one block. */
struct cloud_sink {
    double points[SINK_POINTS][CHANNEL_COUNT]; /* channels that are never written stay 0 */
    uint32_t count;
    struct error error; /* for the reader; does not name the file */

    struct cloud_reading *job;
    struct block_tally *tally;
    uint32_t next, end;
};

/* What a file says of its points, whatever way it stores them. */
struct cloud_traits {
    uint32_t channels;     /* a bit for each that it has */
    bool has_whole_colors; /* so that 1 is not white */
    bool stays_plain;      /* without colours, it is not given any */
    bool has_gaps;         /* a position that is not a number only marks an empty place */
};

struct cloud {
    struct cloud_traits traits;
    uint32_t count; /* at most */
    uint32_t block_count;
    uint32_t block_points;
    const uint32_t *starts; /* instead, the most points that come before each block */
    /* Fills in cloud_next and calls cloud_put for each point, while that gives true. */
    int (*read)(void *data, uint32_t block, uint32_t worker, struct cloud_sink *sink);
    void *data;
};

/* Refuses more points than fit, before they are read. */
int cloud_check_count(struct import *import, uint64_t count);
/* Adds a mesh, and a node for it below the root. */
int cloud_add(struct import *import, const struct cloud *cloud);

bool cloud_flush(struct cloud_sink *sink);

static inline double *cloud_next(struct cloud_sink *sink)
{
    return sink->points[sink->count];
}

static inline bool cloud_put(struct cloud_sink *sink)
{
    return ++sink->count < SINK_POINTS || cloud_flush(sink);
}

static inline bool cloud_has(const struct cloud_traits *traits, enum cloud_channel channel)
{
    return traits->channels >> channel & 1;
}
