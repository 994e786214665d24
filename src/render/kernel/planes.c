/* Planes of attributes, for the primitives that turned out visible, a vector of them at a time.
 *
 * They come from the original corners, never from clipped ones. With corners h0, h0 + e1, h0 + e2
 * as (x, y, w) and a pixel's ray s = (X, Y, 1), let D = h0 . (e1 x e2). Then
 *
 *     1 / w = s . (e1 x e2) / D      b1 / w = s . (e2 x h0) / D      b2 / w = s . (h0 x e1) / D
 *
 * for the barycentric coordinates b1 and b2. D is positive for a front face. */
#include "render/kernel/corners.h"
#include "render/kernel/shade.h"

/* What the planes of a vector of primitives have in common. */
struct plane_basis {
    v3 weights[3]; /* the planes of 1 / w, b1 / w and b2 / w */
    vf facing;     /* D */
};

/* Primitives that go through the stages together, which keeps each loop within the registers. */
struct primitive_batch {
    struct corner_records corners;
    struct matrix_table matrices;
    struct plane_basis bases[CORNER_VECTORS];
    struct shader *shader;
    uint32_t vectors;
    uint32_t first; /* of their planes */
};

/* In view space. */
struct view_triangle {
    v3 origin, edges[2];
};

INLINE v3 times_direction(const struct lane_matrix *matrix, v3 v)
{
    return (v3){ v3_dot(xyz(matrix->rows[0]), v), v3_dot(xyz(matrix->rows[1]), v),
                 v3_dot(xyz(matrix->rows[2]), v) };
}

/* The reverse of direction_pack, though not of unit length. */
INLINE v3 unpack_direction(vf packed)
{
    const vf x = to_float((vi)packed << 16), y = to_float((vi)packed & ~0xffff);
    const vf z = INT16_MAX * 0x1p16f - vabs(x) - vabs(y), fold = at_most(z, 0);
    return (v3){ x + times_sign(fold, x), y + times_sign(fold, y), z };
}

INLINE v3 unit_length(v3 v)
{
    return v3_scale(v, vrsqrt(v3_dot_plus(v, v, splat(1e-30f))));
}

INLINE void store_plane(const struct primitive_batch *primitives, uint32_t i, int channel, v3 plane)
{
    float(*rows)[STREAM_LENGTH + LANES] = primitives->shader->planes[channel];
    const size_t first = primitives->first + (size_t)i * LANES;
    *(vf *)(rows[0] + first) = plane.x;
    *(vf *)(rows[1] + first) = plane.y;
    *(vf *)(rows[2] + first) = plane.z;
}

INLINE v3 plane_of(const v3 weights[3], vf first, vf rise1, vf rise2)
{
    return v3_add_scaled(v3_add_scaled(v3_scale(weights[0], first), weights[1], rise1), weights[2],
                         rise2);
}

INLINE void store_channel(const struct primitive_batch *primitives, uint32_t i, int channel, vf a,
                          vf b, vf c)
{
    store_plane(primitives, i, channel, plane_of(primitives->bases[i].weights, a, b - a, c - a));
}

INLINE void store_channels(const struct primitive_batch *primitives, uint32_t i, int channel,
                           const v3 values[3])
{
    store_channel(primitives, i, channel, values[0].x, values[1].x, values[2].x);
    store_channel(primitives, i, channel + 1, values[0].y, values[1].y, values[2].y);
    store_channel(primitives, i, channel + 2, values[0].z, values[1].z, values[2].z);
}

INLINE v3 position_at(const struct primitive_batch *primitives, int corner, uint32_t i)
{
    return xyz(corner_at(&primitives->corners, corner, i));
}

INLINE struct view_triangle triangle_at(const struct primitive_batch *primitives, uint32_t i)
{
    const struct lane_matrix *to_view = &primitives->matrices.of_vector[i]->to_view;
    const v3 first = position_at(primitives, 0, i);
    return (struct view_triangle){
        { v3_dot_plus(xyz(to_view->rows[0]), first, to_view->rows[0].w),
          v3_dot_plus(xyz(to_view->rows[1]), first, to_view->rows[1].w),
          v3_dot_plus(xyz(to_view->rows[2]), first, to_view->rows[2].w) },
        { times_direction(to_view, v3_sub(position_at(primitives, 1, i), first)),
          times_direction(to_view, v3_sub(position_at(primitives, 2, i), first)) },
    };
}

/* A line or a point gets the missing edges across the line of sight, where nothing varies. */
INLINE void complete_edges(const struct shader *shader, struct view_triangle *triangle)
{
    const v3 back = { splat(0), splat(0), splat(1) };
    const v3 sight = shader->pass->lens.perspective ? triangle->origin : back;
    if (shader->primitive == PRIMITIVE_POINTS)
        triangle->edges[0] = (v3){ splat(1), splat(0), splat(0) };
    triangle->edges[1] = unit_length(v3_cross(sight, triangle->edges[0]));
}

INLINE v3 homogeneous(const struct lens *lens, v3 v, float w)
{
    if (lens->perspective)
        return (v3){ v.x, v.y, -v.z };
    return (v3){ v.x - lens->oblique[0] * v.z, v.y - lens->oblique[1] * v.z, splat(w) };
}

static void find_bases(struct primitive_batch *primitives)
{
    const struct lens *lens = &primitives->shader->pass->lens;
    const bool triangles = primitives->shader->primitive == PRIMITIVE_TRIANGLES;
    for (uint32_t i = 0; i < primitives->vectors; i++) {
        struct view_triangle triangle = triangle_at(primitives, i);
        const vf rises[2] = { -triangle.edges[0].z, -triangle.edges[1].z };
        if (!triangles)
            complete_edges(primitives->shader, &triangle);

        const v3 h0 = homogeneous(lens, triangle.origin, 1);
        const v3 e1 = homogeneous(lens, triangle.edges[0], 0);
        const v3 e2 = homogeneous(lens, triangle.edges[1], 0);
        const v3 across = v3_cross(e1, e2);
        struct plane_basis *basis = &primitives->bases[i];
        basis->facing = v3_dot(h0, across);
        const vf scale = 1 / basis->facing;
        basis->weights[0] = v3_scale(across, scale);
        basis->weights[1] = v3_scale(v3_cross(e2, h0), scale);
        basis->weights[2] = triangles ? v3_scale(v3_cross(h0, e1), scale) : v3_all(splat(0));
        store_plane(primitives, i, CHANNEL_DEPTH,
                    lens->perspective
                        ? basis->weights[0]
                        : plane_of(basis->weights, -triangle.origin.z, rises[0], rises[1]));
    }
}

INLINE vf mirrored_at(const struct primitive_batch *primitives, uint32_t i)
{
    return primitives->matrices.of_vector[i]->normal_to_view.rows[0].w;
}

/* 1, or -1 where a mesh's normals point away from the side that is seen. */
INLINE vf side_at(const struct primitive_batch *primitives, uint32_t i)
{
    const struct shader *shader = primitives->shader;
    if (shader->material->double_sided && shader->primitive == PRIMITIVE_TRIANGLES)
        return times_sign(mirrored_at(primitives, i), primitives->bases[i].facing);
    return splat(1);
}

INLINE v3 turn_direction(const struct lane_matrix *matrix, v3 direction, vf side)
{
    const v3 v = times_direction(matrix, direction);
    return v3_scale(v, times_sign(vrsqrt(v3_dot_plus(v, v, splat(1e-30f))), side));
}

INLINE void find_normals(const struct primitive_batch *primitives, uint32_t i, v3 normals[3])
{
    const struct lane_matrix *matrix = &primitives->matrices.of_vector[i]->normal_to_view;
    const vf side = side_at(primitives, i);
    UNROLLED
    for (int corner = 0; corner < 3; corner++)
        normals[corner] = turn_direction(
            matrix, unpack_direction(corner_at(&primitives->corners, corner, i).w), side);
}

static void store_normals(const struct primitive_batch *primitives)
{
    for (uint32_t i = 0; i < primitives->vectors; i++) {
        v3 normals[3];
        find_normals(primitives, i, normals);
        store_channels(primitives, i, CHANNEL_NORMAL, normals);
    }
}

/* Lights the corners, or for flat shading the centre, as a batch of their own. */
static void store_lighting(const struct primitive_batch *primitives, uint32_t i)
{
    struct shader *shader = primitives->shader;
    const struct view_triangle triangle = triangle_at(primitives, i);
    const v3 origin = triangle.origin, *edges = triangle.edges;
    const bool flat = shader->shading == SHADING_FLAT;
    if (flat) {
        shader->points[0].position =
            v3_add_scaled(origin, v3_add(edges[0], edges[1]), splat(1.0f / 3));
        shader->points[0].normal = v3_scale(v3_cross(unit_length(edges[0]), unit_length(edges[1])),
                                            side_at(primitives, i) * mirrored_at(primitives, i));
    } else {
        v3 normals[3];
        find_normals(primitives, i, normals);
        for (int corner = 0; corner < 3; corner++) {
            shader->points[corner].position = corner ? v3_add(origin, edges[corner - 1]) : origin;
            shader->points[corner].normal = normals[corner];
        }
    }
    shader->count = flat ? 1 : 3;
    light_batch(shader);

    v3 diffuse[3], specular[3];
    for (int corner = 0; corner < 3; corner++) {
        diffuse[corner] = shader->points[flat ? 0 : corner].diffuse;
        specular[corner] = shader->points[flat ? 0 : corner].specular;
    }
    store_channels(primitives, i, CHANNEL_DIFFUSE, diffuse);
    store_channels(primitives, i, CHANNEL_SPECULAR, specular);
}

static void store_object_positions(const struct primitive_batch *primitives, uint32_t i)
{
    const v3 positions[] = { position_at(primitives, 0, i), position_at(primitives, 1, i),
                             position_at(primitives, 2, i) };
    store_channels(primitives, i, CHANNEL_OBJECT, positions);
}

static void store_scales(const struct primitive_batch *primitives, uint32_t i)
{
    const v3 normal = unit_length(unpack_direction(corner_at(&primitives->corners, 0, i).w));
    const v3 scaled = times_direction(&primitives->matrices.of_vector[i]->to_view, normal);
    store_plane(primitives, i, CHANNEL_SCALE,
                v3_scale(primitives->bases[i].weights[0], vsqrt(v3_dot(scaled, scaled))));
}

static void store_tangents(const struct primitive_batch *primitives, uint32_t i)
{
    /* Waves run along the mesh's own x axis. */
    const bool waves = primitives->shader->material->waves.height != 0;
    const v3 x_axis = { splat(1), splat(0), splat(0) };
    const struct lane_matrix *to_view = &primitives->matrices.of_vector[i]->to_view;
    const vf side = side_at(primitives, i);
    v3 tangents[3];
    vf signs[3];
    UNROLLED
    for (int corner = 0; corner < 3; corner++) {
        const vf packed = corner_at(&primitives->corners, corner, i).z;
        tangents[corner] = turn_direction(to_view, waves ? x_axis : unpack_direction(packed), side);
        signs[corner] = side * mirrored_at(primitives, i);
        if (!waves)
            signs[corner] = times_sign(signs[corner], (vf)((vi)packed << 31));
    }
    store_channels(primitives, i, CHANNEL_TANGENT, tangents);
    store_channel(primitives, i, CHANNEL_TANGENT + 3, signs[0], signs[1], signs[2]);
}

static void store_colors(const struct primitive_batch *primitives, uint32_t i)
{
    vi packed[3];
    UNROLLED
    for (int corner = 0; corner < 3; corner++)
        packed[corner] = (vi)corner_at(&primitives->corners, corner, i).w;
    for (int channel = 0; channel < 4; channel++) {
        vf values[3];
        UNROLLED
        for (int corner = 0; corner < 3; corner++) {
            const vf root = to_float(packed[corner] >> channel * 8 & 255) * (1.0f / 255);
            values[corner] = root * root;
        }
        store_channel(primitives, i, CHANNEL_COLOR + channel, values[0], values[1], values[2]);
    }
}

static void store_uvs(const struct primitive_batch *primitives, int channel)
{
    const struct corner_records *corners = &primitives->corners;
    for (uint32_t i = 0; i < primitives->vectors; i++) {
        const struct quad a = corner_at(corners, 0, i), b = corner_at(corners, 1, i);
        const struct quad c = corner_at(corners, 2, i);
        store_channel(primitives, i, channel, a.x, b.x, c.x);
        store_channel(primitives, i, channel + 1, a.y, b.y, c.y);
    }
}

static void set_up_batch(struct primitive_batch *primitives,
                         const struct visible_primitives *visible)
{
    const uint32_t features = primitives->shader->features, vectors = visible->vectors;
    primitives->vectors = vectors;
    corners_fetch(&primitives->corners, visible, ARRAY_VERTICES);
    corners_fetch_matrices(&primitives->matrices, visible);
    find_bases(primitives);
    if (features & USES_NORMAL)
        store_normals(primitives);
    for (uint32_t i = 0; features & LIT_PER_VERTEX && i < vectors; i++)
        store_lighting(primitives, i);
    for (uint32_t i = 0; features & USES_OBJECT && i < vectors; i++)
        store_object_positions(primitives, i);
    for (uint32_t i = 0; features & USES_SCALE && i < vectors; i++)
        store_scales(primitives, i);

    if (features & (USES_UV0 | USES_TANGENT | USES_COLOR))
        corners_fetch(&primitives->corners, visible, ARRAY_SURFACES);
    if (features & USES_UV0)
        store_uvs(primitives, CHANNEL_UV);
    for (uint32_t i = 0; features & USES_TANGENT && i < vectors; i++)
        store_tangents(primitives, i);
    for (uint32_t i = 0; features & USES_COLOR && i < vectors; i++)
        store_colors(primitives, i);

    if (features & USES_UV1) {
        corners_fetch(&primitives->corners, visible, ARRAY_SECOND_UVS);
        store_uvs(primitives, CHANNEL_UV + 2);
    }
}

void planes_set_up(struct shader *shader, const vi *ids, uint32_t vectors,
                   const struct worklist *list, const struct program_slot *slot)
{
    const uint32_t count = distinct_list(shader, ids, vectors);
    struct primitive_batch primitives;
    primitives.shader = shader;
    for (primitives.first = 0; primitives.first < count; primitives.first += CORNER_BATCH) {
        const uint32_t left = DIVIDE_UP(count - primitives.first, LANES);
        const struct visible_primitives visible = { shader->plane_ids + primitives.first,
                                                    MIN(left, CORNER_VECTORS), list->clusters.items,
                                                    slot->instance,
                                                    slot->program & PROGRAM_PACKED };
        set_up_batch(&primitives, &visible);
    }
}
