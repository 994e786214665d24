/* Small GLB files. Their JSON is written with single quotes, and without the members "asset",
 * "buffers", "bufferViews" and "accessors": each array that is added is one view and one accessor.
 */
#pragma once

#include "import/fixture.h"

#define ADD_FLOATS(type, ...) \
    add_array(type, 5126, "", (const float[]){ __VA_ARGS__ }, sizeof((float[]){ __VA_ARGS__ }))
#define ADD_BYTES(type, more, ...)                                \
    add_array(type, 5121, more, (const uint8_t[]){ __VA_ARGS__ }, \
              sizeof((uint8_t[]){ __VA_ARGS__ }))
/* As the first array: a triangle that reaches 1 along x and 2 along y. */
#define ADD_TRIANGLE() ADD_FLOATS("VEC3", 0, 0, 0, 1, 0, 0, 0, 2, 0)
#define TRIANGLE_MESH "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}]"

/* `more` is further members of the accessor, each after a comma; they replace the usual ones. */
void add_array(const char *type, int component_type, const char *more, const void *data,
               size_t size);
/* The same for the view of the array that is added next. */
void amend_next_view(const char *more);

/* Writes a.glb from the arrays so far. */
void put_glb(const char *members, ...) PRINTF_LIKE(1, 2);
