/* The names of brokers, kiosks and groups, and the topics that are made of them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "fleet/options.h"

/* The group that every kiosk is in. */
#define EVERY_KIOSK "all"

enum { FLEET_NAME_SIZE = 64, TOPIC_SIZE = 256 };

struct topic {
    char text[TOPIC_SIZE];
};

/* "HOST", "HOST:PORT", an IPv6 address, or "[ADDRESS]:PORT". */
int broker_address_parse(struct broker_address *address, const char *text, struct error *error);

/* Letters, digits, "-" and "_": what is safe in a topic, and what Home Assistant takes. */
int fleet_name_check(const char *name, size_t length, struct error *error);
/* The host's, as far as it makes one. */
void fleet_name_of_host(char name[FLEET_NAME_SIZE]);

/* "vitrine/NAME/LEAF". */
struct topic topic_of(const char *name, const char *leaf);
/* Whether it begins as those do. */
bool topic_is_own(const char *topic);
/* Finds the name in a topic of that form. */
bool topic_read(const char *topic, const char *leaf, char name[FLEET_NAME_SIZE]);
