/* An exhibit to sprites, for the renderer to lay over the picture.
 *
 * Every bitmap is kept until what it shows changes, so a steady frame neither draws text nor
 * allocates. One thread at a time may use an overlay. */
#pragma once

#include <stddef.h>

#include "base/pixels.h"
#include "scene/scene.h"

struct fonts;
struct overlay;

/* No font is read until there is text to draw. Overlays on any threads may share them. */
struct fonts *fonts_create(void);
void fonts_destroy(struct fonts *fonts);

/* The picture that the overlay lies on. */
struct overlay_frame {
    const struct scene *scene; /* posed; may be NULL */
    const struct view *views;  /* as in frame_request */
    int32_t width, height;     /* before rotation */
    double elapsed;            /* seconds since the last frame, to pace fades; 0: no fading */
};

struct overlay_sprites {
    const struct sprite *items; /* valid until the next overlay_build */
    size_t count;
    bool fading; /* the next frame will differ */
};

/* Both must outlive it. A NULL exhibit gives no sprites, at no cost. NULL when memory runs out. */
struct overlay *overlay_create(const struct exhibit *exhibit, struct fonts *fonts);
void overlay_destroy(struct overlay *overlay);

/* Gives 0, -ENOMEM, or -E2BIG for items that would cover the screen many times over. The exhibit's
 * values may change between calls, but not the number of its items. */
int overlay_build(struct overlay *overlay, const struct overlay_frame *frame,
                  struct overlay_sprites *sprites);
const char *overlay_describe_failure(int code);
/* Before the frame's views are worked out: eases the exhibit's `clearing` towards what panels and
 * cards now leave free. True until it is there. It costs nothing if no camera would care. */
bool overlay_make_clearing(struct overlay *overlay, const struct overlay_frame *frame);

/* One colour for a scene's background: the top of a gradient, and black for pictures. */
struct color overlay_ground(const struct scene *scene);

/* The topmost item of the last frame that catches a tap on this pixel, or NONE. */
int32_t overlay_item_at(const struct overlay *overlay, int32_t x, int32_t y);
/* Empty if it did not show. */
struct rect overlay_item_area(const struct overlay *overlay, int32_t item);
/* Whether the pin was inside the picture, even if behind something. */
bool overlay_sees_pin(const struct overlay *overlay, int32_t pin);
float overlay_slider_value_at(const struct overlay *overlay, int32_t slider, double x);

/* The card that an item is on or is, if that has more than it can show; otherwise NONE. */
int32_t overlay_scrolling_card(const struct overlay *overlay, int32_t item);
/* Towards the card's end. False if it can go no further. */
bool overlay_scroll(struct overlay *overlay, int32_t card, int32_t pixels);
/* Scrolls an item's card, if it is on one, until it shows. */
void overlay_reveal(struct overlay *overlay, int32_t item);
