/* Lets a signal end a run of frames between two of them, so that what is written is whole. */
#pragma once

#include <stdbool.h>

void interruption_defer(void);
bool interruption_is_pending(void);
/* SIGTERM asks for an orderly end, and this has been one. SIGINT and SIGHUP now take their usual
 * course, which a shell needs to see in order to leave its loop. */
void interruption_resume(void);
