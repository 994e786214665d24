#include "import/fbx/deformers.h"

#include "import/rigging.h"

/* Points that no bone holds follow one more joint, which is the mesh's own node. */
static int add_influences(struct fbx *fbx, const struct fbx_object *skin, uint32_t point_count,
                          const uint32_t *points, struct mesh *mesh)
{
    if (fbx_count(skin, "Cluster") >= MODEL_MAX_JOINTS)
        return import_fail(fbx->import, "too many joints: the limit is %d", MODEL_MAX_JOINTS - 1);
    struct mesh cage = { .vertex_count = point_count };
    uint16_t joint = 0;
    float lost = 0;
    FBX_EACH (cluster, skin, "Cluster") {
        const struct fbx_array indices = fbx_array(&fbx->tree, cluster->record, "Indexes"),
                               weights = fbx_array(&fbx->tree, cluster->record, "Weights");
        for (size_t i = 0; i < MIN(indices.count, weights.count); i++)
            if (indices.items[i] >= 0 && indices.items[i] < point_count)
                lost = fmaxf(lost, vertex_add_influence(&cage, (uint32_t)indices.items[i], joint,
                                                        (float)weights.items[i]));
        free(indices.items);
        free(weights.items);
        joint++;
    }
    for (uint32_t i = 0; cage.joints && i < mesh->vertex_count; i++) {
        const float *weights = cage.weights[points[i]];
        for (int k = 0; k < 4; k++)
            vertex_add_influence(mesh, i, cage.joints[points[i]][k], weights[k]);
        if (weights[0] == 0)
            vertex_add_influence(mesh, i, joint, 1);
    }
    mesh_finish(&cage);
    rigging_check_lost_weight(fbx->import, lost);
    return 0;
}

/* A shape lists only the points that it moves. NULL if it moves none. */
static void *spread_offsets(struct fbx *fbx, const struct fbx_object *shape, const char *name,
                            uint32_t point_count, const uint32_t *points, uint32_t vertex_count)
{
    const struct fbx_array indices = fbx_array(&fbx->tree, shape->record, "Indexes"),
                           values = fbx_array(&fbx->tree, shape->record, name);
    float(*by_point)[3] = NEW(float[3], point_count);
    bool moves = false;
    for (size_t i = 0; i < MIN(3 * indices.count, values.count); i++) {
        const double point = indices.items[i / 3];
        if (point >= 0 && point < point_count && values.items[i] != 0) {
            by_point[(size_t)point][i % 3] = (float)values.items[i];
            moves = true;
        }
    }
    float(*offsets)[3] = moves ? NEW(float[3], vertex_count) : NULL;
    for (uint32_t i = 0; moves && i < vertex_count; i++)
        memcpy(offsets[i], by_point[points[i]], sizeof *offsets);
    free(by_point);
    free(indices.items);
    free(values.items);
    return offsets;
}

static int add_targets(struct fbx *fbx, const struct fbx_object *geometry, uint32_t point_count,
                       const uint32_t *points, struct mesh *mesh)
{
    uint64_t count = 0;
    FBX_EACH_CHANNEL (channel, geometry)
        count += fbx_count(channel, "Geometry");
    if (count > MODEL_MAX_TARGETS)
        return import_fail(fbx->import, "too many morph targets: the limit is %d",
                           MODEL_MAX_TARGETS);
    const int result =
        import_spend(fbx->import, RESOURCE_BYTES, count * mesh->vertex_count * sizeof(float[3]));
    if (result < 0 || count == 0)
        return result;
    mesh->targets = NEW(struct morph_target, (size_t)count);
    FBX_EACH_CHANNEL (channel, geometry) {
        if (!channel->values.items)
            channel->values = fbx_array(&fbx->tree, channel->record, "FullWeights");
        FBX_EACH (shape, channel, "Geometry") {
            struct morph_target *target = &mesh->targets[mesh->target_count++];
            target->positions =
                spread_offsets(fbx, shape, "Vertices", point_count, points, mesh->vertex_count);
            if (mesh->normals)
                target->normals =
                    spread_offsets(fbx, shape, "Normals", point_count, points, mesh->vertex_count);
        }
    }
    return 0;
}

int fbx_deform_mesh(struct fbx *fbx, const struct fbx_object *geometry, uint32_t point_count,
                    const uint32_t *points, struct mesh *mesh)
{
    if (fbx_first(geometry, "VertexCacheDeformer"))
        import_warn(fbx->import, "animation from a vertex cache is left out");
    return add_influences(fbx, fbx_first(geometry, "Skin"), point_count, points, mesh)
               ?: add_targets(fbx, geometry, point_count, points, mesh);
}

/* A cluster's "Transform" takes the model's space into the bone's, as they were bound. */
static struct affine read_inverse_bind(struct fbx *fbx, const struct fbx_object *cluster,
                                       const struct affine *placing)
{
    const struct fbx_array columns = fbx_array(&fbx->tree, cluster->record, "Transform");
    struct affine matrix = AFFINE_IDENTITY;
    for (int i = 0; columns.count >= 16 && i < 12; i++)
        matrix.m[i % 3][i / 3] = columns.items[i / 3 * 4 + i % 3];
    free(columns.items);
    return affine_multiply(&matrix, placing);
}

int fbx_add_skin(struct fbx *fbx, const struct fbx_instance *instance, const struct affine *placing)
{
    const struct fbx_object *deformer = fbx_first(instance->geometry, "Skin");
    const uint32_t count = fbx_count(deformer, "Cluster") + 1;
    if (count == 1 || count > MODEL_MAX_JOINTS)
        return 0;
    const int result = import_spend(fbx->import, RESOURCE_BYTES, count * sizeof(struct affine));
    if (result < 0)
        return result;
    struct skin skin = { count, NEW(int32_t, count), NEW(struct affine, count) };
    for (size_t i = 0, cursor = 0; i < count; i++) {
        const struct fbx_object *cluster = fbx_next(deformer, "Cluster", &cursor);
        const struct fbx_object *bone = fbx_first(cluster, "Model");
        const bool is_bound = bone && bone->index != NONE;
        skin.joints[i] = is_bound ? bone->index : instance->node;
        skin.inverse_binds[i] =
            is_bound ? read_inverse_bind(fbx, cluster, placing) : AFFINE_IDENTITY;
    }
    struct scene *scene = fbx->import->scene;
    scene->nodes.items[instance->node].skin = must(scene_add_skin(scene, &skin));
    return 0;
}

double fbx_channel_percent(const struct fbx_object *channel)
{
    const double recorded = fbx_number(fbx_child(channel->record, "DeformPercent"), 0, 0);
    return recorded != 0 ? recorded : fbx_scalar(channel, "DeformPercent", 0);
}

/* The percentage at which a channel shows one of its shapes alone. For a single shape, Blender
 * fills FullWeights with something else. */
static double stop_of(const struct fbx_object *channel, uint32_t index, uint32_t count)
{
    return count > 1 && channel->values.count == count ? channel->values.items[index]
                                                       : 100.0 * (index + 1) / count;
}

double *fbx_channel_weights(const struct fbx_object *channel, double percent, double *weights)
{
    const uint32_t count = fbx_count(channel, "Geometry");
    if (count == 0)
        return weights;
    uint32_t next = 0;
    while (next + 1 < count && percent > stop_of(channel, next, count))
        next++;
    const double from = next > 0 ? stop_of(channel, next - 1, count) : 0;
    const double span = stop_of(channel, next, count) - from;
    memset(weights, 0, count * sizeof *weights);
    weights[next] = span != 0 ? (percent - from) / span : 1;
    if (next > 0)
        weights[next - 1] = 1 - weights[next];
    return weights + count;
}
