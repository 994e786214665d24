#include "geometry/mesh.h"

#include <errno.h>
#include <stdlib.h>

#include "geometry/float3.h"
#include "geometry/vertices.h"

int mesh_init(struct mesh *mesh, enum primitive primitive, uint32_t vertex_count,
              uint32_t index_count, uint32_t attributes)
{
    *mesh = (struct mesh){
        .primitive = primitive,
        .vertex_count = vertex_count,
        .index_count = index_count,
        .indices = allocate_zeroed(index_count, sizeof *mesh->indices),
        .positions = allocate_zeroed(vertex_count, sizeof *mesh->positions),
    };
    if (attributes & MESH_NORMALS)
        mesh->normals = allocate_zeroed(vertex_count, sizeof *mesh->normals);
    if (attributes & MESH_TANGENTS)
        mesh->tangents = allocate_zeroed(vertex_count, sizeof *mesh->tangents);
    if (attributes & MESH_UV0)
        mesh->uvs[0] = allocate_zeroed(vertex_count, sizeof *mesh->uvs[0]);
    if (attributes & MESH_UV1)
        mesh->uvs[1] = allocate_zeroed(vertex_count, sizeof *mesh->uvs[1]);
    if (attributes & MESH_COLORS)
        mesh->colors = allocate_zeroed(vertex_count, sizeof *mesh->colors);
    if (attributes & MESH_SKIN) {
        mesh->joints = allocate_zeroed(vertex_count, sizeof *mesh->joints);
        mesh->weights = allocate_zeroed(vertex_count, sizeof *mesh->weights);
    }
    if (mesh->indices && mesh->positions && mesh_attributes(mesh) == attributes)
        return 0;
    mesh_finish(mesh);
    return -ENOMEM;
}

int mesh_init_splats(struct mesh *mesh, uint32_t count, uint32_t harmonic_degree)
{
    if (mesh_init(mesh, PRIMITIVE_POINTS, count, count, 0) < 0)
        return -ENOMEM;
    mesh->splats = allocate_zeroed(count, sizeof *mesh->splats);
    mesh->harmonic_degree = harmonic_degree;
    if (harmonic_degree > 0)
        mesh->harmonics = allocate_zeroed(count, mesh_harmonic_bytes(mesh));
    if (mesh->splats && (mesh->harmonics || harmonic_degree == 0))
        return 0;
    mesh_finish(mesh);
    return -ENOMEM;
}

void mesh_finish(struct mesh *mesh)
{
    for (uint32_t i = 0; mesh->targets && i < mesh->target_count; i++) {
        free(mesh->targets[i].positions);
        free(mesh->targets[i].normals);
        free(mesh->targets[i].tangents);
    }
    free(mesh->targets);
    free(mesh->indices);
    free(mesh->positions);
    free(mesh->normals);
    free(mesh->tangents);
    free(mesh->uvs[0]);
    free(mesh->uvs[1]);
    free(mesh->colors);
    free(mesh->joints);
    free(mesh->weights);
    free(mesh->splats);
    free(mesh->harmonics);
    *mesh = (struct mesh){ .primitive = mesh->primitive };
}

uint32_t mesh_attributes(const struct mesh *mesh)
{
    return (mesh->normals ? MESH_NORMALS : 0) | (mesh->tangents ? MESH_TANGENTS : 0) |
           (mesh->uvs[0] ? MESH_UV0 : 0) | (mesh->uvs[1] ? MESH_UV1 : 0) |
           (mesh->colors ? MESH_COLORS : 0) | (mesh->joints && mesh->weights ? MESH_SKIN : 0);
}

struct box mesh_bounds(const struct mesh *mesh)
{
    float3 low = { INFINITY, INFINITY, INFINITY }, high = -low;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        low = float3_min(float3_load(mesh->positions[i]), low);
        high = float3_max(float3_load(mesh->positions[i]), high);
    }
    return (struct box){ { low[0], low[1], low[2] }, { high[0], high[1], high[2] } };
}
