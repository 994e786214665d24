/* From a mesh to clusters: meshlets get their own vertices, and bounds. */
#include <errno.h>

#include "base/color.h"
#include "base/macros.h"
#include "geometry/hierarchy.h"
#include "geometry/point_tree.h"

struct packer {
    struct clusters *clusters;
    const struct mesh *mesh;
    struct meshlets *meshlets;
    struct packer_start {
        uint32_t cluster, vertex;
    } * starts; /* of each of the meshlets */
    uint8_t roots[256];
};

static struct cluster_surface pack_surface(const struct mesh *mesh, uint32_t vertex,
                                           const uint8_t roots[256])
{
    struct cluster_surface surface = { .color = UINT32_MAX };
    if (mesh->uvs[0])
        memcpy(surface.uv, mesh->uvs[0][vertex], sizeof surface.uv);
    if (mesh->tangents)
        surface.tangent =
            (direction_pack(mesh->tangents[vertex]) & ~1U) | (mesh->tangents[vertex][3] < 0);
    if (mesh->colors)
        surface.color = cluster_pack_color(mesh->colors[vertex], roots);
    return surface;
}

static void pack_vertices(const struct packer *packer, const struct meshlets *meshlets,
                          uint32_t first)
{
    enum { LOOK_AHEAD = 16 };
    const struct clusters *clusters = packer->clusters;
    const struct mesh *mesh = packer->mesh;
    for (uint32_t i = 0; i < meshlets->vertex_count; i++) {
        const uint32_t ahead = meshlets->sources[MIN(i + LOOK_AHEAD, meshlets->vertex_count - 1)];
        __builtin_prefetch(mesh->positions[ahead]);
        if (mesh->normals)
            __builtin_prefetch(mesh->normals[ahead]);
        const uint32_t source = meshlets->sources[i], at = first + i;
        struct cluster_vertex *vertex = &clusters->vertices[at];
        memcpy(vertex->position, mesh->positions[source], sizeof vertex->position);
        vertex->normal = mesh->normals ? direction_pack(mesh->normals[source]) : 0;
        if (clusters->surfaces)
            clusters->surfaces[at] = pack_surface(mesh, source, packer->roots);
        if (clusters->second_uvs)
            memcpy(clusters->second_uvs[at], mesh->uvs[1][source], sizeof *clusters->second_uvs);
        if (clusters->sources)
            clusters->sources[at] = source;
    }
}

static void pack_meshlets(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    const struct packer *packer = data;
    struct clusters *clusters = packer->clusters;
    const struct meshlets *meshlets = &packer->meshlets[index];
    const struct packer_start start = packer->starts[index];
    pack_vertices(packer, meshlets, start.vertex);
    for (uint32_t i = 0; i < meshlets->count; i++) {
        clusters->items[start.cluster + i] = meshlets->items[i];
        clusters->items[start.cluster + i].first_vertex += start.vertex;
        clusters_refit_one(clusters, start.cluster + i);
        if (clusters->primitive == PRIMITIVE_TRIANGLES)
            clusters_fit_cone(clusters, start.cluster + i);
    }
}

/* The first `own` of the meshlets hold the mesh itself. */
static int pack(struct packer *packer, uint32_t count, uint32_t own, struct pool *pool)
{
    struct clusters *clusters = packer->clusters;
    packer->starts = calloc(count + 1, sizeof *packer->starts);
    if (!packer->starts)
        return -ENOMEM;
    struct packer_start *starts = packer->starts;
    for (uint32_t i = 0; i < count; i++)
        starts[i + 1] =
            (struct packer_start){ starts[i].cluster + packer->meshlets[i].count,
                                   starts[i].vertex + packer->meshlets[i].vertex_count };
    clusters->count = starts[own].cluster;
    clusters->vertex_count = starts[own].vertex;
    clusters->coarse_count = starts[count].cluster - starts[own].cluster;
    clusters->coarse_vertex_count = starts[count].vertex - starts[own].vertex;
    if (packer->mesh->colors)
        srgb_tabulate_roots(packer->roots);
    const int result = clusters_allocate(clusters);
    if (!result) {
        pool_run(pool, pack_meshlets, packer, count);
        clusters_refit_box(clusters);
    }
    free(starts);
    return result;
}

/* Parents come after their children, whose boxes are therefore complete. */
static void fit_node_box(struct clusters *clusters, uint32_t index)
{
    struct detail_node *node = &clusters->nodes[index];
    struct box box = BOX_EMPTY;
    for (uint32_t i = node->first_link; i < node->first_link + node->link_count; i++) {
        const struct detail_link link = clusters->links[i];
        for (uint32_t k = 0; k < link.cluster_count; k++)
            box = box_unite(box, cluster_box(clusters, link.first_cluster + k));
        const struct detail_node *finer =
            link.finer == DETAIL_NONE ? NULL : &clusters->nodes[link.finer];
        if (finer && finer->parent == index)
            box = box_unite(
                box, (struct box){ vec3_from_floats(finer->low), vec3_from_floats(finer->high) });
    }
    vec3_to_floats(box.low, node->low);
    vec3_to_floats(box.high, node->high);
}

static int pack_hierarchy(struct clusters *clusters, const struct mesh *mesh,
                          const struct hierarchy *hierarchy, struct pool *pool)
{
    const uint32_t count = (uint32_t)hierarchy->links.count;
    uint32_t own = 0;
    while (own < count && hierarchy->links.items[own].finer == DETAIL_NONE)
        own++;
    if (count > 1 && !clusters->deforms) {
        clusters->node_count = (uint32_t)hierarchy->nodes.count;
        clusters->link_count = count;
        clusters->root_count = hierarchy->root_count;
    }
    if (pack(&(struct packer){ clusters, mesh, hierarchy->meshlets.items }, count, own, pool))
        return -ENOMEM;
    for (uint32_t i = 0; i < clusters->link_count; i++)
        clusters->links[i] = hierarchy->links.items[i];
    for (uint32_t i = 0; i < clusters->node_count; i++) {
        clusters->nodes[i] = hierarchy->nodes.items[i];
        fit_node_box(clusters, i);
    }
    return 0;
}

static int build_triangles(struct clusters *clusters, const struct mesh *mesh, struct pool *pool)
{
    struct hierarchy hierarchy;
    int result = hierarchy_init(&hierarchy, mesh, pool);
    if (!result)
        result = pack_hierarchy(clusters, mesh, &hierarchy, pool);
    hierarchy_finish(&hierarchy);
    return result;
}

static int build_lines_or_points(struct clusters *clusters, const struct mesh *mesh)
{
    struct meshlets meshlets;
    int result = meshlets_init_lines_or_points(&meshlets, mesh);
    if (!result)
        result = pack(&(struct packer){ clusters, mesh, &meshlets }, 1, 1, NULL);
    meshlets_finish(&meshlets);
    return result;
}

static int build_cloud(struct clusters *clusters, const struct mesh *mesh, struct pool *pool)
{
    if (point_tree_build(clusters, mesh, pool))
        return -ENOMEM;
    for (uint32_t i = 0; i < clusters->node_count; i++) {
        struct detail_node *node = &clusters->nodes[i];
        fit_node_box(clusters, i);
        const struct box box = { vec3_from_floats(node->low), vec3_from_floats(node->high) };
        vec3_to_floats(box_center(box), node->center);
        node->radius = (float)vec3_length(vec3_sub(box.high, box.low)) / 2;
    }
    return 0;
}

static int build_splats(struct clusters *clusters, const struct mesh *mesh, struct pool *pool)
{
    struct mesh centers;
    if (splat_sample_centers(&centers, mesh))
        return -ENOMEM;
    clusters->primitive_count = centers.index_count;
    clusters->splats =
        (struct splat_cloud){ mesh->vertex_count, mesh->harmonic_degree, mesh->harmonic_unit };
    const int result = build_lines_or_points(clusters, &centers);
    mesh_finish(&centers);
    return result ?: splat_cloud_fill(&clusters->splats, mesh, pool);
}

int clusters_init(struct clusters *clusters, const struct mesh *mesh, struct pool *pool)
{
    *clusters = (struct clusters){
        .primitive = mesh->primitive,
        .attributes = mesh_attributes(mesh),
        .primitive_count = mesh->index_count / mesh->primitive,
        .deforms = mesh_deforms(mesh),
        .box = BOX_EMPTY,
    };
    if (clusters->primitive_count == 0)
        return 0;
    if (mesh->splats)
        return build_splats(clusters, mesh, pool);
    if (mesh_is_cloud(mesh))
        return build_cloud(clusters, mesh, pool);
    return mesh->primitive == PRIMITIVE_TRIANGLES ? build_triangles(clusters, mesh, pool)
                                                  : build_lines_or_points(clusters, mesh);
}
