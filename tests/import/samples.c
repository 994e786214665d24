/* Files from real exporters: Debian's assimp-testmodels. */
#include <ftw.h>
#include <stdio.h>

#include "import/fixture.h"

#define SAMPLES "/usr/share/assimp/models/"

static const char *const folders[] = { "3DS", "3MF", "Collada", "FBX",  "OBJ",
                                       "OFF", "PLY", "STL",     "glTF2" };

/* Broken on purpose, or empty; in transparentTest.fbx every zero byte has become a space. */
static bool is_broken(const char *path)
{
    static const char *const broken[] = {
        "/invalid.off",      "/transparentTest.fbx", "/TestNoRootNode/",  "/SchemaFailures/",
        "/IndexOutOfRange/", "/badArray.gltf",       "/BoxWithInfinites", "/RecursiveNodes/",
        "/MissingBin/",      "/cameras.dae",         "/lights.dae",
    };
    for (size_t i = 0; i < COUNT_OF(broken); i++)
        if (strstr(path, broken[i]))
            return true;
    return false;
}

static int opened;

static int open_sample(const char *path, const struct stat *status, int kind)
{
    (void)status;
    if (kind != FTW_F || !(model_has_known_suffix(path) || strcasestr(path, "FormatDetection")))
        return 0;
    if (is_broken(path)) {
        refusal(path);
        return 0;
    }
    const struct scene_census census = census_at(load(path), 0.5);
    const double size = vec3_length(box_size(census.bounds));
    ck_assert_msg(census.triangles + census.lines + census.points > 0, "%s is empty", path);
    ck_assert_msg(size > 0, "%s has no size", path);
    ck_assert_msg(size < 1e5, "%s has a size of %g", path, size);
    opened++;
    return 0;
}

LOOP_TEST(every_ordinary_sample_opens, COUNT_OF(folders))
{
    char path[100];
    snprintf(path, sizeof path, SAMPLES "%s", folders[_i]);
    ck_assert_msg(ftw(path, open_sample, 8) == 0, "install assimp-testmodels: there is no %s",
                  path);
    ck_assert_int_gt(opened, 0);
}

static const char *const twins[][2] = {
    { SAMPLES "glTF2/draco/2CylinderEngine.gltf",
      SAMPLES "glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb" },
    { SAMPLES "Collada/duck.zae", SAMPLES "Collada/duck_triangulate.dae" },
    { SAMPLES "3DS/testFormatDetection", SAMPLES "STL/Spider_binary.stl" },
    { SAMPLES "PLY/Wuson.ply", SAMPLES "OBJ/WusonOBJ.obj" },
    { SAMPLES "OFF/Wuson.off", SAMPLES "OBJ/WusonOBJ.obj" },
};

LOOP_TEST(one_model_in_two_forms_stands_alike, COUNT_OF(twins))
{
    const struct scene_census a = census_at(load(twins[_i][0]), 0),
                              b = census_at(load(twins[_i][1]), 0);
    ck_assert_double_eq_tol((double)a.triangles / (double)b.triangles, 1, 0.1);
    ck_assert_double_lt(vec3_length(vec3_sub(box_size(a.bounds), box_size(b.bounds))),
                        vec3_length(box_size(b.bounds)) / 1000);
}

static const char *const animated[] = {
    SAMPLES "FBX/huesitos.fbx",
    SAMPLES "FBX/animation_with_skeleton.fbx",
    SAMPLES "Collada/library_animation_clips.dae",
    SAMPLES "3DS/RotatingCube.3DS",
};

LOOP_TEST(other_formats_bring_their_animation, COUNT_OF(animated))
{
    struct scene *scene = load(animated[_i]);
    const struct vec3 before = box_size(census_at(scene, 0).bounds);
    const struct vec3 after =
        box_size(census_at(scene, scene->clips.items[0].duration * 0.4).bounds);
    ck_assert_double_gt(vec3_length(vec3_sub(before, after)), vec3_length(before) / 1000);
}

TEST(an_embedded_texture_needs_no_file)
{
    const struct scene *scene =
        load(SAMPLES "FBX/embedded_ascii/box_embedded_texture_fragmented.fbx");
    ck_assert_int_ne(material_of(scene, 0)->maps[MAP_COLOR].image, NONE);
    ck_assert_uint_eq(scene->files.count, 1);
}
