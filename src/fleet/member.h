/* What all parts of a kiosk in a fleet go by. */
#pragma once

#include "fleet/mqtt/broker.h"
#include "fleet/names.h"
#include "kiosk/stage/stage.h"

struct fleet_member {
    char name[FLEET_NAME_SIZE];
    json_t *groups; /* their names, without EVERY_KIOSK */
    struct broker *broker;
    struct kiosk *kiosk;
    struct stage *stage;
    struct guide *guide;     /* the stage's */
    struct fleet_wall *wall; /* NULL unless it is a box of one */
};
