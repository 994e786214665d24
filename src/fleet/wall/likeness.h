/* Finds the boxes whose scene, playlist or canvas is not that of most others. */
#pragma once

#include "fleet/wall/box.h"

/* A hash of its files' names and times, wherever they are kept. */
json_int_t likeness_of_playlist(const struct content *content);

void likeness_describe(const struct wall_box *box, json_t *report);
/* Logs and announces each box that has differed for a while. `different` lists their names. */
void likeness_compare(struct wall_box *box, json_t **different);
