#include "kiosk/stage/progress_bar.h"

#include "harness.h"

TEST(the_bar_moves_on_through_every_step_and_never_fills)
{
    static const struct progress reports[] = {
        { "", -1 },          { "reading", 0.5 },  { "reading", 1 },    { "finishing", 0.1 },
        { "preparing", -1 }, { "preparing", -1 }, { "preparing", -1 },
    };
    struct progress_bar bar;
    progress_bar_init(&bar, 100);
    double before = 0;
    for (size_t i = 0; i < COUNT_OF(reports); i++) {
        ck_assert_double_ge(progress_bar_update(&bar, &reports[i], 100 + 20.0 * (double)i), before);
        const double value = progress_bar_update(&bar, &reports[i], 110 + 20.0 * (double)i);
        ck_assert_double_gt(value, before);
        ck_assert_double_lt(value, 1);
        before = value;
    }
}
