#pragma once

#include <netinet/in.h>
#include <stdint.h>

#include "load/cache/options.h"

enum { WEB_DEFAULT_UPLOAD_MEGABYTES = 1024 };

union web_address {
    struct sockaddr any; /* AF_UNSPEC: none was given */
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

/* The strings may be NULL, and must outlive the page. */
struct web_options {
    union web_address address;
    int inherited_fd; /* a socket that is listening already, in place of the address; or 0 */
    const char *token_file, *watch_token_file;
    const char *certificate, *key;
    const char *host_names;    /* further ones that a request may ask for, between commas */
    uint32_t upload_megabytes; /* 0: the default */
    const char *confinement;   /* as in base/confinement.h; uploads go to its first folder */
    struct cache_options cache;
};

static inline bool web_is_wanted(const struct web_options *options)
{
    return options->address.any.sa_family != AF_UNSPEC || options->inherited_fd > 0;
}
