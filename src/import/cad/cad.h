/* STEP and IGES, the exchange formats of CAD programs. */
#pragma once

#include "import/readers.h"

model_reader iges_read, step_read;

/* Each goes by a file's first bytes. IGES is laid out in columns, so they must not have been
 * recoded; STEP's must be UTF-8, and start at the first word. */
bool iges_has_signature(const struct bytes *head);
bool step_has_signature(const char *text);
