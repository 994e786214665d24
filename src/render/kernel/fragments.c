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
    struct id_range ids;
};

static void dim_samples(struct tile *tile, const struct fragment_stream *stream)
{
    const int32_t samples = tile->pass->grid.samples;
    for (uint32_t run = 0, at = 0; run < stream->run_count; run++) {
        const uint32_t lanes = stream->runs[run].lanes;
        const vi id = expand(lanes, iload(stream->ids + STREAM_LENGTH + at));
        const vf passed = 1 - (vf)expand(lanes, iload(tile->shader.opacity + at));
        for (int32_t i = stream->runs[run].strip * samples, end = i + samples; i < end; i++)
            tile->layers.transmittance[i] *=
                vselect(iequal(tile->layers.owners[i], id), passed, splat(1));
        at += (uint32_t)__builtin_popcount(lanes);
    }
}

static void flush(struct tile *tile, struct fragment_stream *stream, bool in_layer)
{
    const struct shader *shader = &tile->shader;
    shade_stream(&tile->shader, stream, &tile->worker->worklist);
    uint32_t at = 0;
    for (uint32_t i = 0; i < stream->patch_count * PARTS; i++, at += LANES)
        tile->sums[stream->patches[i / PARTS].index * PARTS + i % PARTS] =
            (struct sums){ (vh)iload(shader->red_green + at), (vh)iload(shader->blue_alpha + at) };
    for (uint32_t run = 0; run < stream->run_count; run++) {
        const uint32_t lanes = stream->runs[run].lanes;
        sums_add(&tile->sums[stream->runs[run].strip], expand(lanes, iload(shader->red_green + at)),
                 expand(lanes, iload(shader->blue_alpha + at)));
        at += (uint32_t)__builtin_popcount(lanes);
    }
    if (in_layer)
        dim_samples(tile, stream);
    stream->count = stream->run_count = stream->patch_count = 0;
}

/* Flushes a stream that holds more than so many fragments. */
INLINE void flush_past(struct tile *tile, struct fragment_stream *stream, uint32_t most,
                       bool in_layer)
{
    if (stream->count + stream->patch_count * PATCH_PIXELS > most)
        flush(tile, stream, in_layer);
}

static struct stream_route route_of(struct tile *tile, int32_t id, bool in_layer)
{
    const struct worklist *list = &tile->worker->worklist;
    const uint32_t slot = worklist_slot_of(list, id);
    struct fragment_stream *stream = &tile->streams[slot % STREAMS];
    if (stream->slot != slot)
        flush_past(tile, stream, 0, in_layer);
    stream->slot = slot;
    return (struct stream_route){ stream, worklist_program_ids(list, id) };
}

/* A vector of pixels, and the sums that their fragments go to. */
struct strip {
    uint32_t index;
    vi pixels;
};

INLINE void emit(struct tile *tile, struct stream_route *route, struct strip strip, uint32_t lanes,
                 vi id, vi weight, bool in_layer)
{
    const vi place = (strip.pixels + PLACE_BIAS) | weight << 16;
    for (;;) {
        const uint32_t own =
            lanes & mask_bits(uless(id - route->ids.first, isplat(route->ids.count)));
        if (own) {
            struct fragment_stream *stream = route->stream;
            const uint32_t count = stream->count, run = stream->run_count;
            istore(stream->ids + STREAM_LENGTH + count, compress(own, id));
            istore(stream->places + STREAM_LENGTH + count, compress(own, place));
            stream->runs[run].strip = (uint16_t)strip.index;
            stream->runs[run].lanes = (uint16_t)own;
            stream->run_count = run + 1;
            stream->count = count + (uint32_t)__builtin_popcount(own);
            flush_past(tile, stream, STREAM_LENGTH - PATCH_PIXELS, in_layer);
        }
        lanes &= ~own;
        if (!lanes)
            return;
        *route = route_of(tile, compress(lanes, id)[0], in_layer);
    }
}

INLINE void emit_whole(struct tile *tile, struct stream_route *route, struct whole_patch patch)
{
    if ((uint32_t)(patch.id - route->ids.first) >= (uint32_t)route->ids.count)
        *route = route_of(tile, patch.id, false);
    route->stream->patches[route->stream->patch_count++] = patch;
    flush_past(tile, route->stream, STREAM_LENGTH - PATCH_PIXELS, false);
}

/* A pixel that lies wholly in one smooth sheet goes to one of its triangles. */
INLINE void merge_samples(vi *ids, int samples)
{
    const vi shared = ids[0];
    vi differences = { 0 };
    UNROLLED
    for (int i = 1; i < samples; i++)
        differences |= ids[i] ^ shared;
    const mask merges = iless(differences, shared & ID_MERGES);
    UNROLLED
    for (int i = 1; i < samples; i++)
        ids[i] = iselect(merges, shared, ids[i]);
}

/* Takes each pixel's greatest id, with all its samples, until none is left. */
INLINE void emit_strip(struct tile *tile, struct stream_route *route, struct strip strip, vi *ids,
                       int samples, enum stacking stacking)
{
    const size_t first = (size_t)strip.index * (size_t)samples;
    const vf *transmittance = &tile->layers.transmittance[first];
    merge_samples(ids, samples);
    if (stacking == IN_LAYER)
        memcpy(&tile->layers.owners[first], ids, (size_t)samples * sizeof *ids);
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

INLINE void emit_patch(struct tile *tile, struct stream_route *route,
                       const struct sample_block *blocks, uint32_t patch, int samples,
                       enum stacking stacking)
{
    if (stacking == ALONE && patch_is_whole(blocks, samples)) {
        if (blocks->id[0][0])
            emit_whole(tile, route, (struct whole_patch){ blocks->id[0][0], patch });
        return;
    }
    for (int part = 0; part < PARTS; part++) {
        const uint32_t strip = patch * PARTS + (uint32_t)part;
        vi ids[MAX_SAMPLES];
        load_by_sample(blocks->id, tile_pitch(samples), part, samples, ids);
        emit_strip(tile, route, (struct strip){ strip, strip_pixels(strip) }, ids, samples,
                   stacking);
    }
}

/* Of some pixels, those whose patch has no such layer. Its blocks there are stale. */
INLINE mask lacks_layer(const struct tile *tile, vi pixels, uint32_t layer)
{
    const vi patches = (pixel_x(pixels) >> 2) + (pixel_y(pixels) >> 2 << 4);
    vi counts = { 0 };
    EACH_LANE (i)
        counts[i] = tile->layers.counts[patches[i]];
    return iless(counts, isplat((int32_t)layer + 1));
}

INLINE void emit_list(struct tile *tile, const struct pixel_list *list,
                      const struct sample_block *blocks, uint32_t layer, int samples,
                      enum stacking stacking)
{
    struct stream_route route = { tile->streams };
    for (uint32_t first = 0; first < list->count; first += LANES) {
        const struct strip strip = { first / LANES, iload(list->pixels + first) };
        const vi offsets = sample_offsets(&tile->pass->grid, strip.pixels);
        const struct quad quad = gather_words(blocks->id, &offsets);
        mask absent = iless(isplat((int32_t)(list->count - first) - 1), lane_numbers());
        if (stacking == IN_LAYER)
            absent |= lacks_layer(tile, strip.pixels, layer);
        vi ids[] = { (vi)quad.x, (vi)quad.y, (vi)quad.z, (vi)quad.w };
        UNROLLED
        for (int i = 0; i < samples; i++)
            ids[i] = iselect(absent, isplat(0), ids[i]);
        emit_strip(tile, &route, strip, ids, samples, stacking);
    }
}

INLINE void emit_patches(struct tile *tile, const struct sample_block *blocks, uint32_t layer,
                         int samples, enum stacking stacking)
{
    const struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    struct stream_route route = { tile->streams };
    for (int32_t y = patches.y0; y < patches.y1; y++)
        for (int32_t x = patches.x0; x < patches.x1; x++) {
            const uint32_t patch = (uint32_t)(y * PATCHES_ACROSS + x);
            if (stacking != IN_LAYER || tile->layers.counts[patch] > layer)
                emit_patch(tile, &route, blocks + patch_block(&tile->pass->grid, x, y), patch,
                           samples, stacking);
        }
}

INLINE void shade_blocks(struct tile *tile, const struct pixel_list *list,
                         const struct sample_block *blocks, uint32_t layer, enum stacking stacking)
{
    const int32_t samples = tile->pass->grid.samples;
    if (list && samples == 1)
        emit_list(tile, list, blocks, layer, 1, stacking);
    else if (list)
        emit_list(tile, list, blocks, layer, 4, stacking);
    else if (samples == 1)
        emit_patches(tile, blocks, layer, 1, stacking);
    else if (samples == 4)
        emit_patches(tile, blocks, layer, 4, stacking);
    else
        emit_patches(tile, blocks, layer, MAX_SAMPLES, stacking);
    for (size_t i = 0; i < MIN(tile->worker->worklist.slots.count, STREAMS); i++)
        flush_past(tile, &tile->streams[i], 0, stacking == IN_LAYER);
}

void fragments_shade_opaque(struct tile *tile, const struct pixel_list *list, bool behind_layers)
{
    if (behind_layers)
        shade_blocks(tile, list, tile->blocks, 0, BEHIND_LAYERS);
    else
        shade_blocks(tile, list, tile->blocks, 0, ALONE);
}

void fragments_shade_layer(struct tile *tile, const struct pixel_list *list, uint32_t layer)
{
    shade_blocks(tile, list, layer_blocks(tile, layer), layer, IN_LAYER);
}
