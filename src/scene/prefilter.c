/* Blurs an environment by summing over all of it, not by sampling it, so that a small bright sun
 * leaves no speckle. The light is gathered into a quadtree of patches; each tile of a blurred level
 * takes small patches from nearby and large ones from afar, a few hundred in all. */
#include "scene/prefilter.h"

#include <errno.h>

#include "base/array.h"
#include "base/macros.h"

enum {
    GLOSSY_SIDE = 256,
    SHARP_MOST_SIDE = 2048,
    TREE_DEPTH = 7, /* its leaves are half as fine as the first glossy level */
    DIFFUSE_DEPTH = 6,
    TRACED_DEPTH = 5,
    TILE = 8,
    LANES = 4,
};

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t lane_mask __attribute__((vector_size(sizeof(lanes))));

struct patch {
    float direction[3], solid_angle;
    struct color flux;
};

struct patch_group {
    lanes direction[3], solid_angle, flux[3];
};

enum { MOST_GROUPS = (1 << 2 * TREE_DEPTH) / LANES };

/* A square of encoded texels with a border of one. */
struct sheet {
    uint32_t side;
    uint32_t *texels;
};

struct prefilter {
    radiance_function *radiance;
    const void *data;
    struct sheet sharp, glossy;
    struct patch *tree;
    struct patch_group *groups; /* MOST_GROUPS for each worker */
    uint32_t level;
};

/* Not of unit length: a texel's solid angle is 4 / (side^2 length^3). */
static struct vec3 unfold(double x, double y, uint32_t side)
{
    const double s = 2 * x / side - 1, t = 2 * y / side - 1, up = 1 - fabs(s) - fabs(t);
    if (up >= 0)
        return (struct vec3){ s, up, t };
    return (struct vec3){ copysign(1 - fabs(t), s), up, copysign(1 - fabs(s), t) };
}

static uint32_t encode(struct color radiance)
{
    const float roots[3] = { sqrtf(radiance.r / ENVIRONMENT_RANGE),
                             sqrtf(radiance.g / ENVIRONMENT_RANGE),
                             sqrtf(radiance.b / ENVIRONMENT_RANGE) };
    const float most = MAX(roots[0], MAX(roots[1], roots[2]));
    const uint32_t scale = most < 1 ? (uint32_t)(255 * most) + 1 : 255;
    uint32_t texel = scale << 24;
    for (int i = 0; i < 3; i++)
        texel |= (uint32_t)MIN(roots[i] * (255 * 255) / scale + 0.5f, 255) << 8 * i;
    return texel;
}

static uint32_t *texel_at(struct sheet sheet, int64_t x, int64_t y)
{
    return &sheet.texels[(y + 1) * (sheet.side + 2) + x + 1];
}

/* Each side of the square is folded at its middle, so it borders on itself. */
static void store_sheet(struct sheet sheet, struct texture *texture, uint32_t level)
{
    const int64_t last = sheet.side - 1;
    for (int64_t i = 0; i <= last; i++) {
        *texel_at(sheet, i, -1) = *texel_at(sheet, last - i, 0);
        *texel_at(sheet, i, last + 1) = *texel_at(sheet, last - i, last);
    }
    for (int64_t i = -1; i <= last + 1; i++) {
        *texel_at(sheet, -1, i) = *texel_at(sheet, 0, last - i);
        *texel_at(sheet, last + 1, i) = *texel_at(sheet, last, last - i);
    }
    texture_store_level(texture, level, sheet.texels);
}

static size_t patch_index(uint32_t depth, uint32_t x, uint32_t y)
{
    return ((1U << 2 * depth) - 1) / 3 + (y << depth) + x;
}

static void merge_patch(struct patch *whole, const struct patch *part)
{
    whole->solid_angle += part->solid_angle;
    whole->flux = color_add(whole->flux, part->flux);
    for (int i = 0; i < 3; i++)
        whole->direction[i] += part->direction[i] * part->solid_angle;
}

static void finish_patch(struct patch *patch)
{
    vec3_to_floats(vec3_normalize(vec3_from_floats(patch->direction)), patch->direction);
}

static float sane(float radiance)
{
    return radiance > 0 ? MIN(radiance, 1e9f) : 0;
}

/* Samples all that one texel of the first glossy level covers. */
static struct patch sample_texel(struct prefilter *prefilter, uint32_t x, uint32_t y)
{
    const uint32_t side = prefilter->sharp.side, ratio = side / GLOSSY_SIDE;
    struct patch texel = { 0 };
    for (uint32_t row = y * ratio; row < (y + 1) * ratio; row++) {
        for (uint32_t column = x * ratio; column < (x + 1) * ratio; column++) {
            const struct vec3 unfolded = unfold(column + 0.5, row + 0.5, side);
            const double shrink = 1 / vec3_length(unfolded);
            const struct vec3 direction = vec3_scale(unfolded, shrink);
            const struct color given = prefilter->radiance(prefilter->data, direction);
            const struct color radiance = { sane(given.r), sane(given.g), sane(given.b) };
            struct patch sample = { .solid_angle = 4 * shrink * shrink * shrink / side / side };
            sample.flux = color_scale(radiance, sample.solid_angle);
            vec3_to_floats(direction, sample.direction);
            merge_patch(&texel, &sample);
            if (prefilter->sharp.texels)
                *texel_at(prefilter->sharp, column, row) = encode(radiance);
        }
    }
    finish_patch(&texel);
    return texel;
}

static void sample_leaves(void *data, uint32_t y, uint32_t worker)
{
    (void)worker;
    struct prefilter *prefilter = data;
    for (uint32_t x = 0; x < GLOSSY_SIDE / 2; x++) {
        struct patch *leaf = &prefilter->tree[patch_index(TREE_DEPTH, x, y)];
        for (uint32_t i = 0; i < 4; i++) {
            const struct patch texel = sample_texel(prefilter, 2 * x + i % 2, 2 * y + i / 2);
            *texel_at(prefilter->glossy, 2 * x + i % 2, 2 * y + i / 2) =
                encode(color_scale(texel.flux, 1 / texel.solid_angle));
            merge_patch(leaf, &texel);
        }
        finish_patch(leaf);
    }
}

static void grow_tree(struct patch *tree)
{
    for (uint32_t depth = TREE_DEPTH; depth--;) {
        for (uint32_t y = 0; y < 1U << depth; y++) {
            for (uint32_t x = 0; x < 1U << depth; x++) {
                struct patch *patch = &tree[patch_index(depth, x, y)];
                for (uint32_t i = 0; i < 4; i++)
                    merge_patch(patch, &tree[patch_index(depth + 1, 2 * x + i % 2, 2 * y + i / 2)]);
                finish_patch(patch);
            }
        }
    }
}

/* The patches that one tile sums. Distances are chords of the unit sphere. */
struct gathering {
    const struct patch *tree;
    struct vec3 center;
    double radius, lobe;
    struct patch_group *groups;
    uint32_t count;
};

static void gather(struct gathering *gathering, uint32_t depth, uint32_t x, uint32_t y)
{
    const struct patch *patch = &gathering->tree[patch_index(depth, x, y)];
    const double distance =
        vec3_length(vec3_sub(vec3_from_floats(patch->direction), gathering->center));
    const double allowed = MAX(0.25 * (distance - gathering->radius), 0.75 * gathering->lobe);
    /* A wide lobe still counts light at its horizon, which a large patch would straddle. */
    const double largest = gathering->lobe > 0.5 ? 0.1 : 0.3;
    if (depth < TREE_DEPTH && sqrtf(patch->solid_angle) > MIN(allowed, largest)) {
        for (uint32_t i = 0; i < 4; i++)
            gather(gathering, depth + 1, 2 * x + i % 2, 2 * y + i / 2);
        return;
    }
    struct patch_group *group = &gathering->groups[gathering->count / LANES];
    const uint32_t lane = gathering->count++ % LANES;
    if (lane == 0)
        *group = (struct patch_group){ 0 };
    for (int i = 0; i < 3; i++)
        group->direction[i][lane] = patch->direction[i];
    group->solid_angle[lane] = patch->solid_angle;
    group->flux[0][lane] = patch->flux.r;
    group->flux[1][lane] = patch->flux.g;
    group->flux[2][lane] = patch->flux.b;
}

static float add_lanes(lanes v)
{
    return v[0] + v[1] + v[2] + v[3];
}

/* Seen head-on, light at cosine c from the normal counts by c times the GGX distribution of its
 * half vector, whose squared cosine is (1 + c) / 2. */
static struct color convolve(const struct gathering *gathering, struct vec3 normal)
{
    const float alpha2 = (float)(gathering->lobe * gathering->lobe);
    const float x = (float)normal.x, y = (float)normal.y, z = (float)normal.z;
    lanes total = { 0 }, red = { 0 }, green = { 0 }, blue = { 0 };
    for (uint32_t i = 0; i < DIVIDE_UP(gathering->count, LANES); i++) {
        const struct patch_group *group = &gathering->groups[i];
        const lanes cosine =
            group->direction[0] * x + group->direction[1] * y + group->direction[2] * z;
        const lanes spread = cosine * (alpha2 - 1) + (alpha2 + 1);
        const lanes weight = (lanes)((lane_mask)cosine & (cosine > 0)) / (spread * spread);
        total += weight * group->solid_angle;
        red += weight * group->flux[0];
        green += weight * group->flux[1];
        blue += weight * group->flux[2];
    }
    return color_scale((struct color){ add_lanes(red), add_lanes(green), add_lanes(blue) },
                       1 / add_lanes(total));
}

static void blur_tile(void *data, uint32_t tile, uint32_t worker)
{
    const struct prefilter *prefilter = data;
    const uint32_t side = prefilter->glossy.side;
    const uint32_t left = tile % (side / TILE) * TILE, top = tile / (side / TILE) * TILE;
    const double roughness = prefilter->level / (ENVIRONMENT_LEVELS - 1.0);
    struct gathering gathering = {
        .tree = prefilter->tree,
        .center = vec3_normalize(unfold(left + TILE / 2.0, top + TILE / 2.0, side)),
        .lobe = roughness * roughness,
        .groups = &prefilter->groups[(size_t)worker * MOST_GROUPS],
    };
    struct vec3 normals[TILE * TILE];
    for (uint32_t i = 0; i < TILE * TILE; i++) {
        const uint32_t x = left + i % TILE, y = top + i / TILE;
        normals[i] = vec3_normalize(unfold(x + 0.5, y + 0.5, side));
        gathering.radius =
            fmax(gathering.radius, vec3_length(vec3_sub(normals[i], gathering.center)));
    }
    gather(&gathering, 0, 0, 0);
    for (uint32_t i = 0; i < TILE * TILE; i++)
        *texel_at(prefilter->glossy, left + i % TILE, top + i / TILE) =
            encode(convolve(&gathering, normals[i]));
}

/* To second order, light from d makes a white surface shine by
 * (1/4 + c/2 + 5/32 (3 c^2 - 1)) / pi, with c = dot(d, normal); this is that, multiplied out. */
static void project_diffuse(struct color diffuse[9], const struct patch *tree)
{
    const struct patch *patches = &tree[patch_index(DIFFUSE_DEPTH, 0, 0)];
    for (uint32_t i = 0; i < 1U << 2 * DIFFUSE_DEPTH; i++) {
        const float x = patches[i].direction[0], y = patches[i].direction[1];
        const float z = patches[i].direction[2], level = (x * x + z * z) / 2, k = 15.0f / 32;
        const float terms[9] = {
            3.0f / 32 + k * level, x / 2,         y / 2,         z / 2,
            2 * k * x * y,         2 * k * y * z, 2 * k * z * x, k * (x * x - z * z) / 2,
            k * (y * y - level),
        };
        for (int term = 0; term < 9; term++)
            diffuse[term] =
                color_add(diffuse[term], color_scale(patches[i].flux, terms[term] / M_PI));
    }
}

static void keep_patches(struct environment_patch *kept, const struct patch *tree)
{
    _Static_assert(1 << 2 * TRACED_DEPTH == ENVIRONMENT_PATCHES, "they are one level of the tree");
    const struct patch *patches = &tree[patch_index(TRACED_DEPTH, 0, 0)];
    for (uint32_t i = 0; i < ENVIRONMENT_PATCHES; i++) {
        memcpy(kept[i].direction, patches[i].direction, sizeof kept[i].direction);
        kept[i].flux = patches[i].flux;
    }
}

static void run_prefilter(struct prefilter *prefilter, struct environment *environment,
                          struct pool *pool)
{
    pool_run(pool, sample_leaves, prefilter, GLOSSY_SIDE / 2);
    store_sheet(prefilter->glossy, environment->glossy, 0);
    if (environment->sharp)
        store_sheet(prefilter->sharp, environment->sharp, 0);
    grow_tree(prefilter->tree);
    project_diffuse(environment->diffuse, prefilter->tree);
    keep_patches(environment->patches, prefilter->tree);
    for (prefilter->level = 1; prefilter->level < ENVIRONMENT_LEVELS; prefilter->level++) {
        const uint32_t side = prefilter->glossy.side = GLOSSY_SIDE >> prefilter->level;
        pool_run(pool, blur_tile, prefilter, side / TILE * (side / TILE));
        store_sheet(prefilter->glossy, environment->glossy, prefilter->level);
    }
}

static uint32_t *allocate_sheet(uint32_t side)
{
    return calloc((size_t)(side + 2) * (side + 2), sizeof(uint32_t));
}

int environment_init(struct environment *environment, radiance_function *radiance, const void *data,
                     uint32_t detail, struct pool *pool)
{
    uint32_t side = GLOSSY_SIDE;
    while (side < detail / 2 && side < SHARP_MOST_SIDE)
        side *= 2;
    const bool sharp = side > GLOSSY_SIDE;
    *environment = (struct environment){
        .glossy = texture_create_blank(GLOSSY_SIDE, GLOSSY_SIDE, ENVIRONMENT_LEVELS),
        .sharp = sharp ? texture_create_blank(side, side, 1) : NULL,
    };
    struct prefilter prefilter = {
        .radiance = radiance,
        .data = data,
        .sharp = { side, sharp ? allocate_sheet(side) : NULL },
        .glossy = { GLOSSY_SIDE, allocate_sheet(GLOSSY_SIDE) },
        .tree = calloc(patch_index(TREE_DEPTH + 1, 0, 0), sizeof *prefilter.tree),
        /* Little of it is ever touched, so it is not zeroed. */
        .groups = aligned_alloc(_Alignof(struct patch_group),
                                sizeof *prefilter.groups * MOST_GROUPS * pool_size(pool)),
    };
    const bool allocated = environment->glossy && prefilter.glossy.texels && prefilter.tree &&
                           prefilter.groups &&
                           (!sharp || (environment->sharp && prefilter.sharp.texels));
    if (allocated)
        run_prefilter(&prefilter, environment, pool);
    else
        environment_finish(environment);
    free(prefilter.sharp.texels);
    free(prefilter.glossy.texels);
    free(prefilter.tree);
    free(prefilter.groups);
    return allocated ? 0 : -ENOMEM;
}

void environment_finish(struct environment *environment)
{
    texture_destroy(environment->glossy);
    texture_destroy(environment->sharp);
    *environment = (struct environment){ 0 };
}
