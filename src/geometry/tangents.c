/* As in MikkTSpace, a vertex's tangent is the direction in which u grows, averaged over its
 * triangles by their angles there. Where a texture is mirrored across a vertex the two sides would
 * cancel, so each gets a vertex of its own. */
#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"
#include "geometry/mesh.h"
#include "geometry/vertices.h"

enum { UPRIGHT = 1 << 0, MIRRORED = 1 << 1 };

struct texture_axes {
    struct vec3 right, up; /* of the picture; up is where v falls. Zero where it has no area. */
};

static struct texture_axes find_axes(const struct mesh *mesh, uint32_t uv_set, uint32_t first)
{
    const uint32_t *vertices = &mesh->indices[first];
    float(*uvs)[2] = mesh->uvs[uv_set];
    const struct vec3 origin = mesh_corner_position(mesh, first);
    struct vec3 edge[2];
    double u[2], v[2];
    for (uint32_t i = 0; i < 2; i++) {
        edge[i] = vec3_sub(mesh_corner_position(mesh, first + i + 1), origin);
        u[i] = (double)uvs[vertices[i + 1]][0] - uvs[vertices[0]][0];
        v[i] = (double)uvs[vertices[i + 1]][1] - uvs[vertices[0]][1];
    }
    const double area = u[0] * v[1] - u[1] * v[0];
    const double sign = (area > 0) - (area < 0);
    return (struct texture_axes){
        vec3_sub(vec3_scale(edge[0], v[1] * sign), vec3_scale(edge[1], v[0] * sign)),
        vec3_sub(vec3_scale(edge[0], u[1] * sign), vec3_scale(edge[1], u[0] * sign)),
    };
}

static uint8_t find_side(const struct mesh *mesh, uint32_t vertex, struct texture_axes axes)
{
    const double turn =
        vec3_dot(vec3_cross(vec3_from_floats(mesh->normals[vertex]), axes.right), axes.up);
    return turn > 0 ? UPRIGHT : turn < 0 ? MIRRORED : 0;
}

static int split_mirrored(struct mesh *mesh, uint32_t uv_set, uint8_t *sides, uint32_t *copies,
                          uint32_t *sources)
{
    for (uint32_t first = 0; first < mesh->index_count; first += 3) {
        const struct texture_axes axes = find_axes(mesh, uv_set, first);
        for (uint32_t i = first; i < first + 3; i++)
            sides[mesh->indices[i]] |= find_side(mesh, mesh->indices[i], axes);
    }
    uint32_t count = mesh->vertex_count;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        copies[vertex] = sides[vertex] == (UPRIGHT | MIRRORED) ? count++ : vertex;
        sources[vertex] = sources[copies[vertex]] = vertex;
    }
    if (count == mesh->vertex_count)
        return 0;
    for (uint32_t first = 0; first < mesh->index_count; first += 3) {
        const struct texture_axes axes = find_axes(mesh, uv_set, first);
        for (uint32_t i = first; i < first + 3; i++)
            if (find_side(mesh, mesh->indices[i], axes) == MIRRORED)
                mesh->indices[i] = copies[mesh->indices[i]];
    }
    return mesh_select_vertices(mesh, sources, count, NULL);
}

static struct vec3 unit_across(struct vec3 v, const float normal[3])
{
    const struct vec3 n = vec3_normalize(vec3_from_floats(normal));
    return vec3_normalize(vec3_sub(v, vec3_scale(n, vec3_dot(v, n))));
}

static void average_tangents(struct mesh *mesh, uint32_t uv_set)
{
    for (uint32_t first = 0; first < mesh->index_count; first += 3) {
        const struct texture_axes axes = find_axes(mesh, uv_set, first);
        const float area = (float)vec3_length(mesh_face_normal(mesh, first / 3)) / 2;
        for (uint32_t i = first; i < first + 3; i++) {
            const uint32_t vertex = mesh->indices[i];
            floats_add(mesh->tangents[vertex],
                       vec3_scale(unit_across(axes.right, mesh->normals[vertex]),
                                  mesh_corner_angle(mesh, i, area)));
            if (find_side(mesh, vertex, axes) == MIRRORED)
                mesh->tangents[vertex][3] = -1;
        }
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        const float *normal = mesh->normals[vertex];
        float *tangent = mesh->tangents[vertex];
        struct vec3 sum = vec3_from_floats(tangent);
        if (!(vec3_length(sum) > 1e-4))
            sum = fabsf(normal[0]) < 0.9f ? (struct vec3){ 1, 0, 0 } : (struct vec3){ 0, 0, 1 };
        vec3_to_floats(unit_across(sum, normal), tangent);
        tangent[3] = tangent[3] < 0 ? -1 : 1;
    }
}

/* `offsets` may be NULL. */
static void *copy_moved(float (*values)[3], float (*offsets)[3], uint32_t count)
{
    float(*moved)[3] = allocate_zeroed(count, sizeof *moved);
    for (uint32_t i = 0; moved && i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            moved[i][axis] = values[i][axis] + (offsets ? offsets[i][axis] : 0);
    return moved;
}

/* How far each tangent turns when the target is applied in full. */
static int make_target_tangents(const struct mesh *mesh, uint32_t uv_set,
                                struct morph_target *target)
{
    const uint32_t count = mesh->vertex_count;
    struct mesh moved = *mesh;
    moved.positions = copy_moved(mesh->positions, target->positions, count);
    moved.normals = copy_moved(mesh->normals, target->normals, count);
    moved.tangents = allocate_zeroed(count, sizeof *moved.tangents);
    free(target->tangents);
    target->tangents = allocate_zeroed(count, sizeof *target->tangents);
    const bool allocated = moved.positions && moved.normals && moved.tangents && target->tangents;
    if (allocated)
        average_tangents(&moved, uv_set);
    for (uint32_t i = 0; allocated && i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            target->tangents[i][axis] = moved.tangents[i][axis] - mesh->tangents[i][axis];
    free(moved.positions);
    free(moved.normals);
    free(moved.tangents);
    return allocated ? 0 : -ENOMEM;
}

int mesh_generate_tangents(struct mesh *mesh, uint32_t uv_set, struct pool *pool)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES || !mesh->normals || uv_set >= COUNT_OF(mesh->uvs) ||
        !mesh->uvs[uv_set])
        return 0;
    free(mesh->tangents);
    mesh->tangents = NULL;
    /* Otherwise a mesh that repeats its vertices for each triangle would come out in facets. */
    if (mesh_weld_with_pool(mesh, pool) || mesh_improve_locality(mesh, pool))
        return -ENOMEM;

    uint8_t *sides = allocate_zeroed(mesh->vertex_count, sizeof *sides);
    uint32_t *copies = allocate_zeroed(mesh->vertex_count, sizeof *copies);
    uint32_t *sources = allocate_zeroed(mesh->vertex_count, 2 * sizeof *sources);
    int result =
        sides && copies && sources ? split_mirrored(mesh, uv_set, sides, copies, sources) : -ENOMEM;
    free(sides);
    free(copies);
    free(sources);
    if (result)
        return result;

    mesh->tangents = allocate_zeroed(mesh->vertex_count, sizeof *mesh->tangents);
    if (!mesh->tangents)
        return -ENOMEM;
    average_tangents(mesh, uv_set);
    for (uint32_t i = 0; i < mesh->target_count && !result; i++)
        if (mesh->targets[i].positions || mesh->targets[i].normals)
            result = make_target_tangents(mesh, uv_set, &mesh->targets[i]);
    return result;
}
