/* Shading: fragments of one program to colours.
 *
 * A fragment is one primitive in one pixel, weighted by the samples that it won. Each stage is a
 * short loop over a batch of vectors, so a feature is tested for once a batch, and costs nothing
 * where it is not used. */
#pragma once

#include "render/kernel/sampler.h"
#include "render/kernel/strips.h"
#include "render/plates.h"
#include "render/worklist.h"

enum {
    STREAM_LENGTH = 512, /* fragments whose planes are set up together */
    STREAM_VECTORS = STREAM_LENGTH / LANES,
    STREAM_PATCHES = STREAM_LENGTH / PATCH_PIXELS,
    LIGHT_CHANNELS = 6,  /* diffuse and specular */
    PLACE_BIAS = 0x0808, /* added to a pixel, so that a place can lie outside the tile */
    BATCH = 256 / LANES, /* vectors that go through the stages together */
};

/* A patch in which one opaque primitive has every sample. */
struct whole_patch {
    int32_t id;
    uint32_t index;
};

/* Fragments of one slot, packed without gaps. Those of whole patches are written out only when
 * they are shaded, just before STREAM_LENGTH, where the others start. */
struct fragment_stream {
    _Alignas(CACHE_LINE_BYTES) int32_t ids[2 * STREAM_LENGTH + LANES];
    int32_t places[2 * STREAM_LENGTH + LANES]; /* (pixel + PLACE_BIAS) | weight << 16 */
    struct {
        uint16_t strip, lanes;
    } runs[STREAM_LENGTH]; /* where the others came from */
    struct whole_patch patches[STREAM_PATCHES];
    uint32_t slot, count, run_count, patch_count;
};

/* What is interpolated. A channel's plane gives its value over w from a pixel's ray. */
enum channel {
    CHANNEL_DEPTH, /* 1 / distance in perspective, else the distance */
    CHANNEL_NORMAL,
    CHANNEL_UV = CHANNEL_NORMAL + 3, /* two sets */
    CHANNEL_TANGENT = CHANNEL_UV + 4,
    CHANNEL_COLOR = CHANNEL_TANGENT + 4,
    CHANNEL_OBJECT = CHANNEL_COLOR + 4,
    CHANNEL_DIFFUSE = CHANNEL_OBJECT + 3,
    CHANNEL_SPECULAR = CHANNEL_DIFFUSE + 3,
    CHANNEL_SCALE = CHANNEL_SPECULAR + 3,
    CHANNEL_COUNT,
};

enum feature {
    USES_UV0 = 1 << 0,
    USES_UV1 = 1 << 1,
    USES_NORMAL = 1 << 2,
    USES_TANGENT = 1 << 3,
    USES_COLOR = 1 << 4,
    USES_OBJECT = 1 << 5,
    LIT_PER_PIXEL = 1 << 6,
    LIT_PER_VERTEX = 1 << 7,
    LIT_PER_PATCH = 1 << 14,
    IS_LIT = LIT_PER_PIXEL | LIT_PER_VERTEX | LIT_PER_PATCH,
    KEEPS_SMOOTH_NORMAL = 1 << 8, /* in the extras, because maps or waves bend the point's */
    HAS_COAT = 1 << 9,
    HAS_SHEEN = 1 << 10,
    SEES_ENVIRONMENT = 1 << 11,
    SHOWS_DEBUG = 1 << 12,
    TINTS_BEFORE_MAPS = 1 << 13, /* with vertex colours, a pattern, or blended glass that absorbs */
    HAS_OPTICS = 1 << 15,        /* anything of struct optics, or glass that refracts */
    USES_SCALE = 1 << 16,
    IS_GLASS = 1 << 17,     /* which shows the plate that lies behind it */
    BLENDS_GLASS = 1 << 18, /* where there is no such plate, or the material wants none */
    HAS_EYE_DOME = 1 << 19,
};

/* Which planes the lanes of one vector use. */
struct plane_choice {
    vi offsets;
    uint32_t first;
    bool uniform;
};

struct shading_point {
    v3 position, normal, view;
    vf n_dot_v;
    union { /* the light gathered so far */
        struct {
            v3 diffuse, specular;
        };
        vf light[LIGHT_CHANNELS];
    };
    vf unshadowed; /* for the light at hand */
    vf alpha2, view_masking;
};

struct varying {
    vf value, dx, dy;
};

struct map_coordinates {
    struct varying uv[2][2];
    v3 tangent;
    vf handedness;
    v3 object, footprint;
    vf scale; /* lengths in view space to one along the mesh's normal */
};

struct albedo {
    v3 color;
    vf alpha;
};

struct surface_factors {
    v3 emissive;
    vf metal, roughness, occlusion;
    vf coat, coat_roughness, transmission;
    v3 sheen;
    vf sheen_roughness;
};

/* What only some materials keep. */
struct shading_extras {
    v3 smooth_normal, coat_normal, coat_light;
    vf bend; /* the square of the normal's change across a pixel */
};

/* What a material with HAS_OPTICS keeps. */
struct optic_point {
    /* Factors, times their maps. */
    v3 specular_color, diffuse_tint;
    v3 brush; /* a direction in tangent space, and a strength */
    vf specular, thickness, iridescence, film, diffuse_transmission;

    /* From optics_begin. A rise is what grazing angles add. */
    v3 reflectance, rise;
    vf taken, taken_rise; /* what reflection takes from the light that goes in */
    v3 mirrored;          /* the share of all-round light that is reflected */
    vf unmirrored;        /* and that goes in */
    v3 mirror_normal, along, across;
    vf alpha_along, alpha_across;

    /* Light from the far side: all of it, and what glass sends on to the eye. */
    v3 back_light, glint;

    /* From optics_end. */
    vf matt; /* the share of diffuse reflection that is left */
    v3 glass_tint;

    /* From refraction_batch: what shows through, its share, and the part of that with nothing at
     * all behind it. */
    v3 seen;
    vf clear, open;
};

struct shader {
    const struct pass *pass;
    const struct material *material;
    enum primitive primitive;
    enum shading shading;
    uint32_t features, maps;
    enum plate plate;                   /* that is being drawn */
    const struct pyramid *behind_glass; /* may be NULL */
    bool steadies_highlights;
    bool is_traced;        /* as in struct draw */
    float specular_cutoff; /* the cosine at which a classic highlight ends */
    int32_t x, y;          /* the tile's corner */

    /* A vector's albedo is albedos[i & albedo_mask]: one serves all where it does not vary. */
    uint32_t count, albedo_mask, factors_mask;
    uint32_t lit[BATCH], lit_count; /* the vectors that the light at hand may reach */
    struct shading_point points[BATCH];
    struct albedo albedos[BATCH];
    struct surface_factors factors[BATCH];
    struct map_coordinates coordinates[BATCH];
    struct shading_extras extras[BATCH];

    struct plane_choice choices[STREAM_VECTORS];
    _Alignas(CACHE_LINE_BYTES) int32_t plane_ids[STREAM_LENGTH + LANES];
    float planes[CHANNEL_COUNT][3][STREAM_LENGTH + LANES];

    _Alignas(CACHE_LINE_BYTES) float patch_light[LIGHT_CHANNELS][3][STREAM_PATCHES];
    float patch_uv[2][3][STREAM_PATCHES];
    uint8_t patch_planes[STREAM_PATCHES]; /* each patch's place in those */

    /* The results, as in struct sums, and the unweighted opacity. */
    _Alignas(CACHE_LINE_BYTES) int32_t red_green[STREAM_LENGTH + LANES];
    int32_t blue_alpha[STREAM_LENGTH + LANES];
    float opacity[STREAM_LENGTH + LANES];

    struct optic_point optics[BATCH];
    float eye_dome_shades[TILE_PIXELS + 3]; /* row by row, and what a gather reads past the end */
};

INLINE const struct albedo *albedo_at(const struct shader *shader, uint32_t i)
{
    return &shader->albedos[i & shader->albedo_mask];
}

INLINE const struct surface_factors *factors_at(const struct shader *shader, uint32_t i)
{
    return &shader->factors[i & shader->factors_mask];
}

INLINE float material_metal(const struct material *material)
{
    return material->model == MATERIAL_PBR ? material->metallic : 0;
}

/* Head-on. Metals reflect in their own colour instead. */
static const float DIELECTRIC_REFLECTANCE = 0.04f;

INLINE v3 reflectance_at(const struct shader *shader, uint32_t i)
{
    return v3_mix(v3_all(splat(DIELECTRIC_REFLECTANCE)), albedo_at(shader, i)->color,
                  factors_at(shader, i)->metal);
}

/* Schlick's weight of the reflection at grazing angles. */
INLINE vf schlick_weight(vf cosine)
{
    const vf away = 1 - cosine, square = away * away;
    return square * square * away;
}

/* Where a surface turns quickly, a pixel mirrors a wide angle: this is what that adds to the square
 * of alpha. It is Kaplanyan's specular anti-aliasing; its scale and cap are set by eye. */
static const float BEND_SCALE = 0.4f;

INLINE vf bend_variance(const struct shader *shader, uint32_t i)
{
    return at_most(BEND_SCALE * shader->extras[i].bend, 0.2f);
}

/* The share of all-round light that a white sheen sends to the eye. */
INLINE vf sheen_albedo(const struct shader *shader, uint32_t i)
{
    const vf away = 1 - saturate(vabs(shader->points[i].n_dot_v));
    return 0.15f * factors_at(shader, i)->sheen_roughness + 0.55f * away * away * away;
}

#define shade_stream SIMD_NAME(shade_stream)
void shade_stream(struct shader *shader, struct fragment_stream *stream,
                  const struct worklist *list);

/* Lists the primitives that need planes in plane_ids, fills in the choices, and returns the length
 * of the list. */
#define distinct_list SIMD_NAME(distinct_list)
uint32_t distinct_list(struct shader *shader, const vi *ids, uint32_t vectors);

/* Fills in the choices, and the planes that they refer to. */
#define planes_set_up SIMD_NAME(planes_set_up)
void planes_set_up(struct shader *shader, const vi *ids, uint32_t vectors,
                   const struct worklist *list, const struct program_slot *slot);

/* Whether the program's light can be found a patch at a time. */
#define patches_suit SIMD_NAME(patches_suit)
bool patches_suit(const struct shader *shader);
/* Moves the patches whose light is nearly a plane to the front, with their choices, and returns
 * their number. For those, the second takes the place of interpolate_batch and light_batch. */
#define patches_light SIMD_NAME(patches_light)
#define patches_spread SIMD_NAME(patches_spread)
uint32_t patches_light(struct shader *shader, struct whole_patch *patches, uint32_t count);
void patches_spread(struct shader *shader, uint32_t first_vector);

/* The stages of a batch, in order. */
#define interpolate_batch SIMD_NAME(interpolate_batch)
#define patterns_tint SIMD_NAME(patterns_tint)
#define maps_apply SIMD_NAME(maps_apply)
#define patterns_ripple SIMD_NAME(patterns_ripple)
#define light_batch SIMD_NAME(light_batch)
#define compose_batch SIMD_NAME(compose_batch)
void interpolate_batch(struct shader *shader, const struct plane_choice *choices, const vi *places);
void patterns_tint(struct shader *shader);
void maps_apply(struct shader *shader);
void patterns_ripple(struct shader *shader);
void light_batch(struct shader *shader);
void compose_batch(struct shader *shader, const vi *places, uint32_t first);

/* Whether a program's fragments need only the second, in place of planes and interpolate_batch. */
#define points_are_plain SIMD_NAME(points_are_plain)
#define points_tint SIMD_NAME(points_tint)
bool points_are_plain(const struct shader *shader, uint32_t program);
void points_tint(struct shader *shader, const vi *ids, const struct tile_cluster *clusters);
/* Multiplies the albedos by the eye dome's shades. */
#define points_darken SIMD_NAME(points_darken)
void points_darken(struct shader *shader, const vi *places);

/* A batch's filtered texels, as sums of pairs of bytes. */
struct texels {
    vh sums[TEXTURE_MAX_PAIRS][BATCH];
};

#define texels_filter SIMD_NAME(texels_filter)
void texels_filter(struct texels *texels, const struct texture *texture,
                   const struct footprint *footprints, uint32_t count);

/* Parts of light_batch. */
#define shadow_find_ranges SIMD_NAME(shadow_find_ranges)
#define shadow_batch SIMD_NAME(shadow_batch)
#define environment_light SIMD_NAME(environment_light)
/* Lists the lit vectors, and finds their points' unshadowed shares. */
void shadow_batch(struct shader *shader, const struct view_light *light);
void environment_light(struct shader *shader);
/* For a tile of a shadow map, which has just been drawn. */
void shadow_find_ranges(float *ranges, const float *depths, size_t pitch);
