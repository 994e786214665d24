/* The scenes, the schema and the manual that are installed must all agree with the reader. */
#include <glob.h>
#include <stdio.h>

#include "base/file.h"
#include "fixture.h"
#include "load/lookup.h"
#include "schema.h"

static struct bytes read_source(const char *path)
{
    struct bytes bytes;
    struct error error;
    ck_assert_msg(file_read(&bytes, path, DOCUMENT_MAX_BYTES, &error) == 0, "%s", error.message);
    return bytes;
}

static void assert_sound(struct scene *scene, const struct error *error)
{
    ck_assert_msg(scene, "%s", error->message);
    ck_assert_msg(scene->warnings.count == 0, "%s",
                  scene->warnings.count ? scene->warnings.items[0] : "");
    ck_assert_uint_gt(scene_take_census(scene).triangles, 0);
    scene_destroy(scene);
}

/* The scenes are dealt out among several tests, so that none runs long. */
enum { HANDS = 6 };

LOOP_TEST(every_scene_loads_without_a_warning, HANDS)
{
    glob_t paths;
    ck_assert_int_eq(glob(SCENES_DIR "/*.yaml", 0, NULL, &paths), 0);
    ck_assert_uint_ge(paths.gl_pathc, HANDS);
    struct error error;
    for (size_t i = (size_t)_i; i < paths.gl_pathc; i += HANDS)
        assert_sound(load_scene(paths.gl_pathv[i], NULL, &error), &error);
    globfree(&paths);
}

TEST(the_demo_needs_no_file)
{
    struct error error;
    struct scene *scene = load_scene(NULL, NULL, &error);
    ck_assert(scene);
    ck_assert(scene->files.count == 0);
    ck_assert(scene_is_moving(scene, 0));
    assert_sound(scene, &error);
}

TEST(the_manuals_examples_load)
{
    static const char fence[] = "```yaml\n";
    struct bytes manual = read_source(SOURCE_DIR "/docs/scenes.md");
    int count = 0;
    struct error error;
    for (const char *text = manual.data; (text = strstr(text, fence)); count++) {
        text += strlen(fence);
        const size_t size = (size_t)(strstr(text, "```") - text);
        assert_sound(try_text(text, size, "lights=[]", &error), &error);
    }
    ck_assert_int_ge(count, 7);
    bytes_finish(&manual);
}

static void collect_words(struct lookup *words, const struct type *type);

static int collect_key(const struct key *key, void *words)
{
    lookup_add(words, key->name);
    collect_words(words, key->type);
    return 0;
}

static void collect_words(struct lookup *words, const struct type *type)
{
    if (type->name) {
        struct lookup_entry *visit = lookup_add(words, type->name);
        if (visit->pointer)
            return;
        visit->pointer = type;
    }
    keys_visit(type->keys, collect_key, words);
    for (const struct choice *choice = type->choices; choice && choice->name; choice++) {
        lookup_add(words, choice->name);
        keys_visit(choice->keys, collect_key, words);
    }
    for (const struct type *const *option = type->options; option && *option; option++)
        collect_words(words, *option);
    if (type->item)
        collect_words(words, type->item);
}

static bool mentions(const char *text, const char *word)
{
    for (const char *at = text + 1; (at = strstr(at, word)); at++)
        if (strchr("`{ .", at[-1]) && strchr("`:,}", at[strlen(word)]))
            return true;
    return false;
}

TEST(the_manual_names_every_key_and_choice)
{
    struct bytes scenes = read_source(SOURCE_DIR "/docs/scenes.md");
    struct bytes exhibits = read_source(SOURCE_DIR "/docs/exhibits.md");
    struct bytes machines = read_source(SOURCE_DIR "/docs/machines.md");
    struct lookup words = { 0 };
    collect_words(&words, &scene_file_type);
    ck_assert_uint_gt(words.entries.count, 100);
    for (size_t i = 0; i < words.entries.count; i++) {
        const struct lookup_entry *word = words.entries.items[i];
        double number;
        if (!word->pointer && !scalar_to_number(word->name, &number))
            ck_assert_msg(mentions(scenes.data, word->name) ||
                              mentions(exhibits.data, word->name) ||
                              mentions(machines.data, word->name),
                          "the manual lacks `%s`", word->name);
    }
    lookup_finish(&words);
    bytes_finish(&machines);
    bytes_finish(&exhibits);
    bytes_finish(&scenes);
}

TEST(the_schema_is_that_of_the_readers_tables)
{
    struct bytes shipped = read_source(SCENES_DIR "/scene.schema.json");
    char *made = schema_text();
    ck_assert_msg(shipped.size == strlen(made) + 1,
                  "scenes/scene.schema.json is out of date: run `make update-schema`");
    ck_assert_msg(memcmp(shipped.data, made, strlen(made)) == 0,
                  "scenes/scene.schema.json is out of date: run `make update-schema`");
    free(made);
    bytes_finish(&shipped);
}
