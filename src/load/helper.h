/* One run of the import helper, seen from outside. */
#pragma once

#include <limits.h>
#include <sys/types.h>

#include "base/wire.h"
#include "load/load.h"

#define HELPER_BASE_SECONDS 30.0

struct helper {
    struct wire wire; /* reads its reply */
    const struct load_monitor *monitor;
    pid_t pid;
    int fd;
    double seconds_allowed, seconds_used;
    bool reads_cad;
    size_t buffer_start, buffer_end;
    char buffer[16384];
};

/* Beside the program or library that holds this code, as in a build tree, or else where it was
 * installed. */
void helper_find_program(char path[PATH_MAX]);

/* Starts the program that is the first of the arguments. `monitor` may be NULL. */
int helper_init(struct helper *helper, const char *const *arguments, double seconds_allowed,
                const struct load_monitor *monitor, struct error *error);
/* Gives it longer, in proportion to the size of a file that it has to read. */
void helper_allow_time_for(struct helper *helper, const char *path);
/* Gives it several times as long, once: exact surfaces are slow to turn into triangles. */
void helper_allow_time_for_cad(struct helper *helper);
/* Ends the process. Returns the wire's status, and explains a bad one as a fault in `path`. */
int helper_finish(struct helper *helper, const char *path, struct error *error);
