#include <errno.h>
#include <stdio.h>
#include <strings.h>

#include "base/choice.h"
#include "load/model_private.h"
#include "scene/upright.h"
#include "scene/variants.h"

/* Beside the number of a clip, and NONE. */
enum { ALL_CLIPS = INT32_MAX };

struct model {
    struct scene *decoded; /* what is left of it: nodes, skins, clips, lights and cameras */
    char *path;
    uint32_t first_part, first_variant;
};

static int move_materials(struct scene *scene, struct scene *decoded)
{
    const int32_t first_image = (int32_t)scene->images.count;
    for (size_t i = 0; i < decoded->images.count; i++) {
        struct image image = decoded->images.items[i];
        decoded->images.items[i] = (struct image){ 0 };
        if (scene_add_image(scene, &image) < 0)
            return -ENOMEM;
    }
    for (size_t i = 0; i < decoded->materials.count; i++) {
        struct material material = decoded->materials.items[i];
        decoded->materials.items[i].name = NULL;
        for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
            if (material.maps[slot].image != NONE)
                material.maps[slot].image += first_image;
        if (scene_add_material(scene, &material) < 0)
            return -ENOMEM;
    }
    return 0;
}

static int move_variants(struct scene *scene, struct scene *decoded, int32_t first_material)
{
    if (!ARRAY_RESERVE(&scene->variant_names,
                       scene->variant_names.count + decoded->variant_names.count) ||
        !ARRAY_RESERVE(&scene->variant_mappings,
                       scene->variant_mappings.count + decoded->variant_mappings.count))
        return -ENOMEM;
    for (size_t i = 0; i < decoded->variant_names.count; i++) {
        scene->variant_names.items[scene->variant_names.count++] = decoded->variant_names.items[i];
        decoded->variant_names.items[i] = NULL;
    }
    for (size_t i = 0; i < decoded->variant_mappings.count; i++) {
        struct variant_mapping mapping = decoded->variant_mappings.items[i];
        mapping.material += first_material;
        scene->variant_mappings.items[scene->variant_mappings.count++] = mapping;
    }
    return 0;
}

static int move_shared(struct scene *scene, struct scene *decoded)
{
    const int32_t first_material = (int32_t)scene->materials.count;
    const int32_t first_geometry = (int32_t)scene->geometries.count;
    for (size_t i = 0; i < decoded->geometries.count; i++) {
        struct mesh mesh = decoded->geometries.items[i].mesh;
        decoded->geometries.items[i].mesh = (struct mesh){ 0 };
        if (scene_add_geometry(scene, &mesh) < 0)
            return -ENOMEM;
    }
    for (size_t i = 0; i < decoded->parts.count; i++) {
        struct part *part = ARRAY_APPEND(&scene->parts);
        if (!part)
            return -ENOMEM;
        *part = decoded->parts.items[i];
        part->geometry += first_geometry;
        part->material += first_material;
        part->first_mapping += (uint32_t)scene->variant_mappings.count;
    }
    for (size_t i = 0; i < decoded->warnings.count; i++)
        if (scene_warn(scene, "%s", decoded->warnings.items[i]) < 0)
            return -ENOMEM;
    return move_variants(scene, decoded, first_material) ?: move_materials(scene, decoded);
}

struct model *model_create(struct scene *scene, struct scene *decoded, const char *path,
                           struct error *error)
{
    struct model *model = malloc(sizeof *model);
    if (model)
        *model = (struct model){ decoded, strdup(path), (uint32_t)scene->parts.count,
                                 (uint32_t)scene->variant_names.count };
    else
        scene_destroy(decoded);
    if (model && model->path && move_shared(scene, decoded) == 0)
        return model;
    model_destroy(model);
    error_no_memory(error);
    return NULL;
}

void model_destroy(struct model *model)
{
    if (!model)
        return;
    scene_destroy(model->decoded);
    free(model->path);
    free(model);
}

/* Replaces a pointer with one to a copy, or with NULL if that fails. A NULL pointer stays. */
static bool duplicate(void *pointer, size_t size)
{
    void *original;
    memcpy(&original, pointer, sizeof original);
    if (!original)
        return true;
    void *copy = malloc(MAX(size, 1));
    memcpy(pointer, &copy, sizeof copy);
    return copy && memcpy(copy, original, size);
}

static bool duplicate_name(char **name)
{
    return !*name || duplicate(name, strlen(*name) + 1);
}

static bool place_nodes(const struct model *model, struct scene *scene, int32_t parent)
{
    const int32_t root = (int32_t)scene->nodes.count, first_skin = (int32_t)scene->skins.count;
    for (size_t i = 0; i < model->decoded->nodes.count; i++) {
        const struct node *source = &model->decoded->nodes.items[i];
        const int32_t index = scene_add_node(scene, i == 0 ? parent : root + source->parent);
        if (index < 0)
            return false;
        struct node *node = &scene->nodes.items[index];
        node->transform = source->transform;
        node->is_imported = true;
        node->first_part = model->first_part + source->first_part;
        node->part_count = source->part_count;
        node->skin = source->skin == NONE ? NONE : first_skin + source->skin;
        node->name = source->name;
        if (!duplicate_name(&node->name))
            return false;
        node->weights = source->weights;
        if (!duplicate(&node->weights, source->weight_count * sizeof *node->weights))
            return false;
        node->weight_count = source->weight_count;
    }
    return true;
}

static bool place_skins(const struct scene *decoded, struct scene *scene, int32_t root)
{
    for (size_t i = 0; i < decoded->skins.count; i++) {
        struct skin skin = decoded->skins.items[i];
        if (!duplicate(&skin.joints, skin.joint_count * sizeof *skin.joints))
            return false;
        for (uint32_t joint = 0; joint < skin.joint_count; joint++)
            skin.joints[joint] += root;
        if (!duplicate(&skin.inverse_binds, skin.joint_count * sizeof *skin.inverse_binds)) {
            free(skin.joints);
            return false;
        }
        if (scene_add_skin(scene, &skin) < 0)
            return false;
    }
    return true;
}

static bool place_clips(struct scene *decoded, struct scene *scene, int32_t root, int32_t playing)
{
    const int32_t first_clip = (int32_t)scene->clips.count;
    for (size_t i = 0; i < decoded->clips.count; i++) {
        struct clip clip = {
            .name = decoded->clips.items[i].name,
            .model = root,
            .duration = decoded->clips.items[i].duration,
            .repeat = REPEAT_LOOP,
            .playing = (int32_t)i == playing || playing == ALL_CLIPS,
            .speed = 1,
        };
        if (!duplicate_name(&clip.name) || scene_add_clip(scene, &clip) < 0)
            return false;
    }
    for (size_t i = 0; i < decoded->tracks.count; i++) {
        /* The first placement takes over the keys, and later ones share them. */
        struct track track = decoded->tracks.items[i];
        decoded->tracks.items[i].shares_keys = true;
        track.clip += first_clip;
        track.target += root;
        if (scene_add_track(scene, &track) < 0)
            return false;
    }
    return true;
}

static bool place_lights(const struct model *model, struct scene *scene, int32_t root)
{
    for (size_t i = 0; i < model->decoded->lights.count; i++) {
        if (scene->lights.count >= SCENE_MAX_LIGHTS)
            return scene_warn(scene, "%s: lights beyond the scene's limit of %d are left out",
                              model->path, SCENE_MAX_LIGHTS) == 0;
        struct light light = model->decoded->lights.items[i];
        light.node += root;
        if (!duplicate_name(&light.name) || scene_add_light(scene, &light) < 0)
            return false;
    }
    return true;
}

static bool place_cameras(const struct scene *decoded, struct scene *scene, int32_t root)
{
    for (size_t i = 0; i < decoded->cameras.count; i++) {
        struct camera camera = decoded->cameras.items[i];
        camera.node += root;
        if (!duplicate_name(&camera.name) || scene_add_camera(scene, &camera) < 0)
            return false;
    }
    return true;
}

static int place_variants(const struct model *model, struct scene *scene, int32_t root,
                          const char *wanted, struct error *error)
{
    struct variant_set set = { (uint32_t)root, (uint32_t)model->decoded->nodes.count,
                               model->first_variant, (uint32_t)model->decoded->variant_names.count,
                               NONE };
    if (set.count == 0)
        return wanted && scene_warn(scene, "%s: there are no variants to choose from", model->path)
                   ? error_no_memory(error)
                   : 0;
    if (wanted && (set.initial = variant_set_find(scene, &set, wanted, error)) < 0)
        return error_prefix(error, set.initial, "%s", model->path);
    if (!ARRAY_APPEND(&scene->variant_sets))
        return error_no_memory(error);
    scene->variant_sets.items[scene->variant_sets.count - 1] = set;
    for (uint32_t i = 0; i < set.node_count; i++)
        scene->nodes.items[set.first_node + i].variant = set.initial;
    return 0;
}

static const char *clip_name(const void *decoded, size_t index)
{
    return ((const struct scene *)decoded)->clips.items[index].name;
}

int32_t model_place(const struct model *model, struct scene *scene,
                    const struct model_placement *placement, struct error *error)
{
    struct scene *decoded = model->decoded;
    int32_t playing = placement->clip ? NONE : 0;
    if (placement->clip && !strcasecmp(placement->clip, "all")) {
        playing = ALL_CLIPS;
    } else if (placement->clip && strcasecmp(placement->clip, "none") != 0) {
        const struct choices clips = { "clip", decoded->clips.count, clip_name, decoded };
        playing = choices_find(&clips, placement->clip, error);
        if (playing < 0)
            return error_prefix(error, playing, "%s", model->path);
    }
    const int32_t root = (int32_t)scene->nodes.count;
    if (!place_nodes(model, scene, placement->parent) || !place_skins(decoded, scene, root) ||
        !place_clips(decoded, scene, root, playing) ||
        (placement->lights && !place_lights(model, scene, root)) ||
        (placement->cameras && !place_cameras(decoded, scene, root)))
        return error_no_memory(error);
    if (placement->up != UP_AXIS_OF_FORMAT)
        scene->nodes.items[root].transform.matrix = upright_matrix((int)placement->up - UP_AXIS_X);
    return place_variants(model, scene, root, placement->variant, error) ?: root;
}
