#include "cli/options/fleet_specs.h"

#include <errno.h>
#include <string.h>

#include "cli/options/values.h"
#include "fleet/names.h"

static int parse_broker(void *field, const char *text, struct error *error)
{
    return broker_address_parse(field, text, error);
}

int parse_fleet_name(void *field, const char *text, struct error *error)
{
    return fleet_name_check(text, strlen(text), error) ?: parse_text(field, text, error);
}

static int parse_own_name(void *field, const char *text, struct error *error)
{
    return strcmp(text, EVERY_KIOSK) == 0
               ? error_set(error, -EINVAL, "'" EVERY_KIOSK "' stands for every kiosk")
               : parse_fleet_name(field, text, error);
}

static int parse_groups(void *field, const char *text, struct error *error)
{
    for (const char *rest = text;; rest++) {
        const size_t length = strcspn(rest, ",");
        const int result = fleet_name_check(rest, length, error);
        rest += length;
        if (result < 0 || !*rest)
            return result ?: parse_text(field, text, error);
    }
}

#define FIELD(name) offsetof(struct broker_options, name)
const struct option_spec broker_specs[] = {
    { "mqtt", "HOST[:PORT]", "the MQTT broker of a fleet", parse_broker, FIELD(address) },
    { "mqtt-user", "NAME", "the user there", parse_text, FIELD(user) },
    { "mqtt-password", "FILE", "holds that user's password", parse_text, FIELD(password) },
    { "mqtt-ca", "FILE", "use TLS, and trust these PEM certificates", parse_text,
      FIELD(authority) },
    { "mqtt-certificate", "FILE", "a PEM certificate to show the broker", parse_text,
      FIELD(certificate) },
    { "mqtt-key", "FILE", "its private key, if that is in another file", parse_text, FIELD(key) },
    { 0 },
};

#undef FIELD
#define FIELD(name) offsetof(struct fleet_options, name)
const struct option_spec fleet_specs[] = {
    { "name", "NAME", "this kiosk's, in the fleet; default: the host's", parse_own_name,
      FIELD(name) },
    { "group", "NAME,...", "the groups whose requests it takes too", parse_groups, FIELD(groups) },
    { "mqtt-discovery", "PREFIX", "Home Assistant's (homeassistant), or none", parse_fleet_name,
      FIELD(discovery) },
    { "wall", "NAME", "keep in step with the other boxes of this wall", parse_own_name,
      FIELD(wall) },
    { "wall-wait", "SECONDS", "for them all to load a scene (10)", parse_seconds,
      FIELD(wall_patience) },
    { 0 },
};
