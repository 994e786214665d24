/* Maps, patterns and transparency, against arithmetic. */
#include "render/fixture.h"

enum { SIDE = 64 };

static const struct color red = { 1, 0, 0 }, green = { 0, 1, 0 }, blue = { 0, 0, 1 };

/* A card that fills the picture. The scene is used up. */
static struct picture draw_card(struct scene *scene, struct material material, int simd)
{
    add_card(scene, (struct vec3){ 0 }, SIDE, SIDE, material);
    struct picture picture = draw_scene(scene, simd, SIDE, SIDE);
    scene_destroy(scene);
    return picture;
}

static void assert_card_shows(struct scene *scene, struct material material, int simd,
                              struct color color)
{
    struct picture picture = draw_card(scene, material, simd);
    assert_pixel(&picture, 20, 30, color, 1);
    free(picture.pixels);
}

static int32_t add_texel(struct scene *scene, uint32_t color)
{
    return add_image(scene, 1, 1, &color);
}

/* u runs from -1 to 3 across the card, over a red, a green and a blue texel. */
SIMD_TEST(wrap_modes_repeat_clamp_and_mirror, 3)
{
    static const char *const wanted[] = { "rgbrgbrgbrgb", "rrrrgbbbbbbb", "bgrrgbbgrrgb" };
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material material = unlit_material(color_grey(1));
    material.maps[MAP_COLOR] = (struct map){
        .image = add_image(scene, 3, 1, (uint32_t[]){ 0xffff0000, 0xff00ff00, 0xff0000ff }),
        .sampler = { { _i % 3, WRAP_CLAMP }, FILTER_NEAREST },
        .transform = { { 4, 0, -1 }, { 0, 1, 0 } },
    };
    struct picture picture = draw_card(scene, material, _i / 3);
    for (int32_t i = 0; i < 12; i++) {
        const char name = wanted[_i % 3][i];
        assert_pixel(&picture, i * SIDE / 12 + 2, 9,
                     name == 'r'   ? red
                     : name == 'g' ? green
                                   : blue,
                     0);
    }
    free(picture.pixels);
}

SIMD_TEST(mip_levels_average_in_linear_light, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material material = unlit_material(color_grey(1));
    struct map *map = &material.maps[MAP_COLOR];
    map->image =
        add_image(scene, 2, 2, (uint32_t[]){ UINT32_MAX, 0xff000000, 0xff000000, UINT32_MAX });
    map->transform[0][0] = map->transform[1][1] = 300;
    assert_card_shows(scene, material, _i, color_grey(0.5f));
}

SIMD_TEST(pixel_art_is_crisp_from_near_and_averaged_from_afar, 2)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material material = unlit_material(color_grey(1));
    struct map *map = &material.maps[MAP_COLOR];
    map->image =
        add_image(scene, 2, 2, (uint32_t[]){ UINT32_MAX, 0xff000000, 0xff000000, UINT32_MAX });
    map->sampler.filter = FILTER_NEAREST_WHEN_ENLARGED;
    map->transform[0][0] = map->transform[1][1] = _i % 2 ? 300 : 1;
    assert_card_shows(scene, material, _i / 2, color_grey(_i % 2 ? 0.5f : 1));
}

/* Beside emission an alpha of 1 is not stored, and any other must be. */
SIMD_TEST(a_colour_map_keeps_its_alpha_beside_an_emissive_one, 2)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material material = unlit_material(color_grey(1));
    material.alpha_mode = ALPHA_BLEND;
    material.emissive = color_grey(1);
    material.maps[MAP_COLOR].image = add_texel(scene, _i % 2 ? 0xffff0000 : 0x33ff0000);
    material.maps[MAP_EMISSIVE].image = add_texel(scene, 0xff0000ff);
    const float alpha = _i % 2 ? 1 : 0.2f;
    assert_card_shows(scene, material, _i / 2, (struct color){ alpha, 0, alpha });
}

SIMD_TEST(a_map_can_use_the_second_coordinates, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material material = unlit_material(color_grey(1));
    material.maps[MAP_COLOR].image = add_image(scene, 2, 1, (uint32_t[]){ 0xffff0000, 0xff00ff00 });
    material.maps[MAP_COLOR].uv_set = 1;
    add_card(scene, (struct vec3){ 0 }, SIDE, SIDE, material);
    struct mesh *mesh = &scene->geometries.items->mesh;
    mesh->uvs[1] = calloc(4, sizeof *mesh->uvs[1]);
    mesh->colors = calloc(4, sizeof *mesh->colors);
    for (int i = 0; i < 4; i++) {
        mesh->uvs[1][i][0] = 0.75f;
        memset(mesh->colors[i], i & 1 ? 255 : 0, sizeof mesh->colors[i]);
    }
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    assert_pixel(&picture, 15, 9, color_scale(green, 15.5f / SIDE), 1);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(a_second_layer_mixes_multiplies_or_adds, 3)
{
    static const struct color wanted[] = { { 0.7f, 0.2f, 0.2f },
                                           { 0.4f, 0.2f, 0.2f },
                                           { 0.9f, 0.4f, 0.4f } };
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material material = unlit_material(color_grey(0.4f));
    material.maps[MAP_LAYER].image = add_texel(scene, 0xffff0000);
    material.layer_blend = _i % 3;
    material.layer_amount = 0.5f;
    assert_card_shows(scene, material, _i / 3, wanted[_i % 3]);
}

/* The map leans the normal up the picture, by 3 in 5; the light comes from above, by 4 in 5. */
SIMD_TEST(a_normal_map_bends_the_light, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    add_light(scene, LIGHT_DIRECTIONAL, 0.5f)->direction = (struct vec3){ 0, -4, -3 };
    struct material material = plain_material(color_grey(1));
    material.maps[MAP_NORMAL].image = add_texel(scene, 0xff80cce6);
    assert_card_shows(scene, material, _i, color_grey(0.5f * (0.6f * 0.8f + 0.8f * 0.6f)));
}

/* Each subset of the five maps is interleaved differently, and must mean the same as factors. */
SIMD_TEST(bundled_maps_equal_their_factors, 1)
{
    static const uint32_t texels[] = { 0xffc08040, 0xff204060, 0xff8080ff, 0xff00cc66, 0xff330000 };
    for (uint32_t slots = 0; slots < 32; slots++) {
        struct picture pictures[2];
        for (int mapped = 0; mapped < 2; mapped++) {
            struct scene *scene = make_flat_scene(SIDE, SIDE);
            add_light(scene, LIGHT_DIRECTIONAL, 0.5f)->direction = (struct vec3){ 1, 0, -3 };
            const uint32_t maps = mapped ? slots : 0;
            add_light(scene, LIGHT_AMBIENT, maps >> MAP_OCCLUSION & 1 ? 1 : 0.2f);
            struct material material =
                plain_material(color_from_hex(maps & 1 ? 0xffffff : texels[0]));
            material.model = MATERIAL_PBR;
            material.emissive = color_from_hex(maps >> MAP_EMISSIVE & 1 ? 0xffffff : texels[1]);
            material.roughness = maps >> MAP_METAL_ROUGH & 1 ? 1 : 0.8f;
            material.metallic = maps >> MAP_METAL_ROUGH & 1 ? 1 : 0.4f;
            for (int slot = 0; slot <= MAP_OCCLUSION; slot++)
                material.maps[slot].image =
                    maps >> slot & 1 ? add_texel(scene, texels[slot]) : NONE;
            pictures[mapped] = draw_card(scene, material, _i);
        }
        ck_assert_int_le(largest_difference(pictures[0].pixels[700], pictures[1].pixels[700]), 1);
        free(pictures[0].pixels);
        free(pictures[1].pixels);
    }
}

static struct picture draw_pattern(enum pattern_kind kind, float size, int simd)
{
    struct material material = unlit_material(red);
    material.pattern = (struct pattern){ kind, blue, size, 0 };
    return draw_card(make_flat_scene(SIDE, SIDE), material, simd);
}

SIMD_TEST(checks_and_stripes_alternate_and_fade_to_their_mean, 1)
{
    struct picture checks = draw_pattern(PATTERN_CHECKER, 8, _i);
    struct picture stripes = draw_pattern(PATTERN_STRIPES, 8, _i);
    struct picture tiny = draw_pattern(PATTERN_CHECKER, 0.0103f, _i);
    for (int32_t i = 0; i < 64; i++) {
        const int32_t x = i % 8 * 8 + 4, y = SIDE - i / 8 * 8 - 4;
        assert_pixel(&checks, x, y, (i + i / 8) % 2 ? blue : red, 1);
        assert_pixel(&stripes, x, y, i % 2 ? blue : red, 1);
        assert_pixel(&tiny, x, y, ((struct color){ 0.5f, 0, 0.5f }), 1);
    }
    free(checks.pixels);
    free(stripes.pixels);
    free(tiny.pixels);
}

SIMD_TEST(veins_and_rings_repeat_at_their_size_and_noise_varies, 1)
{
    struct picture marble = draw_pattern(PATTERN_MARBLE, 15, _i);
    struct picture wood = draw_pattern(PATTERN_WOOD, 5, _i);
    struct picture noise = draw_pattern(PATTERN_NOISE, 8, _i);
    ck_assert_int_le(largest_difference(pixel_at(&marble, 14, 3), pixel_at(&marble, 29, 40)), 1);
    ck_assert_int_gt(largest_difference(pixel_at(&marble, 14, 3), pixel_at(&marble, 22, 3)), 150);
    /* These lie 33.5 and 30.5 from the axis, along x and along y: late wood, then early. */
    ck_assert_int_le(largest_difference(pixel_at(&wood, 33, 63), pixel_at(&wood, 0, 30)), 1);
    ck_assert_uint_gt(pixel_at(&wood, 33, 63) & 255, (pixel_at(&wood, 30, 63) & 255) + 60);
    double sum = 0, squares = 0;
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        const double amount = srgb_to_linear((float)(noise.pixels[i] & 255) / 255) - 0.5;
        sum += amount;
        squares += amount * amount;
    }
    ck_assert_double_eq_tol(sum / (SIDE * SIDE), 0, 0.12);
    ck_assert_double_gt(squares / (SIDE * SIDE), 0.02);
    free(marble.pixels);
    free(wood.pixels);
    free(noise.pixels);
}

SIMD_TEST(waves_move_as_smoothly_after_a_year, 1)
{
    struct scene *scene = make_scene((struct vec3){ 0, 3, 0.5 });
    struct material material = plain_material(color_grey(1));
    material.waves = (struct waves){ 0.08f, 1, 0.5f };
    struct mesh mesh;
    ck_assert_int_eq(shape_plane(&mesh, 10, 10, 1), 0);
    add_mesh(scene, &mesh, material);
    add_light(scene, LIGHT_DIRECTIONAL, 1)->direction = (struct vec3){ 1, -1, 0 };
    struct picture before = draw_scene(scene, _i, SIDE, SIDE), after = make_picture(SIDE, SIDE);
    struct renderer *renderer = make_renderer(_i, 1);
    double change[2] = { 0 };
    for (int late = 0; late < 2; late++) {
        for (int step = 0; step < 2; step++) {
            scene_pose(scene, late * 365 * 86400.0 + step / 60.0, NULL);
            draw_into(step ? &after : &before, renderer, &(struct frame_request){ .scene = scene });
        }
        for (int32_t i = 0; i < SIDE * SIDE; i++)
            change[late] += largest_difference(before.pixels[i], after.pixels[i]);
    }
    ck_assert_double_gt(change[0], SIDE * SIDE / 4.0);
    ck_assert_double_eq_tol(change[1] / change[0], 1, 0.3);
    free(before.pixels);
    free(after.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

SIMD_TEST(a_cut_out_shows_what_is_behind_it, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    add_card(scene, (struct vec3){ 0, 0, -1 }, SIDE, SIDE, unlit_material(blue));
    struct material material = unlit_material(color_grey(1));
    material.alpha_mode = ALPHA_MASK;
    material.maps[MAP_COLOR].image = add_image(scene, 2, 1, (uint32_t[]){ 0x70ff0000, 0x90ff0000 });
    struct picture picture = draw_card(scene, material, _i);
    assert_pixel(&picture, 16, 5, blue, 0);
    assert_pixel(&picture, 48, 5, red, 0);
    free(picture.pixels);
}

/* More than the A-buffer sorts, listed out of order. */
SIMD_TEST(deep_stacks_of_glass_fall_back_to_the_painters_order, 1)
{
    enum { PANES = 41 };
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->settings.samples = 4;
    struct color wanted = { 0 };
    for (int i = 0; i < PANES; i++) {
        const int depth = i * 7 % PANES;
        struct material material = unlit_material(depth < 12 ? blue : depth % 2 ? red : green);
        material.alpha_mode = ALPHA_BLEND;
        material.opacity = 0.05f;
        add_card(scene, (struct vec3){ 0, 0, depth }, SIDE, SIDE, material);
        wanted = color_add(
            wanted, color_scale(material.color, 0.05f * powf(0.95f, (float)(PANES - 1 - depth))));
    }
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    assert_pixel(&picture, 31, 32, wanted, 1);
    assert_pixel(&picture, 5, 50, wanted, 1);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(debug_views_show_depth_normals_and_overdraw, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    add_card(scene, (struct vec3){ 0, 0, 0 }, 60, SIDE, unlit_material(red));
    add_card(scene, (struct vec3){ 0, 0, 5 }, 40, SIDE, unlit_material(green));
    add_card(scene, (struct vec3){ 0, 0, 10 }, 20, SIDE, unlit_material(blue));
    struct picture pictures[DEBUG_VIEW_PAINTER];
    for (enum debug_view view = 0; view < DEBUG_VIEW_PAINTER; view++) {
        scene->settings.debug_view = view;
        pictures[view] = draw_scene(scene, _i, SIDE, SIDE);
    }
    assert_pixel(&pictures[DEBUG_VIEW_DEPTH], 10, 9, color_grey(1), 1);
    assert_pixel(&pictures[DEBUG_VIEW_DEPTH], 30, 9, color_grey(0.25f), 1);
    assert_pixel(&pictures[DEBUG_VIEW_NORMALS], 30, 9, ((struct color){ 0.25f, 0.25f, 1 }), 1);
    const struct picture *overdraw = &pictures[DEBUG_VIEW_OVERDRAW];
    ck_assert_uint_eq(pixel_at(overdraw, 62, 9), 0);
    ck_assert_uint_gt(pixel_at(overdraw, 10, 9) & 0xff00, pixel_at(overdraw, 30, 9) & 0xff00);
    ck_assert_uint_gt(pixel_at(overdraw, 30, 9) & 0xff00, pixel_at(overdraw, 50, 9) & 0xff00);
    ck_assert_uint_ne(pixel_at(&pictures[DEBUG_VIEW_TILES], 0, 30), encode(blue));
    assert_pixel(&pictures[DEBUG_VIEW_TILES], 1, 30, blue, 0);
    for (size_t i = 0; i < COUNT_OF(pictures); i++)
        free(pictures[i].pixels);
    scene_destroy(scene);
}

SIMD_TEST(the_painters_order_cannot_show_a_crossing, 2)
{
    const bool painter = _i % 2;
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->settings.debug_view = painter ? DEBUG_VIEW_PAINTER : DEBUG_VIEW_NONE;
    add_card(scene, (struct vec3){ 0, 0, -4 }, SIDE, SIDE, unlit_material(red))
        ->transform.shear[2][0] = 0.5;
    struct picture picture = draw_card(scene, unlit_material(blue), _i / 2);
    assert_pixel(&picture, 4, 30, painter ? red : blue, 0);
    assert_pixel(&picture, 60, 30, red, 0);
    free(picture.pixels);
}
