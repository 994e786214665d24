#include "import/rigging.h"

#include <assimp/cimport.h>
#include <assimp/quaternion.h>

float vertex_add_influence(struct mesh *mesh, uint32_t vertex, uint16_t joint, float weight)
{
    if (!mesh->joints) {
        mesh->joints = NEW(uint16_t[4], mesh->vertex_count);
        mesh->weights = NEW(float[4], mesh->vertex_count);
    }
    float *weights = mesh->weights[vertex];
    int lightest = 0;
    for (int i = 1; i < 4; i++)
        lightest = weights[i] < weights[lightest] ? i : lightest;
    const float lost = fminf(weight, weights[lightest]);
    if (weight > weights[lightest]) {
        weights[lightest] = weight;
        mesh->joints[vertex][lightest] = joint;
    }
    return lost;
}

void rigging_check_lost_weight(struct import *import, float weight)
{
    if (weight > 0.05f)
        import_warn(import, "a vertex follows only its four heaviest joints; others are left out");
}

int32_t rigging_add_clip(struct import *import, const char *name)
{
    const int result = import_spend(import, RESOURCE_ITEMS, 1);
    return result < 0 ? result
                      : must(scene_add_clip(import->scene, &(struct clip){ .name = name_copy(name),
                                                                           .model = ROOT_NODE }));
}

int rigging_allocate_keys(struct import *import, struct track *track)
{
    const uint64_t value_count = (uint64_t)track->key_count * track->width *
                                 (track->interpolation == INTERPOLATION_CUBIC ? 3 : 1);
    int result = import_spend(import, RESOURCE_ITEMS, 1);
    if (result == 0)
        result =
            import_spend(import, RESOURCE_BYTES, (value_count + track->key_count) * sizeof(double));
    if (result == 0) {
        track->times = NEW(double, track->key_count);
        track->values = NEW(double, (size_t)value_count);
    }
    return result;
}

void rigging_add_track(struct import *import, struct track *track)
{
    double latest = isfinite(track->times[0]) ? track->times[0] : 0;
    for (uint32_t i = 0; i < track->key_count; i++)
        track->times[i] = latest = fmax(latest, track->times[i]);
    struct clip *clip = &import->scene->clips.items[track->clip];
    clip->duration = fmax(clip->duration, latest);
    must(scene_add_track(import->scene, track));
}

void rigging_free_transform(struct transform *transform)
{
    if (affine_is_identity(&transform->matrix))
        return;
    float rows[4][4] = { [3] = { 0, 0, 0, 1 } };
    for (int i = 0; i < 12; i++)
        rows[i / 4][i % 4] = (float)transform->matrix.m[i / 4][i % 4];
    struct aiMatrix4x4 matrix;
    memcpy(&matrix, rows, sizeof matrix);
    struct aiVector3D scale, position;
    struct aiQuaternion rotation;
    aiDecomposeMatrix(&matrix, &scale, &rotation, &position);
    transform->translate = affine_column(&transform->matrix, 3);
    transform->rotate =
        quat_normalize((struct quat){ rotation.x, rotation.y, rotation.z, rotation.w });
    transform->scale = (struct vec3){ scale.x, scale.y, scale.z };
    transform->matrix = AFFINE_IDENTITY;
}

bool affine_is_identity(const struct affine *affine)
{
    for (int i = 0; i < 12; i++)
        if (affine->m[i / 4][i % 4] != (i / 4 == i % 4))
            return false;
    return true;
}
