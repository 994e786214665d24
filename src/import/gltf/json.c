#include <errno.h>
#include <stdarg.h>

#include "base/text.h"
#include "import/gltf/gltf.h"

const char *const gltf_list_names[GLTF_LIST_COUNT] = {
    "accessors", "buffers", "bufferViews", "cameras", "images", "lights",   "materials",
    "meshes",    "nodes",   "samplers",    "scenes",  "skins",  "textures",
};

struct gltf_item *gltf_follow(struct gltf *gltf, enum gltf_list list, const json_t *reference)
{
    const double number = json_number_value(reference);
    const size_t count = gltf->lists[list].count;
    if (!json_is_number(reference))
        import_fail(gltf->import, "a reference to one of the %s is missing or is not a number",
                    gltf_list_names[list]);
    else if (!(number >= 0 && number < (double)count))
        import_fail(gltf->import, "%s[%g] is used, but the file has only %zu",
                    gltf_list_names[list], number, count);
    else if (!json_is_object(gltf->lists[list].items[(size_t)number].json))
        import_fail(gltf->import, "%s[%g] is not an object", gltf_list_names[list], number);
    else
        return &gltf->lists[list].items[(size_t)number];
    return NULL;
}

int gltf_fail(struct gltf *gltf, enum gltf_list list, const struct gltf_item *item,
              const char *format, ...)
{
    struct error problem;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(problem.message, sizeof problem.message, format, arguments);
    va_end(arguments);
    return import_fail(gltf->import, "%s[%zu]: %s", gltf_list_names[list], item->number,
                       problem.message);
}

static bool is_blank(const char *key, const json_t *value)
{
    static const char *const references[] = {
        "bufferView", "camera", "index", "indices", "inverseBindMatrices",
        "material",   "mesh",   "node",  "sampler", "scene",
        "skin",       "source",
    };
    for (size_t i = 0; json_number_value(value) == -1 && i < COUNT_OF(references); i++)
        if (!strcmp(key, references[i]))
            return true;
    return json_is_null(value);
}

/* The JSON parser has bounded the depth. */
void gltf_drop_blanks(json_t *value)
{
    for (size_t i = 0; i < json_array_size(value); i++)
        gltf_drop_blanks(json_array_get(value, i));
    for (void *place = json_object_iter(value); place;) {
        const char *key = json_object_iter_key(place);
        json_t *member = json_object_iter_value(place);
        place = json_object_iter_next(value, place);
        if (is_blank(key, member))
            json_object_del(value, key);
        else
            gltf_drop_blanks(member);
    }
}

const json_t *gltf_extension(const json_t *object, const char *name)
{
    return json_object_get(json_object_get(object, "extensions"), name);
}

const char *gltf_string(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double gltf_number(const json_t *object, const char *key, double fallback)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : fallback;
}

uint64_t gltf_size(const json_t *object, const char *key)
{
    const double absurd = 0x1p40, number = gltf_number(object, key, 0);
    return (uint64_t)(number >= 0 && number < absurd ? number : absurd);
}

bool gltf_numbers(const json_t *object, const char *key, double *values, size_t count)
{
    const json_t *array = json_object_get(object, key);
    for (size_t i = 0; i < count; i++)
        if (!json_is_number(json_array_get(array, i)))
            return false;
    for (size_t i = 0; i < count; i++)
        values[i] = json_number_value(json_array_get(array, i));
    return true;
}

struct color gltf_color(const json_t *object, const char *key, struct color fallback)
{
    double rgb[3];
    return gltf_numbers(object, key, rgb, 3)
               ? (struct color){ (float)rgb[0], (float)rgb[1], (float)rgb[2] }
               : fallback;
}
