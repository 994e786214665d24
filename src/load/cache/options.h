#pragma once

#include "load/cache/store.h"

/* A zeroed one turns the cache off, as does an empty folder name or a bound of 0. */
struct cache_options {
    struct store store;
    double least_seconds; /* a file that is ready sooner than this gets no entries */
    /* How long destroying a scene waits for its entries to be written; 0: until they are. */
    uint32_t patience_seconds;
};

#define CACHE_DEFAULTS \
    ((struct cache_options){ .store.max_bytes = (uint64_t)4 << 30, .least_seconds = 0.25 })
