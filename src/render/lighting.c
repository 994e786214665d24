#include "render/lighting.h"

#include "render/grid.h"
#include "render/shadows.h"

/* With fewer lights than this that could be culled, trying costs more than it saves. */
enum { LIGHTS_WORTH_CULLING = 4 };

/* Under half a level of sRGB, even next to black. */
static const double FAINTEST = 1.0 / 8192;

/* The distance at which a light that falls off has become too faint to see. */
static double fading_distance(const struct light *light)
{
    const double brightest =
        fmaxf(light->color.r, fmaxf(light->color.g, light->color.b)) * light->intensity;
    const double excess = fmax(brightest / FAINTEST - light->attenuation[0], 0);
    const double linear = light->attenuation[1], quadratic = light->attenuation[2];
    if (linear <= 0 && quadratic <= 0)
        return INFINITY;
    return 2 * excess / (linear + sqrt(linear * linear + 4 * quadratic * excess));
}

static struct color power_of(const struct light *light)
{
    return color_scale(light->color, light->intensity * (1 - light->dimming));
}

static void add_view_light(struct lighting *lighting, const struct light *light,
                           const struct lens *lens)
{
    const uint32_t index = lighting->light_count++;
    struct view_light *seen = &lighting->lights[index];
    const bool local = light->type != LIGHT_DIRECTIONAL;
    double range = local && light->range > 0 ? light->range : INFINITY;
    lighting->has_pools |= light->type == LIGHT_SPOT || isfinite(range);
    if (local && lighting->cull_lights && isinf(range))
        range = fmax(fading_distance(light), 1e-6 / lens->unit);
    range *= lens->unit;
    const double angle = radians(light->type == LIGHT_SPOT ? light->angle : 180);

    *seen = (struct view_light){
        .type = light->type,
        .power = power_of(light),
        .attenuation = { light->attenuation[0], (float)(light->attenuation[1] / lens->unit),
                         (float)(light->attenuation[2] / (lens->unit * lens->unit)) },
        .inverse_range_squared = (float)(1 / (range * range)),
        .cone_cosine = (float)cos(angle),
        .cone_ramp = (float)(1 / fmax(cos(radians(light->inner_angle)) - cos(angle), 1e-6)),
        .squares_ramp = light->squares_ramp,
    };
    const struct vec3 travel = affine_direction(&lens->world_to_view, light->world_direction);
    vec3_to_floats(affine_point(&lens->world_to_view, light->world_position), seen->position);
    vec3_to_floats(vec3_scale(vec3_normalize(travel), -1), seen->toward);

    struct light_bounds *bounds = &lighting->bounds;
    for (int axis = 0; axis < 3; axis++) {
        bounds->position[axis][index] = local ? seen->position[axis] : 0;
        bounds->toward[axis][index] = seen->toward[axis];
    }
    bounds->range[index] = (float)range;
    /* Zeros let everything through: the cone's test holds only up to a right angle. */
    bounds->cosine[index] = angle < M_PI_2 ? (float)cos(angle) : 0;
    bounds->sine[index] = angle < M_PI_2 ? (float)sin(angle) : 0;
}

static struct view_shadow see_shadow(const struct shadow_map *map, const struct lens *lens,
                                     const struct affine *view_to_world)
{
    struct view_shadow shadow = {
        .depths = map->depths.items,
        .side = map->side,
        .pitch = shadow_pitch(map->side),
        .texel = (float)(map->lens.ray_step[0] / map->lens.unit * lens->unit),
    };
    const struct affine to_light = affine_multiply(&map->lens.world_to_view, view_to_world);
    lens_clip_rows(&map->lens, &to_light, shadow.to_map);
    for (int row = 0; row < 2; row++)
        for (int column = 0; column < 4; column++)
            shadow.to_map[row][column] = shadow.to_map[row][column] / SUBPIXELS +
                                         shadow.to_map[3][column] * (float)map->side / 2;
    return shadow;
}

static void add_lights(struct lighting *lighting, const struct scene *scene,
                       const struct lens *lens, const struct shadows *shadows,
                       const struct affine *view_to_world)
{
    const size_t count = MIN(scene->lights.count, SCENE_MAX_LIGHTS);
    uint32_t local_count = 0;
    for (size_t i = 0; i < count; i++)
        local_count +=
            scene->lights.items[i].type == LIGHT_POINT || scene->lights.items[i].type == LIGHT_SPOT;
    lighting->cull_lights = local_count >= LIGHTS_WORTH_CULLING;
    lighting->ambient = color_grey(0);
    lighting->light_count = 0;
    lighting->has_pools = false;

    for (size_t i = 0; i < count; i++) {
        const struct light *light = &scene->lights.items[i];
        if (!light->shining)
            continue;
        if (light->type == LIGHT_AMBIENT) {
            lighting->ambient = color_add(lighting->ambient, power_of(light));
            continue;
        }
        add_view_light(lighting, light, lens);
        const struct shadow_map *map = shadows_find(shadows, (int32_t)i);
        if (map)
            lighting->lights[lighting->light_count - 1].shadow =
                see_shadow(map, lens, view_to_world);
    }
}

static void orient_environment(struct lighting *lighting, const struct scene *scene,
                               const struct lens *lens)
{
    const struct surroundings *surroundings = &scene->surroundings;
    const double(*to_view)[4] = lens->world_to_view.m;
    double angle = radians(surroundings->rotation);
    if (surroundings->follows_camera)
        angle += atan2(-to_view[0][2], to_view[0][0]);
    const double cosine = cos(angle), sine = sin(angle);
    for (int column = 0; column < 3; column++) {
        for (int row = 0; row < 3; row++)
            lighting->to_world[row][column] = (float)(to_view[column][row] / lens->unit);
        const double x = lighting->to_world[0][column], z = lighting->to_world[2][column];
        lighting->to_environment[0][column] = (float)(cosine * x - sine * z);
        lighting->to_environment[1][column] = lighting->to_world[1][column];
        lighting->to_environment[2][column] = (float)(sine * x + cosine * z);
    }
    lighting->environment = surroundings->environment == NONE
                                ? NULL
                                : &scene->environments.items[surroundings->environment];
    lighting->environment_intensity = surroundings->intensity * (1 - surroundings->dimming);
}

static struct ground_shadow see_ground(const struct ground_map *map, const struct scene *scene,
                                       const struct lens *lens, const struct affine *view_to_world)
{
    if (!map->in_use || rect_is_empty(map->dark))
        return (struct ground_shadow){ 0 };
    /* Filtering spreads each texel by half its width. */
    const float from[] = { ((float)map->dark.x0 - 0.5f) / GROUND_SIDE,
                           ((float)map->dark.y0 - 0.5f) / GROUND_SIDE };
    const float to[] = { ((float)map->dark.x1 + 0.5f) / GROUND_SIDE,
                         ((float)map->dark.y1 + 0.5f) / GROUND_SIDE };
    const struct vec3 low = map->square.low, high = map->square.high;
    const double side = high.x - low.x, scale = 1 / side;
    const struct box patch = { { low.x + from[0] * side, low.y, high.z - to[1] * side },
                               { low.x + to[0] * side, low.y, high.z - from[1] * side } };
    struct ground_shadow ground = {
        .texture = map->texture,
        .darkness = scene->settings.ground_shadow,
        .dark_from = { from[0], from[1] },
        .dark_to = { to[0], to[1] },
        .area = lens_project_box(lens, &lens->world_to_view, patch, 0),
    };
    const struct affine from_world = { { { scale, 0, 0, -low.x * scale },
                                         { 0, 0, -scale, high.z * scale },
                                         { 0, scale, 0, -low.y * scale } } };
    const struct affine from_view = affine_multiply(&from_world, view_to_world);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            ground.to_map[row][column] = (float)from_view.m[row][column];
    return ground;
}

void lighting_init(struct lighting *lighting, const struct scene *scene, const struct lens *lens,
                   const struct shadows *shadows)
{
    struct affine view_to_world = AFFINE_IDENTITY;
    affine_invert(&lens->world_to_view, &view_to_world);
    add_lights(lighting, scene, lens, shadows, &view_to_world);
    orient_environment(lighting, scene, lens);
    view_indirect_init(&lighting->indirect, &scene->indirect, &view_to_world,
                       lighting->to_environment);
    lighting->ground = see_ground(&shadows->ground, scene, lens, &view_to_world);

    lighting->fog_start = (float)(scene->fog.start * lens->unit);
    lighting->fog_ramp = (float)(1 / fmax((scene->fog.end - scene->fog.start) * lens->unit, 1e-9));
    const struct box seen = box_transform(scene->bounds, &lens->world_to_view);
    lighting->depth_range[0] = (float)(lens->perspective ? fmax(-seen.high.z, 0) : -seen.high.z);
    lighting->depth_range[1] = (float)-seen.low.z;
}
