/* What is left out of a scan that is sound in itself: by the author's box, or for its cost. */
#include "import/writing.h"

/* Rows of a .splat file, in a line along x. The format has y down, so they are shown along -x. */
static const char *put_row_of_splats(uint32_t count, float scale)
{
    FILE *file = start_file("a.splat");
    for (uint32_t i = 0; i < count; i++) {
        WRITE(file, float, (float)i, 0, 0, scale, scale, scale);
        WRITE(file, uint8_t, (uint8_t)(51 * i), 0, 0, 255, 255, 128, 128, 128);
    }
    fclose(file);
    return "a.splat";
}

static struct scene *load_cropped(const char *name, double from, double to, struct error *error)
{
    struct load_request request = DEFAULT_REQUEST;
    request.options.crop = &(struct box){ { from, -1, -1 }, { to, 1, 1 } };
    return try_load(name, request, error);
}

TEST(a_crop_keeps_the_splats_in_its_box_as_the_model_stands)
{
    struct error error;
    const struct scene *scene = load_cropped(put_row_of_splats(5, 0.1f), -3.5, -1.5, &error);
    ck_assert_ptr_nonnull(scene);
    const struct mesh *mesh = mesh_of(scene, 0);
    ck_assert_uint_eq(mesh->vertex_count, 2);
    ASSERT_NEAR(mesh->positions[1][0], 3);
    ASSERT_NEAR(mesh->splats[1].color[0], 0.6);
}

TEST(a_crop_keeps_the_points_in_its_box)
{
    struct error error;
    put("a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 2 5 0\n");
    struct scene *scene = load_cropped("a.obj", 0.5, 9, &error);
    ck_assert_ptr_nonnull(scene);
    ck_assert_uint_eq(census_at(scene, 0).points, 2);
}

TEST(a_crop_that_keeps_nothing_is_refused)
{
    struct error error;
    ck_assert_ptr_null(load_cropped(put_row_of_splats(5, 0.1f), 1, 2, &error));
    ASSERT_HOLDS(error.message, "nothing lies within \"crop\"");
}

TEST(a_crop_on_triangles_gets_a_warning)
{
    struct error error;
    put("a.obj", BOX_VERTICES BOX_FACES);
    const struct scene *scene = load_cropped("a.obj", 5, 6, &error);
    ck_assert_ptr_nonnull(scene);
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], "it is for points and splats");
}

TEST(splats_that_each_fill_the_picture_are_kept_only_up_to_a_number)
{
    const struct scene *scene = load(put_row_of_splats(25000, 30000));
    ck_assert_uint_eq(mesh_of(scene, 0)->vertex_count, 20000);
    ASSERT_HOLDS(scene->warnings.items[0], "5000 splats are left out");
}
