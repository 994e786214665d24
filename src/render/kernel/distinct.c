/* Lists the primitives of a stream so that those of each vector lie within one vector's length of
 * the list. One permutation then brings each lane its own plane.
 *
 * Where primitives are large, many vectors in a row find theirs in the same window of the list.
 * Where they are small, each vector lists its own: setting one up twice then costs less than
 * finding it would. */
#include "render/kernel/shade.h"

/* A window that serves fewer vectors shows that the primitives are small. */
enum { LEAST_VECTORS_SERVED = 3 };

struct id_list {
    int32_t *ids;
    uint32_t count;
    uint32_t window_start;
    vi window; /* the ids from there on; 0 in the lanes that are free */
};

INLINE bool is_uniform(const vi *ids)
{
    return mask_bits(iequal(*ids, isplat(*(const int32_t *)ids))) == ALL_LANES;
}

/* Only the last id is reused, so that neighbours in the stream are neighbours in the list. */
INLINE void list_uniform(struct id_list *list, int32_t id, struct plane_choice *choice)
{
    if (list->count == 0 || list->ids[list->count - 1] != id)
        list->ids[list->count++] = id;
    choice->first = list->count - 1;
    choice->uniform = true;
}

INLINE void list_own(struct id_list *list, vi ids, struct plane_choice *choice)
{
    const vi twins = first_equal(ids);
    const uint32_t distinct = mask_bits(iequal(twins, lane_numbers()));
    istore(list->ids + list->count, compress(distinct, ids));
    *choice =
        (struct plane_choice){ permute(expand(distinct, lane_numbers()), twins), list->count };
    list->count += (uint32_t)__builtin_popcount(distinct);
}

/* False if the window has no room for them. */
INLINE bool list_in_window(struct id_list *list, const vi *ids, struct plane_choice *choice)
{
    vi offsets = { 0 }, window = list->window;
    uint32_t used = list->count - list->window_start;
    for (uint32_t left = ALL_LANES; left;) {
        const vi id = isplat(((const int32_t *)ids)[__builtin_ctz(left)]);
        const uint32_t place = (uint32_t)__builtin_ctz(mask_bits(iequal(window, id)) | 1U << used);
        if (place == LANES)
            return false;
        used += place == used;
        window = iselect(iequal(lane_numbers(), isplat((int32_t)place)), id, window);
        offsets = iselect(iequal(*ids, id), isplat((int32_t)place), offsets);
        left &= ~mask_bits(iequal(*ids, id));
    }
    istore(list->ids + list->window_start, window);
    list->window = window;
    list->count = list->window_start + used;
    *choice = (struct plane_choice){ offsets, list->window_start };
    return true;
}

/* Returns the number of vectors that one new window serves. */
static uint32_t fill_window(struct id_list *list, const vi *ids, struct plane_choice *choices,
                            uint32_t vectors)
{
    list->window_start = list->count;
    list->window = isplat(0);
    uint32_t served = 0;
    while (served < vectors && list_in_window(list, &ids[served], &choices[served]))
        served++;
    return served;
}

uint32_t distinct_list(struct shader *shader, const vi *ids, uint32_t vectors)
{
    struct id_list list = { .ids = shader->plane_ids };
    struct plane_choice *choices = shader->choices;
    uint32_t i = 0;
    for (; i < vectors && is_uniform(&ids[i]); i++)
        list_uniform(&list, *(const int32_t *)&ids[i], &choices[i]);
    for (uint32_t served = LEAST_VECTORS_SERVED; i < vectors && served >= LEAST_VECTORS_SERVED;
         i += served)
        served = fill_window(&list, ids + i, choices + i, vectors - i);
    for (; i < vectors; i++)
        if (is_uniform(&ids[i]))
            list_uniform(&list, *(const int32_t *)&ids[i], &choices[i]);
        else
            list_own(&list, ids[i], &choices[i]);
    istore(list.ids + list.count, isplat(list.ids[list.count - 1]));
    return list.count;
}
