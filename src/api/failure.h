/* How the public functions fail: with a message kept for vitrine_last_error. */
#pragma once

#include <errno.h>

#include "base/error.h"

/* The calling thread's. */
struct error *last_error(void);

#define FAIL(code, ...) error_set(last_error(), code, __VA_ARGS__)
/* Blames an argument of the function that it stands in. */
#define REFUSE(what) FAIL(-EINVAL, "%s: %s", __func__, what)

/* Passes a result on, describing it if it is -ENOMEM. */
static inline int note_no_memory(int result)
{
    return result == -ENOMEM ? error_no_memory(last_error()) : result;
}
