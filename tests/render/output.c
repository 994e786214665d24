/* From a finished tile to the target's memory. */
#include <errno.h>

#include "render/fixture.h"

enum { WIDTH = 133, HEIGHT = 71, PADDING = 12, UNTOUCHED = 0xa5 };

static struct framebuffer draw_padded(struct renderer *renderer,
                                      const struct frame_request *request,
                                      struct pixel_format format)
{
    const bool sideways = request->rotation % 2;
    struct framebuffer target = { NULL, sideways ? HEIGHT : WIDTH, sideways ? WIDTH : HEIGHT, 0,
                                  format };
    target.pitch = (size_t)target.width * format.bytes + PADDING;
    uint8_t *bytes = malloc(target.pitch * (size_t)target.height);
    target.pixels = memset(bytes, UNTOUCHED, target.pitch * (size_t)target.height);
    ck_assert_int_eq(renderer_draw(renderer, NULL, request, &target, NULL), 0);
    for (size_t i = 0; i < (size_t)target.height * PADDING; i++)
        if (bytes[(i / PADDING + 1) * target.pitch - 1 - i % PADDING] != UNTOUCHED)
            ck_abort_msg("the padding of row %zu was written to", i / PADDING);
    return target;
}

static uint32_t word_at(const struct framebuffer *target, int32_t x, int32_t y)
{
    uint32_t word = 0;
    memcpy(&word,
           (uint8_t *)target->pixels + (size_t)y * target->pitch + (size_t)x * target->format.bytes,
           target->format.bytes);
    return word;
}

SIMD_TEST(a_rotated_picture_turns_clockwise, 4)
{
    struct scene *scene = make_heap(8, 5);
    struct picture upright = draw_scene(scene, _i / 4, WIDTH, HEIGHT);
    struct renderer *renderer = make_renderer(_i / 4, 2);
    const struct frame_request request = { .scene = scene, .rotation = _i % 4 };
    const struct framebuffer turned = draw_padded(renderer, &request, PIXEL_FORMAT_XRGB8888);
    for (int32_t i = 0; i < WIDTH * HEIGHT; i++) {
        const int32_t x = i % WIDTH, y = i / WIDTH, right = WIDTH - 1 - x, below = HEIGHT - 1 - y;
        const int32_t places[4][2] = { { x, y }, { below, x }, { right, below }, { y, right } };
        if (word_at(&turned, places[_i % 4][0], places[_i % 4][1]) != upright.pixels[i])
            ck_abort_msg("pixel (%d, %d) is not where it belongs", x, y);
    }
    free(turned.pixels);
    free(upright.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

/* An aligned target takes most tiles as they are encoded; a packed one of this width takes none
 * that way. */
SIMD_TEST(an_aligned_target_gets_the_same_picture_and_nothing_more, 2)
{
    enum { PITCH = 144, ROWS = 80 };
    const int32_t height = _i % 2 ? 70 : 72;
    struct scene *scene = make_heap(8, 5);
    scene->background.kind = BACKGROUND_GRADIENT;
    scene->background.second = color_grey(0.5f);
    prepare(scene);
    const struct sprite sprite = { .area = { 70, 5, 90, 20 }, .fill = 0x80402010, .opacity = 255 };
    const struct frame_request request = { .scene = scene, .sprites = &sprite, .sprite_count = 1 };
    struct renderer *renderer = make_renderer(_i / 2, 2);
    struct picture packed = make_picture(WIDTH, height);
    draw_into(&packed, renderer, &request);

    uint32_t(*rows)[PITCH] = allocate_aligned(ROWS, sizeof *rows);
    const struct framebuffer target = { rows, WIDTH, height, sizeof *rows, PIXEL_FORMAT_XRGB8888 };
    ck_assert_int_eq(renderer_draw(renderer, NULL, &request, &target, NULL), 0);
    for (int32_t y = 0; y < ROWS; y++)
        for (int32_t x = 0; x < PITCH; x++)
            if (rows[y][x] != (x < WIDTH && y < height ? packed.pixels[y * WIDTH + x] : 0))
                ck_abort_msg("pixel (%d, %d) is %08x", x, y, rows[y][x]);
    free(rows);
    free(packed.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

/* Over a square of the dither, each channel averages to the colour asked for. */
SIMD_TEST(other_formats_keep_the_colour, 1)
{
    const struct pixel_format formats[] = {
        PIXEL_FORMAT_RGB565,
        { 3, { 0, 8 }, { 8, 8 }, { 16, 8 } },
        { 4, { 20, 10 }, { 10, 10 }, { 0, 10 } },
        { 1, { 5, 3 }, { 2, 3 }, { 0, 2 } },
    };
    struct scene *scene = make_scene((struct vec3){ 0, 0, 5 });
    scene->background.color = color_from_hex(0xc3651b);
    prepare(scene);
    struct renderer *renderer = make_renderer(_i, 1);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const struct framebuffer target =
            draw_padded(renderer, &(struct frame_request){ .scene = scene }, formats[i]);
        const struct pixel_channel channels[] = { formats[i].red, formats[i].green,
                                                  formats[i].blue };
        for (int k = 0; k < 3; k++) {
            const uint32_t most = (1U << channels[k].bits) - 1;
            double sum = 0;
            for (int32_t at = 0; at < 16; at++)
                sum +=
                    word_at(&target, WIDTH - 1 - at % 4, 62 + at / 4) >> channels[k].shift & most;
            ck_assert_double_eq_tol(sum / 16, (0xc3651b >> (16 - 8 * k) & 255) * most / 255.0,
                                    channels[k].bits < 8 ? 1.0 / 30 : 0.5);
        }
        ck_assert_uint_eq(word_at(&target, 0, 0) >> 30, formats[i].bytes == 4 ? 3 : 0);
        free(target.pixels);
    }
    renderer_destroy(renderer);
    scene_destroy(scene);
}

SIMD_TEST(every_srgb_level_comes_back_exactly, 2)
{
    struct scene *scene = make_flat_scene(256, 8);
    scene->settings.samples = _i % 2 ? 4 : 1;
    for (uint32_t level = 0; level < 256; level++)
        add_card(scene, (struct vec3){ level, 0, 0 }, 1, 8,
                 unlit_material(color_from_hex(level << 16 | (255 - level) << 8 | level)));
    struct picture picture = draw_scene(scene, _i / 2, 256, 8);
    for (uint32_t i = 0; i < 256 * 8; i++)
        if (picture.pixels[i] != (0xff000000 | i % 256 << 16 | (255 - i % 256) << 8 | i % 256))
            ck_abort_msg("level %u came back as %08x", i % 256, picture.pixels[i]);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(an_alpha_channel_leaves_the_background_out, 1)
{
    struct scene *scene = make_flat_scene(WIDTH, HEIGHT);
    scene->background.color = color_grey(1);
    scene->settings.samples = 4;
    add_card(scene, (struct vec3){ 0, 0, 0 }, 10.5, HEIGHT,
             unlit_material(color_from_hex(0xff8000)));
    prepare(scene);
    struct renderer *renderer = make_renderer(_i, 1);
    const struct framebuffer target =
        draw_padded(renderer, &(struct frame_request){ .scene = scene }, PIXEL_FORMAT_ARGB8888);
    ck_assert_uint_eq(word_at(&target, 5, 5), 0xffff8000);
    ck_assert_uint_eq(word_at(&target, 10, 5) >> 24, 128);
    ck_assert_int_le(largest_difference(word_at(&target, 10, 5), 0xff8000), 2);
    ck_assert_uint_eq(word_at(&target, 11, 5) | word_at(&target, 100, 70), 0);
    free(target.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

SIMD_TEST(sprites_blend_in_order_across_tiles, 1)
{
    uint32_t ramp[100 * 3];
    for (uint32_t i = 0; i < COUNT_OF(ramp); i++)
        ramp[i] = 0x80000000 | i % 100;
    const struct sprite sprites[] = {
        { .area = { -5, -5, 90, 65 }, .fill = 0xffc80000, .opacity = 255 },
        { .area = { 41, 63, 141, 66 }, .pixels = ramp, .opacity = 255 },
        { .area = { 3, 3, 6, 4 }, .fill = 0xff00ff00, .opacity = 51 },
    };
    struct renderer *renderer = make_renderer(_i, 2);
    struct picture picture = make_picture(WIDTH, HEIGHT);
    draw_into(&picture, renderer, &(struct frame_request){ .sprites = sprites, .sprite_count = 3 });
    ck_assert_uint_eq(pixel_at(&picture, 40, 64), 0xc80000);
    ck_assert_uint_eq(pixel_at(&picture, 89, 64), 0x640000 + 48);
    ck_assert_uint_eq(pixel_at(&picture, 132, 65), 91);
    ck_assert_uint_eq(pixel_at(&picture, 90, 62), 0);
    ck_assert_uint_eq(pixel_at(&picture, 5, 3), 0xa03300);
    ck_assert_uint_eq(pixel_at(&picture, 6, 3), 0xc80000);
    free(picture.pixels);
    renderer_destroy(renderer);
}

/* A pixel wide at half the size, the edge rises through the spline's values without overshoot. */
SIMD_TEST(half_size_is_enlarged_by_the_spline, 1)
{
    struct scene *scene = make_flat_scene(WIDTH + 1, HEIGHT + 1);
    scene->background.color = color_grey(0.2f);
    add_card(scene, (struct vec3){ 64, 0, 0 }, 100, HEIGHT + 1 - 20,
             unlit_material(color_grey(0.8f)));
    prepare(scene);
    struct renderer *renderer = make_renderer(_i, 2);
    struct picture picture = make_picture(WIDTH + 1, HEIGHT + 1);
    draw_into(&picture, renderer,
              &(struct frame_request){ .scene = scene, .quality = QUALITY_HALF_SIZE });
    const float shares[] = { 0, 0, 26 / 128.0f, 102 / 128.0f, 1, 1 };
    for (int32_t i = 0; i < 6; i++) {
        assert_pixel(&picture, 61 + i, HEIGHT, color_grey(0.2f + 0.6f * shares[i]), 1);
        assert_pixel(&picture, WIDTH, 17 + i, color_grey(0.2f + 0.6f * shares[i]), 1);
    }
    assert_pixel(&picture, 0, 0, color_grey(0.2f), 1);
    free(picture.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

SIMD_TEST(a_viewport_shows_what_a_screen_of_its_size_would, 1)
{
    struct scene *scene = make_heap(4, 5);
    struct picture alone = draw_scene(scene, _i, 90, 50);
    scene->viewports.items[0] = (struct viewport){ 0, 0, 0.25, 1, 0 };
    *ARRAY_APPEND(&scene->viewports) = (struct viewport){ 0.45, 0.3, 0.45, 0.5, 0 };
    struct picture shared = draw_scene(scene, _i, 200, 100);
    int off = 0;
    for (int32_t i = 0; i < 90 * 50; i++)
        off += largest_difference(alone.pixels[i], pixel_at(&shared, 90 + i % 90, 30 + i / 90)) > 1;
    ck_assert_int_le(off, 3);
    assert_pixel(&shared, 89, 79, scene->background.color, 0);
    assert_pixel(&shared, 179, 80, scene->background.color, 0);
    ck_assert_uint_ne(pixel_at(&shared, 49, 99), encode(scene->background.color));
    free(alone.pixels);
    free(shared.pixels);
    scene_destroy(scene);
}

TEST(a_target_too_narrow_for_its_rows_is_refused)
{
    uint32_t pixels[16];
    struct renderer *renderer = make_renderer(0, 1);
    const struct framebuffer target = { pixels, 4, 4, 12, PIXEL_FORMAT_XRGB8888 };
    ck_assert_int_eq(renderer_draw(renderer, NULL, &(struct frame_request){ 0 }, &target, NULL),
                     -EINVAL);
    renderer_destroy(renderer);
}
