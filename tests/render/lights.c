/* Shadows, surroundings, coats and the tone map, against arithmetic. */
#include "render/fixture.h"

enum { SIDE = 128 };

static struct color color_at_middle(struct scene *scene, struct material material, int simd)
{
    add_card(scene, (struct vec3){ 0 }, SIDE, SIDE, material);
    struct picture picture = draw_scene(scene, simd, SIDE, SIDE);
    const struct color color = color_from_hex(pixel_at(&picture, SIDE / 2, SIDE / 2));
    free(picture.pixels);
    scene_destroy(scene);
    return color;
}

/* A card 20 in front of a wall. Its left half is cut out, and so casts nothing. */
SIMD_TEST(a_shadow_falls_where_the_light_is_blocked, 2)
{
    const bool spot = _i % 2;
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->settings.shadows = true;
    add_light(scene, LIGHT_AMBIENT, 0.1f);
    struct light *light = add_light(scene, spot ? LIGHT_SPOT : LIGHT_DIRECTIONAL, 1);
    light->direction = (struct vec3){ 0, -2, -1 };
    light->position = (struct vec3){ 64, 140, 40 };
    light->angle = light->inner_angle = 70;
    struct material holed = plain_material(color_grey(1));
    holed.alpha_mode = ALPHA_MASK;
    holed.maps[MAP_COLOR].image = add_image(scene, 2, 1, (uint32_t[]){ 0, UINT32_MAX });
    add_card(scene, (struct vec3){ 44, 90, 20 }, 40, 20, holed);
    add_card(scene, (struct vec3){ 0 }, SIDE, SIDE, plain_material(color_grey(1)));
    struct picture shaded = draw_scene(scene, _i / 2, SIDE, SIDE);
    scene->settings.shadows = false;
    struct picture bare = draw_scene(scene, _i / 2, SIDE, SIDE);

    /* The sun's shadow spans x from 64 to 84 and y from 50 to 70; the spot's is twice as large. */
    const struct rect dark =
        spot ? (struct rect){ 64, 48, 104, 88 } : (struct rect){ 64, 58, 84, 78 };
    const int32_t blur = spot ? 8 : 2;
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        const int32_t x = i % SIDE, y = i / SIDE;
        const bool inside =
            x >= dark.x0 + blur && x < dark.x1 - blur && y >= dark.y0 + blur && y < dark.y1 - blur;
        const bool outside =
            x < dark.x0 - blur || x >= dark.x1 + blur || y < dark.y0 - blur || y >= dark.y1 + blur;
        if ((inside && pixel_at(&shaded, x, y) != encode(color_grey(0.1f))) ||
            (outside && shaded.pixels[i] != bare.pixels[i]))
            ck_abort_msg("pixel (%d, %d) is %06x", x, y, pixel_at(&shaded, x, y));
    }
    free(shaded.pixels);
    free(bare.pixels);
    scene_destroy(scene);
}

TEST(a_landscape_keeps_the_shadows_near_the_camera_sharp)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->settings.shadows = true;
    add_light(scene, LIGHT_DIRECTIONAL, 1)->direction = (struct vec3){ 0, -2, -1 };
    add_card(scene, (struct vec3){ 60, 90, 20 }, 8, 20, plain_material(color_grey(1)));
    add_card(scene, (struct vec3){ -2e4, -1e3, 0 }, 4e4, 2e3, plain_material(color_grey(1)));
    struct picture picture = draw_scene(scene, best_simd(), SIDE, SIDE);
    assert_pixel(&picture, 64, 68, color_grey(0), 0);
    assert_pixel(&picture, 72, 68, color_grey(1 / sqrtf(5)), 1);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(the_ground_darkens_below_what_stands_on_it, 1)
{
    struct scene *scene = make_scene((struct vec3){ 0, 10, 0 });
    scene->cameras.items->up = (struct vec3){ 0, 0, -1 };
    scene->cameras.items->projection = PROJECTION_ORTHOGRAPHIC;
    scene->cameras.items->height = 8;
    scene->background.color = color_grey(1);
    scene->settings.ground_shadow = 1;
    add_ball(scene, (struct vec3){ 1.5, 0, -1.5 }, 0.5, unlit_material(color_grey(1)));
    add_ball(scene, (struct vec3){ -1.5, 6, 1.5 }, 0.5, unlit_material(color_grey(1)));
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    ck_assert_uint_lt(pixel_at(&picture, 88 + 9, 40) & 255, 235);
    assert_pixel(&picture, 40 - 9, 88, color_grey(1), 0);
    assert_pixel(&picture, 40 - 9, 40, color_grey(1), 0);
    assert_pixel(&picture, 88 + 9, 88, color_grey(1), 0);
    free(picture.pixels);
    scene_destroy(scene);
}

static int32_t add_cube(struct scene *scene, const uint32_t colors[6])
{
    struct image faces[6];
    for (int face = 0; face < 6; face++) {
        ck_assert_int_eq(image_init(&faces[face], 8, 8), 0);
        for (int i = 0; i < 8 * 8 * 3; i++)
            faces[face].pixels[i / 3][i % 3] = (uint8_t)(colors[face] >> (16 - 8 * (i % 3)));
    }
    struct environment environment;
    ck_assert_int_eq(environment_init_cube(&environment, faces, NULL), 0);
    for (int face = 0; face < 6; face++)
        image_finish(&faces[face]);
    return scene_add_environment(scene, &environment);
}

/* The white furnace: in even light, a surface that absorbs nothing cannot be seen. */
SIMD_TEST(white_surfaces_give_back_all_of_an_even_light, 1)
{
    const uint32_t grey = 0xb0b0b0;
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->surroundings.environment =
        add_cube(scene, (uint32_t[]){ grey, grey, grey, grey, grey, grey });
    for (int i = 0; i < 4; i++) {
        struct material material = plain_material(color_grey(1));
        material.model = MATERIAL_PBR;
        material.metallic = (float)(i % 2);
        material.roughness = i < 2 ? 0.1f : 0.9f;
        add_ball(scene, (struct vec3){ 16 + 32 * i, 64, 0 }, 15, material);
    }
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    for (int32_t i = 0; i < 8; i++)
        assert_pixel(&picture, 16 + 32 * (i / 2) + 12 * (i % 2), 64, color_from_hex(grey), 3);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(a_mirror_ball_shows_each_side_of_a_cube, 1)
{
    static const uint32_t sides[] = { 0xff0000, 0x00ffff, 0x00ff00, 0xff00ff, 0x0000ff, 0xffff00 };
    static const int32_t spots[][2] = { { 106, 64 }, { 21, 64 }, { 64, 21 },
                                        { 64, 106 }, { 64, 64 }, { 2, 2 } };
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material mirror = plain_material(color_grey(0));
    mirror.reflectivity = color_grey(1);
    mirror.reflection = scene->background.environment = add_cube(scene, sides);
    scene->background.kind = BACKGROUND_ENVIRONMENT;
    add_ball(scene, (struct vec3){ 64, 64, -20 }, 60, mirror);
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    for (int i = 0; i < 6; i++)
        assert_pixel(&picture, spots[i][0], spots[i][1], color_from_hex(sides[i]), 3);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(sphere_maps_and_backgrounds_lie_upright, 1)
{
    static const uint32_t quarters[] = { 0xffff0000, 0xff00ff00, 0xff0000ff, 0xffffffff };
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct material mirror = plain_material(color_grey(0));
    mirror.reflectivity = color_grey(0.5f);
    mirror.maps[MAP_SPHERE].image = scene->background.image = add_image(scene, 2, 2, quarters);
    mirror.maps[MAP_SPHERE].sampler.filter = FILTER_NEAREST;
    scene->background.kind = BACKGROUND_PICTURE;
    add_ball(scene, (struct vec3){ 64, 64, 0 }, 40, mirror);
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    for (int32_t i = 0; i < 4; i++) {
        const struct color color = color_from_hex(quarters[i]);
        assert_pixel(&picture, 50 + 28 * (i % 2), 50 + 28 * (i / 2), color_scale(color, 0.5f), 1);
        assert_pixel(&picture, 5 + 118 * (i % 2), 5 + 118 * (i / 2), color, 0);
    }
    free(picture.pixels);
    scene_destroy(scene);
}

/* It spans three levels, yet each band of four rows averages to its exact value. */
SIMD_TEST(a_gradient_has_no_bands, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    const struct color top = color_from_hex(0x404040), bottom = color_from_hex(0x434343);
    scene->background = (struct background){ BACKGROUND_GRADIENT, top, bottom, NONE, NONE };
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    for (int32_t y = 0; y < SIDE; y += 4) {
        double sum = 0;
        for (int32_t i = 0; i < 16; i++)
            sum += pixel_at(&picture, 70 + i % 4, y + i / 4) & 255;
        const float linear = top.b + (bottom.b - top.b) * (float)(y + 2) / SIDE;
        ck_assert_double_eq_tol(sum / 16, 255 * srgb_from_linear(linear), 0.22);
    }
    free(picture.pixels);
    scene_destroy(scene);
}

/* The values follow from the Khronos PBR Neutral specification. */
SIMD_TEST(the_tone_map_keeps_dim_colours_and_rolls_off_bright_ones, 1)
{
    static const struct color in[] = { { 0.25f, 0.15f, 0.1f }, { 1.02f, 0.52f, 0.12f } };
    static const struct color out[] = { { 0.46f, 0.26f, 0.16f }, { 0.9611f, 0.5453f, 0.2127f } };
    for (int i = 0; i < 2; i++) {
        struct scene *scene = make_flat_scene(SIDE, SIDE);
        scene->settings.tonemap = TONEMAP_NEUTRAL;
        scene->settings.exposure = 2;
        add_light(scene, LIGHT_AMBIENT, 1);
        const struct color color = color_at_middle(scene, plain_material(in[i]), _i);
        ck_assert_int_le(largest_difference(encode(color), encode(out[i])), 1);
    }
}

/* Lit and seen head-on, a GGX lobe gives F0 / (4 alpha squared). */
SIMD_TEST(a_clear_coat_adds_its_own_highlight, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    add_light(scene, LIGHT_DIRECTIONAL, 1);
    struct material material = plain_material(color_grey(0));
    material.model = MATERIAL_PBR;
    material.metallic = material.clearcoat = 1;
    material.clearcoat_roughness = 0.5f;
    ck_assert_double_eq_tol(color_at_middle(scene, material, _i).r, 0.04 / (4 * 0.0625), 0.003);
}

/* With the light 60 degrees off, the half vector is 30 off: (2 + 1) sin 30 / 8, times cos 60. */
SIMD_TEST(sheen_follows_its_distribution, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    add_light(scene, LIGHT_DIRECTIONAL, 1)->direction = (struct vec3){ sqrt(3), 0, -1 };
    struct material material = plain_material(color_grey(0));
    material.model = MATERIAL_PBR;
    material.metallic = material.sheen_roughness = 1;
    material.sheen = color_grey(1);
    ck_assert_double_eq_tol(color_at_middle(scene, material, _i).r, 3 * 0.5 / 8 * 0.5, 0.003);
}

static struct material white_cloth(float sheen_roughness)
{
    struct material material = plain_material(color_grey(1));
    material.model = MATERIAL_PBR;
    material.metallic = 0;
    material.roughness = 1;
    material.sheen = color_grey(1);
    material.sheen_roughness = sheen_roughness;
    return material;
}

/* Lit and seen head-on a sheen sends nothing back, but takes its share from the colour under it.
 * A rougher one takes more, and a map's alpha of 0.4 does what that factor does. */
SIMD_TEST(sheen_dims_its_base_by_its_mapped_roughness, 1)
{
    struct material materials[] = { white_cloth(1), white_cloth(0.4f), white_cloth(1),
                                    white_cloth(1) };
    materials[0].sheen = color_grey(0);
    double seen[COUNT_OF(materials)];
    for (size_t i = 0; i < COUNT_OF(materials); i++) {
        struct scene *scene = make_flat_scene(SIDE, SIDE);
        add_light(scene, LIGHT_DIRECTIONAL, 0.5f);
        if (i == 2)
            materials[i].maps[MAP_SHEEN_ROUGHNESS].image =
                add_image(scene, 1, 1, &(uint32_t){ 0x66ffffff });
        seen[i] = color_at_middle(scene, materials[i], _i).r;
    }
    ck_assert_double_gt(seen[0], seen[1] + 0.01);
    ck_assert_double_eq_tol(seen[2], seen[1], 0.005);
    ck_assert_double_gt(seen[2], seen[3] + 0.01);
}

/* What a sheen takes from its base it must give back itself: in a white furnace it is not seen. */
SIMD_TEST(sheen_neither_makes_nor_loses_light, 1)
{
    const uint32_t grey = 0xb0b0b0;
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->surroundings.environment =
        add_cube(scene, (uint32_t[]){ grey, grey, grey, grey, grey, grey });
    add_ball(scene, (struct vec3){ 32, 64, 0 }, 30, white_cloth(0.3f));
    add_ball(scene, (struct vec3){ 96, 64, 0 }, 30, white_cloth(1));
    struct picture picture = draw_scene(scene, _i, SIDE, SIDE);
    for (int32_t i = 0; i < 8; i++)
        assert_pixel(&picture, 32 + 64 * (i / 4) + 9 * (i % 4), 64, color_from_hex(grey), 3);
    free(picture.pixels);
    scene_destroy(scene);
}

/* The spot is turned until the point lies halfway along its ramp of cosines. */
SIMD_TEST(a_spot_may_square_its_ramp, 2)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct light *spot = add_light(scene, LIGHT_SPOT, 1);
    spot->position = (struct vec3){ SIDE / 2.0, SIDE / 2.0, 1000 };
    spot->direction = (struct vec3){ sqrt(1 - 0.75 * 0.75), 0, -0.75 };
    spot->inner_angle = 0;
    spot->angle = 60;
    spot->squares_ramp = _i % 2;
    ck_assert_double_eq_tol(color_at_middle(scene, plain_material(color_grey(1)), _i / 2).r,
                            _i % 2 ? 0.25 : 0.5, 0.005);
}

/* Large flat faces are lit a patch at a time. A lamp just above the wall, and a hard cone a few
 * pixels wide, are what that must not smooth over. */
SIMD_TEST(light_on_a_large_face_is_right_at_every_pixel, 2)
{
    const struct vec3 lamp = { 61.3, 70.9, _i % 2 ? 40 : 3 };
    const double edge = cos(radians(_i % 2 ? 5 : 180));
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    struct light *light = add_light(scene, _i % 2 ? LIGHT_SPOT : LIGHT_POINT, 1);
    light->position = lamp;
    light->angle = light->inner_angle = 5;
    add_card(scene, (struct vec3){ -SIDE, -3 * SIDE, 0 }, 8 * SIDE, 8 * SIDE,
             plain_material(color_grey(1)));
    struct picture picture = draw_scene(scene, _i / 2, SIDE, SIDE);
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        const int32_t x = i % SIDE, y = i / SIDE;
        const double cosine =
            lamp.z / vec3_length(vec3_sub(lamp, (struct vec3){ x + 0.5, SIDE - y - 0.5, 0 }));
        const uint32_t wanted = encode(color_grey(cosine > edge ? (float)cosine : 0));
        if (fabs(cosine - edge) > 2e-4 && largest_difference(picture.pixels[i], wanted) > 1)
            ck_abort_msg("pixel (%d, %d) is %06x, not %06x", x, y, pixel_at(&picture, x, y),
                         wanted);
    }
    free(picture.pixels);
    scene_destroy(scene);
}

/* On both sides of each bound between the series and the exact power. */
SIMD_TEST(a_blinn_highlight_is_the_power_of_its_cosine, 1)
{
    static const float shininesses[] = { 1, 7, 8, 12, 20, 64, 200, 201, 2000 };
    static const double powers[] = { 0.9, 0.5, 0.05, 0.01 };
    for (size_t i = 0; i < COUNT_OF(shininesses) * COUNT_OF(powers); i++) {
        struct material material = plain_material(color_grey(0));
        material.specular = color_grey(1);
        material.shininess = shininesses[i / COUNT_OF(powers)];
        const double power = powers[i % COUNT_OF(powers)];
        const double angle = 2 * acos(pow(power, 1.0 / material.shininess));
        if (angle > M_PI / 2)
            continue;
        struct scene *scene = make_flat_scene(SIDE, SIDE);
        add_light(scene, LIGHT_DIRECTIONAL, 1)->direction =
            (struct vec3){ sin(angle), 0, -cos(angle) };
        const uint32_t drawn = encode(color_at_middle(scene, material, _i));
        ck_assert_int_le(largest_difference(drawn, encode(color_grey((float)power))), 1);
    }
}

SIMD_TEST(clear_glass_transmits_most_of_what_is_behind_it, 1)
{
    struct scene *scene = make_flat_scene(SIDE, SIDE);
    scene->background.color = color_grey(1);
    struct material glass = plain_material(color_grey(1));
    glass.model = MATERIAL_PBR;
    glass.alpha_mode = ALPHA_BLEND;
    glass.transmission = 1;
    glass.roughness = 0;
    ck_assert_double_eq_tol(color_at_middle(scene, glass, _i).r, 0.96, 0.02);
}
