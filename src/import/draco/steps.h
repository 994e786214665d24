/* The instructions from which Edgebreaker builds a surface, one step for each triangle. */
#pragma once

#include "import/draco/connectivity.h"

/* The literature calls them C, S, L, R and E. */
enum step { STEP_CLOSE, STEP_MERGE, STEP_LEFT, STEP_RIGHT, STEP_BEGIN, STEP_INVALID };

enum { LEAST_VALENCE = 2, MOST_VALENCE = 7 };

struct steps {
    uint32_t count;
    uint32_t *handles; /* for a step that merges a piece with itself, the far edge; may be NULL */
    struct flags caps; /* for each piece, whether one more triangle closes it */
    struct flags seams[DRACO_MAX_ATTRIBUTES];

    /* Either a prefix code, or a stack of steps for each valence that the gate's start may have. */
    bool is_by_valence;
    struct bits code;
    struct {
        uint32_t *items, count;
    } stacks[MOST_VALENCE - LEAST_VALENCE + 1];
};

/* Reads all that precedes the attributes, and with it the connectivity's counts of corners and
 * cuts. Returns the stream's status. */
int steps_init(struct steps *steps, struct stream *stream, struct connectivity *connectivity);
void steps_finish(struct steps *steps);

/* The valence is 0 for the first step. */
enum step steps_next(struct steps *steps, uint32_t valence);
