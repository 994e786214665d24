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
