/* The helper's side of the CAD module: it makes a scene of what the module finds. */
#pragma once

#include "import/cad/module.h"
#include "import/import.h"

struct cad_body {
    struct part_run run;
    struct vec3 origin; /* of its positions */
};

struct cad_builder {
    struct import *import;
    ARRAY(struct cad_body) bodies;
    struct dictionary material_indices;
    struct bytes companion;
};

struct cad_host cad_builder_init(struct cad_builder *builder, struct import *import);
void cad_builder_finish(struct cad_builder *builder);
