#include <stdlib.h>

#include "geometry/measure.h"

/* Triangulates positions in their order. The mesh takes a copy of them. */
static struct mesh triangulate(const float (*positions)[3], uint32_t count)
{
    struct mesh mesh;
    ck_assert_int_eq(mesh_init(&mesh, PRIMITIVE_TRIANGLES, count, 3 * (count - 2), 0), 0);
    uint32_t *corners = calloc(count, sizeof *corners);
    for (uint32_t i = 0; i < count; i++) {
        corners[i] = i;
        vec3_to_floats(vec3_from_floats(positions[i]), mesh.positions[i]);
    }
    ck_assert_int_eq(polygon_triangulate(positions, corners, count, mesh.indices), 0);
    free(corners);
    return mesh;
}

/* Triangles that overlapped, stuck out or were turned over would add up to more. */
static void assert_tiled(const float (*positions)[3], uint32_t count)
{
    struct vec3 twice = { 0 };
    for (uint32_t i = 0; i < count; i++)
        twice = vec3_add(twice, vec3_cross(vec3_from_floats(positions[i]),
                                           vec3_from_floats(positions[(i + 1) % count])));
    struct mesh mesh = triangulate(positions, count);
    double facing = 0;
    for (uint32_t i = 0; i < count - 2; i++)
        facing += vec3_dot(mesh_face_normal(&mesh, i), vec3_normalize(twice));
    ck_assert_double_eq_tol(2 * measure_area(&mesh) / vec3_length(twice), 1, 1e-6);
    ck_assert_double_eq_tol(facing / vec3_length(twice), 1, 1e-6);
    mesh_finish(&mesh);
}

LOOP_TEST(random_stars_are_tiled_in_every_plane_and_either_way_round, 60)
{
    uint64_t seed = (uint64_t)_i;
    float positions[200][3] = { 0 };
    const uint32_t count = 4 + (uint32_t)(random_share(&seed) * 196);
    for (uint32_t i = 0; i < count; i++) {
        const double angle = (_i % 2 ? 2 : -2) * M_PI * i / count;
        const double radius = 0.05 + random_share(&seed);
        positions[i][_i % 3] = (float)(radius * cos(angle));
        positions[i][(_i + 1) % 3] = (float)(radius * sin(angle));
        positions[i][(_i + 2) % 3] = positions[i][_i % 3] / 2;
    }
    assert_tiled(positions, count);
}

LOOP_TEST(skylines_with_corners_in_line_and_repeated_are_tiled, 40)
{
    uint64_t seed = (uint64_t)_i;
    float positions[62][3] = { [60] = { 0, 0, 0 }, [61] = { 30, 0, 0 } };
    for (int i = 0; i < 30; i++) {
        positions[2 * i][0] = (float)(30 - i);
        positions[2 * i + 1][0] = (float)(29 - i);
        positions[2 * i][1] = positions[2 * i + 1][1] = floorf(1 + 3 * (float)random_share(&seed));
    }
    assert_tiled(positions, COUNT_OF(positions));
}

TEST(a_hole_reached_by_a_cut_stays_open)
{
    static const float positions[][3] = { { 0, 0 }, { 4, 0 }, { 4, 4 }, { 0, 4 }, { 0, 0 },
                                          { 1, 1 }, { 1, 3 }, { 3, 3 }, { 3, 1 }, { 1, 1 } };
    assert_tiled(positions, COUNT_OF(positions));
}

TEST(a_long_spiral_is_tiled)
{
    enum { COUNT = 20000 };
    static float positions[COUNT][3];
    for (int i = 0; i < COUNT / 2; i++) {
        const double angle = i * 0.02;
        vec3_to_floats(vec3_scale((struct vec3){ cos(angle), sin(angle), 0 }, 8 + angle),
                       positions[i]);
        vec3_to_floats(vec3_scale((struct vec3){ cos(angle), sin(angle), 0 }, 5 + angle),
                       positions[COUNT - 1 - i]);
    }
    assert_tiled(positions, COUNT);
}

TEST(a_bent_quadrilateral_is_cut_from_its_first_corner)
{
    static const float positions[][3] = {
        { 0, 0, 0 }, { 1, 0, 0.1f }, { 1, 1, 0 }, { 0, 1, 0.1f }
    };
    struct mesh mesh = triangulate(positions, 4);
    ck_assert_mem_eq(mesh.indices, ((uint32_t[]){ 0, 1, 2, 0, 2, 3 }), 6 * sizeof(uint32_t));
    mesh_finish(&mesh);
}

LOOP_TEST(tangles_still_use_every_corner, 20)
{
    uint64_t seed = (uint64_t)_i;
    float positions[50][3];
    for (int i = 0; i < 150; i++)
        positions[i / 3][i % 3] = i == _i ? NAN : floorf((float)(random_share(&seed) * _i));
    struct mesh mesh = triangulate(positions, 50);
    uint64_t used = 0;
    for (uint32_t i = 0; i < mesh.index_count; i++)
        used |= 1ULL << mesh.indices[i];
    ck_assert_uint_eq(used, (1ULL << 50) - 1);
    mesh_finish(&mesh);
}
