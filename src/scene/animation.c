#include "scene/animation.h"

#include <stddef.h>
#include <string.h>

#include "base/macros.h"
#include "scene/transform.h"

double clip_time(const struct clip *clip, double seconds)
{
    const double time = (seconds - clip->start) * clip->speed;
    if (!(clip->duration > 0))
        return 0;
    if (clip->repeat == REPEAT_ONCE) {
        const double from_start = clip->speed < 0 ? clip->duration + time : time;
        return CLAMP(from_start, 0, clip->duration);
    }
    const double period = clip->repeat == REPEAT_PING_PONG ? 2 * clip->duration : clip->duration;
    const double rest = fmod(time, period), phase = rest < 0 ? rest + period : rest;
    return phase > clip->duration ? period - phase : phase;
}

bool clip_is_running(const struct clip *clip, double seconds)
{
    if (!clip->playing || clip->speed == 0 || !(clip->duration > 0))
        return false;
    return clip->repeat != REPEAT_ONCE ||
           (seconds - clip->start) * fabs(clip->speed) < clip->duration;
}

/* The last key that is not after the time, or else the first. */
static uint32_t find_key(const struct track *track, double time)
{
    uint32_t low = 0, high = track->key_count;
    while (high - low > 1) {
        const uint32_t middle = low + (high - low) / 2;
        if (track->times[middle] <= time)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static const double *key_value(const struct track *track, size_t key)
{
    return &track->values[(track->interpolation == INTERPOLATION_CUBIC ? 3 * key + 1 : key) *
                          track->width];
}

static struct quat quat_at(const double *value)
{
    return (struct quat){ value[0], value[1], value[2], value[3] };
}

/* A quaternion and its negative are one rotation: -1 if `other` must be negated to lie near. */
static double sign_towards(const struct track *track, const double *value, const double *other)
{
    double dot = 0;
    for (int i = 0; track->property == TRACK_NODE_ROTATE && i < 4; i++)
        dot += value[i] * other[i];
    return dot < 0 ? -1 : 1;
}

static bool keys_match(const struct track *track, uint32_t a, uint32_t b)
{
    const double *first = key_value(track, a), *second = key_value(track, b);
    const double sign = sign_towards(track, first, second);
    for (uint32_t i = 0; i < track->width; i++)
        if (fabs(first[i] - sign * second[i]) > 1e-9)
            return false;
    return true;
}

/* Adds a multiple of the speed at a key of a Catmull-Rom spline. The spline comes to rest where a
 * value is held, and at its ends unless they meet in a loop. */
static void add_smooth_speed(const struct track *track, uint32_t key, enum repeat repeat,
                             double factor, double *value)
{
    const uint32_t last = track->key_count - 1;
    if ((key == 0 || key == last) && !(repeat == REPEAT_LOOP && keys_match(track, 0, last)))
        return;
    const uint32_t before = key == 0 ? last - 1 : key - 1, after = key == last ? 1 : key + 1;
    const double *times = track->times;
    const double span = times[before + 1] - times[before] + times[after] - times[after - 1];
    if (!(span > 0) || keys_match(track, key, before) || keys_match(track, key, after))
        return;
    const double *here = key_value(track, key);
    const double *from = key_value(track, before), *to = key_value(track, after);
    const double from_sign = sign_towards(track, here, from);
    const double to_sign = sign_towards(track, here, to);
    for (uint32_t i = 0; i < track->width; i++)
        value[i] += factor * (to_sign * to[i] - from_sign * from[i]) / span;
}

static void sample_spline(const struct track *track, uint32_t key, double t, enum repeat repeat,
                          double *value)
{
    const double *from = key_value(track, key), *to = key_value(track, key + 1);
    const bool smooth = track->interpolation == INTERPOLATION_SMOOTH;
    const double span = track->times[key + 1] - track->times[key];
    const double sign = smooth ? sign_towards(track, from, to) : 1;
    const double share = t * t * (3 - 2 * t);
    const double leaving = span * t * (1 - t) * (1 - t), arriving = span * t * t * (t - 1);
    for (uint32_t i = 0; i < track->width; i++)
        value[i] = from[i] + share * (sign * to[i] - from[i]);
    if (smooth) {
        add_smooth_speed(track, key, repeat, leaving, value);
        add_smooth_speed(track, key + 1, repeat, sign * arriving, value);
        return;
    }
    const double *out_tangent = from + track->width, *in_tangent = to - track->width;
    for (uint32_t i = 0; i < track->width; i++)
        value[i] += leaving * out_tangent[i] + arriving * in_tangent[i];
}

void track_sample(const struct track *track, double time, enum repeat repeat, double *value)
{
    const uint32_t key = find_key(track, time);
    const double *from = key_value(track, key), *times = &track->times[key];
    const bool between = key + 1 < track->key_count && time > times[0];
    const double t = between ? (time - times[0]) / (times[1] - times[0]) : 0;
    if (!between || track->interpolation == INTERPOLATION_STEP) {
        memcpy(value, from, track->width * sizeof *value);
    } else if (track->interpolation != INTERPOLATION_LINEAR) {
        sample_spline(track, key, t, repeat, value);
    } else if (track->property == TRACK_NODE_ROTATE) {
        const struct quat turned = quat_slerp(quat_at(from), quat_at(from + 4), t);
        memcpy(value, &turned, sizeof turned);
    } else {
        for (uint32_t i = 0; i < track->width; i++)
            value[i] = from[i] + t * (from[track->width + i] - from[i]);
    }
    if (track->property == TRACK_NODE_ROTATE) {
        const struct quat unit = quat_normalize(quat_at(value));
        memcpy(value, &unit, sizeof unit);
    }
}
