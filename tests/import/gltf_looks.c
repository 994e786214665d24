#include <stdio.h>
#include <webp/encode.h>

#include "import/glb.h"

#define PAINTED_MESH "'meshes': [{'primitives': [{'material': 0, 'attributes': {'POSITION': 0}}]}]"
#define GREEN_TEXTURE                                                \
    "'textures': [{'source': 0, 'sampler': 0}], 'images': [{'uri': " \
    "'data:,P6%%201%%201%%20255%%200zA'}],"                          \
    " 'samplers': [{'wrapS': 33071, 'wrapT': 33648, 'magFilter': 9728}]"

static struct scene *load_material(const char *members)
{
    ADD_TRIANGLE();
    put_glb(PAINTED_MESH ", " GREEN_TEXTURE ", 'materials': [{%s}]", members);
    return load("a.glb");
}

TEST(factors_arrive_as_given)
{
    const struct material *material = material_of(
        load_material("'pbrMetallicRoughness': {'baseColorFactor': [0.1, 0.2, 0.3, 0.4], "
                      "'roughnessFactor': 0.25}, 'alphaMode': 'MASK',"
                      " 'alphaCutoff': 0.3, 'emissiveFactor': [1, 0, 0.5], 'extensions': "
                      "{'KHR_materials_emissive_strength': {'emissiveStrength': 4},"
                      " 'KHR_materials_clearcoat': {'clearcoatFactor': 0.7}, "
                      "'KHR_materials_sheen': {'sheenColorFactor': [0, 0.6, 0]}}"),
        0);
    ASSERT_COLOR(material->color, 0.1, 0.2, 0.3);
    ASSERT_COLOR(material->emissive, 4, 0, 2);
    ASSERT_COLOR(material->sheen, 0, 0.6, 0);
    ck_assert_int_eq(material->model, MATERIAL_PBR);
    ck_assert_int_eq(material->alpha_mode, ALPHA_MASK);
    ck_assert(!material->double_sided);
    ck_assert_float_eq(material->opacity, 0.4f);
    ck_assert_float_eq(material->alpha_cutoff, 0.3f);
    ck_assert_float_eq(material->clearcoat, 0.7f);
    ck_assert_float_eq(material->metallic, 1);
    ck_assert_float_eq(material->roughness, 0.25f);
}

TEST(a_mesh_without_a_material_gets_that_of_the_specification)
{
    ADD_TRIANGLE();
    put_glb(TRIANGLE_MESH);
    const struct material *material = material_of(load("a.glb"), 0);
    ASSERT_COLOR(material->color, 1, 1, 1);
    ck_assert_float_eq(material->metallic, 1);
    ck_assert_float_eq(material->roughness, 1);
}

TEST(a_map_has_its_sampler_set_and_transform)
{
    const struct scene *scene =
        load_material("'extensions': {'KHR_materials_unlit': {}}, 'pbrMetallicRoughness': "
                      "{'baseColorTexture': {'index': 0, 'extensions':"
                      " {'KHR_texture_transform': {'texCoord': 1, 'offset': [5, 6], 'scale': [2, "
                      "3], 'rotation': 1.5707963}}}}");
    const struct map *map = &material_of(scene, 0)->maps[MAP_COLOR];
    ck_assert_int_eq(material_of(scene, 0)->model, MATERIAL_UNLIT);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    ck_assert_uint_eq(map->uv_set, 1);
    ck_assert_int_eq(map->sampler.filter, FILTER_NEAREST_WHEN_ENLARGED);
    ck_assert_int_eq(map->sampler.wrap[0], WRAP_CLAMP);
    ck_assert_int_eq(map->sampler.wrap[1], WRAP_MIRROR);
    ASSERT_VEC3(vec3_from_floats(map->transform[0]), 0, 3, 5);
    ASSERT_VEC3(vec3_from_floats(map->transform[1]), -2, 0, 6);
}

#define GLOSSY(members) "'extensions': {'KHR_materials_pbrSpecularGlossiness': {" members "}}"

TEST(a_specular_material_with_no_diffuse_is_a_metal)
{
    const struct material *material =
        material_of(load_material(GLOSSY("'diffuseFactor': [0, 0, 0, 1], 'specularFactor': [1, "
                                         "0.7, 0.3], 'glossinessFactor': 0.8")),
                    0);
    ASSERT_COLOR(material->color, 1, 0.7, 0.3);
    ASSERT_NEAR(material->metallic, 1);
    ASSERT_NEAR(material->roughness, 0.2);
}

TEST(a_specular_map_is_converted_pixel_by_pixel)
{
    const struct scene *scene =
        load_material(GLOSSY("'diffuseFactor': [0, 0, 0, 1], 'glossinessFactor': 0.8, "
                             "'specularGlossinessTexture': {'index': 0}"));
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    ck_assert_uint_eq(first_texel(scene, MAP_METAL_ROUGH), 0xff33ffff);
}

TEST(a_specular_map_keeps_coordinates_of_its_own)
{
    const struct scene *scene = load_material(GLOSSY(
        "'diffuseTexture': {'index': 0}, 'glossinessFactor': 0.8, 'specularFactor': [0, 0, 0],"
        " 'specularGlossinessTexture': {'index': 0, 'texCoord': 1}"));
    const struct map *maps = material_of(scene, 0)->maps;
    ck_assert_uint_eq(maps[MAP_COLOR].uv_set, 0);
    ck_assert_uint_eq(maps[MAP_METAL_ROUGH].uv_set, 1);
    ck_assert_uint_eq(first_texel(scene, MAP_METAL_ROUGH), 0xff3300ff);
}

TEST(sheen_has_a_map_of_its_roughness)
{
    const struct scene *scene = load_material(
        "'extensions': {'KHR_materials_sheen': {'sheenRoughnessTexture': {'index': 0}}}");
    ck_assert_uint_eq(first_texel(scene, MAP_SHEEN_ROUGHNESS), 0x307a41ff);
}

TEST(the_factors_of_optics_arrive_as_given)
{
    const struct scene *scene = load_material(
        "'extensions': {'KHR_materials_transmission': {'transmissionFactor': 0.9},"
        " 'KHR_materials_volume': {'thicknessFactor': 3, 'attenuationDistance': 2,"
        "  'attenuationColor': [0.25, 1, 1]},"
        " 'KHR_materials_ior': {'ior': 1.75}, 'KHR_materials_dispersion': {'dispersion': 4},"
        " 'KHR_materials_specular': {'specularFactor': 0.5, 'specularColorFactor': [5, 1, 0]},"
        " 'KHR_materials_iridescence': {'iridescenceFactor': 0.75, 'iridescenceIor': 2,"
        "  'iridescenceThicknessMinimum': 600, 'iridescenceThicknessMaximum': 200},"
        " 'KHR_materials_anisotropy': {'anisotropyStrength': 0.125,"
        "  'anisotropyRotation': 1.5707963267949},"
        " 'KHR_materials_diffuse_transmission': {'diffuseTransmissionFactor': 0.375,"
        "  'diffuseTransmissionColorFactor': [0, 0.5, 1]}}");
    const struct material *material = material_of(scene, 0);
    const struct optics given = { 1.75f, 0.5f,   { 5, 1, 0 }, 3,      { 0.25f, 1, 1 },
                                  2,     4,      0.75f,       2,      600,
                                  200,   0.125f, 90,          0.375f, { 0, 0.5f, 1 } };
    ck_assert_mem_eq(&material->optics, &given, sizeof given);
    ck_assert_float_eq(material->transmission, 0.9f);
    ck_assert_int_eq(material->alpha_mode, ALPHA_OPAQUE);
    ck_assert(material_refracts(material));
    ck_assert_uint_eq(scene->warnings.count, 0);
}

static const struct {
    const char *extension, *factor, *texture;
    enum map_slot slot;
} optics_maps[] = {
    { "volume", "thicknessFactor", "thickness", MAP_THICKNESS },
    { "specular", "specularFactor", "specular", MAP_SPECULAR },
    { "specular", "specularFactor", "specularColor", MAP_SPECULAR_COLOR },
    { "iridescence", "iridescenceFactor", "iridescence", MAP_IRIDESCENCE },
    { "iridescence", "iridescenceFactor", "iridescenceThickness", MAP_IRIDESCENCE_THICKNESS },
    { "anisotropy", "anisotropyStrength", "anisotropy", MAP_ANISOTROPY },
    { "diffuse_transmission", "diffuseTransmissionFactor", "diffuseTransmission",
      MAP_DIFFUSE_TRANSMISSION },
    { "diffuse_transmission", "diffuseTransmissionFactor", "diffuseTransmissionColor",
      MAP_DIFFUSE_TRANSMISSION_COLOR },
};

LOOP_TEST(the_maps_of_optics_reach_their_slots, COUNT_OF(optics_maps))
{
    char members[256];
    snprintf(members, sizeof members,
             "'extensions': {'KHR_materials_transmission': {'transmissionFactor': 1},"
             " 'KHR_materials_%s': {'%s': 1, '%sTexture': {'index': 0}}}",
             optics_maps[_i].extension, optics_maps[_i].factor, optics_maps[_i].texture);
    ck_assert_uint_eq(first_texel(load_material(members), optics_maps[_i].slot), 0x307a41ff);
}

static const char *const alpha_modes[] = {
    [ALPHA_OPAQUE] = "OPAQUE", [ALPHA_MASK] = "MASK", [ALPHA_BLEND] = "BLEND"
};

static void add_webp(void)
{
    uint8_t *webp;
    const size_t size = WebPEncodeLosslessRGBA((uint8_t[]){ 1, 2, 3, 200 }, 1, 1, 4, &webp);
    add_array("SCALAR", 5121, "", webp, size);
    WebPFree(webp);
}

LOOP_TEST(glass_keeps_its_own_alpha_mode, COUNT_OF(alpha_modes))
{
    ADD_TRIANGLE();
    add_webp();
    put_glb(PAINTED_MESH
            ", 'images': [{'bufferView': 1}], 'textures': [{'source': 0}],"
            " 'materials': [{'alphaMode': '%s', 'alphaCutoff': 0.9,"
            " 'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}},"
            " 'extensions': {'KHR_materials_transmission': {'transmissionFactor': 1}}}]",
            alpha_modes[_i]);
    const struct scene *scene = load("a.glb");
    ck_assert_int_eq(material_of(scene, 0)->alpha_mode, _i);
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x010203c8);
}

TEST(a_coat_has_its_own_normal_scale)
{
    /* (48, 122, 65) leans along x by -79.5 in -62.5; a tenth of that is (-0.126, -0.009, -0.992).
     */
    const struct scene *scene =
        load_material("'extensions': {'KHR_materials_clearcoat': {'clearcoatFactor': 1,"
                      " 'clearcoatNormalTexture': {'index': 0, 'scale': 0.1}}}");
    ck_assert_uint_eq(first_texel(scene, MAP_CLEARCOAT_NORMAL), 0x6f7e01ff);
}

TEST(lost_maps_leave_neither_a_glow_nor_a_mirror)
{
    ADD_TRIANGLE();
    put_glb(PAINTED_MESH
            ", 'textures': [{'extensions': {'KHR_texture_basisu': {'source': 0}}}],"
            " 'materials': [{'emissiveFactor': [1, 1, 1], 'emissiveTexture': {'index': 0},"
            " 'pbrMetallicRoughness': {'metallicRoughnessTexture': {'index': 0}}}]");
    const struct scene *scene = load("a.glb");
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "KHR_texture_basisu");
    ASSERT_COLOR(material_of(scene, 0)->emissive, 0, 0, 0);
    ASSERT_NEAR(material_of(scene, 0)->metallic, 0);
}

LOOP_TEST(a_diffuse_map_shows_where_the_specular_is_lost_or_unsaid, 2)
{
    const struct scene *scene =
        load_material(_i ? GLOSSY("'diffuseTexture': {'index': 0}")
                         : GLOSSY("'diffuseTexture': {'index': 0}, 'specularFactor': [1, 1, 1],"
                                  " 'specularGlossinessTexture': {'index': 7}"));
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR), 0x307a41ff);
    ASSERT_COLOR(material_of(scene, 0)->color, 1, 1, 1);
    ASSERT_NEAR(material_of(scene, 0)->metallic, 0);
}

TEST(a_few_points_are_large_even_with_a_material)
{
    ADD_TRIANGLE();
    put_glb("'materials': [{}], 'meshes': [{'primitives': [{'mode': 0, 'material': 0, "
            "'attributes': {'POSITION': 0}}]}]");
    ASSERT_NEAR(material_of(load("a.glb"), 0)->point_size, 12);
}

TEST(a_lost_webp_gives_way_to_its_fallback)
{
    ADD_TRIANGLE();
    add_webp();
    put_glb(PAINTED_MESH
            ", 'materials': [{'emissiveTexture': {'index': 0}}],"
            " 'images': [{'uri': 'gone.webp'}, {'bufferView': 1}],"
            " 'textures': [{'source': 1, 'extensions': {'EXT_texture_webp': {'source': 0}}}]");
    ck_assert_uint_eq(first_texel(load("a.glb"), MAP_EMISSIVE), 0x010203c8);
}

TEST(webp_is_preferred_to_its_fallback)
{
    ADD_TRIANGLE();
    add_webp();
    put_glb(PAINTED_MESH
            ", 'materials': [{'emissiveTexture': {'index': 0}}], 'images': [{'uri': 'gone.png'}, "
            "{'bufferView': 1}],"
            " 'textures': [{'source': 0, 'extensions': {'EXT_texture_webp': {'source': 1}}}]");
    ck_assert_uint_eq(first_texel(load("a.glb"), MAP_EMISSIVE), 0x010203c8);
}

static const char *const uris[][2] = {
    { "my%20paint.ppm", "my paint.ppm" },
    { "100%25.ppm", "100%25.ppm" },
    { "5% off.ppm", "5% off.ppm" },
    { " my%20\\npaint.ppm\\r ", "my paint.ppm" },
    { "https://example.org/paint%20#2.ppm?v=3", "paint #2.ppm" },
    { "why?.ppm", "why?.ppm" },
};

LOOP_TEST(a_uri_is_unescaped_and_then_taken_as_it_is, COUNT_OF(uris))
{
    put(uris[_i][1], GREEN_PICTURE);
    ADD_TRIANGLE();
    put_glb(PAINTED_MESH ", 'materials': [{'normalTexture': {'index': 0}}], 'textures': "
                         "[{'source': 0}], 'images': [{'uri': '%s'}]",
            uris[_i][0]);
    ck_assert_uint_eq(first_texel(load("a.glb"), MAP_NORMAL), 0x307a41ff);
}

TEST(required_extensions_of_the_look_are_warnings)
{
    ADD_TRIANGLE();
    put_glb(PAINTED_MESH ", 'materials': [{'extensions': {'X_sparkle': {}}}], "
                         "'extensionsRequired': ['KHR_texture_basisu', 'X_sparkle']");
    const struct scene *scene = load("a.glb");
    ck_assert_uint_eq(scene->warnings.count, 2);
    ASSERT_HOLDS(scene->warnings.items[0], "KHR_texture_basisu");
    ASSERT_HOLDS(scene->warnings.items[1], "X_sparkle");
}

TEST(a_variant_swaps_materials)
{
    ADD_TRIANGLE();
    put_glb("'extensions': {'KHR_materials_variants': {'variants': [{'name': 'plain'}, {'name': "
            "'navy'}]}},"
            " 'materials': [{'name': 'usual'}, {'name': 'blue'}], 'meshes': [{'primitives': "
            "[{'material': 0, 'attributes': {'POSITION': 0},"
            " 'extensions': {'KHR_materials_variants': {'mappings': [{'material': 1, 'variants': "
            "[1]}]}}}]}]");
    struct load_request request = DEFAULT_REQUEST;
    request.options.variant = "navy";
    ck_assert_str_eq(material_of(try_load("a.glb", request, NULL), 0)->name, "blue");
    request.options.variant = "plain";
    ck_assert_str_eq(material_of(try_load("a.glb", request, NULL), 0)->name, "usual");
}

/* How brightly a lamp of so many candela lights the middle of the triangle from 2 away. */
static double brightness_from(double candela)
{
    put_glb(TRIANGLE_MESH ", 'nodes': [{'mesh': 0}, {'translation': [0.5, 1, 2], 'extensions': "
                          "{'KHR_lights_punctual': {'light': 0}}}],"
                          " 'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'spot', "
                          "'intensity': %f, 'spot': {'outerConeAngle': 0.5}}]}}",
            candela);
    const struct light *light = &load("a.glb")->lights.items[0];
    ASSERT_NEAR(radians(light->angle), 0.5);
    ck_assert(light->squares_ramp);
    return light->intensity /
           (light->attenuation[0] + light->attenuation[1] * 2 + light->attenuation[2] * 4);
}

TEST(lights_keep_their_units_unless_they_would_blind)
{
    ADD_TRIANGLE();
    ASSERT_NEAR(brightness_from(10), 10 / M_PI / 4);
    ASSERT_NEAR(brightness_from(54000), 1.5);
}

TEST(a_camera_looks_along_its_node_to_the_depth_of_the_model)
{
    ADD_TRIANGLE();
    put_glb(
        TRIANGLE_MESH
        ", 'nodes': [{'mesh': 0}, {'name': 'side', 'camera': 0, 'translation': "
        "[9, 0, 0], 'rotation': [0, 0.70710678, 0, 0.70710678]}],"
        " 'cameras': [{'type': 'perspective', 'perspective': {'yfov': 0.5}, 'orthographic': {}}]");
    struct scene *scene = load("a.glb");
    census_at(scene, 0);
    const struct view view =
        camera_view(scene, &scene->cameras.items[scene_find_camera(scene, "side")], 0, 1);
    ASSERT_VEC3(view.eye, 9, 0, 0);
    ASSERT_VEC3(view.target, 0.5, 0, 0);
    ASSERT_NEAR(radians(view.fov), 0.5);
    ck_assert_int_eq(view.projection, PROJECTION_PERSPECTIVE);
}

LOOP_TEST(a_narrow_viewport_does_not_crop_a_camera, 2)
{
    ADD_TRIANGLE();
    put_glb(TRIANGLE_MESH
            ", 'nodes': [{'mesh': 0}, {'camera': 0, 'translation': [0, 0, 1]}], 'cameras': [{%s}]",
            _i ? "'type': 'perspective', 'perspective': {'yfov': 1.5707963, 'aspectRatio': 2}"
               : "'type': 'orthographic', 'orthographic': {'xmag': 2, 'ymag': 1}");
    struct scene *scene = load("a.glb");
    census_at(scene, 0);
    const struct camera *camera = &scene->cameras.items[scene_find_camera(scene, "0")];
    ASSERT_NEAR(camera_view(scene, camera, 0, 3).height, 2);
    ASSERT_NEAR(camera_view(scene, camera, 0, 0.5).height, 8);
}

TEST(an_extension_that_is_used_but_not_drawn_is_named)
{
    ADD_TRIANGLE();
    put_glb(
        "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'material': 0}]}],"
        " 'extensionsUsed': ['ACME_never_used'], 'extensions': {'KHR_xmp_json_ld': {}},"
        " 'materials': [{'extensions': {'ACME_materials_fur': {}, 'KHR_materials_unlit': {}}}]");
    const struct scene *scene = load("a.glb");
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "ACME_materials_fur");
}

LOOP_TEST(only_an_old_vrm_figure_is_turned_round, 2)
{
    ADD_TRIANGLE();
    put_glb(TRIANGLE_MESH ", 'extensions': {'%s': {}}", _i ? "VRM" : "VRMC_vrm");
    ASSERT_VEC3(census_at(load("a.glb"), 0).bounds.low, -_i, 0, 0);
}
