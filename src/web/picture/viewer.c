#include "web/picture/viewer.h"

#include "base/clock.h"
#include "web/picture/remote_input.h"
#include "web/picture/stream.h"
#include "web/relay.h"

#define STATUS_SECONDS 0.25

enum { MESSAGES_PER_SECOND = 1000, MAX_MESSAGE_BYTES = 512 };

struct web_viewer {
    struct stream_viewer picture;
    struct remote_input input;
    struct rate_limit rate;
    struct relay *relay;
    struct loop_timer poll;
};

static void ask_status(void *data)
{
    relay_send(((struct web_viewer *)data)->relay, "{\"command\": \"status\"}");
}

static void pass_line(struct exchange *exchange, json_t *line, const struct framebuffer *picture)
{
    (void)picture;
    struct web_viewer *viewer = exchange->state;
    exchange_send_json(exchange, HTTP_TEXT_MESSAGE, line);
    if (json_object_get(line, "display"))
        loop_timer_set(&viewer->poll, clock_seconds() + STATUS_SECONDS);
}

static void read_message(struct exchange *exchange)
{
    struct web_viewer *viewer = exchange->state;
    struct live_stream *stream = exchange->site->stream;
    if (!rate_limit_admit(&viewer->rate, MESSAGES_PER_SECOND, clock_seconds())) {
        exchange_finish(exchange);
        return;
    }
    json_t *message = json_loadb(exchange->body.items, exchange->body.count, 0, NULL);
    const struct framebuffer *picture = stream_picture(stream);
    viewer->input.gestures.width = MAX(picture->width, 1);
    viewer->input.gestures.height = MAX(picture->height, 1);
    if (strcmp(json_string_value(json_object_get(message, "type")) ?: "", "drawn") == 0)
        stream_acknowledge(stream, &viewer->picture);
    else if (exchange->rights != RIGHTS_WATCH)
        remote_input_read(&viewer->input, message);
    json_decref(message);
}

static void release(struct exchange *exchange)
{
    struct web_viewer *viewer = exchange->state;
    remote_input_cancel(&viewer->input);
    stream_remove(exchange->site->stream, &viewer->picture);
    loop_timer_cancel(&viewer->poll);
    relay_destroy(viewer->relay);
    free(viewer);
}

void viewer_open(struct exchange *exchange, const struct http_request *request)
{
    (void)request;
    struct site *site = exchange->site;
    struct web_viewer *viewer = calloc(1, sizeof *viewer);
    if (!viewer || !stream_add(site->stream, &viewer->picture)) {
        exchange_refuse(exchange, 503, "too many viewers: the limit is %d", MAX_VIEWERS);
        free(viewer);
        return;
    }
    viewer->picture.exchange = exchange;
    viewer->input.gestures = (struct gestures){ bridge_send_input, &site->bridge };
    loop_timer_init(&viewer->poll, site->loop, ask_status, viewer);
    exchange->state = viewer;
    exchange->release = release;
    exchange->complete = read_message;
    exchange->body_limit = MAX_MESSAGE_BYTES;
    viewer->relay = relay_create(exchange, pass_line);
    if (!viewer->relay)
        return;
    relay_send(viewer->relay, "{\"command\": \"events\"}");
    ask_status(viewer);
    site->module->upgrade(exchange->connection);
}
