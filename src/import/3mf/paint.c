/* The code is that of TriangleSelector in PrusaSlicer, Bambu Studio and OrcaSlicer: a tree in
 * hexadecimal digits, read from the end. A digit's low two bits count the sides that are halved.
 * If there are any, its high two name the corner from which the pieces are laid out, and these
 * follow, last first. In a leaf the high two are the filament, or 3 to add further digits. */
#include "import/3mf/paint.h"

#include <ctype.h>

enum { MAX_DEPTH = 32 };

struct paint_code {
    const char *digits;
    size_t left;
};

struct paint_vertex {
    float position[3], normal[3];
    uint32_t color;
};

struct paint_decoder {
    const struct slicer *slicer;
    struct paint_code code;
    ARRAY(struct paint_vertex) corners;
};

static struct paint_code start_code(const char *text)
{
    return (struct paint_code){ text, strspn(text, "0123456789abcdefABCDEF") };
}

/* A code that ends early leaves the rest unpainted. */
static int32_t next_digit(struct paint_code *code)
{
    if (code->left == 0)
        return 0;
    const int digit = tolower((uint8_t)code->digits[--code->left]);
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static int32_t read_filament(struct paint_code *code, int32_t leaf)
{
    int32_t filament = leaf / 4;
    for (int32_t more = filament == 3 ? 15 : 0; more == 15 && filament < UINT16_MAX;)
        filament += more = next_digit(code);
    return filament;
}

bool paint_has_pieces(const char *code)
{
    struct paint_code digits = start_code(code);
    return next_digit(&digits) % 4 != 0;
}

int32_t paint_filament(const char *code)
{
    struct paint_code digits = start_code(code);
    const int32_t leaf = next_digit(&digits);
    return leaf % 4 == 0 ? read_filament(&digits, leaf) : 0;
}

static struct paint_vertex halfway(const struct paint_vertex *a, const struct paint_vertex *b)
{
    struct paint_vertex middle = *a;
    for (int i = 0; i < 3; i++) {
        middle.position[i] = (a->position[i] + b->position[i]) / 2;
        middle.normal[i] = (a->normal[i] + b->normal[i]) / 2;
    }
    return middle;
}

static void add_pieces(struct paint_decoder *decoder, const struct paint_vertex corners[3],
                       int depth)
{
    /* The corners, and the middles of the sides. */
    enum { A, B, C, AB, BC, CA };
    static const uint8_t layouts[3][4][3] = {
        { { A, B, BC }, { BC, C, A } },
        { { A, AB, CA }, { AB, B, CA }, { B, C, CA } },
        { { A, AB, CA }, { AB, B, BC }, { BC, C, CA }, { AB, BC, CA } },
    };
    const int32_t digit = depth < MAX_DEPTH ? next_digit(&decoder->code) : 0, halved = digit % 4;
    if (halved == 0) {
        const int32_t filament = read_filament(&decoder->code, digit);
        const uint32_t color = filament > 0 ? slicer_color(decoder->slicer, filament) : 0;
        for (int i = 0; i < 3; i++) {
            PUSH(&decoder->corners, corners[i]);
            decoder->corners.items[decoder->corners.count - 1].color = color ?: corners[i].color;
        }
        return;
    }
    struct paint_vertex points[6];
    for (int i = 0; i < 3; i++)
        points[i] = corners[(digit / 4 + i) % 3];
    for (int i = 0; i < 3; i++)
        points[AB + i] = halfway(&points[i], &points[(i + 1) % 3]);
    for (int piece = halved; piece >= 0; piece--) {
        const uint8_t *layout = layouts[halved - 1][piece];
        add_pieces(
            decoder,
            (struct paint_vertex[]){ points[layout[0]], points[layout[1]], points[layout[2]] },
            depth + 1);
    }
}

static void add_triangle(struct paint_decoder *decoder, const struct mesh *mesh, uint32_t index)
{
    struct paint_vertex corners[3];
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t vertex = mesh->indices[3 * index + i];
        memcpy(corners[i].position, mesh->positions[vertex], sizeof *mesh->positions);
        memcpy(corners[i].normal, mesh->normals[vertex], sizeof *mesh->normals);
        memcpy(&corners[i].color, mesh->colors[vertex], sizeof *mesh->colors);
    }
    add_pieces(decoder, corners, 0);
}

static void replace_mesh(struct mesh *mesh, const struct paint_vertex *corners, uint32_t count)
{
    mesh_finish(mesh);
    must(mesh_init(mesh, PRIMITIVE_TRIANGLES, count, count, MESH_NORMALS | MESH_COLORS));
    for (uint32_t i = 0; i < count; i++) {
        mesh->indices[i] = i;
        memcpy(mesh->positions[i], corners[i].position, sizeof *mesh->positions);
        vec3_to_floats(vec3_normalize(vec3_from_floats(corners[i].normal)), mesh->normals[i]);
        memcpy(mesh->colors[i], &corners[i].color, sizeof *mesh->colors);
    }
    must(mesh_weld(mesh));
}

int paint_mesh(struct import *import, const struct slicer *slicer, struct mesh *mesh,
               const struct painted_triangle *triangles, size_t count)
{
    /* Made first, since pieces do not meet corner to corner, and could not be smoothed. */
    must(mesh_generate_normals(
        mesh, import->crease >= 0 ? import->crease : MESH_DEFAULT_CREASE_DEGREES, NULL));
    struct paint_decoder decoder = { slicer };
    int result = 0;
    for (uint32_t i = 0, next = 0; i < mesh->index_count / 3 && result == 0; i++) {
        const bool is_painted = next < count && triangles[next].index == i;
        const size_t before = decoder.corners.count;
        decoder.code = start_code(is_painted ? triangles[next++].code : "");
        result = import_afford(import, RESOURCE_PRIMITIVES, decoder.code.left / 2);
        if (result == 0) {
            add_triangle(&decoder, mesh, i);
            result =
                import_spend(import, RESOURCE_PRIMITIVES, (decoder.corners.count - before) / 3 - 1);
        }
    }
    if (result == 0)
        replace_mesh(mesh, decoder.corners.items, (uint32_t)decoder.corners.count);
    ARRAY_FINISH(&decoder.corners);
    return result;
}
