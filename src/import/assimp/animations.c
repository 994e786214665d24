#include "import/assimp/animations.h"

#include "import/rigging.h"

#define USUAL_TICKS_PER_SECOND 25

/* NONE if a bone has no node; the mesh then stays as it was modelled. */
static int32_t add_skin(struct conversion *conversion, const struct aiMesh *mesh)
{
    const uint32_t count = MIN(mesh->mNumBones, MODEL_MAX_JOINTS);
    for (uint32_t i = 0; i < count; i++)
        if (dictionary_find(&conversion->nodes, "%s", mesh->mBones[i]->mName.data) == NONE) {
            import_warn(conversion->import, "a skin is left out, since a bone of it is missing");
            return NONE;
        }
    struct skin skin = { count, NEW(int32_t, count), NEW(struct affine, count) };
    for (uint32_t i = 0; i < count; i++) {
        skin.joints[i] = dictionary_find(&conversion->nodes, "%s", mesh->mBones[i]->mName.data);
        skin.inverse_binds[i] = assimp_affine(&mesh->mBones[i]->mOffsetMatrix);
    }
    return must(scene_add_skin(conversion->import->scene, &skin));
}

void assimp_convert_skins(struct conversion *conversion)
{
    for (uint32_t i = 0; i < conversion->source->mNumMeshes; i++) {
        const struct aiMesh *mesh = conversion->source->mMeshes[i];
        const bool is_skinned = conversion->meshes[i].run.count > 0 && mesh->mNumBones > 0;
        conversion->meshes[i].skin = is_skinned ? add_skin(conversion, mesh) : NONE;
    }
    for (size_t i = 0; i < conversion->instances.count; i++) {
        const struct assimp_instance *instance = &conversion->instances.items[i];
        conversion->import->scene->nodes.items[instance->node].skin =
            conversion->meshes[instance->mesh].skin;
    }
}

static void read_node_key(const struct aiNodeAnim *channel, struct track *track, size_t index)
{
    double *value = track->values + index * track->width;
    if (track->property == TRACK_NODE_ROTATE) {
        const struct aiQuatKey *key = &channel->mRotationKeys[index];
        track->times[index] = key->mTime;
        memcpy(value, (double[]){ key->mValue.x, key->mValue.y, key->mValue.z, key->mValue.w },
               sizeof(double[4]));
    } else {
        const struct aiVectorKey *key =
            (track->property == TRACK_NODE_SCALE ? channel->mScalingKeys : channel->mPositionKeys) +
            index;
        track->times[index] = key->mTime;
        memcpy(value, (double[]){ key->mValue.x, key->mValue.y, key->mValue.z }, sizeof(double[3]));
    }
}

static void add_in_seconds(struct import *import, const struct aiAnimation *animation,
                           struct track *track)
{
    const double rate =
        animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : USUAL_TICKS_PER_SECOND;
    for (uint32_t i = 0; i < track->key_count; i++)
        track->times[i] /= rate;
    rigging_add_track(import, track);
}

static int add_node_channel(struct conversion *conversion, const struct aiAnimation *animation,
                            const struct aiNodeAnim *channel, int32_t clip)
{
    struct import *import = conversion->import;
    const uint32_t counts[] = {
        [TRACK_NODE_TRANSLATE] = channel->mNumPositionKeys,
        [TRACK_NODE_ROTATE] = channel->mNumRotationKeys,
        [TRACK_NODE_SCALE] = channel->mNumScalingKeys,
    };
    const int32_t node = dictionary_find(&conversion->nodes, "%s", channel->mNodeName.data);
    for (size_t property = 0; node != NONE && property < COUNT_OF(counts); property++) {
        struct track track = { .clip = clip,
                               .target = node,
                               .property = (enum track_property)property,
                               .interpolation = INTERPOLATION_LINEAR,
                               .key_count = counts[property],
                               .width = property == TRACK_NODE_ROTATE ? 4 : 3 };
        if (track.key_count == 0)
            continue;
        const int result = rigging_allocate_keys(import, &track);
        if (result < 0)
            return result;
        for (uint32_t i = 0; i < track.key_count; i++)
            read_node_key(channel, &track, i);
        rigging_free_transform(&import->scene->nodes.items[node].transform);
        add_in_seconds(import, animation, &track);
    }
    return 0;
}

int assimp_convert_animations(struct conversion *conversion)
{
    int result = 0;
    for (uint32_t i = 0; i < conversion->source->mNumAnimations && result == 0; i++) {
        const struct aiAnimation *animation = conversion->source->mAnimations[i];
        char *name = assimp_text(&animation->mName);
        const int32_t clip = rigging_add_clip(conversion->import, name);
        free(name);
        result = MIN(clip, 0);
        for (uint32_t k = 0; k < animation->mNumChannels && result == 0; k++)
            result = add_node_channel(conversion, animation, animation->mChannels[k], clip);
        if (animation->mNumMeshChannels + animation->mNumMorphMeshChannels > 0)
            import_warn(conversion->import,
                        "the animation of morph targets is left out; export it as glTF");
    }
    return result;
}
