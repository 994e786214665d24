#include "scene/relief.h"

#include <errno.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/macros.h"
#include "geometry/displace.h"
#include "geometry/vertices.h"

enum { NOISE_OCTAVES = 5 };

static uint32_t wrap(int64_t index, uint32_t size)
{
    const int64_t rest = index % size;
    return (uint32_t)(rest < 0 ? rest + size : rest);
}

static double height_of_pixel(const struct image *image, int64_t x, int64_t y)
{
    const uint8_t *pixel =
        image->pixels[(size_t)wrap(y, image->height) * image->width + wrap(x, image->width)];
    return (pixel[0] + pixel[1] + pixel[2]) / (3 * 255.0);
}

static double height_of_image(const struct relief *relief, const float uv[2])
{
    const struct image *image = relief->image;
    int64_t whole[2];
    double part[2];
    for (int i = 0; i < 2; i++) {
        const float *row = relief->transform[i];
        const double turns = fmod((double)row[0] * uv[0] + (double)row[1] * uv[1] + row[2], 1);
        const double at = isfinite(turns) ? turns * (i ? image->height : image->width) - 0.5 : 0;
        whole[i] = (int64_t)floor(at);
        part[i] = at - floor(at);
    }
    double height = 0;
    for (int i = 0; i < 4; i++)
        height += height_of_pixel(image, whole[0] + (i & 1), whole[1] + (i >> 1)) *
                  (i & 1 ? part[0] : 1 - part[0]) * (i & 2 ? part[1] : 1 - part[1]);
    return height;
}

/* Perlin's kind: a random slope at each point of a lattice, blended smoothly. */
static double gradient_noise(struct vec3 point)
{
    const double at[3] = { point.x, point.y, point.z };
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        double offsets[3], weight = 1, slope = 0;
        uint64_t hash = 1;
        for (int axis = 0; axis < 3; axis++) {
            const double lattice = floor(at[axis]) + (corner >> axis & 1);
            offsets[axis] = at[axis] - lattice;
            const double t = 1 - fabs(offsets[axis]);
            weight *= t * t * t * (t * (6 * t - 15) + 10);
            hash = hash_word(hash, (uint64_t)(int64_t)fmax(fmin(lattice, 1e18), -1e18));
        }
        hash = hash_word(hash, 0);
        for (int axis = 0; axis < 3; axis++)
            slope += offsets[axis] * ((double)(hash >> (16 + 16 * axis) & 0xffff) / 32767.5 - 1);
        sum += weight * slope;
    }
    return sum;
}

/* Octaves finer than the mesh could show are left out: they would only make spikes. */
static double height_of_noise(const struct relief *relief, struct vec3 point, double edge)
{
    double height = 0, size = relief->noise_size, strength = 1.3;
    for (int octave = 0; octave < NOISE_OCTAVES && (!octave || size > 2 * edge); octave++) {
        const struct vec3 offset = { 0.37 + octave, 0.61 + 3.3 * octave, 0.13 - 1.7 * octave };
        height += strength * gradient_noise(vec3_add(vec3_scale(point, 1 / size), offset));
        size /= 2.03;
        strength *= 0.45;
    }
    return fmax(fmin(height, 1), -1);
}

static double longest_edge(const struct relief *relief, const struct mesh *mesh)
{
    const struct box box = mesh_bounds(mesh);
    const struct vec3 size = vec3_sub(box.high, box.low);
    return fmax(size.x, fmax(size.y, size.z)) / MAX(relief->detail, 1);
}

uint64_t relief_count_triangles(const struct relief *relief, const struct mesh *mesh, uint64_t most)
{
    return mesh_count_pieces(mesh, longest_edge(relief, mesh), most);
}

int relief_displace(const struct relief *relief, struct mesh *mesh)
{
    if (mesh->primitive != PRIMITIVE_TRIANGLES || !mesh->index_count)
        return 0;
    const double edge = longest_edge(relief, mesh);
    if ((!mesh->normals && mesh_generate_normals(mesh, MESH_DEFAULT_CREASE_DEGREES, NULL)) ||
        mesh_subdivide(mesh, edge))
        return -ENOMEM;

    float *heights = allocate_zeroed(mesh->vertex_count, sizeof *heights);
    if (!heights)
        return -ENOMEM;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        if (!relief->image)
            heights[i] = height_of_noise(relief, vec3_from_floats(mesh->positions[i]), edge);
        else if (mesh->uvs[0])
            heights[i] = height_of_image(relief, mesh->uvs[0][i]);
        heights[i] *= relief->height;
    }
    const int result = mesh_displace(mesh, heights);
    free(heights);
    return result;
}

/* Sobel's operator, which smooths the steps between the 256 heights a little. */
static struct vec3 normal_of_pixel(const struct image *heights, int64_t x, int64_t y, double depth)
{
    double rightwards = 0, downwards = 0;
    for (int dy = -1; dy <= 1; dy++) {
        for (int dx = -1; dx <= 1; dx++) {
            const double height = height_of_pixel(heights, x + dx, y + dy);
            rightwards += height * dx * (dy ? 1 : 2);
            downwards += height * dy * (dx ? 1 : 2);
        }
    }
    const double scale = depth * heights->width / 8;
    return vec3_normalize((struct vec3){ -rightwards * scale, downwards * scale, 1 });
}

int relief_normal_map(struct image *normals, const struct image *heights, double depth)
{
    if (image_init(normals, heights->width, heights->height))
        return -ENOMEM;
    for (uint32_t y = 0; y < heights->height; y++) {
        for (uint32_t x = 0; x < heights->width; x++) {
            const struct vec3 normal = normal_of_pixel(heights, x, y, depth);
            uint8_t *pixel = normals->pixels[(size_t)y * heights->width + x];
            pixel[0] = (uint8_t)lrint(127.5 + 127.5 * normal.x);
            pixel[1] = (uint8_t)lrint(127.5 + 127.5 * normal.y);
            pixel[2] = (uint8_t)lrint(127.5 + 127.5 * normal.z);
            pixel[3] = 255;
        }
    }
    return 0;
}
