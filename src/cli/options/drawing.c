#include "cli/options/drawing.h"

#include <errno.h>
#include <stdio.h>

#include "cli/messages.h"
#include "cli/options/values.h"

static int parse_override(void *field, const char *text, struct error *error)
{
    struct drawing_options *options = field;
    if (text[0] == '=' || !strchr(text, '='))
        return error_set(error, -EINVAL, "expected KEY=VALUE, not '%s'", text);
    const char **override = ARRAY_APPEND(&options->overrides);
    if (!override)
        return error_no_memory(error);
    *override = text;
    return 0;
}

static int parse_threads(void *field, const char *text, struct error *error)
{
    return text_to_integer(text, 1, POOL_MAX_WORKERS, field, error);
}

static int parse_simd(void *field, const char *text, struct error *error)
{
    static const char *const names[] = {
        "auto", "generic", "sse4", "avx2", "avx512", "neon", NULL
    };
    const int choice = text_to_choice(text, names, error);
    if (choice < 0)
        return choice;
    *(const char **)field = names[choice];
    return 0;
}

static int parse_megabytes(void *field, const char *text, struct error *error)
{
    enum { MOST = 1 << 30 };
    return text_to_integer(text, 1, MOST, field, error);
}

const struct option_spec load_specs[] = {
    { "set", "KEY=VALUE", "override a scene key, such as render.antialias=16", parse_override, 0,
      0 },
    { "cache", "FOLDER", "for prepared models, or none (~/.cache/vitrine)", parse_text,
      offsetof(struct drawing_options, cache_folder), 0 },
    { "cache-size", "MB", "the most that the cache may hold (4096)", parse_megabytes,
      offsetof(struct drawing_options, cache_megabytes), 0 },
    { 0 },
};

const struct option_spec renderer_specs[] = {
    { "threads", "N", "drawing threads (default: one for each CPU)", parse_threads,
      offsetof(struct drawing_options, renderer.threads), 0 },
    { "simd", "NAME", "auto (default), generic, sse4, avx2, avx512 or neon", parse_simd,
      offsetof(struct drawing_options, renderer.simd), 0 },
    { 0 },
};

void drawing_options_finish(struct drawing_options *options)
{
    ARRAY_FINISH(&options->overrides);
}

/* By the XDG Base Directory Specification, a relative path in a variable counts for nothing. */
static const char *absolute_from_environment(const char *name)
{
    const char *path = getenv(name);
    return path && path[0] == '/' ? path : NULL;
}

struct cache_options drawing_cache_options(const struct drawing_options *options)
{
    struct cache_options cache = CACHE_DEFAULTS;
    if (options->cache_megabytes)
        cache.store.max_bytes = (uint64_t)options->cache_megabytes << 20;
    const char *given = options->cache_folder, *home = absolute_from_environment("HOME");
    const char *cache_home = absolute_from_environment("XDG_CACHE_HOME");
    const char *start = given ?: cache_home ?: home;
    const char *end = given ? "" : cache_home ? "/vitrine" : "/.cache/vitrine";
    if (!start || !strcmp(start, "none") ||
        snprintf(cache.store.folder, PATH_MAX, "%s%s", start, end) >= PATH_MAX)
        cache.store.folder[0] = '\0';
    return cache;
}

struct scene *drawing_load_quietly(const char *path, const struct drawing_options *options,
                                   struct error *error)
{
    const struct load_options load = { .overrides = options->overrides.items,
                                       .override_count = options->overrides.count,
                                       .threads = options->renderer.threads,
                                       .monitor.progress = progress_show,
                                       .cache = drawing_cache_options(options) };
    struct scene *scene = load_scene(path, &load, error);
    progress_end();
    return scene;
}

struct scene *drawing_load_scene(const char *path, const struct drawing_options *options,
                                 struct error *error)
{
    struct scene *scene = drawing_load_quietly(path, options, error);
    for (size_t i = 0; scene && i < scene->warnings.count; i++)
        log_warning("%s", scene->warnings.items[i]);
    return scene;
}

int parse_canvas(void *field, const char *text, struct error *error)
{
    struct canvas_place *place = field;
    struct picture_size size = { 0 };
    const int result = parse_size(&size, text, error);
    place->width = size.width;
    place->height = size.height;
    return result;
}

static int parse_origin(void *field, const char *text, struct error *error)
{
    struct canvas_place *place = field;
    struct picture_point point = { 0 };
    const int result = parse_point(&point, text, error);
    place->x = point.x;
    place->y = point.y;
    return result;
}

const struct option_spec canvas_specs[] = {
    { "canvas", "WxH", "draw a part of a picture of this size", parse_canvas, 0 },
    { "origin", "X,Y", "where on the canvas that part starts (0,0)", parse_origin, 0 },
    { 0 },
};

int canvas_check(const struct canvas_place *place, struct error *error)
{
    if (!place->width && (place->x || place->y))
        return error_set(error, -EINVAL, "an origin needs a canvas, as in --canvas 3840x2160");
    if (place->width && (place->x >= place->width || place->y >= place->height))
        return error_set(error, -EINVAL, "the origin %d,%d lies outside the canvas of %dx%d",
                         place->x, place->y, place->width, place->height);
    return 0;
}
