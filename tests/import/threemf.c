#include "fuzz/archive.h"
#include "import/fixture.h"

#define ROOT "=== 3D/3dmodel.model\n"
#define TRIANGLE(more) "<triangle v1='0' v2='1' v3='2' " more "/>"
#define MESH(triangles)                                                                          \
    "<mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/><vertex x='0' y='0' " \
    "z='2'/></vertices><triangles>" triangles "</triangles></mesh>"
#define OBJECT(id, more, content) "<object id='" id "' " more ">" content "</object>"
#define MODEL(resources, item)                                                \
    "<model><resources>" resources "</resources><build><item objectid='" item \
    "'/></build></model>\n"

static const char *put_package(const char *text)
{
    struct bytes archive = archive_from_text(text, strlen(text));
    put_bytes("a.3mf", archive.data, archive.size);
    bytes_finish(&archive);
    return "a.3mf";
}

TEST(components_reach_into_other_parts_whose_ids_are_their_own)
{
    const struct scene_census census = census_at(
        load(put_package("=== _rels/.rels\n<Relationships><Relationship "
                         "Target='/Main%20part.MODEL' Type='x/3dmodel'/></Relationships>"
                         "=== main part.model\n" MODEL(
                             OBJECT("1", "",
                                    "<components><component objectid='1' q:path='/b.model' "
                                    "transform='2 0 0 0 2 0 0 0 2 5 0 0'/>"
                                    "<component objectid='1' q:path='/b.model'/></components>"),
                             "1") "=== b.model\n" MODEL(OBJECT("1", "", MESH(TRIANGLE(""))), "1"))),
        0);
    ck_assert_uint_eq(census.triangles, 2);
    ASSERT_VEC3(census.bounds.high, 7, 4, 0);
}

TEST(an_object_takes_its_base_material)
{
    const struct scene *scene =
        load(put_package(ROOT MODEL("<basematerials id='1'><base displaycolor='#000000'/><base "
                                    "displaycolor='#FF000033'/></basematerials>" OBJECT(
                                        "2", "pid='1' pindex='1'", MESH(TRIANGLE(""))),
                                    "2")));
    ASSERT_COLOR(material_of(scene, 0)->color, 1, 0, 0);
    ASSERT_NEAR(material_of(scene, 0)->opacity, 0.2);
}

TEST(corners_take_colours_of_their_own)
{
    const struct scene *scene =
        load(put_package(ROOT MODEL("<m:colorgroup id='1'><m:color color='#102030'/><m:color "
                                    "color='#405060'/></m:colorgroup>" OBJECT(
                                        "2", "", MESH(TRIANGLE("pid='1' p1='0' p2='1' p3='0'"))),
                                    "2")));
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 0, 0, 0 }), 0x102030);
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 1, 0, 0 }), 0x405060);
}

TEST(textures_come_from_the_archive)
{
    const struct scene *scene = load(put_package("=== t.ppm\n" GREEN_PICTURE ROOT MODEL(
        "<m:texture2d id='1' path='/t.ppm'/><m:texture2dgroup id='2' texid='1'><m:tex2coord u='0' "
        "v='0.25'/></m:texture2dgroup>" OBJECT("3", "", MESH(TRIANGLE("pid='2' p1='0'"))),
        "3")));
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    ASSERT_NEAR(mesh_of(scene, 0)->uvs[0][0][1], 0.75);
}

#define FILAMENTS                                                  \
    "=== Metadata/project_settings.config\n{\"filament_colour\": " \
    "[\n\"#FF0000\",\n\"#00FF00\",\n\"#0000FF\"]}"

static const struct {
    const char *package;
    struct color color;
} projects[] = {
    { ROOT MODEL(OBJECT("1", "", MESH(TRIANGLE(""))) OBJECT("2", "", MESH(TRIANGLE(""))) OBJECT(
                     "3", "",
                     "<components><component objectid='1'/><component objectid='2'/></components>"),
                 "3") FILAMENTS "=== Metadata/model_settings.config\n<config><object "
                                "id='3'><metadata key='extruder' value='2'/>"
                                "<part id='1' subtype='normal_part'/><part id='2' "
                                "subtype='modifier_part'/></object></config>",
      { 0, 1, 0 } },
    { ROOT MODEL(OBJECT("1", "", MESH(TRIANGLE("paint_color='0C'"))), "1") FILAMENTS, { 0, 0, 1 } },
    { ROOT MODEL(OBJECT("1", "", MESH(TRIANGLE("") TRIANGLE(""))),
                 "1") "=== Metadata/Slic3r_PE.config\n; extruder_colour = \"\"\n; filament_colour "
                      "= #FF0000;#00FF00\n"
                      "=== Metadata/Slic3r_PE_model.config\n<config><object id='1'><volume "
                      "firstid='0' lastid='0'>"
                      "<metadata key='volume_type' value='SupportBlocker'/></volume><volume "
                      "firstid='1' lastid='1'/></object></config>",
      { 1, 0, 0 } },
};

LOOP_TEST(a_slicer_project_shows_what_is_printed_in_its_filament, COUNT_OF(projects))
{
    struct scene *scene = load(put_package(projects[_i].package));
    ASSERT_COLOR(material_of(scene, 0)->color, projects[_i].color.r, projects[_i].color.g,
                 projects[_i].color.b);
    ck_assert_uint_eq(census_at(scene, 0).triangles, 1);
}

static const char *const faults[][2] = {
    { ROOT "<model><resources/><build/></model>", "empty" },
    { ROOT MODEL("", "4"), "3D/3dmodel.model has no object 4" },
    { ROOT MODEL(OBJECT("1", "", "<components><component objectid='1'/></components>"), "1"),
      "a component of itself" },
    { ROOT MODEL(OBJECT("1", "", MESH("\n<triangle v1='0' v2='1' v3='3'/>")), "1"),
      "3dmodel.model:2:1: there is no vertex '3'" },
    { ROOT "<model>\n<a></b>", "3dmodel.model:2:6: this is not valid XML" },
    { ROOT "<!DOCTYPE model [<!ENTITY a 'b'>]><model/>", "document type" },
    { "=== notes.txt\nhello", "not a model" },
};

LOOP_TEST(a_fault_names_its_part, COUNT_OF(faults))
{
    ASSERT_HOLDS(refusal(put_package(faults[_i][0])), faults[_i][1]);
}

/* The colour, as 0xrrggbb, of the triangle that covers a place in the file's xz plane. */
static uint32_t color_over(const struct mesh *mesh, double x, double z)
{
    for (uint32_t first = 0; first < mesh->index_count; first += 3) {
        int inside = 0;
        for (uint32_t i = 0; i < 3; i++) {
            const float *from = mesh->positions[mesh->indices[first + i]];
            const float *to = mesh->positions[mesh->indices[first + (i + 1) % 3]];
            inside += (to[0] - from[0]) * (z - from[2]) > (to[2] - from[2]) * (x - from[0]);
        }
        const uint8_t *color = mesh->colors[mesh->indices[first]];
        if (inside == 3)
            return (uint32_t)(color[0] << 16 | color[1] << 8 | color[2]);
    }
    ck_abort_msg("no triangle is there");
    return 0;
}

#define PAINTED(attribute) ROOT MODEL(OBJECT("1", "", MESH(TRIANGLE(attribute))), "1") FILAMENTS

/* Near each of the three corners. */
static const struct {
    const char *package;
    uint32_t colors[3];
} paintings[] = {
    { PAINTED("paint_color='080C43'"), { 0xff0000, 0x00ff00, 0x0000ff } },
    { PAINTED("slic3rpe:mmu_segmentation='80C1'"), { 0x00ff00, 0x00ff00, 0x0000ff } },
    { PAINTED("paint_color='0C49'"), { 0x0000ff, 0xff0000, 0xff0000 } },
    { PAINTED("paint_color='80C46'"), { 0xff0000, 0x00ff00, 0x0000ff } },
    { PAINTED("paint_color='800030003'"), { 0x00ff00, 0xff0000, 0xff0000 } },
};

LOOP_TEST(a_brush_paints_pieces_of_a_triangle, COUNT_OF(paintings))
{
    static const double places[3][2] = { { 0.1, 0.05 }, { 0.9, 0.05 }, { 0.07, 1.8 } };
    const struct mesh *mesh = mesh_of(load(put_package(paintings[_i].package)), 0);
    for (int i = 0; i < 3; i++)
        ck_assert_uint_eq(color_over(mesh, places[i][0], places[i][1]), paintings[_i].colors[i]);
}

#define BASES                                                    \
    "<basematerials id='1'><base displaycolor='#FF0000'/><base " \
    "displaycolor='#00FF00'/></basematerials>"
#define COLORS(id, color) "<m:colorgroup id='" id "'><m:color color='" color "'/></m:colorgroup>"
#define TEXTURE                                                                                 \
    "<m:texture2d id='7' path='/t.ppm'/><m:texture2dgroup id='3' texid='7'><m:tex2coord u='0' " \
    "v='0'/></m:texture2dgroup>"
#define STACK(more) "<m:multiproperties id='9' " more "><m:multi pindices='0'/></m:multiproperties>"
#define STACKED(groups)                     \
    "=== t.ppm\n" GREEN_PICTURE ROOT MODEL( \
        groups OBJECT("5", "", MESH(TRIANGLE("pid='9' p1='0'"))), "5")

static const struct {
    const char *package;
    struct color color;
} blends[] = {
    { STACKED(BASES COLORS("2", "#0000FF80") STACK("pids='1 2'")), { 0.5f, 0, 0.5f } },
    { STACKED(BASES COLORS("2", "#00000000") STACK("pids='1 2'")), { 1, 0, 0 } },
    { STACKED(BASES COLORS("2", "#0000FF80") STACK("pids='1 2' blendmethods='multiply'")),
      { 0, 0, 1 } },
    { STACKED(BASES "<m:compositematerials id='9' matid='1' matindices='0 1'><m:composite "
                    "values='0.1 0.3'/></m:compositematerials>"),
      { 0.25f, 0.75f, 0 } },
};

LOOP_TEST(colours_blend_in_linear_light, COUNT_OF(blends))
{
    const struct material *material = material_of(load(put_package(blends[_i].package)), 0);
    const struct color color = material->color, wanted = blends[_i].color;
    ASSERT_VEC3_WITHIN(0.01, ((struct vec3){ color.r, color.g, color.b }), wanted.r, wanted.g,
                       wanted.b);
    ASSERT_NEAR(material->opacity, 1);
}

LOOP_TEST(a_texture_lies_over_the_colour_beneath_it, 2)
{
    const struct scene *scene = load(put_package(
        _i ? STACKED(COLORS("2", "#102030") TEXTURE STACK("pids='2 3' blendmethods='multiply'"))
           : STACKED(COLORS("2", "#102030") TEXTURE STACK("pids='2 3'"))));
    ck_assert_uint_eq(color_at(mesh_of(scene, 0), (struct vec3){ 0, 0, 0 }), 0x102030);
    ck_assert_uint_eq(first_texel(scene, MAP_LAYER), 0x307a41ff);
    ck_assert_int_eq(material_of(scene, 0)->layer_blend, _i ? LAYER_MULTIPLY : LAYER_MIX);
}

TEST(what_lies_beneath_the_top_texture_becomes_one_picture)
{
    const struct scene *scene = load(put_package(
        STACKED(COLORS("2", "#FF00FF") TEXTURE STACK("pids='2 3 3' blendmethods='multiply mix'"))));
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x300041ff);
    ck_assert_uint_eq(material_of(scene, 0)->maps[MAP_LAYER].uv_set, 1);
    ck_assert_ptr_nonnull(mesh_of(scene, 0)->uvs[1]);
    ck_assert_uint_eq(scene->warnings.count, 0);
}

#define LATTICE(more, beam)                                                                \
    ROOT MODEL(OBJECT("1", "",                                                             \
                      "<mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='0' y='0' "    \
                      "z='10'/></vertices><b:beamlattice radius='1' minlength='0.1' " more \
                      "><b:beams><b:beam v1='0' v2='1' " beam                              \
                      "/></b:beams></b:beamlattice></mesh>"),                              \
               "1")

static const struct {
    const char *package;
    double width, height;
} lattices[] = {
    { LATTICE("", ""), 2, 12 },
    { LATTICE("cap='butt'", "r1='1' r2='3'"), 6, 10 },
    { LATTICE("cap='butt'", "cap2='sphere'"), 2, 11 },
    { LATTICE("b2:ballmode='all' b2:ballradius='2'", ""), 4, 14 },
};

LOOP_TEST(beams_and_balls_are_solids, COUNT_OF(lattices))
{
    struct scene *scene = load(put_package(lattices[_i].package));
    ck_assert_uint_eq(scene->warnings.count, 0);
    ck_assert(!material_of(scene, 0)->double_sided);
    ASSERT_VEC3(box_size(census_at(scene, 0).bounds), lattices[_i].width, lattices[_i].height,
                lattices[_i].width);
}
