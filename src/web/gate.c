#include "web/gate.h"

#include <arpa/inet.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/file.h"

#define TOKEN_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.~"

enum { RANDOM_BYTES = 16, MAX_TOKEN_FILE_BYTES = 4096 };

static int make_token(char token[TOKEN_SIZE], struct error *error)
{
    uint8_t bytes[RANDOM_BYTES];
    if (getentropy(bytes, sizeof bytes) < 0)
        return error_set(error, -errno, "cannot make a token: %s", strerror(errno));
    for (size_t i = 0; i < sizeof bytes; i++)
        snprintf(token + 2 * i, 3, "%02x", bytes[i]);
    return 0;
}

static int read_token(char token[TOKEN_SIZE], const char *path, struct error *error)
{
    struct bytes file;
    int result = file_read(&file, path, MAX_TOKEN_FILE_BYTES, error);
    if (result < 0)
        return result;
    const size_t length = strspn(file.data, TOKEN_LETTERS);
    if (length < TOKEN_LEAST_LENGTH || length >= TOKEN_SIZE ||
        length + strspn(file.data + length, " \r\n") != file.size)
        result = error_set(error, -EINVAL,
                           "%s: a token is one line of %d to %d letters, digits and - _ . ~", path,
                           TOKEN_LEAST_LENGTH, TOKEN_SIZE - 1);
    else
        memcpy(token, file.data, length);
    bytes_finish(&file);
    return result;
}

/* A random one lasts as long as the process, so that reloading the settings locks nobody out. */
static int find_token(char token[TOKEN_SIZE], const char *path, char random[TOKEN_SIZE],
                      struct error *error)
{
    if (path)
        return read_token(token, path, error);
    const int result = *random ? 0 : make_token(random, error);
    memcpy(token, random, TOKEN_SIZE);
    return result;
}

int gate_init(struct gate *gate, const struct web_options *options, struct error *error)
{
    static char random[2][TOKEN_SIZE];
    *gate = (struct gate){ .host_names = options->host_names ?: "" };
    const int result =
        find_token(gate->token, options->token_file, random[0], error)
            ?: find_token(gate->watch_token, options->watch_token_file, random[1], error);
    if (result == 0 && strcmp(gate->token, gate->watch_token) == 0)
        return error_set(error, -EINVAL, "%s: the token for watching must differ from the other",
                         options->watch_token_file);
    return result;
}

const char *http_argument(const struct http_request *request, const char *name)
{
    const size_t length = strlen(name);
    for (const char *const *argument = request->arguments; *argument; argument++)
        if (strncmp(*argument, name, length) == 0 && (*argument)[length] == '=')
            return *argument + length + 1;
    return NULL;
}

/* How long it takes says nothing of the token. */
static bool tokens_match(const char token[TOKEN_SIZE], const char *offer)
{
    char padded[TOKEN_SIZE] = "";
    memcpy(padded, offer, strnlen(offer, sizeof padded));
    volatile int difference = 0;
    for (size_t i = 0; i < TOKEN_SIZE; i++)
        difference |= token[i] ^ padded[i];
    return difference == 0;
}

static bool is_listed(const char *names, const char *name)
{
    for (size_t length; *(names += strspn(names, ", ")); names += length) {
        length = strcspn(names, ", ");
        if (length == strlen(name) && strncasecmp(names, name, length) == 0)
            return true;
    }
    return false;
}

/* An address cannot be pointed elsewhere, so any will do. The port may be that of a tunnel. */
static bool is_own_host(const struct gate *gate, const char *host)
{
    const bool is_v6 = *host == '[';
    char name[NAME_MAX + 1], machine[HOST_NAME_MAX + 1] = "", own[3 * sizeof machine];
    const size_t length = strcspn(host + is_v6, is_v6 ? "]" : ":");
    if ((size_t)snprintf(name, sizeof name, "%.*s", (int)length, host + is_v6) >= sizeof name)
        return false;
    gethostname(machine, sizeof machine - 1);
    snprintf(own, sizeof own, "localhost,%s,%s.local", machine, machine);
    return inet_pton(is_v6 ? AF_INET6 : AF_INET, name, &(struct in6_addr){ 0 }) == 1 ||
           is_listed(own, name) || is_listed(gate->host_names, name);
}

/* Either scheme, since a proxy may have added the TLS. */
static bool is_own_origin(const struct http_request *request)
{
    const char *origin = request->origin;
    const size_t scheme = !strncmp(origin, "http://", strlen("http://"))     ? strlen("http://")
                          : !strncmp(origin, "https://", strlen("https://")) ? strlen("https://")
                                                                             : 0;
    return !*origin || (scheme > 0 && strcasecmp(origin + scheme, request->host) == 0);
}

struct gate_verdict gate_check(struct gate *gate, const struct http_request *request, double now)
{
    static const char bearer[] = "Bearer ";
    if (!is_own_host(gate, request->host))
        return (struct gate_verdict){ 403,
                                      "this is not a name of the kiosk; add it with --web-host" };
    if (!is_own_origin(request))
        return (struct gate_verdict){ 403, "requests from other sites are refused" };
    const char *offer = strncasecmp(request->authorization, bearer, strlen(bearer)) == 0
                            ? request->authorization + strlen(bearer)
                            : http_argument(request, "token") ?: "";
    const bool operates = tokens_match(gate->token, offer);
    const bool watches = tokens_match(gate->watch_token, offer);
    struct rate_limit *limit = operates  ? &gate->operators
                               : watches ? &gate->watchers
                                         : &gate->strangers;
    if (!rate_limit_admit(limit, REQUESTS_PER_SECOND, now))
        return (struct gate_verdict){ 429, "too many requests: the limit is 200 a second" };
    return (struct gate_verdict){ .has_token = operates || watches,
                                  .rights = operates ? RIGHTS_REMOTE : RIGHTS_WATCH };
}
