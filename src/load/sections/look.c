/* `background`, `environment`, `render` and `fog`. */
#include "load/sections/sections.h"

static const float GROUND_SHADOW = 0.7f;
static const double FOG_END_IN_DIAGONALS = 3;

static const struct key background_keys[] = {
    { "top", &type_color, "The upper colour of a gradient.", INTO(struct background, color) },
    { "bottom", &type_color, "Its lower colour.", INTO(struct background, second) },
    { "image", &type_file, "A picture, cropped to fill the screen." },
    { "environment", &type_environment_source, "Surroundings that turn with the camera." },
    { 0 },
};

static const struct key environment_keys[] = {
    { "source", &type_environment_source, "Where the light comes from." },
    { "intensity", &type_not_negative, "A factor.", INTO(struct surroundings, intensity) },
    { "rotate", &type_number, "Degrees about +y.", INTO(struct surroundings, rotation) },
    { "follow_camera", &type_bool, "Turn with the camera, as a studio does around a turntable.",
      INTO(struct surroundings, follows_camera) },
    { 0 },
};

#define SETTING(member) INTO(struct render_settings, member)

static const struct key render_keys[] = {
    { "shading", &type_shading, "Light each pixel, vertex or triangle.", SETTING(shading) },
    { "specular", &type_highlight, "Highlights by the half or the reflection vector.",
      SETTING(highlight) },
    { "style", &type_style, "Surfaces, their edges, or both.", SETTING(style) },
    { "antialias", ONE_OF({ "1", 1 }, { "4", 4 }, { "16", 16 }), "Samples a pixel.",
      SETTING(samples) },
    { "detail", ONE_OF({ "auto", DETAIL_AUTO }, { "full", DETAIL_FULL }),
      "Draw no more triangles or points than can be seen, or all of them.", SETTING(detail) },
    { "tonemap", ONE_OF({ "none", TONEMAP_NONE }, { "neutral", TONEMAP_NEUTRAL }),
      "Clip bright light, or roll it off as Khronos PBR Neutral does.", SETTING(tonemap) },
    { "exposure", &type_not_negative, "A factor on all light.", SETTING(exposure) },
    { "shadows", &type_bool, "From directional and spot lights.", SETTING(shadows) },
    { "shadow_softness", A_NUMBER(0, 16), "2 doubles the width of a shadow's edge.",
      SETTING(shadow_softness) },
    { "ground_shadow", EITHER(&type_bool, &type_share),
      "The darkness of the contact shadow below the scene." },
    { "global_illumination", &type_bool, "Shadows from the environment, and light that bounces.",
      SETTING(global_illumination) },
    { "bloom", A_NUMBER(0, 16), "How strongly emitted light glows around its source.",
      SETTING(bloom) },
    { "eye_dome_lighting", A_NUMBER(0, 16),
      "How strongly the slopes and steps of point clouds without normals are darkened.",
      SETTING(eye_dome_lighting) },
    { "point_growth", A_NUMBER(0, 256),
      "The size up to which a cloud's points grow to close gaps, in pixels at 1080p.",
      SETTING(point_growth) },
    { "specular_antialias", &type_bool,
      "Widen highlights that are so fine that they would sparkle.", SETTING(specular_antialias) },
    { "debug",
      ONE_OF({ "none", DEBUG_VIEW_NONE }, { "depth", DEBUG_VIEW_DEPTH },
             { "normals", DEBUG_VIEW_NORMALS }, { "overdraw", DEBUG_VIEW_OVERDRAW },
             { "tiles", DEBUG_VIEW_TILES }, { "painter", DEBUG_VIEW_PAINTER }),
      "Show how the picture is made.", SETTING(debug_view) },
    { "occlusion_culling", &type_bool, "Skip what is hidden; the picture is the same.",
      SETTING(occlusion_culling) },
    { "portal_culling", &type_bool, "Skip rooms that cannot be seen; the picture is the same.",
      SETTING(portal_culling) },
    { 0 },
};

static const struct key fog_keys[] = {
    { "color", &type_color, "What distant things fade to.", INTO(struct fog, color) },
    { "start", &type_number, "The distance at which it begins.", INTO(struct fog, start) },
    { "end", &type_number, "The distance at which it hides all.", INTO(struct fog, end) },
    { 0 },
};

const struct key look_keys[] = {
    { "background",
      EITHER(&type_color, ONE_OF({ "sky" }, { "environment" }), A_MAP(background_keys)),
      "What lies behind everything." },
    { "environment", EITHER(&type_environment_source, A_MAP(environment_keys)),
      "Light from all around, which shiny surfaces also reflect." },
    { "render", A_MAP(render_keys), "How the scene is drawn." },
    { "fog", A_MAP(fog_keys), "A linear mix by distance from the eye." },
    { 0 },
};

static int read_surroundings(struct assembly *assembly, const struct value *environment)
{
    static const struct value studio = { VALUE_SCALAR, 1, 1, .text = "studio" };
    struct surroundings *surroundings = &assembly->scene->surroundings;
    if (!environment)
        return 0;
    const struct value *source =
        environment->kind == VALUE_MAP ? value_get(environment, "source") : environment;
    if (!source && surroundings->environment == NONE)
        source = &studio;
    const bool is_studio = words_match(value_text(source, ""), studio.text);
    /* In the studio, naming it changes nothing. */
    if (source && !(is_studio && surroundings->environment != NONE)) {
        const int status = read_environment(assembly, source, &surroundings->environment);
        if (status < 0)
            return status;
        surroundings->intensity = 1;
        surroundings->rotation = 0;
        surroundings->follows_camera = is_studio;
    }
    value_store(environment, environment_keys, surroundings);
    return 0;
}

static int read_backdrop(struct assembly *assembly, const struct value *value)
{
    struct background *background = &assembly->scene->background;
    const struct value *source = value->kind == VALUE_MAP ? value_get(value, "environment") : value;
    int32_t image = NONE, environment = NONE;
    int status = read_image(assembly, value_get(value, "image"), &image);
    if (words_match(value_text(value, ""), "environment")) {
        environment = assembly->scene->surroundings.environment;
        if (environment == NONE)
            status = assembly_warn(assembly, value, "the scene has no environment to show");
    } else if (status == 0) {
        status = read_environment(assembly, source, &environment);
    }
    if (image != NONE) {
        background->kind = BACKGROUND_PICTURE;
        background->image = image;
    } else if (environment != NONE) {
        background->kind = BACKGROUND_ENVIRONMENT;
        background->environment = environment;
    }
    return status;
}

static int read_background(struct assembly *assembly, const struct value *value)
{
    struct background *background = &assembly->scene->background;
    if (!value)
        return 0;
    if (value->kind == VALUE_LIST || scalar_to_color(value_text(value, ""), &background->color)) {
        background->kind = BACKGROUND_COLOR;
        background->color = background->second = value_color(value, background->color);
        return 0;
    }
    if (value_get(value, "top") || value_get(value, "bottom")) {
        background->kind = BACKGROUND_GRADIENT;
        value_store(value, background_keys, background);
    }
    return read_backdrop(assembly, value);
}

static void read_render(struct render_settings *settings, const struct value *render)
{
    value_store(render, render_keys, settings);
    /* The studio's contact shadow is one of the shadows that this turns off. */
    if (!value_bool(value_get(render, "shadows"), true))
        settings->ground_shadow = 0;
    const struct value *ground = value_get(render, "ground_shadow");
    if (ground)
        settings->ground_shadow =
            (float)value_number(ground, value_bool(ground, false) ? GROUND_SHADOW : 0);
}

static int read_fog(struct assembly *assembly, const struct value *map)
{
    struct fog *fog = &assembly->scene->fog;
    if (!value_is(map, VALUE_MAP))
        return 0;
    *fog = (struct fog){ .enabled = true, .color = assembly->scene->background.color };
    value_store(map, fog_keys, fog);
    const struct value *end = value_get(map, "end");
    if (end && fog->end <= fog->start)
        return document_fail(assembly->document, end, "end: the fog must end beyond its start");
    return 0;
}

int read_look(struct assembly *assembly, const struct value *root)
{
    /* A model's own lights join the studio's, unless they leave it no room. */
    const bool lit = assembly->has_lights || assembly->scene->lights.count == SCENE_MAX_LIGHTS;
    int status = lit ? 0 : scene_light_as_studio(assembly->scene, assembly->pool);
    /* The studio stands outside, and would leave the inside of a building dark. */
    if (assembly->scene->rooms.count ||
        words_match(value_text(value_get(root, "navigation"), ""), "walk"))
        assembly->scene->settings.global_illumination = false;
    read_render(&assembly->scene->settings, value_get(root, "render"));
    if (status == 0)
        status = read_surroundings(assembly, value_get(root, "environment"));
    if (status == 0)
        status = read_background(assembly, value_get(root, "background"));
    return status < 0 ? status : read_fog(assembly, value_get(root, "fog"));
}

int fit_fog(struct assembly *assembly, const struct value *root)
{
    struct scene *scene = assembly->scene;
    if (!scene->fog.enabled || value_get(value_get(root, "fog"), "end"))
        return 0;
    const struct box bounds = scene->bounds;
    const double size = box_is_empty(bounds) ? 0 : vec3_length(vec3_sub(bounds.high, bounds.low));
    scene->fog.end = scene->fog.start + (float)(FOG_END_IN_DIAGONALS * (size > 0 ? size : 1));
    return 0;
}
