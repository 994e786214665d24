#include "render/point_reference.h"

enum { BORDER = 2 };

struct point_sample {
    double distance; /* 0 where there is no point */
    const uint8_t *color;
};

struct point_canvas {
    struct view view;
    int32_t width, height;
    uint32_t samples;
    struct point_sample *pixels;
};

static struct point_sample *samples_at(const struct point_canvas *canvas, int32_t x, int32_t y)
{
    const size_t pitch = (size_t)canvas->width + 2 * (size_t)BORDER;
    return &canvas->pixels[((size_t)(y + BORDER) * pitch + (size_t)(x + BORDER)) * canvas->samples];
}

static double snap(double pixels)
{
    return rint(pixels * 256) / 256;
}

static void draw_square(const struct point_canvas *canvas, const double center[2], double half,
                        struct point_sample point)
{
    static const double four[][2] = { { 3, 1 }, { 7, 3 }, { 1, 5 }, { 5, 7 } }, one[] = { 4, 4 };
    const double left = snap(center[0] * canvas->width) - half;
    const double top = snap(center[1] * canvas->height) - half;
    for (int32_t y = (int32_t)fmax(floor(top), -BORDER);
         y < fmin(top + 2 * half, canvas->height + BORDER); y++)
        for (int32_t x = (int32_t)fmax(floor(left), -BORDER);
             x < fmin(left + 2 * half, canvas->width + BORDER); x++)
            for (uint32_t i = 0; i < canvas->samples; i++) {
                const double *eighths = canvas->samples == 1 ? one : four[i];
                const double across = x + eighths[0] / 8 - left, down = y + eighths[1] / 8 - top;
                struct point_sample *held = &samples_at(canvas, x, y)[i];
                if (across >= 0 && across < 2 * half && down >= 0 && down < 2 * half &&
                    (!held->color || point.distance < held->distance))
                    *held = point;
            }
}

static struct point_sample nearer(struct point_sample a, struct point_sample b)
{
    return !a.color || (b.color && b.distance < a.distance) ? b : a;
}

static struct point_sample farther(struct point_sample a, struct point_sample b)
{
    return !a.color || (b.color && a.distance > b.distance) ? a : b;
}

/* With pinholes filled. */
static struct point_sample filled_at(const struct point_canvas *canvas, int32_t x, int32_t y)
{
    return nearer(nearer(*samples_at(canvas, x, y),
                         farther(*samples_at(canvas, x - 1, y), *samples_at(canvas, x + 1, y))),
                  farther(*samples_at(canvas, x, y - 1), *samples_at(canvas, x, y + 1)));
}

static double distance_at(const struct point_canvas *canvas, int32_t x, int32_t y)
{
    const struct point_sample sample = filled_at(canvas, x, y);
    return sample.color ? sample.distance : INFINITY;
}

static double mean_slope(const struct point_canvas *canvas, int32_t x, int32_t y)
{
    const struct view *view = &canvas->view;
    double sum = 0;
    for (int32_t i = 0; i < 9; i++) {
        const int32_t right = i % 3 - 1, down = i / 3 - 1;
        const double other = distance_at(canvas, x + right, y + down);
        const double rise = distance_at(canvas, x, y) - other;
        const double height = view->projection == PROJECTION_PERSPECTIVE
                                  ? 2 * tan(radians(view->fov) / 2) * other
                                  : view->height;
        if (rise > 0)
            sum += fmin(rise / (hypot(right, down) * height / canvas->height), 4);
    }
    return sum / 8;
}

static uint32_t resolve(const struct point_canvas *canvas, int32_t x, int32_t y, double strength)
{
    const struct point_sample filled = filled_at(canvas, x, y);
    const struct point_sample *samples = strength > 0 ? &filled : samples_at(canvas, x, y);
    float sum[3] = { 0 };
    for (uint32_t i = 0; i < canvas->samples; i++)
        for (int channel = 0; samples[i].color && channel < 3; channel++)
            sum[channel] += srgb_to_linear((float)samples[i].color[channel] / 255);
    const double shade = exp2(-1.25 * strength * mean_slope(canvas, x, y)) / canvas->samples;
    return encode(color_scale((struct color){ sum[0], sum[1], sum[2] }, (float)shade));
}

struct picture point_reference_draw(const struct scene *scene, const struct mesh *mesh,
                                    int32_t width, int32_t height)
{
    const double aspect = (double)width / height;
    const size_t pixels = (size_t)(width + 2 * BORDER) * (size_t)(height + 2 * BORDER);
    const struct point_canvas canvas = {
        camera_view(scene, scene->cameras.items, 0, aspect), width, height,
        scene->settings.eye_dome_lighting > 0 ? 1 : scene->settings.samples,
        calloc(pixels * scene->settings.samples, sizeof *canvas.pixels)
    };
    ck_assert_ptr_nonnull(canvas.pixels);
    const struct view *view = &canvas.view;
    const struct vec3 ahead = vec3_normalize(vec3_sub(view->target, view->eye));
    const double side = fmax(scene->materials.items->point_size * MIN(width, height) / 1080.0, 1);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const struct vec3 point = vec3_from_floats(mesh->positions[i]);
        const double distance = vec3_dot(vec3_sub(point, view->eye), ahead);
        double center[2];
        if (view_project(view, aspect, point, center) && distance < view->far)
            draw_square(&canvas, center,
                        snap((scene->settings.eye_dome_lighting > 0 ? round(side) : side) / 2),
                        (struct point_sample){ distance, mesh->colors[i] });
    }
    struct picture picture = make_picture(width, height);
    for (int32_t i = 0; i < width * height; i++)
        picture.pixels[i] =
            resolve(&canvas, i % width, i / width, scene->settings.eye_dome_lighting);
    free(canvas.pixels);
    return picture;
}
