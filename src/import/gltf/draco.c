/* Draco has no C interface, but assimp decodes it within glTF. So each compressed primitive is
 * wrapped in a GLB of its own, with every attribute but the position passed off as a set of
 * colours, which assimp hands back as floats without interpreting them. */
#include <assimp/cimport.h>
#include <assimp/scene.h>
#include <errno.h>

#include "import/gltf/primitive.h"

struct wrapper {
    json_t *accessors, *attributes, *packed_attributes;
    const json_t *originals[ATTRIBUTE_COUNT]; /* the accessors of the attributes that are wrapped */
    int color_sets[ATTRIBUTE_COUNT], color_set_count;
};

static json_int_t add_accessor(struct wrapper *wrapper, const json_t *original, const char *type,
                               int component_type)
{
    must(json_array_append_new(wrapper->accessors,
                               json_pack("{s:s, s:i, s:I}", "type", type, "componentType",
                                         component_type, "count",
                                         (json_int_t)gltf_size(original, "count"))));
    return (json_int_t)json_array_size(wrapper->accessors) - 1;
}

static int wrap_attribute(struct gltf *gltf, struct wrapper *wrapper, enum attribute attribute,
                          const json_t *reference, const json_t *id)
{
    enum { FLOAT = 5126 };
    const struct gltf_item *item = gltf_follow(gltf, GLTF_ACCESSORS, reference);
    if (!item)
        return -EINVAL;
    const char *type = gltf_string(item->json, "type");
    if (strncmp(type, "VEC", 3) != 0 ||
        type[3] < '0' + (int)attribute_kinds[attribute].least_width || type[3] > '4')
        return gltf_fail(gltf, GLTF_ACCESSORS, item, "its type is wrong for its use");
    char name[32] = "POSITION";
    if (attribute != ATTRIBUTE_POSITION) {
        wrapper->color_sets[attribute] = wrapper->color_set_count++;
        snprintf(name, sizeof name, "COLOR_%d", wrapper->color_sets[attribute]);
    }
    wrapper->originals[attribute] = item->json;
    must(json_object_set_new(wrapper->attributes, name,
                             json_integer(add_accessor(wrapper, item->json, type, FLOAT))));
    must(json_object_set_new(
        wrapper->packed_attributes, name,
        json_integer((json_int_t)fmin(fabs(json_number_value(id)), INT32_MAX))));
    return 0;
}

static char *put_words(char *at, const char *tag, size_t first, size_t second)
{
    const uint32_t words[] = { (uint32_t)first, (uint32_t)second };
    return tag ? mempcpy(mempcpy(at, words, sizeof *words), tag, 4)
               : mempcpy(at, words, sizeof words);
}

static struct bytes make_container(const struct wrapper *wrapper, json_int_t indices,
                                   struct span packed)
{
    enum { HEADERS_BYTES = 28, VERSION = 2 };
    json_t *document = must_have(json_pack(
        "{s:{s:s}, s:[s], s:[s], s:i, s:[{s:[i]}], s:[{s:i}], s:O, s:[{s:I}], s:[{s:i, s:I}],"
        " s:[{s:[{s:O, s:I, s:{s:{s:i, s:O}}}]}]}",
        "asset", "version", "2.0", "extensionsUsed", "KHR_draco_mesh_compression",
        "extensionsRequired", "KHR_draco_mesh_compression", "scene", 0, "scenes", "nodes", 0,
        "nodes", "mesh", 0, "accessors", wrapper->accessors, "buffers", "byteLength",
        (json_int_t)packed.size, "bufferViews", "buffer", 0, "byteLength", (json_int_t)packed.size,
        "meshes", "primitives", "attributes", wrapper->attributes, "indices", indices, "extensions",
        "KHR_draco_mesh_compression", "bufferView", 0, "attributes", wrapper->packed_attributes));
    char *text = must_have(json_dumps(document, JSON_COMPACT));
    const size_t text_size = ROUND_UP(strlen(text), 4);
    struct bytes glb;
    must(bytes_init(&glb, HEADERS_BYTES + text_size + packed.size));
    char *at = put_words(mempcpy(glb.data, "glTF", 4), NULL, VERSION, glb.size);
    at = put_words(at, "JSON", text_size, 0);
    snprintf(at, text_size + 1, "%-*s", (int)text_size, text);
    memcpy(put_words(at + text_size, "BIN", packed.size, 0), packed.data, packed.size);
    free(text);
    json_decref(document);
    return glb;
}

/* Draco makes fractions of normalized integers only if the encoder told it that they are. */
static double scale_for(const json_t *original, const struct accessor *decoded)
{
    enum { BYTE = 5120, UNSIGNED_SHORT = 5123 };
    const uint64_t code = gltf_size(original, "componentType");
    if (!json_is_true(json_object_get(original, "normalized")) || code < BYTE ||
        code > UNSIGNED_SHORT)
        return 1;
    for (size_t i = 0; i < (size_t)decoded->count * decoded->width; i++)
        if (fabs(accessor_get(decoded, i / decoded->width, i % decoded->width)) >= 2)
            return 1 / scalar_full((enum scalar)(code - BYTE));
    return 1;
}

static void unwrap(const struct wrapper *wrapper, const struct aiMesh *mesh,
                   struct primitive_arrays *arrays)
{
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        const bool is_position = i == ATTRIBUTE_POSITION;
        const void *data =
            is_position ? (void *)mesh->mVertices : (void *)mesh->mColors[wrapper->color_sets[i]];
        if (!wrapper->originals[i] || !data)
            continue;
        const uint32_t width =
            is_position ? 3 : (uint32_t)(gltf_string(wrapper->originals[i], "type")[3] - '0');
        struct accessor *accessor = &arrays->attributes[i];
        *accessor =
            (struct accessor){ data,
                               is_position ? sizeof *mesh->mVertices : sizeof **mesh->mColors,
                               mesh->mNumVertices,
                               width,
                               SCALAR_FLOAT,
                               1 };
        accessor->scale = scale_for(wrapper->originals[i], accessor);
    }
    uint32_t *indices = arrays->decoded_indices = NEW(uint32_t, (size_t)3 * mesh->mNumFaces),
             count = 0;
    for (uint32_t face = 0; face < mesh->mNumFaces; face++)
        for (uint32_t corner = 0; mesh->mFaces[face].mNumIndices == 3 && corner < 3; corner++)
            indices[count++] = mesh->mFaces[face].mIndices[corner];
    arrays->indices =
        (struct accessor){ (const char *)indices, sizeof *indices, count, 1, SCALAR_UINT32, 1 };
}

static int decode(struct gltf *gltf, struct wrapper *wrapper, const json_t *primitive,
                  const json_t *packing, struct primitive_arrays *arrays)
{
    enum { UNSIGNED_SHORT = 5123, UNSIGNED_INT = 5125 };
    const struct gltf_item *indices =
        gltf_follow(gltf, GLTF_ACCESSORS, json_object_get(primitive, "indices"));
    struct gltf_item *view =
        indices ? gltf_follow(gltf, GLTF_BUFFER_VIEWS, json_object_get(packing, "bufferView"))
                : NULL;
    struct span packed = { 0 };
    int result = view ? gltf_read_view(gltf, view, &packed) : -EINVAL;
    const uint64_t count = gltf_size(wrapper->originals[ATTRIBUTE_POSITION], "count");
    if (result == 0)
        result = import_spend(gltf->import, RESOURCE_BYTES,
                              packed.size +
                                  (count + gltf_size(indices->json, "count")) * sizeof(float[3]));
    if (result < 0)
        return result;
    /* assimp 5.2 loses 32-bit indices, so they are asked for only where they are needed. */
    const bool is_large = count > UINT16_MAX + 1;
    struct bytes glb = make_container(
        wrapper,
        add_accessor(wrapper, indices->json, "SCALAR", is_large ? UNSIGNED_INT : UNSIGNED_SHORT),
        packed);
    arrays->decoded = aiImportFileFromMemory(glb.data, (unsigned)glb.size, 0, "glb");
    bytes_finish(&glb);
    if (!arrays->decoded && is_large)
        return gltf_fail(
            gltf, GLTF_BUFFER_VIEWS, view,
            "the installed assimp cannot decode KHR_draco_mesh_compression with over 65536 "
            "vertices in a primitive; export with meshopt or without compression");
    if (!arrays->decoded || arrays->decoded->mNumMeshes != 1)
        return gltf_fail(gltf, GLTF_BUFFER_VIEWS, view,
                         "its KHR_draco_mesh_compression data cannot be decoded: %s",
                         aiGetErrorString());
    unwrap(wrapper, arrays->decoded->mMeshes[0], arrays);
    return 0;
}

int draco_decode(struct gltf *gltf, const json_t *primitive, const json_t *packing,
                 struct primitive_arrays *arrays)
{
    struct wrapper wrapper = { must_have(json_array()), must_have(json_object()),
                               must_have(json_object()) };
    int result = 0;
    for (int i = 0; i < ATTRIBUTE_COUNT && wrapper.color_set_count < AI_MAX_NUMBER_OF_COLOR_SETS &&
                    result == 0;
         i++) {
        const json_t *reference =
            json_object_get(json_object_get(primitive, "attributes"), attribute_kinds[i].name);
        const json_t *id =
            json_object_get(json_object_get(packing, "attributes"), attribute_kinds[i].name);
        if (reference && id)
            result = wrap_attribute(gltf, &wrapper, i, reference, id);
    }
    if (result == 0)
        result = decode(gltf, &wrapper, primitive, packing, arrays);
    json_decref(wrapper.accessors);
    json_decref(wrapper.attributes);
    json_decref(wrapper.packed_attributes);
    return result;
}

void draco_release(struct primitive_arrays *arrays)
{
    aiReleaseImport(arrays->decoded);
    free(arrays->decoded_indices);
}
