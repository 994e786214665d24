/* Each point counts as a narrow cone with its tip towards the eye. Of the points of one surface the
 * ray therefore finds the one that it passes closest to, and not the one that it passes first. */
#include "geometry/point_trace.h"

#include "geometry/detail.h"

/* A cone's length in radii, and its radius in gaps. */
static const double CONE_LENGTH = 8, CONE_RADIUS = 0.75;
/* No cone is taken to reach out of a box by more than this share of its diagonal. */
static const double BOX_MARGIN = 0.125;

struct point_search {
    const struct clusters *clusters;
    const struct point_aim *aim;
    struct vec3 along; /* of unit length */
    double best;       /* the distance to the nearest cone */
    struct point_hit *hit;
};

static bool may_hold_best(void *data, struct box box)
{
    const struct point_search *search = data;
    const struct point_aim *aim = search->aim;
    const double diagonal = vec3_length(vec3_sub(box.high, box.low));
    const double distance = vec3_length(vec3_sub(box_center(box), aim->origin)) + diagonal;
    const double reach = BOX_MARGIN * diagonal + aim->slope * distance;
    const struct vec3 margin = { reach, reach, reach };
    return box_meets_ray((struct box){ vec3_sub(box.low, margin), vec3_add(box.high, margin) },
                         aim->origin, search->along, search->best);
}

static struct vec3 normal_of(const struct point_search *search, uint32_t cluster, uint32_t point)
{
    const struct clusters *clusters = search->clusters;
    if (!(clusters->attributes & MESH_NORMALS))
        return vec3_scale(search->along, -1);
    float normal[3];
    direction_unpack(clusters->is_packed
                         ? clusters->point_normals[cluster].words[point]
                         : clusters->vertices[clusters->items[cluster].first_vertex + point].normal,
                     normal);
    return vec3_from_floats(normal);
}

static void try_point(struct point_search *search, uint32_t cluster, uint32_t point)
{
    const struct clusters *clusters = search->clusters;
    const struct point_aim *aim = search->aim;
    const struct vec3 position = cluster_position(clusters, cluster, point);
    const struct vec3 offset = vec3_sub(position, aim->origin);
    const double ahead = vec3_dot(offset, search->along);
    const double aside = vec3_length(vec3_cross(offset, search->along));
    const double gap = clusters->is_packed ? clusters->points[cluster].gap : 0;
    const double distance = ahead / vec3_length(aim->direction);
    if (!(ahead > 0 && aside <= fmax(CONE_RADIUS * gap, aim->slope * ahead) &&
          ahead + CONE_LENGTH * aside < search->best && distance < aim->farthest) ||
        half_space_holds(aim->cut, position))
        return;
    search->best = ahead + CONE_LENGTH * aside;
    *search->hit = (struct point_hit){ distance, position, normal_of(search, cluster, point) };
}

static void try_clusters(void *data, uint32_t first, uint32_t count)
{
    struct point_search *search = data;
    for (uint32_t i = first; i < first + count; i++)
        if (may_hold_best(search, cluster_box(search->clusters, i)))
            for (uint32_t k = 0; k < cluster_vertex_count(search->clusters, i); k++)
                try_point(search, i, k);
}

bool points_trace(const struct clusters *clusters, const struct point_aim *aim,
                  struct point_hit *hit)
{
    struct point_search search = { clusters, aim, vec3_normalize(aim->direction), INFINITY, hit };
    const struct detail_query query = {
        .full = true, .reaches = may_hold_best, .take = try_clusters, .data = &search
    };
    detail_select(clusters, &query);
    return search.best < INFINITY;
}
