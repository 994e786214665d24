#include "scene/indirect/field.h"

#include <errno.h>
#include <math.h>

#include "base/array.h"

enum { MOST_CELLS = 1 << 20, WIDENING = 3 };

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

static void widen_line(struct field_slab *slab, ptrdiff_t stride, uint32_t count, uint32_t empty)
{
    for (uint32_t i = 1, gap = 0; i < count; i++, slab += stride) {
        gap = slab[stride].first_cell == empty ? gap + 1 : 0;
        if (gap > 0 && gap <= WIDENING)
            slab[stride] = slab[0];
    }
}

void field_widen(const struct light_field *field)
{
    const uint32_t empty = field->shape.cell_count - 1;
    for (uint32_t facing = 0; facing < FACINGS; facing++) {
        const uint32_t width = field->shape.sides[facing_axis(facing, 0)];
        const uint32_t height = field->shape.sides[facing_axis(facing, 1)];
        const size_t area = (size_t)width * height;
        const struct field_slab *end = field->slabs + field_first_slab(&field->shape, facing + 1);
        for (struct field_slab *layer = field->slabs + field_first_slab(&field->shape, facing);
             layer < end; layer += area) {
            for (size_t row = 0; row < area; row += width) {
                widen_line(layer + row, 1, width, empty);
                widen_line(layer + row + width - 1, -1, width, empty);
            }
            for (size_t column = 0; column < width; column++) {
                widen_line(layer + column, width, height, empty);
                widen_line(layer + area - 1 - column, -(ptrdiff_t)width, height, empty);
            }
        }
    }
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
