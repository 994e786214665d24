/* Traced light, kept by place and not by vertex, so that it serves a mesh at every level of detail
 * and a huge triangle as well as many small ones.
 *
 * Space is cut into a lattice. A surface has one of six facings, by the axis that its normal is
 * nearest to. Seen along that axis the lattice is a grid of columns, and a column has one cell for
 * each surface of that facing which crosses it. A point takes the nearest cell of its column, so
 * the two sides of a wall never share one, however thin it is.
 *
 * A cell is the four corners of its square, which one load fetches. Each corner is four bytes, in
 * one page for each turn of the environment about the upright axis:
 *
 *     0 to 2   the square root of the light that bounces there, over the field's `brightest`
 *     3        the square root of the share of the environment's own light that arrives
 *
 * A last page holds the mean open direction, from -1 to 1, and the share of the sky that is open.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/macros.h"

enum {
    FACINGS = 6, /* twice the axis, and 1 more if the normal points down it */
    FIELD_TURNS = 12,
    FIELD_MOST_SIDE = 512,
    SLAB_DEPTH = 32,
};

/* Steps of the lattice before the traced box. Not whole, so that flat faces miss its planes. */
#define FIELD_MARGIN 1.37f

/* A stretch of a column. Bit i of `steps` is set where the next cell takes over, at depth i. */
struct field_slab {
    uint32_t first_cell, steps;
};

struct field_shape {
    uint32_t sides[3];
    uint32_t cell_count; /* the last is for empty columns; 0 where nothing shades anything */
    uint32_t turn_count; /* 1 or FIELD_TURNS */
    float resolution;    /* steps along the longest side of the traced box */
    float brightest;
};

/* A zeroed one is empty. */
struct light_field {
    struct field_shape shape;
    struct field_slab *slabs; /* with one to spare, for loads of sixteen bytes */
    uint32_t (*cells)[4];     /* page by page; corners in the order 00, 10, 01, 11 */
};

/* The axes across a facing's columns, and along them. */
static inline uint32_t facing_axis(uint32_t facing, uint32_t which)
{
    return (facing / 2 + 1 + which) % 3;
}

static inline uint32_t field_slabs_of_facing(const struct field_shape *shape, uint32_t facing)
{
    return shape->sides[facing_axis(facing, 0)] * shape->sides[facing_axis(facing, 1)] *
           DIVIDE_UP(shape->sides[facing / 2], SLAB_DEPTH);
}

/* A facing's slabs lie by depth, then by row. FACINGS gives the number of them all. */
static inline uint32_t field_first_slab(const struct field_shape *shape, uint32_t facing)
{
    uint32_t first = 0;
    while (facing--)
        first += field_slabs_of_facing(shape, facing);
    return first;
}

uint32_t facing_of(const float normal[3]);
/* For a position in steps of the lattice. The kernels have a twin of this. */
uint32_t field_find_cell(const struct light_field *field, uint32_t facing, const float position[3]);

/* Has the empty columns beside a surface answer as their neighbours do. */
void field_widen(const struct light_field *field);

/* Both follow from the shape. */
size_t field_slab_bytes(const struct field_shape *shape);
size_t field_cell_bytes(const struct field_shape *shape);
/* Makes a field from the shape and arrays of one that was kept. Gives 0, -EBADMSG or -ENOMEM. */
int light_field_init_copy(struct light_field *field, const struct field_shape *shape,
                          const struct field_slab *slabs, const void *cells);
bool field_shape_is_sound(const struct field_shape *shape);
void light_field_finish(struct light_field *field);
