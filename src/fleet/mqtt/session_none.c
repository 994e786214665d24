/* In place of session.c, where libmosquitto's headers were missing. */
#include <errno.h>

#include "fleet/mqtt/session.h"

int session_prepare(const struct session_plan *plan, struct error *error)
{
    (void)plan;
    return error_set(error, -ENOTSUP,
                     "this vitrine was built without MQTT (Debian: libmosquitto-dev)");
}

void session_run(struct session_plan *plan, struct error *error)
{
    session_prepare(plan, error);
}
