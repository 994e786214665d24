/* Scene files and playlists. A first line of "#KEY=VALUE" is also applied as an override. The files
 * that a scene names are never opened: every picture is the same small one, and every model is
 * missing. */
#include <errno.h>

#include "base/encoding.h"
#include "fuzz/fuzz.h"
#include "load/model.h"
#include "load/playlist.h"
#include "load/scene_file.h"

enum { MOST_PIECES = 12 };

/* The linker's --wrap chooses these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
__typeof__(image_load) __wrap_image_load;
__typeof__(model_load) __wrap_model_load;

int __wrap_image_load(struct image *image, const char *path, enum picture_use use,
                      const struct load_monitor *monitor, struct error *error)
{
    (void)use, (void)monitor;
    if (strstr(path, "absent"))
        return error_set(error, -ENOENT, "%s: missing", path);
    return image_init(image, 3, 2);
}

struct model *__wrap_model_load(struct scene *scene, const char *path,
                                const struct model_options *options,
                                const struct load_monitor *monitor, struct error *error)
{
    (void)scene, (void)options, (void)monitor;
    error_set(error, -ENOENT, "%s: missing", path);
    return NULL;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* Whether a scene may rightly take long. `counts` says that the value is a number of pieces. */
static bool is_heavy(const struct value *value, bool counts)
{
    static const struct key counting[] = {
        { "segments" }, { "divisions" }, { "detail" }, { "count" }, { 0 },
    };
    bool heavy = counts && value_number(value, 0) > MOST_PIECES;
    for (uint32_t i = 0; !heavy && i < value->count; i++) {
        if (value->kind == VALUE_LIST)
            heavy = is_heavy(&value->items[i], counts);
        else
            heavy = is_heavy(&value->pairs[i].value, keys_find(counting, value->pairs[i].key.text));
    }
    return heavy;
}

static void load_and_pose(struct document *document)
{
    /* Making the studio would take most of the time. */
    const char *const unlit = "lights=[]";
    const bool has_lights = value_is(value_get(&document->root, "lights"), VALUE_LIST);
    const struct load_options options = { &unlit, !has_lights, .threads = 1 };
    struct scene *scene = scene_file_build(document, &options);
    if (!scene) {
        if (!document->error->message[0])
            abort();
        return;
    }
    scene_pose(scene, 1.5, NULL);
    scene_take_census(scene);
    for (size_t i = 0; i < scene->cameras.count; i++)
        camera_view(scene, &scene->cameras.items[i], 1.5, 1);
    scene_destroy(scene);
}

static void read_playlist(struct document *document)
{
    struct scene holder = { 0 };
    if (playlist_read(&holder, document) < 0 && !document->error->message[0])
        abort();
    exhibit_destroy(holder.exhibit);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bytes text = { 0 };
    struct error error = { "" };
    struct document document;
    document_init(&document, "/nonexistent/fuzz.yaml", &error);
    if (bytes_init_copy(&text, data, size) == 0 && encoding_normalize(&text, NULL) == 0 &&
        document_parse(&document, text.data, text.size) == 0) {
        char *first_line = strndupa(text.data, strcspn(text.data, "\n"));
        if (first_line[0] == '#')
            document_override(&document, first_line + 1);
        if (value_get(&document.root, "playlist"))
            read_playlist(&document);
        else if (!is_heavy(&document.root, false))
            load_and_pose(&document);
    }
    if (text.data)
        scene_file_recognize(text.data);
    document_finish(&document);
    bytes_finish(&text);
    return 0;
}
