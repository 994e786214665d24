/* Which files of a folder are there to be shown. */
#pragma once

#include <stdbool.h>

#include "base/array.h"

/* Whether the name is that of a scene, a model or an archive, and is not hidden. */
bool folder_takes_name(const char *name);
/* Whether a file whose name says nothing of its kind begins as a scene or a model does. A name
 * that ends otherwise, as in "a.glb.bak" or "a.glb.part", is taken at its word. */
bool folder_takes_content(const char *path);
/* Whether it is a folder that holds one capture in the SOG format, and so counts as a file. */
bool folder_is_capture(const char *path);

/* The models that some scene files use. A zeroed one is empty. */
struct used_models {
    ARRAY(struct file_identity) files;
};

/* Adds what the file uses, if it is a scene that can be read. Gives 0 or -ENOMEM. */
int used_models_add(struct used_models *used, const char *path);
bool used_models_have(const struct used_models *used, const char *path);
void used_models_finish(struct used_models *used);
