#include "kiosk/stage/choices.h"

#include <stdio.h>

#include "base/json.h"
#include "base/log.h"
#include "scene/property.h"

void choices_take(struct visitor_choices *choices, const struct exhibit *exhibit,
                  const struct action *action)
{
    const int32_t language = action->language == LANGUAGE_NEXT
                                 ? (exhibit->visit.language + 1) % (int32_t)exhibit->languages.count
                                 : action->language;
    if (language != NONE)
        snprintf(choices->language, sizeof choices->language, "%s",
                 exhibit->languages.items[language]);
    choices->large_text ^= action->aid == AID_LARGE_TEXT;
    choices->low_controls ^= action->aid == AID_LOW_CONTROLS;
}

void choices_apply(const struct visitor_choices *choices, struct exhibit *exhibit)
{
    exhibit->visit.language = MAX(exhibit_find_language(exhibit, choices->language), 0);
    exhibit->visit.large_text = choices->large_text;
    exhibit->visit.low_controls = choices->low_controls;
}

int32_t choices_press(struct exhibit *exhibit, int32_t index, struct control *control)
{
    const struct overlay_item *item = &exhibit->items.items[index];
    if (!item->toggles && item->group == NONE)
        return item->action;
    exhibit_select(exhibit, index, !(item->toggles && item->selected));
    control_announce(
        control, "select",
        json_pack("{so sb}", "item", json_text_or_null(item->name), "selected", item->selected));
    return item->selected ? item->action : item->second_action;
}

void choices_go_home(struct exhibit *exhibit)
{
    for (size_t i = 0; i < exhibit->items.count; i++) {
        const struct overlay_item *item = &exhibit->items.items[i];
        if (item->group == NONE || item->action == NONE)
            continue;
        const struct action *action = &exhibit->actions.items[item->action];
        if (action->view != NONE || action->step == STEP_HOME)
            exhibit_select(exhibit, (int32_t)i, action->view == NONE);
    }
}

static void drive(const struct slider_drive *drive, float share, struct live *live)
{
    const struct setting setting = property_slide(drive, share);
    if (live_set(live, &setting, 0, NULL, NULL) < 0)
        log_error("there is no room for another live value");
}

void choices_follow_sliders(struct exhibit *exhibit, struct live *live, struct control *control)
{
    for (size_t i = 0; i < exhibit->items.count; i++) {
        struct overlay_item *item = &exhibit->items.items[i];
        if (item->kind != ITEM_SLIDER || item->value == item->followed_value)
            continue;
        item->followed_value = item->value;
        for (size_t j = 0; j < item->drives.count; j++)
            drive(&item->drives.items[j], item->value, live);
        control_announce(control, "slide",
                         json_pack("{so sf}", "item", json_text_or_null(item->name), "value",
                                   round(item->value * 1e4) / 1e4));
    }
}
