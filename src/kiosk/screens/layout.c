#include "kiosk/screens/layout.h"

#include <assert.h>
#include <math.h>

/* For want of anything better. */
static const struct screen_place USUAL_SCREEN = { 1920, 1080 };

/* A monitor that is off at the start keeps its place, so that the others need not move later. */
static void guess_sizes(const struct screen_options *const *screens, struct screen_place *places,
                        size_t count)
{
    struct screen_place known = USUAL_SCREEN;
    for (size_t i = count; i-- > 0;)
        known = places[i].width ? places[i] : known;
    for (size_t i = 0; i < count; i++) {
        const struct display_options *display = &screens[i]->display;
        const bool sideways = display->rotation == ROTATE_90 || display->rotation == ROTATE_270;
        if (places[i].width)
            continue;
        if (!display->mode.width)
            places[i] = known;
        else if (sideways)
            places[i] = (struct screen_place){ display->mode.height, display->mode.width };
        else
            places[i] = (struct screen_place){ display->mode.width, display->mode.height };
    }
}

static struct rect area_at(const struct screen_options *screen, const struct screen_place *place,
                           int32_t x, int32_t y)
{
    x = screen->placed ? screen->x : x;
    y = screen->placed ? screen->y : y;
    return (struct rect){ x, y, x + (screen->covered_width ?: place->width),
                          y + (screen->covered_height ?: place->height) };
}

static void find_areas(const struct layout_options *options, struct canvas_place start,
                       const struct screen_options *const *screens, struct screen_place *places,
                       size_t count)
{
    int32_t x = start.x, y = start.y, bottom = 0;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && options->columns && i % options->columns == 0) {
            x = start.x;
            y = bottom + options->bezel_y;
        }
        const bool mirrors = options->kind == LAYOUT_MIRROR && i > 0 && !screens[i]->placed;
        places[i].area = mirrors ? places[0].area : area_at(screens[i], &places[i], x, y);
        x = places[i].area.x1 + options->bezel_x;
        y = places[i].area.y0;
        bottom = MAX(bottom, places[i].area.y1);
    }
}

/* A screen that would miss the canvas altogether hangs on to its last pixel. */
static struct rect keep_on_canvas(struct rect area, const struct layout *layout)
{
    const int32_t x = MIN(area.x0, layout->width - 1), y = MIN(area.y0, layout->height - 1);
    return (struct rect){ x, y, x + rect_width(area), y + rect_height(area) };
}

struct layout layout_arrange(const struct layout_options *options, struct canvas_place start,
                             const struct screen_options *const *screens,
                             struct screen_place *places, size_t count)
{
    assert(count > 0);
    guess_sizes(screens, places, count);
    find_areas(options, start, screens, places, count);
    struct rect all = { 0 };
    for (size_t i = 0; i < count; i++)
        all = rect_unite(all, places[i].area);
    struct layout layout = { start.width ?: MIN(all.x1, MAX_PICTURE_SIDE),
                             start.height ?: MIN(all.y1, MAX_PICTURE_SIDE) };
    for (size_t i = 0; i < count; i++) {
        places[i].area = keep_on_canvas(places[i].area, &layout);
        layout.picture = rect_unite(layout.picture, places[i].area);
    }
    layout.picture.x1 = MIN(layout.picture.x1, layout.picture.x0 + MAX_PICTURE_SIDE);
    layout.picture.y1 = MIN(layout.picture.y1, layout.picture.y0 + MAX_PICTURE_SIDE);
    return layout;
}

static int32_t scale_length(int32_t length, double scale)
{
    return (int32_t)fmax(round(length * scale), 1);
}

struct screen_fit layout_fit(const struct layout *layout, const struct screen_place *place)
{
    const struct rect area = place->area;
    const double scale = fmin(
        fmin((double)place->width / rect_width(area), (double)place->height / rect_height(area)),
        (double)MAX_PICTURE_SIDE / MAX(layout->width, layout->height));
    const int32_t width = scale_length(rect_width(area), scale);
    const int32_t height = scale_length(rect_height(area), scale);
    const int32_t x = (place->width - width) / 2, y = (place->height - height) / 2;
    struct canvas_place canvas = { scale_length(layout->width, scale),
                                   scale_length(layout->height, scale) };
    canvas.x = MIN((int32_t)lround(area.x0 * scale), canvas.width - 1) - x;
    canvas.y = MIN((int32_t)lround(area.y0 * scale), canvas.height - 1) - y;
    return (struct screen_fit){ scale, canvas, { x, y, x + width, y + height } };
}

void layout_to_picture(const struct layout *layout, const struct screen_place *place, double *x,
                       double *y)
{
    const struct screen_fit fit = layout_fit(layout, place);
    *x = (*x - fit.shown.x0) / fit.scale + (place->area.x0 - layout->picture.x0);
    *y = (*y - fit.shown.y0) / fit.scale + (place->area.y0 - layout->picture.y0);
}
