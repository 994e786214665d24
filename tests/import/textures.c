/* Textures that are not where, or what, the model says; and those that come in tiles. */
#include <stdio.h>

#include "import/fixture.h"

#define RED_PICTURE "P6 1 1 255 z00"

/* Two triangles: one in the first tile, and one in the second column of the second row. */
static const struct scene *load_with_map(const char *name)
{
    char library[200];
    snprintf(library, sizeof library, "newmtl paint\nmap_Kd %s\n", name);
    put("source/a.mtl", library);
    return load_text("source/a.obj", "mtllib a.mtl\n" BOX_VERTICES
                                     "vt 0 0\nvt 1 0\nvt 0 1\nvt 1 1\nvt 2 1\nvt 1 2\n"
                                     "f 1/1 2/2 3/3\nf 5/4 6/5 7/6\n");
}

static const char *const namesakes[][2] = {
    { "clay.png", "source/clay.jpg" },
    { "clay.tga", "textures/Clay.tga.png" },
    { "old\\\\clay.psd", "source/old/clay.png" },
    { "wet clay.png", "source/textures/wet_clay.png" },
    { "wet_clay.png", "source/wet clay.JPEG" },
    { "D:\\art\\clay.png", "source/a.fbm/clay.png" },
};

LOOP_TEST(a_texture_is_found_under_a_kindred_name, COUNT_OF(namesakes))
{
    put("source/clay 2.png", RED_PICTURE);
    put("source/clay.txt", RED_PICTURE);
    put(namesakes[_i][1], GREEN_PICTURE);
    const struct scene *scene = load_with_map(namesakes[_i][0]);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    ck_assert_uint_eq(scene->warnings.count, 0);
}

TEST(the_very_name_wins)
{
    put("source/clay.png", RED_PICTURE);
    put("textures/clay.tga", GREEN_PICTURE);
    ck_assert_uint_eq(first_texel(load_with_map("clay.tga"), MAP_COLOR), 0x307a41ff);
}

static const char *const tile_sets[][3] = {
    { "skin.<UDIM>.png", "source/skin.1001.png", "source/skin.1012.png" },
    { "skin_%(UDIM)d.tif", "textures/skin_1001.png", "textures/skin_1012.png" },
    { "skin_<UVTILE>.png", "source/skin_u1_v1.png", "source/skin_u2_v2.png" },
    { "skin_u<u>_v<v>.png", "source/skin_u0_v0.png", "source/skin_u1_v1.png" },
    { "skin.1001.png", "source/skin.1001.png", "source/skin.1012.png" },
    { "skin_u1_v1.png", "source/skin_u1_v1.png", "source/skin_u2_v2.png" },
};

LOOP_TEST(each_tile_has_its_own_picture, COUNT_OF(tile_sets))
{
    put(tile_sets[_i][1], GREEN_PICTURE);
    put(tile_sets[_i][2], RED_PICTURE);
    const struct scene *scene = load_with_map(tile_sets[_i][0]);
    ck_assert_uint_eq(scene->warnings.count, 0);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    const struct map *map = &material_of(scene, 1)->maps[MAP_COLOR];
    ck_assert_uint_eq(scene->images.items[map->image].pixels[0][0], 'z');
    const struct mesh *mesh = mesh_of(scene, 1);
    ASSERT_NEAR(mesh->uvs[0][mesh->indices[0]][0] + map->transform[0][2], 0);
    ASSERT_NEAR(mesh->uvs[0][mesh->indices[0]][1] + map->transform[1][2], 1);
}

TEST(a_missing_tile_is_named)
{
    put("source/skin.1001.png", GREEN_PICTURE);
    const struct scene *scene = load_with_map("skin.<UDIM>.png");
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "'skin.1012.png'");
}

TEST(a_picture_that_is_only_named_like_a_tile_repeats)
{
    put("source/brick1001.png", GREEN_PICTURE);
    const struct scene *scene = load_with_map("brick1001.png");
    ck_assert_uint_eq(scene->parts.count, 1);
    ck_assert_uint_eq(scene->warnings.count, 0);
    ck_assert_int_eq(material_of(scene, 0)->maps[MAP_COLOR].sampler.wrap[0], WRAP_REPEAT);
}
