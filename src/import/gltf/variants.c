/* KHR_materials_variants. */
#include "import/gltf/gltf.h"

static const json_t *mappings_of(const json_t *primitive)
{
    return json_object_get(gltf_extension(primitive, "KHR_materials_variants"), "mappings");
}

void gltf_keep_variant_names(struct gltf *gltf, const json_t *variants)
{
    struct import *import = gltf->import;
    const size_t count = import->keeps_variants ? json_array_size(variants) : 0;
    if (count > MODEL_MAX_VARIANTS)
        import_warn(import, "variants beyond the limit of %d are left out", MODEL_MAX_VARIANTS);
    for (size_t i = 0; i < MIN(count, MODEL_MAX_VARIANTS); i++)
        PUSH(&import->scene->variant_names,
             name_copy(gltf_string(json_array_get(variants, i), "name")));
}

const json_t *gltf_material_reference(const struct gltf *gltf, const json_t *primitive)
{
    const json_t *mappings = mappings_of(primitive);
    for (size_t i = 0; gltf->variant != NONE && i < json_array_size(mappings); i++) {
        const json_t *mapping = json_array_get(mappings, i),
                     *variants = json_object_get(mapping, "variants");
        for (size_t k = 0; k < json_array_size(variants); k++)
            if (json_number_value(json_array_get(variants, k)) == gltf->variant)
                return json_object_get(mapping, "material");
    }
    return json_object_get(primitive, "material");
}

/* NONE after a warning: a fault in one variant leaves the others to be shown. */
static int32_t read_material(struct gltf *gltf, const json_t *reference)
{
    struct gltf_item *material = gltf_follow(gltf, GLTF_MATERIALS, reference);
    if (material && gltf_read_material(gltf, material) == 0)
        return material->index;
    import_add_warning(gltf->import, gltf->import->error.message);
    return NONE;
}

int gltf_read_mappings(struct gltf *gltf, const json_t *primitive)
{
    struct scene *scene = gltf->import->scene;
    const json_t *mappings = mappings_of(primitive);
    const size_t first = scene->variant_mappings.count;
    bool is_mapped[MODEL_MAX_VARIANTS] = { 0 };
    for (size_t i = 0; scene->variant_names.count > 0 && i < json_array_size(mappings); i++) {
        const json_t *mapping = json_array_get(mappings, i),
                     *variants = json_object_get(mapping, "variants");
        const int32_t material = read_material(gltf, json_object_get(mapping, "material"));
        for (size_t k = 0; material != NONE && k < json_array_size(variants); k++) {
            const double variant = json_number_value(json_array_get(variants, k));
            if (variant < 0 || variant >= (double)scene->variant_names.count ||
                is_mapped[(size_t)variant])
                continue;
            is_mapped[(size_t)variant] = true;
            PUSH(&scene->variant_mappings, (struct variant_mapping){ (int32_t)variant, material });
        }
    }
    struct part *part = &scene->parts.items[scene->parts.count - 1];
    part->first_mapping = (uint32_t)first;
    part->mapping_count = (uint32_t)(scene->variant_mappings.count - first);
    return import_spend(gltf->import, RESOURCE_ITEMS, part->mapping_count);
}
