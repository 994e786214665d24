#include <glob.h>
#include <png.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/program.h"
#include "harness.h"

enum { WIDTH = 32, HEIGHT = 16 };
static const uint32_t orange = 0xffff8000, blue = 0xff0000ff;

#define RENDER "render square.yaml --size 32x16 "

static void render(const char *words)
{
    const struct program_result outcome = run_vitrine(words);
    ck_assert_str_eq(outcome.err, "");
    ck_assert_int_eq(outcome.status, 0);
}

/* A background of 0 is any colour with no alpha. */
static void expect_square(const char *name, int left, uint32_t background)
{
    uint32_t pixels[HEIGHT][WIDTH];
    png_image image = { .version = PNG_IMAGE_VERSION };
    ck_assert_msg(png_image_begin_read_from_file(&image, name), "%s: %s", name, image.message);
    ck_assert(image.width == WIDTH);
    ck_assert(image.height == HEIGHT);
    ck_assert_int_eq(image.format, background ? PNG_FORMAT_RGB : PNG_FORMAT_RGBA);
    image.format = PNG_FORMAT_BGRA;
    ck_assert(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            const bool inside = x >= left && x < left + 8 && y >= 4 && y < 12;
            ck_assert_uint_eq(pixels[y][x] >> 24 ? pixels[y][x] : 0, inside ? orange : background);
        }
    }
}

static size_t count_files(const char *pattern)
{
    glob_t found;
    const size_t count = glob(pattern, 0, NULL, &found) ? 0 : found.gl_pathc;
    globfree(&found);
    return count;
}

TEST(a_still_shows_the_scene_at_its_time)
{
    enter_test_folder();
    render(RENDER "-o a.png");
    expect_square("a.png", 12, blue);
    render(RENDER "-o a.png --time 1.5 --set background=#00ff00");
    expect_square("a.png", 18, 0xff00ff00);
    render(RENDER "-o - --transparent >b.png");
    expect_square("b.png", 12, 0);
}

TEST(a_run_is_numbered_from_zero_and_spaced_by_the_rate)
{
    enter_test_folder();
    render(RENDER "-o f%02d.png --frames 3 --fps 2 --time 0.25 --threads 2");
    ck_assert_uint_eq(count_files("f*"), 3);
    expect_square("f00.png", 13, blue);
    expect_square("f01.png", 15, blue);
    expect_square("f02.png", 17, blue);
}

TEST(a_run_on_standard_output_is_a_video)
{
    enter_test_folder();
    const struct program_result video = run_vitrine(RENDER "-o - --frames 2 --fps 1");
    ck_assert_ptr_eq(strstr(video.out, "YUV4MPEG2 W32 H16 F1:1 "), video.out);
    const char *frames = strchr(video.out, '\n') + 1;
    const size_t mark = strlen("FRAME\n"), frame_size = mark + WIDTH * HEIGHT * 3 / 2;
    ck_assert_uint_eq(video.out + video.out_size - frames, 2 * frame_size);
    /* The luma of orange and then of blue, as the square moves off a pixel. */
    ck_assert_uint_eq((uint8_t)frames[mark + 8 * WIDTH + 13], 146);
    ck_assert_uint_eq((uint8_t)frames[frame_size + mark + 8 * WIDTH + 13], 41);
}

TEST(replacing_a_picture_keeps_its_link_and_its_permissions)
{
    enter_test_folder();
    scratch_write_text("real.png", "old");
    ck_assert_int_eq(chmod("real.png", 0640), 0);
    ck_assert_int_eq(symlink("real.png", "link.png"), 0);
    render(RENDER "-o link.png");
    expect_square("real.png", 12, blue);
    struct stat status;
    ck_assert_int_eq(stat("real.png", &status), 0);
    ck_assert_int_eq(status.st_mode & ACCESSPERMS, 0640);
}

TEST(a_write_that_fails_leaves_the_old_picture_and_nothing_else)
{
    enter_test_folder();
    scratch_write_text("a.png", "old");
    /* Room for a message, but not for the picture. */
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = 8192;
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &limit);
    const struct program_result outcome =
        run_vitrine("render square.yaml --size 1500x1500 -o a.png");
    ck_assert_int_eq(outcome.status, 1);
    ck_assert_str_eq(outcome.err, "a.png: cannot write: File too large\n");
    struct bytes kept;
    ck_assert_int_eq(file_read(&kept, "a.png", 100, NULL), 0);
    ck_assert_str_eq(kept.data, "old");
    bytes_finish(&kept);
    ck_assert_uint_eq(count_files(".[!.]*"), 0);
}
