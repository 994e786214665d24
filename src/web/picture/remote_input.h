/* A browser's fingers, buttons and keys as a visitor's. Each message is a JSON object:
 *
 *     {"type": "down", "slot": 0, "x": 10, "y": 20, "time": 1.5, "pans": false}
 *     {"type": "move" or "up" or "cancel", "slot": 0, ...}
 *     {"type": "zoom", "x": 10, "y": 20, "factor": 1.15}
 *     {"type": "key", "code": "ArrowLeft", "down": true, "shift": false, "x": 10, "y": 20}
 *
 * Slots are as in input/gestures.h, and codes as in the browser's KeyboardEvent. */
#pragma once

#include <jansson.h>

#include "input/gestures.h"

/* A zeroed one, with `gestures` ready, is ready. */
struct remote_input {
    struct gestures gestures;
    uint64_t held_keys;
};

/* What makes no sense is ignored. */
void remote_input_read(struct remote_input *input, const json_t *message);
/* Lets go of everything. */
void remote_input_cancel(struct remote_input *input);
