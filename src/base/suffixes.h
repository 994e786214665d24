/* What a file's name suggests. Content decides how a file is read; names only choose among the
 * files of a folder or an archive. */
#pragma once

#include <stdbool.h>

/* The file that makes a folder a capture in the SOG format. */
#define SOG_CONTENTS "meta.json"

/* Whether the name ends in a dot and this suffix, in any letter case, perhaps followed by ".gz". */
bool suffix_is(const char *name, const char *suffix);
bool suffix_is_archive(const char *name);
bool suffix_is_scene(const char *name);
/* 0 unless it is a model's. Otherwise, what a byte of such a file is worth against one of another
 * format, when the same model comes in several. */
double suffix_model_weight(const char *name);
/* Whether it is one that some models have, and other files too: a table, or SOG's meta.json. */
bool suffix_may_be_model(const char *name);
