/* Which file is on show, and which comes next.
 *
 * Files are loaded in the background, one at a time, and the next of a playlist ahead of its turn.
 * Whatever fails leaves things as they were. A scene that is ready waits until its owner puts it on
 * screen, between frames, and calls content_commit. */
#pragma once

#include "kiosk/content/slide.h"
#include "kiosk/kiosk.h"

struct content;

struct content_options {
    const char *const *files; /* scenes, models, folders and playlists; none: the demo */
    size_t file_count;
    const char *const *overrides; /* as in load_options */
    size_t override_count;
    const char *confinement; /* of every load, as in base/confinement.h; fixed once created */
    uint32_t threads;
    struct cache_options cache;
    bool skips_used;    /* a folder's models that its scenes use are no slides of their own */
    bool takes_digests; /* of each slide's files */
    double duration;    /* seconds for each of several files; 0: until someone moves on */
    double fade;        /* seconds from one file to the next */
    double stall;       /* seconds without an answer from a file, until its load counts as failed */
    const char *hours;  /* in which the screen is on, as base/hours.h reads them; NULL: always */
};

/* How a scene comes to replace another. */
enum arrival {
    ARRIVAL_CUT,
    ARRIVAL_FADE,
    ARRIVAL_RELOAD, /* of the same file: the view stays */
};

/* They are called on the loop's thread, and never from within the call that gave the ticket. */
struct content_hooks {
    /* A scene is ready, or the state has changed. */
    void (*changed)(void *data);
    void (*failed)(void *data, const char *message);
    /* What was asked for is on show, or else `failure` says why not. */
    void (*finished)(void *data, uint64_t ticket, const char *failure);
    void *data;
};

struct content_state {
    const struct slide *current, *ready; /* either may be NULL */
    enum arrival arrival;                /* of the ready one */
    uint64_t ready_ticket;
    double fade;
    size_t position, count;  /* in the playlist, from 1; 0 for a file that is not in it */
    struct slide *job;       /* whatever is being read, or NULL */
    struct slide *awaited;   /* a load that someone is waiting for, or NULL */
    bool is_loading;         /* anything, ahead of its turn too */
    bool is_changing;        /* a scene that is wanted now is on its way */
    bool has_turn;           /* a timer will move on */
    double turn_from;        /* when the current one's turn began, on clock_seconds() */
    double turn_seconds;     /* how long that lasted, if the timer has ended it; or 0 */
    const char *opened_list; /* the folder or playlist that has replaced the given files, or NULL */
    bool is_stuck;           /* nothing is on show, and nothing is left to try */
};

/* NULL when memory runs out. */
struct content *content_create(struct kiosk *kiosk, struct fonts *fonts,
                               const struct content_options *options,
                               const struct content_hooks *hooks);
void content_destroy(struct content *content);

struct content_state content_state(const struct content *content);
const struct playlist *content_playlist(const struct content *content);
/* The ready scene becomes the current one, and the old one is destroyed. */
void content_commit(struct content *content);
/* The ready scene is not shown after all, and whoever has asked for it is told so. */
void content_reject(struct content *content);
/* Counts the current scene's turn from another time. */
void content_restart_turn(struct content *content, double from);

/* Whoever sits at the machine may show a file from outside the content folders. This exempts it
 * from the confinement, or a folder's scenes and models, in place of the last. */
int content_exempt(struct content *content, const char *path);
bool content_is_exempt(const struct content *content, const char *path);

/* These return a ticket, or 0 when memory runs out. */

/* Shows a file, and leaves the playlist as it is. A folder or a playlist replaces it. */
uint64_t content_open(struct content *content, const char *path, enum arrival arrival);
/* 1 for the next good file, -1 for the previous, and 0 to come back from one that was opened. */
uint64_t content_step(struct content *content, int direction);
/* Reads the playlist and the current file again. `options` may be NULL, to keep the old ones. */
uint64_t content_reload(struct content *content, const struct content_options *options);
/* Loads the current file again with one more "key=value", which it keeps if that works. */
uint64_t content_override(struct content *content, const char *assignment);
