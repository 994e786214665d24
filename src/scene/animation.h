#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What a track drives, and how many numbers one value has. */
enum track_property {
    TRACK_NODE_TRANSLATE,    /* 3 */
    TRACK_NODE_ROTATE,       /* 4: a quaternion */
    TRACK_NODE_SCALE,        /* 3 */
    TRACK_NODE_WEIGHTS,      /* the node's weight_count */
    TRACK_CAMERA_EYE,        /* 3 */
    TRACK_CAMERA_TARGET,     /* 3 */
    TRACK_CAMERA_FOV,        /* 1 */
    TRACK_LIGHT_POSITION,    /* 3 */
    TRACK_LIGHT_DIRECTION,   /* 3 */
    TRACK_LIGHT_COLOR,       /* 3 */
    TRACK_LIGHT_INTENSITY,   /* 1 */
    TRACK_MATERIAL_COLOR,    /* 3 */
    TRACK_MATERIAL_EMISSIVE, /* 3 */
    TRACK_MATERIAL_OPACITY,  /* 1 */
};

enum interpolation {
    INTERPOLATION_STEP,
    INTERPOLATION_LINEAR, /* slerp for rotations */
    INTERPOLATION_SMOOTH, /* through the keys, with no jump in speed */
    INTERPOLATION_CUBIC,  /* glTF's: each key has an in-tangent, a value and an out-tangent */
};

enum repeat { REPEAT_LOOP, REPEAT_PING_PONG, REPEAT_ONCE };

struct track {
    int32_t clip;   /* in scene.clips */
    int32_t target; /* a node, camera, light or material, as the property says */
    enum track_property property;
    enum interpolation interpolation;
    uint32_t key_count, width;
    double *times; /* ascending */
    double *values;
    bool shares_keys; /* another track owns `times` and `values` */
};

/* Tracks that run on one clock. */
struct clip {
    char *name;    /* may be NULL */
    int32_t model; /* the root node of the model that brought it, or NONE. Clips of one model
                      exclude one another, and are numbered in their order here. */
    double duration;
    enum repeat repeat;
    bool playing;
    double start, speed; /* its own time is (scene time - start) * speed */
};

/* A clip's own time, from 0 to its duration, at a time of the scene. */
double clip_time(const struct clip *clip, double seconds);
/* Whether its own time goes on changing after this time of the scene. */
bool clip_is_running(const struct clip *clip, double seconds);

/* Fills in track->width numbers. Before the first key and after the last, their values hold. */
void track_sample(const struct track *track, double time, enum repeat repeat, double *value);
