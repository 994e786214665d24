#include "geometry/flat_mesh.h"

#include <errno.h>

#include "base/macros.h"

enum { QUADS_PER_CLUSTER = CLUSTER_VERTICES / 4, MOST_CLUSTERS = 1 << 20 };

void flat_mesh_init(struct flat_mesh *mesh)
{
    *mesh = (struct flat_mesh){
        .clusters = { .primitive = PRIMITIVE_TRIANGLES,
                      .attributes = MESH_NORMALS,
                      .box = BOX_EMPTY },
    };
}

void flat_mesh_finish(struct flat_mesh *mesh)
{
    clusters_finish(&mesh->clusters);
    flat_mesh_init(mesh);
}

static int reserve(struct flat_mesh *mesh, size_t count)
{
    if (count <= mesh->capacity)
        return 0;
    flat_mesh_finish(mesh);
    if (count > MOST_CLUSTERS)
        return -ENOMEM;
    mesh->capacity = mesh->clusters.count = 2 * (uint32_t)count;
    mesh->clusters.vertex_count = mesh->capacity * CLUSTER_VERTICES;
    const int result = clusters_allocate(&mesh->clusters);
    if (result)
        flat_mesh_finish(mesh);
    return result;
}

static void add_quad(struct cluster *cluster, struct cluster_vertex *vertices,
                     const struct trapezoid *quad, float overlap)
{
    static const uint8_t triangles[2][3] = { { 0, 1, 2 }, { 0, 2, 3 } };
    const uint32_t normal = direction_pack((const float[]){ 0, 0, 1 });
    const float bottom = quad->y[0] - overlap, top = quad->y[1] + overlap;
    const struct cluster_vertex corners[] = { { { quad->left[0], bottom }, normal },
                                              { { quad->right[0], bottom }, normal },
                                              { { quad->right[1], top }, normal },
                                              { { quad->left[1], top }, normal } };
    memcpy(vertices + cluster->vertex_count, corners, sizeof corners);
    for (int i = 0; i < 2; i++, cluster->primitive_count++)
        for (int corner = 0; corner < 3; corner++)
            cluster->corners[corner][cluster->primitive_count] =
                (uint8_t)(cluster->vertex_count + triangles[i][corner]);
    cluster->vertex_count += COUNT_OF(corners);
}

int flat_mesh_fill(struct flat_mesh *mesh, const struct trapezoid *trapezoids, size_t count,
                   float overlap)
{
    struct clusters *clusters = &mesh->clusters;
    if (reserve(mesh, DIVIDE_UP(count, QUADS_PER_CLUSTER)))
        return -ENOMEM;
    clusters->count = (uint32_t)DIVIDE_UP(count, QUADS_PER_CLUSTER);
    clusters->vertex_count = 4 * (uint32_t)count;
    clusters->primitive_count = 2 * (uint32_t)count;
    for (uint32_t i = 0; i < clusters->count; i++) {
        struct cluster *cluster = &clusters->items[i];
        const size_t first = (size_t)i * QUADS_PER_CLUSTER;
        *cluster = (struct cluster){ .first_vertex = i * CLUSTER_VERTICES };
        for (size_t k = first; k < MIN(first + QUADS_PER_CLUSTER, count); k++)
            add_quad(cluster, clusters->vertices + cluster->first_vertex, &trapezoids[k], overlap);
        clusters_refit_one(clusters, i);
    }
    clusters_refit_box(clusters);
    return 0;
}
