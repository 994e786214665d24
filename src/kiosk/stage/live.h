/* Values that are set while a scene is on show. They may be noted at any time, and reach the scene
 * between frames, so a thousand changes to one value cost a frame no more than one. */
#pragma once

#include "scene/exhibit.h"
#include "scene/scene.h"

/* A zeroed one is empty. */
struct live {
    ARRAY(struct live_value) values; /* from the oldest to the newest */
    double last_applied;
};

void live_finish(struct live *live);

/* Copies a setting, to be reached in `seconds`. With its `key` and `text` as they were written,
 * which may be NULL, it outlasts a reload. Gives 0, -ENOMEM or -E2BIG. */
int live_set(struct live *live, const struct setting *setting, double seconds, const char *key,
             const char *text);
/* Whether live_apply has anything to do. */
bool live_is_busy(const struct live *live);
/* Between frames. */
void live_apply(struct live *live, struct scene *scene, double now);
/* Notes the values again for a scene that has been reloaded, as far as they still fit it. */
void live_carry_over(struct live *live, const struct scene *scene);
