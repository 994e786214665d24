/* The calls from before atomic commits, which every KMS driver has. */
#include <errno.h>
#include <stdlib.h>

#include "display/kms/kms.h"

static int set(const struct kms_output *kms, const struct kms_object *object,
               enum kms_property property, uint64_t value)
{
    const uint32_t id = object->properties[property];
    if (!id)
        return -ENOTSUP;
    return drmModeObjectSetProperty(kms->card->fd, object->id, DRM_MODE_OBJECT_ANY, id, value)
               ? kms_failure()
               : 0;
}

/* Setting a CRTC replaces only its primary plane, and a master that has merely let go keeps its
 * buffers on the others. */
static void disable_overlays(const struct kms_output *kms)
{
    const struct kms_card *card = kms->card;
    for (uint32_t i = 0; kms->primary && i < card->planes->count_planes; i++) {
        drmModePlane *plane = drmModeGetPlane(card->fd, card->planes->planes[i]);
        if (plane && plane->crtc_id == kms->crtc.id && plane->plane_id != kms->plane.id)
            drmModeSetPlane(card->fd, plane->plane_id, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
        drmModeFreePlane(plane);
    }
}

/* The last owner may have left a cursor up, the plane faded, the monitor in HDR or at a variable
 * rate, or its own gamma; the kernel's console turns the plane of an upside-down panel. Not every
 * driver has each. */
static void clear_leftovers(const struct kms_output *kms)
{
    set(kms, &kms->connector, PROPERTY_HDR_METADATA, 0);
    set(kms, &kms->connector, PROPERTY_COLORSPACE, 0);
    set(kms, &kms->plane, PROPERTY_ROTATION, DRM_MODE_ROTATE_0);
    set(kms, &kms->plane, PROPERTY_ALPHA, KMS_OPAQUE);
    set(kms, &kms->crtc, PROPERTY_VRR_ENABLED, 0);
    drmModeSetCursor(kms->card->fd, kms->crtc.id, 0, 0, 0);
    disable_overlays(kms);
    const uint32_t size = kms->found ? (uint32_t)kms->found->gamma_size : 0;
    uint16_t *ramp = size > 1 ? calloc(size, sizeof *ramp) : NULL;
    if (!ramp)
        return;
    for (uint32_t i = 0; i < size; i++)
        ramp[i] = (uint16_t)((uint64_t)i * 0xffff / (size - 1));
    drmModeCrtcSetGamma(kms->card->fd, kms->crtc.id, size, ramp, ramp, ramp);
    free(ramp);
}

static int set_mode(struct kms_output *kms, uint32_t framebuffer, bool trial)
{
    if (trial)
        return 0;
    if (drmModeSetCrtc(kms->card->fd, kms->crtc.id, framebuffer, 0, 0, &kms->connector.id, 1,
                       &kms->mode))
        return kms_failure();
    set(kms, &kms->connector, PROPERTY_DPMS, DRM_MODE_DPMS_ON);
    clear_leftovers(kms);
    return 0;
}

static int flip(struct kms_output *kms, uint32_t framebuffer, const struct rect *damage,
                uint32_t count)
{
    (void)damage;
    (void)count;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel only hands it back */
    void *serial = (void *)kms->flip_serial;
    return drmModePageFlip(kms->card->fd, kms->crtc.id, framebuffer, DRM_MODE_PAGE_FLIP_EVENT,
                           serial)
               ? kms_failure()
               : 0;
}

static int switch_off(struct kms_output *kms)
{
    return set(kms, &kms->connector, PROPERTY_DPMS, DRM_MODE_DPMS_OFF);
}

const struct kms_commits kms_legacy_commits = { set_mode, flip, switch_off };
