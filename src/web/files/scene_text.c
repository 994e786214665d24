#include "web/files/scene_text.h"

#include <errno.h>

#include "base/confinement.h"
#include "base/json.h"
#include "load/scene_file.h"
#include "web/files/draft.h"
#include "web/files/yaml_insert.h"

struct addition {
    char path[PATH_MAX];
    const struct yaml_section *section;
};

static int check_name(const char *path, struct error *error)
{
    return scene_file_has_suffix(path)
               ? 0
               : error_set(error, -EINVAL, "%s: only .yaml and .yml files can be edited", path);
}

static int read_text(const struct site *site, const char *path, struct bytes *text,
                     struct error *error)
{
    *text = (struct bytes){ 0 };
    confinement_enter(site->options.confinement);
    const int result = check_name(path, error) ?: file_read(text, path, SCENE_MAX_BYTES, error);
    confinement_enter(NULL);
    if (result == -ENOTDIR)
        return error_set(error, result, "%s: a scene inside an archive cannot be edited", path);
    for (size_t at = 0, length; result == 0 && at < text->size; at += length)
        if (!(length = text_decode_utf8(text->data + at, text->size - at, &(uint32_t){ 0 })))
            return error_set(error, -EILSEQ, "%s: save it as UTF-8 to edit it here", path);
    return result;
}

static void send_text(struct exchange *exchange, const char *path)
{
    struct bytes text;
    struct error error;
    const int result = read_text(exchange->site, path, &text, &error);
    char version[VERSION_SIZE];
    text_version(&text, version);
    if (result < 0)
        exchange_fail(exchange, result, &error);
    else
        exchange_reply_json(
            exchange, 200,
            json_pack("{sb ss ss%}", "ok", true, "version", version, "text", text.data, text.size));
    bytes_finish(&text);
}

void scene_text_get(struct exchange *exchange, const struct http_request *request)
{
    char path[PATH_MAX];
    if (exchange_read_path(exchange, request, path))
        send_text(exchange, path);
}

static bool begin_saving(struct exchange *exchange, const char *path, const char *version,
                         uint64_t size)
{
    return draft_begin(exchange,
                       &(struct draft_plan){ path, version ? DRAFT_UPDATES : DRAFT_CREATES, version,
                                             size, true, send_text });
}

void scene_text_put(struct exchange *exchange, const struct http_request *request)
{
    char path[PATH_MAX];
    struct error error;
    if (!exchange_read_path(exchange, request, path))
        return;
    if (check_name(path, &error) < 0)
        exchange_fail(exchange, -EINVAL, &error);
    else
        begin_saving(exchange, path, http_argument(request, "version"), (uint64_t)request->length);
}

static void forget_addition(struct exchange *exchange)
{
    free(exchange->state);
}

/* The file is read now, so an entry never undoes what others have saved. */
static void add(struct exchange *exchange)
{
    const struct addition addition = *(struct addition *)exchange->state;
    exchange_hand_over(exchange);
    struct bytes text, longer = { 0 };
    struct error error;
    int result = read_text(exchange->site, addition.path, &text, &error);
    if (result == 0 &&
        (result = yaml_insert(&longer, &text, addition.section, exchange->body.items, &error)) < 0)
        error_prefix(&error, result, "%s", addition.path);
    char version[VERSION_SIZE];
    text_version(&text, version);
    if (result < 0)
        exchange_fail(exchange, result, &error);
    else if (begin_saving(exchange, addition.path, version, longer.size))
        exchange_receive(exchange, longer.data, longer.size, true);
    bytes_finish(&text);
    bytes_finish(&longer);
}

void scene_text_add(struct exchange *exchange, const struct http_request *request)
{
    static const struct yaml_section sections[] = { { "hotspots", true }, { "cameras", false } };
    struct addition addition = { "" };
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (strcmp(http_argument(request, "section") ?: "", sections[i].key) == 0)
            addition.section = &sections[i];
    if (!addition.section) {
        exchange_refuse(exchange, 400, "\"section\" must be hotspots or cameras");
    } else if (exchange_read_path(exchange, request, addition.path)) {
        exchange->state = malloc(sizeof addition);
        if (!exchange->state) {
            exchange_refuse(exchange, 503, "out of memory");
            return;
        }
        *(struct addition *)exchange->state = addition;
        exchange->complete = add;
        exchange->release = forget_addition;
    }
}
