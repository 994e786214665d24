#include "import/staging.h"

#include "import/parts.h"

/* Light beyond this, where 1 lights a white surface fully, is taken to be in physical units. */
#define BRIGHTEST_LIGHT 4.0
#define EXPOSED_LIGHT 1.5
#define MAX_EXTENT 1e18

struct extent {
    struct box box;
    uint32_t joints_needed;
};

static struct extent measure(const struct mesh *mesh)
{
    struct extent extent = { mesh_bounds(mesh), 0 };
    for (size_t i = 0; mesh->joints && i < 4 * (size_t)mesh->vertex_count; i++)
        extent.joints_needed = MAX(extent.joints_needed, mesh->joints[i / 4][i % 4] + 1U);
    return extent;
}

static int check_nodes(struct import *import, const struct extent *extents, struct box *bounds)
{
    struct scene *scene = import->scene;
    uint64_t drawn = 0;
    parts_place(scene);
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const struct node *node = &scene->nodes.items[i];
        for (uint32_t part = node->first_part; part < node->first_part + node->part_count; part++) {
            const struct mesh *mesh = &scene->geometries.items[part].mesh;
            drawn += transfer_drawing_cost(mesh);
            const struct box box = box_transform(extents[part].box, &node->world);
            if (!(vec3_length(box.low) + vec3_length(box.high) < MAX_EXTENT))
                return import_fail(import,
                                   "a transform is not a number, or takes the model beyond %g",
                                   MAX_EXTENT);
            *bounds = box_unite(*bounds, box);
            if (node->skin != NONE &&
                extents[part].joints_needed > scene->skins.items[node->skin].joint_count)
                return import_fail(import, "a mesh uses joint %u, but its skin has only %u",
                                   extents[part].joints_needed - 1,
                                   scene->skins.items[node->skin].joint_count);
        }
    }
    if (drawn == 0)
        return import_fail(import, "the model is empty: it has no triangles, lines or points");
    if (drawn > MODEL_MAX_DRAWN_PRIMITIVES)
        return import_fail(import,
                           "too many triangles, lines and points with instances counted: the limit "
                           "is %d, or %d that deform",
                           MODEL_MAX_DRAWN_PRIMITIVES, MODEL_MAX_PRIMITIVES);
    return 0;
}

/* A file gives only a direction, but visitors orbit a point: take the one level with the model. */
static void aim_cameras(struct scene *scene, struct box bounds)
{
    for (size_t i = 0; i < scene->cameras.count; i++) {
        struct camera *camera = &scene->cameras.items[i];
        struct affine to_camera;
        if (!affine_invert(&scene->nodes.items[camera->node].world, &to_camera))
            continue;
        const struct vec3 center = affine_point(&to_camera, box_center(bounds));
        const double distance = fmax(-center.z, vec3_length(center) / 2);
        camera->target.z = distance > 0 ? -distance : -1;
    }
}

/* Exporters that mean real lux and candela count on a camera that stops down. */
static void expose_lights(struct scene *scene, struct box bounds)
{
    const double radius = vec3_length(vec3_sub(bounds.high, bounds.low)) / 2;
    double brightest = 0;
    for (size_t i = 0; i < scene->lights.count; i++) {
        const struct light *light = &scene->lights.items[i];
        const struct vec3 position = affine_column(&scene->nodes.items[light->node].world, 3);
        const double distance =
            fmax(vec3_length(vec3_sub(position, box_center(bounds))), radius / 2);
        const double falloff = fmax(light->attenuation[2] * distance * distance, 1);
        if (light->range == 0 || distance < light->range)
            brightest = fmax(brightest, light->intensity / falloff);
    }
    for (size_t i = 0; brightest > BRIGHTEST_LIGHT && i < scene->lights.count; i++)
        scene->lights.items[i].intensity *= (float)(EXPOSED_LIGHT / brightest);
}

int staging_check(struct import *import)
{
    struct scene *scene = import->scene;
    struct extent *extents = NEW(struct extent, scene->geometries.count);
    for (size_t i = 0; i < scene->geometries.count; i++)
        extents[i] = measure(&scene->geometries.items[i].mesh);
    struct box bounds = BOX_EMPTY;
    const int result = check_nodes(import, extents, &bounds);
    free(extents);
    if (result == 0) {
        aim_cameras(scene, bounds);
        expose_lights(scene, bounds);
    }
    return result;
}
