/* Shapes swept from an outline: along z, or about y. */
#include <errno.h>

#include "base/macros.h"
#include "geometry/revolve.h"
#include "geometry/shapes.h"

/* An outline made ready: clockwise, so that the outside is on its left, and with no repeats. */
struct path {
    struct vec3 *points;
    uint32_t count;
    bool closed;
    double area;
    struct station *stations; /* two at each crease; a closed path ends where it began */
    uint32_t station_count;
};

static bool same_point(struct vec3 a, struct vec3 b)
{
    return a.x == b.x && a.y == b.y;
}

static void copy_points(struct path *path, const struct outline *outline, bool backwards)
{
    path->count = 0;
    for (uint32_t i = 0; i < outline->count; i++) {
        const double *given = outline->points[backwards ? outline->count - 1 - i : i];
        const struct vec3 point = { given[0], given[1], 0 };
        if (!path->count || !same_point(point, path->points[path->count - 1]))
            path->points[path->count++] = point;
    }
    if (path->count > 2 && same_point(path->points[0], path->points[path->count - 1])) {
        path->count--;
        path->closed = true;
    }
}

/* Between the path and the y axis; positive if it runs clockwise. */
static double find_area(const struct path *path)
{
    double area = 0;
    for (uint32_t i = 0; i + !path->closed < path->count; i++) {
        const struct vec3 a = path->points[i], b = path->points[(i + 1) % path->count];
        area += (a.x + b.x) * (a.y - b.y) / 2;
    }
    return area;
}

static struct vec3 side_vector(const struct path *path, uint32_t side)
{
    return vec3_sub(path->points[(side + 1) % path->count], path->points[side % path->count]);
}

static void add_station(struct path *path, uint32_t point, struct vec3 along, double distance)
{
    const struct vec3 at = path->points[point % path->count];
    path->stations[path->station_count++] =
        (struct station){ at.x, at.y, -along.y, along.x, distance };
}

static void make_stations(struct path *path, double crease_degrees)
{
    const uint32_t sides = path->count - !path->closed;
    double distance = 0;
    for (uint32_t i = 0; i <= sides; i++) {
        const struct vec3 before = vec3_normalize(side_vector(path, i + path->count - 1));
        const struct vec3 after = vec3_normalize(side_vector(path, i));
        const bool at_end = !path->closed && (i == 0 || i == sides);
        if (!at_end && vec3_dot(before, after) > cos(radians(crease_degrees))) {
            add_station(path, i, vec3_add(before, after), distance);
        } else {
            if (i > 0)
                add_station(path, i, before, distance);
            if (i < sides)
                add_station(path, i, after, distance);
        }
        if (i < sides)
            distance += vec3_length(side_vector(path, i));
    }
    for (uint32_t i = 0; i < path->station_count; i++)
        path->stations[i].share /= distance;
}

static int path_init(struct path *path, const struct outline *outline, bool closed)
{
    *path = (struct path){
        .points = calloc((size_t)outline->count + 1, sizeof *path->points),
        .stations = calloc((size_t)outline->count + 1, 2 * sizeof *path->stations),
        .closed = closed,
    };
    if (!path->points || !path->stations)
        return -ENOMEM;
    copy_points(path, outline, false);
    if (path->count < 2)
        return -EINVAL;
    path->area = find_area(path);
    if (path->area < 0)
        copy_points(path, outline, true);
    make_stations(path, outline->crease_degrees);
    return 0;
}

/* Makes the mesh, unless `result` is a failure, and releases the path. */
static int path_finish(struct path *path, int result, struct builder *builder, struct mesh *mesh)
{
    free(path->points);
    free(path->stations);
    builder->failed |= result != 0;
    const int built = builder_finish(builder, mesh);
    return result ? result : built;
}

int shape_lathe(struct mesh *mesh, const struct outline *outline, uint32_t segments)
{
    struct path path;
    struct builder builder = { 0 };
    const int result = path_init(&path, outline, false);
    if (!result)
        revolve_profile(&builder, path.stations, path.station_count, segments);
    return path_finish(&path, result, &builder, mesh);
}

struct wall {
    const struct station *stations;
    double depth;
};

static struct shape_vertex wall_vertex(const struct grid *grid, uint32_t column, uint32_t row)
{
    const struct wall *wall = grid->data;
    const struct station *station = &wall->stations[column];
    return (struct shape_vertex){ { station->x, station->y, wall->depth * (row - 0.5) },
                                  { station->normal_x, station->normal_y, 0 },
                                  station->share,
                                  row };
}

/* `side` is 1 for the front and -1 for the back. The texture fills the outline's box. */
static void add_lid(struct builder *builder, const struct path *path, const uint32_t *triangles,
                    double depth, int side)
{
    struct box box = BOX_EMPTY;
    for (uint32_t i = 0; i < path->count; i++)
        box = box_include(box, path->points[i]);
    const struct vec3 center = box_center(box), size = vec3_sub(box.high, box.low);
    const uint32_t first = (uint32_t)builder->vertices.count;
    for (uint32_t i = 0; i < path->count; i++) {
        const struct vec3 at = path->points[i];
        builder_add_vertex(builder, (struct shape_vertex){ { at.x, at.y, side * depth / 2 },
                                                           { 0, 0, side },
                                                           0.5 + side * (at.x - center.x) / size.x,
                                                           0.5 - (at.y - center.y) / size.y });
    }
    for (uint32_t i = 0; i + 2 < path->count; i++, triangles += 3)
        builder_add_triangle(builder, first + triangles[1 + side], first + triangles[1],
                             first + triangles[1 - side]);
}

static int add_lids(struct builder *builder, const struct path *path, double depth)
{
    float(*positions)[3] = calloc(path->count, sizeof *positions);
    uint32_t *corners = calloc(path->count, sizeof *corners);
    uint32_t *triangles = calloc(path->count, 3 * sizeof *triangles);
    int result = positions && corners && triangles ? 0 : -ENOMEM;
    for (uint32_t i = 0; !result && i < path->count; i++) {
        vec3_to_floats(path->points[i], positions[i]);
        corners[i] = i;
    }
    if (!result)
        result = polygon_triangulate(positions, corners, path->count, triangles);
    if (!result) {
        add_lid(builder, path, triangles, depth, 1);
        add_lid(builder, path, triangles, depth, -1);
    }
    free(positions);
    free(corners);
    free(triangles);
    return result;
}

int shape_extrude(struct mesh *mesh, const struct outline *outline, double depth)
{
    struct path path;
    struct builder builder = { 0 };
    int result = path_init(&path, outline, true);
    if (!result)
        result = path.count > 2 && path.area != 0 ? add_lids(&builder, &path, depth) : -EINVAL;
    if (!result) {
        const struct wall wall = { path.stations, depth };
        builder_add_grid(&builder, &(struct grid){ path.station_count - 1, 1, wall_vertex, &wall });
    }
    return path_finish(&path, result, &builder, mesh);
}
