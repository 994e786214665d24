/* Loading a scene with the cache. A model or picture that is slow to load gets three entries:
 *
 *     its outline     the inputs, and all that the helper made of them but vertices and pixels
 *     its meshes      clusters, for the tangents and edges that the scene needs
 *     its textures    mip chains, for the maps of the scene's materials
 *
 * An outline stands in for the helper's answer while the scene is put together. Only then is it
 * known which meshes and textures are needed, so their names include the needs, and scenes that
 * use one model in different ways do not evict each other. If one turns out to be missing, the
 * scene is put together again, with the helper's answer in place of that outline. */
#pragma once

#include "load/cache/options.h"
#include "load/model.h"

struct cache;

/* NULL if the options turn it off or memory runs out. All but cache_load_image take that too. */
struct cache *cache_create(const struct cache_options *options);
void cache_destroy(struct cache *cache);

/* As model_load. The meshes and images may have their sizes only, until cache_prepare_scene. */
struct model *cache_load_model(struct cache *cache, struct scene *scene, const char *path,
                               const struct model_options *options,
                               const struct load_monitor *monitor, struct error *error);
/* As image_load, and likewise, for an image that will be the next one added to the scene. */
int cache_load_image(struct cache *cache, struct scene *scene, struct image *image,
                     const char *path, const struct load_monitor *monitor, struct error *error);

/* As scene_prepare. What it has to make is then written in the background. */
int cache_prepare_scene(struct cache *cache, struct scene *scene, struct pool *pool,
                        const struct load_monitor *monitor, struct error *error);
/* Whether that failed only for want of an entry. The caller then starts again with a new scene. */
bool cache_asks_for_retry(struct cache *cache);
