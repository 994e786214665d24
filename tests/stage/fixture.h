/* A headless kiosk with a stage, in a folder of its own that is also the working folder. The test
 * is its event loop: nothing happens but while one of these calls waits. */
#pragma once

#include <jansson.h>

#include "base/clock.h"
#include "harness.h"
#include "kiosk/stage/stage.h"

enum { FIXTURE_WIDTH = 192, FIXTURE_HEIGHT = 108, FIXTURE_PATIENCE_SECONDS = 120 };
enum { FIXTURE_MOST_PIXELS = 480 * 270 }; /* that it may be resized to */

#define FIXTURE_SOCKET "control"

struct peer {
    int fd;
    ARRAY(char) input;
};

extern struct stage_fixture {
    struct stage_options options; /* may be changed before fixture_start */
    struct kiosk *kiosk;
    struct stage *stage;
    struct peer peer, listener; /* the second has asked for events */
    json_t *last;
} fixture;

void fixture_init(void);
/* Returns at once, and `listener` has not asked for events. */
void fixture_open(const char *file);
/* With the files, then NULL. It returns once they have been tried. */
void fixture_start(const char *first, ...) __attribute__((sentinel));
void fixture_finish(void);

void fixture_dispatch(void);
/* For showing that something does not happen. */
void fixture_run_for(double seconds);
/* Until nothing is loading. */
void fixture_settle(void);

#define WAIT_UNTIL(condition)                                                        \
    for (double deadline = clock_seconds() + FIXTURE_PATIENCE_SECONDS; !(condition); \
         fixture_dispatch())                                                         \
        if (clock_seconds() > deadline)                                              \
    ck_abort_msg("waited in vain for %s", #condition)

void write_file(const char *path, const char *format, ...) PRINTF_LIKE(2, 3);
/* A scene that is all one colour. */
void write_scene(const char *path, uint32_t rgb);

void peer_init(struct peer *peer);
void peer_finish(struct peer *peer);
void peer_write(struct peer *peer, const char *text, size_t size);

/* What these return lasts until the next of them is called. In requests, ' stands for ". */

/* NULL once the kiosk has hung up. */
json_t *peer_read(struct peer *peer);
json_t *ask(const char *format, ...) PRINTF_LIKE(1, 2);
json_t *next_event(const char *name);
/* A string of a reply or event; "" if it is missing or null. */
const char *text_of(const json_t *object, const char *key);
bool flag_of(const json_t *object, const char *key);
const char *status_text(const char *key);

#define ASSERT_OK(reply) ck_assert_str_eq(text_of(reply, "error"), "")
/* 0xrrggbb, from a screenshot. */
uint32_t pixel_at(int32_t x, int32_t y);
/* The same, of one of several screens. */
uint32_t pixel_on(const char *screen, int32_t x, int32_t y);
/* How many pixels of a screenshot differ from its first. */
size_t count_ink(void);

void press(uint32_t key);
void tap(double x, double y);
