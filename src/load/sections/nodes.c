/* `nodes` and `parts`. A part that is used, or content that is repeated, is read once more for each
 * copy; only meshes, materials and models are shared. The copies are counted before any is made,
 * so a file that asks for too many costs no memory. */
#include <errno.h>

#include "load/sections/sections.h"

DEFINE_ANIMATION(node_animation, pose_keys);

static const struct key node_keys[] = {
    { "name", &type_name, "By which `use`, cameras, hotspots and `vitrine ctl` find it." },
    { .include = model_keys },
    { "shape", &type_shape, "A shape to show. Each adds keys of its own." },
    { "use", &type_name, "One of `parts`, or a named node, to show a copy of." },
    { "children", A_LIST(&type_node), "Nodes that move with it." },
    { "lights", &type_lights, "Lights that move with it." },
    { "material", EITHER(&type_name, &type_material),
      "One of `materials`, or one written here. Children inherit it." },
    { "crease", A_NUMBER(0, 180),
      "Edges that bend less are shaded smoothly. Children inherit it." },
    { "visible", &type_bool, "False hides it and all below it." },
    { "room", &type_name, "The one of `rooms` that it is in. Children inherit it." },
    { "fit", &type_fit, "Scales what it shows to this size, and stands that on its origin." },
    { .include = placement_keys },
    { .include = repeat_keys },
    { "animate", &node_animation, "Keyframes for translate, rotate and scale." },
    { 0 },
};

const struct type type_node = { TYPE_MAP, "node", .keys = node_keys, .selector = "shape" };

/* The nodes above one that is being counted. */
struct ancestry {
    const struct value *map;
    const struct ancestry *above;
    int depth;
    double crease;
};

static int read_node(struct assembly *assembly, const struct value *map, struct lineage lineage,
                     bool named);

static int offer(struct assembly *assembly, const struct value *name, const struct value *map)
{
    struct lookup_entry *entry = lookup_add(&assembly->reusable_nodes, name->text);
    if (entry && !entry->pointer)
        entry->pointer = map;
    return entry ? 0 : -ENOMEM;
}

static int offer_named_nodes(struct assembly *assembly, const struct value *list)
{
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < value_count(list); i++) {
        const struct value *map = &list->items[i], *name = value_get(map, "name");
        if (!name || (status = offer(assembly, name, map)) == 0)
            status = offer_named_nodes(assembly, value_get(map, "children"));
    }
    return status;
}

static const struct value *used_node(const struct assembly *assembly, const struct value *map)
{
    const struct value *use = value_get(map, "use");
    return use ? lookup_find(&assembly->reusable_nodes, use->text)->pointer : NULL;
}

static bool repeats(const struct value *map)
{
    return value_get(map, "grid") || value_get(map, "ring");
}

static int check_use(const struct assembly *assembly, const struct ancestry *ancestry)
{
    const struct value *use = value_get(ancestry->map, "use");
    int32_t unused;
    const int status = assembly_find(assembly, &assembly->reusable_nodes, use, "part", &unused);
    if (status < 0 || !use)
        return status;
    const struct value *used = used_node(assembly, ancestry->map);
    for (; ancestry; ancestry = ancestry->above)
        if (ancestry->map == used)
            return document_fail(assembly->document, use, "\"%.64s\" uses itself", use->text);
    return 0;
}

static int count_content(struct assembly *assembly, const struct value *map, double crease,
                         double times)
{
    const struct value *lights = value_get(map, "lights");
    const int32_t triangles = count_shape(assembly, map, crease);
    if (triangles < 0)
        return triangles;
    return assembly_spend(assembly, map, BUDGET_DRAWN_PRIMITIVES, times * triangles)
               ?: assembly_spend(assembly, lights, BUDGET_LIGHTS, times * value_count(lights));
}

/* Spends what `times` copies of a node take. Each call spends some, so counting ends soon too. */
static int count_nodes(struct assembly *assembly, const struct value *map,
                       const struct ancestry *above, double times)
{
    const struct ancestry ancestry = { map, above, above->depth + 1,
                                       value_number(value_get(map, "crease"), above->crease) };
    if (ancestry.depth > DOCUMENT_MAX_DEPTH)
        return document_fail(assembly->document, map, "parts nest deeper than the limit of %d",
                             DOCUMENT_MAX_DEPTH);
    const double copies = copy_count(map);
    const double own = 1 + (value_get(map, "mirror") != NULL) + (value_get(map, "fit") != NULL) +
                       (repeats(map) ? copies : 0);
    int status = assembly_spend(assembly, map, BUDGET_NODES, times * own);
    if (status == 0)
        status = assembly_spend(assembly, map, BUDGET_KEYFRAMES, times * keyframe_count(map));
    if (status == 0)
        status = count_content(assembly, map, ancestry.crease, times * copies);
    if (status < 0 || (status = check_use(assembly, &ancestry)) < 0)
        return status;
    const struct value *used = used_node(assembly, map), *children = value_get(map, "children");
    if (used)
        status = count_nodes(assembly, used, &ancestry, times * copies);
    for (uint32_t i = 0; status == 0 && i < value_count(children); i++)
        status = count_nodes(assembly, &children->items[i], &ancestry, times * copies);
    return status;
}

static int read_list(struct assembly *assembly, const struct value *list, struct lineage lineage)
{
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < value_count(list); i++)
        status = read_node(assembly, &list->items[i], lineage, true);
    return status;
}

/* Puts all that a node shows into the lineage's parent. */
static int read_content(struct assembly *assembly, const struct value *map, struct lineage lineage)
{
    const struct value *used = used_node(assembly, map);
    int status = assembly_check_cancelled(assembly);
    if (status == 0)
        status = read_shape(assembly, map, &lineage);
    if (status == 0)
        status = read_model(assembly, map, &lineage);
    if (status == 0)
        status = read_lights(assembly, value_get(map, "lights"), lineage.parent, lineage.lead);
    if (status == 0 && used)
        status = read_node(assembly, used, lineage, false);
    return status < 0 ? status : read_list(assembly, value_get(map, "children"), lineage);
}

/* Adds a node below the lineage's parent, which it then becomes. */
static int descend(struct assembly *assembly, struct lineage *lineage, struct transform transform)
{
    lineage->parent = scene_add_node(assembly->scene, lineage->parent);
    if (lineage->parent < 0)
        return lineage->parent;
    assembly->scene->nodes.items[lineage->parent].transform = transform;
    return 0;
}

static int read_copies(struct assembly *assembly, const struct value *map, struct lineage lineage)
{
    const uint32_t count = (uint32_t)copy_count(map);
    const double stagger = value_number(value_get(map, "stagger"), 0);
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < count; i++) {
        struct lineage copy = lineage;
        copy.lead += stagger * i;
        if ((status = descend(assembly, &copy, copy_transform(map, i))) == 0)
            status = read_content(assembly, map, copy);
    }
    return status;
}

static int read_own_keys(struct assembly *assembly, const struct value *map,
                         const struct lineage *lineage, bool named)
{
    struct node *node = &assembly->scene->nodes.items[lineage->parent];
    node->visible = value_bool(value_get(map, "visible"), true);
    int status = named ? copy_name(value_get(map, "name"), &node->name) : 0;
    if (status == 0)
        status = read_placement(assembly, map, lineage->lead, node);
    if (status == 0)
        status = find_material(assembly, value_get(map, "material"), &node->material);
    if (status == 0)
        status =
            assembly_find(assembly, &assembly->rooms, value_get(map, "room"), "room", &node->room);
    if (status == 0)
        status = read_animation(assembly, map, ANIMATED_NODE, lineage->parent, lineage->lead);
    return status;
}

/* A copy made by `use` leaves the name to the original. */
static int read_node(struct assembly *assembly, const struct value *map, struct lineage lineage,
                     bool named)
{
    lineage.crease = value_number(value_get(map, "crease"), lineage.crease);
    int status = descend(assembly, &lineage, TRANSFORM_IDENTITY);
    if (status == 0)
        status = read_own_keys(assembly, map, &lineage, named);
    if (status == 0 && value_get(map, "mirror")) {
        struct transform mirror = TRANSFORM_IDENTITY;
        mirror.matrix = mirror_matrix(map);
        status = descend(assembly, &lineage, mirror);
    }
    if (status == 0 && value_get(map, "fit"))
        status = descend(assembly, &lineage, TRANSFORM_IDENTITY)
                     ?: note_fit(assembly, value_get(map, "fit"), lineage.parent);
    if (status < 0)
        return status;
    return repeats(map) ? read_copies(assembly, map, lineage)
                        : read_content(assembly, map, lineage);
}

/* All but the nodes themselves are spent again, exactly, as they are made. */
static int forecast(struct assembly *assembly, const struct value *root)
{
    const struct value *nodes = value_get(root, "nodes"), *lights = value_get(root, "lights");
    uint64_t spent[BUDGET_COUNT];
    memcpy(spent, assembly->spent, sizeof spent);
    int status = assembly_spend(assembly, lights, BUDGET_LIGHTS, value_count(lights));
    for (uint32_t i = 0; status == 0 && i < value_count(nodes); i++)
        status = count_nodes(assembly, &nodes->items[i], &(struct ancestry){ .crease = -1 }, 1);
    spent[BUDGET_NODES] = assembly->spent[BUDGET_NODES];
    memcpy(assembly->spent, spent, sizeof spent);
    return status;
}

static int count_drawn(struct assembly *assembly, const struct value *where)
{
    const struct scene *scene = assembly->scene;
    double counts[2] = { 0, 0 }; /* rigid, and with vertices of their own */
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const struct node *node = &scene->nodes.items[i];
        for (uint32_t j = 0; j < node->part_count; j++) {
            const struct part *part = &scene->parts.items[node->first_part + j];
            const struct mesh *mesh = &scene->geometries.items[part->geometry].mesh;
            counts[mesh_deforms(mesh)] += (double)mesh->index_count / mesh->primitive;
        }
    }
    return assembly_spend(assembly, where, BUDGET_DRAWN_PRIMITIVES, counts[0] + counts[1])
               ?: assembly_spend(assembly, where, BUDGET_DEFORMED_PRIMITIVES, counts[1]);
}

int read_nodes(struct assembly *assembly, const struct value *root)
{
    const struct value *parts = value_get(root, "parts"), *nodes = value_get(root, "nodes");
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < value_count(parts); i++)
        status = offer(assembly, &parts->pairs[i].key, &parts->pairs[i].value);
    if (status == 0)
        status = offer_named_nodes(assembly, nodes);
    if (status == 0)
        status = forecast(assembly, root);
    if (status == 0)
        status = read_list(assembly, nodes, (struct lineage){ .parent = NONE, .crease = -1 });
    return status < 0 ? status : count_drawn(assembly, nodes);
}
