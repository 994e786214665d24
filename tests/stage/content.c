#include "stage/fixture.h"

#include <malloc.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "scratch.h"

enum { RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

static const char *step(const char *command)
{
    ASSERT_OK(ask("{'command': '%s'}", command));
    return status_text("scene");
}

static void write_folder(void)
{
    ck_assert_int_eq(mkdir("show", 0700), 0);
    write_scene("show/2.yaml", RED);
    write_file("show/3.yaml", "nodes: [{shape: blob}]");
    write_scene("show/10.YML", GREEN);
    write_scene("show/11.yaml", BLUE);
    write_scene("show/.hidden.yaml", BLUE);
    write_file("show/notes.txt", "not a scene");
}

TEST(a_folder_goes_round_in_order_and_passes_what_is_broken)
{
    fixture_init();
    write_folder();
    fixture_start("show", NULL);
    ck_assert_uint_eq(pixel_at(0, 0), RED);
    ASSERT_HOLDS(status_text("last_error"), "show/3.yaml:1:17: ");
    ck_assert_str_eq(step("next"), "show/10.YML");
    ck_assert_uint_eq(pixel_at(0, 0), GREEN);
    ck_assert_str_eq(step("previous"), "show/2.yaml");
    ck_assert_str_eq(step("previous"), "show/11.yaml");
    ck_assert_str_eq(step("next"), "show/2.yaml");

    press(KEY_RIGHT);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    kiosk_feed_input(fixture.kiosk, &(struct input_event){ INPUT_SWIPE, .dx = -100 });
    WAIT_UNTIL(pixel_at(0, 0) == BLUE);
    press(KEY_PAGEUP);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    fixture_finish();
}

TEST(a_playlist_keeps_its_durations_and_survives_a_broken_edit)
{
    fixture_init();
    write_folder();
    write_file("show/list.yaml",
               "duration: 0.02\nplaylist: [11.yaml, ., {file: 2.yaml, duration: 0}]");
    fixture_start("show/list.yaml", NULL);
    /* The folder holds the list itself, which adds nothing the second time. */
    WAIT_UNTIL(json_integer_value(json_object_get(ask("{'command': 'status'}"), "position")) == 6);
    fixture_run_for(0.1);
    ck_assert_str_eq(status_text("scene"), "show/2.yaml");

    write_file("show/list.yaml", "playlist: [2.yaml, ");
    WAIT_UNTIL(strstr(status_text("last_error"), "list.yaml:"));
    ck_assert_int_eq(json_integer_value(json_object_get(fixture.last, "count")), 6);
    write_file("show/list.yaml", "playlist: [10.YML]");
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    fixture_finish();
}

static void pack_exhibit(uint32_t rgb)
{
    write_scene("a.yaml", rgb);
    write_scene("b.yaml", BLUE);
    write_file("list.yaml", "playlist: [a.yaml, b.yaml]");
    /* NOLINTNEXTLINE(cert-env33-c): the real tool writes it as a user's would. */
    ck_assert_int_eq(system("tar -czf show.tgz --remove-files a.yaml b.yaml list.yaml"), 0);
}

TEST(an_exhibit_in_an_archive_plays_and_follows_changes_to_it)
{
    fixture_init();
    pack_exhibit(RED);
    fixture_start("show.tgz", NULL);
    ck_assert_uint_eq(pixel_at(0, 0), RED);
    pack_exhibit(GREEN);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    ck_assert_str_eq(step("next"), "show.tgz/b.yaml");
    fixture_finish();
}

TEST(a_change_mixes_the_old_picture_with_the_new)
{
    fixture_init();
    write_folder();
    fixture.options.content.fade = 20;
    fixture_start("show", NULL);
    press(KEY_RIGHT);
    uint32_t pixel;
    WAIT_UNTIL((pixel = pixel_at(0, 0)) != RED);
    ck_assert_uint_gt(pixel >> 16, 0);
    ck_assert_uint_gt(pixel >> 8 & 255, 0);
    ck_assert_uint_eq(pixel & 255, 0);
    fixture_finish();
}

TEST(load_leaves_the_playlist_alone_unless_it_is_given_one)
{
    fixture_init();
    write_folder();
    write_scene("a.yaml", 0x111111);
    write_scene("b.yaml", 0x222222);
    fixture_start("a.yaml", "b.yaml", NULL);
    ASSERT_HOLDS(text_of(ask("{'command': 'load', 'file': 'lost.glb'}"), "error"), "lost.glb");
    ck_assert_uint_eq(pixel_at(0, 0), 0x111111);
    ASSERT_OK(ask("{'command': 'load', 'file': 'show/11.yaml'}"));
    ck_assert_uint_eq(pixel_at(0, 0), BLUE);
    ck_assert_str_eq(step("reload"), "show/11.yaml");
    ck_assert_str_eq(step("next"), "b.yaml");
    ASSERT_OK(ask("{'command': 'load', 'file': 'show'}"));
    ck_assert_uint_eq(pixel_at(0, 0), RED);
    ck_assert_str_eq(step("next"), "show/10.YML");
    fixture_finish();
}

TEST(edits_show_and_broken_ones_keep_the_last_good_scene)
{
    fixture_init();
    write_scene("a.yaml", RED);
    fixture_start("a.yaml", NULL);
    write_scene("a.yaml", GREEN);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);

    write_file("a.yaml", "backgrund: '#fff'");
    ASSERT_HOLDS(text_of(next_event("error"), "message"), "a.yaml:1:1: unknown key");
    ck_assert_uint_eq(pixel_at(0, 0), GREEN);

    write_scene("a.yaml.new", BLUE);
    ck_assert_int_eq(rename("a.yaml.new", "a.yaml"), 0);
    WAIT_UNTIL(pixel_at(0, 0) == BLUE);
    fixture_finish();
}

/* The first half is a good scene too, so only waiting for the writer keeps it off the screen. */
TEST(a_file_that_is_still_being_copied_is_left_until_it_is_whole)
{
    fixture_init();
    write_scene("a.yaml", RED);
    fixture_start("a.yaml", NULL);
    FILE *file = fopen("a.yaml", "we");
    fputs("lights: []\n", file);
    fflush(file);
    fixture_run_for(0.4);
    ck_assert_uint_eq(pixel_at(0, 0), RED);
    fputs("background: '#00ff00'\n", file);
    fclose(file);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    fixture_finish();
}

TEST(models_and_their_companions_are_watched)
{
    static const char triangle[] =
        "mtllib m.mtl\nusemtl m\nv -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3\n";
    fixture_init();
    write_file("a.yaml", "{lights: [{type: ambient}], camera: {eye: [0, 0, 1], target: [0, 0, 0]},"
                         " nodes: [{model: parts/m.obj}]}");
    fixture_start("a.yaml", NULL);
    ck_assert_str_eq(status_text("scene"), "");
    ck_assert_int_eq(mkdir("parts", 0700), 0);
    write_file("parts/m.mtl", "newmtl m\nKd 1 0 0\n");
    write_file("parts/m.obj", triangle);
    WAIT_UNTIL(pixel_at(0, 0) == RED);
    write_file("parts/m.mtl", "newmtl m\nKd 0 1 0\n");
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    fixture_finish();
}

TEST(a_link_that_is_pointed_elsewhere_counts_as_a_change)
{
    fixture_init();
    ck_assert_int_eq(mkdir("v1", 0700), 0);
    ck_assert_int_eq(mkdir("v2", 0700), 0);
    ck_assert_int_eq(symlink("v1", "current"), 0);
    write_scene("v1/a.yaml", RED);
    write_scene("v2/a.yaml", GREEN);
    fixture_start("current/a.yaml", NULL);
    ck_assert_int_eq(symlink("v2", "next"), 0);
    ck_assert_int_eq(rename("next", "current"), 0);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    fixture_finish();
}

TEST(the_screen_says_what_is_wrong_until_a_folder_has_something)
{
    fixture_init();
    ck_assert_int_eq(mkdir("show", 0700), 0);
    fixture_start("show", NULL);
    ASSERT_HOLDS(status_text("last_error"), "show: there is no scene or model in it");
    ck_assert_uint_gt(count_ink(), 500);
    write_scene("show/a.yaml", RED);
    WAIT_UNTIL(pixel_at(0, 0) == RED);
    ck_assert_uint_eq(count_ink(), 0);
    write_scene("show/b.yaml", GREEN);
    ck_assert_int_eq(unlink("show/a.yaml"), 0);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    fixture_finish();
}

static json_int_t count_files(void)
{
    return json_integer_value(json_object_get(ask("{'command': 'status'}"), "count"));
}

static const char OBJ[] = "# a triangle\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
static const char STL[] = "solid t\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n"
                          "vertex 0 1 0\nendloop\nendfacet\nendsolid\n";
static const char PLY[] = "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\n"
                          "property float y\nproperty float z\nend_header\n0 0 0\n";

static const struct {
    const char *path, *text;
    bool shown;
} odd_files[] = {
    { "show/b.yaml.txt", "background: '#00ff00'", true },
    { "show/b", "lights: []\nnodes: [{shape: box}]", true },
    { "show/b", OBJ, true },
    { "show/b 1.2", STL, true },
    { "show/b.ply.txt", PLY, true },
    { "show/b.obj.bak", OBJ, false },
    { "show/b~", OBJ, false },
    { "show/b.txt", "Background: a solid vase\nv for Vera", false },
};

LOOP_TEST(a_folder_shows_what_is_a_scene_or_a_model_whatever_its_name, COUNT_OF(odd_files))
{
    fixture_init();
    ck_assert_int_eq(mkdir("show", 0700), 0);
    write_scene("show/a.yaml", RED);
    scratch_write_text(odd_files[_i].path, odd_files[_i].text);
    fixture_start("show", NULL);
    ck_assert_str_eq(step("next"), odd_files[_i].shown ? odd_files[_i].path : "show/a.yaml");
    ck_assert_str_eq(status_text("last_error"), "");
    fixture_finish();
}

TEST(the_count_follows_a_folder_down_to_nothing)
{
    fixture_init();
    ck_assert_int_eq(mkdir("show", 0700), 0);
    write_scene("show/a.yaml", RED);
    fixture_start("show", NULL);
    scratch_write_text("show/model", OBJ);
    WAIT_UNTIL(count_files() == 2);
    ck_assert_int_eq(unlink("show/model"), 0);
    WAIT_UNTIL(count_files() == 1);
    ck_assert_int_eq(unlink("show/a.yaml"), 0);
    while (!strstr(text_of(next_event("error"), "message"), "no scene or model"))
        continue;
    ck_assert_int_eq(count_files(), 0);
    ck_assert_uint_eq(pixel_at(0, 0), RED);
    write_scene("show/b.yaml", GREEN);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    ck_assert_int_eq(count_files(), 1);
    fixture_finish();
}

LOOP_TEST(models_that_a_scene_uses_are_left_out_only_if_asked, 2)
{
    fixture_init();
    ck_assert_int_eq(mkdir("show", 0700), 0);
    write_file("show/a.yaml", "{lights: [], nodes: [{children: [{model: ./Part.obj}]}]}");
    scratch_write_text("show/part.obj", OBJ);
    scratch_write_text("show/whole.stl", STL);
    fixture.options.content.skips_used = _i;
    fixture_start("show", NULL);
    ck_assert_int_eq(count_files(), 3 - _i);
    ck_assert_str_eq(step("next"), _i ? "show/whole.stl" : "show/part.obj");
    fixture_finish();
}

TEST(new_options_take_effect_on_a_reload)
{
    fixture_init();
    write_scene("a.yaml", RED);
    write_scene("b.yaml", GREEN);
    fixture_start("a.yaml", NULL);
    struct stage_options options = fixture.options;
    options.content.files = (const char *[]){ "b.yaml" };
    options.content.file_count = 1;
    stage_reload(fixture.stage, &options);
    WAIT_UNTIL(pixel_at(0, 0) == GREEN);
    options.content.overrides = (const char *[]){ "background=#0000ff" };
    options.content.override_count = 1;
    stage_reload(fixture.stage, &options);
    WAIT_UNTIL(pixel_at(0, 0) == BLUE);
    fixture_finish();
}

/* The sanitizers' allocators report none, and look for leaks themselves. */
static size_t bytes_in_use(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void change(int count)
{
    static const struct {
        const char *request;
        bool works;
    } changes[] = {
        { "'next'", true },
        { "'load', 'file': 'exhibit.yaml'", true },
        { "'set', 'values': {'camera.fov': 30, 'box.color': '#f00', 'label.text': 'B'}", true },
        { "'set', 'values': {'camera.fov': 'wide'}", false },
        { "'load', 'file': 'show/3.yaml'", false },
        { "'reload'", true },
        { "'load', 'file': 'late.yaml'", false },
        { "'previous'", true },
        { "'load', 'file': 'lost.stl'", false },
        { "'load', 'file': 'show'", true },
    };
    for (int i = 0; i < count; i++) {
        const json_t *reply = ask("{'command': %s}", changes[i % COUNT_OF(changes)].request);
        if (flag_of(reply, "ok") != changes[i % COUNT_OF(changes)].works)
            ck_abort_msg("change %d: %s", i, text_of(reply, "error"));
    }
    fixture_settle();
}

TEST(a_thousand_changes_leave_memory_and_descriptors_flat)
{
    static const char exhibit[] = "lights: []\nnodes: [{name: box, shape: box}]\n"
                                  "overlay: [{name: label, text: A, leader: box}]\n"
                                  "hotspots: [{node: box, text: A%s}]";
    fixture_init();
    write_folder();
    write_file("exhibit.yaml", exhibit, "");
    write_file("late.yaml", exhibit, ", view: lost");
    fixture_start("show", NULL);
    peer_finish(&fixture.listener);
    change(50);
    const size_t descriptors = count_descriptors(), bytes = bytes_in_use();
    change(1000);
    /* The last scenes are destroyed in the background. A leak of 64 bytes a change would show. */
    WAIT_UNTIL(count_descriptors() <= descriptors && bytes_in_use() < bytes + 64000);
    fixture_finish();
}
