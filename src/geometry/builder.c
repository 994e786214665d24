#include "geometry/builder.h"

#include <errno.h>

enum { MAX_VERTICES = 1 << 24 };

void builder_add_vertex(struct builder *builder, struct shape_vertex vertex)
{
    struct shape_vertex *added = builder->failed ? NULL : ARRAY_APPEND(&builder->vertices);
    if (added)
        *added = vertex;
    else
        builder->failed = true;
}

static bool coincide(const struct builder *builder, uint32_t a, uint32_t b)
{
    const struct vec3 p = builder->vertices.items[a].position;
    const struct vec3 q = builder->vertices.items[b].position;
    return (float)p.x == (float)q.x && (float)p.y == (float)q.y && (float)p.z == (float)q.z;
}

void builder_add_triangle(struct builder *builder, uint32_t a, uint32_t b, uint32_t c)
{
    if (!ARRAY_RESERVE(&builder->indices, builder->indices.count + 3))
        builder->failed = true;
    if (builder->failed || coincide(builder, a, b) || coincide(builder, b, c) ||
        coincide(builder, c, a))
        return;
    builder->indices.items[builder->indices.count++] = a;
    builder->indices.items[builder->indices.count++] = b;
    builder->indices.items[builder->indices.count++] = c;
}

void builder_add_grid(struct builder *builder, const struct grid *grid)
{
    const uint32_t first = (uint32_t)builder->vertices.count, stride = grid->columns + 1;
    const double total = first + (grid->columns + 1.0) * (grid->rows + 1.0);
    if (total > MAX_VERTICES || !ARRAY_RESERVE(&builder->vertices, (size_t)total)) {
        builder->failed = true;
        return;
    }
    for (uint32_t row = 0; row <= grid->rows; row++)
        for (uint32_t column = 0; column <= grid->columns; column++)
            builder_add_vertex(builder, grid->vertex(grid, column, row));
    for (uint32_t row = 0; row < grid->rows; row++) {
        for (uint32_t column = 0; column < grid->columns; column++) {
            const uint32_t above = first + row * stride + column, below = above + stride;
            builder_add_triangle(builder, above, below, below + 1);
            builder_add_triangle(builder, above, below + 1, above + 1);
        }
    }
}

static int make_mesh(const struct builder *builder, struct mesh *mesh)
{
    if (mesh_init(mesh, PRIMITIVE_TRIANGLES, (uint32_t)builder->vertices.count,
                  (uint32_t)builder->indices.count, MESH_NORMALS | MESH_UV0))
        return -ENOMEM;
    for (uint32_t i = 0; i < mesh->index_count; i++)
        mesh->indices[i] = builder->indices.items[i];
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const struct shape_vertex *vertex = &builder->vertices.items[i];
        vec3_to_floats(vertex->position, mesh->positions[i]);
        vec3_to_floats(vec3_normalize(vertex->normal), mesh->normals[i]);
        mesh->uvs[0][i][0] = (float)vertex->u;
        mesh->uvs[0][i][1] = (float)vertex->v;
    }
    return 0;
}

int builder_finish(struct builder *builder, struct mesh *mesh)
{
    *mesh = (struct mesh){ .primitive = PRIMITIVE_TRIANGLES };
    const int result = builder->failed ? -ENOMEM : make_mesh(builder, mesh);
    ARRAY_FINISH(&builder->vertices);
    ARRAY_FINISH(&builder->indices);
    return result;
}
