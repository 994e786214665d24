/* Point clouds: their squares, growth, eye-dome lighting, levels of detail and picking. */
#include "render/point_reference.h"
#include "render/target.h"

enum { WIDTH = 200, HEIGHT = 135 };

/* The point_size of one pixel of these pictures. */
static const float PIXEL = 1080.0f / HEIGHT;

/* Points at random on a lumpy ball of about unit radius, in colours that change slowly. */
static struct mesh make_cloud(uint32_t count, uint32_t attributes)
{
    struct mesh mesh;
    ck_assert_int_eq(mesh_init(&mesh, PRIMITIVE_POINTS, count, count, MESH_COLORS | attributes), 0);
    uint64_t seed = 1;
    for (uint32_t i = 0; i < count; i++) {
        const double y = random_between(&seed, -1, 1), turn = random_between(&seed, 0, 2 * M_PI);
        const double ring = sqrt(1 - y * y);
        const struct vec3 out = { ring * cos(turn), y, ring * sin(turn) };
        vec3_to_floats(vec3_scale(out, 1 + 0.1 * sin(7 * out.x) * sin(6 * y)), mesh.positions[i]);
        if (mesh.normals)
            vec3_to_floats(out, mesh.normals[i]);
        for (int channel = 0; channel < 3; channel++)
            mesh.colors[i][channel] = (uint8_t)(170 + 80 * sinf(3 * mesh.positions[i][channel]));
        mesh.colors[i][3] = 255;
        mesh.indices[i] = i;
    }
    return mesh;
}

static struct node *add_points(struct scene *scene, struct mesh mesh, float pixels)
{
    struct material material = unlit_material(color_grey(1));
    material.point_size = pixels * PIXEL;
    return add_mesh(scene, &mesh, material);
}

/* As the studio draws a cloud. */
static struct scene *make_cloud_scene(struct vec3 eye)
{
    struct scene *scene = make_scene(eye);
    scene->settings.samples = 4;
    scene->settings.detail_measure = MEASURE_USUAL;
    scene->settings.eye_dome_lighting = 1;
    scene->settings.point_growth = 12 * PIXEL;
    return scene;
}

static struct frame_report draw_on(struct picture *picture, const struct scene *scene,
                                   uint32_t threads, struct canvas_place place)
{
    struct renderer *renderer = make_renderer(best_simd(), threads);
    const struct frame_report report =
        draw_into(picture, renderer, &(struct frame_request){ .scene = scene, .place = place });
    renderer_destroy(renderer);
    return report;
}

static struct frame_report draw(struct picture *picture, const struct scene *scene)
{
    return draw_on(picture, scene, 1, (struct canvas_place){ 0 });
}

static int count_black(const struct picture *picture, struct rect area)
{
    int count = 0;
    for (int32_t y = area.y0; y < area.y1; y++)
        for (int32_t x = area.x0; x < area.x1; x++)
            count += pixel_at(picture, x, y) == 0;
    return count;
}

static const struct point_case {
    uint32_t count, samples;
    float pixels, eye_dome;
    double eye, near;
    enum projection projection;
} cases[] = {
    { 900, 4, 5.3f, 0, 3, 0.1 }, /* too few to be packed */
    { 9000, 1, 1, 0, 3, 0.1 },
    { 9000, 4, 2, 0, 3, 0.1 },
    { 9000, 4, 2, 1, 3, 0.1 },
    { 9000, 16, 1, 1, 3, 0.1 },
    { 9000, 1, 1.6f, 2, 1.8, 0.1 },
    { 9000, 4, 1.7f, 1, 1.2, 0.35 }, /* through the near plane */
    { 9000, 4, 1.9f, 1, 3, 0.1, PROJECTION_ORTHOGRAPHIC },
};

SIMD_TEST(points_agree_with_the_reference, COUNT_OF(cases))
{
    const struct point_case *c = &cases[_i % COUNT_OF(cases)];
    struct scene *scene = make_scene((struct vec3){ 0.2, 0.3, c->eye });
    scene->cameras.items->near = c->near;
    scene->cameras.items->projection = c->projection;
    scene->settings.samples = c->samples;
    scene->settings.eye_dome_lighting = c->eye_dome;
    scene->settings.detail = DETAIL_FULL;
    add_points(scene, make_cloud(c->count, 0), c->pixels);
    struct picture drawn = draw_scene(scene, _i / (int)COUNT_OF(cases), WIDTH, HEIGHT);
    struct mesh mesh = make_cloud(c->count, 0);
    struct picture wanted = point_reference_draw(scene, &mesh, WIDTH, HEIGHT);
    ck_assert_int_lt(count_black(&wanted, (struct rect){ 0, 0, WIDTH, HEIGHT }),
                     WIDTH * HEIGHT * 9 / 10);
    /* A few points lie so near the edge of a subpixel that floats round them the other way. */
    int different = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        different += largest_difference(drawn.pixels[i], wanted.pixels[i]) > 4;
    ck_assert_int_lt(different, WIDTH * HEIGHT / 300);
    mesh_finish(&mesh);
    free(drawn.pixels);
    free(wanted.pixels);
    scene_destroy(scene);
}

/* Texture coordinates keep points from being packed. Runs: lit, fogged, and blended. */
SIMD_TEST(packed_points_are_shaded_as_others_are, 3)
{
    struct picture pictures[2];
    for (uint32_t packed = 0; packed < 2; packed++) {
        struct scene *scene = make_scene((struct vec3){ 0, 1, 3 });
        scene->settings.samples = _i % 3 == 0 ? 16 : 4;
        add_points(scene, make_cloud(4000, MESH_NORMALS | (packed ? 0 : MESH_UV0)), 3);
        add_light(scene, LIGHT_DIRECTIONAL, 1);
        struct material *material = scene->materials.items;
        material->model = _i % 3 == 0 ? MATERIAL_CLASSIC : MATERIAL_UNLIT;
        scene->fog = (struct fog){ _i % 3 == 1, { 0, 0, 1 }, 2, 4 };
        material->alpha_mode = _i % 3 == 2 ? ALPHA_BLEND : ALPHA_OPAQUE;
        material->opacity = _i % 3 == 2 ? 0.4f : 1;
        pictures[packed] = draw_scene(scene, _i / 3, WIDTH, HEIGHT);
        ck_assert_int_eq(scene->draws.items->clusters->is_packed, packed);
        scene_destroy(scene);
    }
    ck_assert_int_lt(count_black(pictures, (struct rect){ 80, 50, 120, 90 }), 800);
    ck_assert_double_gt(measure_psnr(&pictures[0], &pictures[1]), 50);
    free(pictures[0].pixels);
    free(pictures[1].pixels);
}

SIMD_TEST(a_mesh_cuts_through_a_cloud_and_is_not_darkened, 1)
{
    static const struct color green = { 0, 1, 0 };
    struct scene *scene = make_cloud_scene((struct vec3){ 0, 0, 4 });
    add_points(scene, make_cloud(20000, 0), 2);
    struct picture alone = draw_scene(scene, _i, WIDTH, HEIGHT);
    add_card(scene, (struct vec3){ -2, -2, 0.7 }, 4, 4, unlit_material(green));
    struct picture mixed = draw_scene(scene, _i, WIDTH, HEIGHT);
    ck_assert_uint_ne(pixel_at(&alone, WIDTH / 2, HEIGHT / 2), 0);
    ck_assert_uint_eq(pixel_at(&mixed, WIDTH / 2, HEIGHT / 2),
                      pixel_at(&alone, WIDTH / 2, HEIGHT / 2));
    ck_assert_uint_ne(pixel_at(&alone, WIDTH / 2 + 40, HEIGHT / 2), 0);
    assert_pixel(&mixed, WIDTH / 2 + 40, HEIGHT / 2, green, 0);
    free(alone.pixels);
    free(mixed.pixels);
    scene_destroy(scene);
}

/* A colour of its own keeps a cloud's points from being finished before they are drawn. */
SIMD_TEST(a_cloud_behind_a_pane_looks_the_same_from_fragments, 1)
{
    struct scene *scene = make_cloud_scene((struct vec3){ 0, 0, 3 });
    add_points(scene, make_cloud(CLOUD_FEWEST_POINTS, 0), 2);
    scene->materials.items->color = (struct color){ 0.3f, 0.9f, 0.6f };
    struct material pane = unlit_material((struct color){ 1, 0, 0 });
    pane.alpha_mode = ALPHA_BLEND;
    pane.opacity = 0.5f;
    add_card(scene, (struct vec3){ 0.013, -2, 0.8 }, 2, 4, pane);
    struct picture finished = draw_scene(scene, _i, WIDTH, HEIGHT);
    scene->materials.items->emissive = color_grey(1e-9f);
    struct picture shaded = draw_scene(scene, _i, WIDTH, HEIGHT);
    ck_assert_int_lt(count_black(&shaded, (struct rect){ 70, 50, 100, 90 }), 200);
    ck_assert_double_gt(measure_psnr(&finished, &shaded), 54);
    free(finished.pixels);
    free(shaded.pixels);
    scene_destroy(scene);
}

/* The far plane takes the back away, which would show through the gaps. */
TEST(points_grow_until_their_surface_closes)
{
    static const struct rect middle = { 70, 37, 130, 97 };
    struct scene *scene = make_cloud_scene((struct vec3){ 0, 0, 3 });
    scene->cameras.items->far = 3;
    add_points(scene, make_cloud(6000, 0), 1);
    struct picture picture = draw_scene(scene, best_simd(), WIDTH, HEIGHT);
    ck_assert_int_lt(count_black(&picture, middle), 3600 / 20);
    ck_assert_int_eq(count_black(&picture, (struct rect){ 0, 0, 30, HEIGHT }), 30 * HEIGHT);
    scene->settings.point_growth = scene->settings.eye_dome_lighting = 0;
    draw(&picture, scene);
    ck_assert_int_gt(count_black(&picture, middle), 3600 / 2);
    free(picture.pixels);
    scene_destroy(scene);
}

/* A small cloud behind a large one has its tile cut into bands. Runs: 1, 4 and 16 samples. */
LOOP_TEST(eye_dome_lighting_has_no_seams, 3)
{
    static const struct rect part = { 71, 29, 167, 110 };
    struct scene *scene = make_cloud_scene((struct vec3){ 0, 0, 5 });
    scene->settings.samples = 1U << 2 * _i;
    scene->settings.detail = DETAIL_FULL;
    add_points(scene, make_cloud(5000, 0), 1);
    struct node *small = add_points(scene, make_cloud(30000, 0), 1);
    small->transform.translate = (struct vec3){ -0.2, 1, -0.5 };
    small->transform.scale = (struct vec3){ 0.6, 0.6, 0.6 };
    struct picture whole = draw_scene(scene, best_simd(), WIDTH, HEIGHT);
    struct picture other = make_picture(WIDTH, HEIGHT);
    draw_on(&other, scene, 5, (struct canvas_place){ 0 });
    assert_same(&whole, &other);
    scene->settings.occlusion_culling = false;
    draw(&other, scene);
    assert_same(&whole, &other);

    struct picture piece = make_picture(part.x1 - part.x0, part.y1 - part.y0);
    draw_on(&piece, scene, 1, (struct canvas_place){ WIDTH, HEIGHT, part.x0, part.y0 });
    int worst = 0;
    for (int32_t y = part.y0; y < part.y1; y++)
        for (int32_t x = part.x0; x < part.x1; x++)
            worst = MAX(worst, largest_difference(pixel_at(&piece, x - part.x0, y - part.y0),
                                                  pixel_at(&whole, x, y)));
    ck_assert_int_le(worst, 1);
    free(piece.pixels);
    free(whole.pixels);
    free(other.pixels);
    scene_destroy(scene);
}

TEST(a_cloud_that_moves_leaves_nothing_of_its_grown_points)
{
    struct scene *scene = make_cloud_scene((struct vec3){ 0, 0, 6 });
    struct node *node = add_points(scene, make_cloud(CLOUD_FEWEST_POINTS, 0), 1);
    prepare(scene);
    struct renderer *renderer = make_renderer(best_simd(), 1);
    struct render_target target = { 0 };
    struct picture kept = make_picture(WIDTH, HEIGHT), fresh = make_picture(WIDTH, HEIGHT);
    struct frame_request request = { .scene = scene };
    for (int i = 0; i < 12; i++) {
        node->transform.translate.x = -0.6 + 0.1 * i;
        scene_touch(scene);
        scene_pose(scene, 0, NULL);
        request.held_frame = draw_next(&kept, renderer, &target, &request).frame;
    }
    draw(&fresh, scene);
    assert_same(&kept, &fresh);
    render_target_finish(&target);
    renderer_destroy(renderer);
    free(kept.pixels);
    free(fresh.pixels);
    scene_destroy(scene);
}

static uint64_t clusters_met(struct frame_report report)
{
    return report.clusters_drawn + report.clusters_occluded;
}

/* Runs: in the studio, and under a scene's own lights. */
LOOP_TEST(a_far_cloud_is_thinned_and_looks_the_same, 2)
{
    struct scene *scene = (_i ? make_scene : make_cloud_scene)((struct vec3){ 0, 0, _i ? 30 : 8 });
    scene->settings.samples = 4;
    add_points(scene, make_cloud(100000, 0), _i ? 2 : 1);
    struct picture thin = draw_scene(scene, best_simd(), WIDTH, HEIGHT);
    struct picture full = make_picture(WIDTH, HEIGHT);
    const uint64_t few = clusters_met(draw(&thin, scene));
    scene->settings.detail = DETAIL_FULL;
    ck_assert_uint_gt(clusters_met(draw(&full, scene)), 3 * few);
    ck_assert_double_gt(measure_psnr(&thin, &full), _i ? 48 : 32);
    free(thin.pixels);
    free(full.pixels);
    scene_destroy(scene);
}

/* Runs: all in one place, a clump with strays, and huge squares in full detail. */
LOOP_TEST(odd_clouds_cost_little, 3)
{
    enum { COUNT = 150000 };
    struct scene *scene = make_cloud_scene((struct vec3){ 0, 0, 4 });
    scene->cameras.items->given = CAMERA_EYE | CAMERA_TARGET;
    struct mesh mesh = make_cloud(COUNT, 0);
    const float scale = _i == 0 ? 0 : _i == 1 ? 1e-4f : 1;
    for (uint32_t i = 0; i < 3 * COUNT; i++)
        mesh.positions[i / 3][i % 3] *= _i == 1 && i < 9 ? 1e9f : scale;
    scene->settings.detail = _i == 2 ? DETAIL_FULL : DETAIL_AUTO;
    add_points(scene, mesh, _i == 2 ? 32 : 2);
    prepare(scene);
    struct picture picture = make_picture(WIDTH, HEIGHT);
    ck_assert_uint_lt(draw(&picture, scene).clusters_drawn, COUNT / CLUSTER_POINTS / 2);
    ck_assert_uint_ne(pixel_at(&picture, WIDTH / 2, HEIGHT / 2), 0);
    ck_assert_uint_eq(scene_take_census(scene).points, COUNT);
    free(picture.pixels);
    scene_destroy(scene);
}

TEST(a_ray_finds_the_very_point_that_it_is_aimed_at)
{
    static const struct vec3 eye = { 0, 0, 4 }, shift = { 5e5, 0, 0 };
    struct scene *scene = make_cloud_scene(eye);
    struct mesh mesh = make_cloud(20000, 0), same = make_cloud(20000, 0);
    mesh.positions[0][0] = 1e7f; /* a stray must not cost its neighbours their precision */
    add_points(scene, mesh, 1)->transform.translate = shift;
    prepare(scene);
    ck_assert_double_lt(scene->bounds.high.x - shift.x, 1.2);
    struct scene_hit hit;
    double worst = 0;
    for (uint32_t i = 1; i < 600; i++) {
        const struct vec3 point = vec3_from_floats(same.positions[i]);
        if (point.z < 0.7)
            continue;
        ck_assert(
            scene_pick(scene, (struct ray){ vec3_add(eye, shift), vec3_sub(point, eye) }, &hit));
        worst = fmax(worst, vec3_length(vec3_sub(hit.position, vec3_add(point, shift))));
    }
    ck_assert_double_lt(worst, 1e-5);
    ck_assert(scene_pick(scene, (struct ray){ vec3_add(eye, shift), { 0, 0, -1 } }, &hit));
    ck_assert_double_eq_tol(hit.distance, 3, 0.02);
    ck_assert(!scene_pick(scene, (struct ray){ vec3_add(eye, shift), { 0.4, 0, -1 } }, &hit));
    mesh_finish(&same);
    scene_destroy(scene);
}

TEST(a_cloud_is_packed_alike_on_any_number_of_threads)
{
    struct mesh mesh = make_cloud(40000, MESH_NORMALS);
    struct pool *pool = pool_create(3);
    struct clusters clusters[2];
    struct cluster_array arrays[2][CLUSTER_ARRAY_COUNT];
    for (int i = 0; i < 2; i++) {
        ck_assert_int_eq(clusters_init(&clusters[i], &mesh, i ? pool : NULL), 0);
        clusters_list_arrays(&clusters[i], arrays[i]);
    }
    ck_assert(clusters_check_tree(clusters));
    ck_assert(clusters_check_range(clusters, 0, clusters->count + clusters->coarse_count));
    size_t bytes = 0;
    for (int i = 0; i < CLUSTER_ARRAY_COUNT; i++) {
        ck_assert_uint_eq(arrays[0][i].size, arrays[1][i].size);
        if (arrays[0][i].size)
            ck_assert(!memcmp(*(void **)arrays[0][i].member, *(void **)arrays[1][i].member,
                              arrays[0][i].size));
        bytes += arrays[0][i].size;
    }
    ck_assert_uint_lt(bytes, (size_t)22 * mesh.vertex_count);
    clusters_finish(&clusters[0]);
    clusters_finish(&clusters[1]);
    pool_destroy(pool);
    mesh_finish(&mesh);
}

/* The cache's points are not checked, so no bytes may do harm. Runs: unlit, and lit with shadows.
 */
SIMD_TEST(any_bytes_in_place_of_points_are_safe_to_draw, 2)
{
    struct scene *scene = make_cloud_scene((struct vec3){ 0, 0, 3 });
    scene->settings.shadows = _i % 2;
    add_points(scene, make_cloud(5000, _i % 2 ? MESH_NORMALS : 0), 2);
    add_light(scene, LIGHT_DIRECTIONAL, 1);
    scene->materials.items->model = MATERIAL_CLASSIC;
    struct picture before = draw_scene(scene, _i / 2, WIDTH, HEIGHT);
    const struct clusters *clusters = scene->geometries.items->clusters;
    uint64_t seed = 5;
    for (uint32_t i = 0; i < clusters->count; i++)
        for (size_t at = i % 16; at < sizeof *clusters->points; at += 16 + i % 7)
            ((uint8_t *)&clusters->points[i])[at] =
                i % 3 ? (uint8_t)random_between(&seed, 0, 255) : 255;
    struct picture after = draw_scene(scene, _i / 2, WIDTH, HEIGHT);
    ck_assert_double_lt(measure_psnr(&before, &after), 30);
    ck_assert_double_lt(scene_take_census(scene).bounds.high.x, 1.2);
    free(before.pixels);
    free(after.pixels);
    scene_destroy(scene);
}
