/* Where the page listens, and how a browser gets there. */
#pragma once

#include "base/error.h"
#include "web/options.h"

enum { AUTHORITY_SIZE = INET6_ADDRSTRLEN + sizeof "[]:65535" };

/* "PORT", which is on 127.0.0.1, "ADDRESS:PORT" or "[ADDRESS]:PORT". */
int web_address_parse(union web_address *address, const char *text, struct error *error);
/* Returns a listening socket that does not block, or a negative errno. */
int web_address_listen(const struct web_options *options, struct error *error);
/* "ADDRESS:PORT". For a socket on all addresses, it is the first that is not the loopback's. */
void web_address_describe(int fd, char authority[AUTHORITY_SIZE]);
