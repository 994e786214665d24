/* vitrine ctl: talks to a running vitrine. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/json.h"
#include "base/text.h"
#include "cli/commands/ctl_link.h"
#include "cli/export/outfile.h"
#include "cli/export/png_writer.h"
#include "cli/interruption.h"
#include "cli/messages.h"
#include "cli/options/fleet_specs.h"
#include "cli/options/options.h"
#include "cli/options/values.h"

enum { PATIENCE_SECONDS = 30, ANY_NUMBER = 1 << 30 };

struct ctl_options {
    const char *socket, *screen;
    bool json;
    double ease; /* negative if left out */
};

static const struct option_spec specs[] = {
    { "socket", "PATH", "the control socket, if it is not in the usual place", parse_text,
      offsetof(struct ctl_options, socket) },
    { "screen", "NAME", "the one of several that the request is for", parse_text,
      offsetof(struct ctl_options, screen) },
    { "ease", "SECONDS", "for set, reset and view: get there gradually", parse_seconds,
      offsetof(struct ctl_options, ease) },
    { "json", NULL, "for status: print one JSON object", parse_switch,
      offsetof(struct ctl_options, json) },
    { 0 },
};

struct call {
    struct ctl_options options;
    const struct verb *verb;
    char **operands;
    struct ctl_fleet fleet;
    struct link link;
    struct error error;
};

struct verb {
    const char *name, *operands;
    int least, most;
    const char *field; /* of the request, for its one operand */
    bool eases, may_take_long;
    int (*run)(struct call *call); /* gives the exit status */
};

static json_t *start_request(const struct call *call)
{
    json_t *request = json_pack("{ss}", "command", call->verb->name);
    if (call->options.screen)
        json_object_set_new(request, "screen", json_text(call->options.screen));
    return request;
}

/* `value` goes in the verb's field, and is taken over. */
static json_t *ask(struct call *call, json_t *value)
{
    json_t *request = start_request(call);
    if (value)
        json_object_set_new(request, call->verb->field, value);
    if (call->options.ease >= 0)
        json_object_set_new(request, "ease", json_real(call->options.ease));
    return link_ask(&call->link, request, &call->error);
}

static int tell(struct call *call, json_t *value)
{
    json_t *reply = ask(call, value);
    json_decref(reply);
    return reply ? EXIT_SUCCESS : fail(&call->error);
}

static int run_plain(struct call *call)
{
    const char *text = call->operands[0];
    json_t *value = text ? json_string(text) : NULL;
    return text && !value ? usage_error(&ctl_command, "\"%s\" is not UTF-8", text)
                          : tell(call, value);
}

static void print_fields(json_t *object, int indent)
{
    for (void *field = json_object_iter(object); field;
         field = json_object_iter_next(object, field)) {
        json_t *value = json_object_iter_value(field);
        char name[FLEET_NAME_SIZE], text[sizeof(struct error)] = "";
        char *raw = json_is_number(value) || json_is_boolean(value) || json_array_size(value)
                        ? json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(10))
                        : NULL;
        if (!json_is_object(value))
            text_copy_printable(text, sizeof text, json_string_length(value) ? json_string_value(value) : raw ?: "-");
        free(raw);
        text_copy_printable(name, sizeof name, json_object_iter_key(field));
        printf("%*s%-*s%s%s\n", indent, "", *text ? 13 - indent : 0, name, *text ? " " : "", text);
        print_fields(value, indent + 2);
    }
}

static int run_status(struct call *call)
{
    json_t *reply = ask(call, NULL);
    if (!reply)
        return fail(&call->error);
    if (call->options.json)
        return print_json(reply);
    json_object_del(reply, "version");
    print_fields(reply, 0);
    json_decref(reply);
    return EXIT_SUCCESS;
}

/* JSON holds only UTF-8, and a file's name may hold any bytes. */
static int tell_path(struct call *call, const char *path)
{
    char escaped[4 * PATH_MAX + 1], *end = escaped;
    for (size_t left = strnlen(path, PATH_MAX); left > 0;) {
        uint32_t code_point;
        const size_t length = *path == '\\' ? 0 : text_decode_utf8(path, left, &code_point);
        end += length ? sprintf(end, "%.*s", (int)length, path)
                      : sprintf(end, "\\x%02x", (uint8_t)*path);
        path += length ?: 1;
        left -= length ?: 1;
    }
    return tell(call, json_stringn(escaped, (size_t)(end - escaped)));
}

/* Links are left as they are, so that replacing one is seen as a change. */
static int run_load(struct call *call)
{
    const char *path = call->operands[0];
    if (path[0] == '/' || path[0] == '\0')
        return tell_path(call, path);
    char *folder = getcwd(NULL, 0), *absolute = NULL;
    if (!folder || asprintf(&absolute, "%s/%s", folder[1] ? folder : "", path) < 0) {
        error_set(&call->error, -errno, "cannot find the working folder: %s", strerror(errno));
        free(folder);
        return fail(&call->error);
    }
    const int status = tell_path(call, absolute);
    free(absolute);
    free(folder);
    return status;
}

static int set_values(struct call *call, char *const *assignments)
{
    json_t *values = json_object();
    for (; *assignments; assignments++) {
        const char *equals = strchr(*assignments, '=');
        if (!equals || json_object_setn_new(values, *assignments, (size_t)(equals - *assignments),
                                            json_string(equals + 1)) < 0) {
            json_decref(values);
            return usage_error(&ctl_command, "expected KEY=VALUE in UTF-8, found \"%s\"",
                               *assignments);
        }
    }
    return tell(call, values);
}

/* One bad reading must not end the feed; a vitrine that has gone does. */
static int set_from_input(struct call *call)
{
    int status = EXIT_SUCCESS;
    char *line = NULL;
    size_t capacity = 0;
    while (!call->link.is_broken && getline(&line, &capacity, stdin) > 0) {
        line[strcspn(line, "\r\n")] = '\0';
        if (*line && set_values(call, (char *[]){ line, NULL }) != EXIT_SUCCESS)
            status = EXIT_FAILURE;
    }
    free(line);
    return status;
}

static int run_set(struct call *call)
{
    const bool reads_input = strcmp(call->operands[0], "-") == 0 && !call->operands[1];
    return reads_input ? set_from_input(call) : set_values(call, call->operands);
}

/* NAN unless all of the word is a number. */
static double number_of(const char *word)
{
    char *end;
    const double number = strtod(word, &end);
    return *word && !*end ? number : NAN;
}

static int run_touch(struct call *call)
{
    static const char *const fields[] = { "x", "y", "to_x", "to_y" };
    json_t *request = start_request(call);
    for (size_t i = 0; i < COUNT_OF(fields) && call->operands[i]; i++)
        json_object_set_new(request, fields[i], json_real(number_of(call->operands[i])));
    json_t *reply = link_ask(&call->link, request, &call->error);
    json_decref(reply);
    return reply ? EXIT_SUCCESS : fail(&call->error);
}

static int run_reset(struct call *call)
{
    json_t *keys = call->operands[0] ? json_array() : NULL;
    for (char **key = call->operands; *key; key++) {
        if (json_array_append_new(keys, json_string(*key)) < 0) {
            json_decref(keys);
            return usage_error(&ctl_command, "\"%s\" is not UTF-8", *key);
        }
    }
    return tell(call, keys);
}

static int run_switch(struct call *call)
{
    return tell(call, json_boolean(!call->operands[0] || strcmp(call->operands[0], "on") == 0));
}

static int run_screenshot(struct call *call)
{
    struct framebuffer picture;
    json_t *reply = ask(call, NULL);
    int result = reply ? link_read_picture(&call->link, reply, &picture, &call->error) : -EIO;
    json_decref(reply);
    if (result == 0) {
        interruption_defer();
        result = save_png(call->operands[0], &picture, &call->error);
        free(picture.pixels);
        interruption_resume();
    }
    return result < 0 ? fail(&call->error) : EXIT_SUCCESS;
}

static int run_events(struct call *call)
{
    if (tell(call, NULL) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    for (const char *line; (line = link_read_line(&call->link, &call->error));)
        if (fputs(line, stdout) < 0 || fflush(stdout) != 0)
            return EXIT_SUCCESS; /* main reports what is wrong with the output */
    return fail(&call->error);
}

static const struct verb verbs[] = {
    { "status", "", .run = run_status },
    { "load", " FILE", 1, 1, "file", .may_take_long = true, .run = run_load },
    { "reload", "", .may_take_long = true, .run = run_plain },
    { "next", "", .may_take_long = true, .run = run_plain },
    { "previous", "", .may_take_long = true, .run = run_plain },
    { "set", " KEY=VALUE...", 1, ANY_NUMBER, "values", true, true, run_set },
    { "reset", " [KEY...]", 0, ANY_NUMBER, "keys", .eases = true, .run = run_reset },
    { "view", " [CAMERA]", 0, 1, "camera", .eases = true, .run = run_plain },
    { "play", " [CLIP]", 0, 1, "clip", .run = run_plain },
    { "pause", "", .run = run_plain },
    { "blank", " [on|off]", 0, 1, "on", .run = run_switch },
    { "pattern", " [on|off]", 0, 1, "on", .run = run_switch },
    { "tap", " X Y", 2, 2, .run = run_touch },
    { "drag", " X Y TO_X TO_Y", 4, 4, .run = run_touch },
    { "key", " NAME", 1, 1, "key", .run = run_plain },
    { "hotspot", " [NAME]", 0, 1, "name", .run = run_plain },
    { "screenshot", " OUT.png", 1, 1, .run = run_screenshot },
    { "events", "", .may_take_long = true, .run = run_events },
};

static bool operands_fit(const struct verb *verb, char *const *operands)
{
    int count = 0;
    for (; operands[count]; count++) {
        const char *word = operands[count];
        if ((verb->run == run_switch && strcmp(word, "on") != 0 && strcmp(word, "off") != 0) ||
            (verb->run == run_touch && !isfinite(number_of(word))) ||
            (verb->run == run_set && !strchr(word, '=') && strcmp(word, "-") != 0))
            return false;
    }
    return count >= verb->least && count <= verb->most;
}

static int find_verb(struct call *call, char **words)
{
    if (!words[0])
        return usage_error(&ctl_command, "expected a request, such as \"status\"");
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        if (strcmp(words[0], verbs[i].name) == 0)
            call->verb = &verbs[i];
    call->operands = words + 1;
    if (!call->verb)
        return usage_error(&ctl_command, "unknown request \"%s\"", words[0]);
    if (!operands_fit(call->verb, call->operands))
        return usage_error(&ctl_command, "expected \"%s%s\"", call->verb->name,
                           call->verb->operands);
    if (call->verb->run == run_screenshot && outfile_names_another_format(words[1]))
        return usage_error(&ctl_command, "%s: expected a name that ends in .png", words[1]);
    if (call->options.ease >= 0 && !call->verb->eases)
        return usage_error(&ctl_command, "--ease goes only with \"set\", \"reset\" and \"view\"");
    return OPTIONS_PARSED;
}

static int open_link(struct call *call)
{
    const bool may_take_long = call->verb->may_take_long;
    if (!ctl_fleet_is_wanted(&call->fleet))
        return link_init(&call->link, call->options.socket, may_take_long ? 0 : PATIENCE_SECONDS,
                         &call->error);
    const int result = link_init_fleet(&call->link, &call->fleet, may_take_long, &call->error);
    if (result == 0 && call->verb->run == run_screenshot && !ctl_fleet_is_single(&call->fleet))
        return error_set(&call->error, -EINVAL, "%s is not the name of one kiosk",
                         call->fleet.name);
    return result;
}

/* Only what changes nothing goes to the whole fleet unasked. */
static int check_addressee(const struct call *call)
{
    const struct ctl_fleet *fleet = &call->fleet;
    if (!ctl_fleet_is_wanted(fleet))
        return fleet->name || fleet->timeout > 0
                   ? usage_error(&ctl_command, "--name and --timeout go only with --mqtt")
                   : OPTIONS_PARSED;
    if (call->options.socket)
        return usage_error(&ctl_command, "expected --socket or --mqtt, not both");
    if (!fleet->name && call->verb->run != run_status && call->verb->run != run_events)
        return usage_error(&ctl_command, "expected --name with a kiosk, a group or \"all\"");
    return OPTIONS_PARSED;
}

static int run(char **words)
{
    struct call call = { .options.ease = -1 };
    const struct option_group groups[] = { { specs, &call.options },
                                           { broker_specs, &call.fleet.broker },
                                           { ctl_fleet_specs, &call.fleet },
                                           { 0 } };
    int status = options_parse(&ctl_command, groups, words);
    if (status == OPTIONS_PARSED && !words[0] && ctl_fleet_is_wanted(&call.fleet))
        return ctl_fleet_list(&call.fleet, call.options.json);
    if (status == OPTIONS_PARSED)
        status = find_verb(&call, words);
    if (status == OPTIONS_PARSED && call.verb)
        status = check_addressee(&call);
    if (status != OPTIONS_PARSED || !call.verb)
        return status;
    status = open_link(&call) < 0 ? fail(&call.error) : call.verb->run(&call);
    link_finish(&call.link);
    return status ?: call.fleet.has_failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command ctl_command = {
    .name = "ctl",
    .operands = "REQUEST [ARGUMENT...]",
    .summary = "Control a running vitrine",
    .details = "Requests:\n"
               "  status              the scene, frame rate, display and last error\n"
               "  load FILE           show a scene, model, folder or playlist\n"
               "  reload              read the playlist and the scene again\n"
               "  next, previous      move through the playlist\n"
               "  set KEY=VALUE...    change values, as in pump.color=#ff0000; - reads lines\n"
               "  reset [KEY...]      give these values, or all, back to the file's\n"
               "  view [CAMERA]       fly to a named camera, or home\n"
               "  play [CLIP], pause  start and stop the scene's time\n"
               "  blank [on|off]      switch the screen off, or on again\n"
               "  pattern [on|off]    show the test pattern, or the scene again\n"
               "  tap X Y             tap a pixel, as a visitor would\n"
               "  drag X Y TO_X TO_Y  drag from one pixel to another\n"
               "  key NAME            press a key, such as left, enter or shift+tab\n"
               "  hotspot [NAME]      open a hotspot, or close the open one\n"
               "  screenshot OUT.png  save what is on screen\n"
               "  events              print taps, hotspots, scene changes and errors as JSON\n"
               "\n"
               "With --mqtt and no request, it lists the fleet.\n",
    .run = run,
};
