#include <errno.h>
#include <stdio.h>

#include "base/template.h"
#include "stage/fixture.h"
#include "stage/values.h"

#define DASH "\xe2\x80\x93"

static const char panel[] =
    "nodes: [{name: liquid, shape: box, material: {color: [0, 0, 1]}}]\n"
    "overlay: [{text: '', name: level}, {bar: 0, name: bar}, {text: Idle, name: state},\n"
    "          {text: Alarm, name: alarm, visible: false}]\n"
    "inputs:\n"
    "  level:\n"
    "    range: [0, 200]\n"
    "    from: {bar.bar: 0, liquid.move: [0, 0, 0]}\n"
    "    to: {bar.bar: 1, liquid.move: [0, 4, 0]}\n"
    "    set: {level.text: '{0.0} l'}\n"
    "    stale: 10\n"
    "    hysteresis: 5\n"
    "    states:\n"
    "      - {above: 180, set: {alarm.visible: true, liquid.color: [1, 0, 0]}}\n"
    "      - {above: 150, set: {liquid.color: [1, 1, 0]}}\n"
    "  mode:\n"
    "    stale: {after: 100, set: {state.text: 'Was {}'}}\n"
    "    states:\n"
    "      - {is: [run, on], set: {state.text: Running}}\n"
    "      - {is: fault, set: {alarm.visible: true}}\n";

static void start_panel(void)
{
    values_init();
    values_load(panel);
}

static const struct {
    const char *template, *word;
    double number;
    const char *filled;
} fillings[] = {
    { "{0.0} %", "", 73.46, "73.5 %" },
    { "{0,00}", "", -2.5, "-2,50" },
    { "{0}", "", -0.2, "0" },
    { "{+0.0}", "", 3, "+3.0" },
    { "{000}", "", 7, "007" },
    { "{#,##0}", "", 1234567, "1,234,567" },
    { "{#.##0,0}", "", 999.96, "1.000,0" },
    { "{#\u202f##0}", "", -123456, "-123\u202f456" },
    { "{} and {0}", "07", 7, "07 and 7" },
    { "{0.0} bar", "?", NAN, "? bar" },
    { "{a} {0.} {#0} { %s {0", "", 1, "{a} {0.} {#0} { %s {0" },
};

LOOP_TEST(a_field_shows_a_number_as_it_is_pictured, COUNT_OF(fillings))
{
    char *text = template_fill(fillings[_i].template, fillings[_i].word, fillings[_i].number);
    ck_assert_str_eq(text, fillings[_i].filled);
    free(text);
}

TEST(a_reading_drives_its_range_and_text_and_is_clamped_only_for_the_range)
{
    start_panel();
    values_set("level", " 73.5\n");
    ck_assert_str_eq(item_named("level")->text, "73.5 l");
    ck_assert_float_eq_tol(item_named("bar")->value, 0.3675F, 1e-6F);
    assert_place("liquid", (struct vec3){ 0 }, (struct vec3){ 0, 1.47, 0 });
    values_set("inputs.level", "-20");
    ck_assert_str_eq(item_named("level")->text, "-20.0 l");
    assert_place("liquid", (struct vec3){ 0 }, (struct vec3){ 0 });
    values_finish();
}

TEST(a_state_ends_only_past_its_hysteresis_and_gives_its_values_back)
{
    static const struct {
        const char *level;
        float red, green;
    } steps[] = { { "150", 0, 0 }, { "151", 1, 1 }, { "181", 1, 0 }, { "176", 1, 0 },
                  { "175", 1, 1 }, { "146", 1, 1 }, { "145", 0, 0 }, { "149", 0, 0 } };
    start_panel();
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        values_set("level", steps[i].level);
        ck_assert_float_eq(material_of("liquid")->color.r, steps[i].red);
        ck_assert_float_eq(material_of("liquid")->color.g, steps[i].green);
        ck_assert_float_eq(material_of("liquid")->color.b, 1 - steps[i].red);
    }
    values_finish();
}

TEST(an_alarm_that_two_inputs_share_lasts_until_both_are_well)
{
    start_panel();
    values_set("level", "190");
    values_set("mode", "FAULT");
    values_set("level", "20");
    ck_assert(item_named("alarm")->visible);
    values_set("mode", "1");
    ck_assert(!item_named("alarm")->visible);
    ck_assert_str_eq(item_named("state")->text, "Running");
    values_finish();
}

TEST(an_alarm_that_was_silenced_stays_so_until_it_begins_again)
{
    start_panel();
    values_set("level", "190");
    values_set("alarm.visible", "false");
    values_set("level", "195");
    ck_assert(!item_named("alarm")->visible);
    values_set("level", "100");
    values_set("level", "195");
    ck_assert(item_named("alarm")->visible);
    values_finish();
}

TEST(silence_shows_as_stale_and_ends_no_alarm)
{
    start_panel();
    ck_assert_str_eq(item_named("level")->text, DASH " l");
    values_set("level", "190");
    values_set("mode", "run");
    values_wait(9);
    values_set("level", "190");
    values_wait(9);
    ck_assert_str_eq(item_named("level")->text, "190.0 l");
    ck_assert_float_eq(item_named("bar")->opacity, 1);
    values_wait(1);
    ck_assert_str_eq(item_named("level")->text, DASH " l");
    ck_assert_float_lt(item_named("bar")->opacity, 0.5F);
    ck_assert(item_named("alarm")->visible);
    ck_assert_str_eq(item_named("state")->text, "Running");
    values_wait(81);
    ck_assert_str_eq(item_named("state")->text, "Was run");
    ck_assert_float_eq(item_named("state")->opacity, 1);
    ck_assert(isinf(live_next_change(&values.live)));
    values_set("level", "5");
    ck_assert_float_eq(item_named("level")->opacity, 1);
    values_finish();
}

TEST(a_reading_keeps_its_age_through_other_scenes)
{
    start_panel();
    values_set("level", "50");
    values_load("inputs: {other: {}}");
    values_wait(6);
    values_load(panel);
    ck_assert_str_eq(item_named("level")->text, "50.0 l");
    values_wait(4);
    ck_assert_str_eq(item_named("level")->text, DASH " l");
    values_finish();
}

TEST(resetting_all_leaves_what_inputs_drive)
{
    start_panel();
    values_set("level", "190");
    values_set("liquid.scale", "2");
    live_restore_all(&values.live, 0);
    values_wait(0);
    assert_place("liquid", (struct vec3){ 1, 0, 0 }, (struct vec3){ 1, 3.8, 0 });
    ck_assert(item_named("alarm")->visible);
    values_set("level", NULL);
    assert_place("liquid", (struct vec3){ 0 }, (struct vec3){ 0 });
    ck_assert(!item_named("alarm")->visible);
    values_finish();
}

static const char *const bad_readings[][3] = {
    { "level", "high", "level: expected a number, found \"high\"" },
    { "level", "nan", "expected a number" },
    { "level", "", "expected a number" },
    { "mode", "a\xff", "expected text in UTF-8" },
    { "levle", "3", "unknown input \"levle\"; did you mean \"level\"?" },
};

LOOP_TEST(a_bad_reading_is_refused_with_its_cause, COUNT_OF(bad_readings))
{
    start_panel();
    ck_assert_int_lt(values_note(bad_readings[_i][0], bad_readings[_i][1], 0), 0);
    ck_assert_msg(strstr(values.error.message, bad_readings[_i][2]), "%s", values.error.message);
    values_finish();
}

static const char *const bad_inputs[][2] = {
    { "{a: {range: [1, 1]}}", ":3:21: the ends of a range must differ" },
    { "{a: {from: {t.opacity: 0}}}", "must be in both" },
    { "{a: {set: {b: 1}}, b: {}}", "one input cannot set another" },
    { "{a: {states: [{set: {t.text: x}}]}}", "a state needs either" },
    { "{a: {states: [{above: 9, below: 1}]}}", "make them two states" },
    { "{a: {value: x, set: {t.text: '{0}'}}}", "expected a number" },
    { "{a: {set: {u.text: x}}}", "unknown overlay item" },
    { "{a=b: {}}", "no \"=\"" },
};

LOOP_TEST(a_bad_input_is_refused_with_its_cause, COUNT_OF(bad_inputs))
{
    values_init();
    char text[256];
    snprintf(text, sizeof text, "overlay: [{text: A, name: t}]\ninputs: %s", bad_inputs[_i][0]);
    ck_assert(!values_try(text));
    ck_assert_msg(strstr(values.error.message, bad_inputs[_i][1]), "%s", values.error.message);
    values_finish();
}

TEST(a_kiosk_shows_staleness_with_no_request_to_wake_it)
{
    fixture_init();
    write_file("a.yaml", "lights: [{type: ambient}]\n"
                         "nodes: [{name: lamp, shape: box, material: {color: '#00f'}}]\n"
                         "inputs: {on: {set: {lamp.color: '#0f0'},\n"
                         "              stale: {after: 0.2, set: {lamp.color: '#f00'}}}}");
    fixture_start("a.yaml", NULL);
    ck_assert(flag_of(ask("{'command': 'set', 'values': {'on': '7'}}"), "ok"));
    const json_t *input;
    WAIT_UNTIL(flag_of(
        input = json_object_get(json_object_get(ask("{'command': 'status'}"), "inputs"), "on"),
        "stale"));
    ck_assert_str_eq(text_of(input, "value"), "7");
    ck_assert_uint_eq(pixel_at(FIXTURE_WIDTH / 2, FIXTURE_HEIGHT / 2), 0xff0000);
    fixture_finish();
}
