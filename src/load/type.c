/* The common types, and the reading of checked values. */
#include "load/type.h"

#include <limits.h>
#include <locale.h>
#include <pthread.h>

#include "base/color_names.h"

const struct type type_bool = { TYPE_BOOL };
const struct type type_text = { TYPE_TEXT };
const struct type type_name = { TYPE_TEXT, .expected = "a name of 1 to 255 bytes", 1, 255 };
const struct type type_file = { TYPE_TEXT, .expected = "a file name", 1, PATH_MAX };
const struct type type_number = { TYPE_NUMBER };
const struct type type_positive = { TYPE_NUMBER, .high = TYPE_MAX_NUMBER, .above_low = true };
const struct type type_not_negative = { TYPE_NUMBER, .high = TYPE_MAX_NUMBER };
const struct type type_share = { TYPE_NUMBER, .high = 1 };
const struct type type_vec2 = { TYPE_LIST, "vec2", "[x, y]", 2, 2, .item = &type_number };
const struct type type_vec3 = { TYPE_LIST, "vec3", "[x, y, z]", 3, 3, .item = &type_number };

static const struct type hex_color = { TYPE_HEX_COLOR, .expected = "a colour's name, \"#rrggbb\"" };
static const struct type linear_color = {
    TYPE_LIST, .expected = "[r, g, b]", 3, 3, .item = &type_not_negative,
};
const struct type type_color = { OPTIONS(&hex_color, &linear_color), .name = "color" };

bool type_may_be_empty(const struct type *type)
{
    return type->kind == TYPE_MAP || type->kind == TYPE_NAMED ||
           (type->kind == TYPE_LIST && type->low == 0);
}

int keys_visit(const struct key *keys, int (*visit)(const struct key *key, void *data), void *data)
{
    int result = 0;
    for (; !result && keys && (keys->name || keys->include); keys++)
        result = keys->include ? keys_visit(keys->include, visit, data) : visit(keys, data);
    return result;
}

const struct key *keys_find(const struct key *keys, const char *name)
{
    const struct key *found = NULL;
    for (; !found && keys && (keys->name || keys->include); keys++) {
        if (keys->include)
            found = keys_find(keys->include, name);
        else if (words_match(keys->name, name))
            found = keys;
    }
    return found;
}

bool scalar_to_bool(const char *text, bool *result)
{
    static const char *const words[] = { "false", "true", "no", "yes", "off", "on", "0", "1" };
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (words_match(text, words[i])) {
            *result = i % 2;
            return true;
        }
    }
    return false;
}

static locale_t c_locale;

static void make_c_locale(void)
{
    c_locale = newlocale(LC_ALL_MASK, "C", NULL);
}

bool scalar_to_number(const char *text, double *result)
{
    /* The program that holds the library may have chosen a locale with a decimal comma. */
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_c_locale);
    if (text[strspn(text, "0123456789+-.eE")] != '\0')
        return false;
    char *end;
    *result = strtod_l(text, &end, c_locale);
    return end != text && *end == '\0' && isfinite(*result);
}

static bool name_to_color(const char *name, struct color *result)
{
    for (size_t i = 0; i < color_name_count; i++) {
        if (words_match(name, color_names[i].name)) {
            *result = color_from_hex(color_names[i].rgb);
            return true;
        }
    }
    return false;
}

bool scalar_to_color(const char *text, struct color *result)
{
    if (text[0] != '#')
        return name_to_color(text, result);
    const size_t digits = strspn(text + 1, "0123456789abcdefABCDEF");
    if ((digits != 3 && digits != 6) || text[1 + digits] != '\0')
        return false;
    uint32_t rgb = (uint32_t)strtoul(text + 1, NULL, 16);
    if (digits == 3)
        rgb = ((rgb & 0xf00) << 8 | (rgb & 0xf0) << 4 | (rgb & 0xf)) * 0x11;
    *result = color_from_hex(rgb);
    return true;
}

bool value_bool(const struct value *value, bool otherwise)
{
    bool result;
    return value_is(value, VALUE_SCALAR) && scalar_to_bool(value->text, &result) ? result
                                                                                 : otherwise;
}

double value_number(const struct value *value, double otherwise)
{
    double result;
    return value_is(value, VALUE_SCALAR) && scalar_to_number(value->text, &result) ? result
                                                                                   : otherwise;
}

const char *value_text(const struct value *value, const char *otherwise)
{
    return value_is(value, VALUE_SCALAR) ? value->text : otherwise;
}

static double number_at(const struct value *value, size_t index, double otherwise)
{
    if (!value_is(value, VALUE_LIST))
        return value_number(value, otherwise);
    return index < value->count ? value_number(&value->items[index], otherwise) : otherwise;
}

void value_numbers(const struct value *value, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        numbers[i] = number_at(value, i, numbers[i]);
}

struct vec3 value_vec3(const struct value *value, struct vec3 otherwise)
{
    return (struct vec3){ number_at(value, 0, otherwise.x), number_at(value, 1, otherwise.y),
                          number_at(value, 2, otherwise.z) };
}

struct color value_color(const struct value *value, struct color otherwise)
{
    struct color color;
    if (scalar_to_color(value_text(value, ""), &color))
        return color;
    const struct vec3 rgb =
        value_vec3(value, (struct vec3){ otherwise.r, otherwise.g, otherwise.b });
    return (struct color){ (float)rgb.x, (float)rgb.y, (float)rgb.z };
}

const struct choice *value_choice(const struct value *value, const struct type *type)
{
    if (!value_is(value, VALUE_SCALAR))
        return NULL;
    for (const struct choice *choice = type->choices; choice->name; choice++)
        if (words_match(choice->name, value->text))
            return choice;
    return NULL;
}

static void store(const struct value *value, const struct key *key, void *field)
{
    switch (key->into.storage) {
    case STORE_NOWHERE:
        break;
    case STORE_BOOL:
        *(bool *)field = value_bool(value, false);
        break;
    case STORE_INTEGER:
        *(int32_t *)field = key->type->kind == TYPE_CHOICE ? value_choice(value, key->type)->number
                                                           : (int32_t)value_number(value, 0);
        break;
    case STORE_FLOATS:
        for (size_t i = 0; i < key->into.size / sizeof(float); i++)
            ((float *)field)[i] = (float)number_at(value, i, ((float *)field)[i]);
        break;
    case STORE_DOUBLES:
        value_numbers(value, field, key->into.size / sizeof(double));
        break;
    case STORE_COLOR:
        *(struct color *)field = value_color(value, *(struct color *)field);
        break;
    case STORE_TEXT:
        *(const char **)field = value_text(value, NULL);
        break;
    }
}

void value_store(const struct value *map, const struct key *keys, void *owner)
{
    for (uint32_t i = 0; value_is(map, VALUE_MAP) && i < map->count; i++) {
        const struct key *key = keys_find(keys, map->pairs[i].key.text);
        if (key)
            store(&map->pairs[i].value, key, (char *)owner + key->into.offset);
    }
}

const struct value *value_first_key_of(const struct value *map, const struct key *keys)
{
    for (uint32_t i = 0; i < map->count; i++)
        if (keys_find(keys, map->pairs[i].key.text))
            return &map->pairs[i].key;
    return NULL;
}
