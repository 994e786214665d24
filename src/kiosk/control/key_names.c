#include "kiosk/control/key_names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/macros.h"

static const struct {
    const char *name;
    uint32_t key;
} named_keys[] = {
    { "left", KEY_LEFT },
    { "right", KEY_RIGHT },
    { "up", KEY_UP },
    { "down", KEY_DOWN },
    { "enter", KEY_ENTER },
    { "tab", KEY_TAB },
    { "home", KEY_HOME },
    { "space", KEY_SPACE },
    { "page-up", KEY_PAGEUP },
    { "plus", KEY_KPPLUS },
    { "page-down", KEY_PAGEDOWN },
    { "minus", KEY_KPMINUS },
    { "f1", KEY_F1 },
    { "f5", KEY_F5 },
};

/* The codes of each row of the keyboard run from left to right. */
static const struct {
    const char *characters;
    uint32_t first_key;
} rows[] = {
    { "1234567890", KEY_1 }, { "wertyuiop", KEY_W }, { "asdfghjkl", KEY_A }, { "zxcvbnm", KEY_Z }
};

static uint32_t find_key(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(named_keys); i++)
        if (strcasecmp(name, named_keys[i].name) == 0)
            return named_keys[i].key;
    for (size_t i = 0; strlen(name) == 1 && i < COUNT_OF(rows); i++) {
        const char *place = strchr(rows[i].characters, tolower((uint8_t)*name));
        if (place)
            return rows[i].first_key + (uint32_t)(place - rows[i].characters);
    }
    return KEY_RESERVED;
}

bool key_name_parse(const char *name, struct input_event *press)
{
    static const char shift[] = "shift+";
    const bool shifts = strncasecmp(name, shift, strlen(shift)) == 0;
    *press = (struct input_event){ INPUT_KEY, .key = find_key(shifts ? name + strlen(shift) : name),
                                   .pressed = true, .modifiers = shifts ? MODIFIER_SHIFT : 0 };
    return press->key != KEY_RESERVED;
}
