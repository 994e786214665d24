/* Draco within glTF. */
#include <stdio.h>

#include "import/glb.h"

#define POSITION_0 "'POSITION': 0"

enum { VARINT = 0 };

static void put_varint(FILE *file, uint32_t value)
{
    for (; value >= 0x80; value >>= 7)
        fputc((int)(value & 0x7f) | 0x80, file);
    fputc((int)value, file);
}

#define PUT_BYTES(file, ...) \
    fwrite((const uint8_t[]){ __VA_ARGS__ }, 1, sizeof((uint8_t[]){ __VA_ARGS__ }), file)

/* In the simplest encoding, a triangle that reaches 1, 2 and 3 on the last of so many vertices.
 * Returns the size. */
static long put_stream(uint32_t count, size_t index_size)
{
    enum { MESH = 1, SEQUENTIAL = 0, PLAIN_INDICES = 1, POSITION = 0, UINT8 = 2, RAW = 0 };
    scratch_enter();
    FILE *file = fopen("a.drc", "w");
    PUT_BYTES(file, 'D', 'R', 'A', 'C', 'O', 2, 2, MESH, SEQUENTIAL, 0, 0, 1);
    put_varint(file, count);
    fputc(PLAIN_INDICES, file);
    for (uint32_t index = count - 3; index < count; index++)
        if (index_size == VARINT)
            put_varint(file, index);
        else
            fwrite(&index, index_size, 1, file);
    PUT_BYTES(file, 1, 1, POSITION, UINT8, 3, false, 0, RAW);
    fseek(file, 3 * ((long)count - 3), SEEK_CUR);
    PUT_BYTES(file, 1, 0, 0, 0, 2, 0, 0, 0, 3);
    const long size = ftell(file);
    fclose(file);
    return size;
}

/* The accessor's count is wrong, as exporters often leave it. */
static void put_packed_model(long size, const char *attributes, const char *ids)
{
    char text[1000];
    snprintf(text, sizeof text,
             "{'extensionsRequired': ['KHR_draco_mesh_compression'], 'buffers': [{'uri': 'a.drc'}],"
             " 'bufferViews': [{'buffer': 0, 'byteLength': %ld}],"
             " 'accessors': [{'type': 'VEC3', 'componentType': 5121, 'count': 5}],"
             " 'meshes': [{'primitives': [{'attributes': {%s}, 'extensions':"
             " {'KHR_draco_mesh_compression': {'bufferView': 0, 'attributes': {%s}}}}]}]}",
             size, attributes, ids);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    put("a.gltf", text);
}

static const struct {
    uint32_t vertex_count;
    size_t index_size;
} sizes[] = { { 255, 1 },    { 256, 2 }, { 65535, 2 }, { 65536, VARINT }, { (1 << 21) - 1, VARINT },
              { 1 << 21, 4 } };

LOOP_TEST(draco_indices_of_every_size_are_read, COUNT_OF(sizes))
{
    put_packed_model(put_stream(sizes[_i].vertex_count, sizes[_i].index_size), POSITION_0,
                     POSITION_0);
    ASSERT_VEC3(census_at(load("a.gltf"), 0).bounds.high, 1, 2, 3);
}

TEST(draco_faults_are_named_with_their_place)
{
    const long size = put_stream(3, 1);
    put_packed_model(size - 1, POSITION_0, POSITION_0);
    ASSERT_HOLDS(refusal("a.gltf"),
                 "a.gltf: bufferViews[0]: Draco data, byte 31: it is damaged, or ends too soon");
    put_packed_model(size, POSITION_0, "'POSITION': 7");
    ASSERT_HOLDS(refusal("a.gltf"), "accessors[0]: the Draco attribute for POSITION is missing");
    put_packed_model(size, "'TANGENT': 0", "'TANGENT': 0");
    ASSERT_HOLDS(refusal("a.gltf"), "the Draco attribute for TANGENT has too few components");
}

/* The seed's vertices lie at whole x and y from 0 to 3, and its other values follow from those. */
TEST(draco_carries_skins_colours_and_both_texture_coordinates)
{
    const struct mesh *mesh = mesh_of(load(SOURCE_DIR "/tests/fuzz/seeds/gltf/draco.gltf"), 0);
    ck_assert_uint_eq(mesh->index_count, 3 * 31);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const int x = (int)lrintf(mesh->positions[i][0]), y = (int)lrintf(mesh->positions[i][1]);
        ASSERT_NEAR(mesh->uvs[1][i][0], x / 3.0);
        ASSERT_NEAR(mesh->uvs[1][i][1], y / 3.0);
        ck_assert_int_eq(mesh->colors[i][3], 255 - 10 * x - y);
        ck_assert_int_eq(mesh->joints[i][0], x);
        ck_assert_int_eq(mesh->joints[i][1], 4 + y);
        ck_assert_double_eq_tol(mesh->weights[i][1], (1 + y) / 10.0, 1e-3);
    }
}

TEST(draco_is_passed_over_where_the_file_has_plain_arrays_too)
{
    ADD_TRIANGLE();
    put_glb(
        "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'extensions':"
        " {'KHR_draco_mesh_compression': {'bufferView': 0, 'attributes': {'POSITION': 0}}}}]}]");
    ASSERT_VEC3(census_at(load("a.glb"), 0).bounds.high, 1, 2, 0);
}
