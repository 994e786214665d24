/* Faces that lie back to back, each with its own paint. */
#include "import/fixture.h"

#define SQUARE "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\n"

static struct scene *load_painted(const char *text)
{
    put("a.mtl", "newmtl red\nKd 1 0 0\nnewmtl green\nKd 0 1 0\n");
    return load_text("a.obj", text);
}

static const char *const walls[] = {
    SQUARE "usemtl red\nf 1 2 3\nf 1 3 4\nusemtl green\nf 3 2 1\nf 4 3 1\n",
    SQUARE "usemtl red\nf 1 2 3\nf 1 3 4\nusemtl green\nf 4 2 1\nf 4 3 2\n",
    SQUARE "o front\nusemtl red\nf 1 2 3 4\no back\nusemtl green\nf 4 3 2 1\n",
};

LOOP_TEST(each_side_shows_only_from_its_front, COUNT_OF(walls))
{
    const struct scene *scene = load_painted(walls[_i]);
    ck_assert_uint_eq(scene->parts.count, 2);
    for (size_t i = 0; i < 2; i++) {
        ASSERT_NEAR(facing_area(mesh_of(scene, i)), i ? -1 : 1);
        ck_assert(!material_of(scene, i)->double_sided);
    }
}

TEST(a_face_with_no_back_still_shows_from_both_sides)
{
    const struct scene *scene =
        load_painted(SQUARE "usemtl red\nf 1 2 3 4\nf 2 5 6 3\nusemtl green\nf 4 3 2 1\n");
    ck_assert_uint_eq(scene->parts.count, 3);
    ASSERT_NEAR(mesh_bounds(mesh_of(scene, 0)).high.x, 2);
    ck_assert(material_of(scene, 0)->double_sided);
    ASSERT_COLOR(material_of(scene, 1)->color, 1, 0, 0);
    ck_assert(!material_of(scene, 1)->double_sided);
}

TEST(a_face_that_is_merely_wound_wrongly_is_turned)
{
    const struct scene *scene =
        load_text("a.obj", "v 0 0 0\nv 2 0 0\nv 4 0 0\nv 0 2 0\nv 2 2 0\nv 0 4 0\n"
                           "f 1 2 4\nf 2 3 5\nf 4 5 6\nf 2 4 5\n");
    ck_assert_uint_eq(scene->parts.count, 1);
    ASSERT_NEAR(facing_area(mesh_of(scene, 0)), 8);
}

TEST(the_inside_of_a_room_keeps_facing_inwards)
{
    const struct scene *scene =
        load_painted("mtllib a.mtl\n" BOX_VERTICES "usemtl red\n" BOX_FACES "usemtl green\n"
                     "f 3 4 2 1\nf 6 8 7 5\nf 2 6 5 1\nf 7 8 4 3\nf 5 7 3 1\nf 4 8 6 2\n");
    const struct mesh *inside = mesh_of(scene, 1);
    const struct vec3 outwards =
        vec3_sub(vec3_from_floats(inside->positions[0]), (struct vec3){ 0.5, 1, 1.5 });
    ck_assert_double_lt(vec3_dot(vec3_from_floats(inside->normals[0]), outwards), 0);
    ck_assert(!material_of(scene, 1)->double_sided);
}
