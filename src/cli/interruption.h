/* Lets a signal end a command at a point where what it has written is whole. */
#pragma once

#include <stdbool.h>

/* Until interruption_defer there is nothing to spoil, so SIGTERM ends the process at once, with
 * status 0. Unlike a flag, that also gets it out of a read from a dead mount. */
void interruption_init(void);
void interruption_defer(void);
bool interruption_is_pending(void);
/* SIGTERM asks for an orderly end, and this has been one. SIGINT and SIGHUP now take their usual
 * course, which a shell needs to see in order to leave its loop. */
void interruption_resume(void);
