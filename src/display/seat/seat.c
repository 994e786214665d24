#include "display/seat/seat.h"

#include <errno.h>
#include <stdlib.h>

#include "base/log.h"
#include "display/devices.h"
#include "display/seat/manager.h"
#include "display/seat/vt.h"

struct seat {
    struct loop *loop;
    struct seat_manager *manager; /* NULL: devices are opened directly */
    bool has_vt, locked, active;
    seat_handler *handler;
    void *data;
};

static void set_active(void *data, bool active)
{
    struct seat *seat = data;
    if (seat->active == active)
        return;
    seat->active = active;
    if (seat->handler)
        seat->handler(seat->data, active);
}

static int join_manager(struct seat *seat, const struct seat_options *options, struct error *error)
{
    const bool forced = options->kind == SEAT_LIBSEAT;
    if (!forced && (options->kind == SEAT_DIRECT || options->vt || !seat_manager_is_likely()))
        return 0;
    seat->active = false;
    seat->manager = seat_manager_create(seat->loop, set_active, seat, error);
    if (forced || (seat->manager && seat->active))
        return seat->manager ? 0 : -ENOTCONN;
    /* A seat that is another program's may never be handed over. */
    log_info("opening devices directly: %s",
             seat->manager ? "the seat is not active" : error->message);
    seat_manager_destroy(seat->manager);
    seat->manager = NULL;
    seat->active = true;
    return 0;
}

static int open_vt(struct seat *seat, int32_t number, struct error *error)
{
    if (seat->manager || number == NONE)
        return 0;
    const int status = vt_open(number, error);
    seat->has_vt = !status;
    if (status && !number)
        log_debug("going on without a console: %s", error->message);
    return number ? status : 0;
}

struct seat *seat_create(struct loop *loop, const struct seat_options *options, bool locked,
                         seat_handler *handler, void *data, struct error *error)
{
    struct seat *seat = calloc(1, sizeof *seat);
    if (!seat) {
        error_no_memory(error);
        return NULL;
    }
    *seat = (struct seat){ .loop = loop, .locked = locked, .active = true };
    struct error cause;
    if (join_manager(seat, options, &cause) || open_vt(seat, options->vt, &cause)) {
        error_set(error, 0, "%s", cause.message);
        seat_destroy(seat);
        return NULL;
    }
    seat->handler = handler;
    seat->data = data;
    return seat;
}

void seat_destroy(struct seat *seat)
{
    if (!seat)
        return;
    seat->handler = NULL;
    seat_manager_destroy(seat->manager);
    if (seat->has_vt)
        vt_close();
    free(seat);
}

void seat_come_forward(struct seat *seat)
{
    if (seat->has_vt)
        vt_activate();
}

bool seat_claim_console(struct seat *seat)
{
    struct error error;
    if (seat->has_vt && vt_take(seat->loop, seat->locked, set_active, seat, &error)) {
        log_warning("going on without a console: %s", error.message);
        seat->has_vt = false;
    }
    if (seat->has_vt)
        set_active(seat, vt_is_active());
    return seat->has_vt || seat->manager;
}

void seat_mute_console(struct seat *seat, bool muted)
{
    if (seat->has_vt)
        vt_mute(muted);
}

bool seat_reclaim_console(struct seat *seat)
{
    return seat->has_vt && vt_retake();
}

bool seat_is_lost(const struct seat *seat)
{
    return seat->manager && seat_manager_is_lost(seat->manager);
}

bool seat_is_active(const struct seat *seat)
{
    return seat->active;
}

void seat_switch(struct seat *seat, int32_t vt)
{
    if (seat->manager)
        seat_manager_switch(seat->manager, vt);
    else if (seat->has_vt)
        vt_switch(vt);
    else
        log_info("cannot switch consoles without one: start vitrine on a console, or as root");
}

int seat_open_device(struct seat *seat, const char *path)
{
    return seat->manager ? seat_manager_open(seat->manager, path) : device_open(path);
}

void seat_close_device(struct seat *seat, int fd)
{
    if (seat->manager)
        seat_manager_release(seat->manager, fd);
    device_close(fd);
}
