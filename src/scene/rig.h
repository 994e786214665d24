/* What scene_prepare works out so that a frame has little left to do. Private to this folder. */
#pragma once

#include "geometry/float3.h"
#include "scene/scene.h"

enum { FRAMING_BANDS = 128 };

struct rig_node {
    uint32_t first_draw, draw_count;
    uint32_t depth;
    int32_t material, room; /* its own, or else inherited */
    bool shown;             /* it and all above it are visible */
    bool moving;            /* by itself, or with one above it */
};

enum draw_role {
    ROLE_PLAIN,
    ROLE_UNSEEN, /* the surface behind a wireframe, which is still counted and picked */
    ROLE_FILL,   /* the surface behind hidden lines */
    ROLE_EDGES,
};

struct rig_draw {
    uint32_t part;
    int32_t geometry;
    enum draw_role role;
    bool deforms;
};

/* The materials that a style draws in place of one, or NONE. */
struct stand_ins {
    int32_t edges, fill;
};

struct joint_matrix {
    float3 columns[4];
};

/* A skinned or morphed draw, with vertices of its own and the pose that they are in. */
struct deformation {
    uint32_t draw;
    struct clusters clusters;
    uint32_t joint_count, weight_count;
    struct joint_matrix *joints; /* into the draw's own space */
    float *weights;
    bool posed, stale;
};

struct deformation_job {
    uint32_t deformation, first_cluster;
};

struct rig {
    bool is_editable; /* nodes may be given other materials later */
    bool ready, touched;
    uint64_t touch_count; /* of the poses that followed a touch */
    bool spins, has_waves;
    int32_t default_material;

    ARRAY(struct rig_node) nodes;
    ARRAY(uint32_t) order, moving; /* all nodes, and those that move, by depth */
    ARRAY(struct rig_draw) draws;
    ARRAY(struct stand_ins) stand_ins;
    ARRAY(struct deformation) deformations;
    ARRAY(struct deformation_job) jobs;

    ARRAY(size_t) track_offsets;   /* in the next two */
    ARRAY(double) samples, rests;  /* now, and before any track had run */
    ARRAY(uint32_t) active_tracks; /* those of the clips that play */

    struct box still_box, moving_box;
    /* How far the scene reaches from the upright axis of its bounds, in bands from the bottom up;
     * negative where a band is empty. */
    double radii[FRAMING_BANDS];
};

/* draws.c. Lists the draws afresh, with the edges and materials that their styles need. */
int draws_list(struct scene *scene);
/* The material of a node's part, before any style. */
int32_t draws_base_material(const struct scene *scene, int32_t node, uint32_t part);
void draws_refresh_node(struct scene *scene, uint32_t node);

/* styles.c */
enum style style_of(const struct scene *scene, int32_t material);
enum edge_set style_edge_set(enum style style);
/* These make what they return when it is first asked for. Negative: -ENOMEM. */
int32_t styles_find_edges(struct scene *scene, int32_t geometry, enum style style);
int32_t styles_find_stand_in(struct scene *scene, int32_t material, enum draw_role role);
void styles_refresh(struct scene *scene);

/* tracks.c */
enum { CHANGED_NODES = 1 << 0, CHANGED_MATERIALS = 1 << 1 };
int tracks_prepare(struct scene *scene);
/* Lists the active tracks, and marks the nodes that they move. */
void tracks_refresh(struct scene *scene);
/* Returns a set of CHANGED_*. */
uint32_t tracks_apply(struct scene *scene, double seconds, struct pool *pool);

/* deform.c */
int deformations_prepare(struct scene *scene);
void deformations_clear(struct rig *rig);
void deformations_pose(struct scene *scene, struct pool *pool);

/* pose.c */
int pose_prepare(struct scene *scene);
bool motion_spins(const struct motion *motion);
bool motion_sways(const struct motion *motion);

/* framing.c. Sets scene.bounds and the radii, and leaves the scene in any pose. */
void framing_measure(struct scene *scene, struct pool *pool);
/* Tightly around what is at and below a node as it is posed, but for strays, in its own space. */
struct box framing_measure_node(const struct scene *scene, int32_t node);

/* prepare.c. All of scene_prepare but measuring and posing. */
int rig_build(struct scene *scene, struct pool *pool);
