/* A few blocks are sampled for the origin and the range of the colours. Then all workers read,
 * straight into the mesh. If the colours turn out to have another range, they read again. */
#include "import/clouds/cloud.h"

#include <inttypes.h>

#include "geometry/ranges.h"
#include "geometry/vertices.h"
#include "import/clouds/tint.h"
#include "import/failure.h"
#include "import/spread.h"

enum { SAMPLED_BLOCKS = 16, SAMPLES_OF_BLOCK = 256 };

struct block_tally {
    uint32_t kept, broken;
    double brightest;
    bool is_translucent;
};

struct cloud_reading {
    struct import *import;
    const struct cloud *cloud;
    struct vec3 *samples; /* while they are taken */
    struct mesh mesh;
    struct vec3 origin;
    double full_color; /* 0: the mesh's colours hold intensities, as floats */
    struct block_tally *tallies;
    struct first_failure failure;
};

int cloud_check_count(struct import *import, uint64_t count)
{
    if (count == 0)
        return import_fail(import, "the model is empty: it has no points");
    return import_afford(import, RESOURCE_POINTS, count);
}

static uint32_t start_of(const struct cloud *cloud, uint32_t block)
{
    if (block == cloud->block_count)
        return cloud->count;
    return cloud->starts ? cloud->starts[block] : block * cloud->block_points;
}

static inline void pack_point(struct cloud_reading *job, uint32_t index, const double *point)
{
    struct mesh *mesh = &job->mesh;
    vec3_to_floats(vec3_sub((struct vec3){ point[0], point[1], point[2] }, job->origin),
                   mesh->positions[index]);
    for (int i = 0; mesh->normals && i < 3; i++)
        mesh->normals[index][i] = (float)point[CHANNEL_NX + i];
    if (job->full_color > 0) {
        const double factor = UINT8_MAX / job->full_color;
        for (int i = 0; i < 3; i++) {
            const double level = point[CHANNEL_RED + i] * factor + 0.5;
            mesh->colors[index][i] = (uint8_t)CLAMP(level, 0, UINT8_MAX);
        }
        mesh->colors[index][3] = UINT8_MAX;
    } else if (mesh->colors) {
        memcpy(mesh->colors[index], &(float){ (float)point[CHANNEL_INTENSITY] }, sizeof(float));
    }
}

bool cloud_flush(struct cloud_sink *sink)
{
    struct cloud_reading *job = sink->job;
    struct block_tally tally = *sink->tally;
    uint32_t next = sink->next;
    for (uint32_t i = 0; i < sink->count && next < sink->end; i++) {
        const double *point = sink->points[i], alpha = point[CHANNEL_ALPHA];
        if (!(fabs(point[0]) + fabs(point[1]) + fabs(point[2]) < MODEL_MAX_COORDINATE / 2)) {
            tally.broken++;
            continue;
        }
        for (int k = CHANNEL_RED; k <= CHANNEL_BLUE; k++)
            tally.brightest = MAX(point[k], tally.brightest);
        tally.is_translucent |= alpha > 0 && alpha != 1 && alpha < UINT8_MAX - 1;
        if (job->samples)
            job->samples[next++] = (struct vec3){ point[0], point[1], point[2] };
        else
            pack_point(job, next++, point);
    }
    tally.kept += next - sink->next;
    *sink->tally = tally;
    sink->next = next;
    sink->count = 0;
    /* A block is read to its end, so that its reader sees all that is wrong with it. */
    return !job->samples || next < sink->end;
}

static void read_into(struct cloud_reading *job, uint32_t block, uint32_t worker, uint32_t first,
                      uint32_t end)
{
    struct cloud_sink sink = {
        .job = job, .tally = &job->tallies[block], .next = first, .end = end
    };
    *sink.tally = (struct block_tally){ 0 };
    if (job->failure.code == 0)
        failure_note(&job->failure, job->cloud->read(job->cloud->data, block, worker, &sink),
                     &sink.error);
    cloud_flush(&sink);
}

static void read_block(void *data, uint32_t block, uint32_t worker)
{
    struct cloud_reading *job = data;
    if (worker == 0)
        import_progress(job->import, STEP_READING, (double)block / job->cloud->block_count);
    read_into(job, block, worker, start_of(job->cloud, block), start_of(job->cloud, block + 1));
}

static void find_origin(struct cloud_reading *job)
{
    const uint32_t blocks = job->cloud->block_count, sampled = MIN(blocks, SAMPLED_BLOCKS);
    job->samples = NEW(struct vec3, (size_t)SAMPLED_BLOCKS * SAMPLES_OF_BLOCK);
    uint32_t count = 0;
    for (uint32_t i = 0; i < sampled; i++) {
        const uint32_t block = (uint32_t)((uint64_t)i * (blocks - 1) / MAX(sampled - 1, 1));
        read_into(job, block, 0, count, count + SAMPLED_BLOCKS * SAMPLES_OF_BLOCK / sampled);
        count += job->tallies[block].kept;
    }
    job->origin = spread_find_origin(job->samples, count);
    free(job->samples);
    job->samples = NULL;
}

static struct block_tally add_tallies(const struct cloud_reading *job)
{
    struct block_tally sum = { 0 };
    for (uint32_t i = 0; i < job->cloud->block_count; i++) {
        sum.kept += job->tallies[i].kept;
        sum.broken += job->tallies[i].broken;
        sum.brightest = MAX(sum.brightest, job->tallies[i].brightest);
        sum.is_translucent |= job->tallies[i].is_translucent;
    }
    return sum;
}

/* Files hold fractions, bytes or 16 bits, whatever their format says. All black means none. */
static double find_full_color(const struct cloud_reading *job)
{
    const struct cloud_traits *traits = &job->cloud->traits;
    const double brightest = add_tallies(job).brightest;
    if (!cloud_has(traits, CHANNEL_RED) || (brightest == 0 && !traits->stays_plain))
        return 0;
    if (brightest > UINT8_MAX + 1)
        return UINT16_MAX;
    return traits->has_whole_colors || brightest >= 2 ? UINT8_MAX : 1;
}

static void close_gaps(struct cloud_reading *job)
{
    struct mesh *mesh = &job->mesh;
    uint32_t kept = 0;
    for (uint32_t block = 0; block < job->cloud->block_count; block++) {
        const uint32_t first = start_of(job->cloud, block), count = job->tallies[block].kept;
        if (first > kept) {
            memmove(mesh->positions + kept, mesh->positions + first,
                    count * sizeof *mesh->positions);
            if (mesh->normals)
                memmove(mesh->normals + kept, mesh->normals + first, count * sizeof *mesh->normals);
            if (mesh->colors)
                memmove(mesh->colors + kept, mesh->colors + first, count * sizeof *mesh->colors);
        }
        kept += count;
    }
    mesh->vertex_count = mesh->index_count = kept;
}

static void number_points(void *data, uint32_t first, uint32_t end)
{
    uint32_t *indices = data;
    for (uint32_t i = first; i < end; i++)
        indices[i] = i;
}

static int report_faults(const struct cloud_reading *job)
{
    const struct block_tally sum = add_tallies(job);
    if (sum.kept == 0 && sum.broken > 0)
        return import_fail(job->import, "all coordinates are not numbers or beyond %g",
                           MODEL_MAX_COORDINATE / 2);
    if (sum.broken > 0 && !job->cloud->traits.has_gaps)
        import_warn(job->import,
                    "%" PRIu32
                    " points are left out: their coordinates are not numbers or beyond %g",
                    sum.broken, MODEL_MAX_COORDINATE / 2);
    if (sum.is_translucent)
        import_warn(job->import, "the alpha of its colours is left out; all is drawn opaque");
    return cloud_check_count(job->import, sum.kept)
               ?: import_spend(job->import, RESOURCE_POINTS, sum.kept);
}

static int fill_mesh(struct cloud_reading *job)
{
    const struct cloud *cloud = job->cloud;
    const bool is_colored = cloud_has(&cloud->traits, CHANNEL_RED) || !cloud->traits.stays_plain;
    must(mesh_init(&job->mesh, PRIMITIVE_POINTS, cloud->count, cloud->count,
                   (cloud_has(&cloud->traits, CHANNEL_NX) ? MESH_NORMALS : 0) |
                       (is_colored ? MESH_COLORS : 0)));
    for (int round = 0; round == 0 || (round == 1 && job->full_color != find_full_color(job));
         round++) {
        job->full_color = find_full_color(job);
        pool_run(job->import->pool, read_block, job, cloud->block_count);
    }
    const int result = failure_report(&job->failure, job->import) ?: report_faults(job);
    if (result < 0)
        return result;
    close_gaps(job);
    ranges_run(job->import->pool, number_points, job->mesh.indices, job->mesh.index_count);
    if (is_colored && job->full_color == 0)
        cloud_tint(&job->mesh, job->import->pool);
    return 0;
}

int cloud_add(struct import *import, const struct cloud *cloud)
{
    struct cloud_reading job = { import, cloud,
                                 .tallies = NEW(struct block_tally, cloud->block_count) };
    find_origin(&job);
    const int result = failure_report(&job.failure, import) ?: fill_mesh(&job);
    free(job.tallies);
    if (result == 0)
        return import_add_lone_mesh(import, &job.mesh, job.origin);
    mesh_finish(&job.mesh);
    return result;
}
