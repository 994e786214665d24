#include <errno.h>

#include "import/gltf/accessor.h"
#include "import/rigging.h"

static int read_property(const json_t *target)
{
    static const char *const paths[] = {
        [TRACK_NODE_TRANSLATE] = "translation",
        [TRACK_NODE_ROTATE] = "rotation",
        [TRACK_NODE_SCALE] = "scale",
        [TRACK_NODE_WEIGHTS] = "weights",
    };
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (!strcmp(gltf_string(target, "path"), paths[i]))
            return (int)i;
    return NONE;
}

static enum interpolation read_interpolation(const json_t *sampler)
{
    const char *name = gltf_string(sampler, "interpolation");
    if (!strcmp(name, "CUBICSPLINE"))
        return INTERPOLATION_CUBIC;
    return !strcmp(name, "STEP") ? INTERPOLATION_STEP : INTERPOLATION_LINEAR;
}

static int add_track(struct gltf *gltf, const json_t *sampler, struct track track)
{
    struct import *import = gltf->import;
    const struct node *node = &import->scene->nodes.items[track.target];
    track.width = track.property == TRACK_NODE_WEIGHTS  ? node->weight_count
                  : track.property == TRACK_NODE_ROTATE ? 4
                                                        : 3;
    track.interpolation = read_interpolation(sampler);
    struct accessor times, values;
    int result = accessor_open(gltf, json_object_get(sampler, "input"), 1, &times);
    if (result < 0 ||
        (result = accessor_open(gltf, json_object_get(sampler, "output"), 1, &values)) < 0)
        return result;
    track.key_count = times.count;
    const uint64_t count = (uint64_t)track.key_count * track.width *
                           (track.interpolation == INTERPOLATION_CUBIC ? 3 : 1);
    if (count == 0 || count > (uint64_t)values.count * values.width) {
        if (track.width > 0)
            import_warn(import,
                        "animations[%d]: a channel is left out, since it lacks keys or values",
                        track.clip);
        return 0;
    }
    result = rigging_allocate_keys(import, &track);
    if (result < 0)
        return result;
    for (size_t i = 0; i < track.key_count; i++)
        track.times[i] = accessor_get(&times, i, 0);
    for (size_t i = 0; i < count; i++)
        track.values[i] = accessor_get(&values, i / values.width, i % values.width);
    rigging_add_track(import, &track);
    return 0;
}

static int read_channel(struct gltf *gltf, const json_t *animation, const json_t *channel,
                        int32_t clip)
{
    const json_t *target = json_object_get(channel, "target"),
                 *reference = json_object_get(target, "node");
    const int property = read_property(target);
    if (!reference || property == NONE)
        return 0;
    const struct gltf_item *node = gltf_follow(gltf, GLTF_NODES, reference);
    if (!node)
        return -EINVAL;
    if (node->index == NONE)
        return 0;
    const json_t *sampler = json_array_get(json_object_get(animation, "samplers"),
                                           (size_t)gltf_size(channel, "sampler"));
    /* Weights belong to whichever nodes show the mesh: this one or its instances. */
    const struct part_run targets =
        property == TRACK_NODE_WEIGHTS ? node->run : (struct part_run){ (uint32_t)node->index, 1 };
    int result = import_spend(gltf->import, RESOURCE_BYTES, targets.count * sizeof(struct track));
    if (property != TRACK_NODE_WEIGHTS)
        rigging_free_transform(&gltf->import->scene->nodes.items[node->index].transform);
    for (uint32_t i = 0; i < targets.count && result == 0; i++)
        result = add_track(gltf, sampler,
                           (struct track){ .clip = clip,
                                           .target = (int32_t)(targets.first + i),
                                           .property = property });
    return result;
}

int gltf_read_animations(struct gltf *gltf)
{
    const json_t *animations = json_object_get(gltf->root, "animations");
    int result = 0;
    for (size_t i = 0; i < json_array_size(animations) && result == 0; i++) {
        const json_t *animation = json_array_get(animations, i),
                     *channels = json_object_get(animation, "channels");
        const int32_t clip = rigging_add_clip(gltf->import, gltf_string(animation, "name"));
        result = MIN(clip, 0);
        for (size_t k = 0; k < json_array_size(channels) && result == 0; k++)
            result = read_channel(gltf, animation, json_array_get(channels, k), clip);
    }
    return result;
}
