/* Deals a batch of splats out to the rows of blocks, each row's to its blocks, and blends each
 * block's in registers, until it is opaque. */
#include "render/kernel/splats.h"

enum { LIST_ROOM = SPLAT_BATCH + LANES };

/* Alpha is a long chain of products, so where a block is one vector, two splats go abreast. A list
 * is made even with one whose terms are all 0. */
enum { ABREAST = PARTS == 1 ? 2 : 1, NO_SPLAT = SPLAT_BATCH };

/* A block is finished when no pixel lets more than this through. */
enum { NEARLY_OPAQUE = ALL_CLEAR / 100 };

struct block_lists {
    _Alignas(CACHE_LINE_BYTES) int32_t numbers[SPLAT_COLUMNS][LIST_ROOM + 16];
    uint32_t counts[SPLAT_COLUMNS];
};

INLINE vh term_of(const int32_t *terms, enum splat_term term)
{
    return (vh)isplat(terms[term * SPLAT_TERM_PITCH]);
}

/* See splat_setup.c. The sum in the brackets may pass 1, so it is taken by half. */
INLINE vh find_alpha(const int32_t *terms, vh x, vh y)
{
    const vh u =
        term_of(terms, TERM_U) + term_of(terms, TERM_U_BY_X) * x + term_of(terms, TERM_U_BY_Y) * y;
    const vh v = term_of(terms, TERM_V) + term_of(terms, TERM_V_BY_Y) * y;
    const vh t = subtract_saturated(term_of(terms, TERM_RIM),
                                    multiply_fractions(u, u) + multiply_fractions(v, v)) *
                 term_of(terms, TERM_GAIN);
    const vh square = multiply_fractions(t, t);
    const vh half = multiply_fractions(
        square, mean_of_halves(term_of(terms, TERM_TAIL), multiply_fractions(square, square)));
    return half + half;
}

/* All ones where a splat is in front of an obstacle. */
INLINE vh in_front_of(const vf depths[2][PARTS], int part, vf depth)
{
    return (vh)(iselect(vless(depths[0][part], depth), isplat(0xffff), isplat(0)) |
                iselect(vless(depths[1][part], depth), isplat(~0xffff), isplat(0)));
}

INLINE void add_splat(struct splat_block *block, struct splat_obstacles *obstacles,
                      const struct splat_batch *batch, int32_t number, int part, vh alpha)
{
    vh weight = multiply_fractions(block->clear[part], alpha);
    const vf depth = (vf)isplat(obstacles ? key_depth(batch->keys[number]) : 0);
    if (obstacles)
        weight &= in_front_of(obstacles->far, part, depth);
    block->clear[part] -= weight;
    if (obstacles) {
        const vh whole = in_front_of(obstacles->near, part, depth);
        obstacles->clear_at_near[part] -= weight & whole;
        weight = (weight & whole) | (multiply_fractions(weight, obstacles->open[part]) & ~whole);
    }
    UNROLLED
    for (int channel = 0; channel < 3; channel++)
        block->color[channel][part] +=
            multiply_fractions(weight, term_of(batch->terms[0] + number, TERM_COLOR + channel));
}

/* False once the block is opaque. */
INLINE bool blend_list(struct splat_block *to, struct splat_obstacles *obstacles,
                       const struct splat_batch *batch, const int32_t *numbers, uint32_t count,
                       int32_t corner)
{
    struct splat_block block = *to;
    const vi pixels = strip_pixels(0) + corner;
    const vh x = both_halves(pixel_x(pixels)) + (vh)isplat(PATCH_SIDE << 16);
    const vh y = both_halves(pixel_y(pixels));
    bool is_live = true;
    for (uint32_t i = 0; i < count && is_live; i += ABREAST) {
        vh clearest = { 0 };
        UNROLLED
        for (int part = 0; part < PARTS; part++) {
            vh alphas[ABREAST];
            UNROLLED
            for (uint32_t k = 0; k < ABREAST; k++)
                alphas[k] = find_alpha(batch->terms[0] + numbers[i + k], x,
                                       y + (uint16_t)(part * STRIP_LINES));
            UNROLLED
            for (uint32_t k = 0; k < ABREAST; k++)
                add_splat(&block, obstacles, batch, numbers[i + k], part, alphas[k]);
            clearest = part ? hmax(clearest, block.clear[part]) : block.clear[part];
        }
        is_live = any_half_above(clearest, NEARLY_OPAQUE);
    }
    *to = block;
    return is_live;
}

static void begin_block(struct splat_canvas *canvas, uint32_t row, uint32_t column)
{
    struct splat_block *block = &canvas->blocks[row][column];
    canvas->begun[row] |= (uint8_t)(1 << column);
    UNROLLED
    for (int part = 0; part < PARTS; part++) {
        block->clear[part] = both_halves(isplat(ALL_CLEAR));
        block->color[0][part] = block->color[1][part] = block->color[2][part] = (vh){ 0 };
    }
}

/* Few lists come near enough to a mesh to need the tests of depth. */
static bool blend_block(struct splat_canvas *canvas, uint32_t row, uint32_t column,
                        const struct splat_batch *batch, const int32_t *numbers, uint32_t count)
{
    const int32_t corner = (int32_t)(column * SPLAT_BLOCK_WIDTH | row * PATCH_SIDE << 8);
    struct splat_block *block = &canvas->blocks[row][column];
    struct splat_obstacles *obstacles = &canvas->obstacles[row][column];
    if (!(canvas->begun[row] >> column & 1))
        begin_block(canvas, row, column);
    if (canvas->has_obstacles &&
        key_depth(batch->keys[numbers[count - 1]]) <= canvas->nearest[row][column])
        return blend_list(block, obstacles, batch, numbers, count, corner);
    const bool is_live = blend_list(block, NULL, batch, numbers, count, corner);
    if (canvas->has_obstacles)
        memcpy(obstacles->clear_at_near, block->clear, sizeof block->clear);
    return is_live;
}

static uint32_t list_row(int32_t *entries, const struct splat_batch *batch, uint32_t row)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < batch->count; i += LANES) {
        const uint32_t chosen = mask_bits(iless(isplat(0), iload(batch->rows + i) & 1 << row));
        istore(entries + count, compress(chosen, iload(batch->entries + i)));
        count += (uint32_t)__builtin_popcount(chosen);
    }
    istore(entries + count, isplat(0));
    return count;
}

/* Within a row, an ellipse is no wider than it is on the line that is nearest to its centre. */
static void list_blocks(struct block_lists *lists, const struct splat_batch *batch,
                        const int32_t *entries, uint32_t count, uint32_t row)
{
    const float to_edge_line = (PATCH_SIDE - 1) / (2.0f * PATCH_SIDE);
    const float to_edge_pixel = (SPLAT_BLOCK_WIDTH - 1) / (2.0f * SPLAT_BLOCK_WIDTH);
    uint32_t counts[SPLAT_COLUMNS] = { 0 };
    for (uint32_t i = 0; i < count; i += LANES) {
        const vi entry = iload(entries + i), numbers = entry & 0xffff, offsets = numbers * 4;
        const struct quad outline = gather_words(batch->outlines, &offsets);
        const vf middle = outline.x + outline.y * (float)row;
        const vf height =
            at_least(vabs(outline.z + outline.w * (float)row) - outline.w * to_edge_line, 0);
        const vf chord = at_least(1 - height * height, 1e-6f);
        const vf half = (vf)entry * chord * rough_rsqrt(chord) +
                        (vabs(outline.y) * to_edge_line + to_edge_pixel);
        const vf reach = only_where(mask_from_bits(first_lanes(count - i)), half);
        UNROLLED
        for (int column = 0; column < SPLAT_COLUMNS; column++) {
            const uint32_t chosen = mask_bits(vless(vabs(middle - (float)column), reach));
            istore(lists->numbers[column] + counts[column], compress(chosen, numbers));
            counts[column] += (uint32_t)__builtin_popcount(chosen);
        }
    }
    UNROLLED
    for (int column = 0; column < SPLAT_COLUMNS; column++) {
        lists->counts[column] = counts[column];
        lists->numbers[column][counts[column]] = NO_SPLAT;
    }
}

void splat_blend(struct splat_canvas *canvas, const struct splat_batch *batch)
{
    _Alignas(CACHE_LINE_BYTES) int32_t entries[LIST_ROOM];
    struct block_lists lists;
    for (uint32_t row = 0; row < SPLAT_ROWS; row++) {
        const uint32_t count = canvas->live[row] ? list_row(entries, batch, row) : 0;
        if (count == 0)
            continue;
        list_blocks(&lists, batch, entries, count, row);
        EACH_BIT (column, canvas->live[row])
            if (lists.counts[column] && !blend_block(canvas, row, column, batch,
                                                     lists.numbers[column], lists.counts[column])) {
                canvas->live[row] ^= (uint8_t)(1 << column);
                canvas->opaque[row] |= (uint8_t)(1 << column);
            }
    }
}
