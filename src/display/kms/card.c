/* A DRM card: one descriptor, shared by all the outputs on it. */
#include <assert.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "display/kms/kms.h"

/* A flip's time that is further than this from ours is on another clock, or is made up. */
static const double PLAUSIBLE_SECONDS = 1;

/* libdrm gives the handler only what came with the flip, which is its serial. */
static _Thread_local const struct kms_card *card_being_read;

/* A driver with no vertical blank sends the sequence 0, and merely the time of the commit. */
static void report_flip(int fd, unsigned int sequence, unsigned int seconds,
                        unsigned int microseconds, void *serial)
{
    (void)fd;
    const double time = seconds + microseconds * 1e-6;
    const bool is_vblank = sequence && fabs(time - clock_seconds()) < PLAUSIBLE_SECONDS;
    for (struct kms_output *kms = card_being_read->outputs; kms; kms = kms->next) {
        if (kms->flip_serial == (uintptr_t)serial) {
            kms->flip_serial = 0;
            kms->output.listener.flipped(kms->output.listener.data, is_vblank ? time : 0);
        }
    }
}

void kms_card_read_events(struct kms_card *card)
{
    drmEventContext handlers = { .version = 2, .page_flip_handler = report_flip };
    card_being_read = card;
    errno = 0;
    if (!drmHandleEvent(card->fd, &handlers) || errno == EAGAIN || errno == EINTR)
        return;
    loop_watch_finish(&card->events);
    for (const struct kms_output *kms = card->outputs; kms; kms = kms->next)
        kms->output.listener.lost(kms->output.listener.data);
}

static void read_events(void *card)
{
    kms_card_read_events(card);
}

bool kms_card_become_master(const struct kms_card *card)
{
    return drmIsMaster(card->fd) || !drmSetMaster(card->fd);
}

const struct kms_output *kms_card_find_user(const struct kms_card *card, uint32_t object)
{
    const struct kms_output *kms = card->outputs;
    while (kms && kms->connector.id != object && kms->crtc.id != object && kms->plane.id != object)
        kms = kms->next;
    return kms;
}

static bool driver_is(const drmVersion *version, const char *name)
{
    return version && version->name && !strcmp(version->name, name);
}

static void identify_driver(struct kms_card *card)
{
    drmVersion *version = drmGetVersion(card->fd);
    card->is_firmware = driver_is(version, "simpledrm") || driver_is(version, "efidrm") ||
                        driver_is(version, "vesadrm") || driver_is(version, "ofdrm");
    card->atomic_freezes = driver_is(version, "vmwgfx");
    drmFreeVersion(version);
}

static struct kms_card *find_open(const struct output_request *request)
{
    struct kms_card *card = request->context->cards;
    while (card && !(card->events.loop && device_is_present(card->fd, request->path)))
        card = card->next;
    return card;
}

static int open_card(const struct output_request *request, struct kms_card **result,
                     struct error *error)
{
    struct display_context *context = request->context;
    const int fd = seat_open_device(context->seat, request->path);
    if (fd < 0)
        return output_open_error(fd, error);
    struct kms_card *card = calloc(1, sizeof *card);
    if (!card) {
        seat_close_device(context->seat, fd);
        return error_no_memory(error);
    }
    *card = (struct kms_card){ .context = context, .next = context->cards, .fd = fd };
    *result = context->cards = card;
    return 0;
}

/* For each new output, since a DisplayPort hub brings connectors of its own. */
static bool read_resources(struct kms_card *card)
{
    uint64_t has_dumb_buffers = 0;
    drmModeRes *resources = drmModeGetResources(card->fd);
    if (!resources)
        return false;
    drmModeFreeResources(card->resources);
    card->resources = resources;
    return resources->count_crtcs && resources->count_connectors &&
           !drmGetCap(card->fd, DRM_CAP_DUMB_BUFFER, &has_dumb_buffers) && has_dumb_buffers;
}

static int start(struct kms_card *card, struct error *error)
{
    identify_driver(card);
    const int status =
        loop_watch_init(&card->events, card->context->loop, card->fd, read_events, card);
    return status ? error_set(error, status, "cannot wait for flips: %s", strerror(-status)) : 0;
}

int kms_card_add_output(struct kms_output *kms, const struct output_request *request,
                        struct error *error)
{
    assert(!kms->card);
    kms->card = find_open(request);
    const int status = kms->card ? 0 : open_card(request, &kms->card, error);
    struct kms_card *card = kms->card;
    if (!card)
        return status;
    kms->next = card->outputs;
    card->outputs = kms;
    if (!read_resources(card))
        return error_set(error, -ENODEV, "not a card that can drive a screen");
    /* Without privileges, a descriptor that was not born master never becomes it. So the caller
     * does not wait on this one, but opens another. */
    if (!kms_card_become_master(card))
        return error_set(error, -EBUSY,
                         "another program is DRM master (a desktop, a boot splash or another "
                         "vitrine); stop it, or start vitrine on a free console (Ctrl+Alt+F3)");
    return kms->next ? 0 : start(card, error);
}

static void close_card(struct kms_card *card)
{
    struct kms_card **link = &card->context->cards;
    while (*link != card)
        link = &(*link)->next;
    *link = card->next;
    loop_watch_finish(&card->events);
    drmModeFreePlaneResources(card->planes);
    drmModeFreeResources(card->resources);
    seat_close_device(card->context->seat, card->fd);
    free(card);
}

void kms_card_remove_output(struct kms_output *kms)
{
    struct kms_card *card = kms->card;
    if (!card)
        return;
    struct kms_output **link = &card->outputs;
    while (*link != kms)
        link = &(*link)->next;
    *link = kms->next;
    kms->card = NULL;
    if (!card->outputs)
        close_card(card);
}
