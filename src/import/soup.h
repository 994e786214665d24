/* Turns lists of positions and of faces, as the simple formats have them, into indexed meshes: one
 * for each group, material and kind of primitive.
 *
 * Positions stay doubles until the first face comes. By then all are known, and if they lie far
 * from zero, as survey coordinates do, an origin is taken out before they become floats. */
#pragma once

#include "import/import.h"

#define ABSENT UINT32_MAX

struct uv {
    float u, v; /* (0, 0) is the bottom-left corner of the picture */
};

/* A normal, or a colour. */
struct triple {
    float values[3];
};

/* The indices must be in range or, but for the position, ABSENT. */
struct soup_corner {
    uint32_t position, uv, normal;
    uint32_t color; /* from color_pack; 0: none */
};

struct soup {
    struct import *import;
    ARRAY(struct uv)
    uvs, second_uvs; /* a corner has one index for both; the second may end early */
    ARRAY(struct triple) normals;
    ARRAY(struct soup_corner) corners; /* of the face to come */
    uint32_t position_count;
    struct vec3 origin;

    ARRAY(struct vec3) exact_positions;
    float (*positions)[3];
    uint32_t *latest_vertices; /* for each position: the last vertex made from it */
    ARRAY(struct soup_vertex) vertices;
    ARRAY(struct soup_pending) pending; /* corners that have no vertices yet */
    ARRAY(struct soup_batch) batches;
    ARRAY(char *) groups;
    struct dictionary batch_indices, group_indices;
    int32_t group, material, batch;
    ARRAY(uint32_t) scratch;
};

void soup_init(struct soup *soup, struct import *import);
void soup_finish(struct soup *soup);

int soup_add_position(struct soup *soup, struct vec3 position);
/* Relative to `origin`. */
struct vec3 soup_position(const struct soup *soup, uint32_t index);
/* These apply to the faces that follow. */
void soup_set_group(struct soup *soup, const char *name);
void soup_set_material(struct soup *soup, int32_t material);
/* Uses up `corners` as a polygon, a polyline or points. Too few of them make the lesser kind. */
int soup_add_face(struct soup *soup, enum primitive primitive);

/* Adds the meshes of a soup without groups as one run of parts, whose positions are relative to
 * `origin`. */
int soup_make_parts(struct soup *soup, struct part_run *run);
/* Adds the meshes, and below the root a node for each group. */
int soup_make_nodes(struct soup *soup);

/* The middle of positions that lie far from zero, beside their spread; otherwise zero. */
struct vec3 positions_find_origin(const struct vec3 *exact, uint32_t count);

/* From sRGB channels that run from 0 to `full`. Never 0. */
uint32_t color_pack(const double rgb[3], double full);
uint32_t color_pack_linear(struct color color);
struct color color_unpack(uint32_t packed);
