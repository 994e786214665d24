#include "import/draco/patch.h"

#include "import/memory.h"

void patch_init(struct patch *patch, struct shell *shell)
{
    *patch = (struct patch){ .shell = shell };
    shell->twins = NEW(uint32_t, shell->corner_count);
    shell->vertices = NEW(uint32_t, shell->corner_count);
}

void patch_finish(struct patch *patch)
{
    ARRAY_FINISH(&patch->fans);
    ARRAY_FINISH(&patch->absorbed);
}

static struct fan *fan_at(const struct patch *patch, uint32_t end)
{
    return &patch->fans.items[patch->shell->vertices[end]];
}

/* Makes neighbours of the right end of one fan and the left end of another, or of the same. Either
 * may instead be a new corner, which has no fan yet. */
static void join(struct patch *patch, uint32_t left, uint32_t right)
{
    uint32_t *vertices = patch->shell->vertices;
    if (vertices[left] == vertices[right])
        return;
    if (vertices[right] == NOWHERE) {
        vertices[right] = vertices[left];
        fan_at(patch, left)->right = right;
        fan_at(patch, left)->size++;
        return;
    }
    struct fan part = { left, left, 1 }, *whole = fan_at(patch, right);
    if (vertices[left] != NOWHERE) {
        part = *fan_at(patch, left);
        fan_at(patch, left)->size = 0;
        PUSH(&patch->absorbed, vertices[left]);
    }
    vertices[part.left] = vertices[right];
    whole->left = part.left;
    whole->size += part.size;
}

bool patch_add_triangle(struct patch *patch, const uint32_t neighbours[3])
{
    uint32_t *twins = patch->shell->twins, *vertices = patch->shell->vertices;
    const uint32_t first = patch->corner_count;
    if (first == patch->shell->corner_count)
        return false;
    for (uint32_t corner = first; corner < first + 3; corner++)
        twins[corner] = vertices[corner] = NOWHERE;
    for (uint32_t edge = first; edge < first + 3; edge++) {
        const uint32_t twin = neighbours[edge - first];
        if (twin == NOWHERE)
            continue;
        if (twin >= first || twins[twin] != NOWHERE)
            return false;
        twins[edge] = twin;
        twins[twin] = edge;
        join(patch, corner_next(edge), corner_previous(twin));
        join(patch, corner_next(twin), corner_previous(edge));
    }
    for (uint32_t corner = first; corner < first + 3; corner++)
        if (vertices[corner] == NOWHERE) {
            vertices[corner] = (uint32_t)patch->fans.count;
            PUSH(&patch->fans, (struct fan){ corner, corner, 1 });
        }
    /* Every fan that a cap closes starts where it did before; sewing has moved this one. */
    if (neighbours[0] != NOWHERE && neighbours[2] != NOWHERE)
        fan_at(patch, first + 1)->left = corner_previous(neighbours[0]);
    patch->corner_count += 3;
    return true;
}

uint32_t patch_edge_before(const struct patch *patch, uint32_t edge)
{
    return corner_next(fan_at(patch, corner_next(edge))->left);
}

uint32_t patch_valence(const struct patch *patch, uint32_t edge)
{
    return fan_at(patch, corner_next(edge))->size + 1;
}

void patch_fill_gaps(struct patch *patch)
{
    struct fan *fans = patch->fans.items;
    for (size_t i = 0; i < patch->absorbed.count; i++) {
        while (fans[patch->fans.count - 1].size == 0)
            patch->fans.count--;
        if (patch->absorbed.items[i] < patch->fans.count)
            fans[patch->absorbed.items[i]] = fans[--patch->fans.count];
    }
}

void patch_number_vertices(struct patch *patch)
{
    patch->shell->starts = NEW(uint32_t, patch->fans.count);
    for (size_t i = 0; i < patch->fans.count; i++)
        if (patch->fans.items[i].size > 0)
            shell_add_vertex(patch->shell, patch->fans.items[i].left);
}
