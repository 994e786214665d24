#include "geometry/vertices.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hash.h"
#include "base/macros.h"

enum { FIXED_STREAMS = 8, LOOK_AHEAD = 16 };

static const uint32_t UNUSED = UINT32_MAX;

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

#define STREAM(array) ((struct stream){ &(array), (char *)(array), sizeof *(array) })

void *allocate_zeroed(size_t count, size_t item_size)
{
    return calloc(MAX(count, 1), item_size);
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
    const struct stream fixed[FIXED_STREAMS] = {
        STREAM(mesh->positions), STREAM(mesh->normals), STREAM(mesh->tangents),
        STREAM(mesh->uvs[0]),    STREAM(mesh->uvs[1]),  STREAM(mesh->colors),
        STREAM(mesh->joints),    STREAM(mesh->weights),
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

static int select_items(const struct stream *stream, const uint32_t *sources, uint32_t count)
{
    const size_t size = stream->item_size;
    char *selected = allocate_zeroed(count, size);
    if (!selected)
        return -ENOMEM;
    for (size_t i = 0; i < count; i++)
        memcpy(selected + i * size, stream->items + sources[i] * size, size);
    free(stream->items);
    memcpy(stream->owner, &selected, sizeof selected);
    return 0;
}

int mesh_select_vertices(struct mesh *mesh, const uint32_t *sources, uint32_t count)
{
    const struct streams streams = list_streams(mesh);
    int result = streams.items ? 0 : -ENOMEM;
    for (size_t i = 0; i < streams.count && !result; i++)
        result = select_items(&streams.items[i], sources, count);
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

/* For each vertex, the first that has its position and matches it in the other streams. */
static uint32_t *find_equals(const struct mesh *mesh, struct streams others)
{
    size_t size = 16;
    while (size < (size_t)mesh->vertex_count * 2)
        size *= 2;
    uint32_t *table = allocate_aligned(size, sizeof *table); /* vertex + 1 */
    uint32_t *firsts = table ? allocate_zeroed(mesh->vertex_count, sizeof *firsts) : NULL;
    /* Hashed beforehand, so that the table can be fetched ahead of need. */
    for (uint32_t vertex = 0; firsts && vertex < mesh->vertex_count; vertex++)
        firsts[vertex] = (uint32_t)(hash_vertex(mesh, others, vertex) & (size - 1));
    for (uint32_t vertex = 0; firsts && vertex < mesh->vertex_count; vertex++) {
        if (mesh->vertex_count - vertex > LOOK_AHEAD)
            __builtin_prefetch(&table[firsts[vertex + LOOK_AHEAD]]);
        size_t slot = firsts[vertex];
        while (table[slot] && !vertices_match(mesh, others, table[slot] - 1, vertex))
            slot = (slot + 1) & (size - 1);
        if (!table[slot])
            table[slot] = vertex + 1;
        firsts[vertex] = table[slot] - 1;
    }
    free(table);
    return firsts;
}

uint32_t *mesh_find_places(const struct mesh *mesh)
{
    struct stream none;
    return find_equals(mesh, (struct streams){ &none, 0 });
}

/* Keeps the vertices that `firsts` names and the indices use, in their order. */
static int keep_used(struct mesh *mesh, uint32_t *firsts, uint32_t *numbers)
{
    memset(numbers, 0xff, mesh->vertex_count * sizeof *numbers);
    for (uint32_t i = 0; i < mesh->index_count; i++) {
        mesh->indices[i] = firsts[mesh->indices[i]];
        numbers[mesh->indices[i]] = 0;
    }
    uint32_t *sources = firsts, count = 0;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        if (numbers[vertex] != UNUSED) {
            sources[count] = vertex;
            numbers[vertex] = count++;
        }
    }
    if (count == mesh->vertex_count)
        return 0;
    for (uint32_t i = 0; i < mesh->index_count; i++)
        mesh->indices[i] = numbers[mesh->indices[i]];
    return mesh_select_vertices(mesh, sources, count);
}

int mesh_weld(struct mesh *mesh)
{
    if (!mesh->vertex_count)
        return 0;
    const struct streams streams = list_streams(mesh);
    if (!streams.items)
        return -ENOMEM;
    uint32_t *firsts = find_equals(mesh, (struct streams){ streams.items + 1, streams.count - 1 });
    uint32_t *numbers = allocate_zeroed(mesh->vertex_count, sizeof *numbers);
    const int result = firsts && numbers ? keep_used(mesh, firsts, numbers) : -ENOMEM;
    free(numbers);
    free(firsts);
    free(streams.items);
    return result;
}
