#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { BROKER_HOST_SIZE = 256 };

struct broker_address {
    char host[BROKER_HOST_SIZE]; /* empty: none was given */
    uint16_t port;               /* 0: the usual one, with or without TLS */
};

/* The strings may be NULL. All but `user` name files. */
struct broker_options {
    struct broker_address address;
    const char *user, *password;
    const char *authority, *certificate, *key;
};

/* The strings may be NULL, and must outlive the kiosk's part in the fleet. */
struct fleet_options {
    struct broker_options broker;
    const char *name;      /* default: the host's */
    const char *groups;    /* between commas */
    const char *discovery; /* Home Assistant's prefix, or "none" */
    const char *wall;
    double wall_patience; /* seconds for all boxes to load a scene; 0: the default */
};

static inline bool fleet_is_wanted(const struct fleet_options *options)
{
    return *options->broker.address.host;
}
