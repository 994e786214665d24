/* Elections, in simulated time. */
#include "fleet/wall/election.h"

#include "base/macros.h"
#include "harness.h"

static const char *const names[] = { "a", "b", "c" };

struct simulated_wall {
    struct election boxes[COUNT_OF(names)];
    int broker[COUNT_OF(names)]; /* boxes with the same hear one another; 0: none, nor itself */
    double now;
};

static void restart(struct simulated_wall *wall, size_t box)
{
    election_forget(&wall->boxes[box]);
    wall->boxes[box] = (struct election){ names[box] };
}

static void send_report(struct simulated_wall *wall, size_t from)
{
    struct election *box = &wall->boxes[from];
    election_decide(box, wall->now);
    json_t *report = json_pack("{ss sI sb}", "from", box->name, "term", box->term, "leads",
                               box->role == BOX_LEADING);
    for (size_t to = 0; to < COUNT_OF(names); to++)
        if (wall->broker[from] && wall->broker[to] == wall->broker[from] &&
            election_hear(&wall->boxes[to], report, wall->now))
            election_decide(&wall->boxes[to], wall->now);
    json_decref(report);
}

/* Gives each box's leader, or "-". */
static const char *run(struct simulated_wall *wall, const int broker[3], double seconds)
{
    static char leaders[COUNT_OF(names) + 1];
    memcpy(wall->broker, broker, sizeof wall->broker);
    for (size_t step = 0; step < (size_t)(seconds * 12); step++) {
        wall->now += 1.0 / 12;
        send_report(wall, step % COUNT_OF(names));
    }
    for (size_t i = 0; i < COUNT_OF(names); i++)
        leaders[i] = (char)(*wall->boxes[i].leader ?: '-');
    return leaders;
}

static struct simulated_wall wall;

static void begin(void)
{
    for (size_t i = 0; i < COUNT_OF(names); i++)
        restart(&wall, i);
    ck_assert_str_eq(run(&wall, (int[]){ 1, 1, 1 }, 1), "aaa");
}

TEST(the_rest_agree_when_the_leader_goes_and_it_comes_back_as_a_follower)
{
    begin();
    ck_assert_str_eq(run(&wall, (int[]){ 0, 1, 1 }, 1.5), "-bb");
    ck_assert_str_eq(run(&wall, (int[]){ 1, 1, 1 }, 0.5), "bbb");
}

TEST(a_leader_that_restarts_at_once_does_not_lead)
{
    begin();
    restart(&wall, 0);
    ck_assert_str_eq(run(&wall, (int[]){ 1, 1, 1 }, 0.5), "bbb");
}

TEST(nobody_leads_without_a_broker)
{
    begin();
    ck_assert_str_eq(run(&wall, (int[]){ 0, 0, 0 }, 1.5), "---");
    ASSERT_HOLDS("aaa bbb ccc", run(&wall, (int[]){ 1, 1, 1 }, 1));
}

TEST(a_newcomer_that_was_first_at_the_broker_gives_way)
{
    begin();
    run(&wall, (int[]){ 1, 0, 0 }, 2);
    ck_assert_str_eq(run(&wall, (int[]){ 0, 0, 0 }, 2), "---");
    restart(&wall, 0);
    ck_assert_str_eq(run(&wall, (int[]){ 1, 0, 0 }, 2), "a--");
    ck_assert_str_eq(run(&wall, (int[]){ 1, 1, 1 }, 1.5), "bbb");
}

TEST(two_leaders_become_one)
{
    begin();
    ck_assert_str_eq(run(&wall, (int[]){ 1, 2, 3 }, 2), "abc");
    ck_assert_str_eq(run(&wall, (int[]){ 1, 1, 1 }, 0.5), "bbb");
}
