/* A network mount that dies and comes back. Meanwhile, whoever looks at a file in "mount" sleeps in
 * the kernel. */
#include "stage/fixture.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "display/devices.h"

enum { RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };
/* A sleeper gives up after this long, so that waiting for one fails an assertion. */
enum { LONGEST_SLEEP_MILLISECONDS = 30000 };

int __real_sources_add(struct sources *sources, const char *path);
int __wrap_sources_add(struct sources *sources, const char *path);
bool __real_sources_have_changed(const struct sources *sources);
bool __wrap_sources_have_changed(const struct sources *sources);

void __real_slide_destroy(void *data);
void __wrap_slide_destroy(void *data);

static int gate[2];
static atomic_bool is_dead, lasts_until_prepared;
static atomic_int sleepers, freed_by_sleepers;
static _Thread_local bool has_slept;

static void look_at(const char *path)
{
    if (!is_dead || strncmp(path, "mount", strlen("mount")) != 0)
        return;
    if (gettid() == getpid())
        ck_abort_msg("the loop waits for %s", path);
    sleepers++;
    poll(&(struct pollfd){ gate[0], POLLIN }, 1, LONGEST_SLEEP_MILLISECONDS);
    has_slept = true;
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

void __wrap_slide_destroy(void *data)
{
    __real_slide_destroy(data);
    freed_by_sleepers += has_slept && data;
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
    ck_assert_str_eq(status_text("scene"), "mount/b.yaml");
    ASSERT_OK(ask("{'command': 'reload'}"));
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
    ck_assert_int_eq(sleepers, 1);
    ck_assert_int_eq(freed_by_sleepers, 0);
    revive();
    for (int waited = 0; !freed_by_sleepers && waited < LONGEST_SLEEP_MILLISECONDS; waited++)
        usleep(1000);
    ck_assert_int_eq(freed_by_sleepers, 1); /* the thread that was left behind frees its own job */
}

/* The mount holds the first scene back, so the requests are sure to come before it. */
LOOP_TEST(a_value_that_is_set_before_the_first_scene_waits_for_it, 2)
{
    static const char set[] = "{\"command\": \"set\", \"values\": {\"background\": \"#00f\"}}\n";
    make_mount(1000);
    if (_i)
        write_file("mount/b.yaml", "nodes: [{shape: blob}]");
    is_dead = true;
    fixture_open("mount/b.yaml");
    peer_write(&fixture.listener, set, strlen(set));
    ck_assert(flag_of(ask("{'command': 'status'}"), "loading"));
    fixture_run_for(0.05);
    revive();
    ck_assert_str_eq(text_of(peer_read(&fixture.listener), "error"),
                     _i ? "no scene is on show" : "");
    if (!_i)
        ck_assert_uint_eq(pixel_at(0, 0), BLUE);
    fixture_finish();
}

static void sleep_at_gate(void *unused)
{
    (void)unused;
    look_at("mount");
}

static void set_flag(void *flag)
{
    *(bool *)flag = true;
}

TEST(a_driver_that_blocks_does_not_hold_up_the_loop)
{
    make_mount(1000);
    fixture_start("a.yaml", NULL);
    is_dead = true;
    static bool done;
    struct device_job *job =
        device_job_create(kiosk_loop(fixture.kiosk), sleep_at_gate, set_flag, &done);
    WAIT_UNTIL(sleepers == 1);
    ck_assert_uint_eq(pixel_at(0, 0), RED);
    ck_assert(!done);
    revive();
    WAIT_UNTIL(done);
    ck_assert_int_eq(sleepers, 0);
    device_job_destroy(job);
    fixture_finish();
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
