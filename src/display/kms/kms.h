/* What the files of the KMS back end share. A card is the descriptor, with the right to be master
 * and the events. It owns its outputs, each a connector with the CRTC and the plane that feed it.
 * Atomic and legacy mode setting differ only in the table of struct kms_commits. */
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

struct kms_output;

struct kms_commits {
    /* With `trial`, only asks whether it would work, if the driver can say. */
    int (*set_mode)(struct kms_output *kms, uint32_t framebuffer, bool trial);
    /* No rectangles mean that all has changed. */
    int (*flip)(struct kms_output *kms, uint32_t framebuffer, const struct rect *damage,
                uint32_t count);
    int (*switch_off)(struct kms_output *kms);
};

extern const struct kms_commits kms_atomic_commits, kms_legacy_commits;

struct kms_card {
    struct display_context *context;
    struct kms_card *next;
    struct kms_output *outputs; /* it is open for as long as it has any */
    int fd;
    struct loop_watch events;
    bool is_firmware;    /* a firmware framebuffer, which a native driver may replace */
    bool atomic_freezes; /* its atomic flips can report success and show nothing */
    drmModeRes *resources;
    drmModePlaneRes *planes; /* NULL on old legacy drivers */
    uintptr_t last_serial;   /* each flip has a number, which comes back in its event */
};

struct kms_output {
    struct output output;
    struct kms_card *card;
    struct kms_output *next; /* of the card's */
    const struct kms_commits *commits;
    bool touched;   /* the CRTC is no longer as `found` */
    bool was_reset; /* since the mode was last set */
    drmModeConnector *port;
    drmModePlane *primary; /* may be NULL with legacy commits */
    drmModeCrtc *found;
    struct kms_object connector, crtc, plane;
    drmModeModeInfo mode;
    uint32_t fourcc;
    struct kms_buffer buffers[OUTPUT_MAX_BUFFERS];
    uintptr_t flip_serial; /* whose event is awaited, or 0 */
};

/* Gives the output to the card at `path`, which is opened unless it is open already, and sets
 * `card`. The errors are those of kms_open; remove the output whatever the result. */
int kms_card_add_output(struct kms_output *kms, const struct output_request *request,
                        struct error *error);
/* Closes the card with its last output. */
void kms_card_remove_output(struct kms_output *kms);
bool kms_card_become_master(const struct kms_card *card);
/* Tells each output's listener of its flips. */
void kms_card_read_events(struct kms_card *card);
/* The output that has this connector, CRTC or plane, or NULL. */
const struct kms_output *kms_card_find_user(const struct kms_card *card, uint32_t object);

/* libdrm's calls return a negative number or NULL, and leave the cause in errno. */
int kms_failure(void);

int kms_object_init(struct kms_object *object, int fd, uint32_t id, uint32_t type);

/* Sets `port` and `connector`; the errors are those of kms_open. */
int kms_choose_connector(struct kms_output *kms, const struct output_request *request,
                         struct error *error);
/* Sets `crtc`, `primary` and `plane`. */
int kms_choose_crtc(struct kms_output *kms, const struct output_request *request,
                    struct error *error);
/* Sets `mode` and `fourcc`, and adds two buffers. */
int kms_choose_mode(struct kms_output *kms, const struct output_request *request,
                    struct error *error);

void kms_connector_name(const drmModeConnector *connector, char name[CONNECTOR_NAME_SIZE]);
struct display_mode kms_describe_mode(const drmModeModeInfo *mode);

int kms_add_buffer(struct output *output);
void kms_remove_buffers(struct kms_output *kms);
