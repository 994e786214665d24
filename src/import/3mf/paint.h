/* Triangles that were painted in pieces with a slicer's brush. */
#pragma once

#include "import/3mf/slicer.h"

struct painted_triangle {
    uint32_t index; /* in its mesh */
    char *code;     /* from malloc */
};

/* Whether a triangle's code cuts it up. */
bool paint_has_pieces(const char *code);
/* For one that does not: the filament, from 1, or 0 for the volume's own. */
int32_t paint_filament(const char *code);

/* Replaces the triangles, which are listed in order, by their pieces. The mesh has colours. */
int paint_mesh(struct import *import, const struct slicer *slicer, struct mesh *mesh,
               const struct painted_triangle *triangles, size_t count);
