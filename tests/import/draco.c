/* Draco streams in its simplest encoding, which stores numbers as they are. */
#include <stdio.h>

#include "import/glb.h"

/* Draco wants no more vertices than corners. */
enum { TRIANGLES = 22000 };

static void put_varint(FILE *file, uint32_t value)
{
    for (; value >= 0x80; value >>= 7)
        fputc((int)(value & 0x7f) | 0x80, file);
    fputc((int)value, file);
}

#define PUT_BYTES(file, ...) \
    fwrite((const uint8_t[]){ __VA_ARGS__ }, 1, sizeof((uint8_t[]){ __VA_ARGS__ }), file)

/* Copies of a triangle that reaches 1, 2 and 3, on the last of so many vertices. Returns the size.
 */
static long put_stream(uint32_t count)
{
    enum { MESH = 1, SEQUENTIAL = 0, PLAIN_INDICES = 1, POSITION = 0, UINT8 = 2, GENERIC = 0 };
    scratch_enter();
    FILE *file = fopen("a.drc", "w");
    PUT_BYTES(file, 'D', 'R', 'A', 'C', 'O', 2, 2, MESH, SEQUENTIAL, 0, 0);
    put_varint(file, TRIANGLES);
    put_varint(file, count);
    fputc(PLAIN_INDICES, file);
    for (uint32_t i = 0; i < 3 * TRIANGLES; i++)
        put_varint(file, count - 3 + i % 3);
    PUT_BYTES(file, 1, 1, POSITION, UINT8, 3, false, 0, GENERIC);
    fseek(file, 3 * ((long)count - 3), SEEK_CUR);
    PUT_BYTES(file, 1, 0, 0, 0, 2, 0, 0, 0, 3);
    const long size = ftell(file);
    fclose(file);
    return size;
}

static void put_packed_model(uint32_t count)
{
    char text[1000];
    snprintf(text, sizeof text,
             "{'extensionsRequired': ['KHR_draco_mesh_compression'], 'buffers': [{'uri': 'a.drc'}],"
             " 'bufferViews': [{'buffer': 0, 'byteLength': %ld}], 'accessors': ["
             "{'type': 'VEC3', 'componentType': 5121, 'count': %u},"
             " {'type': 'SCALAR', 'componentType': 5125, 'count': %d}],"
             " 'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'indices': 1,"
             " 'extensions': {'KHR_draco_mesh_compression':"
             " {'bufferView': 0, 'attributes': {'POSITION': 0}}}}]}]}",
             put_stream(count), count, 3 * TRIANGLES);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    put("a.gltf", text);
}

TEST(draco_is_decoded_up_to_the_last_short_index)
{
    put_packed_model(65536);
    ASSERT_VEC3(census_at(load("a.gltf"), 0).bounds.high, 1, 2, 3);
}

/* Which it is depends on the version of assimp. */
TEST(larger_draco_is_right_or_is_refused_by_name)
{
    struct error error;
    put_packed_model(65537);
    struct scene *scene = try_load("a.gltf", DEFAULT_REQUEST, &error);
    if (scene)
        ASSERT_VEC3(census_at(scene, 0).bounds.high, 1, 2, 3);
    else
        ASSERT_HOLDS(error.message, "KHR_draco_mesh_compression with over 65536 vertices");
}

TEST(draco_is_passed_over_where_the_file_has_plain_arrays_too)
{
    ADD_TRIANGLE();
    put_glb(
        "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'extensions':"
        " {'KHR_draco_mesh_compression': {'bufferView': 0, 'attributes': {'POSITION': 0}}}}]}]");
    ASSERT_VEC3(census_at(load("a.glb"), 0).bounds.high, 1, 2, 0);
}
