/* The signals of a program that holds the console. */
#pragma once

/* Has every fatal signal give the console back first. Returns a descriptor from which SIGTERM,
 * SIGINT and SIGHUP are read instead of being delivered, or a negative errno. Call it before any
 * thread is started. */
int signals_take(void);
/* The next of those signals, or 0. */
int signals_read(int fd);
