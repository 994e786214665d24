/* STEP and IGES through the module. The samples say at their top what they hold. */
#include <stdio.h>

#include "base/file.h"
#include "geometry/vertices.h"
#include "import/fixture.h"
#include "import/packing.h"

#define CART SOURCE_DIR "/tests/import/cad_files/cart.step"
#define TUBES SOURCE_DIR "/tests/import/cad_files/tubes.igs"
#define WHEEL "Rädchen"
#define PUT_EDITED(name, path, ...) put_edited(name, path, (const char *[]){ __VA_ARGS__, NULL })

/* The edits are pairs: a piece of text, and what takes the place of its first occurrence. */
static void put_edited(const char *name, const char *path, const char **edits)
{
    struct bytes file;
    ck_assert_int_eq(file_read(&file, path, SIZE_MAX, NULL), 0);
    char *text = file.data;
    for (; *edits; edits += 2) {
        char *old = text, *at = strstr(old, edits[0]);
        ck_assert_msg(at, "%s lacks %s", path, edits[0]);
        ck_assert_int_ge(
            asprintf(&text, "%.*s%s%s", (int)(at - old), old, edits[1], at + strlen(edits[0])), 0);
        free(old);
    }
    put(name, text);
    free(text);
}

static const struct node *node_named(const struct scene *scene, const char *name, int ordinal)
{
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const struct node *node = &scene->nodes.items[i];
        if (node->name && !strcmp(node->name, name) && ordinal-- == 0)
            return node;
    }
    ck_abort_msg("too few nodes are called %s", name);
}

static const char *parent_name(const struct scene *scene, const char *name)
{
    return scene->nodes.items[node_named(scene, name, 0)->parent].name;
}

static const struct material *material_named(const struct scene *scene, const char *name,
                                             int ordinal)
{
    return material_of(scene, node_named(scene, name, ordinal)->first_part);
}

static const char *only_warning(const struct scene *scene)
{
    ck_assert_uint_eq(scene->warnings.count, 1);
    return scene->warnings.items[0];
}

TEST(step_keeps_its_tree_and_names_and_shares_meshes)
{
    const struct scene *scene = load(CART);
    ck_assert_uint_eq(scene->warnings.count, 0);
    ck_assert_str_eq(parent_name(scene, WHEEL), "cart");
    ck_assert_str_eq(parent_name(scene, "frame"), "cart");
    ck_assert_str_eq(parent_name(scene, "spike"), "frame");
    ck_assert_str_eq(parent_name(scene, "knob"), "frame");
    ck_assert_uint_eq(node_named(scene, WHEEL, 0)->part_count, 1);
    ck_assert_uint_eq(node_named(scene, WHEEL, 1)->first_part,
                      node_named(scene, WHEEL, 0)->first_part);
}

TEST(step_colours_solids_faces_and_single_instances)
{
    const struct scene *scene = load(CART);
    ASSERT_COLOR(material_named(scene, WHEEL, 0)->color, 1, 0.21404, 0); /* 0.5 in sRGB */
    ASSERT_COLOR(material_named(scene, WHEEL, 2)->color, 0, 0, 1);
    const struct node *spike = node_named(scene, "spike", 0);
    ck_assert_uint_eq(spike->part_count, 2);
    ASSERT_COLOR(material_of(scene, spike->first_part + 1)->color, 0, 1, 0);
    ASSERT_NEAR(material_named(scene, "knob", 0)->opacity, 0.25);
    ck_assert_int_eq(material_named(scene, "knob", 0)->alpha_mode, ALPHA_BLEND);
}

TEST(step_stands_upright_in_the_unit_of_its_top_assembly)
{
    struct box bounds = census_at(load(CART), 0).bounds;
    ASSERT_VEC3_WITHIN(2e-3, bounds.low, -2.5, -0.5, -3.5);
    ASSERT_VEC3_WITHIN(2e-3, bounds.high, 2.5, 2.5, 1);
    /* In metres, all keep their numbers but the wheels, which keep their 25.4 mm. */
    PUT_EDITED("a.step", CART, "(CONVERSION_BASED_UNIT('in',#7)LENGTH_UNIT()NAMED_UNIT(#6))",
               "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))");
    bounds = census_at(load("a.step"), 0).bounds;
    ASSERT_VEC3_WITHIN(2e-3, bounds.high, 2.0127, 2.5, 1);
}

TEST(a_ball_is_round_and_closed_and_has_the_normals_of_a_sphere)
{
    const struct scene *scene = load(CART);
    const struct mesh *ball = mesh_of(scene, node_named(scene, WHEEL, 0)->first_part);
    ck_assert(!material_named(scene, WHEEL, 0)->double_sided);
    double worst_normal = 0, least_radius = INFINITY;
    for (uint32_t i = 0; i < ball->index_count; i += 3) {
        struct vec3 sum = { 0 };
        for (int k = 0; k < 3; k++) {
            const uint32_t vertex = ball->indices[i + k];
            const struct vec3 position = vec3_from_floats(ball->positions[vertex]);
            const struct vec3 normal = vec3_from_floats(ball->normals[vertex]);
            worst_normal =
                fmax(worst_normal, vec3_length(vec3_sub(normal, vec3_scale(position, 2))));
            sum = vec3_add(sum, position);
        }
        least_radius = fmin(least_radius, vec3_length(sum) / 3);
    }
    ck_assert_double_lt(worst_normal, 1e-3);
    ck_assert_double_gt(least_radius, 0.496);
}

TEST(a_cone_keeps_its_slope_up_to_the_apex)
{
    const struct scene *scene = load(CART);
    const struct mesh *cone = mesh_of(scene, node_named(scene, "spike", 0)->first_part);
    for (uint32_t i = 0; i < cone->index_count; i++) {
        const struct vec3 normal = vec3_from_floats(cone->normals[cone->indices[i]]);
        ASSERT_NEAR(normal.z, M_SQRT1_2);
        const struct vec3 face = mesh_face_normal(cone, i / 3);
        ck_assert_double_ge(vec3_dot(normal, face), 0.95 * vec3_length(face));
    }
}

TEST(a_solid_far_from_zero_keeps_its_shape)
{
    PUT_EDITED("a.step", CART, "(0.,0.,1.5)", "(40000.,0.,1.5)", "(0.,0.,2.)", "(40000.,0.,2.)");
    const struct scene *scene = load("a.step");
    const struct node *knob = node_named(scene, "knob", 0);
    ck_assert_double_lt(vec3_length(mesh_bounds(mesh_of(scene, knob->first_part)).high), 1);
    ck_assert_double_eq_tol(knob->transform.matrix.m[0][3], 40000, 0.1);
}

/* The wheel's own shape gives way to a reference to a file, which holds a whole cart. */
static void put_cart_on_carts(void)
{
    const char *reference = "#500=DOCUMENT_FILE('Wheel.STP','',$,#501,'',$);#501=DOCUMENT_TYPE('');"
                            "#502=APPLIED_DOCUMENT_REFERENCE(#500,'',(#102));#100=";
    PUT_EDITED("a.step", CART, "#100=", reference,
               "ADVANCED_BREP_SHAPE_REPRESENTATION('',(#15,#106)", "SHAPE_REPRESENTATION('',(#15)",
               "(#410,#420,#430,#440)", "(#420,#430)");
}

TEST(an_assembly_finds_its_part_files_on_disk_and_in_an_archive)
{
    put_cart_on_carts();
    ASSERT_HOLDS(only_warning(load("a.step")), "the part file Wheel.STP is missing");
    PUT_EDITED("wheel.stp", CART, "'spike'", "'spoke'");
    node_named(load("a.step"), "spoke", 2);
    put_zip("a.zip", "a.step", "<a.step", "wheel.stp", "<wheel.stp", NULL);
    node_named(load("a.zip/a.step"), "spoke", 2);
}

TEST(damage_to_a_step_file_is_named)
{
    PUT_EDITED("a.step", CART, "#237=SPHERICAL_SURFACE", "#237=SPHERICAL_SURFACE(;");
    const struct scene *scene = load("a.step");
    ck_assert_uint_gt(scene->warnings.count, 0);
    ASSERT_HOLDS(scene->warnings.items[0], "the STEP file is damaged: near line 7");
    PUT_EDITED("a.step", CART, "#230=", "#299=");
    ASSERT_HOLDS(only_warning(load("a.step")), "damaged: there is no entity #230");
    PUT_EDITED("a.step", CART, "#237=SPHERICAL_SURFACE", "#237=UNKNOWN_SURFACE");
    ASSERT_HOLDS(only_warning(load("a.step")), "unsupported entities are left out: 1");
    put("a.step", "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('A'));\nENDSEC;\nDATA;\n"
                  "#1=APPLICATION_CONTEXT('');\nENDSEC;\nEND-ISO-10303-21;\n");
    ASSERT_HOLDS(refusal("a.step"), "the model is empty");
    put("a.step", "ISO-10303-21;\nnonsense\nEND-ISO-10303-21;\n");
    ASSERT_HOLDS(refusal("a.step"), "the STEP file cannot be read: near line");
}

TEST(iges_keeps_subfigures_names_colours_and_units_and_hides_what_is_blanked)
{
    struct scene *scene = load(TUBES);
    ASSERT_HOLDS(only_warning(scene), "curves that bound no face are left out: 1");
    ck_assert_uint_eq(scene->parts.count, 1);
    ASSERT_COLOR(material_named(scene, "tube", 1)->color, 1, 0, 0);
    ck_assert(material_named(scene, "tube", 1)->double_sided);
    const struct box bounds = census_at(scene, 0).bounds;
    ASSERT_VEC3_WITHIN(2e-3, bounds.low, -1, 0, -1);
    ASSERT_VEC3_WITHIN(2e-3, bounds.high, 5, 3, 1);
}

TEST(a_scaled_subfigure_is_scaled)
{
    PUT_EDITED("a.igs", TUBES, "408,7,0.,0.,0.,1.", "408,7,0.,0.,0.,2.");
    ASSERT_VEC3_WITHIN(4e-3, census_at(load("a.igs"), 0).bounds.high, 5, 6, 2);
}

TEST(a_subfigure_that_holds_itself_is_refused)
{
    PUT_EDITED("a.igs", TUBES, "4Htube,1,5", "4Htube,1,9");
    ASSERT_HOLDS(refusal("a.igs"), "hold themselves");
}

TEST(a_file_of_curves_alone_shows_them)
{
    PUT_EDITED("a.igs", TUBES, "000010000D      5", "001010000D      5");
    struct scene *scene = load("a.igs");
    ASSERT_COLOR(material_of(scene, 0)->color, 0, 0, 1);
    const struct scene_census census = census_at(scene, 0);
    ck_assert_uint_ge(census.lines, 36);
    ASSERT_VEC3_WITHIN(0.01, box_size(census.bounds), 10, 0, 10);
}

TEST(iges_opens_from_an_archive_and_after_a_byte_order_mark)
{
    PUT_EDITED("a.igs", TUBES, "", "\xef\xbb\xbf");
    put_zip("a.zip", "a.igs", "<a.igs", NULL);
    node_named(load("a.zip"), "tube", 1);
}
