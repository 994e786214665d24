/* The way from a buffer to a monitor: which connector, and which CRTC and plane feed it. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "display/kms/kms.h"

void kms_connector_name(const drmModeConnector *connector, char name[CONNECTOR_NAME_SIZE])
{
    const char *type = drmModeGetConnectorTypeName(connector->connector_type);
    snprintf(name, CONNECTOR_NAME_SIZE, "%s-%u", type ? type : "Unknown",
             connector->connector_type_id);
}

/* Composite and some VGA outputs cannot tell, and say "unknown". */
static bool has_monitor(const drmModeConnector *connector)
{
    return connector->connection != DRM_MODE_DISCONNECTED && connector->count_modes > 0;
}

struct connector_search {
    const char *wanted;
    bool wanted_exists;
    char names[256];
};

/* Probing is slow, and can make a monitor that is in use flicker, so the others are spared it. */
static drmModeConnector *read_connector(const struct kms_output *kms, uint32_t id,
                                        const char *wanted)
{
    drmModeConnector *known = wanted ? drmModeGetConnectorCurrent(kms->card->fd, id) : NULL;
    if (known) {
        char name[CONNECTOR_NAME_SIZE];
        kms_connector_name(known, name);
        if (strcasecmp(name, wanted) != 0)
            return known;
        drmModeFreeConnector(known);
    }
    return drmModeGetConnector(kms->card->fd, id);
}

/* Keeps the connector in `kms` if it is the best so far. */
static int consider_connector(struct kms_output *kms, uint32_t id, struct connector_search *search)
{
    drmModeConnector *port = read_connector(kms, id, search->wanted);
    if (!port)
        return errno == ENOENT ? 0 : kms_failure(); /* those of a DisplayPort hub can vanish */
    char name[CONNECTOR_NAME_SIZE];
    kms_connector_name(port, name);
    const size_t used = strlen(search->names);
    snprintf(search->names + used, sizeof search->names - used, "%s%s", used ? ", " : "", name);
    const bool named = search->wanted && !strcasecmp(name, search->wanted);
    search->wanted_exists |= named;

    int status = 0;
    if ((named || !search->wanted) && has_monitor(port) && !kms_card_find_user(kms->card, id) &&
        (!kms->port || port->connection == DRM_MODE_CONNECTED)) {
        struct kms_object object;
        status = kms_object_init(&object, kms->card->fd, id, DRM_MODE_OBJECT_CONNECTOR);
        if (!status && (named || !object.values[PROPERTY_NON_DESKTOP])) { /* a headset, say */
            drmModeFreeConnector(kms->port);
            kms->port = port;
            kms->connector = object;
            return 0;
        }
    }
    drmModeFreeConnector(port);
    return status;
}

static bool is_certain(const drmModeConnector *port)
{
    return port && port->connection == DRM_MODE_CONNECTED;
}

int kms_choose_connector(struct kms_output *kms, const struct output_request *request,
                         struct error *error)
{
    struct connector_search search = { .wanted = request->options->connector };
    for (int i = 0; i < kms->card->resources->count_connectors && !is_certain(kms->port); i++) {
        const int status = consider_connector(kms, kms->card->resources->connectors[i], &search);
        if (status)
            return error_set(error, -EIO, "cannot read a connector: %s", strerror(-status));
    }
    if (search.wanted && !search.wanted_exists)
        return error_set(error, -ENXIO, "no connector is named %s; there is %s", search.wanted,
                         search.names);
    if (!kms->port)
        return error_set(error, -ENOLINK, "no monitor on %s",
                         search.wanted ? search.wanted : search.names);
    if (request->strict && !is_certain(kms->port))
        return error_set(error, -EAGAIN, "it cannot tell whether a monitor is there");
    kms_connector_name(kms->port, kms->output.info.connector);
    kms->output.info.rotation = kms->connector.panel_rotation;
    return 0;
}

/* How many of the card's encoders could use a CRTC. */
static int count_suitors(const struct kms_card *card, int crtc)
{
    int count = 0;
    for (int i = 0; i < card->resources->count_encoders; i++) {
        drmModeEncoder *encoder = drmModeGetEncoder(card->fd, card->resources->encoders[i]);
        count += encoder && encoder->possible_crtcs >> crtc & 1;
        drmModeFreeEncoder(encoder);
    }
    return count;
}

/* An index into the card's CRTCs, or NONE. The one already in use saves a flicker, but one that
 * fewer ports can use leaves more for the other screens. */
static int find_crtc(const struct kms_output *kms, bool has_company)
{
    uint32_t possible = 0, current = 0;
    for (int i = 0; i < kms->port->count_encoders; i++) {
        drmModeEncoder *encoder = drmModeGetEncoder(kms->card->fd, kms->port->encoders[i]);
        if (!encoder)
            continue;
        possible |= encoder->possible_crtcs;
        if (encoder->encoder_id == kms->port->encoder_id)
            current = encoder->crtc_id;
        drmModeFreeEncoder(encoder);
    }
    int chosen = NONE, least = INT_MAX;
    for (int i = 0; i < MIN(kms->card->resources->count_crtcs, 32); i++) {
        const uint32_t id = kms->card->resources->crtcs[i];
        if (!(possible >> i & 1) || kms_card_find_user(kms->card, id))
            continue;
        const int cost = (has_company ? 2 * count_suitors(kms->card, i) : 0) + (id != current);
        chosen = cost < least ? i : chosen;
        least = MIN(cost, least);
    }
    return chosen;
}

static void find_primary_plane(struct kms_output *kms, int crtc_index)
{
    for (uint32_t i = 0; kms->card->planes && i < kms->card->planes->count_planes; i++) {
        drmModePlane *plane = drmModeGetPlane(kms->card->fd, kms->card->planes->planes[i]);
        struct kms_object object;
        if (plane && plane->possible_crtcs >> crtc_index & 1 &&
            !kms_card_find_user(kms->card, plane->plane_id) &&
            (!kms->primary || plane->crtc_id == kms->crtc.id) &&
            !kms_object_init(&object, kms->card->fd, plane->plane_id, DRM_MODE_OBJECT_PLANE) &&
            object.values[PROPERTY_TYPE] == DRM_PLANE_TYPE_PRIMARY) {
            drmModeFreePlane(kms->primary);
            kms->primary = plane;
            kms->plane = object;
        } else {
            drmModeFreePlane(plane);
        }
    }
}

int kms_choose_crtc(struct kms_output *kms, const struct output_request *request,
                    struct error *error)
{
    const char *name = kms->output.info.connector;
    const int index = find_crtc(kms, request->options->has_company);
    if (index == NONE)
        return error_set(error, -EIO, "no CRTC can drive %s", name);
    const int status = kms_object_init(&kms->crtc, kms->card->fd,
                                       kms->card->resources->crtcs[index], DRM_MODE_OBJECT_CRTC);
    if (status)
        return error_set(error, -EIO, "cannot read the CRTC of %s: %s", name, strerror(-status));
    if (!kms->card->planes) /* only now that a client capability has made them all visible */
        kms->card->planes = drmModeGetPlaneResources(kms->card->fd);
    find_primary_plane(kms, index);
    if (!kms->primary && kms->commits == &kms_atomic_commits)
        return error_set(error, -EIO, "no primary plane can feed %s", name);
    return 0;
}
