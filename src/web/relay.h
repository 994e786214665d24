/* A client of the control protocol, on behalf of one of the page's. */
#pragma once

#include "web/exchange.h"

/* Half of the control socket's clients, so that local ones always have room. */
enum { MAX_RELAYS = CONTROL_MAX_CLIENTS / 2 };

/* Gets each reply and event, and the picture that came with it or else NULL. With a NULL line, the
 * kiosk has hung up. It may not destroy the relay. */
typedef void relay_handler(struct exchange *exchange, json_t *line,
                           const struct framebuffer *picture);

struct relay;

/* If there are too many, it refuses the exchange and gives NULL. */
struct relay *relay_create(struct exchange *exchange, relay_handler *handler);
void relay_destroy(struct relay *relay);
/* One request, with no line end in it. */
void relay_send(struct relay *relay, const char *request);
