/* Passes run along the rows and the columns in turn, and each pair reaches twice as far as the
 * last. Near an edge both sides stop short together, so an even slope stays as it is. */
#include "scene/indirect/blur.h"

/* A pass counts in full where its reach is this share of the distance, and not at twice that. */
static const float REACH_SHARE = 0.1f;
/* Along a wall the distance stays the same, and so does the wall's own shade. There its nearness
 * counts by this share, down to the second figure. */
static const float ALONG_WALL = 0.2f, WALL_NEARNESS = 0.03f;
static const float LEAST_COSINE = 0.8f; /* between the normals */

struct blur_taps blur_find_taps(const struct light_survey *survey, uint32_t cell, uint32_t pass)
{
    const struct cell_sight *sights = survey->sights;
    const int32_t reach = 1 << pass / 2, way = pass % 2 ? 3 : 1;
    const float farthest = 2 * REACH_SHARE / (float)reach;
    struct blur_taps taps = { { cell, cell }, 0 };
    const float own = sights[cell].nearness;
    if (own * ALONG_WALL >= farthest || sights[cell].is_buried)
        return taps;
    for (int32_t i = 0; i < reach; i++) {
        const int32_t back = sights[taps.cells[0]].neighbours[NEIGHBOURS / 2 - way];
        const int32_t ahead = sights[taps.cells[1]].neighbours[NEIGHBOURS / 2 + way];
        if (back == NONE || ahead == NONE)
            break;
        taps = (struct blur_taps){ { (uint32_t)back, (uint32_t)ahead }, 0 };
    }
    const float ends[] = { sights[taps.cells[0]].nearness, sights[taps.cells[1]].nearness };
    const float change = 2 * MAX(fabsf(ends[0] - own), fabsf(ends[1] - own));
    const float around = MAX(own, (ends[0] + ends[1]) / 2), along = MAX(change, own * ALONG_WALL);
    const float nearness = MIN(around, MAX(along, WALL_NEARNESS));
    const float cosine =
        dot3(survey->surfels[taps.cells[0]].normal, survey->surfels[taps.cells[1]].normal);
    const float by_distance = farthest / (nearness + 1e-6f) - 1;
    const float by_bend = (cosine - LEAST_COSINE) / (1 - LEAST_COSINE);
    taps.share = CLAMP(by_distance, 0, 1) * MAX(by_bend, 0) / 4;
    return taps;
}
