#include "geometry/edges.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "geometry/topology.h"
#include "geometry/vertices.h"

static const double FLAT_COSINE = 0.99999; /* a quarter of a degree */

static double edge_length(const struct mesh *mesh, uint32_t edge)
{
    return vec3_length(
        vec3_sub(mesh_corner_position(mesh, edge), mesh_corner_position(mesh, corner_next(edge))));
}

static bool is_longest(const struct mesh *mesh, uint32_t edge)
{
    const double length = edge_length(mesh, edge);
    return length > edge_length(mesh, corner_next(edge)) * 1.00001 &&
           length > edge_length(mesh, corner_previous(edge)) * 1.00001;
}

static bool is_drawn(const struct mesh *mesh, const struct topology *topology, uint32_t edge,
                     enum edge_set set)
{
    const uint32_t twin = topology->twins[edge];
    if (!topology_has_twin(topology, edge))
        return twin == TWIN_NONE;
    if (twin < edge)
        return false;
    const double cosine = vec3_dot(vec3_normalize(mesh_face_normal(mesh, edge / 3)),
                                   vec3_normalize(mesh_face_normal(mesh, twin / 3)));
    if ((topology_twins_agree(topology, edge) ? cosine : -cosine) < FLAT_COSINE)
        return true;
    return set == EDGES_OF_FACES && !(is_longest(mesh, edge) && is_longest(mesh, twin));
}

static int copy_vertices(struct mesh *edges, const struct mesh *source)
{
    const size_t count = source->vertex_count;
    memcpy(edges->positions, source->positions, count * sizeof *edges->positions);
    if (edges->joints) {
        memcpy(edges->joints, source->joints, count * sizeof *edges->joints);
        memcpy(edges->weights, source->weights, count * sizeof *edges->weights);
    }
    if (!source->target_count)
        return 0;
    edges->targets = calloc(source->target_count, sizeof *edges->targets);
    if (!edges->targets)
        return -ENOMEM;
    edges->target_count = source->target_count;
    for (uint32_t i = 0; i < source->target_count; i++) {
        if (!source->targets[i].positions)
            continue;
        float(*offsets)[3] = edges->targets[i].positions = allocate_zeroed(count, sizeof *offsets);
        if (!offsets)
            return -ENOMEM;
        memcpy(offsets, source->targets[i].positions, count * sizeof *offsets);
    }
    return 0;
}

int mesh_init_edges(struct mesh *edges, const struct mesh *source, enum edge_set set)
{
    *edges = (struct mesh){ .primitive = PRIMITIVE_LINES };
    struct topology topology;
    if (source->index_count > UINT32_MAX / 2 || topology_init(&topology, source, NULL))
        return -ENOMEM;
    int result = mesh_init(edges, PRIMITIVE_LINES, source->vertex_count, 2 * source->index_count,
                           mesh_attributes(source) & MESH_SKIN);
    edges->index_count = 0;
    for (uint32_t edge = 0; !result && edge < source->index_count; edge++) {
        if (is_drawn(source, &topology, edge, set)) {
            edges->indices[edges->index_count++] = source->indices[edge];
            edges->indices[edges->index_count++] = source->indices[corner_next(edge)];
        }
    }
    topology_finish(&topology);
    if (!result)
        result = copy_vertices(edges, source);
    return result ? result : mesh_weld(edges);
}

int mesh_init_from_clusters(struct mesh *mesh, const struct clusters *clusters)
{
    const uint32_t corners = clusters->primitive;
    uint64_t index_count = 0;
    for (uint32_t i = 0; i < clusters->count; i++)
        index_count += (uint64_t)clusters->items[i].primitive_count * corners;
    *mesh = (struct mesh){ .primitive = corners };
    if (index_count > UINT32_MAX ||
        mesh_init(mesh, corners, clusters->vertex_count, (uint32_t)index_count, 0))
        return -ENOMEM;
    for (uint32_t i = 0; i < clusters->vertex_count; i++)
        memcpy(mesh->positions[i], clusters->vertices[i].position, sizeof mesh->positions[i]);
    uint32_t *index = mesh->indices;
    for (uint32_t i = 0; i < clusters->count; i++) {
        const struct cluster *cluster = &clusters->items[i];
        for (uint32_t primitive = 0; primitive < cluster->primitive_count; primitive++)
            for (uint32_t corner = 0; corner < corners; corner++)
                *index++ = cluster->first_vertex + cluster->corners[corner][primitive];
    }
    return 0;
}
