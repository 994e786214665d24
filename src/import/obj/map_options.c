#include "import/obj/map_options.h"

/* Unlike scanner_numbers, this leaves alone a file name that starts with digits. */
static size_t read_arguments(struct scanner *scanner, double *values, size_t most)
{
    for (size_t count = 0; count < most; count++) {
        struct scanner ahead = *scanner;
        const struct word word = scanner_word(&ahead);
        double value;
        if (word.length == 0 || number_parse(word.text, &value) != word.text + word.length)
            return count;
        values[count] = value;
        *scanner = ahead;
    }
    return most;
}

static bool read_map_option(struct scanner *scanner, struct map *map, float *strength)
{
    static const char *const with_a_word[] = { "-blendu",  "-blendv", "-cc",
                                               "-imfchan", "-type",   "-colorspace" };
    const struct word option = scanner_word(scanner);
    double values[3] = { 0 };
    if (word_is(option, "-s")) {
        const size_t count = read_arguments(scanner, values, 3);
        for (size_t axis = 0; axis < MIN(count, 2); axis++)
            map->transform[axis][axis] = (float)values[axis];
    } else if (word_is(option, "-o")) {
        read_arguments(scanner, values, 3);
        map->transform[0][2] = (float)values[0];
        map->transform[1][2] = (float)values[1];
    } else if (word_is(option, "-bm")) {
        *strength = read_arguments(scanner, values, 1) ? (float)values[0] : *strength;
    } else if (word_is(option, "-clamp")) {
        map->sampler.wrap[0] = map->sampler.wrap[1] =
            word_is(scanner_word(scanner), "on") ? WRAP_CLAMP : WRAP_REPEAT;
    } else if (word_is(option, "-t") || word_is(option, "-mm") || word_is(option, "-boost") ||
               word_is(option, "-texres")) {
        read_arguments(scanner, values, 3);
    } else {
        for (size_t i = 0; i < COUNT_OF(with_a_word); i++)
            if (word_is(option, with_a_word[i]))
                return scanner_word(scanner).length > 0;
        scanner->at = option.text;
        return false;
    }
    return true;
}

static void read_map_options(struct scanner *scanner, struct map *map, float *strength)
{
    while (read_map_option(scanner, map, strength))
        continue;
}

/* Maya puts options after the name. Reads those, and returns where the name ends; NULL if none. */
static const char *read_late_options(struct scanner line, struct map *map, float *strength)
{
    while (scanner_word(&line).length > 0) {
        const char *end = line.at;
        struct map changed = *map;
        float changed_strength = *strength;
        if (!read_map_option(&line, &changed, &changed_strength))
            continue;
        read_map_options(&line, &changed, &changed_strength);
        if (!scanner_has_more(&line)) {
            *map = changed;
            *strength = changed_strength;
            return end;
        }
    }
    return NULL;
}

const char *map_options_read(struct scanner *scanner, struct map *map, float *strength)
{
    read_map_options(scanner, map, strength);
    return read_late_options(*scanner, map, strength);
}
