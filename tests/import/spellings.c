/* One box in every text format, saved in every way: the result must not change. */
#include <ctype.h>
#include <stdio.h>

#include "import/fixture.h"

#define CORNERS "0 0 0\n0 0 3\n0 2 0\n0 2 3\n1 0 0\n1 0 3\n1 2 0\n1 2 3\n"
#define QUADS "4 0 1 3 2\n4 4 6 7 5\n4 0 4 5 1\n4 2 3 7 6\n4 0 2 6 4\n4 1 5 7 3\n"
#define FACET(a, b, c)                                                                            \
    "facet normal 0 0 0\nouter loop\nvertex " a "\nvertex " b "\nvertex " c "\nendloop\nendfacet" \
    "\n"

static const struct {
    const char *text;
    uint64_t triangles;
    bool has_case;
} models[] = {
    { "# caf\xe9\n" BOX_VERTICES BOX_FACES, 12 },
    { "OFF\n# caf\xe9\n8 6 0\n" CORNERS QUADS, 12 },
    { "ply\nformat ascii 1.0\ncomment caf\xe9\nelement vertex 8\nproperty float x\nproperty float "
      "y\n"
      "property float z\nelement face 6\nproperty list uchar int vertex_index\nend_header\n" CORNERS
          QUADS,
      12 },
    { "solid caf\xe9\n" FACET("0 0 0", "1 0 0", "0 3 0") "endsolid\nsolid\n" FACET(
          "0 0 0", "1 0 0", "0 0 2") "endsolid\n",
      2 },
    { "{\"asset\": {\"generator\": \"caf\xe9\"},\n\"meshes\": [{\"primitives\": [{\"attributes\": "
      "{\"POSITION\": 0}}]}],\n"
      "\"accessors\": [{\"bufferView\": 0, \"componentType\": 5121, \"count\": 3, \"type\": "
      "\"VEC3\"}],\n"
      "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 9}],\n"
      "\"buffers\": [{\"uri\": \"data:;base64,AQAAAAIAAAAD\"}]}\n",
      1, true },
    { "<?xml version='1.0'?>\n<COLLADA version='1.4.1'><asset><unit "
      "meter='0.01'/><up_axis>Z_UP</up_axis></asset>\n"
      "<library_geometries><geometry id='g' name='caf\xe9'><mesh><source id='s'>\n"
      "<float_array id='a' count='9'>\n 1 0 0 0 3 0 0 0 2</float_array><technique_common>\n"
      "<accessor source='#a' count='3' stride='3'><param name='X' type='float'/><param name='Y' "
      "type='float'/>"
      "<param name='Z' type='float'/></accessor></technique_common></source>\n"
      "<vertices id='v'><input semantic='POSITION' source='#s'/></vertices><triangles count='1'>\n"
      "<input semantic='VERTEX' source='#v' offset='0'/><p>0 1 "
      "2</p></triangles></mesh></geometry></library_geometries>\n"
      "<library_visual_scenes><visual_scene id='w'><node><instance_geometry "
      "url='#g'/></node></visual_scene>"
      "</library_visual_scenes><scene><instance_visual_scene url='#w'/></scene></COLLADA>\n",
      1, true },
};

static const struct {
    const char *name, *line_end;
    int unit_bytes; /* 0: UTF-8 */
    bool is_big_endian, has_mark, shouts;
} ways[] = {
    { "model", "\n", 1 },
    { "model.txt", "\r\n", 0, .has_mark = true },
    { "model.3ds", "\r", 1, .shouts = true },
    { "model.stl", " \t\r\r\n\n", 0 },
    { "MODEL.OBJ", "\r\n", 2, .has_mark = true },
    { "model.ply", "\n", 2, .is_big_endian = true },
    { "model.glb", "\n", 4, .has_mark = true },
};

static void put_character(FILE *file, size_t way, uint32_t character)
{
    const int size = ways[way].unit_bytes;
    if (size == 0 && character >= 0x80)
        fputs(character == 0xfeff ? "\xef\xbb\xbf" : "\xc3\xa9", file);
    else if (size == 0)
        fputc((int)character, file);
    for (int i = 0; i < size; i++)
        fputc((int)(character >> 8 * (ways[way].is_big_endian ? size - 1 - i : i) & 0xff), file);
}

LOOP_TEST(a_file_reads_the_same_however_it_is_saved_and_named, COUNT_OF(models) * COUNT_OF(ways))
{
    const size_t model = _i / COUNT_OF(ways), way = _i % COUNT_OF(ways);
    scratch_enter();
    FILE *file = fopen(ways[way].name, "w");
    if (ways[way].has_mark)
        put_character(file, way, 0xfeff);
    for (const uint8_t *at = (const uint8_t *)models[model].text; *at; at++) {
        for (const char *end = ways[way].line_end; *at == '\n' && *end; end++)
            put_character(file, way, (uint32_t)*end);
        if (*at != '\n')
            put_character(file, way,
                          ways[way].shouts && !models[model].has_case ? toupper(*at) : *at);
    }
    fclose(file);
    struct scene *scene = load(ways[way].name);
    const struct scene_census census = census_at(scene, 0);
    ck_assert_uint_eq(census.triangles, models[model].triangles);
    ASSERT_VEC3(box_size(census.bounds), 1, 2, 3);
    ck_assert_uint_eq(scene->warnings.count, 0);
}

static const char *const impostors[][3] = {
    { "a.stl", "", "empty" },
    { "a.obj", "\xef\xbb\xbf\r\n ", "empty" },
    { "a.obj", "# nothing\n", "empty" },
    { "a.fbx", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS" },
    { "a.glb", "\n<!DOCTYPE html>\n<HTML>", "web page" },
    { "a.gltf", "// by hand\n{\"asset\": {}}", "a.gltf:1:1: this is not valid JSON" },
    { "a.glb", "\x89PNG\r\n", "picture" },
    { "a.glb", "glTF\2", "cut short" },
    { "a.gltf", "{\"asset\":\n {,", "a.gltf:2:3: this is not valid JSON" },
    { "a.gltf", "{\"name\": 1}", "not a glTF" },
    { "a.glb", "\x1f\x8b\x08", "gzip" },
    { "a.3mf", "PK\3\4", "cut short" },
    { "a.ply", "Dear reader", "not a model" },
};

LOOP_TEST(what_is_no_model_is_told_for_what_it_is, COUNT_OF(impostors))
{
    put(impostors[_i][0], impostors[_i][1]);
    const char *message = refusal(impostors[_i][0]);
    ASSERT_HOLDS(message, impostors[_i][2]);
}
