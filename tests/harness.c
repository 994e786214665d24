#include "harness.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/macros.h"

/* Only there to end a hang: sanitizers and emulators are slow. */
enum { TIMEOUT_SECONDS = 300 };

static struct {
    char name[64];
    TCase *tests;
} cases[128];
static size_t case_count;

static TCase *case_for(const char *file)
{
    const char *slash = strrchr(file, '/');
    const char *name = slash ? slash + 1 : file;
    const size_t length = MIN(strcspn(name, "."), sizeof cases[0].name - 1);
    for (size_t i = 0; i < case_count; i++)
        if (strlen(cases[i].name) == length && !strncmp(cases[i].name, name, length))
            return cases[i].tests;
    if (case_count == COUNT_OF(cases))
        abort();
    memcpy(cases[case_count].name, name, length);
    TCase *tests = tcase_create(cases[case_count].name);
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    cases[case_count++].tests = tests;
    return tests;
}

void harness_register(const char *file, const TTest *test, int first, int end)
{
    tcase_add_loop_test(case_for(file), test, first, end);
}

void harness_skip(const char *file, const TTest *test, int count, const char *reason)
{
    printf("%s:%d:SKIP:%s: %d not run: %s\n", file, test->line, test->name, count, reason);
    fflush(stdout); /* or each forked test would print it again */
}

void assert_vec3(struct vec3 actual, struct vec3 wanted, double tolerance, const char *file,
                 int line)
{
    const struct vec3 off = vec3_sub(actual, wanted);
    ck_assert_msg(fabs(off.x) <= tolerance && fabs(off.y) <= tolerance && fabs(off.z) <= tolerance,
                  "%s:%d: (%.9g, %.9g, %.9g) is not (%.9g, %.9g, %.9g)", file, line, actual.x,
                  actual.y, actual.z, wanted.x, wanted.y, wanted.z);
}

double random_share(uint64_t *seed)
{
    return (double)(hash_word(hash_word(0, ++*seed), 1) >> 11) * 0x1p-53;
}

size_t count_descriptors(void)
{
    DIR *folder = opendir("/proc/self/fd");
    ck_assert_ptr_nonnull(folder);
    size_t count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

int main(void)
{
    /* Whatever a test starts must leave the user's own cache alone. */
    unsetenv("DISPLAY"); /* or tests that are run inside a desktop would open windows */
    unsetenv("WAYLAND_DISPLAY");
    setenv("XDG_CACHE_HOME", BUILD_DIR "/test-cache-home", 1);
    Suite *suite = suite_create(program_invocation_short_name);
    for (size_t i = 0; i < case_count; i++)
        suite_add_tcase(suite, cases[i].tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner), run = srunner_ntests_run(runner);
    srunner_free(runner);
    return failed || !run ? EXIT_FAILURE : EXIT_SUCCESS;
}
