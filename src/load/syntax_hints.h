/* What an author usually did, when YAML refuses a text. Lines and columns count from 0. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Advice in brackets, by what a line holds; or "". */
const char *syntax_hint_for_line(const char *text, size_t size, size_t line);

/* Finds the first # up to `line` that was meant as text inside braces, and so hid their end.
 * YAML notices that only later, if at all. Moves `line` and `column` to it. */
bool syntax_find_hash_in_braces(const char *text, size_t size, size_t *line, size_t *column);
