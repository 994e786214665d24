/* Seams are the edges across which an attribute jumps, as texture coordinates do between charts. */
#include "import/draco/connectivity.h"

/* There is a flag for each edge between two triangles. */
static void cut_along(struct shell *cut, const struct shell *whole, struct flags *seams)
{
    for (uint32_t edge = 0; edge < whole->corner_count; edge++) {
        const uint32_t twin = whole->twins[edge];
        if (twin == NOWHERE || twin < edge || !flags_read(seams))
            continue;
        if (!cut->twins) {
            cut->corner_count = whole->corner_count;
            cut->twins = NEW(uint32_t, cut->corner_count);
            memcpy(cut->twins, whole->twins, cut->corner_count * sizeof *cut->twins);
        }
        cut->twins[edge] = cut->twins[twin] = NOWHERE;
    }
    if (cut->twins)
        shell_find_vertices(cut);
}

void connectivity_cut(struct connectivity *connectivity, struct flags *seams)
{
    for (uint32_t i = 0; i < connectivity->cut_count; i++)
        cut_along(&connectivity->cuts[i], &connectivity->whole, &seams[i]);
}

static bool cut_divides(const struct shell *cut, uint32_t corner, uint32_t other)
{
    return cut->vertices && cut->vertices[corner] != cut->vertices[other];
}

static bool any_cut_divides(const struct connectivity *connectivity, uint32_t corner,
                            uint32_t other)
{
    for (uint32_t i = 0; i < connectivity->cut_count; i++)
        if (cut_divides(&connectivity->cuts[i], corner, other))
            return true;
    return false;
}

/* A closed fan is entered just past a seam, of the first cut that divides it. */
static uint32_t find_entry(const struct connectivity *connectivity, uint32_t vertex)
{
    const struct shell *whole = &connectivity->whole;
    const uint32_t start = whole->starts[vertex];
    if (!shell_is_closed(whole, vertex))
        return start;
    for (uint32_t i = 0; i < connectivity->cut_count; i++) {
        const struct shell *cut = &connectivity->cuts[i];
        if (!cut->vertices || shell_is_closed(cut, cut->vertices[start]))
            continue;
        for (uint32_t at = start; at != NOWHERE; at = shell_sweep(whole, at, start))
            if (cut_divides(cut, start, at))
                return at;
    }
    return start;
}

void connectivity_index(const struct connectivity *connectivity, struct draco_mesh *mesh)
{
    const struct shell *whole = &connectivity->whole;
    mesh->index_count = whole->corner_count;
    mesh->indices = NEW(uint32_t, mesh->index_count);
    for (uint32_t vertex = 0; vertex < whole->vertex_count; vertex++) {
        const uint32_t entry = find_entry(connectivity, vertex);
        for (uint32_t at = entry, before = entry; at != NOWHERE;
             before = at, at = shell_sweep(whole, at, entry)) {
            mesh->vertex_count += at == entry || any_cut_divides(connectivity, before, at);
            mesh->indices[at] = mesh->vertex_count - 1;
        }
    }
}

void connectivity_finish(struct connectivity *connectivity)
{
    shell_finish(&connectivity->whole);
    for (uint32_t i = 0; i < connectivity->cut_count; i++)
        shell_finish(&connectivity->cuts[i]);
}
