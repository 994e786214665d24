#include "render/target.h"

#include <assert.h>

struct render_target *render_target_create(void)
{
    return calloc(1, sizeof(struct render_target));
}

void render_target_finish(struct render_target *target)
{
    damage_finish(&target->damage);
    history_finish(&target->history);
    schedule_finish(&target->screen_tiles);
    schedule_finish(&target->film_tiles);
    film_finish(&target->film);
    schedule_finish(&target->plate_tiles);
    for (size_t i = 0; i < PLATE_COUNT; i++)
        pyramid_finish(&target->plates[i]);
}

void render_target_destroy(struct render_target *target)
{
    if (target)
        render_target_finish(target);
    free(target);
}

void render_target_place(struct render_target *target, int32_t canvas_width, int32_t canvas_height,
                         int32_t x, int32_t y)
{
    assert(MAX(canvas_width, canvas_height) <= MAX_PICTURE_SIDE);
    assert(x >= 0 && x <= canvas_width);
    assert(y >= 0 && y <= canvas_height);
    target->canvas = rect_shift((struct rect){ 0, 0, canvas_width, canvas_height }, -x, -y);
}
