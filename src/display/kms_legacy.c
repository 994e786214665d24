/* The calls from before atomic commits, which every KMS driver has. */
#include <errno.h>
#include <stdlib.h>

#include "display/kms.h"

/* The last owner may have left a cursor up, or its own gamma. Not every driver has either. */
static void clear_leftovers(const struct kms *kms)
{
    drmModeSetCursor(kms->fd, kms->crtc.id, 0, 0, 0);
    const uint32_t size = kms->found ? (uint32_t)kms->found->gamma_size : 0;
    uint16_t *ramp = size > 1 ? calloc(size, sizeof *ramp) : NULL;
    if (!ramp)
        return;
    for (uint32_t i = 0; i < size; i++)
        ramp[i] = (uint16_t)((uint64_t)i * 0xffff / (size - 1));
    drmModeCrtcSetGamma(kms->fd, kms->crtc.id, size, ramp, ramp, ramp);
    free(ramp);
}

static int set_power(const struct kms *kms, uint64_t level)
{
    const uint32_t property = kms->connector.properties[PROPERTY_DPMS];
    if (!property)
        return -ENOTSUP;
    return drmModeConnectorSetProperty(kms->fd, kms->connector.id, property, level) ? kms_failure()
                                                                                    : 0;
}

static int set_mode(struct kms *kms, uint32_t framebuffer, bool trial)
{
    if (trial)
        return 0;
    if (drmModeSetCrtc(kms->fd, kms->crtc.id, framebuffer, 0, 0, &kms->connector.id, 1, &kms->mode))
        return kms_failure();
    set_power(kms, DRM_MODE_DPMS_ON);
    clear_leftovers(kms);
    return 0;
}

static int flip(struct kms *kms, uint32_t framebuffer, const struct rect *damage, uint32_t count)
{
    (void)damage;
    (void)count;
    return drmModePageFlip(kms->fd, kms->crtc.id, framebuffer, DRM_MODE_PAGE_FLIP_EVENT, kms)
               ? kms_failure()
               : 0;
}

static int switch_off(struct kms *kms)
{
    return set_power(kms, DRM_MODE_DPMS_OFF);
}

const struct kms_commits kms_legacy_commits = { set_mode, flip, switch_off };
