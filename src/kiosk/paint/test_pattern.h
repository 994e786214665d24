/* A picture for setting screens up. Its lines and circles depend on the canvas alone, so they run
 * on across every bezel, from box to box, once the origins are right. Each screen also gets a
 * frame around its outermost pixels, its number, and its place in figures. */
#pragma once

#include "kiosk/screens/layout.h"
#include "overlay/text.h"

/* The lines, and for each screen four edges and two texts. */
enum { TEST_PATTERN_MAX_SPRITES = 1 + 6 * MAX_SCREENS };

struct pattern_label {
    const char *name; /* may be NULL */
    uint32_t number;  /* from 1 */
    struct screen_place place;
};

/* A zeroed one is empty. */
struct test_pattern {
    struct fonts *fonts;
    struct typesetter typesetter;
    struct bitmap lines, numbers[MAX_SCREENS], captions[MAX_SCREENS];
};

/* Gives sprites for the screen of that index, or with NONE for the whole picture. They last until
 * the labels change. Returns their number, or -ENOMEM. */
int test_pattern_build(struct test_pattern *pattern, const struct layout *layout,
                       const struct pattern_label *labels, size_t count, int32_t screen,
                       struct sprite sprites[TEST_PATTERN_MAX_SPRITES]);
/* Leaves it empty. */
void test_pattern_finish(struct test_pattern *pattern);

/* The number of a part of a wall of like screens: from 1, row by row. */
uint32_t test_pattern_wall_number(const struct layout *layout, struct rect area);
