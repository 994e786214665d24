#include "geometry/shapes.h"

#include "base/macros.h"
#include "geometry/revolve.h"

struct rectangle {
    struct vec3 center, right, down, normal; /* the two sides have their full lengths */
};

static struct shape_vertex rectangle_vertex(const struct grid *grid, uint32_t column, uint32_t row)
{
    const struct rectangle *rectangle = grid->data;
    const double u = (double)column / grid->columns, v = (double)row / grid->rows;
    const struct vec3 offset =
        vec3_add(vec3_scale(rectangle->right, u - 0.5), vec3_scale(rectangle->down, v - 0.5));
    return (struct shape_vertex){ vec3_add(rectangle->center, offset), rectangle->normal, u, v };
}

static struct vec3 stretch(struct vec3 v, struct vec3 size)
{
    return (struct vec3){ v.x * size.x, v.y * size.y, v.z * size.z };
}

int shape_box(struct mesh *mesh, struct vec3 size)
{
    static const struct {
        struct vec3 normal, down;
    } faces[] = {
        { { 0, 0, 1 }, { 0, -1, 0 } },  { { 1, 0, 0 }, { 0, -1, 0 } },
        { { 0, 0, -1 }, { 0, -1, 0 } }, { { -1, 0, 0 }, { 0, -1, 0 } },
        { { 0, 1, 0 }, { 0, 0, 1 } },   { { 0, -1, 0 }, { 0, 0, -1 } },
    };
    struct builder builder = { 0 };
    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        const struct vec3 normal = faces[i].normal, down = faces[i].down;
        const struct rectangle face = { stretch(vec3_scale(normal, 0.5), size),
                                        stretch(vec3_cross(normal, down), size),
                                        stretch(down, size), normal };
        builder_add_grid(&builder, &(struct grid){ 1, 1, rectangle_vertex, &face });
    }
    return builder_finish(&builder, mesh);
}

int shape_plane(struct mesh *mesh, double width, double depth, uint32_t divisions)
{
    const struct rectangle plane = { .right.x = width, .down.z = depth, .normal.y = 1 };
    struct builder builder = { 0 };
    divisions = MAX(divisions, 1);
    builder_add_grid(&builder, &(struct grid){ divisions, divisions, rectangle_vertex, &plane });
    return builder_finish(&builder, mesh);
}

static struct shape_vertex revolved_vertex(const struct grid *grid, uint32_t column, uint32_t row)
{
    const struct station *station = (const struct station *)grid->data + row;
    /* The last column takes the first one's angle, so that the seam closes exactly. */
    const double angle = 2 * M_PI * (column % grid->columns) / grid->columns;
    const double x = -sin(angle), z = -cos(angle);
    return (struct shape_vertex){
        { station->x * x, station->y, station->x * z },
        { station->normal_x * x, station->normal_y, station->normal_x * z },
        (double)column / grid->columns,
        station->share,
    };
}

void revolve_profile(struct builder *builder, const struct station *profile, uint32_t count,
                     uint32_t segments)
{
    builder_add_grid(builder,
                     &(struct grid){ MAX(segments, 3), count - 1, revolved_vertex, profile });
}

/* A level ring with the texture laid flat on it. It faces up if it runs outwards. */
static void add_ring(struct builder *builder, double from, double to, double y, uint32_t segments)
{
    const double up = to > from ? 1 : -1, width = 2 * MAX(from, to);
    if (from == to)
        return;
    const size_t first = builder->vertices.count;
    revolve_profile(builder, (struct station[]){ { from, y, 0, up, 0 }, { to, y, 0, up, 1 } }, 2,
                    segments);
    for (size_t i = first; i < builder->vertices.count; i++) {
        struct shape_vertex *vertex = &builder->vertices.items[i];
        vertex->u = 0.5 + vertex->position.x / width;
        vertex->v = 0.5 + up * vertex->position.z / width;
    }
}

int shape_disc(struct mesh *mesh, double radius, double hole_radius, uint32_t segments)
{
    struct builder builder = { 0 };
    add_ring(&builder, MIN(hole_radius, radius), radius, 0, segments);
    return builder_finish(&builder, mesh);
}

int shape_cone(struct mesh *mesh, double bottom_radius, double top_radius, double height,
               uint32_t segments, bool capped)
{
    /* Triangles across a whole taper would shear the texture and streak the shading. */
    enum { TAPER_ROWS = 8 };
    const uint32_t rows = bottom_radius == top_radius ? 1 : TAPER_ROWS;
    struct station side[TAPER_ROWS + 1];
    for (uint32_t i = 0; i <= rows; i++) {
        const double share = pow((double)i / rows, top_radius == 0 ? 2 : 1);
        side[i] =
            (struct station){ top_radius * (1 - share) + bottom_radius * share,
                              height * (0.5 - share), height, bottom_radius - top_radius, share };
    }
    struct builder builder = { 0 };
    revolve_profile(&builder, side, rows + 1, segments);
    if (capped) {
        add_ring(&builder, 0, top_radius, height / 2, segments);
        add_ring(&builder, bottom_radius, 0, -height / 2, segments);
    }
    return builder_finish(&builder, mesh);
}

/* Revolves a circle that lies `offset` from the axis, or half of one that lies on it. */
static int revolve_circle(struct mesh *mesh, double offset, double radius, uint32_t segments)
{
    const bool whole = offset != 0;
    const uint32_t rows = MAX(segments / 2, whole ? 3 : 2);
    struct station *profile = calloc(rows + 1, sizeof *profile);
    struct builder builder = { .failed = !profile };
    if (profile) {
        for (uint32_t i = 0; i <= rows; i++) {
            const double share = (double)i / rows;
            const double angle = whole ? 2 * M_PI * (i % rows) / rows - M_PI / 2 : M_PI * share;
            const double x = !whole && i == rows ? 0 : sin(angle), y = cos(angle);
            profile[i] = (struct station){ offset + radius * x, radius * y, x, y, share };
        }
        revolve_profile(&builder, profile, rows + 1, segments);
    }
    free(profile);
    return builder_finish(&builder, mesh);
}

int shape_sphere(struct mesh *mesh, double radius, uint32_t segments)
{
    return revolve_circle(mesh, 0, radius, segments);
}

int shape_torus(struct mesh *mesh, double radius, double tube_radius, uint32_t segments)
{
    return revolve_circle(mesh, radius, tube_radius, segments);
}
