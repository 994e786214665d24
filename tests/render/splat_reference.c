#include "render/splat_reference.h"

struct flat_splat {
    double x, y, distance;
    double xx, xy, yy; /* its covariance on the screen */
    double color[3], opacity;
};

static struct vec3 turn_by(const float q[4], struct vec3 v)
{
    const struct vec3 axis = vec3_from_floats(q), twice = vec3_scale(vec3_cross(axis, v), 2);
    return vec3_add(v, vec3_add(vec3_scale(twice, q[3]), vec3_cross(axis, twice)));
}

/* The real spherical harmonics, from the recurrence of the associated Legendre polynomials. */
static double harmonic(int degree, int order, struct vec3 sight)
{
    const int m = abs(order);
    double legendre = 1, before = 0, norm = (2 * degree + 1) / (4 * M_PI);
    for (int i = 1; i <= m; i++)
        legendre *= -(2 * i - 1) * hypot(sight.x, sight.y);
    for (int l = m + 1; l <= degree; l++) {
        const double next = ((2 * l - 1) * sight.z * legendre - (l + m - 1) * before) / (l - m);
        before = legendre;
        legendre = next;
    }
    for (int i = degree - m + 1; i <= degree + m; i++)
        norm /= i;
    const double angle = m * atan2(sight.y, sight.x);
    return sqrt(norm) * legendre * (m == 0 ? 1 : M_SQRT2 * (order < 0 ? sin(angle) : cos(angle)));
}

static void find_color(double color[3], const struct mesh *mesh, uint32_t index, struct vec3 sight)
{
    for (int channel = 0; channel < 3; channel++) {
        size_t at = index * mesh_harmonic_bytes(mesh) + (size_t)channel;
        double sum = mesh->splats[index].color[channel];
        for (int degree = 1; degree <= (int)mesh->harmonic_degree; degree++)
            for (int order = -degree; order <= degree; order++, at += 3)
                sum += (double)mesh->harmonics[at] * mesh->harmonic_unit *
                       harmonic(degree, order, sight);
        color[channel] = fmax(sum, 0);
    }
}

static struct flat_splat flatten(const struct picture *picture, const struct mesh *mesh,
                                 uint32_t index, const struct affine *to_view, double focal)
{
    const struct splat *splat = &mesh->splats[index];
    const struct vec3 own = vec3_from_floats(mesh->positions[index]);
    const struct vec3 at = affine_point(to_view, own);
    const double half[2] = { picture->width / 2.0, picture->height / 2.0 }, distance = -at.z;
    const double x = focal * at.x / distance, y = -focal * at.y / distance;
    struct flat_splat flat = {
        half[0] + x, half[1] + y, distance, 0.3, 0, 0.3, .opacity = splat->opacity
    };
    for (int i = 0; i < 3; i++) {
        const struct vec3 unit = { i == 0, i == 1, i == 2 };
        const struct vec3 axis =
            affine_direction(to_view, turn_by(splat->rotation, vec3_scale(unit, splat->scale[i])));
        const double dx =
            (focal * axis.x + CLAMP(x, -1.3 * half[0], 1.3 * half[0]) * axis.z) / distance;
        const double dy =
            (-focal * axis.y + CLAMP(y, -1.3 * half[1], 1.3 * half[1]) * axis.z) / distance;
        flat.xx += dx * dx;
        flat.xy += dx * dy;
        flat.yy += dy * dy;
    }
    struct affine from_view;
    ck_assert(affine_invert(to_view, &from_view));
    find_color(flat.color, mesh, index,
               vec3_normalize(vec3_sub(own, affine_column(&from_view, 3))));
    return flat;
}

static int compare_far_first(const void *left, const void *right)
{
    const struct flat_splat *a = left, *b = right;
    return (a->distance < b->distance) - (a->distance > b->distance);
}

static void blend(double (*levels)[3], const struct picture *picture, const struct flat_splat *flat,
                  const double *distances)
{
    const double determinant = flat->xx * flat->yy - flat->xy * flat->xy;
    const double across = 3.4 * sqrt(flat->xx), down = 3.4 * sqrt(flat->yy);
    for (int y = (int)CLAMP(flat->y - down, 0, picture->height);
         y < MIN(flat->y + down, picture->height); y++)
        for (int x = (int)CLAMP(flat->x - across, 0, picture->width);
             x < MIN(flat->x + across, picture->width); x++) {
            const double dx = x + 0.5 - flat->x, dy = y + 0.5 - flat->y;
            const double form = flat->yy * dx * dx - 2 * flat->xy * dx * dy + flat->xx * dy * dy;
            const double alpha = fmin(flat->opacity * exp(-form / determinant / 2), 0.99);
            const int at = y * picture->width + x;
            if (alpha < 1 / 255.0 || (distances && flat->distance > distances[at]))
                continue;
            for (int channel = 0; channel < 3; channel++)
                levels[at][channel] += alpha * (255 * flat->color[channel] - levels[at][channel]);
        }
}

void reference_blend_splats(struct picture *picture, const struct mesh *mesh,
                            const struct affine *world, const struct camera *camera,
                            const double *distances)
{
    const struct affine look = affine_look_at(camera->eye, camera->target, camera->up);
    const struct affine to_view = affine_multiply(&look, world);
    const double focal = picture->height / 2.0 / tan(radians(camera->fov) / 2);
    const size_t pixels = (size_t)picture->width * (size_t)picture->height;
    struct flat_splat *flats = calloc(mesh->vertex_count, sizeof *flats);
    double(*levels)[3] = calloc(pixels, sizeof *levels);
    ck_assert_ptr_nonnull(flats);
    ck_assert_ptr_nonnull(levels);
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        flats[i] = flatten(picture, mesh, i, &to_view, focal);
    qsort(flats, mesh->vertex_count, sizeof *flats, compare_far_first);

    for (size_t i = 0; i < 3 * pixels; i++)
        levels[i / 3][i % 3] = picture->pixels[i / 3] >> (16 - 8 * (i % 3)) & 255;
    for (uint32_t i = 0; i < mesh->vertex_count && flats[i].distance > camera->near; i++)
        blend(levels, picture, &flats[i], distances);
    memset(picture->pixels, 0, pixels * sizeof *picture->pixels);
    for (size_t i = 0; i < 3 * pixels; i++)
        picture->pixels[i / 3] |= (uint32_t)lrint(fmin(levels[i / 3][i % 3], 255))
                                  << (16 - 8 * (i % 3));
    free(flats);
    free(levels);
}
