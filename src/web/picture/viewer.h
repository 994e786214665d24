/* One open page's WebSocket. Pictures go down it as binary messages, and the kiosk's status and
 * events as text. Input comes up it, and {"type": "drawn"} for each picture. */
#pragma once

#include "web/exchange.h"

route_handler viewer_open;
