/* One reader for each format. Each may rewrite the bytes of the file. */
#pragma once

#include "import/import.h"

typedef int model_reader(struct import *import, struct bytes *file);

model_reader fbx_read, gltf_read, obj_read, off_read, ply_read, sog_read, stl_read_binary,
    stl_read_text, threemf_read;

/* Every other format. The suffix tells assimp which it is; with a wrong one it has to guess. */
int assimp_read(struct import *import, const struct bytes *file, const char *suffix);

/* Whether JSON that starts so is the meta.json of a SOG capture. */
bool sog_has_signature(const char *text);
/* Whether the triangle count in a file's first bytes accounts for its size exactly. */
bool stl_size_is_binary(const struct bytes *head, size_t file_size);
/* These refuse, by its first bytes, a file that announces more than the limits allow. */
int ply_check_size(struct import *import, const struct bytes *head);
int stl_check_size(struct import *import, const struct bytes *head, size_t file_size);
/* Makes the text of a Collada file fit for assimp_read. */
void collada_tidy(struct import *import, struct bytes *text);
