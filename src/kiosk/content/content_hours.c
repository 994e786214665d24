/* The queue holds only the files that are due, and the screen is off while there are none. */
#include "base/clock.h"
#include "kiosk/content/content_private.h"

/* Out of hours, a screen that someone has woken stays on for at least this long after them. */
#define WOKEN_SECONDS 60.0

bool content_has_nothing_due(const struct content *content)
{
    return content->timetable.listed.entries.count > 0 && play_queue_count(&content->queue) == 0;
}

void content_follow_screen_hours(struct content *content)
{
    /* The last scene of the evening must not show while the morning's first is on its way. */
    const bool is_catching_up =
        content->is_closed && content->timetable.listed.entries.count > 0 &&
        (content->has_other_files_due || content->move.ticket || content->ready);
    const bool is_closed = !timetable_wants_screen(&content->timetable) || is_catching_up ||
                           (content_has_nothing_due(content) && !content->on_detour);
    if (is_closed != content->is_closed)
        kiosk_set_blanked(content->loader.kiosk, is_closed);
    content->is_closed = is_closed;
}

static bool are_same_entries(const struct playlist *a, const struct playlist *b)
{
    bool same = a->entries.count == b->entries.count;
    for (size_t i = 0; same && i < a->entries.count; i++)
        same = a->entries.items[i].seconds == b->entries.items[i].seconds &&
               strcmp(a->entries.items[i].path, b->entries.items[i].path) == 0;
    return same;
}

void content_follow_clock(void *data)
{
    struct content *content = data;
    struct playlist due = { 0 };
    content->has_other_files_due = content->timetable.listed.entries.count > 0 &&
                                   timetable_list_due(&content->timetable, &due) == 0 &&
                                   !are_same_entries(&due, &content->queue.files);
    playlist_finish(&due);
    if (content->has_other_files_due)
        content_schedule_soon(content);
    content_follow_screen_hours(content);
    const struct kiosk_status status = kiosk_status(content->loader.kiosk);
    if (content->is_closed && !status.blanked &&
        clock_seconds() >= status.last_input + WOKEN_SECONDS)
        kiosk_set_blanked(content->loader.kiosk, true);
}
