/* A cluster of lines onto the tile: each becomes a band of two triangles. */
#include "render/kernel/setup.h"

/* A band from a to b: `along` lengthens its ends, and turned a quarter it is half the width. */
static void enqueue_band(struct cluster_setup *setup, uint32_t lanes, struct screen_vertex a,
                         struct screen_vertex b, vi along_x, vi along_y, vi id)
{
    const vi plus = along_x + along_y, minus = along_x - along_y;
    const struct screen_vertex corners[] = {
        { a.x - plus, a.y + minus, a.depth, a.outside },
        { a.x - minus, a.y - plus, a.depth, a.outside },
        { b.x + minus, b.y + plus, b.depth, b.outside },
        { b.x + plus, b.y - minus, b.depth, b.outside },
    };
    enqueue_any(setup, lanes, corners, id);
    enqueue_any(setup, lanes, corners + 1, id);
}

static void enqueue_lines(struct cluster_setup *setup, uint32_t lanes, struct screen_vertex a,
                          struct screen_vertex b, vi id)
{
    /* The nudge gives a direction to a line that is seen end-on. */
    const vf dx = to_float(b.x - a.x) + 0x1p-10f, dy = to_float(b.y - a.y);
    const vf scale = setup->instance->half_width / vsqrt(dx * dx + dy * dy);
    enqueue_band(setup, lanes, a, b, round_to_int(dx * scale), round_to_int(dy * scale), id);
}

static void clip_one(struct cluster_setup *setup, const struct outcode_test *test,
                     uint32_t primitive)
{
    struct clip_vertex ends[] = { corner_for_clipping(setup, test, primitive, 0),
                                  corner_for_clipping(setup, test, primitive, 1) };
    if (clip_line(ends, setup->tile->pass->lens.far_depth))
        enqueue_lines(setup, 1, corner_from_clipped(setup, &ends[0]),
                      corner_from_clipped(setup, &ends[1]),
                      isplat(setup->first_id + (int32_t)primitive));
}

void lines_raster(struct tile *tile, const struct binned_cluster *binned, struct rect area)
{
    struct cluster_setup setup;
    setup_begin(&setup, tile, binned, area);
    project_cluster(&setup, binned->needs_clipping);
    for (uint32_t first = 0; first < setup.cluster->primitive_count; first += LANES) {
        const struct outcode_test test = test_outcodes(&setup, first);
        if (test.whole)
            enqueue_lines(&setup, test.whole, test.corners[0], test.corners[1], test.id);
        EACH_BIT (lane, test.crossing)
            clip_one(&setup, &test, first + lane);
    }
    raster_queue(tile);
}
