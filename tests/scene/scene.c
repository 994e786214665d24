#include "scene/editing.h"
#include "scene/props.h"

static const struct material *material_of_draw(const struct scene *scene, size_t draw)
{
    return &scene->materials.items[scene->draws.items[draw].material];
}

TEST(children_inherit_place_material_room_and_hiding)
{
    struct scene *scene = scene_create();
    const int32_t parent = props_add_cube(scene, NONE, (struct vec3){ 1, 0, 0 });
    props_add_cube(scene, parent, (struct vec3){ 0, 2, 0 });
    scene->nodes.items[parent].material = props_add_material(scene, color_grey(0.25f));
    scene->nodes.items[parent].room = 3;
    scene->nodes.items[parent].transform.scale = (struct vec3){ 2, 2, 2 };
    props_prepare(scene);
    const struct draw *draw = &scene->draws.items[1];
    ASSERT_VEC3_WITHIN(0, affine_column(&draw->world, 3), 1, 4, 0);
    ck_assert(draw->visible);
    ck_assert(draw->room == 3);
    ck_assert(material_of_draw(scene, 1)->color.r == 0.25f);
    const struct scene_census census = scene_take_census(scene);
    ck_assert_uint_eq(census.triangles, 24);
    ASSERT_VEC3_WITHIN(0, census.bounds.high, 3, 6, 2);

    const uint64_t revision = scene->pose_revision;
    scene_pose(scene, 5, NULL);
    ck_assert(scene->pose_revision == revision);
    ck_assert(!scene_is_moving(scene, 5));
    scene->nodes.items[parent].visible = false;
    scene_touch(scene);
    scene_pose(scene, 5, NULL);
    ck_assert(scene->pose_revision != revision);
    ck_assert(!draw->visible);
    scene_destroy(scene);
}

TEST(preparing_supplies_normals_and_tangents_and_releases_the_mesh)
{
    struct scene *scene = scene_create();
    const int32_t node = props_add_cube(scene, NONE, (struct vec3){ 0 });
    struct mesh *mesh = &scene->geometries.items[0].mesh;
    free(mesh->normals);
    mesh->normals = NULL;
    struct image image;
    ck_assert_int_eq(image_init(&image, 2, 2), 0);
    scene->nodes.items[node].material = props_add_material(scene, color_grey(1));
    scene->materials.items[0].maps[MAP_NORMAL].image = scene_add_image(scene, &image);
    props_prepare(scene);
    ck_assert_uint_eq(scene->draws.items[0].clusters->attributes,
                      MESH_NORMALS | MESH_TANGENTS | MESH_UV0);
    ck_assert_ptr_null(mesh->positions);
    scene_destroy(scene);
}

LOOP_TEST(only_an_editable_scene_has_tangents_to_spare, 2)
{
    struct scene *scene = scene_create();
    if (_i)
        scene_allow_editing(scene);
    props_add_cube(scene, NONE, (struct vec3){ 0 });
    struct image image;
    ck_assert_int_eq(image_init(&image, 2, 2), 0);
    const int32_t spare = props_add_material(scene, color_grey(1));
    scene->materials.items[spare].maps[MAP_NORMAL].image = scene_add_image(scene, &image);
    props_prepare(scene);
    ck_assert_uint_eq(scene->draws.items[0].clusters->attributes & MESH_TANGENTS,
                      _i ? MESH_TANGENTS : 0);
    scene_destroy(scene);
}

TEST(styles_can_be_switched_for_ever_without_growing)
{
    struct scene *scene = scene_create();
    props_add_cube(scene, NONE, (struct vec3){ 0 });
    for (int round = 0; round < 12; round++) {
        const enum style style = scene->settings.style = STYLE_SOLID + round % 4;
        props_prepare(scene);
        const struct draw *draws = scene->draws.items;
        ck_assert_uint_eq(scene->draws.count, style == STYLE_SOLID ? 1 : 2);
        ck_assert(draws[0].visible == (style != STYLE_WIREFRAME));
        ck_assert((material_of_draw(scene, 0)->color.g == scene->background.color.g) ==
                  (style == STYLE_HIDDEN_LINE));
        ck_assert_uint_eq(scene_take_census(scene).lines, 0);
        if (style != STYLE_SOLID) {
            ck_assert(draws[1].is_edges);
            ck_assert(draws[1].clusters->primitive_count == 12);
            ck_assert((material_of_draw(scene, 1)->color.g < 0.1f) == (style == STYLE_EDGES));
        }
    }
    ck_assert(scene->geometries.count == 3);
    ck_assert(scene->materials.count == 3);
    scene_destroy(scene);
}

/* The shared material comes from the parts, from a node above, or is the default. */
LOOP_TEST(an_isolated_material_colours_one_subtree_alone, 3)
{
    struct scene *scene = scene_create();
    const int32_t root = scene_add_node(scene, NONE), group = scene_add_node(scene, root);
    props_add_cube(scene, group, (struct vec3){ 0 });
    const int32_t twin = scene_add_node(scene, root);
    scene->nodes.items[twin].part_count = 1;
    const int32_t white = props_add_material(scene, color_grey(1));
    scene->parts.items[0].material = _i == 0 ? white : NONE;
    scene->nodes.items[root].material = _i == 1 ? white : NONE;
    props_prepare(scene);

    ck_assert_int_eq(scene_isolate_materials(scene, group), 0);
    const size_t count = scene->materials.count;
    scene->materials.items[scene->draws.items[0].material].color.r = 0;
    ck_assert_int_eq(scene_isolate_materials(scene, group), 0);
    props_prepare(scene);
    ck_assert_uint_eq(scene->materials.count, count);
    ck_assert(material_of_draw(scene, 0)->color.r == 0);
    ck_assert(material_of_draw(scene, 1)->color.r == 1);
    ck_assert(scene_node_is_within(scene, group + 1, group));
    ck_assert(!scene_node_is_within(scene, twin, group));
    scene_destroy(scene);
}

LOOP_TEST(picking_finds_the_nearest_visible_face, 2)
{
    struct scene *scene = scene_create();
    const int32_t far = props_add_cube(scene, NONE, (struct vec3){ 0, 0, -5 });
    const int32_t near = props_add_cube(scene, NONE, (struct vec3){ 0 });
    scene->nodes.items[near].transform.scale = (struct vec3){ 1, 3, _i ? -2 : 2 };
    props_prepare(scene);
    const struct ray ray = { { 0, 0, 10 }, { 0, 0, -2 } }; /* straight at a diagonal */
    struct scene_hit hit;
    ck_assert(scene_pick(scene, ray, &hit));
    ck_assert(hit.node == near);
    ck_assert_double_eq_tol(hit.distance, 4, 1e-9);
    ASSERT_VEC3_WITHIN(1e-4, hit.normal, 0, 0, 1);
    ck_assert(scene_pick(scene, (struct ray){ { 0 }, { 0, 0, -1 } }, &hit));
    ck_assert(hit.node == far);
    ck_assert(!scene_pick(scene, (struct ray){ { 1.01, 0, 10 }, { 0, 0, -1 } }, &hit));
    scene->nodes.items[near].visible = false;
    scene_touch(scene);
    scene_pose(scene, 0, NULL);
    ck_assert(scene_pick(scene, ray, &hit));
    ck_assert(hit.node == far);
    scene_destroy(scene);
}

TEST(warnings_are_printable_unique_and_bounded)
{
    struct scene *scene = scene_create();
    for (int i = 0; i < 2000; i++)
        ck_assert_int_eq(scene_warn(scene, "a\n%d", i / 2), 0);
    ck_assert_str_eq(scene->warnings.items[1], "a\\x0a1");
    ck_assert_uint_eq(scene->warnings.count, 201);
    scene_destroy(scene);
}
