#include "base/hours.h"

#include <stdio.h>

#include "harness.h"

#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"
/* Whose clocks change at midnight. */
#define SANTIAGO "<-04>4<-03>,M9.1.6/24,M4.1.6/24"

static time_t utc(const char *text)
{
    struct tm parts = { 0 };
    ck_assert_ptr_nonnull(strptime(text, "%Y-%m-%d %H:%M", &parts));
    return timegm(&parts);
}

static bool holds(const char *text, const char *zone, time_t now)
{
    struct hours hours = { 0 };
    struct error error;
    struct local_time local;
    setenv("TZ", zone, 1);
    ck_assert_msg(hours_parse(&hours, text, &error) == 0, "%s", error.message);
    ck_assert(local_time_init(&local, now));
    const bool result = hours_hold(&hours, &local);
    hours_finish(&hours);
    return result;
}

#define SHOP "Dec 25-26 off; Mon-Fri 9:00-17:00; Dec 24 9:00-13:00; Sat 10:00-14:00"

/* The 21st of December 2026 is a Monday. */
static const struct {
    const char *hours, *time;
    bool holds;
} moments[] = {
    { SHOP, "2026-12-21 08:59", false },
    { SHOP, "2026-12-21 09:00", true },
    { SHOP, "2026-12-21 16:59", true },
    { SHOP, "2026-12-21 17:00", false },
    { SHOP, "2026-12-24 12:59", true },
    { SHOP, "2026-12-24 13:00", false },
    { SHOP, "2026-12-26 11:00", false },
    { SHOP, "2027-01-02 11:00", true },
    { SHOP, "2027-01-03 11:00", false },
    { "fri 22:00-2:00", "2026-12-25 01:00", false },
    { "fri 22:00-2:00", "2026-12-26 01:59", true },
    { "fri 22:00-2:00", "2026-12-26 02:00", false },
    { "22:00-2:00; Dec 25 off", "2026-12-25 01:00", true },
    { "22:00-2:00; Dec 25 off", "2026-12-26 01:00", false },
    { "Dec 31 20:00-6:00", "2027-01-01 05:00", true },
    { "Saturday to Monday", "2026-12-21 23:59", true },
    { "Sa-Mo", "2026-12-22 00:00", false },
    { "Mon,Wed 9:00-10:00,14:00-24:00", "2026-12-23 23:59", true },
    { "Mon 9:00-12:00, Tue 14:00-17:00", "2026-12-22 10:00", false },
    { "Mon 9:00-12:00, Tue 14:00-17:00", "2026-12-22 15:00", true },
    { "9:00-12:00 Mon, Tue", "2026-12-22 15:00", false },
    { "9:00-12:00 Mon, 14:00-17:00 Tue", "2026-12-21 15:00", false },
    { "23:00-6:00 off", "2026-12-22 05:59", false },
    { "23:00-6:00 off", "2026-12-22 06:00", true },
    { "Sun closed", "2026-12-27 12:00", false },
    { "Sun closed", "2026-12-28 00:00", true },
    { "Nov 15\u2013Jan 6", "2027-01-06 23:59", true },
    { "Nov 15-Jan 6", "2027-01-07 00:00", false },
    { "Jun-Aug 10:00-11:00", "2027-08-31 10:30", true },
    { "Feb 29", "2028-02-29 10:30", true },
    { "2026-12-01 to 2027-01-06 Sun", "2027-01-03 10:00", true },
    { "2026-12-01-2027-01-06 Sun", "2027-12-05 10:00", false },
    { "until 2026-12-21", "2026-12-21 23:59", true },
    { "until 2026-12-21", "2026-12-22 00:00", false },
    { "from 2026-12-22", "2026-12-21 23:59", false },
    { "from 2026-12-22", "2031-01-01 00:00", true },
};

LOOP_TEST(hours_hold_when_they_say, COUNT_OF(moments))
{
    ck_assert_int_eq(holds(moments[_i].hours, "UTC0", utc(moments[_i].time)), moments[_i].holds);
}

/* Over the day from `start`: when the hours first hold, for how many minutes, and how often. */
static const struct {
    const char *hours, *zone, *start, *opening;
    int minutes;
} changes[] = {
    { "9:00-17:00", BERLIN, "2027-03-27 00:00", "2027-03-27 08:00", 480 },
    { "9:00-17:00", BERLIN, "2027-03-28 00:00", "2027-03-28 07:00", 480 },
    { "2:30-4:00", BERLIN, "2027-03-27 12:00", "2027-03-28 01:00", 60 },
    { "Sat 22:00-2:30", BERLIN, "2027-03-27 12:00", "2027-03-27 21:00", 240 },
    { "Sat 22:00-2:30", BERLIN, "2027-10-30 12:00", "2027-10-30 20:00", 270 },
    { "2:30-4:00", BERLIN, "2027-10-30 12:00", "2027-10-31 00:30", 150 },
    { "Sat 23:00-23:30", SANTIAGO, "2027-04-03 12:00", "2027-04-04 02:00", 30 },
    { "Sun 0:00-2:00", SANTIAGO, "2027-09-04 12:00", "2027-09-05 04:00", 60 },
};

LOOP_TEST(hours_begin_and_end_once_across_daylight_saving, COUNT_OF(changes))
{
    const time_t start = utc(changes[_i].start), opening = utc(changes[_i].opening);
    for (time_t now = start; now < start + (time_t)24 * 3600; now += 600) {
        const bool expected = now >= opening && now < opening + (time_t)changes[_i].minutes * 60;
        ck_assert_int_eq(holds(changes[_i].hours, changes[_i].zone, now), expected);
    }
}

static const char *const mistakes[][2] = {
    { "", "found the end" },
    { "Mon-Fri 9-17", "found \"9-17\"" },
    { "9:00", "the time that it ends" },
    { "9:00-25:00", "a time from 0:00 to 24:00" },
    { "9:60-10:00", "a time from" },
    { "9:00-5:00pm", "found \"pm\"" },
    { "Mon-Fry", "expected a weekday, found \"Fry\"" },
    { "Feb 30", "a day of that month" },
    { "Dec 26-24", "ends before it begins" },
    { "2027-02-29", "a date such as" },
    { "2027-02-02 to 2026-01-01", "ends before it begins" },
    { "Jan 1, Jan 2, Jan 3, Jan 4, Jan 5, Jan 6, Jan 7, Jan 8, Jan 9", "at most 8 dates" },
};

LOOP_TEST(a_mistake_is_refused_with_its_cause, COUNT_OF(mistakes))
{
    struct hours hours = { 0 };
    struct error error;
    ck_assert_int_lt(hours_parse(&hours, mistakes[_i][0], &error), 0);
    ck_assert_msg(strstr(error.message, mistakes[_i][1]), "%s", error.message);
    hours_finish(&hours);
}
