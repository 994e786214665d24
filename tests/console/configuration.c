#include "cli/options/configuration.h"

#include <stdio.h>
#include <unistd.h>

#include "cli/options/options.h"
#include "harness.h"
#include "mock/mock.h"

static struct config *config;

/* `first` and `second` are further words of the command line, or NULL. */
static int read_text(const char *text, const char *first, const char *second)
{
    char path[] = "/tmp/vitrine-conf-XXXXXX";
    const int fd = mkstemp(path);
    ck_assert_int_eq(write(fd, text, strlen(text)), strlen(text));
    close(fd);
    mock_reset();
    config = NULL;
    const char *words[] = { "--config", path, first, second, NULL };
    const int status = config_create(&config, (char *const *)words);
    unlink(path);
    return status;
}

TEST(the_file_takes_the_flags_names_as_people_type_them)
{
    ck_assert_int_eq(
        read_text("\xef\xbb\xbf# A comment\r\n\r\n  mode=1280x720@59.94 # and another\r\n"
                  "rotate = 270\nlocked = yes\nvt = none\nset = background=\"#102030\"\n"
                  "file = \"no such model.glb\"\nfile = /srv/b #2.stl\n"
                  "calibration = 0 -1 1, 1 0 0\nthreads = 3\nidle = 5",
                  NULL, NULL),
        OPTIONS_PARSED);
    const struct kiosk_options *kiosk = &config->kiosk;
    ck_assert_int_eq(kiosk->display.mode.width, 1280);
    ck_assert(kiosk->display.mode.hz == 59.94);
    ck_assert(kiosk->display.rotation_given);
    ck_assert(kiosk->display.rotation == ROTATE_270);
    ck_assert(kiosk->locked);
    ck_assert(kiosk->seat.vt == NONE);
    ck_assert_int_eq(kiosk->renderer.threads, 3);
    ck_assert(kiosk->screens->calibrated);
    ck_assert_double_eq(kiosk->screens->calibration[1], -1);
    ck_assert_double_eq(kiosk->screens->calibration[3], 1);
    ck_assert_double_eq(config->stage.idle, 5);
    ck_assert_double_eq(config->stage.content.duration, 30);
    ck_assert_str_eq(config->stage.content.overrides[0], "background=\"#102030\"");
    ck_assert_str_eq(config->stage.content.files[0], "/tmp/no such model.glb");
    ck_assert_str_eq(config->stage.content.files[1], "/srv/b #2.stl");
    config_destroy(config);
}

LOOP_TEST(names_and_words_may_have_any_letter_case, 3)
{
    static const char *const texts[] = { "locked = TRUE", "Locked = On", "LOCKED=1" };
    ck_assert_int_eq(read_text(texts[_i], NULL, NULL), OPTIONS_PARSED);
    ck_assert(config->kiosk.locked);
    config_destroy(config);
}

TEST(the_command_line_wins)
{
    ck_assert_int_eq(read_text("locked = true\nfile = a\nfile = b\n", "--locked=false", "c"),
                     OPTIONS_PARSED);
    ck_assert(!config->kiosk.locked);
    ck_assert_uint_eq(config->stage.content.file_count, 1);
    ck_assert_str_eq(config->stage.content.files[0], "c");
    config_destroy(config);
}

static const char *const faults[][2] = {
    { "verbose = very", ":1:1: verbose: expected true" },
    { "\n  rotate = 45", ":2:3: rotate: expected auto, 0, 90, 180 or 270, not '45'" },
    { "rotat = 90", ":1:1: unknown option 'rotat'" },
    { "locked", ":1:1: expected NAME = VALUE, not 'locked'" },
    { "config = other", "unknown option 'config'" },
    { "mode = 1920", "expected a mode such as" },
    { "mode = 1920x1080@", "expected a mode such as" },
    { "calibration = 1 0 0 0 1", "expected six numbers" },
    { "calibration = 1 0 0 0 1 0 0", "expected six numbers" },
    { "vt = 64", "from 1 to 63" },
    { "file =", "the value is empty" },
};

LOOP_TEST(a_fault_is_named_with_its_place, COUNT_OF(faults))
{
    ck_assert_int_eq(read_text(faults[_i][0], NULL, NULL), EXIT_FAILURE);
    ASSERT_HOLDS(mock.log, faults[_i][1]);
    ASSERT_HOLDS(mock.log, "/tmp/vitrine-conf-");
}

static uint64_t hash_of(const char *text)
{
    ck_assert_int_eq(read_text(text, NULL, NULL), OPTIONS_PARSED);
    const uint64_t hash = config->devices_hash;
    config_destroy(config);
    return hash;
}

TEST(only_display_settings_restart_the_kiosk)
{
    ck_assert_uint_eq(hash_of("rotate = 90\nfile = a"), hash_of("fade = 1\nrotate=90\nfile = b"));
    ck_assert_uint_ne(hash_of("rotate = 90"), hash_of("rotate = 180"));
    ck_assert_uint_ne(hash_of(""), hash_of("socket = none"));
}

TEST(the_shipped_file_is_valid_with_every_example_switched_on)
{
    struct bytes text;
    ck_assert_int_eq(file_read(&text, SOURCE_DIR "/systemd/vitrine.conf", 1 << 16, NULL), 0);
    for (char *mark = text.data; (mark = strstr(mark, "\n#")); mark++)
        if (mark[2] != ' ')
            mark[1] = ' ';
    ck_assert_int_eq(read_text(text.data, NULL, NULL), OPTIONS_PARSED);
    ck_assert(config->kiosk.locked);
    ck_assert(config->kiosk.blank_seconds == 600);
    config_destroy(config);
    bytes_finish(&text);
}

static const char THREE_SCREENS[] = "file = /common\nrotate = 90\nbezel = 40, 56\n"
                                    "screen = HDMI-A-1\n"
                                    "screen = desk\nconnector = DP-1\nrotate = 0\ntouch = ILI*\n"
                                    "file = /a\nfile = /b\n"
                                    "screen = DP-2\norigin = 5,7\nlocked = on\n";

TEST(the_lines_after_a_screen_are_its_own)
{
    ck_assert_int_eq(read_text(THREE_SCREENS, "--max-mode", "800x600"), OPTIONS_PARSED);
    const struct screen_options *screens = config->kiosk.screens;
    ck_assert_uint_eq(config->kiosk.screen_count, 3);
    ck_assert(config->kiosk.layout.kind == LAYOUT_SPAN);
    ck_assert_int_eq(config->kiosk.layout.bezel_y, 56);
    ck_assert(config->kiosk.locked);
    ck_assert_str_eq(screens[0].display.connector, "HDMI-A-1");
    ck_assert_str_eq(screens[1].display.connector, "DP-1");
    ck_assert(screens[1].display.rotation == ROTATE_0);
    ck_assert(screens[2].display.rotation == ROTATE_90);
    ck_assert_int_eq(screens[0].display.max_mode.width, 800);
    ck_assert_ptr_null(screens[2].touch);
    ck_assert_int_eq(screens[2].y, 7);
    ck_assert_uint_eq(config->content_count, 2);
    ck_assert_uint_eq(screens[1].content, 1);
    ck_assert_uint_eq(screens[2].content, 0);
    ck_assert_uint_eq(config->stage.content.file_count, 1);
    ck_assert_uint_eq(config_stage(config, 1).content.file_count, 2);
    ck_assert_str_eq(config_stage(config, 1).content.files[1], "/b");
    config_destroy(config);
}

TEST(a_screen_on_the_command_line_replaces_those_of_the_file_and_their_files)
{
    ck_assert_int_eq(read_text(THREE_SCREENS, "--screen", "DP-3"), OPTIONS_PARSED);
    ck_assert_uint_eq(config->kiosk.screen_count, 1);
    ck_assert_uint_eq(config->files.paths.count, 1);
    ck_assert_str_eq(config->stage.content.files[0], "/common");
    config_destroy(config);
}

TEST(a_screens_files_can_change_without_a_restart_until_it_gives_them_up)
{
    const uint64_t own = hash_of("screen = DP-1\nscreen = DP-2\nfile = a");
    ck_assert_uint_eq(own, hash_of("screen = DP-1\nscreen = DP-2\nfile = b"));
    ck_assert_uint_ne(own, hash_of("screen = DP-1\nscreen = DP-2"));
}

static const char *const contradictions[][2] = {
    { "screen = a b", ":1:1: screen: expected a connector, or a name" },
    { "screen = DP-1\nscreen = dp-1", ":2:1: screen: there is one named dp-1 already" },
    { "screen = DP-1\nscreen = left", "screen left needs a connector or a device" },
    { "screen = DP-1\nscreen = b\nconnector = DP-1", "DP-1 and b each need a connector" },
    { "connector = DP-1\nscreen = DP-2", "connector must follow the screen" },
    { "display = window\nscreen = a\nscreen = b", "a window cannot be one of several" },
    { "screen = DP-1\nscreen = b\ndisplay = headless", "either all screens are headless" },
    { "file = /a\nscreen = DP-1\nfile = /b", "no screen would show /a" },
    { "screen = DP-1\nfile = /b\norigin = 1,1", "takes no origin" },
    { "origin = 10,0", "an origin needs a canvas" },
    { "canvas = 10x10\nscreen = DP-1\norigin = 0,10", "0,10 lies outside the canvas of 10x10" },
    { "bezel = -3", "expected up to 4096 pixels" },
};

LOOP_TEST(screens_that_do_not_add_up_are_refused, COUNT_OF(contradictions))
{
    ck_assert_int_gt(read_text(contradictions[_i][0], NULL, NULL), EXIT_SUCCESS);
    ASSERT_HOLDS(mock.log, contradictions[_i][1]);
}
