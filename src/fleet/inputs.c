#include "fleet/inputs.h"

#include <errno.h>

#include "base/log.h"
#include "load/setting.h"

/* It is parsed between frames. */
enum { MAX_PAYLOAD_BYTES = 65536 };

void topic_inputs_finish(struct topic_inputs *inputs)
{
    json_decref(inputs->topics);
}

static size_t count_inputs(const struct scene *scene)
{
    return scene && scene->exhibit ? scene->exhibit->inputs.count : 0;
}

/* Subscribing again brings what is retained, which only an input with no reading needs. A topic of
 * vitrine's own is never given up, since the kiosk may need it for requests. */
void topic_inputs_follow(struct topic_inputs *inputs, bool is_new_connection)
{
    struct broker *broker = inputs->member->broker;
    const struct scene *scene = inputs->member->guide->scene;
    const struct readings *readings = &inputs->member->guide->live.readings;
    if (!scene || (scene->identity == inputs->scene && !is_new_connection))
        return;
    json_t *topics = json_object(), *old = inputs->topics;
    for (size_t i = 0; i < count_inputs(scene); i++) {
        const char *topic = scene->exhibit->inputs.items[i].topic;
        if (!topic || json_is_true(json_object_get(topics, topic)))
            continue;
        const bool subscribes = is_new_connection || !json_object_get(old, topic) ||
                                !readings->exhibit || !readings->list.items[i].is_sent;
        json_object_set_new(topics, topic, json_boolean(subscribes));
        if (subscribes)
            broker_subscribe(broker, topic);
    }
    for (void *one = json_object_iter(old); one; one = json_object_iter_next(old, one)) {
        const char *topic = json_object_iter_key(one);
        if (!json_object_get(topics, topic) && !topic_is_own(topic))
            broker_unsubscribe(broker, topic);
    }
    json_decref(old);
    inputs->topics = topics;
    inputs->scene = scene->identity;
}

/* Names are parted by dots, unless the object has what is left of the path as one name. */
static const json_t *find_field(const json_t *value, const char *path)
{
    for (;; path += strcspn(path, ".") + 1) {
        const size_t length = strcspn(path, ".");
        if (json_object_get(value, path))
            return json_object_get(value, path);
        const bool is_index = length > 0 && strspn(path, "0123456789") == length;
        value = json_is_array(value) && is_index ? json_array_get(value, strtoul(path, NULL, 10))
                                                 : json_object_getn(value, path, length);
        if (!value || !path[length])
            return value;
    }
}

static char *read_field(const json_t *root, const char *field, struct error *error)
{
    const json_t *value = find_field(root, field);
    if (json_is_string(value))
        return strdup(json_string_value(value));
    if (json_is_number(value) || json_is_boolean(value))
        return json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    error_set(error, -EINVAL, "the message has no number, text or flag at \"%s\"", field);
    return NULL;
}

char *payload_read(const char *payload, size_t size, const char *field, struct error *error)
{
    if (size > MAX_PAYLOAD_BYTES || memchr(payload, '\0', size)) {
        error_set(error, -EINVAL, "expected text of at most %d bytes", MAX_PAYLOAD_BYTES);
        return NULL;
    }
    json_error_t problem;
    json_t *root = json_loadb(payload, size, JSON_DECODE_ANY, &problem);
    char *reading = NULL;
    error_no_memory(error);
    if (!field)
        reading = json_is_string(root) ? strdup(json_string_value(root)) : strndup(payload, size);
    else if (root)
        reading = read_field(root, field, error);
    else
        error_set(error, -EINVAL, "not JSON at byte %d: %s", problem.position, problem.text);
    json_decref(root);
    return reading;
}

/* The broker repeats a retained reading at every subscription, which must not make it fresh. */
static int feed(struct guide *guide, size_t index, const struct mqtt_letter *letter,
                struct error *error)
{
    const struct named_input *input = &guide->scene->exhibit->inputs.items[index];
    const struct readings *readings = &guide->live.readings;
    const struct reading *last = readings->exhibit ? &readings->list.items[index] : NULL;
    char *text = payload_read(letter->payload, letter->size, input->field, error);
    struct setting setting = { 0 };
    const int result =
        text ? setting_parse(&setting, guide->scene, input->name, text, error) : -EINVAL;
    if (result == 0 &&
        !(letter->is_retained && last && last->is_sent && strcmp(last->text, setting.text) == 0)) {
        live_set(&guide->live, &setting, 0, NULL, NULL);
        kiosk_request_frame(guide->kiosk);
    }
    free(setting.text);
    free(text);
    return result;
}

/* An empty message only deletes a retained one. */
void topic_inputs_take(const struct topic_inputs *inputs, const struct mqtt_letter *letter)
{
    struct guide *guide = inputs->member->guide;
    if (letter->size == 0 || !json_object_get(inputs->topics, letter->topic))
        return;
    for (size_t i = 0; i < count_inputs(guide->scene); i++) {
        const char *topic = guide->scene->exhibit->inputs.items[i].topic;
        struct error error;
        if (topic && strcmp(topic, letter->topic) == 0 && feed(guide, i, letter, &error) < 0)
            log_warning("%s: %s", topic, error.message);
    }
}
