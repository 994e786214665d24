/* With creases, a normal belongs to a fan: the triangles around one position that are joined by
 * soft edges. Each counts by its area and its angle there, so that a wide flat face stays flat
 * beside a narrow fillet, however it was cut into triangles.
 *
 * A fan's new vertices are made by the first range of triangles that it touches. */
#include "geometry/fans.h"

#include <errno.h>
#include <stdatomic.h>

#include "base/array.h"
#include "geometry/ranges.h"
#include "geometry/vertices.h"

struct fan_face {
    float normal[3], area;
};

struct fan_vertex {
    uint32_t source;
    float normal[3];
};

struct fan_range {
    ARRAY(struct fan_vertex) vertices;
    uint32_t first_vertex;
};

struct fans {
    struct mesh *mesh;
    struct topology *topology;
    double soft_cosine;
    struct fan_face *faces;
    struct fan_range *ranges;
    uint16_t *makers;  /* for each corner, the range that made its new vertex */
    uint32_t *numbers; /* and which of that range's it is */
    uint32_t *sources;
    float (*normals)[3];
    atomic_bool failed;
};

struct fan_walker {
    const struct fans *fans;
    uint32_t first, end; /* the range's corners */
    bool *seen;          /* for each of them */
    ARRAY(uint32_t) fan;
    struct fan_range range;
    bool failed;
};

static void measure_faces(void *data, uint32_t first, uint32_t end)
{
    const struct fans *fans = data;
    for (uint32_t i = first; i < end; i++) {
        const struct vec3 normal = mesh_face_normal(fans->mesh, i);
        vec3_to_floats(vec3_normalize(normal), fans->faces[i].normal);
        fans->faces[i].area = (float)(vec3_length(normal) / 2);
    }
}

/* Leaves twins only to the soft edges. */
static void cut_creases(void *data, uint32_t first, uint32_t end)
{
    const struct fans *fans = data;
    const struct topology *topology = fans->topology;
    for (uint32_t edge = 3 * first; edge < 3 * end; edge++)
        if (!topology_has_twin(topology, edge) || !topology_twins_agree(topology, edge) ||
            !(vec3_dot(vec3_from_floats(fans->faces[edge / 3].normal),
                       vec3_from_floats(fans->faces[topology->twins[edge] / 3].normal)) >
              fans->soft_cosine))
            topology->twins[edge] = TWIN_NONE;
}

/* False for a corner of an earlier range. */
static bool add_to_fan(struct fan_walker *walker, uint32_t corner)
{
    if (corner < walker->first)
        return false;
    if (walker->fan.count == walker->fan.capacity &&
        !ARRAY_RESERVE(&walker->fan, walker->fan.count + 1)) {
        walker->failed = true;
        return false;
    }
    walker->fan.items[walker->fan.count++] = corner;
    if (corner < walker->end)
        walker->seen[corner - walker->first] = true;
    return true;
}

/* Returns whether the fan is this range's to make. */
static bool walk_fan(struct fan_walker *walker, uint32_t start)
{
    const uint32_t *twins = walker->fans->topology->twins;
    walker->fan.count = 0;
    bool is_ours = add_to_fan(walker, start);
    for (uint32_t corner = start; is_ours && twins[corner] != TWIN_NONE;) {
        corner = corner_next(twins[corner]);
        if (corner == start)
            return true;
        is_ours = add_to_fan(walker, corner);
    }
    for (uint32_t corner = twins[corner_previous(start)]; corner != TWIN_NONE;
         corner = twins[corner_previous(corner)])
        if (!add_to_fan(walker, corner))
            return false;
    return is_ours;
}

static void find_fan_normal(const struct fan_walker *walker, float normal[3])
{
    struct vec3 sum = { 0 };
    for (size_t i = 0; i < walker->fan.count; i++) {
        const uint32_t corner = walker->fan.items[i];
        const struct fan_face *face = &walker->fans->faces[corner / 3];
        const double weight =
            (double)face->area * mesh_corner_angle(walker->fans->mesh, corner, face->area);
        sum = vec3_add(sum, vec3_scale(vec3_from_floats(face->normal), weight));
    }
    store_unit(sum, normal);
}

/* A seam may cross the fan. Corners with one old vertex then follow one another, but for those on
 * either side of the start. */
static void make_vertices(struct fan_walker *walker)
{
    const struct fans *fans = walker->fans;
    struct fan_range *range = &walker->range;
    const size_t first = range->vertices.count;
    if (!ARRAY_RESERVE(&range->vertices, first + walker->fan.count)) {
        walker->failed = true;
        return;
    }
    struct fan_vertex *made = range->vertices.items;
    made[first].source = fans->mesh->indices[walker->fan.items[0]];
    find_fan_normal(walker, made[first].normal);
    size_t last = first;
    for (size_t i = 0; i < walker->fan.count; i++) {
        const uint32_t corner = walker->fan.items[i], source = fans->mesh->indices[corner];
        if (source != made[first].source && source != made[last].source) {
            made[++last] = made[first];
            made[last].source = source;
        }
        fans->numbers[corner] = (uint32_t)(source == made[first].source ? first : last);
        fans->makers[corner] = (uint16_t)(walker->first / 3 / RANGE_LENGTH);
    }
    range->vertices.count = last + 1;
}

static void make_fans(void *data, uint32_t first, uint32_t end)
{
    struct fans *fans = data;
    struct fan_walker walker = { fans, 3 * first, 3 * end, calloc(end - first, sizeof(bool[3])) };
    walker.failed = !walker.seen;
    for (uint32_t corner = walker.first; corner < walker.end && !walker.failed; corner++)
        if (!walker.seen[corner - walker.first] && walk_fan(&walker, corner))
            make_vertices(&walker);
    fans->ranges[first / RANGE_LENGTH] = walker.range;
    if (walker.failed)
        fans->failed = true;
    free(walker.fan.items);
    free(walker.seen);
}

static void gather_range(void *data, uint32_t first, uint32_t end)
{
    const struct fans *fans = data;
    for (uint32_t corner = 3 * first; corner < 3 * end; corner++)
        fans->mesh->indices[corner] =
            fans->ranges[fans->makers[corner]].first_vertex + fans->numbers[corner];
    const struct fan_range *range = &fans->ranges[first / RANGE_LENGTH];
    for (size_t i = 0; i < range->vertices.count; i++) {
        fans->sources[range->first_vertex + i] = range->vertices.items[i].source;
        memcpy(fans->normals[range->first_vertex + i], range->vertices.items[i].normal,
               sizeof(float[3]));
    }
}

static int replace_vertices(struct fans *fans, struct pool *pool)
{
    struct mesh *mesh = fans->mesh;
    uint32_t count = 0;
    for (uint32_t i = 0; i < ranges_count(mesh->index_count / 3); i++) {
        fans->ranges[i].first_vertex = count;
        count += (uint32_t)fans->ranges[i].vertices.count;
    }
    fans->sources = allocate_zeroed(count, sizeof *fans->sources);
    fans->normals = allocate_zeroed(count, sizeof *fans->normals);
    int result = -ENOMEM;
    if (fans->sources && fans->normals) {
        ranges_run(pool, gather_range, fans, mesh->index_count / 3);
        result = mesh_select_vertices(mesh, fans->sources, count, pool);
    }
    mesh->normals = fans->normals;
    free(fans->sources);
    return result;
}

int fans_smooth(struct mesh *mesh, struct topology *topology, double crease_degrees,
                struct pool *pool)
{
    const uint32_t count = mesh->index_count / 3;
    struct fans fans = {
        .mesh = mesh,
        .topology = topology,
        /* Rounding can take the cosine between two faces of a plane past 1. */
        .soft_cosine = crease_degrees > 0 ? cos(radians(crease_degrees)) : 2,
        .faces = allocate_zeroed(count, sizeof *fans.faces),
        .ranges = allocate_zeroed(ranges_count(count), sizeof *fans.ranges),
        .makers = allocate_zeroed(mesh->index_count, sizeof *fans.makers),
        .numbers = allocate_zeroed(mesh->index_count, sizeof *fans.numbers),
    };
    const bool allocated = fans.faces && fans.ranges && fans.makers && fans.numbers;
    if (allocated) {
        ranges_run(pool, measure_faces, &fans, count);
        ranges_run(pool, cut_creases, &fans, count);
        ranges_run(pool, make_fans, &fans, count);
    }
    free(fans.faces);
    topology_finish(topology);
    const int result = allocated && !fans.failed ? replace_vertices(&fans, pool) : -ENOMEM;
    for (uint32_t i = 0; fans.ranges && i < ranges_count(count); i++)
        free(fans.ranges[i].vertices.items);
    free(fans.ranges);
    free(fans.makers);
    free(fans.numbers);
    return result;
}
