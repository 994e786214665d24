#include "kiosk/content/words.h"

#include <errno.h>

void words_finish(struct words *words)
{
    for (size_t i = 0; i < words->list.count; i++)
        free(words->list.items[i]);
    ARRAY_FINISH(&words->list);
}

int words_add(struct words *words, const char *const *more, size_t count)
{
    if (!ARRAY_RESERVE(&words->list, words->list.count + count))
        return -ENOMEM;
    for (size_t i = 0; i < count; i++) {
        char *copy = strdup(more[i]);
        if (!copy)
            return -ENOMEM;
        words->list.items[words->list.count++] = copy;
    }
    return 0;
}

int words_add_all(struct words *words, const struct words *more)
{
    return words_add(words, (const char *const *)more->list.items, more->list.count);
}

int words_assign(struct words *words, const char *assignment)
{
    const size_t key_length = strcspn(assignment, "=") + 1;
    size_t kept = 0;
    for (size_t i = 0; i < words->list.count; i++) {
        if (strncmp(words->list.items[i], assignment, key_length) == 0)
            free(words->list.items[i]);
        else
            words->list.items[kept++] = words->list.items[i];
    }
    words->list.count = kept;
    return words_add(words, &assignment, 1);
}

void words_move(struct words *to, struct words *from)
{
    words_finish(to);
    *to = *from;
    *from = (struct words){ 0 };
}

bool words_equal(const struct words *a, const struct words *b)
{
    if (a->list.count != b->list.count)
        return false;
    for (size_t i = 0; i < a->list.count; i++)
        if (strcmp(a->list.items[i], b->list.items[i]) != 0)
            return false;
    return true;
}
