/* What the kernels are handed: the frame being drawn. */
#pragma once

#include "render/plates.h"
#include "render/schedule.h"
#include "render/workers.h"

struct frame {
    const struct frame_request *request;
    const struct framebuffer *buffer;
    struct rect picture; /* that is cut into tiles, from 0, 0; it holds the next two */
    struct rect screen;  /* the buffer's pixels, before rotation */
    struct rect canvas;  /* that viewports and sprites are laid out on */
    int32_t scale;       /* screen pixels to one that the passes draw: 1 or 2 */
    struct pass *passes; /* one for each viewport that shows */
    uint32_t pass_count;
    const struct film *film; /* NULL: there are no effects, and tiles go straight to the buffer */
    struct plate_plan plate_plans[PLATE_COUNT];
    const struct pyramid *plates[PLATE_COUNT]; /* NULL for one that no tile of this frame reads */
    bool profile;
};

/* A stage's loop over tiles. */
struct tile_job {
    const struct frame *frame;
    struct tile_task *tasks;
    struct tile_worker *workers;
    enum plate plate; /* that the stage draws */
};

/* Where an area of the screen lies in the buffer. */
static inline struct rect rect_rotate(struct rect area, struct rect screen, enum rotation rotation)
{
    const int32_t width = screen.x1 - screen.x0, height = screen.y1 - screen.y0;
    area = rect_shift(area, -screen.x0, -screen.y0);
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
