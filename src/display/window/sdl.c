#include "display/window/sdl.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdbool.h>

#include "base/macros.h"

static struct sdl functions;
static struct error load_error;
static int load_status;

static void load(void)
{
    void *library = dlopen("libSDL2-2.0.so.0", RTLD_LAZY | RTLD_LOCAL);
    bool is_whole = library;
#define LOOK_UP(name) is_whole = is_whole && (functions.name = dlsym(library, "SDL_" #name));
    SDL_FUNCTIONS(LOOK_UP)
#undef LOOK_UP
    if (!is_whole)
        load_status = error_set(&load_error, -ENOENT,
                                "a window needs SDL 2 (Debian: libsdl2-2.0-0): %s", dlerror());
}

const struct sdl *sdl_load(struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    if (load_status)
        error_set(error, load_status, "%s", load_error.message);
    return load_status ? NULL : &functions;
}

/* SDL's defaults are a game's. */
static void set_hints(const struct sdl *sdl)
{
    static const char *const hints[][2] = {
        { SDL_HINT_NO_SIGNAL_HANDLERS, "1" },
        { SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1" },
        { SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0" },
        { SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1" },
        { SDL_HINT_TOUCH_MOUSE_EVENTS, "0" },
    };
    for (size_t i = 0; i < COUNT_OF(hints); i++)
        sdl->SetHint(hints[i][0], hints[i][1]);
}

/* The drivers are named, since SDL would otherwise go on to ones that show nothing. */
int sdl_connect(const struct sdl *sdl, struct error *error)
{
    static const struct {
        const char *name, *variable;
        const char *accelerated; /* X11 takes plain memory; SDL reaches Wayland only through EGL */
    } drivers[] = { { "x11", "DISPLAY", "0" }, { "wayland", "WAYLAND_DISPLAY", "1" } };
    const size_t first = !strcmp(getenv("SDL_VIDEODRIVER") ?: "", "wayland");
    error_set(error, 0, "there is no desktop: neither DISPLAY nor WAYLAND_DISPLAY is set");
    set_hints(sdl);
    for (size_t turn = 0; turn < COUNT_OF(drivers); turn++) {
        const size_t i = (first + turn) % COUNT_OF(drivers);
        const char *address = getenv(drivers[i].variable);
        if (!address || !*address)
            continue;
        sdl->SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, drivers[i].accelerated);
        if (!sdl->VideoInit(drivers[i].name))
            return 0;
        error_set(error, 0, "cannot reach the desktop at %s=%s: %s", drivers[i].variable, address,
                  sdl->GetError());
    }
    return -ECONNREFUSED;
}

static int wayland_fd(struct wl_display *display)
{
    void *library = dlopen("libwayland-client.so.0", RTLD_LAZY | RTLD_NOLOAD);
    if (!library)
        return -1;
    int (*get_fd)(struct wl_display *) = dlsym(library, "wl_display_get_fd");
    const int fd = get_fd ? get_fd(display) : -1;
    dlclose(library);
    return fd;
}

int sdl_connection_fd(const struct sdl *sdl, SDL_Window *window)
{
    SDL_SysWMinfo system = { .version = { SDL_MAJOR_VERSION, SDL_MINOR_VERSION, SDL_PATCHLEVEL } };
    if (!sdl->GetWindowWMInfo(window, &system))
        return -1;
    return system.subsystem == SDL_SYSWM_X11 ? ConnectionNumber(system.info.x11.display)
                                             : wayland_fd(system.info.wl.display);
}
