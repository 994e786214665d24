/* Shapes that are written vertex by vertex: mesh, lines and points. */
#include <errno.h>

#include "load/sections/sections.h"

enum { MAX_POLYGON_CORNERS = 4096 };

static const struct type type_index = { TYPE_INTEGER, .high = DOCUMENT_MAX_VALUES };

const struct key point_keys[] = {
    { "vertices", A_LIST_OF(1, DOCUMENT_MAX_VALUES, &type_vec3), "Positions, numbered from 0.",
      .required = true },
    { "colors", A_LIST(&type_color), "One for each vertex." },
    { 0 },
};

const struct key line_keys[] = {
    { .include = point_keys },
    { "paths", A_LIST_OF(1, DOCUMENT_MAX_VALUES, A_LIST_OF(2, DOCUMENT_MAX_VALUES, &type_index)),
      "Lists of vertex numbers; by default one path through them all." },
    { "closed", &type_bool, "Join each path's end to its start." },
    { 0 },
};

const struct key polygon_keys[] = {
    { .include = point_keys },
    { "faces", A_LIST_OF(1, DOCUMENT_MAX_VALUES, A_LIST_OF(3, MAX_POLYGON_CORNERS, &type_index)),
      "Lists of vertex numbers, counter-clockwise; by default one polygon of them all." },
    { "normals", A_LIST(&type_vec3), "One for each vertex." },
    { "uvs", A_LIST(&type_vec2), "One for each vertex; [0, 0] is a picture's top left." },
    { 0 },
};

/* The faces or paths of a shape; with no list, there is one that takes every vertex in order. */
struct runs {
    const struct value *list;
    uint32_t count, vertex_count;
    enum primitive primitive;
    bool closed;
};

static uint32_t run_length(const struct runs *runs, uint32_t run)
{
    return runs->list ? runs->list->items[run].count : runs->vertex_count;
}

static uint32_t run_index_count(const struct runs *runs, uint32_t run)
{
    return (run_length(runs, run) + runs->closed - (runs->primitive - 1)) * runs->primitive;
}

static int read_run(const struct assembly *assembly, const struct runs *runs, uint32_t run,
                    uint32_t *corners)
{
    for (uint32_t i = 0; i < run_length(runs, run); i++) {
        const struct value *index = runs->list ? &runs->list->items[run].items[i] : NULL;
        corners[i] = (uint32_t)value_number(index, i);
        if (corners[i] >= runs->vertex_count)
            return document_fail(assembly->document, index,
                                 "there is no vertex %u; they are numbered from 0 to %u",
                                 corners[i], runs->vertex_count - 1);
    }
    return 0;
}

static int join_corners(const struct runs *runs, uint32_t run, const uint32_t *corners,
                        const struct mesh *mesh, uint32_t *indices)
{
    const uint32_t length = run_length(runs, run);
    if (runs->primitive == PRIMITIVE_TRIANGLES)
        return polygon_triangulate(mesh->positions, corners, length, indices);
    for (uint32_t i = 0; i < run_index_count(runs, run); i++)
        indices[i] = corners[(runs->primitive == PRIMITIVE_LINES ? (i + 1) / 2 : i) % length];
    return 0;
}

static int read_indices(const struct assembly *assembly, const struct runs *runs, struct mesh *mesh)
{
    ARRAY(uint32_t) corners = { 0 };
    uint32_t *indices = mesh->indices;
    int status = 0;
    for (uint32_t run = 0; status == 0 && run < runs->count; run++) {
        if (!ARRAY_RESERVE(&corners, run_length(runs, run)))
            status = -ENOMEM;
        else if ((status = read_run(assembly, runs, run, corners.items)) == 0)
            status = join_corners(runs, run, corners.items, mesh, indices);
        indices += run_index_count(runs, run);
    }
    ARRAY_FINISH(&corners);
    return status;
}

static void read_vertices(const struct value *map, struct mesh *mesh)
{
    const struct value *vertices = value_get(map, "vertices"), *colors = value_get(map, "colors");
    const struct value *normals = value_get(map, "normals"), *uvs = value_get(map, "uvs");
    const struct vec3 zero = { 0 };
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        vec3_to_floats(value_vec3(&vertices->items[i], zero), mesh->positions[i]);
        if (normals)
            vec3_to_floats(vec3_normalize(value_vec3(&normals->items[i], zero)), mesh->normals[i]);
        for (int axis = 0; uvs && axis < 2; axis++)
            mesh->uvs[0][i][axis] = (float)value_number(&uvs->items[i].items[axis], 0);
        if (colors) {
            const struct color color = value_color(&colors->items[i], color_grey(1));
            const uint8_t bytes[4] = { srgb_byte_from_linear(color.r),
                                       srgb_byte_from_linear(color.g),
                                       srgb_byte_from_linear(color.b), UINT8_MAX };
            memcpy(mesh->colors[i], bytes, sizeof bytes);
        }
    }
}

static int find_attributes(const struct assembly *assembly, const struct value *map,
                           uint32_t vertex_count, uint32_t *attributes)
{
    static const struct choice lists[] = {
        { "colors", MESH_COLORS },
        { "normals", MESH_NORMALS },
        { "uvs", MESH_UV0 },
    };
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        const struct value *list = value_get(map, lists[i].name);
        if (list && list->count != vertex_count)
            return document_fail(assembly->document, list,
                                 "%s: expected %u, one for each vertex, found %u", lists[i].name,
                                 vertex_count, list->count);
        if (list)
            *attributes |= (uint32_t)lists[i].number;
    }
    return 0;
}

int read_mesh(struct assembly *assembly, const struct value *map, enum primitive primitive,
              struct mesh *mesh)
{
    const struct value *vertices = value_get(map, "vertices");
    const struct value *list = value_get(map, "faces") ?: value_get(map, "paths");
    const struct runs runs = { list, list ? list->count : 1, vertices->count, primitive,
                               value_bool(value_get(map, "closed"), false) };
    if (vertices->count < primitive)
        return document_fail(assembly->document, vertices,
                             "vertices: expected at least %u, found %u", primitive,
                             vertices->count);
    if (!list && primitive == PRIMITIVE_TRIANGLES && vertices->count > MAX_POLYGON_CORNERS)
        return document_fail(assembly->document, vertices,
                             "more corners in one polygon than the limit of %d; give faces",
                             MAX_POLYGON_CORNERS);
    uint32_t attributes = 0, index_count = 0;
    for (uint32_t run = 0; run < runs.count; run++)
        index_count += run_index_count(&runs, run);
    int status = find_attributes(assembly, map, vertices->count, &attributes);
    if (status < 0 ||
        (status = mesh_init(mesh, primitive, vertices->count, index_count, attributes)) < 0)
        return status;
    read_vertices(map, mesh);
    return read_indices(assembly, &runs, mesh);
}
