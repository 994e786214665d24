/* The materials of an OBJ file. Only those that are used reach the scene, or have their textures
 * looked for. Faults in a library are warnings. */
#pragma once

#include "import/scanner.h"

/* Zeroed but for `import`, it is empty. */
struct mtl_library {
    struct import *import;
    ARRAY(struct mtl_file) files;
    ARRAY(struct mtl_entry) entries;
    struct dictionary opened, exact_names, loose_names;
    bool is_incomplete;
};

void mtl_library_finish(struct mtl_library *library);

/* Reads the files that the rest of an `mtllib` line names. */
int mtl_library_open(struct mtl_library *library, struct scanner *line);
/* Takes over the text of one file. */
int mtl_library_add(struct mtl_library *library, const char *path, struct bytes *text);

/* Each gives one of the scene's materials, or NONE. The second is for files that never name one. */
int mtl_library_use(struct mtl_library *library, const char *name, int32_t *material);
int mtl_library_use_sole(struct mtl_library *library, int32_t *material);
