/* Vertices go into the order of a k-d tree's leaves, and triangles follow their first corners by a
 * counting sort. */
#include <errno.h>

#include "base/hash.h"
#include "geometry/kdtree.h"
#include "geometry/ranges.h"
#include "geometry/vertices.h"

enum {
    CACHED_VERTICES = 1 << 15, /* with their triangles, about what a core's own cache holds */
    LEAF_VERTICES = 2048,
    BUCKETS = 2048,
    PROBES = 1024,
};

struct reordering {
    struct mesh *mesh;
    struct kd_tree tree;
    uint32_t *sources, *numbers; /* of the new vertices, and of the old */
    uint32_t *offsets;           /* by bucket, and then by range */
    uint32_t range_count, bucket_shift;
    uint32_t *indices;
};

/* Whether many triangles are far, in their vertices' numbers, from the one before. */
static bool is_scattered(const struct mesh *mesh)
{
    if (mesh->vertex_count <= CACHED_VERTICES || mesh->index_count / 3 <= CACHED_VERTICES)
        return false;
    uint32_t scattered = 0;
    for (uint32_t i = 0; i < PROBES; i++) {
        const uint64_t triangle = hash_word(hash_word(0, i), 0) % (mesh->index_count / 3 - 1);
        uint32_t low = UINT32_MAX, high = 0;
        for (int k = 0; k < 6; k++) {
            low = MIN(low, mesh->indices[3 * triangle + k]);
            high = MAX(high, mesh->indices[3 * triangle + k]);
        }
        scattered += high - low > CACHED_VERTICES / 2;
    }
    return scattered > PROBES / 8;
}

static void list_points(void *data, uint32_t first, uint32_t end)
{
    const struct reordering *job = data;
    for (uint32_t i = first; i < end; i++) {
        memcpy(job->tree.points[i].position, job->mesh->positions[i], sizeof(float[3]));
        job->tree.points[i].id = i;
    }
}

static void number_vertices(void *data, uint32_t first, uint32_t end)
{
    const struct reordering *job = data;
    for (uint32_t i = first; i < end; i++) {
        job->sources[i] = job->tree.points[i].id;
        job->numbers[job->sources[i]] = i;
    }
}

static int sort_vertices(struct reordering *job, struct pool *pool)
{
    const uint32_t count = job->mesh->vertex_count;
    job->tree.points = allocate_uncleared(count, sizeof *job->tree.points);
    job->sources = allocate_uncleared(count, sizeof *job->sources);
    job->numbers = allocate_uncleared(count, sizeof *job->numbers);
    int result = -ENOMEM;
    if (job->tree.points && job->sources && job->numbers) {
        ranges_run(pool, list_points, job, count);
        result = kd_tree_split(&job->tree, count, LEAF_VERTICES, pool);
    }
    if (!result) {
        ranges_run(pool, number_vertices, job, count);
        mesh_renumber(job->mesh, job->numbers, pool);
        result = mesh_select_vertices(job->mesh, job->sources, count, pool);
    }
    kd_tree_finish(&job->tree);
    free(job->sources);
    free(job->numbers);
    return result;
}

static void count_triangles(void *data, uint32_t first, uint32_t end)
{
    const struct reordering *job = data;
    uint32_t counts[BUCKETS] = { 0 };
    for (size_t i = first; i < end; i++)
        counts[job->mesh->indices[3 * i] >> job->bucket_shift]++;
    for (uint32_t bucket = 0; bucket < BUCKETS; bucket++)
        job->offsets[bucket * job->range_count + first / RANGE_LENGTH] = counts[bucket];
}

static void place_triangles(void *data, uint32_t first, uint32_t end)
{
    const struct reordering job = *(const struct reordering *)data;
    uint32_t next[BUCKETS];
    for (uint32_t bucket = 0; bucket < BUCKETS; bucket++)
        next[bucket] = job.offsets[bucket * job.range_count + first / RANGE_LENGTH];
    for (size_t i = first; i < end; i++) {
        const uint32_t *corners = &job.mesh->indices[3 * i];
        const size_t place = next[corners[0] >> job.bucket_shift]++;
        memcpy(&job.indices[3 * place], corners, sizeof(uint32_t[3]));
    }
}

static int sort_triangles(struct reordering *job, struct pool *pool)
{
    struct mesh *mesh = job->mesh;
    const uint32_t count = mesh->index_count / 3;
    job->range_count = ranges_count(count);
    while (mesh->vertex_count >> job->bucket_shift >= BUCKETS)
        job->bucket_shift++;
    job->offsets = allocate_uncleared(job->range_count, sizeof(uint32_t[BUCKETS]));
    job->indices = job->offsets ? allocate_uncleared(count, sizeof(uint32_t[3])) : NULL;
    if (job->indices) {
        ranges_run(pool, count_triangles, job, count);
        counts_to_offsets(job->offsets, BUCKETS * job->range_count);
        ranges_run(pool, place_triangles, job, count);
        free(mesh->indices);
        mesh->indices = job->indices;
    }
    free(job->offsets);
    return job->indices ? 0 : -ENOMEM;
}

int mesh_improve_locality(struct mesh *mesh, struct pool *pool)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES || !is_scattered(mesh))
        return 0;
    struct reordering job = { .mesh = mesh };
    return sort_vertices(&job, pool) ? -ENOMEM : sort_triangles(&job, pool);
}
