/* One splat, written by each format's specification, must come out the same. */
#include <unistd.h>
#include <webp/encode.h>
#include <zstd.h>

#include "import/glb.h"
#include "import/packing.h"
#include "import/writing.h"
#include "load/playlist.h"

#define C0 0.28209479f
#define KHR "KHR_gaussian_splatting"

static const struct splat wanted = {
    { 0.5f, 0.25f, 0.125f }, { 0.1f, -0.3f, 0.9f, 0.3f }, { 0.8f, 0.4f, 0.2f }, 0.6f
};
static const float center[3] = { 1, 2, -3 };

static float harmonic(uint32_t index, uint32_t channel)
{
    return ((float)index - 7) / 10 + (float)channel / 16;
}

static float coefficient(int channel)
{
    return (wanted.color[channel] - 0.5f) / C0;
}

static uint32_t code(double share, int bits)
{
    return (uint32_t)lround(share * ((1 << bits) - 1));
}

static void put_ply_header(FILE *file, const char *format, uint32_t count, uint32_t harmonics)
{
    fprintf(file, "ply\nformat %s 1.0\nelement vertex %u\n", format, count);
    static const char *const names[] = { "x",      "y",       "z",       "f_dc_0",  "f_dc_1",
                                         "f_dc_2", "opacity", "scale_0", "scale_1", "scale_2",
                                         "rot_0",  "rot_1",   "rot_2",   "rot_3" };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        fprintf(file, "property float %s\n", names[i]);
    for (uint32_t i = 0; i < 3 * harmonics; i++)
        fprintf(file, "property float f_rest_%u\n", i);
    fputs("end_header\n", file);
}

enum { PLY_OPACITY = 6, PLY_SCALE = 7, PLY_ROTATION = 10, PLY_REST = 14 };

/* Its quaternion is twice too long, as training leaves it. */
static void fill_ply_row(float *row, uint32_t harmonics)
{
    for (uint32_t i = 0; i < 3; i++) {
        row[i] = center[i];
        row[3 + i] = coefficient((int)i);
        row[PLY_SCALE + i] = logf(wanted.scale[i]);
        for (uint32_t k = 0; k < harmonics; k++)
            row[PLY_REST + i * harmonics + k] = harmonic(k, i);
    }
    row[PLY_OPACITY] = logf(0.6f / 0.4f);
    for (int i = 0; i < 4; i++)
        row[PLY_ROTATION + i] = 2 * wanted.rotation[(i + 3) % 4];
}

static const char *put_ply(int encoding)
{
    static const char *const formats[] = { "binary_little_endian", "binary_big_endian", "ascii" };
    enum { HARMONICS = 24 };
    FILE *file = start_file("a");
    put_ply_header(file, formats[encoding], 1, HARMONICS);
    float row[PLY_REST + 3 * HARMONICS];
    fill_ply_row(row, HARMONICS);
    for (size_t i = 0; i < COUNT_OF(row); i++) {
        uint32_t bits;
        memcpy(&bits, &row[i], sizeof bits);
        if (encoding == 2)
            fprintf(file, "%.9g ", row[i]);
        else
            WRITE(file, uint32_t, encoding ? __builtin_bswap32(bits) : bits);
    }
    fclose(file);
    return "a";
}

/* Of w, x and y, which are the smallest. */
static double smallest_share(int index)
{
    return wanted.rotation[(index + 3) % 4] / M_SQRT2 + 0.5;
}

static const char *put_compressed_ply(int has_color_ranges)
{
    FILE *file = start_file("a");
    fputs("ply\nformat binary_little_endian 1.0\nelement chunk 1\n", file);
    static const char *const names[] = { "x",       "y", "z", "scale_x", "scale_y",
                                         "scale_z", "r", "g", "b" };
    for (int i = 0; i < (has_color_ranges ? 9 : 6); i++)
        fprintf(file, "property float min_%s\nproperty float max_%s\n", names[i], names[i]);
    fputs("element vertex 1\nproperty uint packed_position\nproperty uint packed_rotation\n"
          "property uint packed_scale\nproperty uint packed_color\nelement sh 1\n",
          file);
    for (int i = 0; i < 45; i++)
        fprintf(file, "property uchar f_rest_%d\n", i);
    fputs("end_header\n", file);
    WRITE(file, float, -4, 4, -4, 4, -4, 4, -4, 0, -4, 0, -4, 0);
    if (has_color_ranges)
        WRITE(file, float, 0, 2, 0, 2, 0, 2);
    uint32_t words[4] = { 0, 3 };
    for (int i = 0; i < 3; i++) {
        const int bits = i == 1 ? 10 : 11;
        words[0] = words[0] << bits | code(center[i] / 8 + 0.5, bits);
        words[1] = words[1] << 10 | code(smallest_share(i), 10);
        words[2] = words[2] << bits | code(logf(wanted.scale[i]) / 4 + 1, bits);
        words[3] = words[3] << 8 | code(wanted.color[i] / (has_color_ranges ? 2.0 : 1), 8);
    }
    WRITE(file, uint32_t, words[0], words[1], words[2], words[3] << 8 | code(0.6, 8));
    for (uint32_t i = 0; i < 45; i++)
        fputc((int)(harmonic(i % 15, i / 15) * 32 + 128), file);
    fclose(file);
    return "a";
}

static const char *put_bare(int unused)
{
    (void)unused;
    FILE *file = start_file("a.SPLAT");
    WRITE(file, float, 1, 2, -3, 0.5f, 0.25f, 0.125f);
    WRITE(file, uint8_t, 204, 102, 51, 153, 166, 141, 90, 243);
    fclose(file);
    return "a.SPLAT";
}

/* The arrays one after another, and where each ends. */
static void fill_spz(int version, uint8_t *bytes, size_t ends[6])
{
    uint8_t *at = bytes;
    for (int i = 0; i < 3; i++, at += 3)
        memcpy(at, &(int32_t){ (int32_t)(center[i] * 1024) }, 3);
    *at++ = 153;
    for (int i = 0; i < 3; i++) {
        at[i] = (uint8_t)code(coefficient(i) * 0.15 + 0.5, 8);
        at[3 + i] = (uint8_t)lroundf((logf(wanted.scale[i]) + 10) * 16);
        at[6 + i] = (uint8_t)code(wanted.rotation[i] / 2 + 0.5, 8);
    }
    const uint32_t tenth = code(0.1 * M_SQRT2, 9), third = code(0.3 * M_SQRT2, 9);
    if (version > 2)
        memcpy(at + 6, &(uint32_t){ 2U << 30 | tenth << 20 | (512 | third) << 10 | third }, 4);
    at += version > 2 ? 10 : 9;
    for (uint32_t i = 0; i < 45; i++)
        at[i] = (uint8_t)lroundf(harmonic(i / 3, i % 3) * 128 + 128);
    const size_t rest = (size_t)(at - bytes);
    memcpy(ends, (size_t[]){ 9, 10, 13, 16, rest, rest + 45 }, sizeof(size_t[6]));
}

/* Versions 3 and 4 say that y is down and z forward. */
static const char *put_spz(int version)
{
    const uint32_t header[] = { 0x5053474e, (uint32_t)version, 1,
                                3 | 10 << 8 | (version > 2 ? 2 << 16 : 0) |
                                    (version > 3 ? 6 << 24 : 0) };
    const uint32_t extension[] = { 0xadbe0003, 4, 6 };
    uint8_t bytes[128], packed[6][128];
    size_t ends[6], sizes[6];
    fill_spz(version, bytes, ends);
    if (version < 4) {
        append_gzip("a", header, sizeof header);
        append_gzip("a", bytes, ends[5]);
        append_gzip("a", extension, sizeof extension);
        return "a";
    }
    FILE *file = start_file("a");
    fwrite(header, sizeof header, 1, file);
    WRITE(file, uint32_t, 32 + sizeof extension, 0, 0, 0);
    fwrite(extension, sizeof extension, 1, file);
    for (size_t i = 0, start = 0; i < 6; start = ends[i++]) {
        sizes[i] = ZSTD_compress(packed[i], sizeof packed[i], bytes + start, ends[i] - start, 1);
        WRITE(file, uint64_t, sizes[i], ends[i] - start);
    }
    for (size_t i = 0; i < 6; i++)
        fwrite(packed[i], sizes[i], 1, file);
    fclose(file);
    return "a";
}

static void put_webp(const char *name, const void *pixels, int width, int height)
{
    uint8_t *data;
    const size_t size = WebPEncodeLosslessRGBA(pixels, width, height, 4 * width, &data);
    put_bytes(name, data, size);
    WebPFree(data);
}

/* Versions 2 and 3 get the codebook that version 1's range stands for. */
static void put_sog_group(FILE *file, int version, const char *name, const char *files, int reach)
{
    fprintf(file, ", \"%s\": {\"files\": [%s], ", name, files);
    if (version == 1) {
        fprintf(file, "\"mins\": [%1$d, %1$d, %1$d, %1$d], \"maxs\": [%2$d, %2$d, %2$d, %2$d]}",
                -reach, reach);
        return;
    }
    for (int i = 0; i < 256; i++)
        fprintf(file, "%s%g", i ? ", " : "\"codebook\": [", reach * (i / 127.5 - 1));
    fputs("]}", file);
}

static void put_sog_pictures(int version)
{
    enum { LABEL = 65 };
    uint8_t low[4] = { [3] = 255 }, high[4] = { [3] = 255 }, scales[4] = { [3] = 255 };
    uint8_t quats[4] = { [3] = 255 }, colors[4], palette[2 * 64 * 15][4];
    memset(palette, 255, sizeof palette);
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t position =
            code(copysignf(log1pf(fabsf(center[i])), center[i]) / 4 + 0.5, 16);
        low[i] = (uint8_t)position;
        high[i] = (uint8_t)(position >> 8);
        scales[i] = (uint8_t)code(logf(wanted.scale[i]) / 6 + 0.5, 8);
        colors[i] = (uint8_t)code(coefficient((int)i) / 4 + 0.5, 8);
        const double ball = wanted.rotation[i] / sqrt(0.91) * acos(0.3) / M_PI_2;
        quats[i] =
            (uint8_t)(version < 3 ? code(smallest_share((int)i), 8) : lround(ball * 127 + 128));
        for (uint32_t k = 0; k < 15; k++)
            palette[LABEL * 15 + k][i] = (uint8_t)code(harmonic(k, i) / 2 + 0.5, 8);
    }
    const double opacities[] = { log(1.5) / 4 + 0.5, 0.6, sqrt(0.6) * 204 / 255 };
    colors[3] = (uint8_t)code(opacities[version - 1], 8);
    put_webp("a/means_l.webp", low, 1, 1);
    put_webp("a/u", high, 1, 1);
    put_webp("a/s", scales, 1, 1);
    put_webp("a/q", quats, 1, 1);
    put_webp("a/c", colors, 1, 1);
    put_webp("a/l", (uint8_t[]){ LABEL, 0, 0, 255 }, 1, 1);
    put_webp("a/p", palette, 64 * 15, 2);
}

/* Each version also comes in another wrapping. */
static const char *put_sog(int version)
{
    put_sog_pictures(version);
    FILE *file = start_file("a/meta.json");
    fprintf(file, version > 1 ? "{\"version\": %d, \"count\": 1, \"model\": \"2dgs\", " : "{",
            version);
    fputs("\"means\": {\"shape\": [1, 3], \"mins\": [-2, -2, -2], \"maxs\": [2, 2, 2], "
          "\"files\": [\"means_l.webp\", \"u\"]}, \"quats\": {\"files\": [\"q\"]}",
          file);
    put_sog_group(file, version, "scales", "\"s\"", 3);
    put_sog_group(file, version, "sh0", "\"c\"", 2);
    put_sog_group(file, version, "shN", "\"p\", \"l\"", 1);
    fputs("}", file);
    fclose(file);
    if (version != 2)
        return version == 1 ? "a" : "a/meta.json";
    put_zip("a.sog", "meta.json", "<a/meta.json", "means_l.webp", "<a/means_l.webp", "u", "<a/u",
            "s", "<a/s", "q", "<a/q", "c", "<a/c", "l", "<a/l", "p", "<a/p", NULL);
    return "a.sog";
}

enum { RATIFIED, LOGARITHMIC, UNDERSCORED, LINEAR_LIGHT, PACKED };

static void add_gltf_arrays(int form)
{
    float scale[3], color[3];
    for (int i = 0; i < 3; i++) {
        scale[i] = form == LOGARITHMIC ? logf(wanted.scale[i]) : wanted.scale[i];
        const float linear = powf((wanted.color[i] + 0.055f) / 1.055f, 2.4f);
        color[i] = form == LINEAR_LIGHT ? (linear - 0.5f) / C0 : coefficient(i);
    }
    ADD_FLOATS("VEC3", 1, 2, -3);
    add_array("VEC4", 5122, ", 'normalized': true", (int16_t[]){ 3277, -9830, 29490, 9830 }, 8);
    add_array("VEC3", 5126, "", scale, sizeof scale);
    ADD_FLOATS("SCALAR", 0.6f);
    add_array("VEC3", 5126, "", color, sizeof color);
    ADD_BYTES("VEC4", ", 'normalized': true", 204, 102, 51, 153);
    for (uint32_t k = 0; k < 3; k++)
        ADD_FLOATS("VEC3", harmonic(k, 0), harmonic(k, 1), harmonic(k, 2));
}

static const char *put_gltf(int form)
{
#define OWN(name, index) ", '" KHR ":" name "': " #index
#define BASICS OWN("ROTATION", 1) OWN("SCALE", 2) OWN("OPACITY", 3) OWN("SH_DEGREE_0_COEF_0", 4)
#define FIRST_DEGREE \
    OWN("SH_DEGREE_1_COEF_0", 6) OWN("SH_DEGREE_1_COEF_1", 7) OWN("SH_DEGREE_1_COEF_2", 8)
    static const char *const forms[][2] = {
        [RATIFIED] = { BASICS FIRST_DEGREE, "'kernel': 'ellipse'" },
        [LOGARITHMIC] = { BASICS, "" },
        [UNDERSCORED] = { ", '_ROTATION': 1, '_SCALE': 2, 'COLOR_0': 5", "" },
        [LINEAR_LIGHT] = { BASICS, "'colorSpace': 'lin_rec709_display'" },
        [PACKED] = { "", "'extensions': {'" KHR "_compression_spz_2': {'bufferView': 9}}" },
    };
    add_gltf_arrays(form);
    struct bytes spz;
    ck_assert_int_eq(file_read(&spz, put_spz(2), SIZE_MAX, NULL), 0);
    add_array("SCALAR", 5121, "", spz.data, spz.size);
    bytes_finish(&spz);
    put_glb("'extensionsRequired': ['" KHR "'], 'nodes': [{'mesh': 0}], 'meshes': [{'primitives': "
            "[{'mode': 0, 'attributes': {'POSITION': 0%s}, 'extensions': {'" KHR "': {%s}}}]}]",
            forms[form][0], forms[form][1]);
    return "a.glb";
}

#define TURNED     \
    {              \
        -1, -2, -3 \
    }
#define AS_STORED \
    {             \
        1, 2, -3  \
    }

static const struct {
    const char *(*put)(int option);
    int option;
    uint32_t degree;
    struct vec3 upright;
} formats[] = {
    { put_ply, 0, 3, TURNED },
    { put_ply, 1, 3, TURNED },
    { put_ply, 2, 3, TURNED },
    { put_compressed_ply, false, 3, TURNED },
    { put_compressed_ply, true, 3, TURNED },
    { put_bare, 0, 0, TURNED },
    { put_spz, 2, 3, AS_STORED },
    { put_spz, 3, 3, { 1, -2, 3 } },
    { put_spz, 4, 3, { 1, -2, 3 } },
    { put_sog, 1, 3, TURNED },
    { put_sog, 2, 3, TURNED },
    { put_sog, 3, 3, TURNED },
    { put_gltf, RATIFIED, 1, AS_STORED },
    { put_gltf, LOGARITHMIC, 0, AS_STORED },
    { put_gltf, UNDERSCORED, 0, AS_STORED },
    { put_gltf, LINEAR_LIGHT, 0, AS_STORED },
    { put_gltf, PACKED, 3, AS_STORED },
};

LOOP_TEST(every_format_gives_the_same_splat, COUNT_OF(formats))
{
    const struct scene *scene = load(formats[_i].put(formats[_i].option));
    ck_assert_msg(scene->warnings.count == 0, "%s", scene->warnings.items[0]);
    const struct mesh *mesh = mesh_of(scene, 0);
    ck_assert_uint_eq(mesh->vertex_count, 1);
    const struct vec3 upright = formats[_i].upright;
    ASSERT_VEC3_WITHIN(0.005, world_position(scene, 0), upright.x, upright.y, upright.z);
    ASSERT_VEC3_WITHIN(0.01, vec3_from_floats(mesh->splats->scale), 0.5, 0.25, 0.125);
    ASSERT_VEC3_WITHIN(0.01, vec3_from_floats(mesh->splats->color), 0.8, 0.4, 0.2);
    ck_assert_float_eq_tol(mesh->splats->opacity, 0.6f, 0.005f);
    for (int i = 0; i < 4; i++)
        ck_assert_float_eq_tol(mesh->splats->rotation[i], wanted.rotation[i], 0.015f);
    ck_assert_uint_eq(mesh->harmonic_degree, formats[_i].degree);
    for (uint32_t i = 0; i < mesh_harmonic_bytes(mesh); i++)
        ck_assert_float_eq_tol((float)mesh->harmonics[i] * mesh->harmonic_unit,
                               harmonic(i / 3, i % 3), 0.02f);
}

/* The last bytes of a folder's file or of a ZIP are not those of splats. */
LOOP_TEST(a_cut_file_is_refused, 9)
{
    const char *name = formats[_i].put(formats[_i].option);
    struct bytes whole;
    ck_assert_int_eq(file_read(&whole, name, SIZE_MAX, NULL), 0);
    put_bytes(name, whole.data, whole.size - 20);
    bytes_finish(&whole);
    ASSERT_HOLDS(refusal(name), "cut short");
}

enum { MANY = 3000, ODD_ONE = 1234 };

/* Splats along x, each of which carries its number in its red and in its first harmonic. */
static void put_many(size_t column, float odd_value, bool all_are_odd)
{
    FILE *file = start_file("a.ply");
    put_ply_header(file, "binary_little_endian", MANY, 3);
    for (int i = 0; i < MANY; i++) {
        float row[PLY_REST + 9];
        fill_ply_row(row, 3);
        row[0] = (float)i / MANY;
        row[3] = (row[0] - 0.5f) / C0;
        row[PLY_REST] = row[0];
        row[column] = all_are_odd || i == ODD_ONE ? odd_value : row[column];
        fwrite(row, sizeof row, 1, file);
    }
    fclose(file);
}

static const struct {
    size_t column;
    float value;
    const char *cause; /* NULL: it is kept */
} oddities[] = {
    { 1, NAN, "not finite" },
    { 2, 1e30f, "out of range" },
    { PLY_OPACITY, NAN, "not finite" },
    { PLY_ROTATION, INFINITY, "not finite" },
    { PLY_REST + 8, NAN, "not finite" },
    { PLY_SCALE, 1000, "far too large" },
    { PLY_SCALE + 2, 9, "far too large" },
    { PLY_OPACITY, INFINITY },
    { PLY_SCALE, -INFINITY },
    { PLY_REST + 8, 1e6f },
};

LOOP_TEST(a_broken_splat_is_left_out_and_spoils_no_other, COUNT_OF(oddities))
{
    put_many(oddities[_i].column, oddities[_i].value, false);
    const struct scene *scene = load("a.ply");
    const struct mesh *mesh = mesh_of(scene, 0);
    ck_assert_uint_eq(scene->warnings.count, oddities[_i].cause != NULL);
    ck_assert_uint_eq(mesh->vertex_count, MANY - scene->warnings.count);
    float worst = 0;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const float x = mesh->positions[i][0];
        worst = fmaxf(worst, fabsf(mesh->splats[i].color[0] - x));
        worst = fmaxf(worst, fabsf((float)mesh->harmonics[9 * i] * mesh->harmonic_unit - x));
    }
    ck_assert_float_lt(worst, 0.01f);
    if (!oddities[_i].cause)
        return;
    ASSERT_HOLDS(scene->warnings.items[0], oddities[_i].cause);
    put_many(oddities[_i].column, oddities[_i].value, true);
    ASSERT_HOLDS(refusal("a.ply"), oddities[_i].cause);
}

TEST(a_count_that_lies_is_refused)
{
    FILE *file = start_file("a.ply");
    put_ply_header(file, "binary_little_endian", 20000000, 0);
    fclose(file);
    ASSERT_HOLDS(refusal("a.ply"), "cut short");
    put_bytes("a.spz", (uint32_t[]){ 0x5053474e, 3, UINT32_MAX, 0 }, 16);
    ASSERT_HOLDS(refusal("a.spz"), "too many splats");
    put_sog(3);
    put("a/meta.json",
        "{\"count\": 2, \"means\": {\"mins\": 0, \"maxs\": 1, \"files\": [\"u\"]}, "
        "\"scales\": {\"mins\": 0, \"maxs\": 1}, \"sh0\": {\"mins\": 0, \"maxs\": 1}}");
    ASSERT_HOLDS(refusal("a/meta.json"), "announces 2 splats, but 'u' holds 1");
}

TEST(a_missing_picture_is_named)
{
    const char *name = put_sog(3);
    ck_assert_int_eq(unlink("a/q"), 0);
    ASSERT_HOLDS(refusal(name), "'q', which holds its splats, is missing");
}

TEST(a_folder_of_sog_pictures_is_one_file_of_its_folder)
{
    put_sog(3);
    put("other/meta.json", "{\"means\": 3}");
    put("log.csv", "time,load,heat\n1,2,3\n");
    put("scan.csv", "X,Y,Z\n1,2,3\n");
    struct playlist list = { 0 };
    ck_assert_int_eq(playlist_expand(&list, ".", 0, NULL, NULL), 0);
    ck_assert_uint_eq(list.entries.count, 2);
    ck_assert_str_eq(list.entries.items[0].path, "./a");
    ck_assert_str_eq(list.entries.items[1].path, "./scan.csv");
    playlist_finish(&list);
    /* The folder that is shown may have had them uploaded, beside other models. */
    put("a/b.obj", BOX_VERTICES);
    list = (struct playlist){ 0 };
    ck_assert_int_eq(playlist_expand(&list, "a", 0, NULL, NULL), 0);
    ck_assert_uint_eq(list.entries.count, 2);
    ck_assert_str_eq(list.entries.items[1].path, "a/meta.json");
    playlist_finish(&list);
    /* Its first key and its `model` are those of a scene file too. */
    struct error error = { "" };
    struct scene *scene = load_scene("a/meta.json", NULL, &error);
    ck_assert_msg(scene, "%s", error.message);
    scene_destroy(scene);
}
