/* Values that are set while a scene is on show. They may be noted at any time, and reach the scene
 * between frames, so a thousand changes to one value cost a frame no more than one. */
#pragma once

#include "kiosk/stage/readings.h"
#include "scene/scene.h"

/* A zeroed one is empty. */
struct live {
    ARRAY(struct live_value) values; /* from the oldest to the newest */
    struct readings readings;
    double last_applied;
    bool needs_paint, needs_variants, restores_controls;
    bool blinks;
    double blink_start, next_blink; /* all keep time with the first */
};

void live_finish(struct live *live);
/* Before a scene is shown. After a reload the values are noted again, as far as they still fit. */
void live_set_scene(struct live *live, const struct scene *scene, bool is_reload);

/* Copies a setting, to be reached in `seconds`. With its `key` and `text` as they were written,
 * which may be NULL, it outlasts a reload. Gives 0, -ENOMEM or -E2BIG. */
int live_set(struct live *live, const struct setting *setting, double seconds, const char *key,
             const char *text);
/* Gives all back to the file, but for what its inputs drive. */
void live_restore_all(struct live *live, double seconds);
/* Shows materials as they are beneath the values, to be edited, until the next live_apply. */
void live_lift_paint(struct live *live, struct scene *scene);

/* One of `values`, and the key and the text that it was set with. */
const struct setting *live_get(const struct live *live, size_t index, const char **key,
                               const char **text);
/* Whether the next frame will differ. */
bool live_is_busy(const struct live *live);
/* When something will blink or go stale; infinite for never. */
double live_next_change(const struct live *live);
/* Between frames. */
void live_apply(struct live *live, struct scene *scene, double now);
