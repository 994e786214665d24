/* Environments from pictures. */
#include "scene/environment.h"

#include <stddef.h>

#include "base/macros.h"
#include "scene/prefilter.h"

struct pictures {
    const struct image *images;
    float linear[256];
};

static struct color read_pixel(const struct pictures *pictures, const struct image *image,
                               int64_t x, int64_t y)
{
    const size_t index = (size_t)y * image->width + (size_t)x;
    if (image->radiance)
        return (struct color){ image->radiance[index][0], image->radiance[index][1],
                               image->radiance[index][2] };
    const uint8_t *pixel = image->pixels[index];
    return (struct color){ pictures->linear[pixel[0]], pictures->linear[pixel[1]],
                           pictures->linear[pixel[2]] };
}

/* Bilinear, for u and v from 0 to 1. */
static struct color read_image(const struct pictures *pictures, const struct image *image, double u,
                               double v, bool wraps)
{
    const int64_t width = image->width, height = image->height;
    const double x = u * image->width + 0.5, y = v * image->height + 0.5;
    const int64_t right = (int64_t)x, bottom = (int64_t)y;
    const float across = (float)(x - (double)right), down = (float)(y - (double)bottom);
    struct color sum = { 0 };
    for (int i = 0; i < 4; i++) {
        int64_t column = right - 1 + (i & 1);
        const int64_t row = bottom - 1 + (i >> 1);
        if (column < 0 || column >= width)
            column = (column < 0) == wraps ? width - 1 : 0;
        const struct color pixel = read_pixel(pictures, image, column, CLAMP(row, 0, height - 1));
        sum = color_add(
            sum, color_scale(pixel, (i & 1 ? across : 1 - across) * (i & 2 ? down : 1 - down)));
    }
    return sum;
}

/* The middle of the picture lies along -z, ahead of a camera that has not been turned. */
static struct color panorama_radiance(const void *data, struct vec3 d)
{
    const struct pictures *pictures = data;
    return read_image(pictures, pictures->images, 0.5 + atan2f(d.x, -d.z) / (2 * M_PI),
                      acosf(d.y) / M_PI, true);
}

static struct color cube_radiance(const void *data, struct vec3 d)
{
    const struct pictures *pictures = data;
    const double x = fabs(d.x), y = fabs(d.y), z = fabs(d.z);
    int face = 4 + (d.z < 0);
    double right = d.x / d.z, down = -d.y / z;
    if (x >= y && x >= z) {
        face = d.x < 0;
        right = -d.z / d.x;
        down = -d.y / x;
    } else if (y >= z) {
        face = 2 + (d.y < 0);
        right = d.x / y;
        down = d.z / d.y;
    }
    return read_image(pictures, &pictures->images[face], (right + 1) / 2, (down + 1) / 2, false);
}

static int init_from_images(struct environment *environment, radiance_function *radiance,
                            const struct image *images, uint32_t detail, struct pool *pool)
{
    struct pictures pictures = { .images = images };
    for (int i = 0; i < 256; i++)
        pictures.linear[i] = srgb_to_linear((float)i / 255);
    return environment_init(environment, radiance, &pictures, detail, pool);
}

int environment_init_panorama(struct environment *environment, const struct image *image,
                              struct pool *pool)
{
    return init_from_images(environment, panorama_radiance, image, image->width, pool);
}

int environment_init_cube(struct environment *environment, const struct image faces[6],
                          struct pool *pool)
{
    return init_from_images(environment, cube_radiance, faces, 4 * faces[0].width, pool);
}
