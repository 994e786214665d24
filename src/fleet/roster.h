/* A fleet from the operator's end: who is in it, and who has answered. Its calls wait. */
#pragma once

#include <jansson.h>

#include "base/file.h"
#include "fleet/names.h"

struct roster;

/* Connects, and learns the retained status of each kiosk that answers to `address`. The strings
 * must outlive it. */
struct roster *roster_create(const struct broker_options *options, const char *address,
                             double patience, struct error *error);
void roster_destroy(struct roster *roster);

/* Whether the broker has gone, or has refused something. */
bool roster_is_broken(const struct roster *roster);
/* Those statuses by name, borrowed. */
json_t *roster_kiosks(const struct roster *roster);
/* Sends one request to them all. Returns the replies by name once every kiosk that is online has
 * answered or the time is up, and NULL if the broker fails. */
json_t *roster_ask(struct roster *roster, json_t *request, double patience, struct error *error);
/* What followed the line of the latest reply, such as a picture. */
const struct bytes *roster_attachment(const struct roster *roster);
/* The next event of any of them, with the name of its `kiosk`. NULL once the broker has gone. */
json_t *roster_await_event(struct roster *roster, struct error *error);
