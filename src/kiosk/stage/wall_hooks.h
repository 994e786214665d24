/* Where a wall of boxes steps in, to keep this one with the others. Zeroed, there is none. */
#pragma once

#include "kiosk/control/request.h"

struct stage_wall {
    /* For a request that has passed its checks. Gives the ticket by which the wall will answer it,
     * or 0 to have it carried out as usual. */
    uint64_t (*request)(void *data, const struct control_request *request);

    /* The rest are called between frames. */

    /* When the scene that is ready may be shown, on clock_seconds(); infinite while that is not
     * known. It may reject the scene. */
    double (*time_change)(void *data);
    void (*changed)(void *data, bool is_reload);
    /* After all else that a frame's update does. */
    void (*update)(void *data, double now);
    void *data;
};
