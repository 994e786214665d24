#include "load/cache/prepared.h"

#include <assert.h>

#include "load/cache/mapping.h"

/* Checking reads every page, so pages are dropped after this many clusters: some 6 MB. */
enum { CLUSTERS_PER_CHECK = 4096 };

struct cluster_transfer {
    struct record *record;
    struct mapping *mapping;
    size_t checked; /* clusters, since pages were last dropped */
};

static void transfer_counts(struct wire *wire, struct clusters *clusters)
{
    uint32_t *const counts[] = {
        &clusters->attributes,
        &clusters->count,
        &clusters->vertex_count,
        &clusters->primitive_count,
        &clusters->coarse_count,
        &clusters->coarse_vertex_count,
        &clusters->node_count,
        &clusters->link_count,
        &clusters->root_count,
        &clusters->splats.count,
        &clusters->splats.harmonic_degree,
    };
    /* A writer leaves the struct alone, for it is the scene's. */
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const uint32_t count = wire_number(wire, *counts[i], INT32_MAX);
        if (wire->reading)
            *counts[i] = count;
    }
    const bool is_packed = wire_flag(wire, clusters->is_packed);
    if (wire->reading)
        clusters->is_packed = is_packed;
    wire_bytes(wire, &clusters->box, sizeof clusters->box);
    wire_bytes(wire, &clusters->splats.harmonic_unit, sizeof clusters->splats.harmonic_unit);
}

static void transfer_arrays(struct record *record, struct clusters *clusters)
{
    transfer_counts(&record->wire, clusters);
    struct cluster_array arrays[CLUSTER_ARRAY_COUNT];
    clusters_list_arrays(clusters, arrays);
    for (size_t i = 0; i < CLUSTER_ARRAY_COUNT; i++)
        if (arrays[i].size > 0)
            record_array(record, arrays[i].member, arrays[i].size);
}

static bool check_clusters(struct cluster_transfer *transfer, const struct clusters *clusters)
{
    if (!clusters_check_tree(clusters))
        return false;
    const uint32_t total = clusters->count + clusters->coarse_count;
    for (uint32_t first = 0; first < total; first += CLUSTERS_PER_CHECK) {
        const uint32_t count = MIN(total - first, CLUSTERS_PER_CHECK);
        if (!clusters_check_range(clusters, first, count))
            return false;
        transfer->checked += count;
        if (transfer->mapping && transfer->checked >= CLUSTERS_PER_CHECK) {
            mapping_drop_pages(transfer->mapping);
            transfer->checked = 0;
        }
    }
    return true;
}

static void transfer_clusters(struct cluster_transfer *transfer, struct geometry *geometry)
{
    struct wire *wire = &transfer->record->wire;
    if (!wire->reading) {
        assert(geometry->clusters); /* scene_prepare has made all that is needed */
        transfer_arrays(transfer->record, geometry->clusters);
        return;
    }
    struct clusters read = { .primitive = geometry->mesh.primitive, .borrowed = true };
    transfer_arrays(transfer->record, &read);
    if (wire->status == 0 && wire_require(wire, check_clusters(transfer, &read)) &&
        wire_allocate(wire, &geometry->clusters, 1, sizeof read))
        *geometry->clusters = read;
}

/* A mesh may have no edges of a set, and then they have no clusters. */
static void transfer_edges(struct cluster_transfer *transfer, struct scene *scene, size_t surface,
                           enum edge_set set)
{
    struct wire *wire = &transfer->record->wire;
    int32_t edges = scene->geometries.items[surface].edges[set];
    if (wire->reading)
        edges = scene_add_geometry(scene, &(struct mesh){ .primitive = PRIMITIVE_LINES });
    if (!wire_require(wire, edges >= 0))
        return;
    if (wire_flag(wire, scene->geometries.items[edges].clusters != NULL))
        transfer_clusters(transfer, &scene->geometries.items[edges]);
    if (wire->status == 0)
        scene->geometries.items[surface].edges[set] = edges;
}

static void release_meshes(struct scene *scene, struct item_run run)
{
    for (size_t i = run.first; i < run.first + run.count; i++)
        if (!mesh_deforms(&scene->geometries.items[i].mesh))
            mesh_finish(&scene->geometries.items[i].mesh);
}

void prepared_transfer_meshes(struct record *record, struct scene *scene, struct item_run run,
                              const struct mesh_needs *needs, struct mapping *mapping)
{
    struct cluster_transfer transfer = { .record = record, .mapping = mapping };
    for (size_t i = run.first; i < run.first + run.count && record->wire.status == 0; i++) {
        if (!needs[i].is_drawn || mesh_deforms(&scene->geometries.items[i].mesh))
            continue;
        transfer_clusters(&transfer, &scene->geometries.items[i]);
        for (int set = 0; set < EDGE_SET_COUNT && record->wire.status == 0; set++)
            if (needs[i].edges[set])
                transfer_edges(&transfer, scene, i, set);
    }
    if (mapping)
        mapping_drop_pages(mapping);
    if (record->wire.reading && record->wire.status == 0)
        release_meshes(scene, run);
}

/* Only texels are stored, and any texels are safe: the layout is worked out anew from the plan. */
static void transfer_texture(struct record *record, struct scene *scene,
                             const struct texture_plan *plan)
{
    struct wire *wire = &record->wire;
    struct stored_texels texels = { 0 };
    if (!wire->reading && !wire_require(wire, scene_get_texels(scene, plan, &texels)))
        return;
    texels.omits_alpha = wire_flag(wire, texels.omits_alpha);
    texels.word_count = wire_number(wire, texels.word_count, SIZE_MAX / sizeof *texels.words);
    if (record_array(record, &texels.words, texels.word_count * sizeof *texels.words) &&
        wire->reading)
        wire_fail(wire, scene_borrow_texels(scene, plan, &texels));
}

void prepared_transfer_textures(struct record *record, struct scene *scene,
                                const struct texture_plans *plans)
{
    for (size_t i = 0; i < plans->list.count && record->wire.status == 0; i++)
        transfer_texture(record, scene, &plans->list.items[i]);
}
