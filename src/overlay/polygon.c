/* Edges wait in the order of their tops, and are active while the scanline crosses them. Within a
 * row, an edge covers everything to its right by its signed height. So each edge only records by
 * how much the coverage steps up at the pixels it passes, and a running sum gives the row. */
#include "overlay/polygon.h"

#include <errno.h>
#include <math.h>

struct polygon_edge {
    struct point2 top, bottom;
    float winding;
};

void polygon_finish(struct scan_polygon *polygon)
{
    ARRAY_FINISH(&polygon->edges);
    ARRAY_FINISH(&polygon->steps);
    ARRAY_FINISH(&polygon->coverage);
}

void polygon_add_edge(struct scan_polygon *polygon, struct point2 from, struct point2 to)
{
    if (from.y == to.y)
        return;
    if (!ARRAY_APPEND(&polygon->edges)) {
        polygon->out_of_memory = true;
        return;
    }
    const struct polygon_edge edge = from.y < to.y ? (struct polygon_edge){ from, to, 1 }
                                                   : (struct polygon_edge){ to, from, -1 };
    struct polygon_edge *edges = polygon->edges.items;
    size_t place = polygon->edges.count - 1;
    for (; place > 0 && edges[place - 1].top.y > edge.top.y; place--)
        edges[place] = edges[place - 1];
    edges[place] = edge;
}

void polygon_add_box(struct scan_polygon *polygon, struct point2 low, struct point2 high,
                     float radius, bool hole)
{
    radius = fmaxf(0, fminf(radius, fminf(high.x - low.x, high.y - low.y) / 2));
    /* Enough chords to stay within a fiftieth of a pixel of the arc. */
    const int chords = 1 + (int)(4 * sqrtf(radius));
    const struct point2 centers[] = { { high.x - radius, high.y - radius },
                                      { low.x + radius, high.y - radius },
                                      { low.x + radius, low.y + radius },
                                      { high.x - radius, low.y + radius } };
    const struct point2 start = { high.x, high.y - radius };
    struct point2 last = start;
    for (int corner = 0; corner < 4; corner++) {
        for (int i = 0; i <= chords; i++) {
            const float angle = ((float)corner + (float)i / (float)chords) * (float)M_PI_2;
            const struct point2 next = { centers[corner].x + radius * cosf(angle),
                                         centers[corner].y + radius * sinf(angle) };
            polygon_add_edge(polygon, hole ? next : last, hole ? last : next);
            last = next;
        }
    }
    polygon_add_edge(polygon, hole ? start : last, hole ? last : start);
}

void polygon_add_disc(struct scan_polygon *polygon, struct point2 center, float radius)
{
    polygon_add_box(polygon, (struct point2){ center.x - radius, center.y - radius },
                    (struct point2){ center.x + radius, center.y + radius }, radius, false);
}

void polygon_add_line(struct scan_polygon *polygon, struct point2 from, struct point2 to,
                      float width)
{
    const float length = hypotf(to.x - from.x, to.y - from.y);
    if (!(length > 0))
        return;
    const float x = (to.y - from.y) / length * width / 2, y = (from.x - to.x) / length * width / 2;
    const struct point2 corners[] = { { from.x + x, from.y + y },
                                      { to.x + x, to.y + y },
                                      { to.x - x, to.y - y },
                                      { from.x - x, from.y - y } };
    for (int i = 0; i < 4; i++)
        polygon_add_edge(polygon, corners[i], corners[(i + 1) % 4]);
}

/* A piece of edge within one pixel, whose middle is at x. */
static void add_step(float *steps, int32_t width, float x, float height)
{
    x = CLAMP(x, 0, (float)width);
    const int32_t pixel = (int32_t)x;
    steps[pixel] += height * (1 - (x - (float)pixel));
    steps[pixel + 1] += height * (x - (float)pixel);
}

static float edge_x_at(const struct polygon_edge *edge, float y)
{
    const float share = (y - edge->top.y) / (edge->bottom.y - edge->top.y);
    return edge->top.x + share * (edge->bottom.x - edge->top.x);
}

static void cross_row(const struct polygon_edge *edge, float row, float *steps, int32_t width)
{
    const float top = MAX(edge->top.y, row), bottom = MIN(edge->bottom.y, row + 1);
    const float upper = edge_x_at(edge, top), lower = edge_x_at(edge, bottom);
    const float left = MIN(upper, lower), right = MAX(upper, lower);
    const float height = (bottom - top) * edge->winding;
    if (left == right) {
        add_step(steps, width, left, height);
        return;
    }
    float x = left;
    while (x < right && x < (float)width) {
        const float next = fminf(x < 0 ? 0 : floorf(x) + 1, right);
        add_step(steps, width, (x + next) / 2, height * (next - x) / (right - left));
        x = next;
    }
}

static void scan(struct scan_polygon *polygon, struct bitmap *bitmap, uint32_t color)
{
    struct polygon_edge *edges = polygon->edges.items;
    const size_t count = polygon->edges.count;
    float *steps = polygon->steps.items;
    size_t done = 0, reached = 0; /* those between are active */
    int32_t y = (int32_t)CLAMP(edges[0].top.y, 0, (float)bitmap->height);
    for (; y < bitmap->height && done < count; y++) {
        while (reached < count && edges[reached].top.y < (float)y + 1)
            reached++;
        memset(steps, 0, ((size_t)bitmap->width + 2) * sizeof *steps);
        for (size_t i = done; i < reached; i++) {
            if (edges[i].bottom.y > (float)y)
                cross_row(&edges[i], (float)y, steps, bitmap->width);
            else
                edges[i] = edges[done++];
        }
        float area = 0;
        for (int32_t x = 0; x < bitmap->width; x++) {
            area += steps[x];
            polygon->coverage.items[x] = (uint8_t)lrintf(MIN(fabsf(area), 1) * 255);
        }
        bitmap_blend_row(bitmap, 0, y, polygon->coverage.items, bitmap->width, color);
    }
}

int polygon_fill(struct scan_polygon *polygon, struct bitmap *bitmap, uint32_t color)
{
    const bool ready = !polygon->out_of_memory &&
                       ARRAY_RESERVE(&polygon->steps, (size_t)bitmap->width + 2) &&
                       ARRAY_RESERVE(&polygon->coverage, (size_t)bitmap->width);
    if (ready && polygon->edges.count > 0)
        scan(polygon, bitmap, color);
    polygon->edges.count = 0;
    polygon->out_of_memory = false;
    return ready ? 0 : -ENOMEM;
}
