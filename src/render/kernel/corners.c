/* Each corner is three dependent loads away. A plain loop of copies, with no arithmetic in its
 * way, has many of them in flight at once. */
#include "render/kernel/corners.h"

INLINE const struct visit *visit_of(const struct visible *visible, size_t index)
{
    return &visible->visits[(uint32_t)visible->ids[index] >> PRIMITIVE_BITS];
}

/* A cluster's run of one of the arrays. Meshes that lack an array get a stand-in. */
INLINE const char *run_of(const struct visit *visit, enum vertex_array array)
{
    enum { LAST = CLUSTER_VERTICES - 1 };
    static const struct cluster_surface plain[] = { [0 ... LAST] = { .color = UINT32_MAX } };
    if (array == ARRAY_VERTICES)
        return (const char *)visit->vertices;
    const struct clusters *clusters = visit->placement->clusters;
    const ptrdiff_t first = visit->vertices - clusters->vertices;
    if (array == ARRAY_SURFACES)
        return (const char *)(clusters->surfaces ? clusters->surfaces + first : plain);
    return clusters->second_uvs ? (const char *)clusters->second_uvs[first] : (const char *)plain;
}

INLINE void copy_corners(struct corners *restrict corners, const struct visible *visible,
                         enum vertex_array array)
{
    const size_t stride = array == ARRAY_SECOND_UVS ? sizeof(float[2]) : sizeof(float[4]);
#pragma GCC unroll 2
    for (size_t i = 0; i < (size_t)visible->vectors * LANES; i++) {
        const struct visit *visit = visit_of(visible, i);
        const size_t primitive = (uint32_t)visible->ids[i] % CLUSTER_PRIMITIVES;
        const struct cluster *cluster = visit->cluster;
        const char *run = run_of(visit, array);
        UNROLLED
        for (int corner = 0; corner < 3; corner++)
            memcpy(corners->records[corner][i], run + cluster->corners[corner][primitive] * stride,
                   sizeof(float[4]));
    }
}

void corners_fetch(struct corners *corners, const struct visible *visible, enum vertex_array array)
{
    if (array == ARRAY_VERTICES)
        copy_corners(corners, visible, ARRAY_VERTICES);
    else if (array == ARRAY_SURFACES)
        copy_corners(corners, visible, ARRAY_SURFACES);
    else
        copy_corners(corners, visible, ARRAY_SECOND_UVS);
}

/* NULL if the lanes differ. */
INLINE const struct placement *shared_placement(const struct visible *visible, size_t first)
{
    if (visible->placement)
        return visible->placement;
    const struct placement *placement = visit_of(visible, first)->placement;
    uintptr_t differences = 0;
    EACH_LANE (lane)
        differences |=
            (uintptr_t)visit_of(visible, first + (size_t)lane)->placement ^ (uintptr_t)placement;
    return differences ? NULL : placement;
}

INLINE struct quad splat_row(const float row[4])
{
    return (struct quad){ splat(row[0]), splat(row[1]), splat(row[2]), splat(row[3]) };
}

static void splat_matrices(struct matrices *matrices, const struct placement *placement)
{
    UNROLLED
    for (int row = 0; row < 3; row++) {
        matrices->to_view.rows[row] = splat_row(placement->to_view[row]);
        matrices->normal_to_view.rows[row] = splat_row(placement->normal_to_view[row]);
    }
}

static void gather_matrices(struct matrices *matrices, const struct visible *visible, size_t first)
{
    const struct placement *placements[LANES];
    EACH_LANE (lane)
        placements[lane] = visit_of(visible, first + (size_t)lane)->placement;
    for (int row = 0; row < 3; row++) {
        const void *from[LANES];
        EACH_LANE (lane)
            from[lane] = placements[lane]->to_view[row];
        matrices->to_view.rows[row] = gather(from);
        EACH_LANE (lane)
            from[lane] = placements[lane]->normal_to_view[row];
        matrices->normal_to_view.rows[row] = gather(from);
    }
}

void corners_fetch_matrices(struct matrix_table *table, const struct visible *visible)
{
    const struct placement *last = NULL;
    struct matrices *next = table->store;
    for (size_t i = 0; i < visible->vectors; i++) {
        const struct placement *placement = shared_placement(visible, i * LANES);
        if (!placement)
            gather_matrices(next++, visible, i * LANES);
        else if (placement != last)
            splat_matrices(next++, placement);
        table->of_vector[i] = next - 1;
        last = placement;
    }
}
