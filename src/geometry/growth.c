/* A meshlet grows by one vertex at a time, and takes every triangle that the vertex completes. Of
 * the vertices that would complete one, the next is the nearest to its middle, counting as nearer
 * those that would complete more or that have few triangles left. Each meshlet starts in the
 * tightest corner that the last one left, so that few scraps remain. */
#include "geometry/growth.h"

#include <errno.h>

#include "base/array.h"
#include "base/macros.h"
#include "geometry/float3.h"

enum { OUTSIDE = UINT8_MAX, MOST_CANDIDATES = 128, NO_VERTEX = UINT16_MAX };

/* A triangle as one of its corners sees it. */
struct wing {
    uint16_t next, previous;
    uint16_t triangle;
};

struct growing_vertex {
    uint16_t first_wing, wing_count;
    uint16_t left; /* triangles that no meshlet has yet */
    uint8_t slot;  /* in the meshlet; or OUTSIDE */
    uint8_t votes; /* the triangles that it would complete */
};

struct grower {
    const struct submesh *submesh;
    struct growing_vertex vertices[SUBMESH_CORNERS];
    struct wing wings[SUBMESH_CORNERS];
    bool taken[SUBMESH_TRIANGLES];
    uint16_t unfinished[SUBMESH_CORNERS]; /* vertices that may have triangles left */
    uint32_t unfinished_count, triangles_left;

    struct cluster *cluster;
    uint16_t members[CLUSTER_VERTICES];
    float3 sum; /* of their offsets from the first */
    uint16_t candidates[MOST_CANDIDATES];
    uint32_t candidate_count;

    ARRAY(struct cluster) clusters;
    ARRAY(uint32_t) sources;
};

static void list_wings(struct grower *grower, const uint32_t *indices, uint32_t count)
{
    struct growing_vertex *vertices = grower->vertices;
    memset(vertices, 0, grower->submesh->vertex_count * sizeof *vertices);
    memset(grower->taken, 0, count * sizeof *grower->taken);
    uint32_t used = 0, wings = 0;
    for (uint32_t i = 0; i < 3 * count; i++) {
        grower->unfinished[used] = (uint16_t)indices[i];
        used += vertices[indices[i]].left++ == 0;
    }
    for (uint32_t i = 0; i < used; i++) {
        struct growing_vertex *vertex = &vertices[grower->unfinished[i]];
        vertex->first_wing = (uint16_t)wings;
        vertex->slot = OUTSIDE;
        wings += vertex->left;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *corners = &indices[3 * (size_t)i];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            struct growing_vertex *vertex = &vertices[corners[k]];
            grower->wings[vertex->first_wing + vertex->wing_count++] =
                (struct wing){ (uint16_t)corners[(k + 1) % 3], (uint16_t)corners[(k + 2) % 3],
                               (uint16_t)i };
        }
    }
    grower->unfinished_count = used;
    grower->triangles_left = count;
}

static void take_triangle(struct grower *grower, uint32_t vertex, struct wing wing)
{
    struct cluster *cluster = grower->cluster;
    const uint32_t corners[3] = { vertex, wing.next, wing.previous };
    const uint32_t at = cluster->primitive_count++;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        cluster->corners[k][at] = grower->vertices[corners[k]].slot;
        grower->vertices[corners[k]].left--;
    }
    grower->taken[wing.triangle] = true;
    grower->triangles_left--;
}

static void vote_for(struct grower *grower, uint16_t candidate)
{
    struct growing_vertex *vertex = &grower->vertices[candidate];
    if (grower->candidate_count == MOST_CANDIDATES)
        return;
    grower->candidates[grower->candidate_count] = candidate;
    grower->candidate_count += vertex->votes == 0;
    vertex->votes += vertex->votes < UINT8_MAX;
}

static float3 offset_of(const struct grower *grower, uint32_t vertex)
{
    return float3_load(grower->submesh->positions[vertex]) -
           float3_load(grower->submesh->positions[grower->members[0]]);
}

static void add_vertex(struct grower *grower, uint16_t index)
{
    struct growing_vertex *vertex = &grower->vertices[index];
    if (vertex->slot != OUTSIDE)
        return;
    vertex->slot = (uint8_t)grower->cluster->vertex_count++;
    grower->members[vertex->slot] = index;
    grower->sum += offset_of(grower, index);
    const struct wing *wings = &grower->wings[vertex->first_wing];
    for (uint32_t i = 0, count = vertex->wing_count; i < count; i++) {
        const struct wing wing = wings[i];
        const bool has_next = grower->vertices[wing.next].slot != OUTSIDE;
        const bool has_previous = grower->vertices[wing.previous].slot != OUTSIDE;
        if (grower->taken[wing.triangle] || !(has_next | has_previous))
            continue;
        if (has_next != has_previous)
            vote_for(grower, has_next ? wing.previous : wing.next);
        else if (grower->cluster->primitive_count < CLUSTER_PRIMITIVES)
            take_triangle(grower, index, wing);
    }
}

/* Takes it off the list. */
static uint16_t choose_candidate(struct grower *grower)
{
    static const float handicaps[] = { 1, 1, 0.5f, 0.2f }; /* by votes */
    const float3 middle = float3_load(grower->submesh->positions[grower->members[0]]) +
                          grower->sum / (float)grower->cluster->vertex_count;
    uint64_t best = UINT64_MAX;
    for (uint32_t i = 0; i < grower->candidate_count; i++) {
        const struct growing_vertex vertex = grower->vertices[grower->candidates[i]];
        const float3 offset =
            float3_load(grower->submesh->positions[grower->candidates[i]]) - middle;
        const float score = float3_dot(offset, offset) * handicaps[MIN(vertex.votes, 3)] *
                            (float)MIN(vertex.left - vertex.votes + 1, 4);
        /* Positive floats order as their bits do, and a minimum of integers needs no branch. */
        uint32_t bits;
        memcpy(&bits, &score, sizeof bits);
        best = MIN((uint64_t)bits << 32 | i, best);
    }
    const uint16_t chosen = grower->candidates[(uint32_t)best];
    grower->candidates[(uint32_t)best] = grower->candidates[--grower->candidate_count];
    grower->vertices[chosen].votes = 0;
    return chosen;
}

/* The nearest vertex with triangles left. There must be one. */
static uint16_t find_nearest(struct grower *grower, uint32_t from)
{
    const float3 origin = float3_load(grower->submesh->positions[from]);
    uint32_t kept = 0, nearest = 0;
    float least = INFINITY;
    for (uint32_t i = 0; i < grower->unfinished_count; i++) {
        grower->unfinished[kept] = grower->unfinished[i];
        kept += grower->vertices[grower->unfinished[i]].left > 0;
    }
    grower->unfinished_count = kept;
    for (uint32_t i = 0; i < kept; i++) {
        const float3 offset =
            float3_load(grower->submesh->positions[grower->unfinished[i]]) - origin;
        nearest = float3_dot(offset, offset) < least ? i : nearest;
        least = MIN(float3_dot(offset, offset), least);
    }
    return grower->unfinished[nearest];
}

/* Adds the corners of one of a vertex's triangles that are left. */
static void sow(struct grower *grower, uint16_t seed)
{
    const struct wing *wing = &grower->wings[grower->vertices[seed].first_wing];
    while (grower->taken[wing->triangle])
        wing++;
    add_vertex(grower, seed);
    add_vertex(grower, wing->next);
    add_vertex(grower, wing->previous);
}

/* Whether a vertex lies so near the meshlet that taking it in will not loosen its box much. */
static bool is_close(const struct grower *grower, uint32_t vertex)
{
    const uint32_t count = grower->cluster->vertex_count;
    const float3 middle = grower->sum / (float)count, offset = offset_of(grower, vertex) - middle;
    float spread = 0;
    for (uint32_t i = 0; i < count; i++) {
        const float3 member = offset_of(grower, grower->members[i]) - middle;
        spread += float3_dot(member, member);
    }
    /* A whole meshlet's width, going by the spacing of these vertices. */
    return float3_dot(offset, offset) * (float)(count * count) < 16 * CLUSTER_VERTICES * spread;
}

static void grow(struct grower *grower, uint16_t seed)
{
    const struct cluster *cluster = grower->cluster;
    grower->sum = (float3){ 0 };
    sow(grower, seed);
    while (cluster->vertex_count < CLUSTER_VERTICES &&
           cluster->primitive_count < CLUSTER_PRIMITIVES && grower->triangles_left) {
        if (grower->candidate_count) {
            add_vertex(grower, choose_candidate(grower));
            continue;
        }
        if (cluster->vertex_count > CLUSTER_VERTICES * 3 / 4)
            break;
        seed = find_nearest(grower, grower->members[0]);
        if (!is_close(grower, seed))
            break;
        sow(grower, seed);
    }
}

/* Empties the meshlet, and returns the vertex of its rim that is most hemmed in, if any. */
static uint16_t harvest(struct grower *grower)
{
    uint16_t seed = NO_VERTEX;
    uint32_t fewest = UINT32_MAX;
    for (uint32_t i = 0; i < grower->cluster->vertex_count; i++) {
        struct growing_vertex *vertex = &grower->vertices[grower->members[i]];
        grower->sources.items[grower->sources.count++] =
            grower->submesh->sources[grower->members[i]];
        vertex->slot = OUTSIDE;
        if (vertex->left && vertex->left < fewest) {
            fewest = vertex->left;
            seed = grower->members[i];
        }
    }
    while (grower->candidate_count)
        grower->vertices[grower->candidates[--grower->candidate_count]].votes = 0;
    return seed;
}

static int grow_all(struct grower *grower)
{
    uint16_t seed = grower->unfinished[0];
    while (grower->triangles_left) {
        grower->cluster = ARRAY_APPEND(&grower->clusters);
        if (!grower->cluster ||
            !ARRAY_RESERVE(&grower->sources, grower->sources.count + CLUSTER_VERTICES))
            return -ENOMEM;
        grower->cluster->first_vertex = (uint32_t)grower->sources.count;
        grow(grower, seed != NO_VERTEX ? seed : find_nearest(grower, grower->members[0]));
        seed = harvest(grower);
    }
    return 0;
}

int meshlets_init_by_growth(struct meshlets *meshlets, const struct submesh *submesh,
                            uint32_t first, uint32_t count)
{
    *meshlets = (struct meshlets){ 0 };
    struct grower *grower = allocate_uncleared(1, sizeof *grower);
    if (!grower)
        return -ENOMEM;
    grower->submesh = submesh;
    grower->candidate_count = 0;
    memset(&grower->clusters, 0, sizeof grower->clusters);
    memset(&grower->sources, 0, sizeof grower->sources);
    list_wings(grower, &submesh->indices[3 * (size_t)first], count);
    const int result = grow_all(grower);
    *meshlets =
        (struct meshlets){ (uint32_t)grower->clusters.count, (uint32_t)grower->sources.count,
                           grower->clusters.items, grower->sources.items };
    free(grower);
    return result;
}
