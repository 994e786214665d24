/* gzip (RFC 1952), through zlib. Messages do not name the file. */
#pragma once

#include <stdbool.h>

#include "base/file.h"
#include "import/archive/budget.h"

bool gzip_has_signature(const struct bytes *head);
/* Replaces the bytes by what they unpack to; on failure, by nothing. */
int gzip_unpack(struct bytes *bytes, struct unpack_budget *budget, struct error *error);
/* The same for the start of a file: it gives what can be had of the first `wanted` bytes. */
void gzip_unpack_head(struct bytes *head, size_t wanted);
