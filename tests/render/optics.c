/* The KHR_materials extensions against their specifications' equations, in doubles. A card faces
 * +z with its tangent along +x, and one light shines on it. */
#include "render/fixture.h"

enum { SIDE = 16 };

static const struct vec3 VIEW = { 0.6, 0, 0.8 };
static const struct vec3 LIGHTS[] = { { -0.48, 0.36, 0.8 },
                                      { -0.8, -0.36, 0.48 },
                                      { -0.48, 0.36, -0.8 } };

static double square(double x)
{
    return x * x;
}

static double lerp(double a, double b, double t)
{
    return a + (b - a) * t;
}

static double channel(struct color color, int i)
{
    return i == 0 ? color.r : i == 1 ? color.g : color.b;
}

static double schlick(double f0, double cosine)
{
    return lerp(f0, 1, pow(1 - cosine, 5));
}

static double isotropic_lobe(double alpha, struct vec3 light)
{
    const double a2 = square(alpha), h = vec3_normalize(vec3_add(light, VIEW)).z;
    return a2 / square(h * h * (a2 - 1) + 1) / (light.z + sqrt(lerp(square(light.z), 1, a2))) /
           (VIEW.z + sqrt(lerp(square(VIEW.z), 1, a2)));
}

/* Times pi, like the one above. */
static double anisotropic_lobe(const struct material *material, struct vec3 light)
{
    const double angle = radians(material->optics.anisotropy_rotation);
    const double ab = square(material->roughness);
    const double at = lerp(ab, 1, square(material->optics.anisotropy));
    const struct vec3 t = { cos(angle), sin(angle), 0 }, b = { -t.y, t.x, 0 };
    const struct vec3 h = vec3_normalize(vec3_add(light, VIEW));
    const double d = square(vec3_dot(t, h) / at) + square(vec3_dot(b, h) / ab) + square(h.z);
    const double hidden =
        light.z * hypot(hypot(at * vec3_dot(t, VIEW), ab * vec3_dot(b, VIEW)), VIEW.z) +
        VIEW.z * hypot(hypot(at * vec3_dot(t, light), ab * vec3_dot(b, light)), light.z);
    return fmin(0.5 / hidden, 1) / (at * ab * d * d);
}

static double gaussian_term(double peak, double middle, double variance, double phase, double shift)
{
    return peak * sqrt(2 * M_PI * variance) * cos(middle * phase + shift) *
           exp(-square(phase) * variance) / 1.0685e-7;
}

static double film_reflectance(const struct optics *optics, const double base[3], int i)
{
    static const struct vec3 to_rgb[] = { { 3.2404542, -1.5371385, -0.4985314 },
                                          { -0.9692660, 1.8760108, 0.0415560 },
                                          { 0.0556434, -0.2040259, 1.0572252 } };
    const double ior = optics->iridescence_ior;
    const double inside = sqrt(1 - (1 - square(VIEW.z)) / square(ior));
    double base_ior[3], shift[3];
    for (int k = 0; k < 3; k++) {
        base_ior[k] = (1 + sqrt(base[k] + 1e-4)) / (1 - sqrt(base[k] + 1e-4));
        shift[k] = base_ior[k] < ior ? 2 * M_PI : M_PI;
    }
    const double r12 = schlick(square((ior - 1) / (ior + 1)), VIEW.z);
    const double r23 = schlick(square((base_ior[i] - ior) / (base_ior[i] + ior)), inside);
    const double returned = square(1 - r12) * r23 / (1 - r12 * r23);
    double sum = r12 + returned;
    for (int m = 1; m <= 2; m++) {
        const double phase = 2 * M_PI * m * 2 * ior * optics->thickest_film * inside * 1e-9;
        const struct vec3 xyz = {
            gaussian_term(5.4856e-13, 1.6810e6, 4.3278e9, phase, m * shift[0]) +
                gaussian_term(9.7470e-14, 2.2399e6, 4.5282e9, phase, m * shift[0]),
            gaussian_term(4.4201e-13, 1.7953e6, 9.3046e9, phase, m * shift[1]),
            gaussian_term(5.2481e-13, 2.2084e6, 6.6121e9, phase, m * shift[2]),
        };
        sum += 2 * (returned - (1 - r12)) * pow(r12 * r23, m / 2.0) * vec3_dot(to_rgb[i], xyz);
    }
    return fmax(sum, 0);
}

static double fresnel_of(const struct material *material, bool metal, double cosine, int i)
{
    const struct optics *optics = &material->optics;
    const double plain = square((optics->ior - 1) / (optics->ior + 1));
    const double weight = metal ? 1 : optics->specular;
    double f0[3], base[3];
    for (int k = 0; k < 3; k++) {
        f0[k] = metal ? channel(material->color, k)
                      : fmin(plain * channel(optics->specular_color, k), 1);
        base[k] = weight * f0[k];
    }
    const double bare = weight * schlick(f0[i], cosine);
    return optics->iridescence > 0
               ? lerp(bare, film_reflectance(optics, base, i), optics->iridescence)
               : bare;
}

static float specified_light(const struct material *material, struct vec3 light, int i)
{
    const struct optics *optics = &material->optics;
    const bool behind = light.z < 0;
    light.z = fabs(light.z);
    const double cosine = vec3_dot(VIEW, vec3_normalize(vec3_add(light, VIEW)));
    double enters = 1;
    for (int k = 0; k < 3; k++)
        enters = fmin(enters, 1 - fresnel_of(material, false, cosine, k));
    const double alpha = square(material->roughness), color = channel(material->color, i);
    const double lobe =
        optics->anisotropy > 0 ? anisotropic_lobe(material, light) : isotropic_lobe(alpha, light);
    const double matt =
        behind ? optics->diffuse_transmission * channel(optics->diffuse_transmission_color, i)
               : (1 - optics->diffuse_transmission) * color;
    const double base =
        lerp(matt, behind ? color * isotropic_lobe(alpha, light) : 0, material->transmission);
    const double dielectric =
        enters * base + (behind ? 0 : fresnel_of(material, false, cosine, i) * lobe);
    const double metal = behind ? 0 : fresnel_of(material, true, cosine, i) * lobe;
    return (float)(lerp(dielectric, metal, material->metallic) * light.z);
}

static const float INTENSITY = 0.4f;

static struct scene *make_slanted_scene(struct vec3 light)
{
    struct scene *scene = make_scene(vec3_scale(VIEW, 10));
    scene->cameras.items->projection = PROJECTION_ORTHOGRAPHIC;
    add_light(scene, LIGHT_DIRECTIONAL, INTENSITY)->direction = vec3_scale(light, -1);
    return scene;
}

static void assert_as_specified(struct scene *scene, const struct material *drawn,
                                const struct material *meant, struct vec3 light, int simd)
{
    add_card(scene, (struct vec3){ -2, -2, 0 }, 4, 4, *drawn);
    struct picture picture = draw_scene(scene, simd, SIDE, SIDE);
    const struct color color = { specified_light(meant, light, 0), specified_light(meant, light, 1),
                                 specified_light(meant, light, 2) };
    assert_pixel(&picture, SIDE / 2, SIDE / 2, color_scale(color, INTENSITY), 2);
    free(picture.pixels);
    scene_destroy(scene);
}

static struct material base_material(void)
{
    struct material material = plain_material((struct color){ 0.3f, 0.1f, 0.05f });
    material.model = MATERIAL_PBR;
    material.roughness = 0.45f;
    return material;
}

enum { SAMPLE_COUNT = 10 };

static struct material sample_material(int sample)
{
    struct material all[SAMPLE_COUNT];
    for (int i = 0; i < SAMPLE_COUNT; i++)
        all[i] = base_material();
    all[0].optics.ior = 2.4f;
    all[1].optics.ior = 0;
    all[1].optics.specular_color = all[2].optics.specular_color = (struct color){ 0.2f, 0.6f, 2 };
    all[2].optics.specular = 0.5f;
    all[2].metallic = 0.3f;
    all[3].optics.iridescence = all[4].optics.iridescence = 1;
    all[3].optics.iridescence_ior = 1.9f;
    all[4].metallic = 1;
    all[4].optics.thickest_film = 550;
    all[5].metallic = all[6].metallic = 1;
    all[5].optics.anisotropy = all[6].optics.anisotropy = 0.7f;
    all[6].optics.anisotropy_rotation = 60;
    all[7].optics.diffuse_transmission = all[9].optics.diffuse_transmission = 0.6f;
    all[7].optics.diffuse_transmission_color = (struct color){ 0.1f, 0.9f, 0.4f };
    all[8].transmission = 1;
    all[9].transmission = 0.5f;
    return all[sample];
}

SIMD_TEST(each_extension_follows_its_specification, SAMPLE_COUNT)
{
    const struct material material = sample_material(_i % SAMPLE_COUNT);
    for (size_t i = 0; i < COUNT_OF(LIGHTS); i++)
        assert_as_specified(make_slanted_scene(LIGHTS[i]), &material, &material, LIGHTS[i],
                            _i / SAMPLE_COUNT);
}

static const uint32_t TEXEL = 0x99cc6633; /* alpha 0.6, red 0.8, green 0.4 and blue 0.2 */

/* What that texel does in a slot. */
static void apply_texel(struct material *material, enum map_slot slot)
{
    struct optics *optics = &material->optics;
    if (slot == MAP_TRANSMISSION)
        material->transmission *= 0.8f;
    if (slot == MAP_SPECULAR)
        optics->specular = 0.6f;
    if (slot == MAP_SPECULAR_COLOR)
        optics->specular_color = color_from_hex(TEXEL & 0xffffff);
    if (slot == MAP_IRIDESCENCE)
        optics->iridescence *= 0.8f;
    if (slot == MAP_IRIDESCENCE_THICKNESS)
        optics->thickest_film = (float)lerp(optics->thinnest_film, optics->thickest_film, 0.4);
    if (slot == MAP_ANISOTROPY) {
        optics->anisotropy *= 0.2f;
        optics->anisotropy_rotation += (float)(atan2(-0.2, 0.6) / radians(1));
    }
    if (slot == MAP_DIFFUSE_TRANSMISSION)
        optics->diffuse_transmission *= 0.6f;
    if (slot == MAP_DIFFUSE_TRANSMISSION_COLOR)
        optics->diffuse_transmission_color = color_from_hex(TEXEL & 0xffffff);
}

static const struct {
    enum map_slot slot;
    int sample;
} mapped[] = {
    { MAP_TRANSMISSION, 8 },          { MAP_SPECULAR, 0 },
    { MAP_SPECULAR_COLOR, 0 },        { MAP_IRIDESCENCE, 3 },
    { MAP_IRIDESCENCE_THICKNESS, 4 }, { MAP_ANISOTROPY, 6 },
    { MAP_DIFFUSE_TRANSMISSION, 7 },  { MAP_DIFFUSE_TRANSMISSION_COLOR, 9 },
};

LOOP_TEST(each_map_is_read_from_its_own_channels, COUNT_OF(mapped))
{
    struct material drawn = sample_material(mapped[_i].sample), meant = drawn;
    apply_texel(&meant, mapped[_i].slot);
    for (size_t i = 0; i < COUNT_OF(LIGHTS); i++) {
        struct scene *scene = make_slanted_scene(LIGHTS[i]);
        drawn.maps[mapped[_i].slot].image = add_image(scene, 1, 1, &TEXEL);
        assert_as_specified(scene, &drawn, &meant, LIGHTS[i], best_simd());
    }
}

TEST(a_leaf_does_not_shade_its_own_far_side)
{
    const struct material leaf = sample_material(7);
    struct scene *scene = make_slanted_scene(LIGHTS[2]);
    scene->settings.shadows = true;
    assert_as_specified(scene, &leaf, &leaf, LIGHTS[2], best_simd());
}

/* Each texel leans its own way. */
static int32_t add_fine_bumps(struct scene *scene)
{
    enum { TEXELS = 128 };
    static uint32_t pixels[TEXELS * TEXELS];
    uint64_t seed = 5;
    for (size_t i = 0; i < COUNT_OF(pixels); i++) {
        const struct vec3 n =
            vec3_normalize(vec3_add(random_point(&seed, 0.4), (struct vec3){ 0, 0, 1 }));
        pixels[i] = 0xff000000 | (uint32_t)(128 + 127 * n.x) << 16 |
                    (uint32_t)(128 + 127 * n.y) << 8 | (uint32_t)(128 + 127 * n.z);
    }
    return add_image(scene, TEXELS, TEXELS, pixels);
}

/* The pixels that jump when a polished, bumpy card slides by half of one. */
static int count_sparkles(bool antialias, int simd)
{
    enum { WIDE = 64 };
    struct scene *scene = make_flat_scene(WIDE, WIDE);
    ck_assert_int_eq(scene_light_as_studio(scene, NULL), 0);
    add_light(scene, LIGHT_DIRECTIONAL, 0.1f);
    scene->settings.specular_antialias = antialias;
    struct material metal = base_material();
    metal.metallic = 1;
    metal.roughness = 0.1f;
    metal.maps[MAP_NORMAL].image = add_fine_bumps(scene);
    add_card(scene, (struct vec3){ -1, -1, 0 }, WIDE + 2, WIDE + 2, metal);
    struct picture before = draw_scene(scene, simd, WIDE, WIDE);
    scene->cameras.items->eye.x += 0.5;
    scene->cameras.items->target.x += 0.5;
    struct picture after = draw_scene(scene, simd, WIDE, WIDE);
    int sparkles = 0;
    for (int i = 0; i < WIDE * WIDE; i++)
        sparkles += largest_difference(before.pixels[i], after.pixels[i]) > 48;
    free(before.pixels);
    free(after.pixels);
    scene_destroy(scene);
    return sparkles;
}

SIMD_TEST(a_fine_normal_map_does_not_sparkle, 1)
{
    ck_assert_int_lt(count_sparkles(true, _i), count_sparkles(false, _i) / 10);
}

static struct picture draw_polished_ball(uint32_t normal)
{
    enum { TEXELS = 256 };
    static uint32_t pixels[TEXELS * TEXELS];
    for (size_t i = 0; i < COUNT_OF(pixels); i++)
        pixels[i] = normal;
    struct scene *scene = make_scene((struct vec3){ 0, 0, 3 });
    ck_assert_int_eq(scene_light_as_studio(scene, NULL), 0);
    struct material metal = base_material();
    metal.metallic = 1;
    metal.roughness = 0.05f;
    metal.maps[MAP_NORMAL].image = add_image(scene, TEXELS, TEXELS, pixels);
    add_ball(scene, (struct vec3){ 0 }, 1, metal);
    struct picture picture = draw_scene(scene, best_simd(), 48, 48);
    scene_destroy(scene);
    return picture;
}

TEST(short_normals_in_a_map_do_not_cloud_a_polish_from_afar)
{
    struct picture whole = draw_polished_ball(0xff8080ff), cut = draw_polished_ball(0xff8080e8);
    ck_assert_double_gt(measure_psnr(&whole, &cut), 40);
    free(whole.pixels);
    free(cut.pixels);
}
