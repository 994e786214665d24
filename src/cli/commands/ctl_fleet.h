/* `vitrine ctl --mqtt`: the same requests, for one kiosk of a fleet, a group or all. */
#pragma once

#include "cli/options/options.h"
#include "fleet/roster.h"

/* Zero it, and let the options fill in the first three. */
struct ctl_fleet {
    struct broker_options broker;
    const char *name;
    double timeout;

    struct roster *roster;
    bool has_failed; /* some kiosk has refused a request, or has not answered */
};

/* For a struct ctl_fleet, beside broker_specs. */
extern const struct option_spec ctl_fleet_specs[];

static inline bool ctl_fleet_is_wanted(const struct ctl_fleet *fleet)
{
    return *fleet->broker.address.host;
}

/* Prints a line for each kiosk, and gives the exit status. */
int ctl_fleet_list(struct ctl_fleet *fleet, bool as_json);

int ctl_fleet_open(struct ctl_fleet *fleet, bool may_take_long, struct error *error);
void ctl_fleet_close(struct ctl_fleet *fleet);
/* Whether the name is that of one kiosk, and of no group. */
bool ctl_fleet_is_single(const struct ctl_fleet *fleet);
/* Takes over the request. Returns the fields of a single kiosk's reply, or those of a group's by
 * name, having said which kiosks failed. NULL if all did. */
json_t *ctl_fleet_ask(struct ctl_fleet *fleet, json_t *request, struct error *error);
