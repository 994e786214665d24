/* A network mount that dies and comes back. Meanwhile, whoever looks at a file in "mount" sleeps in
 * the kernel. */
#include "stage/fixture.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

int __real_sources_add(struct sources *sources, const char *path);
int __wrap_sources_add(struct sources *sources, const char *path);
bool __real_sources_have_changed(const struct sources *sources);
bool __wrap_sources_have_changed(const struct sources *sources);

static int gate[2];
static atomic_bool is_dead, lasts_until_prepared;
static atomic_int sleepers;

static void look_at(const char *path)
{
    if (!is_dead || strncmp(path, "mount", strlen("mount")) != 0)
        return;
    if (gettid() == getpid())
        ck_abort_msg("the loop waits for %s", path);
    sleepers++;
    poll(&(struct pollfd){ gate[0], POLLIN }, 1, -1);
    sleepers--;
}

int __wrap_sources_add(struct sources *sources, const char *path)
{
    if (!lasts_until_prepared)
        look_at(path);
    return __real_sources_add(sources, path);
}

bool __wrap_sources_have_changed(const struct sources *sources)
{
    for (size_t i = 0; i < sources->files.count; i++)
        look_at(sources->files.items[i].path);
    return __real_sources_have_changed(sources);
}

static void make_mount(double stall_seconds)
{
    fixture_init();
    fixture.options.content.stall = stall_seconds;
    ck_assert_int_eq(pipe(gate), 0);
    ck_assert_int_eq(mkdir("mount", 0700), 0);
    write_scene("a.yaml", RED);
    write_scene("mount/b.yaml", GREEN);
    write_scene("c.yaml", BLUE);
}

static void revive(void)
{
    is_dead = false;
    close(gate[1]);
}

static size_t count_threads(void)
{
    struct stat status;
    ck_assert_int_eq(stat("/proc/self/task", &status), 0);
    return status.st_nlink;
}

TEST(a_playlist_passes_a_dead_mount_at_the_cost_of_one_thread)
{
    make_mount(0.1);
    fixture_start("a.yaml", "mount/b.yaml", "c.yaml", NULL);
    is_dead = true;
    for (int turn = 0; turn < 4; turn++) {
        ASSERT_OK(ask("{'command': 'next'}"));
        ck_assert_uint_eq(pixel_at(0, 0), turn % 2 ? RED : BLUE);
    }
    ASSERT_HOLDS(status_text("last_error"), "mount/b.yaml: no answer");
    ck_assert_int_eq(sleepers, 1);
    revive();
    WAIT_UNTIL(flag_of(next_event("scene"), "reload"));
    ASSERT_OK(ask("{'command': 'next'}"));
    ck_assert_uint_eq(pixel_at(0, 0), GREEN);
    fixture_finish();
}

LOOP_TEST(the_show_goes_on_by_itself_when_the_mount_is_back, 2)
{
    make_mount(0.1);
    is_dead = _i == 0;
    fixture_start("mount", NULL);
    is_dead = true;
    ASSERT_HOLDS(text_of(ask("{'command': 'load', 'file': 'mount'}"), "error"), "mount: no answer");
    ck_assert(!flag_of(ask("{'command': 'reload'}"), "ok"));
    ck_assert_int_eq(pixel_at(0, 0) == GREEN, _i);
    revive();
    write_scene("mount/b.yaml", BLUE);
    WAIT_UNTIL(pixel_at(0, 0) == BLUE);
    fixture_finish();
}

TEST(a_dead_mount_does_not_hold_up_the_end)
{
    make_mount(1000);
    fixture_start("mount/b.yaml", NULL);
    is_dead = true;
    stage_reload(fixture.stage, NULL);
    WAIT_UNTIL(sleepers == 1);
    fixture_finish();
    const size_t threads = count_threads();
    revive();
    while (count_threads() >= threads) /* it frees its job, as the leak checker will see */
        usleep(1000);
}

TEST(the_status_tells_how_far_a_load_has_come)
{
    make_mount(FIXTURE_PATIENCE_SECONDS);
    fixture_start("a.yaml", NULL);
    ck_assert(json_is_null(json_object_get(ask("{'command': 'status'}"), "progress")));
    write_file("d.yaml", "{lights: [], background: {image: mount/absent.png}}");
    lasts_until_prepared = is_dead = true;
    struct peer other;
    peer_init(&other);
    static const char request[] = "{\"command\": \"load\", \"file\": \"d.yaml\"}\n";
    peer_write(&other, request, strlen(request));
    WAIT_UNTIL(sleepers == 1);
    const json_t *progress = json_object_get(ask("{'command': 'status'}"), "progress");
    ck_assert_str_eq(text_of(progress, "file"), "d.yaml");
    ck_assert_str_eq(text_of(progress, "step"), "preparing");
    revive();
    ASSERT_OK(peer_read(&other));
    peer_finish(&other);
    fixture_finish();
}
