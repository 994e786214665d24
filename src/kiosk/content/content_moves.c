/* Wishes to show or to reload a file: how they begin and end, and the tickets that stand for them.
 */
#include "base/clock.h"
#include "kiosk/content/content_private.h"

void content_schedule_soon(struct content *content)
{
    loop_timer_set(&content->soon, 0);
}

void content_settle(struct content *content, uint64_t *ticket, const char *failure)
{
    if (*ticket)
        content->hooks.finished(content->hooks.data, *ticket, failure);
    *ticket = 0;
}

void content_forget_ahead(struct content *content)
{
    loader_discard(&content->loader, &content->ahead);
    content->broken_ahead = 0;
}

void content_set_turn(struct content *content)
{
    const struct play_queue *queue = &content->queue;
    loop_timer_cancel(&content->turn);
    if (!queue->on_show || play_queue_count(queue) < 2)
        return;
    const double own = queue->files.entries.items[queue->position].seconds;
    const double seconds = own < 0 ? content->duration : own;
    if (seconds > 0)
        loop_timer_set(&content->turn, content->shown_at + seconds);
}

void content_end_move(struct content *content, const char *failure)
{
    content_settle(content, &content->move.ticket, failure);
    free(content->move.path);
    content->move = (struct move){ 0 };
}

void content_stay(struct content *content, const char *failure)
{
    if (!content->move.path)
        content->shown_at = clock_seconds();
    content_set_turn(content);
    content_end_move(content, failure);
}

uint64_t content_begin_move(struct content *content, struct move move)
{
    if (content->purpose != JOB_AHEAD && content->purpose != JOB_RESCAN)
        loader_cancel(&content->loader);
    content_end_move(content, SUPERSEDED);
    content->move = move;
    content->turn_seconds = 0;
    content_schedule_soon(content);
    return content->move.ticket = ++content->tickets;
}

uint64_t content_begin_step(struct content *content, int direction, bool awaited)
{
    const struct play_queue *queue = &content->queue;
    const bool continues = content->move.ticket && !content->move.path;
    const bool skips =
        direction > 0 && !continues && content->broken_ahead + 1 < play_queue_count(queue);
    const size_t index = play_queue_wrap(queue, continues ? content->move.index : queue->position,
                                         direction + (skips ? (int)content->broken_ahead : 0));
    return content_begin_move(content,
                              (struct move){ 0, ARRIVAL_FADE, awaited, direction ?: 1, index });
}

uint64_t content_request_reload(struct content *content)
{
    if (!content->reload_ticket)
        content->reload_ticket = ++content->tickets;
    content_schedule_soon(content);
    return content->reload_ticket;
}
