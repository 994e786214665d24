/* What the kernels are handed: the frame being drawn, and each worker's own memory. */
#pragma once

#include "render/renderer.h"
#include "render/worklist.h"

struct worker {
    _Alignas(CACHE_LINE_BYTES) void *workspace; /* a struct tile of the chosen kernels */
    struct worklist worklist;
    _Atomic uint64_t heartbeat;
    uint64_t clusters_drawn, clusters_occluded;
    double seconds[STAGE_COUNT];
};

struct frame {
    const struct frame_request *request;
    const struct framebuffer *target;
    struct rect screen; /* before rotation */
    int32_t columns;
    const uint32_t *tiles; /* those to draw */
    const struct pass *passes;
    uint32_t pass_count;
    bool profile;
    struct worker *workers;
};

/* A square pass that leaves only its depth. */
struct depth_job {
    const struct pass *pass;
    float *depths;
    size_t pitch; /* in floats */
    struct worker *workers;
};

/* Where an area of the screen lies in the buffer. */
static inline struct rect rect_rotate(struct rect area, struct rect screen, enum rotation rotation)
{
    const int32_t width = screen.x1, height = screen.y1;
    switch (rotation) {
    case ROTATE_90:
        return (struct rect){ height - area.y1, area.x0, height - area.y0, area.x1 };
    case ROTATE_180:
        return (struct rect){ width - area.x1, height - area.y1, width - area.x0,
                              height - area.y0 };
    case ROTATE_270:
        return (struct rect){ area.y0, width - area.x1, area.y1, width - area.x0 };
    default:
        return area;
    }
}
