/* STL, PLY and OFF. */
#include <stdio.h>
#include <unistd.h>

#include "import/fixture.h"

#define PUT_LITERAL(name, literal) put_bytes(name, literal, sizeof(literal) - 1)
#define XYZ(type) "property " type " x\nproperty " type " y\nproperty " type " z\n"
#define RGB(type) "property " type " red\nproperty " type " green\nproperty " type " blue\n"

/* One triangle that reaches 1, 2 and 3 along the axes. */
static void put_binary_stl(const char *comment, uint32_t count, uint16_t spare, size_t extra_bytes)
{
    const float facet[12] = { 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3 };
    char bytes[200] = "";
    snprintf(bytes, 80, "%s", comment);
    mempcpy(mempcpy(mempcpy(bytes + 80, &count, sizeof count), facet, sizeof facet), &spare,
            sizeof spare);
    put_bytes("a.stl", bytes, 134 + extra_bytes);
}

LOOP_TEST(binary_stl_may_start_as_text_does_and_stands_on_z, 3)
{
    put_binary_stl("solid part\nfacet normal\nendfacet", _i == 1 ? 0 : 1, 0, _i == 2 ? 2 : 0);
    ASSERT_VEC3(census_at(load("a.stl"), 0).bounds.high, 1, 3, 0);
}

TEST(an_stl_header_may_hold_any_words_or_zeros)
{
    put_binary_stl("glTF, converted", 1, 0, 0);
    ck_assert_uint_eq(census_at(load("a.stl"), 0).triangles, 1);
    PUT_LITERAL("a.stl", "solid part\0\0\0\0\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n"
                         "vertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n");
    ck_assert_uint_eq(census_at(load("a.stl"), 0).triangles, 1);
}

TEST(the_up_axis_can_be_overridden)
{
    put_binary_stl("", 1, 0, 0);
    struct load_request request = DEFAULT_REQUEST;
    request.placement.up = UP_AXIS_Y;
    ASSERT_VEC3(census_at(try_load("a.stl", request, NULL), 0).bounds.high, 1, 2, 3);
    request.placement.up = UP_AXIS_X;
    ASSERT_VEC3(census_at(try_load("a.stl", request, NULL), 0).bounds.high, 0, 1, 3);
}

TEST(both_dialects_of_stl_colour_are_read)
{
    put_binary_stl("", 1, 0x801f, 0);
    const struct color viscam = material_of(load("a.stl"), 0)->color;
    ASSERT_COLOR(viscam, 0, 0, 1);
    put_binary_stl("COLOR=\1\1\1\1", 1, 0x001f, 0);
    const struct color materialise = material_of(load("a.stl"), 0)->color;
    ASSERT_COLOR(materialise, 1, 0, 0);
}

TEST(stl_that_is_cut_short_is_refused)
{
    put_binary_stl("solid", 4000000000, 0, 0);
    ASSERT_HOLDS(refusal("a.stl"), "announces 4000000000 triangles and has room for 1");
    put("a.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n");
    ASSERT_HOLDS(refusal("a.stl"), "a.stl:6:1: expected the rest of a facet");
}

TEST(a_binary_ply_body_may_start_with_a_line_end)
{
    PUT_LITERAL("a.ply",
                "ply\r\ncomment \0\r\nformat binary_big_endian 1.0\r\nelement vertex 3\r\nproperty "
                "uchar x\r\nproperty short y\r\n"
                "property char z\r\nelement face 1\r\nproperty list ushort uint8 "
                "vertex_index\r\nend_header\r\n"
                "\n\0\0\0"
                "\0\1\0\0"
                "\0\0\0\xfe"
                "\0\3\0\1\2");
    const struct box bounds = census_at(load("a.ply"), 0).bounds;
    ASSERT_VEC3(bounds.high, 10, 256, 0);
    ASSERT_VEC3(bounds.low, 0, 0, -2);
}

TEST(ply_indices_may_be_as_wide_as_numpy_makes_them)
{
    PUT_LITERAL("a.ply",
                "ply\nformat binary_little_endian 1.0\nelement vertex 3\n" XYZ(
                    "uchar") "element face 1\nproperty list uchar int64 vertex_ids\nend_header\n"
                             "\0\0\0\2\0\0\0\3\0"
                             "\3"
                             "\0\0\0\0\0\0\0\0"
                             "\1\0\0\0\0\0\0\0"
                             "\2\0\0\0\0\0\0\0");
    ASSERT_NEAR(facing_area(mesh_of(load("a.ply"), 0)), 3);
}

#define CLOUD(type, first, second)                                                                \
    "ply\nformat ascii 1.0\nelement vertex 2\n" XYZ("float") RGB(type) "end_header\n0 0 0 " first \
                                                                       "\n1 0 0 " second "\n"

static const char *const clouds[] = {
    CLOUD("uchar", "0 0 0", "255 51 0"),
    CLOUD("float", "0 0 0", "1 0.2 0"),
    CLOUD("float", "1 1 1", "255 51 0"),
    CLOUD("ushort", "0 0 0", "65535 13107 0"),
    "COFF 2 0 0\n0 0 0 0 0 0 255\n1 0 0 255 51 0 255\n",
    "v 0 0 0 0 0 0\nv 1 0 0 1 0.2 0\n",
};

LOOP_TEST(vertices_without_faces_are_coloured_points, COUNT_OF(clouds))
{
    const struct scene *scene = load_text("cloud", clouds[_i]);
    ck_assert_int_eq(mesh_of(scene, 0)->primitive, PRIMITIVE_POINTS);
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 1, 0, 0 }), 0xff3300);
    ASSERT_COLOR(material_of(scene, 0)->color, 1, 1, 1);
}

TEST(ply_strips_keep_their_winding_and_may_precede_the_vertices)
{
    const struct scene *scene = load_text(
        "a.ply",
        "ply\nformat ascii 1.0\nelement tristrips 1\nproperty list int int vertex_indices\n"
        "element camera 1\nproperty float view\nelement vertex 4\n" XYZ(
            "double") "end_header\n5 0 1 2 3 -1\n7\n0 0 0\n2 0 0\n0 1 0\n2 1 0\n");
    ASSERT_NEAR(facing_area(mesh_of(scene, 0)), 2);
}

TEST(ply_faces_may_carry_texture_coordinates)
{
    put("paint.ppm", GREEN_PICTURE);
    const struct scene *scene = load_text(
        "a.ply", "ply\nformat ascii 1.0\ncomment TextureFile paint.ppm\nelement vertex 3\n" XYZ(
                     "float") "element face 1\nproperty list uchar int vertex_indices\nproperty "
                              "list uchar float texcoord\nend_header\n"
                              "0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0.5 0.25 0.5 0.25 0.5 0.25\n");
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    ASSERT_NEAR(mesh_of(scene, 0)->uvs[0][2][1], 0.75);
}

TEST(a_cloud_that_was_copied_as_text_is_salvaged)
{
    enum { COUNT = 200, DAMAGED = 100 };
    scratch_enter();
    FILE *file = fopen("a.ply", "w");
    fprintf(file,
            "ply\nformat binary_little_endian 1.0\nelement vertex %d\n" XYZ(
                "float") "property float nx\nproperty float ny\nproperty float nz\nend_header\n",
            COUNT);
    for (int i = 0; i < COUNT; i++) {
        const float row[6] = { (float)i, 0, 0, 0, 1, 0 };
        if (i == DAMAGED)
            fputc('\n', file);
        fwrite((const char *)row + (i == DAMAGED ? 2 : 0), 1, sizeof row - (i == DAMAGED ? 2 : 0),
               file);
    }
    fclose(file);
    struct scene *scene = load("a.ply");
    ASSERT_HOLDS(scene->warnings.items[0], "copied as text");
    const struct scene_census census = census_at(scene, 0);
    ck_assert_uint_ge(census.points, COUNT - 1);
    ASSERT_VEC3(box_size(census.bounds), COUNT - 1, 0, 0);
}

TEST(off_faces_have_colours_and_its_keyword_may_touch_the_counts)
{
    const struct scene *scene = load_text(
        "a.off", "OFF4 2 0\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n3 0 1 2 1.0 0 0\n3 1 3 2 0 0 128\n");
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 0, 0, 0 }), 0xff0000);
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 1, 1, 0 }), 0x000080);
}

static const char *const faults[][2] = {
    { "ply\nformat ascii 1.0\nelement vertex 1\nproperty real x\n", "a:4:10: expected a type" },
    { "ply\nformat ascii 1.0\nelement vertex 1\n", "expected 'end_header', but the file ends" },
    { "ply\nformat binary_little_endian 1.0\nelement vertex 99999999999\n" XYZ(
          "float") "end_header\n",
      "announces 99999999999 rows" },
    { "ply\nformat binary_little_endian 1.0\nelement vertex 2\n" XYZ("uchar") "end_header\nabcde",
      "cut short" },
    { "OFF\n99999999999 1 0\n", "announces 99999999999 vertices" },
    { "OFF\n1 1 0\n0 0 0\n3 0 0 7\n", "a:4:8: there is no vertex 7" },
};

LOOP_TEST(false_counts_and_bad_headers_are_refused, COUNT_OF(faults))
{
    put("a", faults[_i][0]);
    ASSERT_HOLDS(refusal("a"), faults[_i][1]);
}

static const struct {
    const char *name, head[160];
    off_t size;
} giants[] = {
    { "a.stl", { 'x', [83] = 4 }, 84 + 50 * ((off_t)4 << 24) },
    { "a.ply", "ply\nformat binary_little_endian 1.0\nelement vertex 50000001\nend_header\n",
      1 << 30 },
    { "a.ply", "ply\nformat ascii 1.0\nelement vertex 3\nelement face 50000001\nend_header\n",
      1 << 30 },
};

TEST(a_cloud_past_its_own_limit_is_refused_unread)
{
    static const char head[] = "ply\nformat binary_little_endian 1.0\nelement vertex 200000001\n"
                               "property uchar x\nproperty uchar y\nend_header\n";
    put_bytes("a.ply", head, sizeof head - 1);
    ck_assert_int_eq(truncate("a.ply", 1 << 30), 0);
    ASSERT_HOLDS(refusal("a.ply"), "too many points: the limit is 200000000");
}

/* The PLY files lack their properties, which would be the complaint if they were read. */
LOOP_TEST(a_file_that_announces_too_much_is_refused_unread, COUNT_OF(giants))
{
    put_bytes(giants[_i].name, giants[_i].head, sizeof giants[_i].head);
    ck_assert_int_eq(truncate(giants[_i].name, giants[_i].size), 0);
    ASSERT_HOLDS(refusal(giants[_i].name), "too many triangles, lines and points");
}

#define PLY_POINTS(count, more)                                                             \
    "ply\nformat ascii 1.0\nelement vertex " count "\nproperty float x\nproperty float y\n" \
    "property float z\n" more "end_header\n"

TEST(comments_may_stand_among_the_values)
{
    struct scene *scene = load_text(
        "a.ply", PLY_POINTS("2", "") "comment first\n0 0 0\nobj_info 7\ncomment\n1 2 3\n");
    ASSERT_VEC3(census_at(scene, 0).bounds.high, 1, 2, 3);
}

LOOP_TEST(translucent_colours_are_a_warning, 2)
{
    const struct scene *scene =
        load_text("a.ply", _i ? PLY_POINTS("1", "property uchar alpha\n") "0 0 0 128\n"
                              : PLY_POINTS("1", "property uchar alpha\n") "0 0 0 255\n");
    ck_assert_uint_eq(scene->warnings.count, _i);
}

static const struct {
    bool has_faces;
    int far_count;
    double far_size;
    bool are_strays;
} outliers[] = {
    { false, 6, 0, true },
    { false, 200, 0, false },
    { true, 2, 0.01, true },
    { true, 1, 50, false },
};

/* 1,000 points or small triangles in a unit cube, and some more 300 away. */
LOOP_TEST(a_few_strays_are_counted_but_not_framed, COUNT_OF(outliers))
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    uint64_t seed = 1;
    for (int i = 0; i < 1000 + outliers[_i].far_count; i++) {
        const double side = i < 1000 ? 0.01 : outliers[_i].far_size;
        const double x = random_share(&seed) + (i < 1000 ? 0 : 300);
        const double y = random_share(&seed), z = random_share(&seed);
        fprintf(stream, "v %g %g %g\n", x, y, z);
        if (outliers[_i].has_faces)
            fprintf(stream, "v %g %g %g\nv %g %g %g\nf -3 -2 -1\n", x + side, y, z, x, y + side, z);
    }
    fclose(stream);
    struct scene *scene = load_text("a.obj", text);
    free(text);
    ck_assert_double_gt(census_at(scene, 0).bounds.high.x, 300);
    const struct view view = camera_view(scene, &scene->cameras.items[0], 0, 1);
    const double distance = vec3_length(vec3_sub(view.eye, (struct vec3){ 0.5, 0.5, 0.5 }));
    ck_assert_int_eq(distance < 4, outliers[_i].are_strays);
}
