/* Live values that change materials. They overlap, since nodes hold other nodes and share their
 * materials, so none is ever undone by itself: all paint is lifted, and what remains is laid on
 * again from the oldest to the newest. */
#pragma once

#include "scene/exhibit.h"
#include "scene/scene.h"

/* The materials that one setting covers. A zeroed one is empty. */
struct paint_layer {
    ARRAY(int32_t) materials;
    uint64_t identity; /* of the scene when they were listed */
};

bool property_is_paint(enum property property);

void paint_layer_finish(struct paint_layer *layer);
/* Gives the setting's node materials of its own, which may change those of other layers. So do it
 * for all layers before any is laid on. These two give 0 or -ENOMEM. */
int paint_layer_isolate(const struct paint_layer *layer, struct scene *scene,
                        const struct setting *setting);
/* At a weight of 0 what lies below shows unchanged. */
int paint_layer_apply(struct paint_layer *layer, struct scene *scene, const struct setting *setting,
                      float weight);
void paint_lift(struct scene *scene);
