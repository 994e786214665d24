/* What the files of the KMS back end share. Atomic and legacy mode setting differ only in the
 * table of struct kms_commits. */
#pragma once

#include <xf86drm.h>
#include <xf86drmMode.h>

#include "display/output.h"

enum kms_property {
    PROPERTY_ACTIVE,
    PROPERTY_MODE_ID,
    PROPERTY_GAMMA_LUT,
    PROPERTY_DEGAMMA_LUT,
    PROPERTY_CTM,
    PROPERTY_VRR_ENABLED,
    PROPERTY_CRTC_ID,
    PROPERTY_DPMS,
    PROPERTY_LINK_STATUS,
    PROPERTY_HDR_METADATA,
    PROPERTY_COLORSPACE,
    PROPERTY_NON_DESKTOP,
    PROPERTY_PANEL_ORIENTATION,
    PROPERTY_TYPE,
    PROPERTY_FB_ID,
    PROPERTY_SRC_X,
    PROPERTY_SRC_Y,
    PROPERTY_SRC_W,
    PROPERTY_SRC_H,
    PROPERTY_CRTC_X,
    PROPERTY_CRTC_Y,
    PROPERTY_CRTC_W,
    PROPERTY_CRTC_H,
    PROPERTY_ROTATION,
    PROPERTY_ALPHA,
    PROPERTY_DAMAGE_CLIPS,
    PROPERTY_COUNT
};

enum { KMS_OPAQUE = 0xffff }; /* for PROPERTY_ALPHA */

/* A connector, CRTC or plane. */
struct kms_object {
    uint32_t id;
    uint32_t properties[PROPERTY_COUNT]; /* their ids; 0 for those that it lacks */
    uint64_t values[PROPERTY_COUNT];     /* when it was read */
    enum rotation panel_rotation;
};

struct kms_buffer {
    uint32_t handle, id;
    size_t size;
};

struct kms;

struct kms_commits {
    /* With `trial`, only asks whether it would work, if the driver can say. */
    int (*set_mode)(struct kms *kms, uint32_t framebuffer, bool trial);
    /* No rectangles mean that all has changed. */
    int (*flip)(struct kms *kms, uint32_t framebuffer, const struct rect *damage, uint32_t count);
    int (*switch_off)(struct kms *kms);
};

extern const struct kms_commits kms_atomic_commits, kms_legacy_commits;

struct kms {
    struct output output;
    const struct kms_commits *commits;
    struct seat *seat;
    int fd;
    bool is_firmware; /* a firmware framebuffer, which a native driver may replace */
    bool touched;     /* the CRTC is no longer as `found` */
    drmModeRes *resources;
    drmModePlaneRes *planes; /* NULL on old legacy drivers */
    drmModeConnector *port;
    drmModePlane *primary; /* may be NULL with legacy commits */
    drmModeCrtc *found;
    struct kms_object connector, crtc, plane;
    drmModeModeInfo mode;
    uint32_t fourcc;
    struct kms_buffer buffers[OUTPUT_MAX_BUFFERS];
    int completed_flips;
};

/* libdrm's calls return a negative number or NULL, and leave the cause in errno. */
int kms_failure(void);

int kms_object_init(struct kms_object *object, int fd, uint32_t id, uint32_t type);

/* Sets `port` and `connector`; the errors are those of kms_open. */
int kms_choose_connector(struct kms *kms, const struct output_request *request,
                         struct error *error);
/* Sets `crtc`, `primary` and `plane`. */
int kms_choose_crtc(struct kms *kms, struct error *error);
/* Sets `mode` and `fourcc`, and adds two buffers. */
int kms_choose_mode(struct kms *kms, const struct output_request *request, struct error *error);

void kms_connector_name(const drmModeConnector *connector, char name[CONNECTOR_NAME_SIZE]);
struct display_mode kms_describe_mode(const drmModeModeInfo *mode);

int kms_add_buffer(struct output *output);
void kms_remove_buffers(struct kms *kms);
