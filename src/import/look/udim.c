#include "import/look/udim.h"

#include "import/look/surface.h"
#include "import/look/textures.h"
#include "import/look/tile_names.h"
#include "import/parts.h"

enum { COLUMNS = 10, ROWS = 100, MAP_COUNT = MAP_SLOT_COUNT + EXTRA_COUNT };

struct udim_set {
    struct import *import;
    size_t named_images;    /* those before this were named by the model itself */
    struct surface surface; /* that names the tiles */
    struct map guide;       /* the first of its maps that does */
};

static struct map *map_at(struct surface *surface, int index)
{
    return index < MAP_SLOT_COUNT ? &surface->material.maps[index]
                                  : &surface->extras[index - MAP_SLOT_COUNT];
}

/* glTF says that a picture repeats, whatever number its name has. */
static bool is_tiled(const struct import *import, const struct map *map)
{
    const char *name = map->image == NONE ? NULL : import->textures.items[map->image].name;
    char *first = name ? tile_name_for(name, 0, 0) : NULL;
    const bool has_tiles = first && (!import->is_gltf || tile_name_is_pattern(name));
    free(first);
    return has_tiles;
}

/* Says whether it changed the map. A picture that is merely named like a first tile goes on
 * repeating where it has no sibling, or where that is some other material's own. */
static bool choose_tile(const struct udim_set *set, struct map *map, int column, int row)
{
    const struct texture_source source = set->import->textures.items[map->image];
    const bool is_pattern = tile_name_is_pattern(source.name);
    char *name = tile_name_for(source.name, column, row);
    const int32_t image = is_pattern || textures_has_file(set->import, source.referrer, name)
                              ? textures_add_file(set->import, source.referrer, name, name)
                              : NONE;
    free(name);
    if (!is_pattern && (image == NONE || (size_t)image < set->named_images))
        return false;
    map->image = image;
    /* Rows go up, and our v goes down. */
    map->transform[0][2] -= (float)column;
    map->transform[1][2] += (float)row;
    map->sampler.wrap[0] = map->sampler.wrap[1] = WRAP_CLAMP;
    return true;
}

static int32_t material_for(const struct udim_set *set, int tile)
{
    struct import *import = set->import;
    int32_t material =
        dictionary_find(&import->texture_indices, "tile %d %d", set->surface.index, tile);
    if (material != NONE)
        return material;
    struct surface surface = set->surface;
    bool differs = false;
    for (int i = 0; i < MAP_COUNT; i++)
        if (is_tiled(import, map_at(&surface, i)))
            differs |= choose_tile(set, map_at(&surface, i), tile % COLUMNS, tile / COLUMNS);
    material = surface.index;
    if (differs) {
        surface.material.name = name_copy(surface.material.name);
        material = surface_add(import, &surface);
    }
    dictionary_add(&import->texture_indices, material, "tile %d %d", set->surface.index, tile);
    return material;
}

/* By the primitive's centre, since its corners may lie on the tile's edge. */
static int tile_of(const struct mesh *mesh, const struct map *map, uint32_t primitive)
{
    double center[2] = { map->transform[0][2], map->transform[1][2] };
    for (uint32_t i = 0; mesh->uvs[map->uv_set] && i < mesh->primitive; i++) {
        const float *uv = mesh->uvs[map->uv_set][mesh->indices[primitive * mesh->primitive + i]];
        for (int axis = 0; axis < 2; axis++)
            center[axis] += (map->transform[axis][0] * uv[0] + map->transform[axis][1] * uv[1]) /
                            (float)mesh->primitive;
    }
    const double u = center[0], v = 1 - center[1];
    return u >= 0 && u < COLUMNS && v >= 0 && v < ROWS ? (int)u + COLUMNS * (int)v : 0;
}

/* Each primitive's label is its material. Leaves NULL where none changes. */
static int label_part(const struct udim_set *set, const struct mesh *mesh, int32_t **labels)
{
    const uint32_t count = mesh->index_count / mesh->primitive;
    int32_t known[COLUMNS * ROWS] = { 0 }; /* plus one */
    int32_t *materials = NEW(int32_t, count), result = 0;
    bool changes = false;
    for (uint32_t i = 0; i < count && result == 0; i++) {
        const int tile = tile_of(mesh, &set->guide, i);
        materials[i] = known[tile] ? known[tile] - 1 : material_for(set, tile);
        known[tile] = materials[i] + 1;
        changes |= materials[i] != set->surface.index;
        result = MIN(materials[i], 0);
    }
    if (changes && result == 0)
        *labels = materials;
    else
        free(materials);
    return result;
}

static bool find_guide(struct udim_set *set)
{
    for (int i = 0; i < MAP_COUNT; i++) {
        set->guide = *map_at(&set->surface, i);
        if (is_tiled(set->import, &set->guide))
            return true;
    }
    return false;
}

int udim_split(struct import *import)
{
    struct scene *scene = import->scene;
    struct udim_set set = { import, scene->images.count };
    int32_t **labels = NEW(int32_t *, scene->parts.count), *materials;
    int result = 0;
    for (size_t i = 0; i < scene->parts.count && result == 0; i++) {
        const struct surface *surface = surface_of(import, scene->parts.items[i].material);
        if (!surface)
            continue;
        set.surface = *surface;
        set.surface.material = scene->materials.items[surface->index];
        if (find_guide(&set))
            result = label_part(&set, &scene->geometries.items[i].mesh, &labels[i]);
    }
    const int split = parts_split(import, labels, &materials);
    for (size_t i = 0; i < scene->parts.count; i++)
        if (materials[i] != NONE)
            scene->parts.items[i].material = materials[i];
    free(materials);
    return result ?: split;
}
