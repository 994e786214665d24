/* The tree of nodes, and what rides on them: meshes, instances, skins, cameras and lights. */
#include <errno.h>

#include "import/gltf/accessor.h"
#include "import/rigging.h"

/* Our attenuation never exceeds 1, so the inverse square law is scaled by this and the
 * intensity with it. Light then stops growing only within a centimetre. */
#define FALLOFF_SCALE 1e4f

static struct node *node_at(const struct gltf *gltf, int32_t index)
{
    return &gltf->import->scene->nodes.items[index];
}

static void set_transform(struct transform *transform, const double t[3], const double r[4],
                          const double s[3])
{
    transform->translate = (struct vec3){ t[0], t[1], t[2] };
    transform->rotate = quat_normalize((struct quat){ r[0], r[1], r[2], r[3] });
    transform->scale = (struct vec3){ s[0], s[1], s[2] };
}

static int32_t add_node(struct gltf *gltf, struct gltf_item *item, int32_t parent)
{
    const int32_t index = import_add_node(gltf->import, parent, gltf_string(item->json, "name"));
    if (index < 0)
        return index;
    struct transform *transform = &node_at(gltf, index)->transform;
    double t[3] = { 0, 0, 0 }, r[4] = { 0, 0, 0, 1 }, s[3] = { 1, 1, 1 }, matrix[16];
    gltf_numbers(item->json, "translation", t, 3);
    gltf_numbers(item->json, "rotation", r, 4);
    gltf_numbers(item->json, "scale", s, 3);
    if (gltf_numbers(item->json, "matrix", matrix, 16))
        transform->matrix = affine_from_columns(matrix);
    if (affine_is_identity(&transform->matrix))
        set_transform(transform, t, r, s);
    if (item->index == NONE)
        item->index = index;
    return index;
}

static int show_mesh(struct gltf *gltf, const struct gltf_item *item, const struct gltf_item *mesh,
                     int32_t index)
{
    const int result = import_attach(gltf->import, index, mesh->run);
    const json_t *weights = json_object_get(item->json, "weights");
    if (!weights)
        weights = json_object_get(mesh->json, "weights");
    struct node *node = node_at(gltf, index);
    for (uint32_t i = 0; i < node->weight_count; i++)
        node->weights[i] = (float)json_number_value(json_array_get(weights, i));
    return result;
}

/* Each instance becomes a child. Returns their number, which is 0 for an ordinary node. */
static int32_t add_instances(struct gltf *gltf, const struct gltf_item *item,
                             const struct gltf_item *mesh, int32_t parent)
{
    static const char *const names[] = { "TRANSLATION", "ROTATION", "SCALE" };
    static const uint32_t widths[] = { 3, 4, 3 };
    const json_t *attributes =
        json_object_get(gltf_extension(item->json, "EXT_mesh_gpu_instancing"), "attributes");
    struct accessor parts[3];
    uint32_t count = 0;
    for (int k = 0; k < 3; k++) {
        const int result =
            accessor_open(gltf, json_object_get(attributes, names[k]), widths[k], &parts[k]);
        if (result < 0)
            return result;
        count = MAX(count, parts[k].count);
    }
    if (import_afford(gltf->import, RESOURCE_NODES, count) < 0)
        return -EFBIG;
    for (uint32_t i = 0; i < count; i++) {
        double values[3][4] = { { 0, 0, 0 }, { 0, 0, 0, 1 }, { 1, 1, 1 } };
        for (int k = 0; k < 3; k++)
            for (size_t component = 0; i < parts[k].count && component < widths[k]; component++)
                values[k][component] = accessor_get(&parts[k], i, component);
        const int32_t index = import_add_node(gltf->import, parent, NULL);
        const int result = index < 0 ? index : show_mesh(gltf, item, mesh, index);
        if (result < 0)
            return result;
        set_transform(&node_at(gltf, index)->transform, values[0], values[1], values[2]);
    }
    return (int32_t)count;
}

static int add_mesh(struct gltf *gltf, struct gltf_item *item, const json_t *reference,
                    int32_t index)
{
    struct gltf_item *mesh = gltf_follow(gltf, GLTF_MESHES, reference);
    int result = mesh ? gltf_read_mesh(gltf, mesh) : -EINVAL;
    if (result < 0 || (result = add_instances(gltf, item, mesh, index)) < 0)
        return result;
    if (item->index == index)
        item->run = result > 0 ? (struct part_run){ (uint32_t)index + 1, (uint32_t)result }
                               : (struct part_run){ (uint32_t)index, 1 };
    return result > 0 ? 0 : show_mesh(gltf, item, mesh, index);
}

/* Whatever the file leaves nameless can still be chosen by its number. */
static char *name_for(const struct gltf_item *thing, const struct gltf_item *node)
{
    char *name = name_copy(gltf_string(thing->json, "name"));
    if (!name)
        name = name_copy(gltf_string(node->json, "name"));
    return name ? name : string_format("%zu", thing->number);
}

static int add_camera(struct gltf *gltf, const struct gltf_item *node, const json_t *reference,
                      int32_t index)
{
    const struct gltf_item *item = gltf_follow(gltf, GLTF_CAMERAS, reference);
    if (!item)
        return -EINVAL;
    const json_t *parallel = strcmp(gltf_string(item->json, "type"), "perspective") != 0
                                 ? json_object_get(item->json, "orthographic")
                                 : NULL;
    const json_t *perspective = json_object_get(item->json, "perspective");
    struct camera camera;
    camera_init(&camera);
    camera.name = name_for(item, node);
    camera.node = index;
    camera.eye = (struct vec3){ 0, 0, 0 };
    camera.target = (struct vec3){ 0, 0, -1 };
    camera.projection = parallel ? PROJECTION_ORTHOGRAPHIC : PROJECTION_PERSPECTIVE;
    camera.height = 2 * fabs(gltf_number(parallel, "ymag", 1));
    camera.fov = gltf_number(perspective, "yfov", radians(camera.fov)) / radians(1);
    camera.aspect = parallel ? 2 * fabs(gltf_number(parallel, "xmag", 0)) / camera.height
                             : gltf_number(perspective, "aspectRatio", 0);
    must(scene_add_camera(gltf->import->scene, &camera));
    return 0;
}

/* Our lights are multiplied by pi, so that 1 lights a white surface fully; glTF's are not. */
static int add_light(struct gltf *gltf, const struct gltf_item *node, const json_t *reference,
                     int32_t index)
{
    const struct gltf_item *item = gltf_follow(gltf, GLTF_LIGHTS, reference);
    if (!item)
        return -EINVAL;
    if (gltf->import->scene->lights.count == SCENE_MAX_LIGHTS) {
        import_warn(gltf->import, "lights beyond the limit of %d are left out", SCENE_MAX_LIGHTS);
        return 0;
    }
    const char *type = gltf_string(item->json, "type");
    const json_t *spot = json_object_get(item->json, "spot");
    struct light light;
    light_init(&light, !strcmp(type, "directional") ? LIGHT_DIRECTIONAL
                       : !strcmp(type, "spot")      ? LIGHT_SPOT
                                                    : LIGHT_POINT);
    light.name = name_for(item, node);
    light.node = index;
    light.position = (struct vec3){ 0, 0, 0 };
    light.direction = (struct vec3){ 0, 0, -1 };
    light.color = gltf_color(item->json, "color", color_grey(1));
    light.intensity = (float)(gltf_number(item->json, "intensity", 1) / M_PI);
    light.angle = (float)(gltf_number(spot, "outerConeAngle", M_PI / 4) / radians(1));
    light.inner_angle = (float)(gltf_number(spot, "innerConeAngle", 0) / radians(1));
    light.squares_ramp = true;
    if (light.type != LIGHT_DIRECTIONAL) {
        light.intensity *= FALLOFF_SCALE;
        memcpy(light.attenuation, (float[]){ 0, 0, FALLOFF_SCALE }, sizeof light.attenuation);
        light.range = (float)gltf_number(item->json, "range", 0);
    }
    must(scene_add_light(gltf->import->scene, &light));
    return 0;
}

static int refuse_depth(struct gltf *gltf, const struct gltf_item *item)
{
    return gltf_fail(gltf, GLTF_NODES, item, "nodes are nested too deeply: the limit is %d",
                     MODEL_MAX_NESTING);
}

static int add_tree(struct gltf *gltf, struct gltf_item *item, int32_t parent, int depth)
{
    if (!item)
        return -EINVAL;
    if (item->is_open)
        return gltf_fail(gltf, GLTF_NODES, item, "it is its own ancestor");
    if (depth > MODEL_MAX_NESTING)
        return refuse_depth(gltf, item);
    const int32_t index = add_node(gltf, item, parent);
    const json_t *mesh = json_object_get(item->json, "mesh"),
                 *camera = json_object_get(item->json, "camera");
    const json_t *light =
        json_object_get(gltf_extension(item->json, "KHR_lights_punctual"), "light");
    int result = MIN(index, 0);
    if (result == 0 && mesh)
        result = add_mesh(gltf, item, mesh, index);
    if (result == 0 && camera)
        result = add_camera(gltf, item, camera, index);
    if (result == 0 && light)
        result = add_light(gltf, item, light, index);
    const json_t *children = json_object_get(item->json, "children");
    item->is_open = true;
    for (size_t i = 0; i < json_array_size(children) && result == 0; i++)
        result = add_tree(gltf, gltf_follow(gltf, GLTF_NODES, json_array_get(children, i)), index,
                          depth + 1);
    item->is_open = false;
    return result;
}

/* Some exporters leave the skeleton out of the scene. */
static int32_t place_joint(struct gltf *gltf, struct gltf_item *item, int depth)
{
    if (item->index != NONE)
        return item->index;
    if (depth > MODEL_MAX_NESTING)
        return refuse_depth(gltf, item);
    const int32_t parent = item->parent ? place_joint(gltf, item->parent, depth + 1) : ROOT_NODE;
    return parent < 0 ? parent : add_node(gltf, item, parent);
}

static int read_skin(struct gltf *gltf, struct gltf_item *item)
{
    const json_t *joints = json_object_get(item->json, "joints");
    const size_t count = json_array_size(joints);
    struct accessor binds;
    int result =
        accessor_open(gltf, json_object_get(item->json, "inverseBindMatrices"), 16, &binds);
    if (result < 0)
        return result;
    if (count == 0 || count > MODEL_MAX_JOINTS || (binds.data && binds.count < count))
        return gltf_fail(gltf, GLTF_SKINS, item,
                         "it needs from 1 to %d joints, with a matrix for each", MODEL_MAX_JOINTS);
    struct skin skin = { (uint32_t)count, NEW(int32_t, count), NEW(struct affine, count) };
    for (size_t i = 0; i < count && result == 0; i++) {
        struct gltf_item *joint = gltf_follow(gltf, GLTF_NODES, json_array_get(joints, i));
        skin.joints[i] = joint ? place_joint(gltf, joint, 1) : -EINVAL;
        result = MIN(skin.joints[i], 0);
        double matrix[16];
        for (size_t k = 0; binds.data && k < COUNT_OF(matrix); k++)
            matrix[k] = accessor_get(&binds, i, k);
        skin.inverse_binds[i] = binds.data ? affine_from_columns(matrix) : AFFINE_IDENTITY;
    }
    item->index = must(scene_add_skin(gltf->import->scene, &skin));
    return result;
}

static int add_skins(struct gltf *gltf)
{
    for (size_t i = 0; i < gltf->lists[GLTF_NODES].count; i++) {
        const struct gltf_item *item = &gltf->lists[GLTF_NODES].items[i];
        const json_t *reference = json_object_get(item->json, "skin");
        if (!reference || item->run.count == 0)
            continue;
        struct gltf_item *skin = gltf_follow(gltf, GLTF_SKINS, reference);
        const int result = !skin ? -EINVAL : skin->index == NONE ? read_skin(gltf, skin) : 0;
        if (result < 0)
            return result;
        for (uint32_t k = 0; k < item->run.count; k++)
            node_at(gltf, (int32_t)(item->run.first + k))->skin = skin->index;
    }
    return 0;
}

static void link_parents(struct gltf *gltf)
{
    for (size_t i = 0; i < gltf->lists[GLTF_NODES].count; i++) {
        struct gltf_item *item = &gltf->lists[GLTF_NODES].items[i];
        const json_t *children = json_object_get(item->json, "children");
        for (size_t k = 0; k < json_array_size(children); k++) {
            struct gltf_item *child = gltf_follow(gltf, GLTF_NODES, json_array_get(children, k));
            if (child)
                child->parent = item;
        }
    }
}

/* A file without scenes is a library: show its nodes or, if it has none, its meshes. */
static int add_library(struct gltf *gltf)
{
    int result = 0;
    for (size_t i = 0; i < gltf->lists[GLTF_NODES].count && result == 0; i++) {
        struct gltf_item *item = &gltf->lists[GLTF_NODES].items[i];
        result = item->parent ? 0 : add_tree(gltf, item, ROOT_NODE, 1);
    }
    for (size_t i = 0;
         gltf->lists[GLTF_NODES].count == 0 && i < gltf->lists[GLTF_MESHES].count && result == 0;
         i++) {
        struct gltf_item *mesh = &gltf->lists[GLTF_MESHES].items[i];
        const int32_t index =
            import_add_node(gltf->import, ROOT_NODE, gltf_string(mesh->json, "name"));
        result = index < 0 ? index : gltf_read_mesh(gltf, mesh);
        if (result == 0)
            result = show_mesh(gltf, mesh, mesh, index);
    }
    return result;
}

static int add_scene(struct gltf *gltf)
{
    const json_t *reference = json_object_get(gltf->root, "scene");
    const struct gltf_item *scene = gltf->scene == NONE && reference
                                        ? gltf_follow(gltf, GLTF_SCENES, reference)
                                        : &gltf->lists[GLTF_SCENES].items[MAX(gltf->scene, 0)];
    if (!scene)
        return -EINVAL;
    const json_t *roots = json_object_get(scene->json, "nodes");
    int result = 0;
    /* Some exporters list every node as a root, children too, so true roots go first. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < json_array_size(roots) && result == 0; i++) {
            struct gltf_item *item = gltf_follow(gltf, GLTF_NODES, json_array_get(roots, i));
            if (!item || (item->index == NONE && (pass > 0 || !item->parent)))
                result = add_tree(gltf, item, ROOT_NODE, 1);
        }
    }
    return result;
}

int gltf_read_scene(struct gltf *gltf)
{
    link_parents(gltf);
    const int result = gltf->lists[GLTF_SCENES].count > 0 ? add_scene(gltf) : add_library(gltf);
    return result < 0 ? result : add_skins(gltf);
}
