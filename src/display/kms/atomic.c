/* Atomic commits. Requests are laid out here as the ioctl wants them, because libdrm's builder
 * allocates several times for each one. */
#include <errno.h>

#include "display/kms/kms.h"

enum { MAX_SETTINGS = 512 };

/* The first failure is kept, so that building needs no checks. */
struct atomic_request {
    int status;
    uint32_t object_count, setting_count;
    uint32_t objects[MAX_SETTINGS], settings_per_object[MAX_SETTINGS], properties[MAX_SETTINGS];
    uint64_t values[MAX_SETTINGS];
};

_Static_assert(sizeof(struct rect) == sizeof(struct drm_mode_rect), "damage is sent as it is");

static void set(struct atomic_request *request, const struct kms_object *object,
                enum kms_property property, uint64_t value)
{
    if (!request->status && !object->properties[property])
        request->status = -ENOTSUP;
    if (!request->status && request->setting_count == MAX_SETTINGS)
        request->status = -E2BIG;
    if (request->status)
        return;
    if (!request->object_count || request->objects[request->object_count - 1] != object->id)
        request->objects[request->object_count++] = object->id;
    request->settings_per_object[request->object_count - 1]++;
    request->properties[request->setting_count] = object->properties[property];
    request->values[request->setting_count++] = value;
}

static void set_if_present(struct atomic_request *request, const struct kms_object *object,
                           enum kms_property property, uint64_t value)
{
    if (object->properties[property])
        set(request, object, property, value);
}

static int commit(struct kms_output *kms, const struct atomic_request *request, uint32_t flags)
{
    struct drm_mode_atomic atomic = {
        .flags = flags,
        .count_objs = request->object_count,
        .objs_ptr = (uintptr_t)request->objects,
        .count_props_ptr = (uintptr_t)request->settings_per_object,
        .props_ptr = (uintptr_t)request->properties,
        .prop_values_ptr = (uintptr_t)request->values,
        .user_data = flags & DRM_MODE_PAGE_FLIP_EVENT ? kms->flip_serial : 0,
    };
    if (request->status)
        return request->status;
    return drmIoctl(kms->card->fd, DRM_IOCTL_MODE_ATOMIC, &atomic) ? kms_failure() : 0;
}

/* Detaches each of `ids` that neither this output nor a lit one of the same card uses. The last
 * master may have left a cursor or an overlay up, or our CRTC on another connector. */
static void release_others(struct atomic_request *request, const struct kms_output *kms,
                           uint32_t type, const uint32_t *ids, uint32_t count)
{
    for (uint32_t i = 0; i < count && !request->status; i++) {
        struct kms_object other;
        const struct kms_output *user = kms_card_find_user(kms->card, ids[i]);
        if (user && (user == kms || user->touched))
            continue;
        const int status = kms_object_init(&other, kms->card->fd, ids[i], type);
        request->status = status == -ENOENT ? 0 : status;
        static const enum kms_property links[] = { PROPERTY_CRTC_ID, PROPERTY_FB_ID,
                                                   PROPERTY_ACTIVE, PROPERTY_MODE_ID };
        for (size_t link = 0; link < COUNT_OF(links); link++)
            if (other.values[links[link]])
                set(request, &other, links[link], 0);
    }
}

static void set_plane(struct atomic_request *request, const struct kms_output *kms,
                      uint32_t framebuffer)
{
    const struct kms_object *plane = &kms->plane;
    const uint64_t width = kms->mode.hdisplay, height = kms->mode.vdisplay;
    set(request, plane, PROPERTY_FB_ID, framebuffer);
    set(request, plane, PROPERTY_CRTC_ID, kms->crtc.id);
    set(request, plane, PROPERTY_SRC_X, 0);
    set(request, plane, PROPERTY_SRC_Y, 0);
    set(request, plane, PROPERTY_SRC_W, width << 16);
    set(request, plane, PROPERTY_SRC_H, height << 16);
    set(request, plane, PROPERTY_CRTC_X, 0);
    set(request, plane, PROPERTY_CRTC_Y, 0);
    set(request, plane, PROPERTY_CRTC_W, width);
    set(request, plane, PROPERTY_CRTC_H, height);
    set_if_present(request, plane, PROPERTY_ROTATION, DRM_MODE_ROTATE_0);
    set_if_present(request, plane, PROPERTY_ALPHA, KMS_OPAQUE);
}

static int set_mode(struct kms_output *kms, uint32_t framebuffer, bool trial)
{
    uint32_t mode;
    if (drmModeCreatePropertyBlob(kms->card->fd, &kms->mode, sizeof kms->mode, &mode))
        return kms_failure();
    const drmModeRes *all = kms->card->resources;
    struct atomic_request request = { 0 };
    release_others(&request, kms, DRM_MODE_OBJECT_CONNECTOR, all->connectors,
                   (uint32_t)all->count_connectors);
    release_others(&request, kms, DRM_MODE_OBJECT_CRTC, all->crtcs, (uint32_t)all->count_crtcs);
    release_others(&request, kms, DRM_MODE_OBJECT_PLANE, kms->card->planes->planes,
                   kms->card->planes->count_planes);
    set(&request, &kms->connector, PROPERTY_CRTC_ID, kms->crtc.id);
    set_if_present(&request, &kms->connector, PROPERTY_LINK_STATUS, DRM_MODE_LINK_STATUS_GOOD);
    set_if_present(&request, &kms->connector, PROPERTY_HDR_METADATA, 0);
    set_if_present(&request, &kms->connector, PROPERTY_COLORSPACE, 0);
    set(&request, &kms->crtc, PROPERTY_MODE_ID, mode);
    set(&request, &kms->crtc, PROPERTY_ACTIVE, 1);
    set_if_present(&request, &kms->crtc, PROPERTY_GAMMA_LUT, 0);
    set_if_present(&request, &kms->crtc, PROPERTY_DEGAMMA_LUT, 0);
    set_if_present(&request, &kms->crtc, PROPERTY_CTM, 0);
    set_if_present(&request, &kms->crtc, PROPERTY_VRR_ENABLED, 0);
    set_plane(&request, kms, framebuffer);

    const int status = commit(
        kms, &request, DRM_MODE_ATOMIC_ALLOW_MODESET | (trial ? DRM_MODE_ATOMIC_TEST_ONLY : 0));
    drmModeDestroyPropertyBlob(kms->card->fd, mode); /* the CRTC keeps its own reference */
    return status;
}

static int flip(struct kms_output *kms, uint32_t framebuffer, const struct rect *damage,
                uint32_t count)
{
    struct atomic_request request = { 0 };
    uint32_t clips = 0; /* none means everything, so failing to make them does no harm */
    if (count && kms->plane.properties[PROPERTY_DAMAGE_CLIPS])
        drmModeCreatePropertyBlob(kms->card->fd, damage, count * sizeof *damage, &clips);
    set(&request, &kms->plane, PROPERTY_FB_ID, framebuffer);
    set_if_present(&request, &kms->plane, PROPERTY_DAMAGE_CLIPS, clips);
    const int status = commit(kms, &request, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
    if (clips)
        drmModeDestroyPropertyBlob(kms->card->fd, clips);
    return status;
}

static int switch_off(struct kms_output *kms)
{
    struct atomic_request request = { 0 };
    set(&request, &kms->crtc, PROPERTY_ACTIVE, 0);
    return commit(kms, &request, DRM_MODE_ATOMIC_ALLOW_MODESET);
}

const struct kms_commits kms_atomic_commits = { set_mode, flip, switch_off };
