#include "scene/props.h"

/* A sheet in the xz plane. A morph target lifts it by 2; a skin binds it to two joints. */
static struct scene *create_sheet(bool morphs, bool skinned)
{
    struct scene *scene = scene_create();
    struct mesh mesh;
    ck_assert_int_eq(shape_plane(&mesh, 2, 2, 40), 0);
    mesh.target_count = 1;
    mesh.targets = calloc(1, sizeof *mesh.targets);
    mesh.targets->positions = calloc(mesh.vertex_count, sizeof *mesh.positions);
    mesh.joints = calloc(mesh.vertex_count, sizeof *mesh.joints);
    mesh.weights = calloc(mesh.vertex_count, sizeof *mesh.weights);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        mesh.targets->positions[i][1] = 2;
        mesh.joints[i][1] = 1;
        mesh.weights[i][0] = mesh.weights[i][1] = 3;
    }
    const int32_t root = scene_add_node(scene, NONE), sheet = props_add_mesh(scene, root, &mesh);
    struct skin skin = { 2, calloc(2, sizeof(int32_t)), calloc(2, sizeof(struct affine)) };
    for (int i = 0; i < 2; i++) {
        skin.joints[i] = scene_add_node(scene, root);
        skin.inverse_binds[i] = AFFINE_IDENTITY;
        scene->nodes.items[skin.joints[i]].transform.translate.z = 5;
        skin.inverse_binds[i].m[2][3] = -5;
    }
    scene_add_skin(scene, &skin);
    scene->nodes.items[sheet].skin = skinned ? 0 : NONE;
    scene->nodes.items[sheet].weights = calloc(1, sizeof(float));
    scene->nodes.items[sheet].weight_count = morphs;
    return scene;
}

enum { ROOT, SHEET, FIRST_JOINT, SECOND_JOINT };

TEST(morph_weights_move_the_surface_and_its_bounds)
{
    struct scene *scene = create_sheet(true, false);
    props_add_track(scene, SHEET, TRACK_NODE_WEIGHTS, 1, (double[]){ 0, 1 });
    props_prepare(scene);
    ck_assert_double_eq_tol(scene->bounds.high.y, 2, 1e-6);
    scene_pose(scene, 0.5, NULL);
    ASSERT_VEC3_WITHIN(1e-6, scene_take_census(scene).bounds.low, -1, 0.5, -1);
    scene_destroy(scene);
}

TEST(a_skin_blends_its_joints_after_morphing_and_ignores_its_own_node)
{
    struct scene *scene = create_sheet(true, true);
    struct pool *pool = pool_create(3);
    struct node *nodes = scene->nodes.items;
    nodes[SHEET].weights[0] = 1;
    nodes[SHEET].transform.translate.x = 50;
    nodes[SECOND_JOINT].transform.rotate = quat_from_axis_angle((struct vec3){ 0, 0, 1 }, 90);
    ck_assert_int_eq(scene_prepare(scene, pool, NULL), 0);
    /* Half of (x, 2) and half of (-2, x) make a slope of 45 degrees through (-1, 1). */
    ASSERT_VEC3_WITHIN(1e-5, scene->bounds.low, -1.5, 0.5, -1);
    ASSERT_VEC3_WITHIN(1e-5, scene->bounds.high, -0.5, 1.5, 1);
    struct scene_hit hit;
    ck_assert(scene_pick(scene, (struct ray){ { -0.8, 9, 0.1 }, { 0, -1, 0 } }, &hit));
    ASSERT_VEC3_WITHIN(1e-5, hit.position, -0.8, 1.2, 0.1);
    ASSERT_VEC3_WITHIN(1e-3, hit.normal, -M_SQRT1_2, M_SQRT1_2, 0);
    pool_destroy(pool);
    scene_destroy(scene);
}

TEST(a_figure_that_is_only_carried_about_is_not_deformed_again)
{
    struct scene *scene = create_sheet(false, true);
    scene->nodes.items[ROOT].motion.spin_speed = 33;
    props_prepare(scene);
    const uint32_t revision = scene->draws.items[0].revision;
    scene_pose(scene, 1, NULL);
    ck_assert_uint_eq(scene->draws.items[0].revision, revision);
    scene->nodes.items[FIRST_JOINT].transform.translate.y = 1;
    scene_touch(scene);
    scene_pose(scene, 1, NULL);
    ck_assert_uint_ne(scene->draws.items[0].revision, revision);
    scene_destroy(scene);
}

TEST(edges_bend_with_their_surface)
{
    struct scene *scene = create_sheet(true, true);
    scene->nodes.items[SHEET].weights[0] = 1;
    scene->nodes.items[FIRST_JOINT].transform.translate.y = 6;
    props_prepare(scene);
    scene->settings.style = STYLE_EDGES;
    props_prepare(scene);
    ck_assert_uint_eq(scene->draws.count, 2);
    ASSERT_VEC3_WITHIN(1e-5, scene->draws.items[1].clusters->box.low, -1, 5, -1);
    scene_destroy(scene);
}
