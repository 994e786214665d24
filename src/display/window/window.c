/* Frames are drawn into plain memory, since SDL replaces its surface whenever the desktop resizes
 * the window. A flip copies what has changed to that surface, and is over at once; the swapchain's
 * timer keeps the pace.
 *
 * SDL offers no descriptor to wait on, so the loop watches the connection to the desktop. Any call
 * may move events from there into a queue, which is why each is followed by a look at the queue. */
#include "display/window/window.h"

#include <errno.h>
#include <poll.h>

#include "base/clock.h"
#include "display/window/events.h"

enum { DEFAULT_WIDTH = 1280, DEFAULT_HEIGHT = 720, SMALLEST_SIDE = 64 };
/* SDL holds a loss of focus back for 0.2 s, and only then releases the keys that were down. */
static const double LATE_EVENT_SECONDS = 0.3;

struct desktop_window {
    struct output output;
    const struct sdl *sdl;
    SDL_Window *handle;
    struct window_input input;
    struct loop_watch connection;
    struct loop_timer soon, later;
    int32_t shown; /* the buffer, or NONE */
    bool is_flipping;
    bool is_stale;    /* the surface has lost its picture */
    bool is_orphaned; /* the desktop has gone, and Xlib would end the process at the next call */
};

/* SDL has one connection and one queue of events for the whole process. */
static bool sdl_is_taken;

static struct desktop_window *window_of(struct output *output)
{
    return (struct desktop_window *)output;
}

static bool has_desktop(struct desktop_window *window)
{
    struct pollfd connection = { window->connection.fd, POLLRDHUP, 0 };
    window->is_orphaned = window->is_orphaned || poll(&connection, 1, 0) > 0;
    return !window->is_orphaned;
}

static void free_buffers(struct output *output)
{
    for (uint32_t i = 0; i < output->buffer_count; i++)
        free(output->buffers[i].framebuffer.pixels);
}

static void destroy(struct output *output)
{
    struct desktop_window *window = window_of(output);
    if (!window->connection.loop || has_desktop(window)) {
        loop_watch_finish(&window->connection);
        if (window->handle)
            window->sdl->DestroyWindow(window->handle);
        window->sdl->VideoQuit();
        sdl_is_taken = false;
    }
    loop_watch_finish(&window->connection);
    loop_timer_cancel(&window->soon);
    loop_timer_cancel(&window->later);
    free_buffers(output);
    free(window);
}

static int copy_to_window(struct desktop_window *window, const struct framebuffer *picture,
                          const struct rect *areas, uint32_t count)
{
    const struct sdl *sdl = window->sdl;
    const SDL_Surface *surface = sdl->GetWindowSurface(window->handle);
    if (!surface)
        return -EIO;
    const struct rect both = { 0, 0, MIN(surface->w, picture->width),
                               MIN(surface->h, picture->height) };
    SDL_Rect copied[DISPLAY_MAX_DAMAGE];
    int copied_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct rect area = rect_intersect(areas[i], both);
        if (rect_is_empty(area))
            continue;
        const SDL_Rect part = { area.x0, area.y0, area.x1 - area.x0, area.y1 - area.y0 };
        const size_t x = (size_t)part.x, y = (size_t)part.y;
        sdl->ConvertPixels(part.w, part.h, SDL_PIXELFORMAT_XRGB8888,
                           (char *)picture->pixels + y * picture->pitch + x * sizeof(uint32_t),
                           (int)picture->pitch, surface->format->format,
                           (char *)surface->pixels + y * (size_t)surface->pitch +
                               x * surface->format->BytesPerPixel,
                           surface->pitch);
        copied[copied_count++] = part;
    }
    return sdl->UpdateWindowSurfaceRects(window->handle, copied, copied_count) ? -EIO : 0;
}

static int show(struct desktop_window *window, uint32_t index, bool partial)
{
    static const struct rect all = { 0, 0, MAX_PICTURE_SIDE, MAX_PICTURE_SIDE };
    const struct display_buffer *buffer = &window->output.buffers[index];
    partial = partial && !window->is_stale;
    window->shown = (int32_t)index;
    window->is_stale = false;
    loop_timer_set(&window->soon, 0);
    if (!has_desktop(window))
        return 0;
    return copy_to_window(window, &buffer->framebuffer, partial ? buffer->damage : &all,
                          partial ? buffer->damage_count : 1);
}

static int modeset(struct output *output, uint32_t buffer)
{
    return show(window_of(output), buffer, false);
}

static int flip(struct output *output, uint32_t buffer, bool partial)
{
    const int status = show(window_of(output), buffer, partial);
    window_of(output)->is_flipping = !status;
    return status;
}

static void complete_flip(struct output *output)
{
    struct desktop_window *window = window_of(output);
    if (!window->is_flipping)
        return;
    window->is_flipping = false;
    output->listener.flipped(output->listener.data, 0);
}

static void reset(struct output *output)
{
    (void)output;
}

static int revalidate(struct output *output)
{
    (void)output;
    return 0;
}

static int make_buffers(struct output *output, int32_t width, int32_t height)
{
    struct output resized = { .listener = output->listener, .info = output->info };
    resized.ops = output->ops;
    resized.info.mode.width = width;
    resized.info.mode.height = height;
    int status = 0;
    while (!status && resized.buffer_count < MAX(output->buffer_count, 2U))
        status = output_add_memory_buffer(&resized);
    free_buffers(status ? &resized : output);
    if (!status) {
        *output = resized;
        window_of(output)->shown = NONE;
    }
    return status;
}

static int resize(struct output *output, int32_t width, int32_t height)
{
    struct desktop_window *window = window_of(output);
    const int status = make_buffers(output, width, height);
    int actual_width, actual_height;
    window->sdl->GetWindowSize(window->handle, &actual_width, &actual_height);
    if (!status && (width != actual_width || height != actual_height) && has_desktop(window))
        window->sdl->SetWindowSize(window->handle, width, height);
    loop_timer_set(&window->soon, 0);
    return status;
}

static void toggle_fullscreen(const struct desktop_window *window)
{
    const bool is_full = window->sdl->GetWindowFlags(window->handle) & SDL_WINDOW_FULLSCREEN;
    window->sdl->SetWindowFullscreen(window->handle, is_full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

static void pass_on_input(void *data, const struct input_event *event)
{
    const struct desktop_window *window = data;
    if (event->kind == INPUT_KEY && event->key == KEY_F11 && event->pressed && !event->modifiers)
        toggle_fullscreen(window);
    else
        window->output.listener.input(window->output.listener.data, event);
}

static void follow_window(struct desktop_window *window, const SDL_WindowEvent *event)
{
    const struct output_listener *listener = &window->output.listener;
    const bool is_resized = event->event == SDL_WINDOWEVENT_SIZE_CHANGED;
    window->is_stale |= is_resized || event->event == SDL_WINDOWEVENT_EXPOSED;
    if (!is_resized)
        return;
    int width, height;
    window->sdl->GetWindowSize(window->handle, &width, &height);
    listener->wants_size(listener->data, width, height);
}

static void read_queue(void *data)
{
    struct desktop_window *window = data;
    SDL_Event event;
    while (has_desktop(window) && window->sdl->PollEvent(&event)) {
        if (event.type == SDL_WINDOWEVENT)
            follow_window(window, &event.window);
        else
            window_input_read(&window->input, &window->output.info, &event);
        if (event.type == SDL_DROPFILE || event.type == SDL_DROPTEXT)
            window->sdl->free(event.drop.file);
    }
    if (window->is_orphaned) {
        loop_watch_finish(&window->connection);
        pass_on_input(window, &(struct input_event){ .kind = INPUT_CLOSE });
    } else if (window->is_stale && window->shown != NONE) {
        show(window, (uint32_t)window->shown, false);
    }
}

static void dispatch(void *data)
{
    struct desktop_window *window = data;
    loop_timer_set(&window->later, clock_seconds() + LATE_EVENT_SECONDS);
    read_queue(window);
    complete_flip(&window->output);
}

static double refresh_rate(const struct desktop_window *window)
{
    SDL_DisplayMode mode;
    const int monitor = window->sdl->GetWindowDisplayIndex(window->handle);
    const bool is_known = !window->sdl->GetCurrentDisplayMode(monitor, &mode);
    return is_known && mode.refresh_rate > 0 ? mode.refresh_rate : 60;
}

static int create_window(struct desktop_window *window, struct display_mode mode, struct loop *loop,
                         struct error *error)
{
    const struct sdl *sdl = window->sdl;
    window->handle = sdl->CreateWindow("vitrine", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED,
                                       mode.width ?: DEFAULT_WIDTH, mode.height ?: DEFAULT_HEIGHT,
                                       SDL_WINDOW_RESIZABLE);
    const SDL_Surface *surface = window->handle ? sdl->GetWindowSurface(window->handle) : NULL;
    if (!surface)
        return error_set(error, -EIO, "cannot open a window: %s", sdl->GetError());
    if (make_buffers(&window->output, surface->w, surface->h))
        return error_no_memory(error);
    window->output.info.mode.hz = mode.hz > 0 ? mode.hz : refresh_rate(window);
    sdl->SetWindowMinimumSize(window->handle, MIN(surface->w, SMALLEST_SIDE),
                              MIN(surface->h, SMALLEST_SIDE));
    sdl->StopTextInput(); /* or an input method would keep the keys */
    const int status = loop_watch_init(&window->connection, loop,
                                       sdl_connection_fd(sdl, window->handle), dispatch, window);
    return status ? error_set(error, status, "cannot watch the desktop: %s", strerror(-status)) : 0;
}

int window_load_library(struct error *error)
{
    return sdl_load(error) ? 0 : -ENOENT;
}

int window_open(const struct output_request *request, struct output **output, struct error *error)
{
    static const struct output_ops ops = { .destroy = destroy,
                                           .modeset = modeset,
                                           .flip = flip,
                                           .read_events = complete_flip,
                                           .reset = reset,
                                           .add_buffer = output_add_memory_buffer,
                                           .revalidate = revalidate,
                                           .resize = resize };
    if (sdl_is_taken)
        return error_set(error, -EMFILE, "a program can have only one window");
    const struct sdl *sdl = sdl_load(error);
    const int status = sdl ? sdl_connect(sdl, error) : -ENOENT;
    if (status)
        return status;
    struct desktop_window *window = calloc(1, sizeof *window);
    if (!window) {
        sdl->VideoQuit();
        return error_no_memory(error);
    }
    sdl_is_taken = true;
    struct loop *loop = request->context->loop;
    *window = (struct desktop_window){
        .output = { &ops, .info = { DISPLAY_WINDOW, .format = PIXEL_FORMAT_XRGB8888 } },
        .sdl = sdl,
        .input.gestures = { pass_on_input, window },
    };
    loop_timer_init(&window->soon, loop, dispatch, window);
    loop_timer_init(&window->later, loop, read_queue, window);
    if (create_window(window, request->options->mode, loop, error)) {
        destroy(&window->output);
        return -EIO;
    }
    loop_timer_set(&window->soon, 0);
    *output = &window->output;
    return 0;
}
