#include <stdio.h>

#include "fixture.h"

static const double SRGB_80 = 0.21586; /* ((128 / 255 + 0.055) / 1.055) ^ 2.4 */

TEST(what_a_scene_states_wins_over_the_studio)
{
    struct scene *scene =
        load_text("render: {tonemap: none}\nenvironment: {intensity: 2}", "background=#ff8000");
    ck_assert_int_ne(scene->surroundings.environment, NONE);
    ck_assert_float_eq(scene->surroundings.intensity, 2);
    ck_assert(scene->settings.shadows);
    ck_assert_float_gt(scene->settings.ground_shadow, 0);
    ck_assert_int_eq(scene->settings.tonemap, TONEMAP_NONE);
    ck_assert_int_eq(scene->background.kind, BACKGROUND_COLOR);
    ASSERT_COLOR(scene->background.color, 1, SRGB_80, 0);
    scene_destroy(scene);
}

TEST(lights_replace_the_whole_studio)
{
    struct scene *scene = load_text(
        "lights: [{type: spot, angle: 20, color: [1, 2, 3], attenuation: [4, 5, 6], node: arm,"
        " position: [0, 1, 0], shadows: off, animate: {keys: [{time: 0, intensity: 0},"
        " {time: 4, intensity: 8}]}}]\nnodes: [{name: arm, translate: [5, 0, 0]}]",
        NULL);
    ck_assert_int_eq(scene->surroundings.environment, NONE);
    ck_assert_float_eq(scene->settings.ground_shadow, 0);
    ck_assert_uint_eq(scene->lights.count, 1);
    scene_pose(scene, 1, NULL);
    const struct light *light = scene->lights.items;
    ASSERT_COLOR(light->color, 1, 2, 3);
    ASSERT_VEC3(vec3_from_floats(light->attenuation), 4, 5, 6);
    ASSERT_VEC3(light->world_position, 5, 1, 0);
    ck_assert_float_eq(light->inner_angle, 20);
    ck_assert_float_eq(light->intensity, 2);
    ck_assert(!light->casts_shadow);
    scene_destroy(scene);
}

TEST(settings_reach_their_fields)
{
    struct scene *scene = load_unlit(
        "render: {shading: flat, specular: phong, style: hidden-line, antialias: 16, exposure: 3,\n"
        "  debug: tiles, ground_shadow: 0.25, shadows: true, portal_culling: false, detail: full}\n"
        "background: {top: '#f00', bottom: [0, 0, 1]}\nfog: {start: 2}\nnavigation: walk\n"
        "nodes: [{shape: box, size: [2, 3, 6]}]");
    const struct render_settings *settings = &scene->settings;
    ck_assert(settings->shading == SHADING_FLAT);
    ck_assert(settings->highlight == HIGHLIGHT_PHONG);
    ck_assert(settings->style == STYLE_HIDDEN_LINE);
    ck_assert(settings->debug_view == DEBUG_VIEW_TILES);
    ck_assert(settings->detail == DETAIL_FULL);
    ck_assert(settings->samples == 16);
    ck_assert(settings->exposure == 3);
    ck_assert(settings->ground_shadow == 0.25);
    ck_assert(settings->shadows);
    ck_assert(settings->occlusion_culling);
    ck_assert(!settings->portal_culling);
    ck_assert(scene->walk);
    ck_assert(scene->fog.enabled);
    ck_assert(scene->background.kind == BACKGROUND_GRADIENT);
    ASSERT_COLOR(scene->background.second, 0, 0, 1);
    ASSERT_COLOR(scene->fog.color, 1, 0, 0);
    ck_assert_float_eq_tol(scene->fog.end, 2 + 3 * 7, 0.1);
    scene_destroy(scene);
}

static const struct {
    const char *keys;
    enum material_model model;
    enum alpha_mode alpha_mode;
} kinds[] = {
    { "specular: '#fff'", MATERIAL_CLASSIC, ALPHA_OPAQUE },
    { "opacity: 0.5", MATERIAL_CLASSIC, ALPHA_BLEND },
    { "animate: {keys: [{time: 0, opacity: 1}]}", MATERIAL_CLASSIC, ALPHA_BLEND },
    { "roughness: 0.2, alpha_cutoff: 0.3", MATERIAL_PBR, ALPHA_MASK },
    { "transmission: 1, refraction: false", MATERIAL_PBR, ALPHA_BLEND },
    { "transmission: 1, ior: 1.3", MATERIAL_PBR, ALPHA_OPAQUE },
    { "unlit: true, alpha: blend", MATERIAL_UNLIT, ALPHA_BLEND },
};

LOOP_TEST(a_materials_kind_follows_from_its_keys, COUNT_OF(kinds))
{
    char text[256];
    snprintf(text, sizeof text, "materials: {it: {%s}}", kinds[_i].keys);
    struct scene *scene = load_unlit(text);
    ck_assert_int_eq(scene->materials.items[0].model, kinds[_i].model);
    ck_assert_int_eq(scene->materials.items[0].alpha_mode, kinds[_i].alpha_mode);
    scene_destroy(scene);
}

static const struct {
    const char *text;
    bool refracts;
} glasses[] = {
    { "materials: {it: {transmission: 1}}", true },
    { "lights: []\nmaterials: {it: {transmission: 1}}", false },
    { "lights: []\nmaterials: {it: {transmission: 1, thickness: 2}}", true },
    { "lights: []\nmaterials: {it: {transmission_map: pictures/tile.png}}", true },
};

LOOP_TEST(plain_glass_stays_blended_in_a_scene_with_its_own_lights, COUNT_OF(glasses))
{
    struct scene *scene = load_text(glasses[_i].text, NULL);
    ck_assert_int_eq(material_refracts(scene->materials.items), glasses[_i].refracts);
    ck_assert_int_eq(scene->materials.items->alpha_mode == ALPHA_BLEND, !glasses[_i].refracts);
    ck_assert_float_eq(scene->settings.bloom, 0);
    scene_destroy(scene);
}

TEST(maps_share_their_picture_and_keep_their_own_options)
{
    struct scene *scene = load_unlit(
        "materials:\n it:\n"
        "  texture: {image: pictures/tile.png, scale: [2, 3], rotate: 90, offset: [0.5, 0],\n"
        "            wrap: [clamp, mirror], filter: nearest}\n"
        "  layer: {image: pictures/tile.png, blend: add, amount: 0.25}\n"
        "  bump_map: \"Pictures\\\\STUDS.png\"\n"
        "  pattern: {type: wood, size: 2}\n  waves: {length: 3}\n  reflectivity: 0.5\n");
    const struct material *material = scene->materials.items;
    const struct map *map = &material->maps[MAP_COLOR];
    ck_assert_uint_eq(scene->warnings.count, 0);
    ck_assert_uint_eq(scene->images.count, 2);
    ck_assert_int_eq(material->maps[MAP_LAYER].image, map->image);
    ck_assert_int_ne(material->maps[MAP_NORMAL].image, NONE);
    ASSERT_VEC3(vec3_from_floats(map->transform[0]), 0, 3, 0.5);
    ASSERT_VEC3(vec3_from_floats(map->transform[1]), -2, 0, 0);
    ck_assert(map->sampler.wrap[0] == WRAP_CLAMP);
    ck_assert(map->sampler.wrap[1] == WRAP_MIRROR);
    ck_assert_int_eq(map->sampler.filter, FILTER_NEAREST);
    ck_assert(material->layer_blend == LAYER_ADD);
    ck_assert(material->layer_amount == 0.25);
    ck_assert(material->pattern.kind == PATTERN_WOOD);
    ck_assert(material->pattern.size == 2);
    ck_assert(material->waves.length == 3);
    ck_assert(material->waves.height > 0);
    ASSERT_COLOR(material->reflectivity, 0.5, 0.5, 0.5);
    scene_destroy(scene);
}

#define FRONT "eye: [0, 0, 10], target: [0, 0, 0], "

/* Where a point lands on a square screen, from its top left, after one second. */
static const struct {
    const char *camera;
    struct vec3 point;
    double position[2];
} sights[] = {
    { FRONT "fov: 90", { 5, 5, 0 }, { 0.75, 0.25 } },
    { FRONT "fov: 90, shift: [0.25, 0]", { 0, 0, 0 }, { 0.25, 0.5 } },
    { FRONT "fov: 90, orbit: 90", { 0, 0, -5 }, { 0.75, 0.5 } },
    { FRONT "projection: orthographic, height: 4", { 1, 1, -1 }, { 0.75, 0.25 } },
    { FRONT "height: 4, oblique: {angle: 90, depth: 1}", { 0, 0, -1 }, { 0.5, 0.25 } },
    { "target: [0, 0, 0], projection: isometric, height: 4", { 1, 1, 1 }, { 0.5, 0.5 } },
    { "eye: [-9, 1, 4], target: [0, 0, 0], projection: isometric", { -1, 1, 1 }, { 0.5, 0.5 } },
    { "node: cart, fov: 90", { 2, 1, 6 }, { 0.5, 0.25 } },
    { "use: zoom, eye: [0, 0, 2]", { 1, 0, 0 }, { 0.75, 0.5 } },
};

LOOP_TEST(a_camera_sees_what_its_keys_say, COUNT_OF(sights))
{
    char text[512];
    snprintf(text, sizeof text,
             "camera: {%s}\nnodes: [{shape: box, size: 3}, {name: cart, translate: [2, 0, 8]}]\n"
             "cameras: {zoom: {" FRONT
             "animate: {keys: [{time: 0, fov: 80}, {time: 2, fov: 100}]}}}",
             sights[_i].camera);
    struct scene *scene = load_unlit(text);
    scene_pose(scene, 1, NULL);
    struct view view = camera_view(scene, &scene->cameras.items[0], 1, 1);
    view.near = 0.01;
    double position[2];
    ck_assert(view_project(&view, 1, sights[_i].point, position));
    ck_assert_double_eq_tol(position[0], sights[_i].position[0], 1e-6);
    ck_assert_double_eq_tol(position[1], sights[_i].position[1], 1e-6);
    scene_destroy(scene);
}

TEST(viewports_take_the_rest_of_the_screen_and_a_named_camera)
{
    struct scene *scene = load_unlit("cameras: {a: {}, b: {limits: {pan: no, azimuth: [-9, 9]}}}\n"
                                     "viewports: [{}, {x: 0.75, height: 0.5, camera: b}]");
    const struct viewport *inset = &scene->viewports.items[1];
    ck_assert_int_eq(scene->viewports.items[0].camera, 0);
    ck_assert(inset->width == 0.25);
    ck_assert(inset->height == 0.5);
    const struct camera *camera = &scene->cameras.items[inset->camera];
    ck_assert_str_eq(camera->name, "b");
    ck_assert(camera->limits.no_pan);
    ck_assert(camera->limits.azimuth[0] == -9);
    scene_destroy(scene);
}
