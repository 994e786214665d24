/* The client's end of the control socket, or else of a fleet's broker. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"
#include "base/pixels.h"
#include "cli/commands/ctl_fleet.h"

struct link {
    FILE *stream;
    struct ctl_fleet *fleet; /* in place of the stream */
    char *line;
    size_t capacity;
    bool is_broken;
};

/* A NULL path tries the usual places. With `patience`, a reply must come within so many seconds. */
int link_init(struct link *link, const char *path, int patience, struct error *error);
/* The fleet is borrowed. */
int link_init_fleet(struct link *link, struct ctl_fleet *fleet, bool may_take_long,
                    struct error *error);
void link_finish(struct link *link);

/* Takes over the request, and returns the fields of its reply. NULL if that was a refusal. */
json_t *link_ask(struct link *link, json_t *request, struct error *error);
/* The next line, which lasts until the next call. NULL at the end. */
const char *link_read_line(struct link *link, struct error *error);
/* Reads the picture that follows a screenshot's reply. Its pixels are the caller's to free. */
int link_read_picture(struct link *link, json_t *reply, struct framebuffer *picture,
                      struct error *error);
