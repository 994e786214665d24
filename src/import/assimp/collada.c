/* Rewrites Collada, in place, around the faults of assimp's reader. */
#include <assimp/version.h>
#include <ctype.h>

#include "import/readers.h"

/* It stumbles over blanks before the numbers in an element. */
static void trim_content(struct bytes *text)
{
    size_t size = 0;
    for (size_t i = 0; i < text->size; i++)
        if (size == 0 || text->data[size - 1] != '>' || !isspace((uint8_t)text->data[i]))
            text->data[size++] = text->data[i];
    text->size = size;
    text->data[size] = '\0';
}

/* Each gives NULL if it is not there, or if there is nowhere to start from. */
static char *find_next(char *from, const char *end, const char *part)
{
    return from ? memmem(from, (size_t)(end - from), part, strlen(part)) : NULL;
}

static char *find_previous(char *from, const char *start, const char *part)
{
    for (; from && from > start; from--)
        if (!strncmp(from, part, strlen(part)))
            return from;
    return NULL;
}

/* Version 5.2 refuses every file with a morph. It takes the # for part of the mesh's id, and sees
 * an input only as the controller's first child. So that of the targets moves there, and the
 * weights lose their id, since it goes on to look for them under an empty one. */
static void mend_morph(char *morph, const char *end)
{
    char *mark = find_next(morph, end, "#");
    char *weights = find_previous(find_next(morph, end, "<float_array"), morph, "<source");
    char *id = find_next(weights, end, " id=");
    char *semantic = find_next(find_next(morph, end, "<targets"), end, "MORPH_TARGET");
    char *input = find_previous(semantic, morph, "<input");
    char *next = find_next(semantic, end, "<input");
    const char *input_end = next ? next : find_next(semantic, end, "</targets");
    if (!mark || !id || !input || !input_end)
        return;
    id[1] = '_';
    mark[0] = mark[-1];
    mark[-1] = ' ';
    const size_t length = (size_t)(input_end - input);
    char *copy = must_have(strndup(input, length));
    memmove(morph + length, morph, (size_t)(input - morph));
    memcpy(morph, copy, length);
    free(copy);
}

/* It writes the values of a channel that moves no transform out of bounds, but passes over one
 * whose target has two slashes. */
static void silence_channels(struct import *import, char *text)
{
    static const char attribute[] = "target=";
    for (char *tag, *end = text; (tag = strstr(end, "<channel ")) && (end = strchr(tag, '>'));) {
        char *target = find_next(tag, end, attribute);
        if (!target || target + strlen(attribute) == end)
            continue;
        target += strlen(attribute);
        const char *target_end = memchr(target + 1, *target, (size_t)(end - target - 1));
        if (!target_end || target_end < target + 3)
            continue;
        const bool is_morph = find_next(target, target_end, "morph-weights");
        if (is_morph)
            import_warn(import, "the animation of morph targets is left out; export it as glTF");
        if (is_morph || !find_next(target, target_end, "/"))
            memset(target + 1, '/', 2);
    }
}

void collada_tidy(struct import *import, struct bytes *text)
{
    trim_content(text);
    silence_channels(import, text->data);
    if (aiGetVersionMajor() > 5 || aiGetVersionMinor() > 2)
        return;
    for (char *morph, *end = text->data;
         (morph = strstr(end, "<morph ")) && (end = strstr(morph, "</morph>"));)
        mend_morph(morph, end);
}
