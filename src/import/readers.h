/* One reader for each format. Each may rewrite the bytes of the file. */
#pragma once

#include "import/input.h"

#define SPZ_SIGNATURE "NGSP"

typedef int model_reader(struct import *import, struct bytes *file);

model_reader fbx_read, gltf_read, obj_read, off_read, ply_read, sog_read, spz_read, stl_read_binary,
    stl_read_text, threemf_read;

/* These need not have the file in memory. Text is in eight bits, but not yet tidied. */
input_reader bare_splats_read, las_read, pcd_read, ply_read_scan, xyz_read;

/* Every other format. The suffix tells assimp which it is; with a wrong one it has to guess. */
int assimp_read(struct import *import, const struct bytes *file, const char *suffix);
bool assimp_knows_suffix(const char *suffix);

/* Whether a PLY file is one for ply_read_scan. */
bool ply_is_scan(struct import *import, const struct bytes *head, size_t file_size);
/* Whether most lines of the text are points. */
bool xyz_is_likely(const char *text);
/* Whether JSON that starts so is the meta.json of a SOG capture. */
bool sog_has_signature(const char *text);
/* Whether the triangle count in a file's first bytes accounts for its size exactly. */
bool stl_size_is_binary(const struct bytes *head, size_t file_size);
/* These refuse, by its first bytes, a file that announces more than the limits allow. */
int ply_check_size(struct import *import, const struct bytes *head);
int stl_check_size(struct import *import, const struct bytes *head, size_t file_size);
/* Makes the text of a Collada file fit for assimp_read. */
void collada_tidy(struct import *import, struct bytes *text);
