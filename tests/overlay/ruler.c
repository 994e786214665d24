/* What the measuring tool's label says, and where its line is. */
#include <stdio.h>

#include "harness.h"
#include "overlay/fixture.h"
#include "scene/tools/tools.h"

static const struct {
    const char *keys, *to, *label;
} lengths[] = {
    { "", "0.25", "1,00 m" },
    { "model_unit: mm", "1", "4,00 mm" },
    { "model_unit: cm", "0.8", "3,20 cm" },
    { "model_unit: 250", "0.9999", "1,00 km" },
    { "unit: mm", "0.5", "2000 mm" },
    { "model_unit: ft, unit: in, decimals: 1", "1", "48,0 in" },
};

/* The box is shown at a quarter of its size. */
LOOP_TEST(a_length_is_true_and_in_the_visitors_language, COUNT_OF(lengths))
{
    char yaml[512];
    snprintf(yaml, sizeof yaml,
             "languages: [en, de]\nnodes: [{shape: box, size: 8, fit: {size: 2, stand: false}}]\n"
             "tools: {measure: {amount: 1, from: [0, 0, 0], to: [%s, 0, 0],"
             " decimal_mark: {en: ., de: ','}, %s}}",
             lengths[_i].to, lengths[_i].keys);
    struct fixture fixture;
    fixture_init(&fixture, yaml, 320, 240);
    fixture.scene->exhibit->visit.language = 1;
    fixture_build(&fixture, 0);
    const int32_t label = fixture.scene->tools->ruler.label;
    ck_assert_str_eq(fixture.scene->exhibit->items.items[label].text, lengths[_i].label);
    ck_assert(!rect_is_empty(overlay_item_area(fixture.overlay, label)));
    fixture_finish(&fixture);
}

TEST(a_line_whose_ends_are_far_off_the_screen_keeps_its_label_on_it)
{
    struct fixture fixture;
    fixture_init(&fixture,
                 "camera: {eye: [0, 0, 5], target: [0, 0, 0]}\n"
                 "tools: {measure: {amount: 1, from: [-1e9, 0, 0], to: [50, 0, 0]}}",
                 320, 240);
    const struct rect area = overlay_item_area(fixture.overlay, fixture.scene->tools->ruler.label);
    ck_assert_int_le(abs(area.x0 + area.x1 - 320), 3);
    ck_assert_uint_gt(fixture_pixel(&fixture, 2, 120) >> 24, 200);
    ck_assert_uint_gt(fixture_pixel(&fixture, 317, 120) >> 24, 200);
    fixture_finish(&fixture);
}
