/* Morph targets and skins. Vertices are deformed into the space of their draw, not of the world:
 * floats stay precise there, and a figure that is merely carried about is not deformed again. */
#include <errno.h>

#include "scene/rig.h"

/* A whole group, so that no two workers write to one set of bounds. */
enum { CLUSTERS_PER_JOB = CLUSTER_GROUP };

static int add_deformation(struct scene *scene, uint32_t draw, uint32_t joints, uint32_t weights)
{
    struct rig *rig = scene->rig;
    struct deformation *deformation = ARRAY_APPEND(&rig->deformations);
    if (!deformation)
        return -ENOMEM;
    *deformation = (struct deformation){
        .draw = draw,
        .joint_count = joints,
        .weight_count = weights,
        .joints = allocate_aligned(joints, sizeof *deformation->joints),
        .weights = allocate_aligned(weights, sizeof *deformation->weights),
    };
    if (!deformation->joints || !deformation->weights ||
        clusters_init_copy(&deformation->clusters, scene->draws.items[draw].clusters))
        return -ENOMEM;
    for (uint32_t first = 0; first < deformation->clusters.count; first += CLUSTERS_PER_JOB) {
        struct deformation_job *job = ARRAY_APPEND(&rig->jobs);
        if (!job)
            return -ENOMEM;
        *job = (struct deformation_job){ (uint32_t)rig->deformations.count - 1, first };
    }
    rig->draws.items[draw].deforms = true;
    return 0;
}

static const struct geometry *geometry_of(const struct scene *scene, uint32_t draw)
{
    return &scene->geometries.items[scene->rig->draws.items[draw].geometry];
}

int deformations_prepare(struct scene *scene)
{
    for (uint32_t i = 0; i < scene->draws.count; i++) {
        const struct node *node = &scene->nodes.items[scene->draws.items[i].node];
        const struct mesh *mesh = &geometry_of(scene, i)->mesh;
        const bool skinned = node->skin != NONE && mesh_attributes(mesh) & MESH_SKIN;
        const uint32_t joints = skinned ? scene->skins.items[node->skin].joint_count : 0;
        const uint32_t weights = MIN(node->weight_count, mesh->target_count);
        if ((joints || weights) && add_deformation(scene, i, joints, weights))
            return -ENOMEM;
    }
    for (size_t i = 0; i < scene->rig->deformations.count; i++) {
        struct deformation *deformation = &scene->rig->deformations.items[i];
        scene->draws.items[deformation->draw].clusters = &deformation->clusters;
    }
    return 0;
}

void deformations_clear(struct rig *rig)
{
    for (size_t i = 0; i < rig->deformations.count; i++) {
        clusters_finish(&rig->deformations.items[i].clusters);
        free(rig->deformations.items[i].joints);
        free(rig->deformations.items[i].weights);
    }
    rig->deformations.count = rig->jobs.count = 0;
}

/* Rounding leaves specks where there should be zeros; they must not count as motion. */
static bool update_joint(struct joint_matrix *joint, const struct affine *matrix, double size)
{
    const double speck = 1e-9 * vec3_length(affine_column(matrix, 0));
    bool changed = false;
    for (int column = 0; column < 4; column++) {
        for (int row = 0; row < 3; row++) {
            const double exact = matrix->m[row][column];
            const float value = fabs(exact) < (column == 3 ? speck * size : speck) ? 0 : exact;
            changed |= value != joint->columns[column][row];
            joint->columns[column][row] = value;
        }
    }
    return changed;
}

static bool update_joints(struct scene *scene, struct deformation *deformation)
{
    struct draw *draw = &scene->draws.items[deformation->draw];
    const struct node *node = &scene->nodes.items[draw->node];
    const struct skin *skin = &scene->skins.items[node->skin];
    const struct box box = geometry_of(scene, deformation->draw)->clusters->box;
    struct affine into_draw;
    draw->world = node->world;
    if (!affine_invert(&node->world, &into_draw))
        draw->world = into_draw = AFFINE_IDENTITY;
    bool changed = false;
    for (uint32_t i = 0; i < deformation->joint_count; i++) {
        struct affine matrix =
            affine_multiply(&into_draw, &scene->nodes.items[skin->joints[i]].world);
        if (skin->inverse_binds)
            matrix = affine_multiply(&matrix, &skin->inverse_binds[i]);
        changed |= update_joint(&deformation->joints[i], &matrix,
                                vec3_length(vec3_sub(box.high, box.low)));
    }
    return changed;
}

static void update_inputs(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct scene *scene = data;
    struct deformation *deformation = &scene->rig->deformations.items[index];
    const int32_t node = scene->draws.items[deformation->draw].node;
    deformation->stale = !deformation->posed;
    if (deformation->posed && !scene->rig->nodes.items[node].shown)
        return;
    if (deformation->joint_count)
        deformation->stale |= update_joints(scene, deformation);
    for (uint32_t i = 0; i < deformation->weight_count; i++) {
        deformation->stale |= deformation->weights[i] != scene->nodes.items[node].weights[i];
        deformation->weights[i] = scene->nodes.items[node].weights[i];
    }
}

static uint32_t pack3(float3 v)
{
    return direction_pack((float[]){ v[0], v[1], v[2] });
}

static float3 turn(const struct joint_matrix *matrix, float3 v)
{
    return matrix->columns[0] * v[0] + matrix->columns[1] * v[1] + matrix->columns[2] * v[2];
}

/* By the inverse transpose, but for its length, so that a stretched joint keeps normals upright. */
static float3 turn_normal(const struct joint_matrix *matrix, float3 v)
{
    const float3 *columns = matrix->columns;
    const struct joint_matrix cofactors = { { float3_cross(columns[1], columns[2]),
                                              float3_cross(columns[2], columns[0]),
                                              float3_cross(columns[0], columns[1]) } };
    return turn(&cofactors, float3_dot(columns[0], cofactors.columns[0]) < 0 ? -v : v);
}

/* Weights need not add up to 1; a vertex with none follows its first joint. */
static struct joint_matrix blend_joints(const struct deformation *deformation,
                                        const struct mesh *mesh, uint32_t vertex)
{
    const float *weights = mesh->weights[vertex];
    const float sum = weights[0] + weights[1] + weights[2] + weights[3];
    struct joint_matrix blend = { 0 };
    for (int i = 0; i < 4; i++) {
        const uint32_t joint = MIN(mesh->joints[vertex][i], deformation->joint_count - 1);
        if (!(sum > 0))
            return deformation->joints[joint];
        for (int column = 0; column < 4; column++)
            blend.columns[column] +=
                deformation->joints[joint].columns[column] * (weights[i] / sum);
    }
    return blend;
}

static void add_offsets(float3 *values, const float (*offsets)[3], float weight,
                        const uint32_t *sources, uint32_t count)
{
    for (uint32_t i = 0; offsets && weight != 0 && i < count; i++)
        values[i] += float3_load(offsets[sources[i]]) * weight;
}

/* The vertices of one cluster on their way. */
struct deformed_cluster {
    const uint32_t *sources;
    uint32_t count;
    float3 positions[CLUSTER_VERTICES], normals[CLUSTER_VERTICES], tangents[CLUSTER_VERTICES];
};

static void add_target(struct deformed_cluster *deformed, const struct morph_target *target,
                       float weight)
{
    add_offsets(deformed->positions, target->positions, weight, deformed->sources, deformed->count);
    add_offsets(deformed->normals, target->normals, weight, deformed->sources, deformed->count);
    add_offsets(deformed->tangents, target->tangents, weight, deformed->sources, deformed->count);
}

static void deform_cluster(struct deformation *deformation, const struct mesh *mesh, uint32_t index)
{
    struct clusters *clusters = &deformation->clusters;
    const uint32_t first = clusters->items[index].first_vertex;
    struct deformed_cluster deformed = { &clusters->sources[first],
                                         clusters->items[index].vertex_count };
    add_target(&deformed, &(struct morph_target){ mesh->positions, mesh->normals }, 1);
    for (uint32_t i = 0; mesh->tangents && i < deformed.count; i++)
        deformed.tangents[i] = float3_load(mesh->tangents[deformed.sources[i]]);
    for (uint32_t i = 0; i < deformation->weight_count; i++)
        add_target(&deformed, &mesh->targets[i], deformation->weights[i]);
    for (uint32_t i = 0; i < deformed.count; i++) {
        float3 position = deformed.positions[i], normal = deformed.normals[i],
               tangent = deformed.tangents[i];
        if (deformation->joint_count) {
            const struct joint_matrix matrix = blend_joints(deformation, mesh, deformed.sources[i]);
            position = turn(&matrix, position) + matrix.columns[3];
            normal = turn_normal(&matrix, normal);
            tangent = turn(&matrix, tangent);
        }
        clusters->vertices[first + i] =
            (struct cluster_vertex){ { position[0], position[1], position[2] }, pack3(normal) };
        if (mesh->tangents) {
            uint32_t *packed = &clusters->surfaces[first + i].tangent;
            *packed = (pack3(tangent) & ~1U) | (*packed & 1);
        }
    }
    clusters_refit_one(clusters, index);
}

static void run_job(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    const struct scene *scene = data;
    const struct deformation_job job = scene->rig->jobs.items[index];
    struct deformation *deformation = &scene->rig->deformations.items[job.deformation];
    const uint32_t end = MIN(job.first_cluster + CLUSTERS_PER_JOB, deformation->clusters.count);
    for (uint32_t i = job.first_cluster; deformation->stale && i < end; i++)
        deform_cluster(deformation, &geometry_of(scene, deformation->draw)->mesh, i);
}

void deformations_pose(struct scene *scene, struct pool *pool)
{
    struct rig *rig = scene->rig;
    pool_run(pool, update_inputs, scene, (uint32_t)rig->deformations.count);
    pool_run(pool, run_job, scene, (uint32_t)rig->jobs.count);
    for (size_t i = 0; i < rig->deformations.count; i++) {
        struct deformation *deformation = &rig->deformations.items[i];
        struct draw *draw = &scene->draws.items[deformation->draw];
        if (deformation->stale) {
            clusters_refit_box(&deformation->clusters);
            deformation->posed = true;
            draw->revision++;
        }
        if (draw->visible)
            rig->moving_box =
                box_unite(box_transform(deformation->clusters.box, &draw->world), rig->moving_box);
    }
}
