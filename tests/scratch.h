/* A folder for the files of one test. Check runs each test in a process of its own. */
#pragma once

#include <stddef.h>

/* Makes an empty folder the working one, unless this test has done so already, and returns its
 * path. It is removed with all that it holds when the process exits. */
const char *scratch_enter(void);
/* These enter it first. */
void scratch_write(const char *name, const void *data, size_t size);
void scratch_write_text(const char *name, const char *text);
