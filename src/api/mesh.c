#include "api/handle.h"

static bool all_finite(const char *what, const float *values, size_t count)
{
    for (size_t i = 0; values && i < count; i++)
        if (!IS_VECTOR(what, values[i]))
            return false;
    return true;
}

static int check_arrays(const struct vitrine_arrays *arrays, enum primitive primitive,
                        uint32_t index_count)
{
    const size_t count = arrays->vertex_count;
    if (!arrays->positions || !count || !index_count)
        return FAIL(-EINVAL, "the mesh is empty");
    if (index_count % primitive)
        return FAIL(-EINVAL, "the mesh has %u corners, which is not a multiple of %d", index_count,
                    primitive);
    for (uint32_t i = 0; arrays->indices && i < index_count; i++)
        if (arrays->indices[i] >= count)
            return FAIL(-EINVAL, "index %u of the mesh is %u, but it has only %zu vertices", i,
                        arrays->indices[i], count);
    const bool finite = all_finite("positions", arrays->positions, 3 * count) &&
                        all_finite("normals", arrays->normals, 3 * count) &&
                        all_finite("uvs", arrays->uvs, 2 * count);
    return finite ? 0 : -EINVAL;
}

static int copy_arrays(struct mesh *mesh, const struct vitrine_arrays *arrays,
                       enum primitive primitive, uint32_t index_count)
{
    const size_t count = arrays->vertex_count;
    const uint32_t attributes = (arrays->normals ? MESH_NORMALS : 0) |
                                (arrays->uvs ? MESH_UV0 : 0) | (arrays->colors ? MESH_COLORS : 0);
    if (mesh_init(mesh, primitive, arrays->vertex_count, index_count, attributes) < 0) {
        mesh_finish(mesh);
        return -ENOMEM;
    }
    memcpy(mesh->positions, arrays->positions, count * sizeof *mesh->positions);
    if (arrays->normals)
        memcpy(mesh->normals, arrays->normals, count * sizeof *mesh->normals);
    if (arrays->uvs)
        memcpy(mesh->uvs[0], arrays->uvs, count * sizeof *mesh->uvs[0]);
    if (arrays->colors)
        memcpy(mesh->colors, arrays->colors, count * sizeof *mesh->colors);
    for (uint32_t i = 0; i < index_count; i++)
        mesh->indices[i] = arrays->indices ? arrays->indices[i] : i;
    return 0;
}

/* A program that was built for a later version may pass further members, if it leaves them zero. */
static int check_size(const struct vitrine_arrays *arrays, size_t size)
{
    if (size < sizeof *arrays)
        return FAIL(-EINVAL, "the size must be sizeof(struct vitrine_arrays), not %zu", size);
    for (size_t i = sizeof *arrays; i < size; i++)
        if (((const char *)arrays)[i])
            return FAIL(-ENOTSUP, "the mesh has arrays that need a later version of the library");
    return 0;
}

int vitrine_mesh_add(struct vitrine_scene *scene, const struct vitrine_arrays *arrays, size_t size)
{
    static const enum primitive primitives[] = {
        [VITRINE_TRIANGLES] = PRIMITIVE_TRIANGLES,
        [VITRINE_LINES] = PRIMITIVE_LINES,
        [VITRINE_POINTS] = PRIMITIVE_POINTS,
    };
    int result = check_size(arrays, size);
    if (result < 0)
        return result;
    if ((size_t)arrays->primitive >= COUNT_OF(primitives))
        return REFUSE("unknown primitive");
    const enum primitive primitive = primitives[arrays->primitive];
    const uint32_t index_count = arrays->indices ? arrays->index_count : arrays->vertex_count;
    struct mesh mesh;
    result = check_arrays(arrays, primitive, index_count);
    if (result == 0)
        result = copy_arrays(&mesh, arrays, primitive, index_count);
    if (result == 0)
        result = scene_add_geometry(handle_extend(scene), &mesh);
    return note_no_memory(result);
}
