/* A shell is the triangles that can be reached from one another across edges. Flooding it tells
 * which of them disagree with the first, and its signed volume tells which side is out.
 *
 * Each range of triangles is flooded on its own. A shell that leaves its range is kept as a piece,
 * and the pieces are joined afterwards, in disjoint sets that also know who is turned against whom.
 */
#include "geometry/winding.h"

#include <errno.h>
#include <stdatomic.h>

#include "base/array.h"
#include "geometry/ranges.h"
#include "geometry/vertices.h"

enum facing { UNSEEN, KEPT, TURNED, TURN_OVER = KEPT ^ TURNED };
enum { WHOLE_SHELL = UINT16_MAX };

struct shell {
    uint32_t count, turned;
    bool open;
    bool twisted; /* as a Klein bottle is: no winding suits all of it */
    /* Once the turned ones have been: six times the volume about `origin`, and twice the area. */
    double volume;
    struct vec3 origin, area;
    struct shell *parent; /* among pieces; NULL for the one that holds the sums */
    bool opposed;         /* to its parent; or, once decided, to the way that it should face */
};

struct flooded_range {
    ARRAY(struct shell) pieces;
    ARRAY(uint32_t) crossings; /* edges whose twins lie in earlier ranges */
};

struct flood {
    const struct mesh *mesh;
    const struct topology *topology;
    uint8_t *facings;
    uint16_t *pieces; /* of each triangle, within its range */
    struct flooded_range *ranges;
    atomic_bool failed, has_shells, leaks, turns;
};

/* The flood of one shell, within one range. */
struct flood_front {
    struct flood *flood;
    uint32_t first, end;
    uint32_t *queue;
    struct shell shell;
    bool leaves;
};

static void visit_neighbours(struct flood_front *front, uint32_t triangle)
{
    struct flood *flood = front->flood;
    const struct topology *topology = flood->topology;
    for (uint32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const uint32_t neighbour = topology->twins[edge] / 3;
        if (!topology_has_twin(topology, edge)) {
            front->shell.open = true;
        } else if (neighbour >= front->end) {
            front->leaves = true;
        } else if (neighbour < front->first) {
            uint32_t *crossing = ARRAY_APPEND(&flood->ranges[triangle / RANGE_LENGTH].crossings);
            if (crossing)
                *crossing = edge;
            else
                flood->failed = true;
            front->leaves = true;
        } else {
            const uint8_t facing =
                flood->facings[triangle] ^ (topology_twins_agree(topology, edge) ? 0 : TURN_OVER);
            if (flood->facings[neighbour] == UNSEEN) {
                flood->facings[neighbour] = facing;
                front->queue[front->shell.count++] = neighbour;
                front->shell.turned += facing == TURNED;
            }
            front->shell.twisted |= flood->facings[neighbour] != facing;
        }
    }
}

static void flood_shell(struct flood_front *front, uint32_t seed)
{
    const struct mesh *mesh = front->flood->mesh;
    struct shell *shell = &front->shell;
    *shell = (struct shell){ .count = 1, .origin = mesh_corner_position(mesh, 3 * seed) };
    front->leaves = false;
    front->queue[0] = seed;
    front->flood->facings[seed] = KEPT;
    for (uint32_t i = 0; i < shell->count; i++) {
        const uint32_t triangle = front->queue[i];
        const struct vec3 area = vec3_scale(mesh_face_normal(mesh, triangle),
                                            front->flood->facings[triangle] == KEPT ? 1 : -1);
        shell->volume +=
            vec3_dot(vec3_sub(mesh_corner_position(mesh, 3 * triangle), shell->origin), area);
        shell->area = vec3_add(shell->area, area);
        visit_neighbours(front, triangle);
    }
}

static void raise_flag(atomic_bool *flag, bool raised)
{
    if (raised && !*flag)
        *flag = true;
}

static void decide_facing(struct flood *flood, struct shell *shell)
{
    shell->opposed = shell->open ? shell->turned > shell->count / 2 : shell->volume < 0;
    raise_flag(&flood->has_shells, true);
    raise_flag(&flood->leaks, shell->open || shell->twisted || !(fabs(shell->volume) > 0));
    raise_flag(&flood->turns, shell->opposed || shell->turned);
}

static void settle_shell(struct flood_front *front)
{
    struct flood *flood = front->flood;
    struct flooded_range *range = &flood->ranges[front->first / RANGE_LENGTH];
    const uint16_t number = front->leaves ? (uint16_t)range->pieces.count : WHOLE_SHELL;
    if (!front->leaves)
        decide_facing(flood, &front->shell);
    else if (ARRAY_APPEND(&range->pieces))
        range->pieces.items[number] = front->shell;
    else
        flood->failed = true;
    for (uint32_t i = 0; i < front->shell.count; i++) {
        flood->pieces[front->queue[i]] = number;
        flood->facings[front->queue[i]] ^= front->shell.opposed ? TURN_OVER : 0;
    }
}

static void flood_range(void *data, uint32_t first, uint32_t end)
{
    struct flood *flood = data;
    struct flood_front front = { flood, first, end, calloc(end - first, sizeof *front.queue) };
    raise_flag(&flood->failed, !front.queue);
    for (uint32_t seed = first; front.queue && seed < end; seed++) {
        if (flood->facings[seed] == UNSEEN &&
            flood->topology->twins[3 * (size_t)seed] != TWIN_COLLAPSED) {
            flood_shell(&front, seed);
            settle_shell(&front);
        }
    }
    free(front.queue);
}

/* Flips `turned` if the triangle is turned against the first of the piece that is returned. */
static struct shell *find_root(const struct flood *flood, uint32_t triangle, bool *turned)
{
    struct shell *piece =
        &flood->ranges[triangle / RANGE_LENGTH].pieces.items[flood->pieces[triangle]];
    *turned ^= flood->facings[triangle] == TURNED;
    for (; piece->parent; piece = piece->parent)
        *turned ^= piece->opposed;
    return piece;
}

static void join_across(struct flood *flood, uint32_t edge)
{
    bool opposed = !topology_twins_agree(flood->topology, edge);
    struct shell *a = find_root(flood, edge / 3, &opposed);
    struct shell *b = find_root(flood, flood->topology->twins[edge] / 3, &opposed);
    if (a == b) {
        a->twisted |= opposed;
        return;
    }
    /* The smaller goes below the larger, which keeps the trees shallow. */
    struct shell *root = a->count < b->count ? b : a, *child = root == a ? b : a;
    const double sign = opposed ? -1 : 1;
    root->volume +=
        sign * (child->volume + vec3_dot(vec3_sub(child->origin, root->origin), child->area));
    root->area = vec3_add(root->area, vec3_scale(child->area, sign));
    root->count += child->count;
    root->turned += opposed ? child->count - child->turned : child->turned;
    root->open |= child->open;
    root->twisted |= child->twisted;
    child->parent = root;
    child->opposed = opposed;
}

static void join_pieces(struct flood *flood, uint32_t range_count)
{
    for (uint32_t i = 0; i < range_count; i++)
        for (size_t k = 0; k < flood->ranges[i].crossings.count; k++)
            join_across(flood, flood->ranges[i].crossings.items[k]);
    for (uint32_t i = 0; i < range_count; i++)
        for (size_t k = 0; k < flood->ranges[i].pieces.count; k++)
            if (!flood->ranges[i].pieces.items[k].parent)
                decide_facing(flood, &flood->ranges[i].pieces.items[k]);
}

static void face_pieces(void *data, uint32_t first, uint32_t end)
{
    const struct flood *flood = data;
    for (uint32_t i = first; i < end; i++) {
        if (flood->facings[i] == UNSEEN || flood->pieces[i] == WHOLE_SHELL)
            continue;
        bool turned = false;
        const struct shell *root = find_root(flood, i, &turned);
        flood->facings[i] = turned != root->opposed ? TURNED : KEPT;
    }
}

/* Swapping a triangle's last two corners swaps its first edge and its last. */
static uint32_t edge_after_turning(const struct flood *flood, uint32_t edge)
{
    return edge < TWIN_COLLAPSED && flood->facings[edge / 3] == TURNED ? edge + 2 - 2 * (edge % 3)
                                                                       : edge;
}

static void turn_triangles(void *data, uint32_t first, uint32_t end)
{
    const struct flood *flood = data;
    for (uint32_t i = first; i < end; i++) {
        uint32_t *corners = &flood->mesh->indices[3 * (size_t)i], twins[3];
        for (uint32_t k = 0; k < 3; k++)
            twins[k] = flood->topology->twins[edge_after_turning(flood, 3 * i + k)];
        for (uint32_t k = 0; k < 3; k++)
            flood->topology->twins[3 * i + k] = edge_after_turning(flood, twins[k]);
        if (flood->facings[i] == TURNED) {
            const uint32_t second = corners[1];
            corners[1] = corners[2];
            corners[2] = second;
        }
    }
}

static int survey_shells(struct flood *flood, bool may_turn, struct pool *pool, bool *solid)
{
    const uint32_t count = flood->mesh->index_count / 3;
    flood->facings = allocate_zeroed(count, sizeof *flood->facings);
    flood->pieces = allocate_zeroed(count, sizeof *flood->pieces);
    flood->ranges = allocate_zeroed(ranges_count(count), sizeof *flood->ranges);
    const bool allocated = flood->facings && flood->pieces && flood->ranges;
    if (allocated)
        ranges_run(pool, flood_range, flood, count);
    const bool flooded = allocated && !flood->failed;
    if (flooded)
        join_pieces(flood, ranges_count(count));
    if (flooded && may_turn && flood->turns) {
        ranges_run(pool, face_pieces, flood, count);
        ranges_run(pool, turn_triangles, flood, count);
    }
    *solid = flood->has_shells && !flood->leaks && (may_turn || !flood->turns);
    for (uint32_t i = 0; flood->ranges && i < ranges_count(count); i++) {
        free(flood->ranges[i].pieces.items);
        free(flood->ranges[i].crossings.items);
    }
    free(flood->ranges);
    free(flood->pieces);
    free(flood->facings);
    return flooded ? 0 : -ENOMEM;
}

int winding_orient(struct mesh *mesh, struct topology *topology, struct pool *pool, bool *solid)
{
    return survey_shells(&(struct flood){ mesh, topology }, true, pool, solid);
}

int mesh_is_solid(const struct mesh *mesh, struct pool *pool, bool *solid)
{
    *solid = false;
    if (mesh->primitive != PRIMITIVE_TRIANGLES)
        return 0;
    struct topology topology;
    if (topology_init(&topology, mesh, pool))
        return -ENOMEM;
    const int result = survey_shells(&(struct flood){ mesh, &topology }, false, pool, solid);
    topology_finish(&topology);
    return result;
}
