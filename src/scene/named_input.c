#include "scene/named_input.h"

#include <strings.h>

#include "base/macros.h"

void named_inputs_finish(struct exhibit *exhibit)
{
    for (size_t i = 0; i < exhibit->inputs.count; i++) {
        struct named_input *input = &exhibit->inputs.items[i];
        for (size_t k = 0; k < input->conditions.count; k++)
            free(input->conditions.items[k].word);
        ARRAY_FINISH(&input->conditions);
        free(input->initial.text);
        free(input->name);
        free(input->topic);
        free(input->field);
    }
    for (size_t i = 0; i < exhibit->input_rules.count; i++) {
        free(exhibit->input_rules.items[i].drive.from.text);
        free(exhibit->input_rules.items[i].drive.to.text);
    }
    ARRAY_FINISH(&exhibit->inputs);
    ARRAY_FINISH(&exhibit->input_rules);
}

int32_t named_input_find(const struct exhibit *exhibit, const char *name)
{
    for (size_t i = 0; exhibit && i < exhibit->inputs.count; i++)
        if (!strcmp(exhibit->inputs.items[i].name, name))
            return (int32_t)i;
    return NONE;
}

int32_t named_input_state(const struct named_input *input, const char *word, double number,
                          int32_t previous)
{
    for (size_t i = 0; i < input->conditions.count; i++) {
        const struct input_condition *condition = &input->conditions.items[i];
        const double margin = condition->state == previous ? input->hysteresis : 0;
        if (condition->word
                ? number == condition->number || !strcasecmp(word, condition->word)
                : number > condition->above - margin && number < condition->below + margin)
            return condition->state;
    }
    return NONE;
}
