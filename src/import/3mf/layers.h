#pragma once

#include "import/3mf/properties.h"

/* Gives the soup's three corners the items that they pick from a group, and sets its material.
 * Where the group or an item does not exist, they stay as they are. */
int layers_apply(struct property_groups *properties, int32_t group_id, const int32_t picks[3],
                 struct soup *soup);
