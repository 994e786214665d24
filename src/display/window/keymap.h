#pragma once

#include <stdint.h>

/* The KEY_* at the place of one of SDL's scancodes, or 0. */
uint32_t key_from_scancode(uint32_t scancode);
