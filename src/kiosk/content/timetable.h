/* When the screen is on, and which entries of a playlist are due. */
#pragma once

#include "base/loop.h"
#include "scene/exhibit.h"

struct timetable {
    struct hours screen;
    struct playlist listed; /* the whole playlist, if any of it has hours; otherwise empty */
    struct loop *loop;
    loop_callback *tick;
    void *data;
    struct loop_watch watch; /* only while there are any hours */
    bool is_watching;
    struct local_time now;
    bool knows_time, has_complained;
};

/* It calls back on every minute, and whenever the clock is set, but only while it has any hours. */
void timetable_init(struct timetable *timetable, struct loop *loop, loop_callback *tick,
                    void *data);
void timetable_finish(struct timetable *timetable);

/* NULL is always. Gives 0, -EINVAL or -ENOMEM. */
int timetable_set_screen(struct timetable *timetable, const char *hours);
/* Takes over a playlist that has hours, and says so. */
bool timetable_set_list(struct timetable *timetable, struct playlist *playlist);

bool timetable_wants_screen(const struct timetable *timetable);
/* Fills an empty playlist with the entries that are due. Gives 0 or -ENOMEM. */
int timetable_list_due(const struct timetable *timetable, struct playlist *due);
