/* The options of the page, and the content folders that it and a fleet are confined to. */
#pragma once

#include "base/array.h"
#include "cli/options/options.h"
#include "fleet/options.h"
#include "web/options.h"

struct network_options {
    struct web_options web;
    struct fleet_options fleet;
    ARRAY(const char *) folders; /* given with --content */
    char *confinement;           /* NULL while nothing is open to a network */
};

/* For a struct network_options. */
extern const struct option_spec web_specs[];

/* Completes the options once all have been read, for a kiosk that shows these files. */
int network_options_settle(struct network_options *options, char *const *files, size_t file_count,
                           struct error *error);
void network_options_finish(struct network_options *options);
