/* The section against solids that were made short, and what the tools leave behind. */
#include "scene/tools/tools.h"

#include "render/indirect_scene.h"
#include "render/target.h"

enum { WIDTH = 150, HEIGHT = 130, BLOCK = 1 };

static const struct color clay = { 0.6f, 0.3f, 0.1f };

static void add_tools(struct scene *scene, int32_t node)
{
    scene->exhibit = exhibit_create();
    scene->tools = tools_create();
    scene->tools->names[TOOL_SECTION] = scene->tools->names[TOOL_EXPLODE] = "";
    scene->tools->section.node = node;
    scene->tools->section.is_hatched = false;
    struct exploded_part *part = ARRAY_APPEND(&scene->tools->explosion.parts);
    *part = (struct exploded_part){ node, true, { -1.2, 0, 0 } };
    prepare(scene);
    ck_assert_int_eq(tools_prepare(scene, NULL), 0);
}

static void use(struct scene *scene, enum tool tool, double amount)
{
    tools_put(scene, &(struct setting){ PROPERTY_TOOL_AMOUNT, (int32_t)tool, { amount } });
    scene_pose(scene, 0, NULL);
}

/* A ring of so much depth stands before a wall, and throws its shadow on it. */
static struct scene *make_ring(double depth, int variation)
{
    static const double corners[][2] = {
        { 0.5, 0 }, { 1.1, 0 }, { 1.1, 1 }, { 0.5, 1 }, { 0.5, 0 }
    };
    struct scene *scene = make_scene((struct vec3){ 2.5, 1.5, 5 });
    scene->settings.samples = (uint32_t[]){ 1, 4, 16 }[variation];
    scene->settings.shadows = true;
    scene->cameras.items->projection =
        variation == 1 ? PROJECTION_ORTHOGRAPHIC : PROJECTION_PERSPECTIVE;
    scene->cameras.items->shift[0] = scene->cameras.items->oblique[1] = 0.1;
    add_light(scene, LIGHT_AMBIENT, 0.2f);
    add_light(scene, LIGHT_DIRECTIONAL, 0.8f)->direction = (struct vec3){ 0.6, -0.4, -1 };
    add_card(scene, (struct vec3){ -3, -3, -0.1 }, 6, 6, plain_material(color_grey(0.5f)));
    struct mesh mesh;
    ck_assert_int_eq(shape_lathe(&mesh, &(struct outline){ corners, COUNT_OF(corners), 40 }, 200),
                     0);
    struct node *ring = add_mesh(scene, &mesh, plain_material(clay));
    ring->transform.rotate = quat_from_axis_angle((struct vec3){ 1, 0, 0 }, 90);
    ring->transform.scale = (struct vec3){ variation == 2 ? -1 : 1, depth, 1 };
    return scene;
}

SIMD_TEST(a_solid_that_is_cut_looks_like_a_shorter_one, 3)
{
    struct scene *cut = make_ring(2, _i % 3), *shorter = make_ring(0.8, _i % 3);
    add_tools(cut, BLOCK);
    cut->tools->state.normal = (struct vec3){ 0, 1, 0 };
    struct picture expected = draw_scene(shorter, _i / 3, WIDTH, HEIGHT);
    struct picture whole = draw_scene(cut, _i / 3, WIDTH, HEIGHT);
    use(cut, TOOL_SECTION, 0.6);
    struct picture drawn = draw_scene(cut, _i / 3, WIDTH, HEIGHT);
    ck_assert_double_lt(measure_psnr(&whole, &expected), 22);
    ck_assert_double_gt(measure_psnr(&drawn, &expected), 38);

    struct scene_hit hit;
    ck_assert(scene_pick(cut, (struct ray){ { 0.8, 0, 5 }, { 0, 0, -1 } }, &hit));
    ck_assert_int_eq(hit.node, BLOCK);
    ck_assert_double_eq_tol(hit.position.z, 0.8, 2e-3);
    ck_assert(scene_pick(cut, (struct ray){ { 5, 0, 1 }, { -1, 0, 0 } }, &hit) == false);
    ck_assert_uint_eq(scene_take_census(cut).triangles, scene_take_census(shorter).triangles);
    free(expected.pixels);
    free(whole.pixels);
    free(drawn.pixels);
    scene_destroy(cut);
    scene_destroy(shorter);
}
END_TEST

TEST(a_screen_keeps_nothing_of_earlier_cuts_and_moves)
{
    static const double steps[][2] = { { 0, 0 },   { 0.3, 0 }, { 0.7, 0 }, { 0.7, 0.5 },
                                       { 0, 0.5 }, { 0, 1 },   { 1, 1 },   { 0, 0 } };
    struct scene *scene = make_ring(2, 1);
    add_tools(scene, BLOCK);
    struct renderer *renderer = make_renderer(best_simd(), 2);
    struct render_target *target = render_target_create();
    struct picture kept = make_picture(WIDTH, HEIGHT);
    struct frame_request request = { .scene = scene };
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        use(scene, TOOL_SECTION, steps[i][0]);
        use(scene, TOOL_EXPLODE, steps[i][1]);
        for (int frame = 0; frame < 2; frame++)
            request.held_frame = draw_next(&kept, renderer, target, &request).frame;
        struct renderer *other = make_renderer(best_simd(), 1);
        struct picture fresh = make_picture(WIDTH, HEIGHT);
        draw_into(&fresh, other, &(struct frame_request){ .scene = scene });
        assert_same(&kept, &fresh);
        free(fresh.pixels);
        renderer_destroy(other);
    }
    free(kept.pixels);
    render_target_destroy(target);
    renderer_destroy(renderer);
    scene_destroy(scene);
}
END_TEST

static uint32_t beside_block(struct picture picture)
{
    const uint32_t pixel = pixel_at(&picture, 52, SIDE / 2);
    free(picture.pixels);
    return pixel;
}

LOOP_TEST(traced_light_goes_with_the_part_and_comes_back_with_it, 2)
{
    const enum tool tool = _i ? TOOL_EXPLODE : TOOL_SECTION;
    struct scene *scene = make_wall(even_sky);
    add_block(scene, (struct vec3){ 0, 0, 0.5 }, (struct vec3){ 1, 2, 1 }, (struct color){ 1 });
    add_tools(scene, BLOCK);
    const uint32_t before = beside_block(draw_traced(scene, 0, FEW_PIXELS));
    ck_assert_uint_lt(before & 255, 225);
    use(scene, tool, 1);
    scene_illuminate(scene, &(struct illumination_request){ .pixels = FEW_PIXELS });
    ck_assert_uint_gt(beside_block(draw_as_lit(scene, 0)) & 255, 250);
    use(scene, tool, 0);
    ck_assert_uint_lt(beside_block(draw_traced(scene, 0, FEW_PIXELS)) & 255, 245);
    scene_destroy(scene);
}
END_TEST
