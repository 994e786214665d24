/* What programs that are already built have compiled in. Lines are only ever added here. */
#include <stddef.h>
#include <vitrine/vitrine.h>

#define FIXED(name, value) _Static_assert((name) == (value), #name " has changed")
#define FIXED_MEMBER(name, offset) FIXED(offsetof(struct vitrine_arrays, name), offset)

FIXED(VITRINE_NONE, -1);
FIXED(VITRINE_QUIT, 1);

FIXED(VITRINE_LOG_ERROR, 0);
FIXED(VITRINE_LOG_WARNING, 1);
FIXED(VITRINE_LOG_INFO, 2);
FIXED(VITRINE_LOG_DEBUG, 3);

FIXED(VITRINE_FORMAT_XRGB8888, 0);
FIXED(VITRINE_FORMAT_ARGB8888, 1);
FIXED(VITRINE_FORMAT_ABGR8888, 2);
FIXED(VITRINE_FORMAT_BGR888, 3);
FIXED(VITRINE_FORMAT_RGB565, 4);

FIXED(VITRINE_LOOK_STUDIO, 0);
FIXED(VITRINE_LOOK_PLAIN, 1);

FIXED(VITRINE_TRIANGLES, 0);
FIXED(VITRINE_LINES, 1);
FIXED(VITRINE_POINTS, 2);

FIXED(VITRINE_SURFACE_PBR, 0);
FIXED(VITRINE_SURFACE_CLASSIC, 1);
FIXED(VITRINE_SURFACE_UNLIT, 2);

FIXED(VITRINE_LIGHT_AMBIENT, 0);
FIXED(VITRINE_LIGHT_DIRECTIONAL, 1);
FIXED(VITRINE_LIGHT_POINT, 2);
FIXED(VITRINE_LIGHT_SPOT, 3);

FIXED_MEMBER(primitive, 0);
FIXED_MEMBER(vertex_count, 4);
FIXED_MEMBER(positions, 8);
FIXED_MEMBER(normals, 8 + sizeof(void *));
FIXED_MEMBER(uvs, 8 + 2 * sizeof(void *));
FIXED_MEMBER(colors, 8 + 3 * sizeof(void *));
FIXED_MEMBER(index_count, 8 + 4 * sizeof(void *));
FIXED_MEMBER(indices, 8 + 5 * sizeof(void *));
