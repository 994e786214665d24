/* What the renderer takes on trust from a mesh's clusters. */
#include "base/hash.h"
#include "render/fixture.h"

static uint64_t hash_corners(const float *a, const float *b, const float *c)
{
    const uint64_t hashes[] = { hash_bytes(0, a, 12), hash_bytes(0, b, 12), hash_bytes(0, c, 12) };
    return hash_word(hashes[0] * 3, hashes[1]) + hash_word(hashes[1] * 3, hashes[2]) +
           hash_word(hashes[2] * 3, hashes[0]);
}

LOOP_TEST(clusters_hold_each_primitive_once_inside_their_boxes, 3)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_torus(&mesh, 1, 0.3, 48), 0);
    mesh.primitive = _i + 1;
    const uint32_t size = mesh.primitive;
    uint64_t difference = 0;
    for (const uint32_t *at = mesh.indices; at < mesh.indices + mesh.index_count; at += size)
        difference += hash_corners(mesh.positions[at[0]], mesh.positions[at[size > 1]],
                                   mesh.positions[at[size - 1]]);

    struct clusters clusters;
    ck_assert_int_eq(clusters_init(&clusters, &mesh, NULL), 0);
    float excess = 0;
    for (uint32_t i = 0; i < clusters.count; i++) {
        const struct cluster *cluster = &clusters.items[i];
        const struct cluster_vertex *vertices = clusters.vertices + cluster->first_vertex;
        const struct cluster_bounds *bounds = &clusters.bounds[i / CLUSTER_GROUP];
        for (uint32_t k = 0; k < cluster->primitive_count; k++)
            difference -= hash_corners(vertices[cluster->corners[0][k]].position,
                                       vertices[cluster->corners[1][k]].position,
                                       vertices[cluster->corners[2][k]].position);
        for (uint32_t k = 0; k < cluster->vertex_count * 3U; k++)
            excess = fmaxf(excess, fabsf(vertices[k / 3].position[k % 3] -
                                         bounds->center[k % 3][i % CLUSTER_GROUP]) -
                                       bounds->extent[k % 3][i % CLUSTER_GROUP]);
    }
    ck_assert_uint_eq(difference, 0);
    ck_assert_float_eq(excess, 0);
    clusters_finish(&clusters);
    mesh_finish(&mesh);
}

/* Two triangles that share an edge: as they are, with a seam along it, folded flat, and apart. */
LOOP_TEST(only_one_unbroken_sheet_is_smooth, 4)
{
    static const uint32_t indices[4][6] = {
        { 0, 1, 2, 2, 1, 3 }, { 0, 1, 2, 2, 4, 3 }, { 0, 1, 2, 2, 1, 5 }, { 0, 1, 2, 3, 6, 7 }
    };
    static const float positions[8][3] = { { 0, 0 }, { 1, 0 },       { 0, 1 }, { 1, 1 },
                                           { 1, 0 }, { 0.1f, 0.1f }, { 2, 1 }, { 1, 2 } };
    struct mesh mesh;
    ck_assert_int_eq(mesh_init(&mesh, PRIMITIVE_TRIANGLES, 8, 6, MESH_UV0), 0);
    memcpy(mesh.indices, indices[_i], sizeof indices[_i]);
    memcpy(mesh.positions, positions, sizeof positions);
    mesh.uvs[0][4][0] = 1;
    struct clusters clusters;
    ck_assert_int_eq(clusters_init(&clusters, &mesh, NULL), 0);
    ck_assert_uint_eq(clusters.count, 1);
    ck_assert_int_eq(clusters.items->is_smooth, _i == 0);
    clusters_finish(&clusters);
    mesh_finish(&mesh);
}

TEST(a_packed_direction_is_within_a_ten_thousandth)
{
    uint64_t seed = 1;
    double worst = 0;
    for (int i = 0; i < 5000; i++) {
        const struct vec3 wanted = vec3_normalize(random_point(&seed, 1));
        float direction[3];
        vec3_to_floats(wanted, direction);
        direction_unpack(direction_pack(direction), direction);
        worst = fmax(worst, vec3_length(vec3_sub(vec3_from_floats(direction), wanted)));
    }
    ck_assert_double_lt(worst, 1e-4);
}
