/* Morph animation in FBX and Collada. A triangle reaches 1 along x and 2 along y. */
#include <stdio.h>

#include "import/fixture.h"

#define FBX_SECOND "46186158000"
/* A shape that moves one vertex, with its channel and the curve of its percentage. */
#define FBX_SHAPE(id, vertex, offset, count, times, percentages)                                  \
    "Geometry: " id "1, \"Geometry::s" id "\", \"Shape\" {\n"                                     \
    "Indexes: *1 {\na: " vertex "\n}\nVertices: *3 {\na: " offset "\n}\n"                         \
    "Normals: *3 {\na: 0,0,0\n}\n}\n"                                                             \
    "Deformer: " id "2, \"SubDeformer::s" id "\", \"BlendShapeChannel\" {\nDeformPercent: 0\n}\n" \
    "AnimationCurveNode: " id "3, \"AnimCurveNode::DeformPercent\", \"\" {\n}\n"                  \
    "AnimationCurve: " id "4, \"AnimCurve::\", \"\" {\n"                                          \
    "KeyTime: *" count " {\na: " times "\n}\n"                                                    \
    "KeyValueFloat: *" count " {\na: " percentages "\n}\n}\n"
#define FBX_LINKS(id)                                                       \
    "C: \"OO\"," id "1," id "2\nC: \"OO\"," id "2,3\nC: \"OO\"," id "3,5\n" \
    "C: \"OP\"," id "3," id "2,\"DeformPercent\"\n"                         \
    "C: \"OP\"," id "4," id "3,\"d|DeformPercent\"\n"

TEST(fbx_shapes_follow_curves_with_keys_of_their_own)
{
    char text[4000];
    snprintf(text, sizeof text,
             "FBXHeaderExtension: {\nFBXVersion: 7400\n}\nObjects: {\n"
             "Model: 1, \"Model::m\", \"Mesh\" {\nVersion: 232\n}\n"
             "Geometry: 2, \"Geometry::m\", \"Mesh\" {\nVertices: *9 {\na: 0,0,0,1,0,0,0,2,0\n}\n"
             "PolygonVertexIndex: *3 {\na: 0,1,-3\n}\n}\n"
             "Deformer: 3, \"Deformer::m\", \"BlendShape\" {\nVersion: 100\n}\n"
             "AnimationStack: 4, \"AnimStack::grow\", \"\" {\nProperties70: {\n"
             "P: \"LocalStop\", \"KTime\", \"Time\", \"\",92372316000\n}\n}\n"
             "AnimationLayer: 5, \"AnimLayer::base\", \"\" {\n}\n%s%s}\n"
             "Connections: {\nC: \"OO\",1,0\nC: \"OO\",2,1\nC: \"OO\",3,2\nC: \"OO\",5,4\n%s}\n",
             FBX_SHAPE("1", "1", "8,0,0", "2", "0,92372316000", "0,100"),
             FBX_SHAPE("2", "2", "0,0,4", "3", "0," FBX_SECOND ",92372316000", "0,100,0"),
             FBX_LINKS("1") FBX_LINKS("2"));
    struct scene *scene = load_text("a.fbx", text);
    ASSERT_NEAR(scene->clips.items[0].duration, 2);
    ASSERT_VEC3(census_at(scene, 1).bounds.high, 5, 2, 4);
    ASSERT_VEC3(census_at(scene, 1.5).bounds.high, 7, 2, 2);
}

#define SOURCE(id, kind, count, values, rows, stride, parameters)                            \
    "<source id='" id "'><" kind "_array id='" id "-a' count='" count "'>" values "</" kind  \
    "_array><technique_common><accessor source='#" id "-a' count='" rows "' stride='" stride \
    "'>" parameters "</accessor></technique_common></source>"
#define FLOAT(name) "<param name='" name "' type='float'/>"
#define GEOMETRY(id, positions)                                                                    \
    "<geometry id='" id "' name='" id                                                              \
    "'><mesh>" SOURCE(id "-p", "float", "9", positions, "3", "3",                                  \
                      FLOAT("X") FLOAT("Y")                                                        \
                          FLOAT("Z")) "<vertices id='" id                                          \
                                      "-v'><input semantic='POSITION' source='#" id                \
                                      "-p'/></vertices>"                                           \
                                      "<triangles count='1'><input semantic='VERTEX' source='#" id \
                                      "-v' offset='0'/>"                                           \
                                      "<p>0 1 2</p></triangles></mesh></geometry>"

/* Blender shows the geometry, and others the controller. */
LOOP_TEST(collada_with_shapes_shows_at_rest_and_says_so, 2)
{
    char text[4000];
    snprintf(
        text, sizeof text,
        "<COLLADA version='1.4.1'><library_geometries>%s%s</library_geometries>"
        "<library_controllers><controller id='c'><morph source='#base' method='NORMALIZED'>%s%s"
        "<targets><input semantic='MORPH_TARGET' source='#targets'/>"
        "<input semantic='MORPH_WEIGHT' source='#m-morph-weights'/></targets>"
        "</morph></controller></library_controllers>"
        "<library_animations><animation name='m'>%s%s<sampler id='s'>"
        "<input semantic='INPUT' source='#in'/><input semantic='OUTPUT' source='#out'/></sampler>"
        "<channel source='#s' target='m-morph-weights(0)'/></animation></library_animations>"
        "<library_visual_scenes><visual_scene id='w'><node id='m' name='m'>"
        "%s</node></visual_scene></library_visual_scenes>"
        "<scene><instance_visual_scene url='#w'/></scene></COLLADA>",
        GEOMETRY("base", "0 0 0 1 0 0 0 2 0"), GEOMETRY("shape", "0 0 0 1 0 0 0 2 8"),
        SOURCE("targets", "IDREF", "1", "shape", "1", "1", "<param name='IDREF' type='IDREF'/>"),
        SOURCE("m-morph-weights", "float", "1", "0", "1", "1", FLOAT("MORPH_WEIGHT")),
        SOURCE("in", "float", "2", "0 2", "2", "1", FLOAT("TIME")),
        SOURCE("out", "float", "2", "0 1", "2", "1", FLOAT("X")),
        _i ? "<instance_controller url='#c'/>" : "<instance_geometry url='#base'/>");
    struct scene *scene = load_text("a.dae", text);
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "morph targets is left out");
    ASSERT_VEC3(census_at(scene, 0.5).bounds.high, 1, 2, 0);
}
