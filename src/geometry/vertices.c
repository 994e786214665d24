#include "geometry/vertices.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hash.h"
#include "base/macros.h"
#include "geometry/ranges.h"

enum { FIXED_STREAMS = 10, LOOK_AHEAD = 16 };

/* One per-vertex array. */
struct stream {
    void *owner; /* the mesh's pointer to it */
    char *items;
    size_t item_size;
};

struct streams {
    struct stream *items; /* positions first */
    size_t count;
};

struct stream_copy {
    struct stream from;
    char *to;
    const uint32_t *sources;
};

/* Finds the vertices that have one position and match in the other streams. */
struct matcher {
    const struct mesh *mesh;
    struct streams others;
    atomic_uint *table; /* the first such vertex + 1 */
    size_t size;
    uint32_t *firsts; /* for each vertex; on the way there, its slot in the table */
};

struct renumbering {
    uint32_t *indices;
    const uint32_t *numbers;
    atomic_bool *used; /* of the new numbers; may be NULL */
};

#define STREAM(array) ((struct stream){ &(array), (char *)(array), sizeof *(array) })

void *allocate_zeroed(size_t count, size_t item_size)
{
    void *items = calloc(MAX(count, 1), item_size);
    if (items)
        ask_for_huge_pages(items, count * item_size);
    return items;
}

static void add_stream(struct streams *streams, struct stream stream)
{
    if (stream.items)
        streams->items[streams->count++] = stream;
}

static struct streams list_streams(struct mesh *mesh)
{
    const size_t most = FIXED_STREAMS + 3 * (size_t)mesh->target_count;
    struct streams streams = { calloc(most, sizeof *streams.items), 0 };
    if (!streams.items)
        return streams;
    const struct stream harmonics = { &mesh->harmonics, (char *)mesh->harmonics,
                                      mesh_harmonic_bytes(mesh) };
    const struct stream fixed[FIXED_STREAMS] = {
        STREAM(mesh->positions), STREAM(mesh->normals),
        STREAM(mesh->tangents),  STREAM(mesh->uvs[0]),
        STREAM(mesh->uvs[1]),    STREAM(mesh->colors),
        STREAM(mesh->joints),    STREAM(mesh->weights),
        STREAM(mesh->splats),    harmonics,
    };
    for (size_t i = 0; i < FIXED_STREAMS; i++)
        add_stream(&streams, fixed[i]);
    for (uint32_t i = 0; i < mesh->target_count; i++) {
        add_stream(&streams, STREAM(mesh->targets[i].positions));
        add_stream(&streams, STREAM(mesh->targets[i].normals));
        add_stream(&streams, STREAM(mesh->targets[i].tangents));
    }
    return streams;
}

static void copy_items(void *data, uint32_t first, uint32_t end)
{
    const struct stream_copy copy = *(const struct stream_copy *)data;
    const size_t size = copy.from.item_size;
    if (size % sizeof(uint32_t) != 0) {
        for (size_t i = first; i < end; i++)
            memcpy(copy.to + i * size, copy.from.items + copy.sources[i] * size, size);
        return;
    }
    /* The compiler copies whole words without a call. */
    for (size_t i = first; i < end; i++)
        for (size_t at = 0; at < size; at += sizeof(uint32_t))
            memcpy(copy.to + i * size + at, copy.from.items + copy.sources[i] * size + at,
                   sizeof(uint32_t));
}

int mesh_select_vertices(struct mesh *mesh, const uint32_t *sources, uint32_t count,
                         struct pool *pool)
{
    const struct streams streams = list_streams(mesh);
    size_t done = 0;
    for (; done < streams.count; done++) {
        const struct stream stream = streams.items[done];
        struct stream_copy copy = { stream, allocate_zeroed(count, stream.item_size), sources };
        if (!copy.to)
            break;
        ranges_run(pool, copy_items, &copy, count);
        free(stream.items);
        memcpy(stream.owner, &copy.to, sizeof copy.to);
    }
    const int result = streams.items && done == streams.count ? 0 : -ENOMEM;
    free(streams.items);
    mesh->vertex_count = count;
    return result;
}

static uint64_t hash_vertex(const struct mesh *mesh, struct streams others, uint32_t vertex)
{
    /* Adding zero turns -0 into 0: mirrored halves of a model meet at both. */
    const float *p = mesh->positions[vertex];
    const float position[4] = { p[0] + 0.0f, p[1] + 0.0f, p[2] + 0.0f, 0 };
    uint64_t hash = hash_bytes(0, position, sizeof position);
    for (const struct stream *s = others.items; s != others.items + others.count; s++)
        hash = hash_bytes(hash, s->items + vertex * s->item_size, s->item_size);
    return hash_word(hash, 0);
}

static bool vertices_match(const struct mesh *mesh, struct streams others, uint32_t a, uint32_t b)
{
    const float *p = mesh->positions[a], *q = mesh->positions[b];
    /* Written so that NaN matches: a heap of them would otherwise fill one endless chain. */
    if (islessgreater(p[0], q[0]) || islessgreater(p[1], q[1]) || islessgreater(p[2], q[2]))
        return false;
    for (const struct stream *s = others.items; s != others.items + others.count; s++)
        if (memcmp(s->items + a * s->item_size, s->items + b * s->item_size, s->item_size) != 0)
            return false;
    return true;
}

/* Returns the slot of the vertex and its equals, which is left with the lowest of them. */
static size_t enter_vertex(const struct matcher *matcher, uint32_t vertex, size_t slot)
{
    for (uint32_t held = matcher->table[slot];;) {
        if (held && !vertices_match(matcher->mesh, matcher->others, held - 1, vertex)) {
            slot = (slot + 1) & (matcher->size - 1);
            held = matcher->table[slot];
        } else if ((held && held <= vertex) ||
                   atomic_compare_exchange_weak(&matcher->table[slot], &held, vertex + 1)) {
            return slot;
        }
    }
}

static void enter_vertices(void *data, uint32_t first, uint32_t end)
{
    const struct matcher *matcher = data;
    uint32_t *slots = matcher->firsts;
    /* Hashed beforehand, so that the table and what it names can be fetched ahead of need. */
    for (uint32_t i = first; i < end; i++)
        slots[i] = (uint32_t)(hash_vertex(matcher->mesh, matcher->others, i) & (matcher->size - 1));
    for (uint32_t i = first; i < end; i++) {
        if (end - i > 2 * LOOK_AHEAD) {
            __builtin_prefetch(&matcher->table[slots[i + 2 * LOOK_AHEAD]]);
            const uint32_t held = matcher->table[slots[i + LOOK_AHEAD]];
            __builtin_prefetch(matcher->mesh->positions[held - (held > 0)]);
        }
        slots[i] = (uint32_t)enter_vertex(matcher, i, slots[i]);
    }
}

static void look_up_vertices(void *data, uint32_t first, uint32_t end)
{
    const struct matcher *matcher = data;
    for (uint32_t i = first; i < end; i++)
        matcher->firsts[i] =
            atomic_load_explicit(&matcher->table[matcher->firsts[i]], memory_order_relaxed) - 1;
}

static uint32_t *find_equals(const struct mesh *mesh, struct streams others, struct pool *pool)
{
    struct matcher matcher = { .mesh = mesh, .others = others, .size = 16 };
    while (matcher.size < (size_t)mesh->vertex_count * 2)
        matcher.size *= 2;
    matcher.table = allocate_zeroed(matcher.size, sizeof *matcher.table);
    if (matcher.table)
        matcher.firsts = allocate_zeroed(mesh->vertex_count, sizeof *matcher.firsts);
    if (matcher.firsts) {
        ranges_run(pool, enter_vertices, &matcher, mesh->vertex_count);
        ranges_run(pool, look_up_vertices, &matcher, mesh->vertex_count);
    }
    free(matcher.table);
    return matcher.firsts;
}

uint32_t *mesh_find_places(const struct mesh *mesh, struct pool *pool)
{
    struct stream none;
    return find_equals(mesh, (struct streams){ &none, 0 }, pool);
}

static void renumber_range(void *data, uint32_t first, uint32_t end)
{
    const struct renumbering job = *(const struct renumbering *)data;
    for (uint32_t i = first; i < end; i++)
        job.indices[i] = job.numbers[job.indices[i]];
    /* Looking first keeps the workers from taking cache lines from one another. */
    for (uint32_t i = first; job.used && i < end; i++)
        if (!atomic_load_explicit(&job.used[job.indices[i]], memory_order_relaxed))
            atomic_store_explicit(&job.used[job.indices[i]], true, memory_order_relaxed);
}

void mesh_renumber(struct mesh *mesh, const uint32_t *numbers, struct pool *pool)
{
    ranges_run(pool, renumber_range, &(struct renumbering){ mesh->indices, numbers },
               mesh->index_count);
}

/* Keeps the vertices that `firsts` names and the indices use, in their order. */
static int keep_used(struct mesh *mesh, uint32_t *firsts, struct pool *pool)
{
    atomic_bool *used = allocate_zeroed(mesh->vertex_count, sizeof *used);
    uint32_t *numbers = allocate_zeroed(mesh->vertex_count, sizeof *numbers);
    int result = used && numbers ? 0 : -ENOMEM;
    if (!result)
        ranges_run(pool, renumber_range, &(struct renumbering){ mesh->indices, firsts, used },
                   mesh->index_count);
    uint32_t *sources = firsts, count = 0;
    for (uint32_t vertex = 0; !result && vertex < mesh->vertex_count; vertex++) {
        sources[count] = vertex;
        numbers[vertex] = count;
        count += atomic_load_explicit(&used[vertex], memory_order_relaxed);
    }
    if (!result && count < mesh->vertex_count) {
        mesh_renumber(mesh, numbers, pool);
        result = mesh_select_vertices(mesh, sources, count, pool);
    }
    free(numbers);
    free(used);
    return result;
}

int mesh_weld_with_pool(struct mesh *mesh, struct pool *pool)
{
    if (!mesh->vertex_count)
        return 0;
    const struct streams streams = list_streams(mesh);
    if (!streams.items)
        return -ENOMEM;
    uint32_t *firsts =
        find_equals(mesh, (struct streams){ streams.items + 1, streams.count - 1 }, pool);
    const int result = firsts ? keep_used(mesh, firsts, pool) : -ENOMEM;
    free(firsts);
    free(streams.items);
    return result;
}

int mesh_weld(struct mesh *mesh)
{
    return mesh_weld_with_pool(mesh, NULL);
}
