#include <stdio.h>

#include "fixture.h"

/* Where the node "it" takes the point (1, 2, 3), worked out by arithmetic. */
static const struct {
    const char *nodes;
    double seconds;
    struct vec3 point;
} placements[] = {
    { "{name: it, translate: [1, 0, -1], scale: 2}", 0, { 3, 4, 5 } },
    { "{name: it, scale: [1, -1, 2]}", 0, { 1, -2, 6 } },
    { "{name: it, rotate: {axis: [0, 0, 5], angle: 90}}", 0, { -2, 1, 3 } },
    { "{name: it, rotate: {axis: X, angle: 90}, pivot: [0, 2, 0]}", 0, { 1, -1, 0 } },
    { "{name: it, rotate: [90, 90, 0]}", 0, { 2, -3, -1 } },
    { "{name: it, shear: {xy: 0.5, zx: -1}, scale: [2, 1, 1]}", 0, { 3, 2, 1 } },
    { "{name: it, matrix: [[0,1,0,10], [1,0,0,0], [0,0,1,0]], translate: [1, 0, 0]}",
      0,
      { 12, 2, 3 } },
    { "{mirror: x, pivot: [2, 0, 0], translate: [10, 0, 0], children: [{name: it}]}",
      0,
      { 13, 2, 3 } },
    { "{mirror: [1, -1, 0], children: [{name: it}]}", 0, { 2, 1, 3 } },
    { "{scale: 2, children: [{name: it, translate: [1, 0, 0]}]}", 0, { 4, 4, 6 } },
    { "{name: it, spin: 45}", 2, { 3, 2, -1 } },
    { "{name: it, spin: {axis: z, speed: 90}}", 1 + 4 * 7884000.0, { -2, 1, 3 } },
    { "{name: it, sway: {axis: z, angle: 90, period: 8}}", 2, { -2, 1, 3 } },
    { "{name: it, sway: {axis: z, angle: 90, phase: 90}}", 0, { -2, 1, 3 } },
#define SLIDE "keys: [{time: 0, translate: [0, 0, 0]}, {time: 4, translate: [8, 0, 0]}]"
    { "{name: it, animate: {" SLIDE "}}", 5, { 3, 2, 3 } },
    { "{name: it, animate: {repeat: ping-pong, " SLIDE "}}", 5, { 7, 2, 3 } },
    { "{name: it, animate: {repeat: once, " SLIDE "}}", 5, { 9, 2, 3 } },
    { "{name: it, animate: {interpolation: step, " SLIDE "}}", 3, { 1, 2, 3 } },
    { "{name: it, animate: {speed: 3, " SLIDE "}}", 1, { 7, 2, 3 } },
    { "{name: it, animate: [{clip: fast, " SLIDE "}]}", 1, { 5, 2, 3 } },
    { "{name: it, animate: {clip: waiting, " SLIDE "}}", 1, { 1, 2, 3 } },
    { "{name: it, animate: {keys: [{time: 0, rotate: [0, 0, 0]}, {time: 1, scale: 2}, "
      "{time: 4, rotate: {axis: z, angle: 120}}]}}",
      3,
      { -4, 2, 6 } },
};

LOOP_TEST(a_node_goes_where_its_keys_say, COUNT_OF(placements))
{
    char text[512];
    snprintf(text, sizeof text, "clips: {fast: {speed: 2}, waiting: {autoplay: no}}\nnodes: [%s]",
             placements[_i].nodes);
    struct scene *scene = load_unlit(text);
    const struct vec3 want = placements[_i].point;
    ASSERT_VEC3(place_of(scene, "it", (struct vec3){ 1, 2, 3 }, placements[_i].seconds), want.x,
                want.y, want.z);
    scene_destroy(scene);
}

#define DOT "shape: points, vertices: [[0, 0, 0]]"
#define ROW(z) "[[0, 0, " #z "], [1, 0, " #z "], [2, 0, " #z "], [3, 0, " #z "]]"
#define NET "points: [" ROW(0) ", " ROW(1) ", " ROW(2) ", " ROW(3) "]"

static const struct {
    const char *node;
    struct box bounds;
    int triangles, lines, points; /* triangles of -1: as many as the shape likes */
} contents[] = {
    { "shape: box, size: [2, 4, 6]", { { -1, -2, -3 }, { 1, 2, 3 } }, 12 },
    { "shape: sphere, radius: 2", { { -2, -2, -2 }, { 2, 2, 2 } }, -1 },
    { "shape: cylinder, radius: 1, height: 4, segments: 8, caps: false",
      { { -1, -2, -1 }, { 1, 2, 1 } },
      16 },
    { "shape: cylinder, radius: 1, from: [1, 0, 0], to: [5, 0, 0]",
      { { 1, -1, -1 }, { 5, 1, 1 } },
      -1 },
    { "shape: cone, top_radius: 2, to: [0, -3, 0]", { { -2, -3, -2 }, { 2, 0, 2 } }, -1 },
    { "shape: torus, radius: 2, tube: 1", { { -3, -1, -3 }, { 3, 1, 3 } }, -1 },
    { "shape: plane, size: [2, 6], divisions: 3", { { -1, 0, -3 }, { 1, 0, 3 } }, 18 },
    { "shape: disc, radius: 2, hole: 1, segments: 8", { { -2, 0, -2 }, { 2, 0, 2 } }, 16 },
    { "shape: patch, divisions: 4, " NET, { { 0, 0, 0 }, { 3, 0, 3 } }, 32 },
    { "shape: patch, basis: b-spline, divisions: 2, " NET, { { 1, 0, 1 }, { 2, 0, 2 } }, 8 },
    { "shape: extrude, depth: 4, outline: [[0, 0], [2, 0], [0, 1]]",
      { { 0, 0, -2 }, { 2, 1, 2 } },
      8 },
    { "shape: lathe, segments: 4, outline: [[1, 0], [2, 5]]", { { -2, 0, -2 }, { 2, 5, 2 } }, 8 },
    { "shape: lathe, segments: 4, smooth: yes, outline: [[1, 0], [2, 1], [1, 2]]",
      { { -2, 0, -2 }, { 2, 2, 2 } },
      2 * 6 * 4 * 2 },
    { "shape: mesh, vertices: [[0,0,0], [2,0,0], [2,2,0], [1,1,0], [0,2,0]]",
      { { 0, 0, 0 }, { 2, 2, 0 } },
      3 },
    { "shape: lines, closed: true, vertices: [[0,0,0], [1,0,0], [1,1,0]]",
      { { 0, 0, 0 }, { 1, 1, 0 } },
      0,
      3 },
    { "shape: lines, paths: [[0, 1], [1, 2, 0]], vertices: [[0,0,0], [1,0,0], [1,1,0]]",
      { { 0, 0, 0 }, { 1, 1, 0 } },
      0,
      3 },
    { DOT ", grid: {count: [3, 1, 2], step: [2, 9, 1]}, translate: [0, 1, 0]",
      { { -2, 1, -0.5 }, { 2, 1, 0.5 } },
      0,
      0,
      6 },
    { DOT ", ring: {count: 4, radius: 2, axis: z}", { { -2, -2, 0 }, { 2, 2, 0 } }, 0, 0, 4 },
    { DOT ", ring: {count: 2, radius: 2, step: 90, rise: 3}",
      { { 0, 0, -2 }, { 2, 3, 0 } },
      0,
      0,
      2 },
    { "use: dot, translate: [0, 5, 0]", { { 1, 5, 0 }, { 1, 5, 0 } }, 0, 0, 1 },
    { "children: [{use: it, scale: -2}, {name: it, use: dot}]",
      { { -2, 0, 0 }, { 1, 0, 0 } },
      0,
      0,
      2 },
    { "grid: {count: [2, 1, 1], step: 0}, stagger: 1, children: [{use: dot, spin: 90}]",
      { { 0, 0, -1 }, { 1, 0, 0 } },
      0,
      0,
      2 },
    { "grid: {count: [2, 1, 1], step: 0}, stagger: 1, children: [{" DOT ", animate: {" SLIDE "}}]",
      { { 0, 0, 0 }, { 2, 0, 0 } },
      0,
      0,
      2 },
};

LOOP_TEST(content_has_the_size_and_count_that_its_keys_say, COUNT_OF(contents))
{
    char text[512];
    snprintf(text, sizeof text, "parts: {dot: {" DOT ", translate: [1, 0, 0]}}\nnodes: [{%s}]",
             contents[_i].node);
    struct scene *scene = load_unlit(text);
    const struct scene_census census = scene_take_census(scene);
    const struct box want = contents[_i].bounds;
    ASSERT_VEC3(census.bounds.low, want.low.x, want.low.y, want.low.z);
    ASSERT_VEC3(census.bounds.high, want.high.x, want.high.y, want.high.z);
    if (contents[_i].triangles >= 0)
        ck_assert_uint_eq(census.triangles, contents[_i].triangles);
    ck_assert_uint_eq(census.lines, contents[_i].lines);
    ck_assert_uint_eq(census.points, contents[_i].points);
    scene_destroy(scene);
}

TEST(displacement_moves_the_surface_by_at_most_its_height)
{
    struct scene *scene = load_unlit(
        "nodes: [{shape: plane, displace: {image: pictures/studs.png, height: 2, detail: 64}}]");
    const struct box bounds = scene_take_census(scene).bounds;
    ck_assert_double_ge(bounds.low.y, 0);
    ck_assert_double_eq_tol(bounds.high.y, 1.9, 0.11);
    scene_destroy(scene);
}

TEST(equal_shapes_share_a_mesh)
{
    struct scene *scene =
        load_unlit("nodes: [{shape: box, size: 2}, {size: 2, shape: box, scale: 3},"
                   " {shape: box, size: 3, ring: {count: 5}}]");
    ck_assert_uint_eq(scene->geometries.count, 2);
    ck_assert_uint_eq(scene->draws.count, 7);
    scene_destroy(scene);
}

TEST(children_inherit_material_and_room)
{
    struct scene *scene = load_unlit(
        "materials: {a: {}, b: {}}\n"
        "rooms: {hall: {from: [1, 0, 1], to: [-1, 3, -1]}}\n"
        "portals: [{between: [outside, hall], corners: [[0,0,1], [1,0,1], [1,2,1], [0,2,1]]}]\n"
        "nodes: [{material: B, room: hall, children: [{shape: box}, {shape: box, material: a, "
        "visible: no}]}]");
    ck_assert_int_eq(scene->draws.items[0].material, scene_find_material(scene, "b"));
    ck_assert_int_eq(scene->draws.items[1].material, scene_find_material(scene, "a"));
    ck_assert_int_eq(scene->draws.items[1].room, 0);
    ck_assert(scene->draws.items[0].visible);
    ck_assert(!scene->draws.items[1].visible);
    ASSERT_VEC3(scene->rooms.items[0].box.low, -1, 0, -1);
    ck_assert_int_eq(scene->portals.items[0].rooms[0], NONE);
    ck_assert_int_eq(scene->portals.items[0].rooms[1], 0);
    ASSERT_VEC3(scene->portals.items[0].corners[2], 1, 2, 1);
    scene_destroy(scene);
}

#define TWINS "lights: []\nnodes: [&a {name: a, translate: [1, 1, 1]}, {<<: *a, name: b, scale: 2}]"

/* Where the point (1, 0, 0) of the node "b" then lies. */
static const struct {
    const char *assignment;
    struct vec3 point;
} overrides[] = {
    { NULL, { 3, 1, 1 } },
    { "nodes.1.scale=5", { 6, 1, 1 } },
    { "nodes[1].translate=[0, 0, 7]", { 2, 0, 7 } },
    { "nodes.b.translate.1=9", { 3, 9, 1 } },
    { "nodes.a.translate.1=9", { 3, 1, 1 } },
    { "nodes.b.scale=", { 2, 1, 1 } },
    { "nodes.b.rotate.angle=180", { -1, 1, 1 } },
    { "nodes.2={use: b}", { 3, 1, 1 } },
};

LOOP_TEST(an_override_changes_one_place_even_if_aliased, COUNT_OF(overrides))
{
    struct scene *scene = load_text(TWINS, overrides[_i].assignment);
    const struct vec3 want = overrides[_i].point;
    ASSERT_VEC3(place_of(scene, "b", (struct vec3){ 1, 0, 0 }, 0), want.x, want.y, want.z);
    scene_destroy(scene);
}
