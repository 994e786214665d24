/* Buffers that are parts of a larger picture. */
#include "render/fixture.h"

enum { WIDTH = 420, HEIGHT = 260 };

static const struct rect PARTS[] = {
    { 0, 0, 191, 129 }, { 191, 0, 420, 129 }, { 37, 129, 256, 260 }, { 256, 128, 400, 203 }
};

static const struct sprite SPRITE = { .area = { 170, 110, 270, 150 },
                                      .fill = 0x80402010,
                                      .opacity = 255 };

/* A lamp, a thick clear ball and a frosted one, all near the seams of a heap. The lamp is last. */
static struct scene *make_glittering_heap(void)
{
    struct scene *scene = make_heap(4, 12);
    scene->settings.samples = 4;
    scene->settings.shadows = true;
    scene->settings.bloom = 0.5f;
    const struct vec3 eye = scene->cameras.items[0].eye;
    struct material glass = plain_material(color_grey(1)), lamp = glass;
    glass.model = MATERIAL_PBR;
    glass.transmission = 1;
    glass.roughness = 0;
    glass.optics.thickness = 2;
    add_ball(scene, vec3_scale(eye, 0.45), 0.07 * vec3_length(eye), glass);
    glass.roughness = 0.5f;
    add_ball(scene, vec3_add(vec3_scale(eye, 0.4), (struct vec3){ 1.2, 0, 0 }), 0.6, glass);
    lamp.emissive = (struct color){ 9, 6, 2 };
    add_ball(scene, vec3_add(vec3_scale(eye, 0.7), (struct vec3){ -0.1, 0.15, 0 }), 0.05, lamp);
    prepare(scene);
    return scene;
}

static struct canvas_place place_of(struct rect part)
{
    return (struct canvas_place){ WIDTH, HEIGHT, part.x0, part.y0 };
}

static struct picture make_part(struct rect part)
{
    return make_picture(part.x1 - part.x0, part.y1 - part.y0);
}

static int count_differences(const struct picture *part, struct rect area,
                             const struct picture *whole, int tolerance)
{
    int count = 0;
    for (int32_t y = MAX(area.y0, 0); y < MIN(area.y1, whole->height); y++)
        for (int32_t x = MAX(area.x0, 0); x < MIN(area.x1, whole->width); x++)
            count += largest_difference(pixel_at(part, x - area.x0, y - area.y0),
                                        pixel_at(whole, x, y)) > tolerance;
    return count;
}

/* Runs: at full quality, and enlarged from half the size. */
SIMD_TEST(the_parts_of_a_canvas_add_up_to_the_whole, 2)
{
    struct scene *scene = make_glittering_heap();
    struct frame_request request = { scene, NULL, &SPRITE, 1,
                                     .quality = _i % 2 ? QUALITY_HALF_SIZE : QUALITY_FULL };
    struct renderer *renderer = make_renderer(_i / 2, 2);
    struct picture whole = make_picture(WIDTH, HEIGHT);
    draw_into(&whole, renderer, &request);
    for (const struct rect *area = PARTS; area < PARTS + COUNT_OF(PARTS); area++) {
        struct picture part = make_part(*area);
        request.place = place_of(*area);
        draw_into(&part, renderer, &request);
        ck_assert_int_eq(count_differences(&part, *area, &whole, 1), 0);
        free(part.pixels);
    }
    free(whole.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

TEST(a_part_follows_a_lamp_that_moves_on_the_next_screen)
{
    struct scene *scene = make_glittering_heap();
    struct renderer *renderer = make_renderer(best_simd(), 2);
    struct render_target *target = render_target_create();
    const struct rect area = PARTS[1];
    struct picture whole = make_picture(WIDTH, HEIGHT), part = make_part(area);
    struct frame_request request = { .scene = scene, .place = place_of(area) };
    for (int step = 0; step < 6; step++) {
        scene->nodes.items[scene->nodes.count - 1].transform.translate.x -= 0.03;
        scene_touch(scene);
        scene_pose(scene, 0, NULL);
        request.held_frame = draw_next(&part, renderer, target, &request).frame;
        draw_into(&whole, renderer, &(struct frame_request){ .scene = scene });
        ck_assert_int_eq(count_differences(&part, area, &whole, 1), 0);
    }
    free(whole.pixels);
    free(part.pixels);
    render_target_destroy(target);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

TEST(a_buffer_that_reaches_past_the_canvas_shows_the_background_there)
{
    static const struct rect area = { -64, -128, WIDTH + 30, HEIGHT + 9 };
    struct scene *scene = make_heap(4, 5);
    scene->background.color = color_grey(0.3f);
    struct picture whole = draw_scene(scene, best_simd(), WIDTH, HEIGHT), part = make_part(area);
    struct renderer *renderer = make_renderer(best_simd(), 2);
    draw_into(&part, renderer, &(struct frame_request){ .scene = scene, .place = place_of(area) });
    ck_assert_int_le(count_differences(&part, area, &whole, 1), 3);
    assert_pixel(&part, 63, 300, color_grey(0.3f), 1);
    assert_pixel(&part, 300, 128 + HEIGHT, color_grey(0.3f), 1);
    free(whole.pixels);
    free(part.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}
