/* Home Assistant's MQTT discovery. Every entity reads the retained status and sends plain requests,
 * through templates, so the kiosk has no topics just for it. */
#pragma once

#include "fleet/member.h"

/* Publishes each entity's configuration, retained. `files` are the paths that can be chosen. */
void discovery_announce(const struct fleet_member *member, const char *prefix, json_t *files);
