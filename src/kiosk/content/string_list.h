/* Lists of strings that own them. A zeroed one is empty. */
#pragma once

#include "base/array.h"

struct string_list {
    ARRAY(char *) list;
};

void string_list_finish(struct string_list *strings);

/* These append copies, and give 0 or -ENOMEM. */
int string_list_add(struct string_list *strings, const char *const *more, size_t count);
int string_list_add_all(struct string_list *strings, const struct string_list *more);
/* For "key=value": one with the same key is dropped first. */
int string_list_assign(struct string_list *strings, const char *assignment);

/* Leaves `from` empty. */
void string_list_move(struct string_list *to, struct string_list *from);
bool string_list_equal(const struct string_list *a, const struct string_list *b);
