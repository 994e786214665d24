#include "fuzz/records.h"

#include "geometry/shapes.h"
#include "load/cache/inputs.h"
#include "load/cache/light.h"
#include "load/cache/prepared.h"
#include "load/model_private.h"
#include "render/renderer.h"
#include "scene/transfer.h"

enum { BUDGET = 1 << 24, SIDE = 48, MOST_DRAWS = 64 };

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* Takes over `decoded`. A writer's scene is prepared on the way, and a reader's is left to be. */
static void transfer_all(struct record *record, struct scene *scene, struct scene *decoded,
                         struct inputs *inputs)
{
    struct wire *wire = &record->wire;
    inputs_transfer(wire, inputs);
    transfer_model_outline(wire, decoded);
    scene->settings.style = wire_number(wire, scene->settings.style, STYLE_EDGES);
    if (wire->status < 0) {
        scene_destroy(decoded);
        return;
    }
    struct model *model = model_create(scene, decoded, "input", NULL);
    require(model && model_place(model, scene, &(struct model_placement){ NONE }, NULL) >= 0);
    model_destroy(model);
    const struct item_run run = { 0, scene->geometries.count };
    struct mesh_needs *needs = scene_find_mesh_needs(scene);
    struct texture_plans plans = { 0 };
    require(needs && scene_plan_textures(scene, &plans) == 0);
    require(wire->reading || scene_prepare(scene, NULL, NULL) == 0);
    prepared_transfer_meshes(record, scene, run, needs, NULL);
    prepared_transfer_textures(record, scene, &plans);
    ARRAY_FINISH(&plans.list);
    free(needs);
}

/* A sphere's vertices, with their normals. */
static void make_cloud(struct mesh *mesh)
{
    require(shape_sphere(mesh, 1, 48) == 0 && mesh->vertex_count >= CLOUD_FEWEST_POINTS);
    free(mesh->uvs[0]);
    free(mesh->tangents);
    mesh->uvs[0] = NULL;
    mesh->tangents = NULL;
    mesh->primitive = PRIMITIVE_POINTS;
    for (mesh->index_count = 0; mesh->index_count < mesh->vertex_count; mesh->index_count++)
        mesh->indices[mesh->index_count] = mesh->index_count;
}

/* The last two are large enough to have coarser levels, and the last is a cloud. */
static struct scene *make_model(int index)
{
    struct scene *model = scene_create();
    struct mesh mesh;
    struct image image;
    struct material material;
    material_init(&material);
    material.maps[MAP_COLOR].image = material.maps[index == 1 ? MAP_EMISSIVE : MAP_NORMAL].image =
        0;
    if (index == RECORD_SEED_COUNT - 1)
        make_cloud(&mesh);
    else
        require(shape_sphere(&mesh, 1, index == RECORD_SEED_COUNT - 2 ? 72 : 4) == 0);
    require(model && scene_add_node(model, NONE) == 0 && image_init(&image, 3, 2) == 0 &&
            scene_add_image(model, &image) == 0 && scene_add_material(model, &material) == 0 &&
            scene_add_geometry(model, &mesh) == 0 && scene_add_part(model, 0, 0) == 0);
    model->nodes.items[0].part_count = 1;
    return model;
}

static struct bytes join_pieces(const struct record *record)
{
    size_t size = 0;
    for (size_t i = 0; i < record->pieces.count; i++)
        size += ROUND_UP(record->pieces.items[i].iov_len, STORE_ALIGNMENT);
    const struct bytes joined = { calloc(size + 1, 1), size };
    require(joined.data);
    for (size_t i = 0, offset = 0; i < record->pieces.count; i++) {
        const struct iovec piece = record->pieces.items[i];
        memcpy(joined.data + offset, piece.iov_base, piece.iov_len);
        offset += ROUND_UP(piece.iov_len, STORE_ALIGNMENT);
    }
    return joined;
}

/* A lattice of one column for each facing, with two cells in each. */
static void write_light(struct record *record)
{
    static struct field_slab slabs[FACINGS + 1] = { [0 ... FACINGS] = { .steps = 1 } };
    static uint32_t cells[2 * 2][4];
    static const struct light_field field = { { { 1, 1, 1 }, 2, 1, 1, 1 }, slabs, cells };
    light_record_write(record, &field);
}

struct bytes records_make_seed(int index)
{
    static const enum style styles[RECORD_SEED_COUNT] = { STYLE_SOLID, STYLE_EDGES, STYLE_WIREFRAME,
                                                          STYLE_SOLID, STYLE_SOLID };
    struct input input = { INPUT_SEARCH, (char[]){ "a.obj" }, (char[]){ "a.mtl" } };
    struct scene *scene = scene_create();
    require(scene);
    scene->settings.style = styles[index];
    struct record record;
    record_init_writing(&record);
    transfer_all(&record, scene, make_model(index), &(struct inputs){ .list = { &input, 1 } });
    write_light(&record);
    require(record_seal(&record) == 0);
    const struct bytes seed = join_pieces(&record);
    record_finish(&record);
    scene_destroy(scene);
    return seed;
}

static void draw(struct scene *scene)
{
    static uint32_t pixels[SIDE * SIDE];
    const struct framebuffer buffer = { pixels, SIDE, SIDE, SIDE * sizeof *pixels,
                                        PIXEL_FORMAT_XRGB8888 };
    if (scene_prepare(scene, NULL, NULL) < 0 || scene->draws.count > MOST_DRAWS)
        return;
    scene_take_census(scene);
    scene_pick(scene, (struct ray){ { 0.1, 0.2, 5 }, { 0, 0, -1 } }, &(struct scene_hit){ 0 });
    struct renderer *renderer = renderer_create(&(struct renderer_options){ .threads = 1 }, NULL);
    require(renderer);
    renderer_draw(renderer, NULL, &(struct frame_request){ .scene = scene }, &buffer, NULL);
    renderer_destroy(renderer);
}

static void look_up_light(const struct light_field *field)
{
    for (uint32_t i = 0; i < 8 * FACINGS; i++) {
        const float far = FIELD_MOST_SIDE;
        const float corner[] = { i & 1 ? far : 0, i & 2 ? far : 0, i & 4 ? far : 0 };
        require(field_find_cell(field, i / 8, corner) < field->shape.cell_count);
    }
}

bool records_exercise(const void *data, size_t size)
{
    void *aligned = allocate_uncleared(size, 1);
    struct scene *scene = scene_create(), *decoded = scene_create();
    require(aligned && scene && decoded);
    struct record record;
    record_init_reading(&record, memcpy(aligned, data, size), size);
    record.wire.budget = BUDGET;
    struct inputs inputs = { 0 };
    transfer_all(&record, scene, decoded, &inputs);
    struct light_field field = { 0 };
    const bool is_accepted = record.wire.status == 0 && light_record_read(&record, &field);
    if (is_accepted) {
        struct light light;
        light_init(&light, LIGHT_DIRECTIONAL);
        require(scene_add_light(scene, &light) >= 0);
        scene->settings.shadows = true;
        if (field.cells)
            look_up_light(&field);
        draw(scene);
        scene->settings.style = STYLE_HIDDEN_LINE;
        draw(scene);
    }
    light_field_finish(&field);
    inputs_finish(&inputs);
    scene_destroy(scene);
    free(aligned);
    return is_accepted;
}
