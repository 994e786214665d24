/* From assimp's scene to ours: Collada, 3DS, glTF 1 and the many other formats that it reads. */
#pragma once

#include <assimp/scene.h>

#include "import/import.h"

/* Each mesh is shown by a node of its own, unless it is its owner's only one. */
struct assimp_instance {
    int32_t node;
    uint32_t mesh;
};

struct conversion {
    struct import *import;
    const struct aiScene *source;
    bool is_collada;
    bool has_linear_colors;
    int32_t *materials; /* ours plus one for each of theirs; 0 until it is used */
    struct converted_mesh {
        bool is_read;
        struct part_run run;
        int32_t skin;
    } * meshes;
    ARRAY(struct assimp_instance) instances;
    struct dictionary nodes;    /* by name */
    struct dictionary embedded; /* textures, by their bare names */
};

void conversion_init(struct conversion *conversion, struct import *import,
                     const struct aiScene *source);
void conversion_finish(struct conversion *conversion);

/* assimp's strings are in whatever code page the file was; this one is UTF-8, from malloc. */
char *assimp_text(const struct aiString *string);
struct affine assimp_affine(const struct aiMatrix4x4 *matrix);
