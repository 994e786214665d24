#include <sys/timerfd.h>

#include "base/hours.h"
#include "stage/fixture.h"

enum { NOT_SET = -1 };

static time_t pretended;
static int wall_timer = -1;

bool __real_local_time_init(struct local_time *local, time_t now);
bool __wrap_local_time_init(struct local_time *local, time_t now);
int __real_timerfd_create(int clock, int flags);
int __wrap_timerfd_create(int clock, int flags);

bool __wrap_local_time_init(struct local_time *local, time_t now)
{
    return __real_local_time_init(local, pretended ?: now);
}

int __wrap_timerfd_create(int clock, int flags)
{
    const int fd = __real_timerfd_create(clock, flags);
    wall_timer = clock == CLOCK_REALTIME ? fd : wall_timer;
    return fd;
}

/* An hour of Monday, the 21st of December 2026. The kernel ends the wait when its clock is set. */
static void set_clock(int hour)
{
    setenv("TZ", "UTC0", 1);
    pretended = hour == NOT_SET ? 100 : 1797811200 + hour * 3600;
    if (wall_timer >= 0)
        ck_assert_int_eq(
            timerfd_settime(wall_timer, 0, &(struct itimerspec){ .it_value.tv_nsec = 1 }, NULL), 0);
}

static bool is_dark(void)
{
    return flag_of(ask("{'command': 'status'}"), "blanked");
}

static bool shows(const char *name)
{
    return strstr(status_text("scene"), name);
}

static json_int_t count_due(void)
{
    return json_integer_value(json_object_get(ask("{'command': 'status'}"), "count"));
}

static void start_day(int hour)
{
    fixture_init();
    set_clock(hour);
    write_scene("morning.yaml", 0xff0000);
    write_scene("lunch.yaml", 0x00ff00);
    write_scene("never.yaml", 0x0000ff);
    write_file("meals.yaml",
               "hours: 11:00-23:00\nplaylist: [lunch.yaml, {file: never.yaml, hours: Tue}]");
    write_file("day.yaml", "hours: [Mon 8:00-18:00, Sun]\nduration: 0\nfade: 0\n"
                           "playlist: [{file: morning.yaml, hours: 6:00-12:00}, meals.yaml]");
    fixture_start("day.yaml", NULL);
}

TEST(the_playlist_and_the_screen_follow_a_clock_that_jumps)
{
    start_day(9);
    ck_assert(shows("morning"));
    ck_assert_int_eq(count_due(), 1);
    set_clock(11);
    WAIT_UNTIL(count_due() == 2);
    ck_assert(shows("morning"));
    set_clock(12);
    WAIT_UNTIL(shows("lunch"));
    ck_assert(!is_dark());
    set_clock(18);
    WAIT_UNTIL(is_dark());
    set_clock(8);
    WAIT_UNTIL(!is_dark());
    ck_assert(shows("morning"));
    fixture_finish();
}

TEST(a_kiosk_that_starts_out_of_hours_waits_in_the_dark)
{
    start_day(3);
    ck_assert(is_dark());
    ck_assert_int_eq(count_due(), 0);
    set_clock(13);
    WAIT_UNTIL(!is_dark());
    ck_assert_uint_eq(pixel_at(0, 0), 0x00ff00);
    fixture_finish();
}

TEST(hours_are_ignored_until_the_clock_is_set)
{
    start_day(NOT_SET);
    ck_assert(!is_dark());
    ck_assert_int_eq(count_due(), 3);
    set_clock(20);
    WAIT_UNTIL(is_dark());
    fixture_finish();
}

TEST(a_screen_has_hours_of_its_own_and_wakes_for_a_touch)
{
    fixture_init();
    set_clock(7);
    write_scene("a.yaml", 0xff0000);
    fixture.options.content.hours = "9:00-17:00";
    fixture_start("a.yaml", NULL);
    ck_assert(is_dark());
    set_clock(9);
    WAIT_UNTIL(!is_dark());
    set_clock(17);
    WAIT_UNTIL(is_dark());
    tap(5, 5);
    set_clock(18);
    fixture_run_for(0.05);
    ck_assert(!is_dark());
    fixture_finish();
}

TEST(a_kiosk_without_hours_does_not_watch_the_clock)
{
    fixture_init();
    write_scene("a.yaml", 0xff0000);
    fixture_start("a.yaml", NULL);
    ck_assert_int_eq(wall_timer, -1);
    fixture_finish();
}
