#include "import/look/textures.h"

#include <strings.h>

#include "import/look/namesake.h"
#include "import/look/picture.h"
#include "import/look/surface.h"
#include "import/look/tile_names.h"

/* In the dictionary, for a picture that has been tried in vain. */
enum { FAILED = -2 };

static bool afford(struct import *import, const char *label, const struct image *image)
{
    if (import_spend(import, RESOURCE_ITEMS, 1) == 0 &&
        import_spend(import, RESOURCE_TEXELS, (uint64_t)image->width * image->height) == 0)
        return true;
    struct error warning;
    error_set(&warning, 0, "%s; %s is left out", import->error.message, label);
    import_add_warning(import, warning.message);
    return false;
}

static int32_t add_source(struct import *import, const char *label, struct bytes *bytes)
{
    struct image image;
    struct error error;
    const bool is_picture = picture_measure(&image, bytes->data, bytes->size, &error) == 0;
    if (!is_picture)
        import_warn(import, "the texture '%s' is left out: %s", label, error.message);
    if (!is_picture || !afford(import, label, &image)) {
        bytes_finish(bytes);
        return FAILED;
    }
    PUSH(&import->textures,
         (struct texture_source){ .label = must_have(strdup(label)), .bytes = *bytes });
    return must(scene_add_image(import->scene, &image));
}

static int32_t add_path(struct import *import, const char *path)
{
    int32_t image = dictionary_find(&import->texture_indices, "path %s", path);
    if (image != NONE)
        return image;
    struct bytes bytes;
    struct error error;
    if (import_read_file(import, &bytes, path, &error) == 0) {
        image = add_source(import, path, &bytes);
    } else {
        import_warn(import, "a texture is left out: %s", error.message);
        image = FAILED;
    }
    dictionary_add(&import->texture_indices, image, "path %s", path);
    return image;
}

static char *find_either(struct import *import, const char *referrer, const char *name,
                         const char *other_name)
{
    char *path = import_find_file(import, referrer, name);
    return path || !strcmp(name, other_name) ? path
                                             : import_find_file(import, referrer, other_name);
}

/* Games' DDS files often come with a copy that can be read. */
static char *find_picture(struct import *import, const char *referrer, const char *name,
                          const char *other_name)
{
    const bool has_own_folder = strcmp(referrer, import->path) != 0;
    char *path = find_either(import, referrer, name, other_name);
    if (!path && has_own_folder)
        path = find_either(import, import->path, name, other_name);
    if (path && strcasecmp(path_suffix(path), "dds") != 0)
        return path;
    char *namesake =
        namesake_find(import, referrer, other_name) ?: namesake_find(import, import->path, name);
    if (namesake)
        free(path);
    return namesake ?: path;
}

bool textures_has_file(struct import *import, const char *referrer, const char *name)
{
    char *path = find_picture(import, referrer, name, name);
    const bool exists = path != NULL;
    free(path);
    return exists;
}

static int32_t add_pattern(struct import *import, const char *name)
{
    struct image image = { 0 };
    if (!afford(import, name, &image))
        return FAILED;
    PUSH(&import->textures, (struct texture_source){ 0 });
    return must(scene_add_image(import->scene, &image));
}

static int32_t add_named(struct import *import, const char *referrer, const char *name,
                         const char *other_name)
{
    char *path = find_picture(import, referrer, name, other_name);
    if (!path)
        import_warn(import, "cannot find the texture '%s'", other_name);
    const int32_t image = path ? add_path(import, path) : FAILED;
    free(path);
    return image;
}

int32_t textures_add_file(struct import *import, const char *referrer, const char *name,
                          const char *other_name)
{
    int32_t image = dictionary_find(&import->texture_indices, "name %s\n%s", name, referrer);
    if (image != NONE)
        return MAX(image, NONE);
    image = tile_name_is_pattern(name) ? add_pattern(import, name)
                                       : add_named(import, referrer, name, other_name);
    dictionary_add(&import->texture_indices, image, "name %s\n%s", name, referrer);
    if (image >= 0 && !import->textures.items[image].name) {
        import->textures.items[image].name = must_have(strdup(other_name));
        import->textures.items[image].referrer = must_have(strdup(referrer));
    }
    return MAX(image, NONE);
}

int32_t textures_add_bytes(struct import *import, const char *label, const void *data, size_t size)
{
    int32_t image = dictionary_find(&import->texture_indices, "label %s", label);
    if (image == NONE) {
        struct bytes bytes;
        must(bytes_init_copy(&bytes, data, size));
        image = add_source(import, label, &bytes);
        dictionary_add(&import->texture_indices, image, "label %s", label);
    }
    return MAX(image, NONE);
}

int32_t textures_add_blank(struct import *import, uint32_t width, uint32_t height)
{
    struct image image = { .width = width, .height = height };
    if (!afford(import, "a texture", &image))
        return NONE;
    must(image_init(&image, width, height));
    PUSH(&import->textures, (struct texture_source){ 0 });
    return must(scene_add_image(import->scene, &image));
}

static bool holds_data(const struct material *material, int32_t image)
{
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
        if (material->maps[slot].image == image && !map_slot_is_color(slot))
            return true;
    return false;
}

static enum picture_use use_of(const struct import *import, int32_t image)
{
    const struct bytes *bytes = &import->textures.items[image].bytes;
    if (!picture_may_hold_floats(bytes->data, bytes->size))
        return PICTURE_COLOR;
    bool is_data = false;
    for (size_t i = 0; i < import->scene->materials.count; i++)
        is_data |= holds_data(&import->scene->materials.items[i], image);
    for (size_t i = 0; i < import->surfaces.count; i++) {
        const struct surface *surface = &import->surfaces.items[i];
        /* An opacity map is often the colour map itself, for its alpha. */
        if (surface->material.maps[MAP_COLOR].image == image)
            return PICTURE_COLOR;
        is_data |= holds_data(&surface->material, image);
        for (int extra = 0; extra < EXTRA_COUNT; extra++)
            is_data |= extra != EXTRA_SPECULAR_GLOSS && surface->extras[extra].image == image;
    }
    return is_data ? PICTURE_DATA : PICTURE_COLOR;
}

static void decode_one(void *data, uint32_t index, uint32_t worker)
{
    struct import *import = data;
    struct texture_source *source = &import->textures.items[index];
    if (!source->bytes.data)
        return;
    if (worker == 0)
        import_progress(import, STEP_PICTURES, (double)index / (double)import->textures.count);
    struct error error;
    if (picture_decode(&import->scene->images.items[index], source->bytes.data, source->bytes.size,
                       use_of(import, (int32_t)index), &error) < 0)
        source->failure = must_have(strdup(error.message));
    bytes_finish(&source->bytes);
}

void textures_decode(struct import *import)
{
    pool_run(import->pool, decode_one, import, (uint32_t)import->textures.count);
    for (size_t i = 0; i < import->textures.count; i++) {
        const struct texture_source *source = &import->textures.items[i];
        if (source->failure)
            import_warn(import, "the texture '%s' is left out: %s", source->label, source->failure);
    }
}

void textures_drop_unused(struct import *import)
{
    struct scene *scene = import->scene;
    struct image *images = scene->images.items, *kept = NEW(struct image, scene->images.count);
    int32_t *places = NEW(int32_t, scene->images.count); /* plus one */
    int32_t count = 0;
    for (size_t i = 0; i < scene->materials.count; i++) {
        for (int slot = 0; slot < MAP_SLOT_COUNT; slot++) {
            int32_t *image = &scene->materials.items[i].maps[slot].image;
            if (*image == NONE)
                continue;
            if (images[*image].pixels) {
                kept[count] = images[*image];
                images[*image].pixels = NULL;
                places[*image] = ++count;
            }
            *image = places[*image] - 1;
        }
    }
    for (size_t i = 0; i < scene->images.count; i++) {
        image_finish(&images[i]);
        images[i] = kept[i];
    }
    scene->images.count = (size_t)count;
    free(places);
    free(kept);
}

void textures_finish(struct import *import)
{
    for (size_t i = 0; i < import->textures.count; i++) {
        free(import->textures.items[i].label);
        free(import->textures.items[i].name);
        free(import->textures.items[i].referrer);
        free(import->textures.items[i].failure);
        bytes_finish(&import->textures.items[i].bytes);
    }
    ARRAY_FINISH(&import->textures);
    dictionary_finish(&import->texture_indices);
}
