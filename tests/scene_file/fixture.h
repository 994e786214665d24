#pragma once

#include "harness.h"
#include "load/scene_file.h"

#define SCENES_DIR SOURCE_DIR "/scenes"

/* Reads text as if it were scenes/t.yaml, with one override or none. */
struct scene *try_text(const char *text, size_t size, const char *override, struct error *error);
/* The same, but it must load. */
struct scene *load_text(const char *text, const char *override);
/* Without the studio, which takes time to make. */
struct scene *load_unlit(const char *text);

/* Where a point of a named node is at some time. */
struct vec3 place_of(struct scene *scene, const char *name, struct vec3 point, double seconds);
