/* Geomview's OFF, as text, with its prefixes for texture coordinates, colours and normals. */
#include <ctype.h>
#include <inttypes.h>
#include <strings.h>

#include "base/encoding.h"
#include "import/readers.h"
#include "import/scanner.h"
#include "import/soup.h"

struct off {
    struct scanner scanner;
    struct soup soup;
    bool has_uvs, has_normals, is_homogeneous, has_translucency;
    int64_t vertex_count, face_count;
    ARRAY(uint32_t) colors;
};

/* The keyword is optional, and some data sets have no space between it and the first count. */
static void read_keyword(struct off *off)
{
    const char *at = off->scanner.at;
    const size_t prefix = strspn(at, "STCN4stcn");
    if (strncasecmp(at + prefix, "OFF", 3) != 0)
        return;
    for (size_t i = 0; i < prefix; i++) {
        off->has_uvs |= toupper(at[i]) == 'T';
        off->has_normals |= toupper(at[i]) == 'N';
        off->is_homogeneous |= at[i] == '4';
    }
    off->scanner.at += prefix + 3;
}

static int read_header(struct off *off)
{
    struct scanner *scanner = &off->scanner;
    scanner_find_content(scanner);
    read_keyword(off);
    scanner_find_content(scanner);
    if (!scanner_integer(scanner, &off->vertex_count) || off->vertex_count < 0)
        return scanner_expected(scanner, "the number of vertices");
    if (!scanner_integer(scanner, &off->face_count) || off->face_count < 0)
        return scanner_expected(scanner, "the number of faces");
    if (off->vertex_count + off->face_count > scanner->end - scanner->at)
        return scanner_fail(scanner,
                            "the file is cut short: it announces %" PRId64 " vertices and %" PRId64
                            " faces",
                            off->vertex_count, off->face_count);
    return import_afford(scanner->import, RESOURCE_PRIMITIVES,
                         (uint64_t)(off->face_count ?: off->vertex_count));
}

/* Whole numbers run to 255 and fractions to 1, so 1 alone is ambiguous; it is taken as full. */
static uint32_t pack(struct off *off, const double *values, size_t count)
{
    off->has_translucency |= count > 3 && values[3] > 0 && values[3] != 1 && values[3] < UINT8_MAX;
    if (count < 3)
        return 0;
    return color_pack(values, fmax(fmax(values[0], values[1]), values[2]) > 1 ? UINT8_MAX : 1);
}

static int read_vertex(struct off *off)
{
    double values[13] = { 0 };
    const size_t first_normal = 3 + off->is_homogeneous;
    const size_t first_color = first_normal + (off->has_normals ? 3 : 0);
    const size_t needed = first_color + (off->has_uvs ? 2 : 0);
    const size_t count = scanner_numbers(&off->scanner, values, COUNT_OF(values));
    if (count < needed)
        return scanner_expected(&off->scanner, "a coordinate");
    const double *normal = values + first_normal;
    if (off->has_normals)
        PUSH(&off->soup.normals,
             (struct triple){ { (float)normal[0], (float)normal[1], (float)normal[2] } });
    if (off->has_uvs)
        PUSH(&off->soup.uvs, (struct uv){ (float)values[count - 2], (float)values[count - 1] });
    PUSH(&off->colors, pack(off, values + first_color, count - needed));
    const struct vec3 position = { values[0], values[1], values[2] };
    return soup_add_position(&off->soup,
                             vec3_scale(position, off->is_homogeneous ? 1 / values[3] : 1));
}

static void add_corner(struct off *off, uint32_t index)
{
    PUSH(&off->soup.corners,
         (struct soup_corner){ index, off->has_uvs ? index : ABSENT,
                               off->has_normals ? index : ABSENT, off->colors.items[index] });
}

static int read_face(struct off *off)
{
    struct scanner *scanner = &off->scanner;
    int64_t count, index;
    if (!scanner_integer(scanner, &count))
        return scanner_expected(scanner, "the number of corners of a face");
    for (int64_t i = 0; i < count; i++) {
        if (!scanner_find_content(scanner) || !scanner_integer(scanner, &index))
            return scanner_expected(scanner, "the number of a vertex");
        if (index < 0 || (uint64_t)index >= off->colors.count)
            return scanner_fail(scanner,
                                "there is no vertex %" PRId64 "; the file has %zu, numbered from 0",
                                index, off->colors.count);
        add_corner(off, (uint32_t)index);
    }
    double rgba[4];
    const uint32_t color = pack(off, rgba, scanner_numbers(scanner, rgba, COUNT_OF(rgba)));
    for (size_t i = 0; color && i < off->soup.corners.count; i++)
        off->soup.corners.items[i].color = color;
    return soup_add_face(&off->soup, PRIMITIVE_TRIANGLES);
}

int off_read(struct import *import, struct bytes *file)
{
    must(encoding_normalize(file, NULL));
    struct off off = { .scanner = scanner_start(import, import->path, file) };
    soup_init(&off.soup, import);
    int result = read_header(&off);
    for (int64_t i = 0; result == 0 && i < off.vertex_count + off.face_count; i++) {
        scanner_next_line(&off.scanner);
        scanner_find_content(&off.scanner);
        result = i < off.vertex_count ? read_vertex(&off) : read_face(&off);
    }
    for (uint32_t i = 0; result == 0 && off.face_count == 0 && i < off.colors.count; i++) {
        add_corner(&off, i);
        result = soup_add_face(&off.soup, PRIMITIVE_POINTS);
    }
    if (off.has_translucency)
        import_warn(import, "the alpha of its colours is left out; all is drawn opaque");
    if (result == 0)
        result = soup_make_nodes(&off.soup);
    soup_finish(&off.soup);
    ARRAY_FINISH(&off.colors);
    return result;
}
