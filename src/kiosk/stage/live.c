#include "kiosk/stage/live.h"

#include <errno.h>

#include "base/log.h"
#include "load/setting.h"
#include "scene/property.h"

enum { MAX_VALUES = 4096 };

struct live_value {
    struct setting setting;
    char *key, *text;
    enum { VALUE_NOTED, VALUE_EASING, VALUE_REACHED } state;
    bool has_origin, is_prepared;
    double origin[4];
    double start, seconds;
    bool was_moving; /* when this value interrupted the last */
};

static void value_finish(struct live_value *value)
{
    free(value->setting.text);
    free(value->key);
    free(value->text);
}

void live_finish(struct live *live)
{
    for (size_t i = 0; i < live->values.count; i++)
        value_finish(&live->values.items[i]);
    ARRAY_FINISH(&live->values);
}

static bool copy_text(char **copy, const char *text)
{
    *copy = text ? strdup(text) : NULL;
    return *copy || !text;
}

static void take_place_of_old(struct live *live, struct live_value *value)
{
    for (size_t i = 0; i < live->values.count; i++) {
        struct live_value *old = &live->values.items[i];
        if (old->setting.property != value->setting.property ||
            old->setting.target != value->setting.target)
            continue;
        /* A jump that no frame has seen is still where the new value eases from. */
        const bool jumps = old->state == VALUE_NOTED && old->seconds == 0;
        value->has_origin = jumps || (old->state == VALUE_NOTED && old->has_origin);
        memcpy(value->origin, jumps ? old->setting.numbers : old->origin, sizeof value->origin);
        value->was_moving =
            old->state == VALUE_EASING || (old->state == VALUE_NOTED && old->was_moving);
        value->is_prepared = old->is_prepared;
        value_finish(old);
        memmove(old, old + 1, (--live->values.count - i) * sizeof *old);
        return;
    }
}

int live_set(struct live *live, const struct setting *setting, double seconds, const char *key,
             const char *text)
{
    struct live_value value = { *setting,
                                .seconds = property_eases(setting->property) ? seconds : 0 };
    if (!copy_text(&value.setting.text, setting->text) || !copy_text(&value.key, key) ||
        !copy_text(&value.text, text) || !ARRAY_RESERVE(&live->values, live->values.count + 1)) {
        value_finish(&value);
        return -ENOMEM;
    }
    take_place_of_old(live, &value);
    if (live->values.count == MAX_VALUES) {
        value_finish(&value);
        return -E2BIG;
    }
    live->values.items[live->values.count++] = value;
    return 0;
}

bool live_is_busy(const struct live *live)
{
    for (size_t i = 0; i < live->values.count; i++)
        if (live->values.items[i].state != VALUE_REACHED)
            return true;
    return false;
}

static int begin(struct live_value *value, struct scene *scene, double last_frame)
{
    if (!value->is_prepared && property_prepare(scene, &value->setting) < 0)
        return -ENOMEM;
    value->is_prepared = true;
    if (!value->has_origin)
        property_get(scene, &value->setting, value->origin);
    value->start = last_frame;
    value->state = VALUE_EASING;
    return 0;
}

static int advance(struct live_value *value, struct scene *scene, double now)
{
    const double t =
        now < value->start + value->seconds ? (now - value->start) / value->seconds : 1;
    struct setting setting = value->setting;
    if (t < 1)
        property_mix(&setting, value->origin,
                     value->was_moving ? t * (2 - t) : t * t * (3 - 2 * t));
    else
        value->state = VALUE_REACHED;
    return property_put(scene, &setting);
}

/* A value that interrupts another sets off at speed, and from the last frame. Otherwise one that is
 * updated for every frame would never get going. */
void live_apply(struct live *live, struct scene *scene, double now)
{
    for (size_t i = 0; i < live->values.count; i++) {
        struct live_value *value = &live->values.items[i];
        if (value->state == VALUE_REACHED)
            continue;
        const double start = value->was_moving ? live->last_applied : now;
        if ((value->state == VALUE_NOTED && begin(value, scene, start) < 0) ||
            advance(value, scene, now) < 0) {
            log_error("out of memory for a new value");
            value->state = VALUE_REACHED;
        }
    }
    live->last_applied = now;
}

void live_carry_over(struct live *live, const struct scene *scene)
{
    struct live old = *live;
    *live = (struct live){ 0 };
    for (size_t i = 0; i < old.values.count; i++) {
        const struct live_value *value = &old.values.items[i];
        struct setting setting;
        if (value->key && setting_parse(&setting, scene, value->key, value->text, NULL) == 0) {
            live_set(live, &setting, 0, value->key, value->text);
            free(setting.text);
        }
    }
    live_finish(&old);
}
