/* The other runner in the race: draws a flattened scene with OpenGL on Mesa's llvmpipe. It reads
 * the JSON job that llvmpipe.py writes, and prints the milliseconds that a frame takes.
 *
 * It is written to let Mesa do well: indexed, cache-ordered buffers, one specialised shader for
 * each material, frustum culling, front-to-back order, an optional depth pre-pass, two frames in
 * flight, and no reading back while timing. Any failure ends the program. */
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <assimp/scene.h>
#include <cglm/cglm.h>
#include <stdbool.h>

#include "base/array.h"

/* In the order of peer.glsl's samplers. */
enum { BASE_MAP, METAL_ROUGH_MAP, NORMAL_MAP, OCCLUSION_MAP, EMISSIVE_MAP, MAP_COUNT };

struct shader_source {
    const char *scene_defines, *body;
};

struct gl_program {
    GLuint id;
    GLint model, view_projection, normal_matrix, eye; /* where its uniforms are */
};

struct gl_material {
    struct gl_program program;
    GLuint maps[MAP_COUNT];
    bool two_sided, blended;
};

struct gl_mesh {
    GLuint vertex_array;
    GLsizei index_count;
    vec3 box[2];
    struct gl_material own; /* made when it is first needed */
};

struct gl_model {
    const char *path;
    const struct aiScene *scene;
    struct gl_mesh *meshes;
};

_Noreturn void die(const char *what, const char *why);
/* Passes on what an allocation returned, unless that is NULL. */
void *allocated(void *memory);

/* For flat shading no vertex is shared, and each carries the centre of its face. */
struct gl_model model_upload(const char *path, bool flat);

/* Gives the number of quads in a file of splats.py, and leaves all set for drawing them. */
GLsizei splats_upload(const char *path);
void splats_draw(GLsizei count);

struct gl_program program_link(const struct shader_source *source, const char *defines);
GLuint texture_upload_file(const char *path, bool srgb);
/* The file's own material for one of its meshes, read as glTF's metallic-roughness. */
struct gl_material material_upload(const struct gl_model *model, unsigned mesh,
                                   const struct shader_source *source);
