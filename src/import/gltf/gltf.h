/* glTF 2.0. Only what the chosen scene uses is read, each thing once. A value of the wrong type
 * counts as absent; a reference or range that leads nowhere is an error. */
#pragma once

#include <jansson.h>

#include "import/import.h"

struct span {
    const char *data;
    size_t size;
};

/* The top-level arrays that others refer to. */
enum gltf_list {
    GLTF_ACCESSORS,
    GLTF_BUFFERS,
    GLTF_BUFFER_VIEWS,
    GLTF_CAMERAS,
    GLTF_IMAGES,
    GLTF_LIGHTS,
    GLTF_MATERIALS,
    GLTF_MESHES,
    GLTF_NODES,
    GLTF_SAMPLERS,
    GLTF_SCENES,
    GLTF_SKINS,
    GLTF_TEXTURES,
    GLTF_LIST_COUNT
};

extern const char *const gltf_list_names[GLTF_LIST_COUNT];

/* An item of one of those, and what it has become. */
struct gltf_item {
    const json_t *json;
    size_t number;
    bool is_read;
    struct bytes bytes;       /* a buffer, or an unpacked view or accessor */
    int32_t index;            /* in the scene: an image, material, node or skin */
    struct part_run run;      /* a mesh; for a node, the run of nodes that show its mesh */
    bool is_open;             /* a node whose children are being read */
    struct gltf_item *parent; /* of a node */
};

struct gltf {
    struct import *import;
    json_t *root;
    struct span binary; /* of a GLB file */
    struct {
        struct gltf_item *items;
        size_t count;
    } lists[GLTF_LIST_COUNT];
    bool requires_draco;
    int32_t variant, scene;  /* as the user chose them, or NONE */
    uint32_t *vertex_places; /* scratch, all zero between primitives */
    size_t vertex_place_count;
};

/* NULL, with the error set, unless the reference is the number of an object in the list. */
struct gltf_item *gltf_follow(struct gltf *gltf, enum gltf_list list, const json_t *reference);
/* Names the item, as in "accessors[3]: ...". */
int gltf_fail(struct gltf *gltf, enum gltf_list list, const struct gltf_item *item,
              const char *format, ...) PRINTF_LIKE(4, 5);

/* Takes out the members that some writers put where they mean none: nulls, and references of -1. */
void gltf_drop_blanks(json_t *value);

/* Members of an object, which may be NULL. */
const json_t *gltf_extension(const json_t *object, const char *name);
const char *gltf_string(const json_t *object, const char *key); /* "" if absent */
double gltf_number(const json_t *object, const char *key, double fallback);
/* 0 if absent. What is negative or absurd becomes too large for any range, yet safe to add. */
uint64_t gltf_size(const json_t *object, const char *key);
/* Leaves the values alone unless the member is an array of at least `count` numbers. */
bool gltf_numbers(const json_t *object, const char *key, double *values, size_t count);
struct color gltf_color(const json_t *object, const char *key, struct color fallback);

/* extensions.c: refuses or warns of extensions that we lack. */
int gltf_check_extensions(struct gltf *gltf);

/* buffers.c */
int gltf_read_view(struct gltf *gltf, struct gltf_item *view, struct span *span);
/* One of the scene's images, or NONE after a warning. */
int32_t gltf_read_image(struct gltf *gltf, struct gltf_item *image);

/* materials.c, meshes.c: each fills in the item. */
int gltf_read_material(struct gltf *gltf, struct gltf_item *item);
int gltf_read_mesh(struct gltf *gltf, struct gltf_item *mesh);
/* Refuses a file that declares too many primitives, before any is read. */
int gltf_check_size(struct gltf *gltf);

/* variants.c */
void gltf_keep_variant_names(struct gltf *gltf, const json_t *variants);
/* A primitive's material in the chosen variant; may be NULL. */
const json_t *gltf_material_reference(const struct gltf *gltf, const json_t *primitive);
/* Gives the latest part the primitive's materials in the variants that are kept. */
int gltf_read_mappings(struct gltf *gltf, const json_t *primitive);

/* splats.c: the second adds to the mesh's run. */
bool gltf_holds_splats(const json_t *primitive);
int gltf_read_splats(struct gltf *gltf, struct gltf_item *owner, const json_t *primitive);

/* nodes.c, animations.c */
int gltf_read_scene(struct gltf *gltf);
int gltf_read_animations(struct gltf *gltf);
