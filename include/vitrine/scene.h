/* What there is to draw. See vitrine.h for the rules that hold throughout.
 *
 * Meshes, materials, nodes and lights belong to their scene and last as long as it does. Each kind
 * is known by a number from 0, which the function that adds it returns. Anything may be changed or
 * added between frames. Changing a value is cheap; after an addition, the next frame first prepares
 * what is new. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct vitrine_scene;

/* In place of a number: no node, no mesh, no material. */
#define VITRINE_NONE (-1)

/* Scenes */

enum vitrine_look {
    VITRINE_LOOK_STUDIO, /* lit, shadowed and set against a backdrop, as a bare model is */
    VITRINE_LOOK_PLAIN   /* dark until lights are added */
};

struct vitrine_scene *vitrine_scene_create(enum vitrine_look look);
/* Loads a scene file or a bare model; a NULL path gives the demo. `overrides` is NULL, or a
 * NULL-terminated list of "dotted.key=value" as for --set. Warnings go to the log handler. Models
 * and pictures are decoded by a child process that has ended when the call returns. */
struct vitrine_scene *vitrine_scene_load(const char *path, const char *const *overrides);
/* A display that shows it goes black. */
void vitrine_scene_destroy(struct vitrine_scene *scene);

int vitrine_scene_set_background(struct vitrine_scene *scene, float red, float green, float blue);
/* Samples a pixel: 1, 4 (at first) or 16. */
int vitrine_scene_set_antialias(struct vitrine_scene *scene, int samples);
int vitrine_scene_set_shadows(struct vitrine_scene *scene, bool shadows);

/* Sets a live value or a named input, as `vitrine ctl set` does: "state.text" to "Running",
 * "sofa.variant" to "Navy", "door.turn" to "{axis: y, angle: 80}" or "level" to "73.5". A NULL
 * value gives back what was there before the first. Blinking, going stale and an input's ease
 * follow the scene's time. A live colour or opacity lies over the material's own. */
int vitrine_scene_set_value(struct vitrine_scene *scene, const char *key, const char *value);

/* Finds what covers a point of a picture of this size, with all changes so far and at the time that
 * was last drawn. The point is in pixels from the top-left corner, so a pixel's centre is at
 * x + 0.5, y + 0.5. Returns the node, and its surface's place in the world through `position`
 * unless that is NULL; or -ENOENT for the background. Lines are not found, and what is blended is
 * found only with nothing opaque behind it. */
int vitrine_scene_pick(struct vitrine_scene *scene, int width, int height, double x, double y,
                       double position[3]);

/* Meshes */

enum vitrine_primitive { VITRINE_TRIANGLES, VITRINE_LINES, VITRINE_POINTS };

/* Packed arrays, of which only `positions` is required; leave the rest zero. The front of a
 * triangle is the side from which its corners run counter-clockwise. */
struct vitrine_arrays {
    enum vitrine_primitive primitive;
    uint32_t vertex_count;
    const float *positions; /* x, y and z for each vertex */
    const float *normals;   /* x, y and z; NULL: smooth, except across sharp edges */
    const float *uvs;       /* u and v; (0, 0) is the top-left corner of a texture */
    const uint8_t *colors;  /* red, green, blue and alpha, which multiply the material's */
    uint32_t index_count;
    const uint32_t *indices; /* NULL: the vertices in their order */
};

/* `size` is sizeof *arrays, by which the library knows the members that the caller was built with.
 * Any number of nodes can show one mesh. */
int vitrine_mesh_add(struct vitrine_scene *scene, const struct vitrine_arrays *arrays, size_t size);

/* Materials */

enum vitrine_surface {
    VITRINE_SURFACE_PBR,     /* glTF's metallic-roughness */
    VITRINE_SURFACE_CLASSIC, /* Blinn-Phong */
    VITRINE_SURFACE_UNLIT
};

/* It starts white, opaque and not metallic. */
int vitrine_material_add(struct vitrine_scene *scene, enum vitrine_surface surface);
/* The first of that name in a loaded file, or -ENOENT. */
int vitrine_material_find(const struct vitrine_scene *scene, const char *name);

int vitrine_material_set_color(struct vitrine_scene *scene, int material, float red, float green,
                               float blue);
int vitrine_material_set_emissive(struct vitrine_scene *scene, int material, float red, float green,
                                  float blue);
/* From 0 to 1. Below 1 it is blended with what lies behind; at 1 it is as it was made. */
int vitrine_material_set_opacity(struct vitrine_scene *scene, int material, float opacity);
/* For PBR surfaces; each from 0 to 1. */
int vitrine_material_set_finish(struct vitrine_scene *scene, int material, float metallic,
                                float roughness);
/* For classic surfaces: the white highlight's strength and its exponent. */
int vitrine_material_set_highlight(struct vitrine_scene *scene, int material, float strength,
                                   float shininess);
int vitrine_material_set_double_sided(struct vitrine_scene *scene, int material, bool double_sided);
/* Multiplies the colour by a repeating picture: packed rows of red, green, blue and alpha bytes,
 * from the top down. Alpha below 255 makes the material blend. Gives -EEXIST if the material has a
 * texture of any kind already. */
int vitrine_material_set_texture(struct vitrine_scene *scene, int material, int width, int height,
                                 const uint8_t *pixels);

/* Nodes */

/* Any of the three may be VITRINE_NONE: at the top of the tree, only a group, a default
 * material. */
int vitrine_node_add(struct vitrine_scene *scene, int parent, int mesh, int material);
/* Loads a model file into a new node. Its first clip plays; its lights and cameras are left out.
 * Gives -EIO for a file that cannot be loaded, whatever the cause. */
int vitrine_node_add_model(struct vitrine_scene *scene, int parent, const char *path);
/* The first of that name in a loaded file, or -ENOENT. */
int vitrine_node_find(const struct vitrine_scene *scene, const char *name);
/* NULL if it has none. It lasts as long as the scene. */
const char *vitrine_node_name(const struct vitrine_scene *scene, int node);
/* VITRINE_NONE at the top of the tree. Picking finds the node with the mesh, which in a model is
 * often below the one with a name. */
int vitrine_node_parent(const struct vitrine_scene *scene, int node);
/* A box in the world around the meshes at and below a node, hidden or not, as picking sees them; it
 * is loose around those that are rotated. VITRINE_NONE is the whole scene. -ENOENT with no mesh. */
int vitrine_node_bounds(struct vitrine_scene *scene, int node, double low[3], double high[3]);

/* A node is scaled, rotated, translated and then multiplied by its matrix, in its parent's space.
 * A clip that is playing wins over these. */
int vitrine_node_set_scale(struct vitrine_scene *scene, int node, double x, double y, double z);
/* About the axis x, y, z; counter-clockwise seen from its tip. */
int vitrine_node_set_rotation(struct vitrine_scene *scene, int node, double degrees, double x,
                              double y, double z);
int vitrine_node_set_translation(struct vitrine_scene *scene, int node, double x, double y,
                                 double z);
/* Three rows of four, each ending with the translation. */
int vitrine_node_set_matrix(struct vitrine_scene *scene, int node, const double matrix[12]);
/* Hiding a node hides all below it. */
int vitrine_node_set_visible(struct vitrine_scene *scene, int node, bool visible);
/* Replaces the materials at and below the node; VITRINE_NONE brings their own back. It counts as an
 * addition. */
int vitrine_node_set_material(struct vitrine_scene *scene, int node, int material);

/* Lights */

enum vitrine_light_type {
    VITRINE_LIGHT_AMBIENT,
    VITRINE_LIGHT_DIRECTIONAL,
    VITRINE_LIGHT_POINT,
    VITRINE_LIGHT_SPOT
};

/* A white light that rides on a node, or with VITRINE_NONE stands in the world. A scene holds up
 * to 256; past that this gives -E2BIG. */
int vitrine_light_add(struct vitrine_scene *scene, enum vitrine_light_type type, int node);
/* The first of that name in a loaded file, or -ENOENT. */
int vitrine_light_find(const struct vitrine_scene *scene, const char *name);
/* The colour times the intensity, so it may exceed 1. */
int vitrine_light_set_color(struct vitrine_scene *scene, int light, float red, float green,
                            float blue);
int vitrine_light_set_position(struct vitrine_scene *scene, int light, double x, double y,
                               double z);
/* The way the light travels. */
int vitrine_light_set_direction(struct vitrine_scene *scene, int light, double x, double y,
                                double z);
/* At distance d the light is divided by constant + linear d + quadratic d d, if that exceeds 1. */
int vitrine_light_set_attenuation(struct vitrine_scene *scene, int light, float constant,
                                  float linear, float quadratic);
/* From a spot's axis: where it starts to fade, and where it ends. */
int vitrine_light_set_cone(struct vitrine_scene *scene, int light, float inner_degrees,
                           float outer_degrees);

/* The camera, which is that of the first viewport. Until it is placed, it frames the scene as that
 * stood in the first frame after the last addition, and does not follow nodes that move later. */

/* As gluLookAt; a NULL `up` is +y. */
int vitrine_camera_look_at(struct vitrine_scene *scene, const double eye[3], const double target[3],
                           const double up[3]);
/* By the vertical field of view; 45 degrees at first. */
int vitrine_camera_set_perspective(struct vitrine_scene *scene, double degrees);
/* By the height of what is seen. */
int vitrine_camera_set_orthographic(struct vitrine_scene *scene, double height);
/* How fast the eye circles the target; counter-clockwise seen from above. */
int vitrine_camera_set_orbit(struct vitrine_scene *scene, double degrees_per_second);

#ifdef __cplusplus
}
#endif
