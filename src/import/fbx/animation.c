/* Each number that moves has a curve with keys of its own. A track is made by sampling all the
 * curves that bear on it wherever one of them has a key. */
#include "import/fbx/animation.h"

#include "import/fbx/deformers.h"
#include "import/fbx/pose.h"
#include "import/rigging.h"

#define TICKS_PER_SECOND 46186158000.0
/* Tracks turn the shorter way and move in straight lines, so wide turns need further keys. */
#define DEGREES_PER_KEY 10.0
#define MOST_STEPS 360.0

struct fbx_clip {
    struct fbx *fbx;
    const struct fbx_object *stack;
    int32_t index;       /* NONE until it has a track */
    double start, stop;  /* in ticks, as the next are */
    ARRAY(double) times; /* of the track at hand */
};

static const char *const channel_names[FBX_CHANNEL_COUNT] = {
    "Lcl Translation", "Lcl Rotation", "Lcl Scaling", "Visibility", "DeformPercent",
};

int fbx_read_curves(struct fbx *fbx)
{
    for (size_t i = 0; i < fbx->objects.count; i++) {
        struct fbx_object *curve = &fbx->objects.items[i];
        if (!fbx_is(curve, "AnimationCurve"))
            continue;
        curve->times = fbx_array(&fbx->tree, curve->record, "KeyTime");
        curve->values = fbx_array(&fbx->tree, curve->record, "KeyValueFloat");
        curve->times.count = curve->values.count = MIN(curve->times.count, curve->values.count);
    }
    return fbx->tree.status;
}

bool fbx_visibility_changes(const struct fbx_object *model, bool is_visible)
{
    FBX_EACH (driver, model, "AnimationCurveNode") {
        if (driver->target.object != model ||
            strcmp(driver->target.property, channel_names[FBX_VISIBILITY]) != 0)
            continue;
        const struct fbx_object *curve = fbx_first(driver, "AnimationCurve");
        for (size_t i = 0; curve && i < curve->values.count; i++)
            if ((curve->values.items[i] > 0) != is_visible)
                return true;
    }
    return false;
}

static double sample_curve(const struct fbx_object *curve, double time, double fallback)
{
    if (!curve || curve->times.count == 0)
        return fallback;
    const double *times = curve->times.items, *values = curve->values.items;
    size_t low = 0, high = curve->times.count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(times[middle] <= time ? &low : &high) = middle;
    }
    if (high == curve->times.count || !(time > times[low]))
        return values[low];
    const double share = (time - times[low]) / (times[high] - times[low]);
    return values[low] + share * (values[high] - values[low]);
}

static struct vec3 sample_vector(const struct fbx_object *driver, double time, struct vec3 value)
{
    for (size_t i = 0; driver && i < driver->children.count; i++) {
        const struct fbx_link *link = &driver->children.items[i];
        double *part = !strcmp(link->property, "d|X")   ? &value.x
                       : !strcmp(link->property, "d|Y") ? &value.y
                       : !strcmp(link->property, "d|Z") ? &value.z
                                                        : NULL;
        if (part)
            *part = sample_curve(link->object, time, *part);
    }
    return value;
}

static double sample_scalar(const struct fbx_object *driver, double time, double fallback)
{
    return sample_curve(fbx_first(driver, "AnimationCurve"), time, fallback);
}

static void add_times(struct fbx_clip *clip, const struct fbx_object *driver)
{
    FBX_EACH (curve, driver, "AnimationCurve")
        for (size_t i = 0; i < curve->times.count; i++)
            PUSH(&clip->times, fmin(fmax(curve->times.items[i], clip->start), clip->stop));
}

static int compare_times(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static void sort_times(struct fbx_clip *clip)
{
    double *times = clip->times.items;
    if (clip->times.count == 0)
        return;
    qsort(times, clip->times.count, sizeof *times, compare_times);
    size_t kept = 1;
    for (size_t i = 1; i < clip->times.count; i++)
        if (times[i] != times[kept - 1])
            times[kept++] = times[i];
    clip->times.count = kept;
}

static void divide_turns(struct fbx_clip *clip, const struct fbx_object *driver)
{
    const struct vec3 zero = { 0 };
    for (size_t i = 1, count = clip->times.count; driver && i < count; i++) {
        const double from = clip->times.items[i - 1], to = clip->times.items[i];
        const double degrees = vec3_length(
            vec3_sub(sample_vector(driver, to, zero), sample_vector(driver, from, zero)));
        const int steps = (int)fmin(ceil(degrees / DEGREES_PER_KEY), MOST_STEPS);
        for (int step = 1; step < steps; step++)
            PUSH(&clip->times, from + (to - from) * step / steps);
    }
    sort_times(clip);
}

/* Adds a track with a key at each of the clip's times, and gives its values to fill in. */
static int add_track(struct fbx_clip *clip, struct track track, double **values)
{
    struct import *import = clip->fbx->import;
    if (clip->index == NONE) {
        char *name = fbx_decode(clip->stack->name);
        clip->index = rigging_add_clip(import, name);
        free(name);
        if (clip->index < 0)
            return clip->index;
    }
    track.clip = clip->index;
    track.key_count = (uint32_t)MIN(clip->times.count, MODEL_MAX_PRIMITIVES);
    clip->times.count = track.key_count;
    const int result = rigging_allocate_keys(import, &track);
    if (result < 0)
        return result;
    for (uint32_t i = 0; i < track.key_count; i++)
        track.times[i] = (clip->times.items[i] - clip->start) / TICKS_PER_SECOND;
    *values = track.values;
    rigging_add_track(import, &track);
    return 0;
}

static int add_motion(struct fbx_clip *clip, const struct fbx_object *model)
{
    const struct fbx_object *parent_scaling =
        fbx_compensates_scale(model) ? model->parent->drivers[FBX_SCALING] : NULL;
    clip->times.count = 0;
    for (int channel = FBX_TRANSLATION; channel <= FBX_SCALING; channel++)
        add_times(clip, model->drivers[channel]);
    add_times(clip, parent_scaling);
    if (clip->times.count == 0)
        return 0;
    sort_times(clip);
    divide_turns(clip, model->drivers[FBX_ROTATION]);
    double *values[TRACK_NODE_SCALE + 1];
    for (int property = TRACK_NODE_TRANSLATE; property <= TRACK_NODE_SCALE; property++) {
        const struct track track = { .target = model->index,
                                     .property = property,
                                     .interpolation = INTERPOLATION_LINEAR,
                                     .width = property == TRACK_NODE_ROTATE ? 4 : 3 };
        const int result = add_track(clip, track, &values[property]);
        if (result < 0)
            return result;
    }
    struct fbx_pose pose = fbx_pose_of(model);
    for (size_t i = 0; i < clip->times.count; i++) {
        const double time = clip->times.items[i];
        for (int channel = FBX_TRANSLATION; channel <= FBX_SCALING; channel++)
            pose.channels[channel] =
                sample_vector(model->drivers[channel], time, pose.channels[channel]);
        pose.parent_scale = sample_vector(parent_scaling, time, pose.parent_scale);
        const struct transform transform = fbx_pose_transform(&pose);
        memcpy(values[TRACK_NODE_TRANSLATE] + 3 * i, &transform.translate, sizeof(double[3]));
        memcpy(values[TRACK_NODE_ROTATE] + 4 * i, &transform.rotate, sizeof(double[4]));
        memcpy(values[TRACK_NODE_SCALE] + 3 * i, &transform.scale, sizeof(double[3]));
    }
    return 0;
}

/* No track hides a node, but one can scale it to nothing. */
static int add_switching(struct fbx_clip *clip, const struct fbx_object *model)
{
    const struct fbx_object *driver = model->drivers[FBX_VISIBILITY];
    clip->times.count = 0;
    add_times(clip, driver);
    sort_times(clip);
    if (model->switch_node == NONE || clip->times.count == 0)
        return 0;
    double *values = NULL;
    const struct track track = { .target = model->switch_node,
                                 .property = TRACK_NODE_SCALE,
                                 .interpolation = INTERPOLATION_STEP,
                                 .width = 3 };
    const int result = add_track(clip, track, &values);
    for (size_t i = 0; result == 0 && i < 3 * clip->times.count; i++)
        values[i] = sample_scalar(driver, clip->times.items[i / 3], 1) > 0;
    return result;
}

/* Where a channel passes from one shape to the next, its weights bend between the keys. */
static void divide_evenly(struct fbx_clip *clip)
{
    enum { STEPS = 16 };
    for (size_t i = 1, count = clip->times.count; i < count; i++) {
        const double from = clip->times.items[i - 1], to = clip->times.items[i];
        for (int step = 1; step < STEPS && to - from > TICKS_PER_SECOND / 20; step++)
            PUSH(&clip->times, from + (to - from) * step / STEPS);
    }
    sort_times(clip);
}

static int add_morphing(struct fbx_clip *clip, const struct fbx_instance *instance)
{
    const uint32_t width = clip->fbx->import->scene->nodes.items[instance->node].weight_count;
    bool has_stages = false;
    clip->times.count = 0;
    FBX_EACH_CHANNEL (channel, instance->geometry) {
        add_times(clip, channel->drivers[FBX_DEFORM_PERCENT]);
        has_stages |= fbx_count(channel, "Geometry") > 1;
    }
    if (width == 0 || clip->times.count == 0)
        return 0;
    sort_times(clip);
    if (has_stages)
        divide_evenly(clip);
    double *values = NULL;
    const struct track track = { .target = instance->node,
                                 .property = TRACK_NODE_WEIGHTS,
                                 .interpolation = INTERPOLATION_LINEAR,
                                 .width = width };
    const int result = add_track(clip, track, &values);
    for (size_t i = 0; result == 0 && i < clip->times.count; i++) {
        FBX_EACH_CHANNEL (channel, instance->geometry) {
            const double percent =
                sample_scalar(channel->drivers[FBX_DEFORM_PERCENT], clip->times.items[i],
                              fbx_channel_percent(channel));
            values = fbx_channel_weights(channel, percent, values);
        }
    }
    return result;
}

static bool has_motion(const struct fbx_object *driver)
{
    FBX_EACH (curve, driver, "AnimationCurve")
        for (size_t i = 1; i < curve->values.count; i++)
            if (curve->values.items[i] != curve->values.items[0])
                return true;
    return false;
}

static void assign_driver(struct fbx *fbx, const struct fbx_object *driver)
{
    struct fbx_object *target = driver->target.object;
    if (!target || !fbx_first(driver, "AnimationCurve"))
        return;
    int channel = 0;
    while (channel < FBX_CHANNEL_COUNT &&
           strcmp(driver->target.property, channel_names[channel]) != 0)
        channel++;
    if (channel < FBX_CHANNEL_COUNT && !target->drivers[channel])
        target->drivers[channel] = driver;
    else if (channel < FBX_CHANNEL_COUNT)
        import_warn(fbx->import, "further layers of animation are left out; bake them into one");
    else if ((fbx_is(target, "Material") || fbx_is(target, "Texture")) && has_motion(driver))
        import_warn(fbx->import, "the animation of materials and textures is left out");
}

/* A stack that gives no range runs from its first key to its last. */
static void start_clip(struct fbx_clip *clip)
{
    struct fbx *fbx = clip->fbx;
    for (size_t i = 0; i < fbx->objects.count; i++)
        memset(fbx->objects.items[i].drivers, 0, sizeof fbx->objects.items[i].drivers);
    double earliest = INFINITY;
    FBX_EACH (layer, clip->stack, "AnimationLayer") {
        FBX_EACH (driver, layer, "AnimationCurveNode") {
            assign_driver(fbx, driver);
            FBX_EACH (curve, driver, "AnimationCurve")
                earliest = curve->times.count ? fmin(earliest, curve->times.items[0]) : earliest;
        }
    }
    clip->start = fbx_scalar(clip->stack, "LocalStart", 0);
    clip->stop = fbx_scalar(clip->stack, "LocalStop", 0);
    if (clip->stop <= clip->start) {
        clip->start = isfinite(earliest) ? earliest : 0;
        clip->stop = (double)INT64_MAX;
    }
}

static int read_clip(struct fbx *fbx, const struct fbx_object *stack)
{
    struct fbx_clip clip = { fbx, stack, NONE };
    start_clip(&clip);
    int result = 0;
    for (size_t i = 0; i < fbx->objects.count && result == 0; i++) {
        const struct fbx_object *model = &fbx->objects.items[i];
        if (model->index != NONE && fbx_is(model, "Model"))
            result = add_motion(&clip, model) ?: add_switching(&clip, model);
    }
    for (size_t i = 0; i < fbx->instances.count && result == 0; i++)
        if (fbx->instances.items[i].node != NONE)
            result = add_morphing(&clip, &fbx->instances.items[i]);
    ARRAY_FINISH(&clip.times);
    return result;
}

int fbx_read_clips(struct fbx *fbx)
{
    int result = 0;
    for (size_t i = 0; i < fbx->objects.count && result == 0; i++)
        if (fbx_is(&fbx->objects.items[i], "AnimationStack"))
            result = read_clip(fbx, &fbx->objects.items[i]);
    return result;
}
