/* meshoptimizer collapses edges by quadric error (Garland and Heckbert, 1997). Its older versions
 * know nothing of attributes, and hold every vertex where more than two sets of them meet. So it is
 * shown the submesh without creases, and with colours as relief; afterwards each corner gets back
 * the normal that suits it, and the outcome is measured. */
#include "geometry/simplify.h"

#include <errno.h>
#include <float.h>
#include <meshoptimizer.h>

#include "base/array.h"
#include "base/macros.h"
#include "geometry/deviation.h"

enum { MOST_NORMALS_TRIED = 256 };

/* How high black to white stands, in lengths of a typical edge. */
static const float COLOR_RELIEF = 2;
static const float GENTLEST_SHARE = 0.55f;

struct wedge_key {
    float position[3];
    uint32_t mirrored;
    uint8_t color[4];
    float uvs[2][2];
};

struct simplifier {
    struct simplification state;
    struct wedge_key keys[SUBMESH_CORNERS];
    float shown[SUBMESH_CORNERS][3]; /* each wedge's position, as meshoptimizer sees it */
    uint32_t places[SUBMESH_CORNERS];
    float3 lifts[SUBMESH_CORNERS];
};

/* Areas of very large or very small models would leave the range of floats. Returns the unit. */
static float load_vertices(struct simplification *state)
{
    const struct submesh *submesh = state->submesh;
    const float3 origin = float3_load(submesh->positions[0]);
    const float unit = meshopt_simplifyScale(submesh->positions[0], submesh->vertex_count,
                                             sizeof *submesh->positions);
    const float scale = unit > FLT_MIN ? 1 / unit : 0;
    for (uint32_t i = 0; i < submesh->vertex_count; i++)
        state->positions[i] = (float3_load(submesh->positions[i]) - origin) * scale;
    float(*normals)[3] = submesh->mesh->normals;
    for (uint32_t i = 0; i < submesh->vertex_count; i++)
        state->normals[i] = normals ? float3_load(normals[submesh->sources[i]]) : (float3){ 0 };
    for (uint32_t i = 0; i < submesh->vertex_count; i++)
        state->normals[i] = float3_normalize(state->normals[i]);
    return unit;
}

static struct wedge_key make_key(const struct submesh *submesh, uint32_t vertex)
{
    const struct mesh *mesh = submesh->mesh;
    const uint32_t source = submesh->sources[vertex];
    struct wedge_key key = { .mirrored = mesh->tangents && mesh->tangents[source][3] < 0 };
    /* Adding zero turns -0 into 0. */
    float3_store(float3_load(submesh->positions[vertex]) + 0.0f, key.position);
    if (mesh->colors)
        memcpy(key.color, mesh->colors[source], sizeof key.color);
    for (int set = 0; set < 2; set++)
        if (mesh->uvs[set])
            memcpy(key.uvs[set], mesh->uvs[set][source], sizeof key.uvs[set]);
    return key;
}

static void find_wedges(struct simplifier *simplifier)
{
    struct simplification *state = &simplifier->state;
    const uint32_t count = state->submesh->vertex_count;
    for (uint32_t i = 0; i < count; i++)
        simplifier->keys[i] = make_key(state->submesh, i);
    meshopt_generateVertexRemap(state->wedges, NULL, count, simplifier->keys, count,
                                sizeof *simplifier->keys);
    /* Wedges are numbered in the order of their first vertices. */
    state->wedge_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t wedge = state->wedges[i];
        if (wedge == state->wedge_count) {
            state->members[state->wedge_count++] = state->others[i] = (uint16_t)i;
            memcpy(simplifier->shown[wedge], simplifier->keys[i].position, sizeof(float[3]));
        } else {
            state->others[i] = state->others[state->members[wedge]];
            state->others[state->members[wedge]] = (uint16_t)i;
        }
    }
}

/* Lifts each position along its normal by its colour, so that the edges of paint hold as those of
 * shape do. Wedges in one place rise together, or their seam would open. */
static void emboss_colors(struct simplifier *simplifier)
{
    const struct simplification *state = &simplifier->state;
    const uint32_t count = state->wedge_count;
    meshopt_generateVertexRemap(simplifier->places, NULL, count, simplifier->shown, count,
                                sizeof *simplifier->shown);
    const float height = COLOR_RELIEF / sqrtf((float)count) / UINT8_MAX;
    for (uint32_t wedge = 0; wedge < count; wedge++) {
        const uint32_t vertex = state->members[wedge];
        const uint8_t *color = simplifier->keys[vertex].color;
        /* Luma (Rec. 601), and opacity. */
        const float level = 0.299f * (float)color[0] + 0.587f * (float)color[1] +
                            0.114f * (float)color[2] + (float)(UINT8_MAX - color[3]);
        simplifier->lifts[simplifier->places[wedge]] =
            state->positions[vertex] + state->normals[vertex] * (level * height);
    }
    for (uint32_t wedge = 0; wedge < count; wedge++)
        float3_store(simplifier->lifts[simplifier->places[wedge]] + 0.0f, simplifier->shown[wedge]);
}

/* Triangles with two corners in one wedge have no area, and would pass for open edges. */
static void list_wedge_triangles(struct simplification *state)
{
    const struct submesh *submesh = state->submesh;
    state->index_count = 0;
    for (uint32_t i = 0; i < submesh->index_count; i += 3) {
        uint32_t *out = &state->indices[state->index_count];
        for (uint32_t k = 0; k < 3; k++)
            out[k] = state->wedges[submesh->indices[i + k]];
        state->index_count += out[0] != out[1] && out[1] != out[2] && out[2] != out[0] ? 3 : 0;
    }
}

static uint32_t closest_normal(const struct simplification *state, uint32_t first, float3 face)
{
    uint32_t best = first, vertex = state->others[first];
    for (int i = 0; vertex != first && i < MOST_NORMALS_TRIED; i++) {
        if (float3_dot(state->normals[vertex], face) > float3_dot(state->normals[best], face))
            best = vertex;
        vertex = state->others[vertex];
    }
    return best;
}

static void restore_creases(struct simplification *state)
{
    const bool creased = state->wedge_count < state->submesh->vertex_count;
    for (uint32_t i = 0; creased && i < state->index_count; i += 3) {
        uint32_t *corners = &state->indices[i];
        for (int k = 0; k < 3; k++)
            corners[k] = state->members[corners[k]];
        const float3 origin = state->positions[corners[0]];
        const float3 face = float3_cross(state->positions[corners[1]] - origin,
                                         state->positions[corners[2]] - origin);
        for (int k = 0; k < 3; k++)
            corners[k] = closest_normal(state, corners[k], face);
    }
}

/* Open edges and seams take about a triangle each, however coarse the rest. Where they are many, a
 * full step would wreck what lies between them. Euler's formula gives their number. */
static size_t choose_goal(const struct simplification *state, float share)
{
    const float triangles = (float)state->index_count / 3;
    const float edges = 2 * (float)state->wedge_count - triangles;
    return (size_t)fmaxf(share * triangles, fminf(1.5f * edges, GENTLEST_SHARE * triangles));
}

static int simplify(struct simplifier *simplifier, float share, float errors[MEASURE_COUNT])
{
    struct simplification *state = &simplifier->state;
    const struct submesh *submesh = state->submesh;
    const float unit = load_vertices(state);
    find_wedges(simplifier);
    if (submesh->mesh->colors)
        emboss_colors(simplifier);
    list_wedge_triangles(state);
    const size_t goal = 3 * choose_goal(state, share);
    if (state->index_count && isfinite(unit))
        state->index_count = (uint32_t)meshopt_simplify(
            state->indices, state->indices, state->index_count, simplifier->shown[0],
            state->wedge_count, sizeof *simplifier->shown, goal, FLT_MAX,
            meshopt_SimplifyLockBorder, NULL);
    if (!state->index_count || !isfinite(unit)) {
        state->index_count = submesh->index_count;
        memcpy(state->indices, submesh->indices, state->index_count * sizeof *state->indices);
        return 0;
    }
    restore_creases(state);
    const int status = deviation_measure(state, errors);
    for (int i = 0; i < MEASURE_COUNT; i++)
        errors[i] *= unit;
    return status;
}

int submesh_simplify(const struct submesh *submesh, float share, struct simplified *result)
{
    *result = (struct simplified){ 0 };
    struct simplifier *simplifier = allocate_uncleared(1, sizeof *simplifier);
    if (!simplifier)
        return -ENOMEM;
    struct simplification *state = &simplifier->state;
    state->submesh = submesh;
    const int status = simplify(simplifier, share, result->errors);
    result->index_count = state->index_count;
    result->indices = calloc(state->index_count, sizeof *result->indices);
    for (uint32_t i = 0; result->indices && i < state->index_count; i++)
        result->indices[i] = submesh->sources[state->indices[i]];
    free(simplifier);
    return result->indices ? status : -ENOMEM;
}
