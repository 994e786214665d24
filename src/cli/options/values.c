#include "cli/options/values.h"

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/pixels.h"

enum { MAX_COUNT = 10000000 };
static const double max_seconds = 1e9;

/* Returns what follows the digits, or NULL if they are missing or out of range. */
static const char *read_integer(const char *text, uint32_t low, uint32_t high, uint32_t *value)
{
    if (!isdigit((unsigned char)text[0]))
        return NULL;
    char *end;
    const unsigned long long number = strtoull(text, &end, 10);
    if (number < low || number > high)
        return NULL;
    *value = (uint32_t)number;
    return end;
}

int text_to_integer(const char *text, uint32_t low, uint32_t high, uint32_t *value,
                    struct error *error)
{
    uint32_t number;
    const char *end = read_integer(text, low, high, &number);
    if (!end || *end)
        return error_set(error, -EINVAL, "expected a whole number from %u to %u, not '%s'", low,
                         high, text);
    *value = number;
    return 0;
}

int text_to_number(const char *text, double low, double high, double *value, struct error *error)
{
    char *end;
    const double number = strtod(text, &end);
    const bool decimal = !text[strspn(text, "0123456789+-.eE")];
    if (!decimal || end == text || *end || number < low || number > high)
        return error_set(error, -EINVAL, "expected a number from %.10g to %.10g, not '%s'", low,
                         high, text);
    *value = number;
    return 0;
}

int text_to_choice(const char *text, const char *const *choices, struct error *error)
{
    char list[256] = "";
    for (int i = 0; choices[i]; i++) {
        if (!strcasecmp(text, choices[i]))
            return i;
        const size_t used = strlen(list);
        const char *separator = choices[i + 1] ? ", " : " or ";
        snprintf(list + used, sizeof list - used, "%s%s", i ? separator : "", choices[i]);
    }
    return error_set(error, -EINVAL, "expected %s, not '%s'", list, text);
}

int parse_switch(void *field, const char *text, struct error *error)
{
    static const char *const choices[] = {
        "true", "false", "yes", "no", "on", "off", "1", "0", NULL
    };
    const int choice = text_to_choice(text, choices, error);
    if (choice < 0)
        return choice;
    *(bool *)field = choice % 2 == 0;
    return 0;
}

int parse_text(void *field, const char *text, struct error *error)
{
    if (!text[0])
        return error_set(error, -EINVAL, "the value is empty");
    *(const char **)field = text;
    return 0;
}

int parse_count(void *field, const char *text, struct error *error)
{
    return text_to_integer(text, 1, MAX_COUNT, field, error);
}

int parse_seconds(void *field, const char *text, struct error *error)
{
    return text_to_number(text, 0, max_seconds, field, error);
}

int parse_size(void *field, const char *text, struct error *error)
{
    uint32_t width, height;
    const char *end = read_integer(text, 1, MAX_PICTURE_SIDE, &width);
    end = end && tolower((unsigned char)*end) == 'x'
              ? read_integer(end + 1, 1, MAX_PICTURE_SIDE, &height)
              : NULL;
    if (!end || *end)
        return error_set(error, -EINVAL, "expected WIDTHxHEIGHT, each from 1 to %d, not '%s'",
                         MAX_PICTURE_SIDE, text);
    *(struct picture_size *)field = (struct picture_size){ (int32_t)width, (int32_t)height };
    return 0;
}

int parse_point(void *field, const char *text, struct error *error)
{
    uint32_t x, y;
    const char *end = read_integer(text, 0, MAX_PICTURE_SIDE - 1, &x);
    end = end && *end == ','
              ? read_integer(end + 1 + strspn(end + 1, " "), 0, MAX_PICTURE_SIDE - 1, &y)
              : NULL;
    if (!end || *end)
        return error_set(error, -EINVAL, "expected X,Y, each from 0 to %d, not '%s'",
                         MAX_PICTURE_SIDE - 1, text);
    *(struct picture_point *)field = (struct picture_point){ (int32_t)x, (int32_t)y };
    return 0;
}
