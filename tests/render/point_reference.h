/* Points as the documents describe them, in doubles and on one z-buffer for the whole picture. */
#pragma once

#include "render/fixture.h"

/* Of a prepared scene that shows only this mesh, where it is, unlit, white and on black. It knows
 * one or four samples, and eye-dome lighting in pictures of under 540 lines. Points do not grow. */
struct picture point_reference_draw(const struct scene *scene, const struct mesh *mesh,
                                    int32_t width, int32_t height);
