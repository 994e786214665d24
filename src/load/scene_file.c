#include "load/scene_file.h"

#include <errno.h>

#include "base/path.h"
#include "load/exhibit.h"
#include "load/sections/sections.h"
#include "scene/editing.h"
#include "scene/tools/tools.h"

static const struct key root_keys[] = {
    { "version", AN_INTEGER(1, SCENE_FILE_VERSION), "The version of this format." },
    { .include = look_keys },
    { .include = view_keys },
    { "lights", &type_lights, "With these, there is no default light or environment." },
    { "materials", BY_NAME_UP_TO(MAX_MATERIALS, &type_material), "Materials by name." },
    { "parts", BY_NAME(&type_node), "Nodes by name, which are drawn only where a node uses them." },
    { "nodes", A_LIST(&type_node), "What there is to see." },
    { "clips", &type_clips, "Named animations, which keyframes can join." },
    { .include = room_keys },
    { .include = exhibit_keys },
    { 0 },
};

const struct type scene_file_type = {
    TYPE_MAP,
    .expected = "a scene, which has keys such as \"nodes:\"",
    .keys = root_keys,
};

bool scene_file_has_suffix(const char *path)
{
    return words_match(path_suffix(path), "yaml") || words_match(path_suffix(path), "yml");
}

bool scene_file_recognize(char *text)
{
    for (text += strspn(text, " \t\n-"); *text == '#' || *text == '%';
         text += strspn(text, " \t\n-"))
        text += strcspn(text, "\n");
    /* glTF and SOG are JSON too, and share several keys. */
    if (*text == '{' && (strstr(text, "\"asset\"") || strstr(text, "\"mesh\":") ||
                         (strstr(text, "\"means\"") && strstr(text, "\"mins\"")) ||
                         !(strstr(text, "model") || strstr(text, "shape"))))
        return false;
    text += strspn(text, "{ \t\n\"'");
    char *end = text + strcspn(text, ": \t\n\"'");
    if (end[strspn(end, " \t\"'")] != ':')
        return false;
    *end = '\0';
    return keys_find(scene_file_type.keys, text);
}

/* A later version may have keys that this one lacks, so it is refused before they are. */
static int check_root(const struct document *document)
{
    const struct value *root = &document->root, *version = value_get(root, "version");
    if (value_number(version, 0) > SCENE_FILE_VERSION)
        return document_fail(document, version,
                             "version %.32s needs a newer vitrine; this one reads version %d",
                             version->text, SCENE_FILE_VERSION);
    return document_check(document, root, &scene_file_type);
}

static int apply_overrides(struct document *document, const struct load_options *options)
{
    if (document->root.kind == VALUE_NOTHING)
        return document_fail(document, &document->root, "the scene is empty");
    int status = 0;
    for (size_t i = 0; status == 0 && i < options->override_count; i++)
        if (document->root.kind == VALUE_MAP)
            status = document_override(document, options->overrides[i]);
    return status;
}

static int warn_of_encoding(struct assembly *assembly, const struct value *root)
{
    (void)root;
    const struct value where = { .line = (uint32_t)assembly->document->guessed_line, .column = 1 };
    if (where.line == 0)
        return 0;
    return assembly_warn(assembly, &where,
                         "this line is not UTF-8 and was read as Windows-1252; save it as UTF-8");
}

static int read_exhibit(struct assembly *assembly, const struct value *root)
{
    const struct value *playlist = value_get(root, "playlist");
    if (playlist)
        return document_fail(assembly->document, playlist,
                             "expected a scene, found a playlist; only show and check take one, "
                             "named .yaml and of up to 4 MB");
    return exhibit_read(assembly->scene, assembly->document, assembly->monitor);
}

static int prepare(struct assembly *assembly, const struct value *root)
{
    (void)root;
    const struct load_monitor *monitor = assembly->monitor;
    if (monitor->progress)
        monitor->progress(monitor->data, "preparing", -1);
    struct error *error = assembly->document->error;
    const int status =
        cache_prepare_scene(assembly->cache, assembly->scene, assembly->pool, monitor, error);
    return status < 0 ? error_prefix(error, status, "%s", assembly->document->path) : 0;
}

static int prepare_tools(struct assembly *assembly, const struct value *root)
{
    (void)root;
    return assembly->scene->tools ? tools_prepare(assembly->scene, assembly->pool) : 0;
}

static int build(struct assembly *assembly)
{
    /* Each step refers by name only to what those before it have made. */
    static int (*const steps[])(struct assembly *, const struct value *) = {
        warn_of_encoding, reserve_main_camera, read_clips,  read_rooms, read_materials,
        read_nodes,       read_scene_lights,   read_look,   read_views, read_exhibit,
        prepare,          apply_fits,          fit_insides, fit_fog,    prepare_tools,
    };
    int status = 0;
    for (size_t i = 0; status >= 0 && i < COUNT_OF(steps); i++)
        if ((status = assembly_check_cancelled(assembly)) == 0)
            status = steps[i](assembly, &assembly->document->root);
    return status;
}

static struct scene *assemble(struct document *document, const struct load_options *options,
                              struct cache *cache)
{
    struct assembly assembly = {
        .document = document,
        .monitor = &options->monitor,
        .scene = scene_create(),
        .pool = pool_create(options->threads ? options->threads : pool_default_size()),
        .cache = cache,
    };
    document->error->message[0] = '\0';
    if (assembly.scene && options->editable)
        scene_allow_editing(assembly.scene);
    const int status = assembly.scene ? build(&assembly) : -ENOMEM;
    assembly_finish(&assembly);
    if (status >= 0)
        return assembly.scene;
    if (!document->error->message[0])
        error_set(document->error, status, "%s: out of memory", document->path);
    scene_destroy(assembly.scene);
    return NULL;
}

struct scene *scene_file_build(struct document *document, const struct load_options *options)
{
    if (apply_overrides(document, options) < 0 || check_root(document) < 0)
        return NULL;
    struct cache *cache = cache_create(&options->cache);
    struct scene *scene = assemble(document, options, cache);
    while (cache_asks_for_retry(cache))
        scene = assemble(document, options, cache);
    cache_destroy(cache);
    return scene;
}
