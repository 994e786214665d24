#include "scene/transfer.h"

#include <errno.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "scene/transfer_material.h"

#define MAX_SECONDS 1e9
#define MAX_ASPECT 100

struct transfer {
    struct wire *wire;
    struct scene *scene;
    bool is_outline;
    ARRAY(uint32_t) joints_needed; /* by each geometry */
    uint64_t draw_count, drawn_primitives;
};

#define TRANSFER_LIST(transfer, list, highest, function) \
    WIRE_LIST((transfer)->wire, list, highest, function, transfer)

size_t transfer_memory_limit(void)
{
    const uint64_t most = (uint64_t)8 << 30;
    const uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    struct rlimit data = { RLIM_INFINITY, RLIM_INFINITY };
    getrlimit(RLIMIT_DATA, &data);
    const uint64_t allowed = MIN(data.rlim_cur, SIZE_MAX / 2);
    return (size_t)MIN(MIN(memory / 4 * 3, most), allowed);
}

void transfer_message(struct wire *wire, struct reply_message *message)
{
    enum { HIGHEST_ERRNO = 4095 };
    message->kind = wire_number(wire, message->kind, REPLY_RESULT);
    if (message->kind == REPLY_PROGRESS) {
        message->step = wire_number(wire, message->step, STEP_NORMALS);
        wire_floats(wire, &message->share, 1, -1, 1);
    }
    if (message->kind == REPLY_FAILURE) {
        message->code = wire_number(wire, message->code, HIGHEST_ERRNO);
        wire_require(wire, message->code > 0);
    }
    if (message->kind == REPLY_FAILURE || message->kind == REPLY_FILE ||
        message->kind == REPLY_SEARCH) {
        wire_string(wire, &message->text);
        wire_require(wire, message->text != NULL);
    }
    if (message->kind == REPLY_SEARCH)
        wire_string(wire, &message->name);
}

/* Returns the number of pixels. */
static size_t transfer_image_size(struct wire *wire, struct image *image)
{
    image->width = wire_number(wire, image->width, TEXTURE_MAX_SIDE);
    image->height = wire_number(wire, image->height, TEXTURE_MAX_SIDE);
    const size_t count = (size_t)image->width * image->height;
    wire_require(wire, count > 0);
    return count;
}

void transfer_image(struct wire *wire, struct image *image, bool allow_radiance)
{
    const size_t count = transfer_image_size(wire, image);
    if (!wire_number(wire, image->radiance != NULL, allow_radiance))
        wire_array(wire, &image->pixels, count, sizeof *image->pixels);
    else if (wire_allocate(wire, &image->radiance, count, sizeof *image->radiance))
        wire_floats(wire, image->radiance, 3 * count, 0, MAX_FACTOR);
}

static void transfer_texture_image(struct transfer *transfer, struct image *image)
{
    if (transfer->is_outline)
        transfer_image_size(transfer->wire, image);
    else
        transfer_image(transfer->wire, image, false);
}

static void transfer_model_material(struct transfer *transfer, struct material *material)
{
    transfer_material(transfer->wire, material, transfer->scene->images.count);
}

static void transfer_attribute(struct wire *wire, void *pointer, size_t count)
{
    const void *values;
    memcpy(&values, pointer, sizeof values);
    if (wire_flag(wire, values != NULL))
        wire_float_array(wire, pointer, count, (float)MODEL_MAX_COORDINATE);
}

/* Raises `needed` to the number of joints that a skin must have for it. */
static void transfer_deformation(struct wire *wire, struct mesh *mesh, uint32_t *needed)
{
    const size_t count = mesh->vertex_count;
    if (wire_flag(wire, mesh->joints != NULL) &&
        wire_array(wire, &mesh->joints, count, sizeof *mesh->joints)) {
        wire_float_array(wire, &mesh->weights, 4 * count, 1);
        for (size_t i = 0; i < 4 * count; i++)
            *needed = MAX(*needed, mesh->joints[i / 4][i % 4] + 1U);
    }
    const uint32_t target_count = wire_number(wire, mesh->target_count, MODEL_MAX_TARGETS);
    if (target_count == 0 ||
        !wire_allocate(wire, &mesh->targets, target_count, sizeof *mesh->targets))
        return;
    mesh->target_count = target_count;
    for (uint32_t i = 0; i < target_count; i++) {
        transfer_attribute(wire, &mesh->targets[i].positions, 3 * count);
        transfer_attribute(wire, &mesh->targets[i].normals, 3 * count);
        transfer_attribute(wire, &mesh->targets[i].tangents, 3 * count);
    }
}

static void transfer_vertices(struct wire *wire, struct mesh *mesh)
{
    if (!wire_array(wire, &mesh->indices, mesh->index_count, sizeof *mesh->indices))
        return;
    const size_t count = mesh->vertex_count;
    uint32_t highest = 0;
    for (uint32_t i = 0; i < mesh->index_count; i++)
        highest = MAX(highest, mesh->indices[i]);
    transfer_attribute(wire, &mesh->positions, 3 * count);
    wire_require(wire, highest < count && mesh->positions);
    transfer_attribute(wire, &mesh->normals, 3 * count);
    transfer_attribute(wire, &mesh->tangents, 4 * count);
    transfer_attribute(wire, &mesh->uvs[0], 2 * count);
    transfer_attribute(wire, &mesh->uvs[1], 2 * count);
    if (wire_flag(wire, mesh->colors != NULL))
        wire_array(wire, &mesh->colors, count, sizeof *mesh->colors);
}

static bool splat_is_valid(const struct splat *splat)
{
    float squares = 0;
    for (int i = 0; i < 4; i++)
        squares += splat->rotation[i] * splat->rotation[i];
    return fabsf(squares - 1) < 1e-3f && splat->opacity >= 0 && splat->opacity <= 1 &&
           splat->scale[0] >= 0 && splat->scale[1] >= 0 && splat->scale[2] >= 0;
}

static void transfer_splats(struct wire *wire, struct mesh *mesh)
{
    const size_t count = mesh->vertex_count;
    if (!wire_flag(wire, mesh->splats != NULL) ||
        !wire_require(wire, mesh->primitive == PRIMITIVE_POINTS && mesh->index_count == count &&
                                count <= MODEL_MAX_SPLATS && !mesh_attributes(mesh) &&
                                !mesh_deforms(mesh)))
        return;
    wire_float_array(wire, &mesh->splats, count * (sizeof *mesh->splats / sizeof(float)),
                     (float)MODEL_MAX_COORDINATE);
    bool are_valid = true;
    for (size_t i = 0; wire->status == 0 && i < count; i++)
        are_valid &= splat_is_valid(&mesh->splats[i]);
    wire_require(wire, are_valid);
    mesh->harmonic_degree = wire_number(wire, mesh->harmonic_degree, SPLAT_MAX_DEGREE);
    wire_floats(wire, &mesh->harmonic_unit, 1, 0, 1);
    if (mesh->harmonic_degree > 0)
        wire_array(wire, &mesh->harmonics, count, mesh_harmonic_bytes(mesh));
}

static void transfer_geometry(struct transfer *transfer, struct geometry *geometry)
{
    struct wire *wire = transfer->wire;
    struct mesh *mesh = &geometry->mesh;
    mesh->primitive = wire_number(wire, mesh->primitive, PRIMITIVE_TRIANGLES);
    const size_t most = mesh->primitive == PRIMITIVE_POINTS
                            ? MODEL_MAX_POINTS
                            : (size_t)mesh->primitive * MODEL_MAX_PRIMITIVES;
    mesh->index_count = wire_number(wire, mesh->index_count, most);
    mesh->vertex_count = wire_number(wire, mesh->vertex_count, most);
    uint32_t *joints_needed = ARRAY_APPEND(&transfer->joints_needed);
    if (!joints_needed) {
        wire_fail(wire, -ENOMEM);
        return;
    }
    if (!wire_require(wire, mesh->index_count > 0 && mesh->index_count % mesh->primitive == 0) ||
        (transfer->is_outline && !wire_flag(wire, mesh_deforms(mesh))))
        return;
    transfer_vertices(wire, mesh);
    transfer_deformation(wire, mesh, joints_needed);
    transfer_splats(wire, mesh);
}

/* An index that may not be NONE. */
static int32_t transfer_reference(struct wire *wire, int32_t index, size_t count)
{
    index = wire_index(wire, index, count);
    wire_require(wire, index != NONE);
    return index;
}

static void transfer_variant_name(struct transfer *transfer, char **name)
{
    wire_string(transfer->wire, name);
}

static void transfer_mapping(struct transfer *transfer, struct variant_mapping *mapping)
{
    struct wire *wire = transfer->wire;
    const struct scene *scene = transfer->scene;
    mapping->variant = transfer_reference(wire, mapping->variant, scene->variant_names.count);
    mapping->material = transfer_reference(wire, mapping->material, scene->materials.count);
}

static void transfer_part(struct transfer *transfer, struct part *part)
{
    const struct scene *scene = transfer->scene;
    part->geometry = transfer_reference(transfer->wire, part->geometry, scene->geometries.count);
    part->material = transfer_reference(transfer->wire, part->material, scene->materials.count);
    const size_t mappings = scene->variant_mappings.count;
    part->first_mapping = wire_number(transfer->wire, part->first_mapping, mappings);
    part->mapping_count =
        wire_number(transfer->wire, part->mapping_count,
                    MIN(mappings - part->first_mapping, scene->variant_names.count));
}

static void transfer_numbers(struct wire *wire, void *values, size_t size)
{
    wire_doubles(wire, values, size / sizeof(double), -MODEL_MAX_COORDINATE, MODEL_MAX_COORDINATE);
}

static void transfer_node(struct transfer *transfer, struct node *node)
{
    struct wire *wire = transfer->wire;
    const struct scene *scene = transfer->scene;
    const size_t index = (size_t)(node - scene->nodes.items);
    wire_string(wire, &node->name);
    node->parent = wire_index(wire, node->parent, index);
    wire_require(wire, (node->parent == NONE) == (index == 0));
    struct transform *transform = &node->transform;
    transfer_numbers(wire, &transform->matrix, sizeof transform->matrix);
    transfer_numbers(wire, &transform->translate, sizeof transform->translate);
    transfer_numbers(wire, &transform->rotate, sizeof transform->rotate);
    transfer_numbers(wire, &transform->scale, sizeof transform->scale);
    node->first_part = wire_number(wire, node->first_part, scene->parts.count);
    node->part_count = wire_number(wire, node->part_count, scene->parts.count - node->first_part);
    /* Skins follow, since they name nodes; check_node then looks at this again. */
    node->skin = wire_index(wire, node->skin, MODEL_MAX_ITEMS);
    node->weight_count = wire_number(wire, node->weight_count, MODEL_MAX_TARGETS);
    if (node->weight_count > 0)
        wire_float_array(wire, &node->weights, node->weight_count, MAX_FACTOR);
}

static void transfer_skin(struct transfer *transfer, struct skin *skin)
{
    struct wire *wire = transfer->wire;
    const uint32_t count = wire_number(wire, skin->joint_count, MODEL_MAX_JOINTS);
    skin->joint_count = count;
    if (!wire_require(wire, count > 0) ||
        !wire_allocate(wire, &skin->joints, count, sizeof *skin->joints) ||
        !wire_allocate(wire, &skin->inverse_binds, count, sizeof *skin->inverse_binds))
        return;
    for (uint32_t i = 0; i < count; i++)
        skin->joints[i] = transfer_reference(wire, skin->joints[i], transfer->scene->nodes.count);
    transfer_numbers(wire, skin->inverse_binds, count * sizeof *skin->inverse_binds);
}

static void check_node(struct transfer *transfer, const struct node *node)
{
    struct wire *wire = transfer->wire;
    const struct scene *scene = transfer->scene;
    transfer->draw_count += node->part_count;
    if (!wire_require(wire, node->skin < (int32_t)scene->skins.count &&
                                transfer->draw_count <= MODEL_MAX_ITEMS))
        return;
    for (uint32_t i = 0; i < node->part_count; i++) {
        const int32_t geometry = scene->parts.items[node->first_part + i].geometry;
        const struct mesh *mesh = &scene->geometries.items[geometry].mesh;
        transfer->drawn_primitives += transfer_drawing_cost(mesh);
        wire_require(wire, transfer->drawn_primitives <= MODEL_MAX_DRAWN_PRIMITIVES &&
                               mesh->target_count <= node->weight_count);
        const uint32_t *needed = transfer->joints_needed.items;
        if (node->skin != NONE)
            wire_require(wire,
                         needed && needed[geometry] <= scene->skins.items[node->skin].joint_count);
    }
}

static void transfer_light(struct transfer *transfer, struct light *light)
{
    const float most = (float)MODEL_MAX_COORDINATE;
    struct wire *wire = transfer->wire;
    const enum light_type type = wire_number(wire, light->type, LIGHT_SPOT);
    if (wire->reading)
        light_init(light, type);
    wire_string(wire, &light->name);
    light->node = transfer_reference(wire, light->node, transfer->scene->nodes.count);
    transfer_numbers(wire, &light->position, sizeof light->position);
    transfer_numbers(wire, &light->direction, sizeof light->direction);
    wire_floats(wire, &light->color, 3, 0, MAX_FACTOR);
    wire_floats(wire, &light->intensity, 1, 0, most);
    wire_floats(wire, light->attenuation, 3, 0, most);
    wire_floats(wire, &light->range, 1, 0, most);
    wire_floats(wire, &light->angle, 1, 0, 90);
    wire_floats(wire, &light->inner_angle, 1, 0, light->angle);
    light->squares_ramp = wire_flag(wire, light->squares_ramp);
}

static void transfer_camera(struct transfer *transfer, struct camera *camera)
{
    struct wire *wire = transfer->wire;
    if (wire->reading)
        camera_init(camera);
    wire_string(wire, &camera->name);
    camera->node = transfer_reference(wire, camera->node, transfer->scene->nodes.count);
    camera->projection = wire_number(wire, camera->projection, PROJECTION_ORTHOGRAPHIC);
    camera->given = CAMERA_EYE | CAMERA_TARGET | CAMERA_HEIGHT;
    transfer_numbers(wire, &camera->eye, sizeof camera->eye);
    transfer_numbers(wire, &camera->target, sizeof camera->target);
    wire_doubles(wire, &camera->fov, 1, 0.01, 179);
    wire_doubles(wire, &camera->aspect, 1, 0, MAX_ASPECT);
    wire_doubles(wire, &camera->height, 1, 1 / MODEL_MAX_COORDINATE, MODEL_MAX_COORDINATE);
}

static void transfer_clip(struct transfer *transfer, struct clip *clip)
{
    wire_string(transfer->wire, &clip->name);
    wire_doubles(transfer->wire, &clip->duration, 1, 0, MAX_SECONDS);
}

static void transfer_track(struct transfer *transfer, struct track *track)
{
    struct wire *wire = transfer->wire;
    const struct scene *scene = transfer->scene;
    track->clip = transfer_reference(wire, track->clip, scene->clips.count);
    track->target = transfer_reference(wire, track->target, scene->nodes.count);
    track->property = wire_number(wire, track->property, TRACK_NODE_WEIGHTS);
    track->interpolation = wire_number(wire, track->interpolation, INTERPOLATION_CUBIC);
    track->key_count = wire_number(wire, track->key_count, MODEL_MAX_PRIMITIVES);
    if (wire->status < 0)
        return;
    if (track->property == TRACK_NODE_WEIGHTS)
        track->width = scene->nodes.items[track->target].weight_count;
    else
        track->width = track->property == TRACK_NODE_ROTATE ? 4 : 3;
    const uint64_t value_count = (uint64_t)track->key_count * track->width *
                                 (track->interpolation == INTERPOLATION_CUBIC ? 3 : 1);
    if (!wire_require(wire, value_count > 0 && value_count <= UINT32_MAX) ||
        !wire_allocate(wire, &track->times, track->key_count, sizeof *track->times))
        return;
    for (uint32_t i = 0; i < track->key_count; i++)
        wire_doubles(wire, &track->times[i], 1, i > 0 ? track->times[i - 1] : -MAX_SECONDS,
                     MAX_SECONDS);
    wire_double_array(wire, &track->values, (size_t)value_count, MODEL_MAX_COORDINATE);
}

static void transfer_warning(struct transfer *transfer, char **warning)
{
    wire_string(transfer->wire, warning);
    wire_require(transfer->wire, *warning != NULL);
}

static void transfer_assets(struct transfer *transfer)
{
    struct scene *scene = transfer->scene;
    TRANSFER_LIST(transfer, &scene->warnings, MODEL_MAX_WARNINGS, transfer_warning)
    TRANSFER_LIST(transfer, &scene->images, MODEL_MAX_ITEMS, transfer_texture_image)
    TRANSFER_LIST(transfer, &scene->materials, MODEL_MAX_ITEMS, transfer_model_material)
    TRANSFER_LIST(transfer, &scene->geometries, MODEL_MAX_ITEMS, transfer_geometry)
    TRANSFER_LIST(transfer, &scene->variant_names, MODEL_MAX_VARIANTS, transfer_variant_name)
    TRANSFER_LIST(transfer, &scene->variant_mappings, MODEL_MAX_ITEMS, transfer_mapping)
    TRANSFER_LIST(transfer, &scene->parts, MODEL_MAX_ITEMS, transfer_part)
}

static void transfer_tree(struct transfer *transfer)
{
    struct scene *scene = transfer->scene;
    TRANSFER_LIST(transfer, &scene->nodes, MODEL_MAX_ITEMS, transfer_node)
    TRANSFER_LIST(transfer, &scene->skins, MODEL_MAX_ITEMS, transfer_skin)
    TRANSFER_LIST(transfer, &scene->lights, SCENE_MAX_LIGHTS, transfer_light)
    TRANSFER_LIST(transfer, &scene->cameras, MODEL_MAX_ITEMS, transfer_camera)
    TRANSFER_LIST(transfer, &scene->clips, MODEL_MAX_ITEMS, transfer_clip)
    TRANSFER_LIST(transfer, &scene->tracks, MODEL_MAX_ITEMS, transfer_track)
}

static void transfer_scene(struct wire *wire, struct scene *scene, bool is_outline)
{
    struct transfer transfer = { .wire = wire, .scene = scene, .is_outline = is_outline };
    transfer_assets(&transfer);
    transfer_tree(&transfer);
    wire_require(wire, scene->nodes.count > 0);
    for (size_t i = 0; i < scene->nodes.count && wire->status == 0; i++)
        check_node(&transfer, &scene->nodes.items[i]);
    ARRAY_FINISH(&transfer.joints_needed);
}

void transfer_model(struct wire *wire, struct scene *scene)
{
    transfer_scene(wire, scene, false);
}

void transfer_model_outline(struct wire *wire, struct scene *scene)
{
    transfer_scene(wire, scene, true);
}

void transfer_format_box(char text[BOX_ARGUMENT_SIZE], const struct box *box)
{
    for (size_t i = 0; i < sizeof *box; i++)
        snprintf(text + 2 * i, 3, "%02x", ((const uint8_t *)box)[i]);
}

bool transfer_parse_box(struct box *box, const char *text)
{
    if (strlen(text) != BOX_ARGUMENT_SIZE - 1)
        return false;
    for (size_t i = 0; i < sizeof *box; i++)
        ((uint8_t *)box)[i] =
            (uint8_t)strtoul((char[]){ text[2 * i], text[2 * i + 1], 0 }, NULL, 16);
    return true;
}
