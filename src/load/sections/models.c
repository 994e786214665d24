/* A node's `model`. Nodes that name one file with the same options share one load of it. */
#include <errno.h>

#include "load/model.h"
#include "load/sections/sections.h"
#include "scene/transfer.h"

#define PLACEMENT(member) INTO(struct model_placement, member)

static const struct key decoding_keys[] = {
    { "crop", A_MAP(bounds_keys), "A box around the points and splats to keep." },
    { "scene", &type_name, "A glTF scene's name or number.", INTO(struct model_options, scene) },
    { "variant", &type_name, "A glTF material variant's name or number.",
      INTO(struct model_options, variant) },
    { "all_variants", &type_bool, "False loads only the variant that is shown.",
      INTO(struct model_options, keeps_variants) },
    { 0 },
};

static const struct key placing_keys[] = {
    { "up",
      ONE_OF({ "x", UP_AXIS_X }, { "y", UP_AXIS_Y }, { "z", UP_AXIS_Z }, { "-x", UP_AXIS_MINUS_X },
             { "-y", UP_AXIS_MINUS_Y }, { "-z", UP_AXIS_MINUS_Z }),
      "The model's axis that points up; by default, that of its format.", PLACEMENT(up) },
    { "clip", &type_name, "The name or number of the model's animation to play; or all, or none.",
      PLACEMENT(clip) },
    { "model_lights", &type_bool, "Whether the model's own lights shine.", PLACEMENT(lights) },
    { "model_cameras", &type_bool, "Whether its cameras can be used.", PLACEMENT(cameras) },
    { 0 },
};

const struct key model_keys[] = {
    { "model", &type_file, "A model file to show." },
    { .include = decoding_keys },
    { .include = placing_keys },
    { 0 },
};

/* A bare model's scene was never written down, so its errors have no place in one. */
static bool is_bare(const struct assembly *assembly, const struct value *name)
{
    return name->text == assembly->document->path;
}

static int blame(const struct assembly *assembly, const struct value *name, int status)
{
    return is_bare(assembly, name) ? status : document_blame(assembly->document, name, status);
}

static struct lookup_entry *remember(struct lookup *lookup, const char *path,
                                     const struct model_options *options)
{
    char crop[BOX_ARGUMENT_SIZE] = "";
    if (options->crop)
        transfer_format_box(crop, options->crop);
    return assembly_remember(lookup, "model %a %d %s\n%s\n%s\n%s", options->crease,
                             options->keeps_variants, crop, options->scene ?: "",
                             options->variant ?: "", path);
}

/* Looks first by the name as written, which spares each further node the search for its file. */
static const struct model *find_model(struct assembly *assembly, const struct value *name,
                                      const struct model_options *options, bool *is_new)
{
    struct lookup_entry *written = remember(&assembly->made, name->text, options);
    if (!written || written->pointer)
        return written ? written->pointer : NULL;
    const char *path =
        is_bare(assembly, name) ? name->text : document_resolve_path(assembly->document, name);
    struct lookup_entry *loaded = path ? remember(&assembly->models, path, options) : NULL;
    if (!loaded)
        return NULL;
    *is_new = !loaded->pointer;
    if (*is_new)
        loaded->pointer = cache_load_model(assembly->cache, assembly->scene, path, options,
                                           assembly->monitor, assembly->document->error);
    if (!loaded->pointer)
        blame(assembly, name, 0);
    return written->pointer = loaded->pointer;
}

static int refuse_stray_keys(const struct assembly *assembly, const struct value *map)
{
    const struct value *key = value_first_key_of(map, model_keys);
    return key ? document_fail(assembly->document, key, "\"%s\" needs a \"model\" beside it",
                               key->text)
               : 0;
}

int read_model(struct assembly *assembly, const struct value *map, const struct lineage *lineage)
{
    const struct value *name = value_get(map, "model");
    if (!name)
        return refuse_stray_keys(assembly, map);
    struct model_options options = { .crease = lineage->crease, .keeps_variants = true };
    value_store(map, decoding_keys, &options);
    const struct value *corners = value_get(map, "crop");
    const struct box crop = corners ? read_bounds(corners) : BOX_EMPTY;
    options.crop = corners ? &crop : NULL;
    struct model_placement placement = {
        .parent = lineage->parent,
        .lights = !value_is(value_get(&assembly->document->root, "lights"), VALUE_LIST),
    };
    if (options.keeps_variants) {
        placement.variant = options.variant;
        options.variant = NULL;
    }
    const struct model *model = find_model(assembly, name, &options, &placement.cameras);
    if (!model)
        return -EINVAL;
    value_store(map, placing_keys, &placement);

    struct scene *scene = assembly->scene;
    const size_t nodes = scene->nodes.count, lights = scene->lights.count,
                 clips = scene->clips.count;
    int status = model_place(model, scene, &placement, assembly->document->error);
    if (status < 0)
        return blame(assembly, name, status);
    for (size_t i = clips; i < scene->clips.count; i++)
        scene->clips.items[i].start -= lineage->lead;
    status = assembly_spend(assembly, name, BUDGET_NODES, (double)(scene->nodes.count - nodes));
    if (status == 0)
        status =
            assembly_spend(assembly, name, BUDGET_LIGHTS, (double)(scene->lights.count - lights));
    return status;
}
