/* What the page's server reads for itself: a scene to add to, input, and a request's headers. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "web/address.h"
#include "web/files/yaml_insert.h"
#include "web/gate.h"
#include "web/picture/remote_input.h"

/* Taking one run of bytes out of the result must give the original back. */
static void insert(const struct bytes *text, struct yaml_section section)
{
    struct bytes longer;
    if (yaml_insert(&longer, text, &section, "a: b", NULL) < 0)
        return;
    size_t same = 0;
    while (same < text->size && longer.data[same] == text->data[same])
        same++;
    const size_t rest = text->size - same;
    if (memcmp(longer.data + longer.size - rest, text->data + same, rest) != 0)
        abort();
    bytes_finish(&longer);
}

static void check_event(void *data, const struct input_event *event)
{
    (void)data;
    if (!isfinite(event->x + event->y + event->dx + event->dy + event->factor) ||
        event->key == KEY_Q || event->key == KEY_ESC || event->modifiers & MODIFIER_CTRL)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bytes text;
    if (bytes_init_copy(&text, data, size) < 0)
        return 0;
    insert(&text, (struct yaml_section){ "hotspots", true });
    insert(&text, (struct yaml_section){ "cameras", false });

    struct remote_input input = { { check_event, NULL, 640, 480 } };
    struct gate gate = { "a token", "another", "kiosk.example" };
    for (char *rest = text.data, *line; (line = strsep(&rest, "\n"));) {
        json_t *message = json_loads(line, 0, NULL);
        remote_input_read(&input, message);
        json_decref(message);
        web_address_parse(&(union web_address){ 0 }, line, NULL);
        gate_check(&gate, &(struct http_request){ "GET", "/", line, "", "" }, 0);
        gate_check(&gate, &(struct http_request){ "GET", "/", "localhost", line, "" }, 0);
        gate_check(&gate, &(struct http_request){ "GET", "/", "localhost", "", line, { line } }, 0);
    }
    remote_input_cancel(&input);
    bytes_finish(&text);
    return 0;
}
