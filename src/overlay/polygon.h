/* Scanline polygon fill, in which each pixel is covered by the exact area that lies inside it.
 *
 * Outlines that wind the same way add up, to at most full coverage; one that winds the other way
 * cuts a hole. Coordinates are pixels, with y downwards and (0, 0) the corner of the first. */
#pragma once

#include "base/array.h"
#include "overlay/bitmap.h"

struct point2 {
    float x, y;
};

/* A zeroed one is empty. It keeps its memory from one fill to the next. */
struct scan_polygon {
    ARRAY(struct polygon_edge) edges;
    ARRAY(float) steps;
    ARRAY(uint8_t) coverage;
    bool out_of_memory;
};

void polygon_finish(struct scan_polygon *polygon);

/* By the time of the fill, the edges must form closed outlines. */
void polygon_add_edge(struct scan_polygon *polygon, struct point2 from, struct point2 to);
/* Clockwise, or the other way for a hole. A large radius gives a pill or a disc. */
void polygon_add_box(struct scan_polygon *polygon, struct point2 low, struct point2 high,
                     float radius, bool hole);
void polygon_add_disc(struct scan_polygon *polygon, struct point2 center, float radius);
/* A line with square-cut ends. */
void polygon_add_line(struct scan_polygon *polygon, struct point2 from, struct point2 to,
                      float width);

/* Lays `color` over the bitmap and forgets the edges. Fails if any step ran out of memory. */
int polygon_fill(struct scan_polygon *polygon, struct bitmap *bitmap, uint32_t color);
