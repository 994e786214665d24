/* One box of a wall. docs/wall.md says what users see.
 *
 * Every box runs the whole show, from the same input and requests, and draws its own part. What
 * could still come apart is held to one of them, the leader:
 *
 *     election   who is there, and who leads
 *     clock      the leader's time
 *     actions    input and requests, in one order for all
 *     motion     the scene's time and the cameras
 *     phases     what blinks, and what live values have set spinning
 *     cues       changes of scene
 *     visit      live values and what visitors have chosen, for a box that has missed some
 *     likeness   whether all have the same content
 */
#pragma once

#include "fleet/member.h"

struct fleet_wall;

/* NULL when memory runs out. The member must outlive it. */
struct fleet_wall *wall_create(const struct fleet_member *member,
                               const struct fleet_options *options);
void wall_destroy(struct fleet_wall *wall);

/* Any letter from the broker. */
void wall_take(struct fleet_wall *wall, const struct mqtt_letter *letter);
/* Whether another box leads it. */
bool wall_follows(const struct fleet_wall *wall);
/* Adds to the reply to `status`. */
void wall_describe(struct fleet_wall *wall, json_t *status);
