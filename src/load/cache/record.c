#include "load/cache/record.h"

#include <assert.h>
#include <errno.h>

#include "scene/transfer.h"

static int append_field(void *data, void *bytes, size_t size)
{
    struct record *record = data;
    if (!ARRAY_RESERVE(&record->fields, record->fields.count + size))
        return -ENOMEM;
    memcpy(record->fields.items + record->fields.count, bytes, size);
    record->fields.count += size;
    return 0;
}

static int take_field(void *data, void *bytes, size_t size)
{
    struct record *record = data;
    if (size > record->fields_end - record->next_field)
        return -EPROTO;
    memcpy(bytes, record->bytes + record->next_field, size);
    record->next_field += size;
    return 0;
}

void record_init_writing(struct record *record)
{
    *record = (struct record){ .wire = { .move = append_field, .data = record } };
    wire_bytes(&record->wire, &(uint64_t){ 0 }, sizeof(uint64_t));
    if (!ARRAY_APPEND(&record->pieces))
        wire_fail(&record->wire, -ENOMEM);
}

void record_init_reading(struct record *record, const void *bytes, size_t size)
{
    assert((uintptr_t)bytes % STORE_ALIGNMENT == 0);
    *record = (struct record){
        .wire = { true, take_field, record, .budget = transfer_memory_limit() },
        .bytes = bytes,
        .size = size - size % STORE_ALIGNMENT,
        .fields_end = size,
    };
    uint64_t end = 0;
    wire_bytes(&record->wire, &end, sizeof end);
    if (wire_require(&record->wire, end >= sizeof end && end <= record->size)) {
        record->fields_end = (size_t)end;
        record->next_array = ROUND_UP(record->fields_end, STORE_ALIGNMENT);
    }
}

void record_finish(struct record *record)
{
    ARRAY_FINISH(&record->fields);
    ARRAY_FINISH(&record->pieces);
}

bool record_array(struct record *record, void *pointer, size_t size)
{
    if (record->wire.reading) {
        if (!wire_require(&record->wire, size <= record->size - record->next_array))
            return false;
        const char *array = record->bytes + record->next_array;
        memcpy(pointer, &array, sizeof array);
        record->next_array += ROUND_UP(size, STORE_ALIGNMENT);
        return true;
    }
    struct iovec *piece = ARRAY_APPEND(&record->pieces);
    if (piece) {
        memcpy(&piece->iov_base, pointer, sizeof piece->iov_base);
        piece->iov_len = size;
    } else {
        wire_fail(&record->wire, -ENOMEM);
    }
    return record->wire.status == 0;
}

int record_seal(struct record *record)
{
    if (record->wire.status < 0)
        return record->wire.status;
    const uint64_t end = record->fields.count;
    memcpy(record->fields.items, &end, sizeof end);
    record->pieces.items[0] = (struct iovec){ record->fields.items, record->fields.count };
    return 0;
}
