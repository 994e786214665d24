/* Samples a material's maps, and applies each to what it stands for. */
#include "render/kernel/shade.h"

INLINE struct varying transform_coordinate(const float row[3], const struct varying uv[2])
{
    return (struct varying){ row[0] * uv[0].value + (row[1] * uv[1].value + row[2]),
                             row[0] * uv[0].dx + row[1] * uv[1].dx,
                             row[0] * uv[0].dy + row[1] * uv[1].dy };
}

static bool is_transformed(const struct map *map)
{
    const float(*rows)[3] = map->transform;
    return rows[0][0] != 1 || rows[0][1] != 0 || rows[0][2] != 0 || rows[1][0] != 0 ||
           rows[1][1] != 1 || rows[1][2] != 0;
}

static void find_footprints(struct footprint *restrict footprints, const struct shader *shader,
                            const struct texture *texture, const struct map *map)
{
    const bool transformed = is_transformed(map);
    const float width = (float)texture->width, height = (float)texture->height;
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct varying *uv = shader->coordinates[i].uv[map->uv_set != 0];
        const struct varying u = transformed ? transform_coordinate(map->transform[0], uv) : uv[0];
        const struct varying v = transformed ? transform_coordinate(map->transform[1], uv) : uv[1];
        const vf ux = u.dx * width, uy = u.dy * width, vx = v.dx * height, vy = v.dy * height;
        footprints[i] = find_footprint(texture, u.value, v.value,
                                       level_of_detail(vmax(ux * ux + vx * vx, uy * uy + vy * vy)));
    }
}

/* One component of a map, among the texels. */
struct map_component {
    const vh *sums;
    float scale;
    vi half;
};

INLINE struct map_component stored_component(const struct texels *texels,
                                             const struct map_bundle *bundle, uint8_t byte)
{
    const uint32_t pair = pair_of_byte(byte);
    return (struct map_component){ texels->sums[pair],
                                   sum_scale(pair < bundle->texture->root_pairs),
                                   half_chooser(byte & 2) };
}

INLINE struct map_component find_component(const struct texels *texels,
                                           const struct map_bundle *bundle, uint8_t byte)
{
    return byte == NO_BYTE ? (struct map_component){ 0 } : stored_component(texels, bundle, byte);
}

/* The factor joins the scale, outside the loop. */
INLINE vf value_at(struct map_component component, uint32_t i, float factor)
{
    return to_float(choose_half(component.sums[i], component.half)) * (component.scale * factor);
}

INLINE v3 color_at(const struct map_component from[3], uint32_t i, struct color factor)
{
    return (v3){ value_at(from[0], i, factor.r), value_at(from[1], i, factor.g),
                 value_at(from[2], i, factor.b) };
}

INLINE v3 bend_normal(v3 smooth, const struct map_coordinates *at,
                      const struct map_component from[3], uint32_t i, float scale)
{
    const v3 normal = v3_normalize_roughly(smooth), tangent = v3_normalize_roughly(at->tangent);
    const v3 bent = v3_add_scaled(v3_scale(normal, value_at(from[2], i, 2) - 1), tangent,
                                  value_at(from[0], i, 2 * scale) - scale);
    return v3_add_scaled(bent, v3_cross(normal, tangent),
                         (value_at(from[1], i, 2 * scale) - scale) * at->handedness);
}

INLINE v3 blend_layer(const struct material *material, v3 color, const struct map_component from[4],
                      uint32_t i)
{
    const v3 layer = color_at(from, i, color_grey(1));
    const vf amount = value_at(from[3], i, material->layer_amount);
    switch (material->layer_blend) {
    case LAYER_MULTIPLY:
        return v3_mix(color, v3_mul(color, layer), amount);
    case LAYER_ADD:
        return v3_add_scaled(color, layer, amount);
    default:
        return v3_mix(color, layer, amount);
    }
}

INLINE struct albedo map_albedo(const struct shader *shader, const struct map_component from[4],
                                uint32_t i)
{
    const struct material *material = shader->material;
    const bool plain = !(shader->features & TINTS_BEFORE_MAPS);
    const float opacity = plain ? material->opacity : 1;
    const struct albedo albedo = { color_at(from, i, plain ? material->color : color_grey(1)),
                                   from[3].sums ? value_at(from[3], i, opacity) : splat(opacity) };
    const struct albedo *under = &shader->albedos[i];
    return plain
               ? albedo
               : (struct albedo){ v3_mul(albedo.color, under->color), albedo.alpha * under->alpha };
}

INLINE void apply(struct shader *shader, enum map_slot slot, const struct map_component from[4],
                  uint32_t i)
{
    const struct material *material = shader->material;
    const struct map_coordinates *at = &shader->coordinates[i];
    struct surface_factors *factors = &shader->factors[i];
    switch (slot) {
    case MAP_COLOR:
        shader->albedos[i] = map_albedo(shader, from, i);
        break;
    case MAP_LAYER:
        shader->albedos[i].color = blend_layer(material, shader->albedos[i].color, from, i);
        break;
    case MAP_EMISSIVE:
        factors->emissive = color_at(from, i, material->emissive);
        break;
    case MAP_NORMAL:
        shader->points[i].normal =
            bend_normal(shader->points[i].normal, at, from, i, material->normal_scale);
        break;
    case MAP_CLEARCOAT_NORMAL:
        shader->extras[i].coat_normal =
            bend_normal(shader->extras[i].smooth_normal, at, from, i, 1);
        break;
    case MAP_METAL_ROUGH:
        factors->roughness = value_at(from[1], i, material->roughness);
        factors->metal = value_at(from[2], i, material_metal(material));
        break;
    case MAP_OCCLUSION:
        factors->occlusion =
            value_at(from[0], i, material->occlusion_strength) + (1 - material->occlusion_strength);
        break;
    case MAP_CLEARCOAT:
        factors->coat = value_at(from[0], i, material->clearcoat);
        break;
    case MAP_CLEARCOAT_ROUGHNESS:
        factors->coat_roughness = value_at(from[1], i, material->clearcoat_roughness);
        break;
    case MAP_SHEEN:
        factors->sheen = color_at(from, i, material->sheen);
        break;
    case MAP_SHEEN_ROUGHNESS:
        factors->sheen_roughness = value_at(from[3], i, material->sheen_roughness);
        break;
    case MAP_TRANSMISSION:
        factors->transmission = value_at(from[0], i, material->transmission);
        break;
    default:
        break;
    }
}

INLINE void apply_map(struct shader *restrict shader, const struct texels *texels,
                      const struct map_bundle *bundle, enum map_slot slot)
{
    struct map_component from[4];
    UNROLLED
    for (int i = 0; i < 4; i++)
        from[i] = find_component(texels, bundle, bundle->bytes[slot][i]);
    for (uint32_t i = 0, count = shader->count; i < count; i++)
        apply(shader, slot, from, i);
}

INLINE void apply_to_optics(struct optic_point *point, const struct optics *optics,
                            enum map_slot slot, const struct map_component from[4], uint32_t i)
{
    switch (slot) {
    case MAP_THICKNESS:
        point->thickness = value_at(from[1], i, optics->thickness);
        break;
    case MAP_SPECULAR:
        point->specular = value_at(from[3], i, optics->specular);
        break;
    case MAP_SPECULAR_COLOR:
        point->specular_color = color_at(from, i, optics->specular_color);
        break;
    case MAP_IRIDESCENCE:
        point->iridescence = value_at(from[0], i, optics->iridescence);
        break;
    case MAP_IRIDESCENCE_THICKNESS:
        point->film = value_at(from[1], i, optics->thickest_film - optics->thinnest_film) +
                      optics->thinnest_film;
        break;
    case MAP_ANISOTROPY:
        point->brush = (v3){ value_at(from[0], i, 2) - 1, value_at(from[1], i, 2) - 1,
                             value_at(from[2], i, optics->anisotropy) };
        break;
    case MAP_DIFFUSE_TRANSMISSION:
        point->diffuse_transmission = value_at(from[3], i, optics->diffuse_transmission);
        break;
    default:
        point->diffuse_tint = color_at(from, i, optics->diffuse_transmission_color);
        break;
    }
}

/* Each of these maps has a texture to itself, with all four components. */
static void apply_optics_map(struct shader *shader, const struct texels *texels,
                             const struct map_bundle *bundle, enum map_slot slot)
{
    struct map_component from[4];
    for (int i = 0; i < 4; i++)
        from[i] = stored_component(texels, bundle, bundle->bytes[slot][i]);
    for (uint32_t i = 0; i < shader->count; i++)
        apply_to_optics(&shader->optics[i], &shader->material->optics, slot, from, i);
}

/* Normals that disagree have a short mean, and Toksvig's estimate of their variance follows from
 * its length. Bytes alone leave it a little short, and a map that is not shrunk has only the
 * lengths that its author gave it. */
static void add_bend_of_map(struct shader *shader, const struct texels *texels,
                            const struct map_bundle *bundle, const struct footprint *footprints)
{
    const float rounding = 0.012f, scale = shader->material->normal_scale;
    struct map_component from[3];
    for (int i = 0; i < 3; i++)
        from[i] = stored_component(texels, bundle, bundle->bytes[MAP_NORMAL][i]);
    for (uint32_t i = 0; i < shader->count; i++) {
        const v3 mean = v3_sub(color_at(from, i, color_grey(2)), v3_all(splat(1)));
        const vf shrunk = at_most(to_float(footprints[i].detail) * (2.0f / (1 << LEVEL_SHIFT)), 1);
        shader->extras[i].bend +=
            at_least(1 - rounding - v3_dot(mean, mean), 0) * shrunk * (scale * scale / BEND_SCALE);
    }
}

void maps_apply(struct shader *shader)
{
    const struct material *material = shader->material;
    struct footprint footprints[BATCH];
    struct texels texels;
    for (uint32_t index = 0; index < material->bundle_count; index++) {
        const struct map_bundle *bundle = &material->bundles[index];
        const uint32_t wanted = bundle->slots & shader->maps;
        if (!wanted)
            continue;
        const enum map_slot first = __builtin_ctz(wanted);
        find_footprints(footprints, shader, bundle->texture, &material->maps[first]);
        texels_filter(&texels, bundle->texture, footprints, shader->count);
        UNROLLED
        for (enum map_slot slot = 0; slot < MAP_THICKNESS; slot++)
            if (wanted >> slot & 1)
                apply_map(shader, &texels, bundle, slot);
        if (first == MAP_LAYER)
            apply_map(shader, &texels, bundle, MAP_LAYER);
        else if (first >= MAP_THICKNESS)
            apply_optics_map(shader, &texels, bundle, first);
        if (wanted >> MAP_NORMAL & 1 && shader->steadies_highlights)
            add_bend_of_map(shader, &texels, bundle, footprints);
    }
}
