/* What culling knows of a cluster: its box and the cone of its normals. */
#include "geometry/clusters.h"

#include "base/macros.h"

void clusters_refit_one(struct clusters *clusters, uint32_t index)
{
    const struct cluster *cluster = &clusters->items[index];
    const struct cluster_vertex *vertices = &clusters->vertices[cluster->first_vertex];
    struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    const uint32_t lane = index % CLUSTER_GROUP;
    for (int axis = 0; axis < 3; axis++) {
        float low = INFINITY, high = -INFINITY;
        for (uint32_t i = 0; i < cluster->vertex_count; i++) {
            low = MIN(vertices[i].position[axis], low);
            high = MAX(vertices[i].position[axis], high);
        }
        const float center = low / 2 + high / 2;
        bounds->center[axis][lane] = center;
        bounds->extent[axis][lane] = MAX(high - center, center - low);
    }
    bounds->margin[lane] = INFINITY;
    bounds->first_vertex[lane] = cluster->first_vertex;
}

static struct vec3 lane_vector(const float rows[3][CLUSTER_GROUP], uint32_t lane)
{
    return (struct vec3){ rows[0][lane], rows[1][lane], rows[2][lane] };
}

void clusters_refit_box(struct clusters *clusters)
{
    clusters->box = BOX_EMPTY;
    for (uint32_t i = 0; i < clusters->count; i++)
        clusters->box = box_unite(cluster_box(clusters, i), clusters->box);
}

/* A face with normal n through p looks away from the eye if dot(n, d) > dot(n, center - p). The
 * margin is the largest right side, and the cone bounds the left side from below. */
void clusters_fit_cone(struct clusters *clusters, uint32_t index)
{
    const struct cluster *cluster = &clusters->items[index];
    const struct cluster_vertex *vertices = &clusters->vertices[cluster->first_vertex];
    struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    const uint32_t lane = index % CLUSTER_GROUP;
    const struct vec3 center = lane_vector(bounds->center, lane);

    struct vec3 normals[CLUSTER_PRIMITIVES];
    struct box spread = BOX_EMPTY;
    uint32_t count = 0;
    double margin = 0;
    for (uint32_t i = 0; i < cluster->primitive_count; i++) {
        const struct vec3 a = vec3_from_floats(vertices[cluster->corners[0][i]].position);
        const struct vec3 b = vec3_from_floats(vertices[cluster->corners[1][i]].position);
        const struct vec3 c = vec3_from_floats(vertices[cluster->corners[2][i]].position);
        const struct vec3 normal = vec3_normalize(vec3_cross(vec3_sub(b, a), vec3_sub(c, a)));
        if (vec3_dot(normal, normal) == 0)
            continue;
        normals[count++] = normal;
        spread = box_include(spread, normal);
        margin = fmax(margin, vec3_dot(normal, vec3_sub(center, a)));
    }
    if (count == 0)
        return;

    const struct vec3 axis = vec3_normalize(box_center(spread));
    double cosine = 1;
    for (uint32_t i = 0; i < count; i++)
        cosine = fmin(cosine, vec3_dot(normals[i], axis));
    /* A little wider than it is, so that rounding never culls a face seen edge-on. */
    const double angle = acos(fmax(cosine, 0)) + 1e-3;
    if (angle >= M_PI_2)
        return;
    bounds->axis[0][lane] = (float)axis.x;
    bounds->axis[1][lane] = (float)axis.y;
    bounds->axis[2][lane] = (float)axis.z;
    bounds->cosine[lane] = (float)cos(angle);
    bounds->sine[lane] = (float)sin(angle);
    bounds->margin[lane] = (float)margin;
}
