#include "geometry/clusters.h"

#include <errno.h>

#include "base/array.h"
#include "base/macros.h"

uint32_t direction_pack(const float direction[3])
{
    const float sum = fabsf(direction[0]) + fabsf(direction[1]) + fabsf(direction[2]);
    if (!(sum > 0) || isinf(sum))
        return 0;
    float x = direction[0] / sum, y = direction[1] / sum;
    if (direction[2] < 0) {
        const float folded_x = copysignf(1 - fabsf(y), x);
        y = copysignf(1 - fabsf(x), y);
        x = folded_x;
    }
    return (uint32_t)(uint16_t)lrintf(x * INT16_MAX) | (uint32_t)lrintf(y * INT16_MAX) << 16;
}

void direction_unpack(uint32_t packed, float direction[3])
{
    const double x = (int16_t)packed / (double)INT16_MAX;
    const double y = (int16_t)(packed >> 16) / (double)INT16_MAX;
    const double z = 1 - fabs(x) - fabs(y), fold = fmax(-z, 0);
    const struct vec3 unfolded = { x - copysign(fold, x), y - copysign(fold, y), z };
    vec3_to_floats(vec3_normalize(unfolded), direction);
}

struct vec3 cluster_position(const struct clusters *clusters, uint32_t index, uint32_t vertex)
{
    if (!clusters->is_packed)
        return vec3_from_floats(
            clusters->vertices[clusters->items[index].first_vertex + vertex].position);
    const struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    double position[3];
    for (int axis = 0; axis < 3; axis++) {
        const double steps = MAX(clusters->points[index].steps[axis][vertex], -POINT_STEPS);
        position[axis] = bounds->center[axis][index % CLUSTER_GROUP] +
                         steps / POINT_STEPS * bounds->extent[axis][index % CLUSTER_GROUP];
    }
    return (struct vec3){ position[0], position[1], position[2] };
}

void clusters_list_arrays(struct clusters *clusters,
                          struct cluster_array arrays[CLUSTER_ARRAY_COUNT])
{
#define LISTED(member, count)                                 \
    {                                                         \
        &clusters->member, (count) * sizeof *clusters->member \
    }
    const size_t count = (size_t)clusters->count + clusters->coarse_count;
    const size_t packed = clusters->is_packed ? count : 0, items = count - packed;
    const size_t vertices =
        items ? (size_t)clusters->vertex_count + clusters->coarse_vertex_count + CLUSTER_GROUP : 0;
    const uint32_t surface = MESH_UV0 | MESH_UV1 | MESH_TANGENTS | MESH_COLORS;
    const struct splat_layout splats = splat_cloud_layout(&clusters->splats);
    const struct cluster_array listed[CLUSTER_ARRAY_COUNT] = {
        LISTED(nodes, clusters->node_count),
        LISTED(links, clusters->link_count),
        LISTED(bounds, DIVIDE_UP(count, CLUSTER_GROUP)),
        LISTED(items, items),
        LISTED(vertices, vertices),
        LISTED(surfaces, clusters->attributes & surface ? vertices : 0),
        LISTED(second_uvs, clusters->attributes & MESH_UV1 ? vertices : 0),
        LISTED(sources, clusters->deforms ? vertices : 0),
        LISTED(points, packed),
        LISTED(point_colors, clusters->attributes & MESH_COLORS ? packed : 0),
        LISTED(point_normals, clusters->attributes & MESH_NORMALS ? packed : 0),
        LISTED(splats.bounds, splats.bounds_count),
        LISTED(splats.groups, splats.group_bytes),
    };
    memcpy(arrays, listed, sizeof listed);
#undef LISTED
}

static void *array_items(struct cluster_array array)
{
    void *items;
    memcpy(&items, array.member, sizeof items);
    return items;
}

int clusters_allocate(struct clusters *clusters)
{
    struct cluster_array arrays[CLUSTER_ARRAY_COUNT];
    clusters_list_arrays(clusters, arrays);
    clusters->borrowed = false;
    int result = 0;
    for (size_t i = 0; i < CLUSTER_ARRAY_COUNT; i++) {
        void *items = arrays[i].size ? allocate_aligned(arrays[i].size, 1) : NULL;
        memcpy(arrays[i].member, &items, sizeof items);
        if (arrays[i].size && !items)
            result = -ENOMEM;
    }
    return result;
}

int clusters_init_copy(struct clusters *clusters, const struct clusters *source)
{
    struct clusters original = *clusters = *source;
    if (clusters_allocate(clusters))
        return -ENOMEM;
    struct cluster_array from[CLUSTER_ARRAY_COUNT], to[CLUSTER_ARRAY_COUNT];
    clusters_list_arrays(&original, from);
    clusters_list_arrays(clusters, to);
    for (size_t i = 0; i < CLUSTER_ARRAY_COUNT; i++)
        if (to[i].size)
            memcpy(array_items(to[i]), array_items(from[i]), to[i].size);
    return 0;
}

void clusters_finish(struct clusters *clusters)
{
    struct cluster_array arrays[CLUSTER_ARRAY_COUNT];
    clusters_list_arrays(clusters, arrays);
    for (size_t i = 0; i < CLUSTER_ARRAY_COUNT && !clusters->borrowed; i++)
        free(array_items(arrays[i]));
    *clusters = (struct clusters){ 0 };
}
