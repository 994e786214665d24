/* The tree of models, and which of them are meant to be seen. */
#include <assert.h>
#include <ctype.h>
#include <strings.h>

#include "base/hash.h"
#include "import/fbx/animation.h"
#include "import/fbx/deformers.h"
#include "import/fbx/geometry.h"
#include "import/fbx/materials.h"
#include "import/fbx/pose.h"
#include "import/readers.h"
#include "import/rigging.h"

static struct node *node_at(const struct fbx *fbx, int32_t index)
{
    return &fbx->import->scene->nodes.items[index];
}

static bool has_attribute(const struct fbx_object *model, const char *subclass)
{
    const struct fbx_object *attribute = fbx_first(model, "NodeAttribute");
    return !strcmp(model->subclass, subclass) ||
           (attribute && !strcmp(attribute->subclass, subclass));
}

/* Unreal Engine takes meshes with these prefixes for collision hulls. */
static bool is_collision_hull(const struct fbx_object *model)
{
    static const char *const prefixes[] = { "UCX_", "UBX_", "UCP_", "USP_", "MCDCX_" };
    const char *colon = strrchr(model->name, ':'), *name = colon ? colon + 1 : model->name;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (!strncasecmp(name, prefixes[i], strlen(prefixes[i])))
            return true;
    return false;
}

/* Programs with no groups of levels name them "rock_LOD0", "rock_LOD1" and so on, as Unity asks. */
static bool is_named_as_coarser(const struct fbx_object *model)
{
    const char *mark = strcasestr(model->name, "_LOD");
    if (!mark || !isdigit((uint8_t)mark[4]) || strtol(mark + 4, NULL, 10) == 0)
        return false;
    const size_t stem = (size_t)(mark + 4 - model->name);
    FBX_EACH (other, model->parent, "Model")
        if (!strncasecmp(other->name, model->name, stem) && isdigit((uint8_t)other->name[stem]) &&
            strtol(other->name + stem, NULL, 10) < strtol(mark + 4, NULL, 10))
            return true;
    return false;
}

/* In Blender, a hidden armature does not hide the figure that it moves. */
static bool inherits_visibility(const struct fbx *fbx, const struct fbx_object *model)
{
    return fbx_scalar(model, "Visibility Inheritance", 1) != 0 &&
           !(fbx->is_from_blender && fbx_first(fbx_first(model, "Geometry"), "Skin"));
}

/* Why the models above are not drawn. */
struct fbx_hiding {
    bool is_invisible, is_spare;
};

static int add_switch(struct fbx *fbx, struct fbx_object *model, bool is_visible)
{
    model->switch_node = import_add_node(fbx->import, model->index, NULL);
    if (model->switch_node >= 0 && !is_visible)
        node_at(fbx, model->switch_node)->transform.scale = (struct vec3){ 0 };
    return MIN(model->switch_node, 0);
}

static int32_t content_node(const struct fbx_object *model)
{
    return model->switch_node != NONE ? model->switch_node : model->index;
}

static int add_node(struct fbx *fbx, struct fbx_object *model)
{
    char *name = fbx_decode(model->name);
    model->index = import_add_node(fbx->import, content_node(model->parent), name);
    free(name);
    if (model->index < 0)
        return model->index;
    const struct fbx_pose pose = fbx_pose_of(model);
    node_at(fbx, model->index)->transform = fbx_pose_transform(&pose);
    if (has_attribute(model, "Light") || has_attribute(model, "Camera"))
        import_warn(fbx->import, "its lights and cameras are left out; only glTF's are read");
    return 0;
}

static int add_children(struct fbx *fbx, struct fbx_object *parent, struct fbx_hiding above,
                        int depth)
{
    if (depth > MODEL_MAX_NESTING)
        return import_fail(fbx->import, "nodes are nested too deeply: the limit is %d",
                           MODEL_MAX_NESTING);
    const struct fbx_object *finest =
        has_attribute(parent, "LodGroup") ? fbx_first(parent, "Model") : NULL;
    for (size_t i = 0; i < parent->children.count; i++) {
        struct fbx_object *model = parent->children.items[i].object;
        if (!fbx_is(model, "Model") || *parent->children.items[i].property || model->parent)
            continue;
        model->parent = parent;
        /* Maya saves a level as visible or not by where its own camera stood. */
        const bool is_visible = finest || fbx_scalar(model, "Visibility", 1) > 0;
        const bool is_switched = !finest && fbx_visibility_changes(model, is_visible);
        const struct fbx_hiding hiding = {
            .is_invisible = (!is_visible && !is_switched) || model->is_on_hidden_layer ||
                            (above.is_invisible && inherits_visibility(fbx, model)),
            .is_spare = above.is_spare || (finest ? model != finest : is_named_as_coarser(model)),
        };
        const bool is_hidden = hiding.is_invisible || hiding.is_spare || is_collision_hull(model) ||
                               fbx_scalar(model, "Show", 1) == 0;
        FBX_EACH (geometry, model, "Geometry")
            PUSH(&fbx->instances, (struct fbx_instance){ model, geometry, is_hidden, NONE });
        int result = add_node(fbx, model);
        if (result == 0 && is_switched)
            result = add_switch(fbx, model, is_visible);
        if (result < 0 || (result = add_children(fbx, model, hiding, depth + 1)) < 0)
            return result;
    }
    return 0;
}

static void mark_hidden_layers(struct fbx *fbx)
{
    for (size_t i = 0; i < fbx->objects.count; i++) {
        const struct fbx_object *layer = &fbx->objects.items[i];
        if (!strcmp(layer->subclass, "DisplayLayer") && fbx_scalar(layer, "Show", 1) == 0)
            FBX_EACH (model, layer, "Model")
                model->is_on_hidden_layer = true;
    }
}

/* Models that show one geometry with the same materials share its parts. */
struct fbx_runs {
    ARRAY(struct part_run) known;
    struct dictionary indices;
};

static int find_run(struct fbx *fbx, const struct fbx_instance *instance, struct fbx_runs *runs,
                    struct part_run *run)
{
    unsigned long long key = hash_word(0, (uint64_t)(instance->geometry - fbx->objects.items));
    FBX_EACH (material, instance->model, "Material")
        key = hash_word(key, (uint64_t)(material - fbx->objects.items));
    const int32_t index = dictionary_find(&runs->indices, "%llx", key);
    if (index != NONE) {
        assert(runs->known.items);
        *run = runs->known.items[index];
        return 0;
    }
    const int result = fbx_read_geometry(fbx, instance, run);
    dictionary_add(&runs->indices, (int32_t)runs->known.count, "%llx", key);
    PUSH(&runs->known, *run);
    return result;
}

static void set_weights(const struct fbx_object *geometry, struct node *node)
{
    double *weights = NEW(double, node->weight_count), *next = weights;
    FBX_EACH_CHANNEL (channel, node->weight_count > 0 ? geometry : NULL)
        next = fbx_channel_weights(channel, fbx_channel_percent(channel), next);
    for (uint32_t i = 0; i < node->weight_count; i++)
        node->weights[i] = (float)weights[i];
    free(weights);
}

/* What moves the geometry alone goes on a node of its own. */
static int show(struct fbx *fbx, struct fbx_instance *instance, struct fbx_runs *runs)
{
    struct part_run run = { 0 };
    const int result = find_run(fbx, instance, runs, &run);
    if (result < 0 || run.count == 0)
        return result;
    struct transform own = TRANSFORM_IDENTITY;
    own.matrix = fbx_geometric_matrix(instance->model);
    own.translate = instance->geometry->origin;
    const struct affine placing = transform_matrix(&own);
    int32_t node = content_node(instance->model);
    if (!affine_is_identity(&placing) || node_at(fbx, node)->part_count > 0) {
        if ((node = import_add_node(fbx->import, node, NULL)) < 0)
            return node;
        node_at(fbx, node)->transform.matrix = placing;
    }
    instance->node = node;
    const int attached = import_attach(fbx->import, node, run);
    set_weights(instance->geometry, node_at(fbx, node));
    return attached ?: fbx_add_skin(fbx, instance, &placing);
}

static int show_instances(struct fbx *fbx)
{
    bool all_hidden = fbx->instances.count > 0;
    for (size_t i = 0; i < fbx->instances.count; i++)
        all_hidden &= fbx->instances.items[i].is_hidden;
    if (all_hidden)
        import_warn(fbx->import, "the file hides every mesh, so all are shown");
    struct fbx_runs runs = { 0 };
    int result = 0;
    for (size_t i = 0; i < fbx->instances.count && result == 0; i++)
        if (all_hidden || !fbx->instances.items[i].is_hidden)
            result = show(fbx, &fbx->instances.items[i], &runs);
    ARRAY_FINISH(&runs.known);
    dictionary_finish(&runs.indices);
    return result ?: fbx->tree.status;
}

static struct vec3 read_axis(const struct fbx_object *settings, const char *name,
                             const char *sign_name, int usual)
{
    const double axis = fbx_scalar(settings, name, usual);
    const double sign = fbx_scalar(settings, sign_name, 1) < 0 ? -1 : 1;
    return (struct vec3){ axis == 0 ? sign : 0, axis == 1 ? sign : 0, axis == 2 ? sign : 0 };
}

static void stand_upright(struct fbx *fbx)
{
    const struct fbx_object settings = { fbx_child(fbx->tree.records.items, "GlobalSettings") };
    const struct vec3 up = read_axis(&settings, "UpAxis", "UpAxisSign", 1);
    const struct vec3 front = read_axis(&settings, "FrontAxis", "FrontAxisSign", 2);
    node_at(fbx, ROOT_NODE)->transform.matrix =
        affine_look_at((struct vec3){ 0, 0, 0 }, vec3_scale(front, -1), up);
}

static int read_document(struct fbx *fbx)
{
    struct fbx_object *root = fbx->objects.items;
    stand_upright(fbx);
    mark_hidden_layers(fbx);
    fbx_index_videos(fbx);
    root->index = import_add_node(fbx->import, ROOT_NODE, "RootNode");
    int result = root->index < 0 ? root->index : fbx_read_curves(fbx);
    if (result == 0)
        result = add_children(fbx, root, (struct fbx_hiding){ 0 }, 1);
    if (result == 0)
        result = show_instances(fbx);
    return result < 0 ? result : fbx_read_clips(fbx);
}

int fbx_read(struct import *import, struct bytes *file)
{
    struct fbx fbx;
    const int result = fbx_init(&fbx, import, file) ?: read_document(&fbx);
    fbx_finish(&fbx);
    return result;
}
