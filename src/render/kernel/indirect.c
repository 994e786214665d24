/* Reads the traced field and the density of what moves; scene/indirect has their layouts. */
#include "render/kernel/indirect.h"

/* A rougher surface mirrors so widely that the shadows of its matt light will do. */
static const float ROUGHEST_MIRROR = 0.7f;

/* What a flat surface reads of its own density, and how strongly the rest shades it. */
static const float OWN_DENSITY = 0.06f, DENSITY_SHADE = 2.2f;

struct field_place {
    vi words;       /* from the start of a page to the cell; at first, of the slabs to the slab */
    vi depth;       /* in the column */
    vh right, down; /* within the cell */
};

INLINE v3 smooth_normal_at(const struct shader *shader, uint32_t i)
{
    const uint32_t bent = KEEPS_SMOOTH_NORMAL | LIT_PER_PIXEL;
    return (shader->features & bent) == bent ? shader->extras[i].smooth_normal
                                             : shader->points[i].normal;
}

/* Into a lattice, and short of its far sides by `gap`. NaN becomes 0. */
INLINE v3 place_within(const float rows[3][4], const float sides[3], float gap, v3 position)
{
    return (v3){ at_most(at_least(row_times_point(rows[0], position), 0), sides[0] - gap),
                 at_most(at_least(row_times_point(rows[1], position), 0), sides[1] - gap),
                 at_most(at_least(row_times_point(rows[2], position), 0), sides[2] - gap) };
}

struct axis_choice {
    mask is_x, is_y; /* the first that is set counts; with neither it is z */
};

INLINE vf by_axis(struct axis_choice axis, vf x, vf y, vf z)
{
    return vselect(axis.is_x, x, vselect(axis.is_y, y, z));
}

INLINE vf by_axis_of(struct axis_choice axis, const float values[3], int shift)
{
    return by_axis(axis, splat(values[shift]), splat(values[(1 + shift) % 3]),
                   splat(values[(2 + shift) % 3]));
}

INLINE struct field_place find_column(const struct view_field *field, v3 position, v3 normal)
{
    const v3 p = place_within(field->to_field, field->sides, 0.001f, position);
    const v3 n = v3_rotate(field->rotation, normal);
    const struct axis_choice axis = { vless(vmax(vabs(n.y), vabs(n.z)), vabs(n.x)),
                                      vless(vabs(n.z), vabs(n.y)) };
    const vi x = round_to_int(by_axis(axis, p.y, p.z, p.x) * 65536);
    const vi y = round_to_int(by_axis(axis, p.z, p.x, p.y) * 65536);
    const vi depth = round_to_int(by_axis(axis, p.x, p.y, p.z) * 65536) >> 16;
    const vf first = by_axis_of(axis, field->first_slabs, 0) +
                     only_where(vless(by_axis(axis, n.x, n.y, n.z), splat(0)),
                                by_axis_of(axis, field->slab_counts, 0));
    const vf row = to_float((vi)((vu)depth / SLAB_DEPTH)) * by_axis_of(axis, field->sides, 2) +
                   to_float(y >> 16);
    const vi slab = round_to_int(row * by_axis_of(axis, field->sides, 1) + first) + (x >> 16);
    return (struct field_place){ slab * 2, depth, both_halves(x), both_halves(y) };
}

INLINE vi count_bits(vu bits)
{
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f;
    bits += bits >> 8;
    return (vi)((bits + (bits >> 16)) & 63);
}

INLINE void find_cell(const struct view_field *field, struct field_place *place)
{
    const struct quad slab = gather_words(field->slabs, &place->words);
    const vu passed = (vu)slab.y << (vu)(~place->depth & (SLAB_DEPTH - 1));
    place->words = ((vi)slab.x + count_bits(passed)) * 4;
}

/* Lanes side by side mostly share a line of the cache. */
INLINE void prefetch_cells(const struct view_field *field, const struct field_place *place,
                           bool mirrors)
{
    const uint32_t *words = offsets_in_memory(&place->words);
    UNROLLED
    for (int lane = 1; lane < LANES; lane += 4) {
        __builtin_prefetch((const uint32_t *)field->turns[0] + words[lane]);
        __builtin_prefetch((const uint32_t *)field->turns[1] + words[lane]);
        if (mirrors)
            __builtin_prefetch((const uint32_t *)field->openings + words[lane]);
    }
}

INLINE struct taps cell_taps(const struct field_place *place, vh weight)
{
    const vh lower = multiply_high(weight, place->down), upper = weight - lower;
    struct taps taps = { .offsets = place->words };
    taps.weights[1] = multiply_high(upper, place->right);
    taps.weights[3] = multiply_high(lower, place->right);
    taps.weights[0] = upper - taps.weights[1];
    taps.weights[2] = lower - taps.weights[3];
    return taps;
}

INLINE void read_light(struct indirect_point *point, const struct view_field *field,
                       const struct field_place *place)
{
    const vh blend = both_halves(isplat(field->turn_blend));
    vh sums[2] = { 0 };
    const struct taps before = cell_taps(place, ~blend);
    add_single(sums, field->turns[0], &before, true);
    if (field->turn_blend) {
        const struct taps after = cell_taps(place, blend);
        add_single(sums, field->turns[1], &after, true);
    }
    const struct quad light = color_of_sums(sums[0], sums[1]);
    point->open = point->mirror_open = (light.w - 1) * field->strength + 1;
    point->bounced = v3_scale(xyz(light), splat(field->brightest * field->strength));
    point->mirror_bounced = splat(1);
    if (field->is_grey)
        point->bounced =
            v3_all((point->bounced.x + point->bounced.y + point->bounced.z) * (1.0f / 3));
}

/* The open sky is taken for a cone. A mirror shows it inside that, and outside the walls, which
 * are as bright as their bounce would be if they filled the view. */
INLINE void read_opening(struct indirect_point *point, const struct shader *shader, uint32_t i,
                         const struct view_field *field, const struct field_place *place)
{
    const struct taps taps = cell_taps(place, (vh)isplat(-1));
    vh sums[2] = { 0 };
    add_single(sums, field->openings, &taps, false);
    const struct quad opening = color_of_sums(sums[0], sums[1]);
    const vf scale = splat(sum_scale(false) / sum_scale(true));
    const v3 axis = v3_add_scaled(v3_all(splat(-1)), xyz(opening), 2 * scale);
    const vf sky = at_most(opening.w * scale, 1), walls = 1.001f - sky;

    const struct shading_point *at = &shader->points[i];
    const v3 mirrored = v3_sub(v3_scale(at->normal, 2 * at->n_dot_v), at->view);
    const vf roughness = saturate(factors_at(shader, i)->roughness * (1 / ROUGHEST_MIRROR));
    const vf inside =
        v3_dot(v3_rotate(field->rotation, mirrored), axis) - walls * rough_rsqrt(walls);
    const vf cone = saturate(0.6f + inside * rough_reciprocal(0.5f + 0.5f * roughness));
    const vf hidden = (1 - cone) * at_most(4 * walls, 1);
    const vf blur = roughness * roughness;
    point->mirror_open = mix(1 - hidden * field->strength, point->open, blur);
    point->mirror_bounced = mix(hidden * rough_reciprocal(at_least(walls, 0.25f)), splat(1), blur);
}

static bool mirrors_sharply(const struct shader *shader)
{
    const struct material *material = shader->material;
    return material->model == MATERIAL_PBR && material->metallic > 0 &&
           (material->roughness < ROUGHEST_MIRROR || shader->maps >> MAP_METAL_ROUGH & 1);
}

/* A loop for each step, so that the loads of many vectors are under way at once. */
static void read_field(struct indirect_point *points, const struct shader *shader,
                       const struct view_field *source)
{
    const struct view_field field = *source;
    const uint32_t count = shader->count;
    struct field_place places[BATCH];
    for (uint32_t i = 0; i < count; i++)
        places[i] = find_column(&field, shader->points[i].position, smooth_normal_at(shader, i));
    const bool mirrors = mirrors_sharply(shader);
    for (uint32_t i = 0; i < count; i++) {
        find_cell(&field, &places[i]);
        prefetch_cells(&field, &places[i], mirrors);
    }
    for (uint32_t i = 0; i < count; i++)
        read_light(&points[i], &field, &places[i]);
    if (mirrors)
        for (uint32_t i = 0; i < count; i++)
            read_opening(&points[i], shader, i, &field, &places[i]);
}

static void fade_from_earlier(struct indirect_point *points, const struct shader *shader)
{
    const struct view_indirect *indirect = &shader->pass->lighting.indirect;
    const vf share = splat(indirect->fade);
    struct indirect_point earlier[BATCH];
    read_field(earlier, shader, &indirect->earlier);
    for (uint32_t i = 0; i < shader->count; i++)
        points[i] = (struct indirect_point){
            mix(earlier[i].open, points[i].open, share),
            mix(earlier[i].mirror_open, points[i].mirror_open, share),
            mix(earlier[i].mirror_bounced, points[i].mirror_bounced, share),
            v3_mix(earlier[i].bounced, points[i].bounced, share),
        };
}

INLINE vf byte_between(struct quad words, int byte, vf share)
{
    return mix(to_float((vi)((vu)words.x >> 8 * byte & 255)),
               to_float((vi)((vu)words.y >> 8 * byte & 255)), share);
}

INLINE vf read_density(const struct view_density *density, const uint32_t *words, v3 position)
{
    const v3 p = place_within(density->to_grid, density->sides, 1.001f, position);
    const v3 whole = { vfloor(p.x), vfloor(p.y), vfloor(p.z) }, past = v3_sub(p, whole);
    const vi offsets =
        round_to_int((whole.z * density->sides[1] + whole.y) * density->sides[0] + whole.x);
    const struct quad pair = gather_words(words, &offsets);
    return mix(mix(byte_between(pair, 0, past.x), byte_between(pair, 1, past.x), past.y),
               mix(byte_between(pair, 2, past.x), byte_between(pair, 3, past.x), past.y), past.z);
}

static void shade_by_density(struct indirect_point *points, const struct shader *shader,
                             const uint32_t *words)
{
    const struct view_density density = shader->pass->lighting.indirect.density;
    for (uint32_t i = 0, count = shader->count; i < count; i++) {
        const v3 ahead = v3_add_scaled(shader->points[i].position, smooth_normal_at(shader, i),
                                       splat(density.offset));
        const vf others = at_least(
            read_density(&density, words, ahead) * (1.0f / DENSITY_SCALE) - OWN_DENSITY, 0);
        const vf open = rough_reciprocal(1 + DENSITY_SHADE * others);
        points[i].open *= open;
        points[i].mirror_open *= open;
        points[i].bounced = v3_scale(points[i].bounced, open);
    }
}

bool indirect_batch(struct indirect_point *points, const struct shader *shader)
{
    const struct view_indirect *indirect = &shader->pass->lighting.indirect;
    const uint32_t *density = indirect->density.words[shader->is_traced];
    const bool has_field = shader->is_traced && indirect->field.slabs;
    if (has_field)
        read_field(points, shader, &indirect->field);
    if (has_field && indirect->earlier.slabs)
        fade_from_earlier(points, shader);
    for (uint32_t i = 0; density && !has_field && i < shader->count; i++)
        points[i] = (struct indirect_point){ .open = splat(1), .mirror_open = splat(1) };
    if (density)
        shade_by_density(points, shader, density);
    return has_field || density;
}
