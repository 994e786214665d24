#include "import/fbx_file.h"

/* Runs each case in each encoding. */
#define FBX_TEST(name, cases) LOOP_TEST(name, FBX_ENCODING_COUNT *(cases))
#define ENCODING (_i % FBX_ENCODING_COUNT)
#define CASE (_i / FBX_ENCODING_COUNT)

/* clang-format off */
#define SHOWN LINK("1", "0") LINK("2", "1")
#define FAR_MODEL(id, name, properties) MODEL(id, name, P("Lcl Translation", "9,0,0") "" properties)
#define MATERIAL(id, properties) OBJECT("Material", id, "paint", "", properties, "")
#define UVS(values) \
    "LayerElementUV: 0 {\nMappingInformationType: \"ByPolygonVertex\"\n" ARRAY_OF("UV", values) "}\n"

static const struct {
    const char *objects, *links;
} spares[] = {
    { FAR_MODEL("3", "hull", P("Visibility", "0")), LINK("3", "0") },
    { FAR_MODEL("3", "hull", P("Show", "0")), LINK("3", "0") },
    { FAR_MODEL("3", "UCX_rock_01", ""), LINK("3", "1") },
    { FAR_MODEL("3", "rock_LOD1", ""), LINK("3", "0") },
    { FAR_MODEL("3", "hull", "") MODEL("4", "group", P("Visibility", "0")),
      LINK("4", "0") LINK("3", "4") },
    { FAR_MODEL("3", "hull", "")
      OBJECT("CollectionExclusive", "4", "layer", "DisplayLayer", P("Show", "0"), ""),
      LINK("3", "0") LINK("3", "4") },
    { FAR_MODEL("3", "coarse", "") MODEL("5", "fine", "")
      OBJECT("Model", "4", "levels", "LodGroup", "", ""),
      LINK("4", "0") LINK("5", "4") LINK("3", "4") },
};

FBX_TEST(what_is_not_meant_to_be_seen_is_not_drawn, COUNT_OF(spares))
{
    char objects[1000], links[300];
    stpcpy(stpcpy(objects, MODEL("1", "rock_LOD0", "") TRIANGLE("2", "")), spares[CASE].objects);
    stpcpy(stpcpy(links, SHOWN LINK("2", "3")), spares[CASE].links);
    const struct scene_census census = census_at(load_fbx(ENCODING, objects, links), 0);
    ck_assert_uint_eq(census.triangles, 1);
    ASSERT_VEC3(census.bounds.high, 1, 2, 0);
}

TEST(a_file_that_hides_everything_shows_it_and_says_so)
{
    struct scene *scene = load_fbx(0, MODEL("1", "a", P("Visibility", "0")) TRIANGLE("2", ""), SHOWN);
    ASSERT_HOLDS(scene->warnings.items[0], "hides every mesh");
    ck_assert_uint_eq(census_at(scene, 0).triangles, 1);
}

static const struct {
    const char *properties;
    struct vec3 low, high;
} placings[] = {
    { P("GeometricScaling", "2,1,1") P("GeometricTranslation", "0,0,5"), { 0, 0, 5 }, { 2, 2, 5 } },
    { P("Lcl Rotation", "0,0,90") P("RotationPivot", "1,0,0"), { -1, -1, 0 }, { 1, 0, 0 } },
    { P("Lcl Scaling", "3,3,3") P("ScalingPivot", "1,0,0"), { -2, 0, 0 }, { 1, 6, 0 } },
    { P("PostRotation", "0,0,90"), { 0, -1, 0 }, { 2, 0, 0 } },
    { P("PreRotation", "0,0,90") P("Lcl Rotation", "90,0,0"), { 0, 0, 0 }, { 0, 1, 2 } },
    { P("RotationOrder", "5") P("Lcl Rotation", "90,0,90"), { -2, 0, 0 }, { 0, 0, 1 } },
};

FBX_TEST(pivots_and_orders_place_a_model, COUNT_OF(placings))
{
    char objects[1000];
    stpcpy(stpcpy(stpcpy(objects, TRIANGLE("2", "") "Model: 1, \"Model::a\" { Properties70: {\n"),
                  placings[CASE].properties), "}}\n");
    const struct box box = census_at(load_fbx(ENCODING, objects, SHOWN), 0).bounds;
    ASSERT_VEC3(vec3_sub(box.low, placings[CASE].low), 0, 0, 0);
    ASSERT_VEC3(vec3_sub(box.high, placings[CASE].high), 0, 0, 0);
}

FBX_TEST(a_geometric_transform_is_not_inherited, 1)
{
    struct scene *scene = load_fbx(ENCODING,
        MODEL("1", "chest", P("GeometricTranslation", "0,-6,0")) MODEL("3", "lid", "") TRIANGLE("2", ""),
        SHOWN LINK("3", "1") LINK("2", "3"));
    ck_assert_int_ne(scene_find_node(scene, "lid"), NONE);
    const struct box box = census_at(scene, 0).bounds;
    ASSERT_VEC3(box.low, 0, -6, 0);
    ASSERT_VEC3(box.high, 1, 2, 0);
}

FBX_TEST(the_axes_are_turned_once_and_the_unit_is_left, 1)
{
    const struct fbx_parts parts = { MODEL("1", "a", "") TRIANGLE("2", ""), SHOWN,
        .settings = P("UpAxis", "2") P("FrontAxis", "0") P("CoordAxis", "1") P("UnitScaleFactor", "100") };
    ASSERT_VEC3(census_at(load(put_fbx(ENCODING, parts)), 0).bounds.high, 2, 0, 1);
}

FBX_TEST(survey_coordinates_keep_their_millimetres, 1)
{
    struct scene *scene = load_fbx(ENCODING,
        MODEL("1", "a", P("Lcl Translation", "0,0,7000000.123"))
        OBJECT("Geometry", "2", "", "Mesh", "",
               ARRAY_OF("Vertices", "431207.211,5620113.621,0, 431207.413,5620113.621,0, 431207.211,5620113.925,0")
               ARRAY_OF("PolygonVertexIndex", "0,1,-3")), SHOWN);
    const struct box box = census_at(scene, 0).bounds;
    ASSERT_VEC3(box.low, 431207.211, 5620113.621, 7000000.123);
    ASSERT_VEC3(box_size(box), 0.202, 0.304, 0);
}

FBX_TEST(only_blender_writes_linear_colours, 2)
{
    const struct fbx_parts parts = {
        MODEL("1", "a", "") TRIANGLE("2", "") MATERIAL("3", P("DiffuseColor", "0,0.5,1")),
        SHOWN LINK("3", "1"), CASE ? "Blender (stable FBX IO) - 4.2" : "CINEMA 4D" };
    ASSERT_COLOR(material_of(load(put_fbx(ENCODING, parts)), 0)->color, 0, CASE ? 0.5 : 0.21404, 1);
}

FBX_TEST(models_that_share_a_geometry_keep_their_own_materials, 1)
{
    const struct scene *scene = load_fbx(ENCODING,
        MODEL("1", "a", "") FAR_MODEL("3", "b", "") TRIANGLE("2", "")
        MATERIAL("4", P("DiffuseColor", "1,0,0")) MATERIAL("5", P("DiffuseColor", "0,1,0")),
        SHOWN LINK("3", "0") LINK("2", "3") LINK("4", "1") LINK("5", "3"));
    ASSERT_COLOR(material_of(scene, 0)->color, 1, 0, 0);
    ASSERT_COLOR(material_of(scene, 1)->color, 0, 1, 0);
}

#define TEXTURED(properties, records) \
    MODEL("1", "a", "") TRIANGLE("2", UVS("0.25,0.5, 1,0, 0,1")) MATERIAL("3", "") \
    OBJECT("Texture", "4", "map", "", properties, "RelativeFilename: \"C:\\\\art\\\\my paint.ppm\"\n" records)
#define TEXTURE_LINKS(property) SHOWN LINK("3", "1") FEED("4", "3", property)

static const struct {
    const char *objects;
    double u, v;
} placements[] = {
    { TEXTURED(P("Scaling", "2,0.5,1") P("Translation", "0.1,0.2,0"), ""), 0.6, 0.45 },
    { TEXTURED("", "ModelUVScaling: 2,0.5\nModelUVTranslation: 0.1,0.2\n"), 0.6, 0.45 },
    { TEXTURED(P("Rotation", "0,0,90"), ""), -0.5, 0.25 },
    { TEXTURED(P("Scaling", "2,2,1") P("TextureScalingPivot", "0.5,0.5,0"), ""), 0, 0.5 },
};

FBX_TEST(a_texture_is_scaled_from_its_corner_and_then_moved, COUNT_OF(placements))
{
    put("a.fbm/my_paint.ppm", GREEN_PICTURE);
    const struct scene *scene = load_fbx(ENCODING, placements[CASE].objects, TEXTURE_LINKS("DiffuseColor"));
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    const float *uv = mesh_of(scene, 0)->uvs[0][0];
    const float(*rows)[3] = material_of(scene, 0)->maps[MAP_COLOR].transform;
    ASSERT_NEAR(rows[0][0] * uv[0] + rows[0][1] * uv[1] + rows[0][2], placements[CASE].u);
    ASSERT_NEAR(rows[1][0] * uv[0] + rows[1][1] * uv[1] + rows[1][2], 1 - placements[CASE].v);
}

TEST(a_map_that_is_not_drawn_is_named)
{
    const struct scene *scene = load_fbx(0, TEXTURED("", ""), TEXTURE_LINKS("DisplacementColor"));
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "'DisplacementColor' are left out");
}

#define SHAPE(id, vertex, offset) \
    OBJECT("Geometry", id, "", "Shape", "", ARRAY_OF("Indexes", vertex) ARRAY_OF("Vertices", offset))
#define CHANNEL(id, properties, records) OBJECT("Deformer", id, "", "BlendShapeChannel", properties, records)
#define MORPHED MODEL("1", "a", "") TRIANGLE("2", "") OBJECT("Deformer", "3", "", "BlendShape", "", "")

static const struct {
    const char *objects;
    double width;
} weights[] = {
    { MORPHED CHANNEL("4", P("DeformPercent", "50"), "") SHAPE("5", "1", "8,0,0"), 5 },
    { MORPHED CHANNEL("4", "", "DeformPercent: 25\n") SHAPE("5", "1", "8,0,0"), 3 },
    { MORPHED CHANNEL("4", "", "DeformPercent: 60\n" ARRAY_OF("FullWeights", "20,100"))
      SHAPE("5", "1", "2,0,0") SHAPE("6", "1", "10,0,0"), 7 },
};

FBX_TEST(a_shape_has_the_weight_that_it_was_saved_with, COUNT_OF(weights))
{
    struct scene *scene = load_fbx(ENCODING, weights[CASE].objects,
                                   SHOWN LINK("3", "2") LINK("4", "3") LINK("5", "4") LINK("6", "4"));
    ASSERT_VEC3(census_at(scene, 0).bounds.high, weights[CASE].width, 2, 0);
}

#define ONE_SECOND "46186158000"
#define TWO_SECONDS "92372316000"
#define CLIP \
    OBJECT("AnimationStack", "20", "take", "", "", "") OBJECT("AnimationLayer", "21", "", "", "", "")
#define CURVE(id, times, values) \
    OBJECT("AnimationCurveNode", id "0", "", "", "", "") \
    OBJECT("AnimationCurve", id "1", "", "", "", ARRAY_OF("KeyTime", times) ARRAY_OF("KeyValueFloat", values))
#define DRIVE(id, target, property, part) \
    LINK(id "0", "21") FEED(id "0", target, property) FEED(id "1", id "0", "d|" part)

FBX_TEST(shapes_follow_curves_with_keys_of_their_own, 1)
{
    struct scene *scene = load_fbx(ENCODING,
        MORPHED CHANNEL("4", "", "") SHAPE("5", "1", "8,0,0") CHANNEL("6", "", "") SHAPE("7", "2", "0,0,4")
        CLIP CURVE("3", "0," TWO_SECONDS, "0,100") CURVE("4", "0," ONE_SECOND "," TWO_SECONDS, "0,100,0"),
        SHOWN LINK("3", "2") LINK("4", "3") LINK("5", "4") LINK("6", "3") LINK("7", "6") LINK("21", "20")
        DRIVE("3", "4", "DeformPercent", "DeformPercent") DRIVE("4", "6", "DeformPercent", "DeformPercent"));
    ASSERT_NEAR(scene->clips.items[0].duration, 2);
    ASSERT_VEC3(census_at(scene, 1).bounds.high, 5, 2, 4);
    ASSERT_VEC3(census_at(scene, 1.5).bounds.high, 7, 2, 2);
}

FBX_TEST(a_whole_turn_goes_round_the_pivot, 1)
{
    struct scene *scene = load_fbx(ENCODING,
        MODEL("1", "a", P("RotationPivot", "5,0,0")) TRIANGLE("2", "") CLIP CURVE("3", "0," TWO_SECONDS, "0,360"),
        SHOWN LINK("21", "20") DRIVE("3", "1", "Lcl Rotation", "Z"));
    ASSERT_VEC3(census_at(scene, 1).bounds.high, 10, 0, 0);
}

FBX_TEST(a_clip_may_show_what_is_hidden_at_rest, 1)
{
    struct scene *scene = load_fbx(ENCODING,
        MODEL("1", "a", P("Visibility", "0")) TRIANGLE("2", "")
        CLIP CURVE("3", "0," ONE_SECOND "," TWO_SECONDS, "0,1,1"),
        SHOWN LINK("21", "20") DRIVE("3", "1", "Visibility", "Visibility"));
    ASSERT_VEC3(census_at(scene, 0.5).bounds.high, 0, 0, 0);
    ASSERT_VEC3(census_at(scene, 1.5).bounds.high, 1, 2, 0);
}

FBX_TEST(a_bone_moves_its_points_from_where_they_were_bound_and_no_others, 1)
{
    struct scene *scene = load_fbx(ENCODING,
        MODEL("1", "a", "") TRIANGLE("2", "") MODEL("3", "bone", P("Lcl Translation", "7,0,0"))
        OBJECT("Deformer", "4", "", "Skin", "", "")
        OBJECT("Deformer", "5", "", "Cluster", "", ARRAY_OF("Indexes", "1") ARRAY_OF("Weights", "1")
               ARRAY_OF("Transform", "1,0,0,0, 0,1,0,0, 0,0,1,0, -4,0,0,1")),
        SHOWN LINK("3", "0") LINK("4", "2") LINK("5", "4") LINK("3", "5"));
    const struct box box = census_at(scene, 0).bounds;
    ASSERT_VEC3(box.low, 0, 0, 0);
    ASSERT_VEC3(box.high, 4, 2, 0);
}

static const char *const faults[][2] = {
    { "FBXHeaderExtension: {\nFBXVersion: 6100\n}\n", "FBX 6.1 is too old" },
    { "FBXHeaderExtension: {\n}\nObjects: {\n", "a.fbx:4:1: the file is cut short" },
    { "FBXHeaderExtension: {\n}\n  7\n", "a.fbx:3:3: expected a name" },
    { "FBXHeaderExtension: {\n}\nObjects: {\n" MODEL("1", "a", "")
      OBJECT("Geometry", "2", "", "Mesh", "", ARRAY_OF("Vertices", "0,0,0") ARRAY_OF("PolygonVertexIndex", "0,0,-4"))
      "}\nConnections: {\n" SHOWN "}\n", "the mesh 'a' has no vertex 3" },
    { "Kaydara FBX Binary  ", "at byte 0: the file is cut short" },
};
/* clang-format on */

LOOP_TEST(a_fault_names_its_place, COUNT_OF(faults))
{
    put("a.fbx", faults[_i][0]);
    ASSERT_HOLDS(refusal("a.fbx"), faults[_i][1]);
}
