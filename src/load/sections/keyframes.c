/* `animate` and `clips`. */
#include <errno.h>

#include "load/sections/sections.h"

static const struct animated_property {
    enum animated kind;
    const char *key;
    enum track_property property;
    uint32_t width;
} properties[] = {
    { ANIMATED_NODE, "translate", TRACK_NODE_TRANSLATE, 3 },
    { ANIMATED_NODE, "rotate", TRACK_NODE_ROTATE, 4 },
    { ANIMATED_NODE, "scale", TRACK_NODE_SCALE, 3 },
    { ANIMATED_CAMERA, "eye", TRACK_CAMERA_EYE, 3 },
    { ANIMATED_CAMERA, "target", TRACK_CAMERA_TARGET, 3 },
    { ANIMATED_CAMERA, "fov", TRACK_CAMERA_FOV, 1 },
    { ANIMATED_LIGHT, "position", TRACK_LIGHT_POSITION, 3 },
    { ANIMATED_LIGHT, "direction", TRACK_LIGHT_DIRECTION, 3 },
    { ANIMATED_LIGHT, "color", TRACK_LIGHT_COLOR, 3 },
    { ANIMATED_LIGHT, "intensity", TRACK_LIGHT_INTENSITY, 1 },
    { ANIMATED_MATERIAL, "color", TRACK_MATERIAL_COLOR, 3 },
    { ANIMATED_MATERIAL, "emissive", TRACK_MATERIAL_EMISSIVE, 3 },
    { ANIMATED_MATERIAL, "opacity", TRACK_MATERIAL_OPACITY, 1 },
};

static const struct key clock_keys[] = {
    { "repeat",
      ONE_OF({ "loop", REPEAT_LOOP }, { "ping-pong", REPEAT_PING_PONG }, { "once", REPEAT_ONCE }),
      "What happens after the last keyframe.", INTO(struct clip, repeat) },
    { "speed", &type_positive, "2 runs twice as fast.", INTO(struct clip, speed) },
    { 0 },
};

static const struct key clip_keys[] = {
    { .include = clock_keys },
    { "autoplay", &type_bool, "False waits to be played.", INTO(struct clip, playing) },
    { 0 },
};

static const struct type type_interpolation = { CHOICES({ "step", INTERPOLATION_STEP },
                                                        { "linear", INTERPOLATION_LINEAR },
                                                        { "smooth", INTERPOLATION_SMOOTH }) };

const struct type type_clips = { TYPE_NAMED, .item = A_MAP(clip_keys) };

const struct key timing_keys[] = {
    { "interpolation", &type_interpolation, "How values pass from one keyframe to the next." },
    { .include = clock_keys },
    { "clip", &type_name, "One of `clips`, whose clock these keyframes follow." },
    { 0 },
};

const struct key time_keys[] = {
    { "time", &type_not_negative, "Seconds from the start.", .required = true },
    { 0 },
};

static int32_t add_clip(struct assembly *assembly, const struct value *map,
                        const struct value *name, double lead)
{
    struct clip clip = { .model = NONE, .playing = true, .start = -lead, .speed = 1 };
    value_store(map, clip_keys, &clip);
    return copy_name(name, &clip.name) < 0 ? -ENOMEM : scene_add_clip(assembly->scene, &clip);
}

int read_clips(struct assembly *assembly, const struct value *root)
{
    const struct value *clips = value_get(root, "clips");
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < value_count(clips); i++) {
        const struct pair *pair = &clips->pairs[i];
        status = assembly_define(&assembly->clips, &pair->key,
                                 add_clip(assembly, &pair->value, &pair->key, 0));
    }
    return status;
}

static void read_key_value(const struct value *value, const struct animated_property *property,
                           double *out)
{
    if (property->property == TRACK_NODE_ROTATE) {
        const struct quat rotation = value_rotation(value);
        memcpy(out, &rotation, sizeof rotation);
    } else if (value_text(value, "")[0] == '#') {
        const struct color color = value_color(value, color_grey(0));
        out[0] = color.r;
        out[1] = color.g;
        out[2] = color.b;
    } else {
        value_numbers(value, out, property->width);
    }
}

/* `track` holds all but the keys. */
static int add_track(struct assembly *assembly, const struct value *frames,
                     const struct animated_property *property, struct track track)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < frames->count; i++)
        count += value_get(&frames->items[i], property->key) != NULL;
    if (count == 0)
        return 0;
    track.property = property->property;
    track.width = property->width;
    track.times = calloc(count, sizeof *track.times);
    track.values = calloc(count, track.width * sizeof *track.values);
    if (!track.times || !track.values) {
        free(track.times);
        free(track.values);
        return -ENOMEM;
    }
    for (const struct value *frame = frames->items; track.key_count < count; frame++) {
        const struct value *value = value_get(frame, property->key);
        if (!value)
            continue;
        read_key_value(value, property, &track.values[(size_t)track.key_count * track.width]);
        track.times[track.key_count++] = value_number(value_get(frame, "time"), 0);
    }
    return scene_add_track(assembly->scene, &track) < 0 ? -ENOMEM : 0;
}

static struct vec3 written_angles(const struct value *rotate)
{
    const struct value *angle = value_get(rotate, "angle");
    return value_vec3(angle ? angle : rotate, (struct vec3){ 0 });
}

static bool turns_too_far(const struct value *from, const struct value *to)
{
    const struct vec3 turn = vec3_sub(written_angles(to), written_angles(from));
    return from->kind == to->kind && fmax(fabs(turn.x), fmax(fabs(turn.y), fabs(turn.z))) >= 360;
}

static int check_frames(struct assembly *assembly, const struct value *frames)
{
    int status = assembly_spend(assembly, frames, BUDGET_KEYFRAMES, frames->count);
    for (uint32_t i = 1; status == 0 && i < frames->count; i++) {
        const struct value *frame = &frames->items[i], *time = value_get(frame, "time");
        const struct value *from = value_get(frame - 1, "rotate"), *to = value_get(frame, "rotate");
        if (value_number(time, 0) <= value_number(value_get(frame - 1, "time"), 0))
            return document_fail(assembly->document, time,
                                 "time: each keyframe must be later than the one before");
        if (from && to && turns_too_far(from, to))
            status = assembly_warn(assembly, to,
                                   "rotations take the shorter way round, so a whole turn is "
                                   "lost; add keyframes between, or use spin");
    }
    return status;
}

static int find_clip(struct assembly *assembly, const struct value *animation, double lead,
                     int32_t *clip)
{
    const struct value *name = value_get(animation, "clip");
    if (!name) {
        *clip = add_clip(assembly, animation, NULL, lead);
        return MIN(*clip, 0);
    }
    for (const struct key *key = clock_keys; key->name; key++)
        if (value_get(animation, key->name))
            return document_fail(assembly->document, value_get(animation, key->name),
                                 "give \"%s\" to the clip, under \"clips\"", key->name);
    return assembly_find(assembly, &assembly->clips, name, "clip", clip);
}

static int read_one(struct assembly *assembly, const struct value *animation, enum animated kind,
                    int32_t target, double lead)
{
    const struct value *frames = value_get(animation, "keys");
    const struct choice *manner =
        value_choice(value_get(animation, "interpolation"), &type_interpolation);
    struct track track = {
        .target = target,
        .interpolation = manner ? (enum interpolation)manner->number : INTERPOLATION_LINEAR,
    };
    int status = check_frames(assembly, frames);
    if (status < 0 || (status = find_clip(assembly, animation, lead, &track.clip)) < 0)
        return status;
    struct clip *clip = &assembly->scene->clips.items[track.clip];
    const struct value *last = &frames->items[frames->count - 1];
    clip->duration = fmax(clip->duration, value_number(value_get(last, "time"), 0));
    for (size_t i = 0; status == 0 && i < COUNT_OF(properties); i++)
        if (properties[i].kind == kind)
            status = add_track(assembly, frames, &properties[i], track);
    return status;
}

/* A map's `animate` is one animation or a list of them. */
static uint32_t find_animations(const struct value *map, const struct value **first)
{
    const struct value *animate = value_get(map, "animate");
    *first = value_is(animate, VALUE_LIST) ? animate->items : animate;
    return value_is(animate, VALUE_MAP) ? 1 : value_count(animate);
}

int read_animation(struct assembly *assembly, const struct value *map, enum animated kind,
                   int32_t target, double lead)
{
    const struct value *animations;
    const uint32_t count = find_animations(map, &animations);
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < count; i++)
        status = read_one(assembly, &animations[i], kind, target, lead);
    return status;
}

double keyframe_count(const struct value *map)
{
    const struct value *animations;
    double count = 0;
    for (uint32_t i = find_animations(map, &animations); i > 0; i--)
        count += value_count(value_get(&animations[i - 1], "keys"));
    return count;
}

const struct value *first_keyframed(const struct value *map, const char *key)
{
    const struct value *animations, *value = NULL;
    const uint32_t count = find_animations(map, &animations);
    for (uint32_t i = 0; !value && i < count; i++) {
        const struct value *frames = value_get(&animations[i], "keys");
        for (uint32_t j = 0; !value && j < frames->count; j++)
            value = value_get(&frames->items[j], key);
    }
    return value;
}
