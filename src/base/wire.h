/* Values on their way between two processes of one build, by a pipe or a file.
 *
 * The same calls write and read, so a message's layout and the range of each value are stated
 * once. The writer forces real numbers into their range. The reader trusts nothing: the first
 * value out of range sets `status`, and from then on everything reads as zero. */
#pragma once

#include <errno.h>
#include <stdint.h>

#include "base/array.h"

struct wire {
    bool reading;
    /* Moves all of `size` bytes, or gives a negative errno. */
    int (*move)(void *data, void *bytes, size_t size);
    void *data;
    size_t budget; /* the bytes that a reader may yet allocate */
    int status;    /* 0, an errno from `move`, -ENOMEM, or -EPROTO for a value out of range */
};

void wire_fail(struct wire *wire, int code);
/* Fails with -EPROTO unless the condition holds. Returns whether all is still well. */
bool wire_require(struct wire *wire, bool condition);

/* Each of these takes the value to write, and returns the one read or written. */
uint32_t wire_number(struct wire *wire, size_t value, size_t highest);
bool wire_flag(struct wire *wire, bool value);
/* NONE, or below `count`. */
int32_t wire_index(struct wire *wire, int32_t value, size_t count);

/* In place, for values of which every one is safe. Returns whether all is still well. */
bool wire_bytes(struct wire *wire, void *bytes, size_t size);
/* These work in place, on `count` packed values. */
void wire_floats(struct wire *wire, void *values, size_t count, float low, float high);
void wire_doubles(struct wire *wire, void *values, size_t count, double low, double high);

/* Each takes the address of a pointer. A reader allocates for it with malloc, and the memory is the
 * caller's to free whatever the status. */
void wire_string(struct wire *wire, char **text); /* may be NULL; cut to a path's length */
bool wire_allocate(struct wire *wire, void *pointer, size_t count, size_t item_size);
bool wire_array(struct wire *wire, void *pointer, size_t count, size_t item_size);
void wire_float_array(struct wire *wire, void *pointer, size_t count, float bound);
void wire_double_array(struct wire *wire, void *pointer, size_t count, double bound);

/* The length of an ARRAY, and then function(context, item) for each item. A reader's array grows as
 * its items arrive, so a false count allocates nothing. */
#define WIRE_LIST(wire, list, highest, function, context)                                       \
    for (size_t i = 0, n = wire_number(wire, (list)->count, highest); i < n && !(wire)->status; \
         i++) {                                                                                 \
        if (!(wire)->reading || ARRAY_APPEND(list))                                             \
            function(context, &(list)->items[i]);                                               \
        else                                                                                    \
            wire_fail(wire, -ENOMEM);                                                           \
    }
