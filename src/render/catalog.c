#include "render/catalog.h"

int catalog_update(struct catalog *catalog, const struct scene *scene)
{
    if (catalog->identity && catalog->identity == scene->identity)
        return 0;
    catalog->identity = 0;
    selection_clear(&catalog->everything);
    catalog->has_trees = catalog->has_splats = false;
    for (uint32_t i = 0; i < scene->draws.count; i++) {
        catalog->has_splats |= scene->draws.items[i].clusters->splats.count > 0;
        catalog->has_trees |=
            scene->draws.items[i].clusters->node_count > 0 || scene->draws.items[i].is_cap;
    }
    catalog->has_trees |= catalog->has_splats;
    for (uint32_t i = 0; !catalog->has_trees && i < scene->draws.count; i++) {
        const int result =
            selection_add(&catalog->everything, i, 0, scene->draws.items[i].clusters->count);
        if (result)
            return result;
    }
    catalog->identity = scene->identity;
    return 0;
}

void catalog_finish(struct catalog *catalog)
{
    selection_finish(&catalog->everything);
}
