/* A document to a scene. docs/scenes.md describes the format. */
#pragma once

#include "load/load.h"
#include "load/type.h"

enum { SCENE_FILE_VERSION = 1 };

#define BARE_MODEL_FOV "30"

extern const struct type scene_file_type;

bool scene_file_has_suffix(const char *path);
/* Whether the first word, past comments and YAML's marks, is a key that scenes have. It may cut
 * the text short. */
bool scene_file_recognize(char *text);

/* Applies the overrides, checks the document, and builds and prepares its scene. NULL on failure,
 * which the document's error then describes. */
struct scene *scene_file_build(struct document *document, const struct load_options *options);
