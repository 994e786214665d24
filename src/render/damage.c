#include "render/damage.h"

#include <errno.h>

#include "base/hash.h"

#define HASH(hash, value) hash_bytes(hash, &(value), sizeof(value))
#define HASH_ALL(hash, array) hash_bytes(hash, (array).items, (array).count * sizeof *(array).items)

static void mark(struct damage *damage, const struct frame *frame, struct rect area)
{
    area = rect_intersect(area, frame->picture);
    if (rect_is_empty(area))
        return;
    const struct rect tiles = rect_in_cells(area, TILE_SIDE);
    for (int32_t y = tiles.y0; y < tiles.y1; y++)
        for (int32_t x = tiles.x0; x < tiles.x1; x++)
            damage->changed.items[y * damage->columns + x] = damage->frame;
}

static uint64_t hash_overall(const struct frame *frame, const struct shadows *shadows)
{
    const struct scene *scene = frame->request->scene;
    uint64_t hash =
        HASH(hash_word(frame->request->rotation, frame->request->quality), frame->screen);
    hash = HASH(hash, frame->buffer->format);
    hash = HASH(hash, frame->canvas);
    if (!scene)
        return hash;
    hash = HASH(hash_word(hash, scene->identity), scene->settings);
    hash = HASH(HASH(HASH(hash, scene->background), scene->surroundings), scene->fog);
    hash = HASH(HASH_ALL(hash, scene->lights), scene->bounds);
    hash = HASH(hash, scene->cut);
    hash = HASH(hash_word(hash, scene->indirect.revision), scene->indirect.strength);
    hash = HASH(HASH(hash, scene->indirect.density.origin), scene->indirect.density.step);
    for (uint32_t i = 0; i < frame->pass_count; i++)
        hash = HASH(hash, frame->passes[i].lens);
    for (uint32_t i = 0; i < shadows->map_count; i++)
        hash = HASH(hash, shadows->maps[i].lens);
    return hash;
}

static uint64_t hash_materials(struct damage *damage, const struct scene *scene)
{
    uint64_t all = 0;
    for (size_t i = 0; i < scene->materials.count; i++) {
        const struct material *material = &scene->materials.items[i];
        /* Maps change only when the scene is prepared, and they are most of the bytes. */
        uint64_t hash = hash_bytes(0, material, offsetof(struct material, maps));
        hash = HASH(HASH(HASH(hash, material->layer_amount), material->pattern), material->waves);
        if (material->waves.height != 0 && material->waves.speed != 0)
            hash = HASH(hash, scene->time);
        damage->material_states.items[i] = hash;
        all = hash_word(all, hash);
    }
    return all;
}

static void mark_trace(struct damage *damage, const struct frame *frame,
                       const struct draw_trace *trace)
{
    const int32_t spread = frame->scale > 1 ? FILM_FILTER_REACH : 0;
    for (uint32_t i = 0; i < frame->pass_count; i++) {
        const struct pass *pass = &frame->passes[i];
        const struct rect area = lens_project_box(&pass->lens, &pass->lens.world_to_view,
                                                  trace->reach, 2 * trace->half_width);
        if (!rect_is_empty(area))
            mark(damage, frame, rect_scale(rect_widen(area, spread), frame->scale));
    }
}

static void trace_draws(struct damage *damage, const struct frame *frame,
                        const struct shadows *shadows)
{
    const struct scene *scene = frame->request->scene;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        struct draw_trace *trace = &damage->draws.items[i];
        const uint64_t look = damage->material_states.items[draw->material];
        const uint64_t state =
            draw->visible ? HASH(hash_word(look, draw->revision), draw->world) : 0;
        if (damage->traced && state == trace->state)
            continue;
        if (damage->traced)
            mark_trace(damage, frame, trace);
        *trace = (struct draw_trace){ state, BOX_EMPTY, pass_half_width(frame->passes, draw) };
        if (draw->visible && draw->clusters->count) {
            const struct box box = box_transform(clusters_covered(draw->clusters), &draw->world);
            trace->reach = box_unite(shadows_reach(shadows, scene, box),
                                     indirect_reach(&scene->indirect, box));
        }
        if (damage->traced)
            mark_trace(damage, frame, trace);
    }
}

/* While the camera moves everything changes anyway, so draws are traced only once it is still. */
static int compare_scene(struct damage *damage, const struct frame *frame,
                         const struct shadows *shadows, bool still)
{
    const struct scene *scene = frame->request->scene;
    if (!ARRAY_RESERVE(&damage->material_states, scene->materials.count) ||
        !ARRAY_RESERVE(&damage->draws, scene->draws.count))
        return -ENOMEM;
    const uint64_t materials = hash_materials(damage, scene);
    const bool changed =
        materials != damage->materials_state || scene->pose_revision != damage->pose_revision;
    damage->materials_state = materials;
    damage->pose_revision = scene->pose_revision;

    damage->traced = damage->traced && still;
    if (changed && (!damage->traced || scene->settings.debug_view == DEBUG_VIEW_TILES))
        mark(damage, frame, frame->picture);
    if (still && (changed || !damage->traced)) {
        trace_draws(damage, frame, shadows);
        damage->traced = true;
    }
    return 0;
}

static bool has_changed(const struct damage *damage, const struct frame *frame, struct rect area)
{
    const struct rect tiles = rect_in_cells(rect_intersect(area, frame->picture), TILE_SIDE);
    for (int32_t y = tiles.y0; y < tiles.y1; y++)
        for (int32_t x = tiles.x0; x < tiles.x1; x++)
            if (damage->changed.items[y * damage->columns + x] == damage->frame)
                return true;
    return false;
}

static void mark_plate(struct damage *damage, const struct frame *frame, struct rect area)
{
    const int32_t spread = frame->scale > 1 ? FILM_FILTER_REACH : 0;
    if (!rect_is_empty(area))
        mark(damage, frame, rect_scale(rect_widen(area, spread), frame->scale));
}

/* A change anywhere on a plate may show anywhere in its area. */
static void compare_plates(struct damage *damage, const struct frame *frame)
{
    for (enum plate plate = 0; plate < PLATE_COUNT; plate++) {
        const struct plate_plan now = frame->plate_plans[plate], before = damage->plates[plate];
        if (!rect_equal(now.area, before.area) || now.levels != before.levels ||
            has_changed(damage, frame, rect_scale(now.area, frame->scale))) {
            mark_plate(damage, frame, before.area);
            mark_plate(damage, frame, now.area);
        }
        damage->plates[plate] = now;
    }
}

static int compare_sprites(struct damage *damage, const struct frame *frame)
{
    const size_t count = frame->request->sprite_count, old_count = damage->sprites.count;
    if (!ARRAY_RESERVE(&damage->sprites, count))
        return -ENOMEM;
    for (size_t i = 0; i < MAX(count, old_count); i++) {
        struct sprite_trace now = { 0 };
        if (i < count) {
            const struct sprite *sprite = &frame->request->sprites[i];
            now.area = rect_shift(sprite->area, frame->canvas.x0, frame->canvas.y0);
            now.state = hash_word(HASH((uintptr_t)sprite->pixels, sprite->area), sprite->revision);
            now.state = hash_word(now.state, (uint64_t)sprite->fill << 8 | sprite->opacity);
        }
        if (i >= old_count || damage->sprites.items[i].state != now.state) {
            if (i < old_count)
                mark(damage, frame, damage->sprites.items[i].area);
            mark(damage, frame, now.area);
        }
        damage->sprites.items[i] = now;
    }
    damage->sprites.count = count;
    return 0;
}

int damage_update(struct damage *damage, const struct frame *frame, const struct shadows *shadows)
{
    const struct rect tiles = rect_in_cells(frame->picture, TILE_SIDE);
    damage->frame++;
    damage->columns = tiles.x1;
    damage->changed.count = (size_t)tiles.x1 * (size_t)tiles.y1;
    if (!ARRAY_RESERVE(&damage->changed, damage->changed.count))
        return -ENOMEM;
    const uint64_t overall = hash_overall(frame, shadows);
    const bool still = overall == damage->overall_state;
    damage->overall_state = overall;
    if (!still)
        mark(damage, frame, frame->picture);
    if (frame->pass_count && compare_scene(damage, frame, shadows, still))
        return -ENOMEM;
    compare_plates(damage, frame);
    return compare_sprites(damage, frame);
}

void damage_forget(struct damage *damage)
{
    damage->overall_state = 0;
}

/* Joins a run of tiles to the rectangle above it if they line up, or to the last if there is no
 * room for another. */
static void add_run(struct frame_report *report, struct rect run)
{
    for (uint32_t i = 0; i < report->damage_count; i++) {
        struct rect *known = &report->damage[i];
        if ((known->x0 == run.x0 && known->x1 == run.x1 && known->y1 == run.y0) ||
            i == RENDER_MAX_DAMAGE - 1) {
            *known = rect_unite(*known, run);
            return;
        }
    }
    report->damage[report->damage_count++] = run;
}

void damage_report(const struct damage *damage, const struct frame *frame,
                   struct frame_report *report)
{
    const struct rect tiles = rect_in_cells(frame->screen, TILE_SIDE);
    report->frame = damage->frame;
    report->damage_count = 0;
    for (int32_t y = tiles.y0; y < tiles.y1; y++) {
        const uint64_t *row = &damage->changed.items[(ptrdiff_t)y * damage->columns];
        for (int32_t x = tiles.x0; x < tiles.x1; x++) {
            const int32_t first = x;
            while (x < tiles.x1 && row[x] == damage->frame)
                x++;
            if (x > first)
                add_run(report, (struct rect){ first * TILE_SIDE, y * TILE_SIDE, x * TILE_SIDE,
                                               (y + 1) * TILE_SIDE });
        }
    }
    for (uint32_t i = 0; i < report->damage_count; i++)
        report->damage[i] = rect_rotate(rect_intersect(report->damage[i], frame->screen),
                                        frame->screen, frame->request->rotation);
}

void damage_finish(struct damage *damage)
{
    ARRAY_FINISH(&damage->changed);
    ARRAY_FINISH(&damage->material_states);
    ARRAY_FINISH(&damage->draws);
    ARRAY_FINISH(&damage->sprites);
}
