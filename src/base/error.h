/* A function that can fail returns 0 or a negative errno (a constructor: NULL). Where a person
 * needs to know more, it also fills in a struct error. */
#pragma once

#include "base/macros.h"

struct error {
    char message[1024]; /* "file:line:column: what is wrong"; one line of printable UTF-8 */
};

/* Each returns its code, so that a failure is one statement. `error` may be NULL. */
int error_set(struct error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);
/* Puts "context: " before the message. */
int error_prefix(struct error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);
int error_no_memory(struct error *error);
