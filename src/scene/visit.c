/* What an exhibit shows of a visitor's choices. */
#include "base/macros.h"
#include "scene/exhibit.h"

struct text_run text_in_language(const struct exhibit *exhibit, const char *text)
{
    for (int32_t i = 0; i < exhibit->visit.language && strchr(text, LANGUAGE_SEPARATOR); i++)
        text = strchr(text, LANGUAGE_SEPARATOR) + 1;
    return (struct text_run){ text, (size_t)(strchrnul(text, LANGUAGE_SEPARATOR) - text) };
}

struct text_run item_text(const struct exhibit *exhibit, const struct overlay_item *item)
{
    return text_in_language(exhibit, item->text ?: "");
}

int32_t exhibit_find_language(const struct exhibit *exhibit, const char *name)
{
    for (size_t i = 0; i < exhibit->languages.count; i++)
        if (!strcasecmp(exhibit->languages.items[i], name))
            return (int32_t)i;
    return NONE;
}

bool exhibit_offers(const struct exhibit *exhibit, enum aid aid)
{
    for (size_t i = 0; i < exhibit->actions.count; i++)
        if (exhibit->actions.items[i].aid == aid)
            return true;
    return false;
}

bool item_is_selected(const struct exhibit *exhibit, const struct overlay_item *item)
{
    if (item->action == NONE)
        return item->selected;
    const struct action *action = &exhibit->actions.items[item->action];
    if (action->tool != TOOL_NONE && action->tool != TOOL_RESET)
        return exhibit->tools_in_use[action->tool];
    if (action->aid != AID_NONE)
        return action->aid == AID_LARGE_TEXT ? exhibit->visit.large_text
                                             : exhibit->visit.low_controls;
    return action->language >= 0 ? action->language == exhibit->visit.language : item->selected;
}

void exhibit_select(struct exhibit *exhibit, int32_t index, bool selected)
{
    struct overlay_item *items = exhibit->items.items;
    for (size_t i = 0; selected && items[index].group != NONE && i < exhibit->items.count; i++)
        if (items[i].group == items[index].group)
            items[i].selected = false;
    items[index].selected = selected;
}

/* The button that asks for this stays as its tap has left it. */
static bool has_restored_all(const struct exhibit *exhibit, const struct overlay_item *item)
{
    return item->selected && item->action != NONE &&
           exhibit->actions.items[item->action].restores_all;
}

void exhibit_restore_controls(struct exhibit *exhibit)
{
    struct overlay_item *items = exhibit->items.items;
    for (size_t i = 0; i < exhibit->items.count; i++) {
        if (items[i].kind == ITEM_SLIDER)
            items[i].value = items[i].followed_value = items[i].initial.value;
        items[i].selected = items[i].initial.selected || has_restored_all(exhibit, &items[i]);
    }
    for (size_t i = 0; i < exhibit->items.count; i++)
        if (!items[i].initial.selected && items[i].selected)
            exhibit_select(exhibit, (int32_t)i, true);
}
