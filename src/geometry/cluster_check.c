/* All that the renderer, picking and framing take on trust from clusters. */
#include "geometry/clusters.h"

#include "base/macros.h"

/* Far beyond any model, and far short of overflowing when projected. */
static const float MAX_COORDINATE = 1e18f;

static bool counts_agree(const struct clusters *clusters)
{
    const uint64_t count = (uint64_t)clusters->count + clusters->coarse_count;
    const uint64_t vertices = (uint64_t)clusters->vertex_count + clusters->coarse_vertex_count;
    return clusters->primitive >= PRIMITIVE_POINTS && clusters->primitive <= PRIMITIVE_TRIANGLES &&
           clusters->splats.harmonic_degree <= SPLAT_MAX_DEGREE && !clusters->deforms &&
           clusters->attributes < MESH_SKIN && count <= INT32_MAX && vertices <= INT32_MAX &&
           clusters->root_count <= clusters->node_count &&
           (clusters->root_count > 0) == (clusters->node_count > 0) &&
           clusters->primitive_count <= (uint64_t)clusters->count * CLUSTER_PRIMITIVES;
}

static bool packing_agrees(const struct clusters *clusters)
{
    return !clusters->is_packed ||
           (clusters->primitive == PRIMITIVE_POINTS && clusters->splats.count == 0 &&
            !(clusters->attributes & ~(MESH_COLORS | MESH_NORMALS)));
}

/* Links follow one another through the clusters, so no walk can meet a cluster twice. */
static bool links_are_sound(const struct clusters *clusters)
{
    uint64_t next = 0;
    for (uint32_t i = 0; i < clusters->link_count; i++) {
        const struct detail_link *link = &clusters->links[i];
        if (link->first_cluster != next || link->cluster_count == 0)
            return false;
        next += link->cluster_count;
    }
    return !clusters->link_count || next == (uint64_t)clusters->count + clusters->coarse_count;
}

/* Its links name earlier nodes, each once, and it is not too far below a root. */
static bool node_is_sound(const struct clusters *clusters, uint32_t index)
{
    const struct detail_node *node = &clusters->nodes[index];
    const struct detail_link *links = &clusters->links[node->first_link];
    for (uint32_t i = 0; i < node->link_count; i++)
        if ((links[i].finer != DETAIL_NONE && links[i].finer >= index) ||
            (i > 0 && links[i].finer <= links[i - 1].finer))
            return false;
    for (uint32_t depth = 0; depth < DETAIL_MAX_LEVELS; depth++) {
        const uint32_t parent = clusters->nodes[index].parent;
        if (index >= clusters->node_count - clusters->root_count)
            return parent == DETAIL_NONE;
        if (parent >= clusters->node_count)
            return false;
        index = parent;
    }
    return false;
}

bool clusters_check_tree(const struct clusters *clusters)
{
    const double reach = vec3_length(clusters->box.low) + vec3_length(clusters->box.high);
    if (!counts_agree(clusters) || !packing_agrees(clusters) || !links_are_sound(clusters) ||
        (clusters->count && !(reach < MAX_COORDINATE)))
        return false;
    uint64_t next = 0;
    for (uint32_t i = 0; i < clusters->node_count; i++) {
        if (clusters->nodes[i].first_link != next)
            return false;
        next += clusters->nodes[i].link_count;
        if (next > clusters->link_count || !node_is_sound(clusters, i))
            return false;
    }
    return true;
}

/* Kernels read whole vectors of corners, and count on those past the end having no area. */
static bool corners_are_sound(const struct cluster *cluster)
{
    uint8_t highest = 0, spare = 0;
    for (int corner = 0; corner < 3; corner++) {
        for (uint32_t i = 0; i < CLUSTER_PRIMITIVES; i++)
            highest = MAX(highest, cluster->corners[corner][i]);
        for (uint32_t i = cluster->primitive_count; i < CLUSTER_PRIMITIVES; i++)
            spare |= cluster->corners[corner][i];
    }
    return highest < cluster->vertex_count && !spare;
}

/* Clipping is skipped on the word of a cluster's box. */
static bool box_holds_vertices(const struct clusters *clusters, uint32_t index)
{
    const struct cluster *cluster = &clusters->items[index];
    const struct cluster_vertex *vertices = &clusters->vertices[cluster->first_vertex];
    const struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    bool holds = true;
    for (int axis = 0; axis < 3; axis++) {
        const float center = bounds->center[axis][index % CLUSTER_GROUP];
        const float extent = bounds->extent[axis][index % CLUSTER_GROUP];
        holds &= fabsf(center) + extent < MAX_COORDINATE;
        for (uint32_t i = 0; i < cluster->vertex_count; i++)
            holds &= fabsf(vertices[i].position[axis] - center) <= extent;
    }
    return holds;
}

/* The points themselves need no check, and stay unread. */
static bool packed_range_is_sound(const struct clusters *clusters, uint32_t first, uint32_t count)
{
    bool is_sound = true;
    for (uint32_t i = first; i < first + count; i++) {
        const struct cluster_bounds *bounds = &clusters->bounds[i / CLUSTER_GROUP];
        for (int axis = 0; axis < 3; axis++) {
            const float center = bounds->center[axis][i % CLUSTER_GROUP];
            const float extent = bounds->extent[axis][i % CLUSTER_GROUP];
            is_sound &= extent >= 0 && fabsf(center) + extent < MAX_COORDINATE;
        }
    }
    return is_sound;
}

bool clusters_check_range(const struct clusters *clusters, uint32_t first, uint32_t count)
{
    if (clusters->is_packed)
        return packed_range_is_sound(clusters, first, count);
    for (uint32_t i = first; i < first + count; i++) {
        const struct cluster *cluster = &clusters->items[i];
        const uint32_t vertices =
            clusters->vertex_count + (i < clusters->count ? 0 : clusters->coarse_vertex_count);
        if (cluster->vertex_count > CLUSTER_VERTICES ||
            cluster->primitive_count > CLUSTER_PRIMITIVES ||
            (uint64_t)cluster->first_vertex + cluster->vertex_count > vertices ||
            cluster->first_vertex !=
                clusters->bounds[i / CLUSTER_GROUP].first_vertex[i % CLUSTER_GROUP] ||
            !corners_are_sound(cluster) || !box_holds_vertices(clusters, i))
            return false;
    }
    return true;
}
