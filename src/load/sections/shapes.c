/* A node's `shape`. Nodes whose shapes have the same keys share one mesh. */
#include <errno.h>
#include <inttypes.h>

#include "load/sections/dimensions.h"
#include "load/sections/sections.h"

enum { POINTS_PER_SMOOTH_SPAN = 6 };

/* Carries a mesh whose axis is y to where its axis runs between two points. */
static void lay_between(struct mesh *mesh, struct vec3 from, struct vec3 to)
{
    const struct vec3 up = { 0, 1, 0 }, along = vec3_normalize(vec3_sub(to, from));
    const struct vec3 hinge = vec3_cross(up, along);
    const struct quat turn =
        quat_from_axis_angle(vec3_length(hinge) > 0 ? hinge : (struct vec3){ 1, 0, 0 },
                             atan2(vec3_length(hinge), along.y) / radians(1));
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const struct vec3 position = quat_rotate(turn, vec3_from_floats(mesh->positions[i]));
        vec3_to_floats(vec3_add(position, vec3_mix(from, to, 0.5)), mesh->positions[i]);
        vec3_to_floats(quat_rotate(turn, vec3_from_floats(mesh->normals[i])), mesh->normals[i]);
    }
}

static int make_rod(const struct assembly *assembly, const struct value *map,
                    const struct dimensions *rod, struct mesh *mesh)
{
    const struct value *end = value_get(map, "to") ?: value_get(map, "from");
    const double height = end ? vec3_length(vec3_sub(rod->to, rod->from)) : rod->height;
    if (end && value_get(map, "height"))
        return document_fail(assembly->document, end, "give a height, or from and to, not both");
    if (height == 0)
        return document_fail(assembly->document, end, "from and to are the same point");
    const double top_radius = rod->shape == SHAPE_CONE ? rod->top_radius : rod->radius;
    const int status = shape_cone(mesh, rod->radius, top_radius, height, rod->segments, rod->caps);
    if (status == 0 && end)
        lay_between(mesh, rod->from, rod->to);
    return status;
}

static int make_patch(const struct assembly *assembly, const struct value *rows,
                      const struct dimensions *patch, struct mesh *mesh)
{
    struct patch_net net = { patch->basis, NULL, rows->count, rows->items[0].count };
    for (uint32_t row = 0; row < net.rows; row++)
        if (rows->items[row].count != net.columns)
            return document_fail(assembly->document, &rows->items[row],
                                 "points: this row has %u, and the first has %u",
                                 rows->items[row].count, net.columns);
    struct vec3 *points = allocate_aligned((size_t)net.rows * net.columns, sizeof *points);
    if (!points)
        return -ENOMEM;
    for (uint32_t i = 0; i < net.rows * net.columns; i++)
        points[i] = value_vec3(&rows->items[i / net.columns].items[i % net.columns], points[i]);
    net.points = points;
    const int status = shape_patch(mesh, &net, patch->divisions);
    free(points);
    if (status == -EINVAL)
        return document_fail(assembly->document, rows,
                             "points: a Bezier net has 4, 7, 10, ... each way, not %u by %u",
                             net.rows, net.columns);
    return status;
}

/* The point at `t` of the way from an outline's point to the next, on a Catmull-Rom curve. */
static struct vec3 curve_point(const struct value *outline, bool closed, uint32_t span, double t)
{
    const int count = (int)outline->count;
    struct vec3 p[4];
    for (int i = 0; i < 4; i++) {
        const int index = (int)span + i - 1;
        p[i] = value_vec3(
            &outline->items[closed ? (index + count) % count : CLAMP(index, 0, count - 1)],
            (struct vec3){ 0 });
    }
    /* A point that is written twice makes a corner, not a loop. */
    if (vec3_length(vec3_sub(p[2], p[1])) == 0)
        return p[1];
    const struct vec3 chord = vec3_mix(p[1], p[2], t * t * (3 - 2 * t));
    const struct vec3 leaving = vec3_scale(vec3_sub(p[2], p[0]), t * (1 - t) * (1 - t) / 2);
    const struct vec3 arriving = vec3_scale(vec3_sub(p[3], p[1]), t * t * (t - 1) / 2);
    return vec3_add(chord, vec3_add(leaving, arriving));
}

static int make_swept(const struct assembly *assembly, const struct value *list,
                      const struct dimensions *swept, struct mesh *mesh)
{
    const bool closed = swept->shape == SHAPE_EXTRUDE;
    const uint32_t steps = swept->smooth ? POINTS_PER_SMOOTH_SPAN : 1;
    const uint32_t most = closed ? list->count * steps : (list->count - 1) * steps + 1;
    for (uint32_t i = 0; !closed && i < list->count; i++)
        if (value_number(list->items[i].items, 0) < 0)
            return document_fail(assembly->document, &list->items[i],
                                 "outline: a distance from the axis cannot be negative");
    double(*points)[2] = allocate_aligned(most, sizeof *points);
    if (!points)
        return -ENOMEM;
    for (uint32_t i = 0; i < most; i++) {
        const struct vec3 point = curve_point(list, closed, i / steps, (double)(i % steps) / steps);
        points[i][0] = closed ? point.x : fmax(point.x, 0);
        points[i][1] = point.y;
    }
    const struct outline outline = { points, most, swept->crease };
    const int status = closed ? shape_extrude(mesh, &outline, swept->depth)
                              : shape_lathe(mesh, &outline, swept->segments);
    free(points);
    if (status == -EINVAL)
        return document_fail(assembly->document, list, "outline: it has no %s",
                             closed ? "area" : "length");
    return status;
}

static int make_mesh(struct assembly *assembly, const struct value *map, const struct dimensions *d,
                     struct mesh *mesh)
{
    switch (d->shape) {
    case SHAPE_BOX:
        return shape_box(mesh, d->size);
    case SHAPE_SPHERE:
        return shape_sphere(mesh, d->radius, d->segments);
    case SHAPE_CYLINDER:
    case SHAPE_CONE:
        return make_rod(assembly, map, d, mesh);
    case SHAPE_TORUS:
        return shape_torus(mesh, d->radius, d->tube > 0 ? d->tube : d->radius / 4, d->segments);
    case SHAPE_PLANE:
        return shape_plane(mesh, d->size.x, d->size.y, d->divisions);
    case SHAPE_DISC:
        if (d->hole >= d->radius)
            return document_fail(assembly->document, value_get(map, "hole"),
                                 "hole: must be less than the radius, %g", d->radius);
        return shape_disc(mesh, d->radius, d->hole, d->segments);
    case SHAPE_PATCH:
        return make_patch(assembly, value_get(map, "points"), d, mesh);
    case SHAPE_EXTRUDE:
    case SHAPE_LATHE:
        return make_swept(assembly, value_get(map, "outline"), d, mesh);
    case SHAPE_MESH: {
        const int status = read_mesh(assembly, map, PRIMITIVE_TRIANGLES, mesh);
        return status < 0 || mesh->normals ? status : mesh_generate_normals(mesh, d->crease, NULL);
    }
    case SHAPE_LINES:
        return read_mesh(assembly, map, PRIMITIVE_LINES, mesh);
    case SHAPE_POINTS:
        break;
    }
    return read_mesh(assembly, map, PRIMITIVE_POINTS, mesh);
}

static int32_t add_shape(struct assembly *assembly, const struct value *map,
                         const struct choice *shape, double crease)
{
    const struct dimensions dimensions = read_dimensions(map, shape, crease);
    struct mesh mesh = { 0 };
    int status = make_mesh(assembly, map, &dimensions, &mesh);
    if (status == 0)
        status = read_displacement(assembly, value_get(map, "displace"), &mesh);
    if (status == 0)
        status = assembly_spend(assembly, map, BUDGET_SHAPE_PRIMITIVES,
                                (double)mesh.index_count / mesh.primitive);
    if (status < 0) {
        mesh_finish(&mesh);
        return status;
    }
    const int32_t geometry = scene_add_geometry(assembly->scene, &mesh);
    return geometry < 0 ? geometry : scene_add_part(assembly->scene, geometry, NONE);
}

/* Is equal for equal shapes. */
static uint64_t hash_shape(const struct value *map, const struct choice *shape)
{
    uint64_t hash = (uint64_t)shape->number;
    for (const struct pair *pair = map->pairs; pair < map->pairs + map->count; pair++)
        if (keys_find(shape->keys, pair->key.text))
            hash = value_hash(&pair->value, value_hash(&pair->key, hash));
    return hash;
}

typedef int32_t shape_work(struct assembly *assembly, const struct value *map,
                           const struct choice *shape, double crease);

/* Does the work once for all equal shapes, and remembers its result under the name of `purpose`.
 * Looking first by the place in the file spares copies the hashing of a long mesh. */
static int32_t once_for_equals(struct assembly *assembly, const struct value *map, double crease,
                               const char *purpose, shape_work *work)
{
    struct lookup_entry *here = assembly_remember(&assembly->made, "%s %a at %p", purpose, crease,
                                                  (const void *)map->pairs);
    if (!here || here->index != NONE)
        return here ? here->index : -ENOMEM;
    const struct choice *shape = value_choice(value_get(map, "shape"), &type_shape);
    struct lookup_entry *equal = assembly_remember(&assembly->made, "%s %a %s %" PRIx64, purpose,
                                                   crease, shape->name, hash_shape(map, shape));
    if (!equal)
        return -ENOMEM;
    if (equal->index == NONE)
        equal->index = work(assembly, map, shape, crease);
    return here->index = equal->index;
}

/* Roughly; 0 for the shapes whose triangles do not far outnumber the words that ask for them. */
static double expected_triangles(const struct value *map, const struct dimensions *d)
{
    const struct value *net = value_get(map, "points");
    const double sheet = 2.0 * d->divisions * d->divisions;
    switch (d->shape) {
    case SHAPE_SPHERE:
    case SHAPE_TORUS:
        return (double)d->segments * (d->segments - 3);
    case SHAPE_CYLINDER:
        return (d->caps ? 4.0 : 2.0) * d->segments;
    case SHAPE_CONE:
        return 15.0 * d->segments;
    case SHAPE_DISC:
        return d->segments;
    case SHAPE_PLANE:
        return sheet;
    case SHAPE_PATCH: {
        const double rows = net->count, columns = net->items[0].count;
        return sheet * (d->basis == PATCH_BEZIER ? (rows - 1) * (columns - 1) / 9
                                                 : (rows - 3) * (columns - 3));
    }
    case SHAPE_LATHE:
        return 2.0 * d->segments * (value_count(value_get(map, "outline")) - 1) *
               (d->smooth ? POINTS_PER_SMOOTH_SPAN : 1);
    default:
        return 0;
    }
}

/* A displaced shape is made, but not cut up: that is where nearly all of its time would go. */
static int32_t reckon_shape(struct assembly *assembly, const struct value *map,
                            const struct choice *shape, double crease)
{
    const struct value *displace = value_get(map, "displace");
    const struct dimensions dimensions = read_dimensions(map, shape, crease);
    double triangles = expected_triangles(map, &dimensions);
    int status = assembly_check_cancelled(assembly);
    if (status == 0 && displace &&
        triangles <= (double)assembly_left(assembly, BUDGET_SHAPE_PRIMITIVES)) {
        struct mesh mesh = { 0 };
        if ((status = make_mesh(assembly, map, &dimensions, &mesh)) == 0)
            triangles = count_displaced(assembly, displace, &mesh);
        mesh_finish(&mesh);
    }
    if (status == 0)
        status = assembly_spend(assembly, map, BUDGET_SHAPE_PRIMITIVES, triangles);
    return status < 0 ? status : (int32_t)triangles;
}

int32_t count_shape(struct assembly *assembly, const struct value *map, double crease)
{
    return value_get(map, "shape") ? once_for_equals(assembly, map, crease, "count", reckon_shape)
                                   : 0;
}

int read_shape(struct assembly *assembly, const struct value *map, const struct lineage *lineage)
{
    if (!value_get(map, "shape"))
        return 0;
    const int32_t part = once_for_equals(assembly, map, lineage->crease, "part", add_shape);
    if (part < 0)
        return part;
    struct node *node = &assembly->scene->nodes.items[lineage->parent];
    node->first_part = (uint32_t)part;
    node->part_count = 1;
    return 0;
}
