/* A script plays the visitor. Its taps, drags and keys take the same way as a device's, a frame
 * after they were asked for, so that they meet all that earlier requests have changed. */
#pragma once

#include "kiosk/control/request.h"
#include "kiosk/stage/guide.h"

/* A zeroed one has none. */
struct scripted_input {
    ARRAY(struct scripted_act) acts;
};

void scripted_input_finish(struct scripted_input *input);

/* At any time: a tap, a drag, a key or a hotspot. Its ticket is completed once it has acted. */
int scripted_input_add(struct scripted_input *input, struct guide *guide,
                       const struct control_request *request, uint64_t ticket, struct error *error);
/* Between frames, before the scene is changed for another. */
void scripted_input_update(struct scripted_input *input, struct guide *guide);
