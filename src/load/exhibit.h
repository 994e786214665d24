/* The keys of a scene file that make it an exhibit or a playlist. */
#pragma once

#include "load/load.h"
#include "load/type.h"

extern const struct key exhibit_keys[];

/* Gives the scene an exhibit if its checked document has any of those keys. The nodes, materials,
 * lights, cameras and clips that they name must be there already. */
int exhibit_read(struct scene *scene, struct document *document,
                 const struct load_monitor *monitor);
