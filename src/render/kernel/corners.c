/* Each corner is three dependent loads away. A plain loop of copies, with no arithmetic in its
 * way, has many of them in flight at once. */
#include "render/kernel/corners.h"

INLINE const struct tile_cluster *cluster_of(const struct visible_primitives *visible, size_t index)
{
    return &visible->clusters[(uint32_t)visible->ids[index] >> PRIMITIVE_BITS];
}

/* A cluster's run of one of the arrays. Meshes that lack an array get a stand-in. */
INLINE const char *run_of(const struct tile_cluster *entry, enum vertex_array array)
{
    enum { LAST = CLUSTER_VERTICES - 1 };
    static const struct cluster_surface plain[] = { [0 ... LAST] = { .color = UINT32_MAX } };
    if (array == ARRAY_VERTICES)
        return (const char *)entry->vertices;
    const struct clusters *clusters = entry->instance->clusters;
    const ptrdiff_t first = entry->vertices - clusters->vertices;
    if (array == ARRAY_SURFACES)
        return (const char *)(clusters->surfaces ? clusters->surfaces + first : plain);
    return clusters->second_uvs ? (const char *)clusters->second_uvs[first] : (const char *)plain;
}

INLINE void copy_corners(struct corner_records *restrict corners,
                         const struct visible_primitives *visible, enum vertex_array array)
{
    const size_t stride = array == ARRAY_SECOND_UVS ? sizeof(float[2]) : sizeof(float[4]);
#pragma GCC unroll 2
    for (size_t i = 0; i < (size_t)visible->vectors * LANES; i++) {
        const struct tile_cluster *entry = cluster_of(visible, i);
        const size_t primitive = (uint32_t)visible->ids[i] % CLUSTER_PRIMITIVES;
        const struct cluster *cluster = entry->cluster;
        const char *run = run_of(entry, array);
        UNROLLED
        for (int corner = 0; corner < 3; corner++)
            memcpy(corners->records[corner][i], run + cluster->corners[corner][primitive] * stride,
                   sizeof(float[4]));
    }
}

/* Packed points become the records that other clusters hold. */
static void unpack_points(struct corner_records *restrict corners,
                          const struct visible_primitives *visible, enum vertex_array array)
{
    for (size_t i = 0; i < (size_t)visible->vectors * LANES; i++) {
        const struct tile_cluster *entry = cluster_of(visible, i);
        const struct clusters *clusters = entry->instance->clusters;
        const struct point_cluster *points = entry->points;
        const size_t point = (uint32_t)visible->ids[i] % CLUSTER_POINTS;
        float record[4] = { 0 };
        uint32_t word = UINT32_MAX;
        if (array == ARRAY_VERTICES) {
            for (int axis = 0; axis < 3; axis++)
                record[axis] =
                    (float)points->steps[axis][point] * points->step[axis] + points->center[axis];
            const struct point_words *normals = clusters->point_normals;
            word = normals ? normals[points - clusters->points].words[point] : 0;
        } else if (entry->colors) {
            word = entry->colors->words[point];
        }
        memcpy(&record[3], &word, sizeof word);
        for (int corner = 0; corner < 3; corner++)
            memcpy(corners->records[corner][i], record, sizeof record);
    }
}

void corners_fetch(struct corner_records *corners, const struct visible_primitives *visible,
                   enum vertex_array array)
{
    if (visible->are_packed)
        unpack_points(corners, visible, array);
    else if (array == ARRAY_VERTICES)
        copy_corners(corners, visible, ARRAY_VERTICES);
    else if (array == ARRAY_SURFACES)
        copy_corners(corners, visible, ARRAY_SURFACES);
    else
        copy_corners(corners, visible, ARRAY_SECOND_UVS);
}

/* NULL if the lanes differ. */
INLINE const struct instance *shared_instance(const struct visible_primitives *visible,
                                              size_t first)
{
    if (visible->instance)
        return visible->instance;
    const struct instance *instance = cluster_of(visible, first)->instance;
    uintptr_t differences = 0;
    EACH_LANE (lane)
        differences |=
            (uintptr_t)cluster_of(visible, first + (size_t)lane)->instance ^ (uintptr_t)instance;
    return differences ? NULL : instance;
}

INLINE struct quad splat_row(const float row[4])
{
    return (struct quad){ splat(row[0]), splat(row[1]), splat(row[2]), splat(row[3]) };
}

static void splat_matrices(struct lane_matrices *matrices, const struct instance *instance)
{
    UNROLLED
    for (int row = 0; row < 3; row++) {
        matrices->to_view.rows[row] = splat_row(instance->to_view[row]);
        matrices->normal_to_view.rows[row] = splat_row(instance->normal_to_view[row]);
    }
}

static void gather_matrices(struct lane_matrices *matrices,
                            const struct visible_primitives *visible, size_t first)
{
    const struct instance *instances[LANES];
    EACH_LANE (lane)
        instances[lane] = cluster_of(visible, first + (size_t)lane)->instance;
    for (int row = 0; row < 3; row++) {
        const void *from[LANES];
        EACH_LANE (lane)
            from[lane] = instances[lane]->to_view[row];
        matrices->to_view.rows[row] = gather(from);
        EACH_LANE (lane)
            from[lane] = instances[lane]->normal_to_view[row];
        matrices->normal_to_view.rows[row] = gather(from);
    }
}

void corners_fetch_matrices(struct matrix_table *table, const struct visible_primitives *visible)
{
    const struct instance *last = NULL;
    struct lane_matrices *next = table->store;
    for (size_t i = 0; i < visible->vectors; i++) {
        const struct instance *instance = shared_instance(visible, i * LANES);
        if (!instance)
            gather_matrices(next++, visible, i * LANES);
        else if (instance != last)
            splat_matrices(next++, instance);
        table->of_vector[i] = next - 1;
        last = instance;
    }
}
