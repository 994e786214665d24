/* Options as tables, which the command line, --help and the configuration file all read. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "cli/command.h"

/* Stores what `text` means in `field`, or says what was expected. It may keep `text`. */
typedef int option_parser(void *field, const char *text, struct error *error);

/* A table ends with a zeroed entry. */
struct option_spec {
    const char *name;  /* without the dashes */
    const char *value; /* as --help shows it; NULL for a switch, which is parsed as "true" */
    const char *help;
    option_parser *parse;
    size_t offset; /* of its field */
    char letter;   /* of the short form, or 0 */
};

/* A table and the struct that it fills. A list of these ends with a zeroed entry. */
struct option_group {
    const struct option_spec *specs;
    void *values;
};

enum { OPTIONS_PARSED = -1 };

/* Applies the options among `words` and leaves the operands there, NULL-terminated. It adds --help,
 * --version, --quiet and --verbose. Gives OPTIONS_PARSED, or the status to exit with. */
int options_parse(const struct command *command, const struct option_group *groups, char **words);
/* The first word that is no option, before it is known which command's options they are: all but
 * the common ones are taken to have a value. */
char **options_skip(char **words);
/* Sets one option by name. Gives -ENOENT for an unknown name, and -EINVAL for a wrong value. */
int options_set(const struct option_group *groups, const char *name, const char *text,
                struct error *error);

/* Accepts one operand, or none unless it is required. Gives OPTIONS_PARSED or EXIT_USAGE. */
int expect_file(const struct command *command, char *const *operands, bool required);
/* Says what is wrong and where to find help, and returns EXIT_USAGE. */
int usage_error(const struct command *command, const char *format, ...) PRINTF_LIKE(2, 3);
