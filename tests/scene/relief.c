#include "scene/relief.h"

#include "scene/props.h"

/* It rises by one byte a pixel, rightwards or downwards. */
static struct image make_ramp(bool downwards)
{
    struct image image;
    ck_assert_int_eq(image_init(&image, 256, 256), 0);
    for (int i = 0; i < 256 * 256; i++)
        memset(image.pixels[i], downwards ? i / 256 : i % 256, 4);
    return image;
}

LOOP_TEST(a_ramp_of_heights_leans_the_normal_downhill, 2)
{
    struct image ramp = make_ramp(_i), normals;
    ck_assert_int_eq(relief_normal_map(&normals, &ramp, 0.75), 0);
    const uint8_t *pixel = normals.pixels[100 * 256 + 100];
    const struct vec3 normal = { pixel[0] / 127.5 - 1, pixel[1] / 127.5 - 1, pixel[2] / 127.5 - 1 };
    ASSERT_VEC3_WITHIN(0.01, normal, _i ? 0 : -0.6, _i ? 0.6 : 0, 0.8);
    image_finish(&ramp);
    image_finish(&normals);
}

TEST(a_ramp_of_heights_tilts_a_plane)
{
    struct image ramp = make_ramp(false);
    const struct relief relief = { &ramp, { { 0.5f, 0, 0.25f }, { 0, 1, 0 } }, 0, 1.5, 16 };
    struct mesh mesh;
    ck_assert_int_eq(shape_plane(&mesh, 1, 1, 1), 0);
    ck_assert_int_eq(relief_displace(&relief, &mesh), 0);
    ck_assert_uint_gt(mesh.vertex_count, 256);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        ck_assert_double_eq_tol(mesh.positions[i][1], 0.75 + 0.75 * mesh.positions[i][0], 0.003);
        ASSERT_VEC3_WITHIN(0.003, vec3_from_floats(mesh.normals[i]), -0.6, 0.8, 0);
    }
    mesh_finish(&mesh);
    image_finish(&ramp);
}

LOOP_TEST(a_displaced_solid_stays_closed_along_seams_and_creases, 4)
{
    struct image ramp = make_ramp(false);
    const struct relief relief = {
        _i % 2 ? &ramp : NULL, { { 1, 0, 0 }, { 0, 1, 0 } }, 0.5, 0.2, 20
    };
    struct mesh mesh;
    ck_assert_int_eq(
        _i / 2 ? shape_sphere(&mesh, 1, 16) : shape_box(&mesh, (struct vec3){ 2, 2, 2 }), 0);
    ck_assert_int_eq(relief_displace(&relief, &mesh), 0);
    ck_assert(measure_solid(&mesh));
    ck_assert_double_eq_tol(mesh_bounds(&mesh).high.x, 1.11, 0.091);
    mesh_finish(&mesh);
    image_finish(&ramp);
}
