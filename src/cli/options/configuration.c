#include "cli/options/configuration.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>

#include "base/encoding.h"
#include "base/hash.h"
#include "base/path.h"
#include "cli/messages.h"
#include "cli/options/fleet_specs.h"
#include "cli/options/kiosk_specs.h"
#include "cli/options/values.h"

#define DEFAULT_PATH SYSCONFDIR "/vitrine/vitrine.conf"

enum { MAX_FILE_BYTES = 1 << 20 };
/* Well within the time that the unit allows for stopping. */
enum { CACHE_PATIENCE_SECONDS = 2 };
static const double DEFAULT_PATIENCE_SECONDS = 10;

static int parse_hours(void *field, const char *text, struct error *error)
{
    struct hours hours = { 0 };
    const int result = hours_parse(&hours, text, error);
    hours_finish(&hours);
    return result ?: parse_text(field, text, error);
}

#define FIELD(name) offsetof(struct stage_options, name)
static const struct option_spec socket_specs[] = {
    { "socket", "PATH", "where 'vitrine ctl' connects, or none", parse_text, FIELD(socket) },
    { 0 },
};

static const struct option_spec stage_specs[] = {
    { "duration", "SECONDS", "for each of several files (30); 0: no timer", parse_seconds,
      FIELD(content.duration) },
    { "fade", "SECONDS", "from one file to the next (0.6)", parse_seconds, FIELD(content.fade) },
    { "skip-used", NULL, "leave out a folder's models that its scenes use", parse_switch,
      FIELD(content.skips_used) },
    { "hours", "HOURS", "when the screen is on, as in 'Mon-Fri 9:00-17:00'", parse_hours,
      FIELD(content.hours) },
    { "idle", "SECONDS", "until the camera goes home (30); 0: never", parse_seconds, FIELD(idle) },
    { 0 },
};

static const struct option_spec path_specs[] = {
    { "config", "PATH", "or none; default: " DEFAULT_PATH, parse_text, 0 },
    { 0 },
};

/* In the list of all groups, those from here on can only be changed by starting afresh. */
enum { FIRST_DEVICE_GROUP = 3, GROUP_COUNT = 11 };

struct reader {
    struct config *config;
    const char *path;
    struct option_group groups[GROUP_COUNT + 1];
    struct file_list given_files; /* on the command line */
    bool verbose;
};

static void start_afresh(struct reader *reader)
{
    struct config *config = reader->config;
    drawing_options_finish(&config->drawing);
    network_options_finish(&config->network);
    file_list_finish(&config->files);
    *config = (struct config){ .stage = STAGE_DEFAULTS };
    /* A desktop will not let go, so there is no point in waiting for it. */
    const bool on_desktop = getenv("DISPLAY") || getenv("WAYLAND_DISPLAY");
    config->kiosk.display.patience_seconds = on_desktop ? 0 : DEFAULT_PATIENCE_SECONDS;
}

static int add_given_file(void *field, const char *text, struct error *error)
{
    struct reader *reader = field;
    if (!*text)
        return error_set(error, -EINVAL, "the value is empty");
    return file_list_add(&reader->given_files, strdup(text),
                         screen_list_current(&reader->config->screens), error);
}

static const struct option_spec file_specs[] = {
    { "file", "PATH", "after --screen: content for that screen alone", add_given_file, 0 },
    { 0 },
};

/* Files on the command line replace those of the configuration, and so do screens. */
static void take_given_files(struct reader *reader)
{
    struct config *config = reader->config;
    if (!config->screens.replaces)
        file_list_keep_common(&config->files);
    if (reader->given_files.paths.count) {
        file_list_finish(&config->files);
        config->files = reader->given_files;
        reader->given_files = (struct file_list){ 0 };
    }
}

static int read_words(struct reader *reader, char *const *words)
{
    size_t count = 0;
    while (words[count])
        count++;
    struct error error;
    char **operands = calloc(count + 1, sizeof *operands);
    if (!operands) {
        error_no_memory(&error);
        return fail(&error);
    }
    memcpy(operands, words, count * sizeof *operands);
    screen_list_rewind(&reader->config->screens);
    int status = options_parse(&show_command, reader->groups, operands);
    for (char **operand = operands; status == OPTIONS_PARSED && *operand; operand++)
        if (file_list_add(&reader->given_files, strdup(*operand), NONE, &error))
            status = fail(&error);
    take_given_files(reader);
    free(operands);
    return status;
}

static char *trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && isblank((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}

static char *unquote(char *text)
{
    const size_t length = strlen(text);
    if (length < 2 || !strchr("\"'", text[0]) || text[length - 1] != text[0])
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

/* As in scene files, letter case does not matter, and "_" may stand for "-". */
static char *fold_name(char *name)
{
    for (char *letter = name; *letter; letter++)
        *letter = (char)(*letter == '_' ? '-' : tolower((unsigned char)*letter));
    return name;
}

/* A # starts a comment at the start of a line, or between blanks; a colour's has none after it. */
static void cut_comment(char *line)
{
    char *mark = strchr(line, '#');
    while (mark && mark != line && !(isblank((unsigned char)mark[-1]) && strchr(" \t", mark[1])))
        mark = strchr(mark + 1, '#');
    if (mark)
        *mark = '\0';
}

/* An absolute one is not looked at here: only the loader can afford to wait for a dead mount. */
static char *locate(const struct reader *reader, const char *path)
{
    return path[0] == '/' ? strdup(path) : path_resolve(reader->path, path, NULL);
}

static int read_line(struct reader *reader, char *line, struct error *error)
{
    struct config *config = reader->config;
    char *equals = strchr(line, '=');
    if (!equals)
        return error_set(error, -EINVAL, "expected NAME = VALUE, not '%s'", line);
    *equals = '\0';
    const char *name = fold_name(trim(line)), *value = unquote(trim(equals + 1));
    if (!strcmp(name, "file"))
        return *value ? file_list_add(&config->files, locate(reader, value),
                                      screen_list_current(&config->screens), error)
                      : error_set(error, -EINVAL, "file: the value is empty");
    if (!strcmp(name, "verbose"))
        return parse_switch(&reader->verbose, value, error)
                   ? error_prefix(error, -EINVAL, "verbose")
                   : 0;
    const int status = options_set(reader->groups + FIRST_DEVICE_GROUP, name, value, error);
    if (status == -ENOENT)
        return options_set(reader->groups + 1, name, value, error);
    config->devices_hash = hash_bytes(config->devices_hash, name, strlen(name) + 1);
    config->devices_hash = hash_bytes(config->devices_hash, value, strlen(value) + 1);
    return status;
}

static int read_file(struct reader *reader, struct error *error)
{
    const bool named = reader->path;
    struct bytes *text = &reader->config->text;
    if (named && !strcmp(reader->path, "none"))
        return 0;
    reader->path = named ? reader->path : DEFAULT_PATH;
    int status = file_read(text, reader->path, MAX_FILE_BYTES, error);
    if (status)
        return status == -ENOENT && !named ? 0 : status;
    if (encoding_normalize(text, NULL))
        return error_no_memory(error);
    if (strlen(text->data) != text->size)
        return error_set(error, -EINVAL, "%s: not a text file", reader->path);

    char *rest = text->data;
    for (size_t number = 1; rest; number++) {
        char *raw = strsep(&rest, "\n"), *line = trim(raw);
        cut_comment(line);
        status = *line ? read_line(reader, line, error) : 0;
        if (status)
            return error_prefix(error, status, "%s:%zu:%td", reader->path, number, line - raw + 1);
    }
    return 0;
}

static int confine(struct config *config, struct error *error)
{
    struct network_options *network = &config->network;
    const int status = network_options_settle(network, config->files.paths.items,
                                              config->files.paths.count, error);
    const char *folders = config->stage.content.confinement = network->confinement;
    if (folders)
        config->devices_hash = hash_bytes(config->devices_hash, folders, strlen(folders));
    return status;
}

static int settle_screens(struct config *config, struct error *error)
{
    const char *const *paths;
    bool has_files[MAX_SCREENS];
    for (int32_t i = 0; i < MAX_SCREENS; i++)
        has_files[i] = file_list_find(&config->files, i, &paths);
    const struct screen_list *screens = &config->screens;
    const int result = screen_list_settle(&config->screens, has_files, &config->kiosk, error);
    if (!result && !memchr(has_files, false, screens->count) &&
        file_list_find(&config->files, NONE, &paths))
        return error_set(error, -EINVAL, "no screen would show %s: each has files of its own",
                         paths[0]);
    for (size_t i = screens->count; i-- > 0;) {
        const uint32_t content = screens->items[i].content;
        config->content_screens[content] = has_files[i] ? (int32_t)i : NONE;
        config->content_count = MAX(config->content_count, content + 1);
        config->devices_hash = hash_word(config->devices_hash, content);
    }
    return result;
}

struct stage_options config_stage(const struct config *config, uint32_t content)
{
    struct stage_options stage = config->stage;
    stage.content.file_count =
        file_list_find(&config->files, config->content_screens[content], &stage.content.files);
    return stage;
}

/* The command line is read twice: first for the name of the file, then to override it. */
static int read_all(struct reader *reader, char *const *words)
{
    struct config *config = reader->config;
    const int status = read_words(reader, words);
    if (status != OPTIONS_PARSED)
        return status;
    start_afresh(reader);
    struct error error;
    if (read_file(reader, &error))
        return fail(&error);
    messages_set_level(reader->verbose ? LOG_LEVEL_DEBUG : LOG_LEVEL_INFO);
    const int outcome = read_words(reader, words);
    if (outcome == OPTIONS_PARSED && settle_screens(config, &error))
        return usage_error(&show_command, "%s", error.message);
    return outcome == OPTIONS_PARSED && confine(config, &error) ? fail(&error) : outcome;
}

int config_create(struct config **result, char *const *words)
{
    struct config *config = calloc(1, sizeof *config);
    if (!config) {
        log_error("out of memory");
        return EXIT_FAILURE;
    }
    struct reader reader = { config,
                             NULL,
                             { { path_specs, (void *)&reader.path },
                               { stage_specs, &config->stage },
                               { load_specs, &config->drawing },
                               [FIRST_DEVICE_GROUP] = { socket_specs, &config->stage },
                               { web_specs, &config->network },
                               { broker_specs, &config->network.fleet.broker },
                               { fleet_specs, &config->network.fleet },
                               { kiosk_specs, &config->kiosk },
                               { screen_specs, &config->screens },
                               { file_specs, &reader },
                               { renderer_specs, &config->drawing } } };
    const int status = read_all(&reader, words);
    if (status != OPTIONS_PARSED) {
        config_destroy(config);
        return status;
    }
    config->kiosk.renderer = config->drawing.renderer;
    config->stage.content.threads = config->drawing.renderer.threads;
    config->stage.content.cache = drawing_cache_options(&config->drawing);
    config->stage.content.cache.patience_seconds = CACHE_PATIENCE_SECONDS;
    config->stage.content.takes_digests = config->network.fleet.wall;
    config->network.web.cache = config->stage.content.cache;
    config->stage.content.overrides = config->drawing.overrides.items;
    config->stage.content.override_count = config->drawing.overrides.count;
    config->stage = config_stage(config, 0);
    *result = config;
    return OPTIONS_PARSED;
}

void config_destroy(struct config *config)
{
    if (!config)
        return;
    file_list_finish(&config->files);
    drawing_options_finish(&config->drawing);
    network_options_finish(&config->network);
    bytes_finish(&config->text);
    free(config);
}
