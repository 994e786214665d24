/* Pictures with simplified meshes, against those of the meshes themselves. */
#include "geometry/scan.h"
#include "render/fixture.h"

enum { WIDTH = 320, HEIGHT = 240 };

/* Three rings at three distances; the last is stretched and mirrored. */
static struct scene *make_rings(struct material material)
{
    struct scene *scene = make_scene((struct vec3){ 0, 3, 5 });
    struct mesh mesh = make_scan(360);
    add_mesh(scene, &mesh, material);
    for (int i = 0; i < 3; i++) {
        const int32_t index = i ? scene_add_node(scene, NONE) : 0;
        struct node *node = &scene->nodes.items[index];
        node->part_count = 1;
        node->transform.translate = (struct vec3){ 2 * i - 1.5, 0, -3.0 * i };
        node->transform.scale = (struct vec3){ i == 2 ? -1 : 1, i == 2 ? 1.5 : 1, 1 };
    }
    add_light(scene, LIGHT_AMBIENT, 0.1f);
    add_light(scene, LIGHT_DIRECTIONAL, 0.8f)->direction = (struct vec3){ -0.5, -1, -0.3 };
    prepare(scene);
    return scene;
}

struct picture_pair {
    struct picture pictures[2]; /* by enum detail */
    uint64_t clusters[2];
};

static struct picture_pair draw_both_ways(struct scene *scene, int simd)
{
    struct picture_pair pair;
    struct renderer *renderer = make_renderer(simd, 2);
    for (int detail = 0; detail < 2; detail++) {
        scene->settings.detail = detail;
        pair.pictures[detail] = make_picture(WIDTH, HEIGHT);
        pair.clusters[detail] =
            draw_into(&pair.pictures[detail], renderer, &(struct frame_request){ .scene = scene })
                .clusters_drawn;
    }
    renderer_destroy(renderer);
    return pair;
}

static void pair_finish(struct picture_pair *pair)
{
    free(pair->pictures[0].pixels);
    free(pair->pictures[1].pixels);
}

static double psnr_of_worst_channel(const struct picture_pair *pair)
{
    double squares = 1e-9;
    for (int32_t i = 0; i < WIDTH * HEIGHT; i++)
        squares +=
            pow(largest_difference(pair->pictures[0].pixels[i], pair->pictures[1].pixels[i]), 2);
    return 10 * log10(255.0 * 255 * WIDTH * HEIGHT / squares);
}

static bool is_even_around(const struct picture *picture, int32_t x, int32_t y)
{
    bool even = true;
    for (int i = 0; i < 9; i++)
        even &= pixel_at(picture, x + i % 3 - 1, y + i / 3 - 1) == pixel_at(picture, x, y);
    return even;
}

SIMD_TEST(simplified_meshes_cover_the_same_samples_away_from_their_outlines, 1)
{
    struct scene *scene = make_rings(unlit_material(color_grey(1)));
    scene->settings.samples = 4;
    scene->settings.detail_measure = MEASURE_USUAL;
    struct picture_pair pair = draw_both_ways(scene, _i);
    int covered = 0, cracks = 0;
    for (int32_t y = 1; y < HEIGHT - 1; y++) {
        for (int32_t x = 1; x < WIDTH - 1; x++) {
            const struct picture *full = &pair.pictures[DETAIL_FULL];
            covered += pixel_at(full, x, y) == 0xffffff;
            cracks += is_even_around(full, x, y) &&
                      pixel_at(&pair.pictures[DETAIL_AUTO], x, y) != pixel_at(full, x, y);
        }
    }
    ck_assert_int_gt(covered, 5000);
    ck_assert_int_eq(cracks, 0);
    ck_assert_uint_lt(pair.clusters[DETAIL_AUTO], pair.clusters[DETAIL_FULL] * 2 / 3);
    pair_finish(&pair);
    scene_destroy(scene);
}

LOOP_TEST(a_lit_scene_keeps_its_picture_with_fewer_clusters, 2)
{
    struct scene *scene = make_rings(plain_material(color_grey(0.8f)));
    scene->cameras.items[0].eye = (struct vec3){ 0, 9, 14 };
    scene->cameras.items[0].projection = _i ? PROJECTION_ORTHOGRAPHIC : PROJECTION_PERSPECTIVE;
    scene->cameras.items[0].height = 14;
    scene->settings.samples = 4;
    scene->settings.shadows = true;
    struct picture_pair pair = draw_both_ways(scene, best_simd());
    ck_assert_double_gt(psnr_of_worst_channel(&pair), 45);
    ck_assert_uint_lt(pair.clusters[DETAIL_AUTO], pair.clusters[DETAIL_FULL] * 9 / 10);
    pair_finish(&pair);
    scene_destroy(scene);
}

LOOP_TEST(shading_that_shows_the_triangles_gets_them_all, 2)
{
    struct material material = plain_material(color_grey(0.8f));
    material.shading = _i ? SHADING_FLAT : SHADING_GOURAUD;
    struct scene *scene = make_rings(material);
    scene->settings.detail_measure = MEASURE_USUAL;
    struct picture_pair pair = draw_both_ways(scene, best_simd());
    assert_same(&pair.pictures[0], &pair.pictures[1]);
    pair_finish(&pair);
    scene_destroy(scene);
}

TEST(a_part_of_the_canvas_gets_the_detail_that_the_whole_does)
{
    struct scene *scene = make_rings(plain_material(color_grey(0.8f)));
    scene->settings.detail_measure = MEASURE_USUAL;
    const struct frame_request request = { .scene = scene, .place = { WIDTH, HEIGHT, 64, 64 } };
    struct picture whole = draw_scene(scene, best_simd(), WIDTH, HEIGHT);
    struct picture part = make_picture(64, 64);
    struct renderer *renderer = make_renderer(best_simd(), 3);
    draw_into(&part, renderer, &request);
    int worst = 0;
    for (int32_t i = 0; i < 64 * 64; i++)
        worst = MAX(worst, largest_difference(pixel_at(&part, i % 64, i / 64),
                                              pixel_at(&whole, 64 + i % 64, 64 + i / 64)));
    ck_assert_int_le(worst, 1);
    renderer_destroy(renderer);
    free(whole.pixels);
    free(part.pixels);
    scene_destroy(scene);
}
