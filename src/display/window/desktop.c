/* DISPLAY alone proves little. SSH forwards it to a kiosk whose own screen is meant, and profiles
 * and units set it where no server runs. So the desktop must be on this machine. */
#include "display/window/desktop.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "display/seat/vt.h"
#include "display/window/window.h"

/* DISPLAY is [host]:number[.screen]. */
static bool has_local_x11(void)
{
    const char *name = getenv("DISPLAY") ?: "";
    name += strncmp(name, "unix:", 5) ? 0 : 4;
    if (*name++ != ':')
        return false;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "/tmp/.X11-unix/X%.*s", (int)strcspn(name, "."), name);
    return !access(path, F_OK);
}

static bool has_wayland(void)
{
    const char *name = getenv("WAYLAND_DISPLAY") ?: "";
    const char *folder = *name == '/' ? "" : getenv("XDG_RUNTIME_DIR");
    if (!*name || !folder)
        return false;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return !access(path, F_OK);
}

static bool points_to_console(const struct display_options *display,
                              const struct seat_options *seat)
{
    const bool by_option = display->device || display->connector || display->max_mode.width ||
                           display->format.bytes || seat->kind != SEAT_AUTO || seat->vt;
    const bool is_service = getenv("NOTIFY_SOCKET");
    return by_option || is_service || vt_is_own_terminal();
}

void desktop_choose_backend(struct display_options *display, const struct seat_options *seat)
{
    if (display->backend != DISPLAY_AUTO || !(has_local_x11() || has_wayland()) ||
        points_to_console(display, seat))
        return;
    struct error error;
    if (window_load_library(&error))
        log_warning("not opening a window: %s", error.message);
    else
        display->backend = DISPLAY_WINDOW;
}
