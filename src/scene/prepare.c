#include <errno.h>
#include <stdatomic.h>

#include "scene/editing.h"
#include "scene/rig.h"

/* What a geometry still lacks. */
struct order {
    bool wanted;        /* something draws it */
    int32_t tangent_uv; /* the set that its normal maps use, or NONE */
};

struct workshop {
    struct geometry *geometries;
    struct order *orders;
    atomic_bool failed;
};

static int complete_mesh(struct mesh *mesh, int32_t tangent_uv)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES)
        return 0;
    if (!mesh->normals && mesh_generate_normals(mesh, MESH_DEFAULT_CREASE_DEGREES))
        return -ENOMEM;
    if (!mesh->tangents && tangent_uv != NONE)
        return mesh_generate_tangents(mesh, (uint32_t)tangent_uv);
    return 0;
}

static void build_geometry(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct workshop *workshop = data;
    struct geometry *geometry = &workshop->geometries[index];
    const struct order order = workshop->orders[index];
    if (geometry->clusters || !order.wanted)
        return;
    struct clusters *clusters = calloc(1, sizeof *clusters);
    if (!clusters || complete_mesh(&geometry->mesh, order.tangent_uv) ||
        clusters_init(clusters, &geometry->mesh)) {
        if (clusters)
            clusters_finish(clusters);
        free(clusters);
        workshop->failed = true;
        return;
    }
    geometry->clusters = clusters;
    if (!clusters->sources)
        mesh_finish(&geometry->mesh);
}

static void write_order(const struct material *material, struct order *order)
{
    static const enum map_slot slots[] = { MAP_CLEARCOAT_NORMAL, MAP_NORMAL };
    order->wanted = true;
    for (size_t i = 0; i < COUNT_OF(slots); i++)
        if (material->maps[slots[i]].image != NONE)
            order->tangent_uv = (int32_t)material->maps[slots[i]].uv_set;
}

static int build_geometries(struct scene *scene, struct pool *pool)
{
    const size_t count = scene->geometries.count;
    struct workshop workshop = { .geometries = scene->geometries.items,
                                 .orders = calloc(count + 1, sizeof *workshop.orders) };
    if (!workshop.orders)
        return -ENOMEM;
    /* A mesh is gone once it is clustered, so it cannot be given tangents later. */
    struct order foreseen = { .tangent_uv = NONE };
    for (size_t i = 0; scene->rig->is_editable && i < scene->materials.count; i++)
        write_order(&scene->materials.items[i], &foreseen);
    for (size_t i = 0; i < count; i++)
        workshop.orders[i].tangent_uv = foreseen.tangent_uv;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct rig_draw *source = &scene->rig->draws.items[i];
        const int32_t material =
            draws_base_material(scene, scene->draws.items[i].node, source->part);
        write_order(&scene->materials.items[material], &workshop.orders[source->geometry]);
    }
    pool_run(pool, build_geometry, &workshop, (uint32_t)count);
    free(workshop.orders);
    if (workshop.failed)
        return -ENOMEM;
    for (size_t i = 0; i < scene->draws.count; i++)
        scene->draws.items[i].clusters =
            scene->geometries.items[scene->rig->draws.items[i].geometry].clusters;
    return 0;
}

static int add_missing_views(struct scene *scene)
{
    if (!scene->cameras.count) {
        struct camera camera;
        camera_init(&camera);
        if (scene_add_camera(scene, &camera) < 0)
            return -ENOMEM;
    }
    if (!scene->viewports.count) {
        struct viewport *viewport = ARRAY_APPEND(&scene->viewports);
        if (!viewport)
            return -ENOMEM;
        *viewport = (struct viewport){ .width = 1, .height = 1 };
    }
    return 0;
}

int rig_build(struct scene *scene, struct pool *pool)
{
    static _Atomic uint64_t last_identity;
    struct rig *rig = scene->rig;
    scene->identity = ++last_identity;
    deformations_clear(rig);
    /* Textures come before geometry: their pixels are the larger thing to be rid of. */
    rig->ready = !add_missing_views(scene) && !pose_prepare(scene) && !draws_list(scene) &&
                 !scene_prepare_textures(scene, pool) && !build_geometries(scene, pool) &&
                 !deformations_prepare(scene) && !tracks_prepare(scene);
    rig->touched = true;
    if (rig->ready)
        return 0;
    scene->draws.count = 0;
    return -ENOMEM;
}

void rig_destroy(struct rig *rig)
{
    deformations_clear(rig);
    void *const arrays[] = {
        rig->nodes.items, rig->order.items,         rig->moving.items,
        rig->draws.items, rig->stand_ins.items,     rig->deformations.items,
        rig->jobs.items,  rig->track_offsets.items, rig->samples.items,
        rig->rests.items, rig->active_tracks.items,
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    free(rig);
}

void scene_allow_editing(struct scene *scene)
{
    scene->rig->is_editable = true;
}

int scene_prepare(struct scene *scene, struct pool *pool, struct error *error)
{
    if (scene->lights.count > SCENE_MAX_LIGHTS)
        return error_set(error, -E2BIG, "the scene has %zu lights; the limit is %d",
                         scene->lights.count, SCENE_MAX_LIGHTS);
    if (rig_build(scene, pool))
        return error_no_memory(error);
    framing_measure(scene, pool);
    scene_pose(scene, 0, pool);
    return 0;
}
