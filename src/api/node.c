#include "api/handle.h"
#include "load/model.h"

/* NULL, with the last error set, if there is no such node or the values are not `valid`. */
static struct node *edit(struct vitrine_scene *scene, int node, bool valid)
{
    if (!valid || !HAS_ITEM(scene, "node", nodes, node))
        return NULL;
    struct scene *edited = scene->provisional ? handle_extend(scene) : handle_edit(scene);
    scene_touch(edited);
    return &edited->nodes.items[node];
}

int vitrine_node_add(struct vitrine_scene *scene, int parent, int mesh, int material)
{
    if (!NONE_OR_ITEM(scene, "node", nodes, parent) ||
        !NONE_OR_ITEM(scene, "mesh", geometries, mesh) ||
        !NONE_OR_ITEM(scene, "material", materials, material))
        return -EINVAL;
    struct scene *edited = handle_extend(scene);
    const bool is_group = mesh == VITRINE_NONE;
    const int32_t part = is_group ? 0 : scene_add_part(edited, mesh, material);
    const int32_t node = part < 0 ? part : scene_add_node(edited, parent);
    if (node < 0)
        return note_no_memory(node);
    edited->nodes.items[node].first_part = (uint32_t)part;
    edited->nodes.items[node].part_count = is_group ? 0 : 1;
    if (is_group)
        edited->nodes.items[node].material = material;
    return node;
}

int vitrine_node_add_model(struct vitrine_scene *scene, int parent, const char *path)
{
    if (!NONE_OR_ITEM(scene, "node", nodes, parent))
        return -EINVAL;
    struct scene *edited = handle_extend(scene);
    const struct model_options options = { .crease = -1, .keeps_variants = true };
    struct model *model =
        model_load(edited, path, &options, &(struct load_monitor){ 0 }, last_error());
    if (!model)
        return -EIO;
    /* A node of its own, so that the caller's transform cannot undo the turn to +y up. */
    const int32_t node = note_no_memory(scene_add_node(edited, parent));
    const int32_t root =
        node < 0
            ? node
            : model_place(model, edited, &(struct model_placement){ .parent = node }, last_error());
    model_destroy(model);
    handle_log_warnings(scene);
    return root < 0 ? root : node;
}

int vitrine_node_find(const struct vitrine_scene *scene, const char *name)
{
    const int32_t node = scene_find_node(scene->offscreen.scene, name);
    return node == NONE ? FAIL(-ENOENT, "no node is named '%s'", name) : node;
}

const char *vitrine_node_name(const struct vitrine_scene *scene, int node)
{
    return HAS_ITEM(scene, "node", nodes, node) ? scene->offscreen.scene->nodes.items[node].name
                                                : NULL;
}

int vitrine_node_parent(const struct vitrine_scene *scene, int node)
{
    return HAS_ITEM(scene, "node", nodes, node) ? scene->offscreen.scene->nodes.items[node].parent
                                                : -EINVAL;
}

int vitrine_node_bounds(struct vitrine_scene *scene, int node, double low[3], double high[3])
{
    const int result = NONE_OR_ITEM(scene, "node", nodes, node) ? handle_update(scene) : -EINVAL;
    if (result < 0)
        return result;
    const struct box bounds = scene_node_bounds(scene->offscreen.scene, node);
    if (box_is_empty(bounds))
        return FAIL(-ENOENT, "there is no mesh to measure");
    write_vector(bounds.low, low);
    write_vector(bounds.high, high);
    return 0;
}

int vitrine_node_set_scale(struct vitrine_scene *scene, int node, double x, double y, double z)
{
    struct node *edited = edit(scene, node, IS_VECTOR("scale", x, y, z));
    if (!edited)
        return -EINVAL;
    edited->transform.scale = (struct vec3){ x, y, z };
    return 0;
}

int vitrine_node_set_rotation(struct vitrine_scene *scene, int node, double degrees, double x,
                              double y, double z)
{
    struct node *edited = edit(scene, node, IS_VECTOR("rotation", degrees, x, y, z));
    if (!edited)
        return -EINVAL;
    edited->transform.rotate = quat_from_axis_angle((struct vec3){ x, y, z }, degrees);
    return 0;
}

int vitrine_node_set_translation(struct vitrine_scene *scene, int node, double x, double y,
                                 double z)
{
    struct node *edited = edit(scene, node, IS_VECTOR("translation", x, y, z));
    if (!edited)
        return -EINVAL;
    edited->transform.translate = (struct vec3){ x, y, z };
    return 0;
}

int vitrine_node_set_matrix(struct vitrine_scene *scene, int node, const double matrix[12])
{
    struct node *edited =
        edit(scene, node, check_values("matrix", -LARGEST_VALUE, LARGEST_VALUE, matrix, 12));
    if (!edited)
        return -EINVAL;
    memcpy(edited->transform.matrix.m, matrix, sizeof edited->transform.matrix.m);
    return 0;
}

int vitrine_node_set_visible(struct vitrine_scene *scene, int node, bool visible)
{
    struct node *edited = edit(scene, node, true);
    if (!edited)
        return -EINVAL;
    edited->visible = visible;
    return 0;
}

int vitrine_node_set_material(struct vitrine_scene *scene, int node, int material)
{
    struct node *edited = edit(scene, node, NONE_OR_ITEM(scene, "material", materials, material));
    if (!edited)
        return -EINVAL;
    if (edited->material != material)
        handle_extend(scene);
    edited->material = material;
    return 0;
}
