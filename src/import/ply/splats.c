#include "import/ply/splats.h"

#include <inttypes.h>

#include "import/ply/table.h"
#include "import/splats/capture.h"

/* The compressed form stores shares of ranges, which each chunk of splats has its own of. */
enum { CHUNK_SPLATS = 256, MOST_STORED_HARMONICS = 80 };

struct plain_fields {
    struct row_field position[3], scale[3], rotation[4], color[3], opacity;
    struct row_field harmonics[SPLAT_MAX_HARMONICS][3];
    uint32_t degree;
    bool has_linear_opacity;
    double full_color; /* 0: colours are coefficients */
};

struct packed_triple {
    struct row_field word, low[3], high[3];
};

struct packed_fields {
    const struct ply_table *chunks, *rest; /* the latter has the harmonics */
    struct packed_triple position, scale, color;
    struct row_field rotation;
    struct row_field harmonics[SPLAT_MAX_HARMONICS][3];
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
static uint32_t find_harmonics(const struct ply_table *table, struct row_field (*harmonics)[3])
{
    uint32_t count = 0;
    while (count < 3 * MOST_STORED_HARMONICS && ply_table_field(table, "f_rest_%u", count).exists)
        count++;
    const uint32_t degree = capture_degree_for(count / 3);
    for (uint32_t k = 0; k < splat_harmonic_count(degree); k++)
        for (uint32_t channel = 0; channel < 3; channel++)
            harmonics[k][channel] = ply_table_field(table, "f_rest_%u", channel * (count / 3) + k);
    return degree;
}

static void decode_plain(const void *data, uint32_t index, const char *row,
                         struct stored_splat *stored)
{
    (void)index;
    const struct plain_fields *fields = data;
    struct splat *splat = &stored->splat;
    for (int i = 0; i < 3; i++) {
        stored->position[i] = row_field_read(fields->position[i], row);
        /* Flat splats, as 2DGS trains them, have no third scale. */
        splat->scale[i] =
            fields->scale[i].exists ? expf((float)row_field_read(fields->scale[i], row)) : 0;
        const double color = row_field_read(fields->color[i], row);
        splat->color[i] = fields->full_color > 0 ? (float)(color / fields->full_color)
                                                 : splat_color_from_coefficient(color);
        for (uint32_t k = 0; k < splat_harmonic_count(fields->degree); k++)
            stored->harmonics[k][i] = (float)row_field_read(fields->harmonics[k][i], row);
    }
    for (int i = 0; i < 4; i++)
        splat->rotation[i] = (float)row_field_read(fields->rotation[i], row);
    const double opacity = fields->opacity.exists ? row_field_read(fields->opacity, row) : INFINITY;
    splat->opacity =
        fields->has_linear_opacity ? (float)opacity : splat_opacity_from_logit(opacity);
}

int ply_add_plain_splats(struct import *import, const struct ply_table *vertices, struct rows rows)
{
    static const char *const channels[] = { "red", "green", "blue" };
    const struct ply_element *element = vertices->element;
    struct plain_fields fields = { .opacity = ply_table_field(vertices, "opacity_linear") };
    fields.has_linear_opacity = fields.opacity.exists;
    if (!fields.has_linear_opacity)
        fields.opacity = ply_table_field(vertices, "opacity");
    if (!ply_has(element, FIELD_HARMONIC_RED) && ply_find_property(element, "red"))
        fields.full_color = scalar_full(element->color_type);
    for (int i = 0; i < 3; i++) {
        fields.position[i] = ply_table_field(vertices, "%c", "xyz"[i]);
        fields.scale[i] = ply_table_field(vertices, "scale_%d", i);
        fields.color[i] = fields.full_color > 0 ? ply_table_field(vertices, "%s", channels[i])
                                                : ply_table_field(vertices, "f_dc_%d", i);
    }
    for (int i = 0; i < 4; i++)
        fields.rotation[i] = ply_table_field(vertices, "rot_%d", (i + 1) % 4);
    fields.degree = find_harmonics(vertices, fields.harmonics);
    capture_turn_over(import);
    return capture_add(
        import, &(struct capture){ element->count, fields.degree, decode_plain, &fields, rows });
}

static uint32_t word_at(struct row_field field, const char *row)
{
    const double word = row_field_read(field, row);
    return word >= 0 && word <= UINT32_MAX ? (uint32_t)word : 0;
}

static float share_in(uint32_t word, int shift, int bits)
{
    const uint32_t full = (1U << bits) - 1;
    return (float)(word >> shift & full) / (float)full;
}

/* The fields have these widths, from the word's top down. Without a range they run from 0 to 1. */
static void unpack_triple(const struct packed_triple *triple, const char *row, const char *chunk,
                          const int bits[3], double values[3])
{
    const uint32_t word = word_at(triple->word, row);
    for (int i = 0, shift = 32; i < 3; i++) {
        shift -= bits[i];
        const double low = row_field_read(triple->low[i], chunk);
        const double high = triple->high[i].exists ? row_field_read(triple->high[i], chunk) : 1;
        values[i] = low + (high - low) * share_in(word, shift, bits[i]);
    }
}

static void decode_packed(const void *data, uint32_t index, const char *row,
                          struct stored_splat *stored)
{
    static const int wide[3] = { 11, 10, 11 }, bytes[3] = { 8, 8, 8 };
    const struct packed_fields *fields = data;
    const char *chunk = ply_table_row(fields->chunks, index / CHUNK_SPLATS);
    const char *rest = fields->degree > 0 ? ply_table_row(fields->rest, index) : NULL;
    const uint32_t rotation = word_at(fields->rotation, row);
    double scale[3], color[3];
    float smallest[3];
    unpack_triple(&fields->position, row, chunk, wide, stored->position);
    unpack_triple(&fields->scale, row, chunk, wide, scale);
    unpack_triple(&fields->color, row, chunk, bytes, color);
    for (int i = 0; i < 3; i++) {
        stored->splat.scale[i] = expf((float)scale[i]);
        stored->splat.color[i] = (float)color[i];
        smallest[i] = (share_in(rotation, 20 - 10 * i, 10) - 0.5f) * (float)M_SQRT2;
        /* Each byte is the middle of one of 256 steps from -4 to 4. */
        for (uint32_t k = 0; k < splat_harmonic_count(fields->degree); k++)
            stored->harmonics[k][i] =
                (float)(row_field_read(fields->harmonics[k][i], rest) - 127.5) / 32;
    }
    stored->splat.opacity = share_in(word_at(fields->color.word, row), 0, 8);
    splat_rotation_from_smallest(smallest, rotation >> 30, stored->splat.rotation);
}

static struct packed_triple find_triple(const struct ply_table *vertices, const char *word,
                                        const struct ply_table *chunks, const char *prefix,
                                        const char letters[3])
{
    struct packed_triple triple = { ply_table_field(vertices, "packed_%s", word) };
    for (int i = 0; i < 3; i++) {
        triple.low[i] = ply_table_field(chunks, "min_%s%c", prefix, letters[i]);
        triple.high[i] = ply_table_field(chunks, "max_%s%c", prefix, letters[i]);
    }
    return triple;
}

static int add_packed(struct import *import, const struct ply_table *vertices,
                      const struct ply_table *chunks, const struct ply_table *harmonics,
                      struct rows rows)
{
    const uint64_t count = vertices->element->count;
    struct packed_fields fields = {
        .chunks = chunks,
        .rest = harmonics,
        .position = find_triple(vertices, "position", chunks, "", "xyz"),
        .scale = find_triple(vertices, "scale", chunks, "scale_", "xyz"),
        .color = find_triple(vertices, "color", chunks, "", "rgb"),
        .rotation = ply_table_field(vertices, "packed_rotation"),
    };
    if (!chunks->element || !fields.position.high[0].exists || !fields.scale.high[0].exists ||
        chunks->element->count < DIVIDE_UP(count, CHUNK_SPLATS))
        return import_fail(import,
                           "%" PRIu64 " compressed splats need %" PRIu64
                           " rows of 'chunk', with the ranges of their positions and scales",
                           count, DIVIDE_UP(count, CHUNK_SPLATS));
    if (harmonics->element && harmonics->element->count < count)
        import_warn(import, "'sh' has fewer rows than there are splats, and is left out");
    else
        fields.degree = find_harmonics(harmonics, fields.harmonics);
    capture_turn_over(import);
    return capture_add(import,
                       &(struct capture){ count, fields.degree, decode_packed, &fields, rows });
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
    const struct input_file input =
        input_of(vertices.rows, (size_t)cloud->count * vertices.row_size);
    const struct rows rows = { &input, 0, vertices.row_size };
    assert(result < 0 || vertices.element);
    if (result == 0)
        result = is_packed(cloud) ? add_packed(import, &vertices, &chunks, &harmonics, rows)
                                  : ply_add_plain_splats(import, &vertices, rows);
    ply_table_finish(&vertices);
    ply_table_finish(&chunks);
    ply_table_finish(&harmonics);
    return result;
}
