/* The reading of one model file, and what the readers of all formats share.
 *
 *     bytes -> a format's reader -> textures_decode -> surfaces_bake -> meshes_polish -> a scene
 *
 * A reader adds to `scene` below ROOT_NODE. It may leave out normals and materials, and pass on
 * vertices that are not finite, but its indices are in range. */
#pragma once

#include "base/file.h"
#include "base/path.h"
#include "import/archive/budget.h"
#include "import/dictionary.h"
#include "import/memory.h"
#include "scene/transfer.h"

enum { ROOT_NODE = 0 };

#define IMPORT_MAX_FILE_BYTES ((size_t)MIN((uint64_t)4 << 30, SIZE_MAX / 2))
/* Of a file that is read in pieces. */
#define IMPORT_MAX_SCAN_BYTES ((size_t)MIN((uint64_t)64 << 30, SIZE_MAX / 2))

/* What one file may use up. Readers spend before they allocate, so that refusals are quick. */
enum resource {
    RESOURCE_PRIMITIVES,
    RESOURCE_VERTICES,
    RESOURCE_POINTS, /* of a file that is a cloud and nothing else */
    RESOURCE_NODES,
    RESOURCE_ITEMS,
    RESOURCE_TEXELS,
    RESOURCE_BYTES, /* unpacked or copied out of the file, where little can stand for much */
    RESOURCE_COUNT
};

struct import {
    const char *path;                 /* moves on from an archive to its member */
    double crease;                    /* degrees; negative: the format's default */
    const struct box *crop;           /* may be NULL */
    const char *scene_name, *variant; /* NULL: the default */
    bool keeps_variants;
    uint64_t limits[RESOURCE_COUNT];
    /* Hears of progress and of companion files; may be NULL. */
    void (*notify)(void *data, struct reply_message *message);
    void *notify_data;
    bool alone;        /* no companion file is looked for */
    struct pool *pool; /* may be NULL */

    struct scene *scene;
    struct error error;
    bool is_gltf; /* version 2, in which sides, alpha and colours need no guessing */

    uint64_t spent[RESOURCE_COUNT];
    double next_progress_time;
    struct archive *archive; /* that the path leads into, or NULL */
    char *member_path;
    struct unpack_budget unpacking;
    struct dictionary announced_files, tried_archives, texture_indices;
    ARRAY(struct texture_source) textures; /* one for each of the scene's images */
    ARRAY(struct surface) surfaces;        /* materials that wait for their textures */
};

void import_init(struct import *import, const char *path);
void import_finish(struct import *import);

/* Each fills in `scene`, or `error`. The second may rewrite or release the bytes. */
int import_model(struct import *import);
int import_model_from(struct import *import, struct bytes *file);

/* These put the model's path before the message. A failure is -EINVAL. */
int import_fail(struct import *import, const char *format, ...) PRINTF_LIKE(2, 3);
void import_warn(struct import *import, const char *format, ...) PRINTF_LIKE(2, 3);
/* For a message that names its own place. */
void import_add_warning(struct import *import, const char *message);

/* Each fails if `amount` more would pass the limit. The first only asks. */
int import_afford(struct import *import, enum resource resource, uint64_t amount);
int import_spend(struct import *import, enum resource resource, uint64_t amount);
void import_progress(struct import *import, enum import_step step, double share);
/* Tells the daemon of a path on the disk that decides the result. */
void import_announce_file(struct import *import, char *path);

/* Readers reach files through these three alone, since a path may lead into an archive.
 *
 * The path, from malloc, of a file that `referrer` names; NULL if there is none. Either way the
 * daemon is told where to watch. */
char *import_find_file(struct import *import, const char *referrer, const char *name);
int import_read_file(struct import *import, struct bytes *bytes, const char *path,
                     struct error *error);
/* Visits the names in a folder, whose path is empty or ends in a slash, in any order. */
void import_list_folder(struct import *import, const char *folder, name_visitor *visit,
                        void *context);

/* Returns the node, or a negative errno past the limit. `name` may be NULL. */
int32_t import_add_node(struct import *import, int32_t parent, const char *name);

/* Parts that were added one after another. */
struct part_run {
    uint32_t first, count;
};

/* Takes over the mesh, and adds it to a run that must be empty or the latest. */
int import_add_part(struct import *import, struct part_run *run, struct mesh *mesh,
                    int32_t material);
/* Has a node show the run, and gives it a weight of zero for each morph target. */
int import_attach(struct import *import, int32_t node, struct part_run run);
/* Takes over the mesh, and shows it without a material, on a new node at `origin`. */
int import_add_lone_mesh(struct import *import, struct mesh *mesh, struct vec3 origin);
void import_set_up_axis(struct import *import, int axis);
