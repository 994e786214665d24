/* The control protocol over HTTP. */
#pragma once

#include "web/exchange.h"

route_handler protocol_post, protocol_get_status, protocol_get_screenshot, protocol_get_events;

/* Answers an exchange with the kiosk's reply to this request. */
void protocol_ask(struct exchange *exchange, const char *request);
