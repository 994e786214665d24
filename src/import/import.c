#include "import/import.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>

#include "base/clock.h"
#include "base/text.h"
#include "scene/upright.h"

#define PROGRESS_INTERVAL 0.1

static const struct {
    const char *name;
    uint64_t limit;
} resources[RESOURCE_COUNT] = {
    [RESOURCE_PRIMITIVES] = { "triangles, lines and points", MODEL_MAX_PRIMITIVES },
    [RESOURCE_VERTICES] = { "vertices", (uint64_t)3 * MODEL_MAX_PRIMITIVES },
    [RESOURCE_POINTS] = { "points", MODEL_MAX_POINTS },
    [RESOURCE_NODES] = { "nodes", MODEL_MAX_ITEMS },
    /* Half, since each mesh may yet be given a material. */
    [RESOURCE_ITEMS] = { "meshes, materials, textures and animation tracks", MODEL_MAX_ITEMS / 2 },
    [RESOURCE_TEXELS] = { "texture pixels", (uint64_t)1 << 30 },
    [RESOURCE_BYTES] = { "bytes of unpacked data", (uint64_t)4 << 30 },
};

void import_init(struct import *import, const char *path)
{
    *import = (struct import){
        .path = path,
        .crease = -1,
        .unpacking.limit = IMPORT_MAX_FILE_BYTES,
        .scene = must_have(scene_create()),
        .next_progress_time = clock_seconds() + PROGRESS_INTERVAL,
    };
    for (int i = 0; i < RESOURCE_COUNT; i++)
        import->limits[i] = resources[i].limit;
    import->spent[RESOURCE_NODES] = 1;
    must(scene_add_node(import->scene, NONE));
}

int import_fail(struct import *import, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(import->error.message, sizeof import->error.message, format, arguments);
    va_end(arguments);
    return error_prefix(&import->error, -EINVAL, "%s", import->path);
}

void import_add_warning(struct import *import, const char *message)
{
    const size_t count = import->scene->warnings.count;
    if (count < MODEL_MAX_WARNINGS - 1)
        must(scene_warn(import->scene, "%s", message));
    else if (count < MODEL_MAX_WARNINGS)
        must(scene_warn(import->scene, "%s: further warnings are left out", import->path));
}

void import_warn(struct import *import, const char *format, ...)
{
    struct error warning;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    error_prefix(&warning, 0, "%s", import->path);
    import_add_warning(import, warning.message);
}

int import_afford(struct import *import, enum resource resource, uint64_t amount)
{
    if (amount <= import->limits[resource] - import->spent[resource])
        return 0;
    return error_set(&import->error, -EFBIG, "%s: too many %s: the limit is %" PRIu64, import->path,
                     resources[resource].name, import->limits[resource]);
}

int import_spend(struct import *import, enum resource resource, uint64_t amount)
{
    const int result = import_afford(import, resource, amount);
    if (result == 0)
        import->spent[resource] += amount;
    return result;
}

void import_progress(struct import *import, enum import_step step, double share)
{
    if (!import->notify || clock_seconds() < import->next_progress_time)
        return;
    import->next_progress_time = clock_seconds() + PROGRESS_INTERVAL;
    struct reply_message message = { .kind = REPLY_PROGRESS, .step = step, .share = (float)share };
    import->notify(import->notify_data, &message);
}

void import_announce_file(struct import *import, char *path)
{
    if (!import->notify || dictionary_find(&import->announced_files, "%s", path) != NONE)
        return;
    dictionary_add(&import->announced_files, 0, "%s", path);
    import->notify(import->notify_data,
                   &(struct reply_message){ .kind = REPLY_FILE, .text = path });
}

int32_t import_add_node(struct import *import, int32_t parent, const char *name)
{
    const int result = import_spend(import, RESOURCE_NODES, 1);
    if (result < 0)
        return result;
    const int32_t node = must(scene_add_node(import->scene, parent));
    import->scene->nodes.items[node].name = name_copy(name);
    return node;
}

int import_add_part(struct import *import, struct part_run *run, struct mesh *mesh,
                    int32_t material)
{
    const int result = import_spend(import, RESOURCE_ITEMS, 1);
    if (result < 0) {
        mesh_finish(mesh);
        return result;
    }
    const int32_t geometry = must(scene_add_geometry(import->scene, mesh));
    const int32_t part = must(scene_add_part(import->scene, geometry, material));
    if (run->count++ == 0)
        run->first = (uint32_t)part;
    return 0;
}

int import_attach(struct import *import, int32_t node, struct part_run run)
{
    struct scene *scene = import->scene;
    /* Each part after the first costs the renderer as much as a node of its own. */
    int result = import_spend(import, RESOURCE_NODES, run.count > 0 ? run.count - 1 : 0);
    uint32_t weight_count = 0;
    for (uint32_t i = 0; i < run.count && result == 0; i++) {
        const struct part *part = &scene->parts.items[run.first + i];
        weight_count = MAX(weight_count, scene->geometries.items[part->geometry].mesh.target_count);
    }
    if (result == 0)
        result = import_spend(import, RESOURCE_BYTES, weight_count * sizeof(float));
    if (result < 0)
        return result;
    struct node *target = &scene->nodes.items[node];
    target->first_part = run.first;
    target->part_count = run.count;
    target->weight_count = weight_count;
    target->weights = weight_count > 0 ? NEW(float, weight_count) : NULL;
    return 0;
}

int import_add_lone_mesh(struct import *import, struct mesh *mesh, struct vec3 origin)
{
    struct part_run run = { 0 };
    const int32_t node =
        import_add_part(import, &run, mesh, NONE) ?: import_add_node(import, ROOT_NODE, NULL);
    if (node < 0)
        return node;
    import->scene->nodes.items[node].transform.translate = origin;
    return import_attach(import, node, run);
}

void import_set_up_axis(struct import *import, int axis)
{
    import->scene->nodes.items[ROOT_NODE].transform.matrix = upright_matrix(axis);
}
