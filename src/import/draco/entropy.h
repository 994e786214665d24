/* Draco's entropy coding, which is rANS: a number whose low bits pick a symbol, each symbol owning
 * a share of their values as large as its probability. */
#pragma once

#include "import/draco/stream.h"

struct rans {
    const uint8_t *data;
    size_t left;           /* bytes are taken from the end */
    uint32_t state, floor; /* below the floor, the state takes in another byte */
};

/* A run of yes and no with one fixed probability. It may be read beyond its end. */
struct flags {
    struct rans rans;
    uint32_t yes_share; /* of 256 */
};

void flags_open(struct flags *flags, struct stream *stream);
bool flags_read(struct flags *flags);

/* Reads `count` tuples of `width` numbers. Returns the stream's status. */
int symbols_read(struct stream *stream, uint32_t *numbers, uint32_t count, uint32_t width);
