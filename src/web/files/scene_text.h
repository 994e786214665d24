/* Reading and saving a scene file's text. Each answers with the text and its version. */
#pragma once

#include "web/exchange.h"

route_handler scene_text_get;
/* The body is the whole text. Without a version, the file must be new. */
route_handler scene_text_put;
/* The body is one more entry for `hotspots` or `cameras`. */
route_handler scene_text_add;
