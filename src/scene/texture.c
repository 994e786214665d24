#include "scene/texture.h"

#include <math.h>

#include "base/array.h"
#include "base/color.h"
#include "base/macros.h"

enum { COLUMN_WIDTH = 1 << TEXTURE_COLUMN_BITS, ROWS_PER_TASK = 64, LOAD_WORDS = 4 };

struct level {
    uint32_t *words;
    int32_t width, height;
    ptrdiff_t stride, pitch; /* in words */
};

struct level_job {
    const struct texture *texture;
    const struct texture_recipe *recipe;
    uint32_t index;
    uint8_t tables[TEXTURE_MAX_PAIRS * 2][256]; /* from an image's bytes to a texel's */
};

static uint32_t count_words(const struct texture *texture)
{
    return DIVIDE_UP(texture->pair_count, 2);
}

static struct level level_of(const struct texture *texture, uint32_t index)
{
    return (struct level){
        .words = texture->words + texture->level_offsets[index],
        .width = (int32_t)MAX(texture->width >> index, 1),
        .height = (int32_t)MAX(texture->height >> index, 1),
        .stride = texel_stride(texture->pair_count),
        .pitch = (ptrdiff_t)texel_stride(texture->pair_count) * TEXTURE_COLUMN_PITCH,
    };
}

/* The border is at -1, and at the width and height. */
static uint32_t *texel_at(const struct level *level, int32_t x, int32_t y)
{
    const ptrdiff_t column = (x + 1) >> TEXTURE_COLUMN_BITS, within = (x + 1) & (COLUMN_WIDTH - 1);
    return level->words + (column * (level->height + 2) + y + 1) * level->pitch +
           within * level->stride;
}

/* Fills in where the levels lie, and leaves the texture without words. */
static struct texture *lay_out_levels(struct texture layout)
{
    const size_t stride = texel_stride(layout.pair_count);
    size_t words = 0, start = 0;
    for (uint32_t i = 0; i < TEXTURE_MAX_LEVELS; i++) {
        const uint32_t index = MIN(i, layout.level_count - 1);
        const uint32_t width = MAX(layout.width >> index, 1),
                       height = MAX(layout.height >> index, 1);
        const size_t column = (size_t)TEXTURE_COLUMN_PITCH * (height + 2) * stride;
        if (i == index) {
            start = words;
            words += DIVIDE_UP(width + 2, COLUMN_WIDTH) * column;
        }
        layout.level_offsets[i] = (int32_t)start;
        layout.column_steps[i] = (int32_t)(column - COLUMN_WIDTH * stride);
        layout.spans[0][i] = (float)width * 0x1p16f;
        layout.spans[1][i] = (float)height * 0x1p16f;
    }
    struct texture *texture = words < INT32_MAX ? malloc(sizeof *texture) : NULL;
    if (!texture)
        return NULL;
    *texture = layout;
    texture->word_count = words + LOAD_WORDS;
    return texture;
}

static struct texture *allocate_words(struct texture *texture)
{
    if (!texture)
        return NULL;
    texture->words = allocate_uncleared(texture->word_count, sizeof *texture->words);
    if (!texture->words) {
        free(texture);
        return NULL;
    }
    return texture;
}

static void tabulate_channel(uint8_t table[256], bool from_srgb, bool to_root)
{
    for (int i = 0; i < 256; i++) {
        const float linear = from_srgb ? srgb_to_linear((float)i / 255) : (float)i / 255;
        table[i] = (uint8_t)lrintf(255 * (to_root ? sqrtf(linear) : linear));
    }
}

/* A short normal in a coarser level is taken for many that disagree, so the first must have none.
 * JPEG and careless tools leave plenty. */
static void stretch_normal(uint32_t *texel, const uint8_t bytes[3])
{
    const float rounding = 0.012f;
    float normal[3], square = 0;
    for (int i = 0; i < 3; i++) {
        normal[i] = (float)(texel[bytes[i] / 4] >> bytes[i] % 4 * 8 & 255) * (2.0f / 255) - 1;
        square += normal[i] * normal[i];
    }
    if (square > 1 - rounding)
        return;
    const float scale = 127.5f / sqrtf(square);
    for (int i = 0; i < 3; i++) {
        const int shift = bytes[i] % 4 * 8;
        texel[bytes[i] / 4] &= ~(255U << shift);
        texel[bytes[i] / 4] |= (uint32_t)(normal[i] * scale + 128) << shift;
    }
}

/* Of the pixels from x0 up to x1. */
static void encode_row(const struct level_job *job, uint32_t *out, int32_t x0, int32_t x1,
                       int32_t y)
{
    const struct texture *texture = job->texture;
    const size_t first = (size_t)y * texture->width + (size_t)x0,
                 stride = texel_stride(texture->pair_count);
    for (size_t word = 0; word < count_words(texture); word++) {
        static const uint8_t white[COLUMN_WIDTH][4] = { [0 ... COLUMN_WIDTH - 1] = { 255 } };
        const uint8_t *sources[4];
        for (size_t i = 0; i < 4; i++) {
            const struct texture_channel *channel = &job->recipe->channels[word * 4 + i];
            sources[i] = channel->image ? &channel->image->pixels[first][channel->component]
                                        : (const uint8_t *)white;
        }
        const uint8_t(*tables)[256] = &job->tables[word * 4];
        for (size_t x = 0; x < (size_t)(x1 - x0); x++)
            out[x * stride + word] =
                tables[0][sources[0][x * 4]] | tables[1][sources[1][x * 4]] << 8 |
                tables[2][sources[2][x * 4]] << 16 | (uint32_t)tables[3][sources[3][x * 4]] << 24;
    }
    for (size_t x = 0; job->recipe->has_normal && x < (size_t)(x1 - x0); x++)
        stretch_normal(out + x * stride, job->recipe->normal_bytes);
}

typedef float channels __attribute__((vector_size(16)));
typedef int32_t channel_integers __attribute__((vector_size(16)));

/* All ones for the bytes of a word that hold roots. */
static channel_integers find_roots(const struct texture *texture, uint32_t word)
{
    return (channel_integers){ 0, 1, 0, 1 } < (int32_t)texture->root_pairs - 2 * (int32_t)word;
}

static channels choose(channel_integers where, channels chosen, channels other)
{
    return (channels)((where & (channel_integers)chosen) | (~where & (channel_integers)other));
}

static channels decode_word(uint32_t word, channel_integers roots)
{
    static const channels units = { 1, 0x1p-8f, 0x1p-16f, 0x1p-23f };
    const channel_integers spread = { (int32_t)word, (int32_t)word, (int32_t)word,
                                      (int32_t)(word >> 1) };
    const channel_integers bytes =
        spread & (channel_integers){ 0xff, 0xff00, 0xff0000, 0x7f800000 };
    const channels values = __builtin_convertvector(bytes, channels) * units;
    return choose(roots, values * values, values);
}

static uint32_t encode_word(channels values, channel_integers roots)
{
    values = choose(
        roots, (channels){ sqrtf(values[0]), sqrtf(values[1]), sqrtf(values[2]), sqrtf(values[3]) },
        values);
    /* Adding 2^23 rounds ties to even, so that levels do not drift brighter. */
    const channel_integers bytes = (channel_integers)(values + 0x1p23f) & 255;
    return (uint32_t)bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
           (uint32_t)bytes[3] << 24;
}

/* A bilinear sample at each texel's centre: the mean of four, where the sides are even. */
static void reduce_row(const struct level_job *job, uint32_t *out, int32_t x0, int32_t x1,
                       int32_t y)
{
    const struct level level = level_of(job->texture, job->index);
    const struct level above = level_of(job->texture, job->index - 1);
    const uint32_t words = count_words(job->texture);
    const float step = (float)above.width / (float)level.width;
    const float row = ((float)y + 0.5f) * (float)above.height / (float)level.height - 0.5f;
    const float down = row - (float)(int32_t)row;
    for (int32_t x = x0; x < x1; x++, out += level.stride) {
        const float column = ((float)x + 0.5f) * step - 0.5f;
        const float right = column - (float)(int32_t)column;
        const uint32_t *top = texel_at(&above, (int32_t)column, (int32_t)row);
        for (uint32_t word = 0; word < words; word++, top++) {
            const channel_integers roots = find_roots(job->texture, word);
            const channels upper = decode_word(top[0], roots) * (1 - right) +
                                   decode_word(top[above.stride], roots) * right;
            const channels lower = decode_word(top[above.pitch], roots) * (1 - right) +
                                   decode_word(top[above.pitch + above.stride], roots) * right;
            out[word] = encode_word(upper * (1 - down) + lower * down, roots);
        }
    }
}

static void fill_rows(void *data, uint32_t task, uint32_t worker)
{
    (void)worker;
    const struct level_job *job = data;
    const struct level level = level_of(job->texture, job->index);
    const int32_t first = (int32_t)task * ROWS_PER_TASK;
    for (int32_t y = first; y < MIN(first + ROWS_PER_TASK, level.height); y++)
        for (int32_t x = -1; x < level.width; x += COLUMN_WIDTH)
            (job->index ? reduce_row : encode_row)(job, texel_at(&level, MAX(x, 0), y), MAX(x, 0),
                                                   MIN(x + COLUMN_WIDTH, level.width), y);
}

static void copy_texel(const struct level *level, uint32_t *to, const uint32_t *from)
{
    for (ptrdiff_t i = 0; i < level->stride; i++)
        to[i] = from[i];
}

static void fill_border(const struct level *level, const enum wrap wrap[2])
{
    const int32_t right = level->width - 1, bottom = level->height - 1;
    const int32_t left_source = wrap[0] == WRAP_REPEAT ? right : 0;
    const int32_t top_source = wrap[1] == WRAP_REPEAT ? bottom : 0;
    for (int32_t y = 0; y <= bottom; y++) {
        copy_texel(level, texel_at(level, -1, y), texel_at(level, left_source, y));
        copy_texel(level, texel_at(level, right + 1, y), texel_at(level, right - left_source, y));
    }
    for (int32_t x = -1; x <= right + 1; x++) {
        copy_texel(level, texel_at(level, x, -1), texel_at(level, x, top_source));
        copy_texel(level, texel_at(level, x, bottom + 1), texel_at(level, x, bottom - top_source));
    }
}

/* Stores the copies that bring each texel's neighbours within reach of its address. */
static void add_neighbours(const struct level *level, bool paired)
{
    for (int32_t x = -1; x <= level->width; x += COLUMN_WIDTH) {
        for (int32_t y = -1; x + COLUMN_WIDTH <= level->width && y <= level->height; y++)
            copy_texel(level, texel_at(level, x, y) + COLUMN_WIDTH * level->stride,
                       texel_at(level, x + COLUMN_WIDTH, y));
        uint32_t *const end = texel_at(level, x, level->height);
        for (uint32_t *texel = texel_at(level, x, -1); paired && texel < end; texel += 2)
            texel[1] = texel[level->pitch];
    }
}

static uint32_t count_levels(const struct image *image, enum filter filter)
{
    if (filter == FILTER_LINEAR || filter == FILTER_NEAREST)
        return 1;
    return 32 - (uint32_t)__builtin_clz(image->width | image->height | 1);
}

static struct texture *lay_out_recipe(const struct texture_recipe *recipe)
{
    const struct image *sizer = NULL;
    for (size_t byte = 0; byte < COUNT_OF(recipe->channels) && !sizer; byte++)
        sizer = recipe->channels[byte].image;
    if (!sizer || MAX(sizer->width, sizer->height) > TEXTURE_MAX_SIDE)
        return NULL;
    return lay_out_levels((struct texture){
        .width = sizer->width,
        .height = sizer->height,
        .level_count = count_levels(sizer, recipe->sampler.filter),
        .pair_count = recipe->pair_count,
        .root_pairs = recipe->root_pairs,
        .sampler = recipe->sampler,
    });
}

struct texture *texture_create(const struct texture_recipe *recipe, struct pool *pool)
{
    struct texture *texture = allocate_words(lay_out_recipe(recipe));
    struct level_job job = { .texture = texture, .recipe = recipe };
    for (uint32_t byte = 0; byte < ROUND_UP(recipe->pair_count, 2) * 2; byte++)
        tabulate_channel(job.tables[byte], recipe->channels[byte].srgb,
                         pair_of_byte(byte) < recipe->root_pairs);
    for (; texture && job.index < texture->level_count; job.index++) {
        const struct level level = level_of(texture, job.index);
        pool_run(pool, fill_rows, &job, (uint32_t)DIVIDE_UP(level.height, ROWS_PER_TASK));
        fill_border(&level, texture->sampler.wrap);
        add_neighbours(&level, count_words(texture) == 1);
    }
    return texture;
}

struct texture *texture_create_borrowing(const struct texture_recipe *recipe, const uint32_t *words,
                                         size_t word_count)
{
    struct texture *texture = lay_out_recipe(recipe);
    if (!texture || texture->word_count != word_count) {
        free(texture);
        return NULL;
    }
    texture->words = (uint32_t *)words;
    texture->borrowed = true;
    return texture;
}

struct texture *texture_create_blank(uint32_t width, uint32_t height, uint32_t level_count)
{
    return allocate_words(lay_out_levels((struct texture){
        .width = width,
        .height = height,
        .level_count = level_count,
        .pair_count = 2,
        .root_pairs = 2,
        .sampler = { { WRAP_CLAMP, WRAP_CLAMP }, FILTER_TRILINEAR },
    }));
}

void texture_store_level(struct texture *texture, uint32_t index, const uint32_t *bordered)
{
    const struct level level = level_of(texture, index);
    for (int32_t y = -1; y <= level.height; y++)
        for (int32_t x = -1; x <= level.width; x++)
            *texel_at(&level, x, y) = *bordered++;
    add_neighbours(&level, true);
}

void texture_destroy(struct texture *texture)
{
    if (texture && !texture->borrowed)
        free(texture->words);
    free(texture);
}
