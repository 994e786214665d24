/* Each file of this folder holds the keys of one part of the format, beside the code that reads
 * them. Functions that take `root` are the steps of scene_file.c. */
#pragma once

#include "load/sections/assembly.h"

/* look.c */
extern const struct key look_keys[];
int read_look(struct assembly *assembly, const struct value *root);
int fit_fog(struct assembly *assembly, const struct value *root);

/* cameras.c */
extern const struct key view_keys[];
/* The main camera is the first, before any that models bring. */
int reserve_main_camera(struct assembly *assembly, const struct value *root);
int read_views(struct assembly *assembly, const struct value *root);
int fit_insides(struct assembly *assembly, const struct value *root);

/* lights.c */
extern const struct type type_lights;
int read_scene_lights(struct assembly *assembly, const struct value *root);
int read_lights(struct assembly *assembly, const struct value *list, int32_t node, double lead);

/* rooms.c */
extern const struct key bounds_keys[];
struct box read_bounds(const struct value *map);

extern const struct key room_keys[];
int read_rooms(struct assembly *assembly, const struct value *root);

/* pictures.c. A picture that cannot be read is a warning, and leaves the result as it was. */
extern const struct key picture_keys[], texture_keys[];
extern const struct type type_texture, type_environment_source;
/* A file name, or a map with `texture_keys` and these further ones. */
#define A_TEXTURE_WITH(...) \
    EITHER(&type_file,      \
           A_MAP(((const struct key[]){ { .include = texture_keys }, __VA_ARGS__, { 0 } })))
int read_picture(struct assembly *assembly, const struct value *name, enum picture_use use,
                 struct image *image);
int read_image(struct assembly *assembly, const struct value *name, int32_t *index);
void read_uv_transform(const struct value *texture, float transform[2][3]);
int read_texture(struct assembly *assembly, const struct value *texture, enum picture_use use,
                 struct map *map);
int read_bump(struct assembly *assembly, const struct value *bump, struct map *map);
int read_environment(struct assembly *assembly, const struct value *source, int32_t *index);

/* materials.c */
extern const struct type type_material, type_shading, type_highlight, type_style;
int read_materials(struct assembly *assembly, const struct value *root);
/* Of a name, or of keys written in its place. */
int find_material(struct assembly *assembly, const struct value *material, int32_t *index);

/* What a node hands down to those below it. */
struct lineage {
    int32_t parent;
    double crease; /* negative: the default */
    double lead;   /* seconds by which their motion runs ahead */
};

/* nodes.c */
extern const struct type type_node;
int read_nodes(struct assembly *assembly, const struct value *root);

/* placement.c */
extern const struct key pose_keys[], placement_keys[], repeat_keys[];
extern const struct type type_axis, type_rotation;
/* Of length 1, or 0; y if it is left out. */
struct vec3 value_axis(const struct value *axis);
struct quat value_rotation(const struct value *rotate);
int read_placement(struct assembly *assembly, const struct value *map, double lead,
                   struct node *node);
/* The reflection that a node's `mirror` asks for. */
struct affine mirror_matrix(const struct value *map);
/* How many copies a node's `grid` and `ring` make of its content, and where each one stands. */
double copy_count(const struct value *map);
struct transform copy_transform(const struct value *map, uint32_t copy);

/* models.c */
extern const struct key model_keys[];
int read_model(struct assembly *assembly, const struct value *map, const struct lineage *lineage);

/* dimensions.c */
extern const struct type type_shape;

/* shapes.c */
/* Spends what the node's shape will take, so that too many are refused unmade. Returns about how
 * many triangles it has. */
int32_t count_shape(struct assembly *assembly, const struct value *map, double crease);
/* Gives the lineage's parent the node's shape. */
int read_shape(struct assembly *assembly, const struct value *map, const struct lineage *lineage);

/* displacement.c */
extern const struct type type_relief;
/* The triangles that the mesh would be cut into, or else some number that is past the budget. */
double count_displaced(const struct assembly *assembly, const struct value *map,
                       const struct mesh *mesh);
int read_displacement(struct assembly *assembly, const struct value *map, struct mesh *mesh);

/* meshes.c */
extern const struct key polygon_keys[], line_keys[], point_keys[];
int read_mesh(struct assembly *assembly, const struct value *map, enum primitive primitive,
              struct mesh *mesh);

/* keyframes.c */
enum animated { ANIMATED_NODE, ANIMATED_CAMERA, ANIMATED_LIGHT, ANIMATED_MATERIAL };
extern const struct key timing_keys[], time_keys[];
extern const struct type type_clips;
/* Defines `variable`, the type of an `animate` whose keyframes have the keys of `table`. */
#define DEFINE_ANIMATION(variable, table)                                                       \
    static const struct key variable##_frame[] = { { .include = time_keys },                    \
                                                   { .include = (table) },                      \
                                                   { 0 } };                                     \
    static const struct key variable##_keys[] = {                                               \
        { "keys", A_LIST_OF(1, DOCUMENT_MAX_VALUES, A_MAP(variable##_frame)),                   \
          "Values at given times, in order.", .required = true },                               \
        { .include = timing_keys },                                                             \
        { 0 },                                                                                  \
    };                                                                                          \
    static const struct type variable##_one = { TYPE_MAP, #variable, .keys = variable##_keys }; \
    static const struct type variable = { OPTIONS(&variable##_one, A_LIST(&variable##_one)) }
int read_clips(struct assembly *assembly, const struct value *root);
/* Reads the `animate` of a map, if it has one. */
int read_animation(struct assembly *assembly, const struct value *map, enum animated kind,
                   int32_t target, double lead);
double keyframe_count(const struct value *map);
/* The first value that a map's keyframes give a key, or NULL. */
const struct value *first_keyframed(const struct value *map, const char *key);

extern const struct type type_fit;
/* Notes that the node's transform is to fit its content; apply_fits does so in a prepared scene. */
int note_fit(struct assembly *assembly, const struct value *fit, int32_t node);
int apply_fits(struct assembly *assembly, const struct value *root);
