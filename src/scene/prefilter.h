/* The common end of every kind of environment. */
#pragma once

#include "base/space.h"
#include "scene/environment.h"

/* The radiance that arrives from a unit direction. Called from any thread. */
typedef struct color radiance_function(const void *data, struct vec3 direction);

/* `detail` is about how many samples around the horizon the function is worth. */
int environment_init(struct environment *environment, radiance_function *radiance, const void *data,
                     uint32_t detail, struct pool *pool);
