/* logind or seatd, through libseat. In a build without it, none can be created. */
#pragma once

#include "display/seat/seat.h"

struct seat_manager;

/* Whether this process seems to have a seat. Asking libseat would be no test, since it falls back
 * on starting a manager of its own. */
bool seat_manager_is_likely(void);

/* Starts inactive, but `handler` may have been called by the time that it returns. */
struct seat_manager *seat_manager_create(struct loop *loop, seat_handler *handler, void *data,
                                         struct error *error);
void seat_manager_destroy(struct seat_manager *manager);
bool seat_manager_is_lost(const struct seat_manager *manager);
void seat_manager_switch(struct seat_manager *manager, int32_t vt);
int seat_manager_open(struct seat_manager *manager, const char *path);
/* The descriptor is still the caller's to close. */
void seat_manager_release(struct seat_manager *manager, int fd);
