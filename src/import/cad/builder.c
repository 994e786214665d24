#include "import/cad/builder.h"

#include "base/encoding.h"
#include "import/look/surface.h"

/* CAD files give only a colour. This is the satin of a model that gives nothing. */
#define ROUGHNESS 0.45f
/* A body that lies further from zero than so many times its size would show the steps of floats. */
#define FAR_RATIO 100

static int32_t add_node(void *data, int32_t parent, const char *name, const double matrix[3][4])
{
    struct import *import = ((struct cad_builder *)data)->import;
    const int32_t node = import_add_node(import, parent, name);
    if (node >= 0)
        memcpy(import->scene->nodes.items[node].transform.matrix.m, matrix, sizeof(struct affine));
    return node;
}

static int32_t add_material(struct import *import, const struct cad_mesh *mesh)
{
    const float *rgba = mesh->color.rgba;
    struct surface surface;
    surface_init(&surface, NULL);
    struct material *material = &surface.material;
    material->model = mesh->is_lines ? MATERIAL_UNLIT : MATERIAL_PBR;
    material->color = (struct color){ rgba[0], rgba[1], rgba[2] };
    material->metallic = 0;
    material->roughness = ROUGHNESS;
    material->opacity = CLAMP(rgba[3], 0, 1);
    material->alpha_mode = material->opacity < 1 ? ALPHA_BLEND : ALPHA_OPAQUE;
    return surface_add(import, &surface);
}

static int find_material(struct cad_builder *builder, const struct cad_mesh *mesh, int32_t *index)
{
    *index = NONE;
    if (!mesh->color.is_set)
        return 0;
    const float *rgba = mesh->color.rgba;
    char *key = string_format("%d %a %a %a %a", mesh->is_lines, rgba[0], rgba[1], rgba[2], rgba[3]);
    *index = dictionary_find(&builder->material_indices, "%s", key);
    if (*index == NONE) {
        *index = add_material(builder->import, mesh);
        dictionary_add(&builder->material_indices, *index, "%s", key);
    }
    free(key);
    return MIN(*index, 0);
}

static struct vec3 position_of(const struct cad_vertex *vertex)
{
    return (struct vec3){ vertex->position[0], vertex->position[1], vertex->position[2] };
}

static struct vec3 choose_origin(const struct cad_mesh *meshes, size_t count)
{
    struct box box = BOX_EMPTY;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < meshes[i].vertex_count; k++)
            box = box_include(box, position_of(&meshes[i].vertices[k]));
    const struct vec3 center = box_center(box);
    const bool is_far = vec3_length(center) > FAR_RATIO * vec3_length(vec3_sub(box.high, box.low));
    return is_far ? center : (struct vec3){ 0 };
}

static int add_mesh(struct cad_builder *builder, struct cad_body *body,
                    const struct cad_mesh *source)
{
    struct import *import = builder->import;
    const enum primitive primitive = source->is_lines ? PRIMITIVE_LINES : PRIMITIVE_TRIANGLES;
    int32_t material = NONE;
    int result = import_spend(import, RESOURCE_PRIMITIVES, source->index_count / primitive);
    if (result == 0)
        result = import_spend(import, RESOURCE_VERTICES, source->vertex_count);
    if (result == 0)
        result = find_material(builder, source, &material);
    if (result < 0)
        return result;
    struct mesh mesh;
    must(mesh_init(&mesh, primitive, (uint32_t)source->vertex_count, (uint32_t)source->index_count,
                   source->is_lines ? 0 : MESH_NORMALS));
    memcpy(mesh.indices, source->indices, source->index_count * sizeof *mesh.indices);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        const struct cad_vertex *vertex = &source->vertices[i];
        vec3_to_floats(vec3_sub(position_of(vertex), body->origin), mesh.positions[i]);
        if (mesh.normals)
            memcpy(mesh.normals[i], vertex->normal, sizeof vertex->normal);
    }
    return import_add_part(import, &body->run, &mesh, material);
}

static int32_t add_body(void *data, const struct cad_mesh *meshes, size_t count)
{
    struct cad_builder *builder = data;
    struct cad_body body = { .origin = choose_origin(meshes, count) };
    for (size_t i = 0; i < count; i++) {
        const int result = add_mesh(builder, &body, &meshes[i]);
        if (result < 0)
            return result;
    }
    PUSH(&builder->bodies, body);
    return (int32_t)builder->bodies.count - 1;
}

static int show_body(void *data, int32_t node, int32_t index)
{
    struct cad_builder *builder = data;
    const struct cad_body *body = &builder->bodies.items[index];
    struct affine *matrix = &builder->import->scene->nodes.items[node].transform.matrix;
    const struct vec3 origin = affine_point(matrix, body->origin);
    matrix->m[0][3] = origin.x;
    matrix->m[1][3] = origin.y;
    matrix->m[2][3] = origin.z;
    return import_attach(builder->import, node, body->run);
}

static const char *read_file(void *data, const char *name, size_t *size)
{
    struct cad_builder *builder = data;
    struct import *import = builder->import;
    bytes_finish(&builder->companion);
    struct error error;
    char *path = import_find_file(import, import->path, name);
    if (path && import_read_file(import, &builder->companion, path, &error) < 0)
        import_add_warning(import, error.message);
    else if (path)
        must(encoding_normalize(&builder->companion, NULL));
    free(path);
    *size = builder->companion.size;
    return builder->companion.data;
}

static void progress(void *data, double share)
{
    import_progress(((struct cad_builder *)data)->import, STEP_CAD, share);
}

static void warn(void *data, const char *message)
{
    import_warn(((struct cad_builder *)data)->import, "%s", message);
}

static int fail(void *data, const char *message)
{
    return import_fail(((struct cad_builder *)data)->import, "%s", message);
}

struct cad_host cad_builder_init(struct cad_builder *builder, struct import *import)
{
    *builder = (struct cad_builder){ .import = import };
    return (struct cad_host){
        .data = builder,
        .threads = pool_size(import->pool),
        .add_node = add_node,
        .add_body = add_body,
        .show_body = show_body,
        .read_file = read_file,
        .progress = progress,
        .warn = warn,
        .fail = fail,
    };
}

void cad_builder_finish(struct cad_builder *builder)
{
    ARRAY_FINISH(&builder->bodies);
    dictionary_finish(&builder->material_indices);
    bytes_finish(&builder->companion);
}
