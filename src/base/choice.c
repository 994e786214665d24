#include "base/choice.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int32_t find_name(const struct choices *choices, const char *wanted,
                         int (*compare)(const char *, const char *))
{
    for (size_t i = 0; i < choices->count; i++) {
        const char *name = choices->name(choices->data, i);
        if (name && compare(name, wanted) == 0)
            return (int32_t)i;
    }
    return NONE;
}

static int32_t find_number(const struct choices *choices, const char *wanted)
{
    char *end;
    const unsigned long number = strtoul(wanted, &end, 10);
    return end > wanted && !*end && number < choices->count ? (int32_t)number : NONE;
}

int32_t choices_find(const struct choices *choices, const char *wanted, struct error *error)
{
    int32_t index = find_name(choices, wanted, strcmp);
    if (index == NONE)
        index = find_number(choices, wanted);
    if (index == NONE)
        index = find_name(choices, wanted, strcasecmp);
    if (index != NONE)
        return index;
    char list[512] = "none";
    for (size_t i = 0, used = 0; i < choices->count && used < sizeof list; i++) {
        const char *name = choices->name(choices->data, i);
        used += (size_t)snprintf(list + used, sizeof list - used, name ? "%s%zu (%s)" : "%s%zu",
                                 i > 0 ? ", " : "", i, name);
    }
    return error_set(error, -ENOENT, "there is no %s '%s'; the file has %s", choices->noun, wanted,
                     list);
}
