/* Requests from the broker, and their replies. None that changes the show is carried out twice. */
#pragma once

#include "fleet/channel.h"
#include "fleet/member.h"

enum { REMEMBERED_REQUESTS = 4096 };

/* A zeroed one can be finished. */
struct fleet_requests {
    const struct fleet_member *member;
    struct channel in_turn, at_once;
    struct channel for_wall; /* what every box of its wall hears for itself */
    loop_callback *answered;
    void *data;

    /* A ring of those that had an `id`. */
    ARRAY(struct known_request) known;
    size_t oldest;
};

int fleet_requests_init(struct fleet_requests *requests, const struct fleet_member *member,
                        loop_callback *answered, void *data);
void fleet_requests_finish(struct fleet_requests *requests);

void fleet_requests_subscribe(const struct fleet_requests *requests);
/* Passes over a message on any other topic. */
void fleet_requests_take(struct fleet_requests *requests, const struct mqtt_letter *letter);
