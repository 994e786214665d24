#include "load/cache/light.h"

#include "load/cache/cache_private.h"
#include "scene/indirect/trace.h"

struct cached_light {
    struct field_store store; /* first, so that each leads to the other */
    struct cache_options options;
};

static struct store_key key_of(const struct iovec *inputs, size_t input_count)
{
    struct store_key key = { .version = *cache_build_digest() };
    digest_add_text(&key.name, "light");
    for (size_t i = 0; i < input_count; i++)
        digest_add(&key.name, inputs[i].iov_base, inputs[i].iov_len);
    return key;
}

void light_record_write(struct record *record, const struct light_field *field)
{
    const struct field_shape *shape = &field->shape;
    record_array(record, &shape, sizeof *shape);
    record_array(record, (void *)&field->slabs, field_slab_bytes(shape));
    record_array(record, (void *)&field->cells, field_cell_bytes(shape));
}

bool light_record_read(struct record *record, struct light_field *field)
{
    const struct field_shape *shape;
    const struct field_slab *slabs;
    const void *cells;
    return record_array(record, &shape, sizeof *shape) && field_shape_is_sound(shape) &&
           record_array(record, &slabs, field_slab_bytes(shape)) &&
           record_array(record, &cells, field_cell_bytes(shape)) &&
           light_field_init_copy(field, shape, slabs, cells) == 0;
}

static bool fetch(struct field_store *store, const struct iovec *inputs, size_t input_count,
                  struct light_field *field, const atomic_bool *cancelled)
{
    const struct cached_light *cached = (struct cached_light *)store;
    if (!cache_build_digest())
        return false;
    struct store_entry entry = { 0 };
    int result = store_entry_init(&entry, &cached->options.store, key_of(inputs, input_count),
                                  SIZE_MAX, cancelled);
    if (result == 0) {
        struct record record;
        record_init_reading(&record, entry.bytes, entry.size);
        result = light_record_read(&record, field) ? 0 : -EBADMSG;
        record_finish(&record);
    }
    store_entry_finish(&entry);
    return cache_log_lookup("light", result) == 0;
}

static void keep(struct field_store *store, const struct iovec *inputs, size_t input_count,
                 const struct light_field *field, double seconds_taken,
                 const atomic_bool *cancelled)
{
    const struct cached_light *cached = (struct cached_light *)store;
    if (seconds_taken < cached->options.least_seconds || !field->cells || !cache_build_digest())
        return;
    struct record record;
    record_init_writing(&record);
    light_record_write(&record, field);
    const int result = record_seal(&record)
                           ?: store_write(&cached->options.store, key_of(inputs, input_count),
                                          record.pieces.items, record.pieces.count, cancelled);
    if (result < 0)
        log_debug("cache: cannot keep light in %s: %s", cached->options.store.folder,
                  strerror(-result));
    else
        log_debug("cache: kept light in %s", cached->options.store.folder);
    record_finish(&record);
}

static void destroy(struct scene_attachment *attachment)
{
    free(attachment);
}

void cache_lend_field_store(struct scene *scene, const struct cache_options *options)
{
    struct cached_light *cached = scene->field_store ? NULL : malloc(sizeof *cached);
    if (!cached)
        return;
    *cached = (struct cached_light){ { { destroy }, fetch, keep }, *options };
    scene->field_store = &cached->store.attachment;
}
