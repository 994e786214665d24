#include "import/ply/splats.h"

#include <inttypes.h>

#include "import/ply/table.h"
#include "import/splats/capture.h"

/* The compressed form stores shares of ranges, which each chunk of splats has its own of. */
enum { CHUNK_SPLATS = 256, MOST_STORED_HARMONICS = 80 };

struct plain_columns {
    struct column position[3], scale[3], rotation[4], color[3], opacity;
    struct column harmonics[SPLAT_MAX_HARMONICS][3];
    uint32_t degree;
    bool has_linear_opacity;
    double full_color; /* 0: colours are coefficients */
};

struct packed_triple {
    struct column word, low[3], high[3];
};

struct packed_columns {
    struct packed_triple position, scale, color;
    struct column rotation;
    struct column harmonics[SPLAT_MAX_HARMONICS][3];
    uint32_t degree;
};

static bool is_packed(const struct ply_element *vertices)
{
    return ply_find_property(vertices, "packed_position");
}

bool ply_holds_splats(const struct ply_header *header)
{
    const struct ply_element *vertices = ply_cloud_of(header);
    return vertices && (is_packed(vertices) ||
                        (ply_has(vertices, FIELD_X) && ply_find_property(vertices, "scale_0") &&
                         ply_find_property(vertices, "rot_3")));
}

/* All those of red come first, then green's and blue's. Returns their degree. */
static uint32_t find_harmonics(const struct ply_table *table, struct column (*harmonics)[3])
{
    uint32_t count = 0;
    while (count < 3 * MOST_STORED_HARMONICS && ply_table_column(table, "f_rest_%u", count).first)
        count++;
    const uint32_t degree = capture_degree_for(count / 3);
    for (uint32_t k = 0; k < splat_harmonic_count(degree); k++)
        for (uint32_t channel = 0; channel < 3; channel++)
            harmonics[k][channel] = ply_table_column(table, "f_rest_%u", channel * (count / 3) + k);
    return degree;
}

static void decode_plain(const void *data, uint32_t index, struct stored_splat *stored)
{
    const struct plain_columns *columns = data;
    struct splat *splat = &stored->splat;
    for (int i = 0; i < 3; i++) {
        stored->position[i] = column_read(columns->position[i], index);
        /* Flat splats, as 2DGS trains them, have no third scale. */
        splat->scale[i] =
            columns->scale[i].first ? expf((float)column_read(columns->scale[i], index)) : 0;
        const double color = column_read(columns->color[i], index);
        splat->color[i] = columns->full_color > 0 ? (float)(color / columns->full_color)
                                                  : splat_color_from_coefficient(color);
        for (uint32_t k = 0; k < splat_harmonic_count(columns->degree); k++)
            stored->harmonics[k][i] = (float)column_read(columns->harmonics[k][i], index);
    }
    for (int i = 0; i < 4; i++)
        splat->rotation[i] = (float)column_read(columns->rotation[i], index);
    const double opacity = columns->opacity.first ? column_read(columns->opacity, index) : INFINITY;
    splat->opacity =
        columns->has_linear_opacity ? (float)opacity : splat_opacity_from_logit(opacity);
}

static int add_plain(struct import *import, const struct ply_table *vertices)
{
    static const char *const channels[] = { "red", "green", "blue" };
    const struct ply_element *element = vertices->element;
    struct plain_columns columns = { .opacity = ply_table_column(vertices, "opacity_linear") };
    columns.has_linear_opacity = columns.opacity.first;
    if (!columns.has_linear_opacity)
        columns.opacity = ply_table_column(vertices, "opacity");
    if (!ply_has(element, FIELD_HARMONIC_RED) && ply_find_property(element, "red"))
        columns.full_color = scalar_full(element->color_type);
    for (int i = 0; i < 3; i++) {
        columns.position[i] = ply_table_column(vertices, "%c", "xyz"[i]);
        columns.scale[i] = ply_table_column(vertices, "scale_%d", i);
        columns.color[i] = columns.full_color > 0 ? ply_table_column(vertices, "%s", channels[i])
                                                  : ply_table_column(vertices, "f_dc_%d", i);
    }
    for (int i = 0; i < 4; i++)
        columns.rotation[i] = ply_table_column(vertices, "rot_%d", (i + 1) % 4);
    columns.degree = find_harmonics(vertices, columns.harmonics);
    return capture_add(import, &(struct capture){ (uint32_t)element->count, columns.degree,
                                                  decode_plain, &columns });
}

static uint32_t word_at(struct column column, uint32_t index)
{
    const double word = column_read(column, index);
    return word >= 0 && word <= UINT32_MAX ? (uint32_t)word : 0;
}

static float share_in(uint32_t word, int shift, int bits)
{
    const uint32_t full = (1U << bits) - 1;
    return (float)(word >> shift & full) / (float)full;
}

/* The fields have these widths, from the word's top down. Without a range they run from 0 to 1. */
static void unpack_triple(const struct packed_triple *triple, uint32_t index, const int bits[3],
                          double values[3])
{
    const uint32_t word = word_at(triple->word, index), chunk = index / CHUNK_SPLATS;
    for (int i = 0, shift = 32; i < 3; i++) {
        shift -= bits[i];
        const double low = column_read(triple->low[i], chunk);
        const double high = triple->high[i].first ? column_read(triple->high[i], chunk) : 1;
        values[i] = low + (high - low) * share_in(word, shift, bits[i]);
    }
}

static void decode_packed(const void *data, uint32_t index, struct stored_splat *stored)
{
    static const int wide[3] = { 11, 10, 11 }, bytes[3] = { 8, 8, 8 };
    const struct packed_columns *columns = data;
    const uint32_t rotation = word_at(columns->rotation, index);
    double scale[3], color[3];
    float smallest[3];
    unpack_triple(&columns->position, index, wide, stored->position);
    unpack_triple(&columns->scale, index, wide, scale);
    unpack_triple(&columns->color, index, bytes, color);
    for (int i = 0; i < 3; i++) {
        stored->splat.scale[i] = expf((float)scale[i]);
        stored->splat.color[i] = (float)color[i];
        smallest[i] = (share_in(rotation, 20 - 10 * i, 10) - 0.5f) * (float)M_SQRT2;
        /* Each byte is the middle of one of 256 steps from -4 to 4. */
        for (uint32_t k = 0; k < splat_harmonic_count(columns->degree); k++)
            stored->harmonics[k][i] =
                (float)(column_read(columns->harmonics[k][i], index) - 127.5) / 32;
    }
    stored->splat.opacity = share_in(word_at(columns->color.word, index), 0, 8);
    splat_rotation_from_smallest(smallest, rotation >> 30, stored->splat.rotation);
}

static struct packed_triple find_triple(const struct ply_table *vertices, const char *word,
                                        const struct ply_table *chunks, const char *prefix,
                                        const char letters[3])
{
    struct packed_triple triple = { ply_table_column(vertices, "packed_%s", word) };
    for (int i = 0; i < 3; i++) {
        triple.low[i] = ply_table_column(chunks, "min_%s%c", prefix, letters[i]);
        triple.high[i] = ply_table_column(chunks, "max_%s%c", prefix, letters[i]);
    }
    return triple;
}

static int add_packed(struct import *import, const struct ply_table *vertices,
                      const struct ply_table *chunks, const struct ply_table *harmonics)
{
    const uint64_t count = vertices->element->count;
    struct packed_columns columns = {
        .position = find_triple(vertices, "position", chunks, "", "xyz"),
        .scale = find_triple(vertices, "scale", chunks, "scale_", "xyz"),
        .color = find_triple(vertices, "color", chunks, "", "rgb"),
        .rotation = ply_table_column(vertices, "packed_rotation"),
    };
    if (!columns.position.high[0].first || !columns.scale.high[0].first ||
        chunks->element->count < DIVIDE_UP(count, CHUNK_SPLATS))
        return import_fail(import,
                           "%" PRIu64 " compressed splats need %" PRIu64
                           " rows of 'chunk', with the ranges of their positions and scales",
                           count, DIVIDE_UP(count, CHUNK_SPLATS));
    if (harmonics->element && harmonics->element->count < count)
        import_warn(import, "'sh' has fewer rows than there are splats, and is left out");
    else
        columns.degree = find_harmonics(harmonics, columns.harmonics);
    return capture_add(
        import, &(struct capture){ (uint32_t)count, columns.degree, decode_packed, &columns });
}

int ply_read_splats(const struct ply_header *header, struct scanner *body)
{
    struct import *import = body->import;
    const struct ply_element *cloud = ply_cloud_of(header);
    struct ply_table vertices = { 0 }, chunks = { 0 }, harmonics = { 0 };
    int result = capture_check_count(import, cloud->count);
    for (size_t i = 0; i < header->elements.count && result == 0; i++) {
        const struct ply_element *element = &header->elements.items[i];
        if (element > cloud && !is_packed(cloud))
            break;
        struct ply_table other = { 0 };
        struct ply_table *table = element == cloud                      ? &vertices
                                  : !strcasecmp(element->name, "chunk") ? &chunks
                                  : !strcasecmp(element->name, "sh")    ? &harmonics
                                                                        : &other;
        result = ply_table_init(table->element ? &other : table, element, header->encoding, body);
        ply_table_finish(&other);
    }
    if (result == 0)
        result = is_packed(cloud) ? add_packed(import, &vertices, &chunks, &harmonics)
                                  : add_plain(import, &vertices);
    capture_turn_over(import);
    ply_table_finish(&vertices);
    ply_table_finish(&chunks);
    ply_table_finish(&harmonics);
    return result;
}
