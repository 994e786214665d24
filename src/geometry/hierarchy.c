/* A batched multi-triangulation (Cignoni and others, 2005).
 *
 * A level is cut into nodes, and each is simplified on its own with its outline held. The results
 * together are the next level, which is cut along other planes, so that the outlines held before
 * now lie inside nodes and are simplified in their turn:
 *
 *     level 1       |    D    |    E    |       D links to A and B, and E to B and C
 *     level 0    |   A   |   B   |   C   |
 *
 * The triangles that came from B may stand in for B's own, whatever is drawn beside them, since
 * both have the same outline. So any choice is free of cracks in which B is open only if D and E
 * are. Errors and spheres grow from level to level in a way that makes sure of that. */
#include "geometry/hierarchy.h"

#include <assert.h>
#include <errno.h>

#include "geometry/detail.h"
#include "geometry/growth.h"
#include "geometry/kdtree.h"
#include "geometry/ranges.h"
#include "geometry/simplify.h"

enum { FEWEST_TO_SIMPLIFY = 1024, MOST_IN_LAST_LEVEL = 256 }; /* triangles */

/* Of a level's triangles: what the next should keep, and what it may keep to be worth having. */
static const float KEPT_SHARE = 0.33f, MOST_KEPT_SHARE = 0.7f;

/* Those of a node's triangles that came from one finer node. */
struct cell_part {
    uint32_t finer, triangle_count;
    struct meshlets meshlets;
};

struct cell_result {
    ARRAY(struct cell_part) parts;
    struct simplified simplified;
    struct box box;
    bool complete;
};

struct detail_level {
    uint32_t depth;
    struct mesh mesh;     /* the source's vertices; past depth 0, indices of its own */
    uint32_t first_finer; /* the first node of the level before */
    uint32_t *starts;     /* the first triangle that each of those gave, and then their number */
    bool is_last;
    struct kd_tree tree;
    struct cell_result *results;
};

/* A radix sort, which brings the triangles of each finer node together. */
static void sort_ids(const struct kd_point *points, uint32_t count, uint32_t *ids)
{
    enum { BITS = 8, DIGITS = 1 << BITS };
    uint32_t spare[SUBMESH_TRIANGLES] = { 0 }, *from = ids, *to = spare;
    for (uint32_t i = 0; i < count; i++)
        ids[i] = points[i].id;
    for (int shift = 0; shift < 32; shift += BITS) {
        uint32_t offsets[DIGITS] = { 0 };
        for (uint32_t i = 0; i < count; i++)
            offsets[(from[i] >> shift) % DIGITS]++;
        counts_to_offsets(offsets, DIGITS);
        for (uint32_t i = 0; i < count; i++)
            to[offsets[(from[i] >> shift) % DIGITS]++] = from[i];
        uint32_t *const sorted = to;
        to = from;
        from = sorted;
    }
}

static int cut_into_parts(const struct detail_level *level, const struct submesh *submesh,
                          const uint32_t *ids, struct cell_result *result)
{
    const uint32_t count = submesh->index_count / 3;
    const bool grows = level->mesh.index_count > SUBMESH_CORNERS && submesh->vertex_count < count;
    __typeof__(meshlets_init_triangles) *const cut =
        grows ? meshlets_init_by_growth : meshlets_init_triangles;
    for (uint32_t first = 0, end = 0, finer = 0; first < count; first = end) {
        while (level->depth && level->starts[finer + 1] <= ids[first])
            finer++;
        while (end < count && (!level->depth || ids[end] < level->starts[finer + 1]))
            end++;
        struct cell_part *part = ARRAY_APPEND(&result->parts);
        if (!part || cut(&part->meshlets, submesh, first, end - first))
            return -ENOMEM;
        part->finer = level->depth ? level->first_finer + finer : DETAIL_NONE;
        part->triangle_count = end - first;
    }
    return 0;
}

static void build_cell(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    const struct detail_level *level = data;
    const struct kd_cell cell = level->tree.cells.items[index];
    struct cell_result *result = &level->results[index];
    struct submesh *submesh = allocate_uncleared(1, sizeof *submesh);
    if (!submesh)
        return;
    uint32_t ids[SUBMESH_TRIANGLES];
    sort_ids(&level->tree.points[cell.first], cell.count, ids);
    submesh_gather(submesh, &level->mesh, ids, cell.count);
    result->box = mesh_bounds(
        &(struct mesh){ .vertex_count = submesh->vertex_count, .positions = submesh->positions });
    result->complete =
        !cut_into_parts(level, submesh, ids, result) &&
        (level->is_last || !submesh_simplify(submesh, KEPT_SHARE, &result->simplified));
    free(submesh);
}

static int build_cells(struct detail_level *level, struct pool *pool)
{
    /* Any turn will do that keeps the planes of one level off those of the next few. */
    const struct vec3 forward = { sin(level->depth * 0.9), sin(level->depth * 2.3),
                                  -cos(level->depth * 0.9) };
    const struct vec3 up = { sin(level->depth * 0.7), cos(level->depth * 0.7), 0 };
    const struct affine rotation = affine_look_at((struct vec3){ 0 }, forward, up);
    if (kd_tree_init_triangles(&level->tree, &level->mesh, &rotation, pool) ||
        kd_tree_split(&level->tree, level->mesh.index_count / 3, SUBMESH_TRIANGLES, pool))
        return -ENOMEM;
    const uint32_t count = (uint32_t)level->tree.cells.count;
    level->results = calloc(count, sizeof *level->results);
    if (!level->results)
        return -ENOMEM;
    pool_run(pool, build_cell, level, count);
    for (uint32_t i = 0; i < count; i++)
        if (!level->results[i].complete)
            return -ENOMEM;
    return 0;
}

/* Errors of successive levels point every way, so their squares add up; that of a typical finer
 * node is about half the worst.
 *
 * A node is open within radius + error / slope of its centre. That ball must hold those of its
 * finer nodes at every slope up to the steepest. */
static void outgrow_finer(const struct hierarchy *hierarchy, struct detail_node *node,
                          enum detail_measure measure)
{
    const struct detail_link *links = &hierarchy->links.items[node->first_link];
    float inherited = 0;
    for (uint32_t i = 0; i < node->link_count; i++)
        inherited = fmaxf(inherited, hierarchy->nodes.items[links[i].finer].errors[measure]);
    const float error = fmaxf(hypotf(node->errors[measure], inherited / 2), inherited);
    node->errors[measure] = error;
    for (uint32_t i = 0; i < node->link_count; i++) {
        const struct detail_node *finer = &hierarchy->nodes.items[links[i].finer];
        const struct vec3 apart =
            vec3_sub(vec3_from_floats(node->center), vec3_from_floats(finer->center));
        const double reach = (vec3_length(apart) + finer->radius) * (1 + 1e-5);
        const double slack = ((double)error - finer->errors[measure]) / DETAIL_STEEPEST_SLOPE;
        node->radius = fmaxf(node->radius, (float)(reach - slack));
    }
}

/* A finer node's parent is the one that took most of its triangles, which keeps boxes tight.
 * `taken` holds that number for each node of the level before. */
static int add_node(struct hierarchy *hierarchy, const struct detail_level *level,
                    struct cell_result *result, uint32_t *taken)
{
    const size_t links = hierarchy->links.count + result->parts.count;
    struct detail_node *node = ARRAY_APPEND(&hierarchy->nodes);
    if (!node || !ARRAY_RESERVE(&hierarchy->links, links) ||
        !ARRAY_RESERVE(&hierarchy->meshlets, links))
        return -ENOMEM;
    *node = (struct detail_node){
        .radius = (float)(vec3_length(vec3_sub(result->box.high, result->box.low)) / 2),
        .parent = DETAIL_NONE,
        .first_link = (uint32_t)hierarchy->links.count,
        .link_count = (uint32_t)result->parts.count,
    };
    vec3_to_floats(box_center(result->box), node->center);
    memcpy(node->errors, result->simplified.errors, sizeof node->errors);
    for (size_t i = 0; i < result->parts.count; i++) {
        const struct cell_part *part = &result->parts.items[i];
        hierarchy->links.items[hierarchy->links.count++] =
            (struct detail_link){ hierarchy->cluster_count, part->meshlets.count, part->finer };
        hierarchy->cluster_count += part->meshlets.count;
        hierarchy->meshlets.items[hierarchy->meshlets.count++] = part->meshlets;
        if (level->depth && part->triangle_count > taken[part->finer - level->first_finer]) {
            taken[part->finer - level->first_finer] = part->triangle_count;
            hierarchy->nodes.items[part->finer].parent = (uint32_t)hierarchy->nodes.count - 1;
        }
    }
    result->parts.count = 0;
    for (int measure = 0; level->depth && measure < MEASURE_COUNT; measure++)
        outgrow_finer(hierarchy, node, measure);
    return 0;
}

static int add_nodes(struct hierarchy *hierarchy, struct detail_level *level)
{
    uint32_t *taken = calloc(hierarchy->nodes.count - level->first_finer + 1, sizeof *taken);
    int result = taken ? 0 : -ENOMEM;
    for (size_t i = 0; i < level->tree.cells.count && !result; i++)
        result = add_node(hierarchy, level, &level->results[i], taken);
    hierarchy->root_count = (uint32_t)level->tree.cells.count;
    free(taken);
    return result;
}

/* Leaves `next` without triangles if it would not be worth having. */
static int begin_next_level(const struct hierarchy *hierarchy, const struct detail_level *level,
                            struct detail_level *next)
{
    const uint32_t count = hierarchy->root_count;
    next->depth = level->depth + 1;
    next->first_finer = (uint32_t)hierarchy->nodes.count - count;
    next->starts = calloc(count + 1, sizeof *next->starts);
    if (!next->starts)
        return -ENOMEM;
    for (uint32_t i = 0; i < count; i++)
        next->starts[i] = level->results[i].simplified.index_count / 3;
    const uint32_t triangles = counts_to_offsets(next->starts, count + 1);
    if ((float)(3 * triangles) > MOST_KEPT_SHARE * (float)level->mesh.index_count)
        return 0;
    next->is_last = triangles <= MOST_IN_LAST_LEVEL || next->depth == DETAIL_MAX_LEVELS - 1;
    next->mesh = level->mesh;
    next->mesh.index_count = 3 * triangles;
    next->mesh.indices = allocate_uncleared(triangles, sizeof(uint32_t[3]));
    for (uint32_t i = 0; next->mesh.indices && i < count; i++)
        memcpy(&next->mesh.indices[3 * (size_t)next->starts[i]],
               level->results[i].simplified.indices,
               level->results[i].simplified.index_count * sizeof(uint32_t));
    return next->mesh.indices ? 0 : -ENOMEM;
}

static void level_finish(struct detail_level *level)
{
    for (size_t i = 0; level->results && i < level->tree.cells.count; i++) {
        struct cell_result *result = &level->results[i];
        for (size_t k = 0; k < result->parts.count; k++)
            meshlets_finish(&result->parts.items[k].meshlets);
        free(result->parts.items);
        free(result->simplified.indices);
    }
    free(level->results);
    kd_tree_finish(&level->tree);
    free(level->starts);
    if (level->depth)
        free(level->mesh.indices);
}

int hierarchy_init(struct hierarchy *hierarchy, const struct mesh *mesh, struct pool *pool)
{
    assert(mesh->primitive == PRIMITIVE_TRIANGLES && mesh->index_count >= 3);
    *hierarchy = (struct hierarchy){ 0 };
    struct detail_level level = {
        .mesh = *mesh,
        .is_last = mesh_deforms(mesh) || mesh->index_count / 3 < FEWEST_TO_SIMPLIFY,
    };
    int result = 0;
    while (!result && level.mesh.index_count) {
        struct detail_level next = { 0 };
        if (build_cells(&level, pool) || add_nodes(hierarchy, &level) ||
            (!level.is_last && begin_next_level(hierarchy, &level, &next)))
            result = -ENOMEM;
        level_finish(&level);
        level = next;
    }
    level_finish(&level);
    return result;
}

void hierarchy_finish(struct hierarchy *hierarchy)
{
    for (size_t i = 0; i < hierarchy->meshlets.count; i++)
        meshlets_finish(&hierarchy->meshlets.items[i]);
    ARRAY_FINISH(&hierarchy->meshlets);
    ARRAY_FINISH(&hierarchy->links);
    ARRAY_FINISH(&hierarchy->nodes);
}
