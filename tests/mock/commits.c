/* Mode setting and flips, atomic and legacy, and what they do to the screen. */
#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>

#include "mock/kernel.h"

enum { FAINT = 0x1000 };

static void route(struct state *state, uint32_t port, uint32_t buffer, const drmModeModeInfo *mode)
{
    uint64_t *plane = state->values[FIRST_PRIMARY + port];
    state->modes[port] = *mode;
    state->values[FIRST_CONNECTOR + port][P_CRTC_ID] = plane[P_CRTC_ID] = FIRST_CRTC + port;
    state->values[FIRST_CRTC + port][P_ACTIVE] = 1;
    state->values[FIRST_CRTC + port][P_MODE_ID] = CONSOLE_MODE;
    plane[P_FB_ID] = buffer;
    plane[P_CRTC_W] = mode->hdisplay;
    plane[P_CRTC_H] = mode->vdisplay;
    plane[P_SRC_W] = plane[P_CRTC_W] << 16;
    plane[P_SRC_H] = plane[P_CRTC_H] << 16;
}

void mock_show_console(struct mock_card *card)
{
    struct state *state = &kernels[card - mock.cards].state;
    const drmModeModeInfo mode = mock_mode(80, 25, 70, 0);
    route(state, 0, CONSOLE_BUFFER, &mode);
    card->shows_console = true;
    if (card->has_leftovers) {
        state->values[CURSOR_PLANE][P_CRTC_ID] = FIRST_CRTC;
        state->values[CURSOR_PLANE][P_FB_ID] = CONSOLE_BUFFER;
        state->values[OVERLAY_PLANE][P_CRTC_ID] = FIRST_CRTC;
        state->values[OVERLAY_PLANE][P_FB_ID] = CONSOLE_BUFFER;
        state->values[FIRST_CRTC][P_GAMMA] = state->values[FIRST_CONNECTOR][P_HDR] = 1;
        state->values[FIRST_PRIMARY][P_ROTATION] = DRM_MODE_ROTATE_180;
        state->values[FIRST_PRIMARY][P_ALPHA] = FAINT;
        state->values[FIRST_CRTC][P_VRR] = 1;
    }
}

static bool has_leftovers(const struct state *state)
{
    return state->values[CURSOR_PLANE][P_FB_ID] || state->values[OVERLAY_PLANE][P_FB_ID] ||
           state->values[FIRST_CRTC][P_GAMMA] || state->values[FIRST_CONNECTOR][P_HDR] ||
           state->values[FIRST_CRTC][P_VRR] || state->values[FIRST_PRIMARY][P_ALPHA] == FAINT ||
           state->values[FIRST_PRIMARY][P_ROTATION] == DRM_MODE_ROTATE_180;
}

static uint32_t front_buffer(const struct kernel *kernel, uint32_t port)
{
    return (uint32_t)kernel->state.values[FIRST_PRIMARY + port][P_FB_ID];
}

static void protect_buffers(struct kernel *kernel)
{
    for (uint32_t id = FIRST_BUFFER; id < FIRST_BUFFER + COUNT_OF(kernel->dumbs); id++) {
        const struct dumb *dumb = kernel_buffer(kernel, id);
        bool busy = false;
        for (uint32_t port = 0; port < MOCK_PORTS; port++)
            busy |= id == kernel->crtcs[port].scanned || id == front_buffer(kernel, port);
        if (dumb)
            mprotect(dumb->memory, dumb->shape.size, busy ? PROT_READ : PROT_READ | PROT_WRITE);
    }
}

static void copy_to_screen(struct mock_card *card, uint32_t port, const struct dumb *dumb,
                           struct drm_mode_rect rect)
{
    const size_t bytes = dumb->shape.bpp / 8, row = dumb->shape.width * bytes;
    REQUIRE(rect.x1 >= 0 && rect.y1 >= 0 && rect.x1 < rect.x2 && rect.y1 < rect.y2 &&
                rect.x2 <= (int32_t)dumb->shape.width && rect.y2 <= (int32_t)dumb->shape.height,
            "damage that is empty or off the buffer");
    REQUIRE(row * dumb->shape.height <= MOCK_SCREEN_BYTES, "the mode is too large for the mock");
    for (size_t y = (size_t)rect.y1; y < (size_t)rect.y2; y++) {
        const uint8_t *source = dumb->memory + y * dumb->shape.pitch;
        memcpy(card->screens[port].pixels + y * row + (size_t)rect.x1 * bytes,
               source + (size_t)rect.x1 * bytes, (size_t)(rect.x2 - rect.x1) * bytes);
        for (size_t x = row; x < dumb->shape.pitch; x++)
            REQUIRE(!source[x], "a row's padding was written to");
    }
    card->damaged_pixels += (uint32_t)((rect.x2 - rect.x1) * (rect.y2 - rect.y1));
    card->screens[port].pixel_bytes = (uint32_t)bytes;
}

static void update_screen(struct kernel *kernel, uint32_t port, const struct blob *damage)
{
    const uint32_t scanned = kernel->crtcs[port].scanned = front_buffer(kernel, port);
    protect_buffers(kernel);
    const struct dumb *dumb = kernel_buffer(kernel, scanned);
    if (scanned)
        kernel->card->shows_console = scanned == CONSOLE_BUFFER;
    if (!dumb)
        return;
    kernel->card->screen = &kernel->card->screens[port];
    for (size_t i = 0; i < damage->size / sizeof damage->rects[0]; i++)
        copy_to_screen(kernel->card, port, dumb, damage->rects[i]);
    if (!damage->size)
        copy_to_screen(kernel->card, port, dumb,
                       (struct drm_mode_rect){ 0, 0, (int32_t)dumb->shape.width,
                                               (int32_t)dumb->shape.height });
}

void kernel_complete_flip(struct kernel *kernel, uint32_t port)
{
    struct mock_crtc *crtc = &kernel->crtcs[port];
    const double refreshes = mock.now * kernel->card->screens[port].mode.vrefresh;
    crtc->flipping = false;
    update_screen(kernel, port, &crtc->flip_damage);
    REQUIRE(kernel->event_count < COUNT_OF(kernel->events), "events are not being read");
    kernel->events[kernel->event_count++] =
        (struct flip_event){ crtc->flip_data, kernel->card->no_vblank ? 0 : (uint32_t)refreshes,
                             mock.now };
    eventfd_write(kernel->fd, 1);
}

void kernel_stop_scanning(struct kernel *kernel)
{
    for (uint32_t port = 0; port < MOCK_PORTS; port++)
        kernel->card->screens[port].lit = kernel->crtcs[port].flipping = false;
}

static bool is_valid(struct kernel *kernel, const struct state *state, uint32_t port)
{
    const uint64_t *crtc = state->values[FIRST_CRTC + port],
                   *plane = state->values[FIRST_PRIMARY + port];
    const uint64_t feeder = state->values[FIRST_CONNECTOR + port][P_CRTC_ID];
    const drmModeModeInfo *mode = &state->modes[port];
    const struct dumb *dumb = kernel_buffer(kernel, plane[P_FB_ID]);
    if (!crtc[P_MODE_ID])
        return !crtc[P_ACTIVE] && !feeder && !plane[P_FB_ID] && !plane[P_CRTC_ID];
    return feeder == FIRST_CRTC + port && plane[P_CRTC_ID] == feeder &&
           plane[P_CRTC_W] == mode->hdisplay && plane[P_CRTC_H] == mode->vdisplay &&
           plane[P_SRC_W] == plane[P_CRTC_W] << 16 && plane[P_SRC_H] == plane[P_CRTC_H] << 16 &&
           (plane[P_FB_ID] == CONSOLE_BUFFER ||
            (dumb && dumb->registered && dumb->shape.width == mode->hdisplay &&
             dumb->shape.height == mode->vdisplay));
}

/* Only switching a CRTC off frees a commit that is stuck: the same mode again is no modeset. */
static void settle_crtc(struct kernel *kernel, uint32_t port, bool active)
{
    struct mock_card *card = kernel->card;
    if (card->stuck[port])
        mock.blocked_seconds += 30; /* 10 s each for the CRTC, the connector and the plane */
    if (kernel->crtcs[port].flipping && (!card->stuck[port] || !active))
        kernel_complete_flip(kernel, port);
    card->stuck[port] = active && (card->stuck[port] || card->dead_vblank);
}

static void drive_monitor(struct kernel *kernel, uint32_t port)
{
    struct mock_card *card = kernel->card;
    struct mock_screen *screen = &card->screens[port];
    const uint64_t *crtc = kernel->state.values[FIRST_CRTC + port];
    screen->mode = kernel->state.modes[port];
    screen->has_signal = crtc[P_ACTIVE] || (card->ignores_power_off && crtc[P_MODE_ID]);
    if (card->ports[port].unplugs_asleep &&
        screen->has_signal != (card->ports[port].connection == DRM_MODE_CONNECTED))
        mock_plug(card, port, screen->has_signal);
    screen->lit = screen->has_signal && !card->link_bad &&
                  card->ports[port].connection != DRM_MODE_DISCONNECTED;
    update_screen(kernel, port, &(struct blob){ 0 });
}

void kernel_switch_off(struct kernel *kernel, uint32_t port)
{
    uint64_t *crtc = kernel->state.values[FIRST_CRTC + port];
    uint64_t *plane = kernel->state.values[FIRST_PRIMARY + port];
    settle_crtc(kernel, port, false);
    crtc[P_ACTIVE] = crtc[P_MODE_ID] = plane[P_FB_ID] = plane[P_CRTC_ID] = 0;
    kernel->state.values[FIRST_CONNECTOR + port][P_CRTC_ID] = 0;
    drive_monitor(kernel, port);
}

/* A blocking commit. `ports` has a bit for each that it touches. */
static int set_state(struct kernel *kernel, const struct state *state, uint32_t ports, bool trial)
{
    struct mock_card *card = kernel->card;
    for (uint32_t port = 0; port < MOCK_PORTS; port++) {
        const uint32_t width = state->modes[port].hdisplay;
        REQUIRE(is_valid(kernel, state, port), "an inconsistent state");
        if (ports >> port & 1 && width &&
            (width == card->refused_width || (!trial && width == card->late_refused_width)))
            return kernel_refuse(EINVAL);
    }
    if (trial)
        return 0;
    for (uint32_t port = 0; port < MOCK_PORTS; port++)
        if (ports >> port & 1)
            settle_crtc(kernel, port, state->values[FIRST_CRTC + port][P_ACTIVE]);
    kernel->state = *state;
    card->modesets++;
    card->has_leftovers = has_leftovers(state);
    for (uint32_t port = 0; port < MOCK_PORTS; port++)
        if (ports >> port & 1)
            drive_monitor(kernel, port);
    return 0;
}

static int flip(struct kernel *kernel, const struct state *state, uint32_t port,
                const struct mock_crtc *next, bool sticks)
{
    struct mock_card *card = kernel->card;
    struct mock_crtc *crtc = &kernel->crtcs[port];
    REQUIRE(!crtc->flipping, "flipped twice");
    REQUIRE(is_valid(kernel, state, port) && state->values[FIRST_CRTC + port][P_ACTIVE],
            "flipped before setting the mode");
    if (card->no_flips)
        return kernel_refuse(EINVAL);
    if (card->stuck[port])
        return kernel_refuse(EBUSY);
    if (card->busy_flips) {
        card->busy_flips--;
        return kernel_refuse(EBUSY);
    }
    kernel->state = *state;
    *crtc = (struct mock_crtc){ crtc->scanned, true, next->flip_damage, next->flip_data, mock.now };
    card->stuck[port] = sticks || card->dead_vblank;
    card->flips++;
    protect_buffers(kernel);
    if (card->no_vblank && !card->stuck[port])
        kernel_complete_flip(kernel, port);
    return 0;
}

/* The cursor and the overlay are only ever left on the first. */
static uint32_t port_of(uint32_t object)
{
    return object >= FIRST_PRIMARY  ? object - FIRST_PRIMARY
           : object >= CURSOR_PLANE ? 0
                                    : (object - FIRST_CONNECTOR) % MOCK_PORTS;
}

static const struct blob *blob_of(const struct kernel *kernel, uint64_t id)
{
    static const struct blob none;
    REQUIRE(!id ||
                (id - FIRST_BLOB < COUNT_OF(kernel->blobs) && kernel->blobs[id - FIRST_BLOB].size),
            "%ju is no blob", (uintmax_t)id);
    return id ? &kernel->blobs[id - FIRST_BLOB] : &none;
}

/* NOLINTBEGIN(performance-no-int-to-ptr): the ioctl's pointers are numbers */
int kernel_commit_atomic(struct kernel *kernel, const struct drm_mode_atomic *request)
{
    const uint32_t *objects = (void *)(uintptr_t)request->objs_ptr;
    const uint32_t *counts = (void *)(uintptr_t)request->count_props_ptr;
    const uint32_t *property = (void *)(uintptr_t)request->props_ptr;
    const uint64_t *value = (void *)(uintptr_t)request->prop_values_ptr;
    const bool may_modeset = request->flags & DRM_MODE_ATOMIC_ALLOW_MODESET;
    const bool trial = request->flags & DRM_MODE_ATOMIC_TEST_ONLY;
    struct state state = kernel->state;
    const struct blob *damage = blob_of(kernel, 0);
    uint32_t ports = 0;
    for (uint32_t i = 0; i < request->count_objs; i++) {
        ports |= 1U << port_of(objects[i]);
        for (uint32_t j = 0; j < counts[i]; j++, property++, value++) {
            REQUIRE(kernel_has_property(kernel, objects[i], *property) && *property != P_DPMS &&
                        (may_modeset || objects[i] >= CURSOR_PLANE),
                    "property %u of object %u cannot be set so", *property, objects[i]);
            state.values[objects[i]][*property] = *value;
            if (*property == P_MODE_ID)
                state.modes[objects[i] - FIRST_CRTC] = blob_of(kernel, *value)->mode;
            if (*property == P_DAMAGE)
                damage = blob_of(kernel, *value);
            if (*property == P_LINK && *value == DRM_MODE_LINK_STATUS_GOOD && !trial)
                kernel->card->link_bad = false;
        }
    }
    if (may_modeset)
        return set_state(kernel, &state, ports, trial);
    REQUIRE(request->flags == (DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT),
            "a flip that blocks, or has no event");
    const struct mock_crtc next = { .flip_damage = *damage,
                                    .flip_data = (void *)(uintptr_t)request->user_data };
    return flip(kernel, &state, port_of(objects[0]), &next, kernel->card->stuck_atomic_flips);
}
/* NOLINTEND(performance-no-int-to-ptr) */

int drmModeSetCrtc(int fd, uint32_t crtc, uint32_t buffer, uint32_t x, uint32_t y,
                   uint32_t *connectors, int count, drmModeModeInfoPtr mode)
{
    struct kernel *kernel = kernel_enter(fd, true);
    if (!kernel)
        return -errno;
    const uint32_t port = crtc - FIRST_CRTC;
    REQUIRE(port < MOCK_PORTS && !x && !y && count == 1 && *connectors == FIRST_CONNECTOR + port,
            "CRTC %u cannot drive that", crtc);
    struct state state = kernel->state;
    route(&state, port, buffer, mode);
    kernel->card->link_bad = false;
    return set_state(kernel, &state, 1U << port, false);
}

int drmModePageFlip(int fd, uint32_t crtc, uint32_t buffer, uint32_t flags, void *data)
{
    struct kernel *kernel = kernel_enter(fd, true);
    if (!kernel)
        return -errno;
    REQUIRE(flags == DRM_MODE_PAGE_FLIP_EVENT, "a flip with no event");
    struct state state = kernel->state;
    state.values[FIRST_PRIMARY + crtc - FIRST_CRTC][P_FB_ID] = buffer;
    return flip(kernel, &state, port_of(crtc), &(struct mock_crtc){ .flip_data = data },
                kernel->card->stuck_legacy_flips);
}

static int set_power(struct kernel *kernel, uint32_t connector, bool on)
{
    struct state state = kernel->state;
    uint64_t *active = &state.values[FIRST_CRTC + connector - FIRST_CONNECTOR][P_ACTIVE];
    if (*active == on)
        return 0;
    *active = on;
    return set_state(kernel, &state, 1U << port_of(connector), false);
}

static int set_property(int fd, uint32_t object, enum property property, uint64_t value)
{
    struct kernel *kernel = kernel_enter(fd, true);
    if (!kernel)
        return -errno;
    if (property == P_DPMS)
        return set_power(kernel, object, value == DRM_MODE_DPMS_ON);
    kernel->state.values[object][property] = value;
    kernel->card->has_leftovers = has_leftovers(&kernel->state);
    return 0;
}

int drmModeObjectSetProperty(int fd, uint32_t object, uint32_t type, uint32_t property,
                             uint64_t value)
{
    const bool fits = object < FIRST_CRTC     ? property == P_DPMS || property == P_HDR
                      : object < CURSOR_PLANE ? property == P_VRR
                                              : object >= FIRST_PRIMARY &&
                                                    (property == P_ROTATION || property == P_ALPHA);
    REQUIRE(type == DRM_MODE_OBJECT_ANY && fits, "property %u of object %u cannot be set so",
            property, object);
    return set_property(fd, object, property, value);
}

int drmModeSetCursor(int fd, uint32_t crtc, uint32_t handle, uint32_t width, uint32_t height)
{
    REQUIRE(crtc - FIRST_CRTC < MOCK_PORTS && !handle && !width && !height, "a cursor was shown");
    return set_property(fd, CURSOR_PLANE, P_FB_ID, 0);
}

int drmModeSetPlane(int fd, uint32_t plane, uint32_t crtc, uint32_t buffer, uint32_t flags,
                    int32_t crtc_x, int32_t crtc_y, uint32_t crtc_w, uint32_t crtc_h,
                    uint32_t src_x, uint32_t src_y, uint32_t src_w, uint32_t src_h)
{
    REQUIRE(plane == CURSOR_PLANE || plane == OVERLAY_PLANE, "plane %u is no overlay", plane);
    REQUIRE(!(crtc | buffer | flags | crtc_w | crtc_h | src_x | src_y | src_w | src_h) &&
                !(crtc_x | crtc_y),
            "an overlay was shown");
    return set_property(fd, plane, P_CRTC_ID, 0) ?: set_property(fd, plane, P_FB_ID, 0);
}

/* Later versions of libdrm make these arrays const, so this is defined under a name of its own. */
int set_gamma(int fd, uint32_t crtc, uint32_t size, const uint16_t *red, const uint16_t *green,
              const uint16_t *blue) __asm__("drmModeCrtcSetGamma");

int set_gamma(int fd, uint32_t crtc, uint32_t size, const uint16_t *red, const uint16_t *green,
              const uint16_t *blue)
{
    REQUIRE(size == 256 && red[0] == 0 && green[128] == 128 * 257 && blue[255] == 0xffff,
            "the gamma table is not straight");
    return set_property(fd, crtc, P_GAMMA, 0);
}

int drmHandleEvent(int fd, drmEventContextPtr context)
{
    struct kernel *kernel = kernel_enter(fd, false);
    eventfd_t count;
    if (!kernel || eventfd_read(fd, &count))
        return -1;
    const uint32_t event_count = kernel->event_count;
    struct flip_event events[COUNT_OF(kernel->events)]; /* a handler may cause more */
    memcpy(events, kernel->events, sizeof events);
    kernel->event_count = 0;
    for (const struct flip_event *event = events; event < events + event_count; event++) {
        const uint64_t microseconds = (uint64_t)(event->time * 1e6);
        context->page_flip_handler(fd, event->sequence, (uint32_t)(microseconds / 1000000),
                                   (uint32_t)(microseconds % 1000000), event->data);
    }
    return 0;
}
