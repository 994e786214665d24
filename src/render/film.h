/* A picture in linear light, for the stages that look beyond their own tile. */
#pragma once

#include "base/array.h"
#include "base/pixels.h"

enum {
    FILM_FILTER_REACH = 2, /* pixels either way that a filter may use */
    FILM_BORDER = 16,      /* pixels that may be read on every side, with a vector's overshoot */
};

/* Red, green, blue and coverage, FULL_WEIGHT being 1. Colours are premultiplied. */
struct film_pixel {
    uint16_t channels[4];
};

/* A zeroed one is empty. */
struct film {
    struct rect area; /* the pixels that it has */
    ptrdiff_t pitch;  /* in pixels, of both arrays */
    ARRAY(struct film_pixel) colors;
    ARRAY(float) depths; /* of each pixel's first opaque sample, as in lens.h; may be empty */
};

/* What it holds is kept only if nothing changes. Gives 0 or -ENOMEM. */
int film_reserve(struct film *film, struct rect area, bool with_depth);
void film_finish(struct film *film);

static inline ptrdiff_t film_index(const struct film *film, int32_t x, int32_t y)
{
    return (y - film->area.y0 + FILM_BORDER) * film->pitch + x - film->area.x0 + FILM_BORDER;
}

static inline struct film_pixel *film_pixel_at(const struct film *film, int32_t x, int32_t y)
{
    return film->colors.items + film_index(film, x, y);
}

/* Repeats the edges of the film into its border, beside a part that has just been drawn. */
void film_extend_edges(const struct film *film, struct rect drawn);
