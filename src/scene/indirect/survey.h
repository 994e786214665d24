/* What each cell of a field sees: the sky or another cell, along each of its rays.
 *
 * Rays run along a few hundred axes, which come in close groups of four. A cell takes one axis of
 * each group, by whether its row and column are odd. The four cells around any corner of the
 * lattice have therefore seen along them all, at a quarter of the cost. */
#pragma once

#include "scene/indirect/surfels.h"

enum {
    SURVEY_SETS = 4,
    SURVEY_MOST_RAYS = 64, /* of a cell */
    SURVEY_SCOUTS = 16,    /* its first rays, which are spread as evenly as all */
    NEIGHBOURS = 9,        /* three rows of three, with the cell itself in the middle */
};

/* A hit holds a cell, four bits of its distance in half octaves, the ray's cosine in 255ths, and
 * whether it met a back face. */
enum { HIT_CELL_SHIFT = 12, HIT_DISTANCE_SHIFT = 8, HIT_COSINE = 0xfe, HIT_BACK = 1 };

struct cell_sight {
    uint64_t open; /* a bit for each ray that reached the sky */
    /* The cells that its light may be mixed with; NONE past an edge, behind a wall or in a solid.
     * That goes for the middle one too. */
    int32_t neighbours[NEIGHBOURS];
    float nearness;                  /* the mean of 1 / distance */
    uint16_t scout_cosines, cosines; /* the sums, in 255ths */
    uint16_t rescuers;               /* a bit for each neighbour that lies on another surface */
    uint8_t ray_count;               /* where the scouts found no sky nearby, no more were sent */
    bool is_buried;                  /* where one solid enters another */
};

struct light_survey {
    const struct facets *facets;
    struct light_field *field;
    struct pool *pool;
    const atomic_bool *cancelled;

    uint32_t count, ray_count;
    float axes[SURVEY_SETS][SURVEY_MOST_RAYS][3];
    struct surfel *surfels;
    struct cell_sight *sights;
    uint32_t *hits; /* ray_count for each cell */
};

/* The caller sets the first four members and zeroes the rest. Sets the field's shape and slabs.
 * The number of rays is a power of 2. Gives 0, -ENOMEM, -E2BIG or -ECANCELED; finish it in any
 * case. */
int survey_run(struct light_survey *survey, const float size[3], float resolution,
               uint32_t ray_count);
void survey_finish(struct light_survey *survey);

static inline uint32_t surfel_set(const struct surfel *surfel)
{
    return surfel->column[0] % 2U + surfel->column[1] % 2U * 2;
}

typedef void cell_step(void *data, uint32_t cell);
/* On all workers; not at all once the survey is cancelled. */
void survey_each_cell(const struct light_survey *survey, cell_step *step, void *data);
