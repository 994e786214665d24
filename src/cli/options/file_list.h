/* The files to show, each for one screen or for all that have none of their own. */
#pragma once

#include "base/array.h"
#include "base/error.h"
#include "kiosk/screens/options.h"

/* A zeroed one is empty. */
struct file_list {
    ARRAY(char *) paths;
    ARRAY(int32_t) screens; /* for each path; in order, from NONE for the common ones */
};

/* Takes over `path`, which is NULL if memory ran out. */
int file_list_add(struct file_list *list, char *path, int32_t screen, struct error *error);
void file_list_keep_common(struct file_list *list);
void file_list_finish(struct file_list *list);

/* Those of a screen, or with NONE the common ones. Returns how many there are. */
size_t file_list_find(const struct file_list *list, int32_t screen, const char *const **paths);
