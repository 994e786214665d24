/* The limits on unpacking. Real data seldom shrinks a hundredfold, so what grows by more than that
 * has a much lower limit of its own. That stops a decompression bomb early, and still lets a few
 * plain, uncompressed pictures through. */
#pragma once

#include <stdint.h>

#include "base/error.h"

struct unpack_budget {
    uint64_t limit; /* of `unpacked` */
    uint64_t unpacked;
    uint64_t excess; /* the part of that beyond a hundredfold growth */
};

/* Each fails with -EFBIG if `packed` bytes may not become `size`. The first only asks. Messages do
 * not name the file. */
int unpack_afford(const struct unpack_budget *budget, uint64_t packed, uint64_t size,
                  struct error *error);
int unpack_spend(struct unpack_budget *budget, uint64_t packed, uint64_t size, struct error *error);
