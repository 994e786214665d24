/* Mip chains, laid out for a sampler that has 16-byte loads and no gathers.
 *
 * A texel is one to four words of four bytes, so that the maps of one material share an address
 * and a cache line. Each level has a border of one texel, filled by the wrap mode: the sampler
 * wraps a coordinate once and never a neighbour. A texture of one word stores each texel beside
 * the one below it, so that a single load brings the four that a bilinear sample needs.
 *
 * Levels are cut into columns, each with a copy of the first texels of the next. What a tile reads
 * then lies on a few pages instead of one for each row.
 *
 * The sampler filters a pair of bytes at a time: first bytes 0 and 2 of a word, then 1 and 3.
 * Colour is stored as the square root of linear light. That spends its bytes much as sRGB does,
 * and one multiplication undoes it before filtering. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/pool.h"
#include "scene/image.h"

enum { TEXTURE_MAX_SIDE = 16384, TEXTURE_MAX_LEVELS = 16, TEXTURE_MAX_PAIRS = 8 };

enum { TEXTURE_COLUMN_BITS = 4, TEXTURE_COLUMN_PITCH = (1 << TEXTURE_COLUMN_BITS) + 1 };

enum wrap { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR };
enum filter {
    FILTER_TRILINEAR,
    FILTER_LINEAR,
    FILTER_NEAREST,
    FILTER_NEAREST_WHEN_ENLARGED, /* and trilinear otherwise */
};

struct sampler {
    enum wrap wrap[2];
    enum filter filter;
};

struct texture {
    uint32_t width, height, level_count;
    uint32_t pair_count;
    uint32_t root_pairs; /* the leading pairs, which hold square roots; the rest are linear */
    struct sampler sampler;
    uint32_t *words;
    size_t word_count;
    bool borrowed; /* the words are another's to release, and may be read-only */
    /* For each level; those past the last repeat it. */
    int32_t level_offsets[TEXTURE_MAX_LEVELS]; /* in words */
    int32_t column_steps[TEXTURE_MAX_LEVELS];  /* words that a step into the next column adds */
    float spans[2][TEXTURE_MAX_LEVELS];        /* width and height, in 1/65536 of a texel */
};

static inline uint32_t pair_of_byte(uint32_t byte)
{
    return byte / 4 * 2 + byte % 2;
}

/* Words from one texel to the next. */
static inline uint32_t texel_stride(uint32_t pair_count)
{
    return pair_count <= 4 ? 2 : (pair_count + 1) / 2;
}

/* Where one byte of a texel comes from. With no image it is 255. */
struct texture_channel {
    const struct image *image;
    uint8_t component;
    bool srgb;
};

struct texture_recipe {
    uint32_t pair_count, root_pairs;
    struct sampler sampler;
    struct texture_channel channels[TEXTURE_MAX_PAIRS * 2]; /* the images are all of one size */
    bool has_normal;
    uint8_t normal_bytes[3];
};

/* NULL when memory runs out. `pool` may be NULL. */
struct texture *texture_create(const struct texture_recipe *recipe, struct pool *pool);

/* The same over the words of one that was made before, from images of the same size. NULL also
 * if their number is wrong. */
struct texture *texture_create_borrowing(const struct texture_recipe *recipe, const uint32_t *words,
                                         size_t word_count);

/* A clamped texture of one colour word whose levels the caller computes. */
struct texture *texture_create_blank(uint32_t width, uint32_t height, uint32_t level_count);
/* Sets a level from (width + 2) x (height + 2) encoded texels, the border included. */
void texture_store_level(struct texture *texture, uint32_t index, const uint32_t *bordered);

void texture_destroy(struct texture *texture);
