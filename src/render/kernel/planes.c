/* Planes of attributes, for the primitives that turned out visible, a vector of them at a time.
 *
 * They come from the original corners, never from clipped ones. With corners h0, h0 + e1, h0 + e2
 * as (x, y, w) and a pixel's ray s = (X, Y, 1), let D = h0 . (e1 x e2). Then
 *
 *     1 / w = s . (e1 x e2) / D      b1 / w = s . (e2 x h0) / D      b2 / w = s . (h0 x e1) / D
 *
 * for the barycentric coordinates b1 and b2. D is positive for a front face. */
#include "render/kernel/shade.h"

/* Where each lane's primitive is. */
struct sources {
    const uint32_t *ids;
    const struct visit *visits;
    bool one_placement;
};

enum vertex_array { ARRAY_VERTICES, ARRAY_SURFACES, ARRAY_SECOND_UVS };

struct matrix {
    struct quad rows[3];
};

struct primitives {
    struct shader *shader;
    uint32_t first;
    struct sources sources;
    v3 origin, edges[2]; /* in view space */
    v3 weights[3];       /* the planes of 1 / w, b1 / w and b2 / w */
    vf facing;           /* negative where the back is seen */
    vf mirrored;         /* negative where it is */
};

INLINE const struct visit *visit_of(const struct sources *sources, int lane)
{
    return &sources->visits[sources->ids[lane] >> PRIMITIVE_BITS];
}

INLINE struct sources locate(const int32_t *ids, const struct worklist *list)
{
    struct sources sources = { (const uint32_t *)ids, list->visits.items, true };
    const struct placement *first = visit_of(&sources, 0)->placement;
    const vi visits = iload(ids) >> PRIMITIVE_BITS;
    if (mask_bits(iequal(visits, isplat(visits[0]))) != ALL_LANES) {
        uintptr_t differences = 0;
        EACH_LANE (lane)
            differences |= (uintptr_t)visit_of(&sources, lane)->placement ^ (uintptr_t)first;
        sources.one_placement = !differences;
    }
    return sources;
}

/* A cluster's run of one of the arrays. Meshes that lack an array get a stand-in. */
INLINE const char *run_of(const struct visit *visit, enum vertex_array array)
{
    static const struct cluster_surface plain[CLUSTER_VERTICES] = { [0 ... CLUSTER_VERTICES -
                                                                     1] = { .color = UINT32_MAX } };
    if (array == ARRAY_VERTICES)
        return (const char *)visit->vertices;
    const struct clusters *clusters = visit->placement->clusters;
    const ptrdiff_t first = visit->vertices - clusters->vertices;
    if (array == ARRAY_SURFACES)
        return (const char *)(clusters->surfaces ? clusters->surfaces + first : plain);
    return clusters->second_uvs ? (const char *)clusters->second_uvs[first] : (const char *)plain;
}

/* Goes a quarter of the lanes at a time, so that their addresses fit in registers. */
INLINE void fetch_corners(const struct sources *sources, enum vertex_array array,
                          struct quad out[3])
{
    const size_t stride =
        array == ARRAY_SECOND_UVS ? sizeof(float[2]) : sizeof(struct cluster_vertex);
    vf rows[3][4];
#pragma GCC unroll 1
    for (int row = 0; row < 4; row++) {
        const void *from[3][LANES];
        UNROLLED
        for (int lane = 0; lane < LANES; lane += 4) {
            const struct visit *visit = visit_of(sources, row + lane);
            const size_t primitive = sources->ids[row + lane] % CLUSTER_PRIMITIVES;
            const char *run = run_of(visit, array);
            UNROLLED
            for (int i = 0; i < 3; i++)
                from[i][lane] = run + visit->cluster->corners[i][primitive] * stride;
        }
        UNROLLED
        for (int i = 0; i < 3; i++)
            rows[i][row] = load_quarters(from[i]);
    }
    UNROLLED
    for (int i = 0; i < 3; i++)
        out[i] = transpose((struct quad){ rows[i][0], rows[i][1], rows[i][2], rows[i][3] });
}

INLINE struct matrix fetch_matrix(const struct sources *sources, size_t offset)
{
    struct matrix matrix;
    UNROLLED
    for (size_t row = 0; row < 3; row++, offset += sizeof(float[4])) {
        const void *from[LANES];
        const float *shared =
            (const float *)((const char *)visit_of(sources, 0)->placement + offset);
        if (sources->one_placement) {
            matrix.rows[row] = (struct quad){ splat(shared[0]), splat(shared[1]), splat(shared[2]),
                                              splat(shared[3]) };
            continue;
        }
        EACH_LANE (lane)
            from[lane] = (const char *)visit_of(sources, lane)->placement + offset;
        matrix.rows[row] = gather(from);
    }
    return matrix;
}

INLINE v3 xyz(struct quad quad)
{
    return (v3){ quad.x, quad.y, quad.z };
}

INLINE v3 times_direction(const struct matrix *matrix, v3 v)
{
    return (v3){ v3_dot(xyz(matrix->rows[0]), v), v3_dot(xyz(matrix->rows[1]), v),
                 v3_dot(xyz(matrix->rows[2]), v) };
}

/* The reverse of direction_pack, though not of unit length. */
INLINE v3 unpack_direction(vf packed)
{
    const vf x = to_float((vi)packed << 16 >> 16), y = to_float((vi)packed >> 16);
    const vf z = INT16_MAX - vabs(x) - vabs(y), fold = at_least(-z, 0);
    return (v3){ x - times_sign(fold, x), y - times_sign(fold, y), z };
}

INLINE v3 scaled_to(v3 v, vf length)
{
    return v3_scale(v, length * vrsqrt(v3_dot(v, v) + 1e-30f));
}

INLINE void store_plane(const struct primitives *primitives, int channel, v3 plane)
{
    float(*rows)[STREAM_LENGTH + LANES] = primitives->shader->planes[channel];
    istore(rows[0] + primitives->first, (vi)plane.x);
    istore(rows[1] + primitives->first, (vi)plane.y);
    istore(rows[2] + primitives->first, (vi)plane.z);
}

INLINE v3 plane_of(const struct primitives *primitives, vf first, vf rise1, vf rise2)
{
    const v3 *weights = primitives->weights;
    return v3_add_scaled(v3_add_scaled(v3_scale(weights[0], first), weights[1], rise1), weights[2],
                         rise2);
}

INLINE void store_channel(const struct primitives *primitives, int channel, vf a, vf b, vf c)
{
    store_plane(primitives, channel, plane_of(primitives, a, b - a, c - a));
}

INLINE void store_channels(const struct primitives *primitives, int channel, const v3 values[3])
{
    store_channel(primitives, channel, values[0].x, values[1].x, values[2].x);
    store_channel(primitives, channel + 1, values[0].y, values[1].y, values[2].y);
    store_channel(primitives, channel + 2, values[0].z, values[1].z, values[2].z);
}

INLINE v3 homogeneous(const struct lens *lens, v3 v, float w)
{
    if (lens->perspective)
        return (v3){ v.x, v.y, -v.z };
    return (v3){ v.x - lens->oblique[0] * v.z, v.y - lens->oblique[1] * v.z, splat(w) };
}

/* A line or a point gets the missing edges across the line of sight, where nothing varies. */
static void complete_edges(struct primitives *primitives)
{
    const struct shader *shader = primitives->shader;
    const v3 back = { splat(0), splat(0), splat(1) };
    const v3 sight = shader->pass->lens.perspective ? primitives->origin : back;
    v3 *edges = primitives->edges;
    if (shader->primitive == PRIMITIVE_POINTS)
        edges[0] = (v3){ splat(1), splat(0), splat(0) };
    edges[1] = scaled_to(v3_cross(sight, edges[0]), splat(1));
}

INLINE void set_up_geometry(struct primitives *primitives, const struct quad vertices[3],
                            const struct matrix *to_view)
{
    const struct lens *lens = &primitives->shader->pass->lens;
    const v3 translation = { to_view->rows[0].w, to_view->rows[1].w, to_view->rows[2].w };
    v3 *edges = primitives->edges;
    primitives->origin = v3_add(times_direction(to_view, xyz(vertices[0])), translation);
    edges[0] = times_direction(to_view, v3_sub(xyz(vertices[1]), xyz(vertices[0])));
    edges[1] = times_direction(to_view, v3_sub(xyz(vertices[2]), xyz(vertices[0])));
    const vf rises[2] = { -edges[0].z, -edges[1].z };
    if (primitives->shader->primitive != PRIMITIVE_TRIANGLES)
        complete_edges(primitives);

    const v3 h0 = homogeneous(lens, primitives->origin, 1);
    const v3 e1 = homogeneous(lens, edges[0], 0), e2 = homogeneous(lens, edges[1], 0);
    const v3 across = v3_cross(e1, e2);
    primitives->facing = v3_dot(h0, across);
    const vf scale = 1 / primitives->facing;
    primitives->weights[0] = v3_scale(across, scale);
    primitives->weights[1] = v3_scale(v3_cross(e2, h0), scale);
    primitives->weights[2] = v3_scale(v3_cross(h0, e1), scale);
    if (primitives->shader->primitive != PRIMITIVE_TRIANGLES)
        primitives->weights[2] = v3_all(splat(0));
    store_plane(primitives, CHANNEL_DEPTH,
                lens->perspective
                    ? primitives->weights[0]
                    : plane_of(primitives, -primitives->origin.z, rises[0], rises[1]));
}

/* Lights the corners, or for flat shading the centre, as a batch of their own. */
static void store_lighting(const struct primitives *primitives, const v3 normals[3])
{
    struct shader *shader = primitives->shader;
    const v3 origin = primitives->origin, *edges = primitives->edges;
    const bool flat = shader->shading == SHADING_FLAT;
    if (flat) {
        const v3 across = v3_cross(scaled_to(edges[0], splat(1)), scaled_to(edges[1], splat(1)));
        shader->points[0].position =
            v3_add_scaled(origin, v3_add(edges[0], edges[1]), splat(1.0f / 3));
        shader->points[0].normal =
            v3_scale(across, times_sign(primitives->facing, primitives->mirrored));
    }
    for (int i = 0; i < 3 && !flat; i++) {
        shader->points[i].position = i ? v3_add(origin, edges[i - 1]) : origin;
        shader->points[i].normal = normals[i];
    }
    shader->count = flat ? 1 : 3;
    light_batch(shader);

    v3 diffuse[3], specular[3];
    for (int i = 0; i < 3; i++) {
        diffuse[i] = shader->points[flat ? 0 : i].diffuse;
        specular[i] = shader->points[flat ? 0 : i].specular;
    }
    store_channels(primitives, CHANNEL_DIFFUSE, diffuse);
    store_channels(primitives, CHANNEL_SPECULAR, specular);
}

INLINE void store_normals(struct primitives *primitives, const struct quad vertices[3])
{
    const struct shader *shader = primitives->shader;
    const struct matrix matrix =
        fetch_matrix(&primitives->sources, offsetof(struct placement, normal_to_view));
    primitives->mirrored = matrix.rows[0].w;
    /* From here on, facing is the sign that turns a mesh's normals to the side that is seen. */
    if (shader->material->double_sided && shader->primitive == PRIMITIVE_TRIANGLES)
        primitives->facing = times_sign(primitives->mirrored, primitives->facing);
    else
        primitives->facing = splat(1);
    v3 normals[3];
    UNROLLED
    for (int i = 0; i < 3; i++)
        normals[i] = scaled_to(times_direction(&matrix, unpack_direction(vertices[i].w)),
                               primitives->facing);
    if (shader->features & LIT_PER_VERTEX)
        store_lighting(primitives, normals);
    else
        store_channels(primitives, CHANNEL_NORMAL, normals);
}

static void store_tangents(const struct primitives *primitives, const struct quad surfaces[3],
                           const struct matrix *to_view)
{
    /* Waves run along the mesh's own x axis. */
    const bool waves = primitives->shader->material->waves.height != 0;
    const v3 x_axis = { splat(1), splat(0), splat(0) };
    v3 tangents[3];
    vf signs[3];
    UNROLLED
    for (int i = 0; i < 3; i++) {
        const v3 tangent = waves ? x_axis : unpack_direction(surfaces[i].z);
        tangents[i] = scaled_to(times_direction(to_view, tangent), primitives->facing);
        signs[i] = primitives->facing * primitives->mirrored;
        if (!waves)
            signs[i] = times_sign(signs[i], (vf)((vi)surfaces[i].z << 31));
    }
    store_channels(primitives, CHANNEL_TANGENT, tangents);
    store_channel(primitives, CHANNEL_TANGENT + 3, signs[0], signs[1], signs[2]);
}

static void store_colors(const struct primitives *primitives, const struct quad surfaces[3])
{
    for (int channel = 0; channel < 4; channel++) {
        vf values[3];
        UNROLLED
        for (int i = 0; i < 3; i++) {
            const vf root = to_float((vi)surfaces[i].w >> channel * 8 & 255) * (1.0f / 255);
            values[i] = root * root;
        }
        store_channel(primitives, CHANNEL_COLOR + channel, values[0], values[1], values[2]);
    }
}

INLINE void store_uvs(const struct primitives *primitives, int channel, const struct quad from[3])
{
    store_channel(primitives, channel, from[0].x, from[1].x, from[2].x);
    store_channel(primitives, channel + 1, from[0].y, from[1].y, from[2].y);
}

static void store_surfaces(const struct primitives *primitives, const struct matrix *to_view)
{
    const uint32_t features = primitives->shader->features;
    struct quad surfaces[3];
    fetch_corners(&primitives->sources, ARRAY_SURFACES, surfaces);
    if (features & USES_UV0)
        store_uvs(primitives, CHANNEL_UV, surfaces);
    if (features & USES_TANGENT)
        store_tangents(primitives, surfaces, to_view);
    if (features & USES_COLOR)
        store_colors(primitives, surfaces);
    if (features & USES_UV1) {
        fetch_corners(&primitives->sources, ARRAY_SECOND_UVS, surfaces);
        store_uvs(primitives, CHANNEL_UV + 2, surfaces);
    }
}

static void set_up_vector(struct shader *shader, uint32_t first, const struct worklist *list)
{
    struct primitives primitives;
    primitives.shader = shader;
    primitives.first = first;
    primitives.sources = locate(shader->plane_ids + first, list);
    struct quad vertices[3];
    fetch_corners(&primitives.sources, ARRAY_VERTICES, vertices);
    const struct matrix to_view =
        fetch_matrix(&primitives.sources, offsetof(struct placement, to_view));

    set_up_geometry(&primitives, vertices, &to_view);
    if (shader->features & (USES_NORMAL | LIT_PER_VERTEX))
        store_normals(&primitives, vertices);
    if (shader->features & (USES_UV0 | USES_UV1 | USES_TANGENT | USES_COLOR))
        store_surfaces(&primitives, &to_view);
    if (shader->features & USES_OBJECT)
        store_channels(&primitives, CHANNEL_OBJECT,
                       (const v3[]){ xyz(vertices[0]), xyz(vertices[1]), xyz(vertices[2]) });
}

/* Lists each vector's distinct ids. Its planes then lie side by side, and one permutation brings
 * each lane its own. A primitive that spans vectors is set up again for each, unless it fills
 * them: that costs less than finding it would. */
static uint32_t list_distinct(struct shader *shader, const vi *ids, uint32_t vectors)
{
    uint32_t count = 0;
    int32_t last = 0;
    for (uint32_t i = 0; i < vectors; i++) {
        struct plane_choice *choice = &shader->choices[i];
        if (mask_bits(iequal(ids[i], isplat(last))) == ALL_LANES) {
            choice->first = count - 1;
            choice->uniform = true;
            continue;
        }
        const vi twins = first_equal(ids[i]);
        const uint32_t distinct = mask_bits(iequal(twins, lane_numbers()));
        istore(shader->plane_ids + count, compress(distinct, ids[i]));
        choice->offsets = permute(expand(distinct, lane_numbers()), twins);
        choice->first = count;
        choice->uniform = distinct == 1;
        count += (uint32_t)__builtin_popcount(distinct);
        last = ((const int32_t *)&ids[i])[31 - __builtin_clz(distinct)];
    }
    istore(shader->plane_ids + count, isplat(last));
    return count;
}

void planes_set_up(struct shader *shader, const vi *ids, uint32_t vectors,
                   const struct worklist *list)
{
    const uint32_t count = list_distinct(shader, ids, vectors);
    for (uint32_t first = 0; first < count; first += LANES)
        set_up_vector(shader, first, list);
}
