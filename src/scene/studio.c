/* The built-in environments, and the look of a scene that brings no lights. */
#include <errno.h>

#include "scene/prefilter.h"
#include "scene/scene.h"

/* Angles are in degrees. The camera stands at azimuth 0, on the +z side; +x is at 90. */
static const struct soft_box {
    double azimuth, elevation;
    double width, height;
    struct color radiance;
} soft_boxes[] = {
    { -54, 28, 36, 46, { 3.5f, 3.42f, 3.3f } }, /* key */
    { 66, 18, 22, 50, { 1.3f, 1.38f, 1.5f } },  /* fill */
    { 138, 22, 14, 58, { 3.8f, 3.95f, 4.2f } }, /* rims, which draw a dark object's outline */
    { -124, 18, 12, 54, { 2.6f, 2.6f, 2.6f } },
    { -168, 42, 46, 46, { 0.95f, 0.95f, 0.95f } }, /* above and behind, for flat tops to mirror */
};

struct panel {
    struct vec3 center, right, up; /* the sides are scaled so that the edges lie at 1 */
};

static double smoothstep(double from, double to, double x)
{
    const double t = (x - from) / (to - from);
    return t <= 0 ? 0 : t >= 1 ? 1 : t * t * (3 - 2 * t);
}

static struct color color_mix(struct color a, struct color b, double t)
{
    return color_add(color_scale(a, (float)(1 - t)), color_scale(b, (float)t));
}

static struct panel hang(const struct soft_box *box)
{
    const double azimuth = radians(box->azimuth), elevation = radians(box->elevation);
    const struct vec3 center = { sin(azimuth) * cos(elevation), sin(elevation),
                                 cos(azimuth) * cos(elevation) };
    const struct vec3 right = { cos(azimuth), 0, -sin(azimuth) };
    return (struct panel){
        center,
        vec3_scale(right, 1 / tan(radians(box->width) / 2)),
        vec3_scale(vec3_cross(center, right), 1 / tan(radians(box->height) / 2)),
    };
}

/* Brightest in the middle, as a diffuser is, which gives flat metal a gradient to reflect. */
static double panel_glow(const struct panel *panel, struct vec3 direction)
{
    const double ahead = vec3_dot(direction, panel->center);
    const double across = fabs(vec3_dot(direction, panel->right));
    const double along = fabs(vec3_dot(direction, panel->up));
    if (across >= 1.1 * ahead || along >= 1.1 * ahead)
        return 0;
    const double x = across / ahead, y = along / ahead;
    return smoothstep(1.1, 0.85, x) * smoothstep(1.1, 0.85, y) * (1.2 - 0.3 * (x * x + y * y));
}

/* Dim walls and a polished floor. Seen from above, upright metal mirrors nothing but the floor, and
 * would look like paint if the soft boxes did not show in it. */
static struct color studio_radiance(const void *data, struct vec3 direction)
{
    const struct panel *panels = data;
    const double on_floor = smoothstep(0.03, -0.2, direction.y);
    const double walls =
        0.1 + 0.14 * smoothstep(0.1, 0.9, direction.y) + 0.14 * smoothstep(0.3, 1, direction.z);
    const double floor = 0.13 + 0.3 * smoothstep(0.3, 1, 0.96 * direction.z - 0.28 * direction.x);
    const double polish = 0.36 * smoothstep(-1.1, -0.3, direction.y);
    const double strength = 1 + on_floor * (polish - 1);
    const struct vec3 mirrored = { direction.x, fabs(direction.y), direction.z };
    struct color radiance = color_grey((float)(walls + on_floor * (floor - walls)));
    for (size_t i = 0; i < COUNT_OF(soft_boxes); i++) {
        const double glow = strength * panel_glow(&panels[i], mirrored);
        radiance = color_add(radiance, color_scale(soft_boxes[i].radiance, (float)glow));
    }
    return radiance;
}

int environment_init_studio(struct environment *environment, struct pool *pool)
{
    struct panel panels[COUNT_OF(soft_boxes)];
    for (size_t i = 0; i < COUNT_OF(soft_boxes); i++)
        panels[i] = hang(&soft_boxes[i]);
    return environment_init(environment, studio_radiance, panels, 0, pool);
}

/* A clear day, with the sun in a haze high to the front left, over plain ground. */
static struct color sky_radiance(const void *data, struct vec3 direction)
{
    static const struct color zenith = { 0.10f, 0.26f, 0.68f }, horizon = { 0.72f, 0.82f, 0.92f };
    static const struct color ground = { 0.19f, 0.21f, 0.21f }, sun = { 1, 0.92f, 0.78f };
    static const struct vec3 towards_sun = { -0.48, 0.64, 0.6 };
    (void)data;
    if (direction.y < 0)
        return color_mix(ground, horizon, exp(6 * direction.y));
    const double away = 1 - vec3_dot(direction, towards_sun);
    const double glow = 40 * exp(-away * 500) + 1.6 * exp(-away * 30) + 0.25 * exp(-away * 4);
    return color_add(color_mix(zenith, horizon, exp(-4 * direction.y)),
                     color_scale(sun, (float)(glow * smoothstep(0, 0.2, direction.y))));
}

int environment_init_sky(struct environment *environment, struct pool *pool)
{
    return environment_init(environment, sky_radiance, NULL, 1024, pool);
}

int scene_light_as_studio(struct scene *scene, struct pool *pool)
{
    struct environment studio;
    if (environment_init_studio(&studio, pool))
        return -ENOMEM;
    const int32_t environment = scene_add_environment(scene, &studio);

    /* Fixed in the world, so that its shadows are drawn once; high, so that it suits every side. */
    struct light key;
    light_init(&key, LIGHT_DIRECTIONAL);
    key.direction = (struct vec3){ 0.18, -1, -0.2 };
    key.color = (struct color){ 1, 0.98f, 0.95f };
    key.intensity = 0.38f;
    if (environment < 0 || scene_add_light(scene, &key) < 0)
        return -ENOMEM;

    /* A white box gets about 1 on its top, 0.7 on its front and 0.35 on its side. The tone map
     * squeezes together all that is above 0.8, so only one face of a white part may be there. */
    scene->surroundings = (struct surroundings){ .environment = environment,
                                                 .intensity = 0.8f,
                                                 .follows_camera = true };
    scene->frames_tightly = true;
    scene->background.kind = BACKGROUND_GRADIENT;
    scene->background.color = color_from_hex(0x32363e);
    scene->background.second = color_from_hex(0x80858d);
    scene->settings.tonemap = TONEMAP_NEUTRAL;
    scene->settings.detail_measure = MEASURE_USUAL;
    scene->settings.shadows = true;
    scene->settings.specular_antialias = true;
    scene->settings.eye_dome_lighting = 1;
    scene->settings.point_growth = 16;
    scene->settings.ground_shadow = 0.85f;
    scene->settings.global_illumination = true;
    return 0;
}
