/* A plain scanline z-buffer renderer in doubles, written from the documented equations and sharing
 * no code with src/render. It knows triangles, one or four samples, the lights, the three
 * shadings, metallic-roughness, a colour map, blending and fog. */
#pragma once

#include "render/fixture.h"

/* The pixels of the scene's images, which preparing it releases. */
struct reference_images {
    struct image items[4];
};

void reference_keep_images(struct reference_images *images, const struct scene *scene);
void reference_release_images(struct reference_images *images);

/* Of a prepared scene. `images` may be NULL if it has none. */
struct picture reference_draw(const struct scene *scene, const struct reference_images *images,
                              int32_t width, int32_t height);

struct reference_surface {
    const struct material *material;
    struct vec3 position, normal, view, color;
};

struct reference_light {
    struct vec3 diffuse, specular;
};

struct reference_light reference_light(const struct scene *scene,
                                       const struct reference_surface *surface);
/* `lod` is the base-2 logarithm of a pixel's length in texels. */
struct vec3 reference_sample(const struct image *image, double u, double v, double lod);

static inline struct vec3 from_color(struct color color)
{
    return (struct vec3){ color.r, color.g, color.b };
}

static inline struct vec3 times(struct vec3 a, struct vec3 b)
{
    return (struct vec3){ a.x * b.x, a.y * b.y, a.z * b.z };
}

/* Draws the scene both ways, and fails unless the pictures agree. */
void assert_agrees_with_reference(struct scene *scene, int simd, int32_t width, int32_t height);
