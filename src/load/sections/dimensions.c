#include "load/sections/dimensions.h"

#include "load/sections/sections.h"

enum { MAX_DIVISIONS = 1024, MAX_OUTLINE_POINTS = 1024 };

#define DIMENSION(member) INTO(struct dimensions, member)

static const struct key surface_keys[] = {
    { "displace", &type_relief, "Moves the surface along its normals." },
    { 0 },
};

static const struct key turned_keys[] = {
    { "segments", AN_INTEGER(3, SHAPE_MAX_SEGMENTS), "Pieces of a whole circle.",
      DIMENSION(segments) },
    { .include = surface_keys },
    { 0 },
};

static const struct key round_keys[] = {
    { "radius", &type_positive, "0.5 by default.", DIMENSION(radius) },
    { .include = turned_keys },
    { 0 },
};

static const struct key box_keys[] = {
    { "size", EITHER(&type_positive, A_LIST_OF(3, 3, &type_positive)),
      "One length, or those along x, y and z.", DIMENSION(size) },
    { .include = surface_keys },
    { 0 },
};

static const struct key cylinder_keys[] = {
    { .include = round_keys },
    { "height", &type_positive, "Along y.", DIMENSION(height) },
    { "from", &type_vec3, "The centre of its base, in place of a height.", DIMENSION(from) },
    { "to", &type_vec3, "The centre of its top.", DIMENSION(to) },
    { "caps", &type_bool, "False leaves its ends open.", DIMENSION(caps) },
    { 0 },
};

static const struct key cone_keys[] = {
    { .include = cylinder_keys },
    { "top_radius", &type_not_negative, "Above 0, its tip is cut off.", DIMENSION(top_radius) },
    { 0 },
};

static const struct key torus_keys[] = {
    { .include = round_keys },
    { "tube", &type_positive, "The radius of the tube.", DIMENSION(tube) },
    { 0 },
};

static const struct key disc_keys[] = {
    { .include = round_keys },
    { "hole", &type_not_negative, "The radius of a hole in its middle.", DIMENSION(hole) },
    { 0 },
};

static const struct key sheet_keys[] = {
    { "divisions", AN_INTEGER(1, MAX_DIVISIONS), "Pieces along each side.", DIMENSION(divisions) },
    { .include = surface_keys },
    { 0 },
};

static const struct key plane_keys[] = {
    { "size", EITHER(&type_positive, A_LIST_OF(2, 2, &type_positive)),
      "One length, or those along x and z.", DIMENSION(size) },
    { .include = sheet_keys },
    { 0 },
};

static const struct key patch_keys[] = {
    { "points", A_LIST_OF(4, MAX_DIVISIONS, A_LIST_OF(4, MAX_DIVISIONS, &type_vec3)),
      "Rows of control points.", .required = true },
    { "basis", ONE_OF({ "bezier", PATCH_BEZIER }, { "b-spline", PATCH_B_SPLINE }),
      "Bezier patches touch their corner points; B-splines join smoothly.", DIMENSION(basis) },
    { .include = sheet_keys },
    { 0 },
};

static const struct key outline_keys[] = {
    { "outline", A_LIST_OF(2, MAX_OUTLINE_POINTS, &type_vec2),
      "Points as [x, y]. On a lathe, x is the distance from the axis.", .required = true },
    { "smooth", &type_bool, "Draw a curve through the points.", DIMENSION(smooth) },
    { 0 },
};

static const struct key extrude_keys[] = {
    { .include = outline_keys },
    { "depth", &type_positive, "Along z.", DIMENSION(depth) },
    { .include = surface_keys },
    { 0 },
};

static const struct key lathe_keys[] = { { .include = outline_keys },
                                         { .include = turned_keys },
                                         { 0 } };
static const struct key mesh_keys[] = { { .include = polygon_keys },
                                        { .include = surface_keys },
                                        { 0 } };

const struct type type_shape = { CHOICES(
    { "box", SHAPE_BOX, box_keys }, { "sphere", SHAPE_SPHERE, round_keys },
    { "cylinder", SHAPE_CYLINDER, cylinder_keys }, { "cone", SHAPE_CONE, cone_keys },
    { "torus", SHAPE_TORUS, torus_keys }, { "plane", SHAPE_PLANE, plane_keys },
    { "disc", SHAPE_DISC, disc_keys }, { "patch", SHAPE_PATCH, patch_keys },
    { "extrude", SHAPE_EXTRUDE, extrude_keys }, { "lathe", SHAPE_LATHE, lathe_keys },
    { "mesh", SHAPE_MESH, mesh_keys }, { "lines", SHAPE_LINES, line_keys },
    { "points", SHAPE_POINTS, point_keys }) };

struct dimensions read_dimensions(const struct value *map, const struct choice *shape,
                                  double crease)
{
    struct dimensions dimensions = {
        .shape = (enum shape)shape->number,
        .size = { 1, 1, 1 },
        .radius = 0.5,
        .height = 1,
        .depth = 1,
        .crease = crease < 0 ? MESH_DEFAULT_CREASE_DEGREES : crease,
        .segments = 48,
        .divisions = shape->number == SHAPE_PATCH ? 16 : 1,
        .caps = true,
    };
    value_store(map, shape->keys, &dimensions);
    return dimensions;
}
