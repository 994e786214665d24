#include <stdlib.h>

#include "geometry/displace.h"
#include "geometry/edges.h"
#include "geometry/measure.h"
#include "geometry/scan.h"

/* As STL stores it: three vertices for each triangle, and nothing but positions. */
static void make_soup(struct mesh *mesh)
{
    struct mesh soup;
    ck_assert_int_eq(mesh_init(&soup, mesh->primitive, mesh->index_count, mesh->index_count, 0), 0);
    for (uint32_t i = 0; i < mesh->index_count; i++) {
        soup.indices[i] = i;
        vec3_to_floats(mesh_corner_position(mesh, i), soup.positions[i]);
    }
    mesh_finish(mesh);
    *mesh = soup;
}

static struct mesh make_cube(void)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_box(&mesh, (struct vec3){ 2, 2, 2 }), 0);
    return mesh;
}

static void turn_over(struct mesh *mesh, uint32_t triangle)
{
    const uint32_t first = mesh->indices[3 * triangle];
    mesh->indices[3 * triangle] = mesh->indices[3 * triangle + 1];
    mesh->indices[3 * triangle + 1] = first;
}

TEST(welding_merges_only_what_is_equal_throughout)
{
    struct mesh mesh = make_cube();
    ck_assert_int_eq(mesh_weld(&mesh), 0);
    ck_assert_uint_eq(mesh.vertex_count, 24);
    make_soup(&mesh);
    ck_assert_int_eq(mesh_weld(&mesh), 0);
    ck_assert_uint_eq(mesh.vertex_count, 8);
    ck_assert_double_eq_tol(measure_volume(&mesh), 8, 1e-9);
    mesh.index_count = 3;
    ck_assert_int_eq(mesh_weld(&mesh), 0);
    ck_assert_uint_eq(mesh.vertex_count, 3);
    mesh_finish(&mesh);
}

LOOP_TEST(a_cylinder_gets_round_sides_and_sharp_rims_at_any_scale, 3)
{
    const double size = pow(1e6, _i - 1);
    struct mesh mesh;
    ck_assert_int_eq(shape_cone(&mesh, size, size, size, 12, true), 0);
    make_soup(&mesh);
    ck_assert_int_eq(mesh_generate_normals(&mesh, MESH_DEFAULT_CREASE_DEGREES, NULL), 0);
    ck_assert_uint_eq(mesh.vertex_count, 4 * 12 + 2);
    for (uint32_t i = 0; i < mesh.index_count; i++) {
        const struct vec3 p = vec3_scale(mesh_corner_position(&mesh, i), 1 / size);
        const bool cap = fabs(vec3_normalize(mesh_face_normal(&mesh, i / 3)).y) > 0.5;
        ASSERT_VEC3_WITHIN(1e-5, vec3_from_floats(mesh.normals[mesh.indices[i]]), cap ? 0 : p.x,
                           cap ? 2 * p.y : 0, cap ? 0 : p.z);
    }
    mesh_finish(&mesh);
}

TEST(a_wide_crease_rounds_a_cube_across_its_seams)
{
    struct mesh mesh = make_cube();
    ck_assert_int_eq(mesh_generate_normals(&mesh, 100, NULL), 0);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        const struct vec3 n = vec3_normalize(vec3_from_floats(mesh.positions[i]));
        ASSERT_VEC3_WITHIN(1e-6, vec3_from_floats(mesh.normals[i]), n.x, n.y, n.z);
    }
    mesh_finish(&mesh);
}

TEST(with_no_creases_every_triangle_at_a_position_counts_once)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_cone(&mesh, 3, 1, 2, 7, true), 0);
    ck_assert_int_eq(mesh_generate_normals(&mesh, 180, NULL), 0);
    for (uint32_t vertex = 0; vertex < mesh.vertex_count; vertex++) {
        const struct vec3 at = vec3_from_floats(mesh.positions[vertex]);
        struct vec3 sum = { 0 };
        for (uint32_t i = 0; i < mesh.index_count; i++)
            if (vec3_length(vec3_sub(mesh_corner_position(&mesh, i), at)) == 0)
                sum = vec3_add(sum, vec3_normalize(mesh_face_normal(&mesh, i / 3)));
        sum = vec3_normalize(sum);
        ASSERT_VEC3_WITHIN(1e-6, vec3_from_floats(mesh.normals[vertex]), sum.x, sum.y, sum.z);
    }
    mesh_finish(&mesh);
}

TEST(made_normals_follow_a_morph_target)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_plane(&mesh, 2, 2, 1), 0);
    mesh.target_count = 1;
    mesh.targets = calloc(1, sizeof *mesh.targets);
    mesh.targets->positions = calloc(4, sizeof *mesh.targets->positions);
    for (int i = 0; i < 4; i++)
        mesh.targets->positions[i][1] = mesh.positions[i][0];
    ck_assert_int_eq(mesh_generate_normals(&mesh, 30, NULL), 0);
    ASSERT_VEC3_WITHIN(1e-6, vec3_from_floats(mesh.targets->normals[0]), -M_SQRT1_2, M_SQRT1_2 - 1,
                       0);
    mesh_finish(&mesh);
}

TEST(tangents_follow_the_texture_on_both_sides_of_a_mirror)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_plane(&mesh, 2, 2, 2), 0);
    for (uint32_t i = 0; i < mesh.vertex_count; i++)
        mesh.uvs[0][i][0] = fabsf(mesh.positions[i][0]);
    ck_assert_int_eq(mesh_generate_tangents(&mesh, 0, NULL), 0);
    ck_assert_uint_eq(mesh.vertex_count, 9 + 3);
    for (uint32_t i = 0; i < mesh.index_count; i++) {
        const uint32_t first = i - i % 3;
        const double side =
            mesh_corner_position(&mesh, first).x + mesh_corner_position(&mesh, first + 2).x;
        const float *tangent = mesh.tangents[mesh.indices[i]];
        const struct vec3 bitangent =
            vec3_scale(vec3_cross((struct vec3){ 0, 1, 0 }, vec3_from_floats(tangent)), tangent[3]);
        ASSERT_VEC3_WITHIN(1e-6, vec3_from_floats(tangent), side > 0 ? 1 : -1, 0, 0);
        ASSERT_VEC3_WITHIN(1e-6, bitangent, 0, 0, -1); /* towards the top of the picture */
    }
    mesh_finish(&mesh);
}

LOOP_TEST(any_mix_of_windings_is_turned_outwards, 4)
{
    uint64_t seed = 1;
    struct mesh mesh;
    ck_assert_int_eq(shape_torus(&mesh, 3, 1, 16), 0);
    const double volume = measure_volume(&mesh);
    make_soup(&mesh);
    for (uint32_t i = 0; i < mesh.index_count / 3; i++)
        if (random_share(&seed) < (_i + 1) / 4.0)
            turn_over(&mesh, i);
    ck_assert(!measure_solid(&mesh));
    bool solid;
    ck_assert_int_eq(mesh_orient(&mesh, MESH_DEFAULT_CREASE_DEGREES, NULL, &solid), 0);
    ck_assert(solid);
    ck_assert(measure_solid(&mesh));
    ck_assert_double_eq_tol(measure_volume(&mesh), volume, 1e-9);
    mesh_finish(&mesh);
}

/* Large enough for its shell to be flooded in several pieces. */
LOOP_TEST(a_large_mesh_is_turned_outwards_and_smoothed_in_any_order, 4)
{
    uint64_t seed = 1;
    struct mesh mesh;
    ck_assert_int_eq(shape_sphere(&mesh, 1, 384), 0);
    const double volume = measure_volume(&mesh);
    if (_i % 2)
        shuffle_triangles(&mesh);
    make_soup(&mesh);
    for (uint32_t i = 0; i < mesh.index_count / 3; i++)
        if (random_share(&seed) < (_i < 2 ? 0.3 : 0.8))
            turn_over(&mesh, i);
    bool solid;
    struct pool *pool = pool_create(3);
    ck_assert_int_eq(mesh_orient(&mesh, MESH_DEFAULT_CREASE_DEGREES, pool, &solid), 0);
    ck_assert(solid);
    ck_assert(measure_solid(&mesh));
    ck_assert_double_eq_tol(measure_volume(&mesh), volume, 1e-9);
    ck_assert_uint_eq(mesh.vertex_count, mesh.index_count / 6 + 2); /* by Euler's formula */
    double worst = 0;
    for (uint32_t i = 0; i < mesh.vertex_count; i++)
        worst = fmax(worst, vec3_length(vec3_sub(vec3_from_floats(mesh.normals[i]),
                                                 vec3_from_floats(mesh.positions[i]))));
    ck_assert_double_lt(worst, 0.01);
    pool_destroy(pool);
    mesh_finish(&mesh);
}

TEST(the_quick_angle_agrees_with_the_library)
{
    double worst = 0;
    for (int i = 0; i <= 1000; i++) {
        const float y = (float)fabs(sin(M_PI * i / 1000)), x = (float)cos(M_PI * i / 1000);
        worst = fmax(worst, fabsf(upper_angle(y, x) - atan2f(y, x)));
    }
    ck_assert_double_lt(worst, 1e-6);
}

TEST(an_open_sheet_faces_the_way_that_most_of_it_did)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_plane(&mesh, 1, 1, 3), 0);
    turn_over(&mesh, 0);
    turn_over(&mesh, 7);
    bool solid;
    ck_assert_int_eq(mesh_orient(&mesh, MESH_DEFAULT_CREASE_DEGREES, NULL, &solid), 0);
    ck_assert(!solid);
    for (uint32_t i = 0; i < mesh.index_count / 3; i++)
        ck_assert_double_gt(mesh_face_normal(&mesh, i).y, 0);
    mesh_finish(&mesh);
}

TEST(subdividing_keeps_the_shape_and_opens_no_cracks)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_cone(&mesh, 1, 0.3, 3, 9, true), 0);
    const double volume = measure_volume(&mesh);
    const uint64_t pieces = mesh_count_pieces(&mesh, 0.11, UINT64_MAX);
    ck_assert_uint_lt(mesh_count_pieces(&mesh, 0.11, 1), pieces);
    ck_assert_int_eq(mesh_subdivide(&mesh, 0.11), 0);
    ck_assert_uint_eq(mesh.index_count, 3 * pieces);
    ck_assert(measure_solid(&mesh));
    ck_assert_double_eq_tol(measure_volume(&mesh), volume, 1e-5);
    double longest = 0;
    for (uint32_t i = 0; i < mesh.index_count; i++)
        longest = fmax(longest, vec3_length(vec3_sub(mesh_corner_position(&mesh, i),
                                                     mesh_corner_position(&mesh, i - i % 3))));
    ck_assert_double_le(longest, 0.1101);
    mesh_finish(&mesh);
}

LOOP_TEST(edges_leave_out_what_lies_flat, EDGE_SET_COUNT)
{
    struct mesh meshes[2] = { make_cube() }, edges;
    ck_assert_int_eq(shape_plane(&meshes[1], 1, 1, 3), 0);
    const uint32_t expected[2] = { 12, _i == EDGES_OF_FACES ? 24 : 12 };
    for (int i = 0; i < 2; i++) {
        ck_assert_int_eq(mesh_init_edges(&edges, &meshes[i], _i), 0);
        ck_assert_uint_eq(edges.index_count / 2, expected[i]);
        mesh_finish(&edges);
        mesh_finish(&meshes[i]);
    }
}
