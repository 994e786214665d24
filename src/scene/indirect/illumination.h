/* Global illumination: keeps scene.indirect true to the scene. */
#pragma once

#include "scene/scene.h"

struct illumination_request {
    int64_t pixels;    /* of the whole picture */
    bool waits;        /* for the light; else it is traced in the background, and fades in */
    struct pool *pool; /* may be NULL */
    bool takes_draft;  /* the wait ends as soon as there is one */
};

/* Call it after scene_pose. Returns the seconds after which the light of a scene that is left alone
 * may differ: 0 during a fade, and infinite once it is final. It costs nothing while the setting is
 * off, and where memory runs out the scene goes without. */
double scene_illuminate(struct scene *scene, const struct illumination_request *request);
/* Whether light is being traced in the background, on whatever time the frames leave over. */
bool scene_is_tracing(const struct scene *scene);
