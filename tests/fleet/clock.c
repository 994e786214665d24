/* The wall's clock, in simulated time. */
#include "fleet/wall/clock.h"

#include <math.h>

#include "base/hash.h"
#include "harness.h"

static const double HALF_FRAME = 0.5 / 60, ASKING_SECONDS = 0.25;

/* True time is the leader's. */
struct simulated_box {
    struct wall_clock clock;
    double start, drift; /* of its own clock */
    double stalls;       /* the share of hops that are held up for as much as 0.1 s */
    double now;
    uint64_t chance;
};

static double draw(struct simulated_box *box)
{
    box->chance = hash_word(box->chance, 1);
    return (double)(box->chance >> 11) * 0x1p-53;
}

static double own_time(const struct simulated_box *box, double time)
{
    return box->start + time * (1 + box->drift);
}

/* To the broker and on, each by 5 ms with 2 ms of jitter. */
static double travel(struct simulated_box *box)
{
    double seconds = 0;
    for (int hop = 0; hop < 2; hop++) {
        seconds += 0.003 + 0.004 * draw(box);
        seconds += draw(box) < box->stalls ? 0.1 * draw(box) : 0;
    }
    return seconds;
}

static void ask(struct simulated_box *box, double pause)
{
    const double heard = box->now + travel(box), answered = heard + 0.002 * draw(box);
    const double returned = answered + travel(box);
    wall_clock_take(&box->clock, &(struct clock_exchange){ own_time(box, box->now), heard, answered,
                                                           own_time(box, returned) });
    box->now = fmax(returned, box->now + pause);
}

static double error_of(const struct simulated_box *box)
{
    return fabs(wall_clock_read(&box->clock, own_time(box, box->now)) - box->now);
}

static struct simulated_box join(int seed, double stalls)
{
    struct simulated_box box = { .start = 3.7 * (seed - 10),
                                 .drift = (seed % 5 - 2) * 50e-6,
                                 .stalls = stalls,
                                 .now = 1000,
                                 .chance = (uint64_t)seed };
    for (int i = 0; i < 100 && !wall_clock_is_set(&box.clock); i++)
        ask(&box, 0);
    return box;
}

/* Gives the largest error on the way. */
static double keep_asking(struct simulated_box *box, double seconds)
{
    double worst = 0;
    for (const double end = box->now + seconds; box->now < end;) {
        ask(box, ASKING_SECONDS);
        worst = fmax(worst, error_of(box));
    }
    return worst;
}

/* Two boxes may err in opposite directions, so each has half of the half frame. */
TEST(it_is_set_quickly_and_stays_within_a_quarter_frame)
{
    for (int seed = 0; seed < 50; seed++) {
        struct simulated_box box = join(seed, 0);
        ck_assert_double_lt(box.now, 1000.25);
        ck_assert_double_lt(error_of(&box), HALF_FRAME / 2);
        ck_assert_double_lt(keep_asking(&box, 60), HALF_FRAME / 2);
        ck_assert_double_lt(keep_asking(&box, 600), 0.001);
    }
}

TEST(answers_that_were_held_up_do_no_harm)
{
    for (int seed = 0; seed < 50; seed++) {
        struct simulated_box box = join(seed, 0.2);
        keep_asking(&box, 2);
        ck_assert_double_lt(keep_asking(&box, 600), HALF_FRAME / 2);
    }
}

TEST(it_keeps_the_rate_for_half_an_hour_without_answers)
{
    for (int seed = 0; seed < 20; seed++) {
        struct simulated_box box = join(seed, 0);
        keep_asking(&box, 1200);
        box.now += 1800; /* in which the crystal alone would lose up to 180 ms */
        ck_assert_double_lt(error_of(&box), HALF_FRAME / 2);
    }
}

TEST(it_takes_up_another_time_at_once)
{
    struct simulated_box box = join(1, 0);
    keep_asking(&box, 100);
    box.start += 0.05;
    ask(&box, 0);
    ck_assert(!wall_clock_is_set(&box.clock));
    ck_assert_double_lt(keep_asking(&box, 5), HALF_FRAME / 2);
}

TEST(impossible_answers_are_ignored)
{
    struct simulated_box box = join(2, 0);
    const double now = own_time(&box, box.now);
    wall_clock_take(&box.clock, &(struct clock_exchange){ now, NAN, 5, now + 0.01 });
    wall_clock_take(&box.clock, &(struct clock_exchange){ now, 5, 6, now + 0.01 });
    wall_clock_take(&box.clock, &(struct clock_exchange){ now - 60, 5, 5, now });
    ck_assert_double_lt(error_of(&box), HALF_FRAME / 2);
}

TEST(local_time_is_the_inverse)
{
    const struct wall_clock clock = { .offset = -12345.6, .rate = 1e-4, .since = 1e6 };
    ck_assert_double_eq_tol(wall_clock_to_local(&clock, wall_clock_read(&clock, 3e7)), 3e7, 1e-7);
}
