/* The first half of a load: each file comes from its outline, or else from the helper. */
#include <glob.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/confinement.h"
#include "base/file.h"
#include "base/path.h"
#include "load/archive.h"
#include "load/cache/backing.h"
#include "load/cache/cache_private.h"
#include "load/helper.h"
#include "load/model_private.h"
#include "scene/transfer.h"

#define MODULE_PATTERN "vitrine-*.so"

/* Roughly what scene_prepare takes on a small box. */
#define SECONDS_PER_PRIMITIVE 2e-6
#define SECONDS_PER_PIXEL 2e-8

/* One file on its way into a scene. A picture travels as a model of one image. */
struct outline_request {
    struct cache *cache;
    struct scene *scene;
    const char *path;
    const struct model_options *options; /* NULL for a picture */
    const struct load_monitor *monitor;
    struct inputs inputs;
    struct cached_file file;
};

static struct digest build_digest;
static bool is_build_known;

static bool add_program(const char *path)
{
    size_t size = 0;
    const int fd = file_open(path, SIZE_MAX, &size, NULL);
    if (fd < 0)
        return false;
    const int result = digest_add_file(&build_digest, fd, size, NULL, NULL);
    close(fd);
    return result == 0;
}

/* The programs themselves are the format's version, which nobody can then forget to raise. */
static void identify_build(void)
{
    char helper[PATH_MAX];
    helper_find_program(helper);
    const char *confinement = confinement_enter(NULL); /* these files are no content */
    is_build_known = add_program("/proc/self/exe") && add_program(helper);
    /* And whichever of its modules are installed. */
    char pattern[PATH_MAX + sizeof MODULE_PATTERN];
    snprintf(pattern, sizeof pattern, "%.*s" MODULE_PATTERN, (int)(path_base_name(helper) - helper),
             helper);
    glob_t modules = { 0 };
    glob(pattern, 0, NULL, &modules);
    for (size_t i = 0; i < modules.gl_pathc; i++)
        add_program(modules.gl_pathv[i]);
    globfree(&modules);
    confinement_enter(confinement);
}

/* The same however the path is spelled, up to the file's own name, which can decide its format. */
const struct digest *cache_build_digest(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, identify_build);
    return is_build_known ? &build_digest : NULL;
}

static bool add_place(struct digest *name, const char *path)
{
    const size_t on_disk = archive_root_length(path) ?: strlen(path);
    char file[PATH_MAX], real_path[PATH_MAX];
    if (snprintf(file, sizeof file, "%.*s", (int)on_disk, path) >= PATH_MAX ||
        !realpath(file, real_path))
        return false;
    digest_add_text(name, real_path);
    digest_add_text(name, path_base_name(file));
    digest_add_text(name, path + on_disk);
    return true;
}

/* False if the file cannot have entries. */
static bool name_file(struct outline_request *request)
{
    /* This comes first, so that a dead mount can be named. */
    if (request->monitor->file)
        request->monitor->file(request->monitor->data, request->path);
    struct digest *name = &request->file.key.name;
    if (!cache_build_digest() || !add_place(name, request->path))
        return false;
    if (request->options) {
        struct model_arguments arguments;
        model_arguments_init(&arguments, "", request->options);
        for (const char *const *word = arguments.words; *word; word++)
            digest_add_text(name, *word);
    }
    /* Warnings quote the path as it was given. */
    request->file.outline_name = *name;
    digest_add_text(&request->file.outline_name, request->path);
    return true;
}

static struct store_key outline_key(const struct outline_request *request)
{
    return (struct store_key){ request->file.outline_name, build_digest };
}

static bool is_refused(const struct outline_request *request)
{
    const struct cache *cache = request->cache;
    for (size_t i = 0; i < cache->refused_outlines.count; i++)
        if (digests_equal(cache->refused_outlines.items[i], request->file.outline_name))
            return true;
    return false;
}

/* The file's meshes and images are about to follow those that the scene has. */
static int list_file(struct outline_request *request, const struct scene *decoded, bool is_outline)
{
    struct cached_file *file = ARRAY_APPEND(&request->cache->files);
    if (!file)
        return -ENOMEM;
    *file = request->file;
    file->is_outline = is_outline;
    file->key.version = build_digest;
    inputs_add_contents(&request->inputs, &file->key.version);
    file->geometries =
        (struct item_run){ request->scene->geometries.count, decoded->geometries.count };
    file->images = (struct item_run){ request->scene->images.count, decoded->images.count };
    return 0;
}

static int parse_outline(struct outline_request *request, const struct store_entry *entry,
                         struct scene *decoded)
{
    struct record record;
    record_init_reading(&record, entry->bytes, entry->size);
    inputs_transfer(&record.wire, &request->inputs);
    transfer_model_outline(&record.wire, decoded);
    if (!wire_require(&record.wire, request->options || decoded->images.count == 1))
        return record.wire.status;
    if (request->monitor->progress)
        request->monitor->progress(request->monitor->data, "reading the cache", -1);
    if (!inputs_are_current(&request->inputs))
        return -ESTALE;
    /* As model_decode does; the callers of image_load list the picture themselves. */
    for (size_t i = 0; request->options && i < request->inputs.list.count; i++) {
        const struct input *input = &request->inputs.list.items[i];
        if (input->kind == INPUT_FILE && scene_add_file(request->scene, input->path) < 0)
            return -ENOMEM;
    }
    return list_file(request, decoded, true);
}

static struct scene *read_outline(struct outline_request *request)
{
    struct store_entry entry;
    struct scene *decoded = NULL;
    int result = store_entry_init(&entry, &request->cache->options.store, outline_key(request),
                                  SIZE_MAX, request->monitor->cancelled);
    if (result == 0)
        result = (decoded = scene_create()) ? parse_outline(request, &entry, decoded) : -ENOMEM;
    store_entry_finish(&entry);
    if (cache_log_lookup("an outline", result) == 0)
        return decoded;
    scene_destroy(decoded);
    inputs_finish(&request->inputs);
    return NULL;
}

static void queue_outline(struct outline_request *request, struct scene *decoded)
{
    struct backing *backing = backing_of(request->scene, &request->cache->options);
    if (!backing)
        return;
    struct record record;
    record_init_writing(&record);
    inputs_transfer(&record.wire, &request->inputs);
    transfer_model_outline(&record.wire, decoded);
    backing_queue(backing, outline_key(request), &record, "an outline");
}

static struct scene *decode_picture(const char *path, const struct load_monitor *monitor,
                                    struct error *error)
{
    struct image image;
    if (image_load(&image, path, PICTURE_COLOR, monitor, error) < 0)
        return NULL;
    struct scene *decoded = scene_create();
    if (!decoded)
        image_finish(&image);
    else if (scene_add_image(decoded, &image) >= 0 && scene_add_node(decoded, NONE) >= 0)
        return decoded;
    scene_destroy(decoded);
    error_no_memory(error);
    return NULL;
}

static double estimate_preparation(const struct scene *decoded)
{
    double seconds = 0;
    for (size_t i = 0; i < decoded->geometries.count; i++) {
        const struct mesh *mesh = &decoded->geometries.items[i].mesh;
        if (!mesh_deforms(mesh))
            seconds += SECONDS_PER_PRIMITIVE * mesh->index_count / mesh->primitive;
    }
    for (size_t i = 0; i < decoded->images.count; i++)
        seconds +=
            SECONDS_PER_PIXEL * decoded->images.items[i].width * decoded->images.items[i].height;
    return seconds;
}

static struct scene *run_helper(const struct outline_request *request,
                                const struct load_monitor *monitor, struct error *error)
{
    return request->options
               ? model_decode(request->scene, request->path, request->options, monitor, error)
               : decode_picture(request->path, monitor, error);
}

/* An outline that was refused is sound, and need not be written again. */
static struct scene *decode_and_keep(struct outline_request *request, bool has_outline,
                                     struct error *error)
{
    const struct load_monitor monitor = inputs_watch(&request->inputs, request->path);
    const double start = clock_seconds();
    struct scene *decoded = run_helper(request, &monitor, error);
    if (!decoded)
        return NULL;
    const double seconds = clock_seconds() - start + estimate_preparation(decoded);
    if ((has_outline || seconds >= request->cache->options.least_seconds) &&
        inputs_capture(&request->inputs) && list_file(request, decoded, false) == 0 && !has_outline)
        queue_outline(request, decoded);
    return decoded;
}

static struct scene *decode(struct outline_request *request, struct error *error)
{
    if (!name_file(request))
        return run_helper(request, request->monitor, error);
    request->inputs =
        (struct inputs){ .monitor = request->monitor, .known = &request->cache->known };
    const bool was_refused = is_refused(request);
    struct scene *decoded = was_refused ? NULL : read_outline(request);
    if (!decoded)
        decoded = decode_and_keep(request, was_refused, error);
    inputs_finish(&request->inputs);
    return decoded;
}

struct model *cache_load_model(struct cache *cache, struct scene *scene, const char *path,
                               const struct model_options *options,
                               const struct load_monitor *monitor, struct error *error)
{
    if (!cache)
        return model_load(scene, path, options, monitor, error);
    struct scene *decoded =
        decode(&(struct outline_request){ cache, scene, path, options, monitor }, error);
    return decoded ? model_create(scene, decoded, path, error) : NULL;
}

int cache_load_image(struct cache *cache, struct scene *scene, struct image *image,
                     const char *path, const struct load_monitor *monitor, struct error *error)
{
    struct scene *decoded =
        decode(&(struct outline_request){ cache, scene, path, NULL, monitor }, error);
    if (!decoded)
        return -EINVAL;
    *image = decoded->images.items[0];
    decoded->images.items[0] = (struct image){ 0 };
    scene_destroy(decoded);
    return 0;
}
