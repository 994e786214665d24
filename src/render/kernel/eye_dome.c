/* Boucheny's eye-dome lighting: a pixel of a cloud is as dark as its neighbours rise towards the
 * eye. That shades slopes and outlines steps, with no need of normals.
 *
 * Neighbours may lie in the next tile. So these clouds are drawn into blocks of their own, which
 * reach that far beyond the tile, and join its samples afterwards. Each tile finds the same depths
 * there, and none waits for another. A neighbour that is farther away changes nothing, so a cluster
 * that is hidden within the tile can be skipped, whatever it would leave outside. */
#include "render/kernel/tile.h"

/* A neighbour's rise counts up to this many times its distance, or every step would be black. */
static const float STEEPEST_SLOPE = 6;
/* Halvings of the light, for a mean slope of 1 over all eight neighbours. */
static const float DARKENING = 1.5f;

INLINE struct sample_block *window_row(const struct block_window *window, int32_t y)
{
    return window->origin + (ptrdiff_t)y * window->pitch;
}

static void open_window(struct tile *tile)
{
    const int32_t shift = tile->pass->grid.block_shift, apron = EYE_DOME_APRON >> shift;
    const int32_t pitch = (EYE_DOME_SIDE >> shift) + 1;
    struct block_window *window = &tile->eye_dome.window;
    *window = (struct block_window){ &tile->eye_dome.blocks[apron * pitch + apron], pitch,
                                     rect_widen(rect_in_blocks(tile->covered, shift), apron) };
    const struct rect blocks = window->blocks;
    for (int32_t y = blocks.y0; y < blocks.y1; y++)
        memset(window_row(window, y) + blocks.x0, 0,
               (size_t)(blocks.x1 - blocks.x0) * sizeof *window->origin);
}

bool eye_dome_admits(struct tile *tile, struct rect area, float nearest)
{
    const struct pass *pass = tile->pass;
    struct block_window window = tile->eye_dome.window;
    if (!window.origin) {
        open_window(tile);
        return true;
    }
    window.blocks = rect_in_blocks(rect_intersect(area, tile->area), pass->grid.block_shift);
    if (!pass->scene->settings.occlusion_culling || !occlusion_blocks_hide(&window, nearest))
        return true;
    tile->worker->clusters_drawn--;
    tile->worker->clusters_occluded++;
    return false;
}

static void join_samples(struct tile *tile)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const struct rect blocks = rect_in_blocks(tile->covered, grid->block_shift);
    for (int32_t y = blocks.y0; y < blocks.y1; y++) {
        const struct sample_block *from = window_row(&tile->eye_dome.window, y);
        struct sample_block *to = &tile->blocks[(ptrdiff_t)y * grid->pitch];
        for (int32_t x = blocks.x0; x < blocks.x1; x++) {
            UNROLLED
            for (int part = 0; part < PARTS; part++)
                block_keep_nearer(&to[x], part, from[x].depth[part], from[x].id[part]);
        }
    }
}

/* Of each pixel of a strip, the depth of its nearest sample. `offsets` lead to the first. */
INLINE vf nearest_samples(const struct sample_block *blocks, const vi *offsets, int samples)
{
    vf nearest = splat(0);
    for (int first = 0; first < samples; first += 4) {
        const struct quad quad = gather_words((const float *)blocks + first, offsets);
        nearest = vmax(vmax(vmax(quad.x, quad.y), vmax(quad.z, quad.w)), nearest);
    }
    return nearest;
}

static void find_relief(struct tile *tile)
{
    struct eye_dome *dome = &tile->eye_dome;
    const struct rect area = rect_widen(tile->covered, EYE_DOME_APRON);
    struct sample_grid grid = tile->pass->grid;
    grid.pitch = dome->window.pitch;
    for (int part = 0; part < PARTS; part++) {
        const vi offsets = sample_offsets(&grid, strip_pixels((uint32_t)part));
        for (int32_t y = area.y0; y < area.y1; y += PATCH_SIDE) {
            const struct sample_block *row = window_row(&dome->window, y >> grid.block_shift);
            float *to = dome->relief[EYE_DOME_APRON + y + part * STRIP_LINES] + EYE_DOME_APRON;
            for (int32_t x = area.x0; x < area.x1; x += PATCH_SIDE) {
                const struct sample_block *blocks = row + (x >> grid.block_shift);
                store_quarters(to + x, EYE_DOME_SIDE,
                               grid.samples == 1 ? blocks->depth[part]
                                                 : nearest_samples(blocks, &offsets, grid.samples));
            }
        }
    }
}

/* `flat` is the change of depth that a slope of 1 gives over the distance to the neighbours. */
INLINE vf sum_slopes(const float *relief, const ptrdiff_t neighbours[2], vf flat)
{
    const vf own = vload(relief), steepest = STEEPEST_SLOPE * flat;
    vf rises = splat(0);
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const vf neighbour = vload(i < 2 ? relief + neighbours[i] : relief - neighbours[i - 2]);
        rises += vmin(at_least(neighbour - own, 0), steepest);
    }
    return rises / flat;
}

static void find_shades(struct tile *tile)
{
    const struct pass *pass = tile->pass;
    const struct lens *lens = &pass->lens;
    const ptrdiff_t right = pass_eye_dome_radius(pass), down = right * EYE_DOME_SIDE;
    const ptrdiff_t straight[] = { right, down }, diagonal[] = { down + right, down - right };
    const float step = (float)right * lens->ray_step[0];
    const float darkening = -DARKENING / 8 * pass->scene->settings.eye_dome_lighting;
    for (int32_t y = tile->covered.y0; y < tile->covered.y1; y++)
        for (int32_t x = tile->covered.x0 & -LANES; x < tile->covered.x1; x += LANES) {
            const float *relief = &tile->eye_dome.relief[EYE_DOME_APRON + y][EYE_DOME_APRON + x];
            const vf flat = step * (lens->perspective ? at_least(vload(relief), lens->far_depth)
                                                      : splat((float)lens->view_to_clip[2][2]));
            const vf slopes = sum_slopes(relief, straight, flat) +
                              sum_slopes(relief, diagonal, flat * (float)M_SQRT2);
            istore(&tile->shader.eye_dome_shades[y * TILE_SIDE + x],
                   (vi)vexp2(at_least(darkening * slopes, -16)));
        }
}

void eye_dome_close(struct tile *tile)
{
    join_samples(tile);
    find_relief(tile);
    find_shades(tile);
    tile->eye_dome.window.origin = NULL;
}
