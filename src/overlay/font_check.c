#include "overlay/font_check.h"

#include <errno.h>

#include "base/text.h"
#include "overlay/fonts.h"
#include "scene/exhibit.h"

static int check_family(struct scene *scene, struct fonts *fonts, const char *name,
                        struct text_position position)
{
    const struct font_family *family = name ? fonts_find_family(fonts, name, false) : NULL;
    const char *substitute = family ? family_substitute(family, name) : NULL;
    if (!substitute)
        return 0;
    struct error warning;
    error_set(&warning, 0, "the font \"%.64s\" is not installed; \"%.64s\" takes its place", name,
              substitute);
    return scene_warn(scene, "%s", exhibit_blame(scene->exhibit, position, &warning));
}

/* Each family falls back on all the other fonts, so any will do. */
static int check_characters(struct scene *scene, struct fonts *fonts, const char *text,
                            struct text_position position)
{
    const struct font_family *family = text ? fonts_find_family(fonts, NULL, false) : NULL;
    for (size_t length; text && *text; text += MAX(length, 1)) {
        uint32_t letter = REPLACEMENT_CHARACTER;
        length = text_decode_utf8(text, strnlen(text, 4), &letter);
        if (*text == LANGUAGE_SEPARATOR || letter <= ' ' || character_is_invisible(letter) ||
            family_has(family, letter))
            continue;
        struct error warning;
        error_set(&warning, 0,
                  "no installed font has the character \"%.*s\" (U+%04X); the Noto fonts have most",
                  (int)length, text, letter);
        return scene_warn(scene, "%s", exhibit_blame(scene->exhibit, position, &warning));
    }
    return 0;
}

static int check_exhibit(struct scene *scene, struct fonts *fonts)
{
    const struct exhibit *exhibit = scene->exhibit;
    int result = check_family(scene, fonts, exhibit->theme.font, exhibit->theme.font_position);
    for (size_t i = 0; i < exhibit->items.count && result == 0; i++) {
        const struct overlay_item *item = &exhibit->items.items[i];
        result = check_family(scene, fonts, item->font, item->position)
                     ?: check_characters(scene, fonts, item->text, item->position);
    }
    for (size_t i = 0; i < exhibit->actions.count; i++) {
        const struct action *action = &exhibit->actions.items[i];
        for (size_t j = 0; j < action->settings.count && result == 0; j++)
            result =
                check_characters(scene, fonts, action->settings.items[j].text, action->position);
    }
    return result;
}

int font_check(struct scene *scene)
{
    if (!scene->exhibit)
        return 0;
    struct fonts *fonts = fonts_create();
    if (!fonts)
        return -ENOMEM;
    fonts_lock(fonts);
    const int result = check_exhibit(scene, fonts);
    fonts_unlock(fonts);
    fonts_destroy(fonts);
    return result;
}
