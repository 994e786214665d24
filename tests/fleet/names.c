#include "fleet/names.h"

#include "harness.h"

static const struct {
    const char *text, *host; /* NULL: it is refused */
    uint16_t port;
} addresses[] = {
    { "hub", "hub" },
    { "hub.example:8883", "hub.example", 8883 },
    { "::1", "::1" },
    { "[fe80::1%eth0]:1", "fe80::1%eth0", 1 },
    { "[::1]", "::1" },
    { "" },
    { ":1883" },
    { "hub:" },
    { "hub:0" },
    { "hub:65536" },
    { "hub:1x" },
    { "[::1" },
    { "hub]" },
    { "mqtt://hub" },
    { "mqtt://hub:1883" },
};

LOOP_TEST(addresses_of_brokers, COUNT_OF(addresses))
{
    struct broker_address address;
    const int result = broker_address_parse(&address, addresses[_i].text, NULL);
    ck_assert_int_eq(result == 0, addresses[_i].host != NULL);
    if (result == 0) {
        ck_assert_str_eq(address.host, addresses[_i].host);
        ck_assert_int_eq(address.port, addresses[_i].port);
    }
}

TEST(a_topic_gives_back_only_a_name_that_could_have_made_it)
{
    char name[FLEET_NAME_SIZE];
    ck_assert(topic_read(topic_of("hall-2", "status").text, "status", name));
    ck_assert_str_eq(name, "hall-2");
    ck_assert(!topic_read("vitrine/a/b/status", "status", name));
    ck_assert(!topic_read("vitrine/\033[2J/status", "status", name));
    ck_assert(!topic_read("vitrine//status", "status", name));
}
