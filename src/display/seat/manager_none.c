/* For builds without libseat. */
#include "display/seat/manager.h"

#include <errno.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

bool seat_manager_is_likely(void)
{
    return false;
}

struct seat_manager *seat_manager_create(struct loop *loop, seat_handler *handler, void *data,
                                         struct error *error)
{
    error_set(error, -ENOSYS, "this vitrine was built without libseat");
    return NULL;
}

void seat_manager_destroy(struct seat_manager *manager)
{
}

bool seat_manager_is_lost(const struct seat_manager *manager)
{
    return true;
}

void seat_manager_switch(struct seat_manager *manager, int32_t vt)
{
}

int seat_manager_open(struct seat_manager *manager, const char *path)
{
    return -ENOSYS;
}

void seat_manager_release(struct seat_manager *manager, int fd)
{
}

/* NOLINTEND(misc-unused-parameters) */
