#include "scene/prefilter.h"
#include "scene/props.h"

static double diffuse_red(const struct environment *environment, struct vec3 n)
{
    const double terms[9] = { 1,         n.x,       n.y,       n.z,
                              n.x * n.y, n.y * n.z, n.z * n.x, n.x * n.x - n.z * n.z,
                              n.y * n.y };
    double sum = 0;
    for (int i = 0; i < 9; i++)
        sum += environment->diffuse[i].r * terms[i];
    return sum;
}

/* Texels are stored in pairs, with a border of one. */
static double texel_red(const struct texture *texture, uint32_t level, int x, int y)
{
    const int rows = (int)(texture->height >> level) + 2, column = (x + 1) >> TEXTURE_COLUMN_BITS;
    const int within = (x + 1) - (column << TEXTURE_COLUMN_BITS);
    const uint32_t *words = &texture->words[texture->level_offsets[level]];
    const uint32_t texel = words[2 * ((column * rows + y + 1) * TEXTURE_COLUMN_PITCH + within)];
    return pow((texel & 255) / 255.0 * (texel >> 24) / 255, 2) * ENVIRONMENT_RANGE;
}

static struct vec3 texel_direction(uint32_t level, int x, int y)
{
    const double side = 256 >> level, s = (2 * x + 1) / side - 1, t = (2 * y + 1) / side - 1;
    const double up = 1 - fabs(s) - fabs(t), fold = fmax(-up, 0);
    return vec3_normalize((struct vec3){ s - copysign(fold, s), up, t - copysign(fold, t) });
}

static double red_towards(const struct texture *texture, struct vec3 d)
{
    const struct vec3 p = vec3_scale(d, 1 / (fabs(d.x) + fabs(d.y) + fabs(d.z)));
    const double s = p.y >= 0 ? p.x : copysign(1 - fabs(p.z), p.x);
    const double t = p.y >= 0 ? p.z : copysign(1 - fabs(p.x), p.z);
    return texel_red(texture, 0, (int)((s + 1) / 2 * texture->width),
                     (int)((t + 1) / 2 * texture->width));
}

static const struct vec3 lamp = { 0.48, 0.6, -0.64 };

static struct color second_order(const void *data, struct vec3 d)
{
    (void)data;
    const double c = vec3_dot(d, lamp);
    return color_grey((float)(3 + c + (3 * c * c - 1)));
}

TEST(matt_surfaces_keep_all_two_thirds_and_a_quarter_of_the_three_orders)
{
    struct environment environment;
    ck_assert_int_eq(environment_init(&environment, second_order, NULL, 0, NULL), 0);
    for (int i = 0; i < 64; i++) {
        const struct vec3 normal = texel_direction(5, i % 8, i / 8);
        const double c = vec3_dot(normal, lamp);
        ck_assert_double_eq_tol(diffuse_red(&environment, normal),
                                3 + c * 2 / 3 + (3 * c * c - 1) / 4, 0.01);
    }
    environment_finish(&environment);
}

static struct color one_lamp(const void *data, struct vec3 d)
{
    (void)data;
    return color_grey((float)(0.05 + 30 * pow(fmax(vec3_dot(d, lamp), 0), 40)));
}

/* The GGX average around a direction, over a fine spiral of samples. */
static double integrate(struct vec3 normal, double roughness)
{
    enum { SAMPLES = 3000 };
    const struct vec3 right = vec3_normalize(vec3_cross(normal, (struct vec3){ 0.3, 1, 0.2 }));
    const struct vec3 up = vec3_cross(normal, right);
    double sum = 0, total = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double share = (i + 0.5) / SAMPLES, around = i * 2.399963229728653;
        const double angle = 2 * atan(roughness * roughness * sqrt(share / (1 - share)));
        const struct vec3 aside =
            vec3_add(vec3_scale(right, cos(around)), vec3_scale(up, sin(around)));
        const struct vec3 d =
            vec3_add(vec3_scale(normal, cos(angle)), vec3_scale(aside, sin(angle)));
        sum += one_lamp(NULL, d).r * fmax(cos(angle), 0);
        total += fmax(cos(angle), 0);
    }
    return sum / total;
}

TEST(each_glossy_level_is_the_integral_of_its_lobe)
{
    struct environment environment;
    struct pool *pool = pool_create(3);
    ck_assert_int_eq(environment_init(&environment, one_lamp, NULL, 0, pool), 0);
    uint64_t seed = 1;
    for (int i = 0; i < 120; i++) {
        const uint32_t level = i % ENVIRONMENT_LEVELS, side = 256 >> level;
        const int x = (int)(random_share(&seed) * side), y = (int)(random_share(&seed) * side);
        const double exact = integrate(texel_direction(level, x, y), level / 5.0);
        ck_assert_double_eq_tol(texel_red(environment.glossy, level, x, y), exact,
                                0.06 * exact + 0.005);
        ck_assert_double_eq(texel_red(environment.glossy, level, -1, y),
                            texel_red(environment.glossy, level, 0, (int)side - 1 - y));
    }
    environment_finish(&environment);
    pool_destroy(pool);
}

TEST(a_panorama_has_its_middle_ahead_and_its_right_to_the_right)
{
    struct image image;
    ck_assert_int_eq(image_init(&image, 1024, 2), 0);
    for (int x = 512; x < 768; x++)
        image.pixels[x][0] = 255;
    struct environment environment;
    ck_assert_int_eq(environment_init_panorama(&environment, &image, NULL), 0);
    for (int i = 0; i < 8; i++) {
        const struct vec3 d = box_corner((struct box){ { -1, -2, -1 }, { 1, 2, 1 } }, i);
        const double expected = d.x > 0 && d.y > 0 && d.z < 0;
        ck_assert_double_eq_tol(red_towards(environment.sharp, d), expected, 0.01);
    }
    environment_finish(&environment);
    image_finish(&image);
}

TEST(the_faces_of_a_cube_lie_as_in_opengl)
{
    /* Towards the top right quarter of each face. */
    static const struct vec3 marks[6] = { { 3, 2, -2 }, { -3, 2, 2 }, { 2, 3, -2 },
                                          { 2, -3, 2 }, { 2, 2, 3 },  { -2, 2, -3 } };
    float pixels[6][4][3] = { 0 };
    struct image faces[6];
    for (int i = 0; i < 6; i++) {
        pixels[i][1][0] = (float)i + 1;
        faces[i] = (struct image){ 2, 2, NULL, pixels[i] };
    }
    struct environment environment;
    ck_assert_int_eq(environment_init_cube(&environment, faces, NULL), 0);
    for (int i = 0; i < 6; i++)
        ck_assert_double_eq_tol(red_towards(environment.glossy, marks[i]), i + 1, 0.1);
    environment_finish(&environment);
}

TEST(the_studio_leaves_no_side_of_white_dark_or_burnt_out)
{
    struct scene *scene = scene_create();
    ck_assert_int_eq(scene_light_as_studio(scene, NULL), 0);
    for (int i = 0; i < 64; i++) {
        const double shine =
            diffuse_red(scene->environments.items, texel_direction(5, i % 8, i / 8));
        ck_assert(shine > 0.2);
        ck_assert(shine < 1.2);
    }
    scene_destroy(scene);
}
