/* Wavefront OBJ. One pass takes the vertices and a second the faces, so either may come first. */
#include <inttypes.h>

#include "base/encoding.h"
#include "import/look/surface.h"
#include "import/obj/mtl.h"
#include "import/readers.h"
#include "import/scanner.h"
#include "import/soup.h"

#define POLYPAINT_TAG "#MRGB"

enum list { LIST_POSITIONS, LIST_UVS, LIST_NORMALS, LIST_COUNT };

struct obj {
    struct scanner scanner;
    struct soup soup;
    struct mtl_library library;
    ARRAY(struct triple) colors; /* of the positions, up to the last that has one */
    double full_color;
    size_t totals[LIST_COUNT], seen[LIST_COUNT];
    size_t face_count;
    bool has_objects, names_materials, has_curves;
};

static int list_of(struct word keyword)
{
    static const char *const keywords[LIST_COUNT] = { "v", "vt", "vn" };
    for (int list = 0; list < LIST_COUNT; list++)
        if (word_is(keyword, keywords[list]))
            return list;
    return NONE;
}

static int primitive_of(struct word keyword)
{
    if (word_is(keyword, "f") || word_is(keyword, "fo"))
        return PRIMITIVE_TRIANGLES;
    if (word_is(keyword, "l"))
        return PRIMITIVE_LINES;
    return word_is(keyword, "p") ? PRIMITIVE_POINTS : NONE;
}

static void add_color(struct obj *obj, const double rgb[3])
{
    if (obj->colors.count > obj->soup.position_count)
        return;
    while (obj->colors.count < obj->soup.position_count)
        PUSH(&obj->colors, (struct triple){ { NAN } });
    PUSH(&obj->colors, (struct triple){ { (float)rgb[0], (float)rgb[1], (float)rgb[2] } });
    /* Rounding takes some writers a little past 1. */
    if (fmax(fmax(rgb[0], rgb[1]), rgb[2]) >= 2)
        obj->full_color = UINT8_MAX;
}

static int read_vertex(struct obj *obj, enum list list)
{
    double values[6] = { 0 };
    const size_t count = scanner_numbers(&obj->scanner, values, COUNT_OF(values));
    if (count < (list == LIST_UVS ? 1 : 3))
        return scanner_expected(&obj->scanner, "a coordinate");
    obj->totals[list]++;
    if (list == LIST_POSITIONS) {
        if (count == COUNT_OF(values))
            add_color(obj, values + 3);
        return soup_add_position(&obj->soup, (struct vec3){ values[0], values[1], values[2] });
    }
    if (list == LIST_UVS)
        PUSH(&obj->soup.uvs, (struct uv){ (float)values[0], (float)values[1] });
    else
        PUSH(&obj->soup.normals,
             (struct triple){ { (float)values[0], (float)values[1], (float)values[2] } });
    return 0;
}

/* ZBrush's polypaint is in comments "#MRGB mmrrggbbmmrrggbb...", where mm is a mask. They follow
 * the vertices that they colour, and a subtool that was never painted has none. */
static void read_polypaint(struct obj *obj, const char *at, const char *end)
{
    enum { DIGITS = 8 };
    ARRAY(struct triple) paint = { 0 };
    while ((at = memmem(at, (size_t)(end - at), POLYPAINT_TAG, strlen(POLYPAINT_TAG)))) {
        at += strlen(POLYPAINT_TAG);
        at += strspn(at, " \t");
        for (size_t left = strspn(at, "0123456789abcdefABCDEF") / DIGITS; left--; at += DIGITS) {
            char digits[DIGITS + 1] = "";
            const unsigned long word = strtoul(memcpy(digits, at, DIGITS), NULL, 16);
            const float unit = (float)obj->full_color / UINT8_MAX;
            PUSH(&paint, (struct triple){ { (float)(word >> 16 & 0xff) * unit,
                                            (float)(word >> 8 & 0xff) * unit,
                                            (float)(word & 0xff) * unit } });
        }
    }
    while (paint.count > 0 && obj->colors.count + paint.count < obj->soup.position_count)
        PUSH(&obj->colors, (struct triple){ { NAN } });
    for (size_t i = 0; i < paint.count; i++)
        PUSH(&obj->colors, paint.items[i]);
    ARRAY_FINISH(&paint);
}

static bool find_statement(struct obj *obj)
{
    const char *comments = obj->scanner.at;
    const bool has_more = scanner_find_content(&obj->scanner);
    if (obj->scanner.at != comments)
        read_polypaint(obj, comments, obj->scanner.at);
    return has_more;
}

static int read_vertices(struct obj *obj)
{
    struct scanner *scanner = &obj->scanner;
    int result = 0;
    for (; result == 0 && find_statement(obj); scanner_next_line(scanner)) {
        const struct word keyword = scanner_word(scanner);
        const int list = list_of(keyword);
        if (list != NONE)
            result = read_vertex(obj, list);
        else if (primitive_of(keyword) != NONE)
            result = import_afford(scanner->import, RESOURCE_PRIMITIVES, ++obj->face_count);
        else if (word_is(keyword, "mtllib"))
            result = mtl_library_open(&obj->library, scanner);
        obj->has_objects |= word_is(keyword, "o");
        obj->names_materials |= word_is(keyword, "usemtl");
        obj->has_curves |= word_is(keyword, "cstype");
    }
    return result;
}

static uint32_t resolve(const struct obj *obj, enum list list, int64_t number)
{
    const int64_t index = number < 0 ? (int64_t)obj->seen[list] + number : number - 1;
    return index >= 0 && (uint64_t)index < obj->totals[list] ? (uint32_t)index : ABSENT;
}

static uint32_t color_of(const struct obj *obj, uint32_t position)
{
    if (position >= obj->colors.count || isnan(obj->colors.items[position].values[0]))
        return 0;
    const float *rgb = obj->colors.items[position].values;
    return color_pack((double[]){ rgb[0], rgb[1], rgb[2] }, obj->full_color);
}

/* Writers leave numbers here for lists that they never wrote, so a bad one counts as none. */
static uint32_t read_optional_index(struct obj *obj, enum list list)
{
    struct scanner *scanner = &obj->scanner;
    int64_t number;
    if (*scanner->at != '/')
        return ABSENT;
    scanner->at++;
    const bool is_adjacent = *scanner->at > ' ';
    return is_adjacent && scanner_integer(scanner, &number) ? resolve(obj, list, number) : ABSENT;
}

static int read_face(struct obj *obj, enum primitive primitive)
{
    struct scanner *scanner = &obj->scanner;
    while (scanner_has_more(scanner)) {
        const char *start = scanner->at;
        int64_t number;
        if (!scanner_integer(scanner, &number))
            return scanner_expected(scanner, "the number of a vertex");
        struct soup_corner corner = { .position = resolve(obj, LIST_POSITIONS, number) };
        if (corner.position == ABSENT) {
            scanner->at = start;
            return scanner_fail(scanner,
                                "there is no vertex %" PRId64 "; the file has %zu, numbered from 1",
                                number, obj->totals[LIST_POSITIONS]);
        }
        corner.uv = read_optional_index(obj, LIST_UVS);
        corner.normal = read_optional_index(obj, LIST_NORMALS);
        /* Beside a texture, colours are a coarse copy of it. */
        if (corner.uv == ABSENT || !surface_has_color_map(scanner->import, obj->soup.material))
            corner.color = color_of(obj, corner.position);
        PUSH(&obj->soup.corners, corner);
    }
    if (scanner->at == scanner->end && obj->soup.corners.count < primitive)
        return scanner_expected(scanner, "the number of a vertex");
    return soup_add_face(&obj->soup, primitive);
}

static int read_state(struct obj *obj, struct word keyword)
{
    /* Groups often cut one smooth surface in pieces, which only the file's normals can hide. */
    const bool names_group = obj->has_objects
                                 ? word_is(keyword, "o")
                                 : word_is(keyword, "g") && obj->totals[LIST_NORMALS] > 0;
    if (!names_group && !word_is(keyword, "usemtl"))
        return 0;
    char *name = scanner_rest(&obj->scanner);
    int32_t material = obj->soup.material;
    int result = 0;
    if (names_group)
        soup_set_group(&obj->soup, name);
    else
        result = mtl_library_use(&obj->library, name, &material);
    soup_set_material(&obj->soup, material);
    free(name);
    return result;
}

static int read_faces(struct obj *obj)
{
    struct scanner *scanner = &obj->scanner;
    int32_t material = NONE;
    int result = obj->names_materials ? 0 : mtl_library_use_sole(&obj->library, &material);
    soup_set_material(&obj->soup, material);
    for (; result == 0 && scanner_find_content(scanner); scanner_next_line(scanner)) {
        const struct word keyword = scanner_word(scanner);
        const int list = list_of(keyword), primitive = list == NONE ? primitive_of(keyword) : NONE;
        if (list != NONE)
            obj->seen[list]++;
        else if (primitive != NONE)
            result = read_face(obj, primitive);
        else
            result = read_state(obj, keyword);
    }
    return result;
}

static int add_point_cloud(struct obj *obj)
{
    const bool has_normals = obj->totals[LIST_NORMALS] == obj->totals[LIST_POSITIONS];
    int result = import_afford(obj->soup.import, RESOURCE_PRIMITIVES, obj->soup.position_count);
    for (uint32_t i = 0; i < obj->soup.position_count && result == 0; i++) {
        PUSH(&obj->soup.corners,
             (struct soup_corner){ i, ABSENT, has_normals ? i : ABSENT, color_of(obj, i) });
        result = soup_add_face(&obj->soup, PRIMITIVE_POINTS);
    }
    return result;
}

int obj_read(struct import *import, struct bytes *file)
{
    must(encoding_normalize(file, NULL));
    struct obj obj = {
        .scanner = scanner_start(import, import->path, file),
        .library = { .import = import },
        .full_color = 1,
    };
    soup_init(&obj.soup, import);
    int result = read_vertices(&obj);
    if (obj.has_curves)
        import_warn(import, "free-form curves and surfaces are left out; export them as polygons");
    obj.scanner.at = obj.scanner.next_progress = obj.scanner.start;
    if (result == 0)
        result = obj.face_count > 0 ? read_faces(&obj) : add_point_cloud(&obj);
    if (result == 0)
        result = soup_make_nodes(&obj.soup);
    mtl_library_finish(&obj.library);
    soup_finish(&obj.soup);
    ARRAY_FINISH(&obj.colors);
    return result;
}
