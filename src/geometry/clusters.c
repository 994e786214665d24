#include "geometry/clusters.h"

#include <errno.h>
#include <meshoptimizer.h>

#include "base/array.h"
#include "base/color.h"
#include "base/macros.h"

/* How much a narrow cone of normals counts against a compact shape. */
static const float CONE_WEIGHT = 0.25f;

/* A mesh's primitives in groups, in meshoptimizer's form: three local corners a primitive. */
struct partition {
    struct meshopt_Meshlet *groups;
    uint32_t *vertices;
    uint8_t *corners;
    size_t count;
};

static int partition_init(struct partition *partition, size_t most_groups)
{
    partition->groups = calloc(most_groups, sizeof *partition->groups);
    partition->vertices = calloc(most_groups, CLUSTER_VERTICES * sizeof *partition->vertices);
    partition->corners = calloc(most_groups, (size_t)CLUSTER_PRIMITIVES * 3);
    return partition->groups && partition->vertices && partition->corners ? 0 : -ENOMEM;
}

static void partition_finish(struct partition *partition)
{
    free(partition->groups);
    free(partition->vertices);
    free(partition->corners);
}

static int partition_triangles(struct partition *partition, const struct mesh *mesh)
{
    const size_t most =
        meshopt_buildMeshletsBound(mesh->index_count, CLUSTER_VERTICES, CLUSTER_PRIMITIVES);
    if (partition_init(partition, most))
        return -ENOMEM;
    partition->count = meshopt_buildMeshlets(
        partition->groups, partition->vertices, partition->corners, mesh->indices,
        mesh->index_count, mesh->positions[0], mesh->vertex_count, sizeof *mesh->positions,
        CLUSTER_VERTICES, CLUSTER_PRIMITIVES, CONE_WEIGHT);
    return 0;
}

/* For each primitive, its place along a space-filling curve. */
static uint32_t *rank_in_space(const struct mesh *mesh, uint32_t count)
{
    float(*starts)[3] = calloc(count, sizeof *starts);
    uint32_t *ranks = starts ? calloc(count, sizeof *ranks) : NULL;
    if (ranks) {
        for (size_t i = 0; i < count; i++)
            memcpy(starts[i], mesh->positions[mesh->indices[i * mesh->primitive]], sizeof *starts);
        meshopt_spatialSortRemap(ranks, starts[0], count, sizeof *starts);
    }
    free(starts);
    return ranks;
}

/* Lines and points share few vertices, so each simply brings its own. */
static int partition_lines_or_points(struct partition *partition, const struct mesh *mesh)
{
    const size_t size = mesh->primitive, per_group = CLUSTER_VERTICES / size;
    const uint32_t count = mesh->index_count / mesh->primitive;
    partition->count = DIVIDE_UP(count, per_group);
    uint32_t *ranks = rank_in_space(mesh, count);
    if (!ranks || partition_init(partition, partition->count)) {
        free(ranks);
        return -ENOMEM;
    }
    for (size_t i = 0; i < count; i++)
        memcpy(&partition->vertices[ranks[i] * size], &mesh->indices[i * size],
               size * sizeof *mesh->indices);
    free(ranks);

    for (size_t i = 0; i < per_group * 3; i++)
        partition->corners[i] = (uint8_t)(i / 3 * size + MIN(i % 3, size - 1));
    for (size_t i = 0; i < partition->count; i++) {
        const uint32_t members = (uint32_t)MIN(per_group, count - i * per_group);
        partition->groups[i] = (struct meshopt_Meshlet){
            .vertex_offset = (uint32_t)i * CLUSTER_VERTICES,
            .vertex_count = members * mesh->primitive,
            .triangle_count = members,
        };
    }
    return 0;
}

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

static struct cluster_surface pack_surface(const struct mesh *mesh, uint32_t vertex,
                                           const uint8_t roots[256])
{
    struct cluster_surface surface = { .color = UINT32_MAX };
    if (mesh->uvs[0])
        memcpy(surface.uv, mesh->uvs[0][vertex], sizeof surface.uv);
    if (mesh->tangents)
        surface.tangent =
            (direction_pack(mesh->tangents[vertex]) & ~1U) | (mesh->tangents[vertex][3] < 0);
    if (mesh->colors) {
        const uint8_t *color = mesh->colors[vertex];
        surface.color = roots[color[0]] | roots[color[1]] << 8 | roots[color[2]] << 16 |
                        (uint32_t)lrintf(sqrtf(255.0f * (float)color[3])) << 24;
    }
    return surface;
}

static void copy_vertices(struct clusters *clusters, const struct mesh *mesh,
                          const uint32_t *sources)
{
    uint8_t roots[256] = { 0 };
    if (mesh->colors)
        srgb_tabulate_roots(roots);
    for (uint32_t i = 0; i < clusters->vertex_count; i++) {
        const uint32_t source = sources[i];
        struct cluster_vertex *vertex = &clusters->vertices[i];
        memcpy(vertex->position, mesh->positions[source], sizeof vertex->position);
        vertex->normal = mesh->normals ? direction_pack(mesh->normals[source]) : 0;
        if (clusters->surfaces)
            clusters->surfaces[i] = pack_surface(mesh, source, roots);
        if (clusters->second_uvs)
            memcpy(clusters->second_uvs[i], mesh->uvs[1][source], sizeof *clusters->second_uvs);
        if (clusters->sources)
            clusters->sources[i] = source;
    }
}

static void copy_corners(struct cluster *cluster, const struct partition *partition, size_t index)
{
    const struct meshopt_Meshlet *group = &partition->groups[index];
    cluster->first_vertex = group->vertex_offset;
    cluster->vertex_count = (uint16_t)group->vertex_count;
    cluster->primitive_count = (uint16_t)group->triangle_count;
    for (uint32_t i = 0; i < group->triangle_count * 3; i++)
        cluster->corners[i % 3][i / 3] = partition->corners[group->triangle_offset + i];
}

void clusters_list_arrays(struct clusters *clusters,
                          struct cluster_array arrays[CLUSTER_ARRAY_COUNT])
{
#define LISTED(member, count) { &clusters->member, (count) * sizeof *clusters->member }
    const size_t count = (size_t)clusters->count + clusters->coarse_count;
    const size_t vertices =
        count ? (size_t)clusters->vertex_count + clusters->coarse_vertex_count + CLUSTER_GROUP : 0;
    const uint32_t surface = MESH_UV0 | MESH_UV1 | MESH_TANGENTS | MESH_COLORS;
    const struct cluster_array listed[CLUSTER_ARRAY_COUNT] = {
        LISTED(nodes, clusters->node_count),
        LISTED(links, clusters->link_count),
        LISTED(bounds, DIVIDE_UP(count, CLUSTER_GROUP)),
        LISTED(items, count),
        LISTED(vertices, vertices),
        LISTED(surfaces, clusters->attributes & surface ? vertices : 0),
        LISTED(second_uvs, clusters->attributes & MESH_UV1 ? vertices : 0),
        LISTED(sources, clusters->deforms ? vertices : 0),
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

static int fill_clusters(struct clusters *clusters, const struct mesh *mesh,
                         const struct partition *partition)
{
    clusters->count = (uint32_t)partition->count;
    for (size_t i = 0; i < partition->count; i++)
        clusters->vertex_count += partition->groups[i].vertex_count;
    if (clusters_allocate(clusters))
        return -ENOMEM;
    copy_vertices(clusters, mesh, partition->vertices);
    for (uint32_t i = 0; i < clusters->count; i++) {
        copy_corners(&clusters->items[i], partition, i);
        clusters_refit_one(clusters, i);
        if (mesh->primitive == PRIMITIVE_TRIANGLES)
            clusters_fit_cone(clusters, i);
    }
    clusters_refit_box(clusters);
    return 0;
}

int clusters_init(struct clusters *clusters, const struct mesh *mesh)
{
    *clusters = (struct clusters){
        .primitive = mesh->primitive,
        .attributes = mesh_attributes(mesh),
        .primitive_count = mesh->index_count / mesh->primitive,
        .deforms = mesh_deforms(mesh),
        .box = BOX_EMPTY,
    };
    if (clusters->primitive_count == 0)
        return 0;
    struct partition partition = { 0 };
    int result = mesh->primitive == PRIMITIVE_TRIANGLES
                     ? partition_triangles(&partition, mesh)
                     : partition_lines_or_points(&partition, mesh);
    if (result == 0)
        result = fill_clusters(clusters, mesh, &partition);
    partition_finish(&partition);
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
