/* Opening hours, as in "Mon-Fri 9:00-17:00; Sat 10:00-14:00; Dec 24-26 off".
 *
 * Whether they hold is asked of the local time as it is now, and no moment is ever worked out
 * ahead. So neither daylight saving nor a clock that is set can leave anything waiting in vain. */
#pragma once

#include <stdint.h>
#include <time.h>

#include "base/array.h"
#include "base/error.h"

enum { HOURS_MAX_RULES = 64, HOURS_MAX_RANGES = 8, MINUTES_PER_DAY = 24 * 60 };

/* Dates are yyyymmdd, or mmdd for those of every year. */
enum { DATES_PER_YEAR = 10000 };

struct hours_range {
    int32_t first, last;
};

/* All that it gives must hold. */
struct hours_rule {
    struct hours_range dates[HOURS_MAX_RANGES];
    struct hours_range times[HOURS_MAX_RANGES]; /* minutes, which may run on into the next day */
    uint8_t date_count, time_count;
    uint8_t weekdays; /* a bit for each, from Sunday; 0: any */
    bool is_off;
};

/* A zeroed one always holds. */
struct hours {
    ARRAY(struct hours_rule) rules;
};

struct calendar_day {
    int32_t date, weekday;
};

struct local_time {
    struct calendar_day today, yesterday;
    int32_t minute;
};

void hours_finish(struct hours *hours);
/* Adds the rules of a text. Gives 0, -EINVAL or -ENOMEM. */
int hours_parse(struct hours *hours, const char *text, struct error *error);
bool hours_hold(const struct hours *hours, const struct local_time *time);

/* In the time zone as it is set now. While an hour comes round again, the time stands still.
 * False for a clock that cannot have been set. */
bool local_time_init(struct local_time *local, time_t now);
