/* From assimp's scene to ours: FBX, Collada, 3DS, glTF 1 and the many other formats that it reads.
 */
#pragma once

#include <assimp/scene.h>

#include "import/import.h"

/* Each mesh is shown by a node of its own, unless it is its owner's only one. */
struct showing {
    int32_t owner, node;
    uint32_t mesh;
};

struct conversion {
    struct import *import;
    const struct aiScene *source;
    int32_t *materials; /* ours plus one for each of theirs; 0 until it is used */
    struct converted_mesh {
        bool is_read;
        struct part_run run;
        int32_t skin;
    } * meshes;
    ARRAY(struct showing) showings;
    struct dictionary nodes, first_showings; /* by the name of the node */
    struct dictionary embedded;              /* textures, by their bare names */
};

/* assimp's strings are in whatever code page the file was; this one is UTF-8, from malloc. */
char *assimp_text(const struct aiString *string);
struct affine assimp_affine(const struct aiMatrix4x4 *matrix);

/* Runs assimp, which reads companions only through us. NULL on failure. */
const struct aiScene *assimp_load(struct import *import, const struct bytes *file,
                                  const char *suffix);

/* Gives one of the scene's materials, or NONE where assimp only made one up. */
int assimp_convert_material(struct conversion *conversion, uint32_t index, int32_t *material);
int assimp_convert_mesh(struct conversion *conversion, const struct aiMesh *source,
                        struct part_run *run);
/* After the nodes. */
void assimp_convert_skins(struct conversion *conversion);
int assimp_convert_animations(struct conversion *conversion);
