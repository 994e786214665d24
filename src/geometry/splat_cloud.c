/* Each task takes the splats under one group of the top level, and builds all levels of them. */
#include "geometry/splat_cloud.h"

#include <errno.h>

#include "base/array.h"
#include "geometry/gaussian.h"
#include "geometry/splat_order.h"

enum { TREE_GROUPS = 1 << 2 * (SPLAT_LEVELS - 1), TREE_SPLATS = TREE_GROUPS * GROUP_SPLATS };
enum { MOST_SAMPLES = 1 << 14 };

struct group_boxes {
    struct box centers, covered;
};

/* One level at a time, each in the place of the last. */
struct splat_tree {
    struct gaussian gaussians[TREE_SPLATS];
    struct group_boxes boxes[TREE_GROUPS];
    uint32_t count;
};

struct cloud_job {
    struct splat_cloud *cloud;
    struct splat_layout layout;
    const struct mesh *mesh;
    uint32_t *order;
    struct splat_tree *trees; /* one for each worker */
};

struct splat_layout splat_cloud_layout(const struct splat_cloud *cloud)
{
    struct splat_layout layout = { 0 };
    for (uint32_t i = 0, count = cloud->count; i < SPLAT_LEVELS; i++) {
        struct splat_level *level = &layout.levels[i];
        level->first_group = layout.bounds_count * BOUNDS_GROUPS;
        level->group_count = DIVIDE_UP(count, GROUP_SPLATS);
        level->harmonic_degree =
            MIN(cloud->harmonic_degree, i ? MERGED_HARMONIC_DEGREE : SPLAT_MAX_DEGREE);
        level->offset = layout.group_bytes;
        level->stride = sizeof(struct splat_group) +
                        (size_t)splat_harmonic_count(level->harmonic_degree) * 3 * GROUP_SPLATS;
        layout.bounds_count += DIVIDE_UP(level->group_count, BOUNDS_GROUPS);
        layout.group_bytes += level->group_count * level->stride;
        count = DIVIDE_UP(count, SPLAT_BRANCHES);
    }
    return layout;
}

static void store_vector(float rows[3][BOUNDS_GROUPS], uint32_t lane, struct vec3 v)
{
    rows[0][lane] = (float)v.x;
    rows[1][lane] = (float)v.y;
    rows[2][lane] = (float)v.z;
}

/* With room for the rounding of the centre and of the shapes. */
static struct vec3 half_sides(struct box box, struct vec3 center)
{
    const struct vec3 below = vec3_sub(center, box.low), above = vec3_sub(box.high, center);
    const double slack = 1e-6 * vec3_length(center);
    return (struct vec3){ 1.005 * MAX(below.x, above.x) + slack,
                          1.005 * MAX(below.y, above.y) + slack,
                          1.005 * MAX(below.z, above.z) + slack };
}

static void pack_group(const struct cloud_job *job, const struct splat_level *level, uint32_t index,
                       const struct gaussian *gaussians, uint32_t count, struct group_boxes *boxes)
{
    struct splat_group *group =
        (struct splat_group *)(job->cloud->groups + level->offset + index * level->stride);
    double variance = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct vec3 at = gaussians[i].center, extent = gaussian_extent(&gaussians[i]);
        gaussian_pack(&gaussians[i], group, i, level->harmonic_degree);
        boxes->centers = box_include(boxes->centers, at);
        boxes->covered =
            box_unite(boxes->covered, (struct box){ vec3_sub(at, extent), vec3_add(at, extent) });
        variance += pow(gaussian_size(&gaussians[i]), 2) / count;
    }
    struct splat_bounds *bounds = &job->cloud->bounds[(level->first_group + index) / BOUNDS_GROUPS];
    const uint32_t lane = index % BOUNDS_GROUPS;
    const struct vec3 center = box_center(boxes->covered);
    store_vector(bounds->center, lane, center);
    store_vector(bounds->spread, lane, half_sides(boxes->centers, center));
    store_vector(bounds->extent, lane, half_sides(boxes->covered, center));
    bounds->grain[lane] = level->first_group ? (float)sqrt(variance) : 0;
}

static void merge_level(struct splat_tree *tree)
{
    for (uint32_t i = 0; i < tree->count; i += SPLAT_BRANCHES)
        gaussian_merge(&tree->gaussians[i / SPLAT_BRANCHES], &tree->gaussians[i],
                       MIN(tree->count - i, SPLAT_BRANCHES));
    for (uint32_t i = 0; i < DIVIDE_UP(tree->count, GROUP_SPLATS); i++) {
        struct group_boxes *parent = &tree->boxes[i / SPLAT_BRANCHES];
        if (i % SPLAT_BRANCHES == 0)
            *parent = tree->boxes[i];
        parent->centers = box_unite(parent->centers, tree->boxes[i].centers);
        parent->covered = box_unite(parent->covered, tree->boxes[i].covered);
    }
    tree->count = DIVIDE_UP(tree->count, SPLAT_BRANCHES);
}

static void build_tree(void *data, uint32_t index, uint32_t worker)
{
    const struct cloud_job *job = data;
    struct splat_tree *tree = &job->trees[worker];
    const uint32_t *order = job->order + (size_t)index * TREE_SPLATS;
    tree->count = MIN(job->cloud->count - index * TREE_SPLATS, TREE_SPLATS);
    for (uint32_t i = 0; i < tree->count; i++)
        gaussian_from_mesh(&tree->gaussians[i], job->mesh, order[i]);
    for (uint32_t i = 0; i < TREE_GROUPS; i++)
        tree->boxes[i] = (struct group_boxes){ BOX_EMPTY, BOX_EMPTY };

    for (uint32_t level = 0, groups = TREE_GROUPS; level < SPLAT_LEVELS;
         level++, groups /= SPLAT_BRANCHES) {
        if (level > 0)
            merge_level(tree);
        for (uint32_t first = 0, i = 0; first < tree->count; first += GROUP_SPLATS, i++)
            pack_group(job, &job->layout.levels[level], index * groups + i, &tree->gaussians[first],
                       MIN(tree->count - first, GROUP_SPLATS), &tree->boxes[i]);
    }
}

int splat_cloud_fill(struct splat_cloud *cloud, const struct mesh *mesh, struct pool *pool)
{
    struct cloud_job job = { cloud, splat_cloud_layout(cloud), mesh, splat_order(mesh, pool),
                             allocate_uncleared(pool_size(pool), sizeof *job.trees) };
    const int result = job.order && job.trees ? 0 : -ENOMEM;
    if (!result)
        pool_run(pool, build_tree, &job, DIVIDE_UP(cloud->count, TREE_SPLATS));
    free(job.order);
    free(job.trees);
    return result;
}

int splat_sample_centers(struct mesh *centers, const struct mesh *mesh)
{
    const uint32_t samples = MIN(mesh->vertex_count, MOST_SAMPLES);
    const uint32_t count = samples + (samples < mesh->vertex_count ? 6 : 0);
    if (mesh_init(centers, PRIMITIVE_POINTS, count, count, 0))
        return -ENOMEM;
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t source = (uint64_t)mesh->vertex_count * (i % samples) / samples;
        memcpy(centers->positions[i], mesh->positions[source], sizeof *centers->positions);
        centers->indices[i] = i;
    }
    float(*outermost)[3] = centers->positions + samples;
    for (uint32_t i = 0; count > samples && i < mesh->vertex_count; i++)
        for (int side = 0; side < 6; side++) {
            const float beyond = mesh->positions[i][side / 2] - outermost[side][side / 2];
            if (side % 2 ? beyond > 0 : beyond < 0)
                memcpy(outermost[side], mesh->positions[i], sizeof *outermost);
        }
    return 0;
}
