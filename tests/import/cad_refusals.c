/* What becomes of STEP and IGES files before the CAD module is called, or where there is none. */
#include <sys/stat.h>

#include "base/file.h"
#include "import/cad/cad.h"
#include "import/fixture.h"
#include "load/helper.h"
#include "load/reply.h"

static const struct {
    const char *path, *format;
} samples[] = {
    { SOURCE_DIR "/tests/import/cad_files/cart.step", "STEP" },
    { SOURCE_DIR "/tests/import/cad_files/tubes.igs", "IGES" },
};

/* Without the last `shortfall` bytes. */
static void put_copy(const char *name, const char *path, size_t shortfall)
{
    struct bytes file;
    ck_assert_int_eq(file_read(&file, path, SIZE_MAX, NULL), 0);
    put_bytes(name, file.data, file.size - shortfall);
    bytes_finish(&file);
}

LOOP_TEST(a_partial_copy_of_a_cad_file_is_refused, COUNT_OF(samples))
{
    put_copy("a", samples[_i].path, 100);
    ASSERT_HOLDS(refusal("a"), samples[_i].format);
    ASSERT_HOLDS(refusal("a"), "file ends too soon");
}

static const char *refusal_by_a_lone_helper(const char *path)
{
    static struct error error;
    put_copy("helper", BUILD_DIR "/vitrine-import", 0);
    ck_assert_int_eq(chmod("helper", S_IRWXU), 0);
    struct helper helper;
    const char *arguments[] = { "./helper", "model", path, "", "", "", "", "", NULL };
    ck_assert_int_eq(helper_init(&helper, arguments, 200, NULL, &error), 0);
    ck_assert_int_lt(reply_await_result(&helper.wire, &(struct load_monitor){ 0 }, &error), 0);
    ck_assert_int_eq(helper_finish(&helper, path, &error), 0);
    return error.message;
}

LOOP_TEST(without_the_module_the_format_and_the_package_are_named, COUNT_OF(samples))
{
    const char *message = refusal_by_a_lone_helper(samples[_i].path);
    ASSERT_HOLDS(message, samples[_i].format);
    ASSERT_HOLDS(message, "install the package vitrine-cad");
}

TEST(a_broken_module_is_named)
{
    put("vitrine-cad.so", "nonsense");
    ASSERT_HOLDS(refusal_by_a_lone_helper(samples[0].path), "cannot be loaded");
}

TEST(ifc_is_not_taken_for_step)
{
    ck_assert(step_has_signature("ISO-10303-21;HEADER;FILE_SCHEMA(('CONFIG_CONTROL_DESIGN'));"));
    ck_assert(!step_has_signature("ISO-10303-21;HEADER;FILE_SCHEMA (( 'IFC2X3'));"));
}

TEST(cad_files_get_five_times_as_long)
{
    static const char mebibyte[1 << 20];
    put_bytes("a", mebibyte, sizeof mebibyte);
    struct helper helper = { .seconds_allowed = 30 };
    helper_allow_time_for_cad(&helper);
    helper_allow_time_for_cad(&helper);
    helper_allow_time_for(&helper, "a");
    ck_assert_double_eq(helper.seconds_allowed, 160);
}
