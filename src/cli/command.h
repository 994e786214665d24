/* A command of the program. Each lives in a file of its own under commands/, and is listed in
 * main.c. */
#pragma once

#include <stdlib.h>

/* Beside EXIT_SUCCESS and EXIT_FAILURE. */
enum { EXIT_USAGE = 2 };

struct command {
    const char *name;
    const char *operands; /* as --help shows them, such as "FILE -o OUT.png" */
    const char *summary;
    const char *details; /* lines that end its --help; may be NULL */
    /* Gets the NULL-terminated words that follow its name, and returns the exit status. */
    int (*run)(char **words);
};

extern const struct command show_command;
extern const struct command render_command;
extern const struct command thumbnail_command;
extern const struct command bench_command;
extern const struct command check_command;
extern const struct command outputs_command;
extern const struct command ctl_command;
