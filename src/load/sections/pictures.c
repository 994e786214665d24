/* Textures and environments: all that a scene takes from picture files. */
#include <errno.h>
#include <inttypes.h>

#include "base/suffixes.h"
#include "load/model.h"
#include "load/sections/sections.h"
#include "scene/relief.h"

enum { CUBE_FACES = 6 };

/* Remembered in place of an index, so that a bad picture is tried and reported once. */
enum { UNREADABLE = NONE - 1 };

static const struct type type_wrap = { CHOICES({ "repeat", WRAP_REPEAT }, { "clamp", WRAP_CLAMP },
                                               { "mirror", WRAP_MIRROR }) };

const struct key picture_keys[] = {
    { "scale", EITHER(&type_number, &type_vec2), "How often the picture fits across and down." },
    { "rotate", &type_number, "Degrees by which the coordinates turn." },
    { "offset", &type_vec2, "Added to the coordinates, in widths and heights of the picture." },
    { 0 },
};

const struct key texture_keys[] = {
    { "image", &type_file, "The picture.", .required = true },
    { .include = picture_keys },
    { "wrap", EITHER(&type_wrap, A_LIST_OF(2, 2, &type_wrap)),
      "What lies beyond its edges; two values are for across and down." },
    { "filter",
      ONE_OF({ "trilinear", FILTER_TRILINEAR }, { "bilinear", FILTER_LINEAR },
             { "nearest", FILTER_NEAREST }),
      "How texels are blended.", INTO(struct map, sampler.filter) },
    { "uv_set", AN_INTEGER(0, 1), "Which of a model's coordinates.", INTO(struct map, uv_set) },
    { 0 },
};

const struct type type_texture = { OPTIONS(&type_file, A_MAP(texture_keys)), .name = "texture" };

const struct type type_environment_source = {
    OPTIONS(ONE_OF({ "studio" }, { "sky" }, { "none" }), &type_file,
            A_LIST_OF(CUBE_FACES, CUBE_FACES, &type_file)),
    .name = "environment_source",
    .expected = "studio, sky, none, a file name or a list of 6",
};

/* With a cache, the image may come without pixels: see cache_load_image. */
static int load_picture(struct assembly *assembly, const struct value *name, enum picture_use use,
                        struct cache *cache, struct image *image)
{
    const char *path = document_resolve_path(assembly->document, name);
    if (!path || scene_add_file(assembly->scene, path) < 0)
        return -ENOMEM;
    struct error error;
    const int result =
        cache ? cache_load_image(cache, assembly->scene, image, path, assembly->monitor, &error)
              : image_load(image, path, use, assembly->monitor, &error);
    if (result < 0) {
        *image = (struct image){ 0 };
        const int status = assembly_check_cancelled(assembly);
        return status < 0 ? status : assembly_warn(assembly, name, "%s", error.message);
    }
    const int status =
        assembly_spend(assembly, name, BUDGET_PIXELS, (double)image->width * image->height);
    if (status < 0)
        image_finish(image);
    return status;
}

int read_picture(struct assembly *assembly, const struct value *name, enum picture_use use,
                 struct image *image)
{
    return load_picture(assembly, name, use, NULL, image);
}

/* A depth other than 0 makes a normal map of the picture's heights. */
static int make_image(struct assembly *assembly, const struct value *name, enum picture_use use,
                      double depth, int32_t *index)
{
    struct image image = { 0 };
    struct cache *cache = depth == 0 && use == PICTURE_COLOR ? assembly->cache : NULL;
    int status = load_picture(assembly, name, use, cache, &image);
    *index = UNREADABLE;
    if (status < 0 || image.width == 0)
        return status;
    if (depth != 0) {
        struct image heights = image;
        status = relief_normal_map(&image, &heights, depth);
        image_finish(&heights);
        if (status < 0)
            return status;
    }
    *index = scene_add_image(assembly->scene, &image);
    return MIN(*index, 0);
}

static int find_image(struct assembly *assembly, const struct value *name, enum picture_use use,
                      double depth, int32_t *index)
{
    if (!name)
        return 0;
    /* Only floats depend on their use. Other pictures are shared and cached whatever it is. */
    if (!suffix_is(name->text, "exr") && !suffix_is(name->text, "tif") &&
        !suffix_is(name->text, "tiff"))
        use = PICTURE_COLOR;
    struct lookup_entry *made =
        assembly_remember(&assembly->made, "image %d %a %s", use, depth, name->text);
    if (!made)
        return -ENOMEM;
    const int status =
        made->index == NONE ? make_image(assembly, name, use, depth, &made->index) : 0;
    if (made->index >= 0)
        *index = made->index;
    return status;
}

int read_image(struct assembly *assembly, const struct value *name, int32_t *index)
{
    return find_image(assembly, name, PICTURE_COLOR, 0, index);
}

void read_uv_transform(const struct value *texture, float transform[2][3])
{
    double scale[2] = { 1, 1 }, offset[2] = { 0, 0 };
    value_numbers(value_get(texture, "scale"), scale, 2);
    value_numbers(value_get(texture, "offset"), offset, 2);
    uv_transform_init(transform, scale, radians(value_number(value_get(texture, "rotate"), 0)),
                      offset);
}

static int read_map(struct assembly *assembly, const struct value *texture, enum picture_use use,
                    double depth, struct map *map)
{
    if (!texture)
        return 0;
    value_store(texture, texture_keys, map);
    read_uv_transform(texture, map->transform);
    const struct value *wrap = value_get(texture, "wrap");
    for (int axis = 0; wrap && axis < 2; axis++) {
        const struct value *mode = wrap->kind == VALUE_LIST ? &wrap->items[axis] : wrap;
        map->sampler.wrap[axis] = (enum wrap)value_choice(mode, &type_wrap)->number;
    }
    return find_image(assembly, value_get(texture, "image") ?: texture, use, depth, &map->image);
}

int read_texture(struct assembly *assembly, const struct value *texture, enum picture_use use,
                 struct map *map)
{
    return read_map(assembly, texture, use, 0, map);
}

int read_bump(struct assembly *assembly, const struct value *bump, struct map *map)
{
    const double depth = value_number(value_get(bump, "depth"), 0.01);
    return depth == 0 ? 0 : read_map(assembly, bump, PICTURE_DATA, depth, map);
}

/* Gives 1 if it has initialised the environment, and 0 after a warning. */
static int photograph(struct assembly *assembly, const struct value *source,
                      struct environment *environment)
{
    const bool is_cube = source->kind == VALUE_LIST;
    const struct value *names = is_cube ? source->items : source;
    struct image images[CUBE_FACES] = { { 0 } };
    bool complete = true;
    int status = 0;
    for (int i = 0; status == 0 && i < (is_cube ? CUBE_FACES : 1); i++) {
        status = read_picture(assembly, &names[i], PICTURE_RADIANCE, &images[i]);
        complete &= images[i].width > 0;
    }
    if (status == 0 && complete)
        status = is_cube ? environment_init_cube(environment, images, assembly->pool)
                         : environment_init_panorama(environment, images, assembly->pool);
    for (int i = 0; i < CUBE_FACES; i++)
        image_finish(&images[i]);
    return status < 0 ? status : complete;
}

static int make_environment(struct assembly *assembly, const struct value *source, int32_t *index)
{
    struct environment environment = { 0 };
    const char *name = value_text(source, "");
    int status = assembly_spend(assembly, source, BUDGET_ENVIRONMENTS, 1);
    *index = UNREADABLE;
    if (status < 0)
        return status;
    if (words_match(name, "studio"))
        status = environment_init_studio(&environment, assembly->pool);
    else if (words_match(name, "sky"))
        status = environment_init_sky(&environment, assembly->pool);
    else if ((status = photograph(assembly, source, &environment)) == 0)
        return 0;
    if (status < 0)
        return status;
    *index = scene_add_environment(assembly->scene, &environment);
    return MIN(*index, 0);
}

int read_environment(struct assembly *assembly, const struct value *source, int32_t *index)
{
    if (!source)
        return 0;
    if (words_match(value_text(source, ""), "none")) {
        *index = NONE;
        return 0;
    }
    struct lookup_entry *made =
        assembly_remember(&assembly->made, "environment %" PRIx64, value_hash(source, 0));
    if (!made)
        return -ENOMEM;
    const int status = made->index == NONE ? make_environment(assembly, source, &made->index) : 0;
    if (made->index >= 0)
        *index = made->index;
    return status;
}
