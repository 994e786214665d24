#include "scene/indirect/field.h"

#include <errno.h>
#include <math.h>

#include "base/array.h"

enum { MOST_CELLS = 1 << 22 };

uint32_t facing_of(const float normal[3])
{
    const float x = fabsf(normal[0]), y = fabsf(normal[1]), z = fabsf(normal[2]);
    const uint32_t axis = x > y && x > z ? 0 : y > z ? 1 : 2;
    return 2 * axis + (normal[axis] < 0);
}

uint32_t field_find_cell(const struct light_field *field, uint32_t facing, const float position[3])
{
    uint32_t sides[3], at[3];
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t axis = facing_axis(facing, i);
        sides[i] = field->shape.sides[axis];
        at[i] = position[axis] > 0 ? (uint32_t)MIN(position[axis], (float)(sides[i] - 1)) : 0;
    }
    const struct field_slab slab =
        field->slabs[field_first_slab(&field->shape, facing) +
                     (at[2] / SLAB_DEPTH * sides[1] + at[1]) * sides[0] + at[0]];
    return slab.first_cell +
           (uint32_t)__builtin_popcount(slab.steps << (SLAB_DEPTH - 1 - at[2] % SLAB_DEPTH));
}

size_t field_slab_bytes(const struct field_shape *shape)
{
    return shape->cell_count ? (field_first_slab(shape, FACINGS) + 1) * sizeof(struct field_slab)
                             : 0;
}

size_t field_cell_bytes(const struct field_shape *shape)
{
    return (size_t)shape->cell_count * (shape->turn_count + 1) * sizeof(uint32_t[4]);
}

bool field_shape_is_sound(const struct field_shape *shape)
{
    if (!shape->cell_count)
        return true;
    for (int axis = 0; axis < 3; axis++)
        if (shape->sides[axis] < 1 || shape->sides[axis] > FIELD_MOST_SIDE)
            return false;
    return shape->cell_count <= MOST_CELLS &&
           (shape->turn_count == 1 || shape->turn_count == FIELD_TURNS);
}

int light_field_init_copy(struct light_field *field, const struct field_shape *shape,
                          const struct field_slab *slabs, const void *cells)
{
    *field = (struct light_field){ 0 };
    if (!field_shape_is_sound(shape))
        return -EBADMSG;
    if (!shape->cell_count)
        return 0;
    for (uint32_t i = 0, count = field_first_slab(shape, FACINGS); i < count; i++)
        if ((uint64_t)slabs[i].first_cell + (uint32_t)__builtin_popcount(slabs[i].steps) >=
            shape->cell_count)
            return -EBADMSG;
    *field = (struct light_field){ *shape, allocate_uncleared(field_slab_bytes(shape), 1),
                                   allocate_uncleared(field_cell_bytes(shape), 1) };
    if (!field->slabs || !field->cells) {
        light_field_finish(field);
        return -ENOMEM;
    }
    memcpy(field->slabs, slabs, field_slab_bytes(shape));
    memcpy(field->cells, cells, field_cell_bytes(shape));
    return 0;
}

void light_field_finish(struct light_field *field)
{
    free(field->slabs);
    free(field->cells);
    *field = (struct light_field){ 0 };
}
