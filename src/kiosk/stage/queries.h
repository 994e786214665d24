/* The requests with which an editor looks into the show. They change no file. */
#pragma once

#include "kiosk/control/request.h"
#include "kiosk/stage/guide.h"

/* What is kept of a request that has to wait for the scene to be free. */
struct scene_query {
    uint64_t ticket;
    enum request_kind kind; /* REQUEST_POINT, REQUEST_CAMERA or REQUEST_HIGHLIGHT */
    double position[2];
    int32_t node;
};

/* At any time. As many of the items from `from` on as fit a reply; NULL when memory runs out. */
json_t *queries_list(const struct guide *guide, enum request_list list, size_t from);
/* Between frames. Replies to whoever waits for the ticket. */
void queries_answer(struct guide *guide, const struct scene_query *query);
