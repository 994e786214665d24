/* Tells scene files from models, and gives a bare model its scene. */
#include "load/load.h"

#include <unistd.h>

#include "base/encoding.h"
#include "load/demo.h"
#include "load/scene_file.h"

enum { HEAD_BYTES = 16384 };

static bool looks_like_scene(const char *path)
{
    size_t size;
    const int fd = file_open(path, DOCUMENT_MAX_BYTES, &size, NULL);
    if (fd < 0)
        return false;
    char buffer[HEAD_BYTES];
    const ssize_t length = read(fd, buffer, sizeof buffer);
    close(fd);
    struct bytes head = { 0 };
    const bool is_scene = length > 0 && bytes_init_copy(&head, buffer, (size_t)length) == 0 &&
                          encoding_normalize(&head, NULL) == 0 && scene_file_recognize(head.data);
    bytes_finish(&head);
    return is_scene;
}

static struct scene *load_bare_model(const char *path, const struct load_options *options,
                                     struct error *error)
{
    static const char text[] = "{nodes: [{model: it}], camera: {fov: 30, orbit: 12}}";
    struct document document;
    document_init(&document, path, error);
    struct scene *scene = NULL;
    if (document_parse(&document, text, sizeof text - 1) == 0) {
        const struct value *node = value_get(&document.root, "nodes")->items;
        ((struct value *)value_get(node, "model"))->text = path;
        scene = scene_file_build(&document, options);
    }
    document_finish(&document);
    return scene;
}

static struct scene *load_demo(const struct load_options *options, struct error *error)
{
    struct document document;
    document_init(&document, "demo", error);
    struct scene *scene = NULL;
    if (document_parse(&document, demo_scene, strlen(demo_scene)) == 0)
        scene = scene_file_build(&document, options);
    document_finish(&document);
    return scene;
}

static struct scene *load_scene_file(const char *path, const struct load_options *options,
                                     struct error *error)
{
    if (options->monitor.file)
        options->monitor.file(options->monitor.data, path);
    struct document document;
    document_init(&document, path, error);
    const int status = document_read_file(&document);
    struct scene *scene = status == 0 ? scene_file_build(&document, options) : NULL;
    const bool foreign =
        status < 0 || document.root.kind == VALUE_SCALAR || value_get(&document.root, "asset");
    document_finish(&document);

    if (scene && scene_add_file(scene, path) < 0) {
        scene_destroy(scene);
        error_no_memory(error);
        return NULL;
    }
    /* It may be a model under the wrong name. If it is not, the first message stands. */
    if (!scene && foreign && !looks_like_scene(path))
        return load_bare_model(path, options, &(struct error){ "" });
    return scene;
}

struct scene *load_scene(const char *path, const struct load_options *options, struct error *error)
{
    struct error unread;
    if (!error)
        error = &unread;
    static const struct load_options defaults;
    if (!options)
        options = &defaults;
    if (!path)
        return load_demo(options, error);
    if (scene_file_has_suffix(path) || looks_like_scene(path))
        return load_scene_file(path, options, error);
    return load_bare_model(path, options, error);
}
