/* Sorts the keys of a tile's bin. */
#pragma once

#include <stdint.h>

/* The keys are distinct, and `spare` has room for as many. */
void sort_keys(uint64_t *keys, uint64_t *spare, uint32_t count);
