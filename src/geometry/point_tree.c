/* A k-d tree cuts the cloud into leaves. Each node is thinned to about a quarter, and a few
 * neighbours' thinned points make a node of the next level. Points have no edges to share, so
 * unlike a mesh's this is a plain tree: a node is drawn either thinned or by its links. */
#include "geometry/point_tree.h"

#include <errno.h>
#include <stdatomic.h>

#include "base/color.h"
#include "geometry/kdtree.h"
#include "geometry/point_thin.h"

enum { LEAF_POINTS = 8192, MOST_THINNED = 2560, MOST_CHILDREN = 6, LOOK_AHEAD = 16 };

/* In spacings. The first leaves 5% of a surface open even if it is scanned at random.
 * Thinned points are nearly a lattice, and close with less. */
static const float SCANNED_GAP = 1.7f, THINNED_GAP = 1.35f;

struct point_node {
    struct point_run own; /* of a leaf */
    struct point_run coarse;
    struct thinned_points thinned; /* until the parent has them */
    uint32_t children[MOST_CHILDREN], child_count;
};

struct point_builder {
    const struct mesh *mesh;
    struct kd_tree tree;            /* of the points, and then of each level's nodes */
    ARRAY(struct point_node) nodes; /* level by level */
    uint32_t leaf_count, level_start;
    uint8_t roots[256];
    atomic_bool failed;
};

/* Gives the number of those that are numbers, and small enough to be squared. */
static uint32_t list_points(struct kd_point *points, const struct mesh *mesh)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < mesh->index_count; i++) {
        const float *p = mesh->positions[mesh->indices[i]];
        points[count] = (struct kd_point){ { p[0], p[1], p[2] }, mesh->indices[i] };
        count += fabsf(p[0]) + fabsf(p[1]) + fabsf(p[2]) < 1e17f;
    }
    return count;
}

static void gather_leaf(const struct point_builder *builder, struct kd_cell cell,
                        struct loose_point *points)
{
    const struct mesh *mesh = builder->mesh;
    const struct kd_point *from = &builder->tree.points[cell.first];
    for (uint32_t i = 0; i < cell.count; i++) {
        const uint32_t id = from[i].id, ahead = from[MIN(i + LOOK_AHEAD, cell.count - 1)].id;
        memcpy(points[i].position, from[i].position, sizeof from[i].position);
        if (mesh->colors) {
            __builtin_prefetch(mesh->colors[ahead]);
            points[i].color = cluster_pack_color(mesh->colors[id], builder->roots);
        }
        if (mesh->normals) {
            __builtin_prefetch(mesh->normals[ahead]);
            points[i].normal = direction_pack(mesh->normals[id]);
        }
    }
}

static int thin_node(const struct point_builder *builder, struct point_node *node,
                     const struct loose_point *points, uint32_t count, float least_side)
{
    struct thinned_points *thinned = &node->thinned;
    if (points_thin(thinned, points, count, least_side, MOST_THINNED))
        return -ENOMEM;
    const struct point_packing packing = { mesh_attributes(builder->mesh), THINNED_GAP,
                                           thinned->side };
    return point_run_init(&node->coarse, thinned->points, thinned->count, packing);
}

static void build_leaf(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct point_builder *builder = data;
    struct point_node *node = &builder->nodes.items[index];
    const struct kd_cell cell = builder->tree.cells.items[index];
    const struct point_packing packing = { mesh_attributes(builder->mesh), SCANNED_GAP };
    struct loose_point *points = builder->failed ? NULL : calloc(cell.count, sizeof *points);
    if (points)
        gather_leaf(builder, cell, points);
    if (!points || point_run_init(&node->own, points, cell.count, packing) ||
        thin_node(builder, node, points, cell.count, 2.2f * node->own.spacing))
        builder->failed = true;
    free(points);
}

/* A parent's cubes are larger than any child's, so its error is too. */
static void build_parent(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct point_builder *builder = data;
    struct point_node *node = &builder->nodes.items[builder->level_start + index];
    struct loose_point *points =
        allocate_uncleared((size_t)node->child_count * MOST_THINNED, sizeof *points);
    uint32_t count = 0;
    float side = 0;
    for (uint32_t i = 0; points && i < node->child_count; i++) {
        struct thinned_points *child = &builder->nodes.items[node->children[i]].thinned;
        memcpy(points + count, child->points, child->count * sizeof *points);
        count += child->count;
        side = MAX(child->side, side);
        free(child->points);
        child->points = NULL;
    }
    if (!points || thin_node(builder, node, points, count, 1.6f * side))
        builder->failed = true;
    free(points);
}

static int build_leaves(struct point_builder *builder, struct pool *pool)
{
    const struct mesh *mesh = builder->mesh;
    builder->tree.points = allocate_uncleared(mesh->index_count, sizeof *builder->tree.points);
    if (!builder->tree.points)
        return -ENOMEM;
    const uint32_t count = list_points(builder->tree.points, mesh);
    if (count && kd_tree_split(&builder->tree, count, LEAF_POINTS, pool))
        return -ENOMEM;
    builder->leaf_count = (uint32_t)builder->tree.cells.count;
    for (uint32_t i = 0; i < builder->leaf_count; i++)
        if (!ARRAY_APPEND(&builder->nodes))
            return -ENOMEM;
    pool_run(pool, build_leaf, builder, builder->leaf_count);
    return builder->failed ? -ENOMEM : 0;
}

/* Links name their nodes in rising order. */
static void adopt(struct point_node *parent, uint32_t child)
{
    uint32_t at = parent->child_count++;
    for (; at > 0 && parent->children[at - 1] > child; at--)
        parent->children[at] = parent->children[at - 1];
    parent->children[at] = child;
}

static int build_level(struct point_builder *builder, struct pool *pool)
{
    struct kd_tree *tree = &builder->tree;
    const uint32_t first = builder->level_start, count = (uint32_t)builder->nodes.count - first;
    kd_tree_finish(tree);
    if (!(tree->points = calloc(count, sizeof *tree->points)))
        return -ENOMEM;
    for (uint32_t i = 0; i < count; i++) {
        const struct point_run *run = &builder->nodes.items[first + i].coarse;
        tree->points[i].id = first + i;
        for (uint32_t k = 0; k < 3 * run->count; k++)
            tree->points[i].position[k % 3] +=
                run->clusters[k / 3].center[k % 3] / (float)run->count;
    }
    if (kd_tree_split(tree, count, MOST_CHILDREN, pool))
        return -ENOMEM;
    for (size_t i = 0; i < tree->cells.count; i++) {
        struct point_node *parent = ARRAY_APPEND(&builder->nodes);
        if (!parent)
            return -ENOMEM;
        for (uint32_t k = 0; k < tree->cells.items[i].count; k++)
            adopt(parent, tree->points[tree->cells.items[i].first + k].id);
    }
    builder->level_start += count;
    pool_run(pool, build_parent, builder, (uint32_t)tree->cells.count);
    return builder->failed ? -ENOMEM : 0;
}

static void store_bounds(struct clusters *clusters, uint32_t index)
{
    const struct point_cluster *cluster = &clusters->points[index];
    struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    for (int axis = 0; axis < 3; axis++) {
        bounds->center[axis][index % CLUSTER_GROUP] = cluster->center[axis];
        bounds->extent[axis][index % CLUSTER_GROUP] = cluster->step[axis] * POINT_STEPS;
    }
    bounds->gap[index % CLUSTER_GROUP] = cluster->gap;
}

/* Moves a run into the clusters, after those of the link before. */
static void store_link(struct clusters *clusters, uint32_t index, struct point_run *run,
                       uint32_t finer)
{
    struct detail_link *link = &clusters->links[index];
    const uint32_t first = index ? link[-1].first_cluster + link[-1].cluster_count : 0;
    *link = (struct detail_link){ first, run->count, finer };
    memcpy(clusters->points + first, run->clusters, run->count * sizeof *run->clusters);
    if (run->colors)
        memcpy(clusters->point_colors + first, run->colors, run->count * sizeof *run->colors);
    if (run->normals)
        memcpy(clusters->point_normals + first, run->normals, run->count * sizeof *run->normals);
    for (uint32_t i = first; i < first + run->count; i++)
        store_bounds(clusters, i);
    point_run_finish(run);
}

/* The usual error is the side of the squares that the thinned points need, and the strict one how
 * far a point may have moved. */
static void find_errors(struct clusters *clusters, const struct point_node *nodes, uint32_t index)
{
    const struct point_node *node = &nodes[index];
    float *errors = clusters->nodes[index].errors;
    errors[MEASURE_STRICT] = node->thinned.side;
    errors[MEASURE_USUAL] = MAX(THINNED_GAP * node->coarse.spacing, node->thinned.side);
    for (uint32_t i = 0; i < node->child_count; i++)
        errors[MEASURE_USUAL] =
            MAX(clusters->nodes[node->children[i]].errors[MEASURE_USUAL], errors[MEASURE_USUAL]);
}

static void store_nodes(struct clusters *clusters, struct point_node *nodes)
{
    for (uint32_t i = 0, link = 0; i < clusters->node_count; i++) {
        clusters->nodes[i] = (struct detail_node){ .parent = DETAIL_NONE,
                                                   .first_link = link,
                                                   .link_count = MAX(nodes[i].child_count, 1) };
        find_errors(clusters, nodes, i);
        if (nodes[i].child_count == 0)
            store_link(clusters, link++, &nodes[i].own, DETAIL_NONE);
        for (uint32_t k = 0; k < nodes[i].child_count; k++) {
            const uint32_t child = nodes[i].children[k];
            store_link(clusters, link++, &nodes[child].coarse, child);
            clusters->nodes[child].parent = i;
        }
    }
}

static int store_tree(struct clusters *clusters, const struct point_builder *builder)
{
    clusters->is_packed = true;
    clusters->vertex_count = clusters->primitive_count;
    clusters->node_count = (uint32_t)builder->nodes.count;
    clusters->root_count = clusters->node_count - builder->level_start;
    clusters->link_count = builder->leaf_count + builder->level_start;
    for (uint32_t i = 0; i < builder->leaf_count; i++)
        clusters->count += builder->nodes.items[i].own.count;
    for (uint32_t i = 0; i < builder->level_start; i++)
        clusters->coarse_count += builder->nodes.items[i].coarse.count;
    if (clusters_allocate(clusters))
        return -ENOMEM;
    store_nodes(clusters, builder->nodes.items);
    clusters_refit_box(clusters);
    return 0;
}

int point_tree_build(struct clusters *clusters, const struct mesh *mesh, struct pool *pool)
{
    struct point_builder builder = { .mesh = mesh };
    srgb_tabulate_roots(builder.roots);
    int result = build_leaves(&builder, pool);
    /* The root is always open, so levels go on until it holds only a handful of points. */
    for (int level = 1; !result && builder.leaf_count && level < DETAIL_MAX_LEVELS; level++) {
        result = build_level(&builder, pool);
        if (!result && builder.nodes.count - builder.level_start == 1 &&
            builder.nodes.items[builder.level_start].thinned.count <= FEWEST_THINNED)
            break;
    }
    kd_tree_finish(&builder.tree);
    result = result ?: store_tree(clusters, &builder);
    for (size_t i = 0; i < builder.nodes.count; i++) {
        point_run_finish(&builder.nodes.items[i].own);
        point_run_finish(&builder.nodes.items[i].coarse);
        free(builder.nodes.items[i].thinned.points);
    }
    ARRAY_FINISH(&builder.nodes);
    return result;
}
