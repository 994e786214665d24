/* From a group to footprints, by elliptical weighted averaging (Zwicker et al., 2001), with colours
 * from the spherical harmonics of Kerbl et al. (2023). */
#include "render/kernel/splats.h"

static const float MOST_ALPHA = 0.99f;

/* A row of the lens's Jacobian, times the splat's Cholesky factor. */
INLINE v3 flatten(const float row[3], const float w_row[3], vf slope, vf inverse_w, const vf l[6])
{
    const v3 j = v3_scale(v3_add_scaled(v3_splat(row), v3_splat(w_row), -slope), inverse_w);
    return (v3){ j.x * l[0] + j.y * l[1] + j.z * l[3], j.y * l[2] + j.z * l[4], j.z * l[5] };
}

INLINE void find_basis(vf basis[15], v3 sight, uint32_t degree)
{
    const vf x = sight.x, y = sight.y, z = sight.z, xx = x * x, yy = y * y, zz = z * z;
    basis[0] = -0.4886025f * y;
    basis[1] = 0.4886025f * z;
    basis[2] = -0.4886025f * x;
    if (degree < 2)
        return;
    basis[3] = 1.0925484f * x * y;
    basis[4] = -1.0925484f * y * z;
    basis[5] = 0.9461747f * zz - 0.3153916f;
    basis[6] = -1.0925484f * x * z;
    basis[7] = 0.5462742f * (xx - yy);
    if (degree < 3)
        return;
    basis[8] = -0.5900436f * y * (3 * xx - yy);
    basis[9] = 2.8906114f * x * y * z;
    basis[10] = y * (0.4570458f - 2.2852290f * zz);
    basis[11] = z * (1.8658817f * zz - 1.1195290f);
    basis[12] = x * (0.4570458f - 2.2852290f * zz);
    basis[13] = 1.4453057f * z * (xx - yy);
    basis[14] = -0.5900436f * x * (xx - 3 * yy);
}

/* In the cloud's unit. */
INLINE v3 sum_harmonics(const struct splat_group *group, uint32_t lane, v3 sight, uint32_t degree)
{
    vf basis[15], all = { 0 };
    v3 sum = { 0 };
    find_basis(basis, v3_normalize_roughly(sight), degree);
    UNROLLED
    for (uint32_t i = 0; i < splat_harmonic_count(degree); i++) {
        const uint8_t(*bytes)[GROUP_SPLATS] = group->harmonics[i];
        const v3 terms = { to_float(load_bytes(bytes[0] + lane)),
                           to_float(load_bytes(bytes[1] + lane)),
                           to_float(load_bytes(bytes[2] + lane)) };
        sum = v3_add_scaled(sum, terms, basis[i]);
        all += basis[i];
    }
    return v3_sub(sum, v3_all(all * (float)HARMONIC_ZERO));
}

INLINE v3 find_color(const struct pass *pass, const struct binned_group *binned, uint32_t lane,
                     v3 position)
{
    const struct splat_instance *instance = &pass->splats.instances.items[binned->instance];
    const struct splat_group *group = binned->group;
    const vi packed = iload(group->color + lane), bits = isplat((1 << SPLAT_COLOR_BITS) - 1);
    const v3 codes = { to_float(packed & bits), to_float(packed >> SPLAT_COLOR_BITS & bits),
                       to_float(packed >> 2 * SPLAT_COLOR_BITS) };
    v3 color = v3_add_scaled(v3_all(splat(-1)), codes, splat(1.0f / SPLAT_COLOR_ONE));
    const v3 sight = v3_sub(v3_scale(position, splat(instance->eye[3])), v3_splat(instance->eye));
    const vf unit = splat(instance->cloud->harmonic_unit);
    if (binned->harmonic_degree == 1)
        color = v3_add_scaled(color, sum_harmonics(group, lane, sight, 1), unit);
    else if (binned->harmonic_degree == 2)
        color = v3_add_scaled(color, sum_harmonics(group, lane, sight, 2), unit);
    else if (binned->harmonic_degree == 3)
        color = v3_add_scaled(color, sum_harmonics(group, lane, sight, 3), unit);
    if (!pass->scene->fog.enabled)
        return color;
    const v3 seen = { row_times_point(instance->to_view[0], position),
                      row_times_point(instance->to_view[1], position),
                      row_times_point(instance->to_view[2], position) };
    const vf beyond = vsqrt(v3_dot(seen, seen)) - pass->lighting.fog_start;
    return v3_mix(color, v3_splat(pass->splats.fog_color),
                  saturate(beyond * pass->lighting.fog_ramp));
}

INLINE vi color_code(vf level)
{
    return round_to_int(at_most(at_least(level * (float)SPLAT_WHITE, 0), INT16_MAX));
}

INLINE void enqueue(struct splat_queue *queue, uint32_t chosen, vf depth, struct quad place,
                    struct quad look)
{
    const struct quad places = transpose(place), looks = transpose(look);
    const vf rows[2][4] = { { places.x, places.y, places.z, places.w },
                            { looks.x, looks.y, looks.z, looks.w } };
    float *to = &queue->footprints[queue->footprint_count].x;
    UNROLLED
    for (size_t i = 0; i < 8; i++)
        store_quarters(to + 4 * i, 32, rows[i % 2][i / 2]);
    istore(queue->depths + queue->count, compress(chosen, (vi)depth));
    istore(queue->slots + queue->count,
           compress(chosen, lane_numbers() + (int32_t)queue->footprint_count));
    queue->count += (uint32_t)__builtin_popcount(chosen);
    queue->footprint_count += LANES;
}

/* Whether a splat that reaches so far, squared, touches a range of pixels. */
INLINE mask touches(vf center, vf reach_squared, int32_t first, int32_t end)
{
    const vf apart =
        at_least(vabs(center - (float)(first + end) / 2) - (float)(end - first) / 2, 0);
    return vless(apart * apart, reach_squared);
}

INLINE void project_vector(struct splat_queue *queue, const struct tile *tile,
                           const struct binned_group *binned, uint32_t lane, struct rect area)
{
    const struct splat_pass *splats = &tile->pass->splats;
    const struct splat_instance *instance = &splats->instances.items[binned->instance];
    const struct splat_group *group = binned->group;
    const float(*rows)[4] = instance->to_clip;
    const v3 position = { vload(group->position[0] + lane), vload(group->position[1] + lane),
                          vload(group->position[2] + lane) };
    vf l[6], at[2];
    UNROLLED
    for (size_t i = 0; i < 3; i++) {
        const vu pair = (vu)iload(group->shape[i] + lane);
        l[2 * i] = (vf)(pair << 16);
        l[2 * i + 1] = (vf)(pair & 0xffff0000);
    }
    const vf inverse_w = 1 / row_times_point(rows[3], position);
    const vf depth = row_times_point(rows[2], position) * inverse_w;
    v3 flat[2];
    UNROLLED
    for (int axis = 0; axis < 2; axis++) {
        const vf slope = row_times_point(rows[axis], position) * inverse_w;
        const float steepest = splats->steepest[axis];
        flat[axis] = flatten(rows[axis], rows[3], at_most(at_least(slope, -steepest), steepest),
                             inverse_w, l);
        at[axis] = slope + (splats->center[axis] - (float)(axis ? tile->y : tile->x));
    }
    const vf xx = v3_dot_plus(flat[0], flat[0], splat(SPLAT_BLUR));
    const vf yy = v3_dot_plus(flat[1], flat[1], splat(SPLAT_BLUR));
    const vf root = to_float(load_bytes(group->opacity + lane)) * (1.0f / 255);
    const vf opacity = at_most(root * root * instance->opacity, MOST_ALPHA);
    const vf rim = splat_visible_rim(opacity);
    uint32_t chosen = mask_bits(
        vless(splat(0), depth) & vless(depth, splat(1)) & vless(xx + yy, splat(1e12f)) &
        touches(at[0], xx * rim, area.x0, area.x1) & touches(at[1], yy * rim, area.y0, area.y1));
    if (instance->is_cut)
        chosen &= ~mask_bits(vless(splat(0), row_times_point(instance->cut, position)));
    if (!chosen)
        return;

    /* By Lagrange's identity, since xx * yy - xy * xy cancels out in a needle. */
    const v3 across = v3_cross(flat[0], flat[1]);
    const vf determinant = v3_dot_plus(across, across, SPLAT_BLUR * (xx + yy - SPLAT_BLUR));
    const vf inverse_yy = 1 / yy;
    const v3 color = find_color(tile->pass, binned, lane, position);
    enqueue(queue, chosen, depth,
            (struct quad){ at[0], at[1], vrsqrt(determinant * inverse_yy), vrsqrt(yy) },
            (struct quad){ v3_dot(flat[0], flat[1]) * inverse_yy, opacity,
                           (vf)(color_code(color.x) | color_code(color.y) << 16),
                           (vf)color_code(color.z) });
}

void splat_project(struct splat_queue *queue, const struct tile *tile,
                   const struct binned_group *binned, struct rect area)
{
    for (uint32_t lane = 0; lane < GROUP_SPLATS; lane += LANES)
        project_vector(queue, tile, binned, lane, area);
}
