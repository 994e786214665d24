/* A DRM card as an output. */
#include "display/kms/kms.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void count_flip(int fd, unsigned int sequence, unsigned int seconds,
                       unsigned int microseconds, void *data)
{
    (void)fd;
    (void)sequence;
    (void)seconds;
    (void)microseconds;
    ((struct kms *)data)->completed_flips++;
}

static int read_events(struct output *output)
{
    struct kms *kms = (struct kms *)output;
    drmEventContext context = { .version = 2, .page_flip_handler = count_flip };
    kms->completed_flips = 0;
    errno = 0;
    if (drmHandleEvent(kms->fd, &context) && errno != EAGAIN && errno != EINTR)
        return kms_failure();
    return kms->completed_flips;
}

static int modeset(struct output *output, uint32_t buffer)
{
    struct kms *kms = (struct kms *)output;
    const int status = kms->commits->set_mode(kms, kms->buffers[buffer].id, false);
    kms->touched |= !status;
    /* That waited for earlier flips, whose events must not be taken for the next one's. */
    read_events(output);
    return status;
}

static int flip(struct output *output, uint32_t buffer, bool partial)
{
    struct kms *kms = (struct kms *)output;
    const struct display_buffer *frame = &output->buffers[buffer];
    const int status = kms->commits->flip(kms, kms->buffers[buffer].id, frame->damage,
                                          partial ? frame->damage_count : 0);
    return status ? status : OUTPUT_FLIPPING;
}

static int blank(struct output *output, bool blanked)
{
    struct kms *kms = (struct kms *)output;
    kms->touched |= blanked;
    return blanked ? kms->commits->switch_off(kms) : 0;
}

static void leave(struct output *output)
{
    drmDropMaster(((struct kms *)output)->fd);
}

static bool become_master(int fd)
{
    return drmIsMaster(fd) || !drmSetMaster(fd);
}

static bool revalidate(struct output *output)
{
    const struct kms *kms = (struct kms *)output;
    if (kms->is_firmware || !device_is_present(kms->fd, output->info.device) ||
        !become_master(kms->fd))
        return false;
    const drmModeConnector *before = kms->port;
    drmModeConnector *now = drmModeGetConnector(kms->fd, kms->connector.id);
    const bool same =
        now && now->connection == DRM_MODE_CONNECTED && now->count_modes == before->count_modes &&
        !memcmp(now->modes, before->modes, (size_t)now->count_modes * sizeof *now->modes);
    drmModeFreeConnector(now);
    return same;
}

static void destroy(struct output *output)
{
    struct kms *kms = (struct kms *)output;
    drmModeCrtc *found = kms->found;
    if (kms->touched && found && found->mode_valid && found->buffer_id && drmIsMaster(kms->fd))
        drmModeSetCrtc(kms->fd, found->crtc_id, found->buffer_id, found->x, found->y,
                       &kms->connector.id, 1, &found->mode);
    kms_remove_buffers(kms);
    drmModeFreeCrtc(found);
    drmModeFreePlane(kms->primary);
    drmModeFreePlaneResources(kms->planes);
    drmModeFreeConnector(kms->port);
    drmModeFreeResources(kms->resources);
    seat_close_device(kms->seat, kms->fd);
    free(kms);
}

static bool driver_is(const drmVersion *version, const char *name)
{
    return version && version->name && !strcmp(version->name, name);
}

static int choose_commits(struct kms *kms, const struct output_request *request,
                          struct error *error)
{
    drmVersion *version = drmGetVersion(kms->fd);
    kms->is_firmware = driver_is(version, "simpledrm") || driver_is(version, "efidrm") ||
                       driver_is(version, "vesadrm") || driver_is(version, "ofdrm");
    const bool freezes = driver_is(version, "vmwgfx");
    drmFreeVersion(version);

    if (kms->is_firmware && request->strict)
        return error_set(error, -EAGAIN, "it is the firmware's framebuffer");
    if (request->backend == DISPLAY_KMS_LEGACY) {
        kms->commits = &kms_legacy_commits;
        drmSetClientCap(kms->fd, DRM_CLIENT_CAP_UNIVERSAL_PLANES, 1); /* for the list of formats */
        return 0;
    }
    kms->commits = &kms_atomic_commits;
    if (freezes && request->options->backend == DISPLAY_AUTO)
        return error_set(error, -ENOTSUP, "vmwgfx can freeze under atomic flips");
    if (drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 1))
        return error_set(error, -ENOTSUP, "its driver has no atomic mode setting");
    return 0;
}

static int set_up(struct kms *kms, const struct output_request *request, struct error *error)
{
    uint64_t has_dumb_buffers = 0;
    kms->resources = drmModeGetResources(kms->fd);
    if (!kms->resources || !kms->resources->count_crtcs || !kms->resources->count_connectors ||
        drmGetCap(kms->fd, DRM_CAP_DUMB_BUFFER, &has_dumb_buffers) || !has_dumb_buffers)
        return error_set(error, -ENODEV, "not a card that can drive a screen");
    /* Without privileges, a descriptor that was not born master never becomes it. So the caller
     * does not wait on this one, but opens another. */
    if (!become_master(kms->fd))
        return error_set(error, -EBUSY,
                         "another program is DRM master (a desktop, a boot splash or another "
                         "vitrine); stop it, or start vitrine on a free console (Ctrl+Alt+F3)");
    int status = choose_commits(kms, request, error);
    if (!status)
        status = kms_choose_connector(kms, request, error);
    if (!status)
        status = kms_choose_crtc(kms, error);
    if (status)
        return status;
    kms->found = drmModeGetCrtc(kms->fd, kms->crtc.id);
    return kms_choose_mode(kms, request, error);
}

int kms_open(const struct output_request *request, struct output **output, struct error *error)
{
    static const struct output_ops ops = {
        .destroy = destroy,
        .modeset = modeset,
        .flip = flip,
        .read_events = read_events,
        .add_buffer = kms_add_buffer,
        .blank = blank,
        .leave = leave,
        .revalidate = revalidate,
    };
    const int fd = seat_open_device(request->seat, request->path);
    if (fd < 0)
        return output_open_error(fd, error);
    struct kms *kms = calloc(1, sizeof *kms);
    if (!kms) {
        seat_close_device(request->seat, fd);
        return error_no_memory(error);
    }
    kms->output.ops = &ops;
    kms->output.event_fd = kms->fd = fd;
    kms->output.info.backend = request->backend;
    snprintf(kms->output.info.device, DEVICE_PATH_SIZE, "%s", request->path);
    kms->seat = request->seat;
    const int status = set_up(kms, request, error);
    if (status)
        destroy(&kms->output);
    else
        *output = &kms->output;
    return status;
}
