#include "display/backend.h"

#include <assert.h>

#include "display/window/window.h"

enum { ON_DEVICE = DISPLAY_TAKES_CONSOLE | DISPLAY_HOTPLUGS };

const char *const display_backend_names[DISPLAY_BACKEND_COUNT + 1] = {
    [DISPLAY_AUTO] = "auto",   [DISPLAY_KMS] = "kms",           [DISPLAY_KMS_LEGACY] = "kms-legacy",
    [DISPLAY_FBDEV] = "fbdev", [DISPLAY_HEADLESS] = "headless", [DISPLAY_WINDOW] = "window",
};

static const struct {
    output_opener *open;
    uint32_t capabilities;
} backends[DISPLAY_BACKEND_COUNT] = {
    [DISPLAY_AUTO] = { NULL, ON_DEVICE },
    [DISPLAY_KMS] = { kms_open, ON_DEVICE },
    [DISPLAY_KMS_LEGACY] = { kms_open, ON_DEVICE },
    [DISPLAY_FBDEV] = { fbdev_open, ON_DEVICE },
    [DISPLAY_HEADLESS] = { headless_open, DISPLAY_RESIZES },
    [DISPLAY_WINDOW] = { window_open, DISPLAY_RESIZES | DISPLAY_DRAWS_POINTER },
};

bool display_backend_can(enum display_backend backend, enum display_capability capability)
{
    assert(backend < DISPLAY_BACKEND_COUNT);
    return backends[backend].capabilities & capability;
}

int backend_open(const struct output_request *request, struct output **output, struct error *error)
{
    assert(backends[request->backend].open);
    return backends[request->backend].open(request, output, error);
}
