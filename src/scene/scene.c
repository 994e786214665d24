#include "scene/scene.h"

#include <errno.h>

#include "base/text.h"
#include "scene/exhibit.h"
#include "scene/rig.h"

enum { MAX_WARNINGS = 200 };

/* Appends a copy of *item and gives its index; or releases what the item owns, and gives -ENOMEM.
 * The item may be one of the array's own. */
#define ADOPT(array, item, finish)                                           \
    ({                                                                       \
        __typeof__(*(array)->items) taken = *(item);                         \
        const bool fits = (array)->count < INT32_MAX && ARRAY_APPEND(array); \
        if (fits)                                                            \
            (array)->items[(array)->count - 1] = taken;                      \
        else                                                                 \
            finish(&taken);                                                  \
        fits ? (int32_t)(array)->count - 1 : -ENOMEM;                        \
    })

#define FINISH_EACH(array, finish)                  \
    do {                                            \
        for (size_t i = 0; i < (array)->count; i++) \
            finish(&(array)->items[i]);             \
        ARRAY_FINISH(array);                        \
    } while (0)

#define FIND_NAMED(array, wanted)                                                  \
    ({                                                                             \
        int32_t found = NONE;                                                      \
        for (size_t i = 0; i < (array)->count && found == NONE; i++)               \
            if ((array)->items[i].name && !strcmp((array)->items[i].name, wanted)) \
                found = (int32_t)i;                                                \
        found;                                                                     \
    })

#define FREE_NAME(item) free((item)->name)
#define FREE_TEXT(item) free(*(item))
#define FREE_TEXTURE(item) texture_destroy((item)->bundle.texture)

static void node_finish(struct node *node)
{
    free(node->name);
    free(node->adjustment);
    free(node->weights);
}

static void geometry_finish(struct geometry *geometry)
{
    mesh_finish(&geometry->mesh);
    if (geometry->clusters)
        clusters_finish(geometry->clusters);
    free(geometry->clusters);
}

static void skin_finish(struct skin *skin)
{
    free(skin->joints);
    free(skin->inverse_binds);
}

static void track_finish(struct track *track)
{
    if (track->shares_keys)
        return;
    free(track->times);
    free(track->values);
}

static void rig_destroy(struct rig *rig)
{
    deformations_clear(rig);
    void *const arrays[] = {
        rig->nodes.items, rig->order.items,         rig->moving.items,
        rig->draws.items, rig->stand_ins.items,     rig->deformations.items,
        rig->jobs.items,  rig->track_offsets.items, rig->samples.items,
        rig->rests.items, rig->active_tracks.items,
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    free(rig);
}

struct scene *scene_create(void)
{
    struct scene *scene = calloc(1, sizeof *scene);
    struct rig *rig = calloc(1, sizeof *rig);
    if (!scene || !rig) {
        free(scene);
        free(rig);
        return NULL;
    }
    rig->default_material = NONE;
    scene->rig = rig;
    scene->bounds = scene->reach = BOX_EMPTY;
    scene->background = (struct background){
        .color = color_from_hex(0x202428),
        .image = NONE,
        .environment = NONE,
    };
    scene->surroundings = (struct surroundings){ .environment = NONE, .intensity = 1 };
    scene->settings = (struct render_settings){
        .shading = SHADING_PHONG,
        .highlight = HIGHLIGHT_BLINN,
        .style = STYLE_SOLID,
        .detail_measure = MEASURE_STRICT,
        .samples = 4,
        .exposure = 1,
        .shadow_softness = 1,
        .occlusion_culling = true,
        .portal_culling = true,
    };
    return scene;
}

void scene_destroy(struct scene *scene)
{
    if (!scene)
        return;
    /* In this order, because tracing uses the next two. */
    struct scene_attachment *const attachments[] = { scene->illumination, scene->field_store,
                                                     scene->backing,
                                                     (struct scene_attachment *)scene->tools };
    for (size_t i = 0; i < COUNT_OF(attachments); i++)
        if (attachments[i])
            attachments[i]->destroy(attachments[i]);
    rig_destroy(scene->rig);
    exhibit_destroy(scene->exhibit);
    FINISH_EACH(&scene->nodes, node_finish);
    FINISH_EACH(&scene->geometries, geometry_finish);
    FINISH_EACH(&scene->materials, FREE_NAME);
    FINISH_EACH(&scene->images, image_finish);
    FINISH_EACH(&scene->environments, environment_finish);
    FINISH_EACH(&scene->lights, FREE_NAME);
    FINISH_EACH(&scene->cameras, FREE_NAME);
    FINISH_EACH(&scene->skins, skin_finish);
    FINISH_EACH(&scene->clips, FREE_NAME);
    FINISH_EACH(&scene->tracks, track_finish);
    FINISH_EACH(&scene->rooms, FREE_NAME);
    FINISH_EACH(&scene->files, FREE_TEXT);
    FINISH_EACH(&scene->variant_names, FREE_TEXT);
    FINISH_EACH(&scene->warnings, FREE_TEXT);
    FINISH_EACH(&scene->textures, FREE_TEXTURE);
    free(scene->parts.items);
    free(scene->portals.items);
    free(scene->variant_sets.items);
    free(scene->variant_mappings.items);
    free(scene->viewports.items);
    free(scene->draws.items);
    free(scene);
}

int32_t scene_add_node(struct scene *scene, int32_t parent)
{
    const struct node node = {
        .parent = parent,
        .transform = TRANSFORM_IDENTITY,
        .motion = { .spin_axis = { 0, 1, 0 }, .sway_axis = { 0, 0, 1 } },
        .visible = true,
        .material = NONE,
        .room = NONE,
        .variant = NONE,
        .skin = NONE,
        .world = AFFINE_IDENTITY,
    };
    return ADOPT(&scene->nodes, &node, (void));
}

int32_t scene_add_geometry(struct scene *scene, struct mesh *mesh)
{
    struct geometry geometry = { .mesh = *mesh, .edges = { NONE, NONE } };
    *mesh = (struct mesh){ .primitive = mesh->primitive };
    return ADOPT(&scene->geometries, &geometry, geometry_finish);
}

int32_t scene_add_part(struct scene *scene, int32_t geometry, int32_t material)
{
    const struct part part = { geometry, material };
    return ADOPT(&scene->parts, &part, (void));
}

int32_t scene_add_material(struct scene *scene, struct material *material)
{
    return ADOPT(&scene->materials, material, FREE_NAME);
}

int32_t scene_add_image(struct scene *scene, struct image *image)
{
    return ADOPT(&scene->images, image, image_finish);
}

int32_t scene_add_environment(struct scene *scene, struct environment *environment)
{
    return ADOPT(&scene->environments, environment, environment_finish);
}

int32_t scene_add_light(struct scene *scene, struct light *light)
{
    return ADOPT(&scene->lights, light, FREE_NAME);
}

int32_t scene_add_camera(struct scene *scene, struct camera *camera)
{
    return ADOPT(&scene->cameras, camera, FREE_NAME);
}

int32_t scene_add_skin(struct scene *scene, struct skin *skin)
{
    return ADOPT(&scene->skins, skin, skin_finish);
}

int32_t scene_add_clip(struct scene *scene, struct clip *clip)
{
    return ADOPT(&scene->clips, clip, FREE_NAME);
}

int32_t scene_add_track(struct scene *scene, struct track *track)
{
    return ADOPT(&scene->tracks, track, track_finish);
}

static bool is_listed(char *const *texts, size_t count, const char *text)
{
    for (size_t i = 0; i < count; i++)
        if (!strcmp(texts[i], text))
            return true;
    return false;
}

int scene_add_file(struct scene *scene, const char *path)
{
    if (is_listed(scene->files.items, scene->files.count, path))
        return 0;
    char *copy = strdup(path);
    return copy && ADOPT(&scene->files, &copy, FREE_TEXT) >= 0 ? 0 : -ENOMEM;
}

int scene_warn(struct scene *scene, const char *format, ...)
{
    struct error warning;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);

    const size_t count = scene->warnings.count;
    if (count > MAX_WARNINGS || is_listed(scene->warnings.items, count, warning.message))
        return 0;
    char *copy = strdup(count < MAX_WARNINGS ? warning.message : "further warnings are left out");
    return copy && ADOPT(&scene->warnings, &copy, FREE_TEXT) >= 0 ? 0 : -ENOMEM;
}

int32_t scene_find_material(const struct scene *scene, const char *name)
{
    return FIND_NAMED(&scene->materials, name);
}

int32_t scene_find_light(const struct scene *scene, const char *name)
{
    return FIND_NAMED(&scene->lights, name);
}

int32_t scene_find_camera(const struct scene *scene, const char *name)
{
    return FIND_NAMED(&scene->cameras, name);
}

void scene_touch(struct scene *scene)
{
    scene->rig->touched = true;
}

bool scene_node_is_within(const struct scene *scene, int32_t node, int32_t root)
{
    while (node > root)
        node = scene->nodes.items[node].parent;
    return node == root;
}

struct box scene_node_bounds(const struct scene *scene, int32_t root)
{
    struct box box = BOX_EMPTY;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (!draw->is_cap && scene_node_is_within(scene, draw->node, root))
            box = box_unite(box, box_transform(draw->clusters->box, &draw->world));
    }
    return box;
}
