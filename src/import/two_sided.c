/* The two sides of a polygon share its corners, but may be cut into triangles differently. So a
 * triangle counts as backed if, at each of its corners, one that faces the other way overlaps it.
 * A triangle that is merely wound wrongly has such neighbours too, but they lie beside it. */
#include "import/two_sided.h"

#include "base/hash.h"
#include "geometry/vertices.h"
#include "import/parts.h"

enum {
    /* Larger meshes are scans, which are never built so, and should load quickly. */
    MOST_TRIANGLES = 500000,
    /* Tried at one corner. The bound keeps the cost linear. */
    MOST_NEIGHBORS = 256,
};

/* Not quite -1, since the triangles of a bent polygon lean. */
static const double OPPOSITE_COSINE = -0.98;

/* Parts that are shown in the same places have their coordinates in one space. */
struct placed_part {
    uint64_t places; /* a hash of their matrices */
    uint32_t part;
};

/* The triangles of such parts as one mesh, with the corners at each position in a list. */
struct corner_lists {
    struct mesh mesh;
    float (*normals)[3];
    uint32_t *first, *next; /* a corner plus one: for each vertex, and for each corner */
};

static struct mesh join(const struct scene *scene, const struct placed_part *parts, size_t count)
{
    uint32_t vertex_count = 0, index_count = 0;
    for (size_t i = 0; i < count; i++) {
        vertex_count += scene->geometries.items[parts[i].part].mesh.vertex_count;
        index_count += scene->geometries.items[parts[i].part].mesh.index_count;
    }
    struct mesh all;
    must(mesh_init(&all, PRIMITIVE_TRIANGLES, vertex_count, index_count, 0));
    vertex_count = index_count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct mesh *mesh = &scene->geometries.items[parts[i].part].mesh;
        memcpy(all.positions + vertex_count, mesh->positions,
               mesh->vertex_count * sizeof *mesh->positions);
        for (uint32_t k = 0; k < mesh->index_count; k++)
            all.indices[index_count++] = vertex_count + mesh->indices[k];
        vertex_count += mesh->vertex_count;
    }
    return all;
}

static struct corner_lists list_corners(struct mesh mesh)
{
    struct corner_lists lists = { mesh, NEW(float[3], mesh.index_count / 3),
                                  NEW(uint32_t, mesh.vertex_count),
                                  NEW(uint32_t, mesh.index_count) };
    uint32_t *places = must_have(mesh_find_places(&mesh, NULL));
    for (uint32_t corner = 0; corner < mesh.index_count; corner++) {
        const uint32_t place = mesh.indices[corner] = places[mesh.indices[corner]];
        lists.next[corner] = lists.first[place];
        lists.first[place] = corner + 1;
    }
    for (uint32_t i = 0; i < mesh.index_count / 3; i++)
        vec3_to_floats(vec3_normalize(mesh_face_normal(&mesh, i)), lists.normals[i]);
    free(places);
    return lists;
}

/* From a corner to the one `step` further round its triangle. */
static struct vec3 side_from(const struct mesh *mesh, uint32_t corner, uint32_t step)
{
    return vec3_sub(mesh_corner_position(mesh, corner - corner % 3 + (corner + step) % 3),
                    mesh_corner_position(mesh, corner));
}

static bool overlaps(const struct corner_lists *lists, uint32_t corner, uint32_t other)
{
    const struct mesh *mesh = &lists->mesh;
    const struct vec3 normal = vec3_from_floats(lists->normals[other / 3]);
    /* Off the bisector, along which the other side's diagonal often runs. */
    const struct vec3 inwards = vec3_mix(vec3_normalize(side_from(mesh, corner, 1)),
                                         vec3_normalize(side_from(mesh, corner, 2)), 0.47);
    return vec3_dot(vec3_cross(side_from(mesh, other, 1), inwards), normal) >= 0 &&
           vec3_dot(vec3_cross(inwards, side_from(mesh, other, 2)), normal) >= 0;
}

static bool corner_is_backed(const struct corner_lists *lists, uint32_t corner)
{
    const struct vec3 normal = vec3_from_floats(lists->normals[corner / 3]);
    uint32_t link = lists->first[lists->mesh.indices[corner]];
    for (int tries = 0; link && tries < MOST_NEIGHBORS; tries++, link = lists->next[link - 1])
        if (vec3_dot(normal, vec3_from_floats(lists->normals[(link - 1) / 3])) < OPPOSITE_COSINE &&
            overlaps(lists, corner, link - 1))
            return true;
    return false;
}

/* NULL if there is nothing to split off. A solid that touches another stays whole. */
static int32_t *label_part(const struct corner_lists *lists, uint32_t first_corner,
                           const struct mesh *mesh)
{
    int32_t *labels = NEW(int32_t, mesh->index_count / 3);
    uint32_t backed = 0;
    for (uint32_t i = 0; i < mesh->index_count / 3; i++) {
        const uint32_t corner = first_corner + 3 * i;
        if (corner_is_backed(lists, corner) && corner_is_backed(lists, corner + 1) &&
            corner_is_backed(lists, corner + 2)) {
            labels[i] = TWO_SIDED;
            backed++;
        }
    }
    bool is_solid = false;
    if (backed > 0 && backed < mesh->index_count / 3)
        must(mesh_is_solid(mesh, NULL, &is_solid));
    if (backed > 0 && !is_solid)
        return labels;
    free(labels);
    return NULL;
}

static void label_parts(const struct scene *scene, const struct placed_part *parts, size_t count,
                        int32_t **labels)
{
    struct corner_lists lists = list_corners(join(scene, parts, count));
    uint32_t first_corner = 0;
    for (size_t i = 0; i < count; i++) {
        const struct mesh *mesh = &scene->geometries.items[parts[i].part].mesh;
        labels[parts[i].part] = label_part(&lists, first_corner, mesh);
        first_corner += mesh->index_count;
    }
    mesh_finish(&lists.mesh);
    free(lists.normals);
    free(lists.first);
    free(lists.next);
}

static int compare_places(const void *a, const void *b)
{
    const struct placed_part *first = a, *second = b;
    if (first->places != second->places)
        return first->places < second->places ? -1 : 1;
    return (first->part > second->part) - (first->part < second->part);
}

/* Returns how many parts are worth a look; those come first, by their places. */
static size_t sort_by_places(struct scene *scene, struct placed_part *parts)
{
    parts_place(scene);
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const struct node *node = &scene->nodes.items[i];
        struct affine world = node->world;
        for (int k = 0; k < 12; k++)
            world.m[k / 4][k % 4] += 0.0; /* makes -0 into 0 */
        for (uint32_t k = 0; k < node->part_count; k++)
            parts[node->first_part + k].places += hash_bytes(0, &world, sizeof world);
    }
    size_t count = 0;
    for (uint32_t i = 0; i < scene->parts.count; i++) {
        const struct mesh *mesh = &scene->geometries.items[i].mesh;
        if (mesh->primitive == PRIMITIVE_TRIANGLES && mesh->index_count <= 3 * MOST_TRIANGLES)
            parts[count++] = (struct placed_part){ parts[i].places, i };
    }
    qsort(parts, count, sizeof *parts, compare_places);
    return count;
}

int32_t **two_sided_find(struct scene *scene)
{
    int32_t **labels = NEW(int32_t *, scene->parts.count);
    struct placed_part *parts = NEW(struct placed_part, scene->parts.count);
    const size_t count = sort_by_places(scene, parts);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && parts[end].places == parts[first].places)
            end++;
        label_parts(scene, parts + first, end - first, labels);
    }
    free(parts);
    return labels;
}
