/* load_scene, on files as people save them. */
#include <iconv.h>

#include "fixture.h"
#include "scratch.h"

#define TRIANGLE_OBJ "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n"

static struct scene *load_good(const char *name, const char *override)
{
    struct error error;
    struct scene *scene =
        load_scene(name, &(struct load_options){ &override, override != NULL, 1 }, &error);
    ck_assert_msg(scene, "%s", error.message);
    return scene;
}

#define SCENE(end) "lights: []" end "nodes:" end "- name: caf\xc3\xa9" end "  model: part.obj" end
#define MARK "\xef\xbb\xbf"

static const struct {
    const char *name, *text, *encoding;
    size_t warnings;
} spellings[] = {
    { "a.yaml", SCENE("\n"), "UTF-8" },
    { "A.YML", MARK SCENE("\r\n"), "UTF-8" },
    { "a.yaml", SCENE("\r"), "UTF-8" },
    { "a.yaml", MARK SCENE("\r\n"), "UTF-16LE" },
    { "a.yaml", SCENE("\n"), "UTF-16BE" },
    { "a.yaml", SCENE("\r\n"), "WINDOWS-1252", 1 },
    { "a", "# A part\n\n---\n" SCENE("\n") "...\n", "UTF-8" },
    { "a.yaml.txt", MARK SCENE("\r\n"), "UTF-16LE" },
    { "a.obj", SCENE("\n"), "UTF-8" },
    { "a.json",
      "{\"lights\": [], \"nodes\": [{\"name\": \"caf\\u00e9\", \"model\": \"part.obj\"}]}",
      "UTF-8" },
    { "a.yaml", "LIGHTS: []\nNodes: [{Name: caf\xc3\xa9, Model: 'C:\\Users\\me\\PART.OBJ'}]",
      "UTF-8" },
};

LOOP_TEST(every_spelling_gives_the_same_scene, COUNT_OF(spellings))
{
    char encoded[512], *in = (char *)spellings[_i].text, *out = encoded;
    size_t in_left = strlen(in), out_left = sizeof encoded;
    iconv_t converter = iconv_open(spellings[_i].encoding, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    scratch_write(spellings[_i].name, encoded, (size_t)(out - encoded));
    scratch_write_text("part.obj", TRIANGLE_OBJ);

    struct scene *scene = load_good(spellings[_i].name, NULL);
    ck_assert_int_eq(scene_find_node(scene, "caf\xc3\xa9"), 0);
    ASSERT_VEC3(scene_take_census(scene).bounds.high, 1, 2, 0);
    ck_assert_uint_eq(scene->warnings.count, spellings[_i].warnings);
    ck_assert_uint_eq(scene->files.count, 2);
    scene_destroy(scene);
}

static const char *const model_names[] = { "odd: [name] #1.obj", "model.yaml" };

LOOP_TEST(a_bare_model_turns_in_the_studio_and_takes_overrides, COUNT_OF(model_names))
{
    scratch_write_text(model_names[_i], TRIANGLE_OBJ);
    struct scene *scene = load_good(model_names[_i], "nodes.0.up=z");
    ck_assert_double_eq(scene->cameras.items[0].orbit, 12);
    ck_assert_int_ne(scene->surroundings.environment, NONE);
    ASSERT_VEC3(scene_take_census(scene).bounds.low, 0, 0, -2);
    scene_destroy(scene);
}

TEST(nodes_share_one_load_of_a_model)
{
    scratch_write_text("tri.obj", TRIANGLE_OBJ);
    scratch_write_text("a.yaml", "lights: []\nnodes: [{model: tri.obj, grid: {count: [50, 1, 40]}},"
                                 " {model: TRI.obj}, {crease: 5, children: [{model: tri.obj}]}]");
    struct scene *scene = load_good("a.yaml", NULL);
    ck_assert_uint_eq(scene->geometries.count, 2);
    ck_assert_uint_eq(scene_take_census(scene).triangles, 2002);
    scene_destroy(scene);
}

TEST(a_backslash_in_double_quotes_still_finds_its_file)
{
    scratch_write_text("tri.obj", TRIANGLE_OBJ);
    scratch_write_text("a.yaml", "lights: []\nnodes: [{model: \"models\\tri.obj\"}]");
    struct scene *scene = load_good("a.yaml", NULL);
    ck_assert_uint_eq(scene_take_census(scene).triangles, 1);
    scene_destroy(scene);
}

static void note_file(void *data, const char *path)
{
    *(int *)data |= strstr(path, "a.yaml") ? 1 : strstr(path, "absent.obj") ? 2 : 0;
}

TEST(a_failed_load_has_told_what_to_watch)
{
    int seen = 0;
    struct error error;
    scratch_write_text("a.yaml", "nodes: [{model: absent.obj}]");
    const struct load_options options = { .monitor = { .file = note_file, .data = &seen } };
    ck_assert_ptr_null(load_scene("a.yaml", &options, &error));
    ASSERT_HOLDS(error.message, "a.yaml:1:17: ");
    ASSERT_HOLDS(error.message, "absent.obj");
    ck_assert_int_eq(seen, 3);
}

TEST(a_load_can_be_cancelled)
{
    const atomic_bool cancelled = true;
    struct error error;
    const struct load_options options = { .monitor.cancelled = &cancelled };
    ck_assert_ptr_null(load_scene(NULL, &options, &error));
    ASSERT_HOLDS(error.message, "cancelled");
}

TEST(copies_of_a_model_that_deforms_have_a_limit_of_their_own)
{
    scratch_write_text(
        "a.gltf",
        "{\"accessors\": [{\"type\": \"VEC3\", \"componentType\": 5126, \"count\": 30000}],"
        " \"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}, \"targets\": "
        "[{}]}]}]}");
    scratch_write_text("a.yaml", "nodes: [{model: a.gltf, ring: {count: 5001}}]");
    struct error error;
    ck_assert_ptr_null(load_scene("a.yaml", NULL, &error));
    ASSERT_HOLDS(error.message, "more skinned or morphed triangles");
}
