/* A stand-in for the kiosk. Each frame it draws differs from the last in one row. */
#pragma once

#include "display/display.h"
#include "harness.h"
#include "mock/mock.h"

struct viewer {
    struct display_context context; /* unused by one that has joined another */
    struct display *display;
    bool animating;
    double frame_seconds;
    int failure;
    struct error error; /* of the failure, or of starting */

    bool wanted;
    uint64_t frame;
    struct display_buffer *buffer;
    struct loop_timer drawn;
    double seen_at; /* as the display foretold for the last frame that was started */
};

/* The two that the same tests apply to. */
extern const enum display_backend kms_backends[2];

/* False, with nothing left to finish, if the display cannot be created. */
bool viewer_init(struct viewer *viewer, struct display_options options);
/* Starts, or fails the test, and lets a moment pass. */
void viewer_start(struct viewer *viewer, struct display_options options);
/* Starts a second display in the first one's context. Destroy its display before the first. */
void viewer_join(struct viewer *viewer, struct viewer *first, struct display_options options);
/* Fails the test if anything has leaked. */
void viewer_finish(struct viewer *viewer);
void viewer_run(struct viewer *viewer, double seconds);

/* Whether these pixels are the last frame drawn. */
bool viewer_frame_is_in(const struct viewer *viewer, const uint8_t *pixels, size_t pitch);
/* Whether the card's monitor is lit and shows it. */
bool viewer_is_seen_on(const struct viewer *viewer, const struct mock_card *card);
bool viewer_is_seen_on_screen(const struct viewer *viewer, const struct mock_screen *screen);
/* The number of the recent frame that a screen holds, or 0. */
uint64_t viewer_find_frame(const struct viewer *viewer, const struct mock_screen *screen);
