/* What the program prints. Messages go through base/log.h to standard error, in the form that
 * suits a terminal or the journal, with repeats limited. Results go to standard output. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "base/log.h"

void messages_init(void);
/* The least urgent level that is shown; LOG_LEVEL_INFO at first. */
void messages_set_level(enum log_level level);

/* Logs the error and returns EXIT_FAILURE. */
int fail(const struct error *error);

/* On a terminal, shows a bar once the work has gone on for a moment. It fits load_monitor. */
void progress_show(void *unused, const char *step, double share);
void progress_end(void);

/* Prints one line, releases `value` and returns the exit status. NULL means no memory was left. */
int print_json(json_t *value);
