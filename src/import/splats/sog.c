/* PlayCanvas's SOG, versions 1 to 3: a meta.json, and pictures in which a pixel is a splat. Most
 * bytes are entries of a codebook. Version 1 has ranges instead, which become codebooks here. */
#include <errno.h>
#include <inttypes.h>

#include "import/json.h"
#include "import/look/picture.h"
#include "import/readers.h"
#include "import/scalar.h"
#include "import/splats/capture.h"

enum sog_layer { MEANS_LOW, MEANS_HIGH, SCALES, QUATS, COLORS, LABELS, PALETTE, LAYER_COUNT };
enum { CODES = 256, NEWEST_VERSION = 3, PALETTE_COLUMNS = 64, MOST_BANDS = 4 };

struct sog_picture {
    char *path;
    struct bytes file;
    struct image image;
    int result;
    struct error error;
};

struct sog {
    struct import *import;
    const json_t *meta;
    uint32_t version;
    struct capture capture;
    struct sog_picture layers[LAYER_COUNT];
    uint32_t layer_count;
    uint32_t palette_width; /* the pixels of one entry */
    double low[3], high[3]; /* of the positions' logarithms */
    float scales[3][CODES], colors[4][CODES], harmonics[CODES];
};

static const json_t *member(const struct sog *sog, const char *group, const char *key)
{
    return json_object_get(json_object_get(sog->meta, group), key);
}

static int read_range(const struct sog *sog, const char *group, size_t channel, double *low,
                      double *high)
{
    const json_t *mins = member(sog, group, "mins"), *maxs = member(sog, group, "maxs");
    const json_t *min = json_is_array(mins) ? json_array_get(mins, channel) : mins;
    const json_t *max = json_is_array(maxs) ? json_array_get(maxs, channel) : maxs;
    *low = json_number_value(min);
    *high = json_number_value(max);
    if (json_is_number(min) && json_is_number(max))
        return 0;
    return import_fail(sog->import, "'%s' lacks numbers in its 'mins' or 'maxs'", group);
}

/* Writers leave null in entries that no splat uses. */
static int read_codes(const struct sog *sog, const char *group, size_t channel, float codes[CODES])
{
    const json_t *codebook = member(sog, group, "codebook");
    double low = 0, high = 0;
    if (sog->version > 1 && json_array_size(codebook) == 0)
        return import_fail(sog->import, "'%s' has no 'codebook'", group);
    const int result = sog->version > 1 ? 0 : read_range(sog, group, channel, &low, &high);
    for (size_t i = 0; i < CODES; i++)
        codes[i] = (float)(sog->version > 1 ? json_number_value(json_array_get(codebook, i))
                                            : low + (high - low) * (double)i / UINT8_MAX);
    return result;
}

static int read_opacities(struct sog *sog)
{
    const float root_of_one = 204; /* version 3 stores square roots, which may pass 1 */
    float *codes = sog->colors[3];
    const int result = sog->version == 1 ? read_codes(sog, "sh0", 3, codes) : 0;
    for (int i = 0; i < CODES; i++)
        codes[i] = sog->version == 1   ? splat_opacity_from_logit(codes[i])
                   : sog->version == 2 ? (float)i / UINT8_MAX
                                       : (float)(i * i) / (root_of_one * root_of_one);
    return result;
}

static int read_codebooks(struct sog *sog)
{
    int result = sog->layer_count > LABELS ? read_codes(sog, "shN", 0, sog->harmonics) : 0;
    for (size_t axis = 0; axis < 3 && result == 0; axis++) {
        result = read_range(sog, "means", axis, &sog->low[axis], &sog->high[axis])
                     ?: read_codes(sog, "scales", axis, sog->scales[axis])
                            ?: read_codes(sog, "sh0", axis, sog->colors[axis]);
        for (int i = 0; i < CODES; i++) {
            sog->scales[axis][i] = expf(sog->scales[axis][i]);
            sog->colors[axis][i] = splat_color_from_coefficient(sog->colors[axis][i]);
        }
    }
    return result ?: read_opacities(sog);
}

static int read_layer(struct sog *sog, enum sog_layer layer)
{
    static const struct {
        const char *group;
        size_t place;
    } sources[LAYER_COUNT] = {
        [MEANS_LOW] = { "means", 0 }, [MEANS_HIGH] = { "means", 1 }, [SCALES] = { "scales", 0 },
        [QUATS] = { "quats", 0 },     [COLORS] = { "sh0", 0 },       [LABELS] = { "shN", 1 },
        [PALETTE] = { "shN", 0 },
    };
    struct import *import = sog->import;
    struct sog_picture *picture = &sog->layers[layer];
    const char *name = json_string_value(
        json_array_get(member(sog, sources[layer].group, "files"), sources[layer].place));
    if (!name)
        return import_fail(import, "'%s' lacks a name in its 'files'", sources[layer].group);
    if (!(picture->path = import_find_file(import, import->path, name)))
        return import_fail(import, "the picture '%.200s', which holds its splats, is missing",
                           name);
    int result = import_read_file(import, &picture->file, picture->path, &import->error);
    if (result < 0)
        return result;
    struct image size = { 0 };
    if ((result = picture_measure(&size, picture->file.data, picture->file.size, &import->error)))
        return error_prefix(&import->error, result, "%s", picture->path);
    const uint64_t pixels = (uint64_t)size.width * size.height;
    if (layer != PALETTE && pixels < sog->capture.count)
        return import_fail(import, "it announces %" PRIu64 " splats, but '%.200s' holds %" PRIu64,
                           sog->capture.count, name, pixels);
    return import_spend(import, RESOURCE_TEXELS, pixels);
}

static void decode_layer(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct sog_picture *picture = &((struct sog *)data)->layers[index];
    picture->result = picture_decode(&picture->image, picture->file.data, picture->file.size,
                                     PICTURE_DATA, &picture->error);
    bytes_finish(&picture->file);
}

static int read_layers(struct sog *sog)
{
    int result = 0;
    for (uint32_t i = 0; i < sog->layer_count && result == 0; i++)
        result = read_layer(sog, i);
    if (result == 0)
        pool_run(sog->import->pool, decode_layer, sog, sog->layer_count);
    for (uint32_t i = 0; i < sog->layer_count && result == 0; i++)
        if (sog->layers[i].result < 0)
            result = error_set(&sog->import->error, sog->layers[i].result, "%s: %s",
                               sog->layers[i].path, sog->layers[i].error.message);
    return result;
}

static int measure_palette(struct sog *sog)
{
    const uint32_t width = sog->layers[PALETTE].image.width;
    sog->palette_width = width / PALETTE_COLUMNS;
    sog->capture.degree = capture_degree_for(sog->palette_width);
    for (uint32_t bands = 1; bands <= MOST_BANDS; bands++)
        if (width == PALETTE_COLUMNS * splat_harmonic_count(bands))
            return 0;
    return import_fail(sog->import, "the palette of 'shN' cannot be %" PRIu32 " pixels wide",
                       width);
}

static void decode_smallest_three(const uint8_t bytes[4], float rotation[4])
{
    float smallest[3];
    for (int i = 0; i < 3; i++)
        smallest[i] = ((float)bytes[i] / UINT8_MAX - 0.5f) * (float)M_SQRT2;
    splat_rotation_from_smallest(smallest, bytes[3] % 4, rotation);
}

/* A point of the unit ball: its direction is the axis, and its length the share of half a turn. */
static void decode_exponential_map(const uint8_t bytes[4], float rotation[4])
{
    float squares = 0;
    for (int i = 0; i < 3; i++) {
        rotation[i] = (float)(bytes[i] - 128) / INT8_MAX;
        squares += rotation[i] * rotation[i];
    }
    const float length = sqrtf(squares), half_angle = (float)M_PI_2 * length;
    for (int i = 0; length > 0 && i < 3; i++)
        rotation[i] *= sinf(half_angle) / length;
    rotation[3] = cosf(half_angle);
}

static void decode_harmonics(const struct sog *sog, const uint8_t label[4], float (*harmonics)[3])
{
    const struct image *palette = &sog->layers[PALETTE].image;
    const size_t entry = uint32_read(label) & (sog->version < 3 ? 0xffff : 0xffffff);
    const bool exists = entry / PALETTE_COLUMNS < palette->height;
    for (uint32_t k = 0; k < splat_harmonic_count(sog->capture.degree); k++)
        for (int i = 0; i < 3; i++)
            harmonics[k][i] =
                exists ? sog->harmonics[palette->pixels[entry * sog->palette_width + k][i]] : 0;
}

static void decode_splat(const void *data, uint32_t index, const char *row,
                         struct stored_splat *stored)
{
    (void)row;
    const struct sog *sog = data;
    const uint8_t *pixels[PALETTE];
    for (uint32_t i = 0; i < PALETTE; i++)
        pixels[i] = i < sog->layer_count ? sog->layers[i].image.pixels[index] : NULL;
    for (int i = 0; i < 3; i++) {
        const double share = (pixels[MEANS_HIGH][i] << 8 | pixels[MEANS_LOW][i]) / 65535.0;
        const double logarithm = sog->low[i] + (sog->high[i] - sog->low[i]) * share;
        stored->position[i] = copysign(exp(fabs(logarithm)) - 1, logarithm);
        stored->splat.scale[i] = sog->scales[i][pixels[SCALES][i]];
        stored->splat.color[i] = sog->colors[i][pixels[COLORS][i]];
    }
    stored->splat.opacity = sog->colors[3][pixels[COLORS][3]];
    if (sog->version < 3)
        decode_smallest_three(pixels[QUATS], stored->splat.rotation);
    else
        decode_exponential_map(pixels[QUATS], stored->splat.rotation);
    if (pixels[LABELS])
        decode_harmonics(sog, pixels[LABELS], stored->harmonics);
}

static int read_header(struct sog *sog)
{
    const json_t *given = json_object_get(sog->meta, "version");
    const double version = given ? json_number_value(given) : 1;
    if (version != 1 && version != 2 && version != NEWEST_VERSION)
        return import_fail(sog->import, "SOG version %g cannot be read; only 1 to %d can", version,
                           NEWEST_VERSION);
    sog->version = (uint32_t)version;
    sog->layer_count = json_is_object(json_object_get(sog->meta, "shN")) ? LAYER_COUNT : LABELS;
    const double count = json_number_value(json_object_get(sog->meta, "count")
                                               ?: json_array_get(member(sog, "means", "shape"), 0));
    sog->capture.count = (uint64_t)CLAMP(count, 0, 1e18);
    return capture_check_count(sog->import, sog->capture.count);
}

bool sog_has_signature(const char *text)
{
    return strstr(text, "\"means\"") && strstr(text, "\"files\"") && !strstr(text, "\"meshes\"");
}

int sog_read(struct import *import, struct bytes *file)
{
    json_t *meta = import_parse_json(import, file);
    if (!meta)
        return -EINVAL;
    struct sog *sog = NEW(struct sog, 1);
    sog->import = import;
    sog->meta = meta;
    sog->capture = (struct capture){ .decode = decode_splat, .data = sog };
    int result = read_header(sog) ?: read_codebooks(sog) ?: read_layers(sog);
    if (result == 0 && sog->layer_count > PALETTE)
        result = measure_palette(sog);
    if (result == 0)
        result = capture_add(import, &sog->capture);
    capture_turn_over(import);
    for (int i = 0; i < LAYER_COUNT; i++) {
        free(sog->layers[i].path);
        bytes_finish(&sog->layers[i].file);
        image_finish(&sog->layers[i].image);
    }
    free(sog);
    json_decref(meta);
    return result;
}
