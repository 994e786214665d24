/* What slicers keep beside the model: which filament prints each volume, and which volumes are not
 * printed at all. Bambu Studio and OrcaSlicer store a volume as an object; PrusaSlicer as a range
 * of an object's triangles. */
#pragma once

#include "import/3mf/package.h"

struct slicer_volume {
    int32_t object;
    int32_t first_triangle, last_triangle;
    int32_t filament; /* from 1; 0 or less: the first */
    bool is_hidden;
};

struct slicer {
    ARRAY(uint32_t) filament_colors;
    ARRAY(struct slicer_volume) volumes; /* those of one object follow one another, in order */
    struct dictionary first_volumes;
};

/* A project that has no such settings, or damaged ones, is shown without them. */
void slicer_init(struct slicer *slicer, struct package *package);
void slicer_finish(struct slicer *slicer);

/* `cursor` starts as the result of the first for the object, whose triangles are then asked for in
 * order. The second gives NULL where no volume has the triangle. */
int32_t slicer_first_volume(const struct slicer *slicer, int32_t object);
const struct slicer_volume *slicer_volume(const struct slicer *slicer, int32_t *cursor,
                                          int32_t triangle);
/* A filament's, for a corner; 0 if there is none. */
uint32_t slicer_color(const struct slicer *slicer, int32_t filament);

/* From #rrggbb or #rrggbbaa to a corner's colour; 0 if it is neither. */
uint32_t color_parse(const char *text);
/* Nothing that is printed is invisible: writers who put an alpha of zero meant none. */
uint32_t color_make_visible(uint32_t color);
