/* The pictures of a model. Readers only name them; they are decoded together, on all CPUs. One that
 * is missing or bad is a warning, and its materials do without it. */
#pragma once

#include "import/import.h"

struct texture_source {
    char *label;           /* for messages */
    char *name, *referrer; /* as a file was first asked for; NULL for other pictures */
    struct bytes bytes;
    char *failure; /* why decoding failed, or NULL */
};

/* Each returns one of the scene's images, or NONE after a warning. */

/* Looks for `name` and then for `other_name`, which is the one that a warning gives. A pattern
 * for UDIM tiles gives an image without pixels, for udim_split to replace. */
int32_t textures_add_file(struct import *import, const char *referrer, const char *name,
                          const char *other_name);
/* Copies a picture that is stored within the model. Those of one label are taken to be the same. */
int32_t textures_add_bytes(struct import *import, const char *label, const void *data, size_t size);
/* A blank image, for the caller to fill. */
int32_t textures_add_blank(struct import *import, uint32_t width, uint32_t height);

bool textures_has_file(struct import *import, const char *referrer, const char *name);

/* Afterwards, images that failed have no pixels. */
void textures_decode(struct import *import);
/* Takes out the images that no material uses, and the maps whose image failed. */
void textures_drop_unused(struct import *import);
void textures_finish(struct import *import);
