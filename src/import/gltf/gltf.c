#include "import/gltf/gltf.h"

#include <errno.h>

#include "base/choice.h"
#include "import/json.h"
#include "import/readers.h"
#include "import/scalar.h"

enum { GLB_HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8 };

/* The length in the header is not used, since some exporters get it wrong. */
static int split_container(struct gltf *gltf, const struct bytes *file, struct span *json)
{
    for (size_t at = GLB_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= file->size;) {
        const char *type = file->data + at + sizeof(uint32_t);
        const struct span chunk = { file->data + at + CHUNK_HEADER_BYTES,
                                    uint32_read(file->data + at) };
        struct span *place = !memcmp(type, "JSON", 4)  ? json
                             : !memcmp(type, "BIN", 4) ? &gltf->binary
                                                       : NULL;
        at += CHUNK_HEADER_BYTES;
        if (chunk.size > file->size - at && place)
            return import_fail(gltf->import,
                               "the file is cut short: a chunk of %zu bytes has only %zu",
                               chunk.size, file->size - at);
        if (place && !place->data)
            *place = chunk;
        at += MIN(chunk.size, file->size - at);
        /* Some writers pad a chunk without counting the padding. */
        const size_t aligned = ROUND_UP(at, 4);
        if (aligned + CHUNK_HEADER_BYTES <= file->size &&
            !memcmp(file->data + aligned + sizeof(uint32_t), "BIN", 4))
            at = aligned;
    }
    return json->data ? 0
                      : import_fail(gltf->import,
                                    "the file is cut short or damaged: it has no JSON chunk");
}

static int parse_json(struct gltf *gltf, struct bytes *text)
{
    gltf->root = import_parse_json(gltf->import, text);
    gltf_drop_blanks(gltf->root);
    return gltf->root ? 0 : -EINVAL;
}

static int parse_container(struct gltf *gltf, const struct bytes *file)
{
    struct span json = { 0 };
    int result = split_container(gltf, file, &json);
    if (result == 0) {
        struct bytes text;
        must(bytes_init_copy(&text, json.data, json.size));
        result = parse_json(gltf, &text);
        bytes_finish(&text);
    }
    return result;
}

static int index_lists(struct gltf *gltf)
{
    for (int list = 0; list < GLTF_LIST_COUNT; list++) {
        const json_t *owner =
            list == GLTF_LIGHTS ? gltf_extension(gltf->root, "KHR_lights_punctual") : gltf->root;
        const json_t *array = json_object_get(owner, gltf_list_names[list]);
        const size_t count = json_array_size(array);
        if (count > (size_t)8 * MODEL_MAX_ITEMS)
            return import_fail(gltf->import, "too many %s: the limit is %d", gltf_list_names[list],
                               8 * MODEL_MAX_ITEMS);
        gltf->lists[list].count = count;
        gltf->lists[list].items = NEW(struct gltf_item, count);
        for (size_t i = 0; i < count; i++)
            gltf->lists[list].items[i] =
                (struct gltf_item){ .json = json_array_get(array, i), .number = i, .index = NONE };
    }
    return 0;
}

static const char *name_in_array(const void *array, size_t index)
{
    return json_string_value(json_object_get(json_array_get(array, index), "name"));
}

static int choose(struct import *import, const json_t *array, const char *noun, const char *wanted,
                  int32_t *index)
{
    if (!wanted)
        return 0;
    *index = choices_find(&(struct choices){ noun, json_array_size(array), name_in_array, array },
                          wanted, &import->error);
    return *index < 0 ? error_prefix(&import->error, *index, "%s", import->path) : 0;
}

static int check_version(struct gltf *gltf)
{
    const json_t *asset = json_object_get(gltf->root, "asset");
    if (!asset && !json_object_get(gltf->root, "meshes"))
        return import_fail(gltf->import, "this is JSON, but not a glTF model");
    const char *least = gltf_string(asset, "minVersion");
    const char *version = *least ? least : gltf_string(asset, "version");
    if (strtol(version, NULL, 10) > 2)
        return import_fail(gltf->import, "glTF %s is newer than the version 2 that can be read",
                           version);
    if (strverscmp(least, "2.1") >= 0)
        import_warn(gltf->import, "the file needs glTF %s; whatever is newer than 2.0 is left out",
                    least);
    return 0;
}

/* A figure in VRM 0.x looks along -z; in VRM 1.0 and plain glTF, along +z. */
static void face_forwards(struct gltf *gltf)
{
    if (gltf_extension(gltf->root, "VRM") && !gltf_extension(gltf->root, "VRMC_vrm"))
        gltf->import->scene->nodes.items[ROOT_NODE].transform.matrix =
            (struct affine){ { { -1, 0, 0, 0 }, { 0, 1, 0, 0 }, { 0, 0, -1, 0 } } };
}

static int read_document(struct gltf *gltf)
{
    struct import *import = gltf->import;
    import->is_gltf = true;
    face_forwards(gltf);
    const json_t *variants =
        json_object_get(gltf_extension(gltf->root, "KHR_materials_variants"), "variants");
    gltf_keep_variant_names(gltf, variants);
    int result = check_version(gltf);
    if (result == 0)
        result = gltf_check_extensions(gltf);
    if (result == 0)
        result = index_lists(gltf);
    if (result == 0)
        result = gltf_check_size(gltf);
    if (result == 0)
        result = choose(import, variants, "variant", import->variant, &gltf->variant);
    if (result == 0)
        result = choose(import, json_object_get(gltf->root, "scenes"), "scene", import->scene_name,
                        &gltf->scene);
    if (result == 0)
        result = gltf_read_scene(gltf);
    return result < 0 ? result : gltf_read_animations(gltf);
}

static void gltf_finish(struct gltf *gltf)
{
    for (int list = 0; list < GLTF_LIST_COUNT; list++) {
        for (size_t i = 0; i < gltf->lists[list].count; i++)
            bytes_finish(&gltf->lists[list].items[i].bytes);
        free(gltf->lists[list].items);
    }
    free(gltf->vertex_places);
    json_decref(gltf->root);
}

/* Version 1 is another format under the same name, with objects where version 2 has arrays. */
int gltf_read(struct import *import, struct bytes *file)
{
    const bool is_binary = !strncmp(file->data, "glTF", 4);
    if (is_binary && file->size >= GLB_HEADER_BYTES && uint32_read(file->data + 4) == 1)
        return import_fail(import, "binary glTF 1 cannot be read; convert it to glTF 2");
    struct gltf gltf = { .import = import, .variant = NONE, .scene = NONE };
    int result = is_binary ? parse_container(&gltf, file) : parse_json(&gltf, file);
    if (result == 0 && !is_binary && json_is_object(json_object_get(gltf.root, "meshes")))
        result = assimp_read(import, file, "gltf");
    else if (result == 0)
        result = read_document(&gltf);
    gltf_finish(&gltf);
    return result;
}
