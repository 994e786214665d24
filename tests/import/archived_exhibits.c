#include "import/packing.h"
#include "load/playlist.h"

#define BOX BOX_VERTICES BOX_FACES
#define SCENE "lights: []\nnodes: [{shape: box}]\n"

static struct scene *load_exhibit(const char *path)
{
    struct error error = { "" };
    struct scene *scene = load_scene(path, NULL, &error);
    ck_assert_msg(scene, "%s", error.message);
    return scene;
}

static void assert_list(const char *path, const char *wanted)
{
    struct playlist list = { 0 };
    struct error error = { "" }, paths = { "" };
    ck_assert_msg(playlist_expand(&list, path, 0, NULL, &error) == 0, "%s", error.message);
    for (size_t i = 0; i < list.entries.count; i++)
        error_set(&paths, 0, "%s%s ", paths.message, list.entries.items[i].path);
    ck_assert_str_eq(paths.message, wanted);
    playlist_finish(&list);
}

TEST(a_scene_finds_its_models_pictures_and_other_scenes_in_its_archive)
{
    put_zip("lid", "lid.obj", BOX, NULL);
    put_zip("a.zip", "show/tour.yaml",
            "nodes: [{model: 'Models\\box.obj'}, {model: lid.zip}]\nenvironment: sky.ppm\n"
            "overlay: [{image: ../logo.ppm}, {button: More, load: more.yaml}]",
            "show/more.yaml", SCENE, "show/models/box.obj", BOX, "show/lid.zip", "<lid",
            "show/sky.ppm", GREEN_PICTURE, "logo.ppm", GREEN_PICTURE, NULL);
    struct scene *scene = load_exhibit("a.zip");
    ck_assert_msg(scene->warnings.count == 0, "%s", scene->warnings.items[0]);
    ck_assert_uint_eq(scene_take_census(scene).triangles, 24);
    ck_assert_uint_eq(scene->exhibit->items.items[0].picture.pixels[0][1], 122);
    ck_assert_str_eq(scene->exhibit->actions.items[0].load, "a.zip/show/more.yaml");
    scene_destroy(scene);
    scene_destroy(load_exhibit("a.zip/show/more.yaml"));
}

TEST(a_scene_in_an_archive_is_blamed_by_its_line_and_reaches_nothing_outside)
{
    put("box.obj", BOX);
    put_zip("a.zip", "scene.yaml", "nodes:\n  - model: ../box.obj", NULL);
    struct error error;
    ck_assert_ptr_null(load_scene("a.zip", NULL, &error));
    ck_assert_str_eq(error.message,
                     "a.zip/scene.yaml:2:12: a.zip/box.obj: there is no such file in the archive");
}

TEST(a_scene_on_the_disk_can_name_a_member)
{
    put("peg.obj", "v 0 0 0\n");
    put_zip("parts.zip", "box.obj", BOX BOX_FACES, "peg.obj", BOX, NULL);
    put("a.yaml", "lights: []\nnodes: [{model: parts.zip/peg.obj}]");
    struct scene *scene = load_exhibit("a.yaml");
    ck_assert_uint_eq(scene_take_census(scene).triangles, 12);
    scene_destroy(scene);
}

TEST(other_yaml_is_passed_over_and_scenes_that_nothing_leads_to_are_named)
{
    put_zip("a.zip", "a.yaml", SCENE, "scene.yaml", SCENE, "index.yaml", "version: 2\nmass: 3",
            "box.obj", BOX, NULL);
    struct scene *scene = load_exhibit("a.zip");
    ck_assert_str_eq(scene->warnings.items[0],
                     "a.zip: of several scenes, 'scene.yaml' is shown; nothing leads to 'a.yaml'");
    scene_destroy(scene);
}

TEST(a_playlist_in_an_archive_lists_its_members_and_folders)
{
    put_zip("a.zip", "list.yaml", "playlist: [b.yaml, rooms, .]", "b.yaml", SCENE, "rooms/10.obj",
            BOX, "rooms/9.obj", BOX, "rooms/notes.txt", "", "rooms/old/1.obj", BOX, NULL);
    assert_list("a.zip", "a.zip/b.yaml a.zip/rooms/9.obj a.zip/rooms/10.obj a.zip/b.yaml ");
    assert_list("a.zip/rooms/", "a.zip/rooms/9.obj a.zip/rooms/10.obj ");
}

TEST(a_folder_shows_the_archives_that_hold_something_to_show)
{
    put_zip("show/1.zip", "scene.yaml", SCENE, NULL);
    put_zip("show/2.zip", "photo.ppm", GREEN_PICTURE, NULL);
    put_zip("show/3.ZIP", "box.obj", BOX, NULL);
    append_gzip("show/4.obj.gz", BOX, strlen(BOX));
    append_gzip("show/5.log.gz", "log", 3);
    assert_list("show", "show/1.zip show/3.ZIP show/4.obj.gz ");
}
