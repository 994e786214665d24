/* What the content's files share. Each calls only those after it: content.c takes requests,
 * content_jobs.c carries them out, content_hours.c follows the clock, and content_moves.c keeps
 * track of them. */
#pragma once

#include "kiosk/content/content.h"
#include "kiosk/content/loader.h"
#include "kiosk/content/play_queue.h"
#include "kiosk/content/timetable.h"
#include "kiosk/content/watcher.h"

#define SUPERSEDED "another file was asked for meanwhile"

/* From the most urgent down. */
enum purpose {
    JOB_OPEN,   /* see whether a path that was asked for is a file or a list */
    JOB_RESCAN, /* read the folders and playlists again */
    JOB_CHECK,  /* see whether the file that was loaded ahead is still as it was */
    JOB_MOVE,   /* load the file that is to be shown */
    JOB_RELOAD, /* load the current file again */
    JOB_AHEAD,  /* load the next file before its turn */
};

/* A wish to show another file. */
struct move {
    uint64_t ticket; /* 0: there is none */
    enum arrival arrival;
    bool awaited;
    int direction; /* in which to pass broken files */
    size_t index, tries;
    char *path;   /* of one that was opened, in place of the queue's at `index` */
    bool is_file; /* that path has turned out not to be a list */
};

struct content {
    struct content_hooks hooks;
    double duration, fade;
    struct string_list given; /* the files of the options */
    struct play_queue queue;
    struct timetable timetable;
    bool has_other_files_due; /* than the queue holds */
    bool is_closed;           /* the hours have switched the screen off */
    struct loader loader;
    enum purpose purpose;
    struct watcher *list_watcher, *scene_watcher;
    struct loop_timer soon, turn;

    struct slide *current, *ready, *ahead;
    enum arrival arrival; /* of the ready one */
    bool on_detour;       /* the current one was opened, and is not listed */
    double shown_at, turn_seconds;
    double committed_at;  /* later than `shown_at` on a box that has joined a wall */
    size_t left_position; /* in the queue, before the ready one came */
    size_t broken_ahead;  /* how many files after the current one have failed to load */

    uint64_t tickets;
    struct move move;
    bool rescan;
    uint64_t reload_ticket, job_ticket, ready_ticket;
    struct string_list changes; /* that the next reload adds */
};

/* content_moves.c */
void content_schedule_soon(struct content *content);
void content_settle(struct content *content, uint64_t *ticket, const char *failure);
void content_forget_ahead(struct content *content);
void content_set_turn(struct content *content);
void content_end_move(struct content *content, const char *failure);
/* The current file stays, and after a step it has another whole turn. */
void content_stay(struct content *content, const char *failure);
uint64_t content_begin_move(struct content *content, struct move move);
uint64_t content_begin_step(struct content *content, int direction, bool awaited);
uint64_t content_request_reload(struct content *content);

/* content_hours.c */
bool content_has_nothing_due(const struct content *content);
void content_follow_screen_hours(struct content *content);
void content_follow_clock(void *data);

/* content_jobs.c */
void content_end_job(void *data);
void content_schedule(void *data);
