#include "import/look/tile_names.h"

#include <ctype.h>
#include <stdint.h>

#include "base/path.h"
#include "import/memory.h"

enum tile_numbering { TILES_UDIM, TILES_FROM_ZERO, TILES_FROM_ONE };

static const struct tile_marker {
    const char *text;
    enum tile_numbering numbering;
    bool is_placeholder;
} markers[] = {
    { "<UDIM>", TILES_UDIM, true },        { "<udim>", TILES_UDIM, true },
    { "%3CUDIM%3E", TILES_UDIM, true },    { "%(UDIM)d", TILES_UDIM, true },
    { "$UDIM", TILES_UDIM, true },         { "_MAPID_", TILES_UDIM, true },
    { "<UVTILE>", TILES_FROM_ONE, true },  { "<uvtile>", TILES_FROM_ONE, true },
    { "u<U>_v<V>", TILES_FROM_ONE, true }, { "u<u>_v<v>", TILES_FROM_ZERO, true },
    { "1001", TILES_UDIM, false },         { "u1_v1", TILES_FROM_ONE, false },
    { "u0_v0", TILES_FROM_ZERO, false },
};

/* The last place in the bare name where it stands, and is not part of a longer number. */
static const char *locate(const char *name, const struct tile_marker *marker)
{
    const char *base = path_base_name(name), *found = NULL;
    for (const char *at = base; (at = strstr(at, marker->text)); at++) {
        const bool runs_on = (at > base && isdigit((uint8_t)at[-1]) && isdigit((uint8_t)*at)) ||
                             isdigit((uint8_t)at[strlen(marker->text)]);
        found = marker->is_placeholder || !runs_on ? at : found;
    }
    return found;
}

static const struct tile_marker *find_marker(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(markers); i++)
        if (locate(name, &markers[i]))
            return &markers[i];
    return NULL;
}

bool tile_name_is_pattern(const char *name)
{
    const struct tile_marker *marker = find_marker(name);
    return marker && marker->is_placeholder;
}

char *tile_name_for(const char *name, int column, int row)
{
    const struct tile_marker *marker = find_marker(name);
    if (!marker)
        return NULL;
    const int before = (int)(locate(name, marker) - name);
    const char *after = name + before + strlen(marker->text);
    if (marker->numbering == TILES_UDIM)
        return string_format("%.*s%d%s", before, name, 1001 + column + 10 * row, after);
    const int first = marker->numbering == TILES_FROM_ONE;
    return string_format("%.*su%d_v%d%s", before, name, first + column, first + row, after);
}
