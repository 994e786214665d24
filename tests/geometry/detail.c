#include "geometry/detail.h"

#include <stdlib.h>

#include "base/hash.h"
#include "geometry/displace.h"
#include "geometry/measure.h"
#include "geometry/scan.h"

/* Takes the mesh over. */
static struct clusters make_clusters(struct mesh mesh)
{
    struct clusters clusters;
    ck_assert_int_eq(clusters_init(&clusters, &mesh, NULL), 0);
    mesh_finish(&mesh);
    ck_assert(clusters_check_tree(&clusters));
    ck_assert(clusters_check_range(&clusters, 0, clusters.count + clusters.coarse_count));
    return clusters;
}

/* The triangles that a query takes, each with vertices of its own. */
struct chosen {
    const struct clusters *clusters;
    struct mesh mesh;
    uint32_t own_clusters, coarse_clusters;
};

static bool reaches_all(void *data, struct box box)
{
    (void)data;
    (void)box;
    return true;
}

static void copy_triangles(void *data, uint32_t first, uint32_t count)
{
    struct chosen *chosen = data;
    const struct clusters *clusters = chosen->clusters;
    struct mesh *mesh = &chosen->mesh;
    *(first < clusters->count ? &chosen->own_clusters : &chosen->coarse_clusters) += count;
    for (uint32_t i = first; i < first + count; i++) {
        const struct cluster *cluster = &clusters->items[i];
        ck_assert_uint_le(mesh->index_count + 3 * cluster->primitive_count, mesh->vertex_count);
        for (uint32_t k = 0; k < 3U * cluster->primitive_count; k++) {
            const uint32_t from = cluster->first_vertex + cluster->corners[k % 3][k / 3];
            const uint32_t to = mesh->index_count++;
            mesh->indices[to] = to;
            memcpy(mesh->positions[to], clusters->vertices[from].position, sizeof(float[3]));
            direction_unpack(clusters->vertices[from].normal, mesh->normals[to]);
            memcpy(mesh->uvs[0][to], clusters->surfaces[from].uv, sizeof(float[2]));
            memcpy(mesh->colors[to], &clusters->surfaces[from].color, sizeof(uint8_t[4]));
        }
    }
}

static struct chosen choose(const struct clusters *clusters, struct detail_query query)
{
    struct chosen chosen = { clusters };
    const uint32_t corners = 3 * clusters->primitive_count;
    ck_assert_int_eq(mesh_init(&chosen.mesh, PRIMITIVE_TRIANGLES, corners, corners,
                               MESH_NORMALS | MESH_UV0 | MESH_COLORS),
                     0);
    chosen.mesh.index_count = 0;
    query.reaches = reaches_all;
    query.take = copy_triangles;
    query.data = &chosen;
    detail_select(clusters, &query);
    return chosen;
}

static struct mesh choose_within(const struct clusters *clusters, double tolerance)
{
    return choose(clusters, (struct detail_query){ .tolerance = tolerance }).mesh;
}

/* A sum over all edges, in which two that run opposite ways between the same points cancel. */
static uint64_t hash_open_edges(const struct mesh *mesh)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < mesh->index_count; i++) {
        uint64_t ends[2];
        for (uint32_t end = 0; end < 2; end++) {
            const struct vec3 at =
                vec3_add(mesh_corner_position(mesh, i - i % 3 + (i + end) % 3), (struct vec3){ 0 });
            ends[end] = hash_bytes(0, &at, sizeof at);
        }
        sum += hash_word(ends[0] * 3, ends[1]) - hash_word(ends[1] * 3, ends[0]);
    }
    return sum;
}

static void punch_holes(struct mesh *mesh)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < mesh->index_count; i += 3) {
        const struct vec3 at = mesh_corner_position(mesh, i);
        if (sin(8 * at.x) * sin(8 * at.z) < 0.9) {
            memmove(&mesh->indices[kept], &mesh->indices[i], sizeof(uint32_t[3]));
            kept += 3;
        }
    }
    mesh->index_count = kept;
}

LOOP_TEST(mixed_levels_have_the_open_edges_of_the_mesh_and_no_others, 3)
{
    struct mesh mesh = make_scan(256);
    if (_i == 1)
        punch_holes(&mesh);
    if (_i == 2)
        shuffle_triangles(&mesh);
    const uint64_t open_edges = hash_open_edges(&mesh);
    const double area = measure_area(&mesh);
    ck_assert_int_eq(open_edges != 0, _i == 1);
    struct clusters clusters = make_clusters(mesh);
    uint32_t mixtures = 0, fewest = UINT32_MAX;
    for (int i = 0; i < 14; i++) {
        const struct vec3 eye = { pow(1.4, i) * cos(i), 0.5, pow(1.4, i) * sin(i) };
        struct chosen chosen =
            choose(&clusters, (struct detail_query){ .measure = i % 2, .eye = eye, .slope = 1 });
        ck_assert_uint_eq(hash_open_edges(&chosen.mesh), open_edges);
        ck_assert_double_eq_tol(measure_area(&chosen.mesh), area, 0.05 * area);
        mixtures += chosen.own_clusters && chosen.coarse_clusters;
        fewest = MIN(fewest, chosen.mesh.index_count / 3);
        mesh_finish(&chosen.mesh);
    }
    ck_assert_uint_gt(mixtures, 0);
    ck_assert_uint_lt(fewest, clusters.primitive_count / 8);
    clusters_finish(&clusters);
}

TEST(full_detail_is_every_triangle_once)
{
    struct mesh mesh = make_scan(160);
    const double volume = measure_volume(&mesh);
    struct clusters clusters = make_clusters(mesh);
    struct chosen chosen = choose(&clusters, (struct detail_query){ .full = true, .tolerance = 1 });
    ck_assert_uint_eq(chosen.own_clusters, clusters.count);
    ck_assert_uint_eq(chosen.coarse_clusters, 0);
    ck_assert_double_eq_tol(measure_volume(&chosen.mesh), volume, 1e-9);
    mesh_finish(&chosen.mesh);
    clusters_finish(&clusters);
}

LOOP_TEST(a_sphere_stays_within_the_tolerance_at_any_scale, 3)
{
    const double radius = pow(1e12, _i - 1);
    struct mesh mesh;
    ck_assert_int_eq(shape_sphere(&mesh, radius, 192), 0);
    memset(mesh.uvs[0], 0, mesh.vertex_count * sizeof *mesh.uvs[0]);
    struct clusters clusters = make_clusters(mesh);
    uint32_t before = clusters.primitive_count;
    for (int step = 0; step < 2; step++) {
        const double tolerance = radius * (step ? 0.04 : 0.01);
        mesh = choose_within(&clusters, tolerance);
        double deepest = 0;
        for (uint32_t i = 0; i < mesh.index_count; i += 3) {
            const struct vec3 edge =
                vec3_mix(mesh_corner_position(&mesh, i), mesh_corner_position(&mesh, i + 1), 0.5);
            const struct vec3 middle = vec3_mix(edge, mesh_corner_position(&mesh, i + 2), 1 / 3.0);
            deepest = fmax(deepest, radius - vec3_length(middle));
        }
        ck_assert_double_lt(deepest, tolerance);
        ck_assert_uint_lt(mesh.index_count / 3, before / 2);
        before = mesh.index_count / 3;
        mesh_finish(&mesh);
    }
    clusters_finish(&clusters);
}

TEST(no_triangle_reaches_across_a_seam_of_the_texture)
{
    struct clusters clusters = make_clusters(make_scan(160));
    struct mesh mesh = choose_within(&clusters, 0.1);
    ck_assert_uint_lt(mesh.index_count / 3, clusters.primitive_count / 8);
    /* The ring's UVs fill the unit square, and a triangle across the seam would be turned over. */
    double area = 0;
    for (uint32_t i = 0; i < mesh.index_count; i += 3) {
        float(*uv)[2] = &mesh.uvs[0][i];
        area += fabsf((uv[1][0] - uv[0][0]) * (uv[2][1] - uv[0][1]) -
                      (uv[1][1] - uv[0][1]) * (uv[2][0] - uv[0][0]));
    }
    ck_assert_double_eq_tol(area / 2, 1, 0.01);
    mesh_finish(&mesh);
    clusters_finish(&clusters);
}

static double measure_paint(const struct mesh *mesh)
{
    double area = 0;
    for (uint32_t i = 0; i < mesh->index_count; i++)
        area += vec3_length(mesh_face_normal(mesh, i / 3)) / 6 * mesh->colors[mesh->indices[i]][0];
    return area / UINT8_MAX;
}

TEST(a_small_spot_of_paint_outlasts_the_plain_around_it)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_plane(&mesh, 2, 2, 100), 0);
    mesh.colors = calloc(mesh.vertex_count, sizeof *mesh.colors);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        const bool painted =
            hypotf(mesh.positions[i][0] - 0.3f, mesh.positions[i][2] - 0.4f) < 0.07f;
        memset(mesh.colors[i], painted ? UINT8_MAX : 0, 3);
        mesh.colors[i][3] = UINT8_MAX;
    }
    const double paint = measure_paint(&mesh);
    struct clusters clusters = make_clusters(mesh);
    mesh = choose_within(&clusters, 0.03);
    ck_assert_uint_lt(mesh.index_count / 3, clusters.primitive_count / 2);
    ck_assert_double_eq_tol(measure_paint(&mesh), paint, 0.1 * paint);
    mesh_finish(&mesh);
    clusters_finish(&clusters);
}

TEST(a_box_keeps_its_creases_and_corners)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_box(&mesh, (struct vec3){ 2, 2, 2 }), 0);
    ck_assert_int_eq(mesh_subdivide(&mesh, 0.1), 0);
    memset(mesh.uvs[0], 0, mesh.vertex_count * sizeof *mesh.uvs[0]);
    struct clusters clusters = make_clusters(mesh);
    mesh = choose_within(&clusters, 0.1);
    ck_assert_uint_lt(mesh.index_count / 3, clusters.primitive_count / 2);
    ck_assert_double_eq_tol(measure_volume(&mesh), 8, 1e-4);
    double agreeing = 0;
    for (uint32_t i = 0; i < mesh.index_count; i++)
        agreeing += vec3_dot(mesh_face_normal(&mesh, i / 3), vec3_from_floats(mesh.normals[i])) / 6;
    ck_assert_double_eq_tol(agreeing, 24, 0.1);
    mesh_finish(&mesh);
    clusters_finish(&clusters);
}

/* All in one point; with no area; loose; each twice; and all around one vertex. */
LOOP_TEST(awkward_meshes_keep_every_triangle_and_a_sound_tree, 5)
{
    enum { CORNERS = 3 * 9000 };
    uint64_t seed = 3;
    struct mesh mesh;
    ck_assert_int_eq(mesh_init(&mesh, PRIMITIVE_TRIANGLES, CORNERS, CORNERS, MESH_UV0), 0);
    for (uint32_t i = 0; i < CORNERS; i++) {
        const uint32_t patterns[] = { i, i / 5, i, i / 6 + i % 3, i % 3 ? i / 3 + i % 3 : 0 };
        mesh.indices[i] = patterns[_i];
        for (int axis = 0; _i > 0 && axis < 3; axis++)
            mesh.positions[i][axis] = (float)random_share(&seed);
    }
    const double area = measure_area(&mesh);
    struct clusters clusters = make_clusters(mesh);
    mesh = choose(&clusters, (struct detail_query){ .full = true }).mesh;
    ck_assert_uint_eq(mesh.index_count, CORNERS);
    ck_assert_double_eq_tol(measure_area(&mesh), area, 1e-6);
    mesh_finish(&mesh);
    clusters_finish(&clusters);
}

static uint64_t hash_prepared(struct pool *pool)
{
    struct mesh mesh = make_scan(400);
    shuffle_triangles(&mesh);
    bool solid;
    struct clusters clusters;
    ck_assert_int_eq(mesh_orient(&mesh, 3, pool, &solid), 0);
    ck_assert_int_eq(clusters_init(&clusters, &mesh, pool), 0);
    struct cluster_array arrays[CLUSTER_ARRAY_COUNT];
    clusters_list_arrays(&clusters, arrays);
    uint64_t hash = 0;
    for (size_t i = 0; i < CLUSTER_ARRAY_COUNT; i++) {
        const void *items;
        memcpy(&items, arrays[i].member, sizeof items);
        hash = hash_bytes(hash, items, arrays[i].size);
    }
    clusters_finish(&clusters);
    mesh_finish(&mesh);
    return hash;
}

TEST(any_number_of_threads_prepares_the_same_bytes)
{
    struct pool *pool = pool_create(5);
    ck_assert_uint_eq(hash_prepared(pool), hash_prepared(NULL));
    pool_destroy(pool);
}

LOOP_TEST(the_checks_refuse_what_would_lead_astray, 8)
{
    struct clusters clusters = make_clusters(make_scan(64));
    ck_assert_uint_gt(clusters.node_count, 2);
    struct cluster *last = &clusters.items[clusters.count + clusters.coarse_count - 1];
    switch (_i) {
    case 0:
        clusters.links[clusters.link_count - 1].finer = clusters.node_count - 1;
        break;
    case 1:
        clusters.links[clusters.link_count - 1].cluster_count++;
        break;
    case 2:
        clusters.nodes[0].parent = 0;
        break;
    case 3:
        clusters.nodes[clusters.node_count - 1].link_count++;
        break;
    case 4:
        last->corners[1][0] = (uint8_t)last->vertex_count;
        break;
    case 5:
        last->first_vertex++;
        break;
    case 6:
        last->primitive_count = CLUSTER_PRIMITIVES + 1;
        break;
    default:
        clusters.vertices[last->first_vertex].position[2] = NAN;
    }
    ck_assert(_i < 4 ? !clusters_check_tree(&clusters)
                     : !clusters_check_range(&clusters, 0, clusters.count + clusters.coarse_count));
    clusters_finish(&clusters);
}
