/* The encoder peeled triangles off the surface one by one; this puts them back, last first. The
 * pieces so far are on a stack, each with an open edge as its gate. A step sews a new triangle to
 * the top piece, and the triangle's edge 0 becomes the gate:
 *
 *     step      edge 1 is sewn to    edge 2 is sewn to
 *     BEGIN     -                    -                            starts a piece
 *     LEFT      the gate             -
 *     RIGHT     -                    the gate
 *     CLOSE     the gate             the open edge before it      surrounds a vertex
 *     MERGE     the gate             the gate of the piece below, or a handle's far edge
 *
 * For example, BEGIN RIGHT CLOSE makes three sides of a tetrahedron, and a cap adds the fourth. */
#include <inttypes.h>

#include "import/draco/patch.h"
#include "import/draco/steps.h"

struct builder {
    struct steps steps;
    struct patch patch;
    ARRAY(uint32_t) gates;
};

/* NOWHERE if there is no piece, or a handle has used its gate up. */
static uint32_t pop_gate(struct builder *builder)
{
    if (builder->gates.count == 0)
        return NOWHERE;
    const uint32_t gate = builder->gates.items[--builder->gates.count];
    return builder->patch.shell->twins[gate] == NOWHERE ? gate : NOWHERE;
}

static bool find_neighbours(struct builder *builder, enum step step, uint32_t neighbours[3])
{
    if (step == STEP_BEGIN)
        return true;
    const uint32_t gate = pop_gate(builder);
    if (gate == NOWHERE || step == STEP_INVALID)
        return false;
    neighbours[step == STEP_RIGHT ? 2 : 1] = gate;
    if (step == STEP_CLOSE)
        neighbours[2] = patch_edge_before(&builder->patch, gate);
    if (step != STEP_MERGE)
        return true;
    if (builder->steps.handles)
        neighbours[2] = builder->steps.handles[builder->patch.corner_count / 3];
    if (neighbours[2] == NOWHERE)
        neighbours[2] = pop_gate(builder);
    return neighbours[2] != NOWHERE;
}

static bool take_steps(struct builder *builder)
{
    uint32_t valence = 0;
    for (uint32_t i = 0; i < builder->steps.count; i++) {
        uint32_t neighbours[3] = { NOWHERE, NOWHERE, NOWHERE };
        if (!find_neighbours(builder, steps_next(&builder->steps, valence), neighbours) ||
            !patch_add_triangle(&builder->patch, neighbours))
            return false;
        PUSH(&builder->gates, 3 * i);
        valence = patch_valence(&builder->patch, 3 * i);
    }
    return true;
}

/* Where the encoder started inside a piece, not on a border, that first triangle has no step. */
static bool add_caps(struct builder *builder)
{
    while (builder->gates.count > 0) {
        uint32_t rim[3] = { pop_gate(builder) };
        if (!flags_read(&builder->steps.caps))
            continue;
        if (rim[0] == NOWHERE)
            return false;
        rim[1] = patch_edge_before(&builder->patch, rim[0]);
        rim[2] = patch_edge_before(&builder->patch, rim[1]);
        if (patch_edge_before(&builder->patch, rim[2]) != rim[0] ||
            !patch_add_triangle(&builder->patch, rim))
            return false;
    }
    return true;
}

static int build(struct builder *builder, struct stream *stream, struct connectivity *connectivity)
{
    struct patch *patch = &builder->patch;
    patch_init(patch, &connectivity->whole);
    if (!take_steps(builder) || !add_caps(builder) ||
        patch->corner_count != connectivity->whole.corner_count)
        return stream_fail(stream, "triangle %" PRIu32 " does not fit those before it",
                           patch->corner_count / 3);
    if (connectivity->cut_count == 0)
        patch_fill_gaps(patch);
    patch_number_vertices(patch);
    return 0;
}

int edgebreaker_read(struct stream *stream, struct connectivity *connectivity,
                     struct draco_mesh *mesh)
{
    struct builder builder = { 0 };
    if (steps_init(&builder.steps, stream, connectivity) == 0 &&
        build(&builder, stream, connectivity) == 0) {
        connectivity_cut(connectivity, builder.steps.seams);
        connectivity_index(connectivity, mesh);
    }
    steps_finish(&builder.steps);
    patch_finish(&builder.patch);
    ARRAY_FINISH(&builder.gates);
    return stream_check_limit(stream, mesh->vertex_count, stream->budget->max_vertices, "vertices");
}
