/* What lies behind a struct vitrine_scene, for the files of the public interface. */
#pragma once

#include <vitrine/scene.h>

#include "api/failure.h"
#include "kiosk/kiosk.h"
#include "kiosk/offscreen.h"

/* Of a material that blends only for as long as its opacity is below 1. */
struct fade {
    bool active;
    enum alpha_mode before;
};

struct vitrine_scene {
    struct offscreen offscreen; /* owns the scene */
    bool unprepared;            /* something was added since scene_prepare */
    bool provisional; /* prepared to answer a question, and not drawn since: moves still reframe */
    size_t warnings_logged;
    ARRAY(struct fade) fades; /* by material, as far as any has been given an opacity */
    /* Of the display that shows it, or NULL. */
    struct kiosk *kiosk;
    struct vitrine_scene **shown; /* where that display keeps it */
};

/* Takes the scene, which may be NULL, off the display that shows it, if one does. */
void handle_hide(struct vitrine_scene *handle);
/* The scene, ready to be changed: a display has finished its frame, and will draw another. */
struct scene *handle_edit(struct vitrine_scene *handle);
/* The same for a change that the scene must be prepared again for. */
struct scene *handle_extend(struct vitrine_scene *handle);
/* Prepares the scene if it needs it, between frames. `pool` may be NULL. */
int handle_prepare(struct vitrine_scene *handle, struct pool *pool);
/* Waits for a display's frame, and brings the scene up to date at the time that it stands at. */
int handle_update(struct vitrine_scene *handle);
void handle_log_warnings(struct vitrine_scene *handle);

static inline void write_vector(struct vec3 vector, double values[3])
{
    values[0] = vector.x;
    values[1] = vector.y;
    values[2] = vector.z;
}

/* Whether `number` is one of `count` items; if not, the last error says so. */
bool check_number(const char *kind, int number, size_t count);
#define HAS_ITEM(handle, kind, array, number) \
    check_number(kind, number, (handle)->offscreen.scene->array.count)
#define NONE_OR_ITEM(handle, kind, array, number) \
    ((number) == VITRINE_NONE || HAS_ITEM(handle, kind, array, number))

/* Whether each is a finite number from `low` to `high`; if not, the last error says so. */
bool check_values(const char *what, double low, double high, const double *values, size_t count);
#define IN_RANGE(what, low, high, ...)                             \
    check_values(what, low, high, (const double[]){ __VA_ARGS__ }, \
                 COUNT_OF(((const double[]){ __VA_ARGS__ })))

/* Far inside what a float holds, so that squares stay finite. */
#define LARGEST_VALUE 1e18
#define IS_VECTOR(what, ...) IN_RANGE(what, -LARGEST_VALUE, LARGEST_VALUE, __VA_ARGS__)
#define IS_AMOUNT(what, ...) IN_RANGE(what, 0, LARGEST_VALUE, __VA_ARGS__)
