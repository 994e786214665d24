/* From the ids of visible primitives to their corners and matrices, as the planes need them. */
#pragma once

#include "render/simd/gather.h"
#include "render/worklist.h"

enum { CORNER_BATCH = 128, CORNER_VECTORS = CORNER_BATCH / LANES };

enum vertex_array { ARRAY_VERTICES, ARRAY_SURFACES, ARRAY_SECOND_UVS };

/* Sixteen bytes of one array, for each corner of each primitive. */
struct corner_records {
    _Alignas(CACHE_LINE_BYTES) float records[3][CORNER_BATCH][4];
};

INLINE struct quad corner_at(const struct corner_records *corners, int corner, uint32_t vector)
{
    return load_interleaved(corners->records[corner] + (size_t)vector * LANES);
}

struct lane_matrix {
    struct quad rows[3];
};

/* As in struct instance. */
struct lane_matrices {
    struct lane_matrix to_view, normal_to_view;
};

/* Vectors of one instance, which most are, share their matrices. */
struct matrix_table {
    const struct lane_matrices *of_vector[CORNER_VECTORS];
    struct lane_matrices store[CORNER_VECTORS];
};

struct visible_primitives {
    const int32_t *ids;
    uint32_t vectors; /* up to CORNER_VECTORS */
    const struct tile_cluster *clusters;
    const struct instance *instance; /* of them all; NULL if that is not known */
    bool are_packed;
};

#define corners_fetch SIMD_NAME(corners_fetch)
#define corners_fetch_matrices SIMD_NAME(corners_fetch_matrices)
void corners_fetch(struct corner_records *corners, const struct visible_primitives *visible,
                   enum vertex_array array);
void corners_fetch_matrices(struct matrix_table *table, const struct visible_primitives *visible);
