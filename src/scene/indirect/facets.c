#include "scene/indirect/facets.h"

#include <errno.h>

#include "geometry/detail.h"
#include "scene/indirect/field.h"

enum { COARSENINGS = 3, MOST_TIMES_WANTED = 20, ALBEDO_TEXELS = 32 };

/* Of the box: a fraction of a step of the finest lattice. */
static const double FINEST_TOLERANCE = 1.0 / 400;

/* The grey that any surface reflects, on top of its colour. */
static const float GLOSS = 0.04f;
/* No paint is whiter, and the bounces of one that was would not die down. */
static const float WHITEST = 0.95f;

struct facet_harvest {
    struct facets *facets; /* NULL: only count */
    const struct facet_source *source;
    struct affine for_normals;
    bool mirrored;
    uint64_t count;
};

void facet_source_init(struct facet_source *source, const struct material *material)
{
    *source = (struct facet_source){
        .flags = (material_stops_light(material) ? FACET_CASTS : 0) |
                 (material->double_sided ? FACET_TWO_SIDED : 0),
        .color = material->color,
        .map = material->maps[MAP_COLOR],
    };
    if (material->pattern.kind != PATTERN_NONE)
        source->color = color_scale(color_add(material->color, material->pattern.color), 0.5f);
    for (uint32_t i = 0; i < material->bundle_count; i++) {
        if (material->bundles[i].slots >> MAP_COLOR & 1) {
            source->texture = material->bundles[i].texture;
            memcpy(source->bytes, material->bundles[i].bytes[MAP_COLOR], sizeof source->bytes);
        }
    }
}

int facet_source_copy_mesh(struct facet_source *source)
{
    source->copy = calloc(1, sizeof *source->copy);
    if (!source->copy || clusters_init_copy(source->copy, source->clusters))
        return -ENOMEM;
    source->clusters = source->copy;
    return 0;
}

void facet_source_finish(struct facet_source *source)
{
    if (source->copy)
        clusters_finish(source->copy);
    free(source->copy);
}

static float from_root(uint32_t byte)
{
    return (float)(byte * byte) / (255 * 255);
}

static uint32_t wrap_texel(float coordinate, uint32_t side, enum wrap wrap)
{
    if (wrap == WRAP_MIRROR)
        coordinate = fabsf(remainderf(coordinate, 2));
    else if (wrap == WRAP_REPEAT)
        coordinate -= floorf(coordinate);
    return coordinate > 0 ? (uint32_t)MIN(coordinate * (float)side, (float)(side - 1)) : 0;
}

/* The nearest texel of a small level: bounced light shows no more of a picture than that. */
static float4 read_color_map(const struct facet_source *source, const float uv[2])
{
    const struct texture *texture = source->texture;
    uint32_t level = 0, at[2];
    while (level + 1 < texture->level_count &&
           MAX(texture->width, texture->height) >> level > ALBEDO_TEXELS)
        level++;
    for (int i = 0; i < 2; i++)
        at[i] = 1 + wrap_texel(dot3(source->map.transform[i], (float[]){ uv[0], uv[1], 1 }),
                               (uint32_t)(texture->spans[i][level] / 0x10000),
                               texture->sampler.wrap[i]);
    const uint32_t *texel =
        texture->words + texture->level_offsets[level] +
        (size_t)(at[0] + at[1] * TEXTURE_COLUMN_PITCH) * texel_stride(texture->pair_count) +
        (ptrdiff_t)(at[0] >> TEXTURE_COLUMN_BITS) * texture->column_steps[level];
    float4 color = all4(1);
    for (int i = 0; i < 3; i++)
        if (source->bytes[i] != NO_BYTE)
            color[i] = from_root(((const uint8_t *)texel)[source->bytes[i]]);
    return color;
}

/* The mean of three places, each halfway from the middle to a corner. */
static float4 mean_of_color_map(const struct facet_source *source, const uint32_t vertices[3])
{
    const struct clusters *clusters = source->clusters;
    const float *corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = source->map.uv_set && clusters->second_uvs
                         ? clusters->second_uvs[vertices[i]]
                         : clusters->surfaces[vertices[i]].uv;
    float4 sum = { 0 };
    for (int i = 0; i < 3; i++) {
        float uv[2];
        for (int k = 0; k < 2; k++)
            uv[k] = (corners[0][k] + corners[1][k] + corners[2][k]) / 6 + corners[i][k] / 2;
        sum += read_color_map(source, uv);
    }
    return sum / 3;
}

static struct color find_albedo(const struct facet_source *source, const uint32_t vertices[3])
{
    const struct clusters *clusters = source->clusters;
    float4 color = { source->color.r, source->color.g, source->color.b };
    if (source->texture && clusters->surfaces)
        color *= mean_of_color_map(source, vertices);
    if (clusters->attributes & MESH_COLORS && clusters->surfaces) {
        float4 sum = { 0 };
        for (int i = 0; i < 9; i++)
            sum[i % 3] += from_root(clusters->surfaces[vertices[i / 3]].color >> i % 3 * 8 & 255);
        color *= sum / 3;
    }
    color = min4(max4(color, all4(0)) * (1 - GLOSS) + GLOSS, all4(WHITEST));
    return (struct color){ color[0], color[1], color[2] };
}

/* Drops one that has no area, or is not finite. */
static void add_facet(const struct facet_harvest *harvest, const uint32_t vertices[3],
                      uint32_t flags)
{
    const struct facet_source *source = harvest->source;
    struct facet facet = { 0 };
    struct facet_look look = { .flags = (uint16_t)flags, .albedo = find_albedo(source, vertices) };
    bool inside = true;
    for (int i = 0; i < 3; i++) {
        const struct cluster_vertex *vertex = &source->clusters->vertices[vertices[i]];
        float position[3], normal[3];
        vec3_to_floats(affine_point(&source->to_box, vec3_from_floats(vertex->position)), position);
        for (int axis = 0; axis < 3; axis++) {
            facet.corners[axis][i] = position[axis];
            inside = inside && fabsf(position[axis] - 0.5f) < 0.501f;
        }
        direction_unpack(vertex->normal, normal);
        const struct vec3 turned =
            affine_direction(&harvest->for_normals, vec3_from_floats(normal));
        vec3_to_floats(vec3_scale(vec3_normalize(turned), harvest->mirrored ? -1 : 1), normal);
        look.normals[i] = direction_pack(normal);
        look.facing = (uint16_t)facing_of(normal);
    }
    if (!inside || !(vec3_length(facet_normal(&facet)) > 0))
        return;
    vec3_to_floats(vec3_normalize(facet_normal(&facet)), look.face);
    harvest->facets->shapes.items[harvest->facets->shapes.count++] = facet;
    harvest->facets->looks.items[harvest->facets->looks.count++] = look;
}

static void take_clusters(void *data, uint32_t first, uint32_t count)
{
    struct facet_harvest *harvest = data;
    const struct clusters *clusters = harvest->source->clusters;
    for (uint32_t i = first; i < first + count; i++) {
        const struct cluster *cluster = &clusters->items[i];
        const uint32_t flags =
            harvest->source->flags | (i < clusters->count ? 0 : FACET_SIMPLIFIED);
        harvest->count += cluster->primitive_count;
        for (uint32_t k = 0; harvest->facets && k < cluster->primitive_count; k++) {
            const uint32_t vertices[] = {
                cluster->first_vertex + cluster->corners[0][k],
                cluster->first_vertex + cluster->corners[1 + harvest->mirrored][k],
                cluster->first_vertex + cluster->corners[2 - harvest->mirrored][k],
            };
            add_facet(harvest, vertices, flags);
        }
    }
}

static bool reaches_all(void *data, struct box box)
{
    (void)data;
    (void)box;
    return true;
}

static uint64_t harvest_source(struct facets *facets, const struct facet_source *source,
                               double tolerance)
{
    double stretch = 0;
    for (int axis = 0; axis < 3; axis++)
        stretch = fmax(stretch, vec3_length(affine_column(&source->to_box, axis)));
    struct facet_harvest harvest = { facets, source, affine_cofactors(&source->to_box),
                                     affine_determinant(&source->to_box) < 0, 0 };
    const struct detail_query query = { .tolerance = tolerance / stretch,
                                        .reaches = reaches_all,
                                        .take = take_clusters,
                                        .data = &harvest };
    detail_select(source->clusters, &query);
    return harvest.count;
}

int facets_init(struct facets *facets, const struct facet_source *sources, size_t source_count,
                uint32_t wanted, const atomic_bool *cancelled)
{
    *facets = (struct facets){ 0 };
    double tolerance = FINEST_TOLERANCE / 2;
    uint64_t count = UINT64_MAX;
    for (int tries = 0; tries <= COARSENINGS && count > wanted; tries++) {
        tolerance *= 2;
        count = 0;
        for (size_t i = 0; i < source_count && !*cancelled; i++)
            count += harvest_source(NULL, &sources[i], tolerance);
    }
    if (count > (uint64_t)wanted * MOST_TIMES_WANTED)
        return -E2BIG;
    if (!ARRAY_RESERVE(&facets->shapes, (size_t)count) ||
        !ARRAY_RESERVE(&facets->looks, (size_t)count))
        return -ENOMEM;
    for (size_t i = 0; i < source_count && !*cancelled; i++)
        harvest_source(facets, &sources[i], tolerance);
    return *cancelled ? -ECANCELED : 0;
}

void facets_finish(struct facets *facets)
{
    ARRAY_FINISH(&facets->shapes);
    ARRAY_FINISH(&facets->looks);
}
