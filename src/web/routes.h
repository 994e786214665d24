#pragma once

#include "web/exchange.h"

/* The `begin` of struct http_hooks, whose data is the site. No request reaches anything but through
 * this. */
void *routes_begin(void *data, struct http_connection *connection,
                   const struct http_request *request);
