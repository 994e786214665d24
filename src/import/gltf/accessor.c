#include "import/gltf/accessor.h"

#include <errno.h>
#include <inttypes.h>

static bool read_component_type(const json_t *object, enum scalar *type)
{
    enum { FIRST_CODE = 5120 }; /* OpenGL's numbers, which are in the order of ours */
    const uint64_t code = gltf_size(object, "componentType") - FIRST_CODE;
    *type = code <= SCALAR_FLOAT ? (enum scalar)code : SCALAR_FLOAT;
    return code <= SCALAR_FLOAT;
}

static uint32_t read_width(const json_t *object)
{
    static const struct {
        const char *name;
        uint32_t width;
    } types[] = { { "SCALAR", 1 }, { "VEC2", 2 }, { "VEC3", 3 }, { "VEC4", 4 }, { "MAT4", 16 } };
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (!strcmp(gltf_string(object, "type"), types[i].name))
            return types[i].width;
    return 0;
}

static size_t element_size(const struct accessor *accessor)
{
    return accessor->width * scalar_size(accessor->type);
}

/* Sets `data` and `stride` from an object with the members bufferView and byteOffset. */
static int locate(struct gltf *gltf, const struct gltf_item *item, const json_t *object,
                  struct accessor *accessor)
{
    enum { MAX_STRIDE = 1 << 16 };
    struct gltf_item *view =
        gltf_follow(gltf, GLTF_BUFFER_VIEWS, json_object_get(object, "bufferView"));
    struct span span = { 0 };
    const int result = view ? gltf_read_view(gltf, view, &span) : -EINVAL;
    if (result < 0)
        return result;
    const uint64_t offset = gltf_size(object, "byteOffset"), size = element_size(accessor);
    const uint64_t given_stride = gltf_size(view->json, "byteStride"),
                   stride = MAX(given_stride, size);
    if (stride > MAX_STRIDE ||
        offset + (accessor->count > 0 ? (accessor->count - 1) * stride + size : 0) > span.size)
        return gltf_fail(gltf, GLTF_ACCESSORS, item,
                         "its %" PRIu32 " elements do not fit in the %zu bytes of bufferViews[%zu]",
                         accessor->count, span.size, view->number);
    accessor->data = span.data + offset;
    accessor->stride = (size_t)stride;
    return 0;
}

static int apply_sparse(struct gltf *gltf, struct gltf_item *item, const json_t *sparse,
                        const struct accessor *base)
{
    const json_t *places = json_object_get(sparse, "indices");
    struct accessor indices = { .width = 1, .scale = 1 }, values = *base;
    if (gltf_size(sparse, "count") > base->count || !read_component_type(places, &indices.type))
        return gltf_fail(gltf, GLTF_ACCESSORS, item, "its sparse part has a wrong count or type");
    indices.count = values.count = (uint32_t)gltf_size(sparse, "count");
    int result = locate(gltf, item, places, &indices);
    if (result == 0)
        result = locate(gltf, item, json_object_get(sparse, "values"), &values);
    const size_t size = element_size(base);
    for (size_t i = 0; i < indices.count && result == 0; i++) {
        const double index = accessor_get(&indices, i, 0);
        if (!(index >= 0 && index < base->count))
            return gltf_fail(gltf, GLTF_ACCESSORS, item, "its sparse index %.0f is out of range",
                             index);
        memcpy(item->bytes.data + (size_t)index * size, values.data + i * values.stride, size);
    }
    return result;
}

/* Writes out in full an accessor that is sparse, or is all zeros. */
static int expand(struct gltf *gltf, struct gltf_item *item, const json_t *sparse,
                  const struct accessor *base)
{
    const size_t size = element_size(base);
    const int result = import_spend(gltf->import, RESOURCE_BYTES, (uint64_t)base->count * size);
    if (result < 0)
        return result;
    item->bytes.data = must_have(calloc((size_t)base->count + 1, size));
    for (size_t i = 0; base->data && i < base->count; i++)
        memcpy(item->bytes.data + i * size, base->data + i * base->stride, size);
    return sparse ? apply_sparse(gltf, item, sparse, base) : 0;
}

int accessor_open(struct gltf *gltf, const json_t *reference, uint32_t least_width,
                  struct accessor *accessor)
{
    *accessor = (struct accessor){ 0 };
    struct gltf_item *item = reference ? gltf_follow(gltf, GLTF_ACCESSORS, reference) : NULL;
    if (!item)
        return reference ? -EINVAL : 0;
    accessor->width = read_width(item->json);
    if (!read_component_type(item->json, &accessor->type) || accessor->width < least_width)
        return gltf_fail(gltf, GLTF_ACCESSORS, item,
                         "its type or componentType is wrong for its use");
    if (gltf_size(item->json, "count") > gltf->import->limits[RESOURCE_VERTICES])
        return gltf_fail(gltf, GLTF_ACCESSORS, item, "too many elements: the limit is %" PRIu64,
                         gltf->import->limits[RESOURCE_VERTICES]);
    accessor->count = (uint32_t)gltf_size(item->json, "count");
    accessor->scale = json_is_true(json_object_get(item->json, "normalized"))
                          ? 1 / scalar_full(accessor->type)
                          : 1;
    int result =
        json_object_get(item->json, "bufferView") ? locate(gltf, item, item->json, accessor) : 0;
    const json_t *sparse = json_object_get(item->json, "sparse");
    if (result < 0 || (accessor->data && !sparse))
        return result;
    if (!item->bytes.data)
        result = expand(gltf, item, sparse, accessor);
    accessor->data = item->bytes.data;
    accessor->stride = element_size(accessor);
    return result;
}

void accessor_gather(const struct accessor *accessor, const uint32_t *elements, size_t count,
                     size_t width, void *out)
{
    float *values = out;
    for (size_t i = 0; i < count; i++)
        for (size_t component = 0; component < width; component++)
            *values++ = (float)accessor_get(accessor, elements[i], component);
}

struct affine affine_from_columns(const double values[16])
{
    struct affine affine;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            affine.m[row][column] = values[4 * column + row];
    return affine;
}
