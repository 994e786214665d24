/* Traced light in the cache. An entry is named by all that it was traced from, so it cannot go
 * stale, and serves any scene that comes to the same triangles and environment. */
#pragma once

#include "load/cache/options.h"
#include "load/cache/record.h"
#include "scene/scene.h"

/* Gives the scene a place to keep its light. Where memory runs out it has none. */
void cache_lend_field_store(struct scene *scene, const struct cache_options *options);

/* An entry's content. A field that is read is checked, and then copied. */
void light_record_write(struct record *record, const struct light_field *field);
bool light_record_read(struct record *record, struct light_field *field);
