/* What scripts and visitors have done to the scene on show, as one flat JSON object, so that two
 * boxes can be compared and mended entry by entry. Nothing in an entry is trusted: it is a request,
 * or it points to something that this box's own scene file says. */
#pragma once

#include "kiosk/stage/guide.h"

/* At any time, with a scene. NULL when memory runs out. */
json_t *snapshot_take(const struct guide *guide);

/* Between frames. Makes one entry true here, or takes it back if `value` is NULL. What needs the
 * control protocol is added to `requests`. */
void snapshot_apply(struct guide *guide, const char *key, const json_t *value, json_t *requests);
