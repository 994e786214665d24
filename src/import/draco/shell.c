#include "import/draco/shell.h"

#include "import/memory.h"

void fan_walk_advance(struct fan_walk *walk, const struct shell *shell)
{
    if (walk->is_going_right) {
        walk->corner = shell_turn_right(shell, walk->corner);
        return;
    }
    const uint32_t left = shell_turn_left(shell, walk->corner);
    walk->is_going_right = left == NOWHERE;
    walk->corner = walk->is_going_right  ? shell_turn_right(shell, walk->start)
                   : left == walk->start ? NOWHERE
                                         : left;
}

void shell_add_vertex(struct shell *shell, uint32_t start)
{
    for (uint32_t at = start; at != NOWHERE; at = shell_sweep(shell, at, start))
        shell->vertices[at] = shell->vertex_count;
    shell->starts[shell->vertex_count++] = start;
}

void shell_find_vertices(struct shell *shell)
{
    const uint32_t count = shell->corner_count;
    shell->starts = NEW(uint32_t, count);
    shell->vertices = NEW(uint32_t, count);
    memset(shell->vertices, 0xff, count * sizeof *shell->vertices);
    /* Open fans first, since each must start at its left end. */
    for (uint32_t corner = 0; corner < count; corner++)
        if (shell_turn_left(shell, corner) == NOWHERE)
            shell_add_vertex(shell, corner);
    for (uint32_t corner = 0; corner < count; corner++)
        if (shell->vertices[corner] == NOWHERE)
            shell_add_vertex(shell, corner);
}

void shell_finish(struct shell *shell)
{
    free(shell->twins);
    free(shell->vertices);
    free(shell->starts);
}
