#include "overlay/fit_check.h"

#include <errno.h>
#include <stdio.h>

#include "overlay/widgets.h"

struct fitting {
    struct scene *scene;
    struct overlay *overlay;
    struct overlay_frame frame;
    bool is_reported[OVERLAY_MAX_ITEMS];
};

static int complain(struct fitting *fitting, int32_t item, const char *fault)
{
    const struct exhibit *exhibit = fitting->scene->exhibit;
    const struct visit *visit = &exhibit->visit;
    if (fitting->is_reported[item])
        return 0;
    fitting->is_reported[item] = true;
    struct error warning;
    error_set(&warning, 0, "at %dx%d%s%s%s%s, %s", fitting->frame.width, fitting->frame.height,
              visit->language ? " in the language " : "",
              visit->language ? exhibit->languages.items[visit->language] : "",
              visit->large_text ? " with large text" : "",
              visit->low_controls ? " with low controls" : "", fault);
    return scene_warn(fitting->scene, "%s",
                      exhibit_blame(exhibit, exhibit->items.items[item].position, &warning));
}

static const char *find_fault(const struct overlay *overlay, int32_t index)
{
    const struct widget *widget = &overlay->widgets[index];
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct rect screen = { 0, 0, overlay->width, overlay->height },
                      area = widget_area(widget);
    if (index == overlay->misfit)
        return "there is no room for this, even with the overlay at its smallest";
    if (widget->covers_others)
        return "this card has to cover other items";
    if (item_has_text(item) && (widget->text.is_cut || widget->text.height > widget->height))
        return "this text does not fit";
    if (item->parent == NONE && item->place < PLACE_ASIDE &&
        !rect_equal(rect_intersect(area, screen), area))
        return "this reaches off the screen";
    return NULL;
}

static int check_frame(struct fitting *fitting)
{
    struct overlay_sprites sprites;
    int result = overlay_build(fitting->overlay, &fitting->frame, &sprites);
    if (result == -E2BIG)
        return complain(fitting, 0, overlay_describe_failure(result));
    for (int32_t i = 0; i < overlay_item_count(fitting->overlay) && result == 0; i++) {
        const char *fault =
            fitting->overlay->widgets[i].shown ? find_fault(fitting->overlay, i) : NULL;
        result = fault ? complain(fitting, i, fault) : 0;
    }
    return result;
}

static int check_cards(struct fitting *fitting)
{
    const struct exhibit *exhibit = fitting->scene->exhibit;
    int result = check_frame(fitting);
    for (size_t i = 0; i < exhibit->items.count && result == 0; i++) {
        struct overlay_item *item = &exhibit->items.items[i];
        if (!item_is_card(item))
            continue;
        item->visible = true;
        result = check_frame(fitting);
        item->visible = false;
    }
    return result;
}

static bool shows_items(const struct exhibit *exhibit, enum tool tool)
{
    for (size_t i = 0; i < exhibit->items.count; i++)
        if (exhibit->items.items[i].shown_with == tool)
            return true;
    return false;
}

static int check_tools(struct fitting *fitting)
{
    struct exhibit *exhibit = fitting->scene->exhibit;
    int result = check_cards(fitting);
    for (enum tool tool = TOOL_SECTION; tool < TOOL_COUNT && result == 0; tool++) {
        if (exhibit->tools_in_use[tool] || !shows_items(exhibit, tool))
            continue;
        exhibit->tools_in_use[tool] = true;
        result = check_cards(fitting);
        exhibit->tools_in_use[tool] = false;
    }
    return result;
}

static int check_visits(struct fitting *fitting)
{
    struct exhibit *exhibit = fitting->scene->exhibit;
    const int32_t languages = MAX((int32_t)exhibit->languages.count, 1);
    int result = 0;
    for (int large = 0; large <= exhibit_offers(exhibit, AID_LARGE_TEXT); large++) {
        for (int low = 0; low <= exhibit_offers(exhibit, AID_LOW_CONTROLS); low++) {
            for (int32_t language = 0; language < languages && result == 0; language++) {
                exhibit->visit = (struct visit){ language, large, low };
                result = check_tools(fitting);
            }
        }
    }
    exhibit->visit = (struct visit){ 0 };
    return result;
}

int fit_check(struct scene *scene, int32_t width, int32_t height)
{
    if (!scene->exhibit)
        return 0;
    struct fonts *fonts = fonts_create();
    struct fitting fitting = { scene,
                               fonts ? overlay_create(scene->exhibit, fonts) : NULL,
                               { scene, NULL, width, height } };
    const int result = fitting.overlay ? check_visits(&fitting) : -ENOMEM;
    overlay_destroy(fitting.overlay);
    fonts_destroy(fonts);
    return result;
}
