/* The second half of a load: meshes and textures come from their entries, or go to them. */
#include "load/cache/backing.h"
#include "load/cache/cache_private.h"
#include "load/cache/light.h"

/* Smaller entries are read into memory: that needs no guard, and gives huge pages. Those matter
 * more to textures, which every pixel reads all over. */
enum { LEAST_MAPPED_MESH_BYTES = 8 << 20, LEAST_MAPPED_TEXTURE_BYTES = 128 << 20 };

enum product_kind { PRODUCT_MESHES, PRODUCT_TEXTURES };

static const char *const product_names[] = { "meshes", "textures" };

/* The meshes or the textures of one file, as this scene needs them. */
struct product {
    enum product_kind kind;
    const struct cached_file *file;
    struct store_key key;
    struct texture_plans plans;
    bool is_restored;
};

struct cached_preparation {
    struct cache *cache;
    struct scene *scene;
    struct backing *backing;
    const atomic_bool *cancelled;
    struct mesh_needs *needs;
    struct texture_plans plans;
    ARRAY(struct product) products;
};

struct cache *cache_create(const struct cache_options *options)
{
    const bool is_on = *options->store.folder && options->store.max_bytes > 0;
    struct cache *cache = is_on ? calloc(1, sizeof *cache) : NULL;
    if (cache)
        cache->options = *options;
    return cache;
}

void cache_destroy(struct cache *cache)
{
    if (!cache)
        return;
    ARRAY_FINISH(&cache->files);
    ARRAY_FINISH(&cache->refused_outlines);
    ARRAY_FINISH(&cache->known.list);
    free(cache);
}

bool cache_asks_for_retry(struct cache *cache)
{
    if (!cache || !cache->must_retry)
        return false;
    cache->must_retry = false;
    cache->files.count = 0;
    return true;
}

static struct product *add_product(struct cached_preparation *preparation,
                                   const struct cached_file *file, enum product_kind kind)
{
    struct product *product = ARRAY_APPEND(&preparation->products);
    if (product) {
        *product = (struct product){ .kind = kind, .file = file, .key = file->key };
        digest_add_text(&product->key.name, product_names[kind]);
    }
    return product;
}

static int list_meshes(struct cached_preparation *preparation, const struct cached_file *file)
{
    if (file->geometries.count == 0)
        return 0;
    struct product *product = add_product(preparation, file, PRODUCT_MESHES);
    if (!product)
        return -ENOMEM;
    const struct mesh_needs *needs = &preparation->needs[file->geometries.first];
    /* Only a change in needs goes into the name, so that it outlasts most edits to the model. */
    for (size_t i = 0; i < file->geometries.count; i++) {
        if (i == 0 || memcmp(&needs[i], &needs[i - 1], sizeof *needs) != 0) {
            digest_add(&product->key.name, &i, sizeof i);
            digest_add(&product->key.name, &needs[i], sizeof *needs);
        }
    }
    return 0;
}

static const struct cached_file *owner_of(const struct cache *cache, int32_t image)
{
    for (size_t i = 0; image != NONE && i < cache->files.count; i++)
        if ((size_t)image - cache->files.items[i].images.first < cache->files.items[i].images.count)
            return &cache->files.items[i];
    return NULL;
}

/* A texture that interleaves several files is kept with the first, provided all have a key. */
static const struct cached_file *keeper_of(const struct cache *cache,
                                           const struct texture_plan *plan)
{
    const struct cached_file *first = NULL;
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++) {
        const struct cached_file *owner = owner_of(cache, plan->images[slot]);
        if (!owner && plan->images[slot] != NONE)
            return NULL;
        first = first ?: owner;
    }
    return first;
}

static void add_plan_to_key(struct store_key *key, const struct cache *cache,
                            const struct texture_plan *plan)
{
    digest_add(&key->name, &plan->sampler, sizeof plan->sampler);
    for (size_t slot = 0; slot < MAP_SLOT_COUNT; slot++) {
        const struct cached_file *owner = owner_of(cache, plan->images[slot]);
        if (!owner)
            continue;
        const size_t place[] = { slot, (size_t)plan->images[slot] - owner->images.first };
        digest_add(&key->name, place, sizeof place);
        digest_add(&key->name, &owner->key.name, sizeof owner->key.name);
        digest_add(&key->version, &owner->key.version, sizeof owner->key.version);
    }
}

static int list_textures(struct cached_preparation *preparation, const struct cached_file *file)
{
    struct product *product = NULL;
    for (size_t i = 0; file->images.count > 0 && i < preparation->plans.list.count; i++) {
        const struct texture_plan *plan = &preparation->plans.list.items[i];
        if (keeper_of(preparation->cache, plan) != file)
            continue;
        product = product ?: add_product(preparation, file, PRODUCT_TEXTURES);
        struct texture_plan *kept = product ? ARRAY_APPEND(&product->plans.list) : NULL;
        if (!kept)
            return -ENOMEM;
        *kept = *plan;
        add_plan_to_key(&product->key, preparation->cache, plan);
    }
    return 0;
}

static int list_products(struct cached_preparation *preparation)
{
    preparation->backing = backing_of(preparation->scene, &preparation->cache->options);
    preparation->needs = scene_find_mesh_needs(preparation->scene);
    if (!preparation->backing || !preparation->needs)
        return -ENOMEM;
    int result = scene_plan_textures(preparation->scene, &preparation->plans);
    for (size_t i = 0; i < preparation->cache->files.count && result == 0; i++) {
        const struct cached_file *file = &preparation->cache->files.items[i];
        result = list_meshes(preparation, file) ?: list_textures(preparation, file);
    }
    return result;
}

static void transfer_product(struct record *record, const struct cached_preparation *preparation,
                             const struct product *product, struct mapping *mapping)
{
    if (product->kind == PRODUCT_MESHES)
        prepared_transfer_meshes(record, preparation->scene, product->file->geometries,
                                 preparation->needs, mapping);
    else
        prepared_transfer_textures(record, preparation->scene, &product->plans);
}

static int restore(const struct cached_preparation *preparation, const struct product *product)
{
    const size_t threshold =
        product->kind == PRODUCT_MESHES ? LEAST_MAPPED_MESH_BYTES : LEAST_MAPPED_TEXTURE_BYTES;
    struct store_entry entry;
    const int result = store_entry_init(&entry, &preparation->cache->options.store, product->key,
                                        threshold, preparation->cancelled)
                           ?: backing_keep(preparation->backing, &entry);
    if (result < 0)
        return result;
    struct record record;
    record_init_reading(&record, entry.bytes, entry.size);
    transfer_product(&record, preparation, product, entry.mapping);
    return record.wire.status;
}

/* Says that a file's own vertices or pixels will be needed. NULL stands for one that has them. */
static int require_in_full(struct cache *cache, const struct cached_file *file)
{
    if (!file || !file->is_outline)
        return 0;
    struct digest *refused = ARRAY_APPEND(&cache->refused_outlines);
    if (!refused)
        return -ENOMEM;
    *refused = file->outline_name;
    cache->must_retry = true;
    return 0;
}

static int restore_products(struct cached_preparation *preparation)
{
    struct cache *cache = preparation->cache;
    int result = 0;
    for (size_t i = 0; i < preparation->products.count && result == 0; i++) {
        struct product *product = &preparation->products.items[i];
        product->is_restored =
            cache_log_lookup(product_names[product->kind], restore(preparation, product)) == 0;
        if (product->kind == PRODUCT_MESHES && !product->is_restored)
            result = require_in_full(cache, product->file);
    }
    for (size_t i = 0; i < preparation->plans.list.count; i++) {
        const struct texture_plan *plan = &preparation->plans.list.items[i];
        const bool is_made =
            scene_get_texels(preparation->scene, plan, &(struct stored_texels){ 0 });
        for (int slot = 0; !is_made && slot < MAP_SLOT_COUNT && result == 0; slot++)
            result = require_in_full(cache, owner_of(cache, plan->images[slot]));
    }
    return result;
}

static void store_products(const struct cached_preparation *preparation)
{
    for (size_t i = 0; i < preparation->products.count; i++) {
        const struct product *product = &preparation->products.items[i];
        if (product->is_restored)
            continue;
        struct record record;
        record_init_writing(&record);
        transfer_product(&record, preparation, product, NULL);
        backing_queue(preparation->backing, product->key, &record, product_names[product->kind]);
    }
    backing_start_writing(preparation->backing);
}

int cache_prepare_scene(struct cache *cache, struct scene *scene, struct pool *pool,
                        const struct load_monitor *monitor, struct error *error)
{
    if (cache)
        cache_lend_field_store(scene, &cache->options);
    if (!cache || cache->files.count == 0)
        return scene_prepare(scene, pool, error);
    struct cached_preparation preparation = { .cache = cache,
                                              .scene = scene,
                                              .cancelled = monitor->cancelled };
    int result = list_products(&preparation) ?: restore_products(&preparation);
    if (result < 0)
        error_no_memory(error);
    else
        result = cache->must_retry ? -EAGAIN : scene_prepare(scene, pool, error);
    if (result == 0)
        store_products(&preparation);
    for (size_t i = 0; i < preparation.products.count; i++)
        ARRAY_FINISH(&preparation.products.items[i].plans.list);
    ARRAY_FINISH(&preparation.products);
    ARRAY_FINISH(&preparation.plans.list);
    free(preparation.needs);
    return result;
}
