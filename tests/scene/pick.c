#include "geometry/scan.h"
#include "scene/props.h"

static struct vec3 random_vector(uint64_t *seed, double reach)
{
    const double x = random_share(seed) - 0.5, y = random_share(seed) - 0.5;
    return vec3_scale((struct vec3){ x, y, random_share(seed) - 0.5 }, 2 * reach);
}

/* Möller and Trumbore's test, on every front face. */
static double nearest_by_brute_force(const struct mesh *mesh, const struct affine *world,
                                     struct ray ray)
{
    double nearest = INFINITY;
    for (uint32_t i = 0; i < mesh->index_count; i += 3) {
        const struct vec3 a = affine_point(world, mesh_corner_position(mesh, i));
        const struct vec3 b = vec3_sub(affine_point(world, mesh_corner_position(mesh, i + 1)), a);
        const struct vec3 c = vec3_sub(affine_point(world, mesh_corner_position(mesh, i + 2)), a);
        const struct vec3 offset = vec3_sub(ray.origin, a), p = vec3_cross(ray.direction, c);
        const struct vec3 q = vec3_cross(offset, b);
        const double whole = vec3_dot(b, p), u = vec3_dot(offset, p),
                     v = vec3_dot(ray.direction, q);
        if (whole > 0 && u >= 0 && v >= 0 && u + v <= whole && vec3_dot(c, q) >= 0)
            nearest = fmin(nearest, vec3_dot(c, q) / whole);
    }
    return nearest;
}

static struct scene *make_tilted_scan(void)
{
    struct scene *scene = scene_create();
    struct mesh mesh = make_scan(160);
    const int32_t node = props_add_mesh(scene, NONE, &mesh);
    struct transform *transform = &scene->nodes.items[node].transform;
    transform->scale = (struct vec3){ 1, 2, 0.8 };
    transform->rotate = quat_from_axis_angle((struct vec3){ 1, 2, 3 }, 40);
    props_prepare(scene);
    ck_assert_uint_gt(scene->draws.items[0].clusters->coarse_count, 0);
    return scene;
}

TEST(picking_a_dense_mesh_equals_brute_force)
{
    struct scene *scene = make_tilted_scan();
    struct mesh mesh = make_scan(160);
    uint64_t seed = 5;
    int hits = 0;
    for (int i = 0; i < 80; i++) {
        struct ray ray = { random_vector(&seed, 3) };
        ray.direction = vec3_sub(random_vector(&seed, 1), ray.origin);
        const double wanted = nearest_by_brute_force(&mesh, &scene->draws.items[0].world, ray);
        struct scene_hit hit;
        ck_assert_int_eq(scene_pick(scene, ray, &hit), isfinite(wanted) != 0);
        if (isfinite(wanted))
            ck_assert_double_eq_tol(hit.distance, wanted, 1e-9);
        hits += isfinite(wanted) != 0;
    }
    ck_assert_int_gt(hits, 20);
    mesh_finish(&mesh);
    scene_destroy(scene);
}

TEST(the_bounds_of_a_dense_mesh_are_those_of_all_its_vertices)
{
    struct scene *scene = make_tilted_scan();
    struct mesh mesh = make_scan(160);
    struct box box = BOX_EMPTY;
    for (uint32_t i = 0; i < mesh.index_count; i++)
        box = box_include(
            box, affine_point(&scene->draws.items[0].world, mesh_corner_position(&mesh, i)));
    const struct scene_census census = scene_take_census(scene);
    ck_assert_uint_eq(census.triangles, mesh.index_count / 3);
    ASSERT_VEC3_WITHIN(1e-5, census.bounds.low, box.low.x, box.low.y, box.low.z);
    ASSERT_VEC3_WITHIN(1e-5, census.bounds.high, box.high.x, box.high.y, box.high.z);
    mesh_finish(&mesh);
    scene_destroy(scene);
}
