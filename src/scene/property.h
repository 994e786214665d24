/* Reads and writes the properties that settings name, in a prepared scene. Paint and variants have
 * no one place to be read from: see scene/paint.h and scene/variants.h. */
#pragma once

#include "scene/exhibit.h"
#include "scene/scene.h"

/* What the file gave a property. */
struct property_backup {
    struct setting setting;
    bool was_given;                               /* a tint, or an end of the ruler */
    float padding[2], radius, background_opacity; /* which a background brings with it */
};

/* False for flags, text, variants and blinking. */
bool property_eases(enum property property);
/* Moves the setting back to where it is `share` of the way from `origin`. */
void property_mix(struct setting *setting, const double origin[4], double share);
/* The setting `share` of the way along a drive. It borrows the drive's text. */
struct setting property_slide(const struct slider_drive *drive, double share);
/* A turn or a spin that names no axis or pivot keeps those of the one before. */
void property_inherit(struct setting *setting, const struct setting *before);

/* Once for each property and target, before the calls below. The backup's text is the caller's to
 * free. Those with a result give 0 or -ENOMEM. */
int property_prepare(struct scene *scene, const struct setting *setting,
                     struct property_backup *backup);
/* The present value of a property that is no text. */
void property_get(struct scene *scene, const struct setting *setting, double numbers[4]);
int property_put(struct scene *scene, const struct setting *setting);
int property_restore(struct scene *scene, const struct property_backup *backup);
