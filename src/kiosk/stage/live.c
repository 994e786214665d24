#include "kiosk/stage/live.h"

#include <errno.h>

#include "base/log.h"
#include "load/setting.h"
#include "scene/paint.h"
#include "scene/property.h"
#include "scene/variants.h"

enum { MAX_VALUES = 4096 };

/* A value on its way. Paint has a weight, by which it fades in over what lies below and out again.
 */
struct live_point {
    double numbers[4];
    float weight;
};

struct live_value {
    struct setting setting;
    char *key, *text;
    enum { VALUE_NOTED, VALUE_EASING, VALUE_REACHED } state;
    bool has_origin, is_prepared;
    struct live_point origin, shown;
    double start, seconds;
    bool was_moving; /* when this value interrupted the last */
    bool is_lit;     /* a blink, just now */
    struct property_backup backup;
    struct paint_layer layer;
};

static bool is_blink(const struct setting *setting)
{
    return setting->property == PROPERTY_NODE_BLINK || setting->property == PROPERTY_ITEM_BLINK;
}

/* Whether scene/property.h can read and write it. */
static bool has_slot(const struct setting *setting)
{
    return !property_is_paint(setting->property) && !is_blink(setting) &&
           setting->property != PROPERTY_NODE_VARIANT;
}

static void value_finish(struct live_value *value)
{
    free(value->setting.text);
    free(value->key);
    free(value->text);
    free(value->backup.setting.text);
    paint_layer_finish(&value->layer);
}

void live_finish(struct live *live)
{
    for (size_t i = 0; i < live->values.count; i++)
        value_finish(&live->values.items[i]);
    ARRAY_FINISH(&live->values);
    readings_finish(&live->readings);
}

static bool copy_text(char **copy, const char *text)
{
    *copy = text ? strdup(text) : NULL;
    return *copy || !text;
}

static struct live_point goal_of(const struct live_value *value)
{
    struct live_point goal = { .weight = !value->setting.restores };
    memcpy(goal.numbers, value->setting.numbers, sizeof goal.numbers);
    return goal;
}

/* Turns a value to face a new setting, whose texts it takes over. */
static void redirect(struct live_value *value, struct setting setting, double seconds)
{
    const bool is_noted = value->state == VALUE_NOTED,
               is_paint = property_is_paint(setting.property);
    /* A jump that no frame has seen is still where the new value eases from. */
    const bool jumps = is_noted && value->seconds == 0 && (is_paint || !value->setting.restores);
    value->origin = jumps ? goal_of(value) : is_noted ? value->origin : value->shown;
    value->has_origin = is_paint || jumps || (is_noted && value->has_origin);
    value->was_moving = value->state == VALUE_EASING || (is_noted && value->was_moving);
    if (setting.restores && is_paint)
        memcpy(setting.numbers, value->origin.numbers, sizeof setting.numbers);
    property_inherit(&setting, &value->setting);
    free(value->setting.text);
    value->setting = setting;
    value->seconds = seconds;
    value->state = VALUE_NOTED;
}

static double seconds_for(const struct setting *setting, double seconds)
{
    /* A part cannot spin down to just the angle that the file gave it. */
    const bool stops = setting->restores && setting->property == PROPERTY_NODE_SPIN;
    return property_eases(setting->property) && !stops ? seconds : 0;
}

/* Moves the value for the same property and target, if there is one, to the end of the list. */
static struct live_value *renew(struct live *live, const struct setting *setting)
{
    struct live_value *items = live->values.items;
    for (size_t i = 0, count = live->values.count; i < count; i++) {
        if (items[i].setting.property != setting->property ||
            items[i].setting.target != setting->target)
            continue;
        const struct live_value found = items[i];
        memmove(&items[i], &items[i + 1], (count - 1 - i) * sizeof *items);
        items[count - 1] = found;
        return &items[count - 1];
    }
    return NULL;
}

static int note(struct live *live, const struct setting *setting, double seconds, char *key,
                char *text)
{
    struct live_value *value = renew(live, setting);
    if (value) {
        redirect(value, *setting, seconds);
        free(value->key);
        free(value->text);
    } else if (live->values.count == MAX_VALUES) {
        return -E2BIG;
    } else if ((value = ARRAY_APPEND(&live->values))) {
        *value =
            (struct live_value){ *setting, .has_origin = !has_slot(setting), .seconds = seconds };
        memcpy(value->origin.numbers, setting->numbers, sizeof setting->numbers);
    } else {
        return -ENOMEM;
    }
    value->key = key;
    value->text = text;
    return 0;
}

int live_set(struct live *live, const struct setting *setting, double seconds, const char *key,
             const char *text)
{
    if (setting->property == PROPERTY_INPUT) {
        readings_note(&live->readings, setting, seconds);
        return 0;
    }
    struct live_value copy = { *setting };
    const int result =
        copy_text(&copy.setting.text, setting->text) && copy_text(&copy.key, key) &&
                copy_text(&copy.text, text)
            ? note(live, &copy.setting, seconds_for(setting, seconds), copy.key, copy.text)
            : -ENOMEM;
    if (result < 0)
        value_finish(&copy);
    return result;
}

void live_restore_all(struct live *live, double seconds)
{
    for (size_t i = 0; i < live->values.count; i++) {
        struct live_value *value = &live->values.items[i];
        const struct setting back = { value->setting.property, value->setting.target,
                                      .restores = true };
        redirect(value, back, seconds_for(&back, seconds));
    }
    live->restores_controls = true;
    readings_repeat(&live->readings);
}

void live_lift_paint(struct live *live, struct scene *scene)
{
    if (live->values.count == 0)
        return;
    paint_lift(scene);
    live->needs_paint = true;
}

const struct setting *live_get(const struct live *live, size_t index, const char **key,
                               const char **text)
{
    *key = live->values.items[index].key;
    *text = live->values.items[index].text;
    return &live->values.items[index].setting;
}

bool live_is_busy(const struct live *live)
{
    for (size_t i = 0; i < live->values.count; i++)
        if (live->values.items[i].state != VALUE_REACHED)
            return true;
    return live->readings.is_busy || live->needs_paint || live->restores_controls;
}

double live_next_change(const struct live *live)
{
    return fmin(live->blinks ? live->next_blink : INFINITY,
                live->readings.exhibit ? live->readings.next_stale : INFINITY);
}

static int begin(struct live_value *value, struct scene *scene, double start)
{
    struct setting *setting = &value->setting;
    value->start = start;
    value->state = VALUE_EASING;
    if (!has_slot(setting))
        return 0;
    if (!value->is_prepared && property_prepare(scene, setting, &value->backup) < 0)
        return -ENOMEM;
    value->is_prepared = true;
    if (setting->restores)
        memcpy(setting->numbers, value->backup.setting.numbers, sizeof setting->numbers);
    if (!value->has_origin)
        property_get(scene, setting, value->origin.numbers);
    return 0;
}

static int advance(struct live_value *value, struct scene *scene, double now)
{
    const double t =
        now < value->start + value->seconds ? (now - value->start) / value->seconds : 1;
    const double share = value->was_moving ? t * (2 - t) : t * t * (3 - 2 * t);
    struct setting setting = value->setting;
    if (t < 1)
        property_mix(&setting, value->origin.numbers, share);
    else
        value->state = VALUE_REACHED;
    memcpy(value->shown.numbers, setting.numbers, sizeof setting.numbers);
    value->shown.weight =
        (float)(value->origin.weight * (1 - share) + goal_of(value).weight * share);
    if (!has_slot(&setting))
        return 0;
    return setting.restores && t == 1 ? property_restore(scene, &value->backup)
                                      : property_put(scene, &setting);
}

/* A value that interrupts another sets off at speed, and from the last frame. Otherwise one that is
 * updated for every frame would never get going. */
static void move_values(struct live *live, struct scene *scene, double now)
{
    for (size_t i = 0; i < live->values.count; i++) {
        struct live_value *value = &live->values.items[i];
        if (value->state == VALUE_REACHED)
            continue;
        const double start = value->was_moving ? fmin(live->last_applied, now) : now;
        if ((value->state == VALUE_NOTED && begin(value, scene, start) < 0) ||
            advance(value, scene, now) < 0) {
            log_error("out of memory for a new value");
            value->state = VALUE_REACHED;
        }
        live->needs_paint |= property_is_paint(value->setting.property);
        live->needs_variants |= value->setting.property == PROPERTY_NODE_VARIANT;
    }
}

static void blink(struct live *live, struct scene *scene, double now)
{
    live->blink_start = live->blinks ? live->blink_start : now;
    live->next_blink = INFINITY;
    for (size_t i = 0; i < live->values.count; i++) {
        struct live_value *value = &live->values.items[i];
        if (!is_blink(&value->setting))
            continue;
        const double half = value->setting.restores ? 0 : value->setting.numbers[3] / 2;
        const double halves = half > 0 ? floor((now - live->blink_start) / half + 1e-9) : 1;
        const bool is_lit = fmod(halves, 2) == 0;
        if (half > 0)
            live->next_blink = fmin(live->next_blink, live->blink_start + (halves + 1) * half);
        if (value->setting.property == PROPERTY_ITEM_BLINK)
            scene->exhibit->items.items[value->setting.target].is_dimmed = half > 0 && !is_lit;
        else
            live->needs_paint |= is_lit != value->is_lit;
        value->is_lit = is_lit;
    }
    live->blinks = isfinite(live->next_blink);
}

static void drop_restored(struct live *live)
{
    size_t kept = 0;
    for (size_t i = 0; i < live->values.count; i++) {
        struct live_value *value = &live->values.items[i];
        if (value->setting.restores && value->state == VALUE_REACHED)
            value_finish(value);
        else
            live->values.items[kept++] = *value;
    }
    live->values.count = kept;
}

static int show_variants(const struct live *live, struct scene *scene)
{
    variants_reset(scene);
    for (size_t i = 0; i < live->values.count; i++) {
        const struct setting *setting = &live->values.items[i].setting;
        if (setting->property == PROPERTY_NODE_VARIANT)
            variants_choose(scene, setting->target, setting->text);
    }
    return variants_show(scene);
}

static int lay_paint(struct live *live, struct scene *scene, bool blinks)
{
    int result = 0;
    for (size_t i = 0; i < live->values.count && result == 0; i++) {
        struct live_value *value = &live->values.items[i];
        struct setting setting = value->setting;
        memcpy(setting.numbers, value->shown.numbers, sizeof setting.numbers);
        if (property_is_paint(setting.property) && is_blink(&setting) == blinks)
            result = paint_layer_apply(&value->layer, scene, &setting,
                                       blinks ? (float)value->is_lit : value->shown.weight);
    }
    return result;
}

/* Blinking comes last, so that no newer colour hides it. */
static int repaint(struct live *live, struct scene *scene)
{
    paint_lift(scene);
    for (size_t i = 0; i < live->values.count; i++) {
        const struct live_value *value = &live->values.items[i];
        if (property_is_paint(value->setting.property) &&
            paint_layer_isolate(&value->layer, scene, &value->setting) < 0)
            return -ENOMEM;
    }
    return lay_paint(live, scene, false) ?: lay_paint(live, scene, true);
}

static void take_setting(void *live, const struct setting *setting, double seconds)
{
    if (live_set(live, setting, seconds, NULL, NULL) < 0)
        log_error("there is no room for another live value");
}

void live_apply(struct live *live, struct scene *scene, double now)
{
    if (live->restores_controls && scene->exhibit)
        exhibit_restore_controls(scene->exhibit);
    readings_update(&live->readings, now, take_setting, live);
    move_values(live, scene, now);
    blink(live, scene, now);
    drop_restored(live);
    if ((live->needs_variants && show_variants(live, scene) < 0) ||
        ((live->needs_variants || live->needs_paint) && repaint(live, scene) < 0))
        log_error("out of memory for a new look");
    live->needs_paint = live->needs_variants = live->restores_controls = false;
    live->last_applied = now;
}

void live_set_scene(struct live *live, const struct scene *scene, bool is_reload)
{
    struct live old = { live->values };
    *live = (struct live){ .readings = live->readings };
    if (readings_bind(&live->readings, scene->exhibit) < 0)
        log_error("out of memory for the scene's inputs");
    for (size_t i = 0; is_reload && i < old.values.count; i++) {
        const struct live_value *value = &old.values.items[i];
        struct setting setting;
        if (value->key && !value->setting.restores &&
            setting_parse(&setting, scene, value->key, value->text, NULL) == 0) {
            property_inherit(&setting, &value->setting);
            live_set(live, &setting, 0, value->key, value->text);
            free(setting.text);
        }
    }
    live_finish(&old);
}
