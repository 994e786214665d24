#include "import/parts.h"

struct part_splitter {
    ARRAY(struct geometry) geometries;
    ARRAY(struct part) parts;
    ARRAY(int32_t) labels;
    struct part part; /* at hand */
    struct geometry geometry;
};

void parts_place(struct scene *scene)
{
    for (size_t i = 0; i < scene->nodes.count; i++) {
        struct node *node = &scene->nodes.items[i];
        node->world = transform_matrix(&node->transform);
        if (node->parent != NONE)
            node->world = affine_multiply(&scene->nodes.items[node->parent].world, &node->world);
    }
}

/* `starts` has the new index of each old part, and then the new count. */
static void renumber_runs(struct scene *scene, const uint32_t *starts)
{
    for (size_t i = 0; i < scene->nodes.count; i++) {
        struct node *node = &scene->nodes.items[i];
        node->part_count = starts[node->first_part + node->part_count] - starts[node->first_part];
        node->first_part = starts[node->first_part];
    }
}

void parts_drop_empty(struct scene *scene)
{
    uint32_t *starts = NEW(uint32_t, scene->parts.count + 1), kept = 0;
    for (size_t i = 0; i < scene->parts.count; i++) {
        struct geometry geometry = scene->geometries.items[i];
        if (geometry.mesh.index_count == 0) {
            mesh_finish(&geometry.mesh);
        } else {
            scene->parts.items[kept] = scene->parts.items[i];
            scene->parts.items[kept].geometry = (int32_t)kept;
            scene->geometries.items[kept++] = geometry;
        }
        starts[i + 1] = kept;
    }
    scene->parts.count = scene->geometries.count = kept;
    renumber_runs(scene, starts);
    free(starts);
}

static void *gather(const void *items, size_t size, const uint32_t *sources, uint32_t count)
{
    char *gathered = items ? must_allocate(count, size) : NULL;
    for (size_t i = 0; items && i < count; i++)
        memcpy(gathered + i * size, (const char *)items + sources[i] * size, size);
    return gathered;
}

static void gather_vertices(struct mesh *piece, const struct mesh *whole, const uint32_t *sources)
{
#define GATHER(array) \
    piece->array = gather(whole->array, sizeof *whole->array, sources, piece->vertex_count)
    GATHER(positions);
    GATHER(normals);
    GATHER(tangents);
    GATHER(uvs[0]);
    GATHER(uvs[1]);
    GATHER(colors);
    GATHER(joints);
    GATHER(weights);
    piece->target_count = whole->target_count;
    piece->targets = whole->targets ? NEW(struct morph_target, whole->target_count) : NULL;
    for (uint32_t i = 0; whole->targets && i < whole->target_count; i++) {
        GATHER(targets[i].positions);
        GATHER(targets[i].normals);
        GATHER(targets[i].tangents);
    }
#undef GATHER
}

/* `copies` is scratch with a zero for each vertex, before and after. */
static struct mesh extract(const struct mesh *whole, const uint32_t *primitives, uint32_t count,
                           uint32_t *copies)
{
    const uint32_t size = whole->primitive;
    struct mesh piece = { .primitive = whole->primitive, .index_count = count * size };
    piece.indices = NEW(uint32_t, piece.index_count);
    uint32_t *sources = NEW(uint32_t, piece.index_count);
    for (uint32_t i = 0; i < piece.index_count; i++) {
        const uint32_t vertex = whole->indices[primitives[i / size] * size + i % size];
        if (copies[vertex] == 0) {
            sources[piece.vertex_count] = vertex;
            copies[vertex] = ++piece.vertex_count;
        }
        piece.indices[i] = copies[vertex] - 1;
    }
    for (uint32_t i = 0; i < piece.vertex_count; i++)
        copies[sources[i]] = 0;
    gather_vertices(&piece, whole, sources);
    free(sources);
    return piece;
}

static int add_piece(void *data, struct mesh *piece, int32_t label)
{
    struct part_splitter *splitter = data;
    struct geometry geometry = splitter->geometry;
    geometry.mesh = *piece;
    splitter->part.geometry = (int32_t)splitter->geometries.count;
    PUSH(&splitter->parts, splitter->part);
    PUSH(&splitter->geometries, geometry);
    PUSH(&splitter->labels, label);
    return 0;
}

static int compare_labels(const void *a, const void *b, void *data)
{
    const int32_t *labels = data;
    const uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    const int32_t by_label = labels[first] - labels[second];
    return by_label ? by_label : (first > second) - (first < second);
}

int mesh_split(struct mesh *whole, int32_t *labels, piece_taker *take, void *data)
{
    const uint32_t count = whole->index_count / whole->primitive;
    if (count > 0 && !memcmp(labels, labels + 1, (count - 1) * sizeof *labels))
        return take(data, whole, labels[0]);
    uint32_t *order = NEW(uint32_t, count), *copies = NEW(uint32_t, whole->vertex_count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    qsort_r(order, count, sizeof *order, compare_labels, labels);
    int result = 0;
    for (uint32_t first = 0, end = 0; first < count && result == 0; first = end) {
        while (end < count && labels[order[end]] == labels[order[first]])
            end++;
        struct mesh piece = extract(whole, order + first, end - first, copies);
        result = take(data, &piece, labels[order[first]]);
    }
    free(order);
    free(copies);
    mesh_finish(whole);
    return result;
}

/* Each further part that a node shows costs as much as a node, as in import_attach. */
static int pay_for_pieces(struct import *import, const uint32_t *starts, size_t old_count)
{
    uint64_t draws = 0;
    for (size_t i = 0; i < import->scene->nodes.count; i++) {
        const struct node *node = &import->scene->nodes.items[i];
        const uint32_t count =
            starts[node->first_part + node->part_count] - starts[node->first_part];
        draws += MAX(count, node->part_count) - node->part_count;
    }
    return import_spend(import, RESOURCE_ITEMS, MAX(starts[old_count], old_count) - old_count)
               ?: import_spend(import, RESOURCE_NODES, draws);
}

int parts_split(struct import *import, int32_t **labels, int32_t **piece_labels)
{
    struct scene *scene = import->scene;
    const size_t count = scene->parts.count;
    struct part_splitter splitter = { 0 };
    uint32_t *starts = NEW(uint32_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        splitter.geometry = scene->geometries.items[i];
        splitter.part = scene->parts.items[i];
        struct mesh whole = splitter.geometry.mesh;
        if (labels[i])
            mesh_split(&whole, labels[i], add_piece, &splitter);
        else
            add_piece(&splitter, &whole, NONE);
        starts[i + 1] = (uint32_t)splitter.parts.count;
        free(labels[i]);
    }
    free(labels);
    free(scene->parts.items);
    free(scene->geometries.items);
    scene->parts.items = splitter.parts.items;
    scene->geometries.items = splitter.geometries.items;
    scene->parts.count = scene->parts.capacity = splitter.parts.count;
    scene->geometries.count = scene->geometries.capacity = splitter.parts.count;
    *piece_labels = splitter.labels.items;
    const int result = pay_for_pieces(import, starts, count);
    renumber_runs(scene, starts);
    free(starts);
    return result;
}
