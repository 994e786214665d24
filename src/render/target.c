#include "render/target.h"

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
