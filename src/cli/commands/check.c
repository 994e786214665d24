/* vitrine check: loads a file and says what is in it. */
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

#include "base/json.h"
#include "cli/commands/inventory.h"
#include "cli/messages.h"
#include "cli/options/drawing.h"
#include "cli/options/values.h"
#include "load/lookup.h"
#include "load/playlist.h"
#include "overlay/fit_check.h"
#include "overlay/font_check.h"

struct check_options {
    bool json;
    struct picture_size size; /* zeroed unless it is given */
};

static const struct option_spec specs[] = {
    { "json", NULL, "print one JSON object", parse_switch, offsetof(struct check_options, json) },
    { "size", "WxH", "warn of what cannot fit on such a screen", parse_size,
      offsetof(struct check_options, size) },
    { 0 },
};

static uint64_t count_splats(const struct scene *scene)
{
    uint64_t count = 0;
    for (size_t i = 0; i < scene->draws.count; i++)
        count += scene->draws.items[i].clusters->splats.count;
    return count;
}

static json_t *as_json(const char *path, const struct scene *scene,
                       const struct scene_census *census)
{
    json_t *warnings = json_array();
    for (size_t i = 0; i < scene->warnings.count; i++)
        json_array_append_new(warnings, json_text(scene->warnings.items[i]));
    json_t *clips = json_array();
    for (size_t i = 0; i < scene->clips.count; i++)
        if (scene->clips.items[i].name)
            json_array_append_new(clips, json_text(scene->clips.items[i].name));
    const struct vec3 low = census->bounds.low, high = census->bounds.high;
    json_t *report = json_pack("{so sI sI sI sI s[[fff][fff]] so so}", "file", json_text(path),
                               "triangles", (json_int_t)census->triangles, "lines",
                               (json_int_t)census->lines, "points", (json_int_t)census->points,
                               "splats", (json_int_t)count_splats(scene), "bounds", low.x, low.y,
                               low.z, high.x, high.y, high.z, "clips", clips, "warnings", warnings);
    if (inventory_add_to_json(scene, report) == 0)
        return report;
    json_decref(report);
    return NULL;
}

static int print_text(const struct scene *scene, const struct scene_census *census)
{
    const struct vec3 low = census->bounds.low, high = census->bounds.high;
    const struct vec3 size = vec3_sub(high, low);
    printf("triangles  %" PRIu64 "\nlines      %" PRIu64 "\npoints     %" PRIu64 "\n",
           census->triangles, census->lines, census->points);
    if (count_splats(scene) > 0)
        printf("splats     %" PRIu64 "\n", count_splats(scene));
    printf("size       %g x %g x %g\n", size.x, size.y, size.z);
    printf("bounds     [%.7g, %.7g, %.7g] to [%.7g, %.7g, %.7g]\n", low.x, low.y, low.z, high.x,
           high.y, high.z);
    for (size_t i = 0; i < scene->clips.count; i++) {
        const struct clip *clip = &scene->clips.items[i];
        char name[256];
        text_copy_printable(name, sizeof name, clip->name ? clip->name : "(no name)");
        printf("clip       %s, %.3g s\n", name, clip->duration);
    }
    if (inventory_print(scene) < 0)
        return fail(&(struct error){ "out of memory" });
    printf("warnings   %zu\n", scene->warnings.count);
    return EXIT_SUCCESS;
}

/* Loads what a tap would, but for the scene itself. */
static bool target_loads(const char *path, const struct exhibit *from,
                         const struct drawing_options *options, struct error *error)
{
    struct playlist list = { 0 };
    bool loads = playlist_expand(&list, path, 0, NULL, error) == 0;
    for (size_t i = 0; i < list.entries.count && loads; i++) {
        if (from->path && !strcmp(list.entries.items[i].path, from->path))
            continue;
        struct scene *target = drawing_load_quietly(list.entries.items[i].path, options, error);
        loads = target != NULL;
        scene_destroy(target);
    }
    playlist_finish(&list);
    return loads;
}

static int check_targets(struct scene *scene, const struct drawing_options *options)
{
    const struct exhibit *exhibit = scene->exhibit;
    struct lookup sound = { 0 };
    int result = 0;
    for (size_t i = 0; exhibit && i < exhibit->actions.count && result == 0; i++) {
        const struct action *action = &exhibit->actions.items[i];
        struct lookup_entry *known = action->load ? lookup_add(&sound, action->load) : NULL;
        struct error error;
        if (!known || known->pointer)
            continue;
        if (target_loads(action->load, exhibit, options, &error)) {
            known->pointer = action;
        } else {
            error_prefix(&error, 0, "what this tap loads cannot be shown");
            result = scene_warn(scene, "%s", exhibit_blame(exhibit, action->position, &error));
        }
    }
    lookup_finish(&sound);
    return result;
}

/* Faults that would otherwise be a visitor's to find, and that cost too much for every load. */
static int check_exhibit(struct scene *scene, const struct drawing_options *options,
                         struct picture_size size)
{
    const size_t reported = scene->warnings.count;
    const int result = font_check(scene) ?: check_targets(scene, options) ?: size.width ? fit_check(scene, size.width, size.height) : 0;
    for (size_t i = reported; i < scene->warnings.count; i++)
        log_warning("%s", scene->warnings.items[i]);
    return result;
}

static int check(const char *path, const struct drawing_options *options,
                 const struct check_options *own)
{
    struct error error;
    struct scene *scene = drawing_load_scene(path, options, &error);
    if (!scene)
        return fail(&error);
    if (check_exhibit(scene, options, own->size) < 0) {
        scene_destroy(scene);
        error_no_memory(&error);
        return fail(&error);
    }
    struct scene_census census = scene_take_census(scene);
    if (box_is_empty(census.bounds))
        census.bounds = (struct box){ 0 };
    const int status =
        own->json ? print_json(as_json(path, scene, &census)) : print_text(scene, &census);
    scene_destroy(scene);
    return status;
}

/* Each file of a folder or a playlist is reported in turn. */
static int check_each(const char *path, const struct drawing_options *options,
                      const struct check_options *own)
{
    struct error error;
    struct playlist list = { 0 };
    int status = playlist_expand(&list, path, 0, NULL, &error) < 0 ? fail(&error) : EXIT_SUCCESS;
    for (size_t i = 0; i < list.entries.count; i++) {
        const char *file = list.entries.items[i].path;
        char name[PATH_MAX];
        text_copy_printable(name, sizeof name, file);
        if (!own->json && strcmp(file, path) != 0)
            printf("%sfile       %s\n", i > 0 ? "\n" : "", name);
        if (fflush(stdout) != 0 || check(file, options, own) != EXIT_SUCCESS)
            status = EXIT_FAILURE;
    }
    playlist_finish(&list);
    return status;
}

static int run(char **words)
{
    struct check_options own = { 0 };
    struct drawing_options options = { 0 };
    const struct option_group groups[] = { { specs, &own }, { load_specs, &options }, { 0 } };
    int status = options_parse(&check_command, groups, words);
    if (status == OPTIONS_PARSED)
        status = expect_file(&check_command, words, true);
    if (status == OPTIONS_PARSED)
        status = check_each(words[0], &options, &own);
    drawing_options_finish(&options);
    return status;
}

const struct command check_command = {
    .name = "check",
    .operands = "FILE",
    .summary = "Load a scene or a model, and report what it holds or what is wrong",
    .run = run,
};
