#include "render/reference.h"

enum { DEEPEST = 12 };

struct triangle {
    const struct material *material;
    struct vec3 corners[3], normals[3]; /* in the world */
    double uvs[3][2];
    bool mirrored;
};

/* What lies along one sample, nearest first, up to the first opaque surface. */
struct sample {
    int count;
    double distances[DEEPEST];
    uint32_t triangles[DEEPEST];
};

struct drawing {
    const struct scene *scene;
    const struct reference_images *images;
    struct view view;
    struct affine to_eye;
    int32_t width, height;
    int samples;
    ARRAY(struct triangle) triangles;
    struct sample *grid;
};

static const double offsets[][2] = {
    { 0.375, 0.125 }, { 0.875, 0.375 }, { 0.125, 0.625 }, { 0.625, 0.875 }, { 0.5, 0.5 }
};

static const double *offset_of(const struct drawing *drawing, int sample)
{
    return offsets[drawing->samples == 1 ? 4 : sample];
}

static struct ray ray_at(const struct drawing *drawing, double x, double y)
{
    return view_ray(&drawing->view, (double)drawing->width / drawing->height,
                    (double[]){ x / drawing->width, y / drawing->height });
}

/* Where a ray meets the triangle's plane. */
static void weigh(const struct triangle *triangle, struct ray ray, double weights[3])
{
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        const struct vec3 b = vec3_sub(triangle->corners[(i + 1) % 3], ray.origin);
        const struct vec3 c = vec3_sub(triangle->corners[(i + 2) % 3], ray.origin);
        sum += weights[i] = vec3_dot(ray.direction, vec3_cross(b, c));
    }
    for (int i = 0; i < 3; i++)
        weights[i] /= sum;
}

static struct vec3 blend(const struct vec3 values[3], const double weights[3])
{
    return vec3_add(vec3_add(vec3_scale(values[0], weights[0]), vec3_scale(values[1], weights[1])),
                    vec3_scale(values[2], weights[2]));
}

static struct vec3 face_normal(const struct triangle *triangle)
{
    const struct vec3 *p = triangle->corners;
    return vec3_scale(vec3_normalize(vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0]))),
                      triangle->mirrored ? -1 : 1);
}

static struct vec3 toward_eye(const struct drawing *drawing, struct vec3 point)
{
    if (drawing->view.projection == PROJECTION_PERSPECTIVE)
        return vec3_normalize(vec3_sub(drawing->view.eye, point));
    return vec3_normalize(vec3_scale(ray_at(drawing, 0, 0).direction, -1));
}

static bool shows_back(const struct drawing *drawing, const struct triangle *triangle)
{
    return vec3_dot(face_normal(triangle), toward_eye(drawing, triangle->corners[0])) < 0;
}

static double distance_of(const struct drawing *drawing, struct vec3 point)
{
    return -affine_point(&drawing->to_eye, point).z;
}

static void insert(struct drawing *drawing, struct sample *sample, uint32_t index, double distance)
{
    int at = 0;
    for (; at < sample->count && sample->distances[at] <= distance; at++)
        if (drawing->triangles.items[sample->triangles[at]].material->alpha_mode == ALPHA_OPAQUE)
            return;
    if (drawing->triangles.items[index].material->alpha_mode == ALPHA_OPAQUE)
        sample->count = at;
    if (sample->count == DEEPEST)
        ck_abort_msg("too many layers for the reference");
    for (int i = sample->count++; i > at; i--) {
        sample->distances[i] = sample->distances[i - 1];
        sample->triangles[i] = sample->triangles[i - 1];
    }
    sample->distances[at] = distance;
    sample->triangles[at] = index;
}

/* The part beyond the near plane, in pixels. */
static int project(const struct drawing *drawing, const struct triangle *triangle, double out[4][2])
{
    const double near = drawing->view.near * (1 + 1e-9);
    int count = 0;
    for (int i = 0; i < 3; i++) {
        const struct vec3 a = triangle->corners[i], b = triangle->corners[(i + 1) % 3];
        const double from = distance_of(drawing, a) - near, to = distance_of(drawing, b) - near;
        const struct vec3 points[] = { a, vec3_mix(a, b, from / (from - to)) };
        for (int k = 0; k < 2; k++) {
            if (k ? (from < 0) == (to < 0) : from < 0)
                continue;
            view_project(&drawing->view, (double)drawing->width / drawing->height, points[k],
                         out[count]);
            out[count][0] = round(out[count][0] * drawing->width * 256) / 256;
            out[count][1] = round(out[count][1] * drawing->height * 256) / 256;
            count++;
        }
    }
    return count;
}

static void scan_line(struct drawing *drawing, uint32_t index, double polygon[4][2], int count,
                      int32_t row, int sample)
{
    const double *offset = offset_of(drawing, sample), y = row + offset[1];
    double left = INFINITY, right = -INFINITY;
    for (int i = 0; i < count; i++) {
        const double *a = polygon[i], *b = polygon[(i + 1) % count];
        if ((a[1] <= y) == (b[1] <= y))
            continue;
        const double *upper = a[1] < b[1] ? a : b, *lower = a[1] < b[1] ? b : a;
        const double x = upper[0] + (lower[0] - upper[0]) * (y - upper[1]) / (lower[1] - upper[1]);
        left = fmin(left, x);
        right = fmax(right, x);
    }
    const struct triangle *triangle = &drawing->triangles.items[index];
    const int32_t first = (int32_t)ceil(fmin(fmax(left - offset[0], 0), drawing->width));
    for (int32_t column = first; column < drawing->width && column + offset[0] < right; column++) {
        double weights[3];
        weigh(triangle, ray_at(drawing, column + offset[0], y), weights);
        const double distance = distance_of(drawing, blend(triangle->corners, weights));
        if (distance < drawing->view.far)
            insert(drawing,
                   &drawing->grid[(row * drawing->width + column) * drawing->samples + sample],
                   index, distance);
    }
}

static void scan_triangle(struct drawing *drawing, uint32_t index)
{
    const struct triangle *triangle = &drawing->triangles.items[index];
    if (!triangle->material->double_sided && shows_back(drawing, triangle))
        return;
    double polygon[4][2], top = drawing->height, bottom = 0;
    const int count = project(drawing, triangle, polygon);
    for (int i = 0; i < count; i++) {
        top = fmin(top, polygon[i][1]);
        bottom = fmax(bottom, polygon[i][1]);
    }
    for (int32_t row = (int32_t)fmax(top, 0); row < drawing->height && row <= bottom; row++)
        for (int sample = 0; sample < drawing->samples; sample++)
            scan_line(drawing, index, polygon, count, row, sample);
}

static void collect_triangles(struct drawing *drawing, const struct draw *draw)
{
    const struct clusters *clusters = draw->clusters;
    const struct affine cofactors = affine_cofactors(&draw->world);
    const bool mirrored = affine_determinant(&draw->world) < 0;
    for (uint32_t i = 0; i < clusters->count * CLUSTER_PRIMITIVES; i++) {
        const struct cluster *cluster = &clusters->items[i / CLUSTER_PRIMITIVES];
        if (i % CLUSTER_PRIMITIVES >= cluster->primitive_count)
            continue;
        struct triangle *triangle = ARRAY_APPEND(&drawing->triangles);
        triangle->material = &drawing->scene->materials.items[draw->material];
        triangle->mirrored = mirrored;
        for (int k = 0; k < 3; k++) {
            const uint32_t at = cluster->first_vertex + cluster->corners[k][i % CLUSTER_PRIMITIVES];
            float normal[3];
            direction_unpack(clusters->vertices[at].normal, normal);
            triangle->corners[k] =
                affine_point(&draw->world, vec3_from_floats(clusters->vertices[at].position));
            triangle->normals[k] = vec3_normalize(vec3_scale(
                affine_direction(&cofactors, vec3_from_floats(normal)), mirrored ? -1 : 1));
            for (int axis = 0; clusters->surfaces && axis < 2; axis++)
                triangle->uvs[k][axis] = clusters->surfaces[at].uv[axis];
        }
    }
}

static struct vec3 map_color(const struct drawing *drawing, const struct triangle *triangle,
                             double x, double y)
{
    const struct map *map = &triangle->material->maps[MAP_COLOR];
    if (map->image == NONE)
        return (struct vec3){ 1, 1, 1 };
    const struct image *image = &drawing->images->items[map->image];
    const double step = 1e-3;
    double uv[3][2] = { { 0 } };
    for (int i = 0; i < 3; i++) {
        double weights[3];
        weigh(triangle, ray_at(drawing, x + step * (i == 1), y + step * (i == 2)), weights);
        for (int k = 0; k < 6; k++)
            uv[i][k / 3] +=
                weights[k % 3] * triangle->uvs[k % 3][k / 3] * map->transform[k / 3][k / 3];
    }
    const double length = fmax(hypot(uv[1][0] - uv[0][0], uv[1][1] - uv[0][1]),
                               hypot(uv[2][0] - uv[0][0], uv[2][1] - uv[0][1]));
    return reference_sample(image, uv[0][0], uv[0][1], log2(length / step * image->width));
}

static struct reference_light light_at(const struct drawing *drawing,
                                       const struct triangle *triangle, const double weights[3],
                                       struct vec3 color)
{
    const bool flat = drawing->scene->settings.shading == SHADING_FLAT;
    const struct vec3 normal = flat ? face_normal(triangle) : blend(triangle->normals, weights);
    struct reference_surface surface = {
        .material = triangle->material,
        .position = blend(triangle->corners, weights),
        .normal = vec3_scale(vec3_normalize(normal), shows_back(drawing, triangle) ? -1 : 1),
        .color = color,
    };
    surface.view = toward_eye(drawing, surface.position);
    return reference_light(drawing->scene, &surface);
}

static struct vec3 shade(const struct drawing *drawing, const struct triangle *triangle, double x,
                         double y)
{
    const struct scene *scene = drawing->scene;
    const struct vec3 color =
        times(from_color(triangle->material->color), map_color(drawing, triangle, x, y));
    double weights[3];
    weigh(triangle, ray_at(drawing, x, y), weights);
    struct reference_light light;
    if (scene->settings.shading == SHADING_GOURAUD) {
        struct vec3 diffuse[3], specular[3];
        for (int i = 0; i < 3; i++) {
            light = light_at(drawing, triangle, (double[]){ i == 0, i == 1, i == 2 }, color);
            diffuse[i] = light.diffuse;
            specular[i] = light.specular;
        }
        light = (struct reference_light){ blend(diffuse, weights), blend(specular, weights) };
    } else {
        static const double center[3] = { 1.0 / 3, 1.0 / 3, 1.0 / 3 };
        light = light_at(drawing, triangle,
                         scene->settings.shading == SHADING_FLAT ? center : weights, color);
    }
    struct vec3 lit = vec3_add(vec3_add(times(color, light.diffuse), light.specular),
                               from_color(triangle->material->emissive));
    if (scene->fog.enabled) {
        const double distance =
            vec3_length(vec3_sub(blend(triangle->corners, weights), drawing->view.eye));
        const double share = (distance - scene->fog.start) / (scene->fog.end - scene->fog.start);
        lit = vec3_mix(lit, from_color(scene->fog.color), CLAMP(share, 0, 1));
    }
    return (struct vec3){ CLAMP(lit.x, 0, 1), CLAMP(lit.y, 0, 1), CLAMP(lit.z, 0, 1) };
}

static uint32_t resolve(const struct drawing *drawing, int32_t x, int32_t y)
{
    struct vec3 sum = { 0 };
    for (int i = 0; i < drawing->samples; i++) {
        const struct sample *sample =
            &drawing->grid[(y * drawing->width + x) * drawing->samples + i];
        struct vec3 color = from_color(drawing->scene->background.color);
        for (int layer = sample->count - 1; layer >= 0; layer--) {
            const struct triangle *triangle = &drawing->triangles.items[sample->triangles[layer]];
            color = vec3_mix(color, shade(drawing, triangle, x + 0.5, y + 0.5),
                             triangle->material->opacity);
        }
        sum = vec3_add(sum, vec3_scale(color, 1.0 / drawing->samples));
    }
    return encode((struct color){ (float)sum.x, (float)sum.y, (float)sum.z });
}

struct picture reference_draw(const struct scene *scene, const struct reference_images *images,
                              int32_t width, int32_t height)
{
    struct drawing drawing = {
        .scene = scene,
        .images = images,
        .view = camera_view(scene, scene->cameras.items, 0, (double)width / height),
        .width = width,
        .height = height,
        .samples = (int)scene->settings.samples,
        .grid =
            calloc((size_t)width * (size_t)height * scene->settings.samples, sizeof *drawing.grid),
    };
    drawing.to_eye = affine_look_at(drawing.view.eye, drawing.view.target, drawing.view.up);
    for (size_t i = 0; i < scene->draws.count; i++)
        collect_triangles(&drawing, &scene->draws.items[i]);
    for (uint32_t i = 0; i < drawing.triangles.count; i++)
        scan_triangle(&drawing, i);

    struct picture picture = make_picture(width, height);
    for (int32_t i = 0; i < width * height; i++)
        picture.pixels[i] = resolve(&drawing, i % width, i / width);
    ARRAY_FINISH(&drawing.triangles);
    free(drawing.grid);
    return picture;
}

void assert_agrees_with_reference(struct scene *scene, int simd, int32_t width, int32_t height)
{
    struct reference_images images;
    reference_keep_images(&images, scene);
    struct picture ours = draw_scene(scene, simd, width, height);
    struct picture theirs = reference_draw(scene, &images, width, height);
    /* A sample within rounding of an edge or a crossing may fall either way. */
    int off = 0, slightly_off = 0;
    for (int32_t i = 0; i < width * height; i++) {
        off += largest_difference(ours.pixels[i], theirs.pixels[i]) > 4;
        slightly_off += largest_difference(ours.pixels[i], theirs.pixels[i]) > 1;
    }
    ck_assert_int_le(off, width * height / 1000);
    ck_assert_int_le(slightly_off, width * height / 25);
    free(ours.pixels);
    free(theirs.pixels);
    reference_release_images(&images);
    scene_destroy(scene);
}
