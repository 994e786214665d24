#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/fixture.h"
#include "base/macros.h"
#include "harness.h"

enum { WHITE = 0xffffff, RED = 0xff0000, BLUE = 0x0000ff };

TEST(changes_show_in_the_next_frame)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_uint_eq(fixture_pixel(&f, 12, 4), WHITE);
    ck_assert_uint_eq(fixture_pixel(&f, 20, 4), BLUE);
    ck_assert_ok(vitrine_material_set_color(f.scene, f.material, 1, 0, 0));
    ck_assert_ok(vitrine_node_set_translation(f.scene, f.node, 2, 0, 0));
    ck_assert_uint_eq(fixture_pixel(&f, 19, 4), BLUE);
    ck_assert_uint_eq(fixture_pixel(&f, 20, 4), RED);
    ck_assert_ok(vitrine_node_set_rotation(f.scene, f.node, 180, 0, 1, 0));
    ck_assert_uint_eq(fixture_pixel(&f, 20, 4), BLUE);
    ck_assert_ok(vitrine_material_set_double_sided(f.scene, f.material, true));
    ck_assert_uint_eq(fixture_pixel(&f, 20, 4), RED);
    ck_assert_ok(vitrine_node_set_visible(f.scene, f.node, false));
    ck_assert_uint_eq(fixture_pixel(&f, 20, 4), BLUE);
    fixture_destroy(&f);
}

TEST(a_node_moved_out_of_the_first_bounds_is_not_clipped)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_uint_eq(fixture_pixel(&f, 16, 8), WHITE);
    ck_assert_ok(vitrine_node_set_translation(f.scene, f.node, 0, 0, -500));
    ck_assert_uint_eq(fixture_pixel(&f, 16, 8), WHITE);
    ck_assert_ok(vitrine_node_set_translation(f.scene, f.node, 0, 0, 9));
    ck_assert_uint_eq(fixture_pixel(&f, 16, 8), WHITE);
    fixture_destroy(&f);
}

TEST(a_scene_can_grow_after_it_was_drawn)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_uint_eq(fixture_pixel(&f, 4, 8), BLUE);
    const int red = vitrine_material_add(f.scene, VITRINE_SURFACE_UNLIT);
    ck_assert_ok(vitrine_material_set_color(f.scene, red, 1, 0, 0));
    const int child = vitrine_node_add(f.scene, f.node, f.mesh, red);
    ck_assert_ok(
        vitrine_node_set_matrix(f.scene, child, (double[]){ 1, 0, 0, -3, 0, 1, 0, 0, 0, 0, 1, 0 }));
    ck_assert_ok(vitrine_node_set_scale(f.scene, f.node, 1, 0.5, 1));
    ck_assert_int_eq(vitrine_node_parent(f.scene, child), f.node);
    ck_assert_uint_eq(fixture_pixel(&f, 4, 6), RED);
    ck_assert_uint_eq(fixture_pixel(&f, 4, 5), BLUE);
    ck_assert_ok(vitrine_node_set_material(f.scene, f.node, f.material));
    ck_assert_uint_eq(fixture_pixel(&f, 4, 6), WHITE);
    ck_assert_ok(vitrine_node_set_material(f.scene, f.node, VITRINE_NONE));
    ck_assert_uint_eq(fixture_pixel(&f, 4, 6), RED);
    fixture_destroy(&f);
}

/* Each sum below comes to a half, which sRGB encodes as 188. */
static void expect_half_red(const struct api_fixture *fixture)
{
    ck_assert_int_le(abs((int)(fixture_pixel(fixture, 16, 8) >> 16) - 188), 1);
}

TEST(lights_follow_the_lighting_equation)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_CLASSIC);
    ck_assert_uint_eq(fixture_pixel(&f, 16, 8), 0);
    const int sun = vitrine_light_add(f.scene, VITRINE_LIGHT_DIRECTIONAL, VITRINE_NONE);
    ck_assert_ok(vitrine_light_set_direction(f.scene, sun, sqrt(3), 0, -1));
    expect_half_red(&f);

    ck_assert_ok(vitrine_light_set_color(f.scene, sun, 0, 0, 0));
    const int spot = vitrine_light_add(f.scene, VITRINE_LIGHT_SPOT, f.node);
    ck_assert_ok(vitrine_light_set_position(f.scene, spot, 0, 0, 10));
    ck_assert_ok(vitrine_light_set_direction(f.scene, spot, 0, 0, -1));
    ck_assert_ok(vitrine_light_set_attenuation(f.scene, spot, 0, 0.1F, 0.01F));
    ck_assert_ok(vitrine_light_set_cone(f.scene, spot, 2, 3));
    expect_half_red(&f);
    ck_assert_uint_eq(fixture_pixel(&f, 12, 4), 0);
    fixture_destroy(&f);
}

TEST(opacity_blends_in_linear_light)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_uint_eq(fixture_pixel(&f, 16, 8), WHITE);
    ck_assert_ok(vitrine_material_set_opacity(f.scene, f.material, 0.5F));
    expect_half_red(&f);
    fixture_destroy(&f);
}

TEST(a_material_that_has_faded_in_is_solid_again)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    const int behind = vitrine_node_add(f.scene, VITRINE_NONE, f.mesh, VITRINE_NONE);
    ck_assert_ok(vitrine_node_set_translation(f.scene, behind, 0, 0, -1));
    ck_assert_ok(vitrine_material_set_opacity(f.scene, f.material, 0.25F));
    ck_assert_ok(vitrine_material_set_opacity(f.scene, f.material, 0.5F));
    ck_assert_int_eq(vitrine_scene_pick(f.scene, WIDTH, HEIGHT, 17, 8, NULL), behind);
    ck_assert_ok(vitrine_material_set_opacity(f.scene, f.material, 1));
    ck_assert_int_eq(vitrine_scene_pick(f.scene, WIDTH, HEIGHT, 17, 8, NULL), f.node);
    fixture_destroy(&f);
}

TEST(a_texture_starts_at_the_top_left)
{
    uint8_t texels[8][8][4];
    memset(texels, 0xff, sizeof texels);
    for (int i = 0; i < 16; i++)
        texels[i / 4][i % 4][1] = texels[i / 4][i % 4][2] = 0;
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_uint_eq(fixture_pixel(&f, 13, 5), WHITE);
    ck_assert_ok(vitrine_material_set_texture(f.scene, f.material, 8, 8, (uint8_t *)texels));
    ck_assert_uint_eq(fixture_pixel(&f, 13, 5), RED);
    ck_assert_uint_eq(fixture_pixel(&f, 13, 10), WHITE);
    ck_assert_int_eq(vitrine_material_set_texture(f.scene, f.material, 1, 1, texels[0][0]),
                     -EEXIST);
    fixture_destroy(&f);
}

static const struct {
    enum vitrine_format format;
    size_t bytes;
    const char *red;
} formats[] = {
    { VITRINE_FORMAT_ARGB8888, 4, "\0\0\xff\xff" },
    { VITRINE_FORMAT_ABGR8888, 4, "\xff\0\0\xff" },
    { VITRINE_FORMAT_BGR888, 3, "\xff\0\0" },
    { VITRINE_FORMAT_RGB565, 2, "\0\xf8" },
};

LOOP_TEST(each_format_has_its_bytes_and_padding_is_left_alone, COUNT_OF(formats))
{
    uint8_t rows[HEIGHT][WIDTH * 4 + 3];
    memset(rows, 0x55, sizeof rows);
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_ok(vitrine_material_set_color(f.scene, f.material, 1, 0, 0));
    ck_assert_ok(vitrine_renderer_draw(f.renderer, f.scene, 0, rows, WIDTH, HEIGHT, sizeof rows[0],
                                       formats[_i].format));
    ck_assert_mem_eq(&rows[7][16 * formats[_i].bytes], formats[_i].red, formats[_i].bytes);
    ck_assert_uint_eq(rows[7][WIDTH * formats[_i].bytes], 0x55);
    fixture_destroy(&f);
}

TEST(picking_finds_the_node_and_the_place)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_ok(vitrine_node_set_translation(f.scene, f.node, 2, 0, -1));
    ck_assert_uint_eq(fixture_pixel(&f, 26, 7), WHITE);
    double at[3];
    ck_assert_int_eq(vitrine_scene_pick(f.scene, WIDTH, HEIGHT, 26, 7, at), f.node);
    ck_assert_double_eq_tol(hypot(hypot(at[0] - 2.5, at[1] - 0.25), at[2] + 1), 0, 1e-5);
    ck_assert_int_eq(vitrine_scene_pick(f.scene, WIDTH, HEIGHT, 16, 8, at), -ENOENT);
    fixture_destroy(&f);
}

TEST(bounds_follow_changes_before_they_are_drawn)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    double low[3], high[3];
    ck_assert_uint_eq(fixture_pixel(&f, 16, 8), WHITE);
    ck_assert_ok(vitrine_node_set_translation(f.scene, f.node, 2, 0, -5));
    ck_assert_ok(vitrine_node_bounds(f.scene, f.node, low, high));
    ck_assert_double_eq_tol(hypot(hypot(low[0] - 1, low[1] + 1), low[2] + 5), 0, 1e-5);
    ck_assert_double_eq_tol(hypot(hypot(high[0] - 3, high[1] - 1), high[2] + 5), 0, 1e-5);
    const int group = vitrine_node_add(f.scene, VITRINE_NONE, VITRINE_NONE, VITRINE_NONE);
    ck_assert_int_eq(vitrine_node_bounds(f.scene, group, low, high), -ENOENT);
    fixture_destroy(&f);
}

TEST(what_is_measured_and_then_scaled_is_framed_at_its_new_size)
{
    struct api_fixture f = { vitrine_scene_create(VITRINE_LOOK_PLAIN), vitrine_renderer_create(1) };
    const int model =
        vitrine_node_add_model(f.scene, VITRINE_NONE, SOURCE_DIR "/tests/api/part.obj");
    ck_assert_ok(vitrine_node_set_material(f.scene, model,
                                           vitrine_material_add(f.scene, VITRINE_SURFACE_UNLIT)));
    double low[3], high[3];
    ck_assert_ok(vitrine_node_bounds(f.scene, model, low, high));
    ck_assert_ok(vitrine_node_set_scale(f.scene, model, 1e-3, 1e-3, 1e-3));
    ck_assert_ok(vitrine_node_set_translation(f.scene, model, 50, 0, 0));
    int white = 0;
    for (int x = 0; x < WIDTH; x++)
        white += fixture_pixel(&f, x, HEIGHT / 2) == WHITE;
    ck_assert_int_gt(white, 1);
    fixture_destroy(&f);
}

TEST(an_addition_does_not_turn_the_clock_back)
{
    const char *const overrides[] = { "nodes=[{shape: box, translate: [-3, 0, 0], pivot: [3, 0, 0],"
                                      " spin: 90}]",
                                      NULL };
    struct api_fixture f = { vitrine_scene_load(SOURCE_DIR "/tests/api/named.yaml", overrides),
                             vitrine_renderer_create(1) };
    ck_assert_msg(f.scene, "%s", vitrine_last_error());
    uint32_t pixel;
    ck_assert_ok(
        vitrine_renderer_draw(f.renderer, f.scene, 2, &pixel, 1, 1, 4, VITRINE_FORMAT_XRGB8888));
    ck_assert_ok(vitrine_node_add(f.scene, VITRINE_NONE, VITRINE_NONE, VITRINE_NONE));
    double low[3], high[3];
    ck_assert_ok(vitrine_node_bounds(f.scene, VITRINE_NONE, low, high));
    ck_assert_double_eq_tol(low[0], 2.5, 1e-5);
    fixture_destroy(&f);
}

TEST(arrays_from_a_later_header_are_taken_while_their_new_members_are_zero)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    const float corners[9] = { 0 };
    struct {
        struct vitrine_arrays known;
        const float *later;
    } arrays = { { .vertex_count = 3, .positions = corners } };
    ck_assert_ok(vitrine_mesh_add(f.scene, &arrays.known, sizeof arrays));
    arrays.later = corners;
    ck_assert_int_eq(vitrine_mesh_add(f.scene, &arrays.known, sizeof arrays), -ENOTSUP);
    ck_assert_int_eq(vitrine_mesh_add(f.scene, &arrays.known, sizeof corners[0]), -EINVAL);
    fixture_destroy(&f);
}

TEST(wrong_arguments_are_refused_and_change_nothing)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    const float corners[9] = { [4] = NAN };
    struct vitrine_arrays arrays = { .vertex_count = 3, .positions = corners };
    ck_assert_int_eq(vitrine_mesh_add(f.scene, &arrays, sizeof arrays), -EINVAL);
    arrays = (struct vitrine_arrays){ .vertex_count = 1, .positions = corners };
    ck_assert_int_eq(vitrine_mesh_add(f.scene, &arrays, sizeof arrays), -EINVAL);
    arrays.indices = (const uint32_t[]){ 0, 0, 1 };
    arrays.index_count = 3;
    ck_assert_int_eq(vitrine_mesh_add(f.scene, &arrays, sizeof arrays), -EINVAL);
    ck_assert_str_eq(vitrine_last_error(), "index 2 of the mesh is 1, but it has only 1 vertices");
    ck_assert_int_eq(vitrine_node_add(f.scene, 7, f.mesh, f.material), -EINVAL);
    ck_assert_str_eq(vitrine_last_error(), "the scene has no node 7");
    ck_assert_int_eq(vitrine_node_set_scale(f.scene, f.node, 1, INFINITY, 1), -EINVAL);
    ck_assert_int_eq(vitrine_material_set_color(f.scene, -ENOMEM, 0, 0, 0), -EINVAL);
    ck_assert_int_eq(vitrine_light_set_color(f.scene, 0, 1, 1, 1), -EINVAL);
    ck_assert_int_eq(vitrine_scene_set_antialias(f.scene, 2), -EINVAL);
    ck_assert_int_eq(vitrine_camera_set_perspective(f.scene, 180), -EINVAL);
    uint32_t pixel;
    ck_assert_int_eq(
        vitrine_renderer_draw(f.renderer, f.scene, 0, &pixel, 1, 1, 3, VITRINE_FORMAT_XRGB8888),
        -EINVAL);
    ck_assert_ptr_null(vitrine_renderer_create(-1));
    ck_assert_uint_eq(fixture_pixel(&f, 12, 4), WHITE);
    fixture_destroy(&f);
}

static void keep_warning(void *data, enum vitrine_log_level level, const char *message)
{
    if (level == VITRINE_LOG_WARNING)
        snprintf(data, 512, "%s", message);
}

TEST(a_scene_file_loads_with_overrides_names_and_warnings)
{
    char warning[512] = "";
    vitrine_set_log_handler(keep_warning, warning);
    const char *const overrides[] = { "background=#ff0000", NULL };
    struct api_fixture f = { vitrine_scene_load(SOURCE_DIR "/tests/api/named.yaml", overrides),
                             vitrine_renderer_create(1) };
    ck_assert_msg(f.scene, "%s", vitrine_last_error());
    ck_assert_ptr_nonnull(strstr(warning, "absent.png"));
    ck_assert_uint_eq(fixture_pixel(&f, 0, 0), RED);
    ck_assert_str_eq(vitrine_node_name(f.scene, vitrine_node_find(f.scene, "part")), "part");
    ck_assert_ok(vitrine_material_find(f.scene, "paint"));
    ck_assert_int_eq(vitrine_light_find(f.scene, "lamp"), 1);
    ck_assert_int_eq(vitrine_light_find(f.scene, "paint"), -ENOENT);
    ck_assert_int_eq(vitrine_node_find(f.scene, "paint"), -ENOENT);
    fixture_destroy(&f);

    ck_assert_ptr_null(vitrine_scene_load("nowhere.yaml", NULL));
    ck_assert_ptr_nonnull(strstr(vitrine_last_error(), "nowhere.yaml"));
}

TEST(a_model_joins_a_built_scene)
{
    struct api_fixture f = fixture_create(VITRINE_SURFACE_UNLIT);
    ck_assert_int_lt(vitrine_node_add_model(f.scene, VITRINE_NONE, "nowhere.obj"), 0);
    const int model =
        vitrine_node_add_model(f.scene, VITRINE_NONE, SOURCE_DIR "/tests/api/part.obj");
    ck_assert_ok(vitrine_node_set_translation(f.scene, model, -3, 0, 0));
    ck_assert_ok(vitrine_node_set_material(f.scene, model, f.material));
    ck_assert_uint_eq(fixture_pixel(&f, 4, 7), WHITE);
    ck_assert_uint_eq(fixture_pixel(&f, 3, 7), BLUE);
    fixture_destroy(&f);
}

static int count_unlike(const struct api_fixture *f, double seconds, uint32_t color)
{
    uint32_t pixels[HEIGHT * WIDTH];
    ck_assert_ok(vitrine_renderer_draw(f->renderer, f->scene, seconds, pixels, WIDTH, HEIGHT,
                                       WIDTH * sizeof *pixels, VITRINE_FORMAT_XRGB8888));
    int count = 0;
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
        count += (pixels[i] & WHITE) != color;
    return count;
}

TEST(live_values_and_inputs_are_set_by_name)
{
    struct api_fixture f = { vitrine_scene_load(SOURCE_DIR "/tests/api/values.yaml", NULL),
                             vitrine_renderer_create(1) };
    ck_assert_msg(f.scene, "%s", vitrine_last_error());
    ck_assert_ok(vitrine_scene_set_value(f.scene, "place", "1"));
    double low[3], high[3];
    ck_assert_ok(vitrine_node_bounds(f.scene, vitrine_node_find(f.scene, "part"), low, high));
    ck_assert_double_eq_tol(low[0], 2, 1e-6);
    ck_assert_ok(vitrine_scene_set_value(f.scene, "part.color", "red"));
    ck_assert_ok(
        vitrine_material_set_color(f.scene, vitrine_material_find(f.scene, "paint"), 0, 1, 0));
    ck_assert_uint_eq(fixture_pixel(&f, 28, 8), RED);
    ck_assert_ok(vitrine_scene_set_value(f.scene, "part.color", NULL));
    ck_assert_uint_eq(fixture_pixel(&f, 28, 8), 0x00ff00);
    ck_assert_int_eq(count_unlike(&f, 6, BLUE), 0);
    ck_assert_ok(vitrine_scene_set_value(f.scene, "label.text", "MM"));
    ck_assert_int_gt(count_unlike(&f, 6, BLUE), 10);
    ck_assert_int_eq(vitrine_scene_set_value(f.scene, "place", "far"), -EINVAL);
    ck_assert_int_eq(vitrine_scene_set_value(f.scene, "camera.orbit", "3"), -EINVAL);
    ck_assert_int_eq(vitrine_scene_set_value(f.scene, "prat.color", NULL), -EINVAL);
    fixture_destroy(&f);
}
