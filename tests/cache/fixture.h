/* Models and a cache in the test's own folder. */
#pragma once

#include <glob.h>

#include "harness.h"
#include "load/load.h"
#include "scratch.h"

#define CACHE_FOLDER "deep/cache"

/* They last until the next call. */
const glob_t *list_cache(void);
void flip_byte(const char *path, size_t offset);
size_t size_of(const char *path);

/* A picture of 16 by 16 with detail in it, in the PNM format whatever its name. */
void write_picture(const char *path, uint8_t tint);
/* "hill.obj", with "hill.mtl" and the texture "skin.png". */
void write_hill(void);

/* What a user can tell of a load, and where its parts came from. */
struct load_outcome {
    uint64_t picture, report; /* hashes: of a frame; of the census, warnings and watched files */
    size_t warning_count;
    size_t helper_runs; /* that decoded a model or a picture */
    size_t meshes, borrowed_meshes, textures, borrowed_textures;
};

/* Loads with a cache that keeps even the smallest file, and waits for it to be written. It fails
 * the test unless the user could tell no difference from a load without the cache. */
struct load_outcome load_cached(const char *path);
struct load_outcome load_with(const char *path, const struct cache_options *cache);

#define ASSERT_HIT(path)                                        \
    do {                                                        \
        const struct load_outcome hit = load_cached(path);      \
        ck_assert_uint_eq(hit.helper_runs, 0);                  \
        ck_assert_uint_eq(hit.borrowed_meshes, hit.meshes);     \
        ck_assert_uint_eq(hit.borrowed_textures, hit.textures); \
    } while (0)
