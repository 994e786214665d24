/* The reference renderer's lighting and texturing. */
#include "render/reference.h"

static const struct vec3 white = { 1, 1, 1 };

static void add_metal_rough(struct reference_light *sum, const struct reference_surface *surface,
                            struct vec3 l, struct vec3 light)
{
    const struct material *material = surface->material;
    const struct vec3 h = vec3_normalize(vec3_add(l, surface->view));
    const double nl = vec3_dot(surface->normal, l), nh = fmax(vec3_dot(surface->normal, h), 0);
    const double nv = fabs(vec3_dot(surface->normal, surface->view));
    const double a2 = pow(fmax(material->roughness, 0.045), 4);
    const double distribution = a2 / (M_PI * pow(nh * nh * (a2 - 1) + 1, 2));
    const double visibility =
        1 / ((nl + sqrt(a2 + (1 - a2) * nl * nl)) * (nv + sqrt(a2 + (1 - a2) * nv * nv)));
    const struct vec3 f0 = vec3_mix(vec3_scale(white, 0.04), surface->color, material->metallic);
    const struct vec3 fresnel = vec3_mix(f0, white, pow(1 - fabs(vec3_dot(surface->view, h)), 5));
    sum->diffuse = vec3_add(sum->diffuse, vec3_scale(times(light, vec3_sub(white, fresnel)),
                                                     nl * (1 - material->metallic)));
    sum->specular = vec3_add(
        sum->specular, vec3_scale(times(light, fresnel), M_PI * nl * distribution * visibility));
}

static void add_classic(struct reference_light *sum, const struct reference_surface *surface,
                        struct vec3 l, struct vec3 light, enum highlight highlight)
{
    const double nl = vec3_dot(surface->normal, l);
    const double cosine =
        highlight == HIGHLIGHT_PHONG
            ? vec3_dot(vec3_sub(vec3_scale(surface->normal, 2 * nl), l), surface->view)
            : vec3_dot(surface->normal, vec3_normalize(vec3_add(l, surface->view)));
    sum->diffuse = vec3_add(sum->diffuse, vec3_scale(light, nl));
    sum->specular =
        vec3_add(sum->specular, vec3_scale(times(light, from_color(surface->material->specular)),
                                           pow(fmax(cosine, 0), surface->material->shininess)));
}

static double falloff(const struct light *light, struct vec3 offset)
{
    const double d = vec3_length(offset);
    const float *c = light->attenuation;
    double f = fmin(1, 1 / (c[0] + c[1] * d + c[2] * d * d));
    if (light->range > 0)
        f *= fmax(1 - pow(d / light->range, 4), 0);
    if (light->type != LIGHT_SPOT)
        return f;
    const double outer = cos(radians(light->angle)), inner = cos(radians(light->inner_angle));
    const double cosine = -vec3_dot(vec3_normalize(offset), light->world_direction);
    return f * fmin(fmax((cosine - outer) / fmax(inner - outer, 1e-9), 0), 1);
}

struct reference_light reference_light(const struct scene *scene,
                                       const struct reference_surface *surface)
{
    struct reference_light sum = { 0 };
    for (size_t i = 0; i < scene->lights.count; i++) {
        const struct light *light = &scene->lights.items[i];
        struct vec3 power = vec3_scale(from_color(light->color), light->intensity);
        struct vec3 l = vec3_scale(light->world_direction, -1);
        if (light->type == LIGHT_POINT || light->type == LIGHT_SPOT) {
            const struct vec3 offset = vec3_sub(light->world_position, surface->position);
            l = vec3_normalize(offset);
            power = vec3_scale(power, falloff(light, offset));
        }
        if (light->type == LIGHT_AMBIENT)
            sum.diffuse = vec3_add(sum.diffuse, power);
        else if (vec3_dot(surface->normal, l) <= 0)
            continue;
        else if (surface->material->model == MATERIAL_PBR)
            add_metal_rough(&sum, surface, l, power);
        else
            add_classic(&sum, surface, l, power, scene->settings.highlight);
    }
    return sum;
}

/* The mean of the square of the image that one texel of a level stands for; it repeats. */
static struct vec3 texel(const struct image *image, int level, int64_t x, int64_t y)
{
    const int64_t side = 1 << level;
    struct vec3 sum = { 0 };
    for (int64_t i = 0; i < side * side; i++) {
        const uint8_t *pixel =
            image->pixels[((y * side + i / side) & (image->height - 1)) * image->width +
                          ((x * side + i % side) & (image->width - 1))];
        sum = vec3_add(sum, from_color(color_from_hex(pixel[0] << 16 | pixel[1] << 8 | pixel[2])));
    }
    return vec3_scale(sum, 1 / (double)(side * side));
}

static struct vec3 bilinear(const struct image *image, int level, double u, double v)
{
    const double x = u * (image->width >> level) - 0.5, y = v * (image->height >> level) - 0.5;
    const int64_t left = (int64_t)floor(x), top = (int64_t)floor(y);
    struct vec3 rows[2];
    for (int i = 0; i < 2; i++)
        rows[i] = vec3_mix(texel(image, level, left, top + i),
                           texel(image, level, left + 1, top + i), x - floor(x));
    return vec3_mix(rows[0], rows[1], y - floor(y));
}

/* For square images whose side is a power of two. */
struct vec3 reference_sample(const struct image *image, double u, double v, double lod)
{
    const double last = log2(image->width);
    lod = fmin(fmax(lod, 0), last);
    return vec3_mix(bilinear(image, (int)lod, u, v), bilinear(image, (int)ceil(lod), u, v),
                    lod - floor(lod));
}

void reference_keep_images(struct reference_images *images, const struct scene *scene)
{
    *images = (struct reference_images){ 0 };
    ck_assert_uint_le(scene->images.count, COUNT_OF(images->items));
    for (size_t i = 0; i < scene->images.count; i++) {
        const struct image *image = &scene->images.items[i];
        ck_assert_int_eq(image_init(&images->items[i], image->width, image->height), 0);
        memcpy(images->items[i].pixels, image->pixels, (size_t)image->width * image->height * 4);
    }
}

void reference_release_images(struct reference_images *images)
{
    for (size_t i = 0; i < COUNT_OF(images->items); i++)
        image_finish(&images->items[i]);
}
