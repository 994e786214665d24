#include "display/survey.h"

#include <linux/fb.h>
#include <math.h>
#include <stdio.h>

#include "base/json.h"
#include "display/kms/kms.h"

typedef void device_reader(json_t *entry, int fd);

static json_t *describe_mode(const drmModeModeInfo *info)
{
    const struct display_mode mode = kms_describe_mode(info);
    return json_pack("{si si sf sb sb}", "width", mode.width, "height", mode.height, "hz",
                     round(mode.hz * 100) / 100, "interlaced",
                     (info->flags & DRM_MODE_FLAG_INTERLACE) != 0, "preferred",
                     (info->type & DRM_MODE_TYPE_PREFERRED) != 0);
}

static json_t *describe_connector(int fd, const drmModeConnector *connector)
{
    char name[CONNECTOR_NAME_SIZE];
    kms_connector_name(connector, name);
    struct kms_object object;
    kms_object_init(&object, fd, connector->connector_id, DRM_MODE_OBJECT_CONNECTOR);
    json_t *modes = json_array();
    for (int i = 0; i < connector->count_modes; i++)
        json_array_append_new(modes, describe_mode(&connector->modes[i]));
    const char *status = connector->connection == DRM_MODE_CONNECTED      ? "connected"
                         : connector->connection == DRM_MODE_DISCONNECTED ? "disconnected"
                                                                          : "unknown";
    return json_pack("{ss ss si so}", "name", name, "status", status, "rotation",
                     90 * (int)object.panel_rotation, "modes", modes);
}

static void read_card(json_t *entry, int fd)
{
    drmVersion *version = drmGetVersion(fd);
    json_object_set_new(entry, "driver", json_text(version && version->name ? version->name : ""));
    drmFreeVersion(version);
    drmModeRes *resources = drmModeGetResources(fd);
    json_object_set_new(entry, "busy", json_boolean(!drmIsMaster(fd)));

    json_t *connectors = json_array();
    for (int i = 0; resources && i < resources->count_connectors; i++) {
        drmModeConnector *connector = drmModeGetConnector(fd, resources->connectors[i]);
        if (connector)
            json_array_append_new(connectors, describe_connector(fd, connector));
        drmModeFreeConnector(connector);
    }
    drmModeFreeResources(resources);
    /* Asked last, since an atomic client is shown a mode again for each of its aspect ratios. */
    json_object_set_new(entry, "atomic",
                        json_boolean(!drmSetClientCap(fd, DRM_CLIENT_CAP_ATOMIC, 1)));
    json_object_set_new(entry, "connectors", connectors);
}

static void read_framebuffer(json_t *entry, int fd)
{
    struct fb_fix_screeninfo fixed = { 0 };
    struct fb_var_screeninfo variable = { 0 };
    device_control(fd, FBIOGET_FSCREENINFO, &fixed);
    device_control(fd, FBIOGET_VSCREENINFO, &variable);
    char driver[sizeof fixed.id + 1];
    snprintf(driver, sizeof driver, "%.*s", (int)sizeof fixed.id, fixed.id);
    json_object_set_new(entry, "driver", json_text(driver));
    json_object_set_new(entry, "width", json_integer(variable.xres));
    json_object_set_new(entry, "height", json_integer(variable.yres));
    json_object_set_new(entry, "bits_per_pixel", json_integer(variable.bits_per_pixel));
}

static json_t *survey_class(enum device_class class, device_reader *reader)
{
    struct device_list devices;
    devices_list(class, &devices);
    json_t *entries = json_array();
    for (size_t i = 0; i < devices.count; i++) {
        json_t *entry = json_pack("{so}", "device", json_text(devices.paths[i]));
        const int fd = device_open(devices.paths[i]);
        if (fd >= 0) {
            reader(entry, fd);
            device_close(fd);
        } else {
            struct error error;
            output_open_error(fd, &error);
            json_object_set_new(entry, "error", json_text(error.message));
        }
        json_array_append_new(entries, entry);
    }
    return entries;
}

json_t *display_survey(void)
{
    return json_pack("{so so}", "cards", survey_class(DEVICE_CARD, read_card), "framebuffers",
                     survey_class(DEVICE_FRAMEBUFFER, read_framebuffer));
}
