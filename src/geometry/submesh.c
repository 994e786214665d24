#include "geometry/submesh.h"

#include <assert.h>
#include <string.h>

#include "base/macros.h"

static uint32_t find_or_add(struct submesh *submesh, uint32_t source)
{
    /* Fibonacci hashing (Knuth, TAOCP 6.4): the top bits of a product with 2^32 / phi. */
    const uint32_t size = COUNT_OF(submesh->table);
    uint32_t slot = source * 0x9e3779b9U / (UINT32_MAX / size + 1);
    for (; submesh->table[slot]; slot = (slot + 1) % size)
        if (submesh->sources[submesh->table[slot] - 1] == source)
            return submesh->table[slot] - 1U;
    submesh->sources[submesh->vertex_count++] = source;
    submesh->table[slot] = (uint16_t)submesh->vertex_count;
    return submesh->vertex_count - 1;
}

void submesh_gather(struct submesh *submesh, const struct mesh *mesh, const uint32_t *triangles,
                    uint32_t count)
{
    assert(count <= SUBMESH_TRIANGLES);
    submesh->mesh = mesh;
    submesh->vertex_count = 0;
    submesh->index_count = 3 * count;
    memset(submesh->table, 0, sizeof submesh->table);
    /* Plain copies in loops of their own keep many cache misses in flight. */
    for (size_t i = 0; i < count; i++)
        memcpy(&submesh->indices[3 * i], &mesh->indices[3 * (size_t)triangles[i]],
               sizeof(uint32_t[3]));
    for (uint32_t i = 0; i < submesh->index_count; i++)
        submesh->indices[i] = find_or_add(submesh, submesh->indices[i]);
    for (uint32_t i = 0; i < submesh->vertex_count; i++)
        memcpy(submesh->positions[i], mesh->positions[submesh->sources[i]], sizeof(float[3]));
}
