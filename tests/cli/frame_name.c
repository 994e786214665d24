#include "cli/export/frame_name.h"

#include <stdlib.h>

#include "base/macros.h"
#include "harness.h"

static const char *const names[][2] = {
    { "turn-%03d.png", "turn-042.png" },
    { "%d.png", "42.png" },
    { "turn.png", "turn-0042.png" },
    { "v1.2/turn", "v1.2/turn-0042" },
    { "100%s%n/%5d-%d.png", "100%s%n/00042-%d.png" },
    { "%", "%-0042" },
};

LOOP_TEST(the_number_goes_in_once_and_the_rest_stays_text, COUNT_OF(names))
{
    char *name = frame_name(names[_i][0], 42);
    ck_assert_str_eq(name, names[_i][1]);
    free(name);
}
