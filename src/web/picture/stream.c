#include "web/picture/stream.h"

#include <errno.h>

#include "base/clock.h"
#include "web/picture/encoding.h"

#define STILL_SECONDS 0.25
/* How soon to look again at what is not settled. While the scene moves, a frame comes sooner. */
#define RETRY_SECONDS 0.05
#define LONGEST_RETRY_SECONDS 1.0

enum { MAX_UNACKNOWLEDGED = 2, JPEG_QUALITY = 80 };

struct live_stream {
    struct site *site;
    struct mirror mirror;
    struct loop_bell filled;
    struct loop_timer retry, fetch;
    double fetch_seconds;
    struct tile_map map;
    struct stream_viewer *viewers[MAX_VIEWERS];
    size_t viewer_count;

    struct tile_choice choice;
    ARRAY(uint8_t) message;
};

static bool append(struct live_stream *stream, const void *bytes, size_t size)
{
    if (!ARRAY_RESERVE(&stream->message, stream->message.count + size))
        return false;
    memcpy(stream->message.items + stream->message.count, bytes, size);
    stream->message.count += size;
    return true;
}

static bool append_area(struct live_stream *stream, struct rect area)
{
    const uint16_t numbers[] = { (uint16_t)area.x0, (uint16_t)area.y0,
                                 (uint16_t)(area.x1 - area.x0), (uint16_t)(area.y1 - area.y0) };
    return append(stream, numbers, sizeof numbers);
}

static bool append_picture(struct live_stream *stream)
{
    const struct framebuffer sheet = tile_map_compose(&stream->map, &stream->choice);
    struct bytes code = { 0 };
    if (sheet.pixels && stream->choice.is_exact)
        encode_png(&code, &sheet);
    else if (sheet.pixels)
        code.data = stream->site->module->encode_jpeg(&sheet, JPEG_QUALITY, &code.size);
    const bool is_whole = code.data && append(stream, code.data, code.size);
    bytes_finish(&code);
    free(sheet.pixels);
    return is_whole;
}

static int send_choice(struct live_stream *stream, struct stream_viewer *viewer)
{
    const struct tile_map *map = &stream->map;
    const struct tile_choice *choice = &stream->choice;
    if (choice->areas.count == 0)
        return 0;
    const uint16_t head[] = { (uint16_t)map->picture.width,
                              (uint16_t)map->picture.height,
                              tile_ledger_is_exact(&viewer->ledger, map),
                              (uint16_t)choice->bounds.x0,
                              (uint16_t)choice->bounds.y0,
                              (uint16_t)choice->areas.count };
    stream->message.count = 0;
    bool is_whole = append(stream, head, sizeof head);
    for (size_t i = 0; is_whole && i < choice->areas.count; i++)
        is_whole = append_area(stream, choice->areas.items[i]);
    if (!is_whole || !append_picture(stream))
        return -ENOMEM;
    exchange_send(viewer->exchange, HTTP_BINARY_MESSAGE, stream->message.items,
                  stream->message.count);
    viewer->unacknowledged++;
    return 0;
}

static bool is_ready(const struct stream_viewer *viewer)
{
    return viewer->unacknowledged < MAX_UNACKNOWLEDGED && !viewer->exchange->is_answered;
}

/* What is still goes only to a viewer that has caught up, so it never holds up what moves. */
static void serve(struct live_stream *stream, struct stream_viewer *viewer, double now)
{
    const bool is_idle = viewer->unacknowledged == 0;
    int result = tile_ledger_choose_changed(&viewer->ledger, &stream->map, &stream->choice)
                     ?: send_choice(stream, viewer);
    if (result == 0 && is_idle)
        result = tile_ledger_choose_still(&viewer->ledger, &stream->map, now - STILL_SECONDS,
                                          &stream->choice)
                     ?: send_choice(stream, viewer);
    if (result < 0)
        exchange_finish(viewer->exchange);
}

static void release_pictures(struct live_stream *stream)
{
    tile_map_finish(&stream->map);
    ARRAY_FINISH(&stream->message);
    loop_timer_cancel(&stream->fetch);
    if (!mirror_release(&stream->mirror))
        loop_timer_set(&stream->retry, clock_seconds() + RETRY_SECONDS);
}

/* A frame that the mirror has missed may have been the last for days. A screen that is off draws
 * none, hence the longer and longer waits. */
static void fetch(void *data)
{
    struct live_stream *stream = data;
    if (stream->mirror.state == MIRROR_HELD)
        return;
    if (!stream->mirror.is_current)
        bridge_request_frame(&stream->site->bridge);
    stream->fetch_seconds = fmin(2 * stream->fetch_seconds, LONGEST_RETRY_SECONDS);
    loop_timer_set(&stream->fetch, clock_seconds() + stream->fetch_seconds);
}

static void await_frame(struct live_stream *stream, double now)
{
    if (stream->mirror.state != MIRROR_HELD)
        return;
    mirror_open(&stream->mirror);
    stream->fetch_seconds = RETRY_SECONDS;
    loop_timer_set(&stream->fetch, now + stream->fetch_seconds);
}

static void advance(void *data)
{
    struct live_stream *stream = data;
    if (stream->viewer_count == 0) {
        release_pictures(stream);
        return;
    }
    const double now = clock_seconds();
    const struct framebuffer *picture = mirror_take(&stream->mirror);
    if (picture && tile_map_update(&stream->map, picture, now) < 0)
        stream->mirror.is_current = false;
    for (size_t i = 0; i < stream->viewer_count; i++) {
        struct stream_viewer *viewer = stream->viewers[i];
        if (!is_ready(viewer))
            continue;
        await_frame(stream, now);
        serve(stream, viewer, now);
        if (!tile_ledger_is_exact(&viewer->ledger, &stream->map))
            loop_timer_set(&stream->retry, now + RETRY_SECONDS);
    }
}

struct live_stream *stream_create(struct site *site)
{
    struct live_stream *stream = calloc(1, sizeof *stream);
    if (!stream)
        return NULL;
    stream->site = site;
    stream->mirror.filled = &stream->filled;
    loop_timer_init(&stream->retry, site->loop, advance, stream);
    loop_timer_init(&stream->fetch, site->loop, fetch, stream);
    if (loop_bell_init(&stream->filled, site->loop, advance, stream) == 0)
        return stream;
    stream_destroy(stream);
    return NULL;
}

void stream_destroy(struct live_stream *stream)
{
    if (!stream)
        return;
    release_pictures(stream);
    loop_timer_cancel(&stream->retry);
    loop_bell_finish(&stream->filled);
    ARRAY_FINISH(&stream->choice.areas);
    free(stream);
}

struct mirror *stream_mirror(struct live_stream *stream)
{
    return &stream->mirror;
}

const struct framebuffer *stream_picture(const struct live_stream *stream)
{
    return &stream->map.picture;
}

bool stream_add(struct live_stream *stream, struct stream_viewer *viewer)
{
    if (stream->viewer_count == MAX_VIEWERS)
        return false;
    stream->viewers[stream->viewer_count++] = viewer;
    loop_timer_set(&stream->retry, 0);
    return true;
}

void stream_remove(struct live_stream *stream, struct stream_viewer *viewer)
{
    for (size_t i = 0; i < stream->viewer_count; i++)
        if (stream->viewers[i] == viewer)
            stream->viewers[i] = stream->viewers[--stream->viewer_count];
    ARRAY_FINISH(&viewer->ledger.tiles);
    loop_timer_set(&stream->retry, 0);
}

void stream_acknowledge(struct live_stream *stream, struct stream_viewer *viewer)
{
    viewer->unacknowledged -= viewer->unacknowledged > 0;
    loop_timer_set(&stream->retry, 0);
}
