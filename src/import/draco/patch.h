/* A surface that grows by having the edges of new triangles sewn to its open ones.
 *
 * Sewing two open edges always leaves a sound surface, whichever they are, and vertices are only
 * what results. So no input can make a fan that fails to end. Only the two end corners of a fan
 * know their vertex until the patch is complete, which lets two fans join in constant time. */
#pragma once

#include "base/array.h"
#include "import/draco/shell.h"

struct fan {
    uint32_t left, right; /* its end corners */
    uint32_t size;        /* 0 once it has become part of another */
};

struct patch {
    struct shell *shell;
    uint32_t corner_count; /* so far */
    ARRAY(struct fan) fans;
    ARRAY(uint32_t) absorbed; /* fans, in the order in which they became part of others */
};

/* Makes room for the shell's `corner_count`. */
void patch_init(struct patch *patch, struct shell *shell);
void patch_finish(struct patch *patch);

/* Sews each edge of a new triangle to the given one, unless that is NOWHERE. False if one of those
 * is not open, or there is no room. */
bool patch_add_triangle(struct patch *patch, const uint32_t neighbours[3]);

/* These take an open edge. The first gives the open edge that ends where that one starts. */
uint32_t patch_edge_before(const struct patch *patch, uint32_t edge);
/* The number of edges that meet where it starts. */
uint32_t patch_valence(const struct patch *patch, uint32_t edge);

/* Vertices are numbered in the order of their fans. This reorders those as Draco does for a mesh
 * without cuts: the last fan moves to the place of each that was absorbed. */
void patch_fill_gaps(struct patch *patch);
void patch_number_vertices(struct patch *patch);
