/* Each test file registers its tests with TEST or LOOP_TEST; harness.c runs them all. A file is
 * one Check test case, so CK_RUN_CASE=pool runs the tests of pool.c. */
#pragma once

#include <check.h>
#include <string.h>

#include "base/space.h"

void harness_register(const char *file, const TTest *test, int first, int end);

/* Reports runs of a test that cannot be made on this machine. */
void harness_skip(const char *file, const TTest *test, int count, const char *reason);

/* Runs with _i from 0 to count - 1. The body follows as a function's does. */
#define LOOP_TEST(name, count)                                     \
    static const TTest *name;                                      \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        harness_register(__FILE__, name, 0, (int)(count));         \
    }                                                              \
    START_TEST(name)

#define TEST(name) LOOP_TEST(name, 1)

#define ASSERT_HOLDS(text, part)                                                      \
    do {                                                                              \
        const char *searched = text;                                                  \
        ck_assert_msg(strstr(searched, part), "\"%s\" lacks \"%s\"", searched, part); \
    } while (0)

/* Each ends with the three numbers that are wanted. */
#define ASSERT_VEC3_WITHIN(tolerance, actual, ...) \
    assert_vec3(actual, (struct vec3){ __VA_ARGS__ }, tolerance, __FILE__, __LINE__)
#define ASSERT_VEC3(actual, ...) ASSERT_VEC3_WITHIN(1e-4, actual, __VA_ARGS__)
#define ASSERT_COLOR(color, ...) \
    ASSERT_VEC3(((struct vec3){ (color).r, (color).g, (color).b }), __VA_ARGS__)

void assert_vec3(struct vec3 actual, struct vec3 wanted, double tolerance, const char *file,
                 int line);

/* From 0 to 1; the same run of numbers for the same seed. */
double random_share(uint64_t *seed);

size_t count_descriptors(void);
