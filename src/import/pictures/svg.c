/* librsvg brings some fifty libraries, and its headers as many packages. So it is loaded only for
 * such a picture, and the few functions that are needed are declared here. A drawing is given no
 * base URI, and librsvg then reads no other file that it names. */
#include "import/pictures/svg.h"

#include <dlfcn.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/macros.h"

enum { SVG_SIDE = 2048, SIGNATURE_REACH = 4096, CAIRO_FORMAT_ARGB32 = 0 };

struct glib_error {
    uint32_t domain;
    int code;
    char *message;
};

struct rsvg_length {
    double length;
    int unit;
};

struct rsvg_rectangle {
    double x, y, width, height;
};

struct rsvg {
    void *(*rsvg_handle_new_from_data)(const void *data, size_t size, struct glib_error **error);
    int (*rsvg_handle_get_intrinsic_size_in_pixels)(void *handle, double *width, double *height);
    void (*rsvg_handle_get_intrinsic_dimensions)(void *handle, int *has_width,
                                                 struct rsvg_length *width, int *has_height,
                                                 struct rsvg_length *height, int *has_box,
                                                 struct rsvg_rectangle *box);
    int (*rsvg_handle_render_document)(void *handle, void *cairo,
                                       const struct rsvg_rectangle *viewport,
                                       struct glib_error **error);
    void *(*cairo_image_surface_create_for_data)(void *pixels, int format, int width, int height,
                                                 int pitch);
    void *(*cairo_create)(void *surface);
    void (*cairo_destroy)(void *cairo);
    void (*cairo_surface_destroy)(void *surface);
    void (*g_object_unref)(void *object);
    void (*g_error_free)(struct glib_error *error);
};

bool svg_has_signature(const void *data, size_t size)
{
    const char *text = data, *end = text + MIN(size, SIGNATURE_REACH);
    text += size >= 3 && !memcmp(text, "\xef\xbb\xbf", 3) ? 3 : 0;
    while (text < end && *text && strchr(" \t\r\n", *text))
        text++;
    return text < end && *text == '<' && memmem(text, (size_t)(end - text), "<svg", 4);
}

static bool load(struct rsvg *rsvg)
{
    void *library = dlopen("librsvg-2.so.2", RTLD_LAZY | RTLD_LOCAL);
#define FIND(name) (rsvg->name = dlsym(library, #name))
    return library && FIND(rsvg_handle_new_from_data) &&
           FIND(rsvg_handle_get_intrinsic_size_in_pixels) &&
           FIND(rsvg_handle_get_intrinsic_dimensions) && FIND(rsvg_handle_render_document) &&
           FIND(cairo_image_surface_create_for_data) && FIND(cairo_create) && FIND(cairo_destroy) &&
           FIND(cairo_surface_destroy) && FIND(g_object_unref) && FIND(g_error_free);
#undef FIND
}

/* A drawing with neither a size nor a view box counts as square. */
static void measure(const struct rsvg *rsvg, void *handle, struct image *image)
{
    struct rsvg_rectangle box = { 0 };
    int has_box = 0;
    if (!rsvg->rsvg_handle_get_intrinsic_size_in_pixels(handle, &box.width, &box.height))
        rsvg->rsvg_handle_get_intrinsic_dimensions(handle, NULL, NULL, NULL, NULL, &has_box, &box);
    const double aspect = box.width > 0 && box.height > 0 ? box.width / box.height : 1;
    image->width = (uint32_t)fmax(round(SVG_SIDE * fmin(aspect, 1)), 1);
    image->height = (uint32_t)fmax(round(SVG_SIDE / fmax(aspect, 1)), 1);
}

/* Cairo's pixels are premultiplied words of 0xaarrggbb. */
static void straighten(struct image *image)
{
    for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
        uint32_t word;
        memcpy(&word, image->pixels[i], sizeof word);
        const uint32_t alpha = word >> 24;
        for (int channel = 0; channel < 3; channel++) {
            const uint32_t value = word >> (16 - 8 * channel) & 0xff;
            image->pixels[i][channel] = (uint8_t)(alpha ? (value * 255 + alpha / 2) / alpha : 0);
        }
        image->pixels[i][3] = (uint8_t)alpha;
    }
}

static void draw(const struct rsvg *rsvg, void *handle, struct image *image,
                 struct glib_error **failure)
{
    const struct rsvg_rectangle viewport = { 0, 0, image->width, image->height };
    memset(image->pixels, 0, (size_t)image->width * image->height * sizeof *image->pixels);
    void *surface = rsvg->cairo_image_surface_create_for_data(
        image->pixels, CAIRO_FORMAT_ARGB32, (int)image->width, (int)image->height,
        (int)(image->width * sizeof *image->pixels));
    void *cairo = rsvg->cairo_create(surface);
    rsvg->rsvg_handle_render_document(handle, cairo, &viewport, failure);
    rsvg->cairo_destroy(cairo);
    rsvg->cairo_surface_destroy(surface);
    straighten(image);
}

int svg_decode(struct image *image, const void *data, size_t size, struct error *error)
{
    struct rsvg rsvg;
    if (!load(&rsvg))
        return error_set(error, -ENOENT, "SVG pictures need librsvg (Debian: librsvg2-2): %s",
                         dlerror());
    struct glib_error *failure = NULL;
    void *handle = rsvg.rsvg_handle_new_from_data(data, size, &failure);
    if (handle) {
        measure(&rsvg, handle, image);
        if (image->pixels)
            draw(&rsvg, handle, image, &failure);
        rsvg.g_object_unref(handle);
    }
    if (!failure)
        return 0;
    error_set(error, 0, "the SVG picture is damaged: %s", failure->message);
    rsvg.g_error_free(failure);
    return -EINVAL;
}
