#include <errno.h>
#include <stdatomic.h>

#include "geometry/vertices.h"
#include "scene/editing.h"
#include "scene/needs.h"
#include "scene/tools/steps.h"

struct geometry_job {
    struct geometry *geometries;
    struct mesh_needs *needs;
    atomic_bool failed;
};

static int complete_mesh(struct mesh *mesh, int32_t tangent_uv, struct pool *pool)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES)
        return 0;
    if (mesh_improve_locality(mesh, pool) ||
        (!mesh->normals && mesh_generate_normals(mesh, MESH_DEFAULT_CREASE_DEGREES, pool)))
        return -ENOMEM;
    if (!mesh->tangents && tangent_uv != NONE)
        return mesh_generate_tangents(mesh, (uint32_t)tangent_uv, pool);
    return 0;
}

static void build_geometry(struct geometry_job *job, size_t index, struct pool *pool)
{
    struct geometry *geometry = &job->geometries[index];
    const struct mesh_needs needs = job->needs[index];
    if (geometry->clusters || !needs.is_drawn || job->failed)
        return;
    struct clusters *clusters = calloc(1, sizeof *clusters);
    if (!clusters || complete_mesh(&geometry->mesh, needs.tangent_uv, pool) ||
        clusters_init(clusters, &geometry->mesh, pool)) {
        if (clusters)
            clusters_finish(clusters);
        free(clusters);
        job->failed = true;
        return;
    }
    geometry->clusters = clusters;
    if (!clusters->deforms)
        mesh_finish(&geometry->mesh);
}

static void build_on_one_worker(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    build_geometry(data, index, NULL);
}

static void build_each(struct geometry_job *job, size_t count, struct pool *pool)
{
    uint64_t all_indices = 0;
    for (size_t i = 0; i < count; i++)
        all_indices += job->geometries[i].mesh.index_count;
    for (size_t i = 0; i < count; i++)
        if (mesh_needs_all_workers(&job->geometries[i].mesh, all_indices, pool))
            build_geometry(job, i, pool);
    pool_run(pool, build_on_one_worker, job, (uint32_t)count);
}

static int build_geometries(struct scene *scene, struct pool *pool)
{
    struct geometry_job job = { .geometries = scene->geometries.items,
                                .needs = scene_find_mesh_needs(scene) };
    if (!job.needs)
        return -ENOMEM;
    build_each(&job, scene->geometries.count, pool);
    free(job.needs);
    if (job.failed)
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
                 !deformations_prepare(scene) && !tracks_prepare(scene) &&
                 !section_list_draws(scene);
    rig->touched = true;
    if (rig->ready)
        return 0;
    scene->draws.count = 0;
    return -ENOMEM;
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
