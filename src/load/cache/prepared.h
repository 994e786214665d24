/* What scene_prepare makes of a file, as records. Writing takes it from a prepared scene. Reading
 * checks it and lends it to a scene that is yet to be prepared, which then has that much less to
 * do; after a failure the scene holds some of it, and is sound. */
#pragma once

#include "load/cache/record.h"
#include "scene/bundles.h"
#include "scene/needs.h"

/* A run of a scene's geometries or images. */
struct item_run {
    size_t first, count;
};

/* The clusters of those meshes of a run that are drawn and do not deform, and of their edges.
 * `needs` is indexed as the scene's geometries. `mapping` holds what is read, or is NULL. */
void prepared_transfer_meshes(struct record *record, struct scene *scene, struct item_run run,
                              const struct mesh_needs *needs, struct mapping *mapping);
void prepared_transfer_textures(struct record *record, struct scene *scene,
                                const struct texture_plans *plans);
