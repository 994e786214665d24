/* Builds a pyramid from arrays, draws it into memory, picks a pixel and writes a PPM picture.
 *
 *     cc draw.c -o draw $(pkg-config --cflags --libs vitrine)
 *     ./draw > pyramid.ppm */
#include <stdio.h>
#include <vitrine/vitrine.h>

enum { WIDTH = 640, HEIGHT = 480 };

static int add_pyramid(struct vitrine_scene *scene)
{
    static const float positions[] = { -1, 0, 1, 1, 0, 1, 1, 0, -1, -1, 0, -1, 0, 1.5F, 0 };
    static const uint32_t indices[] = { 0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4, 0, 2, 1, 0, 3, 2 };
    const struct vitrine_arrays arrays = {
        .vertex_count = 5, .positions = positions, .index_count = 18, .indices = indices
    };
    const int mesh = vitrine_mesh_add(scene, &arrays, sizeof arrays);
    const int gold = vitrine_material_add(scene, VITRINE_SURFACE_PBR);
    if (mesh < 0 || gold < 0)
        return -1;
    vitrine_material_set_color(scene, gold, 1.0F, 0.7F, 0.3F);
    vitrine_material_set_finish(scene, gold, 1.0F, 0.4F);
    return vitrine_node_add(scene, VITRINE_NONE, mesh, gold);
}

static int draw(struct vitrine_renderer *renderer, struct vitrine_scene *scene)
{
    static unsigned char pixels[HEIGHT][WIDTH][3];
    if (add_pyramid(scene) < 0 ||
        vitrine_renderer_draw(renderer, scene, 0, pixels, WIDTH, HEIGHT, sizeof pixels[0],
                              VITRINE_FORMAT_BGR888) < 0)
        return -1;
    printf("P6 %d %d 255\n", WIDTH, HEIGHT);
    fwrite(pixels, sizeof pixels, 1, stdout);

    double at[3];
    const int node = vitrine_scene_pick(scene, WIDTH, HEIGHT, WIDTH / 2.0, HEIGHT / 2.0, at);
    if (node >= 0)
        fprintf(stderr, "node %d is in the middle, at %.2f %.2f %.2f\n", node, at[0], at[1], at[2]);
    return node;
}

int main(void)
{
    struct vitrine_renderer *renderer = vitrine_renderer_create(0);
    struct vitrine_scene *scene = vitrine_scene_create(VITRINE_LOOK_STUDIO);
    const bool failed = !renderer || !scene || draw(renderer, scene) < 0;
    if (failed)
        fprintf(stderr, "%s\n", vitrine_last_error());
    vitrine_scene_destroy(scene);
    vitrine_renderer_destroy(renderer);
    return failed;
}
