#include "scene/exhibit.h"

#include <errno.h>

#include "base/macros.h"
#include "scene/named_input.h"

static const struct overlay_item styles[] = {
    [ITEM_TITLE] = { .size = 60, .bold = true },
    [ITEM_CAPTION] = { .size = 24 },
    [ITEM_TEXT] = { .size = 28, .gap = 14 },
    [ITEM_BUTTON] = { .size = 26, .padding = { 32, 17 }, .radius = 36, .background_opacity = 0.9F },
    [ITEM_BAR] = { .height = 10, .radius = 5, .background_opacity = 1 },
    [ITEM_SLIDER] = { .height = 60, .padding = { 0, 10 }, .radius = 30 },
    [ITEM_PANEL] = { .padding = { 36, 30 }, .gap = 12, .radius = 20, .background_opacity = 0.9F },
    [ITEM_COLUMN] = { .gap = 8 },
    [ITEM_ROW] = { .gap = 16 },
    [ITEM_REGION] = { .tolerance = 0.15F },
    [ITEM_MARKER] = { .width = 52, .height = 52 },
};

struct exhibit *exhibit_create(void)
{
    struct exhibit *exhibit = calloc(1, sizeof *exhibit);
    if (!exhibit)
        return NULL;
    exhibit->theme.accent = color_from_hex(0xf2b544);
    exhibit->idle_seconds = -1;
    exhibit->playlist.fade_seconds = -1;
    return exhibit;
}

static void item_finish(struct overlay_item *item)
{
    free(item->name);
    free(item->text);
    free(item->font);
    image_finish(&item->picture);
    ARRAY_FINISH(&item->points);
    for (size_t i = 0; i < item->drives.count; i++) {
        free(item->drives.items[i].from.text);
        free(item->drives.items[i].to.text);
    }
    ARRAY_FINISH(&item->drives);
}

static void action_finish(struct action *action)
{
    for (size_t i = 0; i < action->settings.count; i++)
        free(action->settings.items[i].text);
    ARRAY_FINISH(&action->settings);
    free(action->load);
}

int playlist_add(struct playlist *playlist, const char *path, double seconds, size_t hours)
{
    char *copy = strdup(path);
    struct playlist_entry *entry = copy ? ARRAY_APPEND(&playlist->entries) : NULL;
    if (!entry) {
        free(copy);
        return -ENOMEM;
    }
    *entry = (struct playlist_entry){ copy, seconds, hours };
    return 0;
}

void playlist_finish(struct playlist *playlist)
{
    for (size_t i = 0; i < playlist->entries.count; i++)
        free(playlist->entries.items[i].path);
    ARRAY_FINISH(&playlist->entries);
    for (size_t i = 0; i < playlist->hours.count; i++)
        hours_finish(&playlist->hours.items[i].hours);
    ARRAY_FINISH(&playlist->hours);
}

void exhibit_destroy(struct exhibit *exhibit)
{
    if (!exhibit)
        return;
    for (size_t i = 0; i < exhibit->items.count; i++)
        item_finish(&exhibit->items.items[i]);
    for (size_t i = 0; i < exhibit->actions.count; i++)
        action_finish(&exhibit->actions.items[i]);
    for (size_t i = 0; i < exhibit->hotspots.count; i++)
        free(exhibit->hotspots.items[i].name);
    for (size_t i = 0; i < exhibit->languages.count; i++)
        free(exhibit->languages.items[i]);
    named_inputs_finish(exhibit);
    ARRAY_FINISH(&exhibit->languages);
    ARRAY_FINISH(&exhibit->items);
    ARRAY_FINISH(&exhibit->pins);
    ARRAY_FINISH(&exhibit->actions);
    ARRAY_FINISH(&exhibit->hotspots);
    ARRAY_FINISH(&exhibit->tour);
    playlist_finish(&exhibit->playlist);
    free(exhibit->theme.font);
    free(exhibit->path);
    free(exhibit);
}

const char *exhibit_blame(const struct exhibit *exhibit, struct text_position position,
                          struct error *message)
{
    if (exhibit->path && position.line > 0)
        error_prefix(message, 0, "%s:%u:%u", exhibit->path, position.line, position.column);
    else if (exhibit->path)
        error_prefix(message, 0, "%s", exhibit->path);
    return message->message;
}

int32_t exhibit_add_item(struct exhibit *exhibit, enum item_kind kind, int32_t parent)
{
    const int32_t index = (int32_t)exhibit->items.count;
    if (index == OVERLAY_MAX_ITEMS)
        return -E2BIG;
    struct overlay_item *item = ARRAY_APPEND(&exhibit->items);
    if (!item)
        return -ENOMEM;
    *item = styles[kind];
    item->kind = kind;
    item->parent = parent;
    item->first_child = item->last_child = item->next_sibling = NONE;
    item->pin = item->action = item->second_action = item->hotspot = item->group = NONE;
    item->visible = true;
    item->opacity = kind == ITEM_REGION ? 0.6F : 1;
    if (parent == NONE)
        return index;

    struct overlay_item *above = &exhibit->items.items[parent];
    if (above->last_child == NONE)
        above->first_child = index;
    else
        exhibit->items.items[above->last_child].next_sibling = index;
    above->last_child = index;
    if (kind == ITEM_TITLE)
        item->size = 38; /* a heading, not the exhibit's name */
    return index;
}

int32_t exhibit_find_item(const struct exhibit *exhibit, const char *name)
{
    for (size_t i = 0; exhibit && i < exhibit->items.count; i++)
        if (exhibit->items.items[i].name && !strcmp(exhibit->items.items[i].name, name))
            return (int32_t)i;
    return NONE;
}

int32_t exhibit_find_hotspot(const struct exhibit *exhibit, const char *name)
{
    for (size_t i = 0; exhibit && i < exhibit->hotspots.count; i++)
        if (exhibit->hotspots.items[i].name && !strcmp(exhibit->hotspots.items[i].name, name))
            return (int32_t)i;
    return NONE;
}

int item_set_text(struct overlay_item *item, const char *text)
{
    if (item->text && !strcmp(item->text, text))
        return 0;
    char *copy = strdup(text);
    if (!copy)
        return -ENOMEM;
    free(item->text);
    item->text = copy;
    return 0;
}

void item_add_backdrop(struct overlay_item *item)
{
    if (item->background_opacity > 0 || item->kind == ITEM_REGION)
        return;
    item->padding[0] = 16;
    item->padding[1] = 6;
    item->radius = 10;
    item->background_opacity = 0.9F;
}

bool item_has_text(const struct overlay_item *item)
{
    return item->kind <= ITEM_BUTTON;
}

bool item_is_container(const struct overlay_item *item)
{
    return item->kind == ITEM_PANEL || item->kind == ITEM_COLUMN || item->kind == ITEM_ROW;
}

bool item_is_card(const struct overlay_item *item)
{
    return item->kind == ITEM_PANEL && item->hotspot != NONE;
}

bool item_is_control(const struct overlay_item *item)
{
    return item->action != NONE || item->kind == ITEM_BUTTON || item->kind == ITEM_SLIDER ||
           item->toggles || item->group != NONE;
}
