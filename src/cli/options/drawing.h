/* The options of every command that loads a scene or draws frames. */
#pragma once

#include "base/array.h"
#include "cli/options/options.h"
#include "load/load.h"
#include "render/renderer.h"

/* A zeroed one holds the defaults. */
struct drawing_options {
    struct renderer_options renderer;
    ARRAY(const char *) overrides;
    const char *cache_folder; /* or "none" */
    uint32_t cache_megabytes;
};

/* Both fill a struct drawing_options: --set and the cache's; and --threads with --simd. */
extern const struct option_spec load_specs[];
extern const struct option_spec renderer_specs[];

void drawing_options_finish(struct drawing_options *options);
struct cache_options drawing_cache_options(const struct drawing_options *options);
/* Loads a file, showing progress and then the warnings. NULL on failure. */
struct scene *drawing_load_scene(const char *path, const struct drawing_options *options,
                                 struct error *error);
/* The same, but leaves the warnings to the caller. */
struct scene *drawing_load_quietly(const char *path, const struct drawing_options *options,
                                   struct error *error);

/* --canvas and --origin, which fill a struct canvas_place. */
extern const struct option_spec canvas_specs[];
option_parser parse_canvas; /* which sets only the size */
/* Once all options are read: whether the origin lies on the canvas. */
int canvas_check(const struct canvas_place *place, struct error *error);
