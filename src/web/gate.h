/* Who gets in. There are no cookies, so another site's page has nothing to ride on; the checks of
 * Host and Origin also keep such a page from trying tokens, even through a name that it has pointed
 * at this machine. */
#pragma once

#include "kiosk/control/control.h"
#include "web/module/module.h"
#include "web/options.h"
#include "web/rate.h"

enum { TOKEN_LEAST_LENGTH = 16, TOKEN_SIZE = 129, REQUESTS_PER_SECOND = 200 };

struct gate {
    char token[TOKEN_SIZE], watch_token[TOKEN_SIZE];
    const char *host_names;
    /* Apart, so that strangers cannot use up an operator's share. */
    struct rate_limit strangers, watchers, operators;
};

struct gate_verdict {
    int status; /* of HTTP; 0 lets it in */
    const char *reason;
    bool has_token;
    enum client_rights rights; /* if it has */
};

int gate_init(struct gate *gate, const struct web_options *options, struct error *error);
struct gate_verdict gate_check(struct gate *gate, const struct http_request *request, double now);

/* The value of an argument in the URL, or NULL. */
const char *http_argument(const struct http_request *request, const char *name);
