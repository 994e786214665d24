#pragma once

#include <errno.h>

#include "base/log.h"
#include "load/cache/cache.h"
#include "load/cache/inputs.h"
#include "load/cache/prepared.h"

/* A model or picture in the scene that has entries, or deserves them. */
struct cached_file {
    struct store_key key; /* its real path and options; the build and the inputs' contents */
    struct digest outline_name;
    struct item_run geometries, images;
    bool is_outline;
};

struct cache {
    struct cache_options options;
    ARRAY(struct cached_file) files;
    ARRAY(struct digest) refused_outlines; /* these outlast a retry */
    struct known_files known;
    bool must_retry;
};

/* The version of every entry; NULL if it cannot be told. */
const struct digest *cache_build_digest(void);

/* Logs what became of an attempt to use an entry, and passes on the result. */
static inline int cache_log_lookup(const char *what, int result)
{
    if (result == 0)
        log_debug("cache: using %s", what);
    else if (result != -ENOENT)
        log_debug("cache: cannot use %s: %s", what,
                  result == -ESTALE                         ? "out of date"
                  : result == -EBADMSG || result == -EPROTO ? "damaged"
                                                            : strerror(-result));
    return result;
}
