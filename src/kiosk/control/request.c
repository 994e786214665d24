#include "kiosk/control/request.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>

#include "base/pixels.h"
#include "kiosk/control/control.h"
#include "kiosk/control/key_names.h"
#include "load/setting.h"

#define LONGEST_EASE_SECONDS 86400.0

enum { MAX_ID_BYTES = 256, LEAST_SCREEN_SIDE = 64, MOST_SCREEN_SIDE = 4096 };

static const struct {
    const char *name;
    const char *fields[REQUEST_MAX_FIELDS]; /* beside "command", "id", "version" and "screen" */
    bool only_looks;
} forms[] = {
    [REQUEST_STATUS] = { "status", .only_looks = true },
    [REQUEST_LOAD] = { "load", { "file" } },
    [REQUEST_RELOAD] = { "reload" },
    [REQUEST_NEXT] = { "next" },
    [REQUEST_PREVIOUS] = { "previous" },
    [REQUEST_SET] = { "set", { "values", "ease" } },
    [REQUEST_RESET] = { "reset", { "keys", "ease" } },
    [REQUEST_VIEW] = { "view", { "camera", "ease" } },
    [REQUEST_PLAY] = { "play", { "clip" } },
    [REQUEST_PAUSE] = { "pause" },
    [REQUEST_BLANK] = { "blank", { "on" } },
    [REQUEST_SCREENSHOT] = { "screenshot", .only_looks = true },
    [REQUEST_EVENTS] = { "events", .only_looks = true },
    [REQUEST_LIST] = { "list", { "of", "from" }, true },
    [REQUEST_POINT] = { "point", { "x", "y" }, true },
    [REQUEST_CAMERA] = { "camera", .only_looks = true },
    [REQUEST_HIGHLIGHT] = { "highlight", { "part" } },
    [REQUEST_RESIZE] = { "resize", { "width", "height" } },
    [REQUEST_PATTERN] = { "pattern", { "on" } },
    [REQUEST_TAP] = { "tap", { "x", "y" } },
    [REQUEST_DRAG] = { "drag", { "x", "y", "to_x", "to_y" } },
    [REQUEST_KEY] = { "key", { "key" } },
    [REQUEST_HOTSPOT] = { "hotspot", { "name" } },
};

static int expected(struct error *error, const char *field, const char *what)
{
    return error_set(error, -EINVAL, "\"%.64s\" must be %s", field, what);
}

static int read_envelope(struct control_request *request, struct error *error)
{
    json_t *id = json_object_get(request->json, "id");
    if (id && !json_is_integer(id) &&
        !(json_is_string(id) && json_string_length(id) <= MAX_ID_BYTES))
        return expected(error, "id", "a whole number or a short string");
    request->id = id;
    const json_t *version = json_object_get(request->json, "version");
    if (version && json_integer_value(version) != CONTROL_VERSION)
        return error_set(error, -EINVAL, "this vitrine speaks only version %d", CONTROL_VERSION);
    const json_t *screen = json_object_get(request->json, "screen");
    request->screen = json_string_value(screen);
    if (screen && !request->screen)
        return expected(error, "screen", "a name");
    const char *command = json_string_value(json_object_get(request->json, "command"));
    if (!command)
        return expected(error, "command", "a string, such as \"status\"");
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        request->kind = i;
        if (strcmp(command, forms[i].name) == 0)
            return 0;
    }
    return error_set(error, -EINVAL, "unknown command \"%.64s\"", command);
}

static bool has_field(enum request_kind kind, const char *name)
{
    for (size_t i = 0; i < REQUEST_MAX_FIELDS && forms[kind].fields[i]; i++)
        if (strcmp(name, forms[kind].fields[i]) == 0)
            return true;
    return !strcmp(name, "command") || !strcmp(name, "id") || !strcmp(name, "version") ||
           !strcmp(name, "screen");
}

static int check_fields(const struct control_request *request, struct error *error)
{
    for (void *field = json_object_iter(request->json); field;
         field = json_object_iter_next(request->json, field)) {
        const char *name = json_object_iter_key(field);
        if (!has_field(request->kind, name))
            return error_set(error, -EINVAL, "\"%s\" has no field \"%.64s\"",
                             forms[request->kind].name, name);
    }
    return 0;
}

/* JSON is YAML too, so any value can be read as those of a scene file are. */
static char *as_text(const json_t *value)
{
    return json_is_string(value) ? strdup(json_string_value(value))
                                 : json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

static int read_values(struct control_request *request, const struct scene *scene,
                       struct error *error)
{
    json_t *values = json_object_get(request->json, "values");
    if (json_object_size(values) == 0 || json_object_size(values) > REQUEST_MAX_VALUES)
        return expected(error, "values", "an object with 1 to 256 keys");
    for (void *pair = json_object_iter(values); pair; pair = json_object_iter_next(values, pair)) {
        const char *key = json_object_iter_key(pair);
        if (json_is_null(json_object_iter_value(pair)) || strchr(key, '='))
            return expected(error, key, "a key without \"=\", and have a value");
        struct assignment *value = ARRAY_APPEND(&request->values);
        if (!value || !(value->text = as_text(json_object_iter_value(pair))))
            return error_no_memory(error);
        value->key = key;
        const int result = setting_parse(&value->setting, scene, key, value->text, error);
        if (result < 0)
            return result;
        value->needs_reload = result == SETTING_NEEDS_RELOAD;
    }
    return 0;
}

static int read_keys(struct control_request *request, const struct scene *scene,
                     struct error *error)
{
    const json_t *keys = json_object_get(request->json, "keys");
    const size_t count = json_array_size(keys);
    int result = keys && (count == 0 || count > REQUEST_MAX_VALUES) ? -EINVAL : 0;
    for (size_t i = 0; i < count && result == 0; i++)
        result = json_is_string(json_array_get(keys, i)) ? 0 : -EINVAL;
    if (result < 0)
        return expected(error, "keys", "a list of 1 to 256 strings");
    for (size_t i = 0; i < count && result == 0; i++) {
        struct assignment *value = ARRAY_APPEND(&request->values);
        result = value ? setting_parse_reset(&value->setting, scene,
                                             json_string_value(json_array_get(keys, i)), error)
                       : error_no_memory(error);
    }
    return result;
}

static int read_name(struct control_request *request, const struct scene *scene,
                     enum subject subject, struct error *error)
{
    const char *field = forms[request->kind].fields[0];
    const json_t *name = json_object_get(request->json, field);
    if (!name)
        return 0;
    if (!json_is_string(name) && !json_is_integer(name))
        return expected(error, field, "a name");
    char *text = as_text(name);
    request->index = text ? subject_parse(scene, subject, text, error) : error_no_memory(error);
    /* As in a tap's `go: home`, unless a camera has that name. */
    const bool is_home =
        text && request->index < 0 && subject == SUBJECT_CAMERA && strcmp(text, "home") == 0;
    free(text);
    if (is_home) {
        request->index = NONE;
        return 0;
    }
    return MIN(request->index, 0);
}

bool request_unescape_path(char *path)
{
    char *end = path;
    for (const char *text = path; *text;) {
        const bool escaped = text[0] == '\\' && text[1] == 'x' && isxdigit((uint8_t)text[2]) &&
                             isxdigit((uint8_t)text[3]);
        *end++ = (char)(escaped ? strtol((char[]){ text[2], text[3], '\0' }, NULL, 16) : *text);
        text += escaped ? 4 : 1;
    }
    *end = '\0';
    const size_t length = (size_t)(end - path);
    return length > 0 && length < PATH_MAX && length == strlen(path);
}

static int read_file(struct control_request *request, struct error *error)
{
    request->file = strdup(json_string_value(json_object_get(request->json, "file")) ?: "");
    if (!request->file)
        return error_no_memory(error);
    return request_unescape_path(request->file) ? 0 : expected(error, "file", "a path");
}

static int read_number(struct control_request *request, size_t place, int32_t low, int32_t high,
                       bool is_required, struct error *error)
{
    const char *field = forms[request->kind].fields[place];
    const json_t *value = json_object_get(request->json, field);
    const double number = request->numbers[place] = value ? json_number_value(value) : NONE;
    if (value ? json_is_number(value) && number >= low && number <= high : !is_required)
        return 0;
    return error_set(error, -EINVAL, "\"%s\" must be a number from %d to %d", field, low, high);
}

static int read_numbers(struct control_request *request, int32_t low, int32_t high,
                        struct error *error)
{
    int result = 0;
    for (size_t i = 0; !result && i < REQUEST_MAX_FIELDS && forms[request->kind].fields[i]; i++)
        result = read_number(request, i, low, high, true, error);
    return result;
}

static int read_key(struct control_request *request, struct error *error)
{
    if (key_name_parse(json_string_value(json_object_get(request->json, "key")) ?: "",
                       &request->key))
        return 0;
    return expected(error, "key",
                    "left, right, up, down, enter, tab, home, space, page-up, page-down, plus, "
                    "minus, f1, f5, a digit or a letter other than q, with or without \"shift+\"");
}

static int read_act(struct control_request *request, const struct scene *scene, struct error *error)
{
    if (request->kind == REQUEST_HOTSPOT)
        return read_name(request, scene, SUBJECT_HOTSPOT, error);
    return request->kind == REQUEST_KEY ? read_key(request, error)
                                        : read_numbers(request, 0, MAX_PICTURE_SIDE, error);
}

static bool plays_visitor(enum request_kind kind)
{
    return kind == REQUEST_TAP || kind == REQUEST_DRAG || kind == REQUEST_KEY ||
           kind == REQUEST_HOTSPOT;
}

static int read_list(struct control_request *request, struct error *error)
{
    static const char *const names[] = { [LIST_PLAYLIST] = "playlist",
                                         [LIST_PARTS] = "parts",
                                         [LIST_CAMERAS] = "cameras",
                                         [LIST_HOTSPOTS] = "hotspots",
                                         [LIST_WARNINGS] = "warnings" };
    const char *name = json_string_value(json_object_get(request->json, "of")) ?: "";
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            request->index = (int32_t)i;
    if (request->index == NONE)
        return expected(error, "of", "playlist, parts, cameras, hotspots or warnings");
    return read_number(request, 1, 0, INT32_MAX, false, error);
}

bool request_only_looks(enum request_kind kind)
{
    return forms[kind].only_looks;
}

static int read_fields(struct control_request *request, const struct scene *scene,
                       struct error *error)
{
    const json_t *ease = json_object_get(request->json, "ease");
    const json_t *on = json_object_get(request->json, "on");
    request->ease = ease ? json_number_value(ease) : -1;
    request->on = !json_is_false(on);
    if (ease &&
        (!json_is_number(ease) || request->ease < 0 || request->ease > LONGEST_EASE_SECONDS))
        return expected(error, "ease", "a number of seconds from 0 to 86400");
    if (on && !json_is_boolean(on))
        return expected(error, "on", "true or false");
    if (request->kind == REQUEST_LOAD)
        return read_file(request, error);
    if (request->kind == REQUEST_LIST)
        return read_list(request, error);
    if (request->kind == REQUEST_POINT)
        return read_numbers(request, 0, MAX_PICTURE_SIDE, error);
    if (request->kind == REQUEST_HIGHLIGHT)
        return read_number(request, 0, 0, INT32_MAX, false, error);
    if (request->kind == REQUEST_RESIZE)
        return read_numbers(request, LEAST_SCREEN_SIDE, MOST_SCREEN_SIDE, error);

    const bool needs_scene = request->kind == REQUEST_SET || request->kind == REQUEST_RESET ||
                             request->kind == REQUEST_VIEW || plays_visitor(request->kind) ||
                             json_object_get(request->json, "clip");
    if (!needs_scene)
        return 0;
    if (!scene)
        return error_set(error, -EAGAIN, "no scene is on show");
    if (plays_visitor(request->kind))
        return read_act(request, scene, error);
    if (request->kind == REQUEST_RESET)
        return read_keys(request, scene, error);
    if (request->kind == REQUEST_SET)
        return read_values(request, scene, error);
    return read_name(request, scene, request->kind == REQUEST_VIEW ? SUBJECT_CAMERA : SUBJECT_CLIP,
                     error);
}

int request_init(struct control_request *request, const char *line, size_t length,
                 const struct scene *scene, struct error *error)
{
    json_error_t problem;
    *request = (struct control_request){ json_loadb(line, length, JSON_DECODE_ANY, &problem),
                                         .index = NONE };
    if (!request->json)
        return error_set(error, -EINVAL, "not JSON at byte %d: %s", problem.position, problem.text);
    if (!json_is_object(request->json))
        return error_set(error, -EINVAL, "expected an object, such as {\"command\": \"status\"}");
    return read_envelope(request, error) ?: check_fields(request, error) ?: read_fields(request, scene, error);
}

void request_finish(struct control_request *request)
{
    for (size_t i = 0; i < request->values.count; i++) {
        free(request->values.items[i].text);
        free(request->values.items[i].setting.text);
    }
    ARRAY_FINISH(&request->values);
    free(request->file);
    json_decref(request->json);
}
