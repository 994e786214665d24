/* A kiosk's part in a fleet. docs/fleet.md describes the topics.
 *
 * Only mqtt/ has a thread, and only it waits for the network. The rest runs on the kiosk's loop,
 * and reaches the show mostly as a client of the control protocol:
 *
 *     mqtt/broker <-> requests              <-> channel <-> stage
 *                 <-  reporter, discovery   <-  channel <-  stage
 *                  -> inputs                 -> live values
 *                 <-> wall                  <-> hooks of the stage and the kiosk
 */
#pragma once

#include "fleet/options.h"
#include "kiosk/stage/stage.h"

struct fleet;

/* The stage must be confined, and must outlive it. A broker that is away is no failure. */
struct fleet *fleet_create(struct kiosk *kiosk, struct stage *stage,
                           const struct fleet_options *options, struct error *error);
void fleet_destroy(struct fleet *fleet);
