#include <dlfcn.h>
#include <lzf.h>
#include <unistd.h>

#include "import/packing.h"
#include "import/writing.h"

enum { ORANGE = 0xff3300 };

static uint32_t color_of(const struct scene *scene, uint32_t index)
{
    const uint8_t *color = mesh_of(scene, 0)->colors[index];
    return (uint32_t)(color[0] << 16 | color[1] << 8 | color[2]);
}

static const struct scene *load_cleanly(const char *name, uint32_t count)
{
    const struct scene *scene = load(name);
    ck_assert_msg(scene->warnings.count == 0, "%s", scene->warnings.items[0]);
    ck_assert_uint_eq(mesh_of(scene, 0)->vertex_count, count);
    return scene;
}

struct las_file {
    uint8_t minor, format;
    uint16_t size, color_offset, full_color;
    uint32_t count, announced;
    bool has_intensity;
};

/* Point i lies i, 2i and 3i millimetres from the offset. Only the last has a colour. */
static void put_las(struct las_file las)
{
    const uint16_t header_size = las.minor < 3 ? 227 : las.minor == 3 ? 235 : 375;
    uint8_t header[375] = { 'L', 'A', 'S', 'F', [24] = 1, las.minor, [104] = las.format };
    memcpy(header + 94, (uint16_t[]){ header_size, (uint16_t)(header_size + 2) }, 4);
    memcpy(header + 105, &las.size, sizeof las.size);
    memcpy(header + (las.minor < 4 ? 107 : 247), &las.announced, sizeof las.announced);
    memcpy(header + 131, (double[]){ 0.001, 0.001, 0.001, 431000, 5620000, 80 }, 48);
    FILE *file = start_file("a");
    fwrite(header, header_size, 1, file);
    WRITE(file, uint16_t, 0xccdd);
    for (uint32_t i = 0; i < las.count; i++) {
        uint8_t row[80] = { 0 };
        memcpy(row, (uint32_t[]){ i, 2 * i, 3 * i, las.has_intensity ? las.count - i : 7 }, 14);
        if (las.color_offset && i + 1 == las.count)
            memcpy(row + las.color_offset, (uint16_t[]){ las.full_color, las.full_color / 5 }, 4);
        fwrite(row, las.size, 1, file);
    }
    fclose(file);
}

static const struct las_file las_files[] = {
    { 0, 0, 20 },
    { 1, 1, 28 },
    { 2, 2, 26, 20, 255 },
    { 2, 3, 40, 28, 65535 },
    { 3, 4, 57 },
    { 3, 5, 63, 28, 255 },
    { 4, 6, 30 },
    { 4, 7, 36, 30, 65535 },
    { 4, 8, 38, 30, 255 },
    { 4, 9, 59 },
    { 4, 10, 67, 30, 65535 },
};

LOOP_TEST(las_keeps_its_millimetres_and_its_one_colour, COUNT_OF(las_files))
{
    struct las_file las = las_files[_i];
    las.count = las.announced = 30001;
    put_las(las);
    const struct scene *scene = load_cleanly("a", las.count);
    ASSERT_VEC3(world_position(scene, 1), 431000.001, 80.003, -5620000.002);
    ASSERT_VEC3(world_position(scene, 30000), 431030, 170, -5620060);
    if (las.color_offset)
        ck_assert_uint_eq(color_of(scene, 30000), ORANGE);
}

LOOP_TEST(without_colours_a_cloud_shows_intensity_or_else_height, 2)
{
    put_las((struct las_file){ 2, 2, 26, .count = 100, .announced = 100, .has_intensity = _i });
    const struct scene *scene = load_cleanly("a", 100);
    const uint32_t low = color_of(scene, 0), high = color_of(scene, 99);
    ck_assert_int_eq(low % 0x010101 == 0, _i);
    ck_assert_int_eq(low >> 16 > high >> 16, _i);
    ck_assert_uint_ne(color_of(scene, 50), low);
    ck_assert_uint_ne(color_of(scene, 50), high);
}

TEST(a_las_count_that_lies_is_refused_or_named)
{
    put_las((struct las_file){ 2, 0, 20, .count = 5, .announced = UINT32_MAX });
    ASSERT_HOLDS(refusal("a"), "announces 4294967295 points and holds 5");
    put_las((struct las_file){ 2, 0, 20, .count = 5 });
    const struct scene *scene = load("a");
    ck_assert_uint_eq(mesh_of(scene, 0)->vertex_count, 5);
    ASSERT_HOLDS(scene->warnings.items[0], "announces 0 points");
    put_las((struct las_file){ 2, 3, 20, .count = 5, .announced = 5 });
    ASSERT_HOLDS(refusal("a"), "those of format 3 need 34");
}

/* A file larger than any that is read whole, which takes no room on the disk. */
TEST(a_scan_need_not_fit_in_memory)
{
    put_las((struct las_file){ 4, 6, 65535, .announced = 5 });
    ck_assert_int_eq(truncate("a", (off_t)5 << 30), 0);
    if (sizeof(size_t) > sizeof(uint32_t))
        ck_assert_uint_eq(mesh_of(load("a"), 0)->vertex_count, 5);
    else
        ASSERT_HOLDS(refusal("a"), "too large");
}

/* LASzip wrote these: 400 by 300 orange points a millimetre apart, the second half 5 mm higher. */
LOOP_TEST(laz_is_read_where_the_system_has_laszip_and_named_elsewhere, 2)
{
    const char *path = _i ? SOURCE_DIR "/tests/import/laz_files/format-7.laz"
                          : SOURCE_DIR "/tests/import/laz_files/format-2.laz";
    if (!dlopen("liblaszip.so.8", RTLD_LAZY)) {
        ASSERT_HOLDS(refusal(path), "LAZ files need LASzip");
        return;
    }
    const struct scene *scene = load_cleanly(path, 120000);
    ASSERT_VEC3(world_position(scene, 119999), 431000.399, 80.005, -5620000.299);
    ASSERT_COLOR(material_of(scene, 0)->color, 1, 0.0331, 0);
    struct bytes whole;
    ck_assert_int_eq(file_read(&whole, path, SIZE_MAX, NULL), 0);
    put_bytes("cut.laz", whole.data, whole.size / 2);
    bytes_finish(&whole);
    ASSERT_HOLDS(refusal("cut.laz"), "cut short");
}

TEST(e57_is_refused_with_advice)
{
    put("a", "ASTM-E57 and so on");
    ASSERT_HOLDS(refusal("a"), "E57 files cannot be read; convert");
}

/* A depth camera's three pixels, of which the first saw nothing. */
static void put_pcd(int storage)
{
    static const char *const names[] = { "ascii", "binary", "binary_compressed" };
    FILE *file = start_file("a");
    fprintf(file,
            "# .PCD v0.7\nVERSION .7\nFIELDS x y z bins rgb normal_x normal_y normal_z\n"
            "SIZE 4 4 4 2 4 4 4 4\nTYPE F F F I F F F F\nCOUNT 1 1 1 2 1 1 1 1\nWIDTH 1\n"
            "HEIGHT 3\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 3\nDATA %s\n",
            names[storage]);
    float rows[3][8] = { { NAN, NAN, NAN },
                         { 0, 0, 0, 0, 0, 0, 0, 1 },
                         { 1, 2, 3, 0, 0, 1, 0, 0 } };
    memcpy(&rows[2][4], &(uint32_t){ ORANGE }, sizeof(float));
    float columns[8][3];
    for (int i = 0; i < 24; i++) {
        columns[i % 8][i / 8] = rows[i / 8][i % 8];
        if (storage == 0)
            fprintf(file, i % 8 == 3 ? "%g 0 " : i % 8 == 7 ? "%g\n" : "%.9g ", rows[i / 8][i % 8]);
    }
    char packed[2 * sizeof columns];
    const uint32_t size = lzf_compress(columns, sizeof columns, packed, sizeof packed);
    if (storage == 2)
        WRITE(file, uint32_t, size, sizeof columns);
    if (storage > 0)
        fwrite(storage == 1 ? (void *)rows : packed, storage == 1 ? sizeof rows : size, 1, file);
    fclose(file);
}

LOOP_TEST(pcd_reads_the_same_however_it_is_stored, 3)
{
    put_pcd(_i);
    const struct scene *scene = load_cleanly("a", 2);
    ASSERT_VEC3(world_position(scene, 1), 1, 3, -2);
    ASSERT_VEC3(vec3_from_floats(mesh_of(scene, 0)->normals[1]), 1, 0, 0);
    ck_assert_uint_eq(color_of(scene, 1), ORANGE);
    struct bytes whole;
    ck_assert_int_eq(file_read(&whole, "a", SIZE_MAX, NULL), 0);
    put_bytes("a", whole.data, whole.size - (_i ? 5 : 25));
    bytes_finish(&whole);
    ASSERT_HOLDS(_i ? refusal("a") : load("a")->warnings.items[0],
                 _i ? "cut short" : "a:14: expected a point");
}

/* In each, the second of two points is orange, at (431000.001, 5620000.5, -3). */
static const char *const tables[] = {
    "431000 5620000 0 0 0 9\n431000.001 5620000.5 -3 255 51 0",
    "  431000\t\t5620000 0  0 0 9 \r\n\r\n  431000.001\t\t5620000.5 -3  255 51 0 \r\n\x1a",
    "431000,5620000,0,0,0,9\r431000.001,5620000.5,-3,255,51,0\r",
    "431000, 5620000, 0, 0, 0, 0.1\n4.31000001e5, +5620000.5, -3., 1, 0.2, 0\n",
    "431000.000, 5620000.000, 0.000, 0, 0, 9\n431000.001, 5620000.500, -3.000, 255, 51, 0\n",
    "x,y,z,r,g,b\n431000,5620000,0,,,\n431000.001,5620000.5,-3,255,51,0\n",
    "431000,0 5620000,0 0,0 0 0 9\n431000,001 5620000,5 -3,0 65535 13107 0\n",
    "2\n431000 5620000 0 12 0 0 9\n431000.001 5620000.5 -3 80 255 51 0\n",
    "1\n431000 5620000 0 -1200 0 0 9\n1\n431000.001 5620000.5 -3 300 255 51 0\n",
    "431000 5620000 0 0 0 9 4.000\n431000.001 5620000.5 -3 255 51 0 7.000\n",
    "431000 5620000 0 0 0 9 255\n431000.001 5620000.5 -3 255 51 0 255\n",
    "431000 5620000 0 0 -1 0 0 0 9\n431000.001 5620000.5 -3 0.6 0 0.8 255 51 0\n",
    "431000 5620000 0 0 0 9 0 -1 0\n431000.001 5620000.5 -3 255 51 0 0.6 0 0.8\n",
    "P1,431000,5620000,0,0,0,9,kerb\nP2,431000.001,5620000.5,-3,255,51,0,\"tree, old\"\n",
    "//X,Y,Z,R,G,B\n2\n431000,5620000,0,0,0,9\n431000.001,5620000.5,-3,255,51,0\n",
    "# x y z r g b\n431000 5620000 0 0 0 9\n# moved\n431000.001 5620000.5 -3 255 51 0\n",
    (",Blue,Green,Red,Height (m),Northing (m),Easting (m)\n0,9,0,0,0,5620000,431000\n"
     "1,0,51,255,-3,5620000.5,431000.001\n,,,,,,\n"),
    ("\ufeffsep=;\nSite 4, survey of 3 May 2021;;\n\nx;y;z;r;g;b\n431.000,0;5.620.000,0;0;0;0;9\n"
     "431.000,001;5 620 000,5;\u22123;255;51;0\n"),
    ("\"x\",\"y\",\"z\",\"rgb\"\n\"431000\",\"5620000\",\"0\",\"9\"\n"
     "\"431,000.001\",\"5620000,5\",\"-3\",\"16724736\"\n"),
};

LOOP_TEST(tables_are_read_as_people_save_them, COUNT_OF(tables))
{
    put("a.csv", tables[_i]);
    const struct scene *scene = load_cleanly("a.csv", 2);
    ASSERT_VEC3(world_position(scene, 1), 431000.001, -3, -5620000.5);
    ck_assert_uint_eq(color_of(scene, 1), ORANGE);
}

static const char *const doubtful_tables[][2] = {
    { "1 2 3\n4 five 6\n7 8 9\n", "a.xyz:2: expected a point, not '4 five 6'" },
    { "n/a 2 3\n4 5 6\n7 8 9\n", "a.xyz:1: expected a point" },
    { "1 2 3\n4 nan 6\n7 8 9\n", "1 points are left out" },
    { "3\n1 2 3\n4 5 6\n", "announces 3 points and holds 2" },
    { "u,v,w\n1,2,3\n4,5,6\n", "no columns are named x, y and z" },
    { "1 2 3 9 8 7 6\n4 5 6 5 4 3 2\n", "columns 5 to 7 are taken to be the colour" },
};

LOOP_TEST(what_is_doubtful_in_a_table_is_named, COUNT_OF(doubtful_tables))
{
    const struct scene *scene = load_text("a.xyz", doubtful_tables[_i][0]);
    ck_assert_uint_eq(mesh_of(scene, 0)->vertex_count, 2);
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], doubtful_tables[_i][1]);
}

TEST(the_numbers_of_a_data_frame_are_no_coordinates)
{
    put("a.csv", ",0,1,2\n0,4.5,5.5,6.5\n1,1.5,2.5,3.5\n2,7.5,8.5,9.5\n");
    ASSERT_VEC3(world_position(load_cleanly("a.csv", 3), 0), 4.5, 6.5, -5.5);
}

static const char *const bad_tables[][2] = {
    { "name,price\nvase,12\n", "no line at its start holds a point" },
    { "lon,lat,height\n8.5,47.3,400\n", "project the points" },
    { "1 2 3\nsome\nwords\n", "a.csv:2: expected a point, not 'some'; most lines" },
};

LOOP_TEST(a_table_without_points_is_refused, COUNT_OF(bad_tables))
{
    put("a.csv", bad_tables[_i][0]);
    ASSERT_HOLDS(refusal("a.csv"), bad_tables[_i][1]);
}

enum { AS_UTF8, AS_OLD_MAC, AS_UTF16, AS_GZIP, FORM_COUNT };

static void put_as(int form, const char *text, size_t size)
{
    if (form == AS_GZIP) {
        append_gzip("a.txt", text, size);
        return;
    }
    FILE *file = start_file("a.txt");
    for (size_t i = 0; i < size; i++) {
        fputc(form == AS_OLD_MAC && text[i] == '\n' ? '\r' : text[i], file);
        if (form == AS_UTF16)
            fputc(0, file);
    }
    fclose(file);
}

/* It has several blocks, a running number, and no name that says what it is. */
LOOP_TEST(no_line_is_lost_or_doubled_between_blocks, FORM_COUNT)
{
    enum { COUNT = 40000, BROKEN = 31000 };
    struct bytes text = { 0 };
    FILE *stream = open_memstream(&text.data, &text.size);
    for (int i = 0; i < COUNT; i++)
        fprintf(stream, "%s%d %d.5 0.25 0.%d\n", i == BROKEN ? "oops\n\n" : "", i + 1, i, i % 7);
    fclose(stream);
    put_as(_i, text.data, text.size);
    bytes_finish(&text);
    const struct scene *scene = load("a.txt");
    ASSERT_HOLDS(scene->warnings.items[0], "a.txt:31001: expected a point, not 'oops'; 1 such");
    ck_assert_uint_eq(mesh_of(scene, 0)->vertex_count, COUNT);
    int misplaced = 0;
    for (uint32_t i = 0; i < COUNT; i++)
        misplaced += world_position(scene, i).x != i + 0.5;
    ck_assert_int_eq(misplaced, 0);
}

LOOP_TEST(a_binary_ply_cloud_keeps_its_colours_or_its_lack_of_them, 2)
{
    FILE *file = start_file("a.ply");
    fprintf(
        file,
        "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty double x\n"
        "property double y\nproperty double z\nproperty float %s\nproperty float %s\n"
        "property float %s\nelement face 0\nproperty list uchar int vertex_indices\nend_header\n",
        _i ? "red" : "one", _i ? "green" : "two", _i ? "blue" : "three");
    for (int i = 0; i < 3; i++) {
        WRITE(file, double, i == 1 ? NAN : 431000 + i * 0.001, 5620000, 80);
        WRITE(file, float, 127.5f * (float)i, 25.5f * (float)i, 0);
    }
    fclose(file);
    const struct scene *scene = load("a.ply");
    ASSERT_HOLDS(scene->warnings.items[0], "1 points are left out");
    ASSERT_VEC3(world_position(scene, 1), 431000.002, 5620000, 80);
    if (_i)
        ck_assert_uint_eq(color_of(scene, 1), ORANGE);
    else
        ck_assert_ptr_null(mesh_of(scene, 0)->colors);
}
