#include "web/routes.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/path.h"
#include "web/files/draft.h"
#include "web/files/scene_text.h"
#include "web/files/uploads.h"
#include "web/picture/thumbnails.h"
#include "web/picture/viewer.h"
#include "web/protocol.h"

#define AS_FOR_UPLOADS UINT64_MAX

struct web_route {
    const char *method, *path;
    route_handler *handler;
    bool admits_watchers;
    uint64_t body_limit;
};

/* What the page needs to know of its own token. */
static void describe_access(struct exchange *exchange, const struct http_request *request)
{
    (void)request;
    const struct site *site = exchange->site;
    const bool watches = exchange->rights == RIGHTS_WATCH;
    exchange_reply_json(exchange, 200,
                        json_pack("{sb sb ss sI}", "ok", true, "only_watches", watches,
                                  "watch_token", site->gate.watch_token, "upload_bytes",
                                  (json_int_t)upload_limit(&site->options)));
}

/* The kiosk itself refuses those of a watcher's requests that would change something. */
static const struct web_route routes[] = {
    { "GET", "/api/access", describe_access, true },
    { "GET", "/api/stream", viewer_open, true },
    { "GET", "/api/status", protocol_get_status, true },
    { "GET", "/api/screenshot", protocol_get_screenshot, true },
    { "GET", "/api/events", protocol_get_events, true },
    { "GET", "/api/thumbnail", thumbnails_get, true },
    { "POST", "/api/control", protocol_post, true, CONTROL_MAX_LINE_BYTES },
    { "GET", "/api/scene", scene_text_get },
    { "PUT", "/api/scene", scene_text_put, false, SCENE_MAX_BYTES },
    { "POST", "/api/scene", scene_text_add, false, CONTROL_MAX_LINE_BYTES },
    { "PUT", "/api/upload", upload_put, false, AS_FOR_UPLOADS },
};

static const char *media_type(const char *name)
{
    const char *suffix = path_suffix(name);
    return strcmp(suffix, "html") == 0  ? "text/html; charset=utf-8"
           : strcmp(suffix, "css") == 0 ? "text/css; charset=utf-8"
           : strcmp(suffix, "js") == 0  ? "text/javascript; charset=utf-8"
                                        : "image/svg+xml";
}

/* These are the same on every kiosk, so they need no token. */
static bool serve_page(struct exchange *exchange, const struct http_request *request)
{
    if (strcmp(request->method, "GET") != 0 || request->wants_websocket)
        return false;
    const char *name = request->path[1] ? request->path + 1 : "index.html";
    const struct page_file *file = exchange->site->module->files;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    if (file->name)
        exchange_reply(exchange, 200, media_type(name), file->bytes, file->size);
    return file->name;
}

static const struct web_route *find_route(const struct http_request *request)
{
    for (const struct web_route *route = routes; route < routes + COUNT_OF(routes); route++)
        if (!strcmp(route->path, request->path) && !strcmp(route->method, request->method) &&
            request->wants_websocket == (route->handler == viewer_open))
            return route;
    return NULL;
}

static void follow(struct exchange *exchange, const struct web_route *route,
                   const struct http_request *request)
{
    static const char go_on[] = "HTTP/1.1 100 Continue\r\n\r\n";
    const uint64_t limit = route->body_limit == AS_FOR_UPLOADS
                               ? upload_limit(&exchange->site->options)
                               : route->body_limit;
    exchange->body_limit = (size_t)MIN(limit, SIZE_MAX);
    if (exchange->rights == RIGHTS_WATCH && !route->admits_watchers)
        exchange_refuse(exchange, 403, "this token can only watch");
    else if (limit > 0 && request->length < 0)
        exchange_refuse(exchange, 411, "the request needs a Content-Length");
    else if (limit > 0 && request->length == 0)
        exchange_refuse(exchange, 400, "nothing was sent: the file or the request is empty");
    else if (request->length > (int64_t)limit)
        exchange_refuse(exchange, 413, "this is too large: the limit is %g MiB",
                        (double)limit / (1 << 20));
    else
        route->handler(exchange, request);
    if (request->expects_continue && limit > 0 && !exchange->is_answered)
        exchange_send(exchange, HTTP_RAW, go_on, strlen(go_on));
}

void *routes_begin(void *data, struct http_connection *connection,
                   const struct http_request *request)
{
    struct site *site = data;
    struct exchange *exchange = calloc(1, sizeof *exchange);
    if (!exchange)
        return NULL;
    const struct gate_verdict verdict = gate_check(&site->gate, request, clock_seconds());
    const struct web_route *route = find_route(request);
    *exchange = (struct exchange){ site, connection, verdict.rights };
    if (verdict.status)
        exchange_refuse(exchange, verdict.status, "%s", verdict.reason);
    else if (serve_page(exchange, request))
        return exchange;
    else if (!verdict.has_token)
        exchange_refuse(exchange, 401, "the token is missing or wrong");
    else if (!route)
        exchange_refuse(exchange, 404, "there is no such request");
    else
        follow(exchange, route, request);
    return exchange;
}
