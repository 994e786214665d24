/* A shell is the triangles that can be reached from one another across edges. Flooding it tells
 * which of them disagree with the first, and its signed volume tells which side is out. */
#include <errno.h>
#include <stdlib.h>

#include "geometry/mesh.h"
#include "geometry/topology.h"
#include "geometry/vertices.h"

enum facing { UNSEEN, KEPT, TURNED };

struct flood {
    const struct mesh *mesh;
    struct topology topology;
    uint8_t *facings;
    uint32_t *queue; /* the shell in hand */
    uint32_t seed;
};

struct shell {
    uint32_t count, turned;
    bool open;
    double volume; /* once the turned ones have been */
};

static void visit_neighbours(struct flood *flood, uint32_t triangle, struct shell *shell)
{
    const struct topology *topology = &flood->topology;
    for (uint32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        if (!topology_has_twin(topology, edge)) {
            shell->open = true;
            continue;
        }
        const uint32_t neighbour = topology->twins[edge] / 3;
        const bool kept =
            (flood->facings[triangle] == KEPT) == topology_twins_agree(topology, edge);
        if (flood->facings[neighbour] != UNSEEN)
            continue;
        flood->facings[neighbour] = kept ? KEPT : TURNED;
        flood->queue[shell->count++] = neighbour;
        shell->turned += !kept;
    }
}

static struct shell flood_shell(struct flood *flood, uint32_t seed)
{
    const struct mesh *mesh = flood->mesh;
    const struct vec3 origin = mesh_corner_position(mesh, 3 * seed);
    struct shell shell = { .count = 1 };
    flood->queue[0] = seed;
    flood->facings[seed] = KEPT;
    for (uint32_t i = 0; i < shell.count; i++) {
        const uint32_t triangle = flood->queue[i];
        const double volume = vec3_dot(vec3_sub(mesh_corner_position(mesh, 3 * triangle), origin),
                                       mesh_face_normal(mesh, triangle));
        shell.volume += flood->facings[triangle] == KEPT ? volume : -volume;
        visit_neighbours(flood, triangle, &shell);
    }
    return shell;
}

static bool next_shell(struct flood *flood, struct shell *shell)
{
    for (; flood->seed < flood->mesh->index_count / 3; flood->seed++) {
        if (flood->facings[flood->seed] == UNSEEN &&
            flood->topology.twins[3 * flood->seed] != TWIN_COLLAPSED) {
            *shell = flood_shell(flood, flood->seed);
            return true;
        }
    }
    return false;
}

static int flood_init(struct flood *flood, const struct mesh *mesh)
{
    flood->mesh = mesh;
    flood->seed = 0;
    flood->facings = allocate_zeroed(mesh->index_count / 3, sizeof *flood->facings);
    flood->queue = allocate_zeroed(mesh->index_count / 3, sizeof *flood->queue);
    const int result = topology_init(&flood->topology, mesh);
    return flood->facings && flood->queue ? result : -ENOMEM;
}

static void flood_finish(struct flood *flood)
{
    topology_finish(&flood->topology);
    free(flood->facings);
    free(flood->queue);
}

int mesh_orient(struct mesh *mesh)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES)
        return 0;
    struct flood flood;
    const int result = flood_init(&flood, mesh);
    for (struct shell shell; !result && next_shell(&flood, &shell);) {
        const bool backwards = shell.open ? shell.turned > shell.count / 2 : shell.volume < 0;
        for (uint32_t i = 0; i < shell.count; i++) {
            if ((flood.facings[flood.queue[i]] == TURNED) == backwards)
                continue;
            uint32_t *corners = &mesh->indices[3 * (size_t)flood.queue[i]];
            const uint32_t second = corners[1];
            corners[1] = corners[2];
            corners[2] = second;
        }
    }
    flood_finish(&flood);
    return result;
}

int mesh_is_solid(const struct mesh *mesh, bool *solid)
{
    *solid = false;
    if (mesh->primitive != PRIMITIVE_TRIANGLES)
        return 0;
    struct flood flood;
    const int result = flood_init(&flood, mesh);
    for (struct shell shell; !result && next_shell(&flood, &shell);) {
        *solid = !shell.open && !shell.turned && shell.volume > 0;
        if (!*solid)
            break;
    }
    flood_finish(&flood);
    return result;
}
