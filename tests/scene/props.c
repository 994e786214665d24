#include "scene/props.h"

int32_t props_add_mesh(struct scene *scene, int32_t parent, struct mesh *mesh)
{
    const int32_t node = scene_add_node(scene, parent);
    const int32_t part = scene_add_part(scene, scene_add_geometry(scene, mesh), NONE);
    ck_assert(node >= 0);
    ck_assert(part >= 0);
    scene->nodes.items[node].first_part = (uint32_t)part;
    scene->nodes.items[node].part_count = 1;
    return node;
}

int32_t props_add_cube(struct scene *scene, int32_t parent, struct vec3 at)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_box(&mesh, (struct vec3){ 2, 2, 2 }), 0);
    const int32_t node = props_add_mesh(scene, parent, &mesh);
    scene->nodes.items[node].transform.translate = at;
    return node;
}

int32_t props_add_material(struct scene *scene, struct color color)
{
    struct material material;
    material_init(&material);
    material.color = color;
    const int32_t index = scene_add_material(scene, &material);
    ck_assert_int_ge(index, 0);
    return index;
}

int32_t props_add_track(struct scene *scene, int32_t target, enum track_property property,
                        uint32_t width, const double *values)
{
    struct clip clip = { .model = NONE, .duration = 2, .playing = true, .speed = 1 };
    struct track track = {
        .clip = scene_add_clip(scene, &clip),
        .target = target,
        .property = property,
        .interpolation = INTERPOLATION_LINEAR,
        .key_count = 2,
        .width = width,
        .times = calloc(2, sizeof(double)),
        .values = calloc(width, 2 * sizeof(double)),
    };
    track.times[1] = 2;
    memcpy(track.values, values, 2 * sizeof(double) * width);
    ck_assert_int_ge(scene_add_track(scene, &track), 0);
    return track.clip;
}

void props_prepare(struct scene *scene)
{
    ck_assert_int_eq(scene_prepare(scene, NULL, NULL), 0);
}
