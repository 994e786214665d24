/* One view of a scene: a viewport, or what a light sees. Culling fills it in, and tiles read it. */
#pragma once

#include "render/bins.h"
#include "render/catalog.h"
#include "render/grid.h"
#include "render/history.h"
#include "render/lens.h"
#include "render/lighting.h"
#include "render/quality.h"
#include "render/splat_pass.h"
#include "scene/portals.h"

/* A draw as this view sees it. */
struct instance {
    float to_clip[4][4];
    float to_view[3][4];
    float normal_to_view[3][4]; /* [0][3] is -1 where the draw is mirrored, else 1 */
    const struct clusters *clusters;
    int32_t front;    /* the sign of a front face's area on screen; 0 draws both sides */
    float half_width; /* of lines and points, in subpixels */
    float growth;     /* a cloud's half width for a gap of 1, times w; 0 if it does not grow */
    float widest;     /* the half width at which growth ends */
};

/* A cluster that survived culling. */
struct binned_cluster {
    union {
        const struct cluster *cluster;
        const struct point_cluster *points; /* with PROGRAM_PACKED, as are the colours */
    };
    union {
        const struct cluster_vertex *vertices;
        const struct point_words *colors;
    };
    int16_t x0, y0, x1, y1; /* the pixels that it may touch */
    uint32_t draw, program;
    float nearest; /* no sample of it has a greater depth */
    bool needs_clipping;
    bool may_merge; /* pixels have several samples, and its light shows no triangles */
    bool is_cut;    /* the section's plane may pass through it */
    bool wide;      /* on or off the screen, it may span more subpixels than 15 bits count */
};

static inline struct rect binned_area(const struct binned_cluster *binned)
{
    return (struct rect){ binned->x0, binned->y0, binned->x1, binned->y1 };
}

/* Clusters sort by a key: opaque before layered, then near to far, then by serial number. */
static inline uint64_t sort_key(bool layered, float nearest, uint32_t serial)
{
    uint32_t depth;
    memcpy(&depth, &nearest, sizeof depth);
    return (uint64_t)layered << 63 | (uint64_t)(~depth & INT32_MAX) << 32 | serial;
}

static inline bool key_is_layered(uint64_t key)
{
    return key >> 63;
}

struct pass {
    struct sample_grid grid;
    struct bins bins;
    struct splat_pass splats;
    struct lighting lighting;
    struct lens lens;
    double cut[4]; /* the scene's, from lens_project_half_space */
    const struct scene *scene;
    const struct selection *selection; /* the catalog's, or its own */
    struct selection own_selection;
    bool depth_only;
    struct shading_rate rate;
    struct tile_history *history;  /* for each tile; NULL where every pixel is shaded */
    const struct pass *one_sample; /* a copy for tiles that expect no outline; may be NULL */

    int32_t columns, rows;
    const uint8_t *wanted_tiles; /* NULL: all */
    struct rect wanted_area;     /* around them */
    float pixel_scale;           /* for the widths of lines and points */

    ARRAY(struct window) windows; /* by room; empty without portal culling */
    ARRAY(struct instance) instances;
    ARRAY(struct binned_cluster) binned; /* by serial number, with gaps */
};

/* The number of the tile in which an area starts. */
static inline uint32_t pass_tile(const struct pass *pass, struct rect area)
{
    return (uint32_t)(area.y0 / TILE_SIDE * pass->columns + area.x0 / TILE_SIDE);
}

/* Adds a key to the bins of the wanted tiles that an area touches. */
static inline void pass_bin(const struct pass *pass, struct bins *bins, struct bin_writer *writer,
                            struct rect area, uint64_t key)
{
    const int shift = __builtin_ctz(TILE_SIDE);
    for (int32_t y = area.y0 >> shift; y <= (area.y1 - 1) >> shift; y++)
        for (int32_t x = area.x0 >> shift; x <= (area.x1 - 1) >> shift; x++) {
            const uint32_t tile = (uint32_t)(y * pass->columns + x);
            if (!pass->wanted_tiles || pass->wanted_tiles[tile])
                bins_add(bins, writer, tile, key);
        }
}

/* Otherwise glass is blended. */
static inline bool pass_refracts(const struct pass *pass)
{
    return !pass->depth_only && pass->scene->settings.debug_view == DEBUG_VIEW_NONE;
}

enum { EYE_DOME_MOST_RADIUS = 5 };

static inline bool pass_has_eye_dome(const struct pass *pass, uint32_t program)
{
    if ((program & (PROGRAM_PACKED | PROGRAM_NORMALS)) != PROGRAM_PACKED || pass->depth_only)
        return false;
    const struct material *material = &pass->scene->materials.items[program / PROGRAM_VARIANTS];
    return pass->scene->settings.eye_dome_lighting > 0 && material->alpha_mode == ALPHA_OPAQUE &&
           !material_refracts(material);
}

/* From a pixel to the neighbours that it is compared with. */
static inline int32_t pass_eye_dome_radius(const struct pass *pass)
{
    return CLAMP((int32_t)(3 * pass->pixel_scale + 0.5f), 1, EYE_DOME_MOST_RADIUS);
}

/* Pixels beyond its squares that a cloud may change: by its shade, a pinhole, and rounding. */
static inline int32_t pass_eye_dome_reach(const struct pass *pass, uint32_t program)
{
    return pass_has_eye_dome(pass, program) ? pass_eye_dome_radius(pass) + 2 : 0;
}

struct pass_options {
    const struct scene *scene;
    const struct catalog *catalog;
    struct rect picture;  /* the pixels that there are, from 0, 0 */
    struct rect canvas;   /* that they are a part of */
    struct rect viewport; /* on the canvas */
    uint32_t samples;
    bool depth_only;
};

struct kernels;

/* Starts a pass that wants every tile. Gives 0 or -ENOMEM. */
int pass_aim(struct pass *pass, const struct pass_options *options, const struct view *view);
void pass_narrow(struct pass *pass, const uint8_t *wanted_tiles, struct rect around_them);
/* Culls and bins the clusters of several passes, in one parallel loop. Gives 0 or -ENOMEM. */
int passes_cull(struct pass *const *passes, uint32_t count, const struct kernels *kernels,
                struct pool *pool);
void pass_finish(struct pass *pass);

/* A line_width or a point_size, in this pass's pixels. */
float pass_width(const struct pass *pass, float width);
/* How far from their vertices the lines or points of a draw may change the picture, in pixels. */
float pass_half_width(const struct pass *pass, const struct draw *draw);
void pass_find_instance(const struct pass *pass, const struct draw *draw,
                        const struct affine *to_view, struct instance *instance);
/* Whether the section cuts a draw. If so, gives a row that is positive for what of its mesh goes.
 */
bool pass_find_cut(const struct pass *pass, const struct draw *draw, float row[4]);
/* The part of the wanted area in which a draw's room can be seen. */
struct rect pass_window(const struct pass *pass, const struct draw *draw);
