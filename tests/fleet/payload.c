#include "fleet/inputs.h"
#include "harness.h"

static const struct {
    const char *payload, *field, *reading; /* NULL: it is refused */
} payloads[] = {
    { "73.50", NULL, "73.50" },
    { "Running", NULL, "Running" },
    { "\"on\"", NULL, "on" },
    { "{\"a\": {\"b\": [1, 0.1]}}", "a.b.1", "0.1" },
    { "{\"a\": {\"pm2.5\": 12}}", "a.pm2.5", "12" },
    { "{\"0\": true}", "0", "true" },
    { "[{\"state\": \"idle\"}]", "0.state", "idle" },
    { "{\"a\": null}", "a" },
    { "{\"a\": {}}", "a" },
    { "{\"a\": [1]}", "a.1" },
    { "{\"a\": [1]}", "a." },
    { "73.5", "a" },
    { "{", "a" },
};

LOOP_TEST(readings_in_payloads, COUNT_OF(payloads))
{
    const char *payload = payloads[_i].payload;
    char *reading = payload_read(payload, strlen(payload), payloads[_i].field, NULL);
    ck_assert_pstr_eq(reading, payloads[_i].reading);
    free(reading);
}
