/* What each cell of a field sees: the sky or another cell, along each of a set of axes. */
#pragma once

#include "scene/indirect/surfels.h"

enum {
    SURVEY_MOST_AXES = 256,
    /* A cell remembers what it hit along one axis in four. The cells around a corner of the
     * lattice take turns, so that their mean has seen along all. */
    SURVEY_SETS = 4,
    NEIGHBOURS = 9, /* three rows of three, with the cell itself in the middle */
};

/* A hit holds a cell, the ray's cosine in 255ths, and whether it met a back face. */
enum { HIT_CELL_SHIFT = 8, HIT_COSINE = 0xfe, HIT_BACK = 1 };

struct cell_sight {
    uint64_t open[SURVEY_MOST_AXES / 64]; /* a bit for each axis */
    /* The cells that its light may be mixed with; NONE past an edge, behind a wall or in a solid.
     * That goes for the middle one too. */
    int32_t neighbours[NEIGHBOURS];
    float cosines; /* the sum for all the rays of its set that it sent, in 255ths */
};

struct light_survey {
    const struct facets *facets;
    struct light_field *field;
    struct pool *pool;
    const atomic_bool *cancelled;

    uint32_t axis_count, count;
    float axes[SURVEY_MOST_AXES][3];
    struct surfel *surfels;
    struct cell_sight *sights;
    uint32_t *hits; /* axis_count / SURVEY_SETS for each cell */
};

/* The caller sets the first four members and zeroes the rest. Sets the field's shape and slabs.
 * Gives 0, -ENOMEM or -ECANCELED; finish it after a failure too. */
int survey_run(struct light_survey *survey, const float size[3], float resolution,
               uint32_t axis_count);
void survey_finish(struct light_survey *survey);

static inline bool sight_is_open(const struct cell_sight *sight, uint32_t axis)
{
    return sight->open[axis / 64] >> axis % 64 & 1;
}

uint32_t sight_count_open(const struct cell_sight *sight);

typedef void cell_step(void *data, uint32_t cell);
/* On all workers; not at all once the survey is cancelled. */
void survey_each_cell(const struct light_survey *survey, cell_step *step, void *data);
