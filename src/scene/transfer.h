/* What the daemon and the import helper agree on.
 *
 *     vitrine-import model PATH CREASE SCENE VARIANT ALL CROP  (an empty string: the default)
 *     vitrine-import picture PATH
 *     vitrine-import radiance PATH                        (a picture that may be brighter than 1)
 *     vitrine-import data PATH                            (a picture of plain numbers)
 *     vitrine-import index PATH                           (see base/archive_index.h)
 *
 * The helper answers on REPLY_FD with REPLY_VERSION, any number of progress, file and search
 * messages, and then one failure or result. It tells of every file, search and listing on the disk
 * that its result depends on, or the cache would miss a change.
 *
 * Unless ALL is empty, a model keeps its other variants beside the one that is asked for.
 *
 * A model is a scene that has only been added to. Its node 0 is the
 * root of all others, and holds nothing but the turn that stands the format upright. */
#pragma once

#include "base/wire.h"
#include "scene/scene.h"

enum { REPLY_FD = 3, REPLY_VERSION = 0x76697404 };
enum { EXIT_NO_MEMORY = 3 };

enum reply_kind { REPLY_PROGRESS, REPLY_FILE, REPLY_SEARCH, REPLY_FAILURE, REPLY_RESULT };
enum import_step { STEP_READING, STEP_CAD, STEP_PICTURES, STEP_NORMALS };

/* The helper's first argument for each enum picture_use. */
#define PICTURE_COMMANDS              \
    {                                 \
        "picture", "radiance", "data" \
    }

/* The start of a message; a result's model or picture follows it. */
struct reply_message {
    enum reply_kind kind;
    enum import_step step;
    float share;   /* of the step that is done; negative when unknown */
    uint32_t code; /* a failure's errno */
    char *text;    /* a file's path, a search's referrer or folder, or a failure's message */
    char *name;    /* what was given to path_resolve; NULL where a folder was listed */
};

/* Of one file. */
enum {
    MODEL_MAX_PRIMITIVES = 50000000,
    MODEL_MAX_POINTS = 200000000, /* of a cloud */
    MODEL_MAX_SPLATS = 30000000,
    MODEL_MAX_DRAWN_PRIMITIVES = 1000000000, /* instances counted */
    MODEL_MAX_ITEMS = 1000000,               /* nodes, or meshes, materials, tracks and so on */
    MODEL_MAX_NESTING = 1000,
    MODEL_MAX_JOINTS = UINT16_MAX + 1,
    MODEL_MAX_TARGETS = 4096,
    MODEL_MAX_VARIANTS = 1024, /* that are kept; any one of more can be chosen */
    MODEL_MAX_WARNINGS = 50,
};
#define MODEL_MAX_COORDINATE 1e15

/* What one instance counts towards MODEL_MAX_DRAWN_PRIMITIVES. One that deforms needs vertices of
 * its own, so it counts as much as a mesh does towards MODEL_MAX_PRIMITIVES. */
static inline uint64_t transfer_drawing_cost(const struct mesh *mesh)
{
    return (uint64_t)(mesh->index_count / mesh->primitive) *
           (mesh_deforms(mesh) ? MODEL_MAX_DRAWN_PRIMITIVES / MODEL_MAX_PRIMITIVES : 1);
}

/* The bytes that the helper may use, and that the daemon will accept from it. */
size_t transfer_memory_limit(void);

/* Each writes, or reads into something empty. What has been read with a status of 0 is safe to
 * prepare and draw; after a failure it is only safe to release. */
void transfer_message(struct wire *wire, struct reply_message *message);
void transfer_image(struct wire *wire, struct image *image, bool allow_radiance);
void transfer_model(struct wire *wire, struct scene *scene);
/* The same, but images and meshes that do not deform have their sizes only. They must be given
 * their textures and clusters before the scene is prepared. */
void transfer_model_outline(struct wire *wire, struct scene *scene);

/* A box as an argument: its bytes in hexadecimal, which no locale and no rounding can change. */
enum { BOX_ARGUMENT_SIZE = 2 * sizeof(struct box) + 1 };
void transfer_format_box(char text[BOX_ARGUMENT_SIZE], const struct box *box);
bool transfer_parse_box(struct box *box, const char *text);
