/* The files that something was made from, each with a stamp of the state that it was read in. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/array.h"

struct source {
    char *path;
    uint64_t stamp; /* 0: it was missing */
};

/* A zeroed one is empty. */
struct sources {
    ARRAY(struct source) files;
};

void sources_finish(struct sources *sources);

/* Call it before reading the file, and off the loop's thread: it may wait a few milliseconds. */
int sources_add(struct sources *sources, const char *path);
/* Adds those of `more`, with the stamps that they have there. */
int sources_merge(struct sources *sources, const struct sources *more);

bool sources_have_changed(const struct sources *sources);
