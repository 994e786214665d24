/* The steps of model_load, for the cache and the fuzzers. */
#pragma once

#include "load/model.h"
#include "scene/transfer.h"

/* The helper's command line, which holds every option that can change its answer. */
struct model_arguments {
    const char *words[9]; /* the first is left for the program; NULL ends them */
    char crease[16], crop[BOX_ARGUMENT_SIZE];
};

void model_arguments_init(struct model_arguments *arguments, const char *path,
                          const struct model_options *options);

/* Runs the helper, and adds the paths that it reads to `watcher`. NULL on failure. */
struct scene *model_decode(struct scene *watcher, const char *path,
                           const struct model_options *options, const struct load_monitor *monitor,
                           struct error *error);

/* Takes over `decoded`, which transfer_model has read, and moves to `scene` all that its placements
 * will share. NULL on failure. */
struct model *model_create(struct scene *scene, struct scene *decoded, const char *path,
                           struct error *error);
