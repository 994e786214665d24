#include "render/indirect.h"

/* Steps over which a speck is spread: by adding it in, by the blur, and by reading it. */
enum { DENSITY_SPREAD = 3 };

static double store_rows(float rows[3][4], const struct affine *affine)
{
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            rows[row][column] = (float)affine->m[row][column];
    return vec3_length(affine_column(affine, 0));
}

/* The environment's angle shows in where it has the field's x axis. */
static void choose_turns(struct view_field *view, const struct light_field *field,
                         const float to_environment[3][3])
{
    const struct vec3 x_axis = vec3_from_floats(view->rotation[0]);
    const double angle = atan2(vec3_dot(vec3_from_floats(to_environment[2]), x_axis),
                               vec3_dot(vec3_from_floats(to_environment[0]), x_axis));
    const uint32_t count = field->shape.turn_count;
    const uint32_t turn = count > 1 && isfinite(angle)
                              ? (uint32_t)lrint((angle / (2 * M_PI) + 1) * count * 65536)
                              : 0;
    for (uint32_t i = 0; i < 2; i++)
        view->turns[i] =
            field->cells + (size_t)((turn / 65536 + i) % count) * field->shape.cell_count;
    view->turn_blend = (uint16_t)turn;
    view->openings = field->cells + (size_t)count * field->shape.cell_count;
}

static void see_field(struct view_field *view, const struct placed_field *placed,
                      const struct affine *view_to_world, const float to_environment[3][3])
{
    if (!placed->field)
        return;
    const struct field_shape *shape = &placed->field->shape;
    const struct affine to_field = affine_multiply(&placed->to_field, view_to_world);
    *view = (struct view_field){ .slabs = placed->field->slabs,
                                 .is_grey = placed->is_grey,
                                 .strength = 1,
                                 .brightest = shape->brightest };
    const double scale = store_rows(view->to_field, &to_field);
    for (uint32_t axis = 0; axis < 3; axis++) {
        for (int column = 0; column < 3; column++)
            view->rotation[axis][column] = (float)(to_field.m[axis][column] / scale);
        view->sides[axis] = (float)shape->sides[axis];
        view->first_slabs[axis] = (float)field_first_slab(shape, 2 * axis);
        view->slab_counts[axis] = (float)field_slabs_of_facing(shape, 2 * axis);
    }
    choose_turns(view, placed->field, to_environment);
}

static void see_density(struct view_density *view, const struct density_grid *grid,
                        const struct affine *view_to_world)
{
    const double scale = 1 / grid->step;
    const struct affine from_world = { { { scale, 0, 0, -grid->origin.x * scale },
                                         { 0, scale, 0, -grid->origin.y * scale },
                                         { 0, 0, scale, -grid->origin.z * scale } } };
    const struct affine to_grid = affine_multiply(&from_world, view_to_world);
    view->offset = (float)(DENSITY_OFFSET / store_rows(view->to_grid, &to_grid));
    memcpy(view->words, grid->words, sizeof view->words);
    for (int axis = 0; axis < 3; axis++)
        view->sides[axis] = (float)grid->sides[axis];
}

void view_indirect_init(struct view_indirect *view, const struct indirect_light *indirect,
                        const struct affine *view_to_world, const float to_environment[3][3])
{
    *view = (struct view_indirect){ .fade = indirect->strength };
    see_field(&view->field, &indirect->latest, view_to_world, to_environment);
    see_field(&view->earlier, &indirect->earlier, view_to_world, to_environment);
    if (!indirect->earlier.field)
        view->field.strength = indirect->strength;
    if (indirect->density.step > 0)
        see_density(&view->density, &indirect->density, view_to_world);
}

struct box indirect_reach(const struct indirect_light *indirect, struct box box)
{
    const double reach = indirect->density.step * (DENSITY_SPREAD + DENSITY_OFFSET);
    const struct vec3 margin = { reach, reach, reach };
    return (struct box){ vec3_sub(box.low, margin), vec3_add(box.high, margin) };
}
