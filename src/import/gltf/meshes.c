#include <errno.h>
#include <inttypes.h>

#include "import/gltf/primitive.h"
#include "import/rigging.h"

enum mode {
    MODE_POINTS,
    MODE_LINES,
    MODE_LINE_LOOP,
    MODE_LINE_STRIP,
    MODE_TRIANGLES,
    MODE_TRIANGLE_STRIP,
    MODE_TRIANGLE_FAN
};

const struct attribute_kind attribute_kinds[ATTRIBUTE_COUNT] = {
    { "POSITION", 3 },   { "NORMAL", 3 },    { "TANGENT", 4 },  { "TEXCOORD_0", 2 },
    { "TEXCOORD_1", 2 }, { "COLOR_0", 3 },   { "JOINTS_0", 4 }, { "WEIGHTS_0", 4 },
    { "JOINTS_1", 4 },   { "WEIGHTS_1", 4 },
};

/* One primitive on its way to a mesh. Only the vertices that it uses are taken, for many
 * primitives may share one long array. */
struct primitive_reader {
    struct gltf *gltf;
    const struct gltf_item *owner;
    const json_t *json;
    enum mode mode;
    struct primitive_arrays arrays;
    ARRAY(uint32_t) elements; /* of the arrays, for each vertex of the mesh */
    struct mesh mesh;
};

/* A file that does not require Draco holds the same arrays unpacked, and with nothing lost. */
static const json_t *needed_packing(struct gltf *gltf, const json_t *primitive)
{
    const json_t *reference = json_object_get(json_object_get(primitive, "attributes"), "POSITION");
    const struct gltf_item *positions = gltf_follow(gltf, GLTF_ACCESSORS, reference);
    return gltf->requires_draco || !positions || !json_object_get(positions->json, "bufferView")
               ? gltf_extension(primitive, "KHR_draco_mesh_compression")
               : NULL;
}

static int open_arrays(struct primitive_reader *reader)
{
    struct gltf *gltf = reader->gltf;
    struct primitive_arrays *arrays = &reader->arrays;
    const json_t *packing = needed_packing(gltf, reader->json);
    if (packing)
        reader->mode = MODE_TRIANGLES;
    int result = packing ? draco_decode(gltf, reader->json, packing, arrays)
                         : accessor_open(gltf, json_object_get(reader->json, "indices"), 1,
                                         &arrays->indices);
    for (int i = 0; i < ATTRIBUTE_COUNT && result == 0; i++) {
        struct accessor *accessor = &arrays->attributes[i];
        const json_t *reference =
            json_object_get(json_object_get(reader->json, "attributes"), attribute_kinds[i].name);
        if (!accessor->data)
            result = accessor_open(gltf, reference, attribute_kinds[i].least_width, accessor);
        if (result == 0 && accessor->data &&
            accessor->count < arrays->attributes[ATTRIBUTE_POSITION].count) {
            import_warn(gltf->import,
                        "meshes[%zu]: %s is left out, since it is shorter than POSITION",
                        reader->owner->number, attribute_kinds[i].name);
            accessor->data = NULL;
        }
    }
    return result;
}

static uint32_t count_primitives(enum mode mode, uint32_t corners)
{
    switch (mode) {
    case MODE_POINTS:
        return corners;
    case MODE_LINES:
        return corners / 2;
    case MODE_LINE_LOOP:
        return corners > 1 ? corners : 0;
    case MODE_LINE_STRIP:
        return MAX(corners, 1) - 1;
    case MODE_TRIANGLES:
        return corners / 3;
    default:
        return MAX(corners, 2) - 2;
    }
}

/* Where in the file's sequence of corners one of a plain list comes from. */
static uint32_t source_corner(enum mode mode, uint32_t index, uint32_t corners)
{
    const uint32_t triangle = index / 3, corner = index % 3;
    switch (mode) {
    case MODE_LINE_LOOP:
    case MODE_LINE_STRIP:
        return (index + 1) / 2 % corners;
    case MODE_TRIANGLE_STRIP:
        return triangle + (triangle % 2 && corner > 0 ? 3 - corner : corner);
    case MODE_TRIANGLE_FAN:
        return corner == 2 ? 0 : triangle + 1 + corner;
    default:
        return index;
    }
}

static int fill_indices(struct primitive_reader *reader, uint32_t corners)
{
    const struct accessor *indices = &reader->arrays.indices;
    const uint32_t available = reader->arrays.attributes[ATTRIBUTE_POSITION].count;
    uint32_t *places = reader->gltf->vertex_places; /* plus one */
    int result = 0;
    for (uint32_t i = 0; i < reader->mesh.index_count; i++) {
        const uint32_t corner = source_corner(reader->mode, i, corners);
        const double number = indices->data ? accessor_get(indices, corner, 0) : corner;
        if (!(number >= 0 && number < available)) {
            result = gltf_fail(reader->gltf, GLTF_MESHES, reader->owner,
                               "index %.0f is out of range: there are %" PRIu32 " vertices", number,
                               available);
            break;
        }
        const uint32_t element = (uint32_t)number;
        if (places[element] == 0) {
            PUSH(&reader->elements, element);
            places[element] = (uint32_t)reader->elements.count;
        }
        reader->mesh.indices[i] = places[element] - 1;
    }
    for (size_t i = 0; i < reader->elements.count; i++)
        places[reader->elements.items[i]] = 0;
    reader->mesh.vertex_count = (uint32_t)reader->elements.count;
    return result < 0
               ? result
               : import_spend(reader->gltf->import, RESOURCE_VERTICES, reader->elements.count);
}

static int read_indices(struct primitive_reader *reader)
{
    struct gltf *gltf = reader->gltf;
    const struct primitive_arrays *arrays = &reader->arrays;
    const uint32_t available = arrays->attributes[ATTRIBUTE_POSITION].count;
    const uint32_t corners = arrays->indices.data ? arrays->indices.count : available;
    const uint32_t count = available > 0 ? count_primitives(reader->mode, corners) : 0;
    const int result = import_spend(gltf->import, RESOURCE_PRIMITIVES, count);
    if (result < 0)
        return result;
    if (available > gltf->vertex_place_count) {
        free(gltf->vertex_places);
        gltf->vertex_places = NEW(uint32_t, available);
        gltf->vertex_place_count = available;
    }
    struct mesh *mesh = &reader->mesh;
    mesh->primitive = reader->mode >= MODE_TRIANGLES ? PRIMITIVE_TRIANGLES
                      : reader->mode >= MODE_LINES   ? PRIMITIVE_LINES
                                                     : PRIMITIVE_POINTS;
    mesh->index_count = count * mesh->primitive;
    mesh->indices = NEW(uint32_t, mesh->index_count);
    return fill_indices(reader, corners);
}

/* NULL for an absent accessor. */
static void *gather(const struct primitive_reader *reader, const struct accessor *accessor,
                    size_t width)
{
    if (!accessor->data)
        return NULL;
    float *values = NEW(float, reader->elements.count *width);
    accessor_gather(accessor, reader->elements.items, reader->elements.count, width, values);
    return values;
}

static void gather_colors(struct primitive_reader *reader)
{
    struct accessor accessor = reader->arrays.attributes[ATTRIBUTE_COLOR];
    /* Integer colours are fractions even where the exporter forgot to say so. */
    if (accessor.type != SCALAR_FLOAT)
        accessor.scale = 1 / scalar_full(accessor.type);
    uint8_t(*colors)[4] = reader->mesh.colors = NEW(uint8_t[4], reader->elements.count);
    for (size_t i = 0; i < reader->elements.count; i++) {
        float rgba[4] = { 0, 0, 0, 1 };
        accessor_gather(&accessor, &reader->elements.items[i], 1, MIN(accessor.width, 4), rgba);
        for (int channel = 0; channel < 3; channel++)
            colors[i][channel] = srgb_byte_from_linear(rgba[channel]);
        colors[i][3] = (uint8_t)lrintf(UINT8_MAX * fminf(fmaxf(rgba[3], 0), 1));
    }
}

static void gather_skin(struct primitive_reader *reader)
{
    struct mesh *mesh = &reader->mesh;
    float lost = 0;
    for (int set = ATTRIBUTE_JOINTS; set < ATTRIBUTE_COUNT; set += 2) {
        const struct accessor *joints = &reader->arrays.attributes[set], *weights = joints + 1;
        for (uint32_t i = 0; joints->data && weights->data && i < mesh->vertex_count; i++) {
            const uint32_t element = reader->elements.items[i];
            for (size_t k = 0; k < 4; k++) {
                const double joint = fmin(fmax(accessor_get(joints, element, k), 0), UINT16_MAX);
                const float weight = (float)accessor_get(weights, element, k);
                lost = fmaxf(lost, vertex_add_influence(mesh, i, (uint16_t)joint, weight));
            }
        }
    }
    rigging_check_lost_weight(reader->gltf->import, lost);
}

static int gather_offsets(struct primitive_reader *reader, const json_t *reference,
                          float (**offsets)[3])
{
    struct accessor accessor;
    int result = accessor_open(reader->gltf, reference, 3, &accessor);
    if (result < 0 || !accessor.data)
        return result;
    if (accessor.count < reader->arrays.attributes[ATTRIBUTE_POSITION].count)
        return gltf_fail(reader->gltf, GLTF_MESHES, reader->owner,
                         "a morph target is shorter than POSITION");
    result = import_spend(reader->gltf->import, RESOURCE_BYTES,
                          (uint64_t)reader->elements.count * sizeof **offsets);
    if (result == 0)
        *offsets = gather(reader, &accessor, 3);
    return result;
}

static int gather_targets(struct primitive_reader *reader)
{
    struct mesh *mesh = &reader->mesh;
    const json_t *targets = json_object_get(reader->json, "targets");
    if (json_array_size(targets) > MODEL_MAX_TARGETS)
        return gltf_fail(reader->gltf, GLTF_MESHES, reader->owner,
                         "too many morph targets: the limit is %d", MODEL_MAX_TARGETS);
    mesh->target_count = (uint32_t)json_array_size(targets);
    mesh->targets = mesh->target_count > 0 ? NEW(struct morph_target, mesh->target_count) : NULL;
    int result = 0;
    for (uint32_t i = 0; i < mesh->target_count && result == 0; i++) {
        const json_t *target = json_array_get(targets, i);
        if (json_object_get(target, "COLOR_0") || json_object_get(target, "TEXCOORD_0"))
            import_warn(reader->gltf->import,
                        "the morphing of colours and texture coordinates is left out");
        result = gather_offsets(reader, json_object_get(target, "POSITION"),
                                &mesh->targets[i].positions);
        if (result == 0 && mesh->normals)
            result = gather_offsets(reader, json_object_get(target, "NORMAL"),
                                    &mesh->targets[i].normals);
        if (result == 0 && mesh->tangents)
            result = gather_offsets(reader, json_object_get(target, "TANGENT"),
                                    &mesh->targets[i].tangents);
    }
    return result;
}

static int gather_vertices(struct primitive_reader *reader)
{
    const struct accessor *attributes = reader->arrays.attributes;
    struct mesh *mesh = &reader->mesh;
    mesh->positions = gather(reader, &attributes[ATTRIBUTE_POSITION], 3);
    mesh->normals = gather(reader, &attributes[ATTRIBUTE_NORMAL], 3);
    if (mesh->normals)
        mesh->tangents = gather(reader, &attributes[ATTRIBUTE_TANGENT], 4);
    mesh->uvs[0] = gather(reader, &attributes[ATTRIBUTE_UV0], 2);
    mesh->uvs[1] = gather(reader, &attributes[ATTRIBUTE_UV1], 2);
    if (attributes[ATTRIBUTE_COLOR].data)
        gather_colors(reader);
    gather_skin(reader);
    return gather_targets(reader);
}

static int add_part(struct primitive_reader *reader, struct part_run *run)
{
    struct gltf *gltf = reader->gltf;
    const json_t *reference = gltf_material_reference(gltf, reader->json);
    struct gltf_item *material = reference ? gltf_follow(gltf, GLTF_MATERIALS, reference) : NULL;
    if (reference && !material)
        import_add_warning(gltf->import, gltf->import->error.message);
    const int result = material ? gltf_read_material(gltf, material) : 0;
    if (result < 0)
        return result;
    struct mesh mesh = reader->mesh;
    reader->mesh = (struct mesh){ 0 };
    return import_add_part(gltf->import, run, &mesh, material ? material->index : NONE)
               ?: gltf_read_mappings(gltf, reader->json);
}

static int read_primitive(struct gltf *gltf, struct gltf_item *owner, const json_t *json)
{
    if (gltf_holds_splats(json))
        return gltf_read_splats(gltf, owner, json);
    const double mode = gltf_number(json, "mode", MODE_TRIANGLES);
    if (!(mode >= MODE_POINTS && mode <= MODE_TRIANGLE_FAN))
        return gltf_fail(gltf, GLTF_MESHES, owner, "there is no primitive mode %g", mode);
    struct primitive_reader reader = {
        .gltf = gltf, .owner = owner, .json = json, .mode = (enum mode)mode
    };
    int result = open_arrays(&reader);
    if (result == 0)
        result = read_indices(&reader);
    if (result == 0 && reader.mesh.index_count > 0) {
        result = gather_vertices(&reader);
        if (result == 0)
            result = add_part(&reader, &owner->run);
    }
    mesh_finish(&reader.mesh);
    draco_mesh_finish(&reader.arrays.decoded);
    ARRAY_FINISH(&reader.elements);
    return result;
}

static uint64_t declared_primitives(struct gltf *gltf, const json_t *primitive)
{
    const json_t *reference = json_object_get(primitive, "indices");
    if (!reference)
        reference = json_object_get(json_object_get(primitive, "attributes"), "POSITION");
    const struct gltf_item *accessor = gltf_follow(gltf, GLTF_ACCESSORS, reference);
    const uint64_t corners = accessor ? gltf_size(accessor->json, "count") : 0;
    const double mode =
        fmin(fabs(gltf_number(primitive, "mode", MODE_TRIANGLES)), MODE_TRIANGLE_FAN);
    return count_primitives((enum mode)mode, (uint32_t)MIN(corners, UINT32_MAX));
}

int gltf_check_size(struct gltf *gltf)
{
    uint64_t count = 0;
    for (size_t i = 0; i < gltf->lists[GLTF_MESHES].count; i++) {
        const json_t *primitives =
            json_object_get(gltf->lists[GLTF_MESHES].items[i].json, "primitives");
        for (size_t k = 0; k < json_array_size(primitives); k++)
            count += declared_primitives(gltf, json_array_get(primitives, k));
    }
    return import_afford(gltf->import, RESOURCE_PRIMITIVES, count);
}

int gltf_read_mesh(struct gltf *gltf, struct gltf_item *mesh)
{
    const json_t *primitives = json_object_get(mesh->json, "primitives");
    int result = 0;
    for (size_t i = 0; !mesh->is_read && i < json_array_size(primitives) && result == 0; i++) {
        import_progress(gltf->import, STEP_READING, -1);
        result = read_primitive(gltf, mesh, json_array_get(primitives, i));
    }
    mesh->is_read = true;
    return result;
}
