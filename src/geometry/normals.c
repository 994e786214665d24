/* Without creases every triangle counts the same towards a normal, as is usual for scans. With
 * them, see fans.c. */
#include <errno.h>
#include <stdlib.h>

#include "geometry/fans.h"
#include "geometry/vertices.h"
#include "geometry/winding.h"

static int smooth_everywhere(struct mesh *mesh, struct pool *pool)
{
    uint32_t *places = mesh_find_places(mesh, pool);
    mesh->normals = allocate_zeroed(mesh->vertex_count, sizeof *mesh->normals);
    if (!places || !mesh->normals) {
        free(places);
        return -ENOMEM;
    }
    for (uint32_t triangle = 0; triangle < mesh->index_count / 3; triangle++) {
        const struct vec3 normal = vec3_normalize(mesh_face_normal(mesh, triangle));
        for (uint32_t i = 0; i < 3; i++)
            floats_add(mesh->normals[places[mesh->indices[3 * triangle + i]]], normal);
    }
    /* Backwards, since a place is the first of its vertices. */
    for (uint32_t vertex = mesh->vertex_count; vertex--;)
        store_unit(vec3_from_floats(mesh->normals[places[vertex]]), mesh->normals[vertex]);
    free(places);
    return 0;
}

/* How far each vertex's triangles turn when the target is applied in full. */
static int make_target_normals(const struct mesh *mesh, struct morph_target *target)
{
    float(*before)[3] = allocate_zeroed(mesh->vertex_count, sizeof *before);
    float(*after)[3] = target->normals = allocate_zeroed(mesh->vertex_count, sizeof *after);
    if (!before || !after) {
        free(before);
        return -ENOMEM;
    }
    for (uint32_t first = 0; first < mesh->index_count; first += 3) {
        const uint32_t *vertices = &mesh->indices[first];
        struct vec3 moved[3];
        for (uint32_t i = 0; i < 3; i++)
            moved[i] = vec3_add(mesh_corner_position(mesh, first + i),
                                vec3_from_floats(target->positions[vertices[i]]));
        for (uint32_t i = 0; i < 3; i++) {
            floats_add(before[vertices[i]], mesh_face_normal(mesh, first / 3));
            floats_add(after[vertices[i]], triangle_normal(moved[0], moved[1], moved[2]));
        }
    }
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        vec3_to_floats(vec3_sub(vec3_normalize(vec3_from_floats(after[i])),
                                vec3_normalize(vec3_from_floats(before[i]))),
                       after[i]);
    free(before);
    return 0;
}

void mesh_drop_normals(struct mesh *mesh)
{
    free(mesh->normals);
    free(mesh->tangents);
    mesh->normals = NULL;
    mesh->tangents = NULL;
    for (uint32_t i = 0; i < mesh->target_count; i++) {
        free(mesh->targets[i].normals);
        free(mesh->targets[i].tangents);
        mesh->targets[i].normals = mesh->targets[i].tangents = NULL;
    }
}

/* Orients the triangles too, unless `solid` is NULL. Both steps use one topology. */
static int make_normals(struct mesh *mesh, double crease_degrees, struct pool *pool, bool *solid)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES || !mesh->index_count)
        return 0;
    mesh_drop_normals(mesh);
    const bool has_creases = crease_degrees < 180;
    struct topology topology = { 0 };
    if (mesh_weld_with_pool(mesh, pool) || (solid && mesh_improve_locality(mesh, pool)) ||
        ((solid || has_creases) && topology_init_welded(&topology, mesh, pool)))
        return -ENOMEM;
    int result = solid ? winding_orient(mesh, &topology, pool, solid) : 0;
    if (!result)
        result = has_creases ? fans_smooth(mesh, &topology, crease_degrees, pool)
                             : smooth_everywhere(mesh, pool);
    topology_finish(&topology);
    for (uint32_t i = 0; i < mesh->target_count && !result; i++)
        if (mesh->targets[i].positions)
            result = make_target_normals(mesh, &mesh->targets[i]);
    return result;
}

int mesh_generate_normals(struct mesh *mesh, double crease_degrees, struct pool *pool)
{
    return make_normals(mesh, crease_degrees, pool, NULL);
}

int mesh_orient(struct mesh *mesh, double crease_degrees, struct pool *pool, bool *solid)
{
    *solid = false;
    return make_normals(mesh, crease_degrees, pool, solid);
}
