/* A sample of the splats decides what all are measured against: their origin, the unit of their
 * harmonics, and how large is too large. Then all workers decode, straight into the mesh. */
#include "import/splats/capture.h"

#include <assert.h>
#include <inttypes.h>

#include "base/hash.h"
#include "geometry/ranges.h"
#include "import/failure.h"
#include "import/spread.h"

#define LEFT_OUT UINT32_MAX

enum { MOST_SAMPLES = 2048, FEWEST_TO_MEASURE = 100 };

/* A splat this many times as wide as the capture is only a veil, and costs a whole picture. */
static const double MOST_WIDTHS = 100;
/* A real capture covers its picture some hundred times. */
enum { MOST_COVERS = 20000, COVER_OCTAVES = 16 };
static const float BRIGHTEST = 1e4f;

struct packing_job {
    const struct capture *capture;
    struct mesh *mesh;
    struct vec3 origin;
    struct box sampled; /* empty if it says too little */
    atomic_uint broken, huge;
    struct first_failure failure;
};

int capture_check_count(struct import *import, uint64_t count)
{
    if (count == 0)
        return import_fail(import, "the model is empty: it has no splats");
    if (count > MODEL_MAX_SPLATS)
        return import_fail(import, "too many splats: it announces %" PRIu64 ", and the limit is %d",
                           count, MODEL_MAX_SPLATS);
    return import_afford(import, RESOURCE_PRIMITIVES, count);
}

uint32_t capture_degree_for(size_t harmonic_count)
{
    uint32_t degree = SPLAT_MAX_DEGREE;
    while (splat_harmonic_count(degree) > harmonic_count)
        degree--;
    return degree;
}

static inline int8_t quantize(float steps)
{
    const float bounded = CLAMP(steps, -INT8_MAX, INT8_MAX);
    return (int8_t)(bounded + copysignf(0.5f, bounded));
}

/* The one with the least squared error. An error counts only up to a bound, since the colour would
 * clip anyway: so a few outliers cannot take the precision from the rest. */
static float choose_unit(const struct stored_splat *samples, uint32_t count, uint32_t harmonics)
{
    const float worst_error = 0.25f;
    float best = 0, least = INFINITY;
    for (int half_octaves = -26; half_octaves <= -8; half_octaves++) {
        const float unit = exp2f((float)half_octaves / 2);
        float sum = 0;
        for (uint32_t i = 0; i < count; i++) {
            for (uint32_t k = 0; k < 3 * harmonics; k++) {
                const float value = samples[i].harmonics[k / 3][k % 3];
                const float error = fabsf(value - unit * (float)quantize(value / unit));
                sum += MIN(error, worst_error) * MIN(error, worst_error);
            }
        }
        best = sum < least ? unit : best;
        least = MIN(sum, least);
    }
    return best;
}

static bool is_sound(const struct stored_splat *stored, uint32_t harmonics)
{
    const struct splat *splat = &stored->splat;
    double reach = 0;
    float others = splat->opacity + splat->rotation[3];
    for (int i = 0; i < 3; i++) {
        reach += fabs(stored->position[i]);
        others += splat->rotation[i] + splat->color[i];
        for (uint32_t k = 0; k < harmonics; k++)
            others += stored->harmonics[k][i];
    }
    return reach < MODEL_MAX_COORDINATE / 2 && isfinite(others) &&
           !isnan(splat->scale[0] + splat->scale[1] + splat->scale[2]);
}

static struct vec3 center_of(const struct stored_splat *stored)
{
    return (struct vec3){ stored->position[0], stored->position[1], stored->position[2] };
}

/* False after a failure. The rows of a capture that has none are empty. */
static bool fetch_rows(struct packing_job *job, uint32_t first, uint32_t count, struct bytes *bytes)
{
    const struct rows *rows = &job->capture->rows;
    struct error error;
    const int result =
        rows->input ? rows_read(rows, bytes, first, count, &error) : must(bytes_init(bytes, 0));
    failure_note(&job->failure, result, &error);
    return result == 0;
}

static void take_samples(struct packing_job *job, bool may_move)
{
    const struct capture *capture = job->capture;
    const uint32_t harmonics = splat_harmonic_count(capture->degree);
    const uint32_t stride = (uint32_t)DIVIDE_UP(capture->count, MOST_SAMPLES);
    assert(stride > 0);
    struct stored_splat *samples = NEW(struct stored_splat, MOST_SAMPLES);
    struct vec3 *centers = NEW(struct vec3, MOST_SAMPLES);
    struct box box = BOX_EMPTY;
    uint32_t count = 0;
    for (uint32_t first = 0; first + stride <= capture->count; first += stride) {
        const uint32_t index = first + (uint32_t)(hash_word(hash_word(0, first), 0) % stride);
        struct bytes row;
        if (!fetch_rows(job, index, 1, &row))
            break;
        capture->decode(capture->data, index, row.data, &samples[count]);
        bytes_finish(&row);
        if (is_sound(&samples[count], harmonics)) {
            centers[count] = center_of(&samples[count]);
            box = box_include(box, centers[count++]);
        }
    }
    const bool is_telling = count >= FEWEST_TO_MEASURE && vec3_length(vec3_sub(box.high, box.low));
    job->sampled = is_telling ? box : BOX_EMPTY;
    if (may_move)
        job->origin = spread_find_origin(centers, count);
    if (harmonics > 0)
        job->mesh->harmonic_unit = choose_unit(samples, count, harmonics);
    free(samples);
    free(centers);
}

/* The sample may have missed the sky, whose splats are as large as they are far. */
static bool is_huge(const struct packing_job *job, const struct stored_splat *stored)
{
    const float *scale = stored->splat.scale;
    const double widest = MAX(MAX(fabsf(scale[0]), fabsf(scale[1])), fabsf(scale[2]));
    if (widest >= MODEL_MAX_COORDINATE || box_is_empty(job->sampled))
        return widest >= MODEL_MAX_COORDINATE;
    const struct box around = box_include(job->sampled, center_of(stored));
    return widest > MOST_WIDTHS * vec3_length(vec3_sub(around.high, around.low));
}

static struct splat tidy(struct splat splat)
{
    double squares = 0;
    for (int i = 0; i < 4; i++)
        squares += (double)splat.rotation[i] * splat.rotation[i];
    const double factor = squares > 0 ? 1 / sqrt(squares) : 0;
    for (int i = 0; i < 3; i++) {
        splat.rotation[i] = (float)(splat.rotation[i] * factor);
        splat.scale[i] = fabsf(splat.scale[i]);
        splat.color[i] = CLAMP(splat.color[i], -BRIGHTEST, BRIGHTEST);
    }
    splat.rotation[3] = squares > 0 ? (float)(splat.rotation[3] * factor) : 1;
    splat.opacity = CLAMP(splat.opacity, 0, 1);
    return splat;
}

static void pack_splat(struct packing_job *job, uint32_t index, const char *row)
{
    struct mesh *mesh = job->mesh;
    const uint32_t harmonics = splat_harmonic_count(mesh->harmonic_degree);
    struct stored_splat stored;
    job->capture->decode(job->capture->data, index, row, &stored);
    atomic_uint *fault = !is_sound(&stored, harmonics) ? &job->broken
                         : is_huge(job, &stored)       ? &job->huge
                                                       : NULL;
    mesh->indices[index] = fault ? LEFT_OUT : index;
    if (fault) {
        atomic_fetch_add_explicit(fault, 1, memory_order_relaxed);
        return;
    }
    vec3_to_floats(vec3_sub(center_of(&stored), job->origin), mesh->positions[index]);
    mesh->splats[index] = tidy(stored.splat);
    if (harmonics == 0)
        return;
    const float steps = 1 / mesh->harmonic_unit;
    int8_t *bytes = mesh->harmonics + index * mesh_harmonic_bytes(mesh);
    for (uint32_t k = 0; k < harmonics; k++)
        for (int channel = 0; channel < 3; channel++)
            *bytes++ = quantize(stored.harmonics[k][channel] * steps);
}

static void pack_range(void *data, uint32_t first, uint32_t end)
{
    struct packing_job *job = data;
    const struct rows *rows = &job->capture->rows;
    const uint32_t step = rows->input ? rows_at_once(rows) : end - first;
    for (struct bytes bytes; first < end; first += step) {
        const uint32_t count = MIN(step, end - first);
        if (!fetch_rows(job, first, count, &bytes))
            return;
        for (uint32_t i = 0; i < count; i++)
            pack_splat(job, first + i, bytes.data + i * rows->size);
        bytes_finish(&bytes);
    }
}

/* The octave of the share of a picture of the whole capture that a splat covers, from 0 down. */
static uint32_t octave_of_cover(const struct packing_job *job, uint32_t index)
{
    const float *scale = job->mesh->splats[index].scale;
    const struct vec3 at = vec3_sub(vec3_from_floats(job->mesh->positions[index]),
                                    vec3_sub(box_center(job->sampled), job->origin));
    const struct vec3 size = vec3_sub(job->sampled.high, job->sampled.low);
    const double width = 6 * MAX(MAX(scale[0], scale[1]), scale[2]);
    const double share = width * width / (vec3_dot(size, size) + 4 * vec3_dot(at, at));
    return share < 1 ? (uint32_t)MIN(-ilogb(share + 1e-30), COVER_OCTAVES - 1) : 0;
}

/* Splats that are each plausible may together cover the picture too often to be drawn. */
static void thin_out_largest(struct packing_job *job)
{
    struct mesh *mesh = job->mesh;
    double room[COVER_OCTAVES] = { 0 }, left = MOST_COVERS;
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        if (mesh->indices[i] != LEFT_OUT)
            room[octave_of_cover(job, i)]++;
    for (int octave = COVER_OCTAVES - 1; octave >= 0; octave--) {
        room[octave] = MIN(room[octave], ldexp(left, octave));
        left -= ldexp(room[octave], -octave);
    }
    for (uint32_t i = 0; left < 1 && i < mesh->vertex_count; i++)
        if (mesh->indices[i] != LEFT_OUT && room[octave_of_cover(job, i)]-- < 1) {
            mesh->indices[i] = LEFT_OUT;
            job->huge++;
        }
}

static void close_gaps(struct mesh *mesh)
{
    const size_t size = mesh_harmonic_bytes(mesh);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        if (mesh->indices[i] == LEFT_OUT)
            continue;
        memmove(mesh->positions[kept], mesh->positions[i], sizeof *mesh->positions);
        mesh->splats[kept] = mesh->splats[i];
        if (size > 0)
            memmove(mesh->harmonics + kept * size, mesh->harmonics + i * size, size);
        mesh->indices[kept] = kept;
        kept++;
    }
    mesh->vertex_count = mesh->index_count = kept;
}

static int report_faults(struct import *import, uint32_t count, uint32_t broken, uint32_t huge)
{
    if (broken + huge == count)
        return import_fail(import, "no splat can be shown: %s",
                           huge > broken ? "they are far too large for the whole capture"
                                         : "their numbers are not finite, or out of range");
    if (broken > 0)
        import_warn(import,
                    "%" PRIu32
                    " splats are left out: their numbers are not finite, or out of range",
                    broken);
    if (huge > 0)
        import_warn(import,
                    "%" PRIu32 " splats are left out: they are far too large for the whole capture",
                    huge);
    return 0;
}

int capture_make_mesh(struct import *import, const struct capture *capture, struct mesh *mesh,
                      struct vec3 *origin)
{
    assert(capture->degree <= SPLAT_MAX_DEGREE);
    int result = capture_check_count(import, capture->count)
                     ?: import_spend(import, RESOURCE_PRIMITIVES, capture->count);
    if (result < 0)
        return result;
    const uint32_t count = (uint32_t)capture->count;
    must(mesh_init_splats(mesh, count, capture->degree));
    struct packing_job job = { .capture = capture, .mesh = mesh };
    take_samples(&job, origin != NULL);
    if (origin)
        *origin = job.origin;
    ranges_run(import->pool, pack_range, &job, count);
    thin_out_largest(&job);
    result =
        failure_report(&job.failure, import) ?: report_faults(import, count, job.broken, job.huge);
    if (result < 0)
        mesh_finish(mesh);
    else if (job.broken + job.huge > 0)
        close_gaps(mesh);
    return result;
}

int capture_add(struct import *import, const struct capture *capture)
{
    struct mesh mesh;
    struct vec3 origin;
    return capture_make_mesh(import, capture, &mesh, &origin)
               ?: import_add_lone_mesh(import, &mesh, origin);
}

void capture_turn_over(struct import *import)
{
    import->scene->nodes.items[ROOT_NODE].transform.matrix = (struct affine){
        { { -1, 0, 0, 0 },
          { 0, -1, 0, 0 },
          { 0,
            0,
            1,
            0 } }
    };
}
