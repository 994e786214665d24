#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "import/archive/budget.h"
#include "import/packing.h"

#define BOX BOX_VERTICES BOX_FACES
#define PAINTED_BOX "mtllib a.mtl\n" BOX_VERTICES "vt 0 0\nusemtl paint\nf 1/1 2/1 4/1 3/1\n"
#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
#define LIBRARY(texture) "newmtl paint\nmap_Kd " texture "\n"

static void assert_painted(const char *name)
{
    const struct scene *scene = load(name);
    ck_assert_msg(scene->warnings.count == 0, "%s", scene->warnings.items[0]);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
}

static uint64_t count_triangles(const char *name)
{
    return census_at(load(name), 0).triangles;
}

/* The library, and the member that it means. */
static const char *const spellings[][2] = {
    { LIBRARY("maps/green.ppm"), "box/maps/green.ppm" },
    { LIBRARY("maps/green.ppm"), "box\\Maps\\GREEN.ppm" },
    { LIBRARY("../green.ppm"), "../../green.ppm" },
    { LIBRARY("/green.ppm"), "/box/./green.ppm" },
    { LIBRARY("C:\\art\\green.ppm"), "far/away/Green.ppm" },
    { LIBRARY("grün.ppm"), "box/gr\x81n.ppm" },              /* CP850 */
    { LIBRARY("\xe4\xf3\xe1.ppm"), "box/\xa4\xe3\xa1.ppm" }, /* CP1251 and CP866 */
    { LIBRARY("表.ppm"), "box/\x95\\.ppm" },                 /* CP932 */
};

LOOP_TEST(a_member_is_found_however_its_name_was_stored, COUNT_OF(spellings))
{
    put_zip("a.zip", "box/a.obj", PAINTED_BOX, "box/a.mtl", spellings[_i][0], spellings[_i][1],
            GREEN_PICTURE, "__MACOSX/box/._a.obj", BOX BOX, "box/._b.obj", BOX BOX, NULL);
    assert_painted("a.zip");
}

TEST(archives_in_an_archive_share_their_files)
{
    put_zip("inner", "a.obj", PAINTED_BOX, "a.mtl", LIBRARY("green.ppm"), NULL);
    put_zip("download", "source/a.zip", "<inner", "textures/green.ppm", GREEN_PICTURE, NULL);
    assert_painted("download");
    assert_painted("download/source/a.zip/a.obj");

    put_zip("inner", "green.ppm", GREEN_PICTURE, NULL);
    put_zip("b.zip", "a.obj", PAINTED_BOX, "a.mtl", LIBRARY("green.ppm"), "maps.zip", "<inner",
            NULL);
    assert_painted("b.zip/a.obj");
}

TEST(a_member_names_nothing_on_the_disk_but_the_textures_beside_its_source_folder)
{
    char library[4200];
    snprintf(library, sizeof library, LIBRARY("%s/green.ppm") "map_Ke ../green.ppm\n",
             scratch_enter());
    put("green.ppm", GREEN_PICTURE);
    put_zip("a.zip", "a.obj", PAINTED_BOX, "a.mtl", library, NULL);
    ck_assert_uint_eq(load("a.zip")->images.count, 0);

    put("textures/green.ppm", GREEN_PICTURE);
    put_zip("source/a.zip", "a.obj", PAINTED_BOX, "a.mtl", LIBRARY("green.ppm"), NULL);
    assert_painted("source/a.zip");
}

TEST(the_likeliest_model_is_shown_and_the_others_are_named)
{
    put_zip("a.zip", "chair.obj", BOX, "peg.obj", TRIANGLE, "chair_LOD2.obj", TRIANGLE "#" BOX BOX,
            "chair.off", "OFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "chair.max", BOX BOX, NULL);
    const char *warning = load("a.zip")->warnings.items[0];
    ASSERT_HOLDS(warning, "a.zip: of several models, 'chair.obj' is shown");
    ASSERT_HOLDS(warning, "'chair.off', 'chair_LOD2.obj', 'peg.obj'");
    ck_assert_uint_eq(count_triangles("a.zip"), 12);
    ck_assert_uint_eq(count_triangles("a.zip/peg.obj"), 1);
    ASSERT_HOLDS(refusal("a.zip/leg.obj"), "no such file in the archive");
}

TEST(gzip_is_unpacked_with_every_stream_and_companion)
{
    append_gzip("a.obj.gz", PAINTED_BOX, 30);
    append_gzip("a.obj.gz", &PAINTED_BOX[30], strlen(PAINTED_BOX) - 30);
    append_gzip("a.mtl.gz", LIBRARY("green.ppm"), strlen(LIBRARY("green.ppm")));
    put("green.ppm", GREEN_PICTURE);
    assert_painted("a.obj.gz");
    ck_assert_int_eq(truncate("a.obj.gz", 40), 0);
    ASSERT_HOLDS(refusal("a.obj.gz"), "the gzip file is cut short");
}

#define LONG_FOLDER                                                                                \
    "a-folder-whose-name-takes-up-most-of-the-hundred-bytes-that-the-oldest-tar-headers-have-for-" \
    "it"

LOOP_TEST(each_dialect_of_tar_keeps_long_names, 3)
{
    static const char *const commands[] = { "tar --format=gnu -czf a.tgz --remove-files box",
                                            "tar --format=pax -czf a.tgz --remove-files box",
                                            "tar --format=ustar -cf a.tgz --remove-files box" };
    put("box/" LONG_FOLDER "/a.obj", PAINTED_BOX);
    put("box/" LONG_FOLDER "/a.mtl", LIBRARY("green.ppm"));
    put("box/green.ppm", GREEN_PICTURE);
    ck_assert_int_eq(system(commands[_i]), 0); /* NOLINT(cert-env33-c): the real tool's output */
    assert_painted("a.tgz");
    assert_painted("a.tgz/box/" LONG_FOLDER "/a.obj");
}

/* Offsets in an entry of the central directory. */
enum { FLAGS = 8, CHECKSUM = 16, UNPACKED_SIZE = 24 };

static const struct {
    size_t offset;
    uint32_t value;
    const char *message;
} lies[] = {
    { UNPACKED_SIZE, 20, "does not have the size or the checksum" },
    { UNPACKED_SIZE, 2000, "does not have the size or the checksum" },
    { UNPACKED_SIZE, 3000000000, "the limit is 100 times the packed size" },
    { CHECKSUM, 1, "does not have the size or the checksum" },
    { FLAGS, 8 << 16 | 1, "protected by a password" },
    { FLAGS, 9 << 16, "Deflate64" },
};

LOOP_TEST(a_member_that_cannot_be_unpacked_is_refused_with_the_cause, COUNT_OF(lies))
{
    put_zip("a.zip", "a.obj", BOX, NULL);
    struct bytes zip;
    ck_assert_int_eq(file_read(&zip, "a.zip", SIZE_MAX, NULL), 0);
    uint8_t *field = (uint8_t *)memmem(zip.data, zip.size, "PK\1\2", 4) + lies[_i].offset;
    for (int i = 0; i < 4; i++)
        field[i] = (uint8_t)(lies[_i].value >> 8 * i);
    put_bytes("a.zip", zip.data, zip.size);
    bytes_finish(&zip);
    ASSERT_HOLDS(refusal("a.zip"), lies[_i].message);
}

TEST(growth_beyond_a_hundredfold_has_one_allowance_for_all_files)
{
    const uint64_t mib = 1 << 20;
    struct unpack_budget budget = { .limit = 4096 * mib };
    ck_assert_int_eq(unpack_spend(&budget, mib, 400 * mib, NULL), 0);
    ck_assert_int_eq(unpack_spend(&budget, mib, 400 * mib, NULL), -EFBIG);
    ck_assert_int_eq(unpack_spend(&budget, 40 * mib, 3000 * mib, NULL), 0);
    ck_assert_int_eq(unpack_spend(&budget, 700 * mib, 700 * mib, NULL), -EFBIG);
}

TEST(archives_are_not_nested_without_end)
{
    put_zip("a.zip", "a.obj", BOX, NULL);
    for (int depth = 0; depth < 100; depth++) {
        ck_assert_int_eq(rename("a.zip", "inner"), 0);
        put_zip("a.zip", "a.zip", "<inner", NULL);
    }
    ASSERT_HOLDS(refusal("a.zip"), "too many archives inside it: the limit is 100");
}

TEST(an_archive_with_no_model_says_what_it_holds)
{
    put_zip("a.zip", "readme.txt", "hello", "photo.ppm", GREEN_PICTURE, NULL);
    ASSERT_HOLDS(refusal("a.zip"), "no model in the archive, only 'photo.ppm', 'readme.txt'");
    ck_assert_int_eq(truncate("a.zip", 100), 0);
    ASSERT_HOLDS(refusal("a.zip"), "cut short or damaged");
    put_zip("a.zip", "readme.txt", "hello", "source/a.rar", "Rar!\x1a\7", NULL);
    ASSERT_HOLDS(refusal("a.zip"), "a.zip/source/a.rar: RAR archives cannot be read");
}

static const char *const unreadable[][3] = {
    { "a", "#usda 1.0\n", "USD files cannot be read; export the model as glTF" },
    { "a.glb", "PXR-USDC", "USD files" },
    { "a", "#VRML V1.0 ascii\nSeparator {}\n", "VRML files" },
    { "a.obj", "\xef\xbb\xbf#VRML V2.0 utf8\nShape {}\n", "VRML files" },
    { "a.SLDPRT", "\1\2\3", "SolidWorks files cannot be read; export the model as STEP" },
    { "a.zip", "7z\xbc\xaf\x27\x1c", "7z archives cannot be read; unpack it first" },
    { "a.blend", "\x28\xb5\x2f\xfd", "if it is Blender's, export it as glTF" },
};

LOOP_TEST(a_format_that_cannot_be_read_is_named_however_it_is_packed, COUNT_OF(unreadable))
{
    const char *name = unreadable[_i][0], *content = unreadable[_i][1];
    put(name, content);
    ASSERT_HOLDS(refusal(name), unreadable[_i][2]);
    put_zip("packed.usdz", name, content, NULL);
    ASSERT_HOLDS(refusal("packed.usdz"), unreadable[_i][2]);
    ck_assert_int_eq(unlink(name), 0);
    append_gzip(name, content, strlen(content));
    ASSERT_HOLDS(refusal(name), unreadable[_i][2]);
}
