/* A file to a prepared scene. Safe to call from any thread. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

#include "base/error.h"
#include "load/cache/options.h"
#include "scene/scene.h"

/* How a load is watched and stopped. Every member may be NULL. */
struct load_monitor {
    /* Called on the loading thread; `share` runs from 0 to 1, or is negative when unknown. */
    void (*progress)(void *data, const char *step, double share);
    /* Called with each path before it is opened, so that a load that fails can be retried when
     * one of them changes. */
    void (*file)(void *data, const char *path);
    void *data;
    const atomic_bool *cancelled;
    /* Called when the import helper resolves `name` against the file `place`, or with a NULL name
     * when it lists the folder `place`. */
    void (*search)(void *data, const char *place, const char *name);
};

struct load_options {
    const char *const *overrides; /* "dotted.key=value", as given to --set */
    size_t override_count;
    uint32_t threads; /* 0: as many as there are CPUs */
    bool editable;    /* see scene_allow_editing */
    struct load_monitor monitor;
    struct cache_options cache;
};

/* Loads a scene file or a bare model; a NULL path gives the built-in demo. NULL on failure. */
struct scene *load_scene(const char *path, const struct load_options *options, struct error *error);
