#include "import/3mf/beams.h"

/* Of a beam's outline; a lattice of many beams is seen from afar, and does with the fewer. */
enum { MOST_SIDES = 16, FEWEST_SIDES = 8, MANY_BEAMS = 5000 };

/* Turns outlines about an axis into rings of vertices, each joined to the one before. */
struct lathe {
    struct mesh mesh;
    uint32_t sides;
    struct vec3 axes[3]; /* the last runs along the beam */
    bool has_ring;
};

void lattice_finish(struct lattice *lattice)
{
    ARRAY_FINISH(&lattice->beams);
    *lattice = (struct lattice){ 0 };
}

static double read_number(const struct xml_element *element, const char *attribute, double fallback)
{
    double value;
    return xml_numbers(element, attribute, &value, 1) ? value : fallback;
}

/* A sphere and a hemisphere differ only on the inside of the beam, unless it tapers steeply. */
static bool read_cap(const struct xml_element *element, const char *attribute, bool fallback)
{
    const char *cap = xml_text(element, attribute);
    return *cap ? strcmp(cap, "butt") != 0 : fallback;
}

void lattice_start(struct lattice *lattice, struct import *import,
                   const struct xml_element *element)
{
    const char *clipping = xml_text(element, "clippingmode");
    if (*clipping && strcmp(clipping, "none") != 0)
        import_warn(import, "a beam lattice is drawn whole; its clipping is left out");
    lattice->radius = read_number(element, "radius", 0);
    lattice->ball_radius = read_number(element, "ballradius", 0);
    lattice->min_length = read_number(element, "minlength", 0);
    lattice->is_round = read_cap(element, "cap", true);
    lattice->has_all_balls = !strcmp(xml_text(element, "ballmode"), "all");
}

int lattice_add(struct lattice *lattice, const struct soup *soup, const struct xml_element *element,
                const uint32_t colors[2])
{
    const bool is_ball = xml_is(element, "ball");
    struct lattice_beam beam = { .colors = { colors[0], colors[1] } };
    for (int end = 0; end < 2; end++) {
        const char *attribute = is_ball ? "vindex" : end ? "v2" : "v1";
        beam.vertices[end] = (uint32_t)xml_index(element, attribute);
        if (beam.vertices[end] >= soup->position_count)
            return xml_fail(element, "there is no vertex '%.20s'; the mesh has %u, numbered from 0",
                            xml_text(element, attribute), soup->position_count);
        beam.is_round[end] = is_ball || read_cap(element, end ? "cap2" : "cap1", lattice->is_round);
    }
    beam.radii[0] = is_ball ? read_number(element, "r", lattice->ball_radius)
                            : read_number(element, "r1", lattice->radius);
    beam.radii[1] = read_number(element, "r2", beam.radii[0]);
    const double length = vec3_length(
        vec3_sub(soup_position(soup, beam.vertices[1]), soup_position(soup, beam.vertices[0])));
    if (is_ball || length >= lattice->min_length)
        PUSH(&lattice->beams, beam);
    return import_afford(soup->import, RESOURCE_PRIMITIVES, lattice->beams.count);
}

/* Lists every ball: those that the file does, and in the mode "all" one at each other end. */
static struct lattice with_all_balls(const struct lattice *lattice, uint32_t position_count)
{
    struct lattice all = { 0 };
    bool *has_ball = NEW(bool, position_count);
    for (size_t i = 0; i < lattice->beams.count; i++) {
        const struct lattice_beam *beam = &lattice->beams.items[i];
        PUSH(&all.beams, *beam);
        has_ball[beam->vertices[0]] |= beam->vertices[0] == beam->vertices[1];
    }
    for (size_t i = 0; lattice->has_all_balls && i < 2 * lattice->beams.count; i++) {
        const uint32_t vertex = lattice->beams.items[i / 2].vertices[i % 2];
        const uint32_t color = lattice->beams.items[i / 2].colors[i % 2];
        if (!has_ball[vertex])
            PUSH(&all.beams, (struct lattice_beam){ { vertex, vertex },
                                                    { color, color },
                                                    { lattice->ball_radius, lattice->ball_radius },
                                                    { true, true } });
        has_ball[vertex] = true;
    }
    free(has_ball);
    return all;
}

static void add_triangle(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c)
{
    const void *first = mesh->positions[a], *second = mesh->positions[b],
               *third = mesh->positions[c];
    const size_t size = sizeof *mesh->positions;
    if (!memcmp(first, second, size) || !memcmp(second, third, size) || !memcmp(third, first, size))
        return;
    memcpy(mesh->indices + mesh->index_count, (uint32_t[]){ a, b, c }, sizeof(uint32_t[3]));
    mesh->index_count += 3;
}

/* The normals lean along the axis by `latitude`, in radians. */
static void add_ring(struct lathe *lathe, struct vec3 center, double radius, double latitude,
                     uint32_t color)
{
    struct mesh *mesh = &lathe->mesh;
    const uint32_t first = mesh->vertex_count, sides = lathe->sides;
    for (uint32_t i = 0; i < sides; i++) {
        const double angle = 2 * M_PI * i / sides;
        const struct vec3 out = vec3_add(vec3_scale(lathe->axes[0], cos(angle)),
                                         vec3_scale(lathe->axes[1], sin(angle)));
        vec3_to_floats(vec3_add(center, vec3_scale(out, radius)), mesh->positions[first + i]);
        vec3_to_floats(
            vec3_add(vec3_scale(out, cos(latitude)), vec3_scale(lathe->axes[2], sin(latitude))),
            mesh->normals[first + i]);
        if (mesh->colors)
            memcpy(mesh->colors[first + i], &(uint32_t){ color ?: UINT32_MAX }, sizeof color);
    }
    mesh->vertex_count += sides;
    for (uint32_t i = 0; lathe->has_ring && i < sides; i++) {
        const uint32_t here = first + i, next = first + (i + 1) % sides;
        add_triangle(mesh, here - sides, next - sides, next);
        add_triangle(mesh, here - sides, next, here);
    }
    lathe->has_ring = true;
}

/* From the pole to the rim for the first end, and back for the second. A flat cap's rings lie in
 * its plane, and the rim comes twice, for its two normals. */
static void add_cap(struct lathe *lathe, const struct lattice_beam *beam, int end, struct vec3 at)
{
    const int steps = beam->is_round[end] ? (int)lathe->sides / 4 : 2;
    const double sign = end ? 1 : -1, radius = beam->radii[end];
    for (int i = 0; i <= steps; i++) {
        const int from_rim = end ? i : steps - i;
        const double share = beam->is_round[end] ? (double)from_rim / steps : from_rim > 0;
        const double latitude = sign * share * M_PI / 2;
        const double height = beam->is_round[end] ? radius * sin(latitude) : 0;
        const double width = beam->is_round[end] ? radius * cos(latitude) : radius;
        add_ring(lathe, vec3_add(at, vec3_scale(lathe->axes[2], height)),
                 from_rim == steps ? 0 : width, latitude, beam->colors[end]);
    }
}

static void add_beam(struct lathe *lathe, const struct lattice_beam *beam, const struct soup *soup)
{
    const struct vec3 from = soup_position(soup, beam->vertices[0]),
                      to = soup_position(soup, beam->vertices[1]);
    const struct affine frame = affine_look_at(to, from, (struct vec3){ 0, 1, 0 });
    for (int i = 0; i < 3; i++)
        lathe->axes[i] = (struct vec3){ frame.m[i][0], frame.m[i][1], frame.m[i][2] };
    lathe->has_ring = false;
    add_cap(lathe, beam, 0, from);
    add_cap(lathe, beam, 1, to);
}

int lattice_make_part(const struct lattice *lattice, const struct soup *soup, struct part_run *run)
{
    if (lattice->beams.count == 0)
        return 0;
    struct lattice all = with_all_balls(lattice, soup->position_count);
    struct lathe lathe = { .sides = all.beams.count > MANY_BEAMS ? FEWEST_SIDES : MOST_SIDES };
    const uint64_t vertex_count = (uint64_t)all.beams.count * lathe.sides * (lathe.sides / 2 + 2);
    int result = import_spend(soup->import, RESOURCE_PRIMITIVES, 2 * vertex_count);
    if (result == 0) {
        uint32_t attributes = MESH_NORMALS;
        for (size_t i = 0; i < all.beams.count; i++)
            attributes |= all.beams.items[i].colors[0] ? MESH_COLORS : 0;
        must(mesh_init(&lathe.mesh, PRIMITIVE_TRIANGLES, (uint32_t)vertex_count,
                       (uint32_t)(6 * vertex_count), attributes));
        lathe.mesh.vertex_count = lathe.mesh.index_count = 0;
        for (size_t i = 0; i < all.beams.count; i++)
            add_beam(&lathe, &all.beams.items[i], soup);
        result = import_add_part(soup->import, run, &lathe.mesh, NONE);
    }
    lattice_finish(&all);
    return result;
}
