/* Where the default camera stands for a capture of Gaussian splats. */
#include "import/writing.h"

enum shape { NOTHING, BALL, BOX, OPEN_BOX, HAZE, GROUND };

/* Sizes are half sides; a ball and the ground have one radius. */
struct capture_piece {
    enum shape shape;
    int count;
    struct vec3 half, center;
};

static struct vec3 random_point(enum shape shape, struct vec3 half, uint64_t *seed, double *size)
{
    double p[3] = { 2 * random_share(seed) - 1, 2 * random_share(seed) - 1,
                    2 * random_share(seed) - 1 };
    const double areas[3] = { half.y * half.z, half.x * half.z, half.x * half.y };
    const double all = areas[0] + areas[1] + areas[2], pick = random_share(seed) * all;
    if (shape == BALL || shape == GROUND) {
        const double radius =
            shape == BALL ? half.x * sqrt(1 - p[1] * p[1]) : half.x * exp(2 * p[1] - 2);
        *size = shape == BALL ? 3.5 * half.x : 4 * radius;
        return (struct vec3){ radius * cos(M_PI * p[0]), shape == BALL ? half.x * p[1] : 0,
                              radius * sin(M_PI * p[0]) };
    }
    const int axis = (pick > areas[0]) + (pick > areas[0] + areas[1]);
    if (shape != HAZE)
        p[axis] = p[axis] < 0 || (shape == OPEN_BOX && axis == 1) ? -1 : 1;
    *size = shape == HAZE ? 1 : sqrt(8 * all);
    return (struct vec3){ p[0] * half.x, p[1] * half.y, p[2] * half.z };
}

/* The pieces are given upright, and stored upside down. */
static void put_capture(const struct capture_piece pieces[3])
{
    FILE *file = start_file("a.splat");
    uint64_t seed = 1;
    for (const struct capture_piece *piece = pieces; piece < pieces + 3; piece++) {
        for (int i = 0; i < piece->count; i++) {
            double size;
            const struct vec3 at =
                vec3_add(random_point(piece->shape, piece->half, &seed, &size), piece->center);
            const float scale = (float)(0.8 * size / sqrt(piece->count));
            WRITE(file, float, (float)-at.x, (float)-at.y, (float)at.z, scale, scale, scale);
            WRITE(file, uint8_t, 0, 200, 0, 230, 255, 128, 128, 128);
        }
    }
    fclose(file);
}

static struct view view_of(const char *path, const char *override)
{
    struct error error = { "" };
    const struct load_options options = { .overrides = &override,
                                          .override_count = override != NULL };
    struct scene *scene = load_scene(path, &options, &error);
    ck_assert_msg(scene, "%s", error.message);
    const struct view view = camera_view(scene, &scene->cameras.items[0], 0, 16.0 / 9);
    scene_destroy(scene);
    return view;
}

#define SUBJECT     \
    {               \
        BALL, 4000, \
        {           \
            1       \
        }           \
    }
#define ROOM          \
    {                 \
        BOX, 6000,    \
        {             \
            3, 1.3, 2 \
        }             \
    }

/* Each is to be seen about the origin, from between these distances. */
static const struct {
    struct capture_piece pieces[3];
    double nearest, furthest;
} captures[] = {
    { { SUBJECT }, 3, 5 },
    { { SUBJECT, { HAZE, 2500, { 9, 9, 9 } } }, 3, 6.5 },
    { { SUBJECT, { BALL, 120, { 0.2 }, { 15, 4, 0 } } }, 3, 5 },
    /* Within a sky, near or far, and within a landscape. */
    { { SUBJECT, { BALL, 4000, { 3 } } }, 1.3, 2.8 },
    { { SUBJECT, { BALL, 2000, { 30 } } }, 3, 5 },
    { { SUBJECT, { GROUND, 6000, { 50 }, { 0, -1, 0 } } }, 3, 20 },
    /* Two subjects, and things that are hollow but no rooms. */
    { { { BALL, 3000, { 1 }, { -3, 0, 0 } }, { BALL, 2000, { 1 }, { 3, 0, 0 } } }, 7, 15 },
    { { { BALL, 4000, { 4 } } }, 12, 20 },
    { { { BOX, 4000, { 1.5, 1.5, 1.5 } } }, 5, 12 },
    { { { BOX, 4000, { 0.3, 0.13, 0.2 } } }, 0.6, 2 },
    /* Rooms: bare, with floaters outside, with no ceiling, and small but with something in it. */
    { { ROOM }, 0.5, 1.8 },
    { { ROOM, { HAZE, 200, { 40, 40, 40 } } }, 0.5, 1.8 },
    { { { OPEN_BOX, 6000, { 3, 1.3, 2 } } }, 0.5, 1.8 },
    { { { BOX, 6000, { 0.6, 0.3, 0.5 } }, { BALL, 1500, { 0.12 } } }, 0.2, 0.45 },
};

LOOP_TEST(a_capture_is_seen_from_where_it_was_filmed, COUNT_OF(captures))
{
    put_capture(captures[_i].pieces);
    const struct view view = view_of("a.splat", NULL);
    ck_assert_double_lt(vec3_length(view.target), captures[_i].furthest / 8);
    ck_assert_double_gt(vec3_length(view.eye), captures[_i].nearest);
    ck_assert_double_lt(vec3_length(view.eye), captures[_i].furthest);
}

TEST(a_scene_has_the_last_word_on_a_room)
{
    put_capture((struct capture_piece[3]){ ROOM });
    ck_assert_double_eq(view_of("a.splat", NULL).fov, 60);
    ck_assert_double_eq(view_of("a.splat", "camera.fov=40").fov, 40);
    ck_assert_double_gt(vec3_length(view_of("a.splat", "camera.inside=false").eye), 6);
    ASSERT_VEC3(view_of("a.splat", "camera.eye=[0, 0, 9]").eye, 0, 0, 9);
    put("a.obj", BOX_VERTICES BOX_FACES);
    const struct vec3 eye = view_of("a.obj", "camera.inside=true").eye;
    ck_assert(box_holds((struct box){ { 0 }, { 1, 2, 3 } }, (struct box){ eye, eye }));
}

static const struct {
    const char *axis;
    struct vec3 turned;
} axes[] = { { "x", { -2, 1, 3 } },  { "y", { 1, 2, 3 } },    { "z", { 1, 3, -2 } },
             { "-x", { 2, -1, 3 } }, { "-y", { -1, -2, 3 } }, { "-z", { 1, -3, 2 } } };

LOOP_TEST(up_takes_either_end_of_an_axis, COUNT_OF(axes))
{
    put("a.xyz", "1 2 3\n");
    char text[64];
    snprintf(text, sizeof text, "nodes: [{model: a.xyz, up: %s}]", axes[_i].axis);
    put("a.yaml", text);
    const struct vec3 turned = axes[_i].turned;
    ASSERT_VEC3(view_of("a.yaml", "lights=[]").target, turned.x, turned.y, turned.z);
}
