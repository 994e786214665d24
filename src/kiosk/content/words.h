/* Lists of strings that own them. A zeroed one is empty. */
#pragma once

#include "base/array.h"

struct words {
    ARRAY(char *) list;
};

void words_finish(struct words *words);

/* These append copies, and give 0 or -ENOMEM. */
int words_add(struct words *words, const char *const *more, size_t count);
int words_add_all(struct words *words, const struct words *more);
/* For "key=value": one with the same key is dropped first. */
int words_assign(struct words *words, const char *assignment);

/* Leaves `from` empty. */
void words_move(struct words *to, struct words *from);
bool words_equal(const struct words *a, const struct words *b);
