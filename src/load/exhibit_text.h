/* Text that may be given for each language. */
#pragma once

#include "load/type.h"
#include "scene/exhibit.h"

extern const struct type plain_text_type, overlay_text_type;

/* Gives the index of one of the exhibit's languages, or fails with the error set. */
int32_t language_read(const struct exhibit *exhibit, const struct document *document,
                      const struct value *name);
/* Sets `copy` to a value of overlay_text_type, from malloc, in the form that items keep. */
int exhibit_text_read(const struct exhibit *exhibit, const struct document *document,
                      const struct value *value, char **copy);
