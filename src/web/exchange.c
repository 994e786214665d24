#include "web/exchange.h"

#include <errno.h>
#include <stdio.h>

#include "base/json.h"
#include "kiosk/control/request.h"

/* Even if users' text were ever taken for markup, no script of theirs could run or call out. */
#define COMMON_HEADERS                                                                     \
    "Connection: close\r\n"                                                                \
    "Cache-Control: no-store\r\n"                                                          \
    "Content-Security-Policy: default-src 'self'; img-src 'self' blob:; base-uri 'none'; " \
    "form-action 'none'; frame-ancestors 'none'\r\n"                                       \
    "Cross-Origin-Resource-Policy: same-origin\r\n"                                        \
    "Referrer-Policy: same-origin\r\n"                                                     \
    "X-Content-Type-Options: nosniff\r\n"

void exchange_send(struct exchange *exchange, enum http_piece piece, const void *bytes, size_t size)
{
    exchange->site->module->send(exchange->connection, piece, bytes, size);
}

void exchange_finish(struct exchange *exchange)
{
    exchange->is_answered = true;
    exchange->site->module->finish(exchange->connection);
}

static void send_head(struct exchange *exchange, int status, const char *type, const char *more)
{
    char head[1024];
    const int length = snprintf(head, sizeof head,
                                "HTTP/1.1 %d %s\r\nContent-Type: %s\r\n%s%s" COMMON_HEADERS "\r\n",
                                status, status == 200 ? "OK" : "Refused", type, more,
                                status == 401 ? "WWW-Authenticate: Bearer\r\n" : "");
    exchange_send(exchange, HTTP_RAW, head, (size_t)length);
}

void exchange_start(struct exchange *exchange, const char *type)
{
    send_head(exchange, 200, type, "");
}

void exchange_reply(struct exchange *exchange, int status, const char *type, const void *bytes,
                    size_t size)
{
    char length[64];
    snprintf(length, sizeof length, "Content-Length: %zu\r\n", size);
    send_head(exchange, status, type, length);
    exchange_send(exchange, HTTP_RAW, bytes, size);
    exchange_finish(exchange);
}

/* From malloc, with a line end in place of the NUL. */
static char *write_line(const json_t *value, size_t *size)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(10));
    *size = text ? strlen(text) + 1 : 0;
    if (text)
        text[*size - 1] = '\n';
    return text;
}

void exchange_send_json(struct exchange *exchange, enum http_piece piece, const json_t *value)
{
    size_t size;
    char *line = write_line(value, &size);
    if (line)
        exchange_send(exchange, piece, line, size);
    else
        exchange_finish(exchange);
    free(line);
}

void exchange_reply_json(struct exchange *exchange, int status, json_t *value)
{
    size_t size;
    char *line = write_line(value, &size);
    if (line)
        exchange_reply(exchange, status, "application/json", line, size);
    else
        exchange_finish(exchange);
    free(line);
    json_decref(value);
}

void exchange_refuse(struct exchange *exchange, int status, const char *format, ...)
{
    struct error error;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    exchange_reply_json(exchange, status,
                        json_pack("{sb so}", "ok", false, "error", json_text(error.message)));
}

void exchange_fail(struct exchange *exchange, int code, const struct error *error)
{
    static const struct {
        int code, status;
    } statuses[] = { { EACCES, 403 }, { EPERM, 403 },  { EROFS, 403 }, { ENOENT, 404 },
                     { EEXIST, 409 }, { ESTALE, 409 }, { EFBIG, 413 }, { ENOMEM, 503 },
                     { EBUSY, 503 },  { ENOSPC, 507 } };
    int status = 422;
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        if (statuses[i].code == -code)
            status = statuses[i].status;
    exchange_refuse(exchange, status, "%s", error->message);
}

static void gather(struct exchange *exchange, const void *bytes, size_t size)
{
    const size_t total = exchange->body.count + size;
    if (total > exchange->body_limit || !ARRAY_RESERVE(&exchange->body, total + 1)) {
        exchange_finish(exchange);
        return;
    }
    memcpy(exchange->body.items + exchange->body.count, bytes, size);
    exchange->body.items[total] = '\0';
    exchange->body.count = total;
}

void exchange_receive(void *session, const void *bytes, size_t size, bool is_last)
{
    struct exchange *exchange = session;
    if (!exchange->is_answered && exchange->complete)
        (exchange->receive ?: gather)(exchange, bytes, size);
    if (!exchange->is_answered && exchange->complete && is_last) {
        exchange->complete(exchange);
        exchange->body.count = 0;
    }
}

void exchange_hand_over(struct exchange *exchange)
{
    if (exchange->release)
        exchange->release(exchange);
    exchange->receive = NULL;
    exchange->complete = exchange->release = NULL;
    exchange->state = NULL;
}

void exchange_destroy(void *session)
{
    struct exchange *exchange = session;
    exchange_hand_over(exchange);
    ARRAY_FINISH(&exchange->body);
    free(exchange);
}

bool exchange_read_path(struct exchange *exchange, const struct http_request *request,
                        char path[PATH_MAX])
{
    if (snprintf(path, PATH_MAX, "%s", http_argument(request, "file") ?: "") < PATH_MAX &&
        request_unescape_path(path))
        return true;
    exchange_refuse(exchange, 400, "\"file\" must be a path");
    return false;
}
