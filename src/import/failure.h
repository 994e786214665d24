/* The first failure among workers that read one file. A zeroed one has none. */
#pragma once

#include <stdatomic.h>

#include "import/import.h"

struct first_failure {
    atomic_int code;
    struct error error; /* does not name the file */
};

/* Does nothing for a code of 0. */
static inline void failure_note(struct first_failure *first, int code, const struct error *error)
{
    int none = 0;
    if (code < 0 && atomic_compare_exchange_strong(&first->code, &none, code))
        first->error = *error;
}

/* When the workers are done: makes it the import's, and returns its code. */
static inline int failure_report(struct first_failure *first, struct import *import)
{
    if (first->code == 0)
        return 0;
    return error_set(&import->error, first->code, "%s: %s", import->path, first->error.message);
}
