/* Each triangle is cut across its longest edge, again and again. Whether an edge is halved depends
 * on its length alone, so neighbours agree on their common edge without knowing of each other. */
#include "geometry/displace.h"

#include <errno.h>

#include "base/array.h"
#include "base/macros.h"
#include "geometry/vertices.h"

/* Steep enough for rough ground to stay smooth, and for the edges of a box to stay sharp. */
static const double DISPLACED_CREASE_DEGREES = 70;

struct piece {
    uint32_t vertices[3];
    struct vec3 positions[3];
};

struct subdivision {
    double longest;
    ARRAY(uint32_t) indices;
    ARRAY(uint32_t) parents[2]; /* of every vertex; an old one is its own */
};

static bool add_vertex(struct subdivision *subdivision, uint32_t a, uint32_t b)
{
    uint32_t *first = ARRAY_APPEND(&subdivision->parents[0]);
    uint32_t *second = ARRAY_APPEND(&subdivision->parents[1]);
    if (!first || !second)
        return false;
    *first = a;
    *second = b;
    return true;
}

static struct piece whole_piece(const struct mesh *mesh, uint32_t first)
{
    struct piece piece;
    for (uint32_t i = 0; i < 3; i++) {
        piece.vertices[i] = mesh->indices[first + i];
        piece.positions[i] = mesh_corner_position(mesh, first + i);
    }
    return piece;
}

/* The corner at which the longest edge starts, or NONE if that is short enough. */
static int find_cut(const struct piece *piece, double longest)
{
    int cut = NONE;
    double squared = longest * longest;
    for (int i = 0; i < 3; i++) {
        const struct vec3 edge = vec3_sub(piece->positions[i], piece->positions[(i + 1) % 3]);
        if (vec3_dot(edge, edge) > squared) {
            squared = vec3_dot(edge, edge);
            cut = i;
        }
    }
    return cut;
}

/* Moves one end of the edge, 0 or 1, to its middle, which is to be the vertex `middle`. */
static struct piece half_of(struct piece piece, int cut, int end, uint32_t middle)
{
    piece.positions[(cut + end) % 3] =
        vec3_scale(vec3_add(piece.positions[cut], piece.positions[(cut + 1) % 3]), 0.5);
    piece.vertices[(cut + end) % 3] = middle;
    return piece;
}

/* Every two cuts shorten the longest edge by an eighth or more, so this never goes deep. */
static bool keep_or_halve(struct subdivision *subdivision, struct piece piece)
{
    const int cut = find_cut(&piece, subdivision->longest);
    if (cut == NONE) {
        if (!ARRAY_RESERVE(&subdivision->indices, subdivision->indices.count + 3))
            return false;
        for (int i = 0; i < 3; i++)
            subdivision->indices.items[subdivision->indices.count++] = piece.vertices[i];
        return true;
    }
    const uint32_t middle = (uint32_t)subdivision->parents[0].count;
    return add_vertex(subdivision, piece.vertices[cut], piece.vertices[(cut + 1) % 3]) &&
           keep_or_halve(subdivision, half_of(piece, cut, 1, middle)) &&
           keep_or_halve(subdivision, half_of(piece, cut, 0, middle));
}

static bool cut_triangles(struct subdivision *subdivision, const struct mesh *mesh)
{
    bool ok = true;
    for (uint32_t vertex = 0; ok && vertex < mesh->vertex_count; vertex++)
        ok = add_vertex(subdivision, vertex, vertex);
    for (uint32_t first = 0; ok && first < mesh->index_count; first += 3)
        ok = keep_or_halve(subdivision, whole_piece(mesh, first));
    return ok;
}

static uint64_t count_pieces(struct piece piece, double longest)
{
    uint64_t count = 1;
    for (int cut; (cut = find_cut(&piece, longest)) != NONE; piece = half_of(piece, cut, 0, 0))
        count += count_pieces(half_of(piece, cut, 1, 0), longest);
    return count;
}

uint64_t mesh_count_pieces(const struct mesh *mesh, double longest, uint64_t most)
{
    uint64_t count = 0;
    for (uint32_t first = 0; count <= most && first < mesh->index_count; first += 3)
        count += count_pieces(whole_piece(mesh, first), longest);
    return count;
}

static void blend_vertex(struct mesh *mesh, uint32_t vertex, uint32_t a, uint32_t b)
{
    for (int i = 0; i < 3; i++)
        mesh->positions[vertex][i] = (mesh->positions[a][i] + mesh->positions[b][i]) / 2;
    for (int i = 0; mesh->normals && i < 3; i++)
        mesh->normals[vertex][i] = (mesh->normals[a][i] + mesh->normals[b][i]) / 2;
    for (int set = 0; set < 2; set++)
        for (int i = 0; mesh->uvs[set] && i < 2; i++)
            mesh->uvs[set][vertex][i] = (mesh->uvs[set][a][i] + mesh->uvs[set][b][i]) / 2;
    for (int i = 0; mesh->colors && i < 4; i++)
        mesh->colors[vertex][i] = (uint8_t)((mesh->colors[a][i] + mesh->colors[b][i] + 1) / 2);
}

static int make_vertices(struct mesh *mesh, const struct subdivision *subdivision)
{
    const uint32_t *a = subdivision->parents[0].items, *b = subdivision->parents[1].items;
    const uint32_t old_count = mesh->vertex_count, count = (uint32_t)subdivision->parents[0].count;
    /* What cannot be blended, such as joints, comes from one ancestor. */
    uint32_t *ancestors = allocate_zeroed(count, sizeof *ancestors);
    if (!ancestors)
        return -ENOMEM;
    for (uint32_t i = 0; i < count; i++)
        ancestors[i] = i < old_count ? i : MIN(ancestors[a[i]], ancestors[b[i]]);
    const int result = mesh_select_vertices(mesh, ancestors, count, NULL);
    free(ancestors);
    for (uint32_t i = old_count; !result && i < count; i++)
        blend_vertex(mesh, i, a[i], b[i]);
    return result;
}

int mesh_subdivide(struct mesh *mesh, double longest)
{
    if (!mesh->index_count)
        return 0;
    struct subdivision subdivision = { .longest = longest };
    const int result =
        cut_triangles(&subdivision, mesh) ? make_vertices(mesh, &subdivision) : -ENOMEM;
    free(mesh->indices);
    mesh->indices = subdivision.indices.items;
    mesh->index_count = (uint32_t)subdivision.indices.count;
    free(subdivision.parents[0].items);
    free(subdivision.parents[1].items);
    return result ? result : mesh_weld(mesh);
}

int mesh_displace(struct mesh *mesh, const float *heights)
{
    uint32_t *places = mesh_find_places(mesh, NULL);
    float(*sums)[4] = allocate_zeroed(mesh->vertex_count, sizeof *sums);
    const bool allocated = places && sums;
    for (uint32_t i = 0; allocated && i < mesh->vertex_count; i++) {
        const struct vec3 normal = vec3_normalize(vec3_from_floats(mesh->normals[i]));
        floats_add(sums[places[i]], vec3_scale(normal, heights[i]));
        sums[places[i]][3]++;
    }
    for (uint32_t i = 0; allocated && i < mesh->vertex_count; i++) {
        const float *sum = sums[places[i]];
        floats_add(mesh->positions[i], vec3_scale(vec3_from_floats(sum), 1 / sum[3]));
    }
    free(places);
    free(sums);
    return allocated ? mesh_generate_normals(mesh, DISPLACED_CREASE_DEGREES, NULL) : -ENOMEM;
}
