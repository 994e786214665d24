/* What the records of FBX 7 describe: objects with named properties, and links between them.
 *
 *     Model <- Model, NodeAttribute, Geometry, Material <- Texture <- Video
 *     Geometry <- Skin <- Cluster <- Model
 *     Geometry <- BlendShape <- BlendShapeChannel <- Shape
 *     AnimationStack <- AnimationLayer <- AnimationCurveNode <- AnimationCurve
 *
 * assimp reads FBX too, but it passes over visibility, shape weights and the animation of pivots,
 * rounds coordinates to floats, and its versions disagree on axes and skins. */
#pragma once

#include "import/fbx/records.h"

struct fbx_link {
    struct fbx_object *object;
    const char *property; /* of the parent, that it feeds; or "" */
};

/* The properties that can be animated. */
enum fbx_channel {
    FBX_TRANSLATION,
    FBX_ROTATION,
    FBX_SCALING,
    FBX_VISIBILITY,
    FBX_DEFORM_PERCENT,
    FBX_CHANNEL_COUNT
};

struct fbx_object {
    const struct fbx_record *record, *defaults;
    const char *name, *subclass;
    ARRAY(struct fbx_link) children;
    struct fbx_link target; /* of a curve node: the property that it animates */

    /* What it has become. */
    int32_t index;                  /* a model's node, or one of the scene's materials; or NONE */
    int32_t switch_node;            /* below a model's node, where its visibility is animated */
    struct fbx_object *parent;      /* of a model */
    bool is_on_hidden_layer;        /* a model */
    struct vec3 origin;             /* of a geometry */
    struct fbx_array times, values; /* of a curve; a channel's FullWeights */
    const struct fbx_object *drivers[FBX_CHANNEL_COUNT]; /* curve nodes of the clip at hand */
};

/* A geometry as one model shows it. */
struct fbx_instance {
    struct fbx_object *model, *geometry;
    bool is_hidden;
    int32_t node; /* that has its parts, or NONE */
};

struct fbx {
    struct import *import;
    struct fbx_tree tree;
    ARRAY(struct fbx_object) objects; /* the first is the root of the models */
    ARRAY(struct fbx_instance) instances;
    struct dictionary videos; /* the objects that embed a picture, by its bare name */
    bool is_from_blender;
};

int fbx_init(struct fbx *fbx, struct import *import, struct bytes *file);
void fbx_finish(struct fbx *fbx);

/* `kind` is a class, such as "Model", or the subclass of a deformer, such as "Skin". */
bool fbx_is(const struct fbx_object *object, const char *kind);
/* Goes through the children of a kind. `cursor` starts at 0. The parent may be NULL. */
struct fbx_object *fbx_next(const struct fbx_object *parent, const char *kind, size_t *cursor);
struct fbx_object *fbx_first(const struct fbx_object *parent, const char *kind);
uint32_t fbx_count(const struct fbx_object *parent, const char *kind);

#define FBX_EACH(child, parent, kind)                                  \
    for (size_t cursor_##child = 0, once_##child = 1; once_##child--;) \
        for (struct fbx_object * (child); ((child) = fbx_next(parent, kind, &cursor_##child));)

/* A property's values start at this index of its record. */
enum { FBX_PROPERTY_VALUE = 4 };

/* The object's own, or else that of the file's template for its class; NULL if neither has it. */
const struct fbx_record *fbx_property(const struct fbx_object *object, const char *name);
double fbx_scalar(const struct fbx_object *object, const char *name, double fallback);
struct vec3 fbx_vector(const struct fbx_object *object, const char *name, double fallback);
/* As UTF-8, from malloc. */
char *fbx_decode(const char *text);
