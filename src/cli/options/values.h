/* Strict readers for the values of options: all of the text counts, and nothing is guessed.
 * Each gives 0, or -EINVAL with what was expected. */
#pragma once

#include <stdint.h>

#include "base/error.h"

int text_to_integer(const char *text, uint32_t low, uint32_t high, uint32_t *value,
                    struct error *error);
int text_to_number(const char *text, double low, double high, double *value, struct error *error);
/* Returns the index of `text` in a NULL-terminated list. */
int text_to_choice(const char *text, const char *const *choices, struct error *error);

struct picture_size {
    int32_t width, height;
};

struct picture_point {
    int32_t x, y;
};

/* Option parsers, each with the type of its field. */
int parse_switch(void *field, const char *text, struct error *error);  /* bool */
int parse_text(void *field, const char *text, struct error *error);    /* const char * */
int parse_count(void *field, const char *text, struct error *error);   /* uint32_t, from 1 */
int parse_seconds(void *field, const char *text, struct error *error); /* double, from 0 */
int parse_size(void *field, const char *text, struct error *error);    /* struct picture_size */
int parse_point(void *field, const char *text, struct error *error);   /* struct picture_point */
