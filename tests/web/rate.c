#include "harness.h"
#include "web/gate.h"

TEST(strangers_cannot_use_up_the_operators_share_of_requests)
{
    struct gate gate;
    ck_assert_int_eq(gate_init(&gate, &(struct web_options){ 0 }, NULL), 0);
    struct http_request request = { "GET", "/", "localhost", "", "" };
    for (int i = 0; i < 2 * REQUESTS_PER_SECOND; i++)
        ck_assert_int_eq(gate_check(&gate, &request, 5).status, 0);
    ck_assert_int_eq(gate_check(&gate, &request, 5).status, 429);
    ck_assert_int_eq(gate_check(&gate, &request, 5.006).status, 0);
    ck_assert_int_eq(gate_check(&gate, &request, 5.006).status, 429);

    char header[2 * TOKEN_SIZE];
    snprintf(header, sizeof header, "Bearer %s", gate.token);
    request.authorization = header;
    const struct gate_verdict verdict = gate_check(&gate, &request, 5.006);
    ck_assert_int_eq(verdict.status, 0);
    ck_assert_int_eq(verdict.rights, RIGHTS_REMOTE);
}
