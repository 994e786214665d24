/* The ids of samples to fragments, packed by program so that lanes stay full, and their colours
 * back to the pixels. Each distinct primitive of a pixel is shaded once, at the pixel's centre. */
#include "render/kernel/tile.h"

enum stacking {
    ALONE, /* opaque, with nothing in front */
    BEHIND_LAYERS,
    IN_LAYER, /* and dims what is behind it in turn */
};

/* The slot of the fragments seen last, which is likely that of the next. */
struct stream_route {
    struct fragment_stream *stream;
    uint32_t slot;
    int32_t first_id, id_count;
};

static void dim_samples(struct tile *tile, const struct fragment_stream *stream)
{
    const int32_t samples = tile->pass->grid.samples;
    for (uint32_t run = 0, at = 0; run < stream->run_count; run++) {
        const uint32_t lanes = stream->runs[run].lanes;
        const vi id = expand(lanes, iload(stream->ids + at));
        const vf passed = 1 - (vf)expand(lanes, iload(tile->shader.opacity + at));
        for (int32_t i = stream->runs[run].strip * samples, end = i + samples; i < end; i++)
            tile->layers.transmittance[i] *=
                vselect(iequal(tile->layers.owners[i], id), passed, splat(1));
        at += (uint32_t)__builtin_popcount(lanes);
    }
}

static void flush(struct tile *tile, struct fragment_stream *stream, bool in_layer)
{
    if (stream->count == 0)
        return;
    const struct shader *shader = &tile->shader;
    shade_stream(&tile->shader, stream, &tile->worker->worklist);
    for (uint32_t run = 0, at = 0; run < stream->run_count; run++) {
        const uint32_t lanes = stream->runs[run].lanes;
        struct sums *sums = &tile->sums[stream->runs[run].strip];
        sums->red_green =
            add_saturated(sums->red_green, (vh)expand(lanes, iload(shader->red_green + at)));
        sums->blue_alpha =
            add_saturated(sums->blue_alpha, (vh)expand(lanes, iload(shader->blue_alpha + at)));
        at += (uint32_t)__builtin_popcount(lanes);
    }
    if (in_layer)
        dim_samples(tile, stream);
    stream->count = stream->run_count = 0;
}

static struct stream_route route_of(struct tile *tile, int32_t id, bool in_layer)
{
    const struct worklist *list = &tile->worker->worklist;
    const uint32_t index = list->clusters.items[id >> PRIMITIVE_BITS].slot;
    const struct program_slot *slot = &list->slots.items[index];
    struct fragment_stream *stream = &tile->streams[index % STREAMS];
    if (stream->slot != index)
        flush(tile, stream, in_layer);
    stream->slot = index;
    return (struct stream_route){ stream, index, (int32_t)slot->first_cluster << PRIMITIVE_BITS,
                                  (int32_t)slot->cluster_count << PRIMITIVE_BITS };
}

INLINE void emit(struct tile *tile, struct stream_route *route, uint32_t strip, uint32_t lanes,
                 vi id, vi weight, bool in_layer)
{
    const vi place = (lane_numbers() + (int32_t)(strip * LANES)) | weight << 16;
    for (;;) {
        const uint32_t own =
            lanes & mask_bits(uless(id - route->first_id, isplat(route->id_count)));
        if (own) {
            struct fragment_stream *stream = route->stream;
            const uint32_t count = stream->count, run = stream->run_count;
            istore(stream->ids + count, compress(own, id));
            istore(stream->places + count, compress(own, place));
            stream->runs[run].strip = (uint16_t)strip;
            stream->runs[run].lanes = (uint16_t)own;
            stream->run_count = run + 1;
            stream->count = count + (uint32_t)__builtin_popcount(own);
            if (stream->count > STREAM_LENGTH - LANES)
                flush(tile, stream, in_layer);
        }
        lanes &= ~own;
        if (!lanes)
            return;
        *route = route_of(tile, compress(lanes, id)[0], in_layer);
    }
}

/* Turns a strip's ids about, into one vector for each sample. `blocks` starts at its patch. */
INLINE void load_ids(const struct sample_block *blocks, int part, int samples, vi *ids)
{
    if (samples == 1) {
        ids[0] = blocks->id[part];
        return;
    }
    const int side = samples == 4 ? 2 : 1, pitch = TILE_SIDE / side + 1;
    UNROLLED
    for (int first = 0; first < samples; first += 4) {
        const void *from[LANES];
        EACH_LANE (lane) {
            const int x = lane % PATCH_SIDE, y = (part * LANES + lane) / PATCH_SIDE;
            from[lane] = (const int32_t *)blocks[y / side * pitch + x / side].id +
                         (ptrdiff_t)(y % side * side + x % side) * samples + first;
        }
        const struct quad quad = gather(from);
        memcpy(ids + first, &quad, sizeof quad);
    }
}

/* Takes each pixel's greatest id, with all its samples, until none is left. */
INLINE void emit_strip(struct tile *tile, struct stream_route *route, uint32_t strip, vi *ids,
                       int samples, enum stacking stacking)
{
    const vf *transmittance = &tile->layers.transmittance[(size_t)strip * (size_t)samples];
    for (;;) {
        vi id = ids[0], weight = { 0 };
        vf share = { 0 };
        UNROLLED
        for (int i = 1; i < samples; i++)
            id = imax(id, ids[i]);
        uint32_t lanes = mask_bits(iless(isplat(0), id));
        if (!lanes)
            return;
        UNROLLED
        for (int i = 0; i < samples; i++) {
            const mask same = iequal(ids[i], id);
            ids[i] = iselect(same, isplat(0), ids[i]);
            if (stacking == ALONE)
                weight = iselect(same, weight + FULL_WEIGHT / samples, weight);
            else
                share += only_where(same, transmittance[i]);
        }
        if (stacking != ALONE) {
            weight = round_to_int(share * (FULL_WEIGHT / (float)samples));
            lanes &= mask_bits(iless(isplat(0), weight));
        }
        emit(tile, route, strip, lanes, id, weight, stacking == IN_LAYER);
        if (samples == 1)
            return;
    }
}

/* Whether all the samples of a patch have the same id: most do, and need no turning about. */
INLINE bool is_uniform(const struct sample_block *blocks, int samples)
{
    const int side = samples == 4 ? 2 : 4, pitch = TILE_SIDE / PATCH_SIDE * side + 1;
    const int32_t first = blocks->id[0][0];
    vi differences = { 0 };
    UNROLLED
    for (int i = 0; i < samples; i++) {
        UNROLLED
        for (int part = 0; part < PARTS; part++)
            differences |= blocks[i / side * pitch + i % side].id[part] ^ first;
    }
    return mask_bits(iequal(differences, isplat(0))) == ALL_LANES;
}

INLINE void emit_patch(struct tile *tile, struct stream_route *route,
                       const struct sample_block *blocks, uint32_t patch, int samples,
                       enum stacking stacking)
{
    const bool uniform = samples > 1 && stacking == ALONE && is_uniform(blocks, samples);
    for (int part = 0; part < PARTS; part++) {
        const uint32_t strip = patch * PARTS + (uint32_t)part;
        vi ids[MAX_SAMPLES];
        if (uniform) {
            ids[0] = blocks->id[0];
            emit_strip(tile, route, strip, ids, 1, ALONE);
            continue;
        }
        load_ids(blocks, part, samples, ids);
        if (stacking == IN_LAYER)
            memcpy(&tile->layers.owners[(size_t)strip * (size_t)samples], ids,
                   (size_t)samples * sizeof *ids);
        emit_strip(tile, route, strip, ids, samples, stacking);
    }
}

INLINE void emit_patches(struct tile *tile, const struct sample_block *blocks, uint32_t layer,
                         int samples, enum stacking stacking)
{
    const struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    struct stream_route route = { tile->streams, 0, 0, 0 };
    for (int32_t y = patches.y0; y < patches.y1; y++)
        for (int32_t x = patches.x0; x < patches.x1; x++) {
            const uint32_t patch = (uint32_t)(y * PATCHES_ACROSS + x);
            if (stacking != IN_LAYER || tile->layers.counts[patch] > layer)
                emit_patch(tile, &route, blocks + patch_block(&tile->pass->grid, x, y), patch,
                           samples, stacking);
        }
}

INLINE void shade_blocks(struct tile *tile, const struct sample_block *blocks, uint32_t layer,
                         enum stacking stacking)
{
    if (tile->pass->grid.samples == 1)
        emit_patches(tile, blocks, layer, 1, stacking);
    else if (tile->pass->grid.samples == 4)
        emit_patches(tile, blocks, layer, 4, stacking);
    else
        emit_patches(tile, blocks, layer, MAX_SAMPLES, stacking);
    for (int i = 0; i < STREAMS; i++)
        flush(tile, &tile->streams[i], stacking == IN_LAYER);
}

void fragments_shade_opaque(struct tile *tile, bool behind_layers)
{
    if (behind_layers)
        shade_blocks(tile, tile->blocks, 0, BEHIND_LAYERS);
    else
        shade_blocks(tile, tile->blocks, 0, ALONE);
}

void fragments_shade_layer(struct tile *tile, const struct sample_block *blocks, uint32_t layer)
{
    shade_blocks(tile, blocks, layer, IN_LAYER);
}
