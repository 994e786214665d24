/* KHR_draco_mesh_compression: accessors that point into a decoded mesh. */
#include <errno.h>

#include "import/gltf/primitive.h"

static int decode_view(struct gltf *gltf, struct gltf_item *view, struct draco_mesh *mesh)
{
    struct import *import = gltf->import;
    struct span packed = { 0 };
    const int result = gltf_read_view(gltf, view, &packed);
    if (result < 0)
        return result;
    struct draco_budget budget = { import->limits[RESOURCE_PRIMITIVES],
                                   import->limits[RESOURCE_VERTICES],
                                   import->limits[RESOURCE_BYTES], import->spent[RESOURCE_BYTES] };
    struct error cause;
    if (draco_mesh_init(mesh, packed.data, packed.size, &budget, &cause) < 0)
        return gltf_fail(gltf, GLTF_BUFFER_VIEWS, view, "Draco data, %s", cause.message);
    return import_spend(import, RESOURCE_BYTES, budget.spent_bytes - import->spent[RESOURCE_BYTES]);
}

static const struct draco_attribute *find_attribute(const struct draco_mesh *mesh, const json_t *id)
{
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        if (json_is_number(id) && mesh->attributes[i].id == json_number_value(id))
            return &mesh->attributes[i];
    return NULL;
}

/* Encoders often leave the stream's own flag unset, so it counts only for an accessor of floats,
 * which cannot have one. */
static bool holds_fractions(const json_t *accessor, const struct draco_attribute *attribute)
{
    enum { FLOAT = 5126 };
    return gltf_size(accessor, "componentType") == FLOAT
               ? attribute->is_normalized
               : json_is_true(json_object_get(accessor, "normalized"));
}

/* The stream has the last word on counts and types: exporters often leave those from before. */
static int open_attribute(struct gltf *gltf, const json_t *reference, const json_t *id,
                          enum attribute kind, struct primitive_arrays *arrays)
{
    const struct gltf_item *item = gltf_follow(gltf, GLTF_ACCESSORS, reference);
    if (!item)
        return -EINVAL;
    const struct draco_attribute *attribute = find_attribute(&arrays->decoded, id);
    if (!attribute || attribute->width < attribute_kinds[kind].least_width)
        return gltf_fail(gltf, GLTF_ACCESSORS, item, "the Draco attribute for %s %s",
                         attribute_kinds[kind].name,
                         attribute ? "has too few components" : "is missing");
    arrays->attributes[kind] = (struct accessor){
        .data = attribute->data,
        .stride = draco_element_size(attribute),
        .count = arrays->decoded.vertex_count,
        .width = attribute->width,
        .type = attribute->type,
        .scale = holds_fractions(item->json, attribute) ? 1 / scalar_full(attribute->type) : 1,
    };
    return 0;
}

int draco_decode(struct gltf *gltf, const json_t *primitive, const json_t *packing,
                 struct primitive_arrays *arrays)
{
    struct gltf_item *view =
        gltf_follow(gltf, GLTF_BUFFER_VIEWS, json_object_get(packing, "bufferView"));
    int result = view ? decode_view(gltf, view, &arrays->decoded) : -EINVAL;
    arrays->indices = (struct accessor){
        .data = (const char *)arrays->decoded.indices,
        .stride = sizeof *arrays->decoded.indices,
        .count = arrays->decoded.index_count,
        .width = 1,
        .type = SCALAR_UINT32,
        .scale = 1,
    };
    for (int i = 0; i < ATTRIBUTE_COUNT && result == 0; i++) {
        const char *name = attribute_kinds[i].name;
        const json_t *reference = json_object_get(json_object_get(primitive, "attributes"), name);
        const json_t *id = json_object_get(json_object_get(packing, "attributes"), name);
        if (reference && id)
            result = open_attribute(gltf, reference, id, i, arrays);
    }
    return result;
}
