#include "web/protocol.h"

#include "web/picture/encoding.h"
#include "web/relay.h"

static void release(struct exchange *exchange)
{
    relay_destroy(exchange->state);
}

static void pass_events(struct exchange *exchange, json_t *line, const struct framebuffer *picture)
{
    (void)picture;
    exchange_send_json(exchange, HTTP_RAW, line);
}

static void pass_reply(struct exchange *exchange, json_t *line, const struct framebuffer *picture)
{
    struct bytes png = { 0 };
    if (!line || (picture && encode_png(&png, picture) < 0))
        exchange_refuse(exchange, 503, "the kiosk could not answer");
    else if (picture)
        exchange_reply(exchange, 200, "image/png", png.data, png.size);
    else
        exchange_reply_json(exchange, json_is_true(json_object_get(line, "ok")) ? 200 : 400,
                            json_incref(line));
    bytes_finish(&png);
}

static bool start(struct exchange *exchange, const char *request, relay_handler *handler)
{
    exchange_hand_over(exchange);
    exchange->state = relay_create(exchange, handler);
    exchange->release = release;
    if (exchange->state)
        relay_send(exchange->state, request);
    return exchange->state;
}

void protocol_ask(struct exchange *exchange, const char *request)
{
    start(exchange, request, pass_reply);
}

static void follow_events(struct exchange *exchange, const char *request)
{
    if (start(exchange, request, pass_events))
        exchange_start(exchange, "application/x-ndjson");
}

/* The body may have several lines, and the kiosk takes one. */
static void ask_body(struct exchange *exchange)
{
    char *body = exchange->body.items;
    json_error_t problem;
    json_t *request = json_loadb(body, exchange->body.count, JSON_DECODE_ANY, &problem);
    const char *command = json_string_value(json_object_get(request, "command")) ?: "";
    for (char *end = body; (end = strchr(end, '\n'));)
        *end = ' ';
    if (!request)
        exchange_refuse(exchange, 400, "not JSON at byte %d: %s", problem.position, problem.text);
    else
        (strcmp(command, "events") == 0 ? follow_events : protocol_ask)(exchange, body);
    json_decref(request);
}

void protocol_post(struct exchange *exchange, const struct http_request *request)
{
    (void)request;
    exchange->complete = ask_body;
}

void protocol_get_status(struct exchange *exchange, const struct http_request *request)
{
    (void)request;
    protocol_ask(exchange, "{\"command\": \"status\"}");
}

void protocol_get_screenshot(struct exchange *exchange, const struct http_request *request)
{
    (void)request;
    protocol_ask(exchange, "{\"command\": \"screenshot\"}");
}

void protocol_get_events(struct exchange *exchange, const struct http_request *request)
{
    (void)request;
    follow_events(exchange, "{\"command\": \"events\"}");
}
