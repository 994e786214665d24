/* PLY, as text or binary: meshes, strips, edges and point clouds, with colours and textures. */
#include <inttypes.h>

#include "import/look/surface.h"
#include "import/look/textures.h"
#include "import/ply/opening.h"
#include "import/ply/splats.h"
#include "import/ply/table.h"
#include "import/readers.h"
#include "import/soup.h"

enum { PROGRESS_ROWS = 1 << 16 };

struct ply {
    struct import *import;
    struct ply_header header;
    struct scanner body; /* of a binary file, only its position is used */
    struct soup soup;
    const struct ply_element *vertices;
    ARRAY(struct triple) colors; /* of the vertices, as stored */
    double full_color;
    bool has_translucency;
    ARRAY(int32_t) materials; /* one for each texture */

    /* The row that was read last. */
    double values[FIELD_OTHER + 1];
    ARRAY(double) lists[2]; /* FIELD_INDICES and FIELD_UVS */
};

static int fail(struct ply *ply, const char *problem)
{
    return ply_fail(&ply->body, ply->header.encoding, problem);
}

static inline int read_value(struct ply *ply, enum scalar type, double *value)
{
    return ply_read_value(&ply->body, ply->header.encoding, type, value);
}

static int read_list(struct ply *ply, const struct ply_property *property, bool is_first)
{
    /* Some writers declare a list after the other properties and never write it. */
    if (ply->header.encoding == PLY_TEXT && !is_first && !scanner_has_more(&ply->body))
        return 0;
    double count = 0, value = 0;
    int result = read_value(ply, property->count_type, &count);
    if (result == 0 && !(count >= 0 && count <= (double)(ply->body.end - ply->body.at)))
        return fail(ply, "a list is longer than the rest of the file, which may be cut short");
    for (size_t i = 0; result == 0 && i < (size_t)count; i++) {
        result = read_value(ply, property->type, &value);
        if (property->field != FIELD_OTHER)
            PUSH(&ply->lists[property->field - FIELD_INDICES], value);
    }
    return result;
}

static int read_row(struct ply *ply, const struct ply_element *element)
{
    ply->lists[0].count = ply->lists[1].count = 0;
    int result = 0;
    for (size_t i = 0; i < element->properties.count && result == 0; i++) {
        const struct ply_property *property = &element->properties.items[i];
        result = property->is_list ? read_list(ply, property, i == 0)
                                   : read_value(ply, property->type, &ply->values[property->field]);
    }
    return result;
}

static struct triple three_values(const struct ply *ply, enum ply_field first)
{
    const double *values = ply->values + first;
    return (struct triple){ { (float)values[0], (float)values[1], (float)values[2] } };
}

/* Colours are bytes or fractions, whatever type they are stored in; only ushort can be wider. */
static double full_color_for(const double rgb[3], enum scalar type)
{
    const double highest = fmax(fmax(rgb[0], rgb[1]), rgb[2]);
    if (highest > UINT8_MAX + 1)
        return UINT16_MAX;
    return scalar_full(type) > 1 || highest >= 2 ? UINT8_MAX : 1;
}

static int add_vertex(struct ply *ply)
{
    const double harmonic_scale = 0.5 / sqrt(M_PI);
    const struct ply_element *element = ply->vertices;
    double *values = ply->values;
    if (ply_has(element, FIELD_NX))
        PUSH(&ply->soup.normals, three_values(ply, FIELD_NX));
    if (ply_has(element, FIELD_U))
        PUSH(&ply->soup.uvs, (struct uv){ (float)values[FIELD_U], (float)values[FIELD_V] });
    if (ply_has(element, FIELD_RED)) {
        ply->full_color =
            fmax(ply->full_color, full_color_for(values + FIELD_RED, element->color_type));
        PUSH(&ply->colors, three_values(ply, FIELD_RED));
    } else if (ply_has(element, FIELD_HARMONIC_RED)) {
        for (int i = 0; i < 3; i++)
            values[FIELD_RED + i] = 0.5 + harmonic_scale * values[FIELD_HARMONIC_RED + i];
        PUSH(&ply->colors, three_values(ply, FIELD_RED));
    }
    return soup_add_position(&ply->soup,
                             (struct vec3){ values[FIELD_X], values[FIELD_Y], values[FIELD_Z] });
}

static int add_corner(struct ply *ply, double number)
{
    if (!(number >= 0 && number < ply->soup.position_count)) {
        struct error problem;
        error_set(&problem, 0, "there is no vertex %.0f; the file has %" PRIu32 ", numbered from 0",
                  number, ply->soup.position_count);
        return fail(ply, problem.message);
    }
    const uint32_t index = (uint32_t)number;
    struct soup_corner corner = { index, ply_has(ply->vertices, FIELD_U) ? index : ABSENT,
                                  ply_has(ply->vertices, FIELD_NX) ? index : ABSENT, 0 };
    /* Beside a texture, colours are a coarse copy of it. */
    if (ply->colors.count > 0 && ply->soup.material == NONE) {
        const float *rgb = ply->colors.items[index].values;
        corner.color = color_pack((double[]){ rgb[0], rgb[1], rgb[2] }, ply->full_color);
    }
    PUSH(&ply->soup.corners, corner);
    return 0;
}

static int add_face(struct ply *ply, const struct ply_element *element)
{
    struct soup *soup = &ply->soup;
    const size_t count = ply->lists[0].count;
    const double texture = ply_has(element, FIELD_TEXTURE) ? ply->values[FIELD_TEXTURE] : 0;
    const bool has_uvs = ply->lists[1].count == 2 * count;
    const bool is_textured = (has_uvs || ply_has(ply->vertices, FIELD_U)) && texture >= 0 &&
                             texture < (double)ply->materials.count;
    soup_set_material(soup, is_textured ? ply->materials.items[(size_t)texture] : NONE);
    const double *rgb = ply->values + FIELD_RED, *uvs = ply->lists[1].items;
    for (size_t i = 0; i < count; i++) {
        const int result = add_corner(ply, ply->lists[0].items[i]);
        if (result < 0)
            return result;
        struct soup_corner *corner = &soup->corners.items[i];
        if (ply_has(element, FIELD_RED) && soup->material == NONE)
            corner->color = color_pack(rgb, full_color_for(rgb, element->color_type));
        if (has_uvs) {
            corner->uv = (uint32_t)soup->uvs.count;
            PUSH(&soup->uvs, (struct uv){ (float)uvs[2 * i], (float)uvs[2 * i + 1] });
        }
    }
    return soup_add_face(soup, PRIMITIVE_TRIANGLES);
}

static int add_primitive(struct ply *ply, enum primitive primitive, const double *numbers)
{
    int result = 0;
    for (size_t i = 0; i < primitive && result == 0; i++)
        result = add_corner(ply, numbers[i]);
    return result < 0 ? result : soup_add_face(&ply->soup, primitive);
}

/* A negative index starts a new strip. */
static int add_strips(struct ply *ply)
{
    const double *indices = ply->lists[0].items;
    int result = 0;
    for (size_t i = 0, length = 0; i < ply->lists[0].count && result == 0; i++) {
        length = indices[i] < 0 ? 0 : length + 1;
        if (length >= 3)
            result = add_primitive(
                ply, PRIMITIVE_TRIANGLES,
                (double[]){ indices[i - 1 - length % 2], indices[i - 2 + length % 2], indices[i] });
    }
    return result;
}

static int add_row(struct ply *ply, const struct ply_element *element)
{
    const double alpha = ply->values[FIELD_ALPHA];
    ply->has_translucency |=
        ply_has(element, FIELD_ALPHA) && alpha > 0 && alpha != 1 && alpha < UINT8_MAX - 1;
    if (element == ply->vertices)
        return add_vertex(ply);
    if (element->kind == PLY_FACES)
        return add_face(ply, element);
    if (element->kind == PLY_STRIPS)
        return add_strips(ply);
    if (element->kind == PLY_EDGES && ply_has(element, FIELD_FROM) && ply_has(element, FIELD_TO))
        return add_primitive(ply, PRIMITIVE_LINES, ply->values + FIELD_FROM);
    return 0;
}

/* Goes through the elements from `first` to before `end`, and keeps their rows if asked to. */
static int read_elements(struct ply *ply, const struct ply_element *first,
                         const struct ply_element *end, bool keep)
{
    struct scanner *body = &ply->body;
    int result = 0;
    for (const struct ply_element *element = first; element < end && result == 0; element++) {
        if (element->properties.count == 0)
            continue;
        if (element->count > (uint64_t)(body->end - body->at))
            return import_fail(ply->import,
                               "the file is cut short: it announces %" PRIu64
                               " rows and has %td bytes left",
                               element->count, body->end - body->at);
        for (uint64_t row = 0; row < element->count && result == 0; row++) {
            result = read_row(ply, element);
            if (result == 0 && keep)
                result = add_row(ply, element);
            if (ply->header.encoding == PLY_TEXT)
                scanner_next_line(body);
            else if (row % PROGRESS_ROWS == 0)
                import_progress(ply->import, STEP_READING,
                                (double)(body->at - body->start) /
                                    (double)(body->end - body->start));
        }
    }
    return result;
}

static bool row_has_unit_normal(struct ply *ply, const char *row)
{
    ply->body.at = row;
    const double *normal = ply->values + FIELD_NX;
    return read_row(ply, ply->vertices) == 0 &&
           fabs(vec3_length((struct vec3){ normal[0], normal[1], normal[2] }) - 1) < 0.01;
}

/* The size of its rows if the file is a binary cloud with normals that lacks a few bytes, or 0. */
static size_t damaged_row_size(const struct ply *ply)
{
    const struct ply_element *element = ply->vertices;
    const size_t left = (size_t)(ply->body.end - ply->body.at);
    const size_t size = ply_row_size(element);
    const double missing = (double)element->count * (double)size - (double)left;
    const bool is_cloud = ply->header.encoding != PLY_TEXT && ply->header.elements.count == 1 &&
                          ply_has(element, FIELD_NX);
    return is_cloud && missing > 0 && missing < (double)left / 1000 &&
                   !memmem(ply->body.at, left, "\r\n", 2)
               ? size
               : 0;
}

/* Version control and FTP, taking a file for text, drop each CR that comes before an LF. Every such
 * loss shifts the rows by a byte, and their normals show where. */
static int salvage_cloud(struct ply *ply, size_t row_size)
{
    int result = 0;
    for (const char *row = ply->body.at; row + row_size <= ply->body.end && result == 0;
         row += row_size) {
        if (row_has_unit_normal(ply, row) || row_has_unit_normal(ply, --row))
            result = add_vertex(ply);
        else if (!memchr(row, '\n', row_size + 1))
            row++;
    }
    import_warn(ply->import,
                "bytes are missing, as if the file had been copied as text; %" PRIu32
                " of its %" PRIu64 " points were recovered",
                ply->soup.position_count, ply->vertices->count);
    return result;
}

/* Faces that come before the vertices are passed over, and read last. */
static int read_all_elements(struct ply *ply)
{
    const struct ply_element *first = ply->header.elements.items;
    const struct scanner start = ply->body;
    int result = read_elements(ply, first, ply->vertices, false);
    if (result == 0)
        result = read_elements(ply, ply->vertices, first + ply->header.elements.count, true);
    ply->body = start;
    return result < 0 ? result : read_elements(ply, first, ply->vertices, true);
}

static int add_materials(struct ply *ply)
{
    for (size_t i = 0; i < ply->header.textures.count; i++) {
        const char *name = ply->header.textures.items[i];
        const int32_t image = textures_add_file(ply->import, ply->import->path, name, name);
        const int32_t material = image == NONE ? NONE : surface_add_textured(ply->import, image);
        if (image != NONE && material < 0)
            return material;
        PUSH(&ply->materials, material);
    }
    return 0;
}

static int read_body(struct ply *ply)
{
    const struct ply_element *first = ply->header.elements.items, *vertices = NULL;
    for (size_t i = 0; i < ply->header.elements.count && !vertices; i++)
        if (first[i].kind == PLY_VERTICES && ply_has(&first[i], FIELD_X) &&
            ply_has(&first[i], FIELD_Y))
            vertices = &first[i];
    if (!vertices)
        return import_fail(ply->import,
                           "the header has no 'vertex' element with the properties x, y and z");
    ply->vertices = vertices;
    const size_t damaged_size = damaged_row_size(ply);
    int result = damaged_size > 0 ? salvage_cloud(ply, damaged_size) : read_all_elements(ply);
    if (ply->has_translucency)
        import_warn(ply->import, "the alpha of its colours is left out; all is drawn opaque");
    const bool is_cloud = ply->soup.batches.count == 0;
    for (uint32_t i = 0; is_cloud && i < ply->soup.position_count && result == 0; i++)
        result = add_primitive(ply, PRIMITIVE_POINTS, (double[]){ i });
    return result < 0 ? result : soup_make_nodes(&ply->soup);
}

int ply_read(struct import *import, struct bytes *file)
{
    struct ply ply = { .import = import, .full_color = 1 };
    soup_init(&ply.soup, import);
    int result = ply_open(import, file, &ply.header, &ply.body);
    if (result == 0 && ply_holds_splats(&ply.header))
        result = ply_read_splats(&ply.header, &ply.body);
    else if (result == 0)
        result = add_materials(&ply) ?: read_body(&ply);
    ply_header_finish(&ply.header);
    soup_finish(&ply.soup);
    ARRAY_FINISH(&ply.colors);
    ARRAY_FINISH(&ply.materials);
    ARRAY_FINISH(&ply.lists[0]);
    ARRAY_FINISH(&ply.lists[1]);
    return result;
}
