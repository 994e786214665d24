/* The content of an entry: small fields, which a wire copies and checks, and after them large
 * arrays, which are used where they lie. As with a wire, the same calls write and read. */
#pragma once

#include "base/array.h"
#include "base/wire.h"
#include "load/cache/store.h"

/* The wire points to it, so it must not be moved while that is in use. */
struct record {
    struct wire wire;

    /* Of one that is written. The fields start with their own size, and are the first piece. */
    ARRAY(char) fields;
    ARRAY(struct iovec) pieces;

    /* Of one that is read: the content, and offsets into it. */
    const char *bytes;
    size_t size, next_field, fields_end, next_array;
};

void record_init_writing(struct record *record);
/* Borrows the bytes, which start at a multiple of STORE_ALIGNMENT and may hold anything. */
void record_init_reading(struct record *record, const void *bytes, size_t size);
void record_finish(struct record *record);

/* Takes the address of a pointer. A writer borrows the array, and a reader lends one that must not
 * be written to. Returns whether all is still well. */
bool record_array(struct record *record, void *pointer, size_t size);

/* Makes `pieces` ready for store_write. Gives the wire's status. */
int record_seal(struct record *record);
