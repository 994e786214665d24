/* Joins tracks to what they drive. They are sampled in parallel, and then applied in their order,
 * since two may drive one thing. */
#include <errno.h>
#include <float.h>

#include "scene/rig.h"

enum { TRACKS_PER_TASK = 256 };

/* A run of doubles or floats within a node, camera, light or material. */
struct binding {
    void *address;
    size_t size;
    bool is_float;
    double low, high; /* a smooth curve overshoots its keys */
    uint32_t change;
};

#define DOUBLES(field, change) \
    ((struct binding){ &(field), sizeof(field), false, -DBL_MAX, DBL_MAX, change })
#define FLOATS(field, high, change) \
    ((struct binding){ &(field), sizeof(field), true, 0, high, change })

static struct binding bind(struct scene *scene, const struct track *track)
{
    struct node *nodes = scene->nodes.items;
    struct camera *cameras = scene->cameras.items;
    struct light *lights = scene->lights.items;
    struct material *materials = scene->materials.items;
    const int32_t i = track->target;
    switch (track->property) {
    case TRACK_NODE_TRANSLATE:
        return DOUBLES(nodes[i].transform.translate, CHANGED_NODES);
    case TRACK_NODE_ROTATE:
        return DOUBLES(nodes[i].transform.rotate, CHANGED_NODES);
    case TRACK_NODE_SCALE:
        return DOUBLES(nodes[i].transform.scale, CHANGED_NODES);
    case TRACK_NODE_WEIGHTS:
        return (struct binding){
            nodes[i].weights, nodes[i].weight_count * sizeof(float), true, -FLT_MAX, FLT_MAX,
            CHANGED_NODES
        };
    case TRACK_CAMERA_EYE:
        return DOUBLES(cameras[i].eye, 0);
    case TRACK_CAMERA_TARGET:
        return DOUBLES(cameras[i].target, 0);
    case TRACK_CAMERA_FOV:
        return (struct binding){ &cameras[i].fov, sizeof(double), false, 0.1, 179, 0 };
    case TRACK_LIGHT_POSITION:
        return DOUBLES(lights[i].position, 0);
    case TRACK_LIGHT_DIRECTION:
        return DOUBLES(lights[i].direction, 0);
    case TRACK_LIGHT_COLOR:
        return FLOATS(lights[i].color, FLT_MAX, 0);
    case TRACK_LIGHT_INTENSITY:
        return FLOATS(lights[i].intensity, FLT_MAX, 0);
    case TRACK_MATERIAL_COLOR:
        return FLOATS(materials[i].color, FLT_MAX, CHANGED_MATERIALS);
    case TRACK_MATERIAL_EMISSIVE:
        return FLOATS(materials[i].emissive, FLT_MAX, CHANGED_MATERIALS);
    case TRACK_MATERIAL_OPACITY:
        return FLOATS(materials[i].opacity, 1, CHANGED_MATERIALS);
    }
    return (struct binding){ 0 };
}

static size_t bound_width(const struct track *track, struct binding binding)
{
    return MIN(track->width, binding.size / (binding.is_float ? sizeof(float) : sizeof(double)));
}

static double read_bound(struct binding binding, size_t i)
{
    return binding.is_float ? ((float *)binding.address)[i] : ((double *)binding.address)[i];
}

static uint32_t write_track(struct scene *scene, uint32_t index, const double *values)
{
    const struct track *track = &scene->tracks.items[index];
    const struct binding binding = bind(scene, track);
    const double *value = &values[scene->rig->track_offsets.items[index]];
    bool changed = false;
    for (size_t i = 0; i < bound_width(track, binding); i++) {
        const double before = read_bound(binding, i);
        const double limited = CLAMP(value[i], binding.low, binding.high);
        if (binding.is_float)
            ((float *)binding.address)[i] = (float)limited;
        else
            ((double *)binding.address)[i] = limited;
        changed |= read_bound(binding, i) != before;
    }
    return changed ? binding.change : 0;
}

int tracks_prepare(struct scene *scene)
{
    struct rig *rig = scene->rig;
    if (!ARRAY_RESERVE(&rig->track_offsets, scene->tracks.count) ||
        !ARRAY_RESERVE(&rig->active_tracks, scene->tracks.count))
        return -ENOMEM;
    while (rig->track_offsets.count < scene->tracks.count) {
        const struct track *track = &scene->tracks.items[rig->track_offsets.count];
        const size_t offset = rig->rests.count, end = offset + track->width;
        if (!ARRAY_RESERVE(&rig->rests, end + 1) || !ARRAY_RESERVE(&rig->samples, end + 1))
            return -ENOMEM;
        const struct binding binding = bind(scene, track);
        for (size_t i = 0; i < bound_width(track, binding); i++)
            rig->rests.items[offset + i] = read_bound(binding, i);
        rig->rests.count = rig->samples.count = end;
        rig->track_offsets.items[rig->track_offsets.count++] = offset;
    }
    return 0;
}

void tracks_refresh(struct scene *scene)
{
    struct rig *rig = scene->rig;
    rig->active_tracks.count = 0;
    for (uint32_t i = 0; i < rig->track_offsets.count; i++) {
        const struct track *track = &scene->tracks.items[i];
        if (!scene->clips.items[track->clip].playing || !track->key_count)
            continue;
        rig->active_tracks.items[rig->active_tracks.count++] = i;
        if (bind(scene, track).change == CHANGED_NODES)
            rig->nodes.items[track->target].moving = true;
        else if (track->property == TRACK_CAMERA_EYE)
            scene->cameras.items[track->target].given |= CAMERA_EYE;
        else if (track->property == TRACK_CAMERA_TARGET)
            scene->cameras.items[track->target].given |= CAMERA_TARGET;
    }
}

struct sampling {
    const struct scene *scene;
    double seconds;
};

static void sample_some(void *data, uint32_t task, uint32_t worker)
{
    (void)worker;
    const struct sampling *sampling = data;
    const struct scene *scene = sampling->scene;
    struct rig *rig = scene->rig;
    const size_t first = (size_t)task * TRACKS_PER_TASK;
    for (size_t i = first; i < MIN(first + TRACKS_PER_TASK, rig->active_tracks.count); i++) {
        const uint32_t index = rig->active_tracks.items[i];
        const struct track *track = &scene->tracks.items[index];
        const struct clip *clip = &scene->clips.items[track->clip];
        track_sample(track, clip_time(clip, sampling->seconds), clip->repeat,
                     &rig->samples.items[rig->track_offsets.items[index]]);
    }
}

uint32_t tracks_apply(struct scene *scene, double seconds, struct pool *pool)
{
    const struct rig *rig = scene->rig;
    struct sampling sampling = { scene, seconds };
    pool_run(pool, sample_some, &sampling,
             (uint32_t)DIVIDE_UP(rig->active_tracks.count, TRACKS_PER_TASK));
    uint32_t changes = 0;
    for (size_t i = 0; i < rig->active_tracks.count; i++)
        changes |= write_track(scene, rig->active_tracks.items[i], rig->samples.items);
    return changes;
}

static bool is_rival(const struct scene *scene, int32_t clip, int32_t other)
{
    const struct clip *clips = scene->clips.items;
    return clips[clip].model != NONE && clips[other].model == clips[clip].model;
}

void scene_play_clip(struct scene *scene, int32_t clip, double seconds)
{
    struct clip *clips = scene->clips.items;
    for (uint32_t i = 0; i < scene->rig->track_offsets.count; i++) {
        const int32_t other = scene->tracks.items[i].clip;
        if (clips[other].playing && is_rival(scene, clip, other))
            write_track(scene, i, scene->rig->rests.items);
    }
    for (size_t other = 0; other < scene->clips.count; other++)
        clips[other].playing &= !is_rival(scene, clip, (int32_t)other);
    clips[clip].playing = true;
    clips[clip].start = seconds;
    scene_touch(scene);
}
