/* What we take from libdraco against what its own tool does, on what Draco's encoder makes of
 * surfaces that we write. */
#include <fcntl.h>
#include <glob.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/hash.h"
#include "import/draco/draco.h"
#include "import/fixture.h"

/* Made with libdraco from a torus of 4 x 4 cells less one triangle, with the options that their
 * names tell. draco_encoder has no flags for most of those. */
#define SEEDS SOURCE_DIR "/tests/fuzz/seeds/draco/"
#define RUN(...) run((const char *[]){ __VA_ARGS__, NULL })
#define AMPLE ((struct draco_budget){ 1 << 20, 1 << 20, 1 << 30 })

/* As draco_encoder numbers an OBJ file's attributes; the seeds follow it. */
enum { POSITION_ID, UV_ID, NORMAL_ID, COLOR_ID };

/* A bumpy grid of cells. */
struct shape {
    int side;
    bool is_torus, is_bare; /* the second: positions only */
    int hole_odds;          /* one triangle in so many is missing; 0 for none */
    int chart_side;         /* in cells; there are seams between charts */
};

static void run(const char **arguments)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    int status = posix_spawnp(&child, arguments[0], &actions, NULL, (char **)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    ck_assert_msg(status == 0, "%s, of the package draco, cannot be run", arguments[0]);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(status == 0, "%s failed on %s", arguments[0], arguments[2]);
}

static int noise(int seed, int limit)
{
    return (int)((hash_word(hash_word(1, (uint64_t)seed), 1) >> 8) % (uint64_t)limit);
}

/* The normals are few, so that many fall on the edges and corners of the octahedron. */
static void put_corner(FILE *file, const struct shape *shape, int x, int y, int chart)
{
    const int period = shape->side + !shape->is_torus, vertex = y % period * period + x % period;
    if (shape->is_bare)
        fprintf(file, " %d", 1 + vertex);
    else
        fprintf(file, " %d/%d/%d", 1 + vertex, 1 + (vertex + chart) % (period * period),
                1 + noise(vertex + chart / 2, 64));
}

static void put_shape(const struct shape *shape)
{
    static const int corners[2][3][2] = { { { 0, 0 }, { 1, 0 }, { 1, 1 } },
                                          { { 0, 0 }, { 1, 1 }, { 0, 1 } } };
    scratch_enter();
    FILE *file = fopen("a.obj", "w");
    const int side = shape->side, period = side + !shape->is_torus;
    for (int i = 0; i < period * period; i++)
        fprintf(file, "v %d %d 0.%d\n", i % period, i / period, noise(i, 4) * 3);
    for (int i = 0; i < period * period && !shape->is_bare; i++)
        fprintf(file, "vt %d.%d %d\n", i % period, noise(i, 3), i / period);
    for (int i = 0; i < 64 && !shape->is_bare; i++)
        fprintf(file, "vn %d %d %d\n", i % 4 - 1, i / 4 % 4 - 2, i / 16 - 1);
    for (int i = 0; i < 2 * side * side; i++) {
        const int x = i / 2 % side, y = i / 2 / side;
        if (shape->hole_odds > 0 && noise(i, shape->hole_odds) == 0)
            continue;
        fputs("\nf", file);
        for (int k = 0; k < 3; k++)
            put_corner(file, shape, x + corners[i % 2][k][0], y + corners[i % 2][k][1],
                       x / shape->chart_side + y / shape->chart_side);
    }
    fclose(file);
}

static struct bytes read_whole(const char *path)
{
    struct bytes bytes;
    ck_assert_int_eq(file_read(&bytes, path, SIZE_MAX, NULL), 0);
    return bytes;
}

/* Moves past one element in a PLY file, if the mesh has the attribute. Floats may differ in their
 * last bit where a compiler fuses a multiplication with an addition. */
static bool element_matches(const struct draco_mesh *mesh, uint32_t id, uint32_t vertex,
                            const char **at)
{
    bool matches = true;
    for (uint32_t i = 0; i < mesh->attribute_count; i++) {
        const struct draco_attribute *attribute = &mesh->attributes[i];
        const size_t size = scalar_size(attribute->type);
        const char *ours = attribute->data + vertex * draco_element_size(attribute);
        for (uint32_t k = 0; attribute->id == id && k < attribute->width; k++, *at += size) {
            const double wanted = scalar_read(*at, attribute->type);
            matches &= fabs(scalar_read(ours + k * size, attribute->type) - wanted) <=
                       1e-6 * (1 + fabs(wanted));
        }
    }
    return matches;
}

static bool triangle_matches(const struct draco_mesh *mesh, const uint32_t *indices, bool has_uvs,
                             const char **at)
{
    bool matches = !memcmp(*at + 1, indices, 3 * sizeof *indices);
    *at += 1 + 3 * sizeof *indices + has_uvs; /* each list starts with its length */
    for (int k = 0; k < 3; k++)
        matches &= element_matches(mesh, UV_ID, indices[k], at);
    return matches;
}

/* Returns the number of vertices. */
static uint32_t assert_decoded_as_by_draco(const char *path)
{
    scratch_enter();
    RUN("draco_decoder", "-i", path, "-o", "a.ply");
    struct bytes packed = read_whole(path), ply = read_whole("a.ply");
    struct draco_mesh mesh;
    struct error error;
    ck_assert_msg(draco_mesh_init(&mesh, packed.data, packed.size, &AMPLE, &error) == 0, "%s: %s",
                  path, error.message);
    const char *at = strstr(ply.data, "end_header\n") + strlen("end_header\n");
    const bool has_uvs = strstr(ply.data, "texcoord");
    ck_assert_uint_eq(mesh.vertex_count, strtoul(strstr(ply.data, "vertex ") + 7, NULL, 10));
    ck_assert_uint_eq(mesh.index_count, 3 * strtoul(strstr(ply.data, "face ") + 5, NULL, 10));
    for (uint32_t i = 0; i < mesh.vertex_count; i++)
        if (!element_matches(&mesh, POSITION_ID, i, &at) ||
            !element_matches(&mesh, NORMAL_ID, i, &at) || !element_matches(&mesh, COLOR_ID, i, &at))
            ck_abort_msg("%s: vertex %u differs", path, i);
    for (uint32_t i = 0; i < mesh.index_count; i += 3)
        if (!triangle_matches(&mesh, &mesh.indices[i], has_uvs, &at))
            ck_abort_msg("%s: triangle %u differs", path, i / 3);
    ck_assert_ptr_eq(at, ply.data + ply.size);
    const uint32_t count = mesh.vertex_count;
    draco_mesh_finish(&mesh);
    bytes_finish(&packed);
    bytes_finish(&ply);
    return count;
}

/* From 1,000 triangles on, the higher levels code steps by valence. */
static const struct shape shapes[] = {
    { .side = 6, .chart_side = 6 },
    { .side = 24, .is_torus = true, .chart_side = 5 },
    { .side = 26, .is_torus = true, .hole_odds = 9, .chart_side = 3 },
    { .side = 12, .hole_odds = 2, .chart_side = 1 },
    { .side = 25, .is_torus = true, .is_bare = true, .hole_odds = 30, .chart_side = 1 },
};

/* Those between choose the same methods as one of these. */
static const int levels[] = { 0, 1, 3, 5, 6, 7, 9, 10 };

LOOP_TEST(every_level_decodes_as_draco_does, COUNT_OF(shapes))
{
    put_shape(&shapes[_i]);
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        char number[16], name[32];
        snprintf(number, sizeof number, "%d", levels[i]);
        snprintf(name, sizeof name, "level-%d.drc", levels[i]);
        RUN("draco_encoder", "-i", "a.obj", "-o", name, "-cl", number);
        assert_decoded_as_by_draco(name);
    }
}

TEST(a_surface_may_have_more_vertices_than_short_indices_reach)
{
    put_shape(&(struct shape){ .side = 256, .is_bare = true, .chart_side = 1 });
    RUN("draco_encoder", "-i", "a.obj", "-o", "a.drc", "-qp", "14");
    ck_assert_uint_eq(assert_decoded_as_by_draco("a.drc"), 257 * 257);
}

TEST(the_seeds_decode_as_draco_does)
{
    glob_t seeds;
    ck_assert_int_eq(glob(SEEDS "*", 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++)
        assert_decoded_as_by_draco(seeds.gl_pathv[i]);
    globfree(&seeds);
}

static void assert_refused(const struct bytes *packed, struct draco_budget budget,
                           const char *cause)
{
    struct draco_mesh mesh;
    struct error error;
    ck_assert_int_lt(draco_mesh_init(&mesh, packed->data, packed->size, &budget, &error), 0);
    ASSERT_HOLDS(error.message, cause);
}

TEST(every_partial_copy_is_refused)
{
    struct bytes packed = read_whole(SEEDS "valence.drc");
    for (struct bytes part = packed; part.size-- > 0;)
        assert_refused(&part, AMPLE, "byte ");
    bytes_finish(&packed);
}

static const struct {
    size_t offset;
    char value;
    const char *cause;
} edits[] = {
    { 0, 'd', "does not start with \"DRACO\"" },
    { 6, 1, "bitstream 2.1 is not supported" },
    { 7, 0, "point cloud" },
    { 8, 2, "method 2 is unknown" },
    { 11, 3, "it is damaged" },
    { 13, 32, "it is damaged" },
    { 14, 65, "too many attributes: the limit is 64" },
};

LOOP_TEST(what_is_not_supported_is_named, COUNT_OF(edits))
{
    struct bytes packed = read_whole(SEEDS "valence.drc");
    packed.data[edits[_i].offset] = edits[_i].value;
    assert_refused(&packed, AMPLE, edits[_i].cause);
    bytes_finish(&packed);
}

TEST(normals_that_the_encoder_has_spoilt_are_named)
{
    char stream[] = "DRACO\2\2\1\0\0\0" /* a mesh, in sequence */
                    "\1\3\1\0\1\2"      /* a triangle */
                    "\1\1\1\1\3\1\0\1"  /* normals of three signed bytes, coded as integers */
                    "\6";               /* predicted from the surface */
    assert_refused(&(struct bytes){ stream, sizeof stream - 1 }, AMPLE,
                   "spoilt its integer normals");
}

/* Each index is the same distance from the one before, which takes no bits at all. */
TEST(triangles_may_outnumber_the_bytes_that_hold_them)
{
    static const char stream[] = "DRACO\2\2\1\0\0\0" /* a mesh, in sequence */
                                 "\x64\xad\2"        /* 100 triangles, 301 vertices */
                                 "\0\1\2\3\7\1\x40"  /* differences, of which +1 is certain */
                                 "\1\0"              /* the coder's state */
                                 "\0";               /* no attributes */
    struct draco_mesh mesh;
    ck_assert_int_eq(draco_mesh_init(&mesh, stream, sizeof stream - 1, &AMPLE, NULL), 0);
    ck_assert_uint_eq(mesh.index_count, 300);
    ck_assert_uint_eq(mesh.indices[299], 300);
    draco_mesh_finish(&mesh);
}

LOOP_TEST(a_stream_keeps_to_its_budget, 2)
{
    struct bytes packed = read_whole(_i ? SEEDS "valence.drc" : SEEDS "level-0.drc");
    assert_refused(&packed, (struct draco_budget){ 30, 99, 9999 }, "triangles: the limit is 30");
    assert_refused(&packed, (struct draco_budget){ 31, 15, 9999 }, "vertices: the limit is 15");
    assert_refused(&packed, (struct draco_budget){ 31, 99, 9999, 8500 }, "data: the limit is 9999");
    bytes_finish(&packed);
}
