/* The normals and tangents that glTF meshes are drawn with. */
#include "import/glb.h"

#define BUMPY_MATERIAL                                                                        \
    "'materials': [{'normalTexture': {'index': 0}}], 'textures': [{'source': 0}], 'images': " \
    "[{'uri': 'a.ppm'}]"

static const struct clusters *load_posed(void)
{
    put("a.ppm", GREEN_PICTURE);
    struct scene *scene = load("a.glb");
    census_at(scene, 0);
    return scene->draws.items[0].clusters;
}

static struct vec3 unpack(uint32_t packed)
{
    float direction[3];
    direction_unpack(packed, direction);
    return vec3_from_floats(direction);
}

/* The triangle, its normals along z, and coordinates whose u grows along x. */
static void add_mapped_triangle(void)
{
    ADD_TRIANGLE();
    ADD_FLOATS("VEC3", 0, 0, 1, 0, 0, 1, 0, 0, 1);
    ADD_FLOATS("VEC2", 0, 1, 1, 1, 0, 0);
}

TEST(given_tangents_follow_their_morph_target)
{
    add_mapped_triangle();
    ADD_FLOATS("VEC4", 1, 0, 0, -1, 1, 0, 0, -1, 1, 0, 0, -1);
    ADD_FLOATS("VEC3", -1, 1, 0, -1, 1, 0, -1, 1, 0);
    put_glb(BUMPY_MATERIAL
            ", 'meshes': [{'weights': [0.5], 'primitives': [{'material': 0, 'targets': "
            "[{'TANGENT': 4}],"
            " 'attributes': {'POSITION': 0, 'NORMAL': 1, 'TEXCOORD_0': 2, 'TANGENT': 3}}]}]");
    const uint32_t tangent = load_posed()->surfaces[0].tangent;
    ASSERT_VEC3(unpack(tangent), M_SQRT1_2, M_SQRT1_2, 0);
    ck_assert_uint_eq(tangent & 1, 1);
}

TEST(made_tangents_follow_the_morphed_surface)
{
    add_mapped_triangle();
    ADD_FLOATS("VEC3", 0, 0, 0, 0, 1, 0, 0, 0, 0);
    put_glb(
        BUMPY_MATERIAL
        ", 'meshes': [{'weights': [1], 'primitives': [{'material': 0, 'targets': [{'POSITION': 3}],"
        " 'attributes': {'POSITION': 0, 'NORMAL': 1, 'TEXCOORD_0': 2}}]}]");
    ASSERT_VEC3(unpack(load_posed()->surfaces[0].tangent), M_SQRT1_2, M_SQRT1_2, 0);
}

/* At the origin u grows along x over a quarter turn, and along (1, -1) over an eighth. */
TEST(made_tangents_are_averaged_by_angle_even_where_vertices_are_repeated)
{
    ADD_FLOATS("VEC3", 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, -1, 1, 0);
    ADD_FLOATS("VEC3", 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1);
    ADD_FLOATS("VEC2", 0, 0, 1, 0, 0, -1, 0, 0, 0, -1, -1, 0);
    put_glb(BUMPY_MATERIAL ", 'meshes': [{'primitives': [{'material': 0,"
                           " 'attributes': {'POSITION': 0, 'NORMAL': 1, 'TEXCOORD_0': 2}}]}]");
    const struct clusters *clusters = load_posed();
    ck_assert_uint_eq(clusters->vertex_count, 4);
    uint32_t origin = 0;
    while (vec3_length(vec3_from_floats(clusters->vertices[origin].position)) > 0)
        origin++;
    const struct vec3 mean = vec3_normalize((struct vec3){ 2 + M_SQRT1_2, -M_SQRT1_2, 0 });
    ASSERT_VEC3(unpack(clusters->surfaces[origin].tangent), mean.x, mean.y, 0);
}

TEST(a_plane_without_normals_stays_flat_shaded_when_a_morph_folds_it)
{
    ADD_FLOATS("VEC3", 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0);
    ADD_FLOATS("VEC3", 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1);
    put_glb(
        "'materials': [{}], 'meshes': [{'weights': [1], 'primitives': [{'mode': 5, 'material': 0,"
        " 'attributes': {'POSITION': 0}, 'targets': [{'POSITION': 1}]}]}]");
    const struct clusters *clusters = load_posed();
    struct vec3 sum = { 0 };
    for (uint32_t i = 0; i < clusters->vertex_count; i++)
        sum = vec3_add(sum, unpack(clusters->vertices[i].normal));
    ASSERT_VEC3_WITHIN(1e-3, sum, -sqrt(3), -sqrt(3), 3 + sqrt(3));
}

LOOP_TEST(a_stretched_joint_turns_normals_by_its_inverse_transpose, 2)
{
    ADD_TRIANGLE();
    ADD_FLOATS("VEC3", 0.6f, 0, 0.8f, 0.6f, 0, 0.8f, 0.6f, 0, 0.8f);
    ADD_BYTES("VEC4", "", [11] = 0);
    ADD_FLOATS("VEC4", 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
    put_glb("'materials': [{}], 'meshes': [{'primitives': [{'material': 0, 'attributes':"
            " {'POSITION': 0, 'NORMAL': 1, 'JOINTS_0': 2, 'WEIGHTS_0': 3}}]}], 'skins': "
            "[{'joints': [1]}],"
            " 'nodes': [{'mesh': 0, 'skin': 0}, {'scale': [%d, 1, 4]}]",
            _i ? -3 : 3);
    ASSERT_VEC3(unpack(load_posed()->vertices[0].normal), _i ? -M_SQRT1_2 : M_SQRT1_2, 0,
                M_SQRT1_2);
}
