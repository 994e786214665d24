#include "scene/transfer_material.h"

#include "scene/transfer.h"

#define MAX_POINT_SIZE 16

static void transfer_map(struct wire *wire, struct map *map, size_t image_count)
{
    map->image = wire_index(wire, map->image, image_count);
    if (map->image == NONE)
        return;
    map->uv_set = wire_number(wire, map->uv_set, 1);
    for (int axis = 0; axis < 2; axis++)
        map->sampler.wrap[axis] = wire_number(wire, map->sampler.wrap[axis], WRAP_MIRROR);
    map->sampler.filter = wire_number(wire, map->sampler.filter, FILTER_NEAREST_WHEN_ENLARGED);
    wire_floats(wire, map->transform, 6, -MAX_FACTOR, MAX_FACTOR);
}

static void transfer_optics(struct wire *wire, struct optics *optics)
{
    float *const shares[] = { &optics->specular, &optics->iridescence, &optics->anisotropy,
                              &optics->diffuse_transmission };
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        wire_floats(wire, shares[i], 1, 0, 1);
    wire_floats(wire, &optics->specular_color, 3, 0, MAX_FACTOR);
    wire_floats(wire, &optics->attenuation_color, 3, 0, 1);
    wire_floats(wire, &optics->diffuse_transmission_color, 3, 0, 1);
    wire_floats(wire, &optics->ior, 1, 0, MAX_IOR);
    wire_floats(wire, &optics->iridescence_ior, 1, 1, MAX_IOR);
    wire_floats(wire, &optics->thickness, 1, 0, (float)MODEL_MAX_COORDINATE);
    wire_floats(wire, &optics->attenuation_distance, 1, 0, (float)MODEL_MAX_COORDINATE);
    wire_floats(wire, &optics->dispersion, 1, 0, MAX_FACTOR);
    wire_floats(wire, &optics->thinnest_film, 1, 0, MAX_FILM_NANOMETERS);
    wire_floats(wire, &optics->thickest_film, 1, 0, MAX_FILM_NANOMETERS);
    wire_floats(wire, &optics->anisotropy_rotation, 1, -360, 360);
}

void transfer_material(struct wire *wire, struct material *material, size_t image_count)
{
    if (wire->reading)
        material_init(material);
    wire_string(wire, &material->name);
    material->model = wire_number(wire, material->model, MATERIAL_UNLIT);
    material->alpha_mode = wire_number(wire, material->alpha_mode, ALPHA_BLEND);
    material->double_sided = wire_flag(wire, material->double_sided);
    struct color *const colors[] = { &material->color, &material->emissive, &material->specular,
                                     &material->sheen };
    for (size_t i = 0; i < COUNT_OF(colors); i++)
        wire_floats(wire, colors[i], 3, 0, MAX_FACTOR);
    float *const shares[] = {
        &material->opacity,         &material->metallic,
        &material->roughness,       &material->occlusion_strength,
        &material->clearcoat,       &material->clearcoat_roughness,
        &material->sheen_roughness, &material->transmission,
    };
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        wire_floats(wire, shares[i], 1, 0, 1);
    wire_floats(wire, &material->alpha_cutoff, 1, 0, 2);
    wire_floats(wire, &material->point_size, 1, 1, MAX_POINT_SIZE);
    wire_floats(wire, &material->shininess, 1, 1, MAX_FACTOR);
    wire_floats(wire, &material->normal_scale, 1, -MAX_FACTOR, MAX_FACTOR);
    transfer_optics(wire, &material->optics);
    material->layer_blend = wire_number(wire, material->layer_blend, LAYER_MULTIPLY);
    for (int slot = 0; slot <= MAP_LAYER; slot++)
        transfer_map(wire, &material->maps[slot], image_count);
}
