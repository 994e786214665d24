#include "cli/program.h"

#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "harness.h"

void enter_test_folder(void)
{
    scratch_write_text(
        "square.yaml",
        "background: '#0000ff'\n"
        "lights: []\n"
        "camera: {eye: [0, 0, 5], target: [0, 0, 0], projection: orthographic, height: 4}\n"
        "nodes:\n"
        "  - shape: mesh\n"
        "    vertices: [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]\n"
        "    material: {color: '#ff8000', unlit: true}\n"
        "    animate:\n"
        "      keys: [{time: 0, translate: [0, 0, 0]}, {time: 2, translate: [2, 0, 0]}]\n");
}

static pid_t start(const char *words)
{
    char line[512];
    snprintf(line, sizeof line, "exec \"$0\" >stdout 2>stderr %s", words);
    const char *program = BUILD_DIR "/vitrine", *arguments[] = { "sh", "-c", line, program, NULL };
    pid_t child;
    signal(SIGINT, SIG_DFL); /* a shell has it ignored in a background job */
    ck_assert_int_eq(posix_spawnp(&child, "sh", NULL, NULL, (char **)arguments, environ), 0);
    return child;
}

static struct program_result await(pid_t child)
{
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);

    static struct bytes out, err;
    bytes_finish(&out);
    bytes_finish(&err);
    ck_assert_int_eq(file_read(&out, "stdout", SIZE_MAX, NULL), 0);
    ck_assert_int_eq(file_read(&err, "stderr", SIZE_MAX, NULL), 0);
    ck_assert_msg(WIFEXITED(status), "killed by signal %d: %s", WTERMSIG(status), err.data);
    return (struct program_result){ WEXITSTATUS(status), out.data, err.data, out.size };
}

struct program_result run_vitrine(const char *words)
{
    return await(start(words));
}

static bool catches(pid_t child, int number)
{
    char line[256];
    snprintf(line, sizeof line, "/proc/%d/status", child);
    FILE *status = fopen(line, "re");
    ck_assert_ptr_nonnull(status);
    bool is_shell = false;
    unsigned long long caught = 0;
    while (fgets(line, sizeof line, status)) {
        is_shell |= strcmp(line, "Name:\tsh\n") == 0;
        if (strncmp(line, "SigCgt:", strlen("SigCgt:")) == 0)
            caught = strtoull(line + strlen("SigCgt:"), NULL, 16);
    }
    fclose(status);
    return !is_shell && caught >> (number - 1) & 1;
}

struct program_result terminate_vitrine(const char *words, bool once_drawing)
{
    const pid_t child = start(words);
    while (!catches(child, once_drawing ? SIGINT : SIGTERM))
        usleep(1000);
    kill(child, SIGTERM);
    return await(child);
}

json_t *run_for_json(const char *words)
{
    const struct program_result outcome = run_vitrine(words);
    ck_assert_msg(outcome.status == 0, "%s", outcome.err);
    json_t *object = json_loads(outcome.out, 0, NULL);
    ck_assert_msg(json_is_object(object), "not JSON: %s", outcome.out);
    return object;
}

double number_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    ck_assert_msg(json_is_number(value), "no number is named %s", key);
    return json_number_value(value);
}
