/* The body is the part of a scene whose light is traced: all that stands still, or all that rides
 * on the turntable which carries the largest mesh. It is traced with that turntable at rest. */
#pragma once

#include "scene/indirect/trace.h"

/* A fingerprint that is watched. What changes twice in a short time is likely to go on changing. */
struct watched_state {
    uint64_t state;
    double calm_at;
    bool is_restless;
};

struct body_part {
    struct watched_state placement, color;
    uint64_t shape, paint; /* of what is to be traced; the shape is 0 if the draw is left out */
    bool is_grey;          /* its colour does not hold still */
};

struct body_node {
    struct affine at_rest; /* to the world, if nothing spun */
    int32_t mover;         /* the nearest node, from itself up, that moves by itself; or NONE */
    bool has_tracks;
};

/* A zeroed one is empty. */
struct rigid_body {
    ARRAY(struct body_part) parts; /* for each draw */
    ARRAY(struct body_node) nodes;
    ARRAY(bool) animated_materials;
    int32_t turntable; /* a node, or NONE */
    uint64_t state;    /* of all that the light depends on; 0 if there is nothing to trace */
    double calm_at;    /* when a restless part may join it again; else infinite */
    bool leaves_out;   /* some surface that shows */
};

/* For a posed scene with an environment, at a time on any steady clock. Gives 0 or -ENOMEM. */
int body_update(struct rigid_body *body, const struct scene *scene, double now);
void body_finish(struct rigid_body *body);

/* Fills in the sources, size and sky, and the way from the world at rest to the order's box. */
int body_write_order(const struct rigid_body *body, const struct scene *scene,
                     struct trace_order *order, struct affine *to_box);
/* From the world as it is posed to the world at rest. */
struct affine body_to_rest(const struct rigid_body *body, const struct scene *scene);
