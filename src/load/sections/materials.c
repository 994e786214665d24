/* `materials`, and the `material` of a node. */
#include <errno.h>

#include "load/sections/sections.h"

#define MATERIAL(member) INTO(struct material, member)

const struct type type_shading = { CHOICES(
    { "phong", SHADING_PHONG }, { "gouraud", SHADING_GOURAUD }, { "flat", SHADING_FLAT }) };
const struct type type_highlight = { CHOICES({ "blinn", HIGHLIGHT_BLINN },
                                             { "phong", HIGHLIGHT_PHONG }) };
const struct type type_style = { CHOICES({ "solid", STYLE_SOLID }, { "wireframe", STYLE_WIREFRAME },
                                         { "hidden-line", STYLE_HIDDEN_LINE },
                                         { "edges", STYLE_EDGES }) };

static const struct key pattern_keys[] = {
    { "type",
      ONE_OF({ "checker", PATTERN_CHECKER }, { "stripes", PATTERN_STRIPES },
             { "noise", PATTERN_NOISE }, { "marble", PATTERN_MARBLE }, { "wood", PATTERN_WOOD }),
      "Its kind.", INTO(struct pattern, kind), .required = true },
    { "color", &type_color, "What alternates with the material's.", INTO(struct pattern, color) },
    { "size", A_NUMBER(1e-9, TYPE_MAX_NUMBER), "Of one cell, stripe, blot, vein or ring.",
      INTO(struct pattern, size) },
    { "turbulence", A_NUMBER(0, 100), "How far veins and rings are bent.",
      INTO(struct pattern, turbulence) },
    { 0 },
};

static const struct key wave_keys[] = {
    { "height", &type_not_negative, "Of the longest wave.", INTO(struct waves, height) },
    { "length", A_NUMBER(1e-9, TYPE_MAX_NUMBER), "From crest to crest.",
      INTO(struct waves, length) },
    { "speed", &type_number, "In units a second.", INTO(struct waves, speed) },
    { 0 },
};

static const struct key layer_keys[] = {
    { "blend", ONE_OF({ "mix", LAYER_MIX }, { "multiply", LAYER_MULTIPLY }, { "add", LAYER_ADD }),
      "How it joins the colour below.", MATERIAL(layer_blend) },
    { "amount", &type_share, "A factor on its alpha.", MATERIAL(layer_amount) },
    { 0 },
};

static const struct key classic_keys[] = {
    { "specular", &type_color, "The colour of highlights.", MATERIAL(specular) },
    { "shininess", &type_not_negative, "Higher makes them smaller.", MATERIAL(shininess) },
    { "specular_model", &type_highlight, "In place of render.specular.", MATERIAL(highlight) },
    { "reflectivity", EITHER(&type_share, &type_color), "How much of its surroundings it mirrors.",
      MATERIAL(reflectivity) },
    { "reflection", &type_environment_source, "What it mirrors, in place of the environment." },
    { "sphere_map", &type_file, "A picture of a mirror ball, to mirror instead." },
    { 0 },
};

static const struct key optics_keys[] = {
    { "refraction", &type_bool,
      "False blends glass, without bending or blurring what is behind it.", MATERIAL(refracts) },
    { "ior", A_NUMBER(1, MAX_IOR), "The index of refraction.", MATERIAL(optics.ior) },
    { "thickness", &type_not_negative, "How far light travels inside; 0 for a thin wall.",
      MATERIAL(optics.thickness) },
    { "attenuation_color", &type_color, "What white light becomes inside.",
      MATERIAL(optics.attenuation_color) },
    { "attenuation_distance", A_NUMBER(1e-9, TYPE_MAX_NUMBER), "How far it travels to become that.",
      MATERIAL(optics.attenuation_distance) },
    { "dispersion", A_NUMBER(0, 100), "How far thick glass parts the colours.",
      MATERIAL(optics.dispersion) },
    { "specular_factor", &type_share, "A factor on what a non-metal reflects.",
      MATERIAL(optics.specular) },
    { "specular_color", &type_color, "The tint of that reflection, seen head-on.",
      MATERIAL(optics.specular_color) },
    { "iridescence", &type_share, "The strength of a thin film's colours.",
      MATERIAL(optics.iridescence) },
    { "iridescence_ior", A_NUMBER(1, MAX_IOR), "The film's index of refraction.",
      MATERIAL(optics.iridescence_ior) },
    { "iridescence_thickness", A_NUMBER(0, MAX_FILM_NANOMETERS), "In nanometres.",
      MATERIAL(optics.thickest_film) },
    { "iridescence_thickness_min", A_NUMBER(0, MAX_FILM_NANOMETERS), "Where its map is black.",
      MATERIAL(optics.thinnest_film) },
    { "anisotropy", &type_share, "How far highlights are drawn out, as on brushed metal.",
      MATERIAL(optics.anisotropy) },
    { "anisotropy_rotation", &type_number, "Their direction, in degrees from the texture's u axis.",
      MATERIAL(optics.anisotropy_rotation) },
    { "diffuse_transmission", &type_share, "How much light is scattered through, as in a leaf.",
      MATERIAL(optics.diffuse_transmission) },
    { "diffuse_transmission_color", &type_color, "The tint of that light.",
      MATERIAL(optics.diffuse_transmission_color) },
    { "transmission_map", &type_texture, "Its red multiplies transmission." },
    { "thickness_map", &type_texture, "Its green multiplies thickness." },
    { "specular_map", &type_texture, "Its alpha multiplies specular_factor." },
    { "specular_color_map", &type_texture, "A picture that multiplies specular_color." },
    { "iridescence_map", &type_texture, "Its red multiplies iridescence." },
    { "iridescence_thickness_map", &type_texture, "The film's thickness, in green." },
    { "anisotropy_map", &type_texture, "A direction in red and green, and a strength in blue." },
    { "diffuse_transmission_map", &type_texture, "Its alpha multiplies diffuse_transmission." },
    { "diffuse_transmission_color_map", &type_texture,
      "A picture that multiplies diffuse_transmission_color." },
    { 0 },
};

static const struct key physical_keys[] = {
    { "metallic", &type_share, "1 for a metal.", MATERIAL(metallic) },
    { "roughness", &type_share, "From polished to matt.", MATERIAL(roughness) },
    { "metallic_roughness_map", &type_texture, "Roughness in green and metal in blue." },
    { "occlusion_map", &type_texture, "How much ambient light arrives, in red." },
    { "clearcoat", &type_share, "The strength of a coat of varnish.", MATERIAL(clearcoat) },
    { "clearcoat_roughness", &type_share, "Of that coat.", MATERIAL(clearcoat_roughness) },
    { "sheen", &type_color, "The colour of a glow at grazing angles, as on velvet.",
      MATERIAL(sheen) },
    { "sheen_roughness", &type_share, "How far it spreads.", MATERIAL(sheen_roughness) },
    { "transmission", &type_share, "How much light passes through, as in glass.",
      MATERIAL(transmission) },
    { .include = optics_keys },
    { 0 },
};

static const struct key tint_keys[] = {
    { "color", &type_color, "It multiplies the texture and vertex colours.", MATERIAL(color) },
    { "emissive", &type_color, "Light of its own.", MATERIAL(emissive) },
    { "opacity", &type_share, "Below 1, what is behind shows through.", MATERIAL(opacity) },
    { 0 },
};

DEFINE_ANIMATION(material_animation, tint_keys);

static const struct key material_keys[] = {
    { .include = tint_keys },
    { .include = classic_keys },
    { .include = physical_keys },
    { "unlit", &type_bool, "Show the colour as it is, whatever the light." },
    { "double_sided", &type_bool, "Draw back faces too.", MATERIAL(double_sided) },
    { "alpha",
      ONE_OF({ "opaque", ALPHA_OPAQUE }, { "cutout", ALPHA_MASK }, { "blend", ALPHA_BLEND }),
      "What the texture's alpha does.", MATERIAL(alpha_mode) },
    { "alpha_cutoff", &type_share, "A cutout has holes below this.", MATERIAL(alpha_cutoff) },
    { "shading", &type_shading, "In place of render.shading.", MATERIAL(shading) },
    { "style", &type_style, "In place of render.style.", MATERIAL(style) },
    { "edge_color", &type_color, "Of the lines that a style draws.", MATERIAL(edge_color) },
    { "line_width", A_NUMBER(0, 256), "In pixels at 1080p.", MATERIAL(line_width) },
    { "point_size", A_NUMBER(0, 256), "In pixels at 1080p.", MATERIAL(point_size) },
    { "texture", &type_texture, "A picture that multiplies the colour." },
    { "layer", A_TEXTURE_WITH({ .include = layer_keys }), "A second picture, over the first." },
    { "emissive_map", &type_texture, "A picture that multiplies emissive." },
    { "normal_map", A_TEXTURE_WITH({ "strength", &type_number, "A factor on the slopes." }),
      "Normals in tangent space, with green up." },
    { "bump_map",
      A_TEXTURE_WITH({ "depth", A_NUMBER(-100, 100),
                       "How far white stands above black, in widths of the picture." }),
      "Heights that bend the normals." },
    { "pattern", A_MAP(pattern_keys), "A solid texture that needs no picture." },
    { "waves", A_MAP(wave_keys), "Ripples that travel over the xz plane." },
    { "animate", &material_animation, "Keyframes for color, emissive and opacity." },
    { 0 },
};

const struct type type_material = { TYPE_MAP, "material", .keys = material_keys };

/* A surface may be given more than white for effect, but not this much. */
#define BRIGHTEST_LIKELY_COLOR 16

/* A map switches on its effect. Where a scene has its own lights, glass that asks for nothing more
 * is blended, as version 1 of the format promises. */
static void imply_optics(const struct assembly *assembly, const struct value *map,
                         struct material *material)
{
    struct optics *optics = &material->optics;
    const bool has_lights = value_is(value_get(&assembly->document->root, "lights"), VALUE_LIST);
    material->refracts = value_bool(value_get(map, "refraction"),
                                    !has_lights || value_first_key_of(map, optics_keys));
    material->transmission = value_get(map, "transmission_map") ? 1 : 0;
    optics->iridescence =
        value_get(map, "iridescence_map") || value_get(map, "iridescence_thickness_map") ? 1 : 0;
    optics->anisotropy = value_get(map, "anisotropy_map") ? 1 : 0;
    optics->diffuse_transmission = value_get(map, "diffuse_transmission_map") ? 1 : 0;
    optics->attenuation_distance = (float)value_number(value_get(map, "thickness"), 0);
    if (!material->refracts &&
        value_number(value_get(map, "transmission"), material->transmission) > 0)
        material->alpha_mode = ALPHA_BLEND;
}

/* Chooses the lighting model by the keys that are given, with the defaults that these imply. */
static int imply_defaults(struct assembly *assembly, const struct value *map,
                          struct material *material)
{
    const struct value *physical = value_first_key_of(map, physical_keys);
    const struct value *classic = value_first_key_of(map, classic_keys);
    const bool mapped = value_get(map, "metallic_roughness_map");
    material->model = physical ? MATERIAL_PBR : MATERIAL_CLASSIC;
    if (value_bool(value_get(map, "unlit"), false))
        material->model = MATERIAL_UNLIT;
    material->metallic = mapped ? 1 : 0;
    material->roughness = mapped ? 1 : 0.5f;
    material->sheen_roughness = 0.5f;
    material->pattern.size = 0.25f;
    if (value_get(map, "emissive_map"))
        material->emissive = color_grey(1);
    if (value_get(map, "reflection") || value_get(map, "sphere_map"))
        material->reflectivity = color_grey(1);
    if (value_get(map, "waves"))
        material->waves.height = 0.02f;
    imply_optics(assembly, map, material);
    if (value_get(map, "alpha_cutoff"))
        material->alpha_mode = ALPHA_MASK;
    else if (value_number(value_get(map, "opacity"), 1) < 1 || first_keyframed(map, "opacity"))
        material->alpha_mode = ALPHA_BLEND;
    const struct value *color = value_get(map, "color");
    if (color_brightest(value_color(color, color_grey(1))) > BRIGHTEST_LIKELY_COLOR)
        return assembly_warn(assembly, color,
                             "color: [r, g, b] runs from 0 to 1; for 0 to 255, write \"#rrggbb\"");
    if (!physical || !classic)
        return 0;
    return assembly_warn(assembly, classic, "\"%s\" is ignored: \"%s\" makes this a PBR material",
                         classic->text, physical->text);
}

static int read_maps(struct assembly *assembly, const struct value *map, struct material *material)
{
    static const char *const keys[MAP_SLOT_COUNT] = {
        [MAP_COLOR] = "texture",
        [MAP_EMISSIVE] = "emissive_map",
        [MAP_NORMAL] = "normal_map",
        [MAP_METAL_ROUGH] = "metallic_roughness_map",
        [MAP_OCCLUSION] = "occlusion_map",
        [MAP_LAYER] = "layer",
        [MAP_SPHERE] = "sphere_map",
        [MAP_TRANSMISSION] = "transmission_map",
        [MAP_THICKNESS] = "thickness_map",
        [MAP_SPECULAR] = "specular_map",
        [MAP_SPECULAR_COLOR] = "specular_color_map",
        [MAP_IRIDESCENCE] = "iridescence_map",
        [MAP_IRIDESCENCE_THICKNESS] = "iridescence_thickness_map",
        [MAP_ANISOTROPY] = "anisotropy_map",
        [MAP_DIFFUSE_TRANSMISSION] = "diffuse_transmission_map",
        [MAP_DIFFUSE_TRANSMISSION_COLOR] = "diffuse_transmission_color_map",
    };
    const struct value *bump = value_get(map, "bump_map"), *normals = value_get(map, "normal_map");
    if (bump && normals)
        return document_fail(assembly->document, bump, "give bump_map or normal_map, not both");
    material->normal_scale = (float)value_number(value_get(normals, "strength"), 1);
    material->maps[MAP_SPHERE].sampler = (struct sampler){ .wrap = { WRAP_CLAMP, WRAP_CLAMP } };
    value_store(value_get(map, "layer"), layer_keys, material);
    int status = read_bump(assembly, bump, &material->maps[MAP_NORMAL]);
    for (size_t slot = 0; status == 0 && slot < MAP_SLOT_COUNT; slot++)
        if (keys[slot])
            status = read_texture(assembly, value_get(map, keys[slot]),
                                  map_slot_is_color(slot) ? PICTURE_COLOR : PICTURE_DATA,
                                  &material->maps[slot]);
    if (status == 0)
        status = read_environment(assembly, value_get(map, "reflection"), &material->reflection);
    return status;
}

static int32_t add_material(struct assembly *assembly, const struct value *map,
                            const struct value *name)
{
    struct material material;
    material_init(&material);
    int status = imply_defaults(assembly, map, &material);
    value_store(map, material_keys, &material);
    value_store(value_get(map, "pattern"), pattern_keys, &material.pattern);
    value_store(value_get(map, "waves"), wave_keys, &material.waves);
    if (status < 0 || (status = read_maps(assembly, map, &material)) < 0 ||
        (status = copy_name(name, &material.name)) < 0)
        return status;
    const int32_t index = scene_add_material(assembly->scene, &material);
    status = index < 0 ? index : read_animation(assembly, map, ANIMATED_MATERIAL, index, 0);
    return status < 0 ? status : index;
}

int read_materials(struct assembly *assembly, const struct value *root)
{
    const struct value *materials = value_get(root, "materials");
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < value_count(materials); i++) {
        const struct pair *pair = &materials->pairs[i];
        status = assembly_define(&assembly->materials, &pair->key,
                                 add_material(assembly, &pair->value, &pair->key));
    }
    return status;
}

int find_material(struct assembly *assembly, const struct value *material, int32_t *index)
{
    if (!value_is(material, VALUE_MAP))
        return assembly_find(assembly, &assembly->materials, material, "material", index);
    struct lookup_entry *made =
        assembly_remember(&assembly->made, "material %p", (const void *)material->pairs);
    if (!made)
        return -ENOMEM;
    if (made->index == NONE)
        made->index = add_material(assembly, material, NULL);
    *index = MAX(made->index, NONE);
    return MIN(made->index, 0);
}
