/* Which samples a primitive covers. */
#include "render/fixture.h"

static const uint32_t sample_counts[] = { 1, 4, 16 };

/* One layer of it over black gives a quarter of white; a crack or an overlap gives another grey. */
static struct material veil(void)
{
    struct material material = unlit_material(color_grey(1));
    material.alpha_mode = ALPHA_BLEND;
    material.opacity = 0.25f;
    material.double_sided = true;
    return material;
}

/* Bumpy, yet every ray from near its centre crosses it once. */
static void make_lump(struct mesh *mesh, uint32_t segments, uint64_t *seed)
{
    ck_assert_int_eq(shape_sphere(mesh, 1, segments), 0);
    const struct vec3 grain = random_point(seed, 4);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const struct vec3 p = vec3_from_floats(mesh->positions[i]);
        vec3_to_floats(vec3_scale(p, 1 + 0.2 * sin(vec3_dot(p, grain))), mesh->positions[i]);
    }
}

static void assert_all_pixels(const struct picture *picture, struct color color)
{
    const uint32_t wanted = encode(color);
    for (int32_t i = 0; i < picture->width * picture->height; i++)
        if ((picture->pixels[i] & 0xffffff) != wanted)
            assert_pixel(picture, i % picture->width, i / picture->width, color, 0);
}

static void look_from_inside(int simd, uint32_t samples, int32_t width, int32_t height,
                             uint32_t segments, uint64_t seed)
{
    struct scene *scene = make_scene(random_point(&seed, 0.05));
    struct camera *camera = scene->cameras.items;
    camera->target = random_point(&seed, 1);
    camera->fov = random_between(&seed, 5, 140);
    camera->near = 0.01;
    scene->settings.samples = samples;
    struct mesh mesh;
    make_lump(&mesh, segments, &seed);
    add_mesh(scene, &mesh, veil());
    struct picture picture = draw_scene(scene, simd, width, height);
    assert_all_pixels(&picture, color_grey(0.25f));
    free(picture.pixels);
    scene_destroy(scene);
}

/* Coarse lumps reach behind the eye and past the guard band; fine ones have tiny triangles. */
SIMD_TEST(a_closed_mesh_covers_each_sample_once, 3)
{
    static const uint32_t segments[] = { 4, 5, 6, 9, 24, 100 };
    for (size_t i = 0; i < COUNT_OF(segments); i++)
        look_from_inside(_i / 3, sample_counts[_i % 3], 131 + 2 * _i, 67 + 5 * (int32_t)i,
                         segments[i], 1000 * (uint64_t)_i + 50 * i);
}

SIMD_TEST(and_does_so_at_4k, 1)
{
    look_from_inside(_i, _i == best_simd() ? 4 : 1, 3840, 2160, 5 + 3 * (uint32_t)_i, 77 + _i);
}

/* Two pictures whose near and far planes meet inside the mesh hold each sample once between them.
 */
SIMD_TEST(near_and_far_planes_cut_without_gap_or_overlap, 1)
{
    struct picture halves[2];
    for (int far = 0; far < 2; far++) {
        uint64_t seed = 9 + (uint64_t)_i;
        struct scene *scene = make_scene((struct vec3){ 0, 0, 0.01 });
        scene->cameras.items->fov = 100;
        scene->cameras.items->near = far ? 0.75 : 0.01;
        scene->cameras.items->far = far ? 10 : 0.75;
        struct mesh mesh;
        make_lump(&mesh, 40, &seed);
        add_mesh(scene, &mesh, veil());
        halves[far] = draw_scene(scene, _i, 211, 149);
        scene_destroy(scene);
    }
    const uint32_t once = encode(color_grey(0.25f));
    int wrong = 0, far_count = 0;
    for (int32_t i = 0; i < 211 * 149; i++) {
        const uint32_t near = halves[0].pixels[i] & 0xffffff, far = halves[1].pixels[i] & 0xffffff;
        wrong += !(near == once && far == 0) && !(near == 0 && far == once);
        far_count += far != 0;
    }
    ck_assert_int_gt(far_count, 2000);
    ck_assert_int_lt(far_count, 211 * 149 - 2000);
    /* A cut point is snapped on its own in each picture, and may round the other way. */
    ck_assert_int_le(wrong, 2);
    free(halves[0].pixels);
    free(halves[1].pixels);
}

/* The card's edges and its diagonal all pass through pixel centres; it is small, then large. */
SIMD_TEST(top_and_left_edges_own_their_samples, 2)
{
    const int32_t side = _i % 2 ? 150 : 5;
    struct scene *scene = make_flat_scene(256, 256);
    add_card(scene, (struct vec3){ 61.5, 256 - 60.5 - side, 0 }, side, side, veil());
    struct picture picture = draw_scene(scene, _i / 2, 256, 256);
    for (int32_t i = 0; i < 256 * 256; i++) {
        const bool inside =
            rect_contains((struct rect){ 61, 60, 61 + side, 60 + side }, i % 256, i / 256);
        if (pixel_at(&picture, i % 256, i / 256) != encode(color_grey(inside ? 0.25f : 0)))
            ck_abort_msg("pixel (%d, %d) is wrong", i % 256, i / 256);
    }
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(an_edge_pixel_is_as_bright_as_it_is_covered, 2)
{
    const uint32_t samples = sample_counts[1 + _i % 2];
    struct scene *scene = make_flat_scene(64, 64);
    scene->settings.samples = samples;
    for (uint32_t i = 1; i < samples; i++)
        add_card(scene, (struct vec3){ 0, 4 * i, 0 }, 8 + (double)i / samples, 2,
                 unlit_material(color_grey(1)));
    struct picture picture = draw_scene(scene, _i / 2, 64, 64);
    for (uint32_t i = 1; i < samples; i++)
        assert_pixel(&picture, 8, 63 - 4 * (int32_t)i, color_grey((float)i / (float)samples), 1);
    free(picture.pixels);
    scene_destroy(scene);
}

static struct mesh make_strokes(enum primitive primitive, const float (*points)[3], uint32_t count)
{
    struct mesh mesh;
    ck_assert_int_eq(mesh_init(&mesh, primitive, count, count, 0), 0);
    memcpy(mesh.positions, points, count * sizeof *points);
    for (uint32_t i = 0; i < count; i++)
        mesh.indices[i] = i;
    return mesh;
}

static double lit_area(const struct picture *picture)
{
    double area = 0;
    for (int32_t i = 0; i < picture->width * picture->height; i++)
        area += srgb_to_linear((float)(picture->pixels[i] & 255) / 255);
    return area;
}

/* On a screen 108 pixels high, a width of 40 is four pixels. */
SIMD_TEST(lines_and_points_have_their_width, 1)
{
    struct scene *scene = make_flat_scene(200, 108);
    scene->settings.samples = 16;
    struct material material = unlit_material(color_grey(1));
    material.line_width = 40;
    material.point_size = 60;
    struct mesh line =
        make_strokes(PRIMITIVE_LINES, (const float[][3]){ { 20, 20, 0 }, { 100, 80, 0 } }, 2);
    struct mesh points =
        make_strokes(PRIMITIVE_POINTS, (const float[][3]){ { 128.3f, 44, 0 }, { 150, 90, 0 } }, 2);
    add_mesh(scene, &line, material);
    add_mesh(scene, &points, material);
    struct picture picture = draw_scene(scene, _i, 200, 108);
    ck_assert_double_eq_tol(lit_area(&picture), (100 + 4) * 4 + 2 * 6 * 6, 3);
    assert_pixel(&picture, 60, 58, color_grey(1), 0);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(lines_are_clipped_and_hidden, 1)
{
    struct scene *scene = make_flat_scene(200, 108);
    scene->cameras.items->near = 10;
    struct material material = unlit_material(color_grey(1));
    material.line_width = 20;
    /* The first meets the near plane at x = 100; the second runs far past the guard band. */
    const float ends[][3] = { { 20, 20, 0 }, { 180, 20, 80 }, { -1e5f, 60, 0 }, { 1e5f, 60, 0 } };
    struct mesh lines = make_strokes(PRIMITIVE_LINES, ends, 4);
    add_mesh(scene, &lines, material);
    add_card(scene, (struct vec3){ 50, 50, 1 }, 30, 20, unlit_material(color_grey(0)));
    struct picture picture = draw_scene(scene, _i, 200, 108);
    ck_assert_double_eq_tol(lit_area(&picture), (80 + 2) * 2 + (200 - 30) * 2, 0.1);
    free(picture.pixels);
    scene_destroy(scene);
}

SIMD_TEST(wild_transforms_draw_nothing_wild, 1)
{
    static const double scales[] = { 0, 1e-30, 1e30, INFINITY, NAN };
    struct scene *scene = make_scene((struct vec3){ 0, 0, 5 });
    struct material material = unlit_material(color_grey(1));
    material.maps[MAP_COLOR].image = add_random_image(scene, 5, 3, 1);
    for (size_t i = 0; i < COUNT_OF(scales); i++)
        add_ball(scene, (struct vec3){ 0 }, 1, material);
    prepare(scene);
    for (size_t i = 0; i < COUNT_OF(scales); i++)
        scene->nodes.items[i].transform.scale = (struct vec3){ scales[i], scales[i], scales[i] };
    scene_touch(scene);
    scene_pose(scene, 0, NULL);
    struct renderer *renderer = make_renderer(_i, 1);
    struct picture picture = make_picture(100, 100);
    draw_into(&picture, renderer, &(struct frame_request){ .scene = scene });
    assert_all_pixels(&picture, color_grey(0));
    free(picture.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}
