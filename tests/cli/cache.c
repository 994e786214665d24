#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/options/drawing.h"
#include "cli/program.h"
#include "harness.h"

static const struct {
    const char *option, *cache_home, *home, *folder;
} places[] = {
    { NULL, "/x", "/h", "/x/vitrine" },
    { NULL, "", "/h", "/h/.cache/vitrine" },
    { NULL, "relative", "/h", "/h/.cache/vitrine" },
    { NULL, "", "", "" },
    { "mine", "/x", "/h", "mine" },
    { "none", "/x", "/h", "" },
};

LOOP_TEST(the_cache_lies_where_the_option_or_the_environment_says, COUNT_OF(places))
{
    setenv("XDG_CACHE_HOME", places[_i].cache_home, 1);
    setenv("HOME", places[_i].home, 1);
    const struct cache_options cache =
        drawing_cache_options(&(struct drawing_options){ .cache_folder = places[_i].option });
    ck_assert_str_eq(cache.store.folder, places[_i].folder);
}

/* Points are the quickest way to a model that is worth keeping. */
static void write_cloud(void)
{
    enum { POINTS = 200000 };
    scratch_enter();
    FILE *file = fopen("cloud.ply", "we");
    ck_assert_ptr_nonnull(file);
    fprintf(file,
            "ply\nformat ascii 1.0\nelement vertex %d\nproperty float x\nproperty float y\n"
            "property float z\nend_header\n",
            POINTS);
    for (int i = 0; i < POINTS; i++)
        fprintf(file, "%d %d %d\n", i % 500, i / 500, i % 7);
    ck_assert_int_eq(fclose(file), 0);
}

static size_t count_entries(void)
{
    glob_t entries;
    if (glob("vitrine/*.entry", 0, NULL, &entries) != 0)
        return 0;
    const size_t count = entries.gl_pathc;
    globfree(&entries);
    return count;
}

TEST(a_short_render_leaves_entries_for_the_next_command)
{
    write_cloud();
    setenv("XDG_CACHE_HOME", scratch_enter(), 1);
    char *plain = strdup(run_vitrine("check cloud.ply --json --cache none").out);
    ck_assert_uint_eq(count_entries(), 0);
    ck_assert_int_eq(run_vitrine("check cloud.ply --cache-size 1").status, 0);
    ck_assert_uint_eq(count_entries(), 1);
    ck_assert_str_eq(run_vitrine("render cloud.ply -o a.png --size 16x16").err, "");
    ck_assert_uint_eq(count_entries(), 2);
    const struct program_result cached = run_vitrine("check cloud.ply --json --verbose");
    ASSERT_HOLDS(cached.err, "cache: using meshes");
    ck_assert_str_eq(cached.out, plain);
    free(plain);
}
