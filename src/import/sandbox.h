#pragma once

#include <stddef.h>

/* Confines the calling process, which must have one thread, for good. It can then read files, write
 * to the descriptors that it has, use `memory_limit` more bytes and start threads: nothing else.
 * Gives a negative errno if the kernel cannot filter system calls; the other limits hold anyway. */
int sandbox_enter(size_t memory_limit);
