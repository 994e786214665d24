/* A std::istream for C to hand to a C++ library. */
#pragma once

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Copies up to `size` bytes from `offset` on, and gives their number. */
typedef size_t cxx_istream_fetch(const void *data, char *buffer, size_t size, size_t offset);

/* NULL when memory runs out. */
struct cxx_istream *cxx_istream_create(cxx_istream_fetch *fetch, const void *data, size_t size);
void cxx_istream_destroy(struct cxx_istream *stream);

#ifdef __cplusplus
}
#endif
