/* A file that is being written. Until it is complete it has another name, so that a reader never
 * sees half of it and a failure leaves the old one alone. Devices, pipes and "-", which means
 * standard output, are written directly. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

struct outfile {
    FILE *stream;
    const char *name;
    char *target, *temporary; /* NULL when writing directly */
};

/* On failure there is nothing to close. */
int outfile_open(struct outfile *file, const char *name, struct error *error);
/* `result` is the writer's own, 0 or a negative errno. Keeps the file only if all went well. */
int outfile_close(struct outfile *file, int result, struct error *error);

/* Catches a wish for a format that is not written here, and an input given as the output. */
bool outfile_names_another_format(const char *name);
