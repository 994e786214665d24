/* The calls of libdrm that only ask. Each result is one block, counted until it is freed. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mock/kernel.h"

static const char *const property_names[PROPERTY_END] = {
    "",
    "CRTC_ID",
    "DPMS",
    "link-status",
    "HDR_OUTPUT_METADATA",
    "non-desktop",
    "panel orientation",
    "ACTIVE",
    "MODE_ID",
    "VRR_ENABLED",
    "GAMMA_LUT",
    "type",
    "rotation",
    "alpha",
    "FB_ID",
    "SRC_X",
    "SRC_Y",
    "SRC_W",
    "SRC_H",
    "CRTC_X",
    "CRTC_Y",
    "CRTC_W",
    "CRTC_H",
    "FB_DAMAGE_CLIPS",
};

/* Not in the kernel's order, since that is not promised. */
static struct drm_mode_property_enum orientations[] = {
    { 0, "Left Side Up" }, { 1, "Normal" }, { 2, "Right Side Up" }, { 3, "Upside Down" }
};

static uint32_t connector_ids[] = { FIRST_CONNECTOR, FIRST_CONNECTOR + 1 };
static uint32_t crtc_ids[] = { FIRST_CRTC, FIRST_CRTC + 1 };
static uint32_t encoder_ids[] = { FIRST_ENCODER, FIRST_ENCODER + 1 };
static uint32_t plane_ids[] = { CURSOR_PLANE, OVERLAY_PLANE, FIRST_PRIMARY, FIRST_PRIMARY + 1 };

static void *lend(const void *value, size_t size, size_t extra)
{
    void *block = calloc(1, size + extra);
    REQUIRE(block, "out of memory");
    mock.held++;
    return memcpy(block, value, size);
}

#define LEND(type, extra, ...) ((type *)lend(&(type){ __VA_ARGS__ }, sizeof(type), extra))

#define FREE_FUNCTION(name, pointer_type) \
    void name(pointer_type block)         \
    {                                     \
        mock.held -= block != NULL;       \
        free(block);                      \
    }

FREE_FUNCTION(drmFreeVersion, drmVersionPtr)
FREE_FUNCTION(drmModeFreeResources, drmModeResPtr)
FREE_FUNCTION(drmModeFreeConnector, drmModeConnectorPtr)
FREE_FUNCTION(drmModeFreeEncoder, drmModeEncoderPtr)
FREE_FUNCTION(drmModeFreeCrtc, drmModeCrtcPtr)
FREE_FUNCTION(drmModeFreePlaneResources, drmModePlaneResPtr)
FREE_FUNCTION(drmModeFreePlane, drmModePlanePtr)
FREE_FUNCTION(drmModeFreeObjectProperties, drmModeObjectPropertiesPtr)
FREE_FUNCTION(drmModeFreeProperty, drmModePropertyPtr)

drmVersionPtr drmGetVersion(int fd)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    return kernel ? LEND(drmVersion, 0, .name = (char *)kernel->card->driver) : NULL;
}

int drmGetCap(int fd, uint64_t capability, uint64_t *value)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return -1;
    *value = capability == DRM_CAP_DUMB_PREFERRED_DEPTH ? kernel->card->preferred_depth
                                                        : capability == DRM_CAP_DUMB_BUFFER;
    return 0;
}

drmModeResPtr drmModeGetResources(int fd)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel || (kernel->card->render_only && kernel_refuse(EOPNOTSUPP)))
        return NULL;
    return LEND(drmModeRes, 0, .count_crtcs = MOCK_PORTS, .crtcs = crtc_ids,
                .count_connectors = MOCK_PORTS, .connectors = connector_ids,
                .count_encoders = MOCK_PORTS, .encoders = encoder_ids);
}

static drmModeConnectorPtr get_connector(int fd, uint32_t id, bool probes)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return NULL;
    const uint32_t index = id - FIRST_CONNECTOR;
    REQUIRE(index < MOCK_PORTS, "%u is no connector", id);
    struct mock_port *port = &kernel->card->ports[index];
    port->probes += probes;
    drmModeConnector *connector = LEND(
        drmModeConnector, sizeof port->modes, .connector_id = id, .encoder_id = encoder_ids[index],
        .connector_type = index ? DRM_MODE_CONNECTOR_Composite : DRM_MODE_CONNECTOR_HDMIA,
        .connector_type_id = 1, .connection = port->connection, .count_encoders = 1,
        .encoders = &encoder_ids[index]);
    while (port->connection != DRM_MODE_DISCONNECTED && connector->count_modes < MOCK_MAX_MODES &&
           port->modes[connector->count_modes].clock)
        connector->count_modes++;
    if (connector->count_modes)
        connector->modes = memcpy(connector + 1, port->modes, sizeof port->modes);
    /* Only atomic clients see the copy of a mode with an aspect ratio. Here it must be last. */
    if (connector->count_modes && !kernel->atomic &&
        port->modes[connector->count_modes - 1].flags & DRM_MODE_FLAG_PIC_AR_MASK)
        connector->count_modes--;
    return connector;
}

drmModeConnectorPtr drmModeGetConnector(int fd, uint32_t id)
{
    return get_connector(fd, id, true);
}

drmModeConnectorPtr drmModeGetConnectorCurrent(int fd, uint32_t id)
{
    return get_connector(fd, id, false);
}

drmModeEncoderPtr drmModeGetEncoder(int fd, uint32_t id)
{
    return kernel_enter(fd, false) ? LEND(drmModeEncoder, 0, .encoder_id = id,
                                          .possible_crtcs = 1U << (id - FIRST_ENCODER))
                                   : NULL;
}

drmModeCrtcPtr drmModeGetCrtc(int fd, uint32_t id)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return NULL;
    const struct state *state = &kernel->state;
    return LEND(drmModeCrtc, 0, .crtc_id = id,
                .buffer_id = (uint32_t)state->values[FIRST_PRIMARY + id - FIRST_CRTC][P_FB_ID],
                .mode_valid = state->values[id][P_MODE_ID] != 0,
                .mode = state->modes[id - FIRST_CRTC], .gamma_size = 256);
}

drmModePlaneResPtr drmModeGetPlaneResources(int fd)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    return kernel ? LEND(drmModePlaneRes, 0, .planes = plane_ids,
                         .count_planes = kernel->universal_planes ? COUNT_OF(plane_ids) : 0)
                  : NULL;
}

drmModePlanePtr drmModeGetPlane(int fd, uint32_t id)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    return kernel ? LEND(drmModePlane, 0, .plane_id = id, .formats = kernel->card->formats,
                         .count_formats = COUNT_OF(kernel->card->formats),
                         .crtc_id = (uint32_t)kernel->state.values[id][P_CRTC_ID],
                         .possible_crtcs = id < FIRST_PRIMARY ? 3 : 1U << (id - FIRST_PRIMARY))
                  : NULL;
}

bool kernel_has_property(const struct kernel *kernel, uint32_t object, uint32_t property)
{
    const bool for_all = property == P_TYPE || property == P_ROTATION || property == P_ALPHA ||
                         property == P_VRR || (property >= P_DPMS && property <= P_ORIENTATION);
    if (!object || object >= OBJECT_END || !property || property >= PROPERTY_END ||
        (!for_all && !kernel->atomic))
        return false;
    if (object >= CURSOR_PLANE)
        return property == P_CRTC_ID || property >= P_TYPE;
    if (object >= FIRST_CRTC)
        return property >= P_ACTIVE && property <= P_GAMMA;
    return property < P_ORIENTATION ||
           (property == P_ORIENTATION && kernel->card->ports[object - FIRST_CONNECTOR].orientation);
}

static uint64_t value_of(const struct kernel *kernel, uint32_t object, uint32_t property)
{
    if (property == P_TYPE)
        return object == CURSOR_PLANE    ? DRM_PLANE_TYPE_CURSOR
               : object == OVERLAY_PLANE ? DRM_PLANE_TYPE_OVERLAY
                                         : DRM_PLANE_TYPE_PRIMARY;
    if (property == P_NON_DESKTOP)
        return kernel->card->ports[object - FIRST_CONNECTOR].non_desktop;
    for (size_t i = 0; property == P_ORIENTATION && i < COUNT_OF(orientations); i++)
        if (!strcmp(orientations[i].name,
                    kernel->card->ports[object - FIRST_CONNECTOR].orientation))
            return orientations[i].value;
    return kernel->state.values[object][property];
}

drmModeObjectPropertiesPtr drmModeObjectGetProperties(int fd, uint32_t id, uint32_t type)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return NULL;
    REQUIRE(type == (id >= CURSOR_PLANE ? DRM_MODE_OBJECT_PLANE
                     : id >= FIRST_CRTC ? DRM_MODE_OBJECT_CRTC
                                        : DRM_MODE_OBJECT_CONNECTOR),
            "object %u is of another type", id);
    drmModeObjectProperties *list =
        LEND(drmModeObjectProperties, PROPERTY_END * (sizeof(uint64_t) + sizeof(uint32_t)) + 8, 0);
    list->prop_values = (uint64_t *)list + DIVIDE_UP(sizeof *list, sizeof(uint64_t));
    list->props = (uint32_t *)(list->prop_values + PROPERTY_END);
    for (uint32_t property = 0; property < PROPERTY_END; property++) {
        if (kernel_has_property(kernel, id, property)) {
            list->props[list->count_props] = property;
            list->prop_values[list->count_props++] = value_of(kernel, id, property);
        }
    }
    return list;
}

drmModePropertyPtr drmModeGetProperty(int fd, uint32_t id)
{
    if (!kernel_enter(fd, false))
        return NULL;
    drmModePropertyRes *property =
        LEND(drmModePropertyRes, 0, .prop_id = id, .enums = orientations,
             .count_enums = id == P_ORIENTATION ? COUNT_OF(orientations) : 0);
    snprintf(property->name, sizeof property->name, "%s", property_names[id]);
    return property;
}
