/* Runs the built program as a user would, in a folder of the test's own. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "scratch.h"

struct program_result {
    int status;
    const char *out, *err; /* they last until the next run */
    size_t out_size;
};

/* Enters that folder, and puts "square.yaml" in it: an unlit square of 2 by 2 in
 * #ff8000 on #0000ff. At 32x16 it covers x from 12 to 19 and y from 4 to 11, and it moves right by
 * four pixels a second for two seconds. */
void enter_test_folder(void);

/* `words` go through the shell, so they can quote and redirect. */
struct program_result run_vitrine(const char *words);
/* The same, with a SIGTERM as soon as the program has started, or once it is drawing. */
struct program_result terminate_vitrine(const char *words, bool once_drawing);
/* Expects success and one JSON object, which the caller releases. */
json_t *run_for_json(const char *words);
double number_at(const json_t *object, const char *key);
