#include "web/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BACKLOG = 64 };

int web_address_parse(union web_address *address, const char *text, struct error *error)
{
    const char *colon = strrchr(text, ':'), *digits = colon ? colon + 1 : text;
    const size_t digit_count = strspn(digits, "0123456789");
    const long port = digit_count && !digits[digit_count] ? strtol(digits, NULL, 10) : -1;
    const bool is_bracketed = colon && text[0] == '[' && colon[-1] == ']';
    char host[INET6_ADDRSTRLEN + 1] = "127.0.0.1";
    if (colon && strncmp(text, "localhost:", (size_t)(digits - text)) != 0)
        snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * is_bracketed,
                 text + is_bracketed);
    *address = (union web_address){ .v6 = { 0 } };
    address->any.sa_family = is_bracketed ? AF_INET6 : AF_INET;
    address->v4.sin_port = htons((uint16_t)port); /* where sin6_port lies too */
    void *number = is_bracketed ? (void *)&address->v6.sin6_addr : &address->v4.sin_addr;
    if (port < 0 || port > UINT16_MAX || inet_pton(address->any.sa_family, host, number) != 1)
        return error_set(error, -EINVAL,
                         "expected a port such as 8080, 0.0.0.0:8080 or [::1]:8080, not '%s'",
                         text);
    return 0;
}

static void write_authority(const union web_address *address, char authority[AUTHORITY_SIZE])
{
    const bool is_v6 = address->any.sa_family == AF_INET6;
    char host[INET6_ADDRSTRLEN] = "localhost";
    inet_ntop(address->any.sa_family,
              is_v6 ? (const void *)&address->v6.sin6_addr : &address->v4.sin_addr, host,
              sizeof host);
    snprintf(authority, AUTHORITY_SIZE, is_v6 ? "[%s]:%u" : "%s:%u", host,
             ntohs(address->v4.sin_port));
}

/* The original stays open, for when the settings are reloaded. */
static int inherit(int original, struct error *error)
{
    int listens = 0;
    getsockopt(original, SOL_SOCKET, SO_ACCEPTCONN, &listens, &(socklen_t){ sizeof listens });
    const int fd = listens ? fcntl(original, F_DUPFD_CLOEXEC, 0) : -1;
    if (fd < 0)
        return error_set(error, -ENOTSOCK, "the socket unit must have one ListenStream=");
    fcntl(fd, F_SETFL, O_NONBLOCK);
    return fd;
}

int web_address_listen(const struct web_options *options, struct error *error)
{
    if (options->inherited_fd > 0)
        return inherit(options->inherited_fd, error);
    const union web_address *address = &options->address;
    const int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) == 0 &&
        bind(fd, &address->any, sizeof *address) == 0 && listen(fd, BACKLOG) == 0)
        return fd;
    const int code = errno;
    if (fd >= 0)
        close(fd);
    char authority[AUTHORITY_SIZE];
    write_authority(address, authority);
    return error_set(error, -code, "cannot serve the page on %s: %s%s", authority, strerror(code),
                     code == EAFNOSUPPORT ? "; as a service, it needs vitrine-web.socket" : "");
}

static struct in_addr find_outward_address(void)
{
    struct in_addr found = { htonl(INADDR_LOOPBACK) };
    struct ifaddrs *all = NULL;
    for (const struct ifaddrs *one = getifaddrs(&all) ? NULL : all; one; one = one->ifa_next) {
        if (one->ifa_addr && one->ifa_addr->sa_family == AF_INET &&
            (one->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING) {
            found = ((const union web_address *)one->ifa_addr)->v4.sin_addr;
            break;
        }
    }
    freeifaddrs(all);
    return found;
}

void web_address_describe(int fd, char authority[AUTHORITY_SIZE])
{
    union web_address address = { .v6 = { 0 } };
    getsockname(fd, &address.any, &(socklen_t){ sizeof address });
    if (address.any.sa_family == AF_INET6 ? IN6_IS_ADDR_UNSPECIFIED(&address.v6.sin6_addr)
                                          : address.v4.sin_addr.s_addr == htonl(INADDR_ANY)) {
        address.any.sa_family = AF_INET;
        address.v4.sin_addr = find_outward_address();
    }
    write_authority(&address, authority);
}
