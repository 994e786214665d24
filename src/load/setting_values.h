/* From a value as it was written to the numbers or text of a setting, whose property and target are
 * known. Each gives 0, or fails with the document's error set. */
#pragma once

#include "load/type.h"
#include "scene/exhibit.h"
#include "scene/scene.h"

extern const struct type live_turn_type, live_spin_type, live_blink_type, reading_type;

/* The value has been checked against `type`. */
int setting_take_numbers(struct setting *setting, const struct document *document,
                         const struct value *value, const struct type *type);
int setting_take_variant(struct setting *setting, const struct scene *scene,
                         const struct document *document, const struct value *name);
/* Its text is the reading without blanks around it. Its first number is NAN if that is a word. */
int setting_take_reading(struct setting *setting, const struct exhibit *exhibit,
                         const struct document *document, const struct value *value);
/* NAN for a word. True, on and yes are 1, and their opposites 0. */
double reading_to_number(const char *text);
