/* A radix sort, on only those bits in which the depths differ. It is stable, and all tiles meet
 * their groups in one order, so they agree even about splats at the same depth. */
#include "render/kernel/splats.h"

enum { DIGITS = 1 << SORT_DIGIT_BITS };

/* Gives the number of keys, and in `range` their least and greatest upper halves. */
static uint32_t take_nearer(struct splat_queue *queue, int32_t limit, uint64_t *keys,
                            uint32_t range[2])
{
    const uint32_t count = queue->count;
    uint32_t taken = 0, kept = 0;
    vi nearest = isplat(limit), farthest = isplat(INT32_MAX);
    for (uint32_t i = 0; i < count; i += LANES) {
        const vi depths = iload(queue->depths + i), slots = iload(queue->slots + i);
        const mask valid = mask_from_bits(first_lanes(count - i));
        const mask is_due = iless(isplat(limit), depths) & valid;
        const uint32_t due = mask_bits(is_due), later = mask_bits(valid) & ~due;
        nearest = iselect(is_due, imax(nearest, depths), nearest);
        farthest = iselect(is_due, imin(farthest, depths), farthest);
        store_alternating((int32_t *)(keys + taken), compress(due, slots), ~compress(due, depths));
        istore(queue->depths + kept, compress(later, depths));
        istore(queue->slots + kept, compress(later, slots));
        taken += (uint32_t)__builtin_popcount(due);
        kept += (uint32_t)__builtin_popcount(later);
    }
    queue->count = kept;
    range[0] = UINT32_MAX;
    range[1] = 0;
    EACH_LANE (i) {
        range[0] = MIN(range[0], ~(uint32_t)nearest[i]);
        range[1] = MAX(range[1], ~(uint32_t)farthest[i]);
    }
    return taken;
}

static void sort_by_digit(uint64_t *restrict to, const uint64_t *restrict from, uint32_t count,
                          uint64_t least, uint32_t shift, uint32_t digits)
{
    uint32_t starts[DIGITS];
    memset(starts, 0, digits * sizeof *starts);
    for (uint32_t i = 0; i < count; i++)
        starts[(from[i] - least) >> shift & (digits - 1)]++;
    for (uint32_t i = 0, sum = 0; i < digits; i++) {
        const uint32_t these = starts[i];
        starts[i] = sum;
        sum += these;
    }
    for (uint32_t i = 0; i < count; i++)
        to[starts[(from[i] - least) >> shift & (digits - 1)]++] = from[i];
}

const uint64_t *splat_sort(struct splat_workspace *space, int32_t depth, uint32_t *count)
{
    uint32_t range[2];
    *count = take_nearer(&space->queue, depth, space->keys[0], range);
    if (*count < 2 || range[0] == range[1])
        return space->keys[0];
    const uint32_t bits = 32 - (uint32_t)__builtin_clz(range[1] - range[0]);
    /* A digit has fewer values than there are keys, or its table would cost more than they do. */
    const uint32_t widest = CLAMP(31 - (uint32_t)__builtin_clz(*count), 4, SORT_DIGIT_BITS);
    const uint32_t passes = DIVIDE_UP(bits, widest), width = DIVIDE_UP(bits, passes);
    for (uint32_t pass = 0; pass < passes; pass++)
        sort_by_digit(space->keys[~pass & 1], space->keys[pass & 1], *count,
                      (uint64_t)range[0] << 32, 32 + pass * width, 1U << width);
    return space->keys[passes & 1];
}
