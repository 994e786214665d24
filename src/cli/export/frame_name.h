#pragma once

#include <stdint.h>

/* The name of one file in a run. Its number replaces the first %d or %0Nd in the pattern, as in
 * ffmpeg; where there is none, "-NNNN" goes before the suffix. From malloc; NULL if none is left.
 */
char *frame_name(const char *pattern, uint32_t number);
