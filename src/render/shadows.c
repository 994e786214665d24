#include "render/shadows.h"

#include <errno.h>

#include "base/hash.h"
#include "render/lod.h"

enum { USUAL_SIDE = 768 };

/* From the camera's target to the edge of a narrowed map, in distances of the eye. */
static const double FOCUS_REACH = 2.5;

/* The contact shadow's square, in widths of the scene; and how high it looks, in the same. */
static const double GROUND_SPREAD = 1.5, GROUND_HEIGHT = 0.6;

static uint64_t hash_casters(const struct scene *scene)
{
    uint64_t hash = hash_word(scene->identity, scene->pose_revision);
    hash = hash_word(hash, scene->settings.detail);
    for (size_t i = 0; i < scene->materials.count; i++) {
        const struct material *material = &scene->materials.items[i];
        if (material->alpha_mode != ALPHA_OPAQUE)
            hash = hash_bytes(hash_word(hash, i), &material->opacity, sizeof material->opacity);
    }
    return hash;
}

/* Floors are left out: they cast nothing, and would spread the map thin. */
static struct box enclose_casters(const struct scene *scene)
{
    struct box all = BOX_EMPTY, raised = BOX_EMPTY;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (!draw->visible)
            continue;
        const struct box box = box_transform(draw->clusters->box, &draw->world);
        const double width = fmin(box.high.x - box.low.x, box.high.z - box.low.z);
        const double scene_width = fmin(scene->bounds.high.x - scene->bounds.low.x,
                                        scene->bounds.high.z - scene->bounds.low.z);
        all = box_unite(all, box);
        if (width < scene_width / 2 || box.high.y - scene->bounds.low.y > 0.02 * width)
            raised = box_unite(raised, box);
    }
    return box_is_empty(raised) ? all : raised;
}

static struct box widen(struct box box, double margin)
{
    const struct vec3 all = { margin, margin, margin };
    return (struct box){ vec3_sub(box.low, all), vec3_add(box.high, all) };
}

static double diagonal(struct box box)
{
    return vec3_length(vec3_sub(box.high, box.low));
}

/* A map spread over a whole landscape would show nothing of what the camera looks at. */
static struct box narrow_to_focus(struct box seen, const struct affine *to_light,
                                  const struct view *camera)
{
    const double extent = fmax(seen.high.x - seen.low.x, seen.high.y - seen.low.y);
    const double shown = camera->projection == PROJECTION_PERSPECTIVE
                             ? vec3_length(vec3_sub(camera->eye, camera->target))
                             : camera->height;
    const double reach = FOCUS_REACH * shown;
    if (!(extent > 4 * reach))
        return seen;
    const struct vec3 focus = affine_point(to_light, camera->target);
    return widen((struct box){ focus, focus }, reach);
}

/* The size goes in steps and the centre by whole texels, so that shadows do not crawl as their
 * casters move, and a small movement leaves the rest of the map as it was. */
static struct view view_of_sun(const struct light *light, const struct scene *scene,
                               struct box casters, const struct view *camera, int32_t side)
{
    const struct vec3 middle = box_center(scene->reach), up = { 0, 1, 0 };
    const struct affine to_light =
        affine_look_at(middle, vec3_add(middle, light->world_direction), up);
    const struct box seen = narrow_to_focus(box_transform(casters, &to_light), &to_light, camera);
    const double needed = fmax(seen.high.x - seen.low.x, seen.high.y - seen.low.y) * 1.1;
    const double height = exp2(ceil(4 * log2(needed)) / 4),
                 step = height / side * floor(side / 12.0);
    const double depth = diagonal(scene->reach);
    return (struct view){
        .projection = PROJECTION_ORTHOGRAPHIC,
        .eye = vec3_sub(middle, vec3_scale(light->world_direction, depth)),
        .target = middle,
        .up = up,
        .height = height,
        .near = 0.4 * depth,
        .far = 1.6 * depth,
        .shift = { round(box_center(seen).x / step) * step / height,
                   round(box_center(seen).y / step) * step / height },
    };
}

static struct view view_of_spot(const struct light *light, const struct scene *scene)
{
    const double far = vec3_length(vec3_sub(light->world_position, box_center(scene->reach))) +
                       diagonal(scene->reach);
    return (struct view){
        .projection = PROJECTION_PERSPECTIVE,
        .eye = light->world_position,
        .target = vec3_add(light->world_position, vec3_scale(light->world_direction, far)),
        .up = { 0, 1, 0 },
        .fov = fmin(2.05 * light->angle, 150),
        .near = far / 1000,
        .far = far,
    };
}

static int plan_map(const struct shadows *shadows, struct shadow_map *map, const struct view *view,
                    int32_t side, struct pass_options options)
{
    options.picture = options.canvas = options.viewport = (struct rect){ 0, 0, side, side };
    lens_init(&map->lens, view, options.viewport);
    map->wanted_state = hash_bytes(shadows->casters_state, &map->lens, sizeof map->lens);
    if (map->wanted_state == map->state)
        return 0;
    map->state = 0;
    map->side = side;
    if (!ARRAY_RESERVE(&map->depths, (size_t)shadow_pitch(side) * (size_t)side))
        return -ENOMEM;
    ask_for_huge_pages(map->depths.items, map->depths.capacity * sizeof *map->depths.items);
    return pass_aim(&map->pass, &options, view) ?: lod_select(&map->pass, options.catalog, 0);
}

static int plan_lights(struct shadows *shadows, const struct view *camera,
                       const struct pass_options *options)
{
    const struct scene *scene = options->scene;
    /* The filter is always four texels wide, so a softer shadow is a smaller map. */
    const float wanted = USUAL_SIDE / fmaxf(scene->settings.shadow_softness, 0.2f);
    const int32_t side = MAX((int32_t)wanted / TILE_SIDE, 1) * TILE_SIDE;
    for (size_t i = 0; i < scene->lights.count && shadows->map_count < MAX_SHADOW_MAPS; i++) {
        const struct light *light = &scene->lights.items[i];
        const bool sun = light->type == LIGHT_DIRECTIONAL;
        if (!light->shining || !light->casts_shadow || (!sun && light->type != LIGHT_SPOT))
            continue;
        const struct view view = sun ? view_of_sun(light, scene, shadows->casters, camera, side)
                                     : view_of_spot(light, scene);
        struct shadow_map *map = &shadows->maps[shadows->map_count];
        const int result = plan_map(shadows, map, &view, side, *options);
        if (result)
            return result;
        map->light = (int32_t)i;
        shadows->map_count++;
    }
    return 0;
}

static int plan_ground(struct shadows *shadows, const struct pass_options *options)
{
    const struct scene *scene = options->scene;
    struct ground_map *ground = &shadows->ground;
    const struct vec3 size = vec3_sub(scene->bounds.high, scene->bounds.low);
    const double width = fmax(fmax(size.x, size.z), size.y / 2);
    struct vec3 middle = box_center(scene->bounds);
    middle.y = scene->bounds.low.y;
    const struct vec3 reach = { width * GROUND_SPREAD / 2, 0, width * GROUND_SPREAD / 2 };
    ground->square = (struct box){ vec3_sub(middle, reach), vec3_add(middle, reach) };
    const struct view view = {
        .projection = PROJECTION_ORTHOGRAPHIC,
        .eye = { middle.x, middle.y - width, middle.z },
        .target = middle,
        .up = { 0, 0, 1 },
        .height = width * GROUND_SPREAD,
        .near = width * 0.995,
        .far = width * (1 + GROUND_HEIGHT),
    };
    ground->in_use = true;
    return plan_map(shadows, &ground->from_below, &view, GROUND_SIDE, *options);
}

int shadows_plan(struct shadows *shadows, const struct scene *scene, const struct view *camera,
                 const struct catalog *catalog)
{
    const bool on_ground = scene->settings.ground_shadow > 0;
    shadows->map_count = 0;
    shadows->ground.in_use = false;
    if (!scene->settings.shadows && !on_ground)
        return 0;
    const uint64_t state = hash_casters(scene);
    if (state != shadows->casters_state)
        shadows->casters = enclose_casters(scene);
    shadows->casters_state = state;
    if (box_is_empty(shadows->casters) || !(diagonal(shadows->casters) > 0))
        return 0;

    const struct pass_options options = { scene, catalog, .samples = 1, .depth_only = true };
    const int result = scene->settings.shadows ? plan_lights(shadows, camera, &options) : 0;
    return !result && on_ground ? plan_ground(shadows, &options) : result;
}

struct shadow_job {
    struct shadow_map *maps[MAX_SHADOW_PASSES];
    uint32_t count;
    const struct render_workers *workers;
};

static struct shadow_job list_stale(struct shadows *shadows)
{
    struct shadow_job job = { 0 };
    for (uint32_t i = 0; i < shadows->map_count + shadows->ground.in_use; i++) {
        struct shadow_map *map =
            i < shadows->map_count ? &shadows->maps[i] : &shadows->ground.from_below;
        if (map->state != map->wanted_state)
            job.maps[job.count++] = map;
    }
    return job;
}

uint32_t shadows_list_passes(struct shadows *shadows, struct pass *passes[MAX_SHADOW_PASSES])
{
    const struct shadow_job job = list_stale(shadows);
    for (uint32_t i = 0; i < job.count; i++)
        passes[i] = &job.maps[i]->pass;
    return job.count;
}

static uint32_t count_tiles(const struct shadow_map *map)
{
    return (uint32_t)(map->pass.columns * map->pass.rows);
}

/* Backwards, so that the ground's few tiles, which hold the whole scene, start first. */
static void draw_some_tile(void *data, uint32_t tile, uint32_t worker)
{
    const struct shadow_job *job = data;
    uint32_t index = job->count - 1;
    for (; tile >= count_tiles(job->maps[index]); index--)
        tile -= count_tiles(job->maps[index]);
    const struct shadow_map *map = job->maps[index];
    const int32_t x = (int32_t)tile % map->pass.columns, y = (int32_t)tile / map->pass.columns;
    job->workers->kernels->draw_shadows(&job->workers->each[worker], &map->pass,
                                        rect_scale((struct rect){ x, y, x + 1, y + 1 }, TILE_SIDE),
                                        map->depths.items, (size_t)shadow_pitch(map->side));
}

int shadows_draw(struct shadows *shadows, const struct render_workers *workers)
{
    struct shadow_job job = list_stale(shadows);
    job.workers = workers;
    uint32_t tiles = 0;
    for (uint32_t i = 0; i < job.count; i++)
        tiles += count_tiles(job.maps[i]);
    pool_run(workers->pool, draw_some_tile, &job, tiles);
    for (uint32_t i = 0; i < job.count; i++) {
        if (job.maps[i] == &shadows->ground.from_below && ground_map_blur(&shadows->ground))
            return -ENOMEM;
        job.maps[i]->state = job.maps[i]->wanted_state;
    }
    return 0;
}

static void finish_map(struct shadow_map *map)
{
    pass_finish(&map->pass);
    ARRAY_FINISH(&map->depths);
}

void shadows_finish(struct shadows *shadows)
{
    for (size_t i = 0; i < COUNT_OF(shadows->maps); i++)
        finish_map(&shadows->maps[i]);
    finish_map(&shadows->ground.from_below);
    texture_destroy(shadows->ground.texture);
}

const struct shadow_map *shadows_find(const struct shadows *shadows, int32_t light)
{
    for (uint32_t i = 0; i < shadows->map_count; i++)
        if (shadows->maps[i].light == light)
            return &shadows->maps[i];
    return NULL;
}

/* How far something that starts at `from` and changes by `rate` goes before it is out of range. */
static double run_within(double from_low, double from_high, double rate, double low, double high)
{
    return rate > 0 ? (high - from_low) / rate : rate < 0 ? (low - from_high) / rate : INFINITY;
}

static struct box sweep(struct box box, struct vec3 direction, struct box limit)
{
    const double run =
        fmin(fmin(run_within(box.low.x, box.high.x, direction.x, limit.low.x, limit.high.x),
                  run_within(box.low.y, box.high.y, direction.y, limit.low.y, limit.high.y)),
             run_within(box.low.z, box.high.z, direction.z, limit.low.z, limit.high.z));
    const struct vec3 shift = vec3_scale(direction, fmax(run, 0));
    return box_unite(box, (struct box){ vec3_add(box.low, shift), vec3_add(box.high, shift) });
}

struct box shadows_reach(const struct shadows *shadows, const struct scene *scene,
                         struct box caster)
{
    struct box reach = caster;
    for (uint32_t i = 0; i < shadows->map_count; i++) {
        const struct shadow_map *map = &shadows->maps[i];
        if (map->lens.perspective)
            return box_unite(scene->reach, shadows->ground.in_use ? shadows->ground.square : reach);
        const double margin = SHADOW_REACH * map->lens.ray_step[0] / map->lens.unit;
        const struct vec3 direction = scene->lights.items[map->light].world_direction;
        reach = box_unite(reach, sweep(widen(caster, margin), direction, scene->reach));
    }
    if (shadows->ground.in_use) {
        const struct box square = shadows->ground.square;
        struct box below =
            widen(caster, (3 * GROUND_BLUR + 2) * (square.high.x - square.low.x) / GROUND_SIDE);
        below.low.y = below.high.y = square.low.y;
        reach = box_unite(reach, below);
    }
    return reach;
}
