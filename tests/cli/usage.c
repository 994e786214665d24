#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/program.h"
#include "config.h"
#include "harness.h"

static const struct {
    const char *words;
    int status;
    const char *message;
} mistakes[] = {
    { "--no-such-option", 2, "unknown option '--no-such-option'" },
    { "render square.yaml", 2, "-o picture.png" },
    { "render square.yaml -o", 2, "-o needs a value" },
    { "render square.yaml -o a.jpg", 2, ".png or .y4m" },
    { "render square.yaml -o part.stl", 2, ".png or .y4m" },
    { "render square.yaml -o a.y4m --transparent", 2, "no alpha" },
    { "render square.yaml other.yaml -o a.png", 2, "'other.yaml'" },
    { "bench square.yaml --simd sse", 2, "auto, generic, sse4, avx2, avx512 or neon" },
    { "bench square.yaml --threads 0", 2, "--threads: expected a whole number" },
    { "check square.yaml --set camera", 2, "KEY=VALUE" },
    { "rendr square.yaml -o a.png", 2, "'rendr' is not a command or a file" },
    { "-q --set render.antialias=3 --set=fog= check square.yaml", 1, "antialias" },
    { "--set check --no-such-option", 2, "vitrine show: " },
    { "ctl --socket none screenshot a.jpg", 2, "ends in .png" },
    { "check", 2, "name a scene" },
    { "check missing.glb", 1, "missing.glb" },
    { "check square.yaml --set render.antialias=3", 1, "antialias" },
    { "check \"$(printf 'a\\033[2J\\nb.obj')\"", 1, "a\\x1b[2J\\x0ab.obj" },
    { "check square.yaml >/dev/full", 1, "No space left" },
    { "render square.yaml --size 8x8 -o no/such.png", 1, "no/such.png: cannot write" },
    { "render square.yaml --size 8x8 -o - >/dev/full", 1, "No space left" },
    { "render square.yaml --size 8x8 -o - --frames 2 >/dev/full", 1, "No space left" },
};

LOOP_TEST(a_mistake_gets_its_status_and_a_message, COUNT_OF(mistakes))
{
    enter_test_folder();
    const struct program_result outcome = run_vitrine(mistakes[_i].words);
    ck_assert_msg(strstr(outcome.err, mistakes[_i].message), "it said: %s", outcome.err);
    ck_assert_int_eq(outcome.status, mistakes[_i].status);
    ck_assert_str_eq(outcome.out, "");
}

TEST(sigterm_is_an_orderly_end)
{
    enter_test_folder();
    struct program_result outcome =
        terminate_vitrine("render square.yaml --size 8x8 -o - --frames 9999999", true);
    ck_assert_int_eq(outcome.status, 0);
    const size_t header = strcspn(outcome.out, "\n") + 1, frame = strlen("FRAME\n") + 8 * 8 * 3 / 2;
    ck_assert_uint_eq((outcome.out_size - header) % frame, 0);
    char message[64];
    snprintf(message, sizeof message, "stopped after %zu of", (outcome.out_size - header) / frame);
    ck_assert_msg(strstr(outcome.err, message), "it said: %s", outcome.err);

    outcome = terminate_vitrine("bench square.yaml --size 256x256 --frames 9999999 --json", true);
    ck_assert_int_eq(outcome.status, 0);
    json_t *figures = json_loads(outcome.out, 0, NULL);
    ck_assert(number_at(figures, "frames") >= 1);
    ck_assert(number_at(figures, "frames") < 9999999);
    ck_assert(number_at(figures, "ms_median") > 0);
    json_decref(figures);
}

LOOP_TEST(sigterm_during_the_load_ends_at_once_and_writes_nothing, 3)
{
    static const char *const commands[] = { "render slow.yaml -o a.png", "bench slow.yaml --json",
                                            "check slow.yaml" };
    enter_test_folder();
    /* Seconds of work, of which the signal leaves a millisecond or so. */
    scratch_write_text("slow.yaml",
                       "nodes: [{shape: sphere, segments: 1024},"
                       " {shape: torus, segments: 1024}, {shape: sphere, segments: 1023}]");
    const struct program_result outcome = terminate_vitrine(commands[_i], false);
    ck_assert_int_eq(outcome.status, 0);
    ck_assert_str_eq(outcome.err, "vitrine: stopped by SIGTERM\n");
    ck_assert_int_eq(outcome.out_size, 0);
    ck_assert(access("a.png", F_OK) != 0);
}

TEST(the_version_goes_to_standard_output)
{
    enter_test_folder();
    ck_assert_str_eq(run_vitrine("--version").out, "vitrine " PACKAGE_VERSION "\n");
}

TEST(help_may_come_first)
{
    enter_test_folder();
    ck_assert_ptr_nonnull(strstr(run_vitrine("help").out, "Commands, each"));
    ck_assert_ptr_nonnull(strstr(run_vitrine("help bench").out, "Usage: vitrine bench"));
}

static const char *const commands[] = { "render", "thumbnail", "bench", "check",
                                        "show",   "outputs",   "ctl" };

static bool page_holds(const char *path, const char *text)
{
    struct bytes page;
    ck_assert_int_eq(file_read(&page, path, SIZE_MAX, NULL), 0);
    const bool found = strstr(page.data, text);
    bytes_finish(&page);
    return found;
}

LOOP_TEST(every_option_is_in_the_manual, COUNT_OF(commands))
{
    enter_test_folder();
    ck_assert_ptr_nonnull(strstr(run_vitrine("--help").out, commands[_i]));
    char words[64], as_flag[64], as_setting[64];
    snprintf(words, sizeof words, "%s --help", commands[_i]);
    const struct program_result help = run_vitrine(words);
    ck_assert_int_eq(help.status, 0);
    ck_assert_ptr_nonnull(strstr(help.out, " --help"));
    for (const char *flag = strstr(help.out, " --"); flag; flag = strstr(flag + 1, " --")) {
        const char *name = flag + strlen(" --");
        const int length = (int)strspn(name, "-abcdefghijklmnopqrstuvwxyz");
        snprintf(as_flag, sizeof as_flag, "`--%.*s", length, name);
        snprintf(as_setting, sizeof as_setting, "`%.*s`", length, name);
        ck_assert_msg(page_holds(SOURCE_DIR "/docs/commands.md", as_flag) ||
                          page_holds(SOURCE_DIR "/docs/configuration.md", as_flag) ||
                          page_holds(SOURCE_DIR "/docs/configuration.md", as_setting),
                      "the manual lacks %s`", as_flag);
    }
}

TEST(the_journal_gets_priorities_and_other_streams_do_not)
{
    enter_test_folder();
    scratch_write_text("stderr", "");
    struct stat stream;
    ck_assert_int_eq(stat("stderr", &stream), 0);
    char identity[48];
    snprintf(identity, sizeof identity, "%ju:%ju", (uintmax_t)stream.st_dev,
             (uintmax_t)stream.st_ino);
    setenv("JOURNAL_STREAM", identity, 1);
    ck_assert_mem_eq(run_vitrine("check missing.obj").err, "<3>missing.obj", 14);
    setenv("JOURNAL_STREAM", "1:1", 1);
    ck_assert_mem_eq(run_vitrine("check missing.obj").err, "missing.obj", 11);
}
