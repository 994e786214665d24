/* Triangle meshes in Draco's bitstream 2.2, the one that glTF uses. */
#pragma once

#include "base/error.h"
#include "import/scalar.h"

/* One element of `width` numbers for each vertex, tightly packed. */
struct draco_attribute {
    uint32_t id, width;
    enum scalar type;
    bool is_normalized;
    char *data;
};

/* Vertices and triangles come in the order that Draco's own decoder gives them, which is the order
 * of any arrays that a glTF file keeps outside the stream. Indices are in range. */
struct draco_mesh {
    uint32_t vertex_count, index_count, attribute_count;
    uint32_t *indices;
    struct draco_attribute *attributes;
};

/* A few bytes can stand for any number of triangles, so it is this that bounds time and memory. */
struct draco_budget {
    uint64_t max_triangles, max_vertices, max_bytes;
    uint64_t spent_bytes; /* grows by about the size of the mesh */
};

/* The error starts with the offset of the fault. A mesh that failed is left empty. */
int draco_mesh_init(struct draco_mesh *mesh, const void *data, size_t size,
                    struct draco_budget *budget, struct error *error);
void draco_mesh_finish(struct draco_mesh *mesh);

static inline size_t draco_element_size(const struct draco_attribute *attribute)
{
    return attribute->width * scalar_size(attribute->type);
}
