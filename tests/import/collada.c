/* Collada, and what else goes through assimp. */
#include <stdio.h>

#include "import/packing.h"

/* clang-format off */
#define SOURCE(id, kind, count, values, rows, stride, parameters) \
    "<source id='" id "'><" kind "_array id='" id "-a' count='" count "'>" values "</" kind "_array>" \
    "<technique_common><accessor source='#" id "-a' count='" rows "' stride='" stride "'>" parameters \
    "</accessor></technique_common></source>"
#define FLOAT(name) "<param name='" name "' type='float'/>"
#define GEOMETRY(id, positions) \
    "<geometry id='" id "'><mesh>" SOURCE(id "-p", "float", "9", positions, "3", "3", FLOAT("X") FLOAT("Y") FLOAT("Z")) \
    "<vertices id='" id "-v'><input semantic='POSITION' source='#" id "-p'/></vertices>" \
    "<triangles count='1' material='s'><input semantic='VERTEX' source='#" id "-v' offset='0'/>" \
    "<p>0 1 2</p></triangles></mesh></geometry>"
#define LIBRARY(kind, content) "<library_" kind ">" content "</library_" kind ">"
#define TRIANGLE GEOMETRY("base", "0 0 0 1 0 0 0 2 0")
#define INSTANCE "<instance_geometry url='#base'/>"

#define MORPH(method, weight) \
    LIBRARY("geometries", TRIANGLE GEOMETRY("shape", "0 0 0 1 0 0 0 2 8")) \
    LIBRARY("controllers", "<controller id='c'><morph source='#base' method='" method "'>" \
            SOURCE("targets", "IDREF", "1", "shape", "1", "1", "<param name='IDREF' type='IDREF'/>") \
            SOURCE("weights", "float", "1", weight, "1", "1", FLOAT("MORPH_WEIGHT")) \
            "<targets><input semantic='MORPH_TARGET' source='#targets'/>" \
            "<input semantic='MORPH_WEIGHT' source='#weights'/></targets></morph></controller>")
#define MORPH_CLIP \
    LIBRARY("animations", "<animation>" SOURCE("in", "float", "2", "0 2", "2", "1", FLOAT("TIME")) \
            SOURCE("out", "float", "2", "0 1", "2", "1", FLOAT("X")) \
            "<sampler id='s'><input semantic='INPUT' source='#in'/><input semantic='OUTPUT' source='#out'/>" \
            "</sampler><channel source='#s' target='weights(0)'/></animation>")

#define PAINT(tool) \
    "<asset><contributor><authoring_tool>" tool "</authoring_tool></contributor></asset>" \
    LIBRARY("effects", "<effect id='e'><profile_COMMON><technique sid='t'><lambert><diffuse>" \
            "<color>0 0.5 1 1</color></diffuse></lambert></technique></profile_COMMON></effect>") \
    LIBRARY("materials", "<material id='paint'><instance_effect url='#e'/></material>") \
    LIBRARY("geometries", TRIANGLE)
#define PAINTED_INSTANCE \
    "<instance_geometry url='#base'><bind_material><technique_common>" \
    "<instance_material symbol='s' target='#paint'/></technique_common></bind_material></instance_geometry>"

static const struct {
    const char *libraries, *node;
} surveys[] = {
    { LIBRARY("geometries", GEOMETRY("base", "431207.21 5620113.62 0 431208.21 5620113.62 0 431207.21 5620115.62 0")),
      INSTANCE },
    { LIBRARY("geometries", TRIANGLE), "<translate>431207.21 5620113.62 0</translate>" INSTANCE },
    { LIBRARY("geometries", TRIANGLE),
      "<matrix>1 0 0 431207.21 0 1 0 5620113.62 0 0 1 0 0 0 0 1</matrix><node>" INSTANCE "</node>" },
};
/* clang-format on */

static const char *put_collada(const char *libraries, const char *node)
{
    char text[6000];
    snprintf(text, sizeof text,
             "<COLLADA version='1.4.1'><!-- <node> -->%s<library_visual_scenes><visual_scene "
             "id='w'><node id='m'>%s</node></visual_scene></library_visual_scenes>"
             "<scene><instance_visual_scene url='#w'/></scene></COLLADA>",
             libraries, node);
    put("a.dae", text);
    return "a.dae";
}

/* Blender shows the geometry, and others the controller. */
LOOP_TEST(animated_shapes_show_at_rest_and_say_so, 2)
{
    struct scene *scene = load(put_collada(MORPH("NORMALIZED", "0") MORPH_CLIP,
                                           _i ? "<instance_controller url='#c'/>" : INSTANCE));
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "morph targets is left out");
    ASSERT_VEC3(census_at(scene, 0.5).bounds.high, 1, 2, 0);
}

LOOP_TEST(a_shape_has_the_weight_that_it_was_saved_with, 2)
{
    struct scene *scene =
        load(put_collada(_i ? MORPH("RELATIVE", "0.5") : MORPH("NORMALIZED", "0.5"),
                         "<instance_controller url='#c'/>"));
    ck_assert_uint_eq(scene->warnings.count, 0);
    ASSERT_VEC3(census_at(scene, 0).bounds.high, _i ? 1.5 : 1, _i ? 3 : 2, 4);
}

TEST(the_manifest_of_a_zae_file_names_its_model)
{
    put_collada(MORPH("NORMALIZED", "0.5"), INSTANCE);
    put_zip("a.zae", "manifest.xml", "\n<dae_root>./parts/my%20a.dae#w</dae_root>",
            "parts/my a.dae", "<a.dae", "other.dae", "no model", NULL);
    struct scene *scene = load("a.zae");
    ck_assert_uint_eq(scene->warnings.count, 0);
    ASSERT_VEC3(census_at(scene, 0).bounds.high, 1, 2, 4);
}

LOOP_TEST(survey_coordinates_keep_their_millimetres, COUNT_OF(surveys))
{
    struct scene *scene = load(put_collada(surveys[_i].libraries, surveys[_i].node));
    ck_assert_uint_eq(scene->warnings.count, 0);
    const struct box box = census_at(scene, 0).bounds;
    ASSERT_VEC3(box.low, 431207.21, 5620113.62, 0);
    ASSERT_VEC3(box_size(box), 1, 2, 0);
}

LOOP_TEST(only_blender_writes_linear_colours, 2)
{
    const struct scene *scene =
        load(put_collada(_i ? PAINT("Blender 3.6.5") : PAINT("SketchUp"), PAINTED_INSTANCE));
    ASSERT_COLOR(material_of(scene, 0)->color, 0, _i ? 0.5 : 0.21404, 1);
}

TEST(cameras_alone_are_no_model)
{
    ASSERT_HOLDS(refusal(put_collada("<library_cameras><camera id='eye'/></library_cameras>",
                                     "<node><instance_camera url='#eye'/></node>")),
                 "empty");
}

TEST(a_format_with_only_floats_says_when_they_round_the_shape)
{
    const struct scene *scene =
        load_text("a.raw", "431207.2 5620113.6 0 431209.2 5620113.6 0 431207.2 5620116.6 0\n");
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "rounded");
}

TEST(a_later_schema_of_ifc_is_refused_by_name)
{
    put("a.ifc", "ISO-10303-21;\nHEADER;\nFILE_SCHEMA (('IFC4X3'));\nENDSEC;\nDATA;\nENDSEC;\n");
    ASSERT_HOLDS(refusal("a.ifc"), "IFC4X3 files cannot be read");
}
