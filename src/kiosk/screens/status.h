/* What there is to say of one screen. */
#pragma once

#include "base/pixels.h"

/* The strings last until the loop next runs. */
struct screen_status {
    const char *name;                         /* NULL if it was given none */
    uint32_t number;                          /* among those of all kiosks, from 0 */
    const char *state;                        /* "showing", "blanked", "away" or "waiting" */
    const char *backend, *device, *connector; /* empty when there is none */
    int32_t width, height;                    /* upright */
    struct rect area;                         /* of the canvas, which it shows */
    double hz;
    enum rotation rotation;
    uint64_t frames;
};
