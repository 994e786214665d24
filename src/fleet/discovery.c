#include "fleet/discovery.h"

#include "config.h"

#include <stdio.h>

enum { MAX_SETTINGS = 7 };

/* The will has few fields, hence `get`. "None" stands for an unknown state, and no state may be
 * longer than 255 characters. */
static const struct entity {
    const char *component, *id, *name;
    bool has_state, takes_commands;
    const char *settings[MAX_SETTINGS][2];
} entities[] = {
    { "switch",
      "screen",
      "Screen",
      true,
      true,
      { { "value_template", "{{ 'OFF' if value_json.get('blanked', true) else 'ON' }}" },
        { "state_on", "ON" },
        { "state_off", "OFF" },
        { "payload_on", "{\"command\": \"blank\", \"on\": false}" },
        { "payload_off", "{\"command\": \"blank\", \"on\": true}" },
        { "icon", "mdi:monitor" } } },
    { "select",
      "scene",
      "Scene",
      true,
      true,
      { { "value_template", "{{ value_json.get('scene') or 'None' }}" },
        { "command_template", "{\"command\": \"load\", \"file\": {{ value | tojson }} }" },
        { "icon", "mdi:cube-outline" } } },
    { "button",
      "next",
      "Next",
      false,
      true,
      { { "payload_press", "{\"command\": \"next\"}" }, { "icon", "mdi:skip-next" } } },
    { "sensor",
      "fps",
      "Frame rate",
      true,
      false,
      { { "value_template", "{{ value_json.get('fps', 0) }}" },
        { "unit_of_measurement", "fps" },
        { "state_class", "measurement" },
        { "entity_category", "diagnostic" } } },
    { "sensor",
      "error",
      "Last error",
      true,
      false,
      { { "value_template", "{{ (value_json.get('last_error') or 'No error')[:255] }}" },
        { "entity_category", "diagnostic" },
        { "icon", "mdi:alert-circle-outline" } } },
};

static json_t *configure(const struct entity *entity, const char *name)
{
    const struct topic status = topic_of(name, "status"), request = topic_of(name, "request");
    json_t *configuration = json_pack(
        "{ss ss++ + ss* ss* ss ss s{s[s+] ss ss ss} s{ss ss}}", "name", entity->name, "unique_id",
        "vitrine_", name, "_", entity->id, "state_topic", entity->has_state ? status.text : NULL,
        "command_topic", entity->takes_commands ? request.text : NULL, "availability_topic",
        status.text, "availability_template", "{{ 'online' if value_json.online else 'offline' }}",
        "device", "identifiers", "vitrine_", name, "name", name, "model", "vitrine", "sw_version",
        PACKAGE_VERSION, "origin", "name", "vitrine", "sw_version", PACKAGE_VERSION);
    for (size_t i = 0; i < MAX_SETTINGS && entity->settings[i][0]; i++)
        json_object_set_new(configuration, entity->settings[i][0],
                            json_string(entity->settings[i][1]));
    return configuration;
}

void discovery_announce(const struct fleet_member *member, const char *prefix, json_t *files)
{
    for (const struct entity *entity = entities; entity < entities + COUNT_OF(entities); entity++) {
        json_t *configuration = configure(entity, member->name);
        if (strcmp(entity->component, "select") == 0)
            json_object_set(configuration, "options", files);
        struct topic topic;
        snprintf(topic.text, sizeof topic.text, "%s/%s/%s/vitrine_%s/config", prefix,
                 entity->component, member->name, entity->id);
        broker_publish_json(member->broker, topic.text, configuration, DELIVER_RETAINED);
        json_decref(configuration);
    }
}
