/* KHR_gaussian_splatting as ratified, and as files follow its drafts. Those have other names for
 * the attributes, the colour in COLOR_0, or scales and opacities as they were trained. */
#include <errno.h>
#include <stdio.h>

#include "import/gltf/accessor.h"
#include "import/splats/capture.h"
#include "import/splats/spz.h"

#define EXTENSION "KHR_gaussian_splatting"

enum { PROBES = 256 };

struct splat_accessors {
    struct gltf *gltf;
    const struct gltf_item *owner;
    const json_t *attributes;
    struct accessor indices, position, rotation, scale, opacity, constant, color;
    struct accessor harmonics[SPLAT_MAX_HARMONICS];
    uint32_t degree;
    bool has_log_scales, has_logits, is_linear;
};

static const json_t *find_attribute(const json_t *attributes, const char *name)
{
    char key[64];
    snprintf(key, sizeof key, EXTENSION ":%s", name);
    const json_t *reference = json_object_get(attributes, key);
    snprintf(key, sizeof key, "_%s", name);
    return reference ?: json_object_get(attributes, key);
}

static const json_t *find_packing(const json_t *primitive)
{
    return gltf_extension(gltf_extension(primitive, EXTENSION), EXTENSION "_compression_spz_2");
}

bool gltf_holds_splats(const json_t *primitive)
{
    const json_t *attributes = json_object_get(primitive, "attributes");
    return gltf_extension(primitive, EXTENSION) &&
           (find_packing(primitive) ||
            (find_attribute(attributes, "SCALE") && find_attribute(attributes, "ROTATION")));
}

static int open_attribute(struct splat_accessors *splats, const char *name, uint32_t width,
                          struct accessor *accessor)
{
    const json_t *reference =
        find_attribute(splats->attributes, name) ?: json_object_get(splats->attributes, name);
    const int result = accessor_open(splats->gltf, reference, width, accessor);
    if (result == 0 && accessor->data && accessor->count < splats->position.count)
        return gltf_fail(splats->gltf, GLTF_MESHES, splats->owner, "%s is shorter than POSITION",
                         name);
    return result;
}

static int open_harmonics(struct splat_accessors *splats)
{
    for (uint32_t degree = 1; degree <= SPLAT_MAX_DEGREE; splats->degree = degree++) {
        for (uint32_t i = 0; i <= 2 * degree; i++) {
            char name[40];
            snprintf(name, sizeof name, "SH_DEGREE_%u_COEF_%u", degree, i);
            struct accessor *accessor = &splats->harmonics[splat_harmonic_count(degree - 1) + i];
            const int result = open_attribute(splats, name, 3, accessor);
            if (result < 0 || !accessor->data)
                return result;
        }
    }
    return 0;
}

/* Whether a good share of the values lie outside the range that the ratified text allows. */
static bool strays_from(const struct accessor *accessor, double highest)
{
    const uint32_t count = accessor->data ? MIN(accessor->count, PROBES) : 0;
    uint32_t outside = 0;
    for (uint64_t i = 0; i < count; i++) {
        const double value = accessor_get(accessor, (size_t)(i * accessor->count / count), 0);
        outside += value < 0 || value > highest;
    }
    return outside > count / 4;
}

static int check_indices(const struct splat_accessors *splats)
{
    for (uint32_t i = 0; splats->indices.data && i < splats->indices.count; i++) {
        const double index = accessor_get(&splats->indices, i, 0);
        if (!(index >= 0 && index < splats->position.count))
            return gltf_fail(splats->gltf, GLTF_MESHES, splats->owner,
                             "index %.0f is out of range: there are %u splats", index,
                             splats->position.count);
    }
    return 0;
}

static int open_accessors(struct splat_accessors *splats, const json_t *primitive)
{
    const struct {
        const char *name;
        uint32_t width;
        struct accessor *accessor;
    } wanted[] = {
        { "POSITION", 3, &splats->position }, { "ROTATION", 4, &splats->rotation },
        { "SCALE", 3, &splats->scale },       { "OPACITY", 1, &splats->opacity },
        { "COLOR_0", 3, &splats->color },     { "SH_DEGREE_0_COEF_0", 3, &splats->constant },
    };
    int result =
        accessor_open(splats->gltf, json_object_get(primitive, "indices"), 1, &splats->indices);
    for (size_t i = 0; i < COUNT_OF(wanted) && result == 0; i++)
        result = open_attribute(splats, wanted[i].name, wanted[i].width, wanted[i].accessor);
    if (result < 0)
        return result;
    splats->color.scale = 1 / scalar_full(splats->color.type);
    splats->has_log_scales = strays_from(&splats->scale, INFINITY);
    splats->has_logits = strays_from(&splats->opacity, 1.001);
    return open_harmonics(splats) ?: check_indices(splats);
}

/* Splats are blended in sRGB. The harmonics follow the slope of its curve at the mean colour. */
static void encode_as_srgb(struct stored_splat *stored, uint32_t harmonics)
{
    for (int i = 0; i < 3; i++) {
        const float linear = stored->splat.color[i], lit = MAX(linear, 0.02f);
        const float slope = 1.055f / 2.4f * powf(lit, 1 / 2.4f - 1);
        stored->splat.color[i] =
            linear > 0.0031308f ? 1.055f * powf(linear, 1 / 2.4f) - 0.055f : 12.92f * linear;
        for (uint32_t k = 0; k < harmonics; k++)
            stored->harmonics[k][i] *= slope;
    }
}

static double opacity_of(const struct splat_accessors *splats, size_t element)
{
    if (!splats->opacity.data)
        return splats->color.width > 3 ? accessor_get(&splats->color, element, 3) : 1;
    const double value = accessor_get(&splats->opacity, element, 0);
    return splats->has_logits ? splat_opacity_from_logit(value) : value;
}

static void decode_splat(const void *data, uint32_t index, const char *row,
                         struct stored_splat *stored)
{
    (void)row;
    const struct splat_accessors *splats = data;
    const size_t at =
        splats->indices.data ? (size_t)accessor_get(&splats->indices, index, 0) : index;
    const uint32_t harmonics = splat_harmonic_count(splats->degree);
    for (size_t i = 0; i < 3; i++) {
        stored->position[i] = accessor_get(&splats->position, at, i);
        const float scale = (float)accessor_get(&splats->scale, at, i);
        stored->splat.scale[i] = splats->has_log_scales ? expf(scale) : scale;
        stored->splat.color[i] =
            splats->constant.data
                ? splat_color_from_coefficient(accessor_get(&splats->constant, at, i))
            : splats->color.data ? (float)accessor_get(&splats->color, at, i)
                                 : 0.5f;
        for (uint32_t k = 0; k < harmonics; k++)
            stored->harmonics[k][i] = (float)accessor_get(&splats->harmonics[k], at, i);
    }
    for (size_t i = 0; i < 4; i++)
        stored->splat.rotation[i] = (float)accessor_get(&splats->rotation, at, i);
    stored->splat.opacity = (float)opacity_of(splats, at);
    if (splats->is_linear)
        encode_as_srgb(stored, harmonics);
}

/* Leaves the mesh empty if the primitive has no positions. */
static int read_plain(struct gltf *gltf, const struct gltf_item *owner, const json_t *primitive,
                      struct mesh *mesh)
{
    const char *space = gltf_string(gltf_extension(primitive, EXTENSION), "colorSpace");
    struct splat_accessors splats = { gltf, owner, json_object_get(primitive, "attributes"),
                                      .is_linear = !strncmp(space, "lin_", strlen("lin_")) };
    const int result = open_accessors(&splats, primitive);
    const uint32_t count = splats.indices.data ? splats.indices.count : splats.position.count;
    if (result < 0 || count == 0)
        return result;
    return capture_make_mesh(
        gltf->import, &(struct capture){ count, splats.degree, decode_splat, &splats }, mesh, NULL);
}

static int read_packed(struct gltf *gltf, const json_t *packing, struct mesh *mesh)
{
    struct gltf_item *view =
        gltf_follow(gltf, GLTF_BUFFER_VIEWS, json_object_get(packing, "bufferView"));
    struct span span = { 0 };
    return (view ? gltf_read_view(gltf, view, &span) : -EINVAL)
               ?: spz_make_mesh(gltf->import, span.data, span.size, mesh);
}

int gltf_read_splats(struct gltf *gltf, struct gltf_item *owner, const json_t *primitive)
{
    const char *kernel = gltf_string(gltf_extension(primitive, EXTENSION), "kernel");
    if (*kernel && strcmp(kernel, "ellipse") != 0)
        import_warn(gltf->import, "meshes[%zu]: splats of the kernel '%.40s' are drawn as ellipses",
                    owner->number, kernel);
    struct mesh mesh = { 0 };
    const json_t *packing = find_packing(primitive);
    const int result =
        packing ? read_packed(gltf, packing, &mesh) : read_plain(gltf, owner, primitive, &mesh);
    /* The specification has the primitive's material ignored. */
    return result < 0 || !mesh.splats ? result
                                      : import_add_part(gltf->import, &owner->run, &mesh, NONE);
}
