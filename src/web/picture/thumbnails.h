/* Small pictures of the playlist's files. Each takes a whole load, so they are made one at a time,
 * behind the screen's work, and kept until the file changes. */
#pragma once

#include "web/exchange.h"

/* NULL when memory runs out. */
struct thumbnails *thumbnails_create(struct site *site);
void thumbnails_destroy(struct thumbnails *thumbnails);

route_handler thumbnails_get;
