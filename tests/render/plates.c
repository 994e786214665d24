/* What reads beyond its own pixel: glass, and bloom. */
#include "render/fixture.h"

enum { SIDE = 128, MIDDLE = SIDE / 2 };

static const struct color RED = { 1, 0, 0 }, GREEN = { 0, 1, 0 };

/* It reflects nothing, which leaves only what it lets through. */
static struct material clear_glass(float thickness)
{
    struct material glass = plain_material(color_grey(1));
    glass.model = MATERIAL_PBR;
    glass.transmission = 1;
    glass.roughness = glass.optics.specular = 0;
    glass.optics.thickness = thickness;
    return glass;
}

static struct node *add_pane(struct scene *scene, double z, struct material material)
{
    return add_card(scene, (struct vec3){ 0, 0, z }, SIDE, SIDE, material);
}

/* A wall that is white to the right of the middle, behind a pane that is turned by 45 degrees. */
static struct scene *make_slanted_pane(struct material glass)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    add_card(scene, (struct vec3){ MIDDLE, 0, -45 }, MIDDLE, SIDE, unlit_material(color_grey(1)));
    struct node *pane = add_card(scene, (struct vec3){ -50, 0, 0 }, 100, SIDE, glass);
    pane->transform.translate.x = MIDDLE;
    pane->transform.rotate = quat_from_axis_angle((struct vec3){ 0, 1, 0 }, 45);
    return scene;
}

/* How far the wall's edge has moved to the right, in one channel. */
static double edge_shift(const struct picture *picture, int shift)
{
    double dark = 0;
    for (int32_t x = MIDDLE - 24; x < MIDDLE + 24; x++)
        dark += 1 - srgb_to_linear((float)(pixel_at(picture, x, MIDDLE) >> shift & 255) / 255);
    return dark - 24;
}

static double snell_shift(double thickness, double ior)
{
    return thickness * sin(M_PI / 4 - asin(M_SQRT1_2 / ior));
}

static void finish(struct scene *scene, struct picture picture)
{
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(thick_glass_bends_each_colour_by_snells_law, 1)
{
    struct material glass = clear_glass(30);
    glass.optics.dispersion = 16; /* the indices are 1.3, 1.5 and 1.7 */
    struct scene *scene = make_slanted_pane(glass);
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(edge_shift(&picture, 16 - 8 * i), snell_shift(30, 1.3 + 0.2 * i),
                                0.25);
    finish(scene, picture);
}

SIMD_TEST(clear_glass_shows_a_gradient_and_nothing_that_has_gone, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->background = (struct background){ BACKGROUND_GRADIENT, RED, GREEN };
    struct picture bare = draw_scene(scene, _i, SIDE, SIDE), seen = make_picture(SIDE, SIDE);
    add_card(scene, (struct vec3){ 10, 10, -20 }, 30, 30, unlit_material(color_grey(1)));
    add_pane(scene, 0, clear_glass(0));
    prepare(scene);
    struct renderer *renderer = make_renderer(_i, 1);
    for (int frame = 0; frame < 4; frame++) {
        const bool shows = scene->nodes.items[0].visible = frame == 1;
        scene_touch(scene);
        scene_pose(scene, 0, NULL);
        draw_into(&seen, renderer, &(struct frame_request){ .scene = scene });
        for (int32_t y = SIDE - 20; y > 0; y -= 50) {
            const uint32_t wanted = shows && y == SIDE - 20 ? 0xffffff : pixel_at(&bare, 20, y);
            ck_assert_int_le(largest_difference(pixel_at(&seen, 20, y), wanted), 2);
        }
    }
    renderer_destroy(renderer);
    free(bare.pixels);
    finish(scene, seen);
}

/* With shadows, only the points that may glint are lit. Runs: from before it, and from behind. */
SIMD_TEST(glass_glints_alike_with_and_without_shadows, 4)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material glass = clear_glass(0);
    glass.optics.specular = 1;
    glass.roughness = _i / 2 % 2 ? 0.25f : 0.08f;
    add_ball(scene, (struct vec3){ MIDDLE, MIDDLE, 0 }, 50, glass);
    add_light(scene, LIGHT_DIRECTIONAL, 2)->direction = (struct vec3){ 0.5, -0.4, _i % 2 ? 1 : -1 };
    struct picture all = draw_scene(scene, _i / 4, SIDE, SIDE);
    scene->settings.shadows = true;
    struct picture few = draw_scene(scene, _i / 4, SIDE, SIDE);
    uint32_t brightest = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        ck_assert_int_le(largest_difference(all.pixels[i], few.pixels[i]), 2);
        brightest = MAX(brightest, few.pixels[i] & 255);
    }
    ck_assert_uint_gt(brightest, 100);
    free(all.pixels);
    finish(scene, few);
}

TEST(what_stands_in_front_of_glass_is_not_seen_through_it)
{
    struct scene *scene = make_slanted_pane(clear_glass(30));
    add_card(scene, (struct vec3){ 44, 0, 45 }, 6, SIDE, unlit_material(RED));
    struct picture picture = draw_scene(scene, best_simd(), SIDE, SIDE);
    assert_pixel(&picture, 47, MIDDLE, RED, 0);
    assert_pixel(&picture, 47 + (int32_t)snell_shift(30, 1.5), MIDDLE, color_grey(0), 0);
    finish(scene, picture);
}

/* The thickness is 5, times 0.4 from the map, times 3 from the node: twice the distance. */
SIMD_TEST(a_volume_absorbs_by_beers_law, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->background.color = color_grey(1);
    struct material glass = clear_glass(5);
    glass.color.b = 0.5f;
    glass.optics.attenuation_color = (struct color){ 0.5f, 0.9f, 1 };
    glass.optics.attenuation_distance = 3;
    glass.maps[MAP_THICKNESS].image = add_image(scene, 1, 1, &(uint32_t){ 0xffff66ff });
    add_pane(scene, 0, glass)->transform.scale.z = 3;
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    assert_pixel(&picture, MIDDLE, MIDDLE, ((struct color){ 0.25f, 0.81f, 0.5f }), 1);
    finish(scene, picture);
}

/* Runs: glass that bends rays, and glass with the index of air. */
SIMD_TEST(rough_glass_blurs_an_edge_without_moving_it, 2)
{
    struct material glass = clear_glass(0);
    glass.roughness = 0.55f;
    glass.optics.ior = _i % 2 ? 1 : 1.5f;
    struct scene *scene = make_slanted_pane(glass);
    struct picture picture = draw_scene(scene, _i / 2, SIDE, SIDE);
    ck_assert_double_eq_tol(edge_shift(&picture, 0), 0, 0.25);
    ck_assert_int_eq((pixel_at(&picture, MIDDLE - 4, MIDDLE) & 255) > 60, _i % 2 == 0);
    assert_pixel(&picture, MIDDLE - 30, MIDDLE, color_grey(0), 0);
    finish(scene, picture);
}

/* Red at half opacity, behind and in front of the glass in turn, counts just once. */
SIMD_TEST(blended_surfaces_show_once_on_either_side_of_glass, 2)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->settings.samples = 4;
    scene->background.color = GREEN;
    struct material veil = unlit_material(RED), glass = clear_glass(0);
    veil.alpha_mode = ALPHA_BLEND;
    veil.opacity = 0.5f;
    glass.color.r = 0.5f;
    add_pane(scene, 0, glass);
    add_pane(scene, _i % 2 ? 10 : -10, veil);
    struct picture picture = draw_scene(scene, _i / 2, SIDE, SIDE);
    assert_pixel(&picture, MIDDLE, MIDDLE, ((struct color){ _i % 2 ? 0.5f : 0.25f, 0.5f, 0 }), 1);
    finish(scene, picture);
}

TEST(glass_shows_behind_glass)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    add_light(scene, LIGHT_AMBIENT, 1);
    struct material vase = clear_glass(1);
    vase.optics.attenuation_color = RED;
    vase.optics.attenuation_distance = 1;
    add_pane(scene, 0, clear_glass(0));
    add_card(scene, (struct vec3){ MIDDLE, 0, -10 }, MIDDLE, SIDE, vase);
    struct picture picture = draw_scene(scene, best_simd(), SIDE, SIDE);
    assert_pixel(&picture, MIDDLE - 9, MIDDLE, color_grey(0), 0);
    ck_assert_uint_gt(pixel_at(&picture, MIDDLE + 9, MIDDLE), 0x800000);
    ck_assert_uint_eq(pixel_at(&picture, MIDDLE + 9, MIDDLE) & 0xffff, 0);
    finish(scene, picture);
}

TEST(light_is_tone_mapped_once_on_its_way_through_glass)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->settings.tonemap = TONEMAP_NEUTRAL;
    scene->settings.exposure = 2;
    add_light(scene, LIGHT_AMBIENT, 1);
    add_pane(scene, -10, plain_material((struct color){ 1, 0.4f, 0.1f }));
    add_card(scene, (struct vec3){ 0 }, MIDDLE, SIDE, clear_glass(0));
    struct picture picture = draw_scene(scene, best_simd(), SIDE, SIDE);
    ck_assert_int_le(largest_difference(pixel_at(&picture, 9, 9), pixel_at(&picture, 99, 9)), 1);
    finish(scene, picture);
}

/* Runs: as it is; hidden behind a card; with no bloom. */
SIMD_TEST(bloom_spreads_its_share_of_the_emitted_light_that_is_seen, 3)
{
    enum { WIDE = 256, LAMP = 16, CORNER = (WIDE - LAMP) / 2 };
    struct scene *scene = make_flat_scene(WIDE, WIDE);
    scene->settings.bloom = _i % 3 == 2 ? 0 : 0.1f;
    struct material lamp = plain_material(color_grey(0));
    lamp.emissive = (struct color){ 0, 8, 0 };
    add_card(scene, (struct vec3){ CORNER, CORNER, 0 }, LAMP, LAMP, lamp);
    add_card(scene, (struct vec3){ 20, 20, 0 }, LAMP, LAMP, unlit_material(RED));
    if (_i % 3 == 1)
        add_card(scene, (struct vec3){ 99, 99, 9 }, 60, 60, plain_material(color_grey(0)));
    struct picture picture = draw_scene(scene, _i / 3, WIDE, WIDE);
    assert_pixel(&picture, 38, WIDE - 28, color_grey(0), 0);
    double halo = 0; /* to the right of the lamp, in lamps' worth of light */
    for (int32_t i = 0; i < WIDE * WIDE; i++)
        if (i % WIDE >= CORNER + LAMP)
            halo += srgb_to_linear((float)(picture.pixels[i] >> 8 & 255) / 255) / (8 * LAMP * LAMP);
    /* Blurs with deviations of 1 to 9 pixels put about a tenth of it past one side. */
    ck_assert_double_eq_tol(halo, _i % 3 ? 0 : 0.1 * 0.11, 0.004);
    finish(scene, picture);
}

/* A lamp that circles behind a frosted ball, in the corner of a wide view. */
static struct scene *make_lamp_and_ball(void)
{
    struct scene *scene = make_flat_scene(700, 333);
    scene->settings.samples = 4;
    add_light(scene, LIGHT_DIRECTIONAL, 1);
    struct material glass = clear_glass(20), lamp = plain_material(color_grey(0.5f));
    glass.roughness = 0.6f;
    lamp.emissive = (struct color){ 3, 1, 0 };
    add_ball(scene, (struct vec3){ 600, 100, 0 }, 45, glass)->transform.scale.y = 2;
    struct node *node = add_ball(scene, (struct vec3){ 470, 100, -40 }, 8, lamp);
    node->transform.pivot.x = 60;
    node->motion = (struct motion){ .spin_axis = { 0, 0, 1 }, .spin_speed = 400 };
    prepare(scene);
    return scene;
}

/* Runs: without bloom, and with it. The full pictures are drawn on another number of threads. */
LOOP_TEST(partial_redraws_of_plates_equal_full_ones, 2)
{
    enum { BUFFERS = 2, WIDTH = 700, HEIGHT = 333 };
    struct scene *scene = make_lamp_and_ball();
    scene->settings.bloom = (float)_i;
    struct renderer *renderer = make_renderer(best_simd(), 3),
                    *alone = make_renderer(best_simd(), 1);
    struct render_target *target = render_target_create();
    struct picture full = make_picture(WIDTH, HEIGHT);
    struct picture buffers[] = { make_picture(WIDTH, HEIGHT), make_picture(WIDTH, HEIGHT) };
    uint64_t held[BUFFERS] = { 0 };
    struct frame_report report;
    for (int step = 0; step < 14; step++) {
        scene->nodes.items[0].visible = step != 9;
        scene->nodes.items[0].transform.translate.y += step == 6 ? 70 : 0;
        scene_touch(scene);
        scene_pose(scene, step * 0.1, NULL);
        report = draw_next(
            &buffers[step % BUFFERS], renderer, target,
            &(struct frame_request){ .scene = scene, .held_frame = held[step % BUFFERS] });
        held[step % BUFFERS] = report.frame;
        draw_into(&full, alone, &(struct frame_request){ .scene = scene });
        assert_same(&buffers[step % BUFFERS], &full);
    }
    ck_assert_uint_lt(report.tiles_drawn, report.tile_count * 2 / 3);
    free(buffers[0].pixels);
    free(buffers[1].pixels);
    render_target_destroy(target);
    renderer_destroy(renderer);
    renderer_destroy(alone);
    finish(scene, full);
}

LOOP_TEST(plates_look_the_same_at_every_quality, QUALITY_COUNT - 1)
{
    enum { WIDTH = 700, HEIGHT = 333 };
    struct scene *scene = make_lamp_and_ball();
    scene->settings.bloom = 0.3f;
    scene_pose(scene, 0.45, NULL);
    struct renderer *renderer = make_renderer(best_simd(), 2);
    struct picture full = make_picture(WIDTH, HEIGHT), lower = make_picture(WIDTH, HEIGHT);
    draw_into(&full, renderer, &(struct frame_request){ .scene = scene });
    draw_into(&lower, renderer, &(struct frame_request){ .scene = scene, .quality = _i + 1 });
    const uint32_t lamp = pixel_at(&full, 590, HEIGHT - 100);
    ck_assert_uint_gt(lamp, 0x600000);
    ck_assert_int_le(largest_difference(lamp, pixel_at(&lower, 590, HEIGHT - 100)), 24);
    free(lower.pixels);
    renderer_destroy(renderer);
    finish(scene, full);
}
