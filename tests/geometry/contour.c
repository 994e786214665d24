/* Cuts through meshes, and what fills them. */
#include "geometry/contour.h"

#include "base/macros.h"
#include "geometry/shapes.h"
#include "harness.h"

static void add_cut(struct contour *contour, struct mesh *mesh, struct affine to_plane)
{
    struct clusters clusters;
    ck_assert_int_eq(clusters_init(&clusters, mesh, NULL), 0);
    ck_assert_int_eq(contour_add(contour, &clusters, &to_plane), 0);
    clusters_finish(&clusters);
    mesh_finish(mesh);
}

/* Finishes the contour. */
static double area_within(struct contour *contour)
{
    struct trapezoids trapezoids = { 0 };
    ck_assert_int_eq(contour_close(contour), 0);
    ck_assert_int_eq(trapezoids_find(&trapezoids, contour->edges.items, contour->edges.count), 0);
    double area = 0;
    for (size_t i = 0; i < trapezoids.found.count; i++) {
        const struct trapezoid *one = &trapezoids.found.items[i];
        area += (one->right[0] - one->left[0] + one->right[1] - one->left[1]) / 2 *
                (one->y[1] - one->y[0]);
    }
    trapezoids_finish(&trapezoids);
    contour_finish(contour);
    return area;
}

static double area_of_cut(struct mesh *mesh, struct affine to_plane)
{
    struct contour contour = { 0 };
    add_cut(&contour, mesh, to_plane);
    return area_within(&contour);
}

/* Both planes pass through whole rings of vertices. */
TEST(a_torus_gives_two_discs_or_a_ring)
{
    static const struct affine lying = { { { 1 }, { 0, 0, -1 }, { 0, 1 } } };
    static const struct affine mirrored = { { { -1 }, { 0, 0, -1 }, { 0, 1 } } };
    const struct affine cuts[] = { AFFINE_IDENTITY, lying, mirrored };
    const double areas[] = { 2 * M_PI * 0.01, M_PI * (0.25 - 0.09), M_PI * (0.25 - 0.09) };
    for (size_t i = 0; i < COUNT_OF(cuts); i++) {
        struct mesh mesh;
        ck_assert_int_eq(shape_torus(&mesh, 0.4, 0.1, 128), 0);
        ck_assert_double_eq_tol(area_of_cut(&mesh, cuts[i]), areas[i], areas[i] / 100);
    }
}
END_TEST

TEST(solids_that_overlap_are_filled_once)
{
    struct contour contour = { 0 };
    for (int i = 0; i < 2; i++) {
        struct mesh mesh;
        ck_assert_int_eq(shape_box(&mesh, (struct vec3){ 1, 1, 1 }), 0);
        const double c = i ? M_SQRT1_2 : 1, s = i ? M_SQRT1_2 : 0;
        add_cut(&contour, &mesh, (struct affine){ { { c, -s }, { s, c }, { 0, 0, 1, 0.1 } } });
    }
    ck_assert_double_eq_tol(area_within(&contour), 4 - 2 * M_SQRT2,
                            1e-5); /* an eight-pointed star */
}
END_TEST

/* Each triangle gets corners of its own, a little out of place. Those above `top` are left out. */
static struct mesh make_cracked_ball(double top)
{
    struct mesh ball, soup;
    uint64_t seed = 1;
    ck_assert_int_eq(shape_sphere(&ball, 0.5, 64), 0);
    ck_assert_int_eq(
        mesh_init(&soup, PRIMITIVE_TRIANGLES, ball.index_count, ball.index_count, MESH_NORMALS), 0);
    soup.index_count = 0;
    for (uint32_t i = 0; i < ball.index_count; i++) {
        for (int axis = 0; axis < 3; axis++)
            soup.positions[i][axis] =
                ball.positions[ball.indices[i]][axis] + (float)(2e-4 * random_share(&seed));
        if (ball.positions[ball.indices[i / 3 * 3]][1] <= top)
            soup.indices[soup.index_count++] = i;
    }
    mesh_finish(&ball);
    return soup;
}

TEST(cracks_and_small_holes_are_bridged_but_a_bowl_stays_open)
{
    static const struct affine off_center = { { { 1 }, { 0, 1 }, { 0, 0, 1, 0.03 } } };
    const double disc = M_PI * (0.25 - 0.03 * 0.03);
    const double tops[] = { 1, 0.48, 0 }, areas[] = { disc, disc, 0 };
    for (size_t i = 0; i < COUNT_OF(tops); i++) {
        struct mesh mesh = make_cracked_ball(tops[i]);
        ck_assert_double_eq_tol(area_of_cut(&mesh, off_center), areas[i], 0.015);
    }
}
END_TEST

static int winding_around(const struct outline_edge *edges, size_t count, double x, double y)
{
    double turned = 0;
    for (const struct outline_edge *edge = edges; edge < edges + count; edge++)
        turned += remainder(atan2(edge->to[1] - y, edge->to[0] - x) -
                                atan2(edge->from[1] - y, edge->from[0] - x),
                            2 * M_PI);
    return (int)lround(turned / (2 * M_PI));
}

static int count_holders(const struct trapezoids *trapezoids, double x, double y)
{
    int count = 0;
    for (size_t i = 0; i < trapezoids->found.count; i++) {
        const struct trapezoid *one = &trapezoids->found.items[i];
        const double t = (y - one->y[0]) / (one->y[1] - one->y[0]);
        count += t >= 0 && t < 1 && x >= one->left[0] + t * (one->left[1] - one->left[0]) &&
                 x < one->right[0] + t * (one->right[1] - one->right[0]);
    }
    return count;
}

/* On a coarse grid, many edges meet, lie level or lie on one another. */
LOOP_TEST(a_scribble_is_filled_where_it_winds_forwards, 8)
{
    enum { CORNERS = 30 };
    struct outline_edge edges[CORNERS];
    struct trapezoids trapezoids = { 0 };
    uint64_t seed = (uint64_t)_i;
    const double steps = _i % 2 ? 5 : 1e6;
    for (size_t i = 0; i < CORNERS; i++)
        for (int axis = 0; axis < 2; axis++)
            edges[i].to[axis] = edges[(i + 1) % CORNERS].from[axis] =
                (float)(round(random_share(&seed) * steps) / steps);
    ck_assert_int_eq(trapezoids_find(&trapezoids, edges, CORNERS), 0);
    for (int i = 0; i < 300; i++) {
        const double x = random_share(&seed), y = random_share(&seed);
        ck_assert_int_eq(count_holders(&trapezoids, x, y),
                         winding_around(edges, CORNERS, x, y) > 0);
    }
    trapezoids_finish(&trapezoids);
}
END_TEST
