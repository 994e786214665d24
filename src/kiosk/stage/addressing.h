/* Requests that name a screen. Screens with content of their own each have a kiosk and a stage, and
 * all are behind the first's socket. A request that names none is for the first. */
#pragma once

#include "kiosk/control/request.h"
#include "kiosk/stage/guide.h"

/* One for each stage, in a list that starts with the first's. */
struct addressee {
    struct guide *guide;
    struct addressee *first, *next;
    void *data;
};

void addressee_join(struct addressee *addressee, struct addressee *first);
void addressee_leave(struct addressee *addressee);

/* The one that has the screen which a line names; otherwise the first, to say what is wrong. */
struct addressee *addressee_find(struct addressee *first, const char *line, size_t length);
/* Gives the index of the request's screen, or NONE, and takes its points onto the picture. */
int addressee_locate(const struct addressee *addressee, struct control_request *request,
                     int32_t *screen, struct error *error);

/* With NONE, these are for all screens of all kiosks. */
void addressee_blank(const struct addressee *addressee, int32_t screen, bool blanked);
void addressee_show_pattern(const struct addressee *addressee, int32_t screen, bool shown);

/* The "display" of a status. */
json_t *describe_screen(const struct screen_status *screen);
/* Adds "screens" to a status if they have names, and makes it tell of one if that is named. */
void addressee_describe(const struct addressee *addressee, int32_t screen, json_t *status);
