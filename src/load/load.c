/* Tells scene files from models, and gives a bare model its scene. */
#include "load/load.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/suffixes.h"
#include "load/archive.h"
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
    static const char text[] =
        "{nodes: [{model: it}], camera: {fov: " BARE_MODEL_FOV ", orbit: 12}}";
    struct document document;
    document_init(&document, path, error);
    document.is_bare = true;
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

static struct scene *load_member(const struct archive_index *archive, const char *path,
                                 const struct load_options *options, struct error *error)
{
    struct document document;
    document_init(&document, path, error);
    document.archive = archive;
    struct scene *scene =
        document_read_file(&document) == 0 ? scene_file_build(&document, options) : NULL;
    document_finish(&document);
    if (scene && scene_add_file(scene, archive->path) < 0) {
        scene_destroy(scene);
        error_no_memory(error);
        return NULL;
    }
    return scene;
}

/* An archive with no scene file in it is a model. */
static struct scene *load_whole_archive(const struct archive_index *archive, const char *path,
                                        const struct load_options *options, struct error *error)
{
    struct error remark;
    const struct archive_member *member = archive_main_scene(archive, &remark);
    if (!member)
        return load_bare_model(path, options, error);
    char member_path[2 * PATH_MAX];
    snprintf(member_path, sizeof member_path, "%s/%s", archive->path, member->name);
    struct scene *scene = load_member(archive, member_path, options, error);
    if (scene && *remark.message)
        scene_warn(scene, "%s: %s", path, remark.message);
    return scene;
}

static struct scene *load_from_archive(const char *path, size_t root_length,
                                       const struct load_options *options, struct error *error)
{
    const bool is_whole = !path[root_length + strspn(path + root_length, "/")];
    if (!is_whole && !suffix_is_scene(path))
        return load_bare_model(path, options, error);
    struct archive_index archive;
    struct scene *scene = NULL;
    if (archive_load_index(&archive, path, root_length, &options->monitor, error) == 0)
        scene = (is_whole ? load_whole_archive : load_member)(&archive, path, options, error);
    archive_index_finish(&archive);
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
    const size_t root_length = archive_root_length(path);
    if (root_length > 0)
        return load_from_archive(path, root_length, options, error);
    if (scene_file_has_suffix(path) || looks_like_scene(path))
        return load_scene_file(path, options, error);
    return load_bare_model(path, options, error);
}
