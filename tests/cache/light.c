/* Traced light in the cache. */
#include "base/hash.h"
#include "base/log.h"
#include "cache/fixture.h"
#include "scene/indirect/illumination.h"

static const char scene_text[] = "nodes:\n"
                                 "- {shape: box}\n"
                                 "- {shape: box, scale: [3, 0.1, 3]}\n";

static void count_hits(void *data, enum log_level level, const char *message)
{
    (void)level;
    *(int *)data += strstr(message, "using light") != NULL;
}

/* Returns a hash of the field. */
static uint64_t trace_cached(const char *override, int wanted_hits)
{
    const struct load_options options = { .overrides = &override,
                                          .override_count = override != NULL,
                                          .cache.store = { CACHE_FOLDER, 1 << 30 } };
    struct scene *scene = load_scene("boxes.yaml", &options, NULL);
    ck_assert_ptr_nonnull(scene);
    int hits = 0;
    log_set_handler(count_hits, &hits);
    scene_illuminate(scene, &(struct illumination_request){ .waits = true });
    log_set_handler(NULL, NULL);
    ck_assert_int_eq(hits, wanted_hits);
    const struct light_field *field = scene->indirect.latest.field;
    ck_assert_ptr_nonnull(field);
    const uint64_t hash = hash_bytes(hash_bytes(0, field->cells, field_cell_bytes(&field->shape)),
                                     field->slabs, field_slab_bytes(&field->shape));
    scene_destroy(scene);
    return hash;
}

TEST(light_is_kept_for_as_long_as_nothing_that_it_depends_on_changes)
{
    scratch_write_text("boxes.yaml", scene_text);
    const uint64_t traced = trace_cached(NULL, 0);
    ck_assert_uint_eq(trace_cached("camera.fov=20", 1), traced);
    ck_assert_uint_ne(trace_cached("environment=sky", 0), traced);
    ck_assert_uint_ne(trace_cached("nodes.0.translate=[0.3, 0, 0]", 0), traced);
}
END_TEST

TEST(damaged_light_is_traced_again)
{
    scratch_write_text("boxes.yaml", scene_text);
    const uint64_t traced = trace_cached(NULL, 0);
    ck_assert_uint_eq(list_cache()->gl_pathc, 1);
    flip_byte(list_cache()->gl_pathv[0], 1000);
    ck_assert_uint_eq(trace_cached(NULL, 0), traced);
    ck_assert_uint_eq(trace_cached(NULL, 1), traced);
}
END_TEST
