#include "kiosk/content/string_list.h"

#include <errno.h>

void string_list_finish(struct string_list *strings)
{
    for (size_t i = 0; i < strings->list.count; i++)
        free(strings->list.items[i]);
    ARRAY_FINISH(&strings->list);
}

int string_list_add(struct string_list *strings, const char *const *more, size_t count)
{
    if (!ARRAY_RESERVE(&strings->list, strings->list.count + count))
        return -ENOMEM;
    for (size_t i = 0; i < count; i++) {
        char *copy = strdup(more[i]);
        if (!copy)
            return -ENOMEM;
        strings->list.items[strings->list.count++] = copy;
    }
    return 0;
}

int string_list_add_all(struct string_list *strings, const struct string_list *more)
{
    return string_list_add(strings, (const char *const *)more->list.items, more->list.count);
}

int string_list_assign(struct string_list *strings, const char *assignment)
{
    const size_t key_length = strcspn(assignment, "=") + 1;
    size_t kept = 0;
    for (size_t i = 0; i < strings->list.count; i++) {
        if (strncmp(strings->list.items[i], assignment, key_length) == 0)
            free(strings->list.items[i]);
        else
            strings->list.items[kept++] = strings->list.items[i];
    }
    strings->list.count = kept;
    return string_list_add(strings, &assignment, 1);
}

void string_list_move(struct string_list *to, struct string_list *from)
{
    string_list_finish(to);
    *to = *from;
    *from = (struct string_list){ 0 };
}

bool string_list_equal(const struct string_list *a, const struct string_list *b)
{
    if (a->list.count != b->list.count)
        return false;
    for (size_t i = 0; i < a->list.count; i++)
        if (strcmp(a->list.items[i], b->list.items[i]) != 0)
            return false;
    return true;
}
