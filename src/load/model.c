#include "load/model.h"

#include <errno.h>
#include <stdio.h>

#include "base/suffixes.h"
#include "load/helper.h"
#include "load/model_private.h"
#include "load/reply.h"
#include "scene/transfer.h"

/* One file to be decoded into either `model` or `image`. */
struct decode_request {
    const char *path;
    const struct load_monitor *monitor;
    struct scene *watcher; /* learns of the files that are read; may be NULL */
    struct scene *model;
    struct image *image;
    bool allow_radiance;
    struct helper helper;
};

static void on_progress(void *data, const char *step, double share)
{
    struct decode_request *request = data;
    const struct load_monitor *monitor = request->monitor;
    if (step == reply_cad_step)
        helper_allow_time_for_cad(&request->helper);
    if (monitor && monitor->progress)
        monitor->progress(monitor->data, step, share);
}

static int note_file(const struct decode_request *request, const char *path)
{
    if (request->monitor && request->monitor->file)
        request->monitor->file(request->monitor->data, path);
    return request->watcher ? scene_add_file(request->watcher, path) : 0;
}

static void on_file(void *data, const char *path)
{
    struct decode_request *request = data;
    helper_allow_time_for(&request->helper, path);
    wire_fail(&request->helper.wire, note_file(request, path));
}

static void on_search(void *data, const char *place, const char *name)
{
    const struct load_monitor *monitor = ((struct decode_request *)data)->monitor;
    if (monitor && monitor->search)
        monitor->search(monitor->data, place, name);
}

/* Fills in the first of the arguments. */
static int run(struct decode_request *request, const char **arguments, struct error *error)
{
    if (note_file(request, request->path) < 0)
        return error_no_memory(error);
    char program[PATH_MAX];
    helper_find_program(program);
    arguments[0] = program;
    struct helper *helper = &request->helper;
    int result = helper_init(helper, arguments, HELPER_BASE_SECONDS, request->monitor, error);
    arguments[0] = NULL;
    if (result < 0)
        return error_prefix(error, result, "%s", request->path);
    helper_allow_time_for(helper, request->path);
    const struct load_monitor relay = {
        .progress = on_progress, .file = on_file, .search = on_search, .data = request
    };
    result = reply_await_result(&helper->wire, &relay, error);
    if (result == 0 && request->model)
        transfer_model(&helper->wire, request->model);
    else if (result == 0)
        transfer_image(&helper->wire, request->image, request->allow_radiance);
    const int status = helper_finish(helper, request->path, error);
    return status < 0 ? status : result;
}

void model_arguments_init(struct model_arguments *arguments, const char *path,
                          const struct model_options *options)
{
    *arguments = (struct model_arguments){
        .words = { "", "model", path, arguments->crease, options->scene ?: "",
                   options->variant ?: "", options->keeps_variants ? "all" : "", arguments->crop },
    };
    if (options->crop)
        transfer_format_box(arguments->crop, options->crop);
    /* In thousandths, because a whole number reads the same in every locale. */
    if (options->crease >= 0)
        snprintf(arguments->crease, sizeof arguments->crease, "%ld",
                 lround(fmin(options->crease, 180) * 1000));
}

struct scene *model_decode(struct scene *watcher, const char *path,
                           const struct model_options *options, const struct load_monitor *monitor,
                           struct error *error)
{
    struct decode_request request = {
        .path = path, .monitor = monitor, .watcher = watcher, .model = scene_create()
    };
    if (!request.model) {
        error_no_memory(error);
        return NULL;
    }
    struct model_arguments arguments;
    model_arguments_init(&arguments, path, options);
    if (run(&request, arguments.words, error) == 0)
        return request.model;
    scene_destroy(request.model);
    return NULL;
}

struct model *model_load(struct scene *scene, const char *path, const struct model_options *options,
                         const struct load_monitor *monitor, struct error *error)
{
    struct scene *decoded = model_decode(scene, path, options, monitor, error);
    return decoded ? model_create(scene, decoded, path, error) : NULL;
}

int image_load(struct image *image, const char *path, enum picture_use use,
               const struct load_monitor *monitor, struct error *error)
{
    *image = (struct image){ 0 };
    struct decode_request request = {
        .path = path, .monitor = monitor, .image = image, .allow_radiance = use == PICTURE_RADIANCE
    };
    static const char *const commands[] = PICTURE_COMMANDS;
    const char *arguments[] = { NULL, commands[use], path, NULL };
    const int result = run(&request, arguments, error);
    if (result < 0)
        image_finish(image);
    return result;
}

bool model_has_known_suffix(const char *path)
{
    return suffix_model_weight(path) > 0;
}
