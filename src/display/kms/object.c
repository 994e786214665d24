#include <errno.h>
#include <string.h>

#include "display/kms/kms.h"

static const char *const property_names[PROPERTY_COUNT] = {
    [PROPERTY_ACTIVE] = "ACTIVE",
    [PROPERTY_MODE_ID] = "MODE_ID",
    [PROPERTY_GAMMA_LUT] = "GAMMA_LUT",
    [PROPERTY_DEGAMMA_LUT] = "DEGAMMA_LUT",
    [PROPERTY_CTM] = "CTM",
    [PROPERTY_VRR_ENABLED] = "VRR_ENABLED",
    [PROPERTY_CRTC_ID] = "CRTC_ID",
    [PROPERTY_DPMS] = "DPMS",
    [PROPERTY_LINK_STATUS] = "link-status",
    [PROPERTY_HDR_METADATA] = "HDR_OUTPUT_METADATA",
    [PROPERTY_COLORSPACE] = "Colorspace",
    [PROPERTY_NON_DESKTOP] = "non-desktop",
    [PROPERTY_PANEL_ORIENTATION] = "panel orientation",
    [PROPERTY_TYPE] = "type",
    [PROPERTY_FB_ID] = "FB_ID",
    [PROPERTY_SRC_X] = "SRC_X",
    [PROPERTY_SRC_Y] = "SRC_Y",
    [PROPERTY_SRC_W] = "SRC_W",
    [PROPERTY_SRC_H] = "SRC_H",
    [PROPERTY_CRTC_X] = "CRTC_X",
    [PROPERTY_CRTC_Y] = "CRTC_Y",
    [PROPERTY_CRTC_W] = "CRTC_W",
    [PROPERTY_CRTC_H] = "CRTC_H",
    [PROPERTY_ROTATION] = "rotation",
    [PROPERTY_ALPHA] = "alpha",
    [PROPERTY_DAMAGE_CLIPS] = "FB_DAMAGE_CLIPS",
};

int kms_failure(void)
{
    return errno ? -errno : -EIO;
}

/* The names say which side of the panel is at the top of the casing; the picture's top must go
 * there. Only they are promised, not their numbers. */
static enum rotation panel_rotation(const drmModePropertyRes *property, uint64_t value)
{
    static const char *const sides[] = {
        [ROTATE_90] = "Right Side Up", [ROTATE_180] = "Upside Down", [ROTATE_270] = "Left Side Up"
    };
    for (int i = 0; i < property->count_enums; i++)
        for (enum rotation rotation = ROTATE_90; rotation <= ROTATE_270; rotation++)
            if (property->enums[i].value == value &&
                !strcmp(property->enums[i].name, sides[rotation]))
                return rotation;
    return ROTATE_0;
}

static int read_property(struct kms_object *object, int fd, uint32_t id, uint64_t value)
{
    drmModePropertyRes *property = drmModeGetProperty(fd, id);
    if (!property)
        return kms_failure();
    for (enum kms_property known = 0; known < PROPERTY_COUNT; known++) {
        if (strcmp(property->name, property_names[known]) != 0)
            continue;
        object->properties[known] = id;
        object->values[known] = value;
        if (known == PROPERTY_PANEL_ORIENTATION)
            object->panel_rotation = panel_rotation(property, value);
    }
    drmModeFreeProperty(property);
    return 0;
}

int kms_object_init(struct kms_object *object, int fd, uint32_t id, uint32_t type)
{
    *object = (struct kms_object){ .id = id };
    drmModeObjectProperties *list = drmModeObjectGetProperties(fd, id, type);
    if (!list)
        return kms_failure();
    int status = 0;
    for (uint32_t i = 0; i < list->count_props && !status; i++)
        status = read_property(object, fd, list->props[i], list->prop_values[i]);
    drmModeFreeObjectProperties(list);
    return status;
}
