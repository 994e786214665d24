/* With creases, a normal belongs to a fan: the triangles around one position that are joined by
 * soft edges. Each counts by its area and its angle there, so that a wide flat face stays flat
 * beside a narrow fillet, however it was cut into triangles. With no creases every triangle counts
 * the same, as is usual for scans. */
#include <errno.h>

#include "base/array.h"
#include "geometry/mesh.h"
#include "geometry/topology.h"
#include "geometry/vertices.h"

static const uint32_t UNVISITED = UINT32_MAX;

struct face {
    float normal[3], area;
};

struct fans {
    const struct mesh *mesh;
    struct topology topology;
    struct face *faces;
    double soft_cosine;
    uint32_t *indices; /* the new ones */
    uint32_t *copies;  /* for each old vertex, its latest new one + 1 */
    ARRAY(uint32_t) sources;
    ARRAY(float) normals;
    uint32_t first_of_fan; /* among the new vertices */
    struct vec3 sum;
};

static void store_unit(struct vec3 sum, float normal[3])
{
    vec3_to_floats(vec3_length(sum) > 0 ? vec3_normalize(sum) : (struct vec3){ 0, 1, 0 }, normal);
}

static int smooth_everywhere(struct mesh *mesh)
{
    uint32_t *places = mesh_find_places(mesh);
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

static bool edge_is_soft(const struct fans *fans, uint32_t edge)
{
    const struct topology *topology = &fans->topology;
    if (!topology_has_twin(topology, edge) || !topology_twins_agree(topology, edge))
        return false;
    return vec3_dot(vec3_from_floats(fans->faces[edge / 3].normal),
                    vec3_from_floats(fans->faces[topology->twins[edge] / 3].normal)) >
           fans->soft_cosine;
}

static bool add_to_fan(struct fans *fans, uint32_t corner)
{
    const struct mesh *mesh = fans->mesh;
    const struct face *face = &fans->faces[corner / 3];
    const double weight = (double)face->area * mesh_corner_angle(mesh, corner, face->area);
    fans->sum = vec3_add(fans->sum, vec3_scale(vec3_from_floats(face->normal), weight));

    const uint32_t vertex = mesh->indices[corner];
    if (fans->copies[vertex] <= fans->first_of_fan) {
        uint32_t *source = ARRAY_APPEND(&fans->sources);
        if (!source)
            return false;
        *source = vertex;
        fans->copies[vertex] = (uint32_t)fans->sources.count;
    }
    fans->indices[corner] = fans->copies[vertex] - 1;
    return true;
}

static bool make_fan(struct fans *fans, uint32_t start)
{
    const uint32_t *twins = fans->topology.twins;
    fans->first_of_fan = (uint32_t)fans->sources.count;
    fans->sum = (struct vec3){ 0 };
    bool ok = add_to_fan(fans, start);
    for (uint32_t corner = start; ok && edge_is_soft(fans, corner);) {
        corner = corner_next(twins[corner]);
        if (fans->indices[corner] != UNVISITED)
            break;
        ok = add_to_fan(fans, corner);
    }
    for (uint32_t corner = start; ok && edge_is_soft(fans, corner_previous(corner));) {
        corner = twins[corner_previous(corner)];
        if (fans->indices[corner] != UNVISITED)
            break;
        ok = add_to_fan(fans, corner);
    }
    if (!ok || !ARRAY_RESERVE(&fans->normals, 3 * fans->sources.count))
        return false;
    for (size_t vertex = fans->first_of_fan; vertex < fans->sources.count; vertex++)
        store_unit(fans->sum, &fans->normals.items[3 * vertex]);
    return true;
}

static bool make_fans(struct fans *fans)
{
    const struct mesh *mesh = fans->mesh;
    for (uint32_t triangle = 0; triangle < mesh->index_count / 3; triangle++) {
        const struct vec3 normal = mesh_face_normal(mesh, triangle);
        vec3_to_floats(vec3_normalize(normal), fans->faces[triangle].normal);
        fans->faces[triangle].area = (float)(vec3_length(normal) / 2);
    }
    memset(fans->indices, 0xff, mesh->index_count * sizeof *fans->indices);
    for (uint32_t corner = 0; corner < mesh->index_count; corner++)
        if (fans->indices[corner] == UNVISITED && !make_fan(fans, corner))
            return false;
    return true;
}

static int smooth_between_creases(struct mesh *mesh, double crease_degrees)
{
    /* Rounding can take the cosine between two faces of a plane past 1. */
    struct fans fans = { .mesh = mesh,
                         .soft_cosine = crease_degrees > 0 ? cos(radians(crease_degrees)) : 2 };
    if (topology_init(&fans.topology, mesh))
        return -ENOMEM;
    fans.faces = allocate_zeroed(mesh->index_count / 3, sizeof *fans.faces);
    fans.indices = allocate_zeroed(mesh->index_count, sizeof *fans.indices);
    fans.copies = allocate_zeroed(mesh->vertex_count, sizeof *fans.copies);
    const bool made = fans.faces && fans.indices && fans.copies && make_fans(&fans);
    topology_finish(&fans.topology);
    free(fans.faces);
    free(fans.copies);

    const int result =
        made ? mesh_select_vertices(mesh, fans.sources.items, (uint32_t)fans.sources.count)
             : -ENOMEM;
    free(fans.sources.items);
    free(mesh->indices);
    mesh->indices = fans.indices;
    mesh->normals = (float(*)[3])fans.normals.items;
    return result;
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

int mesh_generate_normals(struct mesh *mesh, double crease_degrees)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES || !mesh->index_count)
        return 0;
    mesh_drop_normals(mesh);
    int result = mesh_weld(mesh);
    if (!result)
        result = crease_degrees >= 180 ? smooth_everywhere(mesh)
                                       : smooth_between_creases(mesh, crease_degrees);
    for (uint32_t i = 0; i < mesh->target_count && !result; i++)
        if (mesh->targets[i].positions)
            result = make_target_normals(mesh, &mesh->targets[i]);
    return result;
}
