/* The visitors' tools: a section plane, an exploded view, a ruler and a torch.
 *
 * The loader fills in what the author chose. From then on only `state` changes, between frames, and
 * scene_pose carries it out: as moves of nodes, a cut and its caps, a light and a label. */
#pragma once

#include "scene/exhibit.h"
#include "scene/rig.h"

/* All that a visitor or a script can change. */
struct tool_state {
    float amounts[TOOL_COUNT]; /* 0 is off, and 1 the most */
    struct vec3 normal;        /* of the section, towards what is cut away, in its node's space */
    double torch[2]; /* rightwards and upwards: 0 shines from the eye, a length of 1 grazes */
    struct pin ends[2];
    bool has_end[2];
};

struct section {
    int32_t node; /* that is cut; NONE: all */
    bool is_filled, is_hatched;
    struct tint color;
    struct box boxes[2]; /* around the node in its own space: assembled, and exploded */
    struct caps *caps;
};

struct exploded_part {
    int32_t node;
    bool is_given;
    struct vec3 move; /* if it is given; in the space of the node's parent */
};

struct explosion {
    int32_t node;                      /* that comes apart; NONE: all */
    double distance;                   /* that a part moves, over its distance from the middle */
    ARRAY(struct exploded_part) parts; /* empty: each node that has a mesh */
    ARRAY(struct vec3) moves;          /* for each node, in its parent's space */
    struct scene_extent {
        struct box bounds;
        double radii[FRAMING_BANDS];
    } extents[2]; /* assembled, and exploded */
};

enum length_unit { UNIT_AUTO, UNIT_MM, UNIT_CM, UNIT_M, UNIT_KM, UNIT_INCH, UNIT_FOOT };

struct ruler {
    int32_t node;      /* that can be measured; NONE: all */
    double model_unit; /* in metres */
    enum length_unit unit;
    int32_t decimals;   /* NONE: as many as give three digits */
    char *decimal_mark; /* for each language; may be NULL */
    int32_t label;      /* the overlay's item */
};

struct torch {
    struct color color;
    float intensity, dimming;
    int32_t light;
};

struct tools {
    struct scene_attachment attachment; /* first, so that each leads to the other */
    const char *names[TOOL_COUNT];      /* NULL for those that the scene lacks */
    bool is_ready;
    struct tool_state state;
    struct tool_state initial;       /* the file's */
    struct tool_state resting;       /* what the next visitor finds; no frame reads it */
    float shown_amounts[TOOL_COUNT]; /* when tools_show last saw them */
    struct section section;
    struct explosion explosion;
    struct ruler ruler;
    struct torch torch;
};

/* With none of them, and each as it is until its author says otherwise. The scene that
 * holds it destroys it. */
struct tools *tools_create(void);

/* Once, for a scene that is prepared and in its final place. Gives 0 or -ENOMEM. */
int tools_prepare(struct scene *scene, struct pool *pool);

static inline float tool_amount(const struct scene *scene, enum tool tool)
{
    return scene->tools && scene->tools->is_ready ? scene->tools->state.amounts[tool] : 0;
}

/* Between frames: lets the exhibit's sliders and buttons follow the tools' amounts. */
void tools_show(struct scene *scene);

static inline bool property_is_of_tool(enum property property)
{
    return property >= PROPERTY_TOOL_AMOUNT && property <= PROPERTY_MEASURE_TO;
}

/* Their live values, as property_get and property_put. */
void tool_state_get(const struct tool_state *state, const struct setting *setting,
                    double numbers[4]);
void tool_state_put(struct tool_state *state, const struct setting *setting);
void tools_put(struct scene *scene, const struct setting *setting);

/* Adds to a node's own matrix how far the exploded view has moved it. */
void explosion_move(const struct scene *scene, size_t node, struct affine *local);
/* Whether a point of the world that belongs to a node, which may be NONE, is cut away. */
bool section_removes(const struct scene *scene, int32_t node, struct vec3 point);
/* After scene_pose, which goes by the scene's own camera: lets the torch follow another view. */
void torch_follow_view(struct scene *scene, const struct view *view);

double length_unit_metres(enum length_unit unit);
/* Puts down the ruler's first end or its second, on a node. A third starts again. */
void ruler_place_end(struct scene *scene, int32_t node, struct vec3 point);
/* Where an end is in the world. False while it is not on show. */
bool ruler_find_end(const struct scene *scene, int end, struct vec3 *point);
/* As on the assembled model at its true size. NAN while there are not two ends. */
double ruler_metres(const struct scene *scene);
