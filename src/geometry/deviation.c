/* Each vertex that was removed is compared with the nearest point of what is left. That point is
 * found by walking from where a neighbour's was, so it lies on the same sheet and on the same side
 * of any seam. A walk that stops short only makes the error larger.
 *
 * Distance and the drift of a texture are lengths already. A change of normal or of colour is
 * multiplied by the size of the triangle that shows it: the wider a fault, the fainter it must be.
 */
#include "geometry/deviation.h"

#include <errno.h>
#include <float.h>

#include "base/array.h"
#include "base/macros.h"

enum { END = UINT16_MAX, LONGEST_WALK = 16, MOST_SWEEPS = 32 };

/* These were set by comparing pictures of smooth, noisy, painted and textured scans. The first
 * three weigh a change of the unit normal, one from black to white, and a texture's drift. */
static const float NORMAL_WEIGHT = 0.5f, COLOR_WEIGHT = 2, UV_WEIGHT = 2;
/* Of the root mean square of those changes, and of the worst. */
static const float MEAN_WEIGHT = 1.5f, PEAK_WEIGHT = 0.25f;
/* Triangles larger than this many times the error would save no time, and could spoil what is not
 * measured, such as tangents or the picture in a mirror. */
static const float LARGEST_SIZE = 16;

/* The strict error is this many times the usual one. A mean change beyond the smooth one shows in
 * hard light even on triangles the size of a pixel, and multiplies it further. */
static const float STRICTNESS = 4, SMOOTH_CHANGE = 0.03f, MOST_FOR_ROUGHNESS = 5;

static const float FOLDED_COSINE = -0.7f;

/* A squared distance that is less than the least error of any simplification. */
static const float NEGLIGIBLE = 4e-6f;

/* A point this little outside a triangle counts as inside. */
static const float EDGE_SLACK = 0.02f;

/* For each wedge, a list of the corners that lie on it. */
struct wedge_corners {
    uint16_t heads[SUBMESH_CORNERS], next[SUBMESH_CORNERS];
};

struct surveyor {
    const struct simplification *state;
    struct wedge_corners before, after;
    uint16_t found[SUBMESH_CORNERS]; /* for each wedge, a triangle of what is left; or END */
    uint16_t queue[SUBMESH_CORNERS];
    bool sampled[SUBMESH_CORNERS];
    float farthest, worst_look, look_squares, size_squares;
    uint32_t sample_count, sweep_count;
};

/* A point of a triangle. */
struct surface_point {
    const uint32_t *corners;
    float3 shares;
};

struct projection {
    uint32_t triangle;
    float3 shares;
    float square_distance;
    int exit; /* the corner opposite the edge that the point lies beyond; NONE inside */
};

static void list_corners(struct wedge_corners *lists, const struct simplification *state,
                         const uint32_t *indices, uint32_t count)
{
    memset(lists->heads, 0xff, state->wedge_count * sizeof *lists->heads);
    for (uint32_t corner = 0; corner < count; corner++) {
        uint16_t *head = &lists->heads[state->wedges[indices[corner]]];
        lists->next[corner] = *head;
        *head = (uint16_t)corner;
    }
}

static float3 blend(const float3 *values, struct surface_point point)
{
    return values[point.corners[0]] * point.shares[0] + values[point.corners[1]] * point.shares[1] +
           values[point.corners[2]] * point.shares[2];
}

static float twice_area(const struct simplification *state, const uint32_t *corners)
{
    const float3 origin = state->positions[corners[0]];
    return float3_length(
        float3_cross(state->positions[corners[1]] - origin, state->positions[corners[2]] - origin));
}

/* The shares of the nearest point on the edge opposite a corner. */
static float3 nearest_on_edge(const struct simplification *state, const uint32_t *corners,
                              int opposite, float3 point)
{
    static const float3 wholes[] = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } };
    static const uint8_t next[] = { 1, 2, 0, 1 };
    const int from = next[opposite], to = next[opposite + 1];
    const float3 start = state->positions[corners[from]];
    const float3 edge = state->positions[corners[to]] - start;
    const float along = float3_dot(point - start, edge) / (float3_dot(edge, edge) + FLT_MIN);
    return wholes[from] + (wholes[to] - wholes[from]) * CLAMP(along, 0, 1);
}

static struct projection project_onto(const struct simplification *state, uint32_t triangle,
                                      float3 point)
{
    const uint32_t *corners = &state->indices[3 * (size_t)triangle];
    const float3 a = state->positions[corners[0]] - point, b = state->positions[corners[1]] - point;
    const float3 c = state->positions[corners[2]] - point;
    const float3 normal = float3_cross(b - a, c - a);
    const float u = float3_dot(float3_cross(b, c), normal);
    const float v = float3_dot(float3_cross(c, a), normal);
    const float w = float3_dot(float3_cross(a, b), normal), sum = u + v + w;
    const int least = w < MIN(u, v) ? 2 : v < u;
    const bool inside = sum > FLT_MIN && MIN(MIN(u, v), w) > -EDGE_SLACK * sum;
    const float3 shares =
        inside ? (float3){ u, v, w } / sum : nearest_on_edge(state, corners, least, point);
    const float3 gap = a * shares[0] + b * shares[1] + c * shares[2];
    return (struct projection){ triangle, shares, float3_dot(gap, gap), inside ? NONE : least };
}

/* The triangle beyond the edge opposite a corner, or END. */
static uint32_t neighbour(const struct surveyor *surveyor, uint32_t triangle, uint32_t opposite)
{
    const uint32_t *wedges = surveyor->state->wedges, *indices = surveyor->state->indices;
    const uint32_t from = wedges[indices[3 * triangle + (opposite + 1) % 3]];
    const uint32_t to = wedges[indices[3 * triangle + (opposite + 2) % 3]];
    for (uint32_t at = surveyor->after.heads[to]; at != END; at = surveyor->after.next[at])
        if (wedges[indices[at % 3 == 2 ? at - 2 : at + 1]] == from)
            return at / 3;
    return END;
}

/* Folds and slivers can end a walk early, so try all that touches the best triangle so far. */
static struct projection search_around(const struct surveyor *surveyor, struct projection best,
                                       float3 point)
{
    const struct simplification *state = surveyor->state;
    for (uint32_t step = 0, center = END; step < LONGEST_WALK && center != best.triangle; step++) {
        center = best.triangle;
        for (uint32_t corner = 3 * center; corner < 3 * center + 3; corner++) {
            uint32_t at = surveyor->after.heads[state->wedges[state->indices[corner]]];
            for (int i = 0; at != END && i < LONGEST_WALK; at = surveyor->after.next[at], i++) {
                const struct projection here = project_onto(state, at / 3, point);
                if (here.square_distance < best.square_distance)
                    best = here;
            }
        }
    }
    return best;
}

static struct projection sweep_all(const struct simplification *state, struct projection best,
                                   float3 point)
{
    for (uint32_t triangle = 0; triangle < state->index_count / 3; triangle++) {
        const struct projection here = project_onto(state, triangle, point);
        if (here.square_distance < best.square_distance)
            best = here;
    }
    return best;
}

static struct projection locate(struct surveyor *surveyor, uint32_t start, float3 point)
{
    struct projection here = project_onto(surveyor->state, start, point), best = here;
    for (uint32_t step = 0, previous = END; here.exit != NONE && step < LONGEST_WALK; step++) {
        const uint32_t next = neighbour(surveyor, here.triangle, (uint32_t)here.exit);
        if (next == END || next == previous)
            break;
        previous = here.triangle;
        here = project_onto(surveyor->state, next, point);
        if (here.square_distance <= best.square_distance)
            best = here;
    }
    /* A sliver that stands on edge can seem to hold a point that is far from it. */
    if (best.exit != NONE || best.square_distance > surveyor->farthest / 2)
        best = search_around(surveyor, best, point);
    /* On a plane, triangles without area can bar the way. Make sure of a record that stands out. */
    if (best.square_distance > 4 * surveyor->farthest + NEGLIGIBLE &&
        surveyor->sweep_count++ < MOST_SWEEPS)
        best = sweep_all(surveyor->state, best, point);
    return best;
}

static float color_change(const struct submesh *submesh, struct surface_point was,
                          struct surface_point is)
{
    float3 change = { 0 };
    for (int k = 0; k < 3; k++) {
        const uint8_t *a = submesh->mesh->colors[submesh->sources[was.corners[k]]];
        const uint8_t *b = submesh->mesh->colors[submesh->sources[is.corners[k]]];
        change += (float3){ a[0], a[1], a[2], a[3] } * was.shares[k] -
                  (float3){ b[0], b[1], b[2], b[3] } * is.shares[k];
    }
    return sqrtf(float3_dot(change, change) / 3 + change[3] * change[3]) / UINT8_MAX;
}

/* As a share of the triangle's size, and at most 1. */
static float texture_drift(const struct submesh *submesh, float (*uvs)[2], struct surface_point was,
                           struct surface_point is)
{
    const float *origin = uvs[submesh->sources[is.corners[0]]];
    float3 drift = { 0 }, sides[3];
    for (int k = 0; k < 3; k++) {
        const float *a = uvs[submesh->sources[was.corners[k]]];
        const float *b = uvs[submesh->sources[is.corners[k]]];
        sides[k] = (float3){ b[0] - origin[0], b[1] - origin[1] };
        drift += (float3){ a[0] - origin[0], a[1] - origin[1] } * was.shares[k] -
                 sides[k] * is.shares[k];
    }
    const float area = fabsf(float3_cross(sides[1], sides[2])[2]);
    const float square = float3_dot(drift, drift) / (area + FLT_MIN);
    return square < 1 ? sqrtf(square) : 1;
}

/* Returns the triangle that now stands for the point. */
static uint32_t take_sample(struct surveyor *surveyor, struct surface_point was, uint32_t start)
{
    const struct simplification *state = surveyor->state;
    const struct mesh *mesh = state->submesh->mesh;
    const struct projection nearest = locate(surveyor, start, blend(state->positions, was));
    const struct surface_point is = { &state->indices[3 * (size_t)nearest.triangle],
                                      nearest.shares };
    float change = NORMAL_WEIGHT * float3_length(float3_normalize(blend(state->normals, was)) -
                                                 float3_normalize(blend(state->normals, is)));
    if (mesh->colors)
        change += COLOR_WEIGHT * color_change(state->submesh, was, is);
    for (int set = 0; set < 2; set++)
        if (mesh->uvs[set])
            change += UV_WEIGHT * texture_drift(state->submesh, mesh->uvs[set], was, is);
    const float square_size = twice_area(state, is.corners), look = change * sqrtf(square_size);
    surveyor->size_squares += square_size;
    surveyor->farthest = MAX(nearest.square_distance, surveyor->farthest);
    surveyor->worst_look = MAX(look, surveyor->worst_look);
    surveyor->look_squares += look * look;
    surveyor->sample_count++;
    return nearest.triangle;
}

/* Breadth first from the wedges that are left. */
static void sample_removed(struct surveyor *surveyor)
{
    const struct simplification *state = surveyor->state;
    uint32_t count = 0;
    for (uint32_t wedge = 0; wedge < state->wedge_count; wedge++) {
        const uint32_t corner = surveyor->after.heads[wedge];
        surveyor->found[wedge] = corner == END ? END : (uint16_t)(corner / 3);
        surveyor->queue[count] = (uint16_t)wedge;
        count += corner != END;
    }
    for (uint32_t i = 0; i < count && count < state->wedge_count; i++) {
        const uint32_t from = surveyor->queue[i];
        for (uint32_t at = surveyor->before.heads[from]; at != END;
             at = surveyor->before.next[at]) {
            const uint32_t vertex = state->submesh->indices[at % 3 == 2 ? at - 2 : at + 1];
            const uint32_t wedge = state->wedges[vertex];
            if (surveyor->found[wedge] != END)
                continue;
            const struct surface_point was = { (uint32_t[]){ vertex, vertex, vertex }, { 1 } };
            /* On a crease, which of its normals a point should have is a matter of chance. */
            const struct projection nearest =
                state->others[vertex] != vertex
                    ? locate(surveyor, surveyor->found[from], state->positions[vertex])
                    : (struct projection){ take_sample(surveyor, was, surveyor->found[from]) };
            surveyor->farthest = MAX(nearest.square_distance, surveyor->farthest);
            surveyor->found[wedge] = (uint16_t)nearest.triangle;
            surveyor->queue[count++] = (uint16_t)wedge;
        }
    }
}

/* Beside creases, the middles of triangles are compared. Returns the size of what has vanished. */
static float sample_triangles(struct surveyor *surveyor)
{
    const struct simplification *state = surveyor->state;
    const struct submesh *submesh = state->submesh;
    memset(surveyor->sampled, 0, submesh->vertex_count * sizeof *surveyor->sampled);
    float vanished = 0;
    for (uint32_t i = 0; i < submesh->index_count; i += 3) {
        const uint32_t *corners = &submesh->indices[i];
        const uint32_t start = surveyor->found[state->wedges[corners[0]]];
        bool wanted = false;
        for (int k = 0; k < 3 && state->wedge_count < submesh->vertex_count; k++) {
            wanted |= state->others[corners[k]] != corners[k] && !surveyor->sampled[corners[k]];
            surveyor->sampled[corners[k]] = true;
        }
        if (start == END)
            vanished += twice_area(state, corners);
        else if (wanted && twice_area(state, corners) > 0)
            take_sample(surveyor, (struct surface_point){ corners, (float3){ 1, 1, 1 } / 3 },
                        start);
    }
    return sqrtf(vanished);
}

/* A triangle that has folded over shows its back, however well it fits. Returns the width
 * that the widest has on average. */
static float measure_folds(const struct simplification *state)
{
    float widest = 0;
    for (uint32_t i = 0; i < state->index_count; i += 3) {
        const uint32_t *corners = &state->indices[i];
        const float3 a = state->positions[corners[1]] - state->positions[corners[0]];
        const float3 b = state->positions[corners[2]] - state->positions[corners[0]];
        const float3 face = float3_cross(a, b);
        const float area = float3_length(face);
        for (int k = 0; k < 3; k++)
            if (float3_dot(face, state->normals[corners[k]]) < FOLDED_COSINE * area)
                widest = fmaxf(widest, area / fmaxf(float3_length(a), float3_length(b)));
    }
    return widest / 2;
}

int deviation_measure(const struct simplification *state, float errors[MEASURE_COUNT])
{
    struct surveyor *surveyor = allocate_uncleared(1, sizeof *surveyor);
    if (!surveyor)
        return -ENOMEM;
    surveyor->state = state;
    surveyor->farthest = surveyor->worst_look = surveyor->look_squares = surveyor->size_squares = 0;
    surveyor->sample_count = surveyor->sweep_count = 0;
    list_corners(&surveyor->before, state, state->submesh->indices, state->submesh->index_count);
    list_corners(&surveyor->after, state, state->indices, state->index_count);
    sample_removed(surveyor);
    const float vanished = sample_triangles(surveyor);
    const float mean_look = sqrtf(surveyor->look_squares / (float)MAX(surveyor->sample_count, 1));
    const float size = sqrtf(surveyor->size_squares / (float)MAX(surveyor->sample_count, 1));
    const float shape = fmaxf(sqrtf(surveyor->farthest), fmaxf(vanished, measure_folds(state)));
    const float look = fmaxf(MEAN_WEIGHT * mean_look, PEAK_WEIGHT * surveyor->worst_look);
    free(surveyor);
    errors[MEASURE_USUAL] = fmaxf(fmaxf(shape, look), size / LARGEST_SIZE);
    const float roughness = mean_look / (SMOOTH_CHANGE * size + FLT_MIN);
    errors[MEASURE_STRICT] =
        STRICTNESS * errors[MEASURE_USUAL] * CLAMP(roughness * roughness, 1, MOST_FOR_ROUGHNESS);
    return 0;
}
