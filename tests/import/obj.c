#include <stdio.h>

#include "import/fixture.h"

#define TEXTURED \
    "mtllib a.mtl\nusemtl paint\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.25 0.125\nf 1/1 2/1 3/1\n"

static struct scene *load_with_library(const char *library)
{
    put("a.mtl", library);
    return load_text("a.obj", TEXTURED);
}

TEST(a_concave_face_over_several_lines_keeps_its_notch)
{
    const struct scene *scene =
        load_text("a.obj", "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 2 1 0\nv 0 4 0 # top\nf 1 2 \\\n 3.0 \\ "
                           "\t\n-2 0.5e+01 1 # closed\n");
    const struct mesh *mesh = mesh_of(scene, 0);
    ck_assert_uint_eq(mesh->index_count, 9);
    for (uint32_t *corners = mesh->indices; corners < mesh->indices + 9; corners += 3)
        ck_assert_double_gt(facing_area(&(struct mesh){ .index_count = 3,
                                                        .indices = corners,
                                                        .positions = mesh->positions }),
                            0);
    ASSERT_NEAR(facing_area(mesh), 10);
}

TEST(survey_coordinates_keep_their_millimetres)
{
    const struct box bounds =
        census_at(
            load_text(
                "a.obj",
                "v 45123456.251 5 0\nv 45123456.258 5 0\nv 45123456.251 5,002 0\nv 0 0 0\nf 1 2 3"),
            0)
            .bounds;
    ck_assert_double_eq_tol(bounds.low.x, 45123456.251, 1e-6);
    ck_assert_double_eq_tol(bounds.high.x, 45123456.258, 1e-6);
    ck_assert_double_eq_tol(bounds.high.y, 5.002, 1e-6);
}

TEST(a_box_wound_at_random_becomes_a_solid_with_sharp_edges)
{
    const struct scene *scene = load_text(
        "a.obj", BOX_VERTICES "f 3 4 2 1\nf 5 7 8 6\nf 2 6 5 1\nf 7 8 4 3\nf 1 3 7 5\nf 4 8 6 2\n");
    const struct mesh *mesh = mesh_of(scene, 0);
    ck_assert(!material_of(scene, 0)->double_sided);
    ck_assert_uint_eq(mesh->vertex_count, 24);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const struct vec3 outwards =
            vec3_sub(vec3_from_floats(mesh->positions[i]), (struct vec3){ 0.5, 1, 1.5 });
        ck_assert_double_gt(vec3_dot(outwards, vec3_from_floats(mesh->normals[i])), 0.49);
    }
}

TEST(a_wide_crease_smooths_every_edge)
{
    put("a.obj", BOX_VERTICES BOX_FACES);
    struct load_request request = DEFAULT_REQUEST;
    request.options.crease = 90.5;
    ck_assert_uint_eq(mesh_of(try_load("a.obj", request, NULL), 0)->vertex_count, 8);
}

TEST(an_open_surface_shows_both_sides_and_is_wound_as_its_normals)
{
    const struct scene *scene =
        load_text("a.obj", "v 0 0 0\nv 2 0 0\nv 0 1 0\nvn 0 0 -1\nf 1//1 2//1 3//1\n");
    ck_assert(material_of(scene, 0)->double_sided);
    ASSERT_NEAR(facing_area(mesh_of(scene, 0)), -1);
}

TEST(zero_normals_are_replaced)
{
    const struct scene *scene =
        load_text("a.obj", "v 0 0 0\nv 2 0 0\nv 0 1 0\nvn 0 0 0\nf 1//1 2//1 3//1\n");
    ASSERT_VEC3(vec3_from_floats(mesh_of(scene, 0)->normals[0]), 0, 0, 1);
}

TEST(faces_that_are_not_finite_are_left_out_with_a_warning)
{
    struct scene *scene =
        load_text("a.obj", BOX_VERTICES BOX_FACES "v -1.#IND00 nan 0\nf 1 2 9\no lost\nf 9 2 1\n");
    ASSERT_HOLDS(scene->warnings.items[0], "2 faces");
    ck_assert_uint_eq(census_at(scene, 0).triangles, 12);
}

TEST(objects_become_named_nodes_and_lines_and_points_are_kept)
{
    struct scene *scene =
        load_text("a.obj", "o lid\nf 1 2 3\no wire\nl 1 2 3 4\np 5 6\n" BOX_VERTICES);
    ck_assert_uint_eq(scene->nodes.items[scene_find_node(scene, "wire")].part_count, 2);
    const struct scene_census census = census_at(scene, 0);
    ck_assert_uint_eq(census.triangles, 1);
    ck_assert_uint_eq(census.lines, 3);
    ck_assert_uint_eq(census.points, 2);
}

static const char *const faults[][2] = {
    { "v 0 0 0\nv 1 x 0\n", "a.obj:2:5: expected a coordinate, not 'x'" },
    { "v 0 0 0\nv 1,2,3\n", "a.obj:2:3: expected a coordinate, not '1,2,3'" },
    { BOX_VERTICES "f 1 2 9\n", "a.obj:9:7: there is no vertex 9; the file has 8" },
    { BOX_VERTICES "f 1 2 2.5\n", "a.obj:9:7: expected the number of a vertex, not '2.5'" },
    { BOX_VERTICES "f 0 1 2\n", "a.obj:9:3: there is no vertex 0" },
    { BOX_VERTICES "f 1 2", "a.obj:9:6: expected the number of a vertex, but the file ends" },
};

LOOP_TEST(a_fault_is_given_its_line_and_column, COUNT_OF(faults))
{
    put("a.obj", faults[_i][0]);
    const char *message = refusal("a.obj");
    ASSERT_HOLDS(message, faults[_i][1]);
}

static const char *const references[][2] = {
    { "map_Kd Maps\\PAINT.ppm", "maps/paint.PPM" },
    { "map_Kd C:\\Users\\artist\\paint.ppm", "paint.ppm" },
    { "map_Kd /home/artist/paint.ppm", "textures/paint.ppm" },
    { "MAP_KD \"my paint.ppm\" # quoted", "my paint.ppm" },
    { "map_Kd -bm 1 -clamp on -s 2 2 1 paint #2.ppm", "paint #2.ppm" },
    { "map_Kd -o 0 0 0 01.ppm", "01.ppm" },
    { "map_Kd my paint.ppm -bm 0.5 -clamp on # late options", "my paint.ppm" },
    { "map_Kd paint -s 2.ppm", "paint -s 2.ppm" },
    { "map_Kd paint #2.ppm#comment", "paint #2.ppm" },
    { "map_Kd my%20paint.ppm", "my paint.ppm" },
    { "map_Kd gr\xfcn.ppm", "gr\xc3\xbcn.ppm" },
    { "map_Kd \x95\x5c.ppm",
      "\xe8\xa1\xa8.ppm" }, /* Shift JIS, with a backslash for a second byte */
};

LOOP_TEST(a_texture_is_found_however_it_is_named, COUNT_OF(references))
{
    char library[200];
    snprintf(library, sizeof library, "newmtl paint\nKd 0 0 0\n%s\n", references[_i][0]);
    put(references[_i][1], GREEN_PICTURE);
    const struct scene *scene = load_with_library(library);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    ASSERT_COLOR(material_of(scene, 0)->color, 1, 1, 1);
    ck_assert_uint_eq(scene->warnings.count, 0);
}

TEST(a_texture_may_lie_beside_the_model_and_not_its_library)
{
    put("paint.ppm", GREEN_PICTURE);
    put("materials/a.mtl", "newmtl paint\nmap_Kd D:\\art\\paint.ppm\n");
    const struct scene *scene =
        load_text("a.obj", "mtllib materials\\a.mtl\n" BOX_VERTICES BOX_FACES);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
}

LOOP_TEST(map_options_scale_and_shift_from_the_bottom_left_corner, 2)
{
    put("paint.ppm", GREEN_PICTURE);
    const struct scene *scene =
        load_with_library(_i ? "newmtl paint\nmap_Kd -s 2 4 1 -o 0.1 0.2 paint.ppm\n"
                             : "newmtl paint\nmap_Kd -o 0.1 0.2 paint.ppm -s 2 4\n");
    const float *uv = mesh_of(scene, 0)->uvs[0][0],
                (*rows)[3] = material_of(scene, 0)->maps[MAP_COLOR].transform;
    ASSERT_NEAR(rows[0][0] * uv[0] + rows[0][1] * uv[1] + rows[0][2], 0.25 * 2 + 0.1);
    ASSERT_NEAR(rows[1][0] * uv[0] + rows[1][1] * uv[1] + rows[1][2], 1 - (0.125 * 4 + 0.2));
}

TEST(a_missing_texture_is_one_warning_and_is_watched_for)
{
    const struct scene *scene = load_with_library(
        "newmtl paint\nKd 0 0.5 0\nmap_Kd gone.png\nKe 1 1 1\nmap_Ke gone.png\nnewmtl "
        "unused\nmap_Kd other.png\n");
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "'gone.png'");
    ASSERT_COLOR(material_of(scene, 0)->color, 0, 0.5, 0);
    ASSERT_COLOR(material_of(scene, 0)->emissive, 0, 0, 0);
    ck_assert_uint_eq(scene->files.count, 3);
    ck_assert_str_eq(scene->files.items[2], "gone.png");
}

static const struct {
    const char *library;
    double opacity;
    size_t warnings;
} opacities[] = {
    { "newmtl paint\nd 0.25\nTr 0.25\n", 0.25 },
    { "newmtl paint\nTr 1\nd 1\n", 1 },
    { "newmtl paint\nTr 0.25\n", 0.75 },
    { "newmtl paint\nTr 1\n", 1, 1 },
};

LOOP_TEST(d_wins_over_tr_and_nothing_turns_invisible, COUNT_OF(opacities))
{
    const struct scene *scene = load_with_library(opacities[_i].library);
    ASSERT_NEAR(material_of(scene, 0)->opacity, opacities[_i].opacity);
    ck_assert_int_eq(material_of(scene, 0)->alpha_mode,
                     opacities[_i].opacity < 1 ? ALPHA_BLEND : ALPHA_OPAQUE);
    ck_assert_uint_eq(scene->warnings.count, opacities[_i].warnings);
}

TEST(separate_maps_are_baked_into_ours)
{
    put("paint.ppm", GREEN_PICTURE);
    put("grey.pgm", "P5 1 1 255 d");
    const struct scene *scene = load_with_library("newmtl paint\nbump grey.pgm -bm 0.5\nmap_Kd -bm "
                                                  "0 paint.ppm\nmap_d grey.pgm\nmap_Pr grey.pgm\n");
    ASSERT_NEAR(material_of(scene, 0)->normal_scale, 0.5);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a4164);
    ck_assert_uint_eq(first_texel(scene, MAP_METAL_ROUGH), 0xff64ffff);
    ck_assert_uint_eq(first_texel(scene, MAP_NORMAL) >> 8 & 0xff, 0xff);
    ck_assert_int_eq(material_of(scene, 0)->alpha_mode, ALPHA_BLEND);
    ck_assert_uint_eq(scene->images.count, 3);
}

static const char *const libraries[] = {
    "mtllib my box.mtl\nusemtl Paint #2\n",
    "mtllib \"MY BOX.MTL\" # comment\nusemtl paint #2\n",
    "mtllib gone.mtl one.mtl\nusemtl sole # comment\n",
    "mtllib .\\one.mtl\n",
    "mtllib one.mtl\nusemtl renamed\n",
    "mtllib my box.mtl#comment\nusemtl Paint #2\n",
    "mtllib \"one.mtl\" \"my box.mtl\"\nusemtl Paint #2\n",
    "mtllib ./one.mtl ./my box.mtl\nusemtl sole\n",
};

LOOP_TEST(a_material_is_found_however_it_is_named, COUNT_OF(libraries))
{
    char text[400];
    put("my box.mtl", "newmtl Paint #1\nKd 1 0 0\nnewmtl Paint #2\nKd 0 1 0\n");
    put("one.mtl", "newmtl sole\nKd 0 1 0\n");
    snprintf(text, sizeof text, "%s%s", libraries[_i], BOX_VERTICES BOX_FACES);
    const struct material *material = material_of(load_text("a.obj", text), 0);
    ASSERT_COLOR(material->color, 0, 1, 0);
}

LOOP_TEST(vertex_colours_give_way_to_a_texture_that_is_there, 2)
{
    if (_i)
        put("paint.ppm", GREEN_PICTURE);
    put("a.mtl", "newmtl paint\nmap_Kd paint.ppm\n");
    const struct scene *scene = load_text(
        "a.obj",
        "mtllib a.mtl\nv 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nvt 0 0\nf 1/1 2/1 3/1\n");
    ck_assert_int_eq(mesh_of(scene, 0)->colors == NULL, _i);
}

TEST(polypaint_colours_the_vertices_before_it)
{
    const struct scene *scene =
        load_text("a.obj", "v 5 5 5\nv 0 0 0\nv 1 0 0\nv 0 1 0\n# The MRGB block\n"
                           "#MRGB ff10203000405060\n#MRGB ff708090\n# End\nf 2 3 4\n");
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 0, 0, 0 }), 0x102030);
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 1, 0, 0 }), 0x405060);
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 0, 1, 0 }), 0x708090);
}

TEST(a_map_that_is_not_drawn_is_named)
{
    const struct scene *scene = load_with_library("newmtl paint\nmap_Ka a.png\ndisp a.png\n");
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "'disp' are left out");
}
