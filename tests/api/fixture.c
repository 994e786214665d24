#include "api/fixture.h"

#include "harness.h"

struct api_fixture fixture_create(enum vitrine_surface surface)
{
    static const float positions[] = { -1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0 };
    static const float uvs[] = { 0, 1, 1, 1, 1, 0, 0, 0 };
    static const uint32_t indices[] = { 0, 1, 2, 0, 2, 3 };
    const struct vitrine_arrays square = {
        .vertex_count = 4, .positions = positions, .uvs = uvs, .index_count = 6, .indices = indices
    };
    struct api_fixture fixture = { vitrine_scene_create(VITRINE_LOOK_PLAIN),
                                   vitrine_renderer_create(2) };
    struct vitrine_scene *scene = fixture.scene;
    ck_assert(scene);
    ck_assert(fixture.renderer);
    fixture.mesh = vitrine_mesh_add(scene, &square, sizeof square);
    fixture.material = vitrine_material_add(scene, surface);
    fixture.node = vitrine_node_add(scene, VITRINE_NONE, fixture.mesh, fixture.material);
    ck_assert_ok(fixture.node);
    ck_assert_ok(vitrine_scene_set_background(scene, 0, 0, 1));
    ck_assert_ok(
        vitrine_camera_look_at(scene, (double[]){ 0, 0, 10 }, (double[]){ 0, 0, 0 }, NULL));
    ck_assert_ok(vitrine_camera_set_orthographic(scene, 4));
    return fixture;
}

void fixture_destroy(struct api_fixture *fixture)
{
    vitrine_scene_destroy(fixture->scene);
    vitrine_renderer_destroy(fixture->renderer);
}

uint32_t fixture_pixel(const struct api_fixture *fixture, int x, int y)
{
    uint32_t pixels[HEIGHT][WIDTH];
    ck_assert_ok(vitrine_renderer_draw(fixture->renderer, fixture->scene, 0, pixels, WIDTH, HEIGHT,
                                       sizeof pixels[0], VITRINE_FORMAT_XRGB8888));
    return pixels[y][x] & 0xffffff;
}
