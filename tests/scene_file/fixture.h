#pragma once

#include "harness.h"
#include "load/scene_file.h"

#define SCENES_DIR SOURCE_DIR "/scenes"

#define ASSERT_VEC3(actual, want_x, want_y, want_z)   \
    do {                                              \
        const struct vec3 got = (actual);             \
        ck_assert_double_eq_tol(got.x, want_x, 1e-4); \
        ck_assert_double_eq_tol(got.y, want_y, 1e-4); \
        ck_assert_double_eq_tol(got.z, want_z, 1e-4); \
    } while (0)
#define ASSERT_COLOR(color, red, green, blue) \
    ASSERT_VEC3(((struct vec3){ (color).r, (color).g, (color).b }), red, green, blue)

/* Reads text as if it were scenes/t.yaml, with one override or none. */
struct scene *try_text(const char *text, size_t size, const char *override, struct error *error);
/* The same, but it must load. */
struct scene *load_text(const char *text, const char *override);
/* Without the studio, which takes time to make. */
struct scene *load_unlit(const char *text);

/* Where a point of a named node is at some time. */
struct vec3 place_of(struct scene *scene, const char *name, struct vec3 point, double seconds);
