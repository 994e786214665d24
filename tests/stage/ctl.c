/* The `vitrine ctl` program, against this process's kiosk. */
#include "stage/fixture.h"

#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "load/model.h"

static struct bytes printed;

/* Runs a line of shell in which `ctl` is the program, and keeps all that it prints. */
static int shell(const char *line)
{
    static const char script[] =
        "v=$0; ctl() { \"$v\" ctl --socket " FIXTURE_SOCKET " \"$@\"; }; eval \"$1\" >printed 2>&1";
    static const char program[] = BUILD_DIR "/vitrine";
    const char *arguments[] = { "sh", "-c", script, program, line, NULL };
    pid_t child;
    int status = 0;
    ck_assert_int_eq(posix_spawnp(&child, "sh", NULL, NULL, (char **)arguments, environ), 0);
    WAIT_UNTIL(waitpid(child, &status, WNOHANG) == child);
    bytes_finish(&printed);
    ck_assert_int_eq(file_read(&printed, "printed", SIZE_MAX, NULL), 0);
    ck_assert_msg(WIFEXITED(status), "%s", printed.data);
    return WEXITSTATUS(status);
}

TEST(a_script_loads_sets_and_takes_a_screenshot)
{
    fixture_init();
    write_scene("a.yaml", 0);
    write_file(
        "b.yaml",
        "{lights: [], overlay: [{name: a, bar: 1, at: center, height: 200, color: '#fff'}]}");
    fixture_start("a.yaml", NULL);
    const int status = shell("ctl load b.yaml && ctl set background=#102030 a.color='[1, 0, 0]' &&"
                             " ctl screenshot shot.png && ctl status && ctl status --json");
    ck_assert_msg(status == 0, "%s", printed.data);
    ASSERT_HOLDS(printed.data, "\n  backend     headless\n");
    ASSERT_HOLDS(printed.data, "/b.yaml\"");

    struct image shot;
    ck_assert_int_eq(image_load(&shot, "shot.png", PICTURE_COLOR, NULL, NULL), 0);
    ck_assert(shot.width == FIXTURE_WIDTH);
    ck_assert(shot.height == FIXTURE_HEIGHT);
    ck_assert_mem_eq(shot.pixels[0], "\x10\x20\x30\xff", 4);
    ck_assert_mem_eq(shot.pixels[FIXTURE_WIDTH * (FIXTURE_HEIGHT + 1) / 2], "\xff\0\0\xff", 4);
    image_finish(&shot);

    ck_assert_int_eq(shell("printf 'a.bar=full\\na.color=#00ff00\\n' | ctl set -"), 1);
    ASSERT_HOLDS(printed.data, "a.bar: expected a number");
    ck_assert_uint_eq(pixel_at(FIXTURE_WIDTH / 2, FIXTURE_HEIGHT / 2), 0x00ff00);
    fixture_finish();
}

TEST(a_script_plays_the_visitor)
{
    fixture_init();
    write_file("a.yaml", "lights: []\nnodes: [{name: a, shape: box}]\n"
                         "overlay: [{name: s, slider: 0, width: 840, steps: 4, visible: false}]\n"
                         "hotspots: [{name: one, node: a}, {name: two, position: [0, 9, 0]}]\n");
    fixture_start("a.yaml", NULL);
    ck_assert_int_eq(shell("ctl tap 96 54"), 0);
    ck_assert_str_eq(status_text("hotspot"), "one");
    ck_assert_int_eq(shell("ctl key Shift+Tab"), 0);
    ck_assert_str_eq(status_text("hotspot"), "two");
    ck_assert_int_eq(shell("ctl hotspot one"), 0);
    ck_assert_str_eq(status_text("hotspot"), "one");
    ck_assert_int_eq(shell("ctl hotspot"), 0);
    ck_assert_str_eq(status_text("hotspot"), "");

    ck_assert_int_eq(shell("ctl key home"), 0);
    ASSERT_OK(ask("{'command': 'set', 'values': {'s.visible': true, 'two.visible': false}}"));
    ASSERT_OK(ask("{'command': 'drag', 'x': 10, 'y': 9, 'to_x': 50, 'to_y': 30}"));
    ck_assert_double_eq(json_real_value(json_object_get(next_event("slide"), "value")), 0.5);
    ck_assert(!kiosk_status(fixture.kiosk).camera_moved);
    ck_assert_int_eq(shell("ctl drag 96 80 120 80"), 0);
    ck_assert(kiosk_status(fixture.kiosk).camera_moved);
    ck_assert_int_eq(shell("ctl hotspot two"), 1);
    ASSERT_HOLDS(printed.data, "hidden");
    fixture_finish();
}

TEST(failures_and_misuse_have_their_own_statuses)
{
    static const struct {
        const char *line, *message;
        int status;
    } cases[] = {
        { "ctl", "expected a request", 2 },
        { "ctl dance", "unknown request \"dance\"", 2 },
        { "ctl set a", "expected \"set KEY=VALUE...\"", 2 },
        { "ctl blank maybe", "[on|off]", 2 },
        { "ctl next --ease 1", "--ease goes only with", 2 },
        { "ctl tap 1 left", "expected \"tap X Y\"", 2 },
        { "ctl tap 192 5", "outside the picture, which is 192x108", 1 },
        { "ctl key q", "a letter other than q", 1 },
        { "ctl hotspot rim", "unknown hotspot \"rim\"", 1 },
        { "ctl load lost.glb", "lost.glb", 1 },
        { "ctl screenshot lost/shot.png", "lost/shot.png", 1 },
        { "ctl --socket nobody status", "nobody: no vitrine is listening", 1 },
    };
    fixture_init();
    write_scene("a.yaml", 0);
    fixture_start("a.yaml", NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_int_eq(shell(cases[i].line), cases[i].status);
        ASSERT_HOLDS(printed.data, cases[i].message);
    }
    fixture_finish();
}

TEST(any_name_of_a_file_can_be_loaded)
{
    fixture_init();
    write_scene("a.yaml", 0);
    write_scene("caf\xe9 \\x41 \xc3\xa9.yaml", 1);
    fixture_start("a.yaml", NULL);
    ck_assert_msg(shell("ctl load caf*.yaml && ctl status") == 0, "%s", printed.data);
    ASSERT_HOLDS(printed.data, "/caf\\xe9 \\x41 \xc3\xa9.yaml");
    fixture_finish();
}

TEST(the_words_of_the_scene_file_work_here_too)
{
    fixture_init();
    write_file("a.yaml", "{lights: [], overlay: [{name: head, title: Jar}]}");
    fixture_start("a.yaml", NULL);
    ck_assert_msg(shell("ctl view home && ctl set head.title=Vase") == 0, "%s", printed.data);
    ck_assert_int_eq(shell("ctl view away"), 1);
    fixture_finish();
}

TEST(check_goes_through_a_playlist)
{
    fixture_init();
    write_file("a.yaml", "{lights: [], nodes: [{shape: box}]}");
    write_file("b.yaml", "nodes: [{shape: blob}]");
    write_file("good.yaml", "playlist: [a.yaml, a.yaml]");
    write_file("bad.yaml", "playlist: [b.yaml, a.yaml]");
    ck_assert_int_eq(shell("\"$v\" check good.yaml"), 0);
    ASSERT_HOLDS(printed.data, "triangles  12");
    ck_assert_int_eq(shell("\"$v\" check bad.yaml"), 1);
    ASSERT_HOLDS(printed.data, "b.yaml:1:17: ");
    ASSERT_HOLDS(printed.data, "triangles  12");
    fixture_finish();
}
