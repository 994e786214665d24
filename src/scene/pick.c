/* The ray is taken into each draw's own space, where distances along it keep their meaning. */
#include "geometry/detail.h"
#include "geometry/point_trace.h"
#include "geometry/vertices.h"
#include "scene/rig.h"

/* About a pixel and a half of a 1080p screen, for each pixel of a point's half width. */
static const double POINT_SLOPE = 1.2e-3;

struct ray_probe {
    const struct clusters *clusters;
    struct ray ray;
    struct half_space cut;
    bool double_sided;
    double nearest;
    struct vec3 normal;
    struct vec3 aside; /* from the ray to a point that was hit */
};

static bool passes_through(void *data, struct box box)
{
    const struct ray_probe *probe = data;
    return box_meets_ray(box, probe->ray.origin, probe->ray.direction, probe->nearest);
}

static void probe_triangle(struct ray_probe *probe, const struct cluster_vertex *const corners[3])
{
    struct vec3 p[3];
    for (int i = 0; i < 3; i++)
        p[i] = vec3_sub(vec3_from_floats(corners[i]->position), probe->ray.origin);
    /* Neighbours work out their common edge's volume alike, so no ray slips between them. */
    double shares[3];
    for (int i = 0; i < 3; i++)
        shares[i] = vec3_dot(probe->ray.direction, vec3_cross(p[(i + 2) % 3], p[(i + 1) % 3]));
    const bool front = shares[0] >= 0 && shares[1] >= 0 && shares[2] >= 0;
    const bool back = shares[0] <= 0 && shares[1] <= 0 && shares[2] <= 0;
    if (front == back || (back && !probe->double_sided))
        return;
    const struct vec3 face = triangle_normal(p[0], p[1], p[2]);
    const double distance = vec3_dot(face, p[0]) / vec3_dot(face, probe->ray.direction);
    if (!(distance >= 0 && distance < probe->nearest))
        return;
    if (half_space_holds(probe->cut,
                         vec3_add(probe->ray.origin, vec3_scale(probe->ray.direction, distance))))
        return;
    probe->nearest = distance;
    probe->normal = (struct vec3){ 0 };
    for (int i = 0; i < 3; i++) {
        float normal[3];
        direction_unpack(corners[i]->normal, normal);
        probe->normal = vec3_add(probe->normal, vec3_scale(vec3_from_floats(normal), shares[i]));
    }
}

static void probe_clusters(void *data, uint32_t first, uint32_t count)
{
    struct ray_probe *probe = data;
    const struct clusters *clusters = probe->clusters;
    for (uint32_t i = first; i < first + count; i++) {
        if (!passes_through(probe, cluster_box(clusters, i)))
            continue;
        const struct cluster *cluster = &clusters->items[i];
        const struct cluster_vertex *vertices = &clusters->vertices[cluster->first_vertex];
        for (uint32_t k = 0; k < cluster->primitive_count; k++) {
            const struct cluster_vertex *const corners[3] = { &vertices[cluster->corners[0][k]],
                                                              &vertices[cluster->corners[1][k]],
                                                              &vertices[cluster->corners[2][k]] };
            probe_triangle(probe, corners);
        }
    }
}

/* Splats have no surface, so the normal faces the ray. */
static void probe_splats(struct ray_probe *probe, const struct splat_cloud *splats)
{
    const double distance =
        splat_cloud_trace(splats, probe->ray.origin, probe->ray.direction, probe->cut);
    if (distance < probe->nearest) {
        probe->nearest = distance;
        probe->normal = vec3_scale(probe->ray.direction, -1);
    }
}

static void probe_points(struct ray_probe *probe, float point_size)
{
    const struct ray ray = probe->ray;
    const struct point_aim aim = { ray.origin, ray.direction, POINT_SLOPE * fmax(point_size, 2) / 2,
                                   probe->nearest, probe->cut };
    struct point_hit hit;
    if (!points_trace(probe->clusters, &aim, &hit))
        return;
    probe->nearest = hit.distance;
    probe->normal = hit.normal;
    probe->aside =
        vec3_sub(hit.position, vec3_add(ray.origin, vec3_scale(ray.direction, hit.distance)));
}

bool scene_pick(const struct scene *scene, struct ray ray, struct scene_hit *hit)
{
    struct ray_probe probe = { .nearest = INFINITY };
    const struct detail_query query = {
        .full = true, .reaches = passes_through, .take = probe_clusters, .data = &probe
    };
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        struct affine inverse;
        if (draw->clusters->primitive == PRIMITIVE_LINES || (draw->is_cap && !draw->visible) ||
            !scene->rig->nodes.items[draw->node].shown || !affine_invert(&draw->world, &inverse))
            continue;
        const double before = probe.nearest;
        probe.ray = (struct ray){ affine_point(&inverse, ray.origin),
                                  affine_direction(&inverse, ray.direction) };
        probe.cut = draw->is_cut ? half_space_pull_back(scene->cut, &draw->world)
                                 : (struct half_space){ 0 };
        probe.double_sided = scene->materials.items[draw->material].double_sided;
        probe.clusters = draw->clusters;
        probe.aside = (struct vec3){ 0 };
        if (draw->clusters->splats.count)
            probe_splats(&probe, &draw->clusters->splats);
        else if (draw->clusters->primitive == PRIMITIVE_POINTS)
            probe_points(&probe, scene->materials.items[draw->material].point_size);
        else
            detail_select(draw->clusters, &query);
        if (probe.nearest == before)
            continue;
        const struct affine cofactors = affine_cofactors(&draw->world);
        const struct vec3 normal = affine_direction(&cofactors, probe.normal);
        *hit = (struct scene_hit){
            .node = draw->node,
            .material = draw->material,
            .distance = probe.nearest,
            .position = vec3_add(vec3_add(ray.origin, vec3_scale(ray.direction, probe.nearest)),
                                 affine_direction(&draw->world, probe.aside)),
            .normal = vec3_normalize(vec3_scale(normal, affine_determinant(&draw->world))),
        };
    }
    return isfinite(probe.nearest);
}
