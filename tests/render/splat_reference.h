/* Gaussian splats by the equations of Kerbl et al. (2023), in doubles, one pixel at a time. It
 * shares no code with src/render. */
#pragma once

#include "render/fixture.h"

/* Blends a mesh of splats over a picture, as a camera in perspective sees it through `world`.
 * `distances` is NULL, or for each pixel how far ahead of the eye the splats are cut off. */
void reference_blend_splats(struct picture *picture, const struct mesh *mesh,
                            const struct affine *world, const struct camera *camera,
                            const double *distances);
