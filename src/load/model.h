/* Model and picture files, decoded by the import helper in a process of its own. */
#pragma once

#include <stdbool.h>

#include "load/load.h"

enum up_axis {
    UP_AXIS_OF_FORMAT,
    UP_AXIS_X,
    UP_AXIS_Y,
    UP_AXIS_Z,
    UP_AXIS_MINUS_X,
    UP_AXIS_MINUS_Y,
    UP_AXIS_MINUS_Z
};

/* What decides the decoded result: nodes that agree on these and the path can share one model. */
struct model_options {
    double crease;          /* degrees, where the file has no normals; negative: the default */
    const char *scene;      /* a glTF scene's name or number; NULL: the file's default */
    const char *variant;    /* a glTF material variant's name or number; NULL: none */
    bool keeps_variants;    /* all of them, for placements and live values to choose from */
    const struct box *crop; /* around the points and splats to keep; NULL: all */
};

struct model_placement {
    int32_t parent;
    enum up_axis up;
    const char *clip; /* the name or number of the one to play; NULL: the first; "all"; "none" */
    bool lights;      /* bring the file's lights */
    bool cameras;
    const char *variant; /* one of those that the model keeps, by name or number; NULL: none */
};

struct model;

/* Adds the file's meshes, materials, images, warnings and paths to the scene, and returns what is
 * needed to place it there any number of times. NULL on failure. */
struct model *model_load(struct scene *scene, const char *path, const struct model_options *options,
                         const struct load_monitor *monitor, struct error *error);
void model_destroy(struct model *model);

/* Adds the model's nodes, skins and clips. Returns the root node or a negative errno. */
int32_t model_place(const struct model *model, struct scene *scene,
                    const struct model_placement *placement, struct error *error);

/* Whether a name ends as those of model files do; for choosing among the files of a folder. */
bool model_has_known_suffix(const char *path);

/* Decodes PNG, JPEG, WebP, Radiance and the like. */
int image_load(struct image *image, const char *path, enum picture_use use,
               const struct load_monitor *monitor, struct error *error);
