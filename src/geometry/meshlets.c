#include "geometry/meshlets.h"

#include <errno.h>
#include <meshoptimizer.h>

#include "base/array.h"
#include "base/macros.h"

/* How much a narrow cone of normals counts against a compact shape. */
static const float CONE_WEIGHT = 0.25f;

static int allocate_meshlets(struct meshlets *meshlets, uint32_t count, uint32_t vertex_count)
{
    *meshlets = (struct meshlets){ count, vertex_count, calloc(count, sizeof *meshlets->items),
                                   calloc(vertex_count, sizeof *meshlets->sources) };
    return meshlets->items && meshlets->sources ? 0 : -ENOMEM;
}

static void copy_corners(struct cluster *cluster, const struct meshopt_Meshlet *meshlet,
                         const uint8_t *corners)
{
    cluster->first_vertex = meshlet->vertex_offset;
    cluster->vertex_count = (uint16_t)meshlet->vertex_count;
    cluster->primitive_count = (uint8_t)meshlet->triangle_count;
    for (uint32_t i = 0; i < meshlet->triangle_count; i++)
        for (uint32_t corner = 0; corner < 3; corner++)
            cluster->corners[corner][i] = corners[meshlet->triangle_offset + 3 * i + corner];
}

int meshlets_init_triangles(struct meshlets *meshlets, const struct submesh *submesh,
                            uint32_t first, uint32_t count)
{
    const size_t most =
        meshopt_buildMeshletsBound(3 * (size_t)count, CLUSTER_VERTICES, CLUSTER_PRIMITIVES);
    struct meshopt_Meshlet *found = calloc(most, sizeof *found);
    uint32_t *vertices = allocate_uncleared(most, sizeof(uint32_t[CLUSTER_VERTICES]));
    uint8_t *corners = allocate_uncleared(most, sizeof(uint8_t[CLUSTER_PRIMITIVES][3]));
    int result = -ENOMEM;
    *meshlets = (struct meshlets){ 0 };
    if (found && vertices && corners) {
        const size_t made = meshopt_buildMeshlets(
            found, vertices, corners, &submesh->indices[3 * (size_t)first], 3 * (size_t)count,
            submesh->positions[0], submesh->vertex_count, sizeof *submesh->positions,
            CLUSTER_VERTICES, CLUSTER_PRIMITIVES, CONE_WEIGHT);
        result = allocate_meshlets(meshlets, (uint32_t)made,
                                   found[made - 1].vertex_offset + found[made - 1].vertex_count);
    }
    for (uint32_t i = 0; !result && i < meshlets->count; i++)
        copy_corners(&meshlets->items[i], &found[i], corners);
    for (uint32_t i = 0; !result && i < meshlets->vertex_count; i++)
        meshlets->sources[i] = submesh->sources[vertices[i]];
    free(found);
    free(vertices);
    free(corners);
    return result;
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
int meshlets_init_lines_or_points(struct meshlets *meshlets, const struct mesh *mesh)
{
    const uint32_t size = mesh->primitive, per_cluster = CLUSTER_VERTICES / size;
    const uint32_t count = mesh->index_count / size;
    *meshlets = (struct meshlets){ 0 };
    uint32_t *ranks = rank_in_space(mesh, count);
    if (!ranks || allocate_meshlets(meshlets, DIVIDE_UP(count, per_cluster), count * size)) {
        free(ranks);
        return -ENOMEM;
    }
    for (size_t i = 0; i < count; i++)
        memcpy(&meshlets->sources[(size_t)ranks[i] * size], &mesh->indices[i * size],
               size * sizeof *mesh->indices);
    free(ranks);

    for (uint32_t i = 0; i < meshlets->count; i++) {
        struct cluster *cluster = &meshlets->items[i];
        cluster->first_vertex = i * CLUSTER_VERTICES;
        cluster->primitive_count = (uint8_t)MIN(per_cluster, count - i * per_cluster);
        cluster->vertex_count = (uint16_t)(cluster->primitive_count * size);
        for (uint32_t corner = 0; corner < 3; corner++)
            for (uint32_t k = 0; k < cluster->primitive_count; k++)
                cluster->corners[corner][k] = (uint8_t)(k * size + MIN(corner, size - 1));
    }
    return 0;
}

void meshlets_finish(struct meshlets *meshlets)
{
    free(meshlets->items);
    free(meshlets->sources);
    *meshlets = (struct meshlets){ 0 };
}
