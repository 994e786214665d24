/* Everything there is to show, as arrays that refer to one another by index (NONE for nothing).
 *
 * A scene is filled in, prepared, and then posed for each frame:
 *
 *     scene_create -> scene_add_* -> scene_prepare -> scene_pose -> draws, for the renderer
 *
 * Between frames any value may be changed, followed by scene_touch. After adding to a scene, or
 * changing a style, prepare it again: only what is new costs time. One thread at a time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/array.h"
#include "base/error.h"
#include "base/pool.h"
#include "geometry/clusters.h"
#include "geometry/edges.h"
#include "scene/animation.h"
#include "scene/camera.h"
#include "scene/environment.h"
#include "scene/indirect/indirect.h"
#include "scene/light.h"
#include "scene/material.h"
#include "scene/transform.h"

enum { SCENE_MAX_VIEWPORTS = 16, SCENE_MAX_LIGHTS = 256 };

/* Turning about the pivot, in the node's own axes, before its rotation. */
struct motion {
    struct vec3 spin_axis, sway_axis;
    double spin_speed;                          /* degrees a second */
    double spin_phase;                          /* degrees at time 0 */
    double sway_angle, sway_period, sway_phase; /* degrees, seconds, degrees */
};

struct adjustment;

struct node {
    char *name;     /* may be NULL */
    int32_t parent; /* always before its children */
    struct transform transform;
    struct motion motion;
    struct adjustment *adjustment; /* from malloc; may be NULL */
    bool is_imported;              /* from a model file */
    bool visible;                  /* hiding a node hides all below it */
    bool is_fitted;                /* its scale comes from `fit`, and is no part of its true size */
    uint32_t first_part, part_count; /* in scene.parts; nodes may share a run */
    int32_t material;                /* replaces its parts' own, here and below */
    int32_t room;                    /* here and below */
    int32_t variant;                 /* of its model; NONE: its parts' own materials */
    int32_t skin;
    uint32_t weight_count;
    float *weights; /* of its meshes' morph targets */

    struct affine world; /* set by scene_pose */
};

struct part {
    int32_t geometry;
    int32_t material;                      /* NONE: a default */
    uint32_t first_mapping, mapping_count; /* in scene.variant_mappings */
};

/* The material that a part has in one variant of its model. */
struct variant_mapping {
    int32_t variant, material;
};

/* The variants of one placement of a model. */
struct variant_set {
    uint32_t first_node, node_count;
    uint32_t first_name, count; /* in scene.variant_names */
    int32_t initial;            /* the scene file's choice, or NONE */
};

struct geometry {
    struct mesh mesh;              /* scene_prepare releases what it no longer needs */
    struct clusters *clusters;     /* made by scene_prepare */
    int32_t edges[EDGE_SET_COUNT]; /* the geometries that styles have made from it */
};

static inline bool geometry_is_empty(const struct geometry *geometry)
{
    return !geometry->clusters && geometry->mesh.index_count < geometry->mesh.primitive;
}

struct skin {
    uint32_t joint_count;
    int32_t *joints; /* nodes */
    struct affine *inverse_binds;
};

struct room {
    char *name;
    struct box box; /* an eye inside it is in the room */
};

/* An opening between two rooms; NONE is the outside. */
struct portal {
    int32_t rooms[2];
    struct vec3 corners[4];
};

struct viewport {
    double x, y, width, height; /* shares of the screen, from its top-left corner */
    int32_t camera;
};

enum background_kind {
    BACKGROUND_COLOR,
    BACKGROUND_GRADIENT,    /* `color` at the top to `second` at the bottom, dithered */
    BACKGROUND_PICTURE,     /* cropped to fill the viewport */
    BACKGROUND_ENVIRONMENT, /* turns with the camera */
};

struct background {
    enum background_kind kind;
    struct color color, second;
    int32_t image, environment;
    const struct texture *picture; /* made from `image` by scene_prepare */
};

struct fog {
    bool enabled;
    struct color color;
    float start, end;
};

/* Image-based lighting. */
struct surroundings {
    int32_t environment;
    float intensity;
    float rotation;      /* degrees about +y */
    float dimming;       /* the share of it that a torch takes away; set by scene_pose */
    bool follows_camera; /* as a studio does for a model on a turntable */
};

enum tonemap { TONEMAP_NONE, TONEMAP_NEUTRAL };

enum debug_view {
    DEBUG_VIEW_NONE,
    DEBUG_VIEW_DEPTH,
    DEBUG_VIEW_NORMALS,
    DEBUG_VIEW_OVERDRAW,
    DEBUG_VIEW_TILES,
    DEBUG_VIEW_PAINTER,
};

enum detail { DETAIL_AUTO, DETAIL_FULL };

struct render_settings {
    enum shading shading;
    enum highlight highlight;
    enum style style;
    enum tonemap tonemap;
    enum debug_view debug_view;
    enum detail detail;
    enum detail_measure detail_measure;
    uint32_t samples; /* 1, 4 or 16 */
    float exposure;   /* a factor */
    bool shadows;
    float shadow_softness; /* 1 is the default; 2 is twice as wide */
    float ground_shadow;   /* the darkness of the contact shadow below scene.bounds, 0 to 1 */
    bool global_illumination;
    float bloom;             /* the share of emitted light that glows around its source */
    float eye_dome_lighting; /* its strength on clouds without normals; 0 turns it off */
    float point_growth;      /* as a point_size: the most that a cloud's points grow to */
    bool specular_antialias;
    bool occlusion_culling, portal_culling;
};

/* One mesh with one material in one place. */
struct draw {
    const struct clusters *clusters;
    struct affine world;
    int32_t material, node, room;
    bool visible;
    bool is_edges;     /* lines that lie on a surface and must win against it */
    bool is_traced;    /* its light is in scene.indirect's field; set by scene_illuminate */
    bool is_cut;       /* what lies in scene.cut is left out */
    bool is_cap;       /* it fills a cut, and its clusters change in number */
    uint32_t revision; /* changes when the clusters' vertices move */
};

struct exhibit;
struct rig;
struct tools;

/* Something that lends arrays to a scene or reads its own, and is destroyed just before it. */
struct scene_attachment {
    void (*destroy)(struct scene_attachment *attachment);
};

struct scene {
    uint64_t identity; /* unique in this process, and new after each scene_prepare */

    ARRAY(struct node) nodes;
    ARRAY(struct part) parts;
    ARRAY(struct geometry) geometries;
    ARRAY(struct material) materials;
    ARRAY(struct image) images; /* scene_prepare releases the pixels of those it has used */
    ARRAY(struct environment) environments;
    ARRAY(struct light) lights;
    ARRAY(struct camera) cameras; /* a prepared scene has at least one */
    ARRAY(struct skin) skins;
    ARRAY(struct clip) clips;
    ARRAY(struct track) tracks;
    ARRAY(struct room) rooms;
    ARRAY(struct portal) portals;
    ARRAY(struct variant_set) variant_sets;
    ARRAY(struct variant_mapping) variant_mappings;
    ARRAY(char *) variant_names;      /* each may be NULL */
    ARRAY(struct viewport) viewports; /* a prepared scene has at least one; later ones on top */

    struct background background;
    struct surroundings surroundings;
    struct fog fog;
    struct render_settings settings;
    bool walk;           /* visitors walk through it, instead of orbiting it */
    bool frames_tightly; /* a fitted camera aims off the middle, where that lets it come closer */

    struct exhibit *exhibit; /* overlay, hotspots and tour; may be NULL */
    struct tools *tools;     /* the visitors'; may be NULL, and is without an exhibit */
    ARRAY(char *) files;     /* every path that loading read or looked for, to watch */
    ARRAY(char *) warnings;
    struct scene_attachment *backing;     /* its entries in the cache; may be NULL */
    struct scene_attachment *field_store; /* a struct field_store; may be NULL */

    /* Set by scene_prepare. */
    ARRAY(struct scene_texture) textures;
    ARRAY(struct draw) draws; /* their number and order stay fixed from pose to pose */
    struct box bounds;        /* holds all but a scan's strays, throughout its motion */
    struct rig *rig;

    /* Set by scene_pose. */
    double time;
    struct box reach;       /* `bounds` and all that is visible now, even if moved there by hand */
    struct half_space cut;  /* by the section */
    uint64_t pose_revision; /* changes whenever a draw has */

    /* Set by scene_illuminate. */
    struct indirect_light indirect;
    struct scene_attachment *illumination;
};

/* A texture and what it was made from, so that materials can share it. */
struct scene_texture {
    struct map_bundle bundle;
    int32_t images[MAP_SLOT_COUNT];
};

struct scene *scene_create(void);
void scene_destroy(struct scene *scene);

/* Each returns the new item's index, or -ENOMEM. The scene takes over what the item owns, even on
 * failure. */
int32_t scene_add_node(struct scene *scene, int32_t parent);
int32_t scene_add_geometry(struct scene *scene, struct mesh *mesh);
int32_t scene_add_part(struct scene *scene, int32_t geometry, int32_t material);
int32_t scene_add_material(struct scene *scene, struct material *material);
int32_t scene_add_image(struct scene *scene, struct image *image);
int32_t scene_add_environment(struct scene *scene, struct environment *environment);
int32_t scene_add_light(struct scene *scene, struct light *light);
int32_t scene_add_camera(struct scene *scene, struct camera *camera);
int32_t scene_add_skin(struct scene *scene, struct skin *skin);
int32_t scene_add_clip(struct scene *scene, struct clip *clip);
int32_t scene_add_track(struct scene *scene, struct track *track);
/* These copy their text and drop repeats. */
int scene_add_file(struct scene *scene, const char *path);
int scene_warn(struct scene *scene, const char *format, ...) PRINTF_LIKE(2, 3);

/* The first of that name; or with "bolt#2" the second bolt, as scene/labels.h has it; or NONE. */
int32_t scene_find_node(const struct scene *scene, const char *name);
/* The first of that name, or NONE. */
int32_t scene_find_material(const struct scene *scene, const char *name);
int32_t scene_find_light(const struct scene *scene, const char *name);
int32_t scene_find_camera(const struct scene *scene, const char *name);

/* Whether `node` is `root` or lies below it. */
bool scene_node_is_within(const struct scene *scene, int32_t node, int32_t root);
/* Around the draws at and below a node as they are posed, loosely; NONE stands for all. */
struct box scene_node_bounds(const struct scene *scene, int32_t root);
/* Makes sure that the materials drawn at and below a node of a prepared scene are drawn nowhere
 * else, by copying those that are shared. Changing them, through the draws of those nodes, then
 * changes nothing else. Calling it again adds nothing. Gives 0 or -ENOMEM. */
int scene_isolate_materials(struct scene *scene, int32_t node);

/* Gives a scene that has no lights of its own the studio's look. Call it before applying the
 * author's own choices of background and settings. */
int scene_light_as_studio(struct scene *scene, struct pool *pool);

/* Builds missing normals and tangents, clusters, textures and the list of draws, and poses the
 * scene at time 0. `pool` may be NULL, here and below. */
int scene_prepare(struct scene *scene, struct pool *pool, struct error *error);
/* The step of scene_prepare that turns images into the materials' bundles and the background. */
int scene_prepare_textures(struct scene *scene, struct pool *pool);

/* Animates, and updates draws and lights. Only tools allocate, and what is still costs nothing. */
void scene_pose(struct scene *scene, double seconds, struct pool *pool);
/* Says that nodes were changed by hand. */
void scene_touch(struct scene *scene);
/* Whether the picture goes on changing after this time: clips, spin, sway or waves. Orbiting
 * cameras are not counted. */
bool scene_is_moving(const struct scene *scene, double seconds);
/* Starts a clip at this time. Others of its model stop, and what they moved is put back. */
void scene_play_clip(struct scene *scene, int32_t clip, double seconds);

struct scene_census {
    uint64_t triangles, lines, points; /* instances counted; edges that a style adds are not */
    struct box bounds;                 /* tight, around the vertices as posed */
};

struct scene_census scene_take_census(const struct scene *scene);
/* Tightly around one draw as it is posed. */
struct box scene_measure_draw(const struct draw *draw);

struct scene_hit {
    int32_t node, material;
    double distance;              /* in lengths of the ray's direction */
    struct vec3 position, normal; /* in world space */
};

/* The nearest visible triangle, point or splat along a ray. */
bool scene_pick(const struct scene *scene, struct ray ray, struct scene_hit *hit);
