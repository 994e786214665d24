/* Where a node stands, how it turns, and where its copies go. */
#include "load/sections/sections.h"

static const struct vec3 AXES[] = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } };

static const struct type type_axis_name = { CHOICES({ "x", 0 }, { "y", 1 }, { "z", 2 }) };
const struct type type_axis = { OPTIONS(&type_axis_name, &type_vec3), .name = "axis" };
static const struct type type_three = { OPTIONS(&type_number, &type_vec3), .name = "one_or_three" };
static const struct type type_copies = { TYPE_INTEGER, .low = 1, .high = MAX_NODES };

static const struct key axis_keys[] = {
    { "axis", &type_axis, "x, y (the default), z or a vector." },
    { 0 },
};

static const struct key rotate_keys[] = {
    { .include = axis_keys },
    { "angle", &type_number, "Degrees, counter-clockwise seen from the axis's tip." },
    { 0 },
};

const struct type type_rotation = { OPTIONS(A_MAP(rotate_keys), &type_vec3), .name = "rotation" };

static const struct key shear_keys[] = {
    { "xy", &type_number, "x += this y.", INTO(struct transform, shear[0][1]) },
    { "xz", &type_number, "x += this z.", INTO(struct transform, shear[0][2]) },
    { "yx", &type_number, "y += this x.", INTO(struct transform, shear[1][0]) },
    { "yz", &type_number, "y += this z.", INTO(struct transform, shear[1][2]) },
    { "zx", &type_number, "z += this x.", INTO(struct transform, shear[2][0]) },
    { "zy", &type_number, "z += this y.", INTO(struct transform, shear[2][1]) },
    { 0 },
};

static const struct key spin_keys[] = {
    { .include = axis_keys },
    { "speed", &type_number, "Degrees a second.", INTO(struct motion, spin_speed),
      .required = true },
    { 0 },
};

static const struct key sway_keys[] = {
    { .include = axis_keys },
    { "angle", &type_number, "Degrees to either side.", INTO(struct motion, sway_angle),
      .required = true },
    { "period", A_NUMBER(1e-3, TYPE_MAX_NUMBER), "Seconds for a swing there and back.",
      INTO(struct motion, sway_period) },
    { "phase", &type_number, "A head start; 360 is a period.", INTO(struct motion, sway_phase) },
    { 0 },
};

const struct key pose_keys[] = {
    { "translate", &type_vec3, "Moves it.", INTO(struct transform, translate) },
    { "rotate", &type_rotation, "{axis, angle}, or degrees about x, then y, then z." },
    { "scale", &type_three, "One factor or three.", INTO(struct transform, scale) },
    { 0 },
};

const struct key placement_keys[] = {
    { .include = pose_keys },
    { "shear", A_MAP(shear_keys), "Slants it." },
    { "mirror", &type_axis, "Flips it along this axis, about the pivot." },
    { "pivot", &type_vec3, "The point that stays in place.", INTO(struct transform, pivot) },
    { "matrix", A_LIST_OF(3, 4, A_LIST_OF(4, 4, &type_number)),
      "Rows of an affine matrix, applied after all the rest." },
    { "spin", EITHER(&type_number, A_MAP(spin_keys)),
      "Degrees a second about y, or {axis, speed}." },
    { "sway", A_MAP(sway_keys), "Swings it to and fro." },
    { 0 },
};

static const struct key grid_keys[] = {
    { "count", A_LIST_OF(3, 3, &type_copies), "Copies along x, y and z.", .required = true },
    { "step", &type_three, "From one to the next." },
    { 0 },
};

static const struct key ring_keys[] = {
    { "count", &type_copies, "The number of copies.", .required = true },
    { "radius", &type_number, "Their distance from the axis." },
    { .include = axis_keys },
    { "step", &type_number, "Degrees from one to the next; by default they fill the circle." },
    { "rise", &type_number, "How far each is along the axis from the one before." },
    { 0 },
};

const struct key repeat_keys[] = {
    { "grid", A_MAP(grid_keys), "Repeats its content in a block centred on its origin." },
    { "ring", A_MAP(ring_keys), "Repeats its content around an axis." },
    { "stagger", &type_number, "Seconds by which each copy's motion leads the one before." },
    { 0 },
};

struct vec3 value_axis(const struct value *axis)
{
    const struct choice *name = value_choice(axis, &type_axis_name);
    return name ? AXES[name->number] : vec3_normalize(value_vec3(axis, AXES[1]));
}

struct quat value_rotation(const struct value *rotate)
{
    if (value_is(rotate, VALUE_LIST))
        return quat_from_euler(value_vec3(rotate, (struct vec3){ 0 }));
    return quat_from_axis_angle(value_axis(value_get(rotate, "axis")),
                                value_number(value_get(rotate, "angle"), 0));
}

static int read_matrix(const struct assembly *assembly, const struct value *rows,
                       struct affine *matrix)
{
    double last[4] = { 0, 0, 0, 1 };
    for (uint32_t row = 0; row < value_count(rows); row++)
        value_numbers(&rows->items[row], row < 3 ? matrix->m[row] : last, 4);
    if (last[0] == 0 && last[1] == 0 && last[2] == 0 && last[3] == 1)
        return 0;
    return document_fail(assembly->document, &rows->items[3],
                         "matrix: the last row must be [0, 0, 0, 1]; the translation is the last "
                         "column");
}

static void read_motion(const struct value *map, double lead, struct node *node)
{
    const struct value *spin = value_get(map, "spin"), *sway = value_get(map, "sway");
    struct motion *motion = &node->motion;
    if (spin) {
        motion->spin_axis = value_axis(value_get(spin, "axis"));
        motion->spin_speed = value_number(spin, 0);
        value_store(spin, spin_keys, motion);
        const struct quat ahead =
            quat_from_axis_angle(motion->spin_axis, motion->spin_speed * lead);
        node->transform.rotate = quat_multiply(node->transform.rotate, ahead);
    }
    if (sway) {
        motion->sway_axis = value_axis(value_get(sway, "axis"));
        motion->sway_period = 4;
        value_store(sway, sway_keys, motion);
        motion->sway_phase += 360 * lead / motion->sway_period;
    }
}

int read_placement(struct assembly *assembly, const struct value *map, double lead,
                   struct node *node)
{
    static const char *const with_axes[] = { "rotate", "spin", "sway", "ring" };
    int status = assembly_check_direction(assembly, value_get(map, "mirror"));
    for (size_t i = 0; status == 0 && i < COUNT_OF(with_axes); i++)
        status =
            assembly_check_direction(assembly, value_get(value_get(map, with_axes[i]), "axis"));
    if (status < 0)
        return status;
    struct transform *transform = &node->transform;
    value_store(map, placement_keys, transform);
    value_store(value_get(map, "shear"), shear_keys, transform);
    transform->rotate = value_rotation(value_get(map, "rotate"));
    read_motion(map, lead, node);
    return read_matrix(assembly, value_get(map, "matrix"), &transform->matrix);
}

struct affine mirror_matrix(const struct value *map)
{
    const struct vec3 normal = value_axis(value_get(map, "mirror"));
    const double n[3] = { normal.x, normal.y, normal.z };
    const double offset = vec3_dot(normal, value_vec3(value_get(map, "pivot"), (struct vec3){ 0 }));
    struct affine matrix = AFFINE_IDENTITY;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            matrix.m[row][column] -= 2 * n[row] * n[column];
        matrix.m[row][3] = 2 * n[row] * offset;
    }
    return matrix;
}

static struct vec3 grid_counts(const struct value *map)
{
    return value_vec3(value_get(value_get(map, "grid"), "count"), (struct vec3){ 1, 1, 1 });
}

static double ring_count(const struct value *map)
{
    return value_number(value_get(value_get(map, "ring"), "count"), 1);
}

double copy_count(const struct value *map)
{
    const struct vec3 counts = grid_counts(map);
    return counts.x * counts.y * counts.z * ring_count(map);
}

static struct vec3 grid_offset(const struct value *map, uint32_t cell)
{
    const struct vec3 counts = grid_counts(map);
    const struct vec3 step =
        value_vec3(value_get(value_get(map, "grid"), "step"), (struct vec3){ 1, 1, 1 });
    const uint32_t row = cell / (uint32_t)counts.x, layer = row / (uint32_t)counts.y;
    return (struct vec3){ (cell % (uint32_t)counts.x - (counts.x - 1) / 2) * step.x,
                          (row % (uint32_t)counts.y - (counts.y - 1) / 2) * step.y,
                          (layer - (counts.z - 1) / 2) * step.z };
}

struct transform copy_transform(const struct value *map, uint32_t copy)
{
    const struct value *ring = value_get(map, "ring");
    const uint32_t count = (uint32_t)ring_count(map), place = copy % count;
    const struct vec3 axis = value_axis(value_get(ring, "axis"));
    /* The first copy lies towards +x, or towards +y when the ring stands across x. */
    const struct vec3 guide = AXES[fabs(axis.x) > 0.99];
    const struct vec3 outwards =
        vec3_normalize(vec3_sub(guide, vec3_scale(axis, vec3_dot(guide, axis))));
    const struct vec3 seat =
        vec3_add(vec3_scale(outwards, value_number(value_get(ring, "radius"), 0)),
                 vec3_scale(axis, value_number(value_get(ring, "rise"), 0) * place));

    struct transform transform = TRANSFORM_IDENTITY;
    transform.rotate =
        quat_from_axis_angle(axis, value_number(value_get(ring, "step"), 360.0 / count) * place);
    transform.translate =
        vec3_add(grid_offset(map, copy / count), quat_rotate(transform.rotate, seat));
    return transform;
}
