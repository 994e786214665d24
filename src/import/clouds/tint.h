#pragma once

#include "geometry/mesh.h"

/* Colours a cloud whose `colors` hold each point's intensity as a float: in greys by those, or by
 * height along z if they say nothing. */
void cloud_tint(struct mesh *mesh, struct pool *pool);
