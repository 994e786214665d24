/* The content folders: all that loading may read while a network can ask for files or write them.
 *
 * A confinement is a string of absolute paths without links, each ended by a newline, so it can be
 * copied and handed to the import helper as it is. NULL confines nothing; "" allows nothing. A path
 * is judged by where it leads once links and ".." have been followed. Hidden files and folders
 * below a listed one are outside, since a content folder may be someone's home.
 *
 * Whoever loads enters one first. file_open and disk_tree then obey it, and so does every helper
 * that the thread starts. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include "base/error.h"

#define CONFINEMENT_VARIABLE "VITRINE_CONFINEMENT" /* in the helper's environment */
#define CONFINEMENT_REFUSAL "this is outside the content folders"

/* Adds a folder or one file, which need not exist yet, to a string from malloc or to NULL. */
int confinement_add(char **confinement, const char *path, struct error *error);
bool confinement_holds(const char *confinement, const char *path);

/* For the calling thread, which borrows the string. Returns the one that it had before. */
const char *confinement_enter(const char *confinement);
/* For all threads that have entered none. Call it before there are any others. */
void confinement_enter_process(const char *confinement);
const char *confinement_current(void);

/* Whether the calling thread may look at this path. The answer does not tell whether it exists. */
static inline bool confinement_allows(const char *path)
{
    return confinement_holds(confinement_current(), path);
}
