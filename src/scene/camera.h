#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/space.h"

enum projection { PROJECTION_PERSPECTIVE, PROJECTION_ORTHOGRAPHIC };

/* The parts of a camera that are fitted to the scene when left out. */
enum camera_part {
    CAMERA_EYE = 1 << 0,
    CAMERA_TARGET = 1 << 1,
    CAMERA_NEAR = 1 << 2,
    CAMERA_FAR = 1 << 3,
    CAMERA_HEIGHT = 1 << 4,
};

/* How far a visitor may take a camera. Each range is low then high; two zeros give the default. */
struct camera_limits {
    double azimuth[2];   /* degrees around the target from the camera's own place; default: any */
    double elevation[2]; /* degrees above the horizon; default: -89 to 89 */
    double distance[2];  /* in multiples of the camera's own; default: 0.1 to 5 */
    bool no_pan;
};

/* A camera as its author described it. */
struct camera {
    char *name;     /* may be NULL */
    uint32_t given; /* a set of camera_part */
    int32_t node;   /* that it rides on, or NONE */
    enum projection projection;
    struct vec3 eye, target, up;
    struct vec3 from; /* the direction from the target in which a fitted eye lies */
    double fov;       /* vertical, degrees */
    double aspect; /* of its picture, or 0; on a narrower viewport it shows more above and below */
    double height, near, far;
    double shift[2], oblique[2]; /* see struct view */
    double orbit;                /* degrees a second */
    struct camera_limits limits;
    /* It backs away until this node, or with NONE all the scene, is whole and clear of panels. */
    bool has_subject;
    int32_t subject;
};

/* A camera at one moment, complete and in world space. In the space of affine_look_at, with
 * d = -z and h = d tan(fov / 2) in perspective or height / 2 in parallel projection, a point is at
 *
 *     (x + oblique[0] (d - |eye - target|)) / (h aspect) - 2 shift[0]
 *     (y + oblique[1] (d - |eye - target|)) / h          - 2 shift[1]
 *
 * where the viewport runs from -1 to 1, rightwards and upwards. Only parallel views are oblique. */
struct view {
    enum projection projection;
    struct vec3 eye, target, up;
    double fov, height, near, far;
    double shift[2], oblique[2];
    bool fit_near, fit_far; /* view_fit_depth may move these planes */
};

struct ray {
    struct vec3 origin, direction;
};

struct scene;

void camera_init(struct camera *camera);

/* What a camera of a posed scene sees on a viewport `aspect` times as wide as high. It has
 * circled its target for `orbit_seconds`. */
struct view camera_view(const struct scene *scene, const struct camera *camera,
                        double orbit_seconds, double aspect);
/* Fits the planes that were left out around the scene; call it after moving a view. */
void view_fit_depth(struct view *view, const struct scene *scene);

/* Narrows a view to a share of its width and height, around a position as described below. */
void view_crop(struct view *view, const double middle[2], double share);

/* Positions run from (0, 0) at the viewport's top-left corner to (1, 1). A ray starts level with
 * the eye, and its direction is one unit of depth long. */
struct ray view_ray(const struct view *view, double aspect, const double position[2]);
/* False for a point nearer than the near plane. */
bool view_project(const struct view *view, double aspect, struct vec3 point, double position[2]);
