#include "kiosk/stage/readings.h"

#include <errno.h>
#include <stdio.h>

#include "base/macros.h"
#include "base/template.h"
#include "scene/property.h"

#define NO_READING "\xe2\x80\x93" /* an en dash */

enum { MOST_KEPT = 4 * EXHIBIT_MAX_INPUTS };

/* Of the rules for one value; NONE leaves it to the file. */
struct rule_choice {
    int32_t applied, wanted;
};

void readings_finish(struct readings *readings)
{
    for (size_t i = 0; i < readings->list.count; i++)
        free(readings->list.items[i].name);
    ARRAY_FINISH(&readings->list);
    ARRAY_FINISH(&readings->choices);
    *readings = (struct readings){ 0 };
}

static void take_reading(struct reading *reading, const struct setting *setting)
{
    if (setting->text)
        snprintf(reading->text, sizeof reading->text, "%s", setting->text);
    else
        snprintf(reading->text, sizeof reading->text, "%.6g", setting->numbers[0]);
    reading->number = setting->numbers[0];
    reading->time = NAN;
    reading->is_known = reading->has_changed = true;
}

static void start_afresh(struct reading *reading, const struct named_input *input)
{
    *reading = (struct reading){ reading->name, .state = NONE, .has_changed = true };
    if (input->initial.text)
        take_reading(reading, &input->initial);
}

/* Brings the input's reading to its place in the list. */
static int bind_input(struct readings *readings, const struct named_input *input, size_t place)
{
    size_t found = place;
    while (found < readings->list.count &&
           strcmp(readings->list.items[found].name, input->name) != 0)
        found++;
    if (found == readings->list.count) {
        char *name = strdup(input->name);
        if (!name || !ARRAY_APPEND(&readings->list)) {
            free(name);
            return -ENOMEM;
        }
        readings->list.items[found].name = name;
    }
    struct reading *items = readings->list.items, reading = items[found];
    memmove(&items[place + 1], &items[place], (found - place) * sizeof *items);
    if (!reading.is_sent || (input->is_numeric && isnan(reading.number)))
        start_afresh(&reading, input);
    reading.ease = 0;
    reading.has_changed = true;
    items[place] = reading;
    return 0;
}

int readings_bind(struct readings *readings, const struct exhibit *exhibit)
{
    readings->exhibit = NULL;
    readings->is_busy = false;
    if (!exhibit || exhibit->inputs.count == 0)
        return 0;
    for (size_t i = 0; i < exhibit->inputs.count; i++)
        if (bind_input(readings, &exhibit->inputs.items[i], i) < 0)
            return -ENOMEM;
    while (readings->list.count > MOST_KEPT)
        free(readings->list.items[--readings->list.count].name);
    if (!ARRAY_RESERVE(&readings->choices, exhibit->input_rules.count))
        return -ENOMEM;
    readings->exhibit = exhibit;
    readings_repeat(readings);
    return 0;
}

void readings_repeat(struct readings *readings)
{
    readings->is_busy = readings->exhibit;
    for (size_t i = 0; readings->exhibit && i < readings->exhibit->input_rules.count; i++)
        readings->choices.items[i].applied = NONE;
}

void readings_note(struct readings *readings, const struct setting *setting, double seconds)
{
    if (!readings->exhibit)
        return;
    const struct named_input *input = &readings->exhibit->inputs.items[setting->target];
    struct reading *reading = &readings->list.items[setting->target];
    if (setting->restores)
        start_afresh(reading, input);
    else
        take_reading(reading, setting);
    reading->is_sent = !setting->restores;
    reading->ease = seconds > 0 ? seconds : input->ease;
    readings->is_busy = true;
}

bool readings_are_due(const struct readings *readings, double now)
{
    return readings->exhibit && (readings->is_busy || now >= readings->next_stale);
}

/* Returns when it will go stale. One that has never been read is so from the start. */
static double assess(struct reading *reading, const struct named_input *input, double now)
{
    if (isnan(reading->time))
        reading->time = now;
    const double deadline = !reading->is_known         ? -INFINITY
                            : input->stale_seconds > 0 ? reading->time + input->stale_seconds
                                                       : INFINITY;
    reading->has_changed |= reading->is_stale != (now >= deadline);
    reading->is_stale = now >= deadline;
    if (reading->is_known && reading->has_changed)
        reading->state = named_input_state(input, reading->text, reading->number, reading->state);
    return reading->is_stale ? INFINITY : deadline;
}

/* Silence ends no alarm, so the last state goes on holding. */
static bool holds(const struct input_rule *rule, const struct reading *reading)
{
    return rule->when == RULE_ALWAYS  ? reading->is_known || !rule->is_ramp
           : rule->when == RULE_STALE ? reading->is_stale
                                      : rule->when == reading->state;
}

static void choose_rules(struct readings *readings)
{
    const struct input_rule *rules = readings->exhibit->input_rules.items;
    for (int32_t i = 0; i < (int32_t)readings->exhibit->input_rules.count; i++) {
        readings->choices.items[i].wanted = NONE;
        int32_t *wanted = &readings->choices.items[rules[i].first].wanted;
        if (holds(&rules[i], &readings->list.items[rules[i].input]) &&
            (*wanted == NONE ||
             (rules[*wanted].when == RULE_ALWAYS && rules[i].when != RULE_ALWAYS)))
            *wanted = i;
    }
}

static void apply_rule(const struct readings *readings, const struct input_rule *rule,
                       setting_taker *take, void *data)
{
    const struct reading *reading = &readings->list.items[rule->input];
    const double *range = readings->exhibit->inputs.items[rule->input].range;
    const double share = (reading->number - range[0]) / (range[1] - range[0]);
    struct setting setting =
        rule->is_ramp ? property_slide(&rule->drive, CLAMP(share, 0, 1)) : rule->drive.to;
    char *filled = NULL;
    if (rule->has_fields) {
        /* What is written for a stale input may still name its last reading. */
        const bool shows = rule->when == RULE_STALE ? reading->is_known : !reading->is_stale;
        filled = template_fill(setting.text, shows ? reading->text : NO_READING,
                               shows ? reading->number : NAN);
        setting.text = filled ?: setting.text;
    }
    take(data, &setting, reading->ease);
    free(filled);
}

/* A state sets its values once, as it begins. So a button can silence an alarm until the next. */
static void apply_rules(struct readings *readings, setting_taker *take, void *data)
{
    const struct input_rule *rules = readings->exhibit->input_rules.items;
    for (int32_t i = 0; i < (int32_t)readings->exhibit->input_rules.count; i++) {
        const struct input_rule *rule = &rules[i];
        const struct reading *reading = &readings->list.items[rule->input];
        struct rule_choice *choice = &readings->choices.items[rule->first];
        const bool follows = reading->has_changed && (rule->is_ramp || rule->has_fields);
        if (choice->wanted == i && (choice->applied != i || follows))
            apply_rule(readings, rule, take, data);
        else if (choice->wanted == NONE && choice->applied == i)
            take(data,
                 &(struct setting){ rule->drive.to.property, rule->drive.to.target,
                                    .restores = true },
                 reading->ease);
        else
            continue;
        choice->applied = choice->wanted;
    }
}

void readings_update(struct readings *readings, double now, setting_taker *take, void *data)
{
    if (!readings_are_due(readings, now))
        return;
    const struct exhibit *exhibit = readings->exhibit;
    readings->next_stale = INFINITY;
    for (size_t i = 0; i < exhibit->inputs.count; i++)
        readings->next_stale = fmin(
            readings->next_stale, assess(&readings->list.items[i], &exhibit->inputs.items[i], now));
    choose_rules(readings);
    apply_rules(readings, take, data);
    for (size_t i = 0; i < exhibit->inputs.count; i++)
        readings->list.items[i].has_changed = false;
    readings->is_busy = false;
}
