#include "fixture.h"

struct scene *try_text(const char *text, size_t size, const char *override, struct error *error)
{
    const struct load_options options = { &override, override != NULL, .threads = 1 };
    struct document document;
    document_init(&document, SCENES_DIR "/t.yaml", error);
    struct scene *scene = NULL;
    if (document_parse(&document, text, size) == 0)
        scene = scene_file_build(&document, &options);
    document_finish(&document);
    return scene;
}

struct scene *load_text(const char *text, const char *override)
{
    struct error error;
    struct scene *scene = try_text(text, strlen(text), override, &error);
    ck_assert_msg(scene, "%s", error.message);
    return scene;
}

struct scene *load_unlit(const char *text)
{
    return load_text(text, "lights=[]");
}

struct vec3 place_of(struct scene *scene, const char *name, struct vec3 point, double seconds)
{
    const int32_t node = scene_find_node(scene, name);
    ck_assert_int_ge(node, 0);
    scene_pose(scene, seconds, NULL);
    return affine_point(&scene->nodes.items[node].world, point);
}
