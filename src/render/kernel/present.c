/* Writes a finished tile to the buffer, under its sprites, turned and packed on the way. That
 * memory is often write-combined, so it is written once, in order, and never read. */
#include "render/kernel/tile.h"
#include "render/simd/tables.h"

/* Turns the whole square, so that a partial tile ends up in another of its corners. */
static void rotate_square(const uint32_t *from, uint32_t *to, enum rotation rotation)
{
    if (rotation == ROTATE_180) {
        for (int i = 0; i < STRIPS; i++)
            ((vi *)to)[i] = permute(((const vi *)from)[STRIPS - 1 - i], LANES - 1 - lane_numbers());
        return;
    }
    const bool clockwise = rotation == ROTATE_90;
    for (ptrdiff_t column = 0; column < TILE_SIDE; column += 4)
        for (ptrdiff_t x = 0; x < TILE_SIDE; x += LANES) {
            const void *rows[LANES];
            EACH_LANE (i)
                rows[i] = from + (clockwise ? TILE_SIDE - 1 - x - i : x + i) * TILE_SIDE + column;
            const struct quad quad = gather(rows);
            const vf columns[] = { quad.x, quad.y, quad.z, quad.w };
            UNROLLED
            for (int i = 0; i < 4; i++)
                istore(to + (clockwise ? column + i : TILE_SIDE - 1 - column - i) * TILE_SIDE + x,
                       (vi)columns[i]);
        }
}

static void copy_row(uint8_t *to, const uint32_t *from, int32_t count)
{
    if (count % LANES || (uintptr_t)to % sizeof(vi)) {
        memcpy(to, from, (size_t)count * sizeof *from);
        return;
    }
    for (int32_t x = 0; x < count; x += LANES)
        store_streaming(to + (size_t)x * sizeof *from, iload(from + x));
}

/* `threshold` runs from 0 to 1, and is what dithers. */
INLINE vi pack_channel(vf level, struct pixel_channel channel, vf threshold)
{
    const float most = (float)((1U << channel.bits) - 1);
    const vf rounding = channel.bits < 8 ? threshold : splat(0.5f);
    return __builtin_convertvector(at_most(level * (most / 255) + rounding, most), vi)
           << channel.shift;
}

static uint32_t bits_of(struct pixel_channel channel)
{
    return ((1U << channel.bits) - 1) << channel.shift;
}

static void convert_row(uint8_t *to, const uint32_t *from, struct rect row,
                        const struct pixel_format *format)
{
    typedef uint16_t narrow __attribute__((vector_size(LANES * 2)));
    vf threshold = { 0 };
    EACH_LANE (i)
        threshold[i] = (dither_order[row.y0 % 4 * 4 + (row.x0 + i) % 4] + 0.5f) / 16;

    /* Some displays take spare bits for alpha. */
    const uint32_t spare = ~(bits_of(format->red) | bits_of(format->green) | bits_of(format->blue) |
                             bits_of(format->alpha));
    uint8_t packed[TILE_SIDE * 4 + 4];
    const size_t count = (size_t)(row.x1 - row.x0), bytes = format->bytes;
    for (size_t x = 0; x < count; x += LANES) {
        const vi pixel = iload(from + x);
        const vf alpha = to_float(pixel >> 24 & 255), scale = 255 / at_least(alpha, 1);
        const vi words =
            pack_channel(to_float(pixel >> 16 & 255) * scale, format->red, threshold) |
            pack_channel(to_float(pixel >> 8 & 255) * scale, format->green, threshold) |
            pack_channel(to_float(pixel & 255) * scale, format->blue, threshold) |
            pack_channel(alpha, format->alpha, threshold) | (int32_t)spare;
        if (bytes == 4) {
            istore(packed + x * 4, words);
        } else if (bytes == 2) {
            const narrow halves = __builtin_convertvector(words, narrow);
            memcpy(packed + x * 2, &halves, sizeof halves);
        } else {
            EACH_LANE (i)
                memcpy(packed + (x + (size_t)i) * bytes, (const int32_t *)&words + i,
                       sizeof(int32_t));
        }
    }
    memcpy(to, packed, count * bytes);
}

static bool is_native(const struct framebuffer *buffer)
{
    return !memcmp(&buffer->format, &PIXEL_FORMAT_XRGB8888, sizeof buffer->format);
}

struct pixel_rows present_directly(const struct frame *frame, struct rect area)
{
    const struct framebuffer *buffer = frame->buffer;
    const struct rect screen = frame->screen, square = tile_around(area);
    const int32_t x = square.x0 - screen.x0, y = square.y0 - screen.y0;
    if (frame->request->rotation != ROTATE_0 || frame->request->twin_count || !is_native(buffer) ||
        ((uintptr_t)buffer->pixels | buffer->pitch) % sizeof(vi) || x < 0 || y < 0 || x % LANES ||
        square.x1 > screen.x1 || area.y1 > screen.y1 || area.y1 % PATCH_SIDE ||
        sprites_touch(frame, area))
        return (struct pixel_rows){ 0 };
    const size_t pitch = buffer->pitch / sizeof(uint32_t);
    return (struct pixel_rows){ (uint32_t *)buffer->pixels + (size_t)y * pitch + x, pitch, true };
}

static void write_rows(const struct framebuffer *buffer, const uint32_t *from, struct rect place)
{
    const bool native = is_native(buffer);
    uint8_t *to = (uint8_t *)buffer->pixels + (size_t)place.y0 * buffer->pitch +
                  (size_t)place.x0 * buffer->format.bytes;
    for (int32_t y = place.y0; y < place.y1; y++, from += TILE_SIDE, to += buffer->pitch) {
        if (native)
            copy_row(to, from, place.x1 - place.x0);
        else
            convert_row(to, from, (struct rect){ place.x0, y, place.x1, y + 1 }, &buffer->format);
    }
}

void present_tile(struct tile *tile, const struct frame *frame, struct rect area)
{
    static const struct rect square = { 0, 0, TILE_SIDE, TILE_SIDE };
    const enum rotation rotation = frame->request->rotation;
    area = rect_intersect(area, frame->screen);
    const struct rect source = rect_rotate(rect_within_tile(area), square, rotation);
    const struct rect place = rect_rotate(area, frame->screen, rotation);
    const uint32_t *from = tile->pixels;
    sprites_blend(tile->pixels, frame, area);
    if (rotation != ROTATE_0) {
        rotate_square(tile->pixels, tile->spare_pixels, rotation);
        from = tile->spare_pixels;
    }
    from += source.y0 * TILE_SIDE + source.x0;

    write_rows(frame->buffer, from, place);
    for (size_t i = 0; i < frame->request->twin_count; i++)
        write_rows(&frame->request->twins[i], from, place);
}
