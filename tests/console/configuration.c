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
    ck_assert(kiosk->calibrated);
    ck_assert_double_eq(kiosk->calibration[1], -1);
    ck_assert_double_eq(kiosk->calibration[3], 1);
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
