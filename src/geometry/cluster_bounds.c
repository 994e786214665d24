/* What culling knows of a cluster: its box and the cone of its normals. */
#include "geometry/clusters.h"

#include "base/hash.h"
#include "base/macros.h"
#include "geometry/float3.h"

void clusters_refit_one(struct clusters *clusters, uint32_t index)
{
    const struct cluster *cluster = &clusters->items[index];
    const struct cluster_vertex *vertices = &clusters->vertices[cluster->first_vertex];
    struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    const uint32_t lane = index % CLUSTER_GROUP;
    float3 low = { INFINITY, INFINITY, INFINITY }, high = -low;
    for (uint32_t i = 0; i < cluster->vertex_count; i++) {
        low = float3_min(float3_load(vertices[i].position), low);
        high = float3_max(float3_load(vertices[i].position), high);
    }
    const float3 center = low / 2 + high / 2, extent = float3_max(high - center, center - low);
    for (int axis = 0; axis < 3; axis++) {
        bounds->center[axis][lane] = center[axis];
        bounds->extent[axis][lane] = extent[axis];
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

struct box clusters_covered(const struct clusters *clusters)
{
    const struct splat_level top = splat_cloud_layout(&clusters->splats).levels[SPLAT_LEVELS - 1];
    struct box box = clusters->box;
    for (uint32_t i = 0; i < top.group_count; i++)
        box = box_unite(splat_group_box(&clusters->splats, top.first_group + i), box);
    return box;
}

/* A crease or a seam has two vertices at one place. */
static bool has_twin_vertices(const struct cluster *cluster, const struct cluster_vertex *vertices)
{
    uint8_t table[256] = { 0 }; /* a vertex's number, from 1 */
    for (uint32_t i = 0; i < cluster->vertex_count; i++) {
        const float *at = vertices[i].position;
        uint8_t slot = (uint8_t)(hash_bytes(0, at, sizeof vertices->position) >> 56);
        for (; table[slot]; slot++) {
            const float *other = vertices[table[slot] - 1].position;
            if (at[0] == other[0] && at[1] == other[1] && at[2] == other[2])
                return true;
        }
        table[slot] = (uint8_t)(i + 1);
    }
    return false;
}

static bool is_connected(const struct cluster *cluster)
{
    uint64_t reached = 1, before = 0;
    while (reached != before && __builtin_popcountll(reached) < cluster->vertex_count) {
        before = reached;
        for (uint32_t i = 0; i < cluster->primitive_count; i++) {
            const uint64_t corners = (uint64_t)1 << cluster->corners[0][i] |
                                     (uint64_t)1 << cluster->corners[1][i] |
                                     (uint64_t)1 << cluster->corners[2][i];
            reached |= reached & corners ? corners : 0;
        }
    }
    return __builtin_popcountll(reached) == cluster->vertex_count;
}

/* A face with normal n through p looks away from the eye if dot(n, d) > dot(n, center - p). The
 * margin is the largest right side, and the cone bounds the left side from below. */
void clusters_fit_cone(struct clusters *clusters, uint32_t index)
{
    struct cluster *cluster = &clusters->items[index];
    const struct cluster_vertex *vertices = &clusters->vertices[cluster->first_vertex];
    struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    const uint32_t lane = index % CLUSTER_GROUP;
    const struct vec3 center = lane_vector(bounds->center, lane);

    struct vec3 normals[CLUSTER_PRIMITIVES];
    float3 low = { 1, 1, 1 }, high = -low;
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
        const float3 rounded = { (float)normal.x, (float)normal.y, (float)normal.z };
        low = float3_min(rounded, low);
        high = float3_max(rounded, high);
        margin = MAX(vec3_dot(normal, vec3_sub(center, a)), margin);
    }
    if (count == 0)
        return;

    const float3 middle = low + high;
    const struct vec3 axis = vec3_normalize((struct vec3){ middle[0], middle[1], middle[2] });
    double cosine = 1;
    for (uint32_t i = 0; i < count; i++)
        cosine = MIN(vec3_dot(normals[i], axis), cosine);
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
    cluster->is_smooth = !has_twin_vertices(cluster, vertices) && is_connected(cluster);
}
