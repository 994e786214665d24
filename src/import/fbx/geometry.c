/* A geometry has control points, and polygons that list them: the last index of each is negated,
 * less one. Layers give normals, coordinates, colours and materials to its corners. */
#include "import/fbx/geometry.h"

#include "import/fbx/deformers.h"
#include "import/fbx/materials.h"
#include "import/look/surface.h"
#include "import/parts.h"
#include "import/soup.h"

/* How many of a point's vertices are tried for reuse. The bound keeps the cost linear. */
enum { MAX_SEARCH = 12 };

enum fbx_layer_kind { LAYER_NORMALS, LAYER_UVS, LAYER_SECOND_UVS, LAYER_COLORS, LAYER_MATERIALS };
enum { LAYER_COUNT = LAYER_MATERIALS + 1 };

/* What a layer has one value for. */
enum fbx_mapping { BY_CORNER, BY_POINT, BY_POLYGON, ALL_SAME, MAPPING_COUNT };

struct fbx_layer {
    enum fbx_mapping mapping;
    size_t width;
    struct fbx_array values, indices;
};

struct fbx_vertex {
    float normal[3], uvs[2][2];
    uint32_t color;
};

struct fbx_mesh_reader {
    struct fbx *fbx;
    const struct fbx_instance *instance;
    struct part_run *run;
    enum primitive highest; /* the kind that a long run of corners makes */
    uint32_t point_count;
    float (*positions)[3];
    struct fbx_array corners;
    struct fbx_layer layers[LAYER_COUNT];

    /* The mesh of one kind of primitive. */
    ARRAY(struct fbx_vertex) vertices;
    ARRAY(uint32_t) points, previous; /* of each vertex; the latter is one at its point, plus one */
    uint32_t *latest;                 /* the same for each point */
    ARRAY(uint32_t) indices, polygon;
    ARRAY(int32_t) slots; /* of each primitive, among the model's materials */
};

static struct fbx_layer read_layer(struct fbx *fbx, const struct fbx_record *geometry,
                                   enum fbx_layer_kind kind)
{
    static const struct {
        const char *element, *values, *indices;
        size_t width, skip;
    } names[LAYER_COUNT] = {
        { "LayerElementNormal", "Normals", "NormalsIndex", 3 },
        { "LayerElementUV", "UV", "UVIndex", 2 },
        { "LayerElementUV", "UV", "UVIndex", 2, 1 },
        { "LayerElementColor", "Colors", "ColorIndex", 4 },
        { "LayerElementMaterial", "Materials", "", 1 },
    };
    size_t seen = 0;
    FBX_EACH_CHILD (element, geometry) {
        if (strcmp(element->name, names[kind].element) != 0 || seen++ < names[kind].skip)
            continue;
        const char *mapping = fbx_string(fbx_child(element, "MappingInformationType"), 0);
        const char *reference = fbx_string(fbx_child(element, "ReferenceInformationType"), 0);
        return (struct fbx_layer){
            .mapping = !strcmp(mapping, "ByPolygonVertex") ? BY_CORNER
                       : !strcmp(mapping, "ByPolygon")     ? BY_POLYGON
                       : !strncmp(mapping, "By", 2)        ? BY_POINT
                                                           : ALL_SAME,
            .width = names[kind].width,
            .values = fbx_array(&fbx->tree, element, names[kind].values),
            .indices = fbx_array(&fbx->tree, strcmp(reference, "Direct") ? element : NULL,
                                 names[kind].indices),
        };
    }
    return (struct fbx_layer){ .width = 1 };
}

/* `places` says where a corner is, for each mapping. A value that is not there reads as zeros. */
static const double *look_up(const struct fbx_layer *layer, const size_t places[MAPPING_COUNT])
{
    static const double zeros[4];
    const size_t place = places[layer->mapping], count = layer->values.count / layer->width;
    double index = (double)place;
    if (layer->indices.count > 0)
        index = place < layer->indices.count ? layer->indices.items[place] : NONE;
    return index >= 0 && index < (double)count ? &layer->values.items[(size_t)index * layer->width]
                                               : zeros;
}

static uint32_t add_vertex(struct fbx_mesh_reader *reader, const size_t places[MAPPING_COUNT])
{
    struct fbx_vertex vertex = { .color = color_pack(look_up(&reader->layers[LAYER_COLORS], places),
                                                     1) };
    const double *normal = look_up(&reader->layers[LAYER_NORMALS], places);
    vec3_to_floats((struct vec3){ normal[0], normal[1], normal[2] }, vertex.normal);
    for (int set = 0; set < 2; set++) {
        const double *uv = look_up(&reader->layers[LAYER_UVS + set], places);
        vertex.uvs[set][0] = (float)uv[0];
        vertex.uvs[set][1] = (float)(1 - uv[1]);
    }
    uint32_t *latest = &reader->latest[places[BY_POINT]], link = *latest;
    for (int tries = 0; link && tries < MAX_SEARCH; tries++) {
        const void *known = &reader->vertices.items[link - 1];
        if (!memcmp(known, (const void *)&vertex, sizeof vertex))
            return link - 1;
        link = reader->previous.items[link - 1];
    }
    PUSH(&reader->vertices, vertex);
    PUSH(&reader->points, (uint32_t)places[BY_POINT]);
    PUSH(&reader->previous, *latest);
    *latest = (uint32_t)reader->vertices.count;
    return *latest - 1;
}

static void triangulate(struct fbx_mesh_reader *reader)
{
    const uint32_t count = (uint32_t)reader->polygon.count;
    float(*outline)[3] = NEW(float[3], count);
    uint32_t *numbers = NEW(uint32_t, 4 * (size_t)count), *triangles = numbers + count;
    for (uint32_t i = 0; i < count; i++) {
        memcpy(outline[i], reader->positions[reader->points.items[reader->polygon.items[i]]],
               sizeof *outline);
        numbers[i] = i;
    }
    must(polygon_triangulate((const float(*)[3])outline, numbers, count, triangles));
    for (size_t i = 0; i < 3 * ((size_t)count - 2); i++)
        PUSH(&reader->indices, reader->polygon.items[triangles[i]]);
    free(outline);
    free(numbers);
}

static int add_polygon(struct fbx_mesh_reader *reader, enum primitive primitive, size_t number,
                       size_t first, size_t end)
{
    const size_t count = end - first - (primitive - 1);
    const int result = import_spend(reader->fbx->import, RESOURCE_PRIMITIVES, count);
    if (result < 0)
        return result;
    size_t places[MAPPING_COUNT] = { [BY_POLYGON] = number };
    reader->polygon.count = 0;
    for (size_t corner = first; corner < end; corner++) {
        const double given = reader->corners.items[corner], point = given < 0 ? -given - 1 : given;
        if (!(point >= 0 && point < reader->point_count))
            return import_fail(reader->fbx->import,
                               "the mesh '%s' has no vertex %.0f; it has %u, numbered from 0",
                               reader->instance->model->name, point, reader->point_count);
        places[BY_CORNER] = corner;
        places[BY_POINT] = (size_t)point;
        PUSH(&reader->polygon, add_vertex(reader, places));
    }
    const double slot = *look_up(&reader->layers[LAYER_MATERIALS], places);
    for (size_t i = 0; i < count; i++)
        PUSH(&reader->slots, slot > 0 && slot < MODEL_MAX_ITEMS ? (int32_t)slot : 0);
    if (primitive == PRIMITIVE_TRIANGLES && count > 1)
        triangulate(reader);
    else
        for (size_t i = 0; i < count * primitive; i++)
            PUSH(&reader->indices, reader->polygon.items[i / primitive + i % primitive]);
    return 0;
}

/* A layer of colours that is all black was never painted. */
static struct mesh make_mesh(struct fbx_mesh_reader *reader, enum primitive primitive)
{
    static const uint32_t attributes[] = { MESH_NORMALS, MESH_UV0, MESH_UV1 };
    const uint32_t black = color_pack((double[3]){ 0 }, 1);
    const struct fbx_vertex *vertices = reader->vertices.items;
    uint32_t present = 0;
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        present |= reader->layers[i].values.count > 0 ? attributes[i] : 0;
    for (size_t i = 0; i < reader->vertices.count; i++)
        present |= vertices[i].color != black ? MESH_COLORS : 0;
    struct mesh mesh;
    must(mesh_init(&mesh, primitive, (uint32_t)reader->vertices.count,
                   (uint32_t)reader->indices.count, present));
    memcpy(mesh.indices, reader->indices.items, mesh.index_count * sizeof *mesh.indices);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        memcpy(mesh.positions[i], reader->positions[reader->points.items[i]], sizeof(float[3]));
        if (mesh.normals)
            memcpy(mesh.normals[i], vertices[i].normal, sizeof *mesh.normals);
        for (int set = 0; set < 2 && mesh.uvs[set]; set++)
            memcpy(mesh.uvs[set][i], vertices[i].uvs[set], sizeof *mesh.uvs[set]);
        if (mesh.colors)
            memcpy(mesh.colors[i], &vertices[i].color, sizeof *mesh.colors);
    }
    return mesh;
}

static int add_part(void *data, struct mesh *mesh, int32_t slot)
{
    const struct fbx_mesh_reader *reader = data;
    struct import *import = reader->fbx->import;
    struct fbx_object *material = NULL;
    size_t cursor = 0;
    for (int32_t i = 0; i <= slot && (i == 0 || material); i++)
        material = fbx_next(reader->instance->model, "Material", &cursor);
    const int result =
        material ? fbx_read_material(reader->fbx, material, reader->instance->geometry) : 0;
    if (result < 0) {
        mesh_finish(mesh);
        return result;
    }
    const int32_t index = material ? material->index : NONE;
    /* Beside a texture, colours are a coarse copy of it, or masks for some game's shader. */
    if (surface_has_color_map(import, index)) {
        free(mesh->colors);
        mesh->colors = NULL;
    }
    return import_add_part(import, reader->run, mesh, index);
}

static int read_kind(struct fbx_mesh_reader *reader, enum primitive primitive)
{
    const struct fbx_array *corners = &reader->corners;
    reader->vertices.count = reader->points.count = reader->previous.count = 0;
    reader->indices.count = reader->slots.count = 0;
    memset(reader->latest, 0, reader->point_count * sizeof *reader->latest);
    int result = 0;
    for (size_t first = 0, end = 1, number = 0; end <= corners->count && result == 0; end++) {
        if (corners->items[end - 1] >= 0 && end < corners->count)
            continue;
        if (MIN(end - first, reader->highest) == primitive)
            result = add_polygon(reader, primitive, number, first, end);
        first = end;
        number++;
    }
    if (result < 0 || reader->indices.count == 0)
        return result;
    struct mesh mesh = make_mesh(reader, primitive);
    result = fbx_deform_mesh(reader->fbx, reader->instance->geometry, reader->point_count,
                             reader->points.items, &mesh);
    if (result == 0)
        return mesh_split(&mesh, reader->slots.items, add_part, reader);
    mesh_finish(&mesh);
    return result;
}

static int read_points(struct fbx_mesh_reader *reader, const char *name)
{
    struct fbx_object *geometry = reader->instance->geometry;
    const struct fbx_array exact = fbx_array(&reader->fbx->tree, geometry->record, name);
    const struct vec3 *points = (const void *)exact.items;
    const int result = import_spend(reader->fbx->import, RESOURCE_VERTICES, exact.count / 3);
    reader->point_count = result == 0 ? (uint32_t)(exact.count / 3) : 0;
    reader->positions = NEW(float[3], reader->point_count);
    reader->latest = NEW(uint32_t, reader->point_count);
    geometry->origin = positions_find_origin(points, reader->point_count);
    for (uint32_t i = 0; i < reader->point_count; i++)
        vec3_to_floats(vec3_sub(points[i], geometry->origin), reader->positions[i]);
    free(exact.items);
    return result;
}

/* Points without polygons are a cloud. */
static void read_corners(struct fbx_mesh_reader *reader, const char *name)
{
    reader->corners = fbx_array(&reader->fbx->tree, reader->instance->geometry->record, name);
    if (reader->corners.count > 0)
        return;
    reader->corners = (struct fbx_array){ NEW(double, reader->point_count), reader->point_count };
    for (uint32_t i = 0; i < reader->point_count; i++)
        reader->corners.items[i] = -1.0 - i;
}

static void reader_finish(struct fbx_mesh_reader *reader)
{
    for (int kind = 0; kind < LAYER_COUNT; kind++) {
        free(reader->layers[kind].values.items);
        free(reader->layers[kind].indices.items);
    }
    void *const arrays[] = { reader->positions,      reader->corners.items, reader->latest,
                             reader->vertices.items, reader->points.items,  reader->previous.items,
                             reader->indices.items,  reader->polygon.items, reader->slots.items };
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

int fbx_read_geometry(struct fbx *fbx, const struct fbx_instance *instance, struct part_run *run)
{
    const struct fbx_object *geometry = instance->geometry;
    const bool is_line = !strcmp(geometry->subclass, "Line");
    if (!is_line && strcmp(geometry->subclass, "Mesh") != 0) {
        import_warn(fbx->import, "geometry of the kind '%s' is left out; export it as polygons",
                    geometry->subclass);
        return 0;
    }
    struct fbx_mesh_reader reader = { fbx, instance, run,
                                      is_line ? PRIMITIVE_LINES : PRIMITIVE_TRIANGLES };
    int result = read_points(&reader, is_line ? "Points" : "Vertices");
    if (result == 0)
        read_corners(&reader, is_line ? "PointsIndex" : "PolygonVertexIndex");
    for (int kind = 0; kind < LAYER_COUNT && result == 0; kind++)
        reader.layers[kind] = read_layer(fbx, geometry->record, kind);
    result = result ?: fbx->tree.status;
    for (int kind = PRIMITIVE_TRIANGLES; kind >= PRIMITIVE_POINTS && result == 0; kind--)
        result = read_kind(&reader, kind);
    reader_finish(&reader);
    return result ?: fbx->tree.status;
}
