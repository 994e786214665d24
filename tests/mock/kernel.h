/* The mock's own view of a card: KMS objects with properties, which legacy calls and atomic
 * commits both change. */
#pragma once

#include <check.h>

#include "mock/mock.h"

/* Unlike ck_assert, it costs nothing when it holds. */
#define REQUIRE(condition, ...)        \
    do {                               \
        if (!(condition))              \
            ck_abort_msg(__VA_ARGS__); \
    } while (0)

/* Ids. There is one of each of the first four for each port, and port i can use only CRTC i. */
enum {
    FIRST_CONNECTOR = 1,
    FIRST_CRTC = FIRST_CONNECTOR + MOCK_PORTS,
    CURSOR_PLANE = FIRST_CRTC + MOCK_PORTS,
    OVERLAY_PLANE,
    FIRST_PRIMARY,
    OBJECT_END = FIRST_PRIMARY + MOCK_PORTS,
    FIRST_ENCODER = 20,
    CONSOLE_BUFFER = 90, /* whatever was there before */
    CONSOLE_MODE,
    FIRST_BUFFER = 100,
    FIRST_BLOB = 200,
};

enum property {
    P_CRTC_ID = 1,
    P_DPMS,
    P_LINK,
    P_HDR,
    P_NON_DESKTOP,
    P_ORIENTATION,
    P_ACTIVE,
    P_MODE_ID,
    P_VRR,
    P_GAMMA,
    P_TYPE,
    P_ROTATION,
    P_ALPHA,
    P_FB_ID,
    P_SRC_X,
    P_SRC_Y,
    P_SRC_W,
    P_SRC_H,
    P_CRTC_X,
    P_CRTC_Y,
    P_CRTC_W,
    P_CRTC_H,
    P_DAMAGE,
    PROPERTY_END
};

struct state {
    uint64_t values[OBJECT_END][PROPERTY_END];
    drmModeModeInfo modes[MOCK_PORTS];
};

struct dumb {
    uint8_t *memory; /* NULL: the slot is free */
    struct drm_mode_create_dumb shape;
    bool mapped, registered;
};

struct blob {
    size_t size; /* 0: the slot is free */
    union {
        drmModeModeInfo mode;
        struct drm_mode_rect rects[64];
    };
};

struct mock_crtc {
    uint32_t scanned; /* the buffer on the screen */
    bool flipping;
    struct blob flip_damage;
    void *flip_data;
    double flip_asked; /* when */
};

struct flip_event {
    void *data;
    uint32_t sequence;
    double time;
};

struct kernel {
    struct mock_card *card;
    int fd; /* 0 while closed */
    bool dead, was_master, atomic, universal_planes;
    struct state state;
    struct dumb dumbs[8];
    struct blob blobs[8];
    struct mock_crtc crtcs[MOCK_PORTS];
    struct flip_event events[8];
    uint32_t event_count;
};

extern struct kernel kernels[MOCK_CARDS];

/* Counts a call. If it is to fail, sets errno and returns true. */
bool mock_fails(void);
/* The same for a call on a card; NULL means failure. */
struct kernel *kernel_enter(int fd, bool needs_master);
/* Sets errno and returns its negative. */
int kernel_refuse(int code);
struct dumb *kernel_buffer(struct kernel *kernel, uint64_t id);
void kernel_free_buffer(struct kernel *kernel, struct dumb *dumb);
bool kernel_has_property(const struct kernel *kernel, uint32_t object, uint32_t property);
int kernel_commit_atomic(struct kernel *kernel, const struct drm_mode_atomic *request);
void kernel_complete_flip(struct kernel *kernel, uint32_t port);
/* What removing a framebuffer that is in use does to its CRTC. */
void kernel_switch_off(struct kernel *kernel, uint32_t port);
/* Every screen goes dark, and no flip is left. */
void kernel_stop_scanning(struct kernel *kernel);
