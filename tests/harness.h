/* Each test file registers its tests with TEST or LOOP_TEST; harness.c runs them all. A file is
 * one Check test case, so CK_RUN_CASE=pool runs the tests of pool.c. */
#pragma once

#include <check.h>
#include <string.h>

void harness_register(const char *file, const TTest *test, int count);

/* Runs with _i from 0 to count - 1. The body follows as a function's does. */
#define LOOP_TEST(name, count)                                     \
    static const TTest *name;                                      \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        harness_register(__FILE__, name, (int)(count));            \
    }                                                              \
    START_TEST(name)

#define TEST(name) LOOP_TEST(name, 1)

#define ASSERT_HOLDS(text, part)                                                      \
    do {                                                                              \
        const char *searched = text;                                                  \
        ck_assert_msg(strstr(searched, part), "\"%s\" lacks \"%s\"", searched, part); \
    } while (0)
