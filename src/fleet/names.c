#include "fleet/names.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ROOT "vitrine/"
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"

int broker_address_parse(struct broker_address *address, const char *text, struct error *error)
{
    const bool is_bracketed = text[0] == '[';
    const bool is_bare_v6 = !is_bracketed && strchr(text, ':') != strrchr(text, ':');
    const char *host = text + is_bracketed;
    const size_t length =
        strspn(host, is_bracketed || is_bare_v6 ? NAME_LETTERS ".:%" : NAME_LETTERS ".");
    const bool is_closed = is_bracketed && host[length] == ']';
    const char *rest = host + length + is_closed;
    const size_t digits = *rest == ':' ? strspn(rest + 1, "0123456789") : 0;
    const long port = digits && !rest[1 + digits] ? strtol(rest + 1, NULL, 10) : 0;
    if (length == 0 || length >= sizeof address->host || is_closed != is_bracketed ||
        (*rest && (port < 1 || port > UINT16_MAX)))
        return error_set(error, -EINVAL,
                         "expected a broker such as hub, hub:1883 or [::1]:1883, not '%s'", text);
    *address = (struct broker_address){ .port = (uint16_t)port };
    memcpy(address->host, host, length);
    return 0;
}

int fleet_name_check(const char *name, size_t length, struct error *error)
{
    if (length > 0 && length < FLEET_NAME_SIZE && strspn(name, NAME_LETTERS) >= length)
        return 0;
    return error_set(error, -EINVAL,
                     "expected a name of 1 to %d letters, digits, - and _, not '%.*s'",
                     FLEET_NAME_SIZE - 1, (int)length, name);
}

void fleet_name_of_host(char name[FLEET_NAME_SIZE])
{
    char host[BROKER_HOST_SIZE] = "";
    gethostname(host, sizeof host - 1);
    const int length = (int)strspn(host, NAME_LETTERS);
    snprintf(name, FLEET_NAME_SIZE, "%.*s", length ?: FLEET_NAME_SIZE, length ? host : "kiosk");
}

struct topic topic_of(const char *name, const char *leaf)
{
    struct topic topic;
    snprintf(topic.text, sizeof topic.text, ROOT "%s/%s", name, leaf);
    return topic;
}

bool topic_is_own(const char *topic)
{
    return strncmp(topic, ROOT, strlen(ROOT)) == 0;
}

bool topic_read(const char *topic, const char *leaf, char name[FLEET_NAME_SIZE])
{
    if (!topic_is_own(topic))
        return false;
    const char *start = topic + strlen(ROOT), *end = strchr(start, '/');
    if (!end || strcmp(end + 1, leaf) != 0 || fleet_name_check(start, (size_t)(end - start), NULL))
        return false;
    snprintf(name, FLEET_NAME_SIZE, "%.*s", (int)(end - start), start);
    return true;
}
