#include "geometry/shapes.h"

#include <errno.h>

#include "geometry/measure.h"

enum { FINE = 128 };

static const double ell[][2] = { { 0, 0 }, { 3, 0 }, { 3, 1 }, { 1, 1 }, { 1, 2 }, { 0, 2 } };
static const double ell_backwards[][2] = { { 0, 0 }, { 0, 2 }, { 1, 2 }, { 1, 1 },
                                           { 1, 1 }, { 3, 1 }, { 3, 0 }, { 0, 0 } };
static const double drum[][2] = { { 0, 0 }, { 2, 0 }, { 2, 3 }, { 0, 3 } };
static const double washer[][2] = { { 1, 0 }, { 1, 1 }, { 2, 1 }, { 2, 0 }, { 1, 0 } };

#define OUTLINE(points) (&(struct outline){ points, COUNT_OF(points), 40 })

static const struct {
    double volume, area;
} solids[] = {
    { 24, 52 },
    { 4 * M_PI * 8 / 3, 16 * M_PI },
    { 12 * M_PI, 20 * M_PI },
    { 12 * M_PI, 24 * M_PI },
    { 2 * M_PI * M_PI * 3, 4 * M_PI *M_PI * 3 },
    { 8, 28 },
    { 8, 28 },
    { 12 * M_PI, 20 * M_PI },
    { 3 * M_PI, 12 * M_PI },
};

static int make_solid(struct mesh *mesh, int index)
{
    switch (index) {
    case 0:
        return shape_box(mesh, (struct vec3){ 2, 3, 4 });
    case 1:
        return shape_sphere(mesh, 2, FINE);
    case 2:
        return shape_cone(mesh, 2, 2, 3, FINE, true);
    case 3:
        return shape_cone(mesh, 3, 0, 4, FINE, true);
    case 4:
        return shape_torus(mesh, 3, 1, FINE);
    case 5:
        return shape_extrude(mesh, OUTLINE(ell), 2);
    case 6:
        return shape_extrude(mesh, OUTLINE(ell_backwards), 2);
    case 7:
        return shape_lathe(mesh, OUTLINE(drum), FINE);
    default:
        return shape_lathe(mesh, OUTLINE(washer), FINE);
    }
}

LOOP_TEST(solids_are_closed_and_have_their_volume_and_area, COUNT_OF(solids))
{
    struct mesh mesh;
    ck_assert_int_eq(make_solid(&mesh, _i), 0);
    ck_assert(measure_solid(&mesh));
    ck_assert_double_eq_tol(measure_volume(&mesh) / solids[_i].volume, 1, 0.003);
    ck_assert_double_eq_tol(measure_area(&mesh) / solids[_i].area, 1, 0.003);
    ck_assert_double_gt(measure_normal_agreement(&mesh), 0.995);
    mesh_finish(&mesh);
}

LOOP_TEST(no_solid_mirrors_its_texture, COUNT_OF(solids))
{
    struct mesh mesh;
    ck_assert_int_eq(make_solid(&mesh, _i), 0);
    double most = -INFINITY;
    for (uint32_t i = 0; i < mesh.index_count; i += 3) {
        struct vec3 uv[3];
        for (int k = 0; k < 3; k++) {
            const float *given = mesh.uvs[0][mesh.indices[i + k]];
            uv[k] = (struct vec3){ given[0], given[1], 0 };
        }
        most = fmax(most, triangle_normal(uv[0], uv[1], uv[2]).z);
    }
    ck_assert_double_lt(most, 0); /* clockwise, since v runs downwards */
    mesh_finish(&mesh);
}

TEST(a_sphere_shows_the_middle_of_its_texture_to_the_front)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_sphere(&mesh, 2, 16), 0);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        const double east = 2 * M_PI * (mesh.uvs[0][i][0] - 0.5), down = M_PI * mesh.uvs[0][i][1];
        const struct vec3 n = { sin(down) * sin(east), cos(down), sin(down) * cos(east) };
        ASSERT_VEC3_WITHIN(1e-6, vec3_from_floats(mesh.normals[i]), n.x, n.y, n.z);
        ASSERT_VEC3_WITHIN(1e-6, vec3_from_floats(mesh.positions[i]), 2 * n.x, 2 * n.y, 2 * n.z);
    }
    mesh_finish(&mesh);
}

LOOP_TEST(flat_shapes_face_up, 2)
{
    struct mesh mesh;
    ck_assert_int_eq(_i ? shape_disc(&mesh, 2, 1, FINE) : shape_plane(&mesh, 2, 5, 3), 0);
    ck_assert_double_eq_tol(measure_area(&mesh), _i ? 3 * M_PI : 10, 0.01);
    ck_assert_double_gt(measure_normal_agreement(&mesh), 0.99999);
    ASSERT_VEC3_WITHIN(0, vec3_from_floats(mesh.normals[0]), 0, 1, 0);
    ck_assert(!measure_solid(&mesh));
    mesh_finish(&mesh);
}

/* Heights of x * z at the control points give that very saddle, in either basis. */
LOOP_TEST(patches_reproduce_a_saddle, 2)
{
    struct vec3 points[7][10];
    for (int z = 0; z < 7; z++)
        for (int x = 0; x < 10; x++)
            points[z][x] = (struct vec3){ x, 0.1 * x * z, z };
    struct mesh mesh;
    const struct patch_net net = { _i ? PATCH_B_SPLINE : PATCH_BEZIER, (void *)points, 7, 10 };
    ck_assert_int_eq(shape_patch(&mesh, &net, 4), 0);
    ASSERT_VEC3_WITHIN(1e-6, mesh_bounds(&mesh).low, _i, 0.1 * _i, _i);
    ck_assert_double_eq_tol(mesh_bounds(&mesh).high.x, 9 - _i, 1e-6);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        const struct vec3 p = vec3_from_floats(mesh.positions[i]);
        const struct vec3 n = vec3_normalize((struct vec3){ -0.1 * p.z, 1, -0.1 * p.x });
        ck_assert_double_eq_tol(p.y, 0.1 * p.x * p.z, 1e-5);
        ASSERT_VEC3_WITHIN(1e-4, vec3_from_floats(mesh.normals[i]), n.x, n.y, n.z);
    }
    ck_assert_double_gt(measure_normal_agreement(&mesh), 0.99);
    mesh_finish(&mesh);
}

LOOP_TEST(one_raised_control_point_lifts_a_patch_by_its_weight, 2)
{
    struct vec3 points[16];
    for (int i = 0; i < 16; i++)
        points[i] = (struct vec3){ i & 3, i == 5, i >> 2 };
    struct mesh mesh;
    const struct patch_net net = { _i ? PATCH_B_SPLINE : PATCH_BEZIER, points, 4, 4 };
    ck_assert_int_eq(shape_patch(&mesh, &net, 2), 0);
    const double weight = _i ? 23.0 / 48 : 3.0 / 8;
    ASSERT_VEC3_WITHIN(1e-6, vec3_from_floats(mesh.positions[4]), 1.5, weight * weight, 1.5);
    mesh_finish(&mesh);
}

TEST(impossible_shapes_are_refused)
{
    static const double line[][2] = { { 0, 0 }, { 1, 1 }, { 2, 2 } };
    static const double point[][2] = { { 1, 1 }, { 1, 1 } };
    static const struct vec3 points[20];
    struct mesh mesh;
    ck_assert_int_eq(shape_extrude(&mesh, OUTLINE(line), 1), -EINVAL);
    ck_assert_int_eq(shape_lathe(&mesh, OUTLINE(point), 8), -EINVAL);
    ck_assert_int_eq(shape_patch(&mesh, &(struct patch_net){ PATCH_BEZIER, points, 4, 5 }, 2),
                     -EINVAL);
    ck_assert_int_eq(shape_plane(&mesh, 1, 1, UINT32_MAX), -ENOMEM);
}
