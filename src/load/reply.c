#include "load/reply.h"

#include "scene/transfer.h"

const char reply_cad_step[] = "tessellating";

int reply_await_result(struct wire *wire, const struct load_monitor *monitor, struct error *error)
{
    static const char *const steps[] = {
        [STEP_READING] = "reading",
        [STEP_CAD] = reply_cad_step,
        [STEP_PICTURES] = "decoding textures",
        [STEP_NORMALS] = "finishing surfaces",
    };
    wire_require(wire, wire_number(wire, 0, UINT32_MAX) == REPLY_VERSION);
    for (size_t count = 0; wire_require(wire, count < MODEL_MAX_ITEMS); count++) {
        struct reply_message message = { 0 };
        transfer_message(wire, &message);
        int result = wire->status;
        if (result == 0 && message.kind == REPLY_PROGRESS && monitor->progress)
            monitor->progress(monitor->data, steps[message.step], message.share);
        if (result == 0 && message.kind == REPLY_FILE && monitor->file)
            monitor->file(monitor->data, message.text);
        if (result == 0 && message.kind == REPLY_SEARCH && monitor->search)
            monitor->search(monitor->data, message.text, message.name);
        if (result == 0 && message.kind == REPLY_FAILURE)
            result = error_set(error, -(int)message.code, "%s", message.text);
        free(message.text);
        free(message.name);
        if (result < 0 || message.kind == REPLY_RESULT)
            return result;
    }
    return wire->status;
}
