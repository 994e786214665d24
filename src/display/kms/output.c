/* One connector of a card as an output. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "display/kms/kms.h"

static int modeset(struct output *output, uint32_t buffer)
{
    struct kms_output *kms = (struct kms_output *)output;
    const int status = kms->commits->set_mode(kms, kms->buffers[buffer].id, false);
    kms->touched |= !status;
    kms->was_reset = false;
    kms->flip_serial = 0;
    return status;
}

static int flip(struct output *output, uint32_t buffer, bool partial)
{
    struct kms_output *kms = (struct kms_output *)output;
    const struct display_buffer *frame = &output->buffers[buffer];
    kms->flip_serial = ++kms->card->last_serial ?: ++kms->card->last_serial;
    return kms->commits->flip(kms, kms->buffers[buffer].id, frame->damage,
                              partial ? frame->damage_count : 0);
}

static void read_events(struct output *output)
{
    kms_card_read_events(((struct kms_output *)output)->card);
}

/* Committing the same mode again would be no modeset, and would leave the hardware as it is. If
 * this fails, so will what follows, and that says why. */
static void reset(struct output *output)
{
    struct kms_output *kms = (struct kms_output *)output;
    kms->commits->switch_off(kms);
    kms->was_reset = true;
}

static int blank(struct output *output, bool blanked)
{
    struct kms_output *kms = (struct kms_output *)output;
    kms->touched |= blanked;
    return blanked ? kms->commits->switch_off(kms) : 0;
}

static void leave(struct output *output)
{
    drmDropMaster(((struct kms_output *)output)->card->fd);
}

static bool has_same_modes(const drmModeConnector *a, const drmModeConnector *b)
{
    return a->count_modes == b->count_modes &&
           !memcmp(a->modes, b->modes, (size_t)a->count_modes * sizeof *a->modes);
}

static int revalidate(struct output *output)
{
    const struct kms_output *kms = (struct kms_output *)output;
    const struct kms_card *card = kms->card;
    if (card->is_firmware || !device_is_present(card->fd, output->info.device) ||
        !kms_card_become_master(card))
        return -ESTALE;
    drmModeConnector *now = drmModeGetConnector(card->fd, kms->connector.id);
    int status = -ESTALE;
    if (now && now->connection == DRM_MODE_DISCONNECTED)
        status = -ENOLINK;
    else if (now && now->connection == DRM_MODE_CONNECTED && has_same_modes(now, kms->port))
        status = 0;
    drmModeFreeConnector(now);
    return status;
}

static bool is_intact(const struct output *output)
{
    const struct kms_output *kms = (const struct kms_output *)output;
    const int fd = kms->card->fd;
    if (kms->card->is_firmware || !device_is_present(fd, output->info.device))
        return false;
    drmModeConnector *now = drmModeGetConnector(fd, kms->connector.id);
    struct kms_object connector;
    const bool intact =
        now && now->connection == kms->port->connection && has_same_modes(now, kms->port) &&
        !kms_object_init(&connector, fd, kms->connector.id, DRM_MODE_OBJECT_CONNECTOR) &&
        connector.values[PROPERTY_LINK_STATUS] == DRM_MODE_LINK_STATUS_GOOD;
    drmModeFreeConnector(now);
    return intact;
}

/* A CRTC that had to be reset stays off: lit again, it could get stuck and hold up the closing. */
static void restore_crtc(struct kms_output *kms)
{
    drmModeCrtc *found = kms->found;
    if (kms->touched && !kms->was_reset && found && found->mode_valid && found->buffer_id &&
        drmIsMaster(kms->card->fd))
        drmModeSetCrtc(kms->card->fd, found->crtc_id, found->buffer_id, found->x, found->y,
                       &kms->connector.id, 1, &found->mode);
}

static void destroy(struct output *output)
{
    struct kms_output *kms = (struct kms_output *)output;
    restore_crtc(kms);
    kms_remove_buffers(kms);
    drmModeFreeCrtc(kms->found);
    drmModeFreePlane(kms->primary);
    drmModeFreeConnector(kms->port);
    kms_card_remove_output(kms);
    free(kms);
}

static int choose_commits(struct kms_output *kms, const struct output_request *request,
                          struct error *error)
{
    const struct kms_card *card = kms->card;
    if (card->is_firmware && request->strict)
        return error_set(error, -EAGAIN, "it is the firmware's framebuffer");
    if (request->backend == DISPLAY_KMS_LEGACY) {
        kms->commits = &kms_legacy_commits;
        drmSetClientCap(card->fd, DRM_CLIENT_CAP_UNIVERSAL_PLANES, 1); /* for the list of formats */
        return 0;
    }
    kms->commits = &kms_atomic_commits;
    if (card->atomic_freezes && request->options->backend == DISPLAY_AUTO)
        return error_set(error, -ENOTSUP, "vmwgfx can freeze under atomic flips");
    if (drmSetClientCap(card->fd, DRM_CLIENT_CAP_ATOMIC, 1))
        return error_set(error, -ENOTSUP, "its driver has no atomic mode setting");
    return 0;
}

static int set_up(struct kms_output *kms, const struct output_request *request, struct error *error)
{
    int status = kms_card_add_output(kms, request, error);
    if (!status)
        status = choose_commits(kms, request, error);
    if (!status)
        status = kms_choose_connector(kms, request, error);
    if (!status)
        status = kms_choose_crtc(kms, request, error);
    if (status)
        return status;
    kms->found = drmModeGetCrtc(kms->card->fd, kms->crtc.id);
    return kms_choose_mode(kms, request, error);
}

int kms_open(const struct output_request *request, struct output **output, struct error *error)
{
    static const struct output_ops ops = {
        .destroy = destroy,
        .modeset = modeset,
        .flip = flip,
        .read_events = read_events,
        .reset = reset,
        .add_buffer = kms_add_buffer,
        .blank = blank,
        .leave = leave,
        .revalidate = revalidate,
        .is_intact = is_intact,
    };
    struct kms_output *kms = calloc(1, sizeof *kms);
    if (!kms)
        return error_no_memory(error);
    kms->output.ops = &ops;
    kms->output.info.backend = request->backend;
    snprintf(kms->output.info.device, DEVICE_PATH_SIZE, "%s", request->path);
    const int status = set_up(kms, request, error);
    if (status)
        destroy(&kms->output);
    else
        *output = &kms->output;
    return status;
}
