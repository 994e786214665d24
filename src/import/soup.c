#include "import/soup.h"

enum {
    /* Further groups join the last, since tiny meshes draw slowly. */
    MAX_GROUPS = 4096,
    /* How many of a position's vertices are tried for reuse. The bound keeps the cost linear. */
    MAX_SEARCH = 12,
    /* Positions further from zero than this many times their spread get an origin. */
    FAR_AWAY = 16,
    MOST_PENDING = 256,
};

struct soup_vertex {
    struct soup_corner corner;
    int32_t batch;
    uint32_t index;    /* in its batch */
    uint32_t previous; /* made from the same position, or ABSENT */
};

struct soup_pending {
    struct soup_corner corner;
    int32_t batch;
};

struct soup_batch {
    int32_t group, material;
    enum primitive primitive;
    uint32_t vertex_count, attributes;
    bool lacks_normals;
    ARRAY(uint32_t) indices;
};

void soup_init(struct soup *soup, struct import *import)
{
    *soup = (struct soup){ .import = import, .material = NONE, .batch = NONE };
    PUSH(&soup->groups, NULL);
}

void soup_finish(struct soup *soup)
{
    for (size_t i = 0; i < soup->batches.count; i++)
        ARRAY_FINISH(&soup->batches.items[i].indices);
    for (size_t i = 0; i < soup->groups.count; i++)
        free(soup->groups.items[i]);
    ARRAY_FINISH(&soup->uvs);
    ARRAY_FINISH(&soup->second_uvs);
    ARRAY_FINISH(&soup->normals);
    ARRAY_FINISH(&soup->corners);
    ARRAY_FINISH(&soup->exact_positions);
    ARRAY_FINISH(&soup->vertices);
    ARRAY_FINISH(&soup->pending);
    ARRAY_FINISH(&soup->batches);
    ARRAY_FINISH(&soup->groups);
    ARRAY_FINISH(&soup->scratch);
    dictionary_finish(&soup->batch_indices);
    dictionary_finish(&soup->group_indices);
    free(soup->positions);
    free(soup->latest_vertices);
    *soup = (struct soup){ 0 };
}

int soup_add_position(struct soup *soup, struct vec3 position)
{
    if (soup->positions)
        return import_fail(soup->import, "vertices must come before the faces that use them");
    const int result = import_spend(soup->import, RESOURCE_VERTICES, 1);
    if (result == 0) {
        PUSH(&soup->exact_positions, position);
        soup->position_count++;
    }
    return result;
}

struct vec3 positions_find_origin(const struct vec3 *exact, uint32_t count)
{
    struct box box = BOX_EMPTY;
    for (uint32_t i = 0; i < count; i++) {
        /* Scanners leave a vertex at zero where they saw nothing. */
        const double distance = fabs(exact[i].x) + fabs(exact[i].y) + fabs(exact[i].z);
        if (distance > 0 && distance < MODEL_MAX_COORDINATE)
            box = box_include(box, exact[i]);
    }
    const double spread = box_is_empty(box) ? 0 : vec3_length(vec3_sub(box.high, box.low));
    const bool is_far = spread > 0 && vec3_length(box_center(box)) > FAR_AWAY * spread;
    return is_far ? box_center(box) : (struct vec3){ 0 };
}

static void narrow_positions(struct soup *soup)
{
    const struct vec3 *exact = soup->exact_positions.items;
    const uint32_t count = soup->position_count;
    soup->origin = positions_find_origin(exact, count);
    soup->positions = NEW(float[3], count);
    soup->latest_vertices = NEW(uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        vec3_to_floats(vec3_sub(exact[i], soup->origin), soup->positions[i]);
        soup->latest_vertices[i] = ABSENT;
    }
    ARRAY_FINISH(&soup->exact_positions);
}

struct vec3 soup_position(const struct soup *soup, uint32_t index)
{
    return soup->positions ? vec3_from_floats(soup->positions[index])
                           : soup->exact_positions.items[index];
}

void soup_set_group(struct soup *soup, const char *name)
{
    soup->group = dictionary_find(&soup->group_indices, "%s", name);
    if (soup->group != NONE)
        return;
    if (soup->groups.count < MAX_GROUPS) {
        dictionary_add(&soup->group_indices, (int32_t)soup->groups.count, "%s", name);
        PUSH(&soup->groups, name_copy(name));
    }
    soup->group = (int32_t)soup->groups.count - 1;
}

void soup_set_material(struct soup *soup, int32_t material)
{
    soup->material = material;
}

static void choose_batch(struct soup *soup, enum primitive primitive)
{
    const int32_t group = soup->group, material = soup->material;
    if (soup->batch != NONE) {
        struct soup_batch *batch = &soup->batches.items[soup->batch];
        if (batch->group == group && batch->material == material && batch->primitive == primitive)
            return;
    }
    soup->batch = dictionary_find(&soup->batch_indices, "%d %d %d", group, material, primitive);
    if (soup->batch == NONE) {
        soup->batch = (int32_t)soup->batches.count;
        dictionary_add(&soup->batch_indices, soup->batch, "%d %d %d", group, material, primitive);
        PUSH(&soup->batches,
             (struct soup_batch){ .group = group, .material = material, .primitive = primitive });
    }
}

static uint32_t vertex_for(struct soup *soup, int32_t batch_index, const struct soup_corner *corner)
{
    struct soup_batch *batch = &soup->batches.items[batch_index];
    uint32_t *latest = &soup->latest_vertices[corner->position];
    uint32_t candidate = *latest;
    for (int tries = 0; tries < MAX_SEARCH && candidate != ABSENT; tries++) {
        const struct soup_vertex *vertex = &soup->vertices.items[candidate];
        if (vertex->batch == batch_index && !memcmp(&vertex->corner, corner, sizeof *corner))
            return vertex->index;
        candidate = vertex->previous;
    }
    PUSH(&soup->vertices,
         (struct soup_vertex){ *corner, batch_index, batch->vertex_count, *latest });
    *latest = (uint32_t)soup->vertices.count - 1;
    batch->attributes |= (corner->uv != ABSENT ? MESH_UV0 : 0) | (corner->color ? MESH_COLORS : 0);
    batch->attributes |= corner->uv < soup->second_uvs.count ? MESH_UV1 : 0;
    batch->lacks_normals |= corner->normal == ABSENT;
    return batch->vertex_count++;
}

/* Where faces come in no order, each corner misses the cache twice. Taken together, they can wait
 * for memory side by side. */
static void settle_pending(struct soup *soup)
{
    const struct soup_pending *pending = soup->pending.items;
    for (size_t i = 0; i < soup->pending.count; i++) {
        const uint32_t latest = soup->latest_vertices[pending[i].corner.position];
        if (soup->vertices.count)
            __builtin_prefetch(&soup->vertices.items[MIN(latest, soup->vertices.count - 1)]);
    }
    for (size_t i = 0; i < soup->pending.count; i++) {
        const uint32_t index = vertex_for(soup, pending[i].batch, &pending[i].corner);
        PUSH(&soup->batches.items[pending[i].batch].indices, index);
    }
    soup->pending.count = 0;
}

static void add_index(struct soup *soup, size_t corner)
{
    PUSH(&soup->pending, (struct soup_pending){ soup->corners.items[corner], soup->batch });
    if (soup->pending.count == MOST_PENDING)
        settle_pending(soup);
}

/* The outline is copied, so that the triangles come back as numbers of corners. */
static void add_polygon(struct soup *soup, uint32_t count)
{
    enum { OUTLINE = 3, NUMBERS = 1, TRIANGLES = 3 };
    if (!ARRAY_RESERVE(&soup->scratch, (size_t)count * (OUTLINE + NUMBERS + TRIANGLES)))
        out_of_memory();
    void *outline = soup->scratch.items;
    uint32_t *numbers = soup->scratch.items + (size_t)count * OUTLINE, *triangles = numbers + count;
    for (uint32_t i = 0; i < count; i++) {
        memcpy(soup->scratch.items + (size_t)i * OUTLINE,
               soup->positions[soup->corners.items[i].position], sizeof *soup->positions);
        numbers[i] = i;
    }
    must(polygon_triangulate(outline, numbers, count, triangles));
    for (size_t i = 0; i < 3 * ((size_t)count - 2); i++)
        add_index(soup, triangles[i]);
}

int soup_add_face(struct soup *soup, enum primitive primitive)
{
    const struct soup_corner *corners = soup->corners.items;
    size_t count = soup->corners.count;
    soup->corners.count = 0;
    if (count == 0)
        return 0;
    primitive = MIN(primitive, count);
    if (primitive == PRIMITIVE_TRIANGLES && count > 3 &&
        corners[0].position == corners[count - 1].position)
        count--;
    const size_t primitive_count = count - (primitive - 1);
    const int result = import_spend(soup->import, RESOURCE_PRIMITIVES, primitive_count);
    if (result < 0)
        return result;
    if (!soup->positions)
        narrow_positions(soup);
    choose_batch(soup, primitive);
    if (primitive == PRIMITIVE_TRIANGLES && count > 3) {
        add_polygon(soup, (uint32_t)count);
        return 0;
    }
    for (size_t first = 0; first < primitive_count; first++)
        for (size_t i = 0; i < primitive; i++)
            add_index(soup, first + i);
    return 0;
}

static void fill_vertex(const struct soup *soup, const struct soup_vertex *vertex,
                        struct mesh *mesh)
{
    const struct soup_corner *corner = &vertex->corner;
    const uint32_t index = vertex->index;
    memcpy(mesh->positions[index], soup->positions[corner->position], sizeof *mesh->positions);
    if (mesh->normals)
        memcpy(mesh->normals[index], &soup->normals.items[corner->normal], sizeof *mesh->normals);
    if (corner->uv != ABSENT) {
        mesh->uvs[0][index][0] = soup->uvs.items[corner->uv].u;
        mesh->uvs[0][index][1] = 1 - soup->uvs.items[corner->uv].v;
    }
    if (mesh->uvs[1] && corner->uv < soup->second_uvs.count) {
        mesh->uvs[1][index][0] = soup->second_uvs.items[corner->uv].u;
        mesh->uvs[1][index][1] = 1 - soup->second_uvs.items[corner->uv].v;
    }
    for (int channel = 0; mesh->colors && channel < 4; channel++)
        mesh->colors[index][channel] =
            corner->color ? (uint8_t)(corner->color >> 8 * channel) : UINT8_MAX;
}

/* One for each batch. */
static struct mesh *make_meshes(struct soup *soup)
{
    struct mesh *meshes = NEW(struct mesh, soup->batches.count);
    for (size_t i = 0; i < soup->batches.count; i++) {
        struct soup_batch *batch = &soup->batches.items[i];
        must(mesh_init(&meshes[i], batch->primitive, batch->vertex_count, 0,
                       batch->attributes | (batch->lacks_normals ? 0 : MESH_NORMALS)));
        free(meshes[i].indices);
        meshes[i].indices = batch->indices.items;
        meshes[i].index_count = (uint32_t)batch->indices.count;
        batch->indices.items = NULL;
    }
    for (size_t i = 0; i < soup->vertices.count; i++)
        fill_vertex(soup, &soup->vertices.items[i], &meshes[soup->vertices.items[i].batch]);
    return meshes;
}

static int compare_batches(const void *a, const void *b, void *data)
{
    const struct soup_batch *batches = data;
    const int32_t first = *(const int32_t *)a, second = *(const int32_t *)b;
    const int32_t by_group = batches[first].group - batches[second].group;
    return by_group ? by_group : first - second;
}

/* Fills in a run for each group. */
static int make_runs(struct soup *soup, struct part_run *runs)
{
    const size_t count = soup->batches.count;
    if (count == 0)
        return 0;
    settle_pending(soup);
    struct mesh *meshes = make_meshes(soup);
    int32_t *order = NEW(int32_t, count);
    for (size_t i = 0; i < count; i++)
        order[i] = (int32_t)i;
    qsort_r(order, count, sizeof *order, compare_batches, soup->batches.items);
    int result = 0;
    for (size_t i = 0; i < count; i++) {
        const struct soup_batch *batch = &soup->batches.items[order[i]];
        if (result == 0)
            result = import_add_part(soup->import, &runs[batch->group], &meshes[order[i]],
                                     batch->material);
        else
            mesh_finish(&meshes[order[i]]);
    }
    free(order);
    free(meshes);
    return result;
}

int soup_make_parts(struct soup *soup, struct part_run *run)
{
    *run = (struct part_run){ 0 };
    return make_runs(soup, run);
}

int soup_make_nodes(struct soup *soup)
{
    struct import *import = soup->import;
    struct part_run *runs = NEW(struct part_run, soup->groups.count);
    int result = make_runs(soup, runs);
    for (size_t i = 0; i < soup->groups.count && result == 0; i++) {
        if (runs[i].count == 0)
            continue;
        const int32_t node = import_add_node(import, ROOT_NODE, soup->groups.items[i]);
        result = node < 0 ? node : import_attach(import, node, runs[i]);
        if (result == 0)
            import->scene->nodes.items[node].transform.translate = soup->origin;
    }
    free(runs);
    return result;
}

uint32_t color_pack(const double rgb[3], double full)
{
    uint32_t color = (uint32_t)UINT8_MAX << 24;
    for (int channel = 0; channel < 3; channel++)
        color |= (uint32_t)lrint(UINT8_MAX * fmin(fmax(rgb[channel] / full, 0), 1)) << 8 * channel;
    return color;
}

uint32_t color_pack_linear(struct color color)
{
    return (uint32_t)UINT8_MAX << 24 | (uint32_t)srgb_byte_from_linear(color.b) << 16 |
           (uint32_t)srgb_byte_from_linear(color.g) << 8 | srgb_byte_from_linear(color.r);
}

struct color color_unpack(uint32_t packed)
{
    return color_from_hex(__builtin_bswap32(packed) >> 8);
}
