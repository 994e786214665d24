#include <meshoptimizer.h>
#include <stdio.h>
#include <unistd.h>

#include "fuzz/exercise.h"
#include "import/glb.h"

static const struct {
    enum primitive primitive;
    uint32_t count;
    double area;
} modes[] = {
    { PRIMITIVE_POINTS, 4 },       { PRIMITIVE_LINES, 2 },          { PRIMITIVE_LINES, 4 },
    { PRIMITIVE_LINES, 3 },        { PRIMITIVE_TRIANGLES, 1, 0.5 }, { PRIMITIVE_TRIANGLES, 2, 1 },
    { PRIMITIVE_TRIANGLES, 2, 1 },
};

LOOP_TEST(every_mode_makes_its_primitives, COUNT_OF(modes))
{
    ADD_FLOATS("VEC3", 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0);
    ADD_BYTES("SCALAR", "", 0, 1, 3, 2);
    put_glb("'materials': [{}], 'meshes': [{'primitives': [{'mode': %d, 'material': 0, %s "
            "'attributes': {'POSITION': 0}}]}]",
            _i, _i == 6 ? "'indices': 1," : "");
    const struct mesh *mesh = mesh_of(load("a.glb"), 0);
    ck_assert_int_eq(mesh->primitive, modes[_i].primitive);
    ck_assert_uint_eq(mesh->index_count, modes[_i].count * mesh->primitive);
    if (mesh->primitive == PRIMITIVE_TRIANGLES)
        ASSERT_NEAR(facing_area(mesh), modes[_i].area);
}

TEST(interleaved_quantized_and_sparse_arrays_are_read)
{
    const int16_t rows[3][4] = { { -32768, 0, 0, 77 }, { 32767, 0, 0, 77 }, { 0, 5, 0, 77 } },
                  moved[3] = { 0, 16384, 0 };
    amend_next_view(", 'byteStride': 8");
    add_array("VEC3", 5122,
              ", 'count': 3, 'normalized': true, 'sparse': {'count': 1, 'indices': {'bufferView': "
              "1, 'componentType': 5121},"
              " 'values': {'bufferView': 2}}",
              rows, sizeof rows);
    ADD_BYTES("SCALAR", "", 2);
    add_array("VEC3", 5122, "", moved, sizeof moved);
    put_glb(TRIANGLE_MESH ", 'extensionsRequired': ['KHR_mesh_quantization']");
    const struct box bounds = census_at(load("a.glb"), 0).bounds;
    ASSERT_VEC3(bounds.low, -1, 0, 0);
    ASSERT_VEC3(bounds.high, 1, 0.5, 0);
}

TEST(meshopt_streams_and_filters_are_decoded)
{
    /* The exponential filter: an exponent in the top byte over a mantissa. */
    const uint32_t positions[9] = { 0, 0, 0, 0xff000003, 0, 0, 0, 0x02000001, 0 };
    unsigned char packed[512];
    const size_t size = meshopt_encodeVertexBuffer(packed, sizeof packed, positions, 3, 12);
    char view[256];
    snprintf(
        view, sizeof view,
        ", 'buffer': 1, 'extensions': {'EXT_meshopt_compression': {'buffer': 0, 'byteLength': %zu,"
        " 'byteStride': 12, 'count': 3, 'mode': 'ATTRIBUTES', 'filter': 'EXPONENTIAL'}}",
        size);
    amend_next_view(view);
    add_array("VEC3", 5126, ", 'count': 3", packed, size);
    put_glb(TRIANGLE_MESH);
    ASSERT_VEC3(census_at(load("a.glb"), 0).bounds.high, 1.5, 4, 0);
}

TEST(colours_are_linear_and_both_uv_sets_arrive)
{
    ADD_TRIANGLE();
    ADD_FLOATS("VEC3", 1, 0, 0, 0, 0.2158605f, 0, 0, 0, 1);
    ADD_BYTES("VEC2", ", 'normalized': true", 51, 255, 51, 255, 51, 255);
    ADD_BYTES("VEC2", "", 7, 8, 7, 8, 7, 8);
    put_glb("'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'COLOR_0': 1, 'TEXCOORD_0': "
            "2, 'TEXCOORD_1': 3}}]}]");
    const struct mesh *mesh = mesh_of(load("a.glb"), 0);
    ck_assert_uint_eq(color_at(mesh, (struct vec3){ 1, 0, 0 }), 0x008000);
    ASSERT_NEAR(mesh->uvs[0][0][0], 0.2);
    ASSERT_NEAR(mesh->uvs[1][0][1], 8);
}

TEST(instances_are_placed_within_their_node)
{
    ADD_TRIANGLE();
    ADD_FLOATS("VEC3", 0, 0, 0, 10, 0, 0);
    ADD_FLOATS("VEC4", 0, 0, 0, 1, 0, 0, M_SQRT1_2, M_SQRT1_2);
    put_glb(TRIANGLE_MESH ", 'nodes': [{'mesh': 0, 'matrix': [2,0,0,0, 0,2,0,0, 0,0,2,0, 0,0,7,1],"
                          " 'extensions': {'EXT_mesh_gpu_instancing': {'attributes': "
                          "{'TRANSLATION': 1, 'ROTATION': 2}}}}]");
    const struct scene_census census = census_at(load("a.glb"), 0);
    ck_assert_uint_eq(census.triangles, 2);
    ASSERT_VEC3(census.bounds.high, 20, 4, 7);
}

TEST(scenes_are_chosen_by_default_name_or_number)
{
    ADD_TRIANGLE();
    put_glb(TRIANGLE_MESH
            ", 'nodes': [{'mesh': 0}, {'mesh': 0, 'translation': [0, 0, 5]}], 'scene': 1,"
            " 'scenes': [{'name': 'Near', 'nodes': [0]}, {'nodes': [1]}]");
    ASSERT_NEAR(census_at(load("a.glb"), 0).bounds.low.z, 5);
    struct load_request request = DEFAULT_REQUEST;
    for (int i = 0; i < 2; i++) {
        request.options.scene = i ? "near" : "0";
        ASSERT_NEAR(census_at(try_load("a.glb", request, NULL), 0).bounds.high.z, 0);
    }
    struct error error;
    request.options.scene = "2";
    ck_assert(!try_load("a.glb", request, &error));
    ck_assert_str_eq(error.message, "a.glb: there is no scene '2'; the file has 0 (Near), 1");
}

TEST(children_that_are_listed_as_roots_are_shown_once)
{
    ADD_TRIANGLE();
    put_glb(TRIANGLE_MESH ", 'nodes': [{'mesh': 0}, {'children': [0], 'translation': [0, 0, 5]}],"
                          " 'scenes': [{'nodes': [0, 1]}]");
    const struct scene_census census = census_at(load("a.glb"), 0);
    ck_assert_uint_eq(census.triangles, 1);
    ASSERT_NEAR(census.bounds.low.z, 5);
}

LOOP_TEST(null_and_minus_one_stand_for_none, 2)
{
    ADD_TRIANGLE();
    put_glb("'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'NORMAL': null}, "
            "'indices': %1$s, 'material': %1$s}]}], 'scene': %1$s, 'scenes': [{'nodes': [0, 1]}], "
            "'nodes': [{'mesh': %1$s, 'camera': %1$s}, {'name': 'lid\\u0000', 'skin': %1$s, "
            "'mesh': 0}]",
            _i ? "null" : "-1");
    struct scene *scene = load("a.glb");
    ck_assert_uint_eq(scene->warnings.count, 0);
    ck_assert_int_ge(scene_find_node(scene, "lid"), 0);
    ck_assert_uint_eq(census_at(scene, 0).triangles, 1);
}

TEST(a_later_minor_version_warns_only_if_it_is_needed)
{
    ADD_TRIANGLE();
    put_glb(TRIANGLE_MESH ", 'asset': {'version': '2.10', 'minVersion': '2.0'}");
    ck_assert_uint_eq(load("a.glb")->warnings.count, 0);
    put_glb(TRIANGLE_MESH ", 'asset': {'version': '2.10', 'minVersion': '2.10'}");
    const struct scene *scene = load("a.glb");
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "needs glTF 2.10");
}

#define SLIDE(name, interpolation, output)                             \
    "{'name': '" name "', 'samplers': [{'input': 1, 'output': " output \
    ", 'interpolation': '" interpolation "'}],"                        \
    " 'channels': [{'sampler': 0, 'target': {'node': 0, 'path': 'translation'}}]}"

static const struct {
    const char *clip;
    double z;
} slides[] = { { NULL, 2 },
               { "step", 0 },
               { "2", 8 * (3.0 / 16 - 2.0 / 64) },
               { "None", -1 },
               { "all", 8 * (3.0 / 16 - 2.0 / 64) } };

LOOP_TEST(clips_loop_with_each_interpolation, COUNT_OF(slides))
{
    ADD_TRIANGLE();
    ADD_FLOATS("SCALAR", 0, 2);
    ADD_FLOATS("VEC3", 0, 0, 0, 0, 0, 8);
    ADD_FLOATS("VEC3", 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0);
    put_glb(TRIANGLE_MESH
            ", 'nodes': [{'mesh': 0, 'translation': [0, 0, -1]}], 'animations': [" SLIDE(
                "line", "LINEAR", "2") "," SLIDE("step", "STEP",
                                                 "2") "," SLIDE("curve", "CUBICSPLINE", "3") "]");
    struct load_request request = DEFAULT_REQUEST;
    request.placement.clip = slides[_i].clip;
    ASSERT_NEAR(census_at(try_load("a.glb", request, NULL), 2.5).bounds.low.z, slides[_i].z);
}

TEST(a_skin_follows_its_joints_and_not_its_node)
{
    ADD_TRIANGLE();
    ADD_BYTES("VEC4", "", 0, 9, 9, 9, 0, 9, 9, 9, 0, 1, 9, 9);
    ADD_FLOATS("VEC4", 1, 0, 0, 0, 1, 0, 0, 0, 1, 3, 0, 0);
    ADD_FLOATS("MAT4", 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0,
               1, 0, 0, 0, -2, 1);
    put_glb("'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'JOINTS_0': 1, 'WEIGHTS_0': "
            "2}}]}], 'scenes': [{'nodes': [0]}],"
            " 'nodes': [{'mesh': 0, 'skin': 0, 'translation': [50, 0, 0]}, {'children': [2]}, "
            "{'translation': [0, 0, 6]}],"
            " 'skins': [{'joints': [1, 2], 'inverseBindMatrices': 3}]");
    ASSERT_VEC3(census_at(load("a.glb"), 0).bounds.high, 1, 2, 0.75 * (6 - 2));
}

TEST(morph_weights_have_defaults_and_tracks_in_every_placement)
{
    ADD_TRIANGLE();
    ADD_FLOATS("VEC3", 0, 0, 0, 0, 0, 0, 0, 0, 8);
    ADD_FLOATS("SCALAR", 0, 1);
    put_glb("'meshes': [{'weights': [0.25], 'primitives': [{'attributes': {'POSITION': 0}, "
            "'targets': [{'POSITION': 1}]}]}],"
            " 'nodes': [{'mesh': 0}], 'animations': [{'samplers': [{'input': 2, 'output': 2}],"
            " 'channels': [{'sampler': 0, 'target': {'node': 0, 'path': 'weights'}}]}]");
    struct scene *scene = scene_create();
    struct model *model = model_load(scene, "a.glb", &DEFAULT_REQUEST.options, NULL, NULL);
    model_place(model, scene, &(struct model_placement){ .parent = NONE, .clip = "none" }, NULL);
    const int32_t second =
        model_place(model, scene, &(struct model_placement){ .parent = NONE }, NULL);
    model_destroy(model);
    scene->nodes.items[second].transform.scale.z = -1;
    const struct box bounds = census_at(scene, 0.75).bounds;
    ASSERT_NEAR(bounds.high.z, 2);
    ASSERT_NEAR(bounds.low.z, -6);
    scene_destroy(scene);
}

static const char *const faults[][2] = {
    { "'meshes': [{'primitives': [{'attributes': {'POSITION': 7}}]}]",
      "accessors[7] is used, but the file has only 4" },
    { "'meshes': [{'primitives': [{'indices': 1, 'attributes': {'POSITION': 0}}]}]",
      "index 3 is out of range" },
    { "'meshes': [{'primitives': [{'attributes': {'POSITION': 2}}]}]",
      "accessors[2]: its 1000 elements do not fit" },
    { "'meshes': [{'primitives': [{'attributes': {'POSITION': 3}}]}]",
      "too many triangles, lines and points: the limit is 50000000" },
    { TRIANGLE_MESH ", 'nodes': [{'children': [1]}, {'children': [0]}], 'scenes': [{'nodes': [0]}]",
      "its own ancestor" },
    { TRIANGLE_MESH ", 'nodes': [{'mesh': 0, 'scale': [1e300, 1, 1]}]", "transform" },
    { TRIANGLE_MESH ", 'scenes': [{}]", "empty" },
    { TRIANGLE_MESH ", 'asset': {'version': '10.0'}", "glTF 10.0 is newer" },
    { TRIANGLE_MESH ", 'buffers': [{}, {}], 'bufferViews': [{'buffer': 1, 'byteLength': 36}]",
      "buffers[1]: it has no uri" },
    { TRIANGLE_MESH ", 'extensionsRequired': ['X_blobs']", "X_blobs" },
};

LOOP_TEST(a_fault_names_its_place, COUNT_OF(faults))
{
    ADD_TRIANGLE();
    ADD_BYTES("SCALAR", "", 0, 1, 3);
    ADD_BYTES("VEC3", ", 'count': 1000", 0, 1, 3);
    ADD_BYTES("VEC3", ", 'count': 4e9", 0, 1, 3);
    put_glb("%s", faults[_i][0]);
    ASSERT_HOLDS(refusal("a.glb"), faults[_i][1]);
}

TEST(a_half_copied_file_says_so)
{
    ADD_TRIANGLE();
    put_glb(TRIANGLE_MESH);
    ck_assert_int_eq(truncate("a.glb", 100), 0);
    ASSERT_HOLDS(refusal("a.glb"), "cut short");
}

/* A chain of nodes, each of which has the next as its child once or twice. */
static void put_chain(int length, bool doubles)
{
    char *nodes;
    size_t size;
    FILE *stream = open_memstream(&nodes, &size);
    for (int i = 1; i < length; i++)
        fprintf(stream, doubles ? "{'children': [%1$d, %1$d]}," : "{'children': [%d]},", i);
    fclose(stream);
    put_glb(TRIANGLE_MESH ", 'nodes': [%s {'mesh': 0}]", nodes);
    free(nodes);
}

TEST(nesting_has_a_limit)
{
    ADD_TRIANGLE();
    put_chain(1000, false);
    ck_assert_uint_eq(census_at(load("a.glb"), 0).triangles, 1);
    put_chain(1001, false);
    ASSERT_HOLDS(refusal("a.glb"), "nested too deeply: the limit is 1000");
}

TEST(nodes_that_multiply_are_stopped)
{
    ADD_TRIANGLE();
    /* In this process the limit is lower, which spares the test a million nodes. */
    for (int length = 5; length <= 60; length += 55) {
        struct bytes file;
        put_chain(length, true);
        ck_assert_int_eq(file_read(&file, "a.glb", SIZE_MAX, NULL), 0);
        ck_assert_int_eq(exercise_gltf(file.data, file.size, NULL), length == 5);
        bytes_finish(&file);
    }
}

TEST(instances_that_deform_count_as_meshes_of_their_own)
{
    ADD_TRIANGLE();
    ADD_BYTES("SCALAR", "", [2999] = 0);
    ADD_BYTES("VEC3", "", [299] = 0);
    char nodes[600 * 100] = "";
    for (char *at = nodes; at < nodes + 501 * 100; at += 100)
        snprintf(
            at, 101, "%-99s,",
            "{'mesh': 0, 'extensions': {'EXT_mesh_gpu_instancing': {'attributes': {'SCALE': 2}}}}");
    put_glb("'meshes': [{'primitives': [{'indices': 1, 'attributes': {'POSITION': 0}, 'targets': "
            "[{}]}]}], 'nodes': [%s {}]",
            nodes);
    ASSERT_HOLDS(refusal("a.glb"), "50000000 that deform");
}
