#include "geometry/detail.h"

#include "base/macros.h"

static bool is_open(const struct clusters *clusters, uint32_t index,
                    const struct detail_query *query)
{
    const struct detail_node *node = &clusters->nodes[index];
    if (query->full)
        return true;
    const double distance = vec3_length(vec3_sub(vec3_from_floats(node->center), query->eye));
    /* A cloud's nodes have one parent each and no common outlines, so any slope will do. */
    const double slope = MIN(query->slope, clusters->is_packed ? 1 : DETAIL_STEEPEST_SLOPE);
    return !(node->errors[query->measure] < query->tolerance + slope * (distance - node->radius));
}

/* An open node is reached from its parent alone, though several link to it. */
static void visit(const struct clusters *clusters, uint32_t index, const struct detail_query *query)
{
    const struct detail_node *node = &clusters->nodes[index];
    const struct box box = { vec3_from_floats(node->low), vec3_from_floats(node->high) };
    if (!query->reaches(query->data, box))
        return;
    const struct detail_link *links = &clusters->links[node->first_link];
    uint32_t first = 0, count = 0;
    for (const struct detail_link *link = links; link < links + node->link_count; link++) {
        if (link->finer == DETAIL_NONE || !is_open(clusters, link->finer, query)) {
            first = count ? first : link->first_cluster;
            count += link->cluster_count;
            continue;
        }
        if (count)
            query->take(query->data, first, count);
        count = 0;
        if (clusters->nodes[link->finer].parent == index)
            visit(clusters, link->finer, query);
    }
    if (count)
        query->take(query->data, first, count);
}

void detail_select(const struct clusters *clusters, const struct detail_query *query)
{
    if (!clusters->node_count && clusters->count && query->reaches(query->data, clusters->box))
        query->take(query->data, 0, clusters->count);
    for (uint32_t i = clusters->node_count - clusters->root_count; i < clusters->node_count; i++)
        visit(clusters, i, query);
}
