#include "import/crop.h"

#include "geometry/vertices.h"
#include "import/parts.h"

static void crop_mesh(struct import *import, struct mesh *mesh, const struct affine *world)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < mesh->index_count; i++) {
        const struct vec3 at = affine_point(world, mesh_corner_position(mesh, i));
        mesh->indices[kept] = mesh->indices[i];
        kept += box_holds(*import->crop, (struct box){ at, at });
    }
    must(mesh_select_vertices(mesh, mesh->indices, kept, import->pool));
    mesh->index_count = kept;
    for (uint32_t i = 0; i < kept; i++)
        mesh->indices[i] = i;
}

/* A part that several nodes show is cropped where the first has it. */
int crop_apply(struct import *import)
{
    if (!import->crop)
        return 0;
    struct scene *scene = import->scene;
    bool *is_cropped = NEW(bool, scene->parts.count), any = false, any_left = false;
    parts_place(scene);
    for (const struct node *node = scene->nodes.items;
         node < scene->nodes.items + scene->nodes.count; node++)
        for (uint32_t i = node->first_part; i < node->first_part + node->part_count; i++) {
            struct mesh *mesh = &scene->geometries.items[i].mesh;
            if (mesh->primitive == PRIMITIVE_POINTS && !is_cropped[i]) {
                crop_mesh(import, mesh, &node->world);
                any = is_cropped[i] = true;
            }
            any_left |= mesh->index_count > 0;
        }
    free(is_cropped);
    if (!any)
        import_warn(import, "\"crop\" does nothing: it is for points and splats");
    else if (!any_left)
        return import_fail(import, "nothing lies within \"crop\"; vitrine check gives the "
                                   "model's bounds");
    return 0;
}
